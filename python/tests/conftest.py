import pytest

from treefold import Grammar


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
