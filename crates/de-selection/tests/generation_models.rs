//! The parent pool, tournaments, (μ + λ) and elitism.

use de_core::{Bounds, Context, Member, Parents, Part, Population, Rng, Setup, Survival};
use de_selection::{Elitism, MuPlusLambda, ParentPool, Tournament};

/// Members whose coordinates count up from `first`.
fn numbered(first: usize, costs: &[f64]) -> Population {
    let mut population = Population::new(1);
    for (&cost, number) in costs.iter().zip(first..) {
        population.push(Member::new(&[number as f64], cost));
    }
    population
}

fn bounds() -> Bounds {
    Bounds::new([(0.0, 1.0)]).unwrap()
}

fn parents(mut part: impl Parents, costs: &[f64], rng: &mut Rng) -> Vec<usize> {
    let mut parents = Vec::new();
    part.choose(&numbered(0, costs), &mut parents, &mut Context::new(&bounds(), rng));
    parents
}

/// Trials are numbered from 100.
fn survivors(mut part: impl Survival, members: &[f64], trials: &[f64]) -> Population {
    let (mut population, trials) = (numbered(0, members), numbered(100, trials));
    part.select(&mut population, &trials, &mut Context::new(&bounds(), &mut Rng::new(1)));
    population
}

#[test]
fn a_pool_of_thirty_holds_the_best_seven_and_eight_others_drawn_evenly() {
    let costs: Vec<f64> = (0..30).map(|index| f64::from(30 - index)).collect();
    let (mut rng, mut drawn) = (Rng::new(1), [0_i32; 23]);
    for _ in 0..2300 {
        let mut pool = parents(ParentPool::default(), &costs, &mut rng);
        assert_eq!(pool[..7], [29, 28, 27, 26, 25, 24, 23]);
        pool[7..].iter().for_each(|&other| drawn[other] += 1);
        pool.sort_unstable();
        pool.dedup();
        assert_eq!(pool.len(), 15);
    }
    assert!(drawn.iter().all(|count| (count - 800).abs() < 100), "{drawn:?}");
}

#[test]
fn a_pool_is_never_empty_and_can_hold_everyone() {
    let size = |pool, members| parents(pool, &vec![1.0; members], &mut Rng::new(1)).len();
    assert_eq!(size(ParentPool::default(), 1), 1);
    assert_eq!(size(ParentPool::new(1.0, 1.0), 7), 7);
    assert_eq!(size(ParentPool::new(0.0, 0.29), 100), 29);
}

#[test]
fn each_member_outside_the_elite_starts_a_tournament_that_the_better_wins() {
    let (mut rng, mut wins) = (Rng::new(1), [0_i32; 4]);
    for _ in 0..3000 {
        let winners = parents(Tournament::new(1), &[1.0, 2.0, 3.0, f64::NAN], &mut rng);
        assert_eq!(winners.len(), 3);
        winners.into_iter().for_each(|winner| wins[winner] += 1);
    }
    // Of the nine pairings, the members win 3, 2 + 1 + 1, 1 + 1 and none.
    assert!(wins.iter().zip([3000, 4000, 2000]).all(|(won, due)| (won - due).abs() < 200));
    assert_eq!(wins[3], 0);
}

#[test]
fn mu_plus_lambda_keeps_a_trial_that_knock_out_would_lose_and_gives_it_ties() {
    let kept = survivors(MuPlusLambda::new(), &[1.0, f64::NAN, 5.0], &[9.0, 2.0, 5.0, f64::NAN]);
    assert_eq!(kept.coordinates(), [0.0, 101.0, 102.0]);
    let drifted = survivors(MuPlusLambda::new(), &[1.0; 3], &[1.0; 2]);
    assert_eq!(drifted.coordinates(), [0.0, 101.0, 100.0]);
}

#[test]
fn mu_plus_lambda_agrees_with_sorting_members_and_trials_together() {
    let mut rng = Rng::new(1);
    for _ in 0..500 {
        let mut costs = || (0..1 + rng.below(12)).map(|_| rng.below(9) as f64).collect::<Vec<_>>();
        let (members, trials) = (costs(), costs());
        let mut all = numbered(0, &[&members[..], &trials].concat()).fitness().to_vec();
        let mut kept = survivors(MuPlusLambda::new(), &members, &trials).fitness().to_vec();
        all.sort_unstable();
        kept.sort_unstable();
        assert_eq!(kept, all[..members.len()]);
    }
}

#[test]
fn elitism_replaces_all_but_the_elite_even_by_worse_trials() {
    let kept = |elite, trials| survivors(Elitism::new(elite), &[3.0, 1.0, 4.0, 2.0], trials);
    assert_eq!(kept(2, &[9.0, 7.0, 8.0]).coordinates(), [102.0, 1.0, 101.0, 3.0]);
    assert_eq!(kept(2, &[9.0]).coordinates(), [0.0, 1.0, 100.0, 3.0]);
    assert_eq!(kept(30, &[9.0, 8.0]).coordinates(), [0.0, 1.0, 101.0, 3.0]);
}

#[test]
fn settings_that_cannot_work_are_refused_by_name() {
    let refusal =
        |part: &mut dyn Part| part.prepare(&Setup::new(bounds()), 10).unwrap_err().to_string();
    assert!(refusal(&mut ParentPool::new(0.0, 0.0)).starts_with("pool_share is 0,"));
    assert!(refusal(&mut ParentPool::new(0.6, 0.5)).starts_with("elite_share is 0.6,"));
    assert!(refusal(&mut ParentPool::new(f64::NAN, 0.5)).starts_with("elite_share is NaN,"));
    assert!(refusal(&mut Tournament::new(10)).starts_with("elite is 10,"));
    assert!(refusal(&mut Elitism::new(11)).starts_with("elite is 11,"));
}
