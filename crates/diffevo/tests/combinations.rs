//! Random combinations of all the parts, on random problems, hold the invariants of a search.
//!
//! Each case follows from its number, which a failure prints. A new part takes one line in the
//! function for its kind.

#![cfg(feature = "adaptive")]

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use diffevo::adaptive::*;
use diffevo::algorithms::Auto;
use diffevo::diversity::{Detector, Scatter};
use diffevo::engine::*;
use diffevo::operators::*;
use diffevo::selection::*;
use diffevo::{Error, Search};

const CASES: u64 = 3000;

/// Evaluates one of the expressions, each as likely as the others.
macro_rules! one_of {
    ($rng:expr; $($choice:expr),+ $(,)?) => {'chosen: {
        let mut place = $rng.below([$(stringify!($choice)),+].len()) + 1;
        $(
            place -= 1;
            if place == 0 {
                break 'chosen $choice;
            }
        )+
        unreachable!()
    }};
}

/// From 0 to 1, and often one of those two.
fn fraction(rng: &mut Rng) -> f64 {
    one_of!(rng; 0.0, 1.0, rng.uniform(), rng.uniform())
}

fn donors(rng: &mut Rng) -> Box<dyn Donors> {
    one_of!(rng;
        Box::new(RandomDonors),
        Box::new(Wheel::restarting()),
        Box::new(Wheel::wrapping()),
        Box::new(Wheel::shuffled()),
        Box::new(Twin::new(donors(rng))),
    )
}

fn control(rng: &mut Rng) -> Box<dyn Control> {
    let (scale, rate) = (0.1 + 2.0 * rng.uniform(), fraction(rng));
    one_of!(rng;
        Box::new(Constant::new(scale, rate)),
        Box::new(Dither::new((0.0, scale), rate)),
        Box::new(SelfAdaptive),
        Box::new(RunningMeans::new(0.1 + 0.9 * rate)),
        Box::new(SuccessHistory::shade(1 + rng.below(5))),
        Box::new(SuccessHistory::l_shade(1 + rng.below(5)).starting_at(fraction(rng), rate)),
        Box::new(SuccessHistory::jso(1 + rng.below(5))),
        Box::new(SuccessRate::new()),
    )
}

fn mutation(rng: &mut Rng) -> Box<dyn Mutation> {
    one_of!(rng;
        Box::new(Rand1),
        Box::new(Rand2),
        Box::new(Best1),
        Box::new(Best2),
        Box::new(CurrentToBest1),
        Box::new(RandToBest1),
        Box::new(CurrentToRand1),
        Box::new(CurrentToPBest::new(fraction(rng)).archive_rate(2.0 * fraction(rng))),
        Box::new(CurrentToPBest::shade(fraction(rng))),
        Box::new(CurrentToPBest::jso(fraction(rng))),
        Box::new(CurrentToRecord::new()),
        Box::new(Jitter::new(mutation(rng), 2.0 * fraction(rng))),
    )
}

fn crossover(rng: &mut Rng) -> Box<dyn Crossover> {
    one_of!(rng;
        Box::new(Binomial),
        Box::new(Exponential),
        Box::new(NoRecombination),
        Box::new(Eigenbasis::new()),
    )
}

/// Every repair but `NoRepair`, whose purpose is to leave the box.
fn repair(rng: &mut Rng) -> Arc<dyn Repair> {
    one_of!(rng;
        Arc::new(Redraw) as Arc<dyn Repair>,
        Arc::new(Rebuild::new(3)),
        Arc::new(Clamp),
        Arc::new(Reflect),
        Arc::new(Midpoint),
    )
}

fn genetic(rng: &mut Rng) -> Genetic {
    let reading = [
        GaussianMutation::per_gene,
        GaussianMutation::per_offspring,
        GaussianMutation::per_offspring_and_gene,
    ][rng.below(3)];
    let mutation = reading(fraction(rng), fraction(rng));
    Genetic::new(ArithmeticCrossover::new(fraction(rng)), mutation).repair(repair(rng))
}

fn barrier(rng: &mut Rng) -> Barrier {
    let k = |least: f64, rng: &mut Rng| {
        let (first, last) = (least + fraction(rng), least + fraction(rng));
        one_of!(rng; first.into(), Coefficient::exponential(first, last, 10.0 * rng.uniform()))
    };
    one_of!(rng;
        Barrier::inferior(k(1.0, rng)),
        Barrier::superior(k(0.0, rng)),
        Barrier::blend(k(0.0, rng)),
    )
}

fn scatter(rng: &mut Rng) -> Scatter {
    let form = [Detector::variance, Detector::as_printed][rng.below(2)];
    let detector = form(one_of!(rng; 0.001, 1e9));
    Scatter::new(detector).share(fraction(rng)).patience(rng.below(3) as u64)
}

fn combination(rng: &mut Rng) -> Evolution {
    let members = 6 + rng.below(25);
    let seed = rng.below(1 << 30) as u64;
    let mut it =
        Evolution::new(members, Uniform, genetic(rng), KnockOut).wrap_variation(move |_| {
            let rng = &mut Rng::new(seed);
            let differential = Differential::new(mutation(rng), control(rng), crossover(rng));
            differential.donors(donors(rng)).repair(repair(rng))
        });
    it = one_of!(rng; it, it, it, it, it.variation(genetic(rng)), it.variation(Centroid::new(repair(rng))));
    it = one_of!(rng; it, it.initializer(LatinHypercube));
    it = one_of!(rng; it, it.replacement(Replacement::Immediate));
    let pool = fraction(rng).max(0.01);
    it = one_of!(rng;
        it,
        it.parents(ParentPool::new(pool * fraction(rng), pool)),
        it.parents(Tournament::new(rng.below(members))),
        it.parents(RandomParents),
    );
    it = one_of!(rng;
        it,
        it.survival(MuPlusLambda::new()),
        it.survival(Elitism::new(rng.below(members))),
        it.survival(Ring::new()),
        it.survival(Comma),
    );
    for _ in 0..rng.below(4) {
        it = one_of!(rng;
            it.stage(EnergeticFilter::new(barrier(rng)).stop_below(rng.below(members))),
            it.stage(scatter(rng)),
            it.stage(LinearReduction::to(rng.below(members)).in_multiples_of(1 + rng.below(3))),
            it.stage(EpsilonLevel::until(fraction(rng).max(0.01))),
            it.stage(BestFirst),
        );
    }
    it
}

/// Boxes that are ordinary, fixed, tiny and as wide as can be. The first can be an integer's.
fn bounds(rng: &mut Rng) -> Vec<(f64, f64)> {
    let (others, mut bounds) = (one_of!(rng; 0, 1, 4, 16), vec![(-3.0, 4.0)]);
    for _ in 0..others {
        bounds.push(
            one_of!(rng; (-5.0, 5.0), (0.1, 0.7), (0.1, 0.1), (0.0, 1e-300), (-8e307, 8e307)),
        );
    }
    bounds
}

fn cost(rng: &mut Rng) -> fn(&[f64]) -> f64 {
    let costs: [fn(&[f64]) -> f64; 8] = [
        |x| x.iter().map(|v| v.atan().powi(2)).sum(),
        |x| x.iter().map(|v| v.atan() - 100.0).sum(),
        |x| x[0] * 4e307,
        |_| 1.0,
        |x| if x[0] > 0.0 { f64::NAN } else { x[0] },
        |x| if x[0].abs() > 1.0 { f64::INFINITY } else { x[0] },
        |x| if x[0] > 3.5 { f64::NEG_INFINITY } else { x[0] },
        |_| f64::NAN,
    ];
    costs[rng.below(costs.len())]
}

fn check(case: u64) {
    let rng = &mut Rng::new(case);
    let algorithm = one_of!(rng;
        Box::new(combination(rng)) as Box<dyn Algorithm>,
        Box::new(combination(rng)),
        Box::new(combination(rng)),
        Box::new(Auto::new()),
    );
    let (bounds, cost) = (bounds(rng), cost(rng));
    let budget = 1 + one_of!(rng; rng.below(40), rng.below(1000), rng.below(1000)) as u64;
    let (is_integer, limit) = (rng.chance(0.2), one_of!(rng; 9.0, 9.0, -1.0, -9.0));
    let run = || {
        let mut seen = Vec::new();
        let search = Search::new(&bounds).algorithm(&algorithm).budget(budget).seed(case);
        let search = search.integers(is_integer.then_some(0)).constraint(|x| x[0] - limit);
        let outcome = search.minimize(|x| {
            assert!(x.iter().zip(&bounds).all(|(x, (low, high))| low <= x && x <= high), "{x:?}");
            assert!(!is_integer || x[0].fract() == 0.0, "{x:?}");
            seen.push((Fitness::constrained(cost(x), x[0] - limit), x.to_vec()));
            cost(x)
        });
        (outcome, seen)
    };

    let (outcome, seen) = run();
    // `auto` ends once it has tried every value of a single integer.
    let is_used_up = is_integer && bounds[1..].iter().all(|range| range.0 == range.1);
    let budget = if is_used_up { budget.min(seen.len() as u64) } else { budget };
    assert_eq!(seen.len() as u64, budget, "{outcome:?}");
    let (fitness, point) = seen.iter().min_by_key(|(fitness, _)| fitness).unwrap();
    match outcome {
        Ok(best) => assert_eq!((best.point(), best.evaluations()), (&point[..], budget)),
        Err(error) => assert!(matches!(error, Error::NoValidPoint { .. }) && !fitness.is_valid()),
    }
    assert!(run().1 == seen, "the same seed gave other points");
}

#[test]
fn any_combination_spends_its_budget_inside_the_box_and_returns_the_best_point_seen() {
    for case in 0..CASES {
        assert!(catch_unwind(AssertUnwindSafe(|| check(case))).is_ok(), "case {case} failed");
    }
}
