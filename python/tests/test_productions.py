"""Listing productions, setting their weights, and building grammars from values."""

import math
import pickle
from collections import Counter
from pathlib import Path

import pytest
from conftest import best

import treefold
from treefold import Grammar, Nonterminal, Rule, Tree

# In each format: a text, and a sentence.
TEXTS = {
    "nltk": ("S -> S S [0.3] | 'a' [0.5] | 'b c' [0.2]", "a b c a"),
    "gr": ("1 ROOT S\n3 S S S\n5 S a", "a a a"),
    "mcfg": ('S(x y) <- A(x, y)\nA("a" x, "b" y) <- A(x, y) @ 0.4\nA("", "") @ 0.6', "aabb"),
    "aut": ("2\nS S a(S(b)) @ 0.25\nS S c @ 0.75", "aacbb"),
    "hiero": (
        "[X] ||| [X,1] de [X,2] ||| [X,2] [X,1] ||| prob=0.5\n[X] ||| un ||| one",
        "un de un ||| one one",
    ),
    "tulipac": (
        "tree clause: S { NP! VP { V+ } }  tree name: NP+  tree adverb: VP { VP* Adv+ }\n"
        "word runs: clause  word Ada: name  word fast: adverb",
        "Ada runs fast fast",
    ),
    "fcfg": (
        "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=pl] -> 'owls'\nV[NUM=sg] -> 'hunts'\nV[NUM=pl] -> 'hunt'",
        "owls hunt",
    ),
}


def reweighted(format: str) -> tuple[Grammar, str]:
    """A grammar in which no two productions weigh the same, and a sentence of it."""
    text, sentence = TEXTS[format]
    grammar = Grammar.from_string(text, format)
    return grammar.with_weights(1 / (number + 2) for number in range(len(grammar.weights))), sentence


@pytest.mark.parametrize("format", TEXTS)
def test_the_productions_of_a_parse_multiply_to_its_weight(format: str) -> None:
    grammar, sentence = reweighted(format)
    listed = grammar.productions()
    assert [(production.number, production.weight) for production in listed] == list(
        enumerate(grammar.weights)
    )
    tree = best(grammar.parse(sentence))
    assert set(tree.productions()) <= set(listed)
    assert math.prod(production.weight for production in tree.productions()) == pytest.approx(tree.prob())


@pytest.mark.parametrize("format", TEXTS)
def test_expected_counts_go_by_the_productions_numbers(format: str) -> None:
    grammar, sentence = reweighted(format)
    forest = grammar.parse(sentence)
    expected = dict[int, float]()
    for tree in forest:
        for number, uses in Counter(production.number for production in tree.productions()).items():
            expected[number] = expected.get(number, 0) + uses * tree.prob() / math.exp(forest.log_inside)
    assert forest.expected_counts().counts == pytest.approx(expected)


@pytest.mark.parametrize("format", TEXTS)
def test_new_weights_survive_pickling_and_saving(format: str, tmp_path: Path) -> None:
    grammar, sentence = reweighted(format)
    grammar = grammar.train([sentence], 1, smoothing=0.5)
    extension = {"nltk": "pcfg", "hiero": "scfg", "tulipac": "tag"}.get(format, format)
    path = tmp_path / f"g.{extension}"
    grammar.save(path)
    for copy in (pickle.loads(pickle.dumps(grammar)), Grammar.open(path)):
        assert copy.parse(sentence).log_inside == pytest.approx(grammar.parse(sentence).log_inside)


def test_log_weights_reach_beyond_floats(binary: Grammar) -> None:
    grammar = binary.with_log_weights([0, -2000, -math.inf])
    assert grammar.parse("aa").log_inside == pytest.approx(-4000)
    assert grammar.weights == [1, 0, 0]
    assert grammar.log_weights[1] == pytest.approx(-2000)


def test_bad_weights_are_refused(binary: Grammar) -> None:
    with pytest.raises(ValueError, match="expected 3 weights"):
        binary.with_weights([1])
    for bad in (-1, math.nan, math.inf):
        with pytest.raises(ValueError, match="production 1"):
            binary.with_weights([1, bad, 1])
    with pytest.raises(TypeError, match="mapping"):
        binary.with_weights({0: 1, 1: 1, 2: 1})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", ["nltk", "gr", "mcfg", "hiero"])
def test_a_grammar_is_built_again_from_its_rules(format: str) -> None:
    grammar, sentence = reweighted(format)
    rules = [production.rule for production in grammar.productions() if production.rule]
    built = Grammar.from_rules(pickle.loads(pickle.dumps(rules)), synchronous=grammar.is_synchronous)
    assert [production.rule for production in built.productions()] == rules
    assert built.parse(sentence).log_inside == pytest.approx(grammar.parse(sentence).log_inside)


@pytest.mark.parametrize("name", ["PRP$", "a b", "#", "%start", "'\"", "->", "[1]", "\\", "ε", "e\u0301"])
def test_any_name_and_word_can_be_built(name: str) -> None:
    grammar = Grammar.from_rules([Rule("S", [Nonterminal(name), "x"]), Rule(name, [name], weight=0.5)])
    assert grammar.parse([name, "x"]).log_inside == pytest.approx(math.log(0.5))


def test_rules_are_values() -> None:
    name = pickle.loads(pickle.dumps(Nonterminal("A")))
    assert {name, Nonterminal("A")} == {Nonterminal("A")}
    assert len({Rule("S", [name]), Rule("S", [(0, 0)], children=["A"]), Rule("S", [name], weight=2)}) == 2


def test_a_bad_rule_is_named() -> None:
    with pytest.raises(ValueError, match=r"production 1: it uses child 1, but has 1"):
        Grammar.from_rules([Rule("S", ["a"]), Rule("S", [(1, 0)], children=["S"])])
    with pytest.raises(TypeError, match="expected a list"):
        Rule("S", "a b")
    with pytest.raises(ValueError, match="at least one production"):
        Grammar.from_rules([])


def test_a_tag_is_built_from_trees() -> None:
    phrase = Tree.phrase
    grammar = Grammar.from_elementary_trees(
        [
            ("end", phrase("S", "e"), 1.0),
            ("wrap", phrase("S@NA", "a", phrase("S", "b", phrase("S*"), "c"), "d"), 0.5),
        ]
    )
    assert [production.text for production in grammar.productions()] == ["end", "wrap"]
    assert grammar.parse(list("aabbeccdd")).log_inside == pytest.approx(math.log(0.25))
    assert not grammar.recognize(list("ababecdcd"))


def test_an_automaton_is_built_from_lines() -> None:
    grammar = Grammar.from_automaton_lines(
        2, [("S", "S", Tree("a(S(b))"), 0.25), ("S", "S", Tree("c"), 0.75)]
    )
    assert (grammar.dimension, grammar.start) == (2, "S")
    assert best(grammar.parse("acb")).prob() == pytest.approx(0.25 * 0.75)


@pytest.mark.parametrize("example", treefold.examples(), ids=lambda example: example.name)
def test_each_example_names_the_productions_of_its_parse(example: treefold.Example) -> None:
    grammar = Grammar.example(example.name)
    tree = best(grammar.parse(example.sentence))
    assert tree.productions()
    assert sum(production.log_weight for production in tree.productions()) == pytest.approx(tree.log_weight)
