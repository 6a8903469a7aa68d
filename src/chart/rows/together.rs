//! Settles the rows of bits that have the longest keys, all the lanes of one key together, by semi-naive evaluation.
//!
//! Such rows feed only each other, and an OR may come in any order or twice. So instead of visiting each lane, each row
//! passes on its new items until none has any. A copy is then one OR, and appending stops once the parent is full.
//! A cycle needs no solver either: its loops are ORed like any other copy.

use super::{WORD, agenda::OpenRow, layer::Stride, ones, program::StepGroup, sweep::Sweep};
use crate::{chart::bits::bits_above, compile::Kind, values::Valued};

impl<S: Valued> Sweep<'_, S> {
    #[inline(always)]
    pub fn settle_together(&mut self, key_length: usize) {
        debug_assert!(S::STRIDE > 0 && key_length == self.program.longest_key);
        let program = self.program;
        self.agenda().depth = key_length;
        let mut at = 0;
        // A step may open a row anywhere among the others, so the search ends only after a whole round without new items.
        let mut quiet = 0;
        while quiet < self.open_rows(key_length).len() {
            let open = self.open_rows(key_length);
            at = if at < open.len() { at } else { 0 };
            let OpenRow { relation, draft } = open[at];
            at += 1;
            let Some(new) = self.target.layer.take_new_items(draft) else {
                quiet += 1;
                continue;
            };
            quiet = 0;
            for join in program.joins(&program.relations[relation].item_joins) {
                self.pass_on(join, &new);
            }
        }
    }

    #[inline(always)]
    fn pass_on(&mut self, join: &StepGroup, items: &Stride) {
        let program = self.program;
        let layout = program.layout(join.layout);
        for output in program.outputs(join) {
            let Some(address) = self.target.address_of(output.parent, layout) else { continue };
            if join.kind != Kind::Append {
                self.target.add_bits(&address, items);
                continue;
            }
            let region = join.index.expect("an append has a stored child");
            let mut missing = self.target.missing_bits(&address);
            let mut gained = Stride::default();
            'lanes: for word in 0..S::STRIDE {
                for lane in ones(items[word]).map(|bit| word * WORD + bit) {
                    missing[word] &= bits_above(lane);
                    if missing[word..S::STRIDE].iter().all(|&word| word == 0) {
                        break 'lanes;
                    }
                    for entry in self.index.beginning_at(region, lane as u32) {
                        let stored = self.chart.lanes(entry.row());
                        for word in 0..S::STRIDE {
                            gained[word] |= stored.words[word] & missing[word];
                            missing[word] &= !stored.words[word];
                        }
                    }
                    self.meter.work += 1;
                }
            }
            self.target.add_bits(&address, &gained);
        }
    }
}
