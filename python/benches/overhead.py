"""What the binding costs over the command, and what a Dask shard costs.

python benches/overhead.py binding TREEFOLD GRAMMAR SENTENCES
python benches/overhead.py shards
"""

import json
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import treefold

SCRIPT = """
import sys, treefold
grammar = treefold.Grammar.open(sys.argv[1])
for line in open(sys.argv[2], encoding="utf-8"):
    print(grammar.parse(line).count)
"""


def fastest(runs: dict[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """Takes turns, so that a change in the machine's load hits every run alike."""
    seconds = dict.fromkeys(runs, float("inf"))
    for _ in range(repeats):
        for name, run in runs.items():
            start = time.perf_counter()
            run()
            seconds[name] = min(seconds[name], time.perf_counter() - start)
    return seconds


def binding(command: str, grammar: str, sentences: str) -> None:
    """Each run reads the grammar and counts the derivations of every line, on one thread."""
    lines = [line for line in Path(sentences).read_text(encoding="utf-8").splitlines() if line.strip()]
    warnings.simplefilter("ignore", treefold.ReadWarning)

    def by_command() -> bytes:
        arguments = [command, "count", grammar, "-f", sentences, "--threads", "1", "--json"]
        return subprocess.run(arguments, capture_output=True).stdout

    def by_parse() -> list[float]:
        return [forest.count for forest in map(treefold.Grammar.open(grammar).parse, lines)]

    def by_parse_many() -> list[float]:
        return [forest.count for forest in treefold.Grammar.open(grammar).parse_many(lines, threads=1)]

    def by_script() -> bytes:
        return subprocess.run([sys.executable, "-c", SCRIPT, grammar, sentences], capture_output=True).stdout

    counts = [json.loads(line)["count"] for line in by_command().splitlines()]
    assert counts == list(map(str, by_parse())) == list(map(str, by_parse_many()))
    assert counts == by_script().decode().split()
    runs: dict[str, Callable[[], object]] = {
        "command": by_command,
        "parse": by_parse,
        "parse_many": by_parse_many,
        "script": by_script,
        "bare Python": lambda: subprocess.run([sys.executable, "-c", ""]),
    }
    seconds = fastest(runs, repeats=50)
    for name, taken in seconds.items():
        print(f"{name:12}{taken * 1000:8.1f} ms {taken / seconds['command']:6.2f} times the command")


def shards() -> None:
    """Each shard is one tiny sentence, so all of the time is overhead."""
    from distributed import Client

    from treefold import distributed

    grammar, corpus = treefold.Grammar.example("3d"), ["abec"] * 50
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        runs: dict[str, Callable[[], object]] = {
            "parse": lambda: list(distributed.parse(grammar, corpus, shard_size=1)),
            "train": lambda: distributed.train(grammar, corpus, 1, shard_size=1),
            "empty task": lambda: [
                task.result() for task in [client.submit(time.time, pure=False) for _ in corpus]
            ],
        }
        for name, taken in fastest(runs, repeats=8).items():
            print(f"{name:12}{taken / len(corpus) * 1000:8.1f} ms a shard")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["binding", command, grammar, sentences]:
            binding(command, grammar, sentences)
        case ["shards"]:
            shards()
        case _:
            sys.exit(__doc__)
