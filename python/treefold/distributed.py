"""Parse a corpus, and train by EM, on a Dask cluster. Needs `pip install "treefold[distributed]"`.

The grammar is one task that every shard depends on, so Dask sends it once to each worker, and can make it
again if the workers that hold it die. Results are taken in the corpus's order, so they do not depend on the
cluster.
"""

import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar, overload

from distributed import Client, get_client

from ._errors import Error
from ._native import ExpectedCounts, Forest, Grammar, Tree
from ._training import Observer, Sentence, maximize

__all__ = ["Summary", "expected_counts", "parse", "train"]

T = TypeVar("T")

_SHARD_SIZE = 200
# Shards under way for each thread of the cluster: enough that one slow shard leaves no worker idle.
_WINDOW = 8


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
        return Summary(forest.accepted, forest.count, forest.log_inside, forest.best)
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
) -> Iterator[T]: ...
def parse(
    grammar: Grammar,
    corpus: Iterable[Sentence],
    function: Callable[[Forest], Any] = _summarize,
    *,
    client: Client | None = None,
    shard_size: int = _SHARD_SIZE,
) -> Iterator[Any]:
    """Yields `function(forest)` for each sentence, in order. The forests stay on the workers."""
    shards = _map_shards(partial(_parse_shard, function), grammar, corpus, client, shard_size)
    return (result for shard in shards for result in shard)


def expected_counts(
    grammar: Grammar,
    corpus: Iterable[Sentence],
    *,
    client: Client | None = None,
    shard_size: int = _SHARD_SIZE,
) -> ExpectedCounts:
    """The expected production counts of a corpus."""
    return sum(_map_shards(_count_shard, grammar, corpus, client, shard_size), ExpectedCounts())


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
    """As `treefold.train`, with the counts found on the cluster."""
    sentences = list(corpus) if isinstance(corpus, Iterator) else corpus
    expect = partial(expected_counts, corpus=sentences, client=client, shard_size=shard_size)
    return maximize(grammar, expect, iterations, tolerance, smoothing, on_iteration)


def _parse_shard(function: Callable[[Forest], T], shard: list[Sentence], grammar: Grammar) -> list[T]:
    return [function(grammar.parse(sentence)) for sentence in shard]


def _count_shard(shard: list[Sentence], grammar: Grammar) -> ExpectedCounts:
    return grammar.expected_counts(shard, threads=1)


def _map_shards(
    work: Callable[[list[Sentence], Grammar], T],
    grammar: Grammar,
    corpus: Iterable[Sentence],
    client: Client | None,
    shard_size: int,
) -> Iterator[T]:
    if isinstance(corpus, str):
        raise TypeError("expected an iterable of sentences, but got one string")
    if shard_size < 1:
        raise ValueError("shard_size must be at least 1")
    client = client or get_client()
    # Not `scatter`: what is scattered is lost for good when its workers die.
    shared = client.submit(pickle.loads, pickle.dumps(grammar), pure=False)
    sentences = iter(corpus)
    under_way: deque[Any] = deque()
    window = _window(client)
    while shard := list(islice(sentences, shard_size)):
        # Inside `partial`, Dask does not search the sentences for tasks and keys.
        under_way.append(client.submit(partial(work, shard), shared, pure=False))
        if len(under_way) >= window:
            # The cluster may have grown.
            window = _window(client)
            while len(under_way) > window * 3 // 4:
                yield under_way.popleft().result()
    while under_way:
        yield under_way.popleft().result()


def _window(client: Client) -> int:
    return _WINDOW * max(1, int(sum(client.nthreads().values())))
