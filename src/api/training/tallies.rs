//! A sum for each of some numbers, quick whether they are a few among millions or all of them.
//!
//! Neighbouring numbers share a *page*, so adding two full tables takes one look-up for each sixteen sums.

use std::ops::AddAssign;

use crate::Map;

const PAGE: usize = u16::BITS as usize;

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::api) struct Tallies {
    pages: Map<usize, Page>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Page {
    /// A bit for each number that has a sum. That sum may be zero.
    used: u16,
    sums: [f64; PAGE],
}

impl Page {
    fn absorb(&mut self, other: &Self) {
        self.used |= other.used;
        self.sums.iter_mut().zip(other.sums).for_each(|(sum, amount)| *sum += amount);
    }
}

impl Tallies {
    /// By rising number.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let mut pages: Vec<(&usize, &Page)> = self.pages.iter().collect();
        pages.sort_unstable_by_key(|&(&number, _)| number);
        pages.into_iter().flat_map(|(number, page)| {
            let used = (0..PAGE).filter(|at| page.used >> at & 1 == 1);
            used.map(move |at| (number * PAGE + at, page.sums[at]))
        })
    }
}

impl FromIterator<(usize, f64)> for Tallies {
    fn from_iter<I: IntoIterator<Item = (usize, f64)>>(amounts: I) -> Self {
        let amounts = amounts.into_iter();
        // Pages that a plain list reaches need no look-up. Its length follows the amounts, whatever their numbers.
        let mut first_pages = vec![Page::default(); amounts.size_hint().0 * 2 / PAGE];
        let mut pages: Map<usize, Page> = Map::default();
        for (number, amount) in amounts {
            let page =
                first_pages.get_mut(number / PAGE).unwrap_or_else(|| pages.entry(number / PAGE).or_default());
            page.used |= 1 << (number % PAGE);
            page.sums[number % PAGE] += amount;
        }
        pages.reserve(first_pages.len() / 2);
        pages.extend(first_pages.into_iter().enumerate().filter(|(_, page)| page.used != 0));
        Self { pages }
    }
}

impl AddAssign<&Self> for Tallies {
    fn add_assign(&mut self, other: &Self) {
        for (&number, added) in &other.pages {
            self.pages.entry(number).or_default().absorb(added);
        }
    }
}
