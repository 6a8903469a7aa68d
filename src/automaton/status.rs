//! What may, and what must, still be hung from a value.
//!
//! A tree yields a string only if no terminal gets a successor and every nonterminal does. As far as that goes, a
//! value behaves like a single node, its foot, with successors that wait below it in the lower dimensions. That
//! small tree is the status. For two levels it is just *open* or *closed*; three levels have four statuses.
//! Recursion here is on the dimension, which is bounded.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Status {
    /// The foot is a terminal. Then nothing waits.
    pub closed: bool,
    /// What will hang from the foot's replacement, each after its level, highest first.
    waiting: Vec<(usize, Status)>,
}

impl Status {
    pub fn leaf(closed: bool) -> Self {
        Self { closed, waiting: Vec::new() }
    }

    pub fn size(&self) -> usize {
        1 + self.waiting.iter().map(|(_, status)| status.size()).sum::<usize>()
    }

    /// Hangs `inner`, which has `inner_levels`, in dimension `level` from a value that has `levels`.
    pub fn hang(&self, levels: usize, level: usize, inner: &Self, inner_levels: usize) -> Option<Self> {
        if self.sealed(levels) >= level {
            None
        } else if levels == level {
            self.replace_foot(inner.clone(), inner_levels)
        } else {
            self.add_waiting(level, inner)
        }
    }

    /// The status one level down, when nothing is hung at the top one.
    pub fn close(&self, levels: usize) -> Option<Self> {
        (levels > 2 || self.closed).then(|| self.replace_foot(Self::leaf(self.closed), levels - 1))?
    }

    fn replace_foot(&self, replacement: Self, levels: usize) -> Option<Self> {
        self.waiting
            .iter()
            .try_fold(replacement, |status, (level, next)| status.hang(levels, *level, next, *level))
    }

    fn add_waiting(&self, level: usize, inner: &Self) -> Option<Self> {
        let mut waiting = self.waiting.clone();
        let at = waiting.partition_point(|&(other, _)| other > level);
        match waiting.get_mut(at) {
            Some((other, earlier)) if *other == level => {
                *earlier = earlier.hang(level, level, inner, level)?
            }
            _ => waiting.insert(at, (level, inner.clone())),
        }
        let sealed = waiting[at].1.sealed(level);
        waiting[at + 1..].iter().all(|&(lower, _)| lower > sealed).then_some(Self { closed: false, waiting })
    }

    /// The highest level at which anything hung would land on a terminal, as it would at every level below.
    fn sealed(&self, levels: usize) -> usize {
        let below = self.waiting.iter().map(|(level, status)| status.sealed(*level));
        if self.closed { levels } else { below.max().unwrap_or(0) }
    }
}
