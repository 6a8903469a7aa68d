//! `treefold train`: its corpus, its report, and the files that it writes.

use std::fs;

use crate::run::{Folder, Run};

const GRAMMAR: &str = "# a comment\nS(x y) <- S(x) S(y) @ 0.2\nS(\"a\") @ 0.4\nS(\"b\") @ 0.4\n";

fn folder() -> Folder {
    let corpus: String = (1..40).map(|n| format!("{n:b}\n").replace('0', "a").replace('1', "b")).collect();
    Folder::with(&[("g.mcfg", GRAMMAR), ("corpus.txt", &corpus)])
}

fn train(folder: &Folder, args: &str) -> Run {
    folder.run(&["train"].into_iter().chain(args.split(' ')).collect::<Vec<_>>())
}

fn file_names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path(".")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_result_is_the_same_for_any_threads_and_from_a_pipe() {
    let folder = folder();
    let alone = train(&folder, "g.mcfg -f corpus.txt --iterations 3 --threads 1 -o one.mcfg --json");
    let args = ["train", "g.mcfg", "--iterations", "3", "--threads", "4", "-o", "many.mcfg", "--json"];
    let piped = folder.pipe(&args, folder.read("corpus.txt"));
    assert_eq!((alone.json().len(), &alone.stdout), (3, &piped.stdout));
    assert_eq!(folder.read("one.mcfg"), folder.read("many.mcfg"));
}

#[test]
fn a_file_with_no_place_for_weights_is_refused_before_the_first_iteration() {
    let folder = Folder::with(&[("g.ebnf", "s ::= 'a'* 'b'\n")]);
    let run = train(&folder, "g.ebnf aab -o -");
    assert!(run.status == 2 && run.stderr.starts_with("error: a grammar with operators"), "{run:?}");
}

#[test]
fn smoothing_keeps_unused_rules_alive() {
    let folder = folder();
    train(&folder, "g.mcfg a --iterations 1 --smoothing 1 -o g.mcfg");
    assert_eq!(
        folder.read("g.mcfg"),
        "# a comment\nS(x y) <- S(x) S(y) @ 0.25\nS(\"a\") @ 0.5\nS(\"b\") @ 0.25\n"
    );
}

#[test]
fn standard_output_gets_the_last_grammar_alone() {
    let folder = folder();
    let saved = train(&folder, "g.mcfg -f corpus.txt --iterations 3 -o out.mcfg");
    let printed = train(&folder, "g.mcfg -f corpus.txt --iterations 3 -o -");
    assert_eq!((printed.stdout, printed.stderr), (folder.read("out.mcfg"), saved.stdout));
}

#[test]
fn it_stops_at_the_tolerance() {
    // Every tree of a string uses the same rules, so the first update is the last.
    assert_eq!(train(&folder(), "g.mcfg -f corpus.txt --tolerance 1e-9 -o out.mcfg --json").json().len(), 3);
}

#[test]
fn a_skipped_string_is_warned_of_once() {
    let run = train(&folder(), "g.mcfg ab ac --iterations 2 -o out.mcfg --json");
    assert_eq!((run.status, run.stderr.as_str()), (0, "warning: skipping `ac`: unknown word `c`\n"));
    assert_eq!(run.json()[1]["skipped"], 1);
}

#[test]
fn a_limit_skips_the_string_and_fails_the_run() {
    let (folder, long) = (folder(), "a".repeat(20_000));
    let run = train(&folder, &format!("g.mcfg a {long} --iterations 1 --max-memory 100K -o out.mcfg --json"));
    assert_eq!((run.status, run.json()[0]["skipped"].as_u64()), (2, Some(1)));
    assert!(folder.read("out.mcfg").contains("S(\"b\") @ 0\n"));
}

#[test]
fn rules_and_lexicon_are_saved_together_and_gzipped_by_name() {
    let folder = Folder::with(&[("g.rules", "ROOT\tA\t0\t1\n"), ("g.lex", "a\tA 1\nb\tA 1\n")]);
    assert_eq!(train(&folder, "g.rules a a a b --iterations 1 -o out.rules.gz").status, 0);
    assert_eq!(file_names(&folder), ["g.lex", "g.rules", "out.lex.gz", "out.rules.gz"]);
    assert!(fs::read(folder.path("out.lex.gz")).unwrap().starts_with(b"\x1f\x8b"));
    let score =
        folder.run(&["score", "out.rules.gz", "b", "--json"]).json()[0]["log_inside"].as_f64().unwrap();
    assert!((score - 0.25f64.ln()).abs() < 1e-12);
}

#[test]
fn an_output_that_cannot_be_right_is_refused_before_any_work() {
    let folder = folder();
    for output in ["corpus.txt", "missing/out.mcfg", ".", "out.cfg"] {
        let run = train(&folder, &format!("g.mcfg -f corpus.txt -o {output}"));
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(output), "{run:?}");
    }
    assert_eq!(file_names(&folder), ["corpus.txt", "g.mcfg"]);
}

#[cfg(unix)]
#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = folder();
    let run = crate::project::docs::shell(&folder, "chmod a-w g.mcfg; treefold train g.mcfg ab -o g.mcfg", 0);
    assert_eq!((run.status, folder.read("g.mcfg").as_str()), (2, GRAMMAR));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file_and_no_other() {
    let folder = folder();
    let run = crate::project::docs::shell(&folder, "ulimit -f 0; treefold train g.mcfg ab -o g.mcfg", 0);
    assert!(run.status == 2 && run.stderr.contains("cannot write g.mcfg"), "{run:?}");
    assert_eq!((folder.read("g.mcfg").as_str(), file_names(&folder).len()), (GRAMMAR, 2));
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_a_whole_file_and_no_other() {
    use std::{
        io::{BufRead, BufReader},
        process::{Command, Stdio},
    };

    let folder = folder();
    for signal in ["-INT", "-TERM"].repeat(5) {
        // On one short string, nearly all of the time goes into saving.
        let mut command =
            folder.command(&["train", "g.mcfg", "ab", "--iterations", "99999999", "-o", "g.mcfg"]);
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut reports = BufReader::new(child.stdout.take().unwrap()).lines();
        reports.next().unwrap().unwrap();
        Command::new("sh").arg("-c").arg(format!("kill {signal} {}", child.id())).status().unwrap();
        reports.for_each(drop);
        assert_eq!(child.wait().unwrap().code(), None);
        assert_eq!((folder.read("g.mcfg").lines().count(), file_names(&folder).len()), (4, 2));
    }
}

#[cfg(unix)]
#[test]
fn saving_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = folder();
    symlink("g.mcfg", folder.path("link.mcfg")).unwrap();
    fs::set_permissions(folder.path("g.mcfg"), fs::Permissions::from_mode(0o640)).unwrap();
    train(&folder, "g.mcfg a --iterations 1 -o link.mcfg");
    assert!(folder.path("link.mcfg").is_symlink() && folder.read("g.mcfg") != GRAMMAR);
    assert_eq!(fs::metadata(folder.path("g.mcfg")).unwrap().permissions().mode() & 0o777, 0o640);
}
