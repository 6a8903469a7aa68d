//! The forest written out: an and-or graph over the user's own symbols and rules, which is also a grammar.

use std::{fmt::Write, rc::Rc};

use super::{
    Packed,
    edges::{Edge, Edges, Spans, Vertex},
};
use crate::{
    Map, Numbered, Result,
    chart::Scratch,
    compile::Part,
    limits::Budget,
    rules::{Piece, Production, Rule, RuleSet, SymbolId, WordId},
    values::Present,
};

/// A symbol for each item that a parse uses, and a rule for each way to derive it.
pub(crate) struct Graph {
    pub rules: RuleSet,
    pub nodes: usize,
}

/// What a rule of the graph takes, with the text that is made of it.
const BYTES_PER_EDGE: usize = 512;

impl Packed {
    /// `source` and `target` are the tokens that were parsed. Only a pair has a target.
    pub fn graph(
        &self,
        [source, target]: [&[String]; 2],
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Graph> {
        let grammar = self.model.rules();
        let token =
            |position: usize| source.get(position).unwrap_or_else(|| &target[position - source.len() - 1]);
        let mut rules = RuleSet { synchronous: grammar.synchronous, ..RuleSet::default() };
        let Some(edges) = self.edges(self.parse::<Present>(scratch, budget)?) else {
            rules.add_symbol(&grammar[grammar.start].name, grammar[grammar.start].fanout);
            return Ok(Graph { rules, nodes: 0 });
        };
        // The goal of a pair joins the start symbol to the separator.
        let below = |goal| edges.all(goal).iter().flat_map(|edge| edge.children).flatten().next();
        let goal = below(Vertex::Root).expect("the root has an edge");
        let root = if edges.part(goal) == Some(Part::Joined) { below(goal) } else { Some(goal) };
        let mut nodes: Numbered<Vertex> = root.into_iter().collect();
        let mut joined = Joined { edges: &edges, known: Map::default(), stored: 0 };
        while let Some(&node) = nodes.get_index(rules.symbols.len()) {
            let Some(Part::Symbol(symbol)) = edges.part(node) else {
                unreachable!("only symbols are numbered")
            };
            let spans = edges.spans(node);
            let head =
                rules.add_symbol(name(grammar, symbol, &spans, source.len() + 1), grammar[symbol].fanout);
            for edge in edges.all(node) {
                let Some((rule, binary_rule)) = edges.rule(&edge).zip(edges.binary_rule(&edge)) else {
                    continue;
                };
                let (rule, held) = (&grammar[rule], edges.bytes() + joined.stored * size_of::<Edge>());
                joined.each_unfolding(&edge, |leaves| {
                    let mut children = leaves.to_vec();
                    edges.compiled.binary.put_in_rule_order(binary_rule, &mut children);
                    let below = Vec::from_iter(children.iter().map(|&child| edges.spans(child)));
                    let strings =
                        spelled(rule, &spans, &below, |position| rules.add_word(token(position as usize)));
                    let children =
                        children.into_iter().map(|child| SymbolId::new(nodes.insert_full(child).0)).collect();
                    let (weight, place) = (grammar.weight(rule), rule.place.clone());
                    let production = Production { weight, group: head.index() as u32, place: place.clone() };
                    let production = Some(rules.add_production(production));
                    rules.add_rule(Rule { head, children, strings: strings.into(), production, place });
                    budget.check(held + rules.rules.len() * BYTES_PER_EDGE)
                })?;
            }
        }
        Ok(Graph { nodes: nodes.len(), rules })
    }
}

/// `NP_0_2`: a symbol, with the start and end of each string, or `e` where it is empty.
fn name(grammar: &RuleSet, symbol: SymbolId, spans: &Spans, target_start: usize) -> String {
    let mut name = grammar[symbol].name.clone();
    for string in 0..grammar[symbol].fanout {
        let origin = if grammar.synchronous && string == 1 { target_start as u32 } else { 0 };
        _ = match spans.iter().find(|span| span.0 == string) {
            Some((_, start, end)) => write!(name, "_{}_{}", start - origin, end - origin),
            None => write!(name, "_e"),
        };
    }
    name
}

/// A rule's strings where `head` stands, with the input's own tokens: a terminal may stand for several.
fn spelled(
    rule: &Rule,
    head: &Spans,
    children: &[Spans],
    mut word_at: impl FnMut(u32) -> WordId,
) -> Vec<Vec<Piece>> {
    let mut strings = rule.strings.to_vec();
    for &(string, mut position, _) in head {
        for piece in &mut strings[string] {
            match *piece {
                Piece::Word(_) => (*piece, position) = (Piece::Word(word_at(position)), position + 1),
                Piece::Child { child, string } => {
                    let span = children[usize::from(child)].iter().find(|span| span.0 == usize::from(string));
                    position = span.map_or(position, |&(.., end)| end);
                }
            }
        }
    }
    strings
}

/// The edges of the nodes that binarisation added, each worked out once.
struct Joined<'f> {
    edges: &'f Edges<Present>,
    known: Map<Vertex, Rc<[Edge]>>,
    stored: usize,
}

impl Joined<'_> {
    /// Visits each way to replace the joined nodes below `edge` by symbols, which it lists from left to right.
    fn each_unfolding(&mut self, edge: &Edge, mut visit: impl FnMut(&[Vertex]) -> Result<()>) -> Result<()> {
        let pending = |edge: &Edge| edge.children.into_iter().rev().flatten();
        let mut partial: Vec<(Vec<Vertex>, Vec<Vertex>)> = vec![(Vec::new(), pending(edge).collect())];
        while let Some((mut leaves, mut rest)) = partial.pop() {
            match rest.pop() {
                None => visit(&leaves)?,
                Some(node) if self.edges.part(node) == Some(Part::Joined) => {
                    let unfold = |edge| (leaves.clone(), rest.iter().copied().chain(pending(edge)).collect());
                    partial.extend(self.edges_of(node).iter().map(unfold));
                }
                Some(node) => {
                    leaves.push(node);
                    partial.push((leaves, rest));
                }
            }
        }
        Ok(())
    }

    fn edges_of(&mut self, node: Vertex) -> Rc<[Edge]> {
        Rc::clone(self.known.entry(node).or_insert_with(|| {
            let edges = self.edges.all(node);
            self.stored += edges.len();
            edges.into()
        }))
    }
}
