"""Expectation maximisation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from ._native import ExpectedCounts, Grammar

Sentence: TypeAlias = str | Sequence[str] | tuple[Sequence[str], Sequence[str]]
Observer: TypeAlias = Callable[[Grammar, ExpectedCounts], object]


def train(
    grammar: Grammar,
    corpus: Iterable[Sentence],
    iterations: int = 10,
    *,
    tolerance: float | None = None,
    smoothing: float = 0.0,
    threads: int | None = None,
    on_iteration: Observer | None = None,
) -> Grammar:
    """Returns `grammar` with weights learnt from `corpus`, on all cores.

    The corpus is read anew in each iteration; a generator or an open file is first put in a list. Training
    stops early once the log likelihood changes by no more than the fraction `tolerance` of itself.
    `smoothing` is added to each expected count. `on_iteration` gets each new grammar, and the counts it was
    made from.
    """
    sentences = list(corpus) if isinstance(corpus, Iterator) else corpus

    def expect(grammar: Grammar) -> ExpectedCounts:
        return grammar.expected_counts(sentences, threads=threads)

    return maximize(grammar, expect, iterations, tolerance, smoothing, on_iteration)


def maximize(
    grammar: Grammar,
    expect: Callable[[Grammar], ExpectedCounts],
    iterations: int,
    tolerance: float | None,
    smoothing: float,
    on_iteration: Observer | None,
) -> Grammar:
    """The loop of `train`, wherever `expect` does its work."""
    before = None
    for _ in range(iterations):
        counts = expect(grammar)
        grammar = grammar.reestimated(counts, smoothing)
        if on_iteration is not None:
            on_iteration(grammar, counts)
        now = counts.log_likelihood
        if before is not None and tolerance is not None and abs(now - before) <= tolerance * abs(before):
            break
        before = now
    return grammar
