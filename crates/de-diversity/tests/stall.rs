//! When a population counts as stalled.

use de_core::{Bounds, Context, Fitness, Member, Points, Population, Rng, Stage};
use de_diversity::Stall;

/// The generation, of five, after which `stall` ends a population of these points and costs.
fn ends_after(mut stall: Stall, members: [(f64, f64); 2]) -> Option<usize> {
    let (bounds, mut rng) = (Bounds::new([(0.0, 9.0)]).unwrap(), Rng::new(1));
    let mut population = Population::new(1);
    members.iter().for_each(|&(x, cost)| population.push(Member::new(&[x], cost)));
    (1..=5).find(|_| {
        stall.apply(&mut population, &mut Points::new(1), &mut Context::new(&bounds, &mut rng));
        Stage::<f64>::stop(&stall).is_some()
    })
}

#[test]
fn level_costs_end_it_after_three_generations_and_one_point_at_once() {
    assert_eq!(ends_after(Stall::new(), [(1.0, 5.0), (2.0, 5.0)]), Some(3));
    assert_eq!(ends_after(Stall::new(), [(1.0, 5.0), (1.0, 6.0)]), Some(1));
    assert_eq!(ends_after(Stall::new(), [(1.0, 1e-300), (2.0, 2e-300)]), None);
    assert_eq!(ends_after(Stall::new(), [(1.0, f64::NAN), (2.0, f64::NAN)]), None);
}

#[test]
fn a_rival_ends_it_only_from_twenty_spreads_ahead() {
    let racing =
        |rival| ends_after(Stall::new().racing(Fitness::new(rival)), [(1.0, 5.0), (2.0, 5.5)]);
    assert_eq!([-4.0, -6.0].map(racing), [None, Some(1)]);
}
