"""Feeds the library's training loop with the counts of a Python corpus."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TypeAlias

from ._native import BlankedSentence, ExpectedCounts, Grammar, Lattice, ScoredSentence, Training

PlainSentence: TypeAlias = str | Sequence[str] | tuple[Sequence[str], Sequence[str]]
Sentence: TypeAlias = PlainSentence | BlankedSentence | Lattice | ScoredSentence
Observer: TypeAlias = Callable[[Grammar, ExpectedCounts], object]


def train(
    grammar: Grammar,
    corpus: Iterable[Sentence],
    iterations: int,
    tolerance: float | None,
    smoothing: float,
    threads: int | None,
    on_iteration: Observer | None,
) -> Grammar:
    """`Grammar.train`."""
    expect = partial(Grammar.expected_counts, threads=threads)
    return maximize(grammar, corpus, expect, iterations, tolerance, smoothing, on_iteration)


def maximize(
    grammar: Grammar,
    corpus: Iterable[Sentence],
    expect: Callable[[Grammar, Iterable[Sentence]], ExpectedCounts],
    iterations: int,
    tolerance: float | None,
    smoothing: float,
    on_iteration: Observer | None,
) -> Grammar:
    """Trains, wherever `expect` does its work."""
    training = Training(grammar, iterations, tolerance, smoothing)
    sentences = list(corpus) if isinstance(corpus, Iterator) else corpus
    last = ExpectedCounts()
    while not training.is_finished:
        counts = expect(grammar, sentences)
        if counts.skipped > last.skipped or counts.over_limit > last.over_limit:
            warnings.warn(_left_out(counts), stacklevel=3)
        grammar = training.advance(counts)
        if on_iteration is not None:
            on_iteration(grammar, counts)
        last = counts
    return grammar


def _left_out(counts: ExpectedCounts) -> str:
    total = counts.parsed + counts.skipped + counts.over_limit
    reasons = f"{counts.skipped} without a parse, {counts.over_limit} over a limit"
    return f"training on {counts.parsed} of {total} sentences: {reasons}"
