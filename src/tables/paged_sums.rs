//! A paged table of sums by index, which is quick for both sparse and dense use.
//!
//! Neighbouring numbers share a *page*, so adding two full tables takes one look-up for each sixteen sums.

use std::ops::AddAssign;

use crate::Map;

const PAGE: usize = 16;

/// Marks a number without a sum. Adding any other value to it gives that value, even an ordinary zero.
const NO_SUM: f64 = -0.0;

type Page = [f64; PAGE];

const EMPTY_PAGE: Page = [NO_SUM; PAGE];

#[derive(Clone, Debug, Default)]
pub(crate) struct PagedSums {
    /// The pages from number 0 on, which need no look-up. Their count follows the amounts, whatever their numbers.
    first_pages: Vec<Page>,
    later_pages: Map<usize, Page>,
}

impl PagedSums {
    /// By rising number.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let mut later: Vec<(usize, &Page)> =
            self.later_pages.iter().map(|(&number, page)| (number, page)).collect();
        later.sort_unstable_by_key(|&(number, _)| number);
        self.first_pages.iter().enumerate().chain(later).flat_map(|(number, page)| {
            let sums = page.iter().enumerate().filter(|(_, sum)| sum.to_bits() != NO_SUM.to_bits());
            sums.map(move |(at, &sum)| (number * PAGE + at, sum))
        })
    }

    /// Makes room for about so many amounts, if the table is empty.
    pub fn reserve(&mut self, amounts: usize) {
        if self.first_pages.is_empty() && self.later_pages.is_empty() {
            self.first_pages.resize(amounts * 5 / 4 / PAGE, EMPTY_PAGE);
        }
    }

    #[inline]
    pub fn add(&mut self, number: usize, amount: f64) {
        // Adding zero turns a negative zero into an ordinary one.
        self.page(number / PAGE)[number % PAGE] += amount + 0.0;
    }

    pub fn bytes(&self) -> usize {
        (self.first_pages.len() + 2 * self.later_pages.len()) * size_of::<Page>()
    }

    #[inline]
    fn page(&mut self, number: usize) -> &mut Page {
        self.first_pages
            .get_mut(number)
            .unwrap_or_else(|| self.later_pages.entry(number).or_insert(EMPTY_PAGE))
    }
}

impl PartialEq for PagedSums {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl FromIterator<(usize, f64)> for PagedSums {
    fn from_iter<I: IntoIterator<Item = (usize, f64)>>(amounts: I) -> Self {
        let amounts = amounts.into_iter();
        let mut sums = Self::default();
        sums.reserve(amounts.size_hint().0);
        amounts.for_each(|(number, amount)| sums.add(number, amount));
        sums
    }
}

impl AddAssign<&Self> for PagedSums {
    fn add_assign(&mut self, other: &Self) {
        for number in self.first_pages.len()..other.first_pages.len() {
            self.first_pages.push(self.later_pages.remove(&number).unwrap_or(EMPTY_PAGE));
        }
        self.first_pages.iter_mut().zip(&other.first_pages).for_each(|(page, added)| add_page(page, added));
        for (&number, added) in &other.later_pages {
            add_page(self.page(number), added);
        }
    }
}

fn add_page(page: &mut Page, added: &Page) {
    page.iter_mut().zip(added).for_each(|(sum, amount)| *sum += amount);
}

#[cfg(test)]
mod tests {
    use super::PagedSums;

    #[test]
    fn a_sum_of_zero_is_kept_and_a_number_without_a_sum_is_not() {
        let mut sums: PagedSums = [(3, 0.0), (1_000_000, -0.0)].into_iter().collect();
        sums += &(0..40).map(|_| (20, 0.5)).collect();
        assert_eq!(Vec::from_iter(sums.iter()), [(3, 0.0), (20, 20.0), (1_000_000, 0.0)]);
    }
}
