//! The classic operators on cases worked by hand.

use de_core::*;
use de_operators::*;

/// Members 0 to 5 lie at 1, 2, 4, 8, 16 and 32 in every variable. The one at 16 is best.
fn members(dimension: usize) -> Population {
    let mut population = Population::new(dimension);
    for x in [1.0, 2.0, 4.0, 8.0, 16.0, 32.0_f64] {
        population.push(Member::new(&vec![x; dimension], (x - 16.0).abs()));
    }
    population
}

fn wide(dimension: usize) -> Bounds {
    Bounds::new(vec![(-1000.0, 1000.0); dimension]).unwrap()
}

/// The mutant for member 0 with F = 0.5, from as many of members 5, 3, 1, 2 and 4 as it takes.
fn mutant(mut mutation: impl Mutation, dimension: usize) -> Vec<f64> {
    let (population, bounds, mut rng) = (members(dimension), wide(dimension), Rng::new(1));
    let donors = &[5, 3, 1, 2, 4][..mutation.donor_count()];
    let context = &mut Context::new(&bounds, &mut rng);
    let mut point = vec![0.0; dimension];
    mutation.mutate(Target::new(&population, 0), donors, 0.5, context).write(&mut point);
    point
}

#[test]
fn each_mutation_gives_the_value_of_its_formula() {
    assert_eq!(mutant(Rand1, 1), [32.0 + 3.0]);
    assert_eq!(mutant(Rand2, 1), [32.0 + 3.0 - 6.0]);
    assert_eq!(mutant(Best1, 1), [16.0 + 12.0]);
    assert_eq!(mutant(Best2, 1), [16.0 + 12.0 - 1.0]);
    assert_eq!(mutant(CurrentToBest1, 1), [1.0 + 7.5 + 12.0]);
    assert_eq!(mutant(RandToBest1, 1), [32.0 - 8.0 + 3.0]);
    assert_eq!(mutant(CurrentToRand1, 1), [1.0 + Rng::new(1).uniform() * 31.0 + 3.0]);
}

fn trials(mut variation: impl Variation, population: &Population, count: usize) -> Points {
    let (bounds, mut rng) = (wide(population.dimension()), Rng::new(2));
    variation.prepare(&Setup::new(bounds.clone()), population.len()).unwrap();
    let mut trials = Points::new(population.dimension());
    variation.vary(population, &vec![0; count], &mut trials, &mut Context::new(&bounds, &mut rng));
    trials
}

#[test]
fn dither_draws_one_scale_for_a_vector_and_jitter_one_for_each_coordinate() {
    let dithered = Differential::new(Rand1, Dither::new((0.5, 1.0), 1.0), Binomial);
    let dithered = trials(dithered, &members(5), 200);
    assert!(dithered.iter().all(|trial| trial.point.iter().all(|&x| x == trial.point[0])));
    let mut scales: Vec<f64> = dithered.origins().iter().map(|o| o.parameters().scale).collect();
    scales.sort_by(f64::total_cmp);
    assert!((0.5..0.52).contains(&scales[0]) && (0.98..=1.0).contains(&scales[199]));

    // 32 + 3 (1 ± 0.1)
    let mut jittered = mutant(Jitter::new(Rand1, 0.2), 50);
    jittered.sort_by(f64::total_cmp);
    assert!(jittered.is_sorted_by(|a, b| a < b));
    assert!((34.7..34.8).contains(&jittered[0]) && (35.2..35.3).contains(&jittered[49]));
}

/// For each of 500 trials of member 0, which coordinates came from the mutant.
fn taken(crossover: impl Crossover, rate: f64, dimension: usize) -> Vec<Vec<bool>> {
    let variation = Differential::new(Rand1, Constant::new(0.37, rate), crossover);
    let trials = trials(variation, &members(dimension), 500);
    trials.iter().map(|trial| trial.point.iter().map(|&x| x != 1.0).collect()).collect()
}

fn count(taken: &[bool]) -> usize {
    taken.iter().filter(|&&taken| taken).count()
}

#[test]
fn a_rate_of_0_changes_exactly_one_coordinate_and_a_rate_of_1_all() {
    for dimension in [1, 3, 4, 7, 16] {
        for made in [taken(Binomial, 0.0, dimension), taken(Exponential, 0.0, dimension)] {
            assert!(made.iter().all(|trial| count(trial) == 1));
            assert!((0..dimension).all(|j| made.iter().any(|trial| trial[j])));
        }
        let all = [taken(Binomial, 1.0, dimension), taken(Exponential, 1.0, dimension)];
        let all = all.into_iter().flatten().chain(taken(NoRecombination, 0.0, dimension));
        assert!(all.into_iter().all(|trial| count(&trial) == dimension));
    }
}

#[test]
fn exponential_crossover_takes_one_run_of_geometric_length() {
    let made = taken(Exponential, 0.5, 30);
    let starts = |trial: &[bool]| (0..30).filter(|&j| trial[j] && !trial[(j + 29) % 30]).count();
    assert!(made.iter().all(|trial| starts(trial) == 1));
    let mean = made.iter().map(|trial| count(trial)).sum::<usize>() as f64 / 500.0;
    assert!((mean - 2.0).abs() < 0.2, "{mean}");
}

#[test]
fn with_four_members_the_donors_are_the_other_three() {
    let (mut population, bounds, mut rng) = (members(1), wide(1), Rng::new(1));
    population.keep_best(4);
    for target in (0..4).cycle().take(100) {
        let mut picks = [target; 4];
        let context = &mut Context::new(&bounds, &mut rng);
        RandomDonors.choose(Target::new(&population, target), &mut picks[..3], context);
        picks.sort_unstable();
        assert_eq!(picks, [0, 1, 2, 3]);
    }
}

#[test]
fn each_repair_gives_the_value_of_its_rule() {
    let repaired = |repair: &dyn Repair, value| {
        repair.repair(&Escape::new(value, 4.0, (2.0, 10.0)), &mut Rng::new(1))
    };
    assert_eq!([-1.0, 11.0].map(|x| repaired(&Clamp, x)), [2.0, 10.0]);
    assert_eq!([-1.0, 11.0].map(|x| repaired(&Midpoint, x)), [3.0, 7.0]);
    assert_eq!([-1.0, 11.0, 19.0, 27.0].map(|x| repaired(&Reflect, x)), [5.0, 9.0, 3.0, 9.0]);
    assert_eq!(repaired(&Redraw, 11.0), 2.0 + 8.0 * Rng::new(1).uniform());
    assert_eq!(repaired(&NoRepair, 11.0), 11.0);
    for repair in [&Clamp as &dyn Repair, &Midpoint, &Reflect, &Redraw, &Rebuild::default()] {
        for overflow in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            assert!((2.0..=10.0).contains(&repaired(repair, overflow)));
        }
    }
}

#[test]
fn a_rebuilt_coordinate_comes_from_other_donors_where_a_redrawn_one_does_not() {
    // With F = 100 many mutants leave the box, and every mutant is a whole number.
    let whole = |repair: std::sync::Arc<dyn Repair>| {
        let variation = Differential::new(Rand1, Constant::new(100.0, 1.0), Binomial);
        let made = trials(variation.repair(repair), &members(1), 200);
        made.coordinates().iter().all(|x| x.fract() == 0.0 && x.abs() <= 1000.0)
    };
    assert!(whole(std::sync::Arc::new(Rebuild::new(100))));
    assert!(!whole(std::sync::Arc::new(Redraw)));
}

#[test]
fn a_latin_hypercube_has_one_point_in_each_stratum_of_each_axis() {
    let ranges = [(-3.0, 5.0), (0.0, 1e-9), (100.0, 101.0)];
    let (bounds, mut rng) = (Bounds::new(ranges).unwrap(), Rng::new(1));
    for count in [1, 2, 3, 7, 64, 1001] {
        let mut points = Points::<f64>::new(3);
        LatinHypercube.initialize(count, &mut points, &mut Context::new(&bounds, &mut rng));
        for (j, (low, high)) in ranges.into_iter().enumerate() {
            let stratum = |x: f64| ((x - low) / (high - low) * count as f64) as usize;
            let mut strata: Vec<usize> = points.iter().map(|p| stratum(p.point[j])).collect();
            strata.sort_unstable();
            assert!(strata.into_iter().eq(0..count), "{count} points, axis {j}");
        }
    }
}
