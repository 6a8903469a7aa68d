"""Inside-outside for a complete PCFG, as matrix products: inside_outside.py X.rules SENTENCES ROUNDS.

All spans of one width are done at once. Pairs of children are summed over their split points first, and the
rules are then applied once for each span. Only spans of one word have tags, so no time goes into zeros.

It prints, for each inside pass and then for each step of EM, the log likelihood and the seconds taken.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# The kinds of a rule's two children: "P" for a phrase and "T" for a tag.
KINDS = ("PP", "PT", "TP", "TT")


@dataclass
class Weights:
    start: Array  # [phrase]
    binary: dict[str, Array]  # for each of KINDS, [left, right, head]
    lexicon: Array  # [word, tag]

    @staticmethod
    def zeros(phrases: int, tags: int, words: int) -> "Weights":
        sizes = {"P": phrases, "T": tags}
        binary = {kind: np.zeros((sizes[kind[0]], sizes[kind[1]], phrases)) for kind in KINDS}
        return Weights(np.zeros(phrases), binary, np.zeros((words, tags)))

    def normalised(self) -> "Weights":
        totals = sum(block.sum(axis=(0, 1)) for block in self.binary.values())
        binary = {kind: block / totals for kind, block in self.binary.items()}
        return Weights(self.start / self.start.sum(), binary, self.lexicon / self.lexicon.sum(axis=0))

    def times(self, other: "Weights") -> "Weights":
        binary = {kind: block * other.binary[kind] for kind, block in self.binary.items()}
        return Weights(self.start * other.start, binary, self.lexicon * other.lexicon)


def load(path: Path) -> tuple[Weights, dict[str, int]]:
    """The weights and the words' numbers. A symbol's name is its kind and its number, such as `P12`."""
    rules = [line.split() for line in path.read_text().splitlines()]
    entries = [line.split() for line in path.with_suffix(".lex").read_text().splitlines()]
    phrases = sum(rule[1] == "ROOT" for rule in rules)
    weights = Weights.zeros(phrases, len(entries[0]) // 2, len(entries))
    for count, head, *children in rules:
        numbers = [int(child[1:]) for child in children]
        if head == "ROOT":
            weights.start[numbers[0]] = float(count)
        else:
            block = weights.binary[children[0][0] + children[1][0]]
            block[numbers[0], numbers[1], int(head[1:])] = float(count)
    for word, (_, *fields) in enumerate(entries):
        for tag, count in zip(fields[::2], fields[1::2], strict=True):
            weights.lexicon[word, int(tag[1:])] = float(count)
    return weights.normalised(), {entry[0]: word for word, entry in enumerate(entries)}


class Chart:
    """Each span's phrases stand twice, so that its left and its right children are both plain slices."""

    def __init__(self, tags: Array, phrases: int) -> None:
        self.length = len(tags)
        self.tags = tags  # [position, 1, tag]
        self.by_start = np.zeros((self.length, self.length + 1, phrases))  # [start, width, phrase]
        self.by_end = np.zeros((self.length + 1, self.length, phrases))  # [end, length - width, phrase]

    def spans(self, width: int) -> tuple[Array, Array]:
        """The two places of the spans of this width, as [span, phrase]."""
        return self.by_start[: self.length - width + 1, width], self.by_end[width:, self.length - width]

    def children(self, width: int) -> dict[str, tuple[Array, Array]]:
        """The left and the right children of the spans of this width, as [span, split, symbol]."""
        spans = self.length - width + 1
        first_tags = self.tags[:spans]
        last_tags = self.tags[width - 1 :]
        if width == 2:
            return {"TT": (first_tags, last_tags)}
        lefts = self.by_start[:spans, 2:width]
        rights = self.by_end[width:, spans:-1]
        pairs = {"TP": (first_tags, rights[:, :1]), "PT": (lefts[:, -1:], last_tags)}
        if width > 3:
            pairs["PP"] = (lefts[:, :-1], rights[:, 1:])
        return pairs


class Inside:
    """The inside pass over a sentence of two words or more."""

    def __init__(self, weights: Weights, words: list[int]) -> None:
        phrases = len(weights.start)
        self.weights = weights
        self.words = words
        # Each word's weights are scaled up, so that a long sentence does not underflow.
        self.scales = weights.lexicon[words].max(axis=1, keepdims=True)
        self.chart = Chart((weights.lexicon[words] / self.scales)[:, None], phrases)
        self.pairs: dict[tuple[int, str], Array] = {}
        for width in range(2, len(words) + 1):
            by_start, by_end = self.chart.spans(width)
            for kind, (left, right) in self.chart.children(width).items():
                left = left.swapaxes(1, 2)
                pairs = (left @ right if kind == "PP" else left * right).reshape(len(left), -1)
                self.pairs[width, kind] = pairs
                by_start += pairs @ weights.binary[kind].reshape(-1, phrases)
            by_end[:] = by_start
        self.total = float(self.chart.by_start[0, -1] @ weights.start)
        self.log_weight = math.log(self.total) + float(np.log(self.scales).sum())

    def add_gradient(self, gradient: Weights) -> None:
        """The outside pass. A weight times the derivative of `log_weight` by it is its expected count."""
        phrases = len(self.weights.start)
        outside = Chart(np.zeros_like(self.chart.tags), phrases)
        outside.by_start[0, -1] = self.weights.start / self.total
        gradient.start += self.chart.by_start[0, -1] / self.total
        for width in range(len(self.words), 1, -1):
            heads = np.add(*outside.spans(width))
            below = outside.children(width)
            for kind, (left, right) in self.chart.children(width).items():
                block = self.weights.binary[kind]
                gradient.binary[kind] += (self.pairs[width, kind].T @ heads).reshape(block.shape)
                pairs = (heads @ block.reshape(-1, phrases).T).reshape(len(heads), *block.shape[:2])
                outside_left, outside_right = below[kind]
                outside_left += right @ pairs.swapaxes(1, 2)
                outside_right += left @ pairs
        np.add.at(gradient.lexicon, self.words, outside.tags[:, 0] / self.scales)


def main() -> None:
    weights, numbers = load(Path(sys.argv[1]))
    corpus = [[numbers[word] for word in line.split()] for line in Path(sys.argv[2]).read_text().splitlines()]

    def inside_pass() -> float:
        return sum(Inside(weights, words).log_weight for words in corpus)

    def em_step() -> float:
        nonlocal weights
        gradient = Weights.zeros(len(weights.start), weights.lexicon.shape[1], len(numbers))
        log_likelihood = 0.0
        for words in corpus:
            inside = Inside(weights, words)
            inside.add_gradient(gradient)
            log_likelihood += inside.log_weight
        weights = weights.times(gradient).normalised()
        return log_likelihood

    def timed(work: Callable[[], float]) -> tuple[float, float]:
        started = time.perf_counter()
        return work(), time.perf_counter() - started

    rounds = range(int(sys.argv[3]))
    json.dump([[timed(work) for _ in rounds] for work in (inside_pass, em_step)], sys.stdout)


if __name__ == "__main__":
    main()
