//! Constrained problems from the literature, solved by the default algorithm.

#![cfg(feature = "adaptive")]

mod problems;

use diffevo::algorithms::Auto;

#[test]
fn auto_finds_the_known_optimum_in_nine_runs_of_ten() {
    let required = ["welded beam", "pressure vessel", "g11", "g15"];
    for problem in required.map(|name| problems::PROBLEMS.iter().find(|p| p.name == name).unwrap())
    {
        let solved = (1..=10).filter(|&seed| problem.is_solved(Auto::new(), seed).unwrap()).count();
        assert!(solved >= 9, "{}: {solved} of 10", problem.name);
    }
}
