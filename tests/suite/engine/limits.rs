//! Every kind of work stops at the limits, and what is merely long stays within them.

use std::{
    fmt::Debug,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use treefold::{Error, Forest, Format, Grammar, GrammarText, Interrupt, Limit, Limits, Options, Result};

use crate::run::Folder;

const MEBIBYTE: usize = 1 << 20;

fn memory(bytes: usize) -> Limits {
    let mut limits = Limits::default();
    limits.memory = Some(bytes);
    limits
}

fn time(limit: Duration) -> Limits {
    let mut limits = Limits::default();
    limits.time = Some(limit);
    limits
}

/// Stands in for a clock: it stops the work once that has looked at its budget so often.
fn looks(most: usize) -> Limits {
    let taken = AtomicUsize::new(0);
    let mut limits = Limits::default();
    limits.interrupt = Some(Interrupt::when(move || taken.fetch_add(1, Ordering::Relaxed) >= most));
    limits
}

fn read(text: &str, format: Format, limits: Limits) -> Result<Grammar> {
    let mut options = Options::default();
    options.format = Some(format);
    options.limits = limits;
    Grammar::from_text_with(text, &options)
}

fn nltk(text: &str) -> Grammar {
    Grammar::from_text(text, Format::Nltk).unwrap()
}

fn forest(grammar: &Grammar, line: &str, limits: Limits) -> Forest {
    grammar.parser().with_limits(limits).parse(line).unwrap()
}

#[track_caller]
fn assert_out_of_memory(result: Result<impl Debug>) {
    assert!(matches!(result, Err(Error::Limit(Limit::Memory(_)))), "{result:?}");
}

#[track_caller]
fn assert_interrupted(result: Result<impl Debug>) {
    assert!(matches!(result, Err(Error::Interrupted)), "{result:?}");
}

/// `a` has 2^(2^`levels`) derivations. `b` has 2^64, of which none uses those rules.
fn squaring(levels: usize) -> String {
    let squares: String = (0..levels).map(|level| format!("E{} -> E{level} E{level}\n", level + 1)).collect();
    format!("S -> E{levels} 'a' | E6 'b'\nE0 -> | F\nF ->\n{squares}")
}

/// A turn and a swap put the strings of `A` in every order, and compiling makes a relation of each.
fn shuffling(fanout: usize) -> String {
    let variables: Vec<String> = (0..fanout).map(|string| format!("x{string}")).collect();
    let mut turned = variables.clone();
    turned.rotate_left(1);
    let mut swapped = variables.clone();
    swapped.swap(0, 1);
    let child = format!("<- A({})", variables.join(", "));
    format!(
        "S({}) {child}\nA({}) {child}\nA({}) {child}\nA({})\n",
        variables.join(" "),
        turned.join(", "),
        swapped.join(", "),
        vec!["\"a\""; fanout].join(", ")
    )
}

#[test]
fn a_huge_count_is_found_and_written_within_the_limits() {
    assert_out_of_memory(forest(&nltk(&squaring(40)), "a", memory(MEBIBYTE / 2)).count().map(drop));
    assert_interrupted(forest(&nltk(&squaring(40)), "a", looks(10)).count().map(drop));

    let half_a_mebibyte = forest(&nltk(&squaring(22)), "a", memory(5 * MEBIBYTE));
    assert!(!half_a_mebibyte.count().unwrap().is_infinite());
    assert_out_of_memory(half_a_mebibyte.count_text().map(drop));
}

#[test]
fn empty_rules_that_no_parse_uses_cost_nothing() {
    let count = forest(&nltk(&squaring(40)), "b", memory(MEBIBYTE)).count_text().unwrap();
    assert_eq!(count, (1_u128 << 64).to_string());
}

#[test]
fn a_large_cycle_costs_nothing_to_a_sentence_that_never_meets_it() {
    const SYMBOLS: usize = 2000;
    let mut random = fastrand::Rng::with_seed(0);
    let mut text = String::from("S -> 'b' [1] | A0 [1]\nA0 -> 'a' [1]\n");
    for symbol in 0..SYMBOLS {
        let [next, one, other] = [(symbol + 1) % SYMBOLS, random.usize(..SYMBOLS), random.usize(..SYMBOLS)];
        text += &format!("A{symbol} -> A{next} [0.1] | A{one} [0.11] | A{other} [0.12]\n");
    }
    let grammar = nltk(&text);
    assert_eq!(forest(&grammar, "b", memory(MEBIBYTE)).log_inside().unwrap(), 0.0);
    assert_out_of_memory(forest(&grammar, "a", memory(MEBIBYTE)).log_inside());
}

#[test]
fn a_long_rule_takes_linear_memory() {
    const LENGTH: usize = 5000;
    let words: Vec<String> = (0..LENGTH).map(|word| format!("w{word}")).collect();
    let run = format!("'{}'", words.join("' '"));
    let line = words.join(" ");
    for (rule, line) in [
        (run.clone(), line.clone()),
        (format!("A {run}"), format!("a {line}")),
        (format!("{run} A"), format!("{line} a")),
        ("A ".repeat(LENGTH), "a ".repeat(LENGTH)),
    ] {
        let grammar = nltk(&format!("S -> {rule}\nA -> 'a'"));
        let limits = memory(3000 * LENGTH);
        let words: Vec<&str> = line.split_whitespace().collect();
        assert_eq!(forest(&grammar, &line, limits.clone()).count().unwrap().to_u64(), Some(1));
        let generated = grammar.generate(usize::MAX, &limits).unwrap().next().unwrap().unwrap();
        assert_eq!(generated.words(), words);

        let beginning = forest(&grammar, &words[..100].join(" "), limits.clone());
        let explanation = grammar.explainer_within(&limits).unwrap().explain(&beginning).unwrap();
        assert_eq!(explanation.viable_prefix, 100);
        assert_eq!(explanation.expected, [words[100]]);
    }
}

#[test]
fn a_forests_text_is_on_the_meter() {
    let line = "a".repeat(20);
    let graph = |name: &str| {
        let grammar = nltk(&format!("{name} -> {name} {name} | 'a'"));
        forest(&grammar, &line, memory(MEBIBYTE)).graph()
    };
    assert!(graph("S").unwrap().to_grammar().unwrap().len() < MEBIBYTE / 2);
    assert_out_of_memory(graph(&"S".repeat(500)));
}

#[test]
fn generating_stops_at_the_limits() {
    let grammar = nltk("S -> S S | 'a' | 'b' | 'c'");
    let last = |limits| grammar.generate(40, &limits).unwrap().last().unwrap();
    assert_out_of_memory(last(memory(MEBIBYTE)));
    assert_interrupted(last(looks(100)));
}

#[test]
fn explaining_and_surprisal_are_on_the_sentences_clock() {
    let grammar = nltk("S -> S S [0.4] | 'a' [0.6]");
    let line = "a".repeat(2000) + "b";
    let explainer = grammar.explainer().unwrap();
    assert_interrupted(explainer.explain(&forest(&grammar, &line, looks(10))));
    let predictor = grammar.predictor(&Limits::default()).unwrap();
    assert_interrupted(predictor.surprisal(&forest(&grammar, &line, looks(10)), 1));
}

#[test]
fn the_callers_work_is_on_the_sentences_clock() {
    let limit = Duration::from_millis(1);
    let forest = forest(&nltk("S -> 'a'"), "a", time(limit));
    let sleep = || forest.on_the_clock(|| std::thread::sleep(2 * limit));
    assert!(matches!(sleep().and(sleep()), Err(Error::Limit(Limit::Time(_)))));
}

#[test]
fn compiling_stops_at_the_limits() {
    let parse = |limits| {
        let grammar = Grammar::from_text(&shuffling(200), Format::Mcfg).unwrap();
        grammar.parser().with_limits(limits).parse("a")
    };
    assert_out_of_memory(parse(memory(MEBIBYTE)));
    assert_interrupted(parse(looks(1)));
}

#[test]
fn planning_stops_at_the_limits() {
    let mut target: Vec<String> = (1..=100).map(|link| format!("[S,{link}]")).collect();
    let source = target.join(" ");
    fastrand::Rng::with_seed(0).shuffle(&mut target);
    let text = format!("[S] ||| {source} ||| {}\n[S] ||| a ||| a\n", target.join(" "));
    let grammar = read(&text, Format::Hiero, looks(0)).unwrap();
    assert_interrupted(grammar.plan());
    assert_interrupted(grammar.check());
    assert!(grammar.cost_warnings().is_empty());
}

#[test]
fn expanding_a_tag_stops_at_the_limits() {
    let grammar =
        read("tree naps: S { NP! VP { naps } }\ntree ada: NP { Ada }", Format::Tulipac, looks(0)).unwrap();
    assert_interrupted(grammar.check());
    assert_interrupted(grammar.convert(Format::Aut));
    let unlimited = grammar.with_limits(&Limits::default());
    assert_interrupted(unlimited.explainer_within(&looks(0)));
    assert_interrupted(unlimited.generate(5, &looks(0)));
}

#[test]
fn reading_an_automaton_can_be_stopped_but_its_length_is_free() {
    let leaves: String = (0..3000).map(|word| format!("w{word} W ~\n")).collect();
    let text = format!("2\n%start S\nS S W\n{leaves}");
    assert!(read(&text, Format::Aut, memory(1)).is_ok());
    assert_interrupted(read(&text, Format::Aut, looks(0)));
}

#[test]
fn the_command_gives_the_line_of_a_rule_that_is_too_large() {
    let links: String = (1..=5000).map(|link| format!("[S,{link}] ")).collect();
    let folder = Folder::with(&[
        ("long.cfg", &format!("S -> 'a'\nS -> {}", "S ".repeat(70_000))),
        ("long.scfg", &format!("[S] ||| a ||| a\n[S] ||| {links}||| {links}")),
        ("wide.mcfg", &format!("S(\"a\")\nA({})", vec!["\"a\""; 300].join(", "))),
    ]);
    for (name, message) in [
        ("long.cfg", "the rank is above the limit of 65000"),
        ("long.scfg", "the rank is above the limit of 4096"),
        ("wide.mcfg", "the fan-out is above the limit of 256"),
    ] {
        let run = folder.run(&["recognize", name, "a"]);
        assert_eq!(run.status, 2);
        assert!(run.stderr.starts_with(&format!("{name}:2:")) && run.stderr.contains(message), "{run:?}");
    }
}

#[test]
fn the_command_ends_endless_work_at_its_timeout() {
    let folder = Folder::with(&[
        ("binary.cfg", "S -> S S | 'a'"),
        ("squaring.cfg", &squaring(40)),
        ("shuffling.mcfg", &shuffling(200)),
    ]);
    let long = "a".repeat(5000) + "b";
    for arguments in [
        &["count", "squaring.cfg", "a"][..],
        &["recognize", "shuffling.mcfg", "a"],
        &["recognize", "binary.cfg", "--explain", &long],
        &["parse", "binary.cfg", "--all", &long[..40]],
        &["generate", "binary.cfg", "--max-words", "1000000"],
    ] {
        let run = folder.run(&[arguments, &["--timeout", "0.1"]].concat());
        assert_eq!(run.status, 2, "{}", run.stderr);
        assert!(run.stderr.contains("the time limit of 0.1 s was reached"), "{}", run.stderr);
    }
}

#[test]
fn the_commands_on_a_grammar_alone_take_the_limits() {
    let endless = "S -> A[N=?n]\nA[N=[S=?n]] -> A[N=?n] 'a'\nA[N=zero] -> 'a'\n";
    let folder = crate::run::Folder::with(&[("g.fcfg", endless)]);
    for command in [&["check"][..], &["plan"], &["convert", "--to", "mcfg"]] {
        let run = folder.run(&[command, &["g.fcfg", "--timeout", "1e-9"]].concat());
        assert!(run.status == 2 && run.stderr.contains("--timeout"), "{command:?}: {run:?}");
    }
}

/// The one derivation of `a` weighs `base` to the power of 2 to the `depth`.
fn squared_weight(base: f64, depth: usize) -> Grammar {
    let squares = (0..depth).map(|level| format!("E{}(x y) <- E{level}(x) E{level}(y)\n", level + 1));
    let text = format!("S(x \"a\") <- E{depth}(x)\nE0(\"\") @ {base}\n{}", squares.collect::<String>());
    Grammar::from_text(&text, Format::Mcfg).unwrap()
}

#[test]
fn a_weight_beyond_the_range_is_refused_and_not_rounded_away() {
    let is_refused = |result: Result<f64>| matches!(result, Err(Error::Limit(Limit::Exponent(_))));
    let parse = |grammar: &Grammar| forest(grammar, "a", Limits::default());
    for base in [0.5_f64, 2.0] {
        assert_eq!(parse(&squared_weight(base, 50)).log_inside().unwrap(), base.ln() * 2f64.powi(50));
        let grammar = squared_weight(base, 70);
        assert!(is_refused(parse(&grammar).log_inside()));
        assert!(matches!(grammar.predictor(&Limits::default()), Err(Error::Limit(Limit::Exponent(_)))));
        assert_eq!(parse(&grammar).log_best().unwrap(), base.ln() * 2f64.powi(70));
        assert!(is_refused(parse(&squared_weight(base, 1100)).log_best()));
    }
    // Here it is the sentence that leaves the range.
    let light = nltk("S -> 'a' S | 'a'").with_log_weights(&[-1e17, 0.0]).unwrap();
    assert!(is_refused(forest(&light, &"a".repeat(20), Limits::default()).log_inside()));
}

#[test]
fn a_lattices_log_weight_is_kept_or_refused() {
    let folder = Folder::with(&[("g.cfg", "S -> 'a'")]);
    let score =
        |lattice: &str| folder.run(&["score", "g.cfg", "--lattice", "--log-weights", "--json", lattice]);
    for lattice in ["((('a',-1e10,1),),)", "0 1 a 1e10\n1"] {
        assert!((score(lattice).json()[0]["log_inside"].as_f64().unwrap() + 1e10).abs() < 1e-5);
    }
    assert!(score("((('a',-1e30,1),),)").stdout.contains("a log weight is between"));
}

#[test]
fn a_long_scored_line_is_judged_by_its_entries() {
    let spans = vec![r#"{"label": "S", "start": 0, "end": 1, "score": 0.0000001}"#; 10_000].join(", ");
    let line = format!(r#"{{"words": ["a"], "spans": [{spans}]}}"#);
    let folder = Folder::with(&[("g.cfg", "S -> 'a'")]);
    let status = |limit| folder.pipe(&["score", "g.cfg", "--scored", "--max-memory", limit], &line).status;
    assert_eq!([status("6M"), status("1M")], [0, 2]);
}

#[test]
fn the_normal_form_reads_its_automaton_within_the_limits() {
    let looks_during = |work: fn(&Grammar) -> Result<GrammarText>| {
        let taken = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&taken);
        let mut limits = Limits::default();
        limits.interrupt = Some(Interrupt::when(move || {
            counter.fetch_add(1, Ordering::Relaxed);
            false
        }));
        work(&nltk("S -> 'a' S 'b' | 'c'").with_limits(&limits)).unwrap();
        taken.load(Ordering::Relaxed)
    };
    assert!(looks_during(Grammar::normal_form) > looks_during(|grammar| grammar.convert(Format::Aut)));
}

#[test]
fn a_table_of_plans_keeps_to_the_limits() {
    let run = Folder::with(&[]).run(&["plan", "--growth", "60", "--timeout", "0.000001"]);
    assert!(run.status == 2 && run.stderr.contains("time limit"), "{run:?}");
}

#[test]
fn draw_keeps_to_the_limits() {
    let rules: String = (0..2000).map(|number| format!("S -> 'w{number}' S 'x'\n")).collect();
    let folder = Folder::with(&[("g.cfg", &rules)]);
    let run = folder.run(&["draw", "g.cfg", "--all", "--as", "svg", "--max-memory", "1M"]);
    assert!(run.status == 2 && run.stderr.contains("memory limit"), "{run:?}");
    assert_eq!(folder.run(&["draw", "g.cfg", "--as", "svg", "--max-memory", "1M"]).status, 0);
}
