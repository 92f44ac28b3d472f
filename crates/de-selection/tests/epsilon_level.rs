//! The tolerance for violations, on a hand-computed case.

use de_core::{Bounds, Context, Fitness, Member, Points, Population, Rng, Stage};
use de_selection::EpsilonLevel;

#[test]
fn the_level_falls_from_the_best_fifth_to_nothing_and_gives_the_violations_back() {
    let (bounds, mut rng) = (Bounds::new([(0.0, 1.0)]).unwrap(), Rng::new(1));
    let context = &mut Context::new(&bounds, &mut rng);
    let mut population = Population::new(1);
    for violation in [1.0, 64.0, 70.0, 80.0, 90.0, 100.0] {
        population.push(Member::new(&[0.0], Fitness::constrained(-violation, violation)));
    }
    let (strict, none) = (population.fitness().to_vec(), &mut Points::new(1));
    let mut level = EpsilonLevel::until(0.5);

    level.apply_first(&mut population, none, context);
    assert_eq!((population.tolerance(), population.best()), (64.0, 1));
    context.progress = 0.25;
    level.apply(&mut population, none, context);
    assert_eq!((population.tolerance(), population.best()), (64.0 / 32.0, 0));
    assert!(population.fitness()[0].is_feasible());
    context.progress = 0.5;
    level.apply(&mut population, none, context);
    assert_eq!(population.fitness(), strict);
}
