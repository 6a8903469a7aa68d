//! Selecting trees by a sentence's words, and putting the words' features on them.

use super::{
    elementary::{Elementary, Kind, Sides},
    extent::Positions,
    lexicon::{Anchoring, Lexicon, Target, Word},
};
use crate::features::{Graph, Mismatch};
use crate::{Limit, Map, Numbered, Result, limits::MAX_GROWTH};

/// A tree with what the lexicon adds to it. Words that add the same share one instance.
#[derive(Clone, Debug)]
pub(super) struct Instance {
    pub tree: usize,
    anchoring: usize,
    /// Each gives it one anchor word.
    pub entries: Vec<usize>,
}

/// The instances whose words all have positions.
pub(super) fn select(lexicon: &Lexicon, positions: &Positions) -> Result<Vec<Instance>> {
    let mut instances = Vec::new();
    let (mut numbers, mut seen) = (Map::default(), Numbered::default());
    let mut selections = 0;
    for index in lexicon.entries_for(positions.words()) {
        let entry = &lexicon.entries[index];
        selections += lexicon.families[entry.family].len();
        if selections > MAX_GROWTH {
            return Err(Limit::Growth(MAX_GROWTH).into());
        }
        for &tree in &lexicon.families[entry.family] {
            if lexicon.entries_are_a_set && !seen.insert((tree, entry.anchoring, entry.word)) {
                continue;
            }
            // Only a tree with one anchor has a place where its words can be chosen among.
            let apart = (lexicon.trees[tree].anchors.len() != 1).then_some(index);
            let number = *numbers.entry((tree, entry.anchoring, apart)).or_insert_with(|| {
                instances.push(Instance { tree, anchoring: entry.anchoring, entries: Vec::new() });
                instances.len() - 1
            });
            instances[number].entries.push(index);
        }
    }
    instances
        .retain(|instance| instance.has_its_nodes(lexicon) && instance.has_its_words(lexicon, positions));
    Ok(instances)
}

impl Instance {
    pub fn tree<'l>(&self, lexicon: &'l Lexicon) -> &'l Elementary {
        &lexicon.trees[self.tree]
    }

    pub fn anchoring<'l>(&self, lexicon: &'l Lexicon) -> &'l Anchoring {
        &lexicon.anchorings[self.anchoring]
    }

    /// The word of a word node or a co-anchor; the empty word for any other node.
    pub fn fixed_word(&self, lexicon: &Lexicon, node: usize) -> Word {
        let node = &self.tree(lexicon).nodes[node];
        let given = self.anchoring(lexicon).co_anchors.iter().find(|&&(name, _)| node.name == Some(name));
        match node.kind {
            Kind::CoAnchor(own) => given.map_or(own, |&(_, word)| word),
            Kind::Word(word) => word,
            _ => None,
        }
    }

    /// An entry that names a node does not select the trees that lack it.
    fn has_its_nodes(&self, lexicon: &Lexicon) -> bool {
        let (tree, anchoring) = (self.tree(lexicon), self.anchoring(lexicon));
        let is_co_anchor = |node: usize| matches!(tree.nodes[node].kind, Kind::CoAnchor(_));
        anchoring.co_anchors.iter().all(|&(name, _)| tree.named(name).any(is_co_anchor))
            && anchoring.equations.iter().all(|equation| match equation.target {
                Target::Named(name, _) => tree.named(name).next().is_some(),
                _ => true,
            })
    }

    fn has_its_words(&self, lexicon: &Lexicon, positions: &Positions) -> bool {
        let nodes = 0..self.tree(lexicon).nodes.len();
        nodes.filter_map(|node| self.fixed_word(lexicon, node)).all(|word| positions.has(word))
    }

    /// Adds the instance's features to `graph`. Gives them with each equation that fails, and the node where it
    /// does: none for the interface.
    pub fn thaw(&self, lexicon: &Lexicon, graph: &mut Graph) -> (Sides, Vec<(Option<usize>, Mismatch)>) {
        let tree = self.tree(lexicon);
        let sides = Sides(graph.thaw(&tree.features));
        let mut failures = Vec::new();
        for equation in &self.anchoring(lexicon).equations {
            let at = |node, side| (Some(node), sides.of(node, side));
            let targets = match equation.target {
                Target::Interface => vec![(None, sides.interface())],
                Target::Anchor(side) => tree.anchors.iter().map(|&node| at(node, side)).collect(),
                Target::Named(name, side) => tree.named(name).map(|node| at(node, side)).collect(),
            };
            for (node, value) in targets {
                let added = graph.thaw(&equation.features)[0];
                failures.extend(graph.unify(value, added).err().map(|mismatch| (node, mismatch)));
            }
        }
        (sides, failures)
    }
}
