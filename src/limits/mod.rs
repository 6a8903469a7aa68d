//! Every limit: the fixed ones on a grammar's size, and the caller's on one input.
//!
//! Work runs under a [`Budget`]. A loop checks it through a [`Pace`], and estimates its memory with [`size`].

mod budget;
mod cores;
mod growing;
mod lazy;
mod pace;
pub(crate) mod size;

use std::{
    fmt,
    panic::{RefUnwindSafe, UnwindSafe},
    sync::Arc,
    time::Duration,
};

pub(crate) use budget::{Budget, Held};
pub(crate) use cores::Cores;
pub(crate) use growing::{GrowingMemory, TextWithin};
pub(crate) use lazy::LazyWithin;
pub(crate) use pace::{Countdown, Pace};

/// Dimensions of a tree.
pub(crate) const MAX_DIMENSION: usize = 64;
/// Strings that one nonterminal derives.
pub(crate) const MAX_FANOUT: usize = 256;
/// Children of one rule.
pub(crate) const MAX_RANK: usize = 4096;
/// Children of a context-free rule, which needs no search for a plan. A child's number must fit 16 bits.
pub(crate) const MAX_CONTEXT_FREE_RANK: usize = 65_000;
/// Rules that compiling may add to those the user wrote.
pub(crate) const MAX_GROWTH: usize = 2_000_000;
/// Toward that limit, so many strings, words or children count as one rule, since each takes memory. Otherwise rules of
/// fan-out 200 would fill the memory long before the limit.
pub(crate) const PIECES_PER_RULE: usize = 16;
/// Likewise for the attempts that make no rule. Without this, only the time limit would stop them.
pub(crate) const TRIES_PER_RULE: usize = 8;
/// Bytes of feature structures and their tables. Features can grow without bound while the rules stay few.
const MAX_FEATURE_BYTES: usize = 256 * MAX_GROWTH;
/// Transitions that an operation on automata may make, beyond as many as its operands have.
pub(crate) const MAX_TRANSITIONS: usize = 2_000_000;
/// Nodes of a tree that is built as a witness.
pub(crate) const MAX_WITNESS: usize = 10_000_000;
/// Bits in the binary exponent of a weight.
pub(crate) const MAX_EXPONENT_BITS: u32 = 58;
/// Bytes that a gzipped file may expand to.
pub(crate) const MAX_UNZIPPED: usize = 1 << 30;
/// Bytes in one line of a file of sentences.
pub(crate) const MAX_LINE: usize = 64 << 20;
/// States of a regular expression's automaton, before it is minimised.
pub(crate) const MAX_PATTERN_STATES: usize = 100_000;
/// Transitions of a formula's automaton and those of its subformulas.
pub(crate) const MAX_FORMULA_TRANSITIONS: usize = 2_000_000;
/// Subformulas inside one another. Reading and running a formula recurse this deep.
pub(crate) const MAX_FORMULA_DEPTH: usize = 200;
/// A formula's variables that are in scope at once. Each is a bit of a `u64`.
pub(crate) const MAX_VARIABLES: usize = 64;

/// A limit that was hit, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes for one input.
    Memory(usize),
    /// Time for one input.
    Time(Duration),
    /// Dimensions of a tree or an automaton.
    Dimension(usize),
    /// Strings that one nonterminal derives.
    Fanout(usize),
    /// Children of one rule.
    Rank(usize),
    /// Rules that compiling a grammar may add.
    Growth(usize),
    /// Bytes that a gzipped file may expand to.
    Unzipped(usize),
    /// Bytes in one line of a file of sentences.
    Line(usize),
    /// Values in the features of one phrase. It depends on the grammar and on the phrase's length.
    Features(usize),
    /// Bits in the binary exponent of a weight.
    Exponent(u32),
    /// Lines that an operation on automata may make, beyond as many as its operands have.
    Transitions(usize),
    /// Nodes of a tree that is built as a witness.
    Witness(usize),
    /// States of a regular expression's automaton.
    PatternStates(usize),
    /// Transitions of a formula's automaton.
    FormulaTransitions(usize),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mebibytes = |bytes: usize| (bytes as f64 / f64::from(1 << 20) * 100.0).round() / 100.0;
        match *self {
            Self::Memory(bytes) => write!(f, "the memory limit of {} MiB was reached", mebibytes(bytes)),
            Self::Time(time) => write!(f, "the time limit of {} s was reached", time.as_secs_f64()),
            Self::Dimension(most) => write!(f, "the dimension is above the limit of {most}"),
            Self::Fanout(most) => write!(f, "the fan-out is above the limit of {most}"),
            Self::Rank(most) => write!(f, "the rank is above the limit of {most}"),
            Self::Growth(most) => write!(f, "compiling the grammar adds more than the limit of {most} rules"),
            Self::Features(most) => write!(
                f,
                "a category seems to grow without end: its features pass the limit of {most} values"
            ),
            Self::Transitions(most) => {
                write!(f, "the automaton grows by more than the limit of {most} lines")
            }
            Self::Witness(most) => {
                write!(f, "there is a witness, but the smallest has more than the limit of {most} nodes")
            }
            Self::Exponent(bits) => write!(
                f,
                "a weight is too small or too large: its exponent is above the limit of {bits} bits"
            ),
            Self::PatternStates(most) => {
                write!(f, "the regular expression needs more than the limit of {most} states")
            }
            Self::FormulaTransitions(most) => {
                write!(f, "the formula needs more than the limit of {most} transitions")
            }
            Self::Line(bytes) => write!(f, "a line is longer than the limit of {} MiB", mebibytes(bytes)),
            Self::Unzipped(bytes) => {
                write!(f, "the file unzips to more than the limit of {} MiB", mebibytes(bytes))
            }
        }
    }
}

/// What one input may cost. The default has no limits.
///
/// ```
/// use treefold::{Grammar, Limits};
///
/// let mut limits = Limits::default();
/// limits.time = Some(std::time::Duration::from_secs(60));
/// limits.memory = Some(1 << 30);
/// let mut parser = Grammar::example("copy")?.parser().with_limits(limits);
/// assert!(parser.recognize("abab")?);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of chart and forest.
    pub memory: Option<usize>,
    /// Time spent working on the input, over all the questions asked about it.
    pub time: Option<Duration>,
    /// Work stops with [`Error::Interrupted`](crate::Error::Interrupted) soon after this says so.
    pub interrupt: Option<Interrupt>,
    /// `None` is one thread.
    pub(crate) cores: Option<Cores>,
}

/// A way to stop work from outside.
#[derive(Clone)]
pub struct Interrupt(Arc<dyn Fn() -> bool + Send + Sync>);

impl Interrupt {
    /// Stops the work once `stop` returns true. Each working thread calls it often, so it must be quick.
    pub fn when(stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(stop))
    }
}

// `Options` holds one and may cross `catch_unwind`. The function is `Sync`, so whatever it changes is behind a lock or an
// atomic, which a panic cannot leave half written unnoticed.
impl UnwindSafe for Interrupt {}
impl RefUnwindSafe for Interrupt {}

impl fmt::Debug for Interrupt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Interrupt").finish_non_exhaustive()
    }
}

/// Fails if a feature grammar has grown beyond the growth limit, with this many rules and bytes.
pub(crate) fn check_feature_growth(rules: usize, bytes: usize) -> crate::Result<()> {
    if rules > MAX_GROWTH || bytes > MAX_FEATURE_BYTES {
        return Err(Limit::Growth(MAX_GROWTH).into());
    }
    Ok(())
}
