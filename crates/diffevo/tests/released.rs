//! Every named algorithm but `auto` asks for the points that it asked for in version 0.1.0.

use diffevo::engine::Real;
use diffevo::{Search, algorithms};

/// One line for each algorithm: its name, and a digest of each search in `digests`.
const PINNED: &str = include_str!("released_points.txt");

/// Uses only arithmetic that every platform rounds alike.
fn cost(x: &[f64]) -> f64 {
    let valley = x.windows(2).map(|pair| (pair[1] - pair[0] * pair[0]).abs()).sum::<f64>();
    valley + x.iter().map(|v| (v - v.round()).abs() + 0.1 * v * v).sum::<f64>()
}

/// A digest of every coordinate that the search asks for, and of its answer.
fn digest<T: Real>(search: Search<'_, T>, maximize: bool, cost: fn(&[f64]) -> f64) -> u64 {
    let mut digest = 0_u64;
    let mut add = |value: f64| {
        digest = (digest.rotate_left(5) ^ value.to_bits()).wrapping_mul(0x100_0000_01b3);
    };
    let objective = |x: &[T]| {
        let x: Vec<_> = x.iter().map(|value| value.widen()).collect();
        x.iter().copied().for_each(&mut add);
        T::narrow(cost(&x))
    };
    let search = search.seed(11).budget(3000);
    let best = if maximize { search.maximize(objective) } else { search.minimize(objective) };
    let best = best.unwrap();
    best.point().iter().for_each(|value| add(value.widen()));
    [best.cost(), best.violation(), best.evaluations() as f64].into_iter().for_each(add);
    digest
}

fn digests<T: Real>(search: impl Fn() -> Search<'static, T>) -> [u64; 7] {
    let point = |x: [f64; 5]| x.map(T::narrow);
    let constrained = || {
        let search = search().constraint(|x| T::narrow(1.5) - x[0] - x[1]);
        search.equality(|x| x[2] - x[3], 0.25).constraint(|x| x[4] * x[4] - T::narrow(9.0))
    };
    let started = constrained().integers([1, 4]).start_from(&point([0.5, 1.0, 2.0, 2.0, -3.0]));
    [
        digest(search(), false, cost),
        digest(search().integers([0, 3]), false, |x| if x[1] > 3.0 { f64::NAN } else { cost(x) }),
        digest(constrained(), false, cost),
        digest(started.start_from(&point([-4.0, 5.0, 0.0, 1.0, 0.0])), false, cost),
        digest(constrained(), true, |x| -cost(x)),
        digest(search().unbounded(), false, |x| cost(x) - 3.0 * x[4]),
        // On terraces the costs converge, which makes some algorithms scatter their members.
        digest(search(), false, |x| 1.0 + (cost(x) / 16.0).floor()),
    ]
}

#[test]
fn the_named_algorithms_ask_for_the_released_points() {
    assert_eq!(PINNED.lines().count(), 12);
    for pinned in PINNED.lines() {
        let name = pinned.split(' ').next().unwrap();
        let algorithm = match algorithms::by_name(name) {
            Err(_) if cfg!(not(feature = "adaptive")) => continue,
            found => found.unwrap(),
        };
        let double = digests(|| Search::new([(-4.0, 5.0); 5]).algorithm(algorithm));
        let single = digests(|| Search::new_f32([(-4.0, 5.0); 5]).algorithm(algorithm));
        let found = double.iter().chain(&single).map(|digest| format!(" {:08x}", digest >> 32));
        assert_eq!(format!("{name}{}", found.collect::<String>()), pinned);
    }
}
