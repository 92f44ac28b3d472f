//! For each ingredient, a problem on which `auto` does clearly worse without it.

use std::f64::consts::TAU;

use diffevo::algorithms::{Auto, Classic, Ingredient};
use diffevo::engine::Rng;
use diffevo::{Search, Solution, StopReason};

use crate::{rosenbrock, rugged, sphere};

const SEEDS: u64 = 11;

/// Checks that the median of `error` is below `bar` with the ingredient, and above it without.
#[track_caller]
fn needs(base: Auto, ingredient: Ingredient, bar: f64, error: impl Fn(Auto, u64) -> f64) {
    let medians = [base, base.without(ingredient)].map(|auto| {
        let mut errors: Vec<f64> = (1..=SEEDS).map(|seed| error(auto, seed)).collect();
        errors.sort_by(f64::total_cmp);
        errors[errors.len() / 2]
    });
    assert!(medians[0] < bar && bar < medians[1], "with and without: {medians:?}");
}

/// A box whose centre lies at another place for each seed.
fn search<'a>(auto: Auto, dimension: usize, budget: u64, seed: u64) -> Search<'a> {
    let mut rng = Rng::new(!seed);
    let ranges: Vec<_> =
        (0..dimension).map(|_| 6.0 * rng.uniform()).map(|it| (it - 8.0, it + 2.0)).collect();
    Search::new(ranges).algorithm(auto).budget(budget).seed(seed)
}

fn cost(outcome: Result<Solution, diffevo::Error>) -> f64 {
    outcome.ok().filter(Solution::is_feasible).map_or(f64::INFINITY, |best| best.cost())
}

#[test]
fn descents_follow_a_curved_valley() {
    needs(Auto::new(), Ingredient::Descents, 1e-8, |auto, seed| {
        cost(search(auto, 15, 2500, seed).minimize(rosenbrock))
    });
}

#[test]
fn hops_mend_one_variable_at_a_time() {
    // Each variable has a broad well at -3, and a narrow and better one at 1.
    let well = |v: &f64| (1.0 + 0.01 * (v + 3.0).powi(2)).min(0.5 * (v - 1.0).powi(2));
    let local = Auto::new().without(Ingredient::ModelSearch).without(Ingredient::AxisScan);
    needs(local, Ingredient::Hops, 4.5, |auto, seed| {
        let search = Search::new([(-8.0, 3.0); 20]).algorithm(auto).budget(3000).seed(seed);
        cost(search.minimize(|x| x.iter().map(well).sum()))
    });
}

#[test]
fn magnitudes_find_small_values_in_a_wide_range() {
    let dip = |x: &[f64]| {
        1.0 - (-x.iter().map(|v| (v / 0.05).ln().powi(2)).sum::<f64>()).exp()
            + 1e-4 * (x[0] / 50.0 - 1.0).powi(2)
    };
    needs(Auto::new(), Ingredient::Magnitudes, 0.1, |auto, seed| {
        cost(Search::new([(0.0, 100.0); 3]).algorithm(auto).budget(1500).seed(seed).minimize(dip))
    });
}

#[test]
fn the_axis_scan_solves_a_sum_of_rugged_terms() {
    let rastrigin = |x: &[f64]| x.iter().map(|v| v * v + 30.0 - 30.0 * (1.3 * TAU * v).cos()).sum();
    needs(Auto::new(), Ingredient::AxisScan, 0.5, |auto, seed| {
        cost(search(auto, 15, 3000, seed).minimize(rastrigin))
    });
}

#[test]
fn the_centroid_sees_the_trend_under_ripples() {
    let rippled = |x: &[f64]| {
        let sums = (1..=x.len()).map(|count| x[..count].iter().sum::<f64>().powi(2));
        let trend: f64 = sums.sum();
        trend * (2.0 + (1e9 * trend.ln()).sin())
    };
    needs(Auto::new(), Ingredient::Centroid, 0.07, |auto, seed| {
        cost(search(auto, 15, 10_000, seed).minimize(rippled))
    });
}

#[test]
fn l_shade_solves_what_has_no_trend() {
    let schwefel = |x: &[f64]| {
        let terms = x.iter().map(|v| 418.982_887_272_433_9 - v * v.abs().sqrt().sin());
        terms.sum::<f64>().sqrt()
    };
    needs(Auto::new().without(Ingredient::Descents), Ingredient::Shade, 5.0, |auto, seed| {
        cost(
            Search::new([(-500.0, 500.0); 8])
                .algorithm(auto)
                .budget(25_000)
                .seed(seed)
                .minimize(schwefel),
        )
    });
}

#[test]
fn l_srtde_solves_a_rugged_sum_of_mixed_variables() {
    let cycles = Auto::new().without(Ingredient::Descents);
    let mixed = |x: &[f64]| {
        let (smooth, rough) = x.split_at(8);
        let sums = (1..=smooth.len()).map(|count| smooth[..count].iter().sum::<f64>());
        let valley: f64 = sums.zip(0..).map(|(sum, j)| 6f64.powi(j) * sum * sum).sum();
        valley + rugged(rough)
    };
    needs(cycles, Ingredient::Srtde, 1.8, |auto, seed| {
        cost(search(auto, 16, 80_000, seed).minimize(mixed))
    });
}

fn on_a_sphere(auto: Auto, seed: u64) -> f64 {
    let search = search(auto, 5, 6000, seed).equality(|x| sphere(x) - 5.0, 1e-4);
    cost(search.minimize(|x| x.iter().map(|v| v.abs()).sum()))
}

#[test]
fn the_epsilon_level_lets_a_cycle_close_in_on_an_equality() {
    let cycles = Auto::new().without(Ingredient::Descents).without(Ingredient::Projection);
    needs(cycles, Ingredient::EpsilonLevel, 0.3, on_a_sphere);
}

#[test]
fn projection_keeps_a_cycle_on_its_equalities() {
    needs(Auto::new().without(Ingredient::Descents), Ingredient::Projection, 1e-3, |auto, seed| {
        let search = search(auto, 6, 3000, seed).equality(|x| x[0] + x[1] + x[2] - 3.0, 1e-9);
        cost(search.equality(|x| x[3] - x[4], 1e-9).minimize(sphere))
    });
}

#[test]
fn a_stalled_cycle_gives_way() {
    needs(Auto::new(), Ingredient::Restarts, 20.0, |auto, seed| {
        let mut level_generations = 0;
        let search = search(auto, 2, 20_000, seed).observe(|progress| {
            level_generations +=
                u32::from(progress.population().is_some_and(|it| it.cost_spread() == 0.0));
        });
        search.minimize(|x| rugged(x) + 1e6).unwrap();
        level_generations.into()
    });
}

#[test]
fn the_model_search_descends_stairs() {
    needs(Auto::new(), Ingredient::ModelSearch, 0.5, |auto, seed| {
        cost(
            search(auto, 8, 1000, seed)
                .minimize(|x| (20.0 * x.iter().fold(0.0, |most, v| v.abs().max(most))).floor()),
        )
    });
}

#[test]
fn the_lattice_search_finds_whole_numbers_in_wide_ranges() {
    needs(Auto::new(), Ingredient::LatticeSearch, 0.5, |auto, seed| {
        let search = Search::new([(0.0, 1000.0); 15]).integers(0..15).algorithm(auto).seed(seed);
        cost(search.budget(800).minimize(|x| {
            x.iter().zip(1..).map(|(v, k)| (v - f64::from(60 * k)).abs()).sum::<f64>().sqrt()
        }))
    });
}

#[test]
fn the_response_surface_sees_below_the_noise() {
    needs(Auto::new(), Ingredient::ResponseSurface, 0.01, |auto, seed| {
        let mut rng = Rng::new(seed);
        sphere(search(auto, 5, 4000, seed).minimize(|x| sphere(x) + rng.normal()).unwrap().point())
    });
}

#[test]
fn a_user_s_cycle_takes_the_place_of_l_shade() {
    let mut sizes = std::collections::BTreeSet::new();
    let auto = Auto::new().without(Ingredient::Centroid).with_cycle(Classic::new().population(37));
    let search = Search::new([(-4.0, 5.0); 3]).algorithm(auto).budget(5000).seed(1);
    let search = search.observe(|progress| sizes.extend(progress.population().map(|it| it.len())));
    assert_eq!(search.minimize(rugged).unwrap().stop_reason(), StopReason::Budget);
    assert_eq!(sizes, [37].into());
    let faulty = Auto::new().with_cycle(Classic::new().population(2));
    assert!(Search::new([(0.0, 1.0)]).algorithm(faulty).minimize(|_| unreachable!()).is_err());
}
