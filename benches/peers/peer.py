"""Parse a file of sentences with NLTK or disco-dop, and print the answers and the seconds taken as JSON."""

import json
import math
import sys
import time
from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from inspect import signature
from pathlib import Path
from typing import Any

Answer = str | float | None
Parser = Callable[[list[str]], Answer]


def read(path: Path) -> str:
    try:
        return path.read_text("utf-8")
    except UnicodeDecodeError:
        return path.read_text("latin-1")


def knows(grammar: Any, words: list[str]) -> bool:
    try:
        grammar.check_coverage(words)
    except ValueError:
        return False
    return True


def count_trees(chart: Any, roots: Iterable[Any]) -> str:
    """Trees are counted in the chart, as building them takes far longer."""

    @cache
    def trees(edge: Any) -> int:
        return sum(math.prod(map(trees, children)) for children in chart.child_pointer_lists(edge))

    return str(sum(map(trees, roots)))


def nltk_counter(path: Path) -> Parser:
    """The left-corner chart parser."""
    import nltk

    grammar = nltk.CFG.fromstring(read(path))
    parser = nltk.LeftCornerChartParser(grammar)

    def count(words: list[str]) -> Answer:
        if not knows(grammar, words):
            return "0"
        chart = parser.chart_parse(words)
        return count_trees(
            chart, chart.select(start=0, end=len(words), lhs=grammar.start(), is_complete=True)
        )

    return count


def nltk_feature_counter(path: Path) -> Parser:
    """The feature chart parser, without the time limit that newer releases give it."""
    import nltk

    grammar = nltk.grammar.FeatureGrammar.fromstring(read(path))
    has_limit = "max_time" in signature(nltk.ChartParser).parameters
    parser = nltk.FeatureChartParser(grammar, **({"max_time": None} if has_limit else {}))

    def count(words: list[str]) -> Answer:
        if not knows(grammar, words):
            return "0"
        chart = parser.chart_parse(words)
        spanning = chart.select(start=0, end=len(words), is_complete=True)
        phrases = (edge for edge in spanning if not isinstance(edge.lhs(), str))
        return count_trees(chart, (edge for edge in phrases if edge.lhs().unify(grammar.start()) is not None))

    return count


def nltk_best(path: Path) -> Parser:
    import nltk

    grammar = nltk.PCFG.fromstring(read(path))
    parser = nltk.ViterbiParser(grammar)

    def best(words: list[str]) -> Answer:
        tree = parser.parse_one(words) if knows(grammar, words) else None
        return None if tree is None else float(tree.logprob() * math.log(2))

    return best


def discodop_best(path: Path) -> Parser:
    """CKY if the grammar has no gaps, and otherwise the exact parser that stops at the best derivation."""
    from discodop import containers, kbest, pcfg, plcfrs

    grammar = containers.Grammar(str(path), str(path.with_suffix(".lex")))

    def best(words: list[str]) -> Answer:
        if grammar.maxfanout == 1:
            chart, _ = pcfg.parse(words, grammar)
        else:
            # The estimate is the one that its own command makes.
            chart, _ = plcfrs.parse(words, grammar, exhaustive=False, itemsestimate=600 * len(words) ** 2)
        return -float(kbest.lazykbest(chart, 1)[0][1]) if chart else None

    return best


def main() -> None:
    grammar, sentences = map(Path, sys.argv[1:])
    peers = {".cfg": nltk_counter, ".fcfg": nltk_feature_counter, ".pcfg": nltk_best, ".rules": discodop_best}
    load = peers[grammar.suffix]
    # Importing is not timed.
    import_module("discodop.kbest" if load is discodop_best else "nltk")
    started = time.perf_counter()
    parse = load(grammar)
    answers = [parse(line.split()) for line in read(sentences).splitlines() if line.strip()]
    json.dump([answers, time.perf_counter() - started], sys.stdout)


if __name__ == "__main__":
    main()
