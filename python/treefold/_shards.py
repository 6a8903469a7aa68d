"""Runs a function over the shards of a corpus on a Dask cluster.

The grammar waits on the scheduler, and each worker fetches it when its first shard needs it, so workers may
die and join at any time. As a task's result it would be sent and compiled again and again, since Dask drops
spare copies of those.
"""

import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from threading import Lock
from typing import Any, TypeVar
from uuid import uuid4

from distributed import Client, get_client, get_worker

from ._native import Grammar
from ._training import Sentence

T = TypeVar("T")
Work = Callable[[Grammar, list[Sentence]], T]

# Shards under way for each thread of the cluster: enough that one slow shard leaves no worker idle.
_WINDOW = 8

# On a worker: the grammars that it has fetched, by name.
_fetched: dict[str, Grammar] = {}
_fetching = Lock()


def map_shards(
    work: Work[T], grammar: Grammar, corpus: Iterable[Sentence], client: Client | None, shard_size: int
) -> Iterator[T]:
    """The results, lazily and in the corpus's order."""
    if isinstance(corpus, str):
        raise TypeError("expected an iterable of sentences, but got one string")
    if shard_size < 1:
        raise ValueError("shard_size must be at least 1")
    sentences = iter(corpus)
    shards = iter(lambda: list(islice(sentences, shard_size)), [])
    return _results(work, grammar, shards, client or get_client())


def _results(
    work: Work[T], grammar: Grammar, shards: Iterator[list[Sentence]], client: Client
) -> Iterator[T]:
    name = f"treefold-{uuid4().hex}"
    client.publish_dataset(pickle.dumps(grammar), name=name)
    under_way: deque[Any] = deque()
    try:
        window = _window(client)
        for number, shard in enumerate(shards):
            # Inside `partial`, Dask does not search the sentences for tasks and keys.
            under_way.append(client.submit(partial(_run, work, name, shard), key=(name, number)))
            if len(under_way) >= window:
                # The cluster may have grown.
                window = _window(client)
                while len(under_way) > window * 3 // 4:
                    yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()
    finally:
        if client.status == "running":
            client.cancel(list(under_way))
            client.unpublish_dataset(name)


def _window(client: Client) -> int:
    return _WINDOW * max(1, int(sum(client.nthreads().values())))


def _run(work: Work[T], name: str, shard: list[Sentence]) -> T:
    with _fetching:
        if name not in _fetched:
            client = get_client()
            for finished in _fetched.keys() - set(client.list_datasets()):
                del _fetched[finished]
            _fetched[name] = _fitted(pickle.loads(client.get_dataset(name)))
        grammar = _fetched[name]
    return work(grammar, shard)


def _fitted(grammar: Grammar) -> Grammar:
    """Dask kills a worker that nears its memory limit, so its threads share half of that."""
    worker = get_worker()
    limit = worker.memory_manager.memory_limit
    return grammar._with_default_memory(limit // 2 // worker.state.nthreads) if limit else grammar
