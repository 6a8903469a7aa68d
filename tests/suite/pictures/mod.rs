//! Pictures of trees, parses and plans.

use std::process::Command;

use insta::assert_snapshot;
use treefold::{Format, Grammar, Parse, Permutation, Picture, SheetOptions, Tree};

use crate::{
    run::{Folder, Run, treefold},
    trees::structure::on_a_small_stack,
};

const FORMATS: [Picture; 6] =
    [Picture::Text, Picture::Svg, Picture::Html, Picture::Tikz, Picture::Dot, Picture::Forest];
const THREE: &str = r#"T(~,~,S[1](~,"",S[2](~,a[1](S(d,b[1](U(c)))))))"#;
const FOUR: &str = "T(~,~,~,U[1](~,~,U[1](~,a[1](S(h,d)))))";
const HOSTILE: &str = "\"</script>\"(~,\"&amp;\\\"\"(\"\\\\input{x}\"(\"%$#_^~\u{1b}[2J\")),\"]]>--\")";
const CROSSING: &str = r#"
    S(x1 y x2) <- VP(x1, x2) N(y)
    VP(x, y) <- V(x) A(y)
    V("is")
    N("he")
    A("rich")
"#;
const SYNCHRONOUS: &str = "
    [X] ||| [X,1] 的 [X,2] ||| [X,2] of [X,1]
    [X] ||| 澳洲 ||| Australia
    [X] ||| 首都 ||| the capital
";
const AMBIGUOUS: &str = "S -> S S | 'a' | 'b' | 'c'";
const TAG: &str = "
    tree α1: S { NP↓ VP @OA { V { 'likes' } NP @NA { ε } } }
    tree α2: NP { 'Kim' }
    tree β1: VP { Adv { 'really' } VP* }
";
/// Without stars, the spines lead to the first leaves: `Entity` and `Name`.
const AUTOMATON: &str = "3
    S   S      (s Entity (Verbal sleeps))
    NP  Entity (np Name)
    VP  Verbal (np often np*)
    Kim Name   ~
    s   s      ~
    np  np     ~
";
const HEBREW: &str = "S -> N V\nN -> 'דני'\nV -> 'אכל'";

fn tree(text: &str) -> Tree {
    text.parse().unwrap()
}

fn parse(grammar: &str, format: Format, line: &str) -> Parse {
    Grammar::from_text(grammar, format).unwrap().parser().parse(line).unwrap().best().unwrap().unwrap()
}

/// A picture without what all of its format have in common.
fn body(picture: String) -> String {
    let after_style = picture.rsplit("</style>\n").next().unwrap();
    after_style.split("<script>").next().unwrap().into()
}

#[test]
fn a_3d_tree_in_every_format() {
    for picture in FORMATS {
        assert_snapshot!(format!("3d-{picture:?}").to_lowercase(), body(tree(THREE).draw(picture)));
    }
}

#[test]
fn a_4d_tree_has_frames_within_frames() {
    assert_snapshot!("4d-svg", tree(FOUR).draw(Picture::Svg));
}

#[test]
fn a_discontinuous_tree_has_crossing_branches() {
    let parse = parse(CROSSING, Format::Mcfg, "is he rich");
    assert_snapshot!("crossing", parse.draw(Picture::Text) + &body(parse.draw(Picture::Svg)));
}

#[test]
fn a_synchronous_parse_has_its_links() {
    let parse = parse(SYNCHRONOUS, Format::Hiero, "澳洲 的 首都 ||| the capital of Australia");
    assert_snapshot!("synchronous", parse.draw(Picture::Text) + &body(parse.draw(Picture::Svg)));
}

#[test]
fn a_plan_is_drawn_as_svg_or_tikz_only() {
    let plan = Permutation::new([2, 1]).unwrap().plan();
    assert_snapshot!("plan-svg", body(plan.draw(Picture::Svg).unwrap()));
    assert!(plan.draw(Picture::Tikz).is_ok() && plan.draw(Picture::Dot).is_err());
}

#[test]
fn an_automatons_page_has_its_numbered_derivation() {
    let parse = Grammar::example("copy").unwrap().parser().parse("aa").unwrap().best().unwrap().unwrap();
    let page = parse.draw(Picture::Html);
    let steps: Vec<&str> = page.lines().filter(|line| line.starts_with("<li")).collect();
    assert_eq!(steps.len(), parse.steps().unwrap().len());
    assert_snapshot!("steps", steps.join("\n"));
}

#[test]
fn a_derivation_has_names_anchors_addresses_and_dashes() {
    let folder = Folder::with(&[("g.tag", TAG)]);
    let draw = |format| folder.run(&["parse", "g.tag", "Kim really likes", "--derivation", "--as", format]);
    assert_snapshot!("derivation", ["text", "svg", "dot"].map(|format| body(draw(format).stdout)).join("\n"));
}

#[test]
fn a_sheet_marks_each_kind_of_leaf() {
    let sheet = |text, format| {
        let grammar = Grammar::from_text(text, format).unwrap();
        grammar.sheet(&SheetOptions::default()).unwrap().draw(Picture::Text)
    };
    let grammars = [(TAG, Format::Tulipac), (AUTOMATON, Format::Aut), (CROSSING, Format::Mcfg)];
    assert_snapshot!("sheets", grammars.map(|(text, format)| sheet(text, format)).join("\n"));
}

#[test]
fn features_and_linked_rules_are_drawn_in_every_format() {
    let folder = Folder::with(&[
        ("g.fcfg", "NP[AGR=[NUMBER=plural, PERSON=third], -WH] -> 'owls'"),
        ("g.scfg", "[S] ||| a [X,1] ||| [X,1] A\n[X] ||| b ||| B"),
    ]);
    for format in ["svg", "html", "tikz", "forest", "dot"] {
        let features = folder.run(&["parse", "g.fcfg", "owls", "--features", "--as", format]);
        assert!(features.stdout.contains("PERSON=third"), "{features:?}");
        let rules = folder.run(&["draw", "g.scfg", "--as", format]);
        assert!(rules.stdout.contains("(1)"), "{rules:?}");
    }
}

#[test]
fn a_sheet_keeps_the_trees_asked_for() {
    let folder = Folder::with(&[("g.tag", TAG)]);
    let list = |more: &[&str]| folder.run(&[&["draw", "g.tag", "--list"], more].concat());
    assert_eq!(list(&["alpha*"]).stdout, "α1\nα2\n");
    assert_eq!(list(&["--word", "really"]).stdout, "β1\n");
    let first = list(&["-k", "1"]);
    assert!(first.stdout == "α1\n" && first.stderr.contains("first 1 of 3"), "{first:?}");
    let misspelt = list(&["betta1"]);
    assert!(misspelt.status == 2 && misspelt.stderr.contains("did you mean `β1`"), "{misspelt:?}");
}

#[test]
fn a_substitution_site_at_the_end_of_a_spine_is_no_foot() {
    let picture = parse(AUTOMATON, Format::Aut, "Kim often sleeps").draw(Picture::Text);
    let starred = Vec::from_iter(picture.split_whitespace().filter(|label| label.ends_with('*')));
    assert_eq!(starred, ["np*"], "{picture}");
}

#[test]
fn a_derived_tree_has_no_frames_or_heads_and_shows_its_gaps() {
    let svg = body(treefold(&["parse", "example:abcd", "abcd", "--brackets", "--as=svg"]).stdout);
    assert!(!svg.contains("class=\"box") && !svg.contains("<tspan"), "{svg}");
    assert_eq!(svg.matches(">ε<").count(), 1, "{svg}");
}

#[test]
fn right_to_left_words_start_on_the_right() {
    let folder = Folder::with(&[("g.cfg", HEBREW)]);
    let starts_on_the_right = |flags: &[&str]| {
        let svg = folder.run(&[&["parse", "g.cfg", "דני אכל", "--as=svg"], flags].concat()).stdout;
        let [first, second] = ["דני", "אכל"].map(|word| {
            let line = svg.lines().find(|line| line.contains(word)).unwrap();
            line.split(" x=\"").nth(1).unwrap().split('"').next().unwrap().parse::<i64>().unwrap()
        });
        first > second
    };
    assert!(starts_on_the_right(&[]));
    assert!(!starts_on_the_right(&["--direction", "ltr"]));
}

#[test]
fn monochrome_has_no_colour_and_the_key_can_be_left_out() {
    let draw = |flags: &[&str]| treefold(&[&["tree", "draw", FOUR, "--as=tikz"], flags].concat());
    let colours = |tikz: String| {
        let mut colours = Vec::from_iter(tikz.split("{HTML}{").skip(1).map(|rest| rest[..6].to_owned()));
        colours.dedup();
        colours
    };
    assert_eq!(colours(draw(&["--monochrome"]).stdout), ["FFFFFF", "000000"]);
    assert!(colours(draw(&[]).stdout).len() > 2);
    assert!(draw(&[]).stdout.contains("{spine}") && !draw(&["--no-key"]).stdout.contains("{spine}"));
}

#[test]
fn sideways_a_tall_tree_is_wide_and_an_ordinary_one_is_unchanged() {
    let draw = |grammar: &str, string: &str, flags: &[&str]| {
        treefold(&[&["parse", grammar, string, "--as=svg", "--no-key"], flags].concat()).stdout
    };
    let is_wide = |svg: String| {
        let side = |name: &str| svg.split(name).nth(1)?.split('"').next()?.parse::<u32>().ok();
        side(" width=\"").unwrap() > side(" height=\"").unwrap()
    };
    for (grammar, string) in [("example:abcd", "aaabbbcccddd"), ("example:triple-copy", "ababab")] {
        assert!(!is_wide(draw(grammar, string, &[])), "{grammar}");
        assert!(is_wide(draw(grammar, string, &["--sideways"])), "{grammar}");
    }
    assert_eq!(draw("example:arithmetic", "x+y", &["--sideways"]), draw("example:arithmetic", "x+y", &[]));
}

#[test]
fn a_simple_picture_has_no_spine_lengths_or_sibling_arrows() {
    let draw = |text: &str, flags: &[&str]| treefold(&[&["tree", "draw", text], flags].concat()).stdout;
    let dotted = r#"stroke-dasharray="1 3""#;
    for (format, marks) in [
        ("--as=text", &["[1]"][..]),
        ("--as=svg", &["[1]", dotted, "dimension 1"]),
        ("--as=html", &["[2]", dotted]),
        ("--as=dot", &["[1]", "dotted"]),
    ] {
        let [full, simple] = [draw(THREE, &[format]), draw(THREE, &[format, "--simple"])];
        assert!(marks.iter().all(|mark| full.contains(mark) && !simple.contains(mark)), "{format}");
    }
    assert!(draw("a(b(c))", &["--as=svg", "--simple"]).contains(dotted));
}

#[test]
fn a_table_has_each_step_of_the_trace() {
    let arguments = ["parse", "example:3d", "abaaabbbecccc"];
    let table = treefold(&[&arguments[..], &["--as=table", "--brackets"]].concat()).stdout;
    let rows = table.lines().filter(|line| line.starts_with(|first: char| first.is_ascii_digit()));
    let as_traced = |row: &str| {
        let row = row.replace(r"{\upshape\ttfamily\char126}", "~").replace(r"\kern0pt{}", "");
        let [number, item, rule, from] = row.trim_end_matches('\\').split(" & ").collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let item = item.trim_start_matches(r"\texttt{").trim_end_matches('}');
        format!("{number}) {item} ({})", format!("{rule},{}", from.replace(' ', "")).trim_end_matches(','))
    };
    let trace = treefold(&[&arguments[..], &["--trace"]].concat()).stdout;
    assert_eq!(Vec::from_iter(rows.map(as_traced)), Vec::from_iter(trace.lines().skip(1)));
    assert_eq!(table.matches(r"\begin{tabular}").count(), 2);
}

#[test]
fn only_a_parse_has_a_table() {
    let table = parse(r"S -> '\input{x}&'", Format::Nltk, r"\input{x}&").draw(Picture::Table);
    assert!(!table.contains(r"\input") && table.contains(r"\char125}\&"), "{table}");
    assert!(tree(THREE).draw(Picture::Table).contains("no numbered derivation"));
    for command in [["tree", "draw", THREE], ["draw", "example:3d", "*"]] {
        let run = treefold(&[&command[..], &["--as=table"]].concat());
        assert!(run.status == 2 && run.stderr.contains("treefold parse"), "{run:?}");
    }
}

#[test]
fn the_pages_styles_keep_to_the_page() {
    let page = tree(THREE).draw(Picture::Html);
    let styles = page.split("<style>").nth(1).unwrap().split("</style>").next().unwrap();
    let rules = styles.split_inclusive(['{', '}']).filter(|part| part.ends_with('{'));
    // What stands before a rule's last line is a comment.
    let selectors = Vec::from_iter(rules.map(|rule| rule.lines().last().unwrap().trim()));
    assert!(selectors.len() > 50);
    for selector in selectors {
        assert!(selector.starts_with(".treefold") || selector.starts_with("@media"), "{selector}");
    }
}

#[test]
fn labels_stay_text() {
    let [text, svg, html, tikz, dot, forest] = FORMATS.map(|picture| tree(HOSTILE).draw(picture));
    assert!([&text, &svg, &html, &tikz, &dot, &forest].iter().all(|picture| !picture.contains('\u{1b}')));
    assert!(svg.contains(">&lt;/script&gt;<") && svg.contains(">&amp;amp;&quot;<"));
    assert_eq!(html.matches("</script>").count(), 1);
    assert!([tikz, forest].iter().all(|tex| !tex.contains(r"\input") && tex.contains(r"\char92}input")));
    assert!(dot.contains(r#"label="&amp;amp;\"""#) && dot.contains(r#"label="\\input{x}""#));
}

#[test]
fn a_deep_tree_makes_a_picture_of_linear_size() {
    for slots in ["", "~,", "~,~,"] {
        let deep =
            |depth: usize| tree(&format!("{}a{}", format!("A({slots}").repeat(depth), ")".repeat(depth)));
        let [small, large] = [500, 5000].map(deep);
        for picture in FORMATS {
            let [small, large] = on_a_small_stack(|| [&small, &large].map(|tree| tree.draw(picture).len()));
            assert!(small < large && large < 13 * small, "{picture:?}: {small} and {large} bytes");
        }
    }
}

#[test]
fn parse_draws_every_parse_of_every_string_in_order() {
    let folder = Folder::with(&[("g.cfg", AMBIGUOUS)]);
    let run = folder.run(&["parse", "g.cfg", "abc", "d", "ba", "-k", "5", "-o", "out.txt"]);
    assert_eq!((run.status, run.stdout.matches("\n(S").count()), (1, 3));
    let picture = folder.read("out.txt");
    let captions: Vec<&str> = picture.lines().filter(|line| line.starts_with('#')).collect();
    assert_eq!(captions, ["# a b c  (parse 1 of 2)", "# a b c  (parse 2 of 2)", "# b a"]);
}

#[test]
fn a_picture_has_standard_output_to_itself() {
    let folder = Folder::with(&[("g.cfg", AMBIGUOUS)]);
    let run = folder.run(&["parse", "g.cfg", "d", "ab", "--as", "svg"]);
    assert!(run.status == 1 && run.stdout.starts_with("<svg") && run.stderr.contains("`d` is rejected"));
    for flags in
        [["--json", "--as=svg"], ["--project", "3"], ["--trace", "--features"], ["--derivation", "--all"]]
    {
        let run = folder.run(&[&["parse", "g.cfg", "ab"], &flags[..]].concat());
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(flags[0]), "{run:?}");
    }
}

#[test]
fn no_file_is_written_without_a_parse_or_a_known_extension() {
    let folder = Folder::with(&[("g.cfg", AMBIGUOUS)]);
    for (string, file, status, reason) in [("d", "out.svg", 1, "no parse"), ("a", "out.png", 2, ".svg")] {
        let run = folder.run(&["parse", "g.cfg", string, "-o", file]);
        assert!(
            run.status == status && run.stderr.contains(reason) && !folder.path(file).exists(),
            "{run:?}"
        );
    }
}

#[test]
#[ignore = "needs pdflatex with TikZ and forest"]
fn latex_sets_every_picture_within_the_line() {
    let sheet = Grammar::from_text(TAG, Format::Tulipac).unwrap().sheet(&SheetOptions::default()).unwrap();
    let wide = tree(&format!("(S{})", " (A word)".repeat(30)));
    for (picture, package) in [(Picture::Tikz, "tikz"), (Picture::Forest, "forest")] {
        let preamble = format!(r"\documentclass{{article}}\usepackage{{{package}}}");
        let paper = preamble + r"\begin{document}\input{t}\par\input{t}\end{document}";
        let trees = [&tree(FOUR), &tree(HOSTILE), &wide].map(|tree| tree.draw(picture));
        for tex in trees.into_iter().chain([sheet.draw(picture)]) {
            let folder = Folder::with(&[("t.tex", &tex), ("paper.tex", &paper)]);
            for file in ["t", "paper"] {
                let mut latex = Command::new("pdflatex");
                let run = Run::of(latex.args(["-halt-on-error", file]).current_dir(folder.path(".")), b"");
                assert!(run.status == 0 && !run.stdout.contains("Overfull"), "{}", run.stdout);
            }
        }
    }
}

#[test]
#[ignore = "needs pdflatex with Beamer"]
fn latex_fits_a_titled_frame() {
    let slides = r"\documentclass{beamer}\usetheme{Madrid}\usepackage{tikz}\begin{document}
        \begin{frame}{A title}{And a subtitle}\input{t}\end{frame}
        \begin{frame}\input{t}\end{frame}\end{document}";
    for flags in [&["--as=tikz"][..], &["--as=tikz", "--sideways"], &["--as=table"]] {
        let tex = treefold(&[&["parse", "example:triple-copy", "aaa"], flags].concat()).stdout;
        let folder = Folder::with(&[("t.tex", &tex), ("slides.tex", slides)]);
        for file in ["t", "slides"] {
            let mut latex = Command::new("pdflatex");
            let run = Run::of(latex.args(["-halt-on-error", file]).current_dir(folder.path(".")), b"");
            assert!(run.status == 0 && !run.stdout.contains("Overfull"), "{}", run.stdout);
        }
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_accepts_any_label() {
    for text in [FOUR, HOSTILE] {
        let run = Run::of(Command::new("dot").arg("-Tsvg"), tree(text).draw(Picture::Dot).as_bytes());
        assert!(run.status == 0 && run.stderr.is_empty(), "{run:?}");
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_keeps_the_words_in_order() {
    let dot = parse(CROSSING, Format::Mcfg, "is he rich").draw(Picture::Dot);
    let plain = Run::of(Command::new("dot").arg("-Tplain"), dot.as_bytes()).stdout;
    let x_of = |word: &str| -> f64 {
        let mut nodes = plain.lines().map(|line| Vec::from_iter(line.split(' ')));
        nodes.find(|fields| fields.get(6) == Some(&word)).unwrap()[2].parse().unwrap()
    };
    assert!(["is", "he", "rich"].map(x_of).is_sorted(), "{plain}");
}

/// Opens a page in a window of 1366 by 768, and gives what `script` writes there between `«` and `»`.
#[cfg(unix)]
fn in_chromium(page: &str, script: &str) -> String {
    use std::os::unix::fs::MetadataExt;

    let folder = Folder::with(&[("page.html", &format!("{page}<script>{script}</script>"))]);
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-background-networking", "--no-first-run"]);
    chromium.args(["--disable-component-update", "--disable-sync", "--user-data-dir=profile"]);
    chromium.args(["--window-size=1366,768", "--dump-dom"]);
    // Chromium refuses to run as root with its sandbox on.
    chromium.args((folder.path(".").metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    let run = Run::of(chromium.arg(folder.path("page.html")).current_dir(folder.path(".")), b"");
    run.stdout.split(['«', '»']).nth(1).unwrap().to_owned()
}

#[cfg(unix)]
#[test]
#[ignore = "needs Chromium"]
fn every_pane_fits_the_window_and_zooms_and_pans() {
    let page = treefold(&["parse", "example:triple-copy", "abbabbabb", "--as", "html"]).stdout;
    let log = in_chromium(&page, include_str!("pictures_panes.js"));
    let expected =
        "at first: whole whole whole\nzoomed: cut whole whole\ndragged by 40\nfitted: whole whole whole";
    assert_eq!(log, expected);
}

#[cfg(unix)]
#[test]
#[ignore = "needs Chromium"]
fn the_page_answers_the_pointer_and_the_keys() {
    let folder = Folder::with(&[("g.cfg", AMBIGUOUS)]);
    folder.run(&["parse", "g.cfg", "abc", "--all", "-o", "parses.html"]);
    let pages = [
        ("parses", folder.read("parses.html")),
        ("tree", tree(THREE).draw(Picture::Html)),
        ("automaton", folder.run(&["parse", "example:copy", "aa", "--as", "html"]).stdout),
    ];
    for (name, page) in pages {
        assert_snapshot!(format!("page-{name}"), in_chromium(&page, include_str!("pictures.js")));
    }
}
