import pickle
import signal
import threading
from collections.abc import Callable
from pathlib import Path

import pytest

import treefold
from treefold import Grammar

ENDLESS = "a" * 5000


def hard_rules() -> str:
    """Synchronous rules that take minutes to plan."""
    source = " ".join(f"[X,{child}]" for child in range(1, 101))
    orders = (treefold.random_permutation(100, seed) for seed in range(200))
    targets = (" ".join(f"[X,{child}]" for child in order) for order in orders)
    return "".join(f"[X] ||| {source} ||| {target}\n" for target in targets) + "[X] ||| a ||| a"


def test_a_read_error_keeps_every_location(tmp_path: Path) -> None:
    path = tmp_path / "g.mcfg"
    path.write_text('S("a")\nS("b" y)\nS("c") @ -1\n')
    with pytest.raises(treefold.ReadError) as raised:
        Grammar.open(path)
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert (error.path, error.line, error.column) == (str(path), 2, 7)
        assert [diagnostic.line for diagnostic in error.diagnostics] == [2, 3]
        assert 'S("b" y)' in str(error)


def test_warnings_are_python_warnings() -> None:
    with pytest.warns(treefold.ReadWarning, match="<text>:2:1") as caught:
        grammar = Grammar.from_string('S("a")\nS("a")', "mcfg")
    assert (caught[0].filename, grammar.warnings[0].line) == (__file__, 2)


def test_mistakes_raise_what_python_users_expect(binary: Grammar) -> None:
    with pytest.raises(FileNotFoundError, match=r"none\.aut"):
        Grammar.open("none.aut")
    with pytest.raises(ValueError, match="mcfg"):
        Grammar.from_string("S -> 'a'", "yacc")
    with pytest.raises(TypeError, match="strat"):
        Grammar.from_string("S -> 'a'", strat="S")  # type: ignore[call-arg]
    with pytest.raises(TypeError, match="one string"):
        binary.parse_many("aaa")
    with pytest.raises(TypeError, match=r"a sentence is .*, not \['a', 1\]"):
        binary.parse(["a", 1])  # type: ignore[list-item]
    with pytest.raises(ValueError, match="smoothing"):
        binary.train(["a"], smoothing=-1)


def test_an_unsupported_request_has_a_reason(binary: Grammar) -> None:
    with pytest.raises(treefold.UnsupportedError) as raised:
        binary.translate("a")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.args, error.reason) == (("only a synchronous grammar translates",), "wrong-grammar")


def test_a_heavy_cycle_has_no_best_tree() -> None:
    with pytest.raises(treefold.NoBestError):
        _ = Grammar.from_string('S(x) <- S(x) @ 2\nS("a")').parse("a").best


def test_limits_hold_for_each_sentence(binary: Grammar) -> None:
    for limit, grammar in [
        ("time", binary.with_limits(timeout=1)),
        ("memory", binary.with_limits(max_memory=100_000).with_limits(timeout=600)),
    ]:
        *long, short = grammar.parse_many([ENDLESS, ENDLESS * 100, "aaa"])
        for forest in long:
            with pytest.raises(treefold.LimitError) as raised:
                _ = forest.count
            assert pickle.loads(pickle.dumps(raised.value)).limit == limit
        assert short.count == 2


def test_limits_hold_for_work_on_the_grammar() -> None:
    grammar = Grammar.from_string(hard_rules(), "hiero", timeout=0.05)
    for copy in (grammar, pickle.loads(pickle.dumps(grammar))):
        for work in (Grammar.plan, Grammar.check, lambda grammar: grammar.recognize("a ||| a")):
            with pytest.raises(treefold.LimitError, match="time limit"):
                work(copy)


def test_a_rule_beyond_a_fixed_limit_has_its_line() -> None:
    words = ", ".join(['"a"'] * 300)
    with pytest.raises(treefold.LimitError, match=r"<text>:2:.*fan-out") as raised:
        Grammar.from_string(f'S("a")\nA({words})', "mcfg").parse("a")
    assert raised.value.limit == "size"


@pytest.mark.parametrize(
    "work",
    [
        lambda grammar: grammar.parse(ENDLESS).count,
        lambda grammar: list(grammar.parse("a" * 40).trees()),
        lambda grammar: list(grammar.parse_many([ENDLESS] * 3, prepare=["count"])),
        lambda grammar: grammar.train([ENDLESS] * 3),
        lambda grammar: grammar.parse(ENDLESS).marginals,
        lambda grammar: list(grammar.generate(100)),
        lambda _: treefold.plan(treefold.random_permutation(1500, 1)),
        lambda _: Grammar.from_string(hard_rules(), "hiero"),
        lambda _: (
            pickle.loads(pickle.dumps(Grammar.from_string(hard_rules(), "hiero", timeout=0)))
            .with_limits(timeout=600)
            .plan()
        ),
    ],
)
def test_ctrl_c_stops_the_work(binary: Grammar, work: Callable[[Grammar], object]) -> None:
    # The timer is a Python thread, so it fires only if the work has released the interpreter lock.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        work(binary.with_limits(timeout=60))
    signal.signal(signal.SIGINT, previous)
    assert raised.value.__context__ is None
    assert binary.parse("aaa").count == 2
