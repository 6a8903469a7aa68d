//! Pictures of trees, parses and plans.

use std::process::Command;

use insta::assert_snapshot;
use treefold::{Format, Grammar, Parse, Permutation, Picture, Tree};

use crate::{
    run::{Folder, Run},
    trees::on_a_small_stack,
};

const FORMATS: [Picture; 5] = [Picture::Text, Picture::Svg, Picture::Html, Picture::Tikz, Picture::Dot];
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
fn labels_stay_text() {
    let [text, svg, html, tikz, dot] = FORMATS.map(|picture| tree(HOSTILE).draw(picture));
    assert!([&text, &svg, &html, &tikz, &dot].iter().all(|picture| !picture.contains('\u{1b}')));
    assert!(svg.contains(">&lt;/script&gt;<") && svg.contains(">&amp;amp;&quot;<"));
    assert_eq!(html.matches("</script>").count(), 1);
    assert!(!tikz.contains(r"\input") && tikz.contains(r"\char92}input"));
    assert!(dot.contains(r#"label="&amp;amp;\"""#) && dot.contains(r#"label="\\input{x}""#));
}

#[test]
fn a_deep_tree_makes_a_picture_of_linear_size() {
    for slots in ["", "~,", "~,~,"] {
        let deep =
            |depth: usize| tree(&format!("{}a{}", format!("A({slots}").repeat(depth), ")".repeat(depth)));
        let (small, large) = (deep(500), deep(5000));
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
    for flags in [["--json", "--as=svg"], ["--project", "3"], ["--trace", "--all"], ["--derivation", "--all"]]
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
#[ignore = "needs pdflatex with TikZ, and Graphviz"]
fn latex_and_graphviz_accept_their_pictures() {
    let paper = r"\documentclass{article}\usepackage{tikz}\begin{document}\input{t}\input{t}\end{document}";
    for text in [FOUR, HOSTILE] {
        let [tikz, dot] = [Picture::Tikz, Picture::Dot].map(|picture| tree(text).draw(picture));
        let folder = Folder::with(&[("t.tex", &tikz), ("paper.tex", paper), ("t.dot", &dot)]);
        for [program, flag, file] in [
            ["pdflatex", "-halt-on-error", "t"],
            ["pdflatex", "-halt-on-error", "paper"],
            ["dot", "-Tsvg", "t.dot"],
        ] {
            let run = Run::of(Command::new(program).args([flag, file]).current_dir(folder.path(".")), b"");
            assert!(run.status == 0 && run.stderr.is_empty(), "{run:?}");
        }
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

#[cfg(unix)]
#[test]
#[ignore = "needs Chromium"]
fn the_page_answers_the_pointer_and_the_keys() {
    use std::os::unix::fs::MetadataExt;

    let folder = Folder::with(&[("g.cfg", AMBIGUOUS)]);
    folder.run(&["parse", "g.cfg", "abc", "--all", "-o", "parses.html"]);
    let pages = [
        ("parses", folder.read("parses.html")),
        ("tree", tree(THREE).draw(Picture::Html)),
        ("automaton", folder.run(&["parse", "example:copy", "aa", "--as", "html"]).stdout),
    ];
    for (name, page) in pages {
        folder.write("page.html", format!("{page}<script>{}</script>", include_str!("pictures.js")));
        let mut chromium = Command::new("chromium");
        chromium.args(["--headless", "--disable-gpu", "--disable-background-networking", "--no-first-run"]);
        chromium.args([
            "--disable-component-update",
            "--disable-sync",
            "--user-data-dir=profile",
            "--dump-dom",
        ]);
        // Chromium refuses to run as root with its sandbox on.
        chromium.args((folder.path(".").metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
        let run = Run::of(chromium.arg(folder.path("page.html")).current_dir(folder.path(".")), b"");
        assert_snapshot!(format!("page-{name}"), run.stdout.split(['«', '»']).nth(1).unwrap());
    }
}
