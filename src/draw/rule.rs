//! A rule as a tree one level deep.
//!
//! A symbol of several strings has a node for each, told apart by subscripts:
//!
//! ```text
//! S(x y z) <- VP(x, z) N(y)        S             VP(x, y) <- V(x) A(y)       VP
//!                             ┌────┼────┐                                  ┌──┴──┐
//!                            VP₁   N   VP₂                                VP₁   VP₂
//!                                                                          │     │
//!                                                                          V     A
//! ```

use super::figure::{Figure, FigureKind, TargetSide};
use crate::{
    Map,
    rules::{Annotation, Piece, Rule, RuleSet, Sketch, SymbolId},
    tree::{Brackets, Style},
};

pub(crate) fn rule_figure(rules: &RuleSet, rule: &Rule) -> Figure {
    if rules.synchronous {
        return pair_figure(rules, rule);
    }
    let mut brackets = Brackets::new(Style::Penn);
    let mut annotated = Vec::new();
    let mut positions = 0..;
    let subscripted = |subscript: String| Annotation { subscript, ..Annotation::default() };
    let prefixes = subscript_prefixes(rule);
    let has_several_strings = rule.strings.len() > 1;
    brackets.open(&rules[rule.head].name);
    for (pieces, number) in rule.strings.iter().zip(1..) {
        if has_several_strings {
            annotated.push((brackets.open(&rules[rule.head].name), subscripted(format!("{number}"))));
        }
        for &piece in pieces {
            match piece {
                Piece::Word(word) => brackets.word(&rules[word], positions.next().unwrap_or(0)),
                Piece::Child { child, string } => {
                    let symbol = &rules[rule.children[usize::from(child)]];
                    let leaf = brackets.open(&symbol.name);
                    brackets.close();
                    if symbol.fanout > 1 {
                        let prefix = &prefixes[usize::from(child)];
                        annotated.push((leaf, subscripted(format!("{prefix}{}", usize::from(string) + 1))));
                    }
                }
            }
        }
        if pieces.is_empty() {
            brackets.word("ε", positions.next().unwrap_or(0));
        }
        if has_several_strings {
            brackets.close();
        }
    }
    Figure::of_sketch(Sketch::of_brackets(brackets, annotated), FigureKind::GrammarTree)
}

/// For each child, its number and a dot if another child has its symbol: `A₂.₁` is the second child's first string.
fn subscript_prefixes(rule: &Rule) -> Vec<String> {
    let mut uses: Map<SymbolId, usize> = Map::default();
    rule.children.iter().for_each(|&symbol| *uses.entry(symbol).or_default() += 1);
    let prefix = |(symbol, number)| if uses[symbol] > 1 { format!("{number}.") } else { String::new() };
    rule.children.iter().zip(1..).map(prefix).collect()
}

/// A tree for each language, whose children are linked.
fn pair_figure(rules: &RuleSet, rule: &Rule) -> Figure {
    let [(source, above), (target, below)] = [0, 1].map(|side| {
        let mut brackets = Brackets::new(Style::Penn);
        let mut children = vec![0; rule.children.len()];
        brackets.open(&rules[rule.head].name);
        for (position, &piece) in rule.strings[side].iter().enumerate() {
            match piece {
                Piece::Word(word) => brackets.word(&rules[word], position),
                Piece::Child { child, .. } => {
                    let child = usize::from(child);
                    children[child] = brackets.open(&rules[rule.children[child]].name);
                    brackets.close();
                }
            }
        }
        if rule.strings[side].is_empty() {
            brackets.word("ε", 0);
        }
        let (tree, indices) = brackets.finish_numbered();
        (tree, Vec::from_iter(children.into_iter().map(|number| indices[number])))
    });
    let links = above.into_iter().zip(below).map(<[usize; 2]>::from).collect();
    let target = Some(TargetSide { tree: target, links, alignment: Vec::new() });
    Figure { target, ..Figure::of(source, FigureKind::GrammarTree) }
}
