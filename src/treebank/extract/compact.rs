//! Keeps the file of a grammar with hidden states small: unlikely rules are left out, and weights are rounded.

/// A rule with one choice of states is left out if it is expected less often than this in all the trees.
pub(super) const MIN_EXPECTED_COUNT: f64 = 1e-3;
/// How many digits a rounded weight has. The file is half as large as with all of them.
const SIGNIFICANT_DIGITS: i32 = 3;
/// An `f64` near 1 has 15 reliable digits after the point.
const MAX_SCALE: f64 = 1e15;

/// The relative frequencies of `counts`, which are in descending order. All but the first are rounded, and they still
/// add up to 1: the rounding error of one is carried to the next larger.
pub(super) fn rounded_probabilities(counts: &[f64]) -> Vec<f64> {
    // The power of ten that puts the digits to be kept before the point.
    let scale_of = |share: f64| 10f64.powi(SIGNIFICANT_DIGITS - 1 - share.log10().floor() as i32);
    let total: f64 = counts.iter().sum();
    let mut shares = vec![0.0; counts.len()];
    let mut carry = 0.0;
    for (share, count) in shares.iter_mut().zip(counts).skip(1).rev() {
        let exact = count / total + carry;
        let scale = scale_of(exact);
        *share = (exact * scale).round() / scale;
        carry = exact - *share;
    }
    if let Some((first, others)) = shares.split_first_mut() {
        // No other share has a digit beyond those of the smallest, so any further digit would be an error of rounding.
        let scale = scale_of(others.iter().copied().fold(1.0, f64::min)).min(MAX_SCALE);
        *first = ((1.0 - others.iter().sum::<f64>()) * scale).round() / scale;
    }
    shares
}
