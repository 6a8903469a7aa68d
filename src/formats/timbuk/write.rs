//! Writes a table of transitions for Timbuk and VATA.

use std::fmt::Write;

use super::tokens::{KEYWORDS, bare_length};
use crate::{
    Error, Numbered, Result,
    algebra::{LetterId, TableStateId, TransitionTable},
    formats::writing::unique_state_names,
    text::survives_reading,
    tree::Label,
};

pub(in crate::formats) fn write(table: &TransitionTable) -> Result<String> {
    let used: Numbered<LetterId> = table.transitions().iter().map(|transition| transition.letter).collect();
    check(table, &used)?;
    let symbols: Vec<String> = table.letters().iter().map(|letter| spell_symbol(&letter.label)).collect();

    // A state with a symbol's name would make `a -> a`, which reads like a transition between states.
    let taken: Numbered<&str> = used.iter().map(|&letter| &*symbols[letter]).chain(KEYWORDS).collect();
    let spell_state = |name: &str| {
        let plain: String =
            name.chars().map(|character| if character.is_alphanumeric() { character } else { '_' }).collect();
        if plain.is_empty() || taken.contains(&*plain) { format!("q_{plain}") } else { plain }
    };
    let names = unique_state_names(table, table.states(), taken.iter().copied(), spell_state);
    let list = |states: &mut dyn Iterator<Item = TableStateId>| -> String {
        states.flat_map(|state| [" ", &names[state]]).collect()
    };

    let declare = |&letter: &LetterId| format!(" {}:{}", symbols[letter], table.letter(letter).arity());
    let mut text = format!(
        "Ops{}\n\nAutomaton A\nStates{}\nFinal States{}\nTransitions\n",
        used.iter().map(declare).collect::<String>(),
        list(&mut table.states()),
        list(&mut table.finals())
    );
    for transition in table.transitions() {
        text.push_str(&symbols[transition.letter]);
        let children: Vec<&str> = table.children(transition).iter().map(|&child| &*names[child]).collect();
        if !children.is_empty() {
            let _ = write!(text, "({})", children.join(","));
        }
        let _ = writeln!(text, " -> {}", names[transition.target]);
    }
    Ok(text)
}

fn check(table: &TransitionTable, used: &Numbered<LetterId>) -> Result<()> {
    let refuse = |why: String| Err(Error::inexpressible(format!("timbuk cannot express {why}")));
    if table.dimension() != 2 {
        return refuse(format!("trees of dimension {}, but only those of dimension 2", table.dimension()));
    }
    if table.is_weighted() {
        return refuse("weights; determinizing the automaton drops them".to_owned());
    }
    for letter in used.iter().map(|&letter| table.letter(letter)) {
        if !survives_reading(&letter.label) {
            return refuse(format!("the label {:?}", letter.label));
        }
        if letter.shape.as_ref().is_some_and(|shape| shape.tree().root().spine_length() > 0) {
            return refuse(format!("the spine length in the children of `{}`", letter.label));
        }
    }
    Ok(())
}

fn spell_symbol(text: &str) -> String {
    let is_bare = !text.is_empty() && bare_length(text) == text.len() && !text.starts_with(['"', '#']);
    if is_bare && !KEYWORDS.contains(&text) {
        text.to_owned()
    } else {
        Label { text, always_quoted: true }.to_string()
    }
}
