//! What to write so that a local tree can yield a string. Each piece of advice is the end of a sentence, or is empty.

use crate::{
    Node,
    automaton::definition::{
        listing::LineForm,
        model::{Automaton, LocalTree},
    },
    tree::Label,
};

/// The line that lets a node with this name stay as it is.
pub(crate) fn leaf_line(name: &str) -> String {
    format!("the line `{0} {0} ~`", Label::bare(name))
}

/// For a word that has children.
pub(crate) fn for_word_with_children(tree: LocalTree<'_>, node: usize) -> String {
    if tree.nodes()[node].quoted {
        return String::new();
    }
    let name = tree.name(node);
    let seems_a_word = !name.starts_with(char::is_uppercase);
    let reminder = if seems_a_word && tree.structure.form == LineForm::Brackets {
        ". The first name in brackets is the parent of the rest"
    } else {
        ""
    };
    format!("; {} would make it a nonterminal{reminder}", leaf_line(name))
}

/// For a node none of whose lines yields anything.
pub(crate) fn for_unproductive_node(automaton: &Automaton, tree: LocalTree<'_>, node: usize) -> String {
    let name = tree.name(node);
    let topology = tree.topology();
    // A leaf at the end of the spine may be a foot or a substitution site. A foot usually has the root's name.
    let is_on_spine = topology.root().spine(2).any(|on_spine| on_spine.index() == node);
    let is_foot = topology.dimension() == 3 && is_on_spine && name == tree.name(0);
    let own_state = automaton.state_of(tree.line);
    let is_recursive = tree.choice(node).is_some_and(|it| automaton.choices[it].states.contains(&own_state));
    let is_first_in_brackets = node == 0 && tree.structure.form == LineForm::Brackets;
    if tree.has_children(node) || is_foot {
        format!("; {} would let it stay unexpanded", leaf_line(name))
    } else if is_recursive && is_first_in_brackets && topology.dimension() == 2 {
        format!(
            "; give it a line that does not need `{name}` again. In two dimensions the brackets hold only the \
             children, and no parent"
        )
    } else if is_recursive {
        format!("; give it a line that does not need `{name}` again")
    } else {
        String::new()
    }
}

/// For a start name that has only auxiliary trees, in a file that has no initial one.
pub(crate) fn for_missing_initial_tree(automaton: &Automaton) -> String {
    let start = Label::bare(automaton.start_name());
    let unused_name = |names: [&'static str; 3]| {
        names.into_iter().find(|name| automaton.listing.find_name(name).is_none()).unwrap_or(names[0])
    };
    let top = unused_name(["Top", "Start", "Initial"]);
    let example = match automaton.dimension() {
        3 => format!(", such as `{top} {top} ({start} \"\")`"),
        4 => {
            let root = unused_name(["X", "Fixed", "Root"]);
            format!(", such as `{top} {top} ({root}{{({start} \"\")}})` with `{root} {root} ~`")
        }
        _ => format!(", with the state `{top}`"),
    };
    format!("Add an initial tree, whose leaves are all words{example}, and begin there with `%start {top}`")
}

/// How to make the spine of the 2-d tree that `node` is in go through it.
pub(crate) fn way_to_foot(tree: LocalTree<'_>, node: usize) -> String {
    let topology = tree.topology();
    if topology.dimension() < 3 || tree.structure.form == LineForm::Flat {
        return String::new();
    }
    let mut wrong_spines = Vec::new();
    let mut predecessors = vec![None; topology.len()];
    for parent in topology.nodes() {
        for (dimension, next) in parent.successors() {
            predecessors[next.index()] = Some((parent, dimension));
        }
    }
    // Walk back to the first sibling, then up to the parent, and so on.
    let mut at = topology.at(node);
    let mut steps_right = 0;
    while let Some((before, dimension @ ..=2)) = predecessors[at.index()] {
        if dimension == 1 {
            steps_right += 1;
        } else {
            if steps_right != at.spine_length() {
                wrong_spines.push((at, steps_right));
            }
            steps_right = 0;
        }
        at = before;
    }
    if wrong_spines.is_empty() {
        return String::new();
    }
    if tree.structure.form == LineForm::Brackets {
        let below = topology.at(node).spine(2).last().map_or(node, Node::index);
        return format!("; if the foot is here, mark it: `{}*`", Label::bare(tree.name(below)));
    }
    let fix =
        |&(first, steps): &(Node<'_>, usize)| format!("`{}[{steps}]`", Label::bare(tree.name(first.index())));
    let fixes: Vec<_> = wrong_spines.iter().rev().map(fix).collect();
    format!("; if the foot is here, lead the spine to it with {}", fixes.join(" and "))
}
