//! Counts derivations in floats, then in wrapping integers too, and only then in big ones.
//!
//! Under `S -> S S | 'a'`:
//!
//! ```text
//! 10 words     4862          a float is exact
//! 40 words     21 digits     the float gives the high digits, and a pass in wrapping integers the low ones
//! 100 words    57 digits     those two no longer meet, so the second pass is in big integers
//! ```

use super::{PackedForest, edges::Vertex, model::Cached};
use crate::{
    Numbered, Result,
    chart::{Halt, Pass, Scratch},
    compile::NullableId,
    limits::Budget,
    values::{Count, FloatCount, Residue},
};

impl PackedForest {
    /// `None` if the input does not parse.
    pub fn count(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Count>> {
        let Some(rounded) = self.counted::<FloatCount>(scratch, budget)? else { return Ok(None) };
        if let Some(count) = rounded.exact() {
            return Ok(Some(count));
        }
        if !rounded.is_many() {
            return Ok(self.counted::<Residue>(scratch, budget)?.map(|residue| rounded.completed(residue)));
        }
        let used_empties = self.used_empties(scratch, budget)?;
        let values = self.input.values::<Count>();
        let pass = Pass { used_empties: used_empties.as_ref(), ..self.pass(&values.seeds, budget) };
        self.total(self.fill(&pass, scratch).map_err(Halt::into_error)?.as_ref(), budget)
    }

    fn counted<S: Cached<Solved = S>>(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<S>> {
        self.total(self.parse::<S>(scratch, budget)?.as_ref(), budget)
    }

    /// The empty parts that some parse uses, if it is worth finding them.
    ///
    /// Thirty rules can give an empty part a count of a billion digits. No input must pay for one that it does not use.
    fn used_empties(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Numbered<NullableId>>> {
        let is_huge = |rounded: &FloatCount| rounded.is_many() && rounded.exact().is_none();
        if !self.model.valuation::<FloatCount>().known_empties().any(is_huge) {
            return Ok(None);
        }
        let empty = |vertex| if let Vertex::Empty(empty) = vertex { Some(empty) } else { None };
        Ok(Some(self.useful_vertices(scratch, budget)?.into_iter().filter_map(empty).collect()))
    }
}
