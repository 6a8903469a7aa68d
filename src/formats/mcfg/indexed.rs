//! The notation of the minimalist-grammar compilers (mcfgcky, CCPC), which indexes the children's strings.
//!
//! ```text
//! 1 / 3 T --> A T [0,0;1,0][0,1;1,1]    (* T(x1 y1, x2 y2) <- A(x1, x2) T(y1, y2) *)
//! 1 / 1 E --> ""
//! ```
//!
//! Each pair of brackets is a string of the head, and `1,0` in it is child 1's string 0.

use std::sync::Arc;

use nom::{
    bytes::complete::take_while1,
    character::complete::{char, usize as number},
    sequence::separated_pair,
};

use super::{
    front_end::{McfgFrontEnd, WeightStyle},
    weights::fraction,
};
use crate::{
    Result,
    formats::{
        Options, Readers,
        builder::Builder,
        cursor::{Cursor, Read, fault, is_curly_quote},
        lines::{token_length, tokens, uncommented_lines},
        rewrite::WeightSlots,
    },
    rules::{Lowered, Piece, RuleSet, SymbolId},
    tables::Ordered,
    text::{Report, Source},
    weight::Weight,
};

const ARROWS: [&str; 3] = ["-->", "->", "→"];

/// Whether the first rule is a head and an arrow, with no arguments between them.
pub(super) fn is_indexed(text: &str) -> bool {
    let first = rule_lines(text).next().unwrap_or_default();
    let before_arrow = ARROWS.iter().filter_map(|arrow| first.find(arrow)).min().map(|at| &first[..at]);
    before_arrow.is_some_and(|head| !head.contains(['(', '"']) && !head.starts_with('%'))
}

/// Whether a line ends its children with indexes, such as `[0,0;1,0]`. A decimal comma, `[0,5]`, does not count.
pub(in crate::formats) fn has_indexes(line: &str) -> bool {
    let rule = line.split("(*").next().unwrap_or(line);
    ARROWS.iter().any(|arrow| rule.contains(arrow))
        && !rule.contains('"')
        && !rule.contains(" '")
        && ["[0,0]", "[0,0;", ";0,0]", ";0,0;"].iter().any(|first_string| rule.contains(first_string))
}

/// The lines that hold a rule, without the comments before it.
fn rule_lines(text: &str) -> impl Iterator<Item = &str> {
    let mut in_comment = false;
    uncommented_lines(text).filter_map(move |mut line| {
        while in_comment || line.starts_with("(*") {
            let rest = line.split_once("*)").map(|(_, rest)| rest.trim_start());
            in_comment = rest.is_none();
            line = rest?;
        }
        (!line.is_empty()).then_some(line)
    })
}

pub(super) fn read(source: &Arc<Source>, options: &Options, report: &mut Report) -> Result<Lowered> {
    let mut reader = IndexedReader {
        builder: Builder::new(source, report),
        weights: WeightSlots::new(source),
        children: Vec::new(),
        used: Vec::new(),
        first_unweighted: None,
        has_weights: false,
        number_in_comment: None,
    };
    for line in rule_lines(source.text()) {
        let read = reader.rule(line);
        reader.builder.recover(read);
    }
    let IndexedReader { mut builder, weights, first_unweighted, has_weights, number_in_comment, .. } = reader;
    if let Some(comment) = unclosed_comment(source.text()) {
        builder.recover(fault(comment, "this comment is never closed; expected `*)`"));
    }
    builder.stop_on_errors()?;
    if let Some(head) = first_unweighted.filter(|_| has_weights) {
        builder.warn(head, "other rules have weights; this one, and any like it, weighs 1");
    }
    if let Some(number) = number_in_comment.filter(|_| !has_weights) {
        builder.warn(
            number,
            "this number is a comment; if such numbers are weights, put them before their rules",
        );
    }
    let marked_start = || marked_start(&builder.rules).filter(|_| options.readers >= Readers::Third);
    let usual_start = builder.find("S").or_else(marked_start).map(|start| builder.rules[start].name.clone());
    builder.choose_start(options.start.as_deref().or(usual_start.as_deref()), None)?;
    builder.duplicates("it counts twice");
    let style = WeightStyle::Fraction { always: has_weights };
    Ok(Lowered { rules: builder.finish(), front_end: Arc::new(McfgFrontEnd { weights, style }) })
}

/// The start symbol of a grammar in which a compiler has put marks after `S`.
///
/// An intersection with an input names each symbol by its span, so the start is the widest `S_0-N`. Otherwise CCPC
/// takes the only head that is `S` and no further letter, such as `S1`; it is not the start if another head uses it.
fn marked_start(rules: &RuleSet) -> Option<SymbolId> {
    let heads = || rules.rules.iter().map(|rule| rule.head).filter(|&head| rules[head].fanout == 1);
    let end_of_span = |head: SymbolId| rules[head].name.strip_prefix("S_0-")?.parse::<usize>().ok();
    if let Some((_, widest)) = heads().filter_map(|head| Some((end_of_span(head)?, head))).max() {
        return Some(widest);
    }
    let is_marked =
        |name: &str| name.strip_prefix('S').is_some_and(|marks| !marks.contains(char::is_alphabetic));
    let mut marked = heads().filter(|&head| is_marked(&rules[head].name));
    let first = marked.next()?;
    let is_used = rules.rules.iter().any(|rule| rule.head != first && rule.children.contains(&first));
    (!is_used && marked.all(|other| other == first)).then_some(first)
}

/// A comment that begins a line and takes the rest of the file.
fn unclosed_comment(text: &str) -> Option<&str> {
    let after_last_end = text.rsplit("*)").next().unwrap_or(text);
    after_last_end.lines().map(str::trim_start).find(|line| line.starts_with("(*")).map(|line| &line[..2])
}

struct IndexedReader<'a> {
    builder: Builder<'a>,
    weights: WeightSlots,
    /// The names of the children of the rule being read.
    children: Vec<&'a str>,
    /// Its indexes: a child, one of its strings, and their text.
    used: Vec<(usize, usize, &'a str)>,
    first_unweighted: Option<&'a str>,
    has_weights: bool,
    /// The first comment after a rule that is only a fraction.
    number_in_comment: Option<&'a str>,
}

impl<'a> IndexedReader<'a> {
    fn rule(&mut self, line: &'a str) -> Read<'a, ()> {
        let arrows = ARROWS.iter().filter_map(|arrow| Some((line.find(arrow)?, arrow.len())));
        let Some((arrow, arrow_length)) = arrows.min() else {
            return fault(line, "expected a rule, such as `S --> A B [0,0;1,0]` or `A --> \"word\"`");
        };
        let left = line[..arrow].trim_end();
        let Some(head) = tokens(left).last() else {
            return fault(&line[..arrow_length], "expected a nonterminal before the arrow");
        };
        let weight_text = left[..left.len() - head.len()].trim_end();
        let weight = if weight_text.is_empty() { Weight::ONE } else { fraction(weight_text)? };

        let mut cursor = Cursor::new(&line[arrow + arrow_length..]);
        let fanout = if cursor.rest().starts_with('"') {
            self.word(&mut cursor)?
        } else {
            self.children(&mut cursor)?
        };
        self.final_comment(&cursor)?;
        let symbol = self.builder.symbol(head, fanout, head)?;
        self.builder.add_draft(symbol, weight, cursor.since(line));
        self.weights.add(weight_text);
        if weight_text.is_empty() {
            self.first_unweighted.get_or_insert(head);
        } else {
            self.has_weights = true;
        }
        Ok(())
    }

    /// Reads what follows a rule: nothing, or a comment.
    fn final_comment(&mut self, cursor: &Cursor<'a>) -> Read<'a, ()> {
        let Some(opened) = cursor.rest().strip_prefix("(*") else {
            return match tokens(cursor.rest()).next().filter(|next| fraction(next).is_ok()) {
                Some(weight) => {
                    fault(weight, format!("a weight stands before its rule, as in `{weight} S --> ...`"))
                }
                None => cursor.expect_end("a comment `(* ... *)` or the end of the line"),
            };
        };
        let Some(comment) = opened.strip_suffix("*)").map(str::trim) else {
            return fault(cursor.rest(), "a comment after a rule must end the line, with `*)`");
        };
        if comment.contains('.') && comment.parse::<f64>().is_ok() {
            self.number_in_comment.get_or_insert(comment);
        }
        Ok(())
    }

    /// Reads `"word"`, or the empty string as `""` or `" "`. Gives the head's fan-out.
    fn word(&mut self, cursor: &mut Cursor<'a>) -> Read<'a, usize> {
        let text = cursor.rest();
        // There are no escapes, so a quote is a part of the word unless the token ends with it.
        let ends_token =
            |&end: &usize| text[end + 1..].chars().next().is_none_or(|c| c.is_whitespace() || c == '(');
        let Some(end) = text.match_indices('"').skip(1).map(|(at, _)| at).find(ends_token) else {
            return fault(&text[..1], "this quote is never closed; expected `\"`");
        };
        let word = cursor.advance(end + 1)[1..end].trim();
        if !word.is_empty() {
            self.builder.add_word(word);
        }
        self.builder.draft.end_string();
        Ok(1)
    }

    /// Reads `A B [0,0;1,0]`. Gives the head's fan-out.
    fn children(&mut self, cursor: &mut Cursor<'a>) -> Read<'a, usize> {
        self.children.clear();
        self.used.clear();
        while let length @ 1.. = name_length(cursor.rest()) {
            self.children.push(cursor.advance(length));
        }
        if self.children.is_empty() {
            return cursor.unexpected("a nonterminal, or a word in double quotes");
        }
        let mut fanout = 0;
        while cursor.take(char('[')).is_some() {
            self.string(cursor)?;
            fanout += 1;
        }
        if fanout == 0 {
            return cursor.unexpected("the indexes of the children's strings, such as `[0,0;1,0]`");
        }
        self.add_children()?;
        Ok(fanout)
    }

    /// Reads `0,0;1,0]`.
    fn string(&mut self, cursor: &mut Cursor<'a>) -> Read<'a, ()> {
        while cursor.take(char(']')).is_none() {
            let start = cursor.rest();
            let comma = take_while1(|c| c == ',' || c == ' ');
            let (child, string) =
                cursor.expect(separated_pair(number, comma, number), "an index, such as `0,1`")?;
            let text = cursor.since(start);
            if child >= self.children.len() {
                return fault(text, format!("there is no child {child}; children are numbered from 0"));
            }
            self.used.push((child, string, text));
            self.builder.draft.add_piece(Piece::child(child, string));
            if !cursor.rest().starts_with(']') {
                cursor.expect(char(';'), "`;` or `]`")?;
            }
        }
        self.builder.draft.end_string();
        Ok(())
    }

    /// A child's fan-out is the number of its strings that the rule uses, since it must use each of them once.
    fn add_children(&mut self) -> Read<'a, ()> {
        self.used.order_by_key(|&(child, string, _)| (child, string));
        let mut used = self.used.iter().peekable();
        for (child, &name) in self.children.iter().enumerate() {
            let mut fanout = 0;
            while let Some(&(_, string, text)) = used.next_if(|index| index.0 == child) {
                if string < fanout {
                    return fault(text, format!("`{text}` is used twice; a rule cannot copy a string"));
                }
                if string > fanout {
                    return fault(name, unused(child, fanout));
                }
                fanout += 1;
            }
            if fanout == 0 {
                return fault(name, unused(child, 0));
            }
            let symbol = self.builder.symbol(name, fanout, name)?;
            self.builder.draft.add_child(symbol);
        }
        Ok(())
    }
}

fn unused(child: usize, string: usize) -> String {
    format!("`{child},{string}` is not used; a rule cannot drop a string")
}

/// A name may have brackets of its own, as `V[SUBCAT2]` has, but none that begin with a digit.
fn name_length(text: &str) -> usize {
    if text.starts_with(['[', '"', '#']) || text.starts_with("(*") || text.starts_with(is_curly_quote) {
        return 0;
    }
    let token = &text[..token_length(text)];
    let begins_indexes = |&at: &usize| token[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    token.match_indices('[').map(|(at, _)| at).find(begins_indexes).unwrap_or(token.len())
}
