//! Constrained problems from the literature, with their best known costs. The g problems are from
//! the CEC 2006 report (Liang and others), and allow an equality to be missed by 1e-4.

use std::f64::consts::{PI, SQRT_2};

use diffevo::{Algorithm, Error, Search};

type Function = fn(&[f64]) -> f64;

pub(crate) struct Problem {
    name: &'static str,
    optimum: f64,
    bounds: &'static [(f64, f64)],
    integers: &'static [usize],
    cost: Function,
    inequalities: &'static [Function],
    equalities: &'static [Function],
}

impl Problem {
    /// Whether a run of `budget` evaluations comes within 0.01% of the optimum.
    pub(crate) fn is_solved(
        &self,
        algorithm: impl Algorithm,
        budget: u64,
        seed: u64,
    ) -> Result<bool, Error> {
        let mut search =
            Search::new(self.bounds).algorithm(algorithm).integers(self.integers).seed(seed);
        search = self.inequalities.iter().fold(search, |search, g| search.constraint(g));
        search = self.equalities.iter().fold(search, |search, h| search.equality(h, 1e-4));
        let best = search.budget(budget).minimize(self.cost)?;
        Ok(best.is_feasible() && (best.cost() / self.optimum - 1.0).abs() <= 1e-4)
    }
}

fn weld_shear(x: &[f64]) -> f64 {
    let square = x[1] * x[1] / 4.0 + (x[0] + x[2]).powi(2) / 4.0;
    let inertia = 2.0 * SQRT_2 * x[0] * x[1] * (square - x[1] * x[1] / 6.0);
    let direct = 6000.0 / (SQRT_2 * x[0] * x[1]);
    let twist = 6000.0 * (14.0 + x[1] / 2.0) * square.sqrt() / inertia;
    (direct * direct + direct * twist * x[1] / square.sqrt() + twist * twist).sqrt()
}

fn buckling_load(x: &[f64]) -> f64 {
    4.013 * 30e6 * x[2] * x[3].powi(3) / 6.0 / 196.0 * (1.0 - x[2] / 28.0 * 0.625_f64.sqrt())
}

fn wave(angle: f64) -> f64 {
    1000.0 * (angle - 0.25).sin()
}

pub(crate) fn problem(name: &str) -> &'static Problem {
    PROBLEMS.iter().find(|problem| problem.name == name).unwrap()
}

const PROBLEMS: &[Problem] = &[
    Problem {
        name: "welded beam",
        optimum: 1.724852,
        bounds: &[(0.1, 2.0), (0.1, 10.0), (0.1, 10.0), (0.1, 2.0)],
        integers: &[],
        cost: |x| 1.10471 * x[0] * x[0] * x[1] + 0.04811 * x[2] * x[3] * (14.0 + x[1]),
        inequalities: &[
            |x| weld_shear(x) - 13_600.0,
            |x| 504_000.0 / (x[3] * x[2] * x[2]) - 30_000.0,
            |x| x[0] - x[3],
            |x| 0.10471 * x[0] * x[0] + 0.04811 * x[2] * x[3] * (14.0 + x[1]) - 5.0,
            |x| 0.125 - x[0],
            |x| 2.1952 / (x[2].powi(3) * x[3]) - 0.25,
            |x| 6000.0 - buckling_load(x),
        ],
        equalities: &[],
    },
    Problem {
        // The plates come in sixteenths of an inch.
        name: "pressure vessel",
        optimum: 6059.714335,
        bounds: &[(1.0, 99.0), (1.0, 99.0), (10.0, 200.0), (10.0, 200.0)],
        integers: &[0, 1],
        cost: |x| {
            let (shell, head, radius, length) = (x[0] / 16.0, x[1] / 16.0, x[2], x[3]);
            0.6224 * shell * radius * length
                + 1.7781 * head * radius * radius
                + shell * shell * (3.1661 * length + 19.84 * radius)
        },
        inequalities: &[
            |x| 0.0193 * x[2] - x[0] / 16.0,
            |x| 0.00954 * x[2] - x[1] / 16.0,
            |x| 1_296_000.0 - PI * x[2] * x[2] * (x[3] + 4.0 / 3.0 * x[2]),
        ],
        equalities: &[],
    },
    Problem {
        name: "spring",
        optimum: 0.012665233,
        bounds: &[(0.05, 2.0), (0.25, 1.3), (2.0, 15.0)],
        integers: &[],
        cost: |x| (x[2] + 2.0) * x[1] * x[0] * x[0],
        inequalities: &[
            |x| 1.0 - x[1].powi(3) * x[2] / (71_785.0 * x[0].powi(4)),
            |x| {
                x[1] * (4.0 * x[1] - x[0]) / (12_566.0 * x[0].powi(3) * (x[1] - x[0]))
                    + 1.0 / (5108.0 * x[0] * x[0])
                    - 1.0
            },
            |x| 1.0 - 140.45 * x[0] / (x[1] * x[1] * x[2]),
            |x| (x[0] + x[1]) / 1.5 - 1.0,
        ],
        equalities: &[],
    },
    Problem {
        name: "g03",
        optimum: -1.0005001,
        bounds: &[(0.0, 1.0); 10],
        integers: &[],
        cost: |x| -1e5 * x.iter().product::<f64>(),
        inequalities: &[],
        equalities: &[|x| x.iter().map(|v| v * v).sum::<f64>() - 1.0],
    },
    Problem {
        name: "g05",
        optimum: 5126.496714,
        bounds: &[(0.0, 1200.0), (0.0, 1200.0), (-0.55, 0.55), (-0.55, 0.55)],
        integers: &[],
        cost: |x| 3.0 * x[0] + 1e-6 * x[0].powi(3) + 2.0 * x[1] + 2e-6 / 3.0 * x[1].powi(3),
        inequalities: &[|x| (x[2] - x[3]).abs() - 0.55],
        equalities: &[
            |x| wave(-x[2]) + wave(-x[3]) + 894.8 - x[0],
            |x| wave(x[2]) + wave(x[2] - x[3]) + 894.8 - x[1],
            |x| wave(x[3]) + wave(x[3] - x[2]) + 1294.8,
        ],
    },
    Problem {
        name: "g06",
        optimum: -6961.813876,
        bounds: &[(13.0, 100.0), (0.0, 100.0)],
        integers: &[],
        cost: |x| (x[0] - 10.0).powi(3) + (x[1] - 20.0).powi(3),
        inequalities: &[
            |x| 100.0 - (x[0] - 5.0).powi(2) - (x[1] - 5.0).powi(2),
            |x| (x[0] - 6.0).powi(2) + (x[1] - 5.0).powi(2) - 82.81,
        ],
        equalities: &[],
    },
    Problem {
        name: "g10",
        optimum: 7049.248021,
        bounds: &[
            (100.0, 1e4),
            (1e3, 1e4),
            (1e3, 1e4),
            (10.0, 1e3),
            (10.0, 1e3),
            (10.0, 1e3),
            (10.0, 1e3),
            (10.0, 1e3),
        ],
        integers: &[],
        cost: |x| x[0] + x[1] + x[2],
        inequalities: &[
            |x| 0.0025 * (x[3] + x[5]) - 1.0,
            |x| 0.0025 * (x[4] + x[6] - x[3]) - 1.0,
            |x| 0.01 * (x[7] - x[4]) - 1.0,
            |x| x[0] * (100.0 - x[5]) + 833.33252 * x[3] - 83_333.333,
            |x| x[1] * (x[3] - x[6]) + 1250.0 * (x[4] - x[3]),
            |x| x[2] * (x[4] - x[7]) + 1_250_000.0 - 2500.0 * x[4],
        ],
        equalities: &[],
    },
    Problem {
        name: "g11",
        optimum: 0.7499,
        bounds: &[(-1.0, 1.0); 2],
        integers: &[],
        cost: |x| x[0] * x[0] + (x[1] - 1.0).powi(2),
        inequalities: &[],
        equalities: &[|x| x[1] - x[0] * x[0]],
    },
    Problem {
        name: "g13",
        optimum: 0.053941514,
        bounds: &[(-2.3, 2.3), (-2.3, 2.3), (-3.2, 3.2), (-3.2, 3.2), (-3.2, 3.2)],
        integers: &[],
        cost: |x| x.iter().product::<f64>().exp(),
        inequalities: &[],
        equalities: &[
            |x| x.iter().map(|v| v * v).sum::<f64>() - 10.0,
            |x| x[1] * x[2] - 5.0 * x[3] * x[4],
            |x| x[0].powi(3) + x[1].powi(3) + 1.0,
        ],
    },
    Problem {
        name: "g15",
        optimum: 961.715022,
        bounds: &[(0.0, 10.0); 3],
        integers: &[],
        cost: |x| 1000.0 - x[0] * (x[0] + x[1] + x[2]) - 2.0 * x[1] * x[1] - x[2] * x[2],
        inequalities: &[],
        equalities: &[
            |x| x.iter().map(|v| v * v).sum::<f64>() - 25.0,
            |x| 8.0 * x[0] + 14.0 * x[1] + 7.0 * x[2] - 56.0,
        ],
    },
];
