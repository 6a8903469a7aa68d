//! A `.trees` file: for each tree, a header with its name and equations, and then its nodes.

use std::sync::Arc;

use super::{
    equations::EquationScanner,
    lisp::{SExpression, SExpressions, spelled},
};
use crate::{
    Diagnostic, Result,
    features::{FeatureGraph, Value},
    formats::cursor::{Fault, Read, fault},
    tag::{ElementaryDraft, Lexicon, NodeKind},
    text::{Report, Source},
};

/// Adds the file's trees to the lexicon, and gives their numbers.
pub(super) fn read(source: &Arc<Source>, lexicon: &mut Lexicon, report: &mut Report) -> Result<Vec<usize>> {
    let expressions = SExpressions::read(source)?;
    let mut reader = TreeFile { source, lexicon, graph: FeatureGraph::default() };
    let mut trees = Vec::new();
    let mut top = expressions.top();
    while let Some(header) = top.next() {
        match reader.tree(header, top.next()) {
            Ok(tree) => trees.push(tree),
            Err(fault) => report.add(fault.into_error(source)),
        }
    }
    Ok(trees)
}

struct TreeFile<'r> {
    source: &'r Arc<Source>,
    lexicon: &'r mut Lexicon,
    graph: FeatureGraph,
}

impl TreeFile<'_> {
    fn tree<'s>(
        &mut self,
        header: SExpression<'_, 's>,
        nodes: Option<SExpression<'_, 's>>,
    ) -> Read<'s, usize> {
        let Some(name) = header.members().next().and_then(SExpression::string) else {
            return fault(
                header.text(),
                "expected a tree's header: a list that starts with its name in quotes",
            );
        };
        let Some(nodes) = nodes else { return fault(name, "the file ends before this tree's nodes") };
        self.graph.clear();
        let mut draft = self.nodes(nodes)?;
        let equations = header.property(":unification-equations").and_then(SExpression::string);
        let mut scanner = EquationScanner { rest: equations.unwrap_or("") };
        while scanner.has_more() {
            if let Err(Fault { at, message }) = self.equation(&mut scanner, &mut draft) {
                self.lexicon.faults.push((self.lexicon.trees.len(), self.source.place(at), message));
                scanner.skip_line();
            }
        }
        Ok(draft.finish(&spelled(name), None, &mut self.graph, self.lexicon))
    }

    fn equation<'s>(
        &mut self,
        scanner: &mut EquationScanner<'s>,
        draft: &mut ElementaryDraft,
    ) -> Read<'s, ()> {
        let equation = scanner.equation(&mut self.lexicon.names)?;
        equation.check_nodes(true)?;
        let imposed = equation.impose(&mut self.graph, |path, graph| {
            let (name, side) = path.node.expect("its nodes were checked");
            draft.side_named(name, side, graph)
        });
        if imposed.is_none() {
            let message = "this equation contradicts the tree's earlier ones, so the tree is never used";
            self.lexicon.remarks.push(Diagnostic::warning(self.source.place(equation.text), message));
            self.lexicon.contradictory.push(self.lexicon.trees.len());
        }
        Ok(())
    }

    /// A tree is `(HEAD CHILD ...)`.
    fn nodes<'s>(&mut self, root: SExpression<'_, 's>) -> Read<'s, ElementaryDraft> {
        let mut draft = ElementaryDraft::default();
        let mut pending = vec![Some(root)];
        while let Some(next) = pending.pop() {
            let Some(tree) = next else {
                draft.close();
                continue;
            };
            let mut members = tree.members();
            let head = members.next().unwrap_or(tree);
            pending.push(None);
            let first_child = pending.len();
            pending.extend(members.map(Some));
            pending[first_child..].reverse();
            self.node(head, pending.len() == first_child, &mut draft)?;
        }
        Ok(draft)
    }

    /// A head is `((("LABEL" . "SUBSCRIPT")) :key value ...)`.
    fn node<'s>(
        &mut self,
        head: SExpression<'_, 's>,
        is_leaf: bool,
        draft: &mut ElementaryDraft,
    ) -> Read<'s, ()> {
        let pair = head.members().next().and_then(|labels| labels.members().next());
        let mut strings = pair.into_iter().flat_map(SExpression::members).filter_map(SExpression::string);
        let Some(written) = strings.next() else {
            return fault(head.text(), r#"expected a node, such as `(((("NP" . "0")) :substp T))`"#);
        };
        let label = spelled(written);
        let is_set = |key| head.property(key).is_some_and(|value| !value.is("nil"));
        let marks =
            [(":substp", NodeKind::Substitution), (":footp", NodeKind::Foot), (":headp", NodeKind::Anchor)];
        let kind = match marks.into_iter().find(|&(key, _)| is_set(key)) {
            Some((_, kind)) => kind,
            None if !is_leaf => NodeKind::Inner,
            None if label == "ε" || label == "PRO" => NodeKind::Word(None),
            None => NodeKind::Word(self.lexicon.add_word(&label)),
        };
        let category = Value::Atom(self.lexicon.add_name(&label));
        let sides = [(); 2].map(|()| self.graph.side(Some(category), None));
        let node = draft.open(kind, sides, self.source.place(written));
        match head.property(":constraints").and_then(SExpression::string).unwrap_or("") {
            "" => {}
            "NA" => node.adjoinable = false,
            "OA" => node.obligatory = node.adjoinable,
            other => {
                let message = format!("the constraint `{other}` is not supported; expected `NA` or `OA`");
                self.lexicon.faults.push((self.lexicon.trees.len(), self.source.place(other), message));
            }
        }
        let name = match strings.next().filter(|subscript| !subscript.is_empty()) {
            Some(subscript) => format!("{label}_{}", spelled(subscript)),
            None => label,
        };
        node.name = Some(self.lexicon.add_name(&name));
        Ok(())
    }
}
