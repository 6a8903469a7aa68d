//! The printed inference rules against the engine, and the `chart` command.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use treefold::{Error, Example, Format, Grammar, InferenceRule, Item, ItemPattern, Limit, Limits, Sentence};

use crate::{
    automata::random::{flat_automaton, listed_automata, recursive_automaton},
    run::Folder,
};

/// All that the rules know of an item.
type Claim<'r> = (&'r str, Vec<Option<usize>>);

fn claim(item: &Item) -> Claim<'_> {
    (&item.kind, item.positions.clone())
}

/// What `rule` concludes from these premises.
fn conclusions<'r>(rule: &'r InferenceRule, premises: &[Claim<'_>], words: &[String]) -> Vec<Claim<'r>> {
    let mut values: BTreeMap<&str, usize> = BTreeMap::new();
    let mut fits = |pattern: &'r ItemPattern, (kind, positions): &Claim<'_>| {
        pattern.kind == *kind
            && pattern.at.iter().zip(positions).all(|pair| match pair {
                (Some(letter), &Some(position)) => *values.entry(letter).or_insert(position) == position,
                (letter, position) => letter.is_none() && position.is_none(),
            })
    };
    if rule.from.len() != premises.len() || !rule.from.iter().zip(premises).all(|(from, it)| fits(from, it)) {
        return Vec::new();
    }
    let bindings = match &rule.word {
        Some(word) => {
            let starts = (0..words.len()).filter(|&start| words[start] == *word);
            starts.map(|start| BTreeMap::from([("i", start), ("i+1", start + 1)])).collect()
        }
        None => vec![values],
    };
    let conclude = |values: BTreeMap<&str, usize>| -> Claim<'r> {
        (&rule.to.kind, rule.to.at.iter().map(|letter| letter.as_deref().map(|it| values[it])).collect())
    };
    bindings.into_iter().map(conclude).filter(|(_, at)| at.iter().flatten().is_sorted()).collect()
}

/// For each item, the ways to conclude it: a rule's number, and its premises.
type Ways<'r> = BTreeMap<Claim<'r>, BTreeSet<(usize, Vec<Claim<'r>>)>>;

/// Applies every rule to everything until nothing is new, and counts the goal's proofs, which must be finitely many.
fn literal_proofs(rules: &[InferenceRule], words: &[String]) -> u64 {
    let mut ways = Ways::new();
    let mut goals = BTreeSet::new();
    let whole = if words.is_empty() { vec![] } else { vec![0, words.len()] };
    let mut is_growing = true;
    while std::mem::take(&mut is_growing) {
        for (number, rule) in rules.iter().enumerate() {
            for premises in choices(&rule.from, &ways) {
                for item in conclusions(rule, &premises, words) {
                    if rule.is_goal && item.1.iter().flatten().eq(&whole) {
                        goals.insert(item.clone());
                    }
                    is_growing |= ways.entry(item).or_default().insert((number, premises.clone()));
                }
            }
        }
    }
    goals.iter().map(|goal| proofs_of(goal, &ways)).sum()
}

/// Every list of known items that have the patterns' kinds.
fn choices<'r>(patterns: &'r [ItemPattern], ways: &Ways<'r>) -> Vec<Vec<Claim<'r>>> {
    let Some((last, earlier)) = patterns.split_last() else { return vec![Vec::new()] };
    let from_kind = ways.range((last.kind.as_str(), Vec::new())..).map(|(item, _)| item);
    let items: Vec<_> = from_kind.take_while(|(kind, _)| *kind == last.kind).collect();
    let mut longer = Vec::new();
    for chosen in choices(earlier, ways) {
        longer.extend(items.iter().map(|&item| chosen.iter().chain([item]).cloned().collect()));
    }
    longer
}

fn proofs_of<'r>(item: &Claim<'r>, ways: &Ways<'r>) -> u64 {
    let product = |premises: &[Claim<'r>]| premises.iter().map(|it| proofs_of(it, ways)).product::<u64>();
    ways[item].iter().map(|(_, premises)| product(premises)).sum()
}

/// The rules, in both forms, count what the engine counts, and every step of a trace or a chart is an instance of them.
/// Gives the number of strings that were accepted.
fn assert_sound_and_complete(text: &str, longest: usize) -> usize {
    let grammar = Grammar::from_text(text, Format::Aut).unwrap();
    let rules = grammar.inference_rules().unwrap();
    let printed = grammar.rules().unwrap().join("\n");
    let system = grammar.deductive_system().unwrap();
    let read_back = system.edited(&printed).unwrap();
    let mut accepted = 0;
    for words in strings_near(&grammar, longest) {
        let context = format!("{words:?} in\n{text}\n{printed}");
        let forest = grammar.parser().parse_sentence(&Sentence::new(&words)).unwrap();
        let count = forest.count().unwrap();
        let chart = forest.item_chart(&system).unwrap();
        assert_eq!(chart.proofs, count, "{context}");
        assert_eq!(forest.item_chart(&read_back).unwrap().entries, chart.entries, "{context}");
        if let Some(count) = count.to_u64().filter(|&count| count < 100 && chart.entries.len() < 150) {
            assert_eq!(literal_proofs(&rules, &words), count, "{context}");
        }

        let assert_instance = |name: &str, item: &Item, premises: Vec<Claim<'_>>| {
            let mut named = rules.iter().filter(|rule| rule.name == name && rule.to.kind == item.kind);
            let follows = named.any(|rule| conclusions(rule, &premises, &words).contains(&claim(item)));
            assert!(follows, "{name} does not give {item:?} from {premises:?}: {context}");
        };
        for entry in chart.entries.iter().take(200) {
            let premises = entry.from.iter().map(|from| claim(&chart.entries[from - 1].item));
            assert_instance(&entry.rule, &entry.item, premises.collect());
        }
        let used: BTreeSet<_> =
            chart.entries.iter().filter(|it| it.is_used).map(|it| claim(&it.item)).collect();
        for parse in forest.parses().take(4) {
            let steps = parse.unwrap().steps().unwrap();
            for step in &steps {
                let premises = step.from.iter().map(|from| claim(&steps[from - 1].item));
                assert_instance(step.rule, &step.item, premises.collect());
                assert!(used.contains(&claim(&step.item)), "{step} is not used: {context}");
            }
        }
        accepted += usize::from(chart.accepted());
    }
    accepted
}

/// The empty string, some short strings of the language, and each of those turned round, cut short and made longer.
fn strings_near(grammar: &Grammar, longest: usize) -> BTreeSet<Vec<String>> {
    let mut strings = BTreeSet::from([Vec::new()]);
    for string in grammar.generate(longest, &Limits::default()).unwrap().take(5) {
        let words = string.unwrap().words().to_vec();
        strings.insert(words.iter().rev().cloned().collect());
        strings.insert(words.iter().skip(1).cloned().collect());
        strings.insert(words.iter().chain(words.last()).cloned().collect());
        strings.insert(words);
    }
    strings
}

#[test]
fn the_examples_rules_are_sound_and_complete() {
    for example in Example::ALL.iter().filter(|example| example.name() != "inversion") {
        let longest = if example.name() == "english" { 4 } else { 8 };
        assert!(assert_sound_and_complete(example.text(), longest) > 0, "{}", example.name());
    }
}

#[test]
fn the_rules_of_random_automata_are_sound_and_complete() {
    let seeds = std::env::var("TREEFOLD_SEEDS").map_or(8, |seeds| seeds.parse().unwrap());
    for dimension in 1..=5 {
        let mut random = Rng::with_seed(dimension as u64);
        let mut accepted = 0;
        for _ in 0..seeds {
            accepted += assert_sound_and_complete(&flat_automaton(&mut random, dimension), 4);
            if (2..=4).contains(&dimension) {
                accepted += assert_sound_and_complete(&recursive_automaton(&mut random, dimension), 3);
            }
        }
        for (text, _) in if dimension > 1 { listed_automata(dimension, seeds) } else { Vec::new() } {
            accepted += assert_sound_and_complete(&text, 8);
        }
        assert!(accepted > seeds, "{accepted} strings in dimension {dimension}");
    }
}

#[test]
fn derivations_that_take_the_same_steps_are_still_counted_apart() {
    // The root `X` may stay as an `A` or as a `B`, and the word has two lines.
    let text = "3\n%start S\nS S (X W)\nA X ~\nB X ~\n%nonterminal A B\nw W ~\nw W ~ @ 0.5";
    assert_eq!(assert_sound_and_complete(text, 1), 1);
    let grammar = Grammar::from_text(text, Format::Aut).unwrap();
    assert_eq!(literal_proofs(&grammar.inference_rules().unwrap(), &["w".to_owned()]), 4);
}

#[test]
fn a_state_may_belong_to_several_names() {
    // The labels `N` and `V` both allow the state `Verb`, and `Noun` is used on its own as well as through `N`.
    let text = "3\n%start T\nT T (X V Noun)\nT T (X N V)\nX X ~\nN Noun (X a)\nN Verb (X a)\nV Verb (X a Noun)\n\
                V Adv (X a)\nb Noun ~\nb Adv ~";
    assert!(assert_sound_and_complete(text, 3) > 0);
}

#[test]
fn the_root_is_one_string_whatever_its_value_was() {
    assert_eq!(assert_sound_and_complete("4\n%start S\nS S V(~,~,V(~,a(b)))\nV V ~", 2), 1);
}

#[test]
fn names_that_look_like_the_notation_stay_names() {
    let text = "2\n%start 0:1\nS 0:1 (\"*\" x#y \"~\" 0/a \"a\" 0:1')\nT x#y (\"a,b\" \"\")\nU 0/a (\"[\")\n\
                V 0:1' (\"\\\"\" \"=>\")\nV 0:1' (\"#\")";
    assert_eq!(assert_sound_and_complete(text, 8), 2);
}

#[test]
fn without_their_marks_the_blogs_rules_prove_its_two_faulty_strings() {
    let grammar = Grammar::example("3d").unwrap();
    let sound = grammar.deductive_system().unwrap();
    let unmarked: Vec<_> =
        grammar.inference_rules().unwrap().into_iter().map(|it| it.unmarked_text).collect();
    let unsound = sound.edited(&unmarked.join("\n")).unwrap();
    for string in ["abecc", "aabbbecc"] {
        let forest = grammar.parser().parse(string).unwrap();
        assert!(!forest.item_chart(&sound).unwrap().accepted());
        assert!(forest.item_chart(&unsound).unwrap().accepted());
    }
}

#[test]
fn edited_rules_decide_the_exit_status_and_may_have_more_premises() {
    let rules = "word: [e,p,~,~,p+1,0,False]\n\
                 three: [e,a,~,~,b,*,*] [e,b,~,~,c,*,*] [*,c,~,~,d,0,False] => [S,a,~,~,d,~,False] # the goal";
    let folder = Folder::with(&[("three.txt", rules)]);
    let chart = |string| folder.run(&["chart", "example:3d", string, "--rules", "three.txt"]);
    assert_eq!([chart("eee").status, chart("e").status], [0, 1]);
    assert!(chart("eee").stdout.ends_with("4) [S,0,~,~,3,~,False] (three,1,2,3) *\n"));
}

#[test]
fn mistakes_in_edited_rules_are_located() {
    let text = "\
[e,i,~,~,i+1,0,False]
A1: [e,i,i+1,0,False]
A1: [e,i,~,~,j,0,False]
A1: [*,i,~,~,i+1,0,False]
I5: [e,i,~,~,j,0,*] -> [S,i,~,~,j,0,True]
I5: [e,i,~,~,j,0,*] => [S,i,~,~,k,0,True]
I5: [e,i,~,~,i+1,0,*] => [S,i,~,~,i,0,True]
I5: [e,i,~,~,j,t,*] => [S,i,~,~,j,0,True]
I5: [e,i,~,~,j,0,true] => [S,i,~,~,j,0,True]
I5: [e,0,~,~,j,0,*] => [S,j,~,~,j,0,True]
I5: [e,i,~,~,j,0,*]{A,B} => [S,i,~,~,j,0,True]
I5: [e,i,~,~,j,0,*] => [S,i,~,~,j,0,True]{S
I5: [e,i,~,~,j,0,*] => [S,i,~,~,j,0,True] if t = 0";
    let system = Grammar::example("3d").unwrap().deductive_system().unwrap();
    insta::assert_snapshot!(system.edited(text).unwrap_err().to_string());
    assert!(system.edited("# nothing").unwrap_err().to_string().contains("no rule concludes the root"));
}

#[test]
fn a_chart_keeps_to_the_limits() {
    let grammar = Grammar::example("balparen3d").unwrap();
    let mut limits = Limits::default();
    limits.memory = Some(1 << 20);
    let forest = grammar.parser().with_limits(limits).parse(&"[]".repeat(30)).unwrap();
    let refusal = forest.item_chart(&grammar.deductive_system().unwrap()).unwrap_err();
    assert!(matches!(refusal, Error::Limit(Limit::Memory(_))), "{refusal}");
}

#[test]
fn a_context_free_grammar_and_a_tag_go_through_their_automata() {
    let tag = "tree runs: S { NP! VP { V+ } }  tree name: NP+  tree often: VP { Adv+ VP* }\n\
               word runs: runs  word Ada: name  word often: often";
    let folder =
        Folder::with(&[("g.cfg", "S -> NP VP\nNP -> 'Ada'\nVP -> 'often' VP | 'runs'"), ("g.tag", tag)]);
    for name in ["g.cfg", "g.tag"] {
        let tree = folder.run(&["parse", name, "Ada often runs"]).stdout;
        let traced = folder.run(&["parse", name, "Ada often runs", "--trace"]).stdout;
        assert!(traced.starts_with(&tree) && traced.contains("(A1)"), "{traced}");
        let charts = folder.run(&["chart", name, "Ada often runs", "Ada often", "--json"]).json();
        assert_eq!([&charts[0]["proofs"], &charts[1]["proofs"]], ["1", "0"]);
        assert_eq!(charts[1]["steps"][0]["item"][0], "Ada");

        folder.write("rules.txt", folder.run(&["rules", name, "--inference"]).stdout);
        assert_eq!(folder.run(&["chart", name, "Ada runs", "--rules", "rules.txt"]).status, 0);
    }
}
