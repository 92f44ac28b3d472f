//! Arithmetic crossover and Gaussian mutation.

use de_core::{Bounds, Context, Member, Part, Points, Population, Rng, Setup, Variation};
use de_operators::{ArithmeticCrossover, Clamp, GaussianMutation, Genetic};

const DIMENSION: usize = 70;

fn bounds() -> Bounds {
    Bounds::new([(-100.0, 100.0); DIMENSION]).unwrap()
}

/// A thousand children of a parent at 0 and a mate at 1.
fn children(crossover: f64, mutation: GaussianMutation) -> Points {
    let (mut members, mut children) = (Population::new(DIMENSION), Points::new(DIMENSION));
    [0.0, 1.0].iter().for_each(|&x| members.push(Member::new(&[x; DIMENSION], 0.0)));
    let mut variation = Genetic::new(ArithmeticCrossover::new(crossover), mutation).repair(Clamp);
    let (bounds, mut rng) = (bounds(), Rng::new(1));
    variation.vary(&members, &[0; 1000], &mut children, &mut Context::new(&bounds, &mut rng));
    children
}

fn moved(coordinates: &[f64]) -> usize {
    coordinates.iter().filter(|&&x| x != 0.0).count()
}

fn root_mean_square(children: &Points) -> f64 {
    let all = children.coordinates();
    (all.iter().map(|x| x * x).sum::<f64>() / moved(all) as f64).sqrt()
}

#[test]
fn crossover_draws_a_uniform_weight_for_each_coordinate() {
    let children = children(1.0, GaussianMutation::per_gene(0.0, 0.01));
    assert!(children.coordinates().iter().all(|x| (0.0..=1.0).contains(x)));
    assert!(children.iter().all(|child| child.point[0] != child.point[1]));
    assert!((root_mean_square(&children) - 3.0_f64.sqrt().recip()).abs() < 0.01);
}

#[test]
fn both_readings_mutate_the_same_share_of_genes_by_sigma_times_the_range() {
    let readings = [GaussianMutation::per_gene, GaussianMutation::per_offspring];
    let [by_gene, by_offspring] = readings.map(|reading| children(0.0, reading(0.3, 0.01)));
    for children in [&by_gene, &by_offspring] {
        assert!((moved(children.coordinates()) as f64 / 70_000.0 - 0.3).abs() < 0.05);
        assert!((root_mean_square(children) - 2.0).abs() < 0.05);
    }
    assert!(by_gene.iter().all(|child| (1..DIMENSION).contains(&moved(child.point))));
    assert!(by_offspring.iter().all(|child| [0, DIMENSION].contains(&moved(child.point))));
}

#[test]
fn the_third_reading_mutates_some_genes_of_some_offspring() {
    let children = children(0.0, GaussianMutation::per_offspring_and_gene(0.3, 0.01));
    let mutated = children.iter().filter(|child| moved(child.point) > 0).count() as f64;
    assert!((mutated / 1000.0 - 0.3).abs() < 0.05);
    assert!((moved(children.coordinates()) as f64 / mutated / 70.0 - 0.3).abs() < 0.02);
}

#[test]
fn children_that_leave_the_box_are_repaired() {
    let children = children(1.0, GaussianMutation::per_gene(1.0, 5.0));
    assert!(children.iter().all(|child| bounds().contains(child.point)));
    assert!(children.coordinates().contains(&100.0));
}

#[test]
fn settings_that_cannot_work_are_refused_by_name() {
    for (crossover, mutation, deviation, start) in [
        (1.5, 0.3, 0.01, "the probability of crossover is 1.5,"),
        (1.0, f64::NAN, 0.01, "the probability of mutation is NaN,"),
        (1.0, 0.3, -1.0, "the deviation of mutation is -1,"),
    ] {
        let mutation = GaussianMutation::per_gene(mutation, deviation);
        let mut variation = Genetic::new(ArithmeticCrossover::new(crossover), mutation);
        let refusal = variation.prepare(&Setup::new(bounds()), 10).unwrap_err();
        assert!(refusal.to_string().starts_with(start));
    }
}
