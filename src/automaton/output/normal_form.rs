//! The normal form: every child structure is a path that goes down one dimension at each link.
//!
//! For three dimensions that is the blog's root with at most two leaves. Any other local tree is cut along its
//! moves. Each piece gets a fresh state with just one line, so derivations and weights stay as they were.
//! `S S (X a b c)` becomes `S S (X N1 c)`, `N1 N1 (U2 a b)` and `U2 U2 ~`. The new nodes that a projection would
//! show are named in a `%splice`, so that derived trees stay as they were too.

use std::fmt::Write;

use crate::{
    Notation, Tree,
    automaton::{
        definition::model::{Automaton, LocalTree},
        lowering::{
            deduction::Deduction,
            factor::{Move, ValueOrigin, factor},
        },
    },
    rules::{ProductionEntry, RuleSet},
    tree::{Draft, Label},
    weight::Weight,
};

impl Deduction {
    /// The automaton without comments, with the weights in `rules`, and in normal form if that is asked for.
    pub fn write(&self, rules: &RuleSet, normal_form: bool) -> String {
        let automaton = &self.automaton;
        let spliced = automaton.listing.spliced.iter().map(|&name| label(automaton.text(name)).to_string());
        let mut writer = PathWriter {
            automaton,
            fresh_names_tried: 0,
            filler: None,
            spliced: spliced.collect(),
            text: String::new(),
        };
        let dimension = automaton.dimension();
        match &automaton.listing.empty_name {
            None => writer.line(format_args!("{dimension}")),
            // At the start of a line, this name would be taken for a directive.
            Some(name) if name.starts_with('%') => writer.line(format_args!("{dimension} {name} ~")),
            Some(name) => writer.line(format_args!("{dimension}\n{name} ~")),
        }
        for (keyword, names) in automaton.directives().iter().filter(|(_, names)| !names.is_empty()) {
            let names: Vec<_> = names.iter().map(|&name| label(automaton.text(name)).to_string()).collect();
            writer.line(format_args!("{keyword} {}", names.join(" ")));
        }
        for (line, &ProductionEntry { weight, .. }) in automaton.listing.line_ids().zip(&rules.productions) {
            let weight = if weight == Weight::ONE { String::new() } else { format!(" @ {weight}") };
            match automaton.local_tree(line) {
                Some(tree) if normal_form && !is_normal(tree.topology()) => writer.cut(tree, weight),
                _ => writer.line(format_args!("{}{weight}", automaton.listing.body(line))),
            }
        }
        if let Some(filler) = writer.filler.take() {
            writer.line(format_args!("{filler} {filler} ~"));
            writer.spliced.push(filler);
        }
        if !writer.spliced.is_empty() {
            let labels = writer.spliced.join(" ");
            writer.line(format_args!("%splice {labels}"));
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
struct PathNode {
    name: String,
    quoted: bool,
    /// The head lies further down.
    is_above_head: bool,
}

struct PathWriter<'a> {
    automaton: &'a Automaton,
    /// How many fresh names have been tried.
    fresh_names_tried: usize,
    /// A nonterminal that is never expanded, and so adds no word.
    filler: Option<String>,
    spliced: Vec<String>,
    text: String,
}

impl PathWriter<'_> {
    /// Writes a local tree as several lines, each of which is a path.
    fn cut(&mut self, tree: LocalTree<'_>, weight: String) {
        let moves = factor(tree.topology());
        let state = self.automaton.state_name_of(tree.line);
        let mut own = label(self.automaton.label(tree.line));
        // Without quotes, the reader would take such a label for a mistyped quotation.
        own.always_quoted |= own.text.starts_with(['\'', '“']);
        let heading = format!("{own} {}", label(state));
        let mut waiting = vec![(heading, moves.len() - 1, weight)];
        while let Some((heading, last, weight)) = waiting.pop() {
            let mut path: Vec<_> = (moves[last].join_site.level()..self.automaton.dimension() - 1)
                .map(|_| self.filler())
                .collect();
            for (origin, is_above_head) in path_origins(&moves, last) {
                let (name, quoted) = match origin {
                    ValueOrigin::Own(node) => (tree.name(node).to_owned(), tree.nodes()[node].quoted),
                    ValueOrigin::Move(index) => {
                        let name = self.fresh("N");
                        // In higher dimensions, its child structure takes its place in a projection.
                        if self.automaton.dimension() == 2 {
                            self.spliced.push(name.clone());
                        }
                        waiting.push((format!("{name} {name}"), index, String::new()));
                        (name, false)
                    }
                };
                path.push(PathNode { name, quoted, is_above_head });
            }
            let structure = self.path_text(&path);
            self.line(format_args!("{heading} {structure}{weight}"));
        }
    }

    fn path_text(&self, path: &[PathNode]) -> String {
        let mut draft = Draft::new(self.automaton.dimension());
        for (node, path_node) in path.iter().enumerate() {
            draft.add(&path_node.name);
            draft.set_spine(node, usize::from(path_node.is_above_head || node == 0));
            if node > 0 {
                draft.link(node - 1, self.automaton.dimension() - node, node);
            }
        }
        // Quotes would make a state a word. A state such as `a<b` can go without them only in the bracket notation.
        let needs_quotes = |name: &str| Label::bare(name).to_string() != name;
        let needs_brackets = path.iter().any(|path_node| !path_node.quoted && needs_quotes(&path_node.name));
        let notation = if needs_brackets { Notation::Brackets } else { Notation::Threaded };
        draft.finish(0).tree.display_quoting(notation, |node| path[node.index()].quoted).to_string()
    }

    fn filler(&mut self) -> PathNode {
        let name = self.filler.take().unwrap_or_else(|| self.fresh("U"));
        self.filler = Some(name.clone());
        PathNode { name, quoted: false, is_above_head: true }
    }

    fn fresh(&mut self, stem: &str) -> String {
        loop {
            self.fresh_names_tried += 1;
            let name = format!("{stem}{}", self.fresh_names_tried);
            if self.automaton.listing.find_name(&name).is_none() {
                return name;
            }
        }
    }

    fn line(&mut self, line: std::fmt::Arguments<'_>) {
        let _ = writeln!(self.text, "{line}");
    }
}

/// The inputs of a move, and of the moves below it that continue the same path. Each comes with whether the head lies
/// further down.
fn path_origins(moves: &[Move], mut index: usize) -> Vec<(ValueOrigin, bool)> {
    let mut origins = Vec::new();
    loop {
        let Move { join_site, inputs: [first, second], .. } = &moves[index];
        origins.push((first.origin, join_site.second_is_head));
        match second.origin {
            ValueOrigin::Move(next) if moves[next].join_site.level() + 1 == join_site.level() => index = next,
            last => {
                origins.push((last, false));
                return origins;
            }
        }
    }
}
