//! An acyclic graph of weighted words.
//!
//! The chart wants states in a row, with one start and one end. So the states on some path from the start to a final
//! state are sorted topologically, and the other final states are joined by empty arcs to the last one:
//!
//! ```text
//! 7 -a→ 2 -b→ 5, finals 2 and 5        becomes        0 -a→ 1 -b→ 2,  1 -ε→ 2
//! ```

use std::{cmp::Reverse, collections::BinaryHeap, sync::Arc};

use super::Sentence;
use crate::{
    Diagnostic, Error, Numbered, Result,
    rules::MARKERS,
    tables::Groups,
    text::{WordList, nfc},
    weight::Weight,
};

/// The greatest absolute value of an arc's log weight. Beyond it, an `f64` has no digit left for the grammar's weights.
const MAX_LOG_WEIGHT: f64 = 1e15;

/// Many weighted strings in one acyclic graph. Cloning it is cheap.
///
/// A derivation is a path with a derivation of its words, and weighs their product.
///
/// ```
/// use treefold::{Format, Grammar, Lattice, LatticeArc};
///
/// let grammar = Grammar::from_text("S -> 'ice' 'cream' | 'I' 'scream'", Format::Nltk)?;
/// let arcs = [(0, 1, "ice", -0.5), (1, 3, "cream", 0.0), (0, 2, "I", -1.0), (2, 3, "scream", 0.0)];
/// let arcs = arcs.map(|(from, to, word, log_weight)| LatticeArc::new(from, to, Some(word), log_weight));
/// let lattice = Lattice::new(arcs, 0, &[(3, 0.0)])?;
/// let forest = grammar.parser().parse_input(&lattice.into())?;
/// assert_eq!(forest.best()?.expect("it parses").words(), ["ice", "cream"]);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lattice {
    links: Arc<[Link]>,
    last_state: usize,
    target_start: Option<usize>,
    has_added_markers: bool,
    warning: Option<Arc<Diagnostic>>,
}

/// An arc for [`Lattice::new`].
#[derive(Clone, Debug)]
pub struct LatticeArc {
    from: usize,
    to: usize,
    word: Option<String>,
    log_weight: f64,
}

impl LatticeArc {
    /// An arc without a word is empty. The weight is a natural logarithm.
    pub fn new(from: usize, to: usize, word: Option<&str>, log_weight: f64) -> Self {
        Self { from, to, word: word.map(|word| nfc(word).into_owned()), log_weight }
    }
}

/// An arc as it is kept.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub from: usize,
    pub to: usize,
    /// `None` for an empty arc.
    pub word: Option<String>,
    pub weight: Weight,
}

/// Why some arcs are no lattice.
pub(crate) enum LatticeFault {
    /// The arc with this number is on a cycle.
    Cycle(usize),
}

impl Lattice {
    /// The paths from `start` to one of `finals`, which are states with their log weights. States may have any numbers.
    ///
    /// The spans of marginals count the states on those paths from 0, along the arcs and otherwise by their numbers.
    pub fn new(
        arcs: impl IntoIterator<Item = LatticeArc>,
        start: usize,
        finals: &[(usize, f64)],
    ) -> Result<Self> {
        let weight = |log_weight| Self::weight_of_log(log_weight).map_err(Error::bad_argument);
        let link = |LatticeArc { from, to, word, log_weight }| {
            Ok(Link { from, to, word, weight: weight(log_weight)? })
        };
        let links: Vec<Link> = arcs.into_iter().map(link).collect::<Result<_>>()?;
        let finals = finals.iter().map(|&(state, log_weight)| Ok((state, weight(log_weight)?)));
        Self::of_graph(links, start, &finals.collect::<Result<Vec<_>>>()?).map_err(
            |LatticeFault::Cycle(arc)| {
                Error::bad_argument(format!("arc {arc} is on a cycle, and a lattice must have none"))
            },
        )
    }

    /// The number of the one final state. The start is state 0.
    pub fn last_state(&self) -> usize {
        self.last_state
    }

    /// Signs that its text was meant otherwise: labels that are all numbers, or a probability of 0.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warning.as_deref().map_or(&[], std::slice::from_ref)
    }

    pub(crate) fn with_warning(self, warning: Option<Diagnostic>) -> Self {
        Self { warning: warning.map(Arc::new), ..self }
    }

    pub(crate) fn without_paths() -> Self {
        Self::of_sorted(Vec::new(), 1)
    }

    /// The weight with this logarithm, or what is wrong with it.
    pub(crate) fn weight_of_log(log_weight: f64) -> Result<Weight, String> {
        if log_weight.abs() <= MAX_LOG_WEIGHT || log_weight == f64::NEG_INFINITY {
            return Ok(Weight::from_ln(log_weight));
        }
        Err(format!(
            "a log weight is between -{MAX_LOG_WEIGHT:e} and {MAX_LOG_WEIGHT:e}, or is -inf for the weight 0, \
             but this is {log_weight:e}"
        ))
    }

    /// Each link goes to a higher state, and none beyond `last_state`.
    pub(crate) fn of_sorted(links: Vec<Link>, last_state: usize) -> Self {
        debug_assert!(links.iter().all(|link| link.from < link.to && link.to <= last_state));
        Self { links: links.into(), last_state, target_start: None, has_added_markers: false, warning: None }
    }

    pub(crate) fn of_graph(
        mut links: Vec<Link>,
        start: usize,
        finals: &[(usize, Weight)],
    ) -> Result<Self, LatticeFault> {
        let ends = links.iter().flat_map(|link| [link.from, link.to]);
        let mut states: Numbered<usize> = ends.chain(finals.iter().map(|end| end.0)).chain([start]).collect();
        states.sort_unstable();
        let number = |state: usize| states.get_index_of(&state).expect("every state is listed");
        for link in &mut links {
            link.from = number(link.from);
            link.to = number(link.to);
        }
        let end = states.len();
        links.extend(finals.iter().map(|&(state, weight)| Link {
            from: number(state),
            to: end,
            word: None,
            weight,
        }));

        let leaving = Groups::new(end + 1, links.iter().enumerate().map(|(arc, link)| (link.from, arc)));
        let order = topological_order(&links, &leaving)?;
        let is_useful = useful_states(&links, &leaving, &order, number(start));
        if !is_useful[end] {
            return Ok(Self::without_paths());
        }

        let mut positions = vec![0; end + 1];
        let useful = order.iter().filter(|&&state| is_useful[state]);
        useful.enumerate().for_each(|(position, &state)| positions[state] = position);
        links.retain(|link| is_useful[link.from] && is_useful[link.to]);
        for link in &mut links {
            link.from = positions[link.from];
            link.to = positions[link.to];
        }
        let end = positions[end];
        if end == 1 {
            // The start is the only final state, and must stay apart from the end.
            return Ok(Self::of_sorted(links, end));
        }
        Ok(Self::of_sorted(without_end_state(links, end), end - 1))
    }

    /// One path through `sentence`, in which each `blank` is any of its side's `choices`: the source's, then the target's.
    pub(crate) fn with_blanks(sentence: &Sentence, blank: &str, choices: [&[&str]; 2]) -> Self {
        let source_end = sentence.len();
        let sides = [Some(sentence.words()), sentence.target()];
        let mut links = Vec::new();
        let mut last_state = 0;
        for ((words, choices), first_state) in
            sides.into_iter().flatten().zip(choices).zip([0, source_end + 1])
        {
            for (from, word) in (first_state..).zip(words) {
                let words = if word == blank { choices } else { &[word.as_str()] };
                let link = |word: &&str| Link {
                    from,
                    to: from + 1,
                    word: Some(word.to_string()),
                    weight: Weight::ONE,
                };
                links.extend(words.iter().map(link));
            }
            last_state = first_state + words.len();
        }
        Self {
            target_start: sentence.is_pair().then_some(source_end + 1),
            has_added_markers: sentence.has_added_markers(),
            ..Self::of_sorted(links, last_state)
        }
    }

    /// Puts `<s>` and `</s>` around every path, unless some arc has `<s>`.
    pub(crate) fn marked(&self) -> Self {
        let [open, close] = MARKERS;
        if self.links.iter().any(|link| link.word.as_deref() == Some(open)) {
            return self.clone();
        }
        let marker =
            |from, word: &str| Link { from, to: from + 1, word: Some(word.into()), weight: Weight::ONE };
        let moved =
            self.links.iter().map(|link| Link { from: link.from + 1, to: link.to + 1, ..link.clone() });
        let links = [marker(0, open)].into_iter().chain(moved).chain([marker(self.last_state + 1, close)]);
        Self { has_added_markers: true, ..Self::of_sorted(links.collect(), self.last_state + 2) }
    }

    pub(crate) fn links(&self) -> &[Link] {
        &self.links
    }

    pub(crate) fn target_start(&self) -> Option<usize> {
        self.target_start
    }

    pub(crate) fn is_in_target(&self, link: &Link) -> bool {
        self.target_start.is_some_and(|start| link.from >= start)
    }

    /// The words of these links, in their order.
    pub(crate) fn sentence_of<'l>(&self, links: impl Iterator<Item = &'l Link> + Clone) -> Sentence {
        let side = |is_target: bool| -> WordList {
            let links = links.clone().filter(|link| self.is_in_target(link) == is_target);
            links.filter_map(|link| link.word.as_deref()).collect()
        };
        let target = self.target_start.map(|_| side(true));
        Sentence::of_lists(side(false), target).with_added_markers(self.has_added_markers)
    }
}

/// For each state, whether it is on a path from `start` to the state with the highest number. `order` is topological.
fn useful_states(links: &[Link], leaving: &Groups<usize>, order: &[usize], start: usize) -> Vec<bool> {
    let end = leaving.len() - 1;
    let mut is_reached = vec![false; end + 1];
    is_reached[start] = true;
    for &arc in order.iter().flat_map(|&state| leaving.of(state)) {
        is_reached[links[arc].to] |= is_reached[links[arc].from];
    }
    let mut is_useful = vec![false; end + 1];
    is_useful[end] = is_reached[end];
    for &arc in order.iter().rev().flat_map(|&state| leaving.of(state)) {
        is_useful[links[arc].from] |= is_reached[links[arc].from] && is_useful[links[arc].to];
    }
    is_useful
}

/// Merges the state `end` into the one before it. That one is final, and all its arcs are empty ones to `end`.
fn without_end_state(links: Vec<Link>, end: usize) -> Vec<Link> {
    let last_state = end - 1;
    let (exits, mut links): (Vec<Link>, Vec<Link>) =
        links.into_iter().partition(|link| link.from == last_state);
    let final_weight = exits.iter().fold(Weight::ZERO, |sum, link| sum + link.weight);
    for link in &mut links {
        if link.to == last_state {
            link.weight = link.weight * final_weight;
        } else if link.to == end {
            link.to = last_state;
        }
    }
    links
}

/// Kahn's algorithm. Where the arcs leave a choice, states with lower numbers come first.
fn topological_order(links: &[Link], leaving: &Groups<usize>) -> Result<Vec<usize>, LatticeFault> {
    let mut in_degrees = vec![0usize; leaving.len()];
    links.iter().for_each(|link| in_degrees[link.to] += 1);
    let mut ready: BinaryHeap<_> =
        (0..leaving.len()).filter(|&state| in_degrees[state] == 0).map(Reverse).collect();
    let mut order = Vec::new();
    while let Some(Reverse(state)) = ready.pop() {
        order.push(state);
        for &arc in leaving.of(state) {
            let next = links[arc].to;
            in_degrees[next] -= 1;
            if in_degrees[next] == 0 {
                ready.push(Reverse(next));
            }
        }
    }
    let Some(mut state) = in_degrees.iter().position(|&arcs| arcs > 0) else { return Ok(order) };
    // Each state that is left has an arc from another. Going back along those must end in a cycle.
    let mut entering = vec![0; leaving.len()];
    for (arc, link) in links.iter().enumerate().filter(|(_, link)| in_degrees[link.from] > 0) {
        entering[link.to] = arc;
    }
    for _ in 0..leaving.len() {
        state = links[entering[state]].from;
    }
    Err(LatticeFault::Cycle(entering[state]))
}

#[cfg(test)]
mod tests {
    use super::{Lattice, LatticeArc};

    #[test]
    fn markers_go_around_every_path_once() {
        let arcs = ["a", "b"].map(|word| LatticeArc::new(0, 1, Some(word), 0.0));
        let marked = Lattice::new(arcs, 0, &[(1, 0.0)]).unwrap().marked().marked();
        let links = marked.links().iter().map(|link| (link.from, link.to, link.word.as_deref().unwrap()));
        assert_eq!(Vec::from_iter(links), [(0, 1, "<s>"), (1, 2, "a"), (1, 2, "b"), (2, 3, "</s>")]);
        assert_eq!(marked.last_state(), 3);
    }
}
