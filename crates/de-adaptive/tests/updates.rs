//! What each part learns from a generation, on cases worked by hand.

use de_adaptive::*;
use de_core::*;

/// A population, and what its parts are told.
struct Bench {
    setup: Setup,
    rng: Rng,
    population: Population,
    progress: f64,
}

impl Bench {
    /// Members in one variable, each of which costs as much as its coordinate.
    fn on_a_line(places: &[f64]) -> Self {
        Self::of(places.iter().map(|&x| (vec![x], x)))
    }

    fn of(members: impl Iterator<Item = (Vec<f64>, f64)>) -> Self {
        let members: Vec<_> = members.collect();
        let dimension = members[0].0.len();
        let mut population = Population::new(dimension);
        members.iter().for_each(|(point, cost)| population.push(Member::new(point, *cost)));
        let setup = Setup::new(Bounds::new(vec![(-1e4, 1e4); dimension]).unwrap());
        Self { setup, rng: Rng::new(1), population, progress: 0.0 }
    }

    fn with<R>(&mut self, work: impl FnOnce(&Population, &mut Context<'_>) -> R) -> R {
        let mut context = Context::new(&self.setup.bounds, &mut self.rng);
        context.progress = self.progress;
        work(&self.population, &mut context)
    }

    fn start<P: Part>(&mut self, mut part: P) -> P {
        part.prepare(&self.setup, self.population.len()).unwrap();
        self.generation(&mut part, &[]);
        part
    }

    /// Shows `part` a trial of (F, CR, gain) for each member in turn, and begins the next
    /// generation. A trial moves the first coordinate alone.
    fn generation(&mut self, part: &mut impl Part, trials: &[(f64, f64, f64)]) {
        self.with(|population, context| {
            for (target, &(scale, rate, gain)) in trials.iter().enumerate() {
                let parameters = Parameters::new(scale, rate);
                let mut point = population.point(target).to_vec();
                point[0] -= gain;
                let trial = Member::new(&point, population.fitness()[target].cost() - gain);
                let origin = Origin::new(target).with_parameters(parameters);
                part.learn(trial.with_origin(origin), population, context);
            }
            part.begin_generation(population, context);
        });
    }

    fn draws(&mut self, control: &mut impl Control) -> Vec<Parameters> {
        let mut draw =
            || self.with(|members, context| control.draw(Target::new(members, 0), context));
        (0..4000).map(|_| draw()).collect()
    }

    /// The different mutants of the last member with F = 1 and the first two as donors, sorted.
    fn mutants(&mut self, mutation: &mut impl Mutation) -> Vec<f64> {
        let mut mutate = |members: &Population, context: &mut Context<'_>| {
            let target = Target::new(members, members.len() - 1);
            mutation.mutate(target, &[0, 1], 1.0, context).at(0)
        };
        let mut mutants: Vec<f64> = (0..500).map(|_| self.with(&mut mutate)).collect();
        mutants.sort_by(f64::total_cmp);
        mutants.dedup();
        mutants
    }
}

/// Two successes with gains of 1 and 3, a tie and a failure.
const MIXED: [(f64, f64, f64); 4] =
    [(0.5, 0.25, 1.0), (1.0, 0.75, 3.0), (0.125, 1.0, 0.0), (0.125, 1.0, -1.0)];
const FOUR: [f64; 4] = [10.0, 20.0, 40.0, 80.0];

#[test]
fn a_cell_takes_the_means_weighted_by_gain_under_each_rule() {
    // F: (0.25 + 3) / (0.5 + 3). CR: 2.5 / 4, or Lehmer's 1.75 / 2.5.
    let (scale, lehmer_rate) = (3.25 / 3.5, 1.75 / 2.5);
    for (history, expected) in [
        (SuccessHistory::shade(2), [(scale, 0.625), (0.5, 0.5)]),
        (SuccessHistory::l_shade(2), [(scale, lehmer_rate), (0.5, 0.5)]),
        (SuccessHistory::jso(2), [((0.3 + scale) / 2.0, (0.8 + lehmer_rate) / 2.0), (0.3, 0.8)]),
    ] {
        let mut bench = Bench::on_a_line(&FOUR);
        let mut history = bench.start(history);
        bench.generation(&mut history, &MIXED);
        bench.generation(&mut history, &MIXED[2..]);
        assert_eq!(history.cells(), expected);
    }
}

#[test]
fn a_terminal_cell_gives_a_rate_of_0_until_its_next_update() {
    let mut bench = Bench::on_a_line(&FOUR);
    let mut history = bench.start(SuccessHistory::l_shade(1));
    bench.generation(&mut history, &[(0.5, 0.0, 1.0)]);
    assert!(bench.draws(&mut history).iter().all(|drawn| drawn.rate == 0.0));
    bench.generation(&mut history, &[(0.5, 0.75, 1.0)]);
    assert_eq!(history.cells(), [(0.5, 0.75)]);
}

#[test]
fn jso_floors_the_rate_and_caps_the_scale_early_in_the_run() {
    for (progress, floor, cap) in
        [(0.2, 0.7, 0.7), (0.4, 0.6, 0.7), (0.55, 0.0, 0.7), (0.6, 0.0, 1.0)]
    {
        let mut bench = Bench { progress, ..Bench::on_a_line(&FOUR) };
        let mut history = bench.start(SuccessHistory::jso(5).starting_at(0.5, 0.1));
        let draws = bench.draws(&mut history);
        assert_eq!(draws.iter().map(|drawn| drawn.rate).fold(1.0, f64::min), floor);
        assert_eq!(draws.iter().map(|drawn| drawn.scale).fold(0.0, f64::max), cap);
        // Only the last cell, which reads 0.9, gets this high.
        let high = draws.iter().filter(|drawn| drawn.rate > 0.9).count();
        assert!((330..470).contains(&high), "{high}");
    }
}

#[test]
fn running_means_move_to_the_unweighted_means() {
    let mut bench = Bench::on_a_line(&FOUR);
    let mut control = bench.start(RunningMeans::new(0.5));
    bench.generation(&mut control, &[MIXED[0], MIXED[1], (0.5, 1.0, 9.0), MIXED[3]]);
    assert_eq!(control.means(), (0.5 + 0.5 * (1.5 / 2.0 - 0.5), 0.5 + 0.5 * (2.0 / 3.0 - 0.5)));
}

#[test]
fn a_member_passes_on_its_own_parameters_nine_times_in_ten() {
    let mut bench = Bench::on_a_line(&FOUR);
    let origin = Origin::new(0).with_parameters(Parameters::new(0.25, 0.75));
    bench.population.replace(0, Member::new(&[1.0], 1.0).with_origin(origin));
    let draws = bench.draws(&mut SelfAdaptive);
    assert!((3500..3700).contains(&draws.iter().filter(|drawn| drawn.scale == 0.25).count()));
    assert!((3500..3700).contains(&draws.iter().filter(|drawn| drawn.rate == 0.75).count()));
    assert!(draws.iter().all(|drawn| (0.1..=1.0).contains(&drawn.scale)));
}

#[test]
fn the_success_rate_sets_the_scale_and_the_realised_rate_moves_a_cell() {
    let mut bench = Bench::of(FOUR.iter().map(|&x| (vec![x; 4], x)));
    let mut control = bench.start(SuccessRate::new());
    bench.generation(&mut control, &MIXED);
    assert!((control.scale() - (0.4 + 0.25 * 3.75_f64.tanh())).abs() < 1e-15);
    assert_eq!(control.cells(), [(1.0 + 0.25) / 2.0, 1.0, 1.0, 1.0, 1.0]);
}

#[test]
fn current_to_pbest_draws_on_the_best_two_and_on_strictly_beaten_parents() {
    let mut bench = Bench::on_a_line(&[1000.0, 100.0, 2.0, 1.0, 5000.0]);
    let mut mutation = bench.start(CurrentToPBest::new(0.1));
    assert_eq!(bench.mutants(&mut mutation), [1.0 + 900.0, 2.0 + 900.0]);
    bench.generation(&mut mutation, &[MIXED[0], MIXED[2], MIXED[3]]);
    assert_eq!(mutation.archive().coordinates(), [1000.0]);
    assert_eq!(bench.mutants(&mut mutation), [1.0, 2.0, 901.0, 902.0]);
    (0..9).for_each(|_| bench.generation(&mut mutation, &MIXED));
    assert_eq!(mutation.archive().len(), 5);
}

#[test]
fn jso_weights_the_pull_of_the_best_by_the_progress() {
    for (progress, weight) in [(0.1, 0.7), (0.3, 0.8), (0.5, 1.2)] {
        let mut bench = Bench { progress, ..Bench::on_a_line(&[0.0, 0.0, 50.0, 100.0]) };
        let mut mutation = bench.start(CurrentToPBest::jso(0.25));
        assert_eq!(bench.mutants(&mut mutation), [100.0 - weight * 100.0]);
    }
}

#[test]
fn the_record_keeps_the_best_points_ever_accepted() {
    let mut bench = Bench::on_a_line(&FOUR);
    let mut mutation = bench.start(CurrentToRecord::new());
    bench.generation(&mut mutation, &MIXED);
    assert_eq!(mutation.record().coordinates(), [10.0, 20.0, 9.0, 17.0]);
}

#[test]
fn a_rate_of_0_in_the_eigenbasis_keeps_the_step_along_one_principal_axis() {
    // The better half lies along the diagonal, and the worse half across it.
    let along = (0..4).map(|k| (vec![f64::from(k), f64::from(k)], 0.0));
    let across = (0..4).map(|k| (vec![f64::from(9 * k), f64::from(-9 * k)], 1.0));
    let mut bench = Bench::of(along.chain(across));
    let mut crossover = bench.start(Eigenbasis::new());
    let mut trial = |rate| {
        let (mutant, mut point) = (Mutant::computed(&[5.0, 1.0]), [0.0; 2]);
        let (parameters, trial) = (Parameters::new(1.0, rate), &mut Trial::new(&mut point));
        bench.with(|_, context| {
            crossover.recombine(&[1.0, 1.0], &mutant, parameters, trial, context)
        });
        point.map(|x| (x * 1e9).round() as i64)
    };
    let seen: std::collections::BTreeSet<_> = (0..20).map(|_| trial(0.0)).collect();
    let billions = |point: [i64; 2]| point.map(|x| x * 1_000_000_000);
    assert_eq!(seen, [[3, -1], [3, 3]].map(billions).into());
    assert_eq!(trial(1.0), billions([5, 1]));
}

#[test]
fn the_centroid_weights_the_elite_by_rank_and_trials_spread_as_its_differences() {
    struct Unused;
    impl Repair for Unused {
        fn repair(&self, _: &Escape, _: &mut Rng) -> f64 {
            unreachable!("no trial comes near a bound")
        }
    }
    // The mean is 9, so the best two differ from it by -9 and -6. Their weights are 2 to 1.
    let mut bench = Bench::on_a_line(&[0.0, 3.0, 13.0, 20.0]);
    let mut variation = bench.start(Centroid::new(Unused));
    assert!((variation.centre()[0] - 1.0).abs() < 1e-12);
    let mut trials = Points::new(1);
    bench.with(|members, context| variation.vary(members, &[0; 20_000], &mut trials, context));
    let variance = trials.coordinates().iter().map(|x| (x - 1.0).powi(2)).sum::<f64>() / 20_000.0;
    assert!((variance - (2.0 * 81.0 + 36.0) / 3.0).abs() < 2.0, "{variance}");
}
