import pytest

from treefold import Forest, Grammar, Tree


def best(forest: Forest) -> Tree:
    """Of a sentence that must parse."""
    assert forest.best is not None
    return forest.best


@pytest.fixture
def owls() -> Grammar:
    rules = """
        S -> NP VP [1.0]
        NP -> 'she' [0.4] | 'owls' [0.2] | 'binoculars' [0.2] | NP PP [0.2]
        VP -> 'saw' NP [0.6] | VP PP [0.4]
        PP -> 'with' NP [1.0]
    """
    return Grammar.from_string(rules, "nltk")


@pytest.fixture
def agreement() -> Grammar:
    rules = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=pl] -> 'owls'\nV[NUM=sg] -> 'hunts'\nV[NUM=pl] -> 'hunt'"
    return Grammar.from_string(rules, "fcfg")


@pytest.fixture
def binary() -> Grammar:
    """Every binary tree over a string of a and b."""
    return Grammar.from_string('S(x y) <- S(x) S(y) @ 0.2\nS("a") @ 0.5\nS("b") @ 0.3', "mcfg")


@pytest.fixture
def ambiguous() -> Grammar:
    """Its trees differ in their rules, so EM takes many iterations."""
    return Grammar.from_string("S -> S S [0.3] | 'a' S [0.2] | S 'b' [0.1] | 'a' [0.3] | 'b' [0.1]", "nltk")


@pytest.fixture
def corpus() -> list[str]:
    """Sixty strings that parse, and one that does not."""
    return [f"{n:b}".replace("0", "a").replace("1", "b") for n in range(1, 61)] + ["abc"]
