import math
import pickle
from pathlib import Path

import pytest

from treefold import ExpectedCounts, Grammar


def likelihoods(
    grammar: Grammar, corpus: list[str], threads: int, tolerance: float | None = None
) -> list[float]:
    found: list[float] = []
    grammar.train(
        iter(corpus),
        8,
        threads=threads,
        tolerance=tolerance,
        on_iteration=lambda _, counts: found.append(counts.log_likelihood),
    )
    return found


def test_weights_become_relative_frequencies(binary: Grammar) -> None:
    assert binary.train(["aa", "b"], 1).parse("b").log_inside == pytest.approx(math.log(1 / 4))


def test_likelihood_rises_and_does_not_depend_on_threads(ambiguous: Grammar, corpus: list[str]) -> None:
    found = likelihoods(ambiguous, corpus, threads=1)
    assert found == sorted(set(found)) == likelihoods(ambiguous, corpus, threads=3)
    assert 1 < len(likelihoods(ambiguous, corpus, threads=1, tolerance=0.02)) < len(found) == 8


def test_sentences_that_are_left_out_are_counted_and_warned_of_once(binary: Grammar) -> None:
    grammar, corpus = binary.with_limits(max_memory=100_000), ["aa", "c", "a" * 5000, "a" * 500_000]
    with pytest.warns(UserWarning, match="1 of 4 sentences: 1 without a parse, 2 over a limit") as caught:
        trained = grammar.train(corpus, 3)
    assert [warning.filename for warning in caught] == [__file__]
    assert trained.parse("a").log_inside == pytest.approx(math.log(2 / 3))


def test_counts_add_across_shards(ambiguous: Grammar, corpus: list[str]) -> None:
    shards = [pickle.loads(pickle.dumps(ambiguous.expected_counts(corpus[n::2]))) for n in range(2)]
    total, whole = sum(shards, ExpectedCounts()), ambiguous.expected_counts(corpus)
    assert total.counts == pytest.approx(whole.counts)
    assert (total.parsed, total.skipped) == (60, 1)


@pytest.mark.parametrize("name", ["g.pcfg", "g.pcfg.gz"])
def test_a_trained_grammar_can_be_saved(
    ambiguous: Grammar, corpus: list[str], tmp_path: Path, name: str
) -> None:
    trained = ambiguous.train(corpus, 2)
    trained.save(tmp_path / name)
    assert Grammar.open(tmp_path / name).parse("aab").log_inside == trained.parse("aab").log_inside
    assert [path.name for path in tmp_path.iterdir()] == [name]
