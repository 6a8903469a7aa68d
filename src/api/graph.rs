//! A forest with all its edges written out.

use std::fmt::Write;

use super::Forest;
use crate::{Format, Result, draw::Quoted, forest::Graph, formats};

/// A forest as an and-or graph: a node for each item that some parse uses, and an edge for each way to derive one.
///
/// It is also a grammar, whose only string is the sentence, with the same derivations and weights.
pub struct ForestGraph(Graph);

impl Forest {
    /// Writes out the forest. This is the one question that stores every edge.
    pub fn graph(&self) -> Result<ForestGraph> {
        let tokens = [self.sentence().words(), self.sentence().target().unwrap_or_default()];
        self.work(|packed, scratch, budget| packed.graph(tokens, scratch, budget)).map(ForestGraph)
    }
}

impl ForestGraph {
    /// How many items some parse uses, words aside.
    pub fn nodes(&self) -> usize {
        self.0.nodes
    }

    /// How many ways there are to derive an item from others by one rule.
    pub fn edges(&self) -> usize {
        self.0.rules.rules.len()
    }

    /// The graph as an `.mcfg` grammar, or an `.scfg` one if the grammar is synchronous.
    pub fn to_grammar(&self) -> Result<String> {
        let format = if self.0.rules.synchronous { Format::Hiero } else { Format::Mcfg };
        Ok(formats::write(&self.0.rules, format)?.main)
    }

    /// The graph for Graphviz. Items are ellipses; each edge is a box that holds its rule's words.
    pub fn to_dot(&self) -> String {
        let rules = &self.0.rules;
        let mut dot = String::from("digraph forest {\n  ordering=out\n");
        for (node, symbol) in rules.symbols[..self.nodes()].iter().enumerate() {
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
