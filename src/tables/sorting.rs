//! A stable sort that is compiled once.
//!
//! The standard sort is compiled anew for each call, into some 6 KB. That suits a hot loop, but a hundred other calls
//! lengthen the build by a tenth. Here the standard sort orders places, and sees the members only through a pointer.

use std::cmp::Ordering;

use super::permute;

pub(crate) trait Ordered<T> {
    /// As [`slice::sort_by`].
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As [`slice::sort_by_key`].
    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|one, other| key(one).cmp(&key(other)));
    }
}

impl<T> Ordered<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let places = sorted_places(self.len(), &mut |one, other| compare(&self[one], &self[other]));
        permute(self, places);
    }
}

fn sorted_places(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<u32> {
    let mut places: Vec<u32> = (0..count as u32).collect();
    places.sort_by(|&one, &other| compare(one as usize, other as usize));
    places
}

#[cfg(test)]
mod tests {
    use super::Ordered;

    #[test]
    fn orders_as_the_standard_stable_sort_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 5, 200] {
            let mut members: Vec<(u8, usize)> = (0..count).map(|place| (random.u8(..4), place)).collect();
            let mut expected = members.clone();
            expected.sort_by_key(|member| member.0);
            members.order_by_key(|member| member.0);
            assert_eq!(members, expected);
        }
    }
}
