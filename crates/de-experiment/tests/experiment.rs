//! Experiments, as their users see them.

use std::fs;
use std::sync::{Arc, Mutex};

use de_core::{Algorithm, Bounds, Engine, Evolution, Milestone, Origin, Points, Proposal};
use de_core::{Rng, Setup, StopReason, Strategy};
use de_experiment::{Error, Experiment, Results, Run, Test, Verdict};
use de_functions::{Classic, Problem};
use de_operators::{Binomial, Constant, Differential, Rand1, Uniform};
use de_selection::KnockOut;

fn de(members: usize, scale: f64) -> Evolution {
    let variation = Differential::new(Rand1, Constant::new(scale, 0.9), Binomial);
    Evolution::new(members, Uniform, variation, KnockOut)
}

fn sphere(dimension: usize) -> Problem {
    Classic::Sphere.problem(dimension).unwrap()
}

fn small() -> Experiment<'static> {
    Experiment::new().algorithm("de", de(20, 0.6)).budget(1000).runs(3).quiet()
}

/// A sphere that logs the points it is shown.
fn logged() -> (Problem, Arc<Mutex<Vec<f64>>>) {
    let log = Arc::new(Mutex::new(Vec::new()));
    let writer = Arc::clone(&log);
    let cost = move |x: &[f64]| {
        writer.lock().unwrap().push(x[0]);
        x[0] * x[0]
    };
    let problem = Problem::from_fn("logged", [(-9.0, 9.0)], cost).unwrap();
    (problem.with_optimum(&[0.0], 0.0).unwrap(), log)
}

/// A stranger's algorithm: one uniform guess from `.0` to `.1`, after which it gives up.
#[derive(Clone)]
struct Guess(f64, f64);

impl Algorithm for Guess {
    fn start(&self, _: &Setup) -> Result<Box<dyn Strategy>, de_core::Error> {
        Ok(Box::new(self.clone()))
    }
}

impl Strategy for Guess {
    fn propose(&mut self, batch: &mut Points, rng: &mut Rng) -> Proposal {
        if self.0.is_nan() {
            return Proposal::Finished("guessed");
        }
        batch.push(Origin::default()).fill(self.0 + rng.uniform() * (self.1 - self.0));
        Proposal::Evaluate
    }

    fn accept(&mut self, _: &Points, _: &mut Rng) -> Milestone {
        self.0 = f64::NAN;
        Milestone::Generation
    }
}

/// Problems whose error is their first coordinate.
fn slopes(count: usize) -> impl Iterator<Item = Problem> {
    let slope = |index| Problem::from_fn(&format!("slope {index}"), [(0.0, 9.0)], |x| x[0]);
    (0..count).map(move |index| slope(index).unwrap().with_optimum(&[0.0], 0.0).unwrap())
}

fn duel(baseline: Guess, rival: Guess) -> Experiment<'static> {
    Experiment::new().algorithms([("baseline", baseline), ("rival", rival)]).quiet()
}

fn verdict(experiment: Experiment<'_>) -> Verdict {
    experiment.run().unwrap().compare("rival", "baseline").unwrap()[0].verdict()
}

fn first_runs(results: &Results) -> &[Run] {
    results.samples()[0].runs()
}

#[test]
fn a_record_agrees_with_a_log_of_every_evaluation() {
    let (problem, log) = logged();
    let results = small().problem(problem).runs(1).target(1e-6).checkpoints(40).run().unwrap();
    let run = &first_runs(&results)[0];
    let errors: Vec<f64> = log.lock().unwrap().iter().map(|x| x * x).collect();
    let hit = |target| errors.iter().position(|&error| error <= target).map(|i| i as u64 + 1);

    assert_eq!((run.evaluations(), run.stop_reason()), (errors.len() as u64, StopReason::Target));
    assert_eq!((run.generations(), run.members()), (run.evaluations() / 20 - 1, Some(20)));
    assert_eq!(run.solved_at(), Some(hit(1e-6).unwrap()));
    assert_eq!((results.ladder().len(), results.ladder()[50]), (51, 1e-8));
    assert!(results.ladder().iter().all(|&target| run.hitting_time(target) == hit(target)));
    assert_eq!(run.curve().nth(2).unwrap().0, 50);
    for (moment, error) in run.curve() {
        assert_eq!(error, errors[..moment as usize].iter().copied().fold(f64::MAX, f64::min));
    }
    assert_eq!(run.point().unwrap()[0].powi(2), run.error());
}

#[test]
fn algorithms_share_their_first_members_and_runs_do_not() {
    let (problem, log) = logged();
    let experiment = small().algorithm("larger", de(30, 0.9)).problem(problem);
    experiment.runs(2).budget(30).threads(1).run().unwrap();
    let log = log.lock().unwrap();
    let starts: Vec<_> = log.chunks(30).map(|run| &run[..20]).collect();
    assert_eq!(starts[..2], starts[2..]);
    assert_ne!(starts[0], starts[1]);
}

#[test]
fn the_files_are_the_same_on_any_number_of_threads() {
    let files = |threads| {
        let folder = tempfile::tempdir().unwrap();
        let experiment = small().algorithm("other", de(10, 0.9)).problems([sphere(2), sphere(3)]);
        experiment.threads(threads).save_to(folder.path().join("new")).run().unwrap();
        ["runs.csv", "summary.csv", "curves.csv", "index.html"]
            .map(|name| fs::read_to_string(folder.path().join("new").join(name)).unwrap())
    };
    let serial = files(1);
    assert_eq!(serial, files(5));
    assert_eq!(serial[0].lines().count(), 1 + 2 * 2 * 3);
    assert_eq!(serial[3].matches("<svg").count(), 3);
    assert!(serial[3].contains(", D = 3"));
}

#[test]
fn a_run_depends_only_on_its_seed() {
    let alone = small().problem(sphere(3)).run().unwrap();
    let among_others = small().problems(slopes(1)).problem(sphere(3)).runs(5).run().unwrap();
    assert_eq!(first_runs(&alone), &among_others.sample("de", &sphere(3)).unwrap().runs()[..3]);

    let run = &first_runs(&alone)[2];
    let mut evaluator = sphere(3).evaluator(!run.seed());
    let bounds = Bounds::new(sphere(3).bounds()).unwrap();
    let engine = Engine::builder().seed(run.seed()).budget(1000).start(bounds, &de(20, 0.6));
    assert_eq!(engine.unwrap().run(|x| evaluator.error(x)).unwrap().cost(), run.error());

    let reseeded = small().problem(sphere(3)).seed(2).run().unwrap();
    assert!(first_runs(&reseeded).iter().all(|run| !first_runs(&alone).contains(run)));
}

#[test]
fn budgets_follow_the_dimension_and_generations_can_replace_them() {
    let spent = |experiment: Experiment<'_>| {
        let results = experiment.problems([sphere(1), sphere(2)]).runs(1).run().unwrap();
        results.samples().iter().map(|sample| sample.runs()[0].evaluations()).collect::<Vec<_>>()
    };
    let unlimited = || Experiment::new().algorithm("de", de(20, 0.6)).quiet();
    assert_eq!(spent(unlimited()), [10_000, 20_000]);
    assert_eq!(spent(small().budget_per_dimension(7)), [7, 14]);
    assert_eq!(spent(unlimited().generations(999)), [20_000, 20_000]);
    assert_eq!(spent(small().generations(999)), [1000, 1000]);
}

#[test]
fn lower_errors_win_and_rank_first() {
    let experiment = duel(Guess(4.0, 5.0), Guess(1.0, 2.0)).algorithm("worst", Guess(7.0, 8.0));
    let results = experiment.problems(slopes(2)).run().unwrap();
    let [win, loss] = ["rival", "worst"].map(|name| results.compare(name, "baseline").unwrap()[1]);
    assert_eq!((win.verdict(), win.a12()), (Verdict::Win, 1.0));
    assert_eq!((loss.verdict(), loss.a12()), (Verdict::Loss, 0.0));
    let ranking = "algorithm,mean rank,wins against baseline,ties,losses\n\
                   rival,1.0,2,0,0\nbaseline,2.0,,,\nworst,3.0,0,0,2\n";
    assert_eq!(results.ranking_table().to_csv(), ranking);
}

#[test]
fn holm_turns_a_narrow_win_into_a_tie_and_the_text_says_why() {
    // Four runs that do not overlap give p = 2 / 70.
    let narrow =
        |problems| duel(Guess(4.0, 5.0), Guess(1.0, 2.0)).problems(slopes(problems)).runs(4);
    assert_eq!(verdict(narrow(1)), Verdict::Win);
    assert_eq!(verdict(narrow(2)), Verdict::Tie);
    assert_eq!(verdict(narrow(2).significance_level(0.06)), Verdict::Win);
    let warns = |problems| narrow(problems).run().unwrap().to_string().contains("too few runs");
    assert_eq!([warns(1), warns(2)], [false, true]);
}

#[test]
fn only_the_signed_rank_test_sees_a_small_gain_in_every_pair() {
    let close = || duel(Guess(1.01, 5.01), Guess(1.0, 5.0)).problems(slopes(1));
    assert_eq!(verdict(close()), Verdict::Tie);
    assert_eq!(verdict(close().test(Test::SignedRank)), Verdict::Win);
}

#[test]
fn differences_within_the_tolerance_or_below_the_target_are_ties() {
    for (baseline, rival) in [(9e-9, 1e-20), (3.0 + 1e-12, 3.0 - 1e-12)] {
        let tiny = || duel(Guess(baseline, baseline), Guess(rival, rival)).problems(slopes(1));
        assert_eq!(verdict(tiny()), Verdict::Tie);
        assert_eq!(verdict(tiny().tolerance(0.0)), Verdict::Win);
    }
    let overshoot = duel(Guess(4.0, 5.0), Guess(1.0, 2.0)).problems(slopes(1)).target(5.0);
    assert_eq!(verdict(overshoot), Verdict::Tie);
}

#[test]
fn costs_below_zero_are_no_success_when_the_optimum_is_unknown() {
    let problem = Problem::from_fn("unknown", [(0.0, 9.0)], |x| x[0] - 9.0).unwrap();
    let results = duel(Guess(4.0, 5.0), Guess(1.0, 2.0)).problem(problem).run().unwrap();
    assert_eq!(results.compare("rival", "baseline").unwrap()[0].verdict(), Verdict::Win);
    assert!(first_runs(&results)[0].solved_at().is_none() && results.run_length_plot().is_none());
}

#[test]
fn a_run_without_a_usable_cost_loses_and_is_still_reported() {
    let problem = Problem::from_fn("<hole>", [(0.0, 9.0)], |x| (3.0 - x[0]).sqrt()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let experiment = duel(Guess(1.0, 2.0), Guess(4.0, 5.0)).problem(problem);
    let results = experiment.save_to(folder.path()).run().unwrap();
    let run = &results.samples()[1].runs()[0];
    assert_eq!((run.error(), run.point()), (f64::INFINITY, None));
    let page = fs::read_to_string(folder.path().join("index.html")).unwrap();
    assert!(page.contains("inf −") && !page.contains("<hole>"));
}

#[test]
fn curves_carry_finished_runs_forward() {
    let results = small().problem(sphere(2)).target(1e-2).runs(5).run().unwrap();
    let sample = &results.samples()[0];
    let longest = sample.runs().iter().map(Run::evaluations).max().unwrap();
    assert!(sample.runs().iter().any(|run| run.evaluations() < longest));
    assert_eq!(sample.mean_curve().last(), Some(&(longest as f64, 0.0)));
    let mut early: Vec<f64> = sample.runs().iter().map(|run| run.error_at(10)).collect();
    assert_eq!(sample.mean_curve()[1], (10.0, early.iter().sum::<f64>() / 5.0));
    early.sort_by(f64::total_cmp);
    assert_eq!(sample.median_curve()[1], (10.0, early[2]));
}

#[test]
fn mistakes_are_named_before_any_evaluation() {
    let (problem, log) = logged();
    let file = tempfile::NamedTempFile::new().unwrap();
    let valid = || small().problem(problem.clone());
    for (experiment, message) in [
        (Experiment::new().problem(problem.clone()), "has no algorithm"),
        (small(), "has no problem"),
        (valid().runs(0), "runs is 0"),
        (valid().runs(usize::MAX), "must be from 1 to"),
        (valid().budget_per_dimension(0), "budget is 0"),
        (valid().generations(0), "generations is 0"),
        (valid().checkpoints(0), "checkpoints is 0"),
        (valid().threads(0), "threads is 0"),
        (valid().target(f64::NAN), "target is NaN"),
        (valid().ladder([]), "ladder is 0"),
        (valid().ladder([1.0, f64::NAN]), "ladder is NaN"),
        (valid().tolerance(-1.0), "tolerance is -1"),
        (valid().significance_level(5.0), "significance_level is 5"),
        (valid().algorithm("de", de(9, 0.5)), "algorithm \"de\" is listed twice"),
        (valid().problem(problem.clone()), "problem \"logged, D = 1\" is listed twice"),
        (valid().algorithm("tiny", de(2, 0.5)), "\"tiny\" cannot start on \"logged, D = 1\": pop"),
        (valid().save_to(file.path()), "cannot write"),
    ] {
        let error = experiment.run().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(log.lock().unwrap().is_empty());
}

#[test]
fn asking_for_what_took_no_part_lists_what_did() {
    let results = small().problems(slopes(1)).run().unwrap();
    let error = results.compare("de", "jade").unwrap_err().to_string();
    assert_eq!(error, "the results have no algorithm \"jade\", only [\"de\"]");
    assert!(results.convergence_plot(&sphere(2)).unwrap_err().to_string().contains("slope 0"));
}

#[test]
fn a_panic_names_its_run_and_leaves_older_files_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("runs.csv"), "older").unwrap();
    let problem = Problem::from_fn("broken", [(0.0, 1.0)], |_| panic!("oops")).unwrap();
    let error = small().problem(problem).save_to(folder.path()).run().unwrap_err().to_string();
    assert!(error.contains("\"de\" on \"broken, D = 1\" with seed") && error.ends_with("oops"));
    assert_eq!(fs::read_to_string(folder.path().join("runs.csv")).unwrap(), "older");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn results_survive_a_folder_that_becomes_unwritable() {
    let folder = tempfile::tempdir().unwrap();
    let obstacle = folder.path().join("runs.csv");
    let cost = move |_: &[f64]| fs::create_dir_all(&obstacle).map_or(f64::NAN, |()| 1.0);
    let experiment = small().problem(Problem::from_fn("blocks", [(0.0, 1.0)], cost).unwrap());
    match experiment.budget(1).save_to(folder.path()).run() {
        Err(Error::Unsaved { results, .. }) => assert_eq!(first_runs(&results)[2].error(), 1.0),
        other => panic!("{other:?}"),
    }
}
