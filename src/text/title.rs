//! An underlined title at the top of a file, as text copied from a page often has.

/// Punctuation that only a rule or a declaration has. A line with one of these is never skipped.
const GRAMMAR_SYNTAX: [&str; 11] = ["->", "→", "<-", "←", "|||", "(\"", "(~", "\t", "{", "/*", "%start"];

/// The text below the title, or all of it if there is none.
pub(crate) fn below_title(text: &str) -> &str {
    let below = || {
        let (title, rest) = text.trim_start().split_once('\n')?;
        let rest = rest.trim_start();
        let (underline, rest) = rest.split_at(rest.find('\n').unwrap_or(rest.len()));
        let underline = underline.trim_end();
        let is_underline = underline.len() >= 3 && underline.chars().all(|c| c == '-' || c == '=');
        let is_content = || title.starts_with('<') || GRAMMAR_SYNTAX.iter().any(|mark| title.contains(mark));
        (is_underline && !is_content()).then_some(rest)
    };
    below().unwrap_or(text)
}
