//! Where a rule begins: a name and a *defining symbol*, such as `::=`, at the start of a line or after a `;`.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;

use crate::Numbered;

/// Longer ones come before those that they begin with.
const DEFINING_SYMBOLS: [&str; 6] = ["::=", ":=", "-->", "->", "→", "="];
/// The most bytes in a name with spaces. Without a bound, a long line could take quadratic time.
const MAX_PHRASE_BYTES: usize = 200;

/// `name ::=`, or `[12] name ::=` as the W3C numbers its rules.
pub(super) struct Head<'a> {
    pub name: &'a str,
    pub defining_symbol: &'a str,
    /// Up to the end of the defining symbol.
    pub length: usize,
}

impl<'a> Head<'a> {
    /// The head that `text` starts with.
    pub fn at(text: &'a str) -> Option<Self> {
        let named = after_number(text);
        let lengths = [
            angled_length(named),
            primed(named, name_length(named)),
            phrase_lengths(named).last().unwrap_or(0),
        ];
        lengths.into_iter().enumerate().filter(|&(_, length)| length > 0).find_map(|(attempt, length)| {
            let after = named[length..].trim_start();
            let known = DEFINING_SYMBOLS.into_iter().find(|symbol| after.starts_with(symbol))?;
            let defining_symbol = &after[..known.len()];
            let rest = &after[defining_symbol.len()..];
            // Only ISO's names have spaces. `==` and `=>` are something else.
            let fits = if defining_symbol == "=" { !rest.starts_with(['=', '>']) } else { attempt < 2 };
            fits.then(|| Self { name: &named[..length], defining_symbol, length: text.len() - rest.len() })
        })
    }

    pub fn has_arrow(&self) -> bool {
        !self.defining_symbol.ends_with('=')
    }

    pub fn is_angled(&self) -> bool {
        self.name.starts_with('<')
    }

    /// Whether this can be a head in the file whose first is `first`. In `<let> ::= LET x = <value>`, no line begins one.
    pub fn goes_with(&self, first: &Self) -> bool {
        let may_have_spaces = self.is_angled() || first.defining_symbol == "=";
        (self.is_angled() || !first.is_angled()) && (may_have_spaces || !self.name.contains([' ', '\t']))
    }
}

fn after_number(text: &str) -> &str {
    let Some(inside) = text.strip_prefix('[').filter(|it| it.starts_with(|c: char| c.is_ascii_digit()))
    else {
        return text;
    };
    let after = inside.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
    after.strip_prefix(']').map_or(text, str::trim_start)
}

/// The length of the name that `text` starts with, or 0. A hyphen, a `^` or a `/` must have a letter after it.
pub(super) fn name_length(text: &str) -> usize {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let ends_name = |&(at, c): &(usize, char)| match c {
        _ if is_letter(c) => false,
        _ if at == 0 => true,
        '-' | '^' | '/' => !text[at + 1..].starts_with(is_letter),
        _ => c != '$' && !is_combining_mark(c),
    };
    text.char_indices().find(ends_name).map_or(text.len(), |(at, _)| at)
}

/// `length`, and the primes that follow a name of that length, as in `E'`.
fn primed(text: &str, length: usize) -> usize {
    if length == 0 { 0 } else { text.len() - text[length..].trim_start_matches('\'').len() }
}

/// The length of the name in angle brackets that `text` starts with, or 0.
pub(super) fn angled_length(text: &str) -> usize {
    let is_first = |c: char| c.is_alphanumeric() || c == '_';
    let Some(inside) = text.strip_prefix('<').filter(|inside| inside.starts_with(is_first)) else { return 0 };
    inside
        .find(['>', '<', '|', '"', '\n'])
        .filter(|&end| inside[end..].starts_with('>'))
        .map_or(0, |end| end + 2)
}

/// Where each name ends in the row of names that `text` starts with.
fn phrase_lengths(text: &str) -> impl Iterator<Item = usize> {
    let next = |&end: &usize| {
        let rest = text[end..].trim_start_matches([' ', '\t']);
        let length = name_length(rest);
        (length > 0 && end < MAX_PHRASE_BYTES).then(|| text.len() - rest.len() + length)
    };
    std::iter::successors(Some(name_length(text)).filter(|&length| length > 0), next)
}

/// A name with single spaces between its words.
pub(super) fn normalised(name: &str) -> Cow<'_, str> {
    if name.contains("  ") || name.contains('\t') {
        name.split_whitespace().collect::<Vec<_>>().join(" ").into()
    } else {
        name.into()
    }
}

/// The names that seem to have rules. Comments and quotes are not known yet, so there may be too many.
pub(super) struct HeadNames<'a> {
    names: Numbered<Cow<'a, str>>,
    has_phrases: bool,
}

impl<'a> HeadNames<'a> {
    pub fn new(text: &'a str, first: &Head<'a>) -> Self {
        // A run of blank lines is skipped once.
        let breaks =
            text.match_indices(['\n', ';']).map(|(at, _)| text[at + 1..].trim_start_matches([' ', '\t']));
        let heads = breaks.filter_map(Head::at).filter(|head| head.goes_with(first));
        let names: Numbered<_> =
            [first.name].into_iter().chain(heads.map(|head| head.name)).map(normalised).collect();
        Self { has_phrases: names.iter().any(|name| name.contains(' ') && !name.starts_with('<')), names }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.names.contains(&*normalised(name))
    }

    /// The length of the name that `text` starts with: the longest that has rules, or else its first word.
    pub fn length_at(&self, text: &str) -> usize {
        let word = name_length(text);
        let phrases = self.has_phrases.then(|| phrase_lengths(text)).into_iter().flatten();
        let primes = (word + 1..=primed(text, word)).take(3);
        primes.chain(phrases).filter(|&length| self.contains(&text[..length])).max().unwrap_or(word)
    }
}
