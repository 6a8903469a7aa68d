//! What `treefold parse` prints besides bare trees: its comment for a sentence without one, and its JSON.

/// How the line for a sentence without a tree begins: it was rejected, or it hit a limit.
const NO_TREE_MARKS: [&str; 2] = ["# rejected: ", "# error: "];
/// How each line of JSON begins.
pub(super) const JSON_MARK: &str = "{\"input\":";

/// The words of a line such as `# rejected: owls hunt`.
pub(super) fn rejected_words(line: &str) -> Option<Vec<String>> {
    let sentence = NO_TREE_MARKS.iter().find_map(|mark| line.strip_prefix(mark))?.trim();
    let words = if sentence == "\"\"" { "" } else { sentence };
    Some(words.split_whitespace().map(String::from).collect())
}

/// For a line of JSON: its best tree, or else the comment for its input.
pub(super) fn plain_form(line: &str) -> Option<String> {
    // Every quote within a string is escaped, so this can only be a key.
    const TREE_KEY: &str = "\"tree\":";
    let input = json_string(line.strip_prefix(JSON_MARK)?)?;
    match line.split_once(TREE_KEY) {
        Some((_, rest)) => json_string(rest).filter(|tree| tree.starts_with('(')),
        None => {
            let has_no_tree = line.contains("\"parses\":[]") || line.contains("\"error\":");
            has_no_tree.then(|| [NO_TREE_MARKS[0], &input].concat())
        }
    }
}

/// Every tree in some lines of JSON, on a line of the same number. A pair has two.
pub(super) fn all_trees(text: &str) -> String {
    let trees_of = |line: &str| {
        let keys = line.match_indices("tree\":\"");
        let trees = keys.filter_map(|(at, key)| json_string(&line[at + key.len() - 1..]));
        trees.collect::<Vec<_>>().join(" ") + "\n"
    };
    text.lines().map(trees_of).collect()
}

/// The string that `text` begins with. Control characters, the only ones that treefold writes as codes, become spaces.
fn json_string(text: &str) -> Option<String> {
    let mut characters = text.strip_prefix('"')?.chars();
    let mut string = String::new();
    loop {
        string.push(match characters.next()? {
            '"' => return Some(string),
            '\\' => match characters.next()? {
                quoted @ ('"' | '\\') => quoted,
                'u' => {
                    let code =
                        u32::from_str_radix(&characters.by_ref().take(4).collect::<String>(), 16).ok()?;
                    char::from_u32(code).map(|c| if c.is_control() { ' ' } else { c })?
                }
                _ => ' ',
            },
            character => character,
        });
    }
}
