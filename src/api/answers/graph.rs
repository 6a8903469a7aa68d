//! A forest with all its edges written out.

use std::fmt::{self, Write};

use crate::{
    Error, Forest, Input, Result,
    api::{grammars::convert::general_format, parsing::seeding::given_arcs},
    draw::Quoted,
    forest::{Graph, PackedForest, Spellings},
    formats,
};

/// A forest as an and-or graph: a node for each item that some parse uses, and an edge for each way to derive one.
///
/// It is also a grammar, whose strings are those of the input, with the same derivations and weights.
pub struct ForestGraph(Graph);

/// How large a [`ForestGraph`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ForestSize {
    /// The items that some parse uses, words aside.
    pub nodes: usize,
    /// The ways to derive one of them from others by one rule. It stops at `u64::MAX`.
    pub edges: u64,
}

impl Forest {
    /// Measures the forest's graph, without storing it.
    pub fn size(&self) -> Result<ForestSize> {
        self.work(PackedForest::size).map(|(nodes, edges)| ForestSize { nodes, edges })
    }

    /// Writes out the forest. This is the one question that stores every edge.
    pub fn graph(&self) -> Result<ForestGraph> {
        let tokens = match self.input() {
            Input::Sentence(sentence) => {
                let target = sentence.target().into_iter().flatten().map(|word| Some(word.as_str()));
                sentence.source().iter().map(Some).chain([None]).chain(target).collect()
            }
            input => {
                let given = given_arcs(input);
                self.origins().iter().map(|&origin| given[origin?].word).collect()
            }
        };
        let spellings = Spellings { tokens, target_start: self.input().target_start() };
        self.work(|packed, scratch, budget| packed.graph(&spellings, scratch, budget)).map(ForestGraph)
    }
}

impl fmt::Debug for ForestGraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ForestGraph").field("nodes", &self.0.nodes).finish_non_exhaustive()
    }
}

impl ForestGraph {
    /// The graph as an `.mcfg` grammar, or an `.scfg` one if the grammar is synchronous.
    pub fn to_grammar(&self) -> Result<String> {
        let format = general_format(&self.0.rules);
        // A tag can stand over any word, but in a grammar `""` is no word at all.
        if self.0.rules.word("").is_some() {
            return Err(Error::inexpressible(format!("{format} cannot spell the input's empty word")));
        }
        Ok(formats::write(&self.0.rules, format)?.main)
    }

    /// The graph for Graphviz. Items are ellipses; each edge is a box that holds its rule's words.
    pub fn to_dot(&self) -> String {
        let rules = &self.0.rules;
        let mut dot = String::from("digraph forest {\n  ordering=out\n");
        for (node, symbol) in rules.symbols[..self.0.nodes].iter().enumerate() {
            _ = writeln!(dot, "  n{node} [label={}]", Quoted(&symbol.name));
        }
        for (edge, rule) in rules.rules.iter().enumerate() {
            let words: Vec<&str> = rule.words().map(|word| &rules[word]).collect();
            _ = writeln!(
                dot,
                "  e{edge} [shape=box, width=0.1, height=0.1, label={}]",
                Quoted(&words.join(" "))
            );
            _ = writeln!(dot, "  n{} -> e{edge} [arrowhead=none]", rule.head.index());
            rule.children.iter().for_each(|child| _ = writeln!(dot, "  e{edge} -> n{}", child.index()));
        }
        dot + "}\n"
    }
}
