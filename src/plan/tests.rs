//! The planner against a search of every recursive partition.

use super::{
    Parts, Planner, RandomField, Strategy, blocks::plan_by_blocks, field::PARENT, solve::BlockPlanner,
};
use crate::rules::{Piece, WordId};

/// A rule whose children have up to `fanout` strings, shuffled into up to three.
fn random_field(random: &mut fastrand::Rng, rank: usize, fanout: usize) -> RandomField {
    let mut shape: Vec<u16> =
        (0..rank as u16).flat_map(|child| vec![child; random.usize(1..=fanout)]).collect();
    shape.extend(vec![PARENT; random.usize(..3)]);
    random.shuffle(&mut shape);
    shape.push(PARENT);
    RandomField::new(rank, shape)
}

fn least_exponent(field: &RandomField) -> usize {
    let children = Parts::new(field);
    let mut boundaries = vec![0_u64; 1 << field.rank()];
    let mut least = vec![field.largest_factor(); 1 << field.rank()];
    for set in 1..least.len() {
        let first = set.trailing_zeros() as usize;
        boundaries[set] =
            children.boundary(first).iter().fold(boundaries[set & (set - 1)], |all, at| all ^ 1 << at);
        let halves = std::iter::successors(Some(set), |half| Some((half - 1) & set).filter(|&half| half > 0));
        let cost = |half: usize| {
            let step = (boundaries[half] | boundaries[set ^ half]).count_ones() as usize;
            step.max(least[half]).max(least[set ^ half])
        };
        least[set] = halves.skip(1).map(cost).min().unwrap_or(least[set]);
    }
    least[least.len() - 1]
}

fn assert_sound(field: &RandomField, strategy: &Strategy) {
    let mut used: Vec<usize> = strategy.joins.concat();
    used.sort_unstable();
    assert_eq!(used, (0..2 * field.rank() - 2).collect::<Vec<_>>());
    let mut parts = Parts::new(field);
    parts.apply_joins((0..field.rank()).collect(), &strategy.joins);
    assert_eq!(parts.exponent(), strategy.exponent);
}

#[test]
fn whole_or_by_blocks_finds_the_least_exponent_at_any_fanout() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..600 {
        let field = random_field(&mut random, 1 + round % 8, 1 + round / 8 % 4);
        let least = least_exponent(&field);
        for strategy in [BlockPlanner::new(&|| false).solve(&field, 0), plan_by_blocks(&field, &|| false)] {
            assert_sound(&field, &strategy);
            assert_eq!((strategy.exponent, strategy.lower_bound), (least, least), "{field:?}");
        }
    }
}

#[test]
fn annealing_keeps_a_strategy_sound_and_improves_a_poor_one() {
    let field = random_field(&mut fastrand::Rng::with_seed(2), 14, 3);
    let start = Parts::left_to_right(&field);
    let annealed = super::anneal::anneal(start.clone(), &|| false).into_strategy(0);
    assert_sound(&field, &annealed);
    assert!(annealed.exponent < start.exponent());
}

#[test]
fn above_the_exact_rank_annealing_and_a_shorter_search_can_still_prove_a_plan_optimal() {
    let plan = crate::Permutation::random(27, 2).unwrap().plan();
    assert_eq!((plan.exponent(), plan.lower_bound()), (14, 14));
}

#[test]
fn deeply_wrapped_children_are_joined_from_the_inside_out() {
    let shape = (0..300).chain((0..300).rev()).chain([PARENT]).collect();
    let field = RandomField::new(300, shape);
    let strategy = plan_by_blocks(&field, &|| false);
    assert_sound(&field, &strategy);
    assert_eq!((strategy.exponent, strategy.lower_bound), (4, 4));
}

#[test]
fn a_plain_rule_goes_left_to_right_whatever_its_words() {
    let mut planner = Planner::default();
    let budget = crate::limits::Budget::start(&crate::Limits::default());
    for rank in [3, 7, 12, 13, 100] {
        let bare: Vec<Piece> = (0..rank as u16).map(|child| Piece::Child { child, string: 0 }).collect();
        let worded = bare.iter().flat_map(|&child| [child, Piece::Word(WordId::new(0))]).collect();
        let strategy = planner.plan_within(rank, &[bare], &budget).unwrap();
        let expected: Vec<_> = (1..rank).map(|n| [if n == 1 { 0 } else { rank + n - 2 }, n]).collect();
        assert_eq!((&strategy.joins, strategy.exponent, strategy.lower_bound), (&expected, 3, 3));
        assert!(std::sync::Arc::ptr_eq(&strategy, &planner.plan_within(rank, &[worded], &budget).unwrap()));
    }
}
