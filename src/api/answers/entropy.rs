//! How uncertain it is what comes next, after each word of a sentence.
//!
//! Under `S -> 'a' S [0.5] | 'a' [0.25] | 'a' 'b' [0.25]`, after "a" there may come another `a`, a `b` or the end:
//!
//! ```text
//! -(0.5 log2 0.5 + 0.25 log2 0.25 + 0.25 log2 0.25) = 1.5 bits
//! ```

use super::surprisal::{Slot, input_of, prefix_diverges};
use crate::{Forest, Predictor, Result, limits::Budget, weight::Weight};

impl Predictor {
    /// After each word of the sentence of `forest`, the entropy in bits of what comes next: a word, or the end. It is
    /// `None` where no string starts with the words so far. Each word takes passes of its own over the words up to it.
    ///
    /// ```
    /// use treefold::{Format, Grammar, Limits};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' [0.5] | 'a' 'b' [0.5]", Format::Nltk)?;
    /// let predictor = grammar.predictor(&Limits::default())?;
    /// assert_eq!(predictor.entropy(&grammar.parser().parse("a b b")?)?, [Some(1.0), Some(0.0), None]);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn entropy(&self, forest: &Forest) -> Result<Vec<Option<f64>>> {
        let slots = self.slots(forest.input())?;
        let mut entropies = Vec::new();
        for length in 1..=slots.len() {
            let Some(bits) = forest.timed(|budget| self.entropy_after(&slots[..length], budget))? else {
                break;
            };
            entropies.push(Some(bits));
        }
        entropies.resize(slots.len(), None);
        Ok(entropies)
    }

    fn entropy_after(&self, slots: &[Slot], budget: &Budget) -> Result<Option<f64>> {
        let (continues, next_words) = self.continuations(slots, budget)?;
        let ends = self.grammar.parse_within(input_of(slots), budget)?.log_inside()?;
        let ends = Weight::from_ln(ends);
        let total = continues + ends;
        if total.is_zero() {
            return Ok(None);
        }
        if !total.is_finite() {
            return Err(prefix_diverges());
        }
        let continues = (continues / total).to_f64();
        let probabilities = next_words
            .into_values()
            .map(|probability| continues * probability)
            .chain([(ends / total).to_f64()]);
        // What is certain has no entropy, even if rounding has taken its probability past 1.
        let uncertain = probabilities.filter(|&probability| 0.0 < probability && probability < 1.0);
        Ok(Some(uncertain.fold(0.0, |bits, probability| bits - probability * probability.log2())))
    }
}
