//! The barriers, the filter and the measures of energetic selection.

use de_core::{Bounds, Context, Fitness, Member, Part, Points, Population, Rng, Setup, Stage};
use de_selection::{
    Barrier, Coefficient, EnergeticFilter, PotentialHistory, Potentials, donor_choices,
};

const COSTS: [f64; 5] = [10.0, 2.0, 7.0, 4.0, 6.0];

fn with_costs(costs: &[f64]) -> Population {
    let mut population = Population::new(1);
    costs.iter().for_each(|&cost| population.push(Member::new(&[0.0], cost)));
    population
}

fn filtered(filter: &mut EnergeticFilter, costs: &[f64], min_population: usize) -> Vec<f64> {
    let (bounds, mut rng) = (Bounds::new([(0.0, 1.0)]).unwrap(), Rng::new(1));
    let (mut population, mut context) = (with_costs(costs), Context::new(&bounds, &mut rng));
    context.min_population = min_population;
    filter.apply(&mut population, &mut Points::new(1), &mut context);
    population.fitness().iter().map(|fitness| fitness.cost()).collect()
}

#[test]
fn the_three_barriers_follow_their_equations_between_the_potentials() {
    let level = |barrier: Barrier| barrier.level(Potentials::of(&with_costs(&COSTS)).unwrap(), 0.5);
    assert_eq!(level(Barrier::inferior(1.5)), 3.0);
    assert_eq!(level(Barrier::superior(0.75)), 7.5);
    assert_eq!(level(Barrier::blend(0.25)), 8.0);
    assert_eq!([level(Barrier::inferior(9.0)), level(Barrier::superior(0.1))], [10.0, 2.0]);
    // K is halfway from 0.75 to 0.25 after half the run.
    let halving = Coefficient::exponential(0.75, 0.25, 4.0_f64.ln());
    assert_eq!(halving.at(0.0), 0.75);
    assert!((level(Barrier::blend(halving)) - 6.0).abs() < 1e-12);
}

#[test]
fn members_above_the_barrier_are_dropped_and_one_on_it_passes() {
    let filter = EnergeticFilter::new(Barrier::blend(0.5));
    assert_eq!(filtered(&mut { filter }, &COSTS, 1), [2.0, 4.0, 6.0]);
    assert_eq!(filtered(&mut filter.floor(4), &COSTS, 1), [2.0, 7.0, 4.0, 6.0]);
    assert_eq!(filtered(&mut EnergeticFilter::new(Barrier::blend(0.3)), &[0.1; 9], 1).len(), 9);
}

#[test]
fn the_forced_stop_comes_below_the_size_and_lasts() {
    let mut filter = EnergeticFilter::new(Barrier::blend(0.5)).stop_below(3);
    assert_eq!(filtered(&mut filter, &COSTS, 1), [2.0, 4.0, 6.0]);
    assert_eq!(filtered(&mut filter, &[2.0, 4.0, 6.0], 1), [2.0, 4.0]);
    assert_eq!(filtered(&mut filter, &COSTS, 1), COSTS);
}

#[test]
fn the_best_and_enough_donors_stay_whatever_the_sign_or_k() {
    let mut rng = Rng::new(1);
    for _ in 0..2000 {
        let (k, centre) = (rng.uniform(), 5.0 * rng.normal());
        let barrier = [Barrier::inferior(1.0 / k), Barrier::superior(k), Barrier::blend(k)];
        let costs: Vec<f64> = (0..4 + rng.below(20)).map(|_| centre + rng.normal()).collect();
        let kept = filtered(&mut EnergeticFilter::new(barrier[rng.below(3)]), &costs, 4);
        let worst = kept.iter().copied().fold(f64::MIN, f64::max);
        assert!(kept.len() >= 4);
        assert_eq!(costs.iter().filter(|&&cost| cost <= worst).count(), kept.len());
    }
}

#[test]
fn the_filter_waits_while_costs_cannot_be_compared() {
    for odd in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let mut filter = EnergeticFilter::new(Barrier::blend(0.5));
        assert_eq!(filtered(&mut filter, &[1.0, odd, 9.0], 1).len(), 3);
    }
    let mut population = with_costs(&COSTS);
    population.push(Member::new(&[0.0], Fitness::constrained(0.0, 1.0)));
    assert_eq!(Potentials::of(&population), None);
}

#[test]
fn action_and_potential_energy_are_areas_between_the_potentials() {
    let mut history = PotentialHistory::new();
    for costs in [[1.0, 9.0], [1.0, 5.0], [0.0, 2.0], [0.0, 0.0]] {
        history.record(&with_costs(&costs));
    }
    assert_eq!((history.action(1, 2), history.potential_energy()), (Some(3.0), 10.0));
    assert_eq!((history.action(2, 1), history.action(0, 4)), (None, None));
}

#[test]
fn donor_choices_match_the_examples_of_the_paper() {
    let counts = [(4, 3), (5, 3), (5, 2), (3, 3), (1000, 50)].map(|(n, k)| donor_choices(n, k));
    assert_eq!(counts, [Some(6), Some(24), Some(12), Some(0), None]);
}

#[test]
fn a_k_outside_its_range_is_refused() {
    let setup: Setup = Setup::new(Bounds::new([(0.0, 1.0)]).unwrap());
    for (barrier, start) in [
        (Barrier::inferior(0.5), "the barrier's K is 0.5,"),
        (Barrier::superior(2.0), "the barrier's K is 2,"),
        (Barrier::blend(Coefficient::exponential(0.5, f64::NAN, 1.0)), "the barrier's K is NaN,"),
        (Barrier::blend(Coefficient::exponential(0.5, 0.0, -1.0)), "temperature is -1,"),
    ] {
        let refusal = EnergeticFilter::new(barrier).prepare(&setup, 10).unwrap_err().to_string();
        assert!(refusal.starts_with(start), "{refusal}");
    }
}
