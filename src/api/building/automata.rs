//! Tree automata from lines.

use super::{lines_of, named_rule::spelt, weight_suffix};
use crate::{Format, Grammar, Notation, Result, Tree};

/// A line of an automaton: a node with this label may have this child structure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AutomatonLine {
    /// What the node shows in a tree.
    pub label: String,
    /// The name by which child structures ask for it.
    pub state: String,
    /// A tree of names, with one dimension less than the automaton; or `None` for a node that has no child structure.
    pub structure: Option<Tree>,
}

impl AutomatonLine {
    /// A line of these parts.
    pub fn new(label: impl Into<String>, state: impl Into<String>, structure: Option<Tree>) -> Self {
        Self { label: label.into(), state: state.into(), structure }
    }
}

impl Grammar {
    /// An automaton of lines with their weights. It starts from `start`, or else from the state of the first line. Its
    /// productions are the lines, in order.
    ///
    /// ```
    /// use treefold::{AutomatonLine, Grammar};
    ///
    /// let line = |structure: &str| Ok::<_, treefold::Error>(AutomatonLine::new("S", "S", Some(structure.parse()?)));
    /// let grammar = Grammar::from_automaton_lines(2, &[(line("a(S(b))")?, 0.5), (line("c")?, 0.5)], None)?;
    /// assert!(grammar.parser().recognize("aacbb")?);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn from_automaton_lines(
        dimension: usize,
        lines: &[(AutomatonLine, f64)],
        start: Option<&str>,
    ) -> Result<Self> {
        let written = lines_of(lines, |AutomatonLine { label, state, structure }, weight| {
            let structure = match structure {
                Some(tree) => tree.display(Notation::Threaded).to_string(),
                None => "~".to_owned(),
            };
            Ok(format!("{} {} {structure}{}", spelt(label), spelt(state), weight_suffix(weight)))
        })?;
        let start = start.unwrap_or(&lines[0].0.state).replace(char::is_control, " ");
        let header = vec![dimension.to_string(), format!("%start {}", spelt(&start))];
        Self::of_lines(&[header, written].concat(), Format::Aut, None)
    }
}
