//! Path equations, such as `S_r.b:<agr num> = NP_0:<agr num>` and `<mode> = ind/imp`.
//!
//! ```text
//! S_r.b:<agr num>     from the bottom of the node S_r, follow agr and then num
//! NP_0:<agr num>      the same from the top of NP_0, which is the side meant when none is written
//! <mode>              from whichever structure the context gives
//! ind/imp             either of two atoms
//! ```
//!
//! To impose an equation is to follow its paths, making the features that are missing, and to unify the two ends.

use smallvec::{SmallVec, smallvec};

use crate::{
    features::{FEATURES, FeatureGraph, FeatureNames, NameId, Value},
    formats::cursor::{Read, fault},
    tag::NodeSide,
};

#[derive(Clone, Debug)]
pub(super) struct EquationPath {
    /// None where the context says which structure is meant.
    pub node: Option<(NameId, NodeSide)>,
    /// From the side's record, so the first is [`FEATURES`].
    features: SmallVec<[NameId; 4]>,
}

#[derive(Clone, Debug)]
pub(super) enum RightSide<'s> {
    Path(EquationPath),
    Atoms(SmallVec<[NameId; 4]>),
    /// A template's name, with its `@`.
    Template(&'s str),
}

#[derive(Clone, Debug)]
pub(super) struct PathEquation<'s> {
    pub left: EquationPath,
    pub right: RightSide<'s>,
    pub text: &'s str,
}

impl<'s> PathEquation<'s> {
    /// Whether every path names its node, as in a tree. If not, none may.
    pub fn check_nodes(&self, are_named: bool) -> Read<'s, ()> {
        let right = match &self.right {
            RightSide::Path(path) => path.node.is_some() == are_named,
            RightSide::Atoms(_) => true,
            RightSide::Template(_) if are_named => {
                return fault(self.text, "an `@` template has no meaning at a named node");
            }
            RightSide::Template(_) => true,
        };
        match (right && self.left.node.is_some() == are_named, are_named) {
            (true, _) => Ok(()),
            (false, true) => fault(self.text, "each path needs its node here, as in `NP_0.t:<case>`"),
            (false, false) => {
                fault(self.text, "a path has no node here; write only its features, as in `<case>`")
            }
        }
    }

    /// Makes it hold in `graph`, where `side_of` gives the structure that a path starts from. Gives the value at its
    /// path, or nothing if that clashes. A template is left to the caller.
    pub fn impose(
        &self,
        graph: &mut FeatureGraph,
        mut side_of: impl FnMut(&EquationPath, &mut FeatureGraph) -> Value,
    ) -> Option<Value> {
        let mut follow = |path: &EquationPath, graph: &mut FeatureGraph| {
            let side = side_of(path, graph);
            graph.extend(side, &path.features).ok()
        };
        let left = follow(&self.left, graph)?;
        let right = match &self.right {
            RightSide::Path(path) => follow(path, graph)?,
            RightSide::Atoms(atoms) => graph.one_of(atoms.to_vec())?,
            RightSide::Template(_) => left,
        };
        graph.unify(left, right).ok().map(|()| left)
    }
}

/// Reads equations off the front of some text.
pub(super) struct EquationScanner<'s> {
    pub rest: &'s str,
}

impl<'s> EquationScanner<'s> {
    /// Passes white space and comments, and tells whether anything is left.
    pub fn has_more(&mut self) -> bool {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with(';') {
            self.skip_line();
            self.rest = self.rest.trim_start();
        }
        !self.rest.is_empty()
    }

    pub fn skip_line(&mut self) {
        self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let after = self.rest.trim_start().strip_prefix(mark);
        after.inspect(|after| self.rest = after).is_some()
    }

    /// A name, an atom or a node, which may be empty.
    pub fn word(&mut self) -> &'s str {
        let text = self.rest.trim_start_matches([' ', '\t']);
        let ends = |c: char| c.is_whitespace() || matches!(c, '<' | '>' | '=' | '/' | ',' | '!' | ':' | ';');
        let (word, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        self.rest = rest;
        word
    }

    pub fn expected<T>(&self, what: &str) -> Read<'s, T> {
        let here = self.rest.trim_start_matches([' ', '\t']);
        fault(&here[..here.find(char::is_whitespace).unwrap_or(here.len())], format!("expected {what}"))
    }

    pub fn equation(&mut self, names: &mut FeatureNames) -> Read<'s, PathEquation<'s>> {
        let start = self.rest.trim_start();
        self.rest = start;
        let node = self.word();
        let left = self.path(node, names)?;
        if !self.eat('=') {
            return self.expected("`=`");
        }
        let first = self.word();
        // A path goes on as `NODE:<f>`, or as `<f>` if it has no node.
        let path_mark = if first.is_empty() { '<' } else { ':' };
        let right = if self.rest.trim_start_matches([' ', '\t']).starts_with(path_mark) {
            RightSide::Path(self.path(first, names)?)
        } else if first.starts_with('@') {
            RightSide::Template(first)
        } else {
            RightSide::Atoms(self.atoms(first, names)?)
        };
        Ok(PathEquation { left, right, text: &start[..start.len() - self.rest.len()] })
    }

    fn atoms(&mut self, first: &'s str, names: &mut FeatureNames) -> Read<'s, SmallVec<[NameId; 4]>> {
        let mut atoms = SmallVec::new();
        let mut atom = first;
        loop {
            if atom.is_empty() {
                return self.expected("a value, or a path such as `NP.t:<agr>`");
            }
            atoms.push(names.add(atom));
            if !self.eat('/') {
                return Ok(atoms);
            }
            atom = self.word();
        }
    }

    /// What follows `node`, which is empty if the path has none.
    fn path(&mut self, node: &'s str, names: &mut FeatureNames) -> Read<'s, EquationPath> {
        if !node.is_empty() && !self.eat(':') {
            return fault(node, "expected an equation, such as `NP.t:<case> = nom`");
        }
        let (name, side) = match node.rsplit_once('.') {
            Some((name, "b" | "B")) => (name, NodeSide::Bottom),
            Some((name, "t" | "T")) => (name, NodeSide::Top),
            Some(_) => return fault(node, "a node's sides are `.t` and `.b`"),
            None => (node, NodeSide::Top),
        };
        if !self.eat('<') {
            return self.expected("a path of features between `<` and `>`");
        }
        let mut features = smallvec![FEATURES];
        while !self.eat('>') {
            match self.word() {
                "" => return self.expected("a feature or `>`"),
                feature => features.push(names.add(feature)),
            }
        }
        let node = (!node.is_empty()).then(|| (node_name(name, names), side));
        Ok(EquationPath { node, features })
    }
}

fn node_name(written: &str, names: &mut FeatureNames) -> NameId {
    if written.contains(['\x06', '\\']) {
        names.add(&super::lisp::spelled(written))
    } else {
        names.add(written)
    }
}
