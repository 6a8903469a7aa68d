//! Writes a table of transitions as an automaton, in brackets.
//!
//! A state that stands for one word alone has no line: its word is written in quotes wherever it is a child. The lines
//! of other leaves must not be misread, so directives say what the rest of the file would not:
//!
//! ```text
//! %nonterminal X      `X q ~` is no word, though X has no children anywhere
//! %word q             `S q ~` is a word, though S has children in another line
//! ```

use std::{fmt::Write, sync::Arc};

use super::lines::EPSILONS;
use crate::{
    Error, Notation, Numbered, Result,
    algebra::{ChildShape, TableStateId, Transition, TransitionTable},
    formats::writing::unique_state_names,
    text::survives_reading,
    tree::{Draft, Label},
    weight::Weight,
};

/// Stands on both sides of a node's number in the text of a shape.
const GAP: char = '\u{1}';

/// Every state of `table` must have a transition. Those with an entry in `comments` get that above their lines.
pub(in crate::formats) fn write(table: &TransitionTable, comments: &[Option<Arc<str>>]) -> Result<String> {
    let dimension = table.dimension();
    if table.finals().next().is_none() {
        return Ok(format!("{dimension}\n# No tree is accepted.\n%start S\nS S (S)\n"));
    }
    let mut inlined = vec![None; table.state_count()];
    for (letter, state) in table.letters().iter().zip(table.word_states()) {
        if let Some(state) = state {
            inlined[state] = Some(&*letter.label);
        }
    }
    let lines: Vec<&Transition> =
        table.transitions().iter().filter(|line| inlined[line.target].is_none()).collect();
    check(table)?;

    // A state with the name of a word would make that label a nonterminal.
    let letters = lines.iter().map(|line| table.letter(line.letter));
    let words: Numbered<&str> =
        letters.filter(|letter| letter.is_word).map(|letter| &*letter.label).collect();
    let others = table.states().filter(|&state| !table.is_final(state) && inlined[state].is_none());
    let mut names = unique_state_names(table, table.finals().chain(others), words.into_iter(), spell_state);
    for (name, word) in names.iter_mut().zip(&inlined) {
        if let Some(text) = word {
            *name = Label { text, always_quoted: true }.to_string();
        }
    }

    let mut text = format!("{dimension}\n");
    write_directives(table, &lines, &names, &mut text);
    let mut templates: Vec<Option<ShapeTemplate>> = table.letters().iter().map(|_| None).collect();
    for (number, line) in
        table.transitions().iter().enumerate().filter(|(_, line)| inlined[line.target].is_none())
    {
        if let Some(Some(comment)) = comments.get(number) {
            let _ = writeln!(text, "# {}", comment.replace(char::is_control, " "));
        }
        let letter = table.letter(line.letter);
        let _ = write!(text, "{} {} ", label(&letter.label), names[line.target]);
        match &letter.shape {
            None => text.push('~'),
            Some(shape) => {
                let template = templates[line.letter].get_or_insert_with(|| ShapeTemplate::new(shape));
                template.write(table.children(line), &names, &mut text);
            }
        }
        if line.weight != Weight::ONE {
            let _ = write!(text, " @ {}", line.weight);
        }
        text.push('\n');
    }
    Ok(text)
}

/// Refuses what could not be read again.
fn check(table: &TransitionTable) -> Result<()> {
    for line in table.transitions() {
        let label = &table.letter(line.letter).label;
        if !survives_reading(label) {
            return Err(Error::inexpressible(format!("aut cannot spell the label {label:?}")));
        }
        if !line.weight.reads_back() {
            let why =
                format!("a line of `{label}` weighs {}, which is beyond what a file may hold", line.weight);
            return Err(Error::inexpressible(why));
        }
    }
    Ok(())
}

fn write_directives(table: &TransitionTable, lines: &[&Transition], names: &[String], text: &mut String) {
    let letters = || lines.iter().map(|line| table.letter(line.letter));
    let parents: Numbered<&str> =
        letters().filter(|letter| letter.shape.is_some()).map(|letter| &*letter.label).collect();
    let nonterminals: Numbered<&str> =
        letters().filter(|letter| !letter.is_word).map(|letter| &*letter.label).collect();
    let asked_states = lines.iter().flat_map(|line| table.children(line)).copied().chain(table.finals());
    let asked: Numbered<&str> = asked_states.map(|state| &*names[state.index()]).collect();
    let mut directive = |keyword: &str, names: Numbered<String>| {
        if !names.is_empty() {
            let _ = writeln!(text, "{keyword} {}", Vec::from_iter(names).join(" "));
        }
    };

    directive("%start", table.finals().map(|state| names[state.index()].clone()).collect());
    let pass_for_words = nonterminals.iter().filter(|&name| !parents.contains(name) && !asked.contains(name));
    directive("%nonterminal", pass_for_words.map(|name| label(name).to_string()).collect());
    let pass_for_nonterminals = lines.iter().filter(|line| {
        let letter = table.letter(line.letter);
        letter.is_word && nonterminals.contains(&*letter.label)
    });
    directive("%word", pass_for_nonterminals.map(|line| names[line.target.index()].clone()).collect());
}

fn label(text: &str) -> Label<'_> {
    let is_special = text.starts_with(['#', '%', '@', '\'', '“']) || text.contains(['{', '}']);
    Label { text, always_quoted: is_special || EPSILONS.contains(&text) }
}

/// A state must be bare in a child structure, where quotes would make it a word.
fn spell_state(name: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "_-+.&|/<>=:;!?$'".contains(character);
    let spelt: String =
        name.chars().map(|character| if is_plain(character) { character } else { '_' }).collect();
    let starts_well = spelt.starts_with(|first: char| first.is_alphanumeric() || first == '_');
    if starts_well && !EPSILONS.contains(&&*spelt) { spelt } else { format!("_{spelt}") }
}

/// The text of a shape, with a gap for each name.
struct ShapeTemplate {
    /// The text before each gap, and the position of the node that fills it.
    gaps: Vec<(String, usize)>,
    end: String,
}

impl ShapeTemplate {
    fn new(shape: &ChildShape) -> Self {
        let mut draft = Draft::new(shape.tree().dimension());
        for position in 0..shape.tree().len() {
            draft.add(&format!("{GAP}{position}{GAP}"));
        }
        shape.link_in(&mut draft, |position| position);
        // A line needs no `~` to say that siblings have no parent.
        let printed = draft.finish(0).tree.display(Notation::Brackets).to_string().replacen("(~ ", "(", 1);
        let pieces: Vec<&str> = printed.split(GAP).collect();
        let gap =
            |pair: &[&str]| (pair[0].to_owned(), pair[1].parse().expect("a number stands between two marks"));
        Self { gaps: pieces.chunks_exact(2).map(gap).collect(), end: pieces[pieces.len() - 1].to_owned() }
    }

    fn write(&self, children: &[TableStateId], names: &[String], text: &mut String) {
        for (before, position) in &self.gaps {
            text.push_str(before);
            text.push_str(&names[children[*position].index()]);
        }
        text.push_str(&self.end);
    }
}
