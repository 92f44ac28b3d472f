//! The shortcuts that make trials fast leave the odds as they should be.

use std::collections::HashMap;

use de_core::{Bounds, Context, Mutant, Real, Rng, Simd, Trial};

/// Requires `count` to be within five standard deviations of its binomial expectation.
#[track_caller]
fn check(count: u64, draws: u64, probability: f64) {
    let expected = draws as f64 * probability;
    let deviation = (expected * (1.0 - probability)).sqrt();
    assert!((count as f64 - expected).abs() <= 5.0 * deviation, "{count}, not about {expected}");
}

#[test]
fn every_ordered_choice_of_donors_is_equally_likely() {
    let mut rng = Rng::new(1);
    for (members, target, outcomes) in [(4, 0, 6), (7, 3, 120), (9, 8, 336)] {
        let (mut counts, draws) = (HashMap::new(), 2000 * outcomes);
        for _ in 0..draws {
            let mut picks = [0; 3];
            rng.distinct(members, target, &mut picks);
            *counts.entry(picks).or_insert(0) += 1;
        }
        assert_eq!(counts.len() as u64, outcomes);
        for ([a, b, c], count) in counts {
            assert!(a != b && b != c && a != c);
            assert!([a, b, c].iter().all(|&pick| pick != target && pick < members));
            check(count, draws, 1.0 / outcomes as f64);
        }
    }
}

#[test]
fn donors_of_a_huge_population_are_uniform_in_every_place() {
    // Three picks share a word here, and five do not.
    for picks in [&mut [0; 3][..], &mut [0; 5]] {
        let (mut rng, mut counts) = (Rng::new(2), vec![[0; 20]; picks.len()]);
        for _ in 0..100_000 {
            rng.distinct(2_000_001, 2_000_000, picks);
            for (counts, pick) in counts.iter_mut().zip(&*picks) {
                counts[pick / 200_000] += 1;
                counts[10 + pick % 10] += 1;
            }
        }
        counts.into_iter().flatten().for_each(|count| check(count, 100_000, 0.1));
    }
}

/// Which coordinates a binomial crossover takes, with the last one forced.
fn mix<T: Real>(bounds: &Bounds<T>, rate: f64, simd: Simd, rng: &mut Rng) -> Vec<bool> {
    let mut point = bounds.low().to_vec();
    let mut context = Context::new(bounds, rng);
    context.simd = simd;
    let (mutant, last) = (Mutant::computed(bounds.high()), point.len() - 1);
    Trial::new(&mut point).mix(bounds.low(), &mutant, rate, last, &mut context);
    point.iter().map(|&value| value == T::one()).collect()
}

#[test]
fn a_decision_flips_within_a_step_of_2_to_the_minus_16_of_its_random_number() {
    fn each_path<T: Real>(bounds: &Bounds<T>) {
        for (seed, simd) in (0..200).zip([Simd::detect(), Simd::portable()].into_iter().cycle()) {
            let mut rng = Rng::new(seed);
            let words = [rng.word(), rng.word()];
            for j in 0..bounds.dimension() - 1 {
                let step = f64::from((words[j / 4] >> (16 * (j % 4))) as u16);
                let taken = |steps: f64| mix(bounds, steps / 65536.0, simd, &mut Rng::new(seed))[j];
                assert!(!taken(step + 0.49) && taken(step + 0.51));
            }
        }
    }
    for dimension in [3, 8] {
        each_path(&Bounds::new(vec![(0.0_f64, 1.0); dimension]).unwrap());
        each_path(&Bounds::new(vec![(0.0_f32, 1.0); dimension]).unwrap());
    }
}

#[test]
fn a_long_row_is_mixed_like_a_short_one_to_its_last_coordinate() {
    let taken = |dimension, rate| {
        let bounds = Bounds::new(vec![(0.0, 1.0); dimension]).unwrap();
        mix::<f64>(&bounds, rate, Simd::detect(), &mut Rng::new(5))
    };
    assert_eq!(taken(1003, 0.5)[..99], taken(100, 0.5)[..99]);
    assert!(taken(1003, 1.0).iter().all(|&taken| taken));
}

#[test]
fn coordinates_are_taken_independently_and_at_the_given_rate() {
    let (bounds, mut rng) = (Bounds::new([(0.0, 1.0); 11]).unwrap(), Rng::new(3));
    for rate in [0.1, 0.5, 0.9] {
        let trials: Vec<_> =
            (0..20_000).map(|_| mix::<f64>(&bounds, rate, Simd::detect(), &mut rng)).collect();
        for (j, k) in (0..10).flat_map(|j| (j..10).map(move |k| (j, k))) {
            let both = trials.iter().filter(|taken| taken[j] && taken[k]).count() as u64;
            check(both, 20_000, if j == k { rate } else { rate * rate });
        }
    }
}

#[test]
fn normal_and_cauchy_values_have_the_right_tails() {
    let mut rng = Rng::new(4);
    let normal: Vec<f64> = (0..400_000).map(|_| rng.normal()).collect();
    let cauchy: Vec<f64> = (0..400_000).map(|_| rng.cauchy()).collect();
    let tails = [(0.0, 0.5), (0.3, 0.382089), (1.0, 0.158655), (2.0, 0.022750), (3.7, 0.000108)];
    for sign in [1.0, -1.0] {
        for (edge, tail) in tails {
            let beyond = |values: &[f64]| values.iter().filter(|&x| sign * x > edge).count() as u64;
            check(beyond(&normal), 400_000, tail);
            check(beyond(&cauchy), 400_000, 0.5 - f64::atan(edge) / std::f64::consts::PI);
        }
    }
}
