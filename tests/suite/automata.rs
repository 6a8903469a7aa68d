//! `.aut` files: reading them, the flagged inference rules, and the bundled examples.

use std::collections::BTreeSet;

use treefold::{Error, Example, Format, Grammar, Item, Limit, Limits, Options, Step, TreeReader};

use crate::run::{Folder, treefold};

fn automaton(text: &str) -> Grammar {
    Grammar::from_text(text, Format::Aut).unwrap()
}

fn count(grammar: &Grammar, string: &str) -> u64 {
    grammar.parser().parse(string).unwrap().count().unwrap().to_u64().unwrap()
}

#[test]
fn the_blogs_strings_have_their_counts_and_its_faulty_parses_none() {
    let grammar = Grammar::example("3d").unwrap();
    assert_eq!(
        ["abaaabbbecccc", "e", "abecc", "aabbbecc"].map(|string| count(&grammar, string)),
        [20, 1, 0, 0]
    );
    let brackets = Grammar::example("balparen3d").unwrap();
    assert_eq!(["[]", "[[]]", "[][][]", "]["].map(|string| count(&brackets, string)), [1, 4, 22, 0]);
}

#[test]
fn derivations_print_as_the_blog_has_them() {
    for (name, string) in [("thirds", "110"), ("arithmetic", "x+y"), ("3d", "abec"), ("triple-copy", "aaa")] {
        let grammar = format!("example:{name}");
        insta::assert_snapshot!(
            format!("trace-{name}"),
            treefold(&["parse", &grammar, string, "--all", "--trace"]).stdout
        );
    }
}

/// The blog's premises for each rule, whose conclusion is always `ijkl`.
const PREMISES: [&str; 15] = [
    "i~~n njkl",
    "i~~j ~~kl",
    "ijkm m~~l",
    "ij~~ k~~l",
    "ijkl",
    "inml njkm",
    "ij~~ ~~kl",
    "ijml ~~km",
    "~~kl ij~~",
    "inkl nj~~",
    "~~ml ijkm",
    "in~~ njkl",
    "~~~~ ijkl",
    "ijkl ~~~~",
    "ijkl",
];

fn assert_follows(step: &Step, steps: &[Step]) {
    let Some(number) = step.rule.strip_prefix('I').map(|digits| digits.parse::<usize>().unwrap()) else {
        let start = step.item.positions[0];
        assert_eq!(step.item.positions, [start, None, None, start.map(|start| start + 1)], "{step}");
        return assert_eq!((step.rule == "A1", step.item.flag), (start.is_some(), false), "{step}");
    };
    let premises: Vec<&Item> =
        step.from.iter().map(|&from| &steps[..step.number - 1][from - 1].item).collect();
    let patterns = PREMISES[number - 1].split(' ').chain(["ijkl"]);
    assert_eq!(patterns.clone().count(), premises.len() + 1, "{step}");
    let mut values = std::collections::BTreeMap::from([('~', None)]);
    for (pattern, item) in patterns.zip(premises.iter().copied().chain([&step.item])) {
        for (name, &position) in pattern.chars().zip(&item.positions) {
            assert_eq!(*values.entry(name).or_insert(position), position, "{step}");
        }
    }
    assert_eq!(step.item.flag, number <= 5, "{step}");
    assert!(
        premises[usize::from(number > 5)..].iter().all(|premise| premise.local_tree == step.item.local_tree)
    );
    assert!(!(6..=14).contains(&number) || premises[1].flag, "{step}");
}

#[test]
fn every_axiom_and_inference_rule_is_used_and_used_rightly() {
    // `S` can take words on the left of its foot, on the right, on both sides, or on neither.
    let grammar = automaton(
        "3\n%start T\nT T S(~,e)\nS S ~\nF F ~\nS S F\nS S F(~,F)\nS S N(~,a[1](F))\nS S N(~,F(b))\n\
         S S N(~,a[1](F(b)))\nS S N(~,a[1](L))\nS S N(~,R(b))\nS S N(~,F)\nL L F(~,a[1](F))\nR R F(~,F(b))\n\
         N N ~\nN N L\nN N R\nN N F(~,a[1](F(b)))",
    );
    let mut used = BTreeSet::new();
    for string in ["e", "ae", "aeb", "aaeb", "aebb", "aaebb"] {
        for parse in grammar.parser().parse(string).unwrap().parses() {
            let steps = parse.unwrap().steps().unwrap();
            steps.iter().for_each(|step| assert_follows(step, &steps));
            used.extend(steps.iter().map(|step| step.rule.to_owned()));
        }
    }
    let all = (1..=15).map(|number| format!("I{number}")).chain(["A1".to_owned(), "A2".to_owned()]);
    assert_eq!(used, all.collect());
    let listed = grammar.rules().unwrap();
    assert_eq!(
        used,
        listed
            .iter()
            .filter(|line| !line.starts_with('#'))
            .map(|line| line.split(':').next().unwrap().to_owned())
            .collect()
    );
}

#[test]
fn rules_lists_each_local_trees_instances() {
    insta::assert_snapshot!(treefold(&["rules", "example:3d"]).stdout);
}

#[test]
fn local_trees_with_one_root_share_their_dearest_step() {
    let rules = Grammar::example("balparen3d").unwrap().convert(Format::Mcfg).unwrap();
    let wraps = rules.main().lines().filter(|rule| rule.ends_with("(x3, x4)"));
    assert_eq!(wraps.count(), 3, "one for each of the states S, Y and Z");
}

#[test]
fn no_symbol_has_more_strings_than_it_needs() {
    let fanout = |grammar: Grammar| grammar.check().unwrap().fanout;
    assert_eq!(fanout(automaton("3\n%start T\nT T S(~,\"\")\nF F ~\nS S F(~,a[1](F(b)))")), 1);
    assert_eq!(fanout(Grammar::example("triple-copy").unwrap()), 3);
}

#[test]
fn every_example_is_clean_and_accepts_its_samples() {
    for example in Example::ALL {
        let grammar = Grammar::example(example.name()).unwrap();
        assert!(grammar.check().unwrap().warnings.is_empty(), "{:?}", grammar.check().unwrap().warnings);
        assert!(grammar.parser().recognize(example.sentence()).unwrap(), "{}", example.name());
        let Some(dimension) = grammar.tree_dimension() else { continue };
        let trees = TreeReader::new().dimension(dimension).read(example.trees()).unwrap().trees;
        assert!(!trees.is_empty() && trees.iter().all(|tree| grammar.accept(tree).unwrap().string.is_some()));
    }
}

#[test]
fn the_formal_examples_have_the_languages_they_claim() {
    let strings = |name: &str, longest: usize| -> BTreeSet<String> {
        let strings = Grammar::example(name).unwrap().generate(longest, &Limits::default()).unwrap();
        strings.map(|string| string.unwrap().words().concat()).collect()
    };
    let repeated =
        |times: usize| ["", "a", "b", "aa", "ab", "ba", "bb"].map(|word| word.repeat(times)).into();
    assert_eq!(strings("copy", 5), repeated(2));
    assert_eq!(strings("triple-copy", 8), repeated(3));
    assert_eq!(strings("abcd", 11), ["", "abcd", "aabbccdd"].map(String::from).into());
    let numbers: BTreeSet<_> =
        strings("thirds", 4).iter().map(|digits| u8::from_str_radix(digits, 2).unwrap()).collect();
    assert_eq!(numbers, (0..16).step_by(3).collect());
}

#[test]
fn acceptance_minds_labels_shapes_and_the_spines_of_tree_lines() {
    let grammar = automaton("3\nS S F(~,a[1](b))\nS S F c d\nS S F(~,F)\nF F ~");
    let verdict = |tree: &str| {
        let verdict = grammar.accept(&tree.parse().unwrap()).unwrap();
        verdict.accepted.then(|| verdict.string.map(|words| words.concat()))
    };
    assert_eq!(verdict("S(~,~,F[1](~,a[1](b)))"), Some(Some("ab".into())));
    assert_eq!(verdict("S(~,~,F(~,c[1](d)))"), Some(Some("cd".into())));
    assert_eq!(verdict("S(~,~,F(~,F))"), Some(None));
    for rejected in ["S(~,~,F(~,a(b)))", "S(~,~,F(~,a))", "S(~,~,F(~,c(c)))", "F", "S", "S(a,~,F(~,F))"] {
        assert_eq!(verdict(rejected), None, "{rejected}");
    }
}

#[test]
fn headers_may_be_written_in_many_ways() {
    let lines = "S S F A A # two words\nF F ~\na A 0 0 0 @0.5\n";
    for header in
        ["3\n0 ~\n", "3 0 ~\n", "0 ~\n", "g.aut\n-----\n0 ~\n", "Title\n3\n0 ~\n", "%start S\n3 # d\n0 ~\n"]
    {
        let grammar = Grammar::from_text_with(&format!("{header}{lines}"), &Options::default()).unwrap();
        assert_eq!((count(&grammar, "aa"), grammar.warnings().len()), (1, 0), "{header}");
    }
    let undeclared = automaton(lines);
    assert_eq!((count(&undeclared, "aa"), undeclared.warnings().len()), (1, 1));
}

#[test]
fn all_of_a_files_errors_are_shown() {
    let text = "3\n0 ~\n%begin S\nS S\nS S S A\nS S S 0 A\nS S S(~,A[4](A))\nS S S(A)\nS S S(~,A,B)\nS S S(~,A\n\
                S S S(~,A) B\nS S a @ -1\n\"a A ~\n";
    let run = Folder::with(&[("bad.aut", text)]).run(&["recognize", "bad.aut", "a"]);
    assert_eq!(run.status, 2);
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn habits_from_other_formats_are_pointed_out() {
    for (line, cause) in [("S -> a b", "arrow"), ("S S a 0.5", "`@`"), ("S S 'a'(b)", "single quotes")] {
        let grammar = automaton(&format!("2\n{line}"));
        assert!(grammar.warnings()[0].message().contains(cause), "{line}");
    }
    assert!(automaton("2\nS \"->\" \"'a'\" \"0.5\"").warnings().is_empty());
    assert!(
        Grammar::from_text("2\nS S a(“b”)", Format::Aut)
            .is_err_and(|error| error.to_string().contains("curly"))
    );
}

#[test]
fn check_says_why_a_line_is_of_no_use() {
    let text = "3\nF F ~\nS S F(~,Noun)\nS S F(~,Nuon)\nS S F(~,Noun)\nS S a(~,b)\nS S F(~,a(F))\nS S Noun(~,a)\n\
                S S F(~,Loop)\nS S F(~,F)\nS S F(~,VP)\nLoop Loop F(~,Loop)\ncat Noun ~\ndog Unused ~\n";
    insta::assert_snapshot!(Folder::with(&[("odd.aut", text)]).run(&["check", "odd.aut"]).stderr);
}

#[test]
fn training_changes_only_the_weights() {
    let text = "# two words\n2\nS  S  a   @ 0.5  # often\nS  S  b\n";
    let folder = Folder::with(&[("g.aut", text), ("corpus", "a\na\na\nb\n")]);
    assert_eq!(
        folder.run(&["train", "g.aut", "-f", "corpus", "--iterations", "1", "-o", "out.aut"]).status,
        0
    );
    assert_eq!(folder.read("out.aut"), "# two words\n2\nS  S  a @ 0.75  # often\nS  S  b @ 0.25\n");
}

#[test]
fn thousands_of_siblings_and_the_highest_dimension_work() {
    let siblings = automaton(&format!("3\nF F ~\nS S F(~,{}a{})", "a(".repeat(2999), ")".repeat(2999)));
    assert_eq!(siblings.convert(Format::Mcfg).unwrap().main().lines().count(), 3002);
    assert_eq!(count(&automaton("64\nS S a"), "a"), 1);
    assert!(matches!(Grammar::from_text("65\nS S a", Format::Aut), Err(Error::Limit(Limit::Dimension(64)))));
}
