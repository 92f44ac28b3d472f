//! The donors of E1DE and E2DE.

use de_core::{Bounds, Context, Donors, Member, Points, Population, Rng, Target, Variation};
use de_operators::{Constant, Differential, NoRecombination, Rand1, RandomDonors, Twin, Wheel};

fn population(coordinates: impl IntoIterator<Item = f64>) -> Population {
    let mut population = Population::new(1);
    coordinates.into_iter().for_each(|x| population.push(Member::new(&[x], 0.0)));
    population
}

/// The donors for member 0 in one population after another, of the given sizes.
fn triples(mut donors: impl Donors, sizes: &[usize]) -> Vec<[usize; 3]> {
    let (bounds, mut rng) = (Bounds::new([(0.0, 1.0)]).unwrap(), Rng::new(1));
    let triple = |(trial, &size): (usize, &usize)| {
        let (members, mut triple) = (population(vec![0.0; size]), [0; 3]);
        let mut target = Target::new(&members, 0);
        target.sibling = trial % donors.trials_per_target();
        donors.choose(target, &mut triple, &mut Context::new(&bounds, &mut rng));
        triple
    };
    sizes.iter().enumerate().map(triple).collect()
}

#[test]
fn a_restarting_wheel_skips_the_remainder_and_a_wrapping_one_does_not() {
    assert_eq!(triples(Wheel::restarting(), &[7; 3]), [[0, 1, 2], [3, 4, 5], [0, 1, 2]]);
    assert_eq!(triples(Wheel::wrapping(), &[7; 3]), [[0, 1, 2], [3, 4, 5], [6, 0, 1]]);
}

#[test]
fn a_shuffled_wheel_uses_everyone_once_in_each_turn_in_a_new_order() {
    let donors = triples(Wheel::shuffled(), &[12; 8]).concat();
    assert_ne!(donors[..12], donors[12..]);
    for turn in donors.chunks(12) {
        assert!((0..12).all(|member| turn.contains(&member)));
    }
}

#[test]
fn every_wheel_gives_distinct_members_while_the_size_changes() {
    let mut rng = Rng::new(1);
    let sizes: Vec<_> = (0..200).flat_map(|_| vec![4 + rng.below(9); rng.below(6)]).collect();
    for wheel in [Wheel::restarting(), Wheel::wrapping(), Wheel::shuffled()] {
        for ([a, b, c], &size) in triples(wheel, &sizes).into_iter().zip(&sizes) {
            assert!(a != b && b != c && a != c && a.max(b).max(c) < size);
        }
    }
}

#[test]
fn a_twin_has_the_same_donors_in_reverse() {
    let donors = triples(Twin::new(RandomDonors), &[50; 20]);
    assert!(donors.chunks(2).all(|pair| pair[1] == [pair[0][2], pair[0][1], pair[0][0]]));
    assert_ne!(donors[0], donors[2]);
}

#[test]
fn twins_from_a_wheel_match_hand_computed_trials_for_one_target() {
    let members = population([1.0, 8.0, 4.0, 0.0]);
    let (bounds, mut trials) = (Bounds::new([(0.0, 9.0)]).unwrap(), Points::new(1));
    Differential::new(Rand1, Constant::new(0.5, 1.0), NoRecombination)
        .donors(Twin::new(Wheel::restarting()))
        .vary(&members, &[3], &mut trials, &mut Context::new(&bounds, &mut Rng::new(1)));
    assert_eq!(trials.coordinates(), [1.0 + 0.5 * (8.0 - 4.0), 4.0 + 0.5 * (8.0 - 1.0)]);
    assert!(trials.origins().iter().all(|origin| origin.target() == 3));
}
