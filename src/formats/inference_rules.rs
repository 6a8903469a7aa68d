//! Reads the text that `rules` prints for an automaton, after someone has edited it.
//!
//! ```text
//! A1: [c,i,~,~,i+1,2,False]
//! I4: [Y,i,j,~,~,2,*] [c,k,~,~,l,2,*] => [S,i,j,k,l,2,True]{X}    # a comment
//! ```

use std::sync::Arc;

use nom::{
    Parser,
    branch::alt,
    bytes::complete::{tag, take_while1},
    combinator::recognize,
    multi::many1_count,
};

use super::{
    cursor::{Cursor, Read, fault},
    lines::uncommented_lines,
};
use crate::{
    Map, Numbered, Result,
    automaton::{RuleList, TextPattern, TextRule, TreeField},
    text::{Report, Source},
    tree::quoted,
};

/// The search for a rule's premises goes one call deeper for each.
const MAX_PREMISES: usize = 16;

/// Items must be as wide as those of the `printed` rules. A rule that is still as it was printed keeps its kind.
pub(crate) fn read(source: &Arc<Source>, printed: &RuleList) -> Result<RuleList> {
    // The two readings of a flat line can print alike. Their kinds are then taken in order.
    let mut kinds: Map<String, Vec<&str>> = Map::default();
    for rule in printed.rules.iter().rev() {
        kinds.entry(rule.to_string()).or_default().push(&rule.kind);
    }
    let mut report = Report::default();
    let mut rules = Vec::new();
    for line in uncommented_lines(source.text()) {
        let mut reader =
            RuleReader { cursor: Cursor::new(line), width: printed.width, letters: Numbered::default() };
        match reader.rule() {
            Ok(mut rule) => {
                if let Some(kind) = kinds.get_mut(reader.cursor.since(line)).and_then(Vec::pop) {
                    kind.clone_into(&mut rule.kind);
                }
                rules.push(rule);
            }
            Err(fault) => report.add(fault.into_error(source)),
        }
    }
    report.stop_on_errors()?;
    if !rules.iter().any(TextRule::is_for_root) && printed.rules.iter().any(TextRule::is_for_root) {
        let why = "no rule concludes the root, so nothing can be accepted; its item has `~` for a local tree";
        report.error(source.place_at(0..0), why);
    }
    report.stop_on_errors()?;
    Ok(RuleList { width: printed.width, rules, headings: Vec::new() })
}

/// An item as it is written. The fields are slices of the line.
struct WrittenItem<'a> {
    label: &'a str,
    positions: Vec<&'a str>,
    tree: &'a str,
    flag: &'a str,
    marks: Vec<&'a str>,
}

struct RuleReader<'a> {
    cursor: Cursor<'a>,
    width: usize,
    /// The letters that the premises have, numbered as variables.
    letters: Numbered<&'a str>,
}

impl<'a> RuleReader<'a> {
    fn rule(&mut self) -> Read<'a, TextRule> {
        let is_in_name = |c: char| c.is_alphanumeric() || "_-'.".contains(c);
        let name = self.cursor.expect(take_while1(is_in_name), "the name of a rule, such as `I6`")?;
        self.cursor.expect(tag(":"), "`:` after the name of the rule")?;
        let mut items = vec![self.item()?];
        while self.cursor.rest().starts_with('[') {
            if items.len() == MAX_PREMISES {
                return fault(self.cursor.rest(), format!("a rule may have at most {MAX_PREMISES} premises"));
            }
            items.push(self.item()?);
        }
        let mut premises = Vec::new();
        let conclusion = if items.len() == 1 && self.cursor.at_end() {
            self.axiom(&items[0])?
        } else {
            self.cursor.expect(tag("=>"), "`=>` before the conclusion")?;
            premises = items.iter().map(|item| self.premise(item)).collect::<Read<'a, _>>()?;
            let conclusion = self.item()?;
            self.cursor.expect_end("the end of the rule")?;
            self.conclusion(&conclusion)?
        };
        let kind = conclusion.marks.join(",");
        Ok(TextRule { name: name.to_owned(), premises, conclusion, kind, premise_kinds: Vec::new() })
    }

    fn item(&mut self) -> Read<'a, WrittenItem<'a>> {
        let start = self.cursor.rest();
        self.cursor.expect(tag("["), "`[` to begin an item")?;
        let fields = self.list(",[]", "]", "a field of the item")?;
        let [label, ref positions @ .., tree, flag] = fields[..] else {
            return self.wrong_width(start, fields.len());
        };
        if positions.len() != self.width {
            return self.wrong_width(start, fields.len());
        }
        let has_marks = self.cursor.take(tag("{")).is_some();
        let marks = if has_marks { self.list(",{}", "}", "a mark")? } else { Vec::new() };
        Ok(WrittenItem { label, positions: positions.to_vec(), tree, flag, marks })
    }

    fn wrong_width<T>(&self, start: &'a str, found: usize) -> Read<'a, T> {
        let why = format!(
            "this grammar's items have {} fields (a label, {} positions, a local tree and a flag), but this has {found}",
            self.width + 3,
            self.width
        );
        fault(self.cursor.since(start), why)
    }

    /// Tokens with commas between them, up to `close`. Outside quotes, a token has no space and none of `signs`.
    fn list(&mut self, signs: &str, close: &'static str, expected: &str) -> Read<'a, Vec<&'a str>> {
        let is_plain = |c: char| !c.is_whitespace() && c != '"' && !signs.contains(c);
        let in_quotes = |text: &'a str| recognize(quoted).parse(text).map_err(|error| error.map(|_| ()));
        let mut tokens = Vec::new();
        loop {
            let token = recognize(many1_count(alt((take_while1(is_plain), in_quotes))));
            tokens.push(self.cursor.expect(token, expected)?);
            if self.cursor.take(tag(",")).is_none() {
                self.cursor.expect(tag(close), &format!("`,` or `{close}`"))?;
                return Ok(tokens);
            }
        }
    }

    fn premise(&mut self, item: &WrittenItem<'a>) -> Read<'a, TextPattern> {
        if let Some(second) = item.marks.get(1) {
            return fault(second, "a premise may ask for only one mark");
        }
        pattern(item, |letter| Ok(self.letters.insert_full(checked_letter(letter)?).0))
    }

    fn conclusion(&self, item: &WrittenItem<'a>) -> Read<'a, TextPattern> {
        refuse_wildcards(item)?;
        pattern(item, |letter| match self.letters.get_index_of(checked_letter(letter)?) {
            Some(variable) => Ok(variable),
            None => fault(letter, format!("no premise has the position `{letter}`")),
        })
    }

    /// It has no positions, or else it reads its label: then they are some letter, and that letter with `+1`.
    fn axiom(&self, item: &WrittenItem<'a>) -> Read<'a, TextPattern> {
        refuse_wildcards(item)?;
        let present: Vec<&str> = item.positions.iter().copied().filter(|&position| position != "~").collect();
        match present[..] {
            [] => {}
            [start, end] if end.strip_suffix("+1") == Some(checked_letter(start)?) => {}
            [first, ..] => {
                let why = "a rule without `=>` is an axiom, which has no positions, or `i` and `i+1` around its word";
                return fault(first, why);
            }
        }
        pattern(item, |letter| Ok(usize::from(letter.ends_with("+1"))))
    }
}

fn pattern<'a>(
    item: &WrittenItem<'a>,
    mut variable: impl FnMut(&'a str) -> Read<'a, usize>,
) -> Read<'a, TextPattern> {
    let label = match quoted(item.label) {
        Ok(("", text)) => Some(text.into_owned()),
        _ if item.label.contains('"') => return fault(item.label, "quotes must go around the whole label"),
        _ => (item.label != "*").then(|| item.label.to_owned()),
    };
    let mut variables = Vec::new();
    for &position in &item.positions {
        variables.push(if position == "~" { None } else { Some(variable(position)?) });
    }
    let tree = match item.tree {
        "*" => None,
        "~" => Some(TreeField::Root),
        id if id.bytes().all(|byte| byte.is_ascii_digit()) => Some(TreeField::Id(id.to_owned())),
        other => {
            return fault(other, format!("expected a local tree's number, `~` or `*`, but found `{other}`"));
        }
    };
    let flag = match item.flag {
        "*" => None,
        "True" => Some(true),
        "False" => Some(false),
        other => return fault(other, format!("expected `True`, `False` or `*`, but found `{other}`")),
    };
    Ok(TextPattern {
        label,
        variables,
        tree,
        flag,
        marks: item.marks.iter().map(|&mark| mark.to_owned()).collect(),
    })
}

fn checked_letter(text: &str) -> Read<'_, &str> {
    if text.starts_with(char::is_alphabetic) && text.chars().all(char::is_alphanumeric) {
        Ok(text)
    } else if text.ends_with("+1") {
        fault(text, format!("only an axiom may have `{text}`; in a rule with premises, use another letter"))
    } else {
        fault(text, format!("expected a letter or `~` for a position, but found `{text}`"))
    }
}

fn refuse_wildcards<'a>(conclusion: &WrittenItem<'a>) -> Read<'a, ()> {
    match [conclusion.label, conclusion.tree, conclusion.flag].into_iter().find(|&field| field == "*") {
        Some(star) => fault(star, "only a premise may have the wildcard `*`; the word is written `\"*\"`"),
        None => Ok(()),
    }
}
