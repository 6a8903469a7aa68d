//! The normal form: every child structure is a path that goes down one dimension at each link.
//!
//! For three dimensions that is the blog's root with at most two leaves. Any other local tree is cut along its
//! moves. Each piece gets a fresh state with just one line, so derivations and weights stay as they were.

use std::fmt::Write;

use super::{
    factor::{Move, Origin, factor},
    front_end::Deduction,
    model::{Automaton, Children, Line},
};
use crate::{
    Notation, Numbered, Tree,
    rules::{Production, RuleSet},
    tree::{Draft, Label},
    weight::Weight,
};

impl Deduction {
    /// The automaton without comments, with the weights in `rules`, and in normal form if that is asked for.
    pub fn write(&self, rules: &RuleSet, normal_form: bool) -> String {
        let automaton = &self.automaton;
        let names = automaton
            .local_trees()
            .flat_map(|(_, _, children)| children.tree.nodes().map(|node| node.label()));
        let taken =
            automaton.lines.iter().flat_map(|line| [&*line.label, &*line.state]).chain(names).collect();
        let mut writer = Writer { automaton, taken, numbered: 0, filler: None, text: String::new() };
        writer.line(format_args!("{}", automaton.dimension));
        if let Some(name) = &automaton.empty_name {
            writer.line(format_args!("{name} ~"));
        }
        writer.line(format_args!("%start {}", label(&automaton.start_name)));
        for (line, &Production { weight, .. }) in automaton.lines.iter().zip(&rules.productions) {
            let weight = if weight == Weight::ONE { String::new() } else { format!(" @ {weight}") };
            match &line.children {
                Some(children) if normal_form && !is_normal(&children.tree) => {
                    writer.cut(line, children, weight)
                }
                _ => writer.line(format_args!("{}{weight}", line.body.text())),
            }
        }
        if let Some(filler) = writer.filler.take() {
            writer.line(format_args!("{filler} {filler} ~"));
        }
        writer.text
    }
}

fn is_normal(tree: &Tree) -> bool {
    let top = tree.dimension() - 1;
    tree.nodes().all(|node| node.successors().all(|(dimension, _)| dimension + node.index() == top))
}

fn label(text: &str) -> Label<'_> {
    Label { text, always_quoted: text.starts_with(['#', '%']) }
}

/// A node of a path.
struct Stop {
    name: String,
    quoted: bool,
    /// The head lies further down.
    passes_on: bool,
}

struct Writer<'a> {
    automaton: &'a Automaton,
    taken: Numbered<&'a str>,
    numbered: usize,
    /// A nonterminal that is never expanded, and so vanishes when it is projected.
    filler: Option<String>,
    text: String,
}

impl Writer<'_> {
    fn cut(&mut self, line: &Line, children: &Children, weight: String) {
        let moves = factor(&children.tree);
        let mut waiting =
            vec![(format!("{} {}", label(&line.label), label(&line.state)), moves.len() - 1, weight)];
        while let Some((heading, last, weight)) = waiting.pop() {
            let mut path: Vec<_> =
                (moves[last].join.level..self.automaton.dimension - 1).map(|_| self.filler()).collect();
            for (origin, passes_on) in stops(&moves, last) {
                let (name, quoted) = match origin {
                    Origin::Own(node) => {
                        (children.tree.at(node).label().to_owned(), children.names[node].quoted)
                    }
                    Origin::Move(index) => {
                        let name = self.fresh("N");
                        waiting.push((format!("{name} {name}"), index, String::new()));
                        (name, false)
                    }
                };
                path.push(Stop { name, quoted, passes_on });
            }
            let structure = self.path_text(&path);
            self.line(format_args!("{heading} {structure}{weight}"));
        }
    }

    fn path_text(&self, path: &[Stop]) -> String {
        let mut draft = Draft::new(self.automaton.dimension);
        for (node, stop) in path.iter().enumerate() {
            draft.add(&stop.name);
            draft.set_spine(node, usize::from(stop.passes_on || node == 0));
            if node > 0 {
                draft.link(node - 1, self.automaton.dimension - node, node);
            }
        }
        draft.finish(0).tree.display_quoting(Notation::Threaded, |node| path[node.index()].quoted).to_string()
    }

    fn filler(&mut self) -> Stop {
        let name = self.filler.take().unwrap_or_else(|| self.fresh("U"));
        self.filler = Some(name.clone());
        Stop { name, quoted: false, passes_on: true }
    }

    fn fresh(&mut self, stem: &str) -> String {
        loop {
            self.numbered += 1;
            let name = format!("{stem}{}", self.numbered);
            if !self.taken.contains(&*name) {
                return name;
            }
        }
    }

    fn line(&mut self, line: std::fmt::Arguments<'_>) {
        let _ = writeln!(self.text, "{line}");
    }
}

/// The inputs of a move, and of the moves below it that continue the same path.
fn stops(moves: &[Move], mut index: usize) -> Vec<(Origin, bool)> {
    let mut stops = Vec::new();
    loop {
        let Move { join, inputs: [first, second], .. } = &moves[index];
        stops.push((first.origin, join.second_is_head));
        match second.origin {
            Origin::Move(next) if moves[next].join.level + 1 == join.level => index = next,
            last => {
                stops.push((last, false));
                return stops;
            }
        }
    }
}
