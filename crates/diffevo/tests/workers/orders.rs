//! Evaluations finish in random orders, and the search is killed and resumed at random moments.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use diffevo::engine::{Bounds, Engine, Milestone, Origin, Points, Proposal, Rng, Setup, Strategy};
use diffevo::evaluate::Records;
use diffevo::{Algorithm, Cancellation, Error, Outcome, Search, Solution};

use crate::{Lanes, cost, search};

const CASES: u64 = 120;

/// A random problem with random stop rules, and the number of its workers.
fn random_search<'a>(case: u64) -> (Search<'a>, usize) {
    let rng = &mut Rng::new(case);
    let dimension = 1 + rng.below(4);
    let mut search = Search::new(vec![(-5.0, 5.0); dimension]).seed(case).returned_constraints(1);
    if case.is_multiple_of(2) {
        search = search.algorithm(Lanes);
    }
    search = search.budget(5 + rng.below(600) as u64).integers(0..rng.below(dimension + 1));
    search = match rng.below(8) {
        0 => search.target(0.5 - dimension as f64),
        1 => search.stagnation(40),
        2 => search.generations(1 + rng.below(20) as u64),
        3 => search.stop_when(|progress| progress.evaluations() > 100),
        4 => search.require(|x| x[0] - 2.5),
        5 => search.start_from(&vec![1.0; dimension]).start_from(&vec![2.0; dimension]),
        _ => search,
    };
    (search, [1, 2, 3, 8, 32][rng.below(5)])
}

/// Every third problem has noise, which follows from the number of the evaluation.
fn outcome(case: u64, number: u64, x: &[f64]) -> Outcome {
    let noise = if case.is_multiple_of(3) { 0.1 * Rng::new(number).normal() } else { 0.0 };
    Outcome::constrained(cost(x) + noise, [-3.0 - x[0]])
}

type Evaluated = BTreeMap<u64, Vec<f64>>;

fn in_order(case: u64) -> (Solution, Evaluated) {
    let (search, workers) = random_search(case);
    let (mut run, mut evaluated) = (search.workers(workers).start().unwrap(), Evaluated::new());
    while let Some((number, x)) = run.ask_numbered() {
        evaluated.insert(number, x.to_vec());
        run.tell_numbered(number, outcome(case, number, &evaluated[&number])).unwrap();
    }
    assert!(run.is_done());
    (run.finish().unwrap(), evaluated)
}

/// One process of the search. It gives the solution unless it is killed or cancelled.
fn attempt(case: u64, path: &Path, evaluated: &mut Evaluated, rng: &mut Rng) -> Option<Solution> {
    let ((mut search, workers), cancellation) = (random_search(case), Cancellation::new());
    if !path.exists() {
        search = search.workers(workers);
    }
    let mut run = search.journal(path).cancel_on(cancellation.clone()).start().unwrap();
    assert_eq!((run.workers(), run.evaluations()), (workers, evaluated.len() as u64));
    let (mut running, width) = (Vec::new(), 1 + rng.below(100));
    while !run.is_done() {
        while running.len() < width
            && let Some((number, x)) = run.ask_numbered()
        {
            assert!(!cancellation.is_cancelled());
            running.push((number, x.to_vec()));
        }
        let (number, x) = running.swap_remove(rng.below(running.len()));
        run.tell_numbered(number, outcome(case, number, &x)).unwrap();
        assert!(evaluated.insert(number, x).is_none(), "evaluation {number} was repeated");
        match rng.below(200) {
            0 => return None,
            1 => cancellation.cancel(),
            _ => {}
        }
    }
    assert_eq!((running.len(), run.evaluations()), (0, evaluated.len() as u64));
    run.finish().ok().filter(|_| !cancellation.is_cancelled())
}

#[test]
fn no_order_of_finishing_and_no_kill_changes_the_search_or_loses_an_evaluation() {
    let (folder, mut attempts) = (tempfile::tempdir().unwrap(), 0);
    for case in 0..CASES {
        let (expected, points) = in_order(case);
        let (path, rng) = (folder.path().join(format!("{case}.csv")), &mut Rng::new(!case));
        let mut evaluated = Evaluated::new();
        let solution = loop {
            attempts += 1;
            if let Some(solution) = attempt(case, &path, &mut evaluated, rng) {
                break solution;
            }
        };
        assert_eq!(solution, expected, "case {case}");
        assert_eq!(solution.evaluations(), points.len() as u64, "case {case}");
        assert!(evaluated == points, "case {case}");
        let records = Records::read(&path).unwrap();
        let rows = records.iter().map(|record| (record.number, record.point.to_vec()));
        assert!(rows.eq(points), "case {case}");
    }
    assert!(attempts > 2 * CASES, "only {attempts} attempts");
}

#[test]
fn every_driver_on_one_thread_gives_the_same_solution() {
    let expected = search().budget(1003).minimize(cost).unwrap();
    let mut widest = 0;
    let batches = search().budget(1003).minimize_batch(|batch| {
        widest = widest.max(batch.len());
        batch.iter().map(cost).collect()
    });
    assert_eq!((batches.unwrap(), widest), (expected.clone(), 32));

    let start = || {
        let settings = Engine::builder().workers(8).seed(7).budget(1003);
        settings.start(Bounds::new([(-5.0, 5.0); 3]).unwrap(), &Lanes).unwrap()
    };
    let mut engine = start();
    while let Some(batch) = engine.ask() {
        let costs: Vec<_> = batch.iter().map(cost).collect();
        engine.tell(&costs).unwrap();
    }
    assert_eq!(engine.solution().unwrap(), expected);

    let (mut engine, mut calls) = (start(), 0);
    let asked: Vec<_> = (0..6).map(|_| engine.ask_numbered().map(|(n, x)| (n, cost(x)))).collect();
    asked[4..].iter().flatten().for_each(|&(n, cost)| engine.tell_numbered(n, cost, &[]).unwrap());
    let taken_over = engine.run(|x| {
        calls += 1;
        cost(x)
    });
    assert_eq!((taken_over.unwrap(), calls), (expected, 1001));
}

/// Proposes three random points at a time, and checks each cost that it hears.
struct Sampler(Bounds);

impl Algorithm for Sampler {
    fn start(&self, _: &Setup) -> Result<Box<dyn Strategy>, Error> {
        Ok(Box::new(Sampler(self.0.clone())))
    }
}

impl Strategy for Sampler {
    fn propose(&mut self, batch: &mut Points, rng: &mut Rng) -> Proposal {
        (0..3).for_each(|_| self.0.sample(batch.push(Origin::default()), rng));
        Proposal::Evaluate
    }

    fn accept(&mut self, batch: &Points, _: &mut Rng) -> Milestone {
        for member in batch.iter() {
            let mut x = member.point.to_vec();
            self.0.decode(&mut x);
            assert_eq!(member.fitness.cost(), 10.0 * x[0] + x[1]);
        }
        Milestone::Generation
    }

    fn proposes_ahead(&self) -> bool {
        true
    }

    fn skips_repeats(&self) -> bool {
        true
    }
}

#[test]
fn a_repeat_of_a_point_that_is_still_out_waits_for_its_cost() {
    let bounds = Bounds::new([(1.0, 5.0); 2]).unwrap().with_integers([0, 1]).unwrap();
    let settings = Engine::builder().workers(4).seed(1);
    let mut engine = settings.start(bounds.clone(), &Sampler(bounds)).unwrap();
    let (mut running, mut costs) = (Vec::new(), HashSet::new());
    while !engine.is_done() {
        while let Some((number, x)) = engine.ask_numbered() {
            running.push((number, 10.0 * x[0] + x[1]));
        }
        assert!(running.len() < 16 + 3, "the window holds 16 points");
        let (number, cost) = running.pop().unwrap();
        assert!(costs.insert(cost as u64));
        engine.tell_numbered(number, cost, &[]).unwrap();
    }
    let best = engine.solution().unwrap();
    assert_eq!((best.cost(), best.evaluations()), (11.0, 25));
    assert_eq!(best.stop_reason().to_string(), "every point was tried");
}

#[test]
fn a_wrong_number_is_refused_and_changes_nothing() {
    let mut run = search().budget(100).start().unwrap();
    let (number, told) = run.ask_numbered().map(|(number, x)| (number, cost(x))).unwrap();
    run.tell_numbered(number, told).unwrap();
    for wrong in [0, number, number + 1, u64::MAX] {
        let error = run.tell_numbered(wrong, -1e9).unwrap_err().to_string();
        assert!(error.starts_with(&format!("number is {wrong}, but must be")), "{error}");
    }
    let rest = run.evaluate(|x| Ok::<_, Error>(cost(x)));
    assert_eq!(rest.unwrap(), search().budget(100).minimize(cost).unwrap());
    let error = search().workers(0).minimize(cost).unwrap_err();
    assert_eq!(error.to_string(), "workers is 0, but must be from 1 to 65536");
}
