//! A steady generation allocates nothing.

use diffevo::algorithms::{self, Classic};
use diffevo::engine::Replacement;
use diffevo::operators::{Exponential, Rand2, Rebuild};
use diffevo::{Algorithm, Search};

/// The allocations of a whole run on a cost too erratic to converge on.
fn allocations(algorithm: &dyn Algorithm, generations: u64) -> u64 {
    let search = Search::new([(-5.0, 5.0); 9]).algorithm(algorithm).integers([2]).seed(1);
    let search = search.constraint(|x| x[0] - 4.0).budget(100_000).generations(generations);
    let run = || {
        // A best point on a bound would bring a note, which allocates.
        let term = |v: &f64| if v.abs() > 4.99 { 100.0 } else { (1e3 * v).sin() };
        let best = search.minimize(|x| x.iter().map(term).sum()).unwrap();
        assert_eq!((best.generations(), best.notes()), (generations, &[][..]));
    };
    allocation_counter::measure(run).count_total
}

fn check(name: &str, algorithm: &dyn Algorithm) {
    let short = allocations(algorithm, 10);
    assert!(short > 0, "nothing is counted");
    assert_eq!(allocations(algorithm, 60), short, "{name}");
}

#[test]
fn fifty_more_generations_allocate_nothing_more() {
    // `auto` allocates whenever it starts a descent or a cycle.
    for algorithm in algorithms::all().filter(|algorithm| algorithm.name() != "auto") {
        check(algorithm.name(), &algorithm);
    }
    let classic = Classic::new().mutation(Rand2).crossover(Exponential).repair(Rebuild::default());
    check("other parts", &classic.jitter(0.1).replacement(Replacement::Immediate));
}
