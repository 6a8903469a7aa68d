//! Arithmetic on counts so large that one operation could outlast a budget. It is done in slices.

use num_bigint::BigUint;

use crate::{Result, limits::Budget};

/// Two slices of this many 32-bit digits multiply in about a tenth of a second.
const SLICE: usize = 1 << 16;
/// The decimal digits that stand for half a slice: a little more than 9.6 for each 32 bits.
const DECIMALS: usize = 5 * SLICE;

fn bytes(number: &BigUint) -> usize {
    (number.bits() / u64::from(u8::BITS)) as usize
}

pub(super) fn product(left: &BigUint, right: &BigUint, budget: &Budget) -> Result<BigUint> {
    if bytes(left).max(bytes(right)) <= SLICE * size_of::<u32>() {
        return Ok(left * right);
    }
    // The product, the slices of the factors, and a shifted term.
    let needed = 3 * (bytes(left) + bytes(right));
    budget.check(needed)?;
    let slices =
        |number: &BigUint| Vec::from_iter(number.to_u32_digits().chunks(SLICE).map(BigUint::from_slice));
    let right = slices(right);
    let mut product = BigUint::ZERO;
    for (row, left) in slices(left).iter().enumerate() {
        for (column, right) in right.iter().enumerate() {
            product += (left * right) << ((row + column) * SLICE * u32::BITS as usize);
            budget.check(needed)?;
        }
    }
    Ok(product)
}

pub(super) fn decimal(number: &BigUint, budget: &Budget) -> Result<String> {
    if bytes(number) <= SLICE * size_of::<u32>() {
        return Ok(number.to_string());
    }
    decimal_in_groups(number, DECIMALS, budget)
}

/// Horner's rule, in the base whose digits are groups of `decimals` decimal digits. It takes the number's bits a slice
/// at a time from the top, so that no division has more than two groups' worth.
fn decimal_in_groups(number: &BigUint, decimals: usize, budget: &Budget) -> Result<String> {
    // A byte is two and a half decimal digits, which whoever prints them holds a few times.
    let needed = 12 * bytes(number);
    budget.check(needed)?;
    let base = BigUint::from(10u32).pow(decimals as u32);
    let slice_length = decimals / 10;
    // Least significant first.
    let mut groups: Vec<BigUint> = Vec::new();
    for slice in number.to_u32_digits().chunks(slice_length).rev() {
        let mut carry = BigUint::from_slice(slice);
        for group in &mut groups {
            let sum = (&*group << (slice_length * u32::BITS as usize)) + carry;
            carry = &sum / &base;
            *group = sum - &carry * &base;
            budget.check(needed)?;
        }
        debug_assert!(carry < base, "a slice is smaller than a group");
        groups.extend((carry != BigUint::ZERO).then_some(carry));
    }
    let mut text = groups.pop().unwrap_or_default().to_string();
    for group in groups.iter().rev() {
        let digits = group.to_string();
        text.extend(std::iter::repeat_n('0', decimals - digits.len()));
        text += &digits;
        budget.check(needed)?;
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use crate::{Limits, limits::Budget};

    #[test]
    fn slices_add_up_to_the_whole() {
        let budget = Budget::start(&Limits::default());
        let long = (BigUint::from(7u32) << (super::SLICE * 40)) + 5u32;
        let short = BigUint::from(3u32).pow(9000) * BigUint::from(10u32).pow(2100);
        assert_eq!(super::product(&long, &short, &budget).unwrap(), &long * &short);
        for decimals in [10, 25, 1000] {
            assert_eq!(super::decimal_in_groups(&short, decimals, &budget).unwrap(), short.to_string());
        }
    }
}
