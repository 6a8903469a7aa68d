//! What the engine asks of an automaton: trees, labels and text.

use std::fmt::Write;

use super::{inference_tree::InferenceTree, sites::TreeSites};
use crate::{
    Result, Tree,
    automaton::lowering::{deduction::Deduction, fused::ScriptRole},
    rules::{Derivation, FrontEnd, RuleId, RuleSet, Written},
    text::WordList,
};

impl FrontEnd for Deduction {
    fn tree(&self, _: &RuleSet, derivation: &Derivation, _: &WordList) -> Tree {
        TreeSites::new(self, &InferenceTree::new(self, derivation), derivation).finish().tree
    }

    /// A node is one use of a line. Where lines share a pool, it is the rule that wraps the pool, since only that has
    /// the words that the child structure's root brings.
    fn node_label<'a>(&'a self, _: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        let operation = self.operation(self.scripts[rule].outermost(&self.entries));
        let is_node = operation.completes_line && self.scripts[rule].role != ScriptRole::Summand;
        is_node.then(|| self.automaton.label(operation.line))
    }

    fn written_names<'a>(&'a self, rules: &'a RuleSet) -> Vec<Option<&'a str>> {
        let name = |symbol: usize| self.network.written_name(*self.symbol_sets.get(symbol)?, &self.automaton);
        (0..rules.symbols.len()).map(name).collect()
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let listing = &self.automaton.listing;
        let text = listing.source.text();
        let mut main = String::new();
        let mut copied = 0;
        for (line, production) in listing.lines.iter().zip(&rules.productions) {
            if production.weight != line.weight {
                let _ = write!(main, "{} @ {}", &text[copied..line.body_end], production.weight);
                copied = line.bytes.end;
            }
        }
        main.push_str(&text[copied..]);
        Ok(Written { main, lexicon: None })
    }
}

#[cfg(test)]
mod tests {
    use crate::{Format, Grammar, rules::RuleId};

    #[test]
    fn each_use_of_a_line_is_one_node_with_all_its_words() {
        // `P` and `Q` have one state and one root, and the two lines of `P` share a pool and a sum.
        let text = "3\n%start T\nT T (S e)\nS S ~\nP S (S S* A)\nP S (S S* B)\nQ S (S l S*)\na A ~\nb B ~";
        let grammar = Grammar::from_text(text, Format::Aut).unwrap();
        let forest = grammar.parser().parse("leab").unwrap();
        assert!(forest.accepted().unwrap());
        for parse in forest.parses() {
            let parse = parse.unwrap();
            let lowered = parse.lowered();
            let derivation = parse.derivation();
            let label = |rule: RuleId| lowered.front_end.node_label(&lowered.rules, rule);
            let size = |node: usize| derivation.spans(node).iter().map(|span| span.len()).sum::<usize>();
            let nodes =
                (0..derivation.len()).filter_map(|node| Some((label(derivation.rule(node))?, size(node))));
            let mut nodes: Vec<_> = nodes.collect();

            // A tree's node is followed by its successors, so count the words of each 3-successor from the end.
            let tree = parse.tree();
            let mut words = vec![0; tree.len()];
            let mut expected = Vec::new();
            for node in tree.nodes().rev() {
                let own = node.successor(3).map_or(usize::from(node.is_word()), |root| words[root.index()]);
                let beside = (1..=2).filter_map(|dimension| node.successor(dimension));
                words[node.index()] = own + beside.map(|next| words[next.index()]).sum::<usize>();
                expected.extend((!["e", "l"].contains(&node.label())).then_some((node.label(), own)));
            }
            nodes.sort_unstable();
            expected.sort_unstable();
            assert_eq!(nodes, expected, "{tree}");
        }
    }
}
