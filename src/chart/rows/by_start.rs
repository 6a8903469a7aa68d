//! The rows of single strings in a long input, found by where they start.
//!
//! A slot for each relation at each of a million positions would be too many, and a hash table would be read all over.
//! But a position has few rows, and they are finished together. So they stand in one list, layer after layer:
//!
//! ```text
//! position   9     9     7         the layers of 9, 8 and 7 begin at 0, 2 and 2: 8 has no row
//! region     1     4     1
//! ```

use super::entry::Entry;

#[derive(Default)]
pub(super) struct RowsByStart {
    last_position: u32,
    /// From the last position down, where each layer's rows begin.
    layers: Vec<u32>,
    /// Within a layer they rise.
    regions: Vec<u32>,
    entries: Vec<Entry>,
}

impl RowsByStart {
    pub fn reset(&mut self, last_position: usize) {
        self.last_position = last_position as u32;
        self.layers.clear();
        self.regions.clear();
        self.entries.clear();
    }

    /// No row has been added that starts before `start`.
    #[inline]
    pub fn add(&mut self, region: u32, start: u32, entry: Entry) {
        let layer = (self.last_position - start) as usize;
        debug_assert!(layer + 1 >= self.layers.len());
        self.layers.resize(layer + 1, self.entries.len() as u32);
        self.regions.push(region);
        self.entries.push(entry);
        let mut at = self.entries.len() - 1;
        while at > self.layers[layer] as usize && self.regions[at - 1] > region {
            self.regions.swap(at - 1, at);
            self.entries.swap(at - 1, at);
            at -= 1;
        }
    }

    /// The region's row that starts here, if there is one.
    #[inline]
    pub fn find(&self, region: u32, start: u32) -> &[Entry] {
        let layer = (self.last_position - start) as usize;
        let Some(&first) = self.layers.get(layer) else { return &[] };
        let end = self.layers.get(layer + 1).map_or(self.entries.len(), |&end| end as usize);
        match self.regions[first as usize..end].binary_search(&region) {
            Ok(at) => std::slice::from_ref(&self.entries[first as usize + at]),
            Err(_) => &[],
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.layers[..]) + size_of_val(&self.regions[..]) + size_of_val(&self.entries[..])
    }
}

#[cfg(test)]
mod tests {
    use super::{Entry, RowsByStart};

    #[test]
    fn a_layers_rows_are_found_in_whatever_order_they_came() {
        let rows = [(4, 9), (1, 9), (3, 9), (1, 7)];
        let mut table = RowsByStart::default();
        table.reset(10);
        for ((region, start), payload) in rows.into_iter().zip(0..) {
            table.add(region, start, Entry { half: 0, payload });
        }
        for (region, start) in (0..6).flat_map(|region| (0..=10).map(move |start| (region, start))) {
            let found = table.find(region, start).first().map(|entry| entry.payload as usize);
            assert_eq!(found, rows.iter().position(|&row| row == (region, start)));
        }
    }
}
