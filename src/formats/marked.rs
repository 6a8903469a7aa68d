//! A treebank's grammar in a file of another format, `.mcfg` or `.pcfg`.
//!
//! It behaves as it would in `.rules`: trees lose their marks, and unseen words take their classes. Such a file is known
//! by its first line, or by having word classes.

use std::sync::Arc;

use super::{
    Format, Loaded,
    plcfrs::{ANY_WORD, Unmarked, look_up_any, node_label},
    write::write,
};
use crate::{
    Result,
    rules::{Derivation, FrontEnd, Lowered, RuleId, RuleSet, Side, WordId, Written},
    text::{Source, WordList},
    tree::{Style, Tree},
};

const HEADING: &str = "# Read off a treebank. This line makes treefold print trees in the treebank's labels.";

/// The text of a grammar whose names have a treebank's marks.
pub(crate) fn write_marked(mut rules: RuleSet, format: Format) -> Result<Written> {
    if format == Format::Nltk {
        for symbol in &mut rules.symbols {
            symbol.name = nltk_name(&symbol.name);
        }
    }
    let mut written = write(&rules, format)?;
    if format != Format::Plcfrs {
        written.main = format!("{HEADING}\n{}", written.main);
    }
    Ok(written)
}

/// The text of any grammar. One that has word classes keeps its marks, which NLTK's names would otherwise lose.
pub(crate) fn write_keeping_marks(rules: &RuleSet, format: Format) -> Result<Written> {
    if format == Format::Nltk && rules.word(ANY_WORD).is_some() {
        write_marked(rules.clone(), format)
    } else {
        super::write(rules, format)
    }
}

/// Gives a treebank's grammar its trees and word classes, and leaves any other as it is.
pub(super) fn recognise_marks(loaded: &mut Loaded, format: Format, source: &Source) {
    let Loaded::Whole(Lowered { rules, front_end }) = loaded else { return };
    let style = match format {
        Format::Nltk => Style::Penn,
        Format::Mcfg => Style::Discbracket,
        _ => return,
    };
    let has_heading = source.text().trim_start().starts_with(HEADING);
    if has_heading && format == Format::Nltk {
        for symbol in &mut rules.symbols {
            symbol.name = from_nltk_name(&symbol.name);
        }
    }
    let has_classes = rules.word(ANY_WORD).is_some();
    if has_heading || has_classes {
        *front_end = Arc::new(MarkedFrontEnd {
            inner: Arc::clone(front_end),
            style,
            has_classes,
            has_gaps: rules.has_gaps(),
        });
    }
}

struct MarkedFrontEnd {
    /// The front end of the file's own format.
    inner: Arc<dyn FrontEnd>,
    style: Style,
    has_classes: bool,
    has_gaps: bool,
}

impl FrontEnd for MarkedFrontEnd {
    fn tree(&self, rules: &RuleSet, derivation: &Derivation, tokens: &WordList) -> Tree {
        let bracketing = Unmarked { style: self.style, keeps_marks: false, has_tags: false, tokens };
        derivation.bracketed(rules, Side::Source, &bracketing).tree
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        self.inner.rewrite(rules)
    }

    fn word(&self, rules: &RuleSet, token: &str) -> Option<WordId> {
        if self.has_classes { look_up_any(token, |word| rules.word(word)) } else { rules.word(token) }
    }

    fn is_of_continuous_treebank(&self) -> bool {
        !self.has_gaps
    }

    fn node_label<'a>(&'a self, rules: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        node_label(&rules[rules[rule].head].name)
    }
}

/// A name that NLTK can read. A character that it cannot becomes its code between slashes, `PRP/24/` for `PRP$`, but
/// the frequent `|<` is just `/<`.
fn nltk_name(name: &str) -> String {
    let mut spelled = String::new();
    for (at, character) in name.char_indices() {
        match character {
            '|' if name[at..].starts_with("|<") => spelled.push('/'),
            '^' | '<' | '>' | '-' if at > 0 => spelled.push(character),
            '_' => spelled.push(character),
            _ if character.is_alphanumeric() => spelled.push(character),
            _ => spelled += &format!("/{:x}/", u32::from(character)),
        }
    }
    spelled
}

fn from_nltk_name(mut spelled: &str) -> String {
    let mut name = String::new();
    while let Some((plain, rest)) = spelled.split_once('/') {
        name += plain;
        let coded = rest
            .split_once('/')
            .and_then(|(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest)));
        let character;
        (character, spelled) = coded.unwrap_or((if rest.starts_with('<') { '|' } else { '/' }, rest));
        name.push(character);
    }
    name + spelled
}

#[cfg(test)]
mod tests {
    use super::{from_nltk_name, nltk_name};

    #[test]
    fn names_come_back_from_nltk() {
        assert_eq!(nltk_name("NP|<PRP$>^<S>"), "NP/<PRP/24/>^<S>");
        for name in ["NP|<PRP$>^<S>", "-LRB-", "S/NP", "''", "ADVP|PRT|<.>", "$<", "/a/"] {
            assert_eq!(from_nltk_name(&nltk_name(name)), name);
        }
    }
}
