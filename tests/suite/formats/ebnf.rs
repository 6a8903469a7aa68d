//! Right sides that are regular expressions: BNF, EBNF, JSGF and operators in a `.cfg`; and the notations that are not read.

use std::collections::BTreeSet;

use fastrand::Rng;
use treefold::{Error, Format, Grammar, Limit, Result, Sentence};

use crate::run::Folder;

fn open(name: &str, text: &str) -> Result<Grammar> {
    Grammar::open(Folder::with(&[(name, text)]).path(name))
}

fn count(grammar: &Grammar, line: &str) -> u64 {
    grammar.parser().parse(line).unwrap().count().unwrap().to_u64().unwrap()
}

fn tree(grammar: &Grammar, line: &str) -> String {
    grammar.parser().parse(line).unwrap().best().unwrap().expect(line).tree().to_string()
}

/// The grammar has one tree for each of the lines `accepted`, and none for those `rejected`.
#[track_caller]
fn assert_language(name: &str, text: &str, accepted: &[&str], rejected: &[&str]) -> Grammar {
    let grammar = open(name, text).unwrap_or_else(|error| panic!("{error}"));
    for (lines, wanted) in [(accepted, 1), (rejected, 0)] {
        for line in lines {
            assert_eq!(count(&grammar, line), wanted, "`{line}` in\n{text}");
        }
    }
    grammar
}

fn warnings(grammar: &Grammar) -> String {
    grammar.warnings().iter().map(|warning| warning.message()).collect::<Vec<_>>().join("\n")
}

const WORDS: [&str; 2] = ["ab", "cd"];

enum Regex {
    Word(&'static str),
    Both(Box<[Regex; 2]>),
    Either(Box<[Regex; 2]>),
    Optional(Box<Regex>),
    Star(Box<Regex>),
    Plus(Box<Regex>),
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Postfix,
    Iso,
    Jsgf,
}

impl Regex {
    fn random(random: &mut Rng, depth: usize) -> Self {
        let choice = if depth == 0 { 0 } else { random.usize(..8) };
        if choice == 0 {
            return Self::Word(WORDS[random.usize(..2)]);
        }
        let mut operand = || Self::random(random, depth - 1);
        match choice {
            1 | 2 => Self::Both(Box::new([operand(), operand()])),
            3 | 4 => Self::Either(Box::new([operand(), operand()])),
            5 => Self::Optional(Box::new(operand())),
            6 => Self::Star(Box::new(operand())),
            _ => Self::Plus(Box::new(operand())),
        }
    }

    fn text(&self, style: Style) -> String {
        let text = |operand: &Self| operand.text(style);
        match (self, style) {
            (Self::Word(word), Style::Jsgf) => (*word).to_owned(),
            (Self::Word(word), _) => format!("'{word}'"),
            (Self::Both(pair), Style::Iso) => format!("({}, {})", text(&pair[0]), text(&pair[1])),
            (Self::Both(pair), _) => format!("({} {})", text(&pair[0]), text(&pair[1])),
            (Self::Either(pair), _) => format!("({} | {})", text(&pair[0]), text(&pair[1])),
            (Self::Optional(only), Style::Postfix) => format!("{}?", text(only)),
            (Self::Optional(only), _) => format!("[{}]", text(only)),
            (Self::Star(only), Style::Iso) => format!("{{{}}}", text(only)),
            (Self::Star(only), _) => format!("{}*", text(only)),
            (Self::Plus(only), Style::Iso) => format!("({0}, {{{0}}})", text(only)),
            (Self::Plus(only), _) => format!("{}+", text(only)),
        }
    }

    /// Where a match can end that begins at one of `starts`.
    fn ends(&self, words: &[&str], starts: &BTreeSet<usize>) -> BTreeSet<usize> {
        match self {
            Self::Word(word) => {
                starts.iter().filter(|&&at| words.get(at) == Some(word)).map(|at| at + 1).collect()
            }
            Self::Both(pair) => pair[1].ends(words, &pair[0].ends(words, starts)),
            Self::Either(pair) => &pair[0].ends(words, starts) | &pair[1].ends(words, starts),
            Self::Optional(only) => starts | &only.ends(words, starts),
            Self::Star(only) => words.iter().fold(starts.clone(), |ends, _| &ends | &only.ends(words, &ends)),
            Self::Plus(only) => {
                words.iter().fold(only.ends(words, starts), |ends, _| &ends | &only.ends(words, &ends))
            }
        }
    }
}

#[test]
fn a_string_that_an_expression_matches_has_one_flat_tree_in_every_notation() {
    let mut random = Rng::with_seed(1);
    let strings = (0..=4).flat_map(|length| (0..1 << length).map(move |bits| (length, bits)));
    let strings: Vec<Vec<&str>> = strings
        .map(|(length, bits): (usize, usize)| (0..length).map(|at| WORDS[bits >> at & 1]).collect())
        .collect();
    for _ in 0..25 {
        let regex = Regex::random(&mut random, 4);
        for (text, format) in [
            (format!("top ::= {}", regex.text(Style::Postfix)), Format::Ebnf),
            (format!("top -> {}", regex.text(Style::Postfix)), Format::Nltk),
            (format!("top = {} ;", regex.text(Style::Iso)), Format::Ebnf),
            (format!("public <top> = {};", regex.text(Style::Jsgf)), Format::Jsgf),
        ] {
            let mut parser = Grammar::from_text(&text, format).unwrap().parser();
            for words in &strings {
                let forest = parser.parse_sentence(&Sentence::new(words)).unwrap();
                let matches = regex.ends(words, &BTreeSet::from([0])).contains(&words.len());
                assert_eq!(forest.count().unwrap().to_u64(), Some(matches.into()), "{words:?} in {text}");
                if let Some(parse) = forest.best().unwrap() {
                    assert_eq!(parse.tree().to_string(), format!("(top {})", words.join(" ")), "{text}");
                }
            }
        }
    }
}

#[test]
fn trees_and_marginals_have_only_the_users_nonterminals() {
    let text = "NP -> Det? Adj* N\nNP -> Adj N | NP ('and' NP)+\nDet -> 'the'\nAdj -> 'old'\nN -> 'owls'";
    let grammar = assert_language("g.cfg", text, &["old owls", "the old old owls"], &["old the owls"]);
    assert_eq!(tree(&grammar, "the old old owls"), "(NP (Det the) (Adj old) (Adj old) (N owls))");
    assert_eq!(count(&grammar, "owls and owls and owls"), 3, "flat, and nested on either side");
    let marginals = grammar.parser().parse("the old old owls").unwrap().marginals().unwrap();
    let labels: BTreeSet<String> =
        marginals.constituents(0.0).iter().map(|it| it.label.to_string()).collect();
    assert_eq!(Vec::from_iter(labels), ["Adj", "Det", "N", "NP"]);
    assert_eq!((grammar.start(), grammar.check().unwrap().warnings.len()), (Some("NP"), 0));
}

#[test]
fn each_style_is_known_by_its_content() {
    for text in [
        "/* sums */\n<sum> ::= <term>\n  | <sum> \"+\" <term>\n<term> ::= \"x\"",
        "<sum> ::= <term> <more>\n<more> ::= \"+\" <sum> | \"\"\n<term> ::= \"x\"",
        "<sum> ::= <term> <next term>*\n<next term> ::= \"+\" <term>\n<term> ::= \"x\"",
        "; sums\n<sum> ::= <term> <next>*\n<next> ::= + <term>\n<term> ::= x",
        "[1] sum ::= term ('+' term)* [ WFC: short ]\n[2] term ::= 'x'",
        "// sums\nsum ::= term { '+' term } ; term ::= 'x' ;",
        "(* sums *)\nsum = a term, {\"+\", a term};\na term = 'x';",
        "sum = term [ \"+\" sum ] .\nterm = \"x\" .",
        "sum := term sum'\nsum' := '+' term sum' | ε\nterm := 'x'",
        "sum → term ( \"+\" term )*\n    | \"-\" ;\nterm → \"x\" ;",
        "%start Sum\nTerm -> 'x'\nSum -> Term \\\n('+' Term)* # more",
        "term ::= \"x\"\nroot ::= term (\"+\" term){0,2}",
        "#JSGF V1.0 UTF-8 en;\ngrammar a.sums;\npublic <sum> = <sums.term> (\"+\" {add\\}} <term>)* <NULL>;\n<term> = x | <VOID>;",
    ] {
        for name in ["g.txt", "g.bnf", "g.gram"] {
            assert_language(name, text, &["x", "x+x+x"], &["x+", "\"\"", "xx"]);
        }
    }
}

#[test]
fn classes_and_ranges_work_on_characters_with_their_spaces() {
    let text = "root ::= \"let\" [ \\t]+ [a-z_] [a-z0-9]* '=' [+-]? [#x30-#x39]+ [eE]?";
    assert_language(
        "g.ebnf",
        text,
        &["let x1=42", "let \t_=-1E"],
        &["letx=1", "let x =1", "let 1=1", "let x=1eE"],
    );
    for digits in ["'0'..'9'", "\"0\" ... \"9\"", "'0' - '9'", "'0' | '1' | ... | '9'", "0..9"] {
        let text = format!("pin = 2 * digit, 'ok';\ndigit = {digits};");
        assert_language("g.ebnf", &text, &["07ok", "91ok"], &["0ok", "0 7ok", "123ok"]);
    }
    assert_language("g.ebnf", "a ::= 'ab'+ ' ' | 'a' 'b' ' '", &["ab "], &["abb "]);
    assert_language("g.ebnf", "a ::= [0-9]{2,} | 'x'{3}", &["12", "1234", "xxx"], &["1", "xx"]);
}

#[test]
fn a_negated_class_matches_any_other_character_and_shows_it() {
    let text = "string ::= '\"' ([^\"é一-龥] | han)* '\"'\nhan ::= [一-龥] .?";
    let grammar = assert_language("g.ebnf", text, &["\"a ü😀\"", "\"树é\""], &["\"é\"", "\"a\"b\""]);
    assert_eq!(tree(&grammar, "\"ü树\""), "(string \" ü (han 树) \")");
    let converted = grammar.convert(Format::Mcfg).unwrap();
    assert!(converted.warnings()[0].message().starts_with("the language shrinks"));
}

#[test]
fn a_backslash_escapes_unless_the_quotes_then_fail() {
    assert_language("g.ebnf", r#"a = "\"" "\\" "\x41";"#, &["\"\\A"], &[]);
    assert_language("g.ebnf", r"a = '\' 'n';", &["\\n"], &[]);
}

#[test]
fn a_class_may_end_in_a_backslash() {
    assert_language("g.ebnf", r#"a ::= [^"\] | [0-9] [0-9]"#, &["x", "12"], &["\\", "\""]);
    assert_language("g.ebnf", r#"a ::= '<' [^>\]* '>'"#, &["<ab>"], &["<\\>"]);
    assert_language("g.ebnf", r"a ::= [\][x]+ [0-9]", &["][x1"], &["\\x1"]);
}

#[test]
fn a_class_of_a_digit_and_a_point_is_no_probability() {
    assert_language("g.ebnf", "a ::= [a-z] [1.]", &["x1", "x."], &["x"]);
}

#[test]
fn a_section_for_a_lexer_is_named_in_its_refusal() {
    let error = open("g.ebnf", "a ::= B B\n@terminals\nB ::= [a-z]+").unwrap_err().to_string();
    assert!(error.contains("a lexer and a parser"), "{error}");
}

#[test]
fn an_ambiguous_notation_gives_a_warning() {
    for (name, text, warning) in [
        ("g.ebnf", "a ::= 'x' [eE]", "taken for a class"),
        ("g.ebnf", "a = 'x' [eE];", "taken for an optional part"),
        ("g.ebnf", "a ::= NUMBER+", "taken as words: `NUMBER`"),
        ("g.bnf", "<a> ::= 'x'+ | <b>", "`<b>` has no rules"),
        ("g.bnf", "/* old */ <a> ::= x [<a>]", "brackets are taken as words"),
        ("g.ebnf", "digit ::= [0-9]\nnumber ::= digit+", "no rule uses `number`"),
        ("g.bnf", "<a> ::= 'x'\n<b> ::= <a>* | >", "read as plain BNF"),
        ("g.pcfg", "S->[N V] : 1.0\nN->[_owls] : 1.0", "EarleyX"),
        ("g.cfg", "NP -> (Det) 'owls'\nDet -> 'the'", "not optional"),
        ("g.cfg", "NP → Det? owls\nDet → the", "`Det?` is taken for a word"),
    ] {
        let found = warnings(&open(name, text).unwrap());
        assert!(found.contains(warning), "{text}\n{found}");
    }
}

#[test]
fn a_file_that_nltks_reader_takes_keeps_its_meaning() {
    for (name, text, line) in [
        ("g.cfg", "E → E + T | E * T | T\nT → ( E ) | x?", "( x? * x? )"),
        ("g.bnf", "<e> ::= <e> + <t> | <t>\n<t> ::= ( <e> ) | x", "(x+x)"),
        ("g.cfg", "S -> N* ?\nN* -> 'owls'\n? -> 'eh'", "owls eh"),
        ("g.txt", "S ::= \"'n'\" | '(' S ')'", "( 'n' )"),
        ("g.ebnf", "<s> ::= \"a\" <s> | \"b\"", "ab"),
    ] {
        assert_eq!(assert_language(name, text, &[line], &[]).format(), Format::Nltk, "{text}");
    }
}

#[test]
fn weights_are_relative_in_jsgf_and_as_written_in_a_pcfg() {
    let weight = |grammar: &Grammar, line| grammar.parser().parse(line).unwrap().log_inside().unwrap().exp();
    let text = "#JSGF V1.0;\npublic <order> = /3/ lamp (/1/ on | /4.0f/ off)+ | /1/ \"lamp on\";\npublic <stop> = stop [now];";
    let jsgf = assert_language("g.gram", text, &["lamp on", "stop now"], &["on"]);
    assert!((weight(&jsgf, "lamp off on") - 0.75 * 0.8 * 0.2).abs() < 1e-12);
    assert!((weight(&jsgf, "lamp on") - 0.25).abs() < 1e-12, "the better of its two matches");
    assert_eq!([tree(&jsgf, "lamp off off"), tree(&jsgf, "stop")], ["(order lamp off off)", "(stop stop)"]);

    let pcfg = open("g.pcfg", "S -> 'a'+ [0.25] | 'b' [0.5]\nS -> [2] 'c' 'c'?").unwrap();
    for (line, wanted) in [("aaa", 0.25), ("b", 0.5), ("cc", 2.0)] {
        assert!((weight(&pcfg, line) - wanted).abs() < 1e-12, "{line}");
    }
}

#[test]
fn a_grammar_with_operators_is_saved_converted_and_not_retrained_in_place() {
    let text = "list = item, {',', item};\nitem = 'x' | '(', list, ')';";
    let grammar = open("g.ebnf", text).unwrap();
    assert_eq!(grammar.to_text().unwrap().main(), text);
    assert_eq!(count(&Grammar::from_snapshot(&grammar.snapshot()).unwrap(), "x,(x,x),x"), 1);
    for format in [Format::Nltk, Format::Mcfg, Format::Aut] {
        let converted = Grammar::from_text(grammar.convert(format).unwrap().main(), format).unwrap();
        assert_eq!([count(&converted, "x,(x,x),x"), count(&converted, "x,")], [1, 0], "{format}");
    }
    let halved = grammar.with_weights(&vec![0.5; grammar.weights().len()]).unwrap();
    assert!(halved.to_text().unwrap_err().to_string().contains("convert it to nltk"));
}

#[test]
fn an_automaton_that_explodes_meets_a_limit() {
    let text = format!("a ::= ('x' | 'y')* 'x' {}", "('x' | 'y') ".repeat(30));
    let mut options = treefold::Options::default();
    options.limits.memory = Some(1 << 20);
    let refusal = Grammar::from_text_with(&text, &options).unwrap_err();
    assert!(matches!(refusal, Error::Limit(Limit::Memory(_))), "{refusal}");
}

#[test]
fn mistakes_are_located() {
    let ebnf = "a ::= /[0-9]+/\nb ::= ? any letter ?\nc ::= a - b\nd ::= [z-a#]\ne ::= [\\d]\nf ::= 'x\ng ::= a ; b\n\
                h ::= !a b\ni ::= a{3,2}\nj ::= 'ab'..'z'\nk ::= a = b\nl ::= a (* no end";
    let brackets = "a = ('x' ;\na = 'y') ;\nb = 'x', , 'y' ;";
    let jsgf = "#JSGF V1.0;\n<a> = /x/ b;\n<b> = c\n<c> = d;\nrule = e;\n<d> = e {tag;";
    let names = "import <other.*>;\n<a> = <b>;\n<a> = c;";
    let cfg = "S -> NP? VP\nNP Det N\nVP -> ('a' [0.5] | 'b')";
    let texts = [
        (ebnf, Format::Ebnf),
        (brackets, Format::Ebnf),
        (jsgf, Format::Jsgf),
        (names, Format::Jsgf),
        (cfg, Format::Nltk),
    ];
    let errors = texts.map(|(text, format)| Grammar::from_text(text, format).unwrap_err().to_string());
    insta::assert_snapshot!(errors.join("\n\n"));
}

#[test]
fn a_refusal_names_the_notation_and_blames_no_other_format() {
    for (name, text, named) in [
        ("g.txt", "line = 1*%x61-7A / \"-\"", "ABNF"),
        ("g.txt", "list = item *(\",\" item)\nitem = 1*ALPHA", "ABNF"),
        ("g.bnf", "; lists\nlist = item *more\nmore = \",\" item", "ABNF"),
        ("g.abnf", "list = item [list]\nitem = \"x\"", "ABNF"),
        ("g.txt", "// sums\nstart: NUMBER (\"+\" NUMBER)*\n%import common.NUMBER", "Lark"),
        ("g.txt", "grammar Sum;\nsum\n  : term | sum '+' term ;\nterm : 'x' ;", "ANTLR"),
        ("g.cfg", "%token X\n%%\nsum : X | sum '+' X ;", "yacc"),
        ("g.gram", "sum: term | sum '+' term\nterm: NAME", "Lark, ANTLR or yacc"),
        ("g.txt", "Sum <- Term ('+' Term)*\nTerm <- 'x'", "PEG"),
        ("g.xml", "<grammar root=\"a\">\n<rule id=\"a\"><item>hi</item></rule>\n</grammar>", "SRGS"),
        ("g.gram", "#ABNF 1.0;\nroot $a;\n$a = hi;", "SRGS"),
        ("g.grammar", "S->[N V] : 1.0\nN->[_owls] : 1.0", "EarleyX"),
        ("g.txt", "/* a program */\nint main() { return 0; }", "cannot tell"),
        ("g.txt", "<html><body>owls</body></html>", "cannot tell"),
        ("g.txt", "print(owls)", "cannot tell"),
        ("g.gram", "owls sleep", "cannot tell"),
        ("g.txt", "a -> 1 = 2\nb -> c, d\ne -> f; g\nh -> 'i", "cannot tell"),
        ("g.txt", "name = \"owls\"\nport = 80", "settings"),
    ] {
        let Err(Error::Invalid(errors)) = open(name, text) else { panic!("{text} is not refused") };
        assert!(errors.len() == 1 && errors[0].message().contains(named), "{text}\n{}", errors[0]);
    }
}

#[test]
fn a_code_point_is_no_comment() {
    for rest in [" #x41", "#x41", " #x43|#x41", "\n    #x41"] {
        assert_language("g.ebnf", &format!("s ::= 'b' |{rest}\n"), &["A", "b"], &[""]);
    }
    for rest in ["#x marks the spot", "#xcellent", "| 'see #x41 here'"] {
        assert_eq!(open("g.bnf", &format!("s ::= 'b' {rest}\n")).unwrap().format(), Format::Nltk, "{rest}");
    }
}

#[test]
fn ranges_may_overlap_and_quotes_have_escapes() {
    assert_language("g.ebnf", r#"s ::= [a-m#x68-y] | "\u00e9""#, &["b", "j", "y", "é"], &["z"]);
}

#[test]
fn nested_counts_are_limited() {
    let error = open("g.ebnf", "s ::= 'b' (('a'{20}){20}){20}").unwrap_err();
    assert!(error.to_string().contains("counts may add at most 2000 symbols"), "{error}");
}
