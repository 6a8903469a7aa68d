"""Grammars from NLTK, and trees to it."""

import re
from typing import Any

import nltk

from ._errors import UnsupportedError
from ._native import Grammar, Node, Tree

_NLTK_NAME = re.compile(r"[\w/][\w/^<>-]*")


def grammar_from_nltk(grammar: Any) -> Grammar:
    """Goes through NLTK's text format, or through .mcfg if that cannot spell a name, such as `PRP$`."""
    if not isinstance(grammar, nltk.CFG):
        raise TypeError(f"expected an nltk.CFG or nltk.PCFG, but got {type(grammar).__name__}")
    if isinstance(grammar, nltk.grammar.FeatureGrammar):
        raise UnsupportedError("NLTK's feature grammars are not supported")
    productions = list(dict.fromkeys(grammar.productions()))
    symbols = {grammar.start()} | {symbol for rule in productions for symbol in (rule.lhs(), *rule.rhs())}
    if all(map(_fits_nltk_text, symbols)):
        lines = [f"%start {grammar.start()}", *map(_nltk_rule, productions)]
        return Grammar.from_string("\n".join(lines), "nltk")
    lines = [f"%start {_quoted(grammar.start())}", *map(_mcfg_rule, productions)]
    return Grammar.from_string("\n".join(lines), "mcfg")


def _is_word(symbol: Any) -> bool:
    return not isinstance(symbol, nltk.Nonterminal)


def _fits_nltk_text(symbol: Any) -> bool:
    text = str(symbol)
    if _is_word(symbol):
        return not ("'" in text and '"' in text)
    return _NLTK_NAME.fullmatch(text) is not None and "->" not in text


def _nltk_rule(rule: Any) -> str:
    def spelt(symbol: Any) -> str:
        quote = "" if not _is_word(symbol) else '"' if "'" in str(symbol) else "'"
        return f"{quote}{symbol}{quote}"

    probability = f" [{float(rule.prob())!r}]" if hasattr(rule, "prob") else ""
    return f"{rule.lhs()} -> {' '.join(map(spelt, rule.rhs()))}{probability}"


def _mcfg_rule(rule: Any) -> str:
    right = list(enumerate(rule.rhs()))
    string = " ".join(_quoted(symbol) if _is_word(symbol) else f"x{at}" for at, symbol in right)
    children = " ".join(f"{_quoted(symbol)}(x{at})" for at, symbol in right if not _is_word(symbol))
    weight = f" @ {float(rule.prob())!r}" if hasattr(rule, "prob") else ""
    return f"{_quoted(rule.lhs())}({string or _quoted('')}){' <- ' if children else ''}{children}{weight}"


def _quoted(symbol: Any) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", str(symbol)) + '"'


def tree_to_nltk(tree: Tree) -> Any:
    """A tree with crossing branches keeps its phrases, so its leaves are not in the sentence's order."""
    flat = tree.project(2) if tree.dimension > 2 else tree
    if flat.successors[0] is not None:
        raise UnsupportedError("an nltk.Tree has one root, but this tree's root has a 1-successor")
    nodes = flat.nodes
    knows_words = any(node.position is not None for node in nodes) or tree.log_weight is not None

    def is_word(node: Node) -> bool:
        return node.position is not None if knows_words else not node.children

    built: dict[int, Any] = {}
    for node in reversed(nodes):
        children = [built.pop(child.index) for child in node.children]
        built[node.index] = node.label if node.index and is_word(node) else nltk.Tree(node.label, children)
    return built[0]
