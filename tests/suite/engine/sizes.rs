//! Large inputs, which must work in linear memory, and limits, which must stop the rest.

use std::{fmt::Write, ops::ControlFlow, time::Duration};

use treefold::{Error, Grammar, Interrupt, Limit, Limits};

use super::{assert_close, mcfg};

const MEBIBYTE: usize = 1 << 20;

fn limited(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

/// The line has one parse, and no question about it needs more than a few kibibytes for each of `size` things.
fn assert_linear(grammar: &Grammar, line: &str, size: usize) {
    let limits = limited(|limits| limits.memory = Some(size * 3000));
    let forest = grammar.parser().with_limits(limits).parse(line).unwrap();
    assert!(forest.accepted().unwrap());
    assert_eq!(forest.count().unwrap().to_u64(), Some(1));
    let parses: Vec<_> = forest.parses().map(Result::unwrap).collect();
    assert_close(forest.log_inside().unwrap(), parses[0].log_weight(), "one parse");
    assert_eq!(parses.len(), 1);
    assert!(parses[0].tree().to_string().len() > size);
}

#[test]
fn long_unambiguous_strings_take_linear_memory() {
    let half = 25_000;
    let (left, right) = ("S(x \"a\") <- S(x) @ 0.5\nS(\"a\")", "S(\"a\" x) <- S(x) @ 0.5\nS(\"a\")");
    assert_linear(&mcfg(left), &"a".repeat(2 * half), 2 * half);
    assert_linear(&mcfg(right), &"a".repeat(2 * half), 2 * half);
    let nested = mcfg("S(\"a\" x \"b\") <- S(x) @ 0.5\nS(\"\")");
    assert_linear(&nested, &("a".repeat(half) + &"b".repeat(half)), 2 * half);
}

#[test]
fn a_long_chain_of_unary_rules_takes_linear_memory() {
    let (mut text, rules) = (String::new(), 20_000);
    (0..rules).for_each(|at| writeln!(text, "A{at}(x) <- A{}(x) @ 0.5", at + 1).unwrap());
    assert_linear(&mcfg(&format!("{text}A{rules}(\"a\")")), "a", rules);
}

#[test]
fn a_limit_stops_one_input_and_the_parser_goes_on() {
    let grammar = mcfg("S(x y) <- A(x, y)\nA(x1 x2, y2 y1) <- A(x1, y1) A(x2, y2)\nA(\"a\", \"a\")");
    let count = |limits: Limits| {
        let mut parser = grammar.parser().with_limits(limits);
        let stopped = parser.parse(&"a".repeat(600)).and_then(|forest| forest.count()).unwrap_err();
        (stopped, parser.parse("aaaaaa").and_then(|forest| forest.count()).ok())
    };
    let (stopped, next) = count(limited(|limits| limits.memory = Some(32 * MEBIBYTE)));
    assert!(matches!(stopped, Error::Limit(Limit::Memory(_))), "{stopped}");
    assert_eq!(next, Some(2.into()));
    let (stopped, _) = count(limited(|limits| limits.time = Some(Duration::from_millis(20))));
    assert!(matches!(stopped, Error::Limit(Limit::Time(_))), "{stopped}");
    let (stopped, _) = count(limited(|limits| limits.interrupt = Some(Interrupt::when(|| true))));
    assert!(matches!(stopped, Error::Interrupted), "{stopped}");
}

#[test]
fn threads_answer_in_input_order() {
    let parser = mcfg("S(x \"a\" \"a\") <- S(x)\nS(\"a\")").parser();
    let (lengths, mut answers) = ((1..400).rev(), Vec::new());
    let recognize = |parser: &mut treefold::Parser, length| parser.recognize(&"a".repeat(length)).unwrap();
    _ = parser.for_each(lengths.clone(), 3, recognize, |answer| {
        answers.push(answer);
        ControlFlow::<()>::Continue(())
    });
    assert_eq!(answers, Vec::from_iter(lengths.map(|length| length % 2 == 1)));
}
