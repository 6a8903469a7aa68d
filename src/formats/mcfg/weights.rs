//! The two ways to write a weight: `@ 0.25` after a rule, and `1 / 4` before it.

use crate::{
    formats::cursor::{self, Read, fault},
    weight::Weight,
};

/// What follows a rule: ` @ 0.25`, or nothing for 1.
pub(super) fn weight_suffix(weight: Weight) -> String {
    if weight == Weight::ONE { String::new() } else { format!(" @ {weight}") }
}

/// Reads `1 / 3`, or a decimal.
pub(super) fn fraction(text: &str) -> Read<'_, Weight> {
    let Some((numerator, denominator)) = text.split_once('/') else { return cursor::weight(text) };
    let numerator = numerator.trim();
    let denominator = denominator.trim();
    // Over a power of ten, as training writes them, the digits are read as a decimal and so rounded only once.
    if let Some(zeros) =
        denominator.strip_prefix('1').filter(|zeros| zeros.bytes().all(|digit| digit == b'0'))
        && let Ok(weight) = Weight::parse(&format!("{numerator}e-{}", zeros.len()))
    {
        return Ok(weight);
    }
    match (cursor::weight(numerator)?, cursor::weight(denominator)?) {
        // The rules of a head that a corpus never used.
        (numerator, _) if numerator.is_zero() => Ok(Weight::ZERO),
        (_, denominator) if denominator.is_zero() => {
            fault(text, format!("the weight `{text}` divides by zero"))
        }
        (numerator, denominator) => Ok(numerator / denominator),
    }
}

/// `weight` as a fraction of whole numbers, which is all that CCPC reads: `25 / 100`.
pub(super) fn as_fraction(weight: Weight) -> String {
    let plain = weight.to_f64();
    if Weight::new(plain) != weight {
        return weight.to_string();
    }
    let decimal = plain.to_string();
    let (whole, places) = decimal.split_once('.').unwrap_or((&decimal, ""));
    let digits = format!("{whole}{places}");
    let numerator = digits.trim_start_matches('0');
    format!("{} / 1{}", if numerator.is_empty() { "0" } else { numerator }, "0".repeat(places.len()))
}
