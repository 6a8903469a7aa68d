//! The reordering that a synchronous rule makes.

use std::str::FromStr;

use crate::{Error, Expansion, Limit, Result, limits::MAX_RANK, rules::Piece};

/// The children of a synchronous rule in target order, numbered from 1 in source order.
///
/// ```
/// let plan = "2,4,1,3".parse::<treefold::Permutation>()?.plan();
/// assert_eq!((plan.exponent(), plan.is_optimal()), (8, true));
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Permutation(Vec<usize>);

impl Permutation {
    /// Fails unless `children` has each number from 1 to its length once.
    pub fn new(children: impl IntoIterator<Item = usize>) -> Result<Self> {
        let children: Vec<usize> = children.into_iter().take(MAX_RANK + 1).collect();
        let rank = checked_rank(children.len())?;
        let mut seen = vec![false; rank];
        for &child in &children {
            let fault = match seen.get_mut(child.wrapping_sub(1)) {
                None => "is out of range",
                Some(true) => "is repeated",
                Some(seen) => {
                    *seen = true;
                    continue;
                }
            };
            let expected = format!("expected each number from 1 to {rank} once");
            return Err(Error::bad_argument(format!("{child} {fault} in the permutation: {expected}")));
        }
        Ok(Self(children))
    }

    /// The paper's family of hard permutations: counting from 0, each place goes to its inverse modulo `prime`.
    pub fn inverse_mod(prime: usize) -> Result<Self> {
        if prime < 2 || (2..prime.min(MAX_RANK)).any(|factor| prime.is_multiple_of(factor)) {
            return Err(Error::bad_argument(format!("the modulus must be a prime, and {prime} is not")));
        }
        let inverse = |place| (1..prime).find(|other| place * other % prime == 1).unwrap_or(0);
        Ok(Self((0..checked_rank(prime)?).map(|place| inverse(place) + 1).collect()))
    }

    /// Drawn evenly from all the permutations of `rank` children. The same seed gives the same one.
    pub fn random(rank: usize, seed: u64) -> Result<Self> {
        let mut children: Vec<usize> = (1..=checked_rank(rank)?).collect();
        let mut random = fastrand::Rng::with_seed(seed);
        // Unlike the library's shuffle, this does not depend on the width of `usize`.
        (1..rank).for_each(|place| children.swap(place, random.u32(..=place as u32) as usize));
        Ok(Self(children))
    }

    /// The children in target order.
    pub fn children(&self) -> &[usize] {
        &self.0
    }

    /// The paper's measures of how hard it is.
    pub fn expansion(&self) -> Result<Expansion> {
        Ok(Expansion::of(&self.0.iter().map(|child| child - 1).collect::<Vec<_>>()))
    }

    /// The source and target of a rule with no words that reorders its children so.
    pub(in crate::api) fn strings(&self) -> [Vec<Piece>; 2] {
        let piece = |child: usize, string| Piece::Child { child: child as u16 - 1, string };
        let source = (1..=self.0.len()).map(|child| piece(child, 0));
        [source.collect(), self.0.iter().map(|&child| piece(child, 1)).collect()]
    }
}

fn checked_rank(rank: usize) -> Result<usize> {
    match rank {
        0 => Err(Error::bad_argument("a permutation needs at least one child".into())),
        1..=MAX_RANK => Ok(rank),
        _ => Err(Limit::Rank(MAX_RANK).into()),
    }
}

/// Reads numbers separated by commas or spaces, with or without brackets around them.
impl FromStr for Permutation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let list = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
        let number = |item: &str| {
            let why =
                || format!("expected a permutation such as 2,4,1,3, but {item:?} is not a child's number");
            item.parse().map_err(|_| Error::bad_argument(why()))
        };
        let items = list.split(|c: char| c == ',' || c.is_whitespace()).filter(|item| !item.is_empty());
        Self::new(items.map(number).collect::<Result<Vec<_>>>()?)
    }
}
