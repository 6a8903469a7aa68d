//! The order of the folders in `docs/architecture.md` is the order in which they may use each other.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use crate::run::ROOT;

/// What every folder may use. They come right after `text`, since errors have places in it.
const COMMON: [&str; 4] = ["error", "limits", "tables", "weight"];

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

/// The folders of the manual's table, from the top.
fn documented_order() -> Vec<String> {
    let page = read("docs/architecture.md");
    let table = page.lines().skip_while(|line| !line.starts_with("| folder |")).skip(2);
    let rows = table.take_while(|line| line.starts_with('|'));
    rows.map(|row| row.split('`').nth(1).unwrap().to_owned()).collect()
}

/// Each file of `src` but the tests, with the module of the crate's root that it is in.
fn source_files() -> Vec<(String, PathBuf)> {
    let source = Path::new(ROOT).join("src");
    let mut files = Vec::new();
    let mut waiting = vec![source.clone()];
    while let Some(path) = waiting.pop() {
        if path.is_dir() && !path.ends_with("tests") {
            waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") && !path.ends_with("tests.rs") {
            let top = path.strip_prefix(&source).unwrap().iter().next().unwrap();
            files.push((top.to_str().unwrap().trim_end_matches(".rs").to_owned(), path));
        }
    }
    files
}

/// The same without the command and `lib.rs`.
fn library_files() -> Vec<(String, PathBuf)> {
    let mut files = source_files();
    files.retain(|(module, _)| module != "bin" && module != "lib");
    files
}

/// The first name of each path that `text` begins with: `a` and `d` for `{a::{b, c}, d}`.
fn first_names(text: &str) -> Vec<&str> {
    fn name(text: &str) -> &str {
        text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
    }
    if !text.starts_with('{') {
        return vec![name(text)];
    }
    let mut names = Vec::new();
    let mut depth = 0;
    for (at, character) in text.char_indices() {
        match character {
            '{' => depth += 1,
            '}' if depth == 1 => break,
            '}' => depth -= 1,
            _ => {}
        }
        if depth == 1 && matches!(character, '{' | ',') {
            names.push(name(&text[at + 1..]));
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// What a file names at the crate's root, outside its comments and its tests.
fn used_names(file: &str) -> Vec<String> {
    let before_tests = file.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = before_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    code.split("crate::").skip(1).flat_map(first_names).map(str::to_owned).collect()
}

/// The module that each public name comes from.
fn homes() -> BTreeMap<String, String> {
    let mut homes = BTreeMap::new();
    for export in read("src/lib.rs").split("\npub use ").skip(1) {
        let (export, _) = export.split_once(';').unwrap();
        let (module, paths) = export.split_once("::").unwrap();
        let names = paths.split(|c: char| !c.is_alphanumeric());
        let types = names.filter(|name| name.starts_with(char::is_uppercase));
        homes.extend(types.map(|name| (name.to_owned(), module.to_owned())));
    }
    homes
}

#[test]
fn imports_are_found_in_groups_and_in_paths() {
    let file = "use crate::{\n    Tree,\n    rules::{Rule, RuleSet},\n};\n// crate::draw\nfn f() { crate::api::g() }";
    assert_eq!(used_names(file), ["Tree", "rules", "api"]);
    assert_eq!(homes()["Grammar"], "api");
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let order = documented_order();
    let homes = homes();
    let level = |module: &str| match COMMON.contains(&module) {
        true => Some(0),
        false => order.iter().position(|folder| folder == module),
    };
    let files = library_files();
    assert!(files.len() > order.len());
    let mut faults = Vec::new();
    for (module, path) in files {
        let own = level(&module).unwrap_or_else(|| panic!("docs/architecture.md does not list `{module}`"));
        for name in used_names(&read(&path)) {
            let home = homes.get(&name).unwrap_or(&name);
            if level(home).is_some_and(|used| used > own) {
                faults.push(format!("{} uses `{name}`, but `{home}` comes after `{module}`", path.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_library_gives_each_refusal_a_reason_and_names_no_flag() {
    for (module, path) in library_files() {
        let file = read(&path);
        let code = file.lines().filter(|line| !line.trim_start().starts_with("//"));
        for line in code.take_while(|line| *line != "mod tests {") {
            assert!(module == "error" || !line.contains("Error::Unsupported"), "{}: {line}", path.display());
            let mut after_dashes = line.split(" --").skip(1).chain(line.split("`--").skip(1));
            let names_flag = after_dashes.any(|rest| rest.starts_with(char::is_alphabetic));
            // Style sheets have variables that look like flags.
            assert!(module == "draw" || !names_flag, "{}: {line}", path.display());
        }
    }
}

#[test]
fn every_constant_that_the_manual_has_a_figure_for_exists() {
    let page = read("docs/performance.md");
    let (_, section) = page.split_once("## What the shortcuts are worth").unwrap();
    let is_constant = |name: &&str| name.chars().all(|c| c.is_ascii_uppercase() || c == '_');
    let mut names: Vec<&str> = section.split('`').skip(1).step_by(2).filter(is_constant).collect();
    assert!(!names.is_empty());
    for (_, path) in source_files() {
        let file = read(path);
        names.retain(|name| !file.contains(&format!("const {name}:")));
    }
    assert_eq!(names, ["TREEFOLD_STRATEGY"]);
}

#[test]
fn the_python_stub_has_every_grammar_option() {
    let stub = read("python/treefold/_native.pyi");
    let (_, class) = stub.split_once("class _Options(").unwrap();
    let (class, _) = class.split_once("\n\n").unwrap();
    for field in treefold::Options::default().fields() {
        assert!(class.contains(&format!("    {}: ", field.name)), "the stub lacks `{}`", field.name);
    }
}
