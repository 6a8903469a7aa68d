//! `templates.lex`: names for sets of equations.
//!
//! ```text
//! @3sg     @3rd, @sg, <agr 3rdsing> = +!     for the morphology: paths start at the anchor's bottom
//! #N_wh-   N.b:<wh> = -!                     for the syntax: equations on any node
//! ```

use std::sync::Arc;

use super::equations::{EquationScanner, PathEquation, RightSide};
use crate::{
    Diagnostic, Map, OrderedMap,
    features::{FeatureGraph, Frozen, Value},
    formats::cursor::Read,
    tag::{Equation, EquationTarget, Lexicon},
    text::{Place, Report, Source},
};

/// Templates that use templates are followed this deep, which also ends a cycle.
const MAX_DEPTH: usize = 64;

/// One of the things that a template lists.
enum TemplateClause<'s> {
    Template(&'s str),
    Equation(PathEquation<'s>),
}

struct Template<'s> {
    clauses: Vec<TemplateClause<'s>>,
    source: &'s Arc<Source>,
}

#[derive(Default)]
pub(super) struct Templates<'s> {
    /// By name, which for an `@` template is in lower case.
    written: OrderedMap<String, Template<'s>>,
    /// What each `@` template says: a side, and the value at the path of its last equation. None if it clashes.
    inflections: Map<String, Option<Frozen>>,
}

fn key(name: &str) -> String {
    if name.starts_with('@') { name.to_lowercase() } else { name.to_owned() }
}

impl<'s> Templates<'s> {
    pub fn read(&mut self, source: &'s Arc<Source>, lexicon: &mut Lexicon, report: &mut Report) {
        let mut scanner = EquationScanner { rest: source.text() };
        while scanner.has_more() {
            match template(&mut scanner, lexicon) {
                Ok((name, clauses)) => {
                    if self.written.insert(key(name), Template { clauses, source }).is_some() {
                        let message =
                            format!("`{name}` is defined again; this definition replaces the other");
                        lexicon.remarks.push(Diagnostic::warning(source.place(name), message));
                    }
                }
                Err(fault) => report.add(fault.into_error(source)),
            }
            scanner.skip_line();
        }
    }

    /// Works out every `@` template, once all files are read.
    pub fn resolve(&mut self, report: &mut Report) {
        for name in self.written.keys().filter(|name| name.starts_with('@')) {
            if let Err((place, message)) = resolve(name, &self.written, &mut self.inflections, 0) {
                return report.error(place, message);
            }
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.written.contains_key(&key(name))
    }

    /// What some tags of the morphology say together, as one of the lexicon's structures. None if they clash. Tags
    /// without a template say nothing.
    pub fn inflection(&self, tags: &[&str], lexicon: &mut Lexicon) -> Option<usize> {
        let mut graph = FeatureGraph::default();
        let side = graph.side(None, None);
        for template in tags.iter().filter_map(|tag| self.inflections.get(&key(&format!("@{tag}")))) {
            let said = graph.thaw(template.as_ref()?).next()?;
            graph.unify(side, said).ok()?;
        }
        Some(lexicon.add_structure(graph.freeze(&[side])))
    }

    /// What some `#` templates say together. None if they clash. Unknown names say nothing.
    pub fn equation<'n>(
        &self,
        names: impl Iterator<Item = &'n str>,
        lexicon: &mut Lexicon,
    ) -> Option<Equation> {
        let mut graph = FeatureGraph::default();
        let mut sides: OrderedMap<EquationTarget, Value> = OrderedMap::default();
        let templates = names.filter(|name| name.starts_with('#')).filter_map(|name| self.written.get(name));
        for clause in templates.flat_map(|template| &template.clauses) {
            let TemplateClause::Equation(equation) = clause else { continue };
            equation.impose(&mut graph, |path, graph| {
                let (node, side) = path.node.expect("its nodes were checked");
                *sides.entry(EquationTarget::Mentioned(node, side)).or_insert_with(|| graph.side(None, None))
            })?;
        }
        let structure = lexicon.add_structure(graph.freeze(&sides.values().copied().collect::<Vec<_>>()));
        Some(Equation { targets: sides.into_keys().collect(), structure })
    }
}

/// `NAME clause, clause, ...!`
fn template<'s>(
    scanner: &mut EquationScanner<'s>,
    lexicon: &mut Lexicon,
) -> Read<'s, (&'s str, Vec<TemplateClause<'s>>)> {
    if !scanner.rest.starts_with(['@', '#']) {
        return scanner.expected("a template, whose name starts with `@` or `#`");
    }
    let name = scanner.word();
    let names_nodes = name.starts_with('#');
    let mut clauses = Vec::new();
    while !scanner.eat('!') {
        if !clauses.is_empty() && !scanner.eat(',') {
            return scanner.expected("`,` or the `!` that ends a template");
        }
        scanner.has_more();
        if scanner.rest.starts_with('@') && !names_nodes {
            clauses.push(TemplateClause::Template(scanner.word()));
        } else {
            let equation = scanner.equation(&mut lexicon.names)?;
            equation.check_nodes(names_nodes)?;
            clauses.push(TemplateClause::Equation(equation));
        }
    }
    Ok((name, clauses))
}

/// Adds the `@` template `name` to `resolved`, after those that it uses.
fn resolve(
    name: &str,
    written: &OrderedMap<String, Template>,
    resolved: &mut Map<String, Option<Frozen>>,
    depth: usize,
) -> Result<(), (Place, String)> {
    if resolved.contains_key(name) {
        return Ok(());
    }
    let template = &written[name];
    for used in template.clauses.iter().filter_map(TemplateClause::template) {
        let fail = |message: String| Err((template.source.place(used), message));
        if !written.contains_key(&key(used)) {
            return fail(format!("there is no template `{used}`"));
        }
        if depth == MAX_DEPTH {
            return fail(format!("`{used}` uses itself, or templates nest more than {MAX_DEPTH} deep"));
        }
        resolve(&key(used), written, resolved, depth + 1)?;
    }
    let meaning = meaning(&template.clauses, resolved);
    resolved.insert(name.to_owned(), meaning);
    Ok(())
}

/// In `<ref pers> = @1st`, the path shares its value with that of the template's own equation, `<agr pers> = 1`.
fn meaning(clauses: &[TemplateClause], resolved: &Map<String, Option<Frozen>>) -> Option<Frozen> {
    let mut graph = FeatureGraph::default();
    let side = graph.side(None, None);
    let mut last_value = graph.variable();
    for clause in clauses {
        last_value = match clause {
            TemplateClause::Equation(equation) => equation.impose(&mut graph, |_, _| side)?,
            TemplateClause::Template(_) => graph.variable(),
        };
        if let Some(used) = clause.template() {
            for (said, own) in graph.thaw(resolved[&key(used)].as_ref()?).zip([side, last_value]) {
                graph.unify(own, said).ok()?;
            }
        }
    }
    Some(graph.freeze(&[side, last_value]))
}

impl<'s> TemplateClause<'s> {
    /// The template that it uses.
    fn template(&self) -> Option<&'s str> {
        match self {
            Self::Template(name) | Self::Equation(PathEquation { right: RightSide::Template(name), .. }) => {
                Some(name)
            }
            Self::Equation(_) => None,
        }
    }
}
