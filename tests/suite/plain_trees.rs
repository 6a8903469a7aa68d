//! Trees as the definitions have them: boxed, recursive and slow. The library is held against these.

use std::fmt;

use fastrand::Rng;
use treefold::{Tree, TreeReader};

#[derive(Clone, Debug)]
pub struct Plain {
    pub label: String,
    pub spine: usize,
    /// For dimensions 1 to d.
    pub successors: Vec<Option<Plain>>,
}

impl Plain {
    pub fn leaf(label: &str, dimension: usize) -> Self {
        Self { label: label.to_owned(), spine: 0, successors: vec![None; dimension] }
    }

    /// A structure of dimension `own` and about `budget` nodes, in a tree of `dimension`.
    pub fn random(
        random: &mut Rng,
        dimension: usize,
        own: usize,
        budget: &mut usize,
        labels: &[&str],
    ) -> Self {
        let mut node = Self::leaf(labels[random.usize(..labels.len())], dimension);
        let mut links = Vec::from_iter(own.max(1)..=dimension);
        random.shuffle(&mut links);
        for link in links {
            if *budget > 0 && random.u8(..5) < if link == own { 4 } else { 2 } {
                *budget -= 1;
                node.successors[link - 1] = Some(Self::random(random, dimension, link - 1, budget, labels));
            }
        }
        let longest = if own == 0 { 0 } else { node.spine_paths(own).len() - 1 };
        node.with_spine(random.usize(..=longest))
    }

    pub fn with_spine(self, spine: usize) -> Self {
        Self { spine, ..self }
    }

    pub fn to_tree(&self) -> Tree {
        TreeReader::new().dimension(self.successors.len()).read(&self.to_string()).unwrap().trees.remove(0)
    }

    pub fn nodes(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.successors.iter().flatten().flat_map(Self::nodes)).collect()
    }

    /// The way to each node of the spine in `dimension`, as a list of dimensions to follow.
    fn spine_paths(&self, dimension: usize) -> Vec<Vec<usize>> {
        let mut paths = vec![Vec::new()];
        let mut node = self;
        while let Some(root) = &node.successors[dimension - 1] {
            let to_head =
                if dimension == 1 { Vec::new() } else { root.spine_paths(dimension - 1).remove(root.spine) };
            node = to_head.iter().fold(root, |node, link| node.successors[link - 1].as_ref().unwrap());
            paths.push([&paths[paths.len() - 1][..], &[dimension], &to_head].concat());
        }
        paths
    }

    /// One dimension down.
    pub fn project(&self) -> Self {
        let mut lower: Vec<_> =
            self.successors.iter().map(|successor| successor.as_ref().map(Self::project)).collect();
        let Some(mut root) = lower.pop().unwrap() else {
            return Self { label: self.label.clone(), spine: self.spine, successors: lower };
        };
        let top = lower.len();
        let to_foot = root.spine_paths(top).pop().unwrap();
        let foot = to_foot.iter().fold(&mut root, |node, link| node.successors[link - 1].as_mut().unwrap());
        foot.successors[top - 1] = lower.pop().unwrap();
        root.successors.splice(..top - 1, lower);
        root.with_spine(self.spine)
    }

    /// The words that it yields, if it does.
    pub fn string(&self, is_terminal: fn(&str) -> bool) -> Option<Vec<String>> {
        let nodes = self.nodes();
        if self.successors.len() == 1 {
            let words = nodes.iter().filter(|node| !node.label.is_empty());
            return words.map(|node| is_terminal(&node.label).then(|| node.label.clone())).collect();
        }
        let expanded = |node: &&Self| node.successors.last().unwrap().is_some();
        if nodes.iter().any(|node| expanded(node) && is_terminal(&node.label)) {
            return None;
        }
        self.project().string(is_terminal)
    }
}

/// Threaded text. Only labels of letters go without quotes.
impl fmt::Display for Plain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bare = !self.label.is_empty() && self.label.chars().all(char::is_alphabetic);
        let label = if bare { self.label.clone() } else { format!("{:?}", self.label) };
        let slots = self.successors.iter().map(|slot| slot.as_ref().map_or("~".to_owned(), Self::to_string));
        write!(f, "{label}[{}]({})", self.spine, slots.collect::<Vec<_>>().join(","))
    }
}
