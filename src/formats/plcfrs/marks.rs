//! The marks that disco-dop puts on a treebank's labels, and trees without them.
//!
//! `VP^<S>_2` is a `VP` below an `S`, with two strings. `S|<V,A>` was made by binarisation: it stands for some
//! children of an `S`, and is no phrase itself.

/// What a name holds if binarisation made it.
const BINARISATION_MARK: &str = "|<";
/// What comes before the labels of a node's ancestors.
const ANCESTOR_MARK: &str = "^<";

/// How the name of the start of each grammar in an ensemble begins. Grammar files hold it, so it must never change.
pub(crate) const ENSEMBLE_MEMBER: &str = "ROOT|<grammar>";

/// What the names of the symbols that differ only in their context or state have in common: `NP` for `NP^S` and
/// `NP^<S>_2`, and `NP|<` for all the helpers of an `NP`.
pub(crate) fn unmarked_name(name: &str) -> &str {
    if name.starts_with(ENSEMBLE_MEMBER) {
        return ENSEMBLE_MEMBER;
    }
    match (find_mark(name, BINARISATION_MARK), name.find('^')) {
        (Some(at), _) => &name[..at + BINARISATION_MARK.len()],
        (None, Some(at @ 1..)) => &name[..at],
        _ => without_fanout(name),
    }
}

/// Whether the symbol called `name` only helps to make the phrase above it.
pub(super) fn is_helper(name: &str) -> bool {
    find_mark(name, BINARISATION_MARK).is_some()
}

/// The label that a symbol called `name` has in the treebank.
pub(super) fn treebank_label(name: &str) -> &str {
    without_fanout(&name[..find_mark(name, ANCESTOR_MARK).unwrap_or(name.len())])
}

/// The treebank's label, unless the symbol is a helper.
pub(in crate::formats) fn node_label(name: &str) -> Option<&str> {
    (!is_helper(name)).then(|| treebank_label(name))
}

/// As `str::find`, which takes longer to prepare its search than this takes for a whole name. It runs for every rule.
#[inline]
fn find_mark(name: &str, mark: &str) -> Option<usize> {
    name.as_bytes().windows(mark.len()).position(|bytes| bytes == mark.as_bytes())
}

fn without_fanout(name: &str) -> &str {
    match name.rsplit_once('_') {
        Some((label, fanout)) if !label.is_empty() && fanout.parse::<u32>().is_ok() => label,
        _ => name,
    }
}

/// The parts of a symbol's name.
#[derive(Debug)]
pub(crate) struct MarkedLabel<'a> {
    pub label: &'a str,
    /// For a helper: the children of the phrase that it remembers (horizontal Markovisation).
    pub siblings: Option<Vec<&'a str>>,
    /// The labels of its ancestors (parent annotation), and whatever else splits the label.
    pub context: Vec<&'a str>,
    pub fanout: usize,
}

impl MarkedLabel<'_> {
    /// A name whose [`treebank_label`] is the label.
    pub fn name(&self) -> String {
        let mut name = self.label.to_owned();
        // A label such as `NP_2` would lose its end, so it gets a `_1` to lose instead.
        let is_last_cut = !self.context.is_empty() || self.fanout == 1;
        if self.siblings.is_none() && is_last_cut && without_fanout(self.label) != self.label {
            name += "_1";
        }
        if let Some(siblings) = &self.siblings {
            name.extend([BINARISATION_MARK, &siblings.join("-"), ">"]);
        }
        if !self.context.is_empty() {
            name.extend([ANCESTOR_MARK, &self.context.join("-"), ">"]);
        }
        if self.fanout > 1 {
            name += &format!("_{}", self.fanout);
        }
        name
    }
}

#[cfg(test)]
mod tests {
    use super::{MarkedLabel, treebank_label};

    #[test]
    fn every_label_comes_back_from_its_name() {
        for label in ["NP", "NP_2", "_", "$("] {
            for context in [vec![], vec!["S_3"]] {
                for fanout in 1..=2 {
                    let name = MarkedLabel { label, siblings: None, context: context.clone(), fanout }.name();
                    assert_eq!(treebank_label(&name), label, "{name}");
                }
            }
        }
    }
}
