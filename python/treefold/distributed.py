"""Parse a corpus, and train by EM, on a Dask cluster. Needs `pip install "treefold[distributed]"`."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar, overload

from distributed import Client

from ._errors import Error
from ._native import ExpectedCounts, Forest, Grammar, Tree
from ._shards import LostShard, ShardError, map_shards
from ._training import Observer, Sentence, maximize

__all__ = ["ShardError", "Summary", "expected_counts", "parse", "train"]

T = TypeVar("T")

_SHARD_SIZE = 200


@dataclass(frozen=True)
class Summary:
    """What `parse` brings back from a forest. After an `error`, such as a limit, the rest is `None`."""

    accepted: bool | None = None
    count: int | float | None = None
    log_inside: float | None = None
    best: Tree | None = None
    error: Error | None = None


def _summarize(forest: Forest) -> Summary:
    try:
        count = forest.count
        return Summary(count > 0, count, forest.log_inside, forest.best)
    except Error as error:
        return Summary(error=error)


@overload
def parse(
    grammar: Grammar, corpus: Iterable[Sentence], *, client: Client | None = ..., shard_size: int = ...
) -> Iterator[Summary]: ...
@overload
def parse(
    grammar: Grammar,
    corpus: Iterable[Sentence],
    function: Callable[[Forest], T],
    *,
    client: Client | None = ...,
    shard_size: int = ...,
) -> Iterator[T | ShardError]: ...
def parse(
    grammar: Grammar,
    corpus: Iterable[Sentence],
    function: Callable[[Forest], Any] = _summarize,
    *,
    client: Client | None = None,
    shard_size: int = _SHARD_SIZE,
) -> Iterator[Any]:
    """Yields `function(forest)` for each sentence, in order. The forests stay on the workers.

    Each sentence of a shard that keeps killing its worker yields a `ShardError`, in a `Summary` by default.
    """

    def results(shard: list[Any] | LostShard) -> list[Any]:
        if not isinstance(shard, LostShard):
            return shard
        return [Summary(error=shard.error) if function is _summarize else shard.error] * shard.size

    shards = map_shards(partial(_parse_shard, function), grammar, corpus, client, shard_size)
    return (result for shard in shards for result in results(shard))


def expected_counts(
    grammar: Grammar,
    corpus: Iterable[Sentence],
    *,
    client: Client | None = None,
    shard_size: int = _SHARD_SIZE,
) -> ExpectedCounts:
    """The expected production counts of a corpus. A shard that keeps killing its worker is `over_limit`."""
    total = ExpectedCounts()
    for counts in map_shards(_count_shard, grammar, corpus, client, shard_size):
        if isinstance(counts, LostShard):
            warnings.warn(f"{counts.error}, and is left out", stacklevel=2)
            total += ExpectedCounts._restore([], 0.0, 0, 0, counts.size)
        else:
            total += counts
    return total


def train(
    grammar: Grammar,
    corpus: Iterable[Sentence],
    iterations: int = 10,
    *,
    tolerance: float | None = None,
    smoothing: float = 0.0,
    on_iteration: Observer | None = None,
    client: Client | None = None,
    shard_size: int = _SHARD_SIZE,
) -> Grammar:
    """As `Grammar.train`, with the counts found on the cluster."""
    expect = partial(expected_counts, client=client, shard_size=shard_size)
    return maximize(grammar, corpus, expect, iterations, tolerance, smoothing, on_iteration)


def _parse_shard(function: Callable[[Forest], T], grammar: Grammar, shard: list[Sentence]) -> list[T]:
    return [function(grammar.parse(sentence)) for sentence in shard]


def _count_shard(grammar: Grammar, shard: list[Sentence]) -> ExpectedCounts:
    return grammar.expected_counts(shard, threads=1)
