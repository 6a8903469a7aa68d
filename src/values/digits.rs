//! Arithmetic on counts so large that one operation could outlast a budget. It is done in slices.

use num_bigint::BigUint;

use crate::{Result, limits::Budget};

/// Two slices of this many 32-bit digits multiply in about a tenth of a second.
const SLICE: usize = 1 << 16;
/// How many decimal digits are split off at once.
const DECIMALS: usize = 1 << 11;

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
    // A byte is two and a half decimal digits, which are held twice, beside the quotient.
    let needed = 8 * bytes(number);
    if needed < DECIMALS {
        return Ok(number.to_string());
    }
    let unit = BigUint::from(10u32).pow(DECIMALS as u32);
    let mut rest = number.clone();
    let mut groups = Vec::new();
    while rest >= unit {
        budget.check(needed)?;
        let quotient = &rest / &unit;
        groups.push(format!("{:0>DECIMALS$}", (rest - &quotient * &unit).to_string()));
        rest = quotient;
    }
    groups.push(rest.to_string());
    Ok(groups.into_iter().rev().collect())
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
        assert_eq!(super::decimal(&short, &budget).unwrap(), short.to_string());
    }
}
