import math

import nltk
import pytest

from treefold import Grammar, Tree


def test_the_same_trees_as_nltk() -> None:
    theirs = nltk.CFG.fromstring("""
        %start S
        NP -> "I" | NP PP | Det "owl's" | Det 'owl'
        S -> NP VP
        VP -> 'saw' NP | VP PP
        PP -> 'with' NP
        Det -> 'an' |
    """)
    words = ["I", "saw", "an", "owl", "with", "owl's"]
    ours = [tree.to_nltk() for tree in Grammar.from_nltk(theirs).parse(words).trees()]
    assert len(ours) == 2
    assert sorted(ours, key=str) == sorted(nltk.ChartParser(theirs).parse(words), key=str)


def test_a_treebank_grammar_with_names_that_nltk_cannot_read_back() -> None:
    treebank = [
        nltk.Tree.fromstring(text)
        for text in ["(S (PRP$ my) (, ,) (NP|<a> '\\\"))", "(S (PRP$ her) (# %))", "(S (PRP$ my) (# %))"]
    ]
    theirs = nltk.induce_pcfg(
        nltk.Nonterminal("S"), [rule for tree in treebank for rule in tree.productions()]
    )
    grammar = Grammar.from_nltk(theirs)
    for tree in treebank:
        best, (viterbi,) = grammar.parse(tree.leaves()).best, nltk.ViterbiParser(theirs).parse(tree.leaves())
        assert best is not None
        assert best.to_nltk() == tree
        assert best.log_weight == pytest.approx(math.log(viterbi.prob()))


def test_a_feature_grammar_is_refused() -> None:
    with pytest.raises(ValueError, match="feature"):
        Grammar.from_nltk(nltk.grammar.FeatureGrammar.fromstring("S -> A[n=1]\nA[n=1] -> 'a'"))


def test_a_3d_tree_is_projected() -> None:
    best = Grammar.example("3d").parse("abec").best
    assert best is not None
    assert best.to_nltk().leaves() == list("abec")
    assert Tree("S(~,A(b,a))").to_nltk() == nltk.Tree.fromstring("(S (A a) b)")
