//! What may, and what must, still be hung from a value.
//!
//! A tree yields a string only if no terminal gets a successor and every nonterminal does. As far as that goes, a
//! value behaves like a single node, its foot, with successors that wait below it in the lower dimensions. That
//! small tree is the status.
//!
//! Two levels (a 3-d automaton) have the first two of these statuses, and three levels have all four:
//!
//! | foot | waiting at level 2 | hanging something at level 3 | and then at level 2 |
//! |---|---|---|---|
//! | terminal: *closed* | nothing | fails | fails |
//! | nonterminal: *open* | nothing | is free | is needed, unless what was hung is closed |
//! | nonterminal | an open value | needs an open value | is needed |
//! | nonterminal | a closed value | needs an open value | fails |
//!
//! So in `(F "")`, the 2-successor `""` is closed, and waits. A tree that replaces `F` must have a nonterminal foot for
//! it to hang from, and the result is closed.
//!
//! Recursion here is on the dimension, which is bounded.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FootStatus {
    /// The foot is a terminal. Then nothing waits.
    pub closed: bool,
    /// What will hang from the foot's replacement, at most one for each level, highest first.
    waiting: Vec<WaitingSuccessor>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct WaitingSuccessor {
    /// The dimension in which it will hang, which is also how many levels it has.
    level: usize,
    status: FootStatus,
}

impl FootStatus {
    pub fn leaf(closed: bool) -> Self {
        Self { closed, waiting: Vec::new() }
    }

    /// How many nodes the status has.
    pub fn size(&self) -> usize {
        1 + self.waiting.iter().map(|waiting| waiting.status.size()).sum::<usize>()
    }

    /// Hangs `inner`, which has `inner_levels`, in dimension `level` from a value that has `levels`. Fails if that, or
    /// anything that waits, would land on a terminal.
    pub fn hang(&self, levels: usize, level: usize, inner: &Self, inner_levels: usize) -> Option<Self> {
        if self.highest_blocked_level(levels) >= level {
            None
        } else if levels == level {
            self.replace_foot(inner.clone(), inner_levels)
        } else {
            // The foot may yet be replaced at a higher level, and then `inner` hangs from the replacement.
            self.add_waiting(level, inner)
        }
    }

    /// The status one level down, when nothing is hung at the top one.
    pub fn close(&self, levels: usize) -> Option<Self> {
        let leaves_nonterminal_in_string = levels <= 2 && !self.closed;
        if leaves_nonterminal_in_string {
            None
        } else {
            self.replace_foot(Self::leaf(self.closed), levels - 1)
        }
    }

    /// Hangs everything that waits from `replacement`, which has `levels`.
    fn replace_foot(&self, replacement: Self, levels: usize) -> Option<Self> {
        self.waiting
            .iter()
            .try_fold(replacement, |status, next| status.hang(levels, next.level, &next.status, next.level))
    }

    fn add_waiting(&self, level: usize, inner: &Self) -> Option<Self> {
        let mut waiting = self.waiting.clone();
        let at = waiting.partition_point(|other| other.level > level);
        match waiting.get_mut(at) {
            // What already waits at this level comes first, so `inner` hangs from its foot.
            Some(earlier) if earlier.level == level => {
                earlier.status = earlier.status.hang(level, level, inner, level)?;
            }
            _ => waiting.insert(at, WaitingSuccessor { level, status: inner.clone() }),
        }
        // What waits at the lower levels will hang from this, and must not land on a terminal.
        let blocked = waiting[at].status.highest_blocked_level(level);
        let all_can_hang = waiting[at + 1..].iter().all(|lower| lower.level > blocked);
        all_can_hang.then_some(Self { closed: false, waiting })
    }

    /// The highest level at which anything hung would land on a terminal, as it would at every level below; or 0.
    fn highest_blocked_level(&self, levels: usize) -> usize {
        let below = self.waiting.iter().map(|waiting| waiting.status.highest_blocked_level(waiting.level));
        if self.closed { levels } else { below.max().unwrap_or(0) }
    }
}

#[cfg(test)]
mod tests {
    use super::FootStatus;

    #[test]
    fn three_levels_have_the_four_statuses_of_the_table() {
        let open = FootStatus::leaf(false);
        let closed = FootStatus::leaf(true);
        let open_waits = open.hang(3, 2, &open, 2).unwrap();
        let closed_waits = open.hang(3, 2, &closed, 2).unwrap();
        let after = |status: &FootStatus, hung: &FootStatus| status.hang(3, 3, hung, 2).map(|it| it.closed);
        let statuses = [&closed, &open, &open_waits, &closed_waits];
        assert_eq!(statuses.map(|status| after(status, &open)), [None, Some(false), Some(false), Some(true)]);
        assert_eq!(statuses.map(|status| after(status, &closed)), [None, Some(true), None, None]);
    }
}
