//! Integers, steps, lists and names.

use std::collections::HashSet;

use diffevo::engine::Rng;
use diffevo::{Search, StopReason, Variable};

use crate::nine_times_in_ten;

#[test]
fn an_integer_is_moved_before_the_last_digits_are() {
    let cost = |x: &[f64]| match x[0] {
        4.0.. => f64::NAN,
        _ => {
            (x[0] - 1.5).powi(2)
                + 10.0 * (x[1] - x[0] * x[0] / 2.0).powi(2)
                + (x[2] - 3.0).powi(2)
                + 1.0
        }
    };
    nine_times_in_ten(|seed| {
        let search = Search::new([(-5.0, 5.0), (-5.0, 5.0), (1.0, 8.0)]).integers([2]).seed(seed);
        let best = search.budget(200).minimize(cost).unwrap();
        best.point()[2] == 3.0 && best.cost() < 1.001
    });
}

#[test]
fn a_finite_space_is_tried_once_and_then_the_search_ends() {
    for budget in [None, Some(1000)] {
        let (search, mut seen) =
            (Search::new([(1.0, 5.0); 2]).integers([0, 1]).seed(1), HashSet::new());
        let search = budget.into_iter().fold(search, Search::budget);
        let best = search.minimize(|x| {
            seen.insert([x[0] as u8, x[1] as u8]);
            (x[0] - 2.0).powi(2) + x[1]
        });
        let best = best.unwrap();
        assert!(seen.len() == 25 && best.evaluations() <= 27, "{best}");
        assert_eq!(best.stop_reason(), StopReason::Finished("every point was tried"));
    }
}

#[test]
fn a_budget_as_large_as_a_table_finds_its_least_entry() {
    for seed in 0..20 {
        let mut rng = Rng::new(seed);
        let table: Vec<f64> = (0..25).map(|_| rng.uniform()).collect();
        let search = Search::new([(0.0, 4.0); 2]).integers([0, 1]).seed(seed).budget(25);
        let best = search.minimize(|x| table[(5.0 * x[0] + x[1]) as usize]).unwrap();
        assert!(table.iter().all(|&entry| best.cost() <= entry));
    }
}

#[test]
fn no_order_is_assumed_among_names() {
    let names: Vec<String> = (0..12).map(|k| format!("kind {k}")).collect();
    let variables: Vec<_> =
        (0..6).map(|j| Variable::named(format!("part {j}"), names.clone())).collect();
    nine_times_in_ten(|seed| {
        let mut rng = Rng::new(seed);
        let prices: Vec<Vec<f64>> =
            (0..6).map(|_| (0..12).map(|_| rng.uniform()).collect()).collect();
        let cost =
            |x: &[f64]| prices.iter().zip(x).map(|(row, &k)| 1.0 + row[k as usize]).product();
        let least: f64 =
            prices.iter().map(|row| 1.0 + row.iter().copied().fold(1.0, f64::min)).product();
        Search::from_variables(variables.clone())
            .seed(seed)
            .budget(100)
            .minimize(cost)
            .unwrap()
            .cost()
            == least
    });
}

#[test]
fn every_kind_of_variable_mixes_with_the_others() {
    let variables = [
        Variable::log_integer("cells", 1.0, 1e6),
        Variable::stepped("thickness", 0.0, 5.0, 0.1),
        Variable::listed("size", [16.0, 32.0, 64.0, 128.0]),
        Variable::named("solver", ["cg", "gmres", "direct"]),
        Variable::log("rate", 1e-9, 1.0),
    ];
    let cost = |x: &[f64]| {
        let mesh = (x[0] / 777.0).ln().powi(2) + (x[1] - 0.3).powi(2) + (x[2] / 64.0).ln().powi(2);
        mesh + [2.0, 0.0, 1.0][x[3] as usize] + (x[4].log10() + 5.0).powi(2)
    };
    nine_times_in_ten(|seed| {
        let best = Search::from_variables(variables.clone())
            .seed(seed)
            .budget(300)
            .minimize(cost)
            .unwrap();
        best.point()[..4] == [777.0, 0.3, 64.0, 1.0] && best.cost() < 1e-10
    });
}
