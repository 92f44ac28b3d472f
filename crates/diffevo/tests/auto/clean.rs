//! Exact costs with no constraints.

use diffevo::engine::Rng;
use diffevo::{Search, StopReason};

use crate::{rosenbrock, rugged, sphere};

const SEEDS: std::ops::Range<u64> = 0..5;

fn search<'a>(dimension: usize, seed: u64) -> Search<'a> {
    Search::new(vec![(-4.0, 5.0); dimension]).seed(seed)
}

#[test]
fn with_no_budget_an_easy_problem_ends_early_and_says_why() {
    for seed in SEEDS {
        let best = search(10, seed).minimize(sphere).unwrap();
        assert!(best.cost() < 1e-20 && best.evaluations() < 20_000, "{best}");
        assert!(matches!(best.stop_reason(), StopReason::Finished(why) if why.contains("same")));
    }
}

#[test]
fn with_no_budget_a_rugged_problem_is_not_given_up_and_pure_noise_ends_too() {
    for seed in SEEDS {
        assert!(search(3, seed).minimize(rugged).unwrap().cost() < 1e-9);
    }
    let mut rng = Rng::new(0);
    assert_eq!(search(2, 1).minimize(|_| rng.normal()).unwrap().evaluations(), 20_000);
}

#[test]
fn noise_does_not_hide_the_trend() {
    for seed in SEEDS {
        let mut rng = Rng::new(seed);
        let best = search(10, seed).budget(20_000).minimize(|x| sphere(x) + 0.1 * rng.normal());
        assert!(sphere(best.unwrap().point()) < 0.2);
    }
}

#[test]
fn plateaus_are_crossed() {
    for seed in SEEDS {
        let stairs = |x: &[f64]| (4.0 * sphere(x).sqrt()).floor();
        assert_eq!(search(10, seed).budget(10_000).minimize(stairs).unwrap().cost(), 0.0);
    }
}

#[test]
fn units_and_the_scale_of_the_cost_change_no_point() {
    // Powers of two scale without rounding, so the runs must agree to the bit.
    let units = [-20, 0, 30, 7].map(|power| 2f64.powi(power));
    for cost in [rosenbrock, rugged] {
        let points = |units: [f64; 4], scale: f64| {
            let mut seen = Vec::new();
            let search = Search::new(units.map(|unit| (-4.0 * unit, 5.0 * unit)));
            let run = search.seed(1).budget(20_000).minimize(|x| {
                seen.push(std::array::from_fn::<_, 4, _>(|j| x[j] / units[j]));
                scale * cost(&seen[seen.len() - 1])
            });
            run.map(|_| seen).unwrap()
        };
        let plain = points([1.0; 4], 1.0);
        for (units, scale) in [(units, 1.0), ([1.0; 4], 2f64.powi(-100)), (units, 2f64.powi(80))] {
            let first_difference =
                plain.iter().zip(points(units, scale)).position(|(a, b)| *a != b);
            assert_eq!(first_difference, None, "{units:?} {scale}");
        }
    }
}

#[test]
fn an_offset_of_the_cost_costs_only_its_rounding() {
    for seed in SEEDS {
        for offset in [-1e6, 1e6] {
            let best = search(5, seed).minimize(|x| rosenbrock(x) + offset).unwrap();
            assert!(rosenbrock(best.point()) < 1e-8, "{best}");
        }
    }
}

#[test]
fn a_thousand_variables_are_descended() {
    let best = search(1000, 1).budget(10_000).minimize(sphere).unwrap();
    assert!(best.cost() < 1e-12, "{}", best.cost());
}

#[test]
fn a_boundless_budget_does_not_put_off_the_answer() {
    for seed in SEEDS {
        let search = search(3, seed).budget(u64::MAX).target(1e-9);
        let best = search.stop_when(|progress| progress.evaluations() > 200_000).minimize(rugged);
        assert_eq!(best.unwrap().stop_reason(), StopReason::Target);
    }
}

#[test]
fn whole_and_fixed_variables_mix_with_real_ones() {
    for seed in SEEDS {
        let search = Search::new([(-9.0, 9.0), (2.0, 2.0), (-9.0, 9.0), (-9.0, 9.0)]).seed(seed);
        let cost = |x: &[f64]| {
            (x[0] - 3.4).powi(2) + (x[2] - x[0] / x[1]).powi(2) + (x[3] + x[2] - 0.3).powi(2)
        };
        let best = search.integers([0, 3]).budget(2000).minimize(cost).unwrap();
        assert_eq!([best.point()[0], best.point()[1], best.point()[3]], [3.0, 2.0, -1.0]);
        assert!((best.point()[2] - 1.4).abs() < 1e-6, "{best}");
    }
}
