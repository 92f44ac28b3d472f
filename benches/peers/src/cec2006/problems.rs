//! The problems of the CEC 2006 report (Liang and others), without g20 and g22, for which no
//! method is known to find the best point reliably. Each writes its inequalities, then its
//! equalities, and returns its cost.

#![expect(clippy::approx_constant, reason = "the report gives the bound of g17 as 0.5236")]

use std::f64::consts::TAU;

pub struct Problem {
    pub name: &'static str,
    /// Whether the constants of `auto` were chosen with it in view.
    pub is_tuned_on: bool,
    pub optimum: f64,
    /// Each range with the number of variables in a row that have it.
    ranges: &'static [(f64, f64, usize)],
    pub inequalities: usize,
    pub equalities: usize,
    pub evaluate: fn(&[f64], &mut [f64]) -> f64,
}

impl Problem {
    pub fn bounds(&self) -> Vec<(f64, f64)> {
        self.ranges.iter().flat_map(|&(low, high, count)| vec![(low, high); count]).collect()
    }
}

macro_rules! problems {
    ($($name:ident, $tuned:literal, $optimum:literal, $g:literal + $h:literal, $ranges:expr;)+) => {
        pub const PROBLEMS: &[Problem] = &[$(Problem {
            name: stringify!($name),
            is_tuned_on: $tuned,
            optimum: $optimum,
            ranges: &$ranges,
            inequalities: $g,
            equalities: $h,
            evaluate: $name,
        }),+];
    };
}

problems! {
    g01, true, -15.0, 9 + 0, [(0.0, 1.0, 9), (0.0, 100.0, 3), (0.0, 1.0, 1)];
    g02, false, -0.8036191041, 2 + 0, [(0.0, 10.0, 20)];
    g03, true, -1.0005001, 0 + 1, [(0.0, 1.0, 10)];
    g04, false, -30665.538672, 6 + 0, [(78.0, 102.0, 1), (33.0, 45.0, 1), (27.0, 45.0, 3)];
    g05, true, 5126.496714, 2 + 3, [(0.0, 1200.0, 2), (-0.55, 0.55, 2)];
    g06, true, -6961.813876, 2 + 0, [(13.0, 100.0, 1), (0.0, 100.0, 1)];
    g07, true, 24.30620907, 8 + 0, [(-10.0, 10.0, 10)];
    g08, false, -0.0958250414, 2 + 0, [(0.0, 10.0, 2)];
    g09, false, 680.6300574, 4 + 0, [(-10.0, 10.0, 7)];
    g10, true, 7049.248021, 6 + 0, [(100.0, 1e4, 1), (1e3, 1e4, 2), (10.0, 1e3, 5)];
    g11, true, 0.7499, 0 + 1, [(-1.0, 1.0, 2)];
    g12, false, -1.0, 1 + 0, [(0.0, 10.0, 3)];
    g13, true, 0.053941514, 0 + 3, [(-2.3, 2.3, 2), (-3.2, 3.2, 3)];
    g14, false, -47.76488846, 0 + 3, [(0.0, 10.0, 10)];
    g15, true, 961.7150223, 0 + 2, [(0.0, 10.0, 3)];
    g16, false, -1.905155259, 38 + 0, [
        (704.4148, 906.3855, 1), (68.6, 288.88, 1), (0.0, 134.75, 1), (193.0, 287.0966, 1),
        (25.0, 84.1988, 1),
    ];
    g17, true, 8853.539675, 0 + 4, [
        (0.0, 400.0, 1), (0.0, 1e3, 1), (340.0, 420.0, 2), (-1e3, 1e3, 1), (0.0, 0.5236, 1),
    ];
    g18, false, -0.8660254038, 13 + 0, [(-10.0, 10.0, 8), (0.0, 20.0, 1)];
    g19, false, 32.65559295, 5 + 0, [(0.0, 10.0, 15)];
    g21, true, 193.7245101, 1 + 5, [
        (0.0, 1e3, 1), (0.0, 40.0, 2), (100.0, 300.0, 1), (6.3, 6.7, 1), (5.9, 6.4, 1),
        (4.5, 6.25, 1),
    ];
    g23, false, -400.0551, 2 + 4, [
        (0.0, 300.0, 2), (0.0, 100.0, 1), (0.0, 200.0, 1), (0.0, 100.0, 1), (0.0, 300.0, 1),
        (0.0, 100.0, 1), (0.0, 200.0, 1), (0.01, 0.03, 1),
    ];
    g24, false, -5.508013272, 2 + 0, [(0.0, 3.0, 1), (0.0, 4.0, 1)];
}

fn named<const D: usize>(x: &[f64]) -> [f64; D] {
    std::array::from_fn(|j| x[j])
}

fn square(value: f64) -> f64 {
    value * value
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn g01(x: &[f64], values: &mut [f64]) -> f64 {
    for (k, (i, j)) in [(0, 1), (0, 2), (1, 2)].into_iter().enumerate() {
        values[k] = 2.0 * (x[i] + x[j]) + x[9 + i] + x[9 + j] - 10.0;
        values[3 + k] = x[9 + k] - 8.0 * x[k];
        values[6 + k] = x[9 + k] - 2.0 * x[3 + 2 * k] - x[4 + 2 * k];
    }
    x[..4].iter().map(|v| 5.0 * (v - v * v)).sum::<f64>() - x[4..].iter().sum::<f64>()
}

fn g02(x: &[f64], values: &mut [f64]) -> f64 {
    values.copy_from_slice(&[0.75 - x.iter().product::<f64>(), x.iter().sum::<f64>() - 150.0]);
    let squares = || x.iter().map(|v| square(v.cos()));
    let bumps = squares().map(square).sum::<f64>() - 2.0 * squares().product::<f64>();
    -(bumps / x.iter().zip(1..).map(|(v, j)| f64::from(j) * v * v).sum::<f64>().sqrt()).abs()
}

fn g03(x: &[f64], values: &mut [f64]) -> f64 {
    values[0] = dot(x, x) - 1.0;
    -1e5 * x.iter().product::<f64>()
}

fn g04(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b, c, d, e] = named(x);
    let u = 85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e;
    let v = 80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c * c;
    let w = 9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d;
    values.copy_from_slice(&[u - 92.0, -u, v - 110.0, 90.0 - v, w - 25.0, 20.0 - w]);
    5.3578547 * c * c + 0.8356891 * a * e + 37.293239 * a - 40792.141
}

fn g05(x: &[f64], values: &mut [f64]) -> f64 {
    let ([a, b, c, d], wave) = (named(x), |angle: f64| 1000.0 * (angle - 0.25).sin());
    values.copy_from_slice(&[
        c - d - 0.55,
        d - c - 0.55,
        wave(-c) + wave(-d) + 894.8 - a,
        wave(c) + wave(c - d) + 894.8 - b,
        wave(d) + wave(d - c) + 1294.8,
    ]);
    3.0 * a + 1e-6 * a.powi(3) + 2.0 * b + 2e-6 / 3.0 * b.powi(3)
}

fn g06(x: &[f64], values: &mut [f64]) -> f64 {
    values[0] = 100.0 - square(x[0] - 5.0) - square(x[1] - 5.0);
    values[1] = square(x[0] - 6.0) + square(x[1] - 5.0) - 82.81;
    (x[0] - 10.0).powi(3) + (x[1] - 20.0).powi(3)
}

fn g07(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b, c, d, e, f, g, h, i, j] = named(x);
    values.copy_from_slice(&[
        4.0 * a + 5.0 * b - 3.0 * g + 9.0 * h - 105.0,
        10.0 * a - 8.0 * b - 17.0 * g + 2.0 * h,
        2.0 * b - 8.0 * a + 5.0 * i - 2.0 * j - 12.0,
        3.0 * square(a - 2.0) + 4.0 * square(b - 3.0) + 2.0 * c * c - 7.0 * d - 120.0,
        5.0 * a * a + 8.0 * b + square(c - 6.0) - 2.0 * d - 40.0,
        a * a + 2.0 * square(b - 2.0) - 2.0 * a * b + 14.0 * e - 6.0 * f,
        0.5 * square(a - 8.0) + 2.0 * square(b - 4.0) + 3.0 * e * e - f - 30.0,
        6.0 * b - 3.0 * a + 12.0 * square(i - 8.0) - 7.0 * j,
    ]);
    let offsets = [c - 10.0, d - 5.0, e - 3.0, f - 1.0, g, h - 11.0, i - 10.0, j - 7.0];
    let bowl = dot(&[1.0, 4.0, 1.0, 2.0, 5.0, 7.0, 2.0, 1.0], &offsets.map(square));
    a * a + b * b + a * b - 14.0 * a - 16.0 * b + bowl + 45.0
}

fn g08(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b] = named(x);
    values.copy_from_slice(&[a * a - b + 1.0, 1.0 - a + square(b - 4.0)]);
    -(TAU * a).sin().powi(3) * (TAU * b).sin() / (a.powi(3) * (a + b))
}

fn g09(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b, c, d, e, f, g] = named(x);
    values.copy_from_slice(&[
        2.0 * a * a + 3.0 * b.powi(4) + c + 4.0 * d * d + 5.0 * e - 127.0,
        7.0 * a + 3.0 * b + 10.0 * c * c + d - e - 282.0,
        23.0 * a + b * b + 6.0 * f * f - 8.0 * g - 196.0,
        4.0 * a * a + b * b - 3.0 * a * b + 2.0 * c * c + 5.0 * f - 11.0 * g,
    ]);
    let first = square(a - 10.0) + 5.0 * square(b - 12.0) + c.powi(4) + 3.0 * square(d - 11.0);
    first + 10.0 * e.powi(6) + 7.0 * f * f + g.powi(4) - 4.0 * f * g - 10.0 * f - 8.0 * g
}

fn g10(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b, c, d, e, f, g, h] = named(x);
    values.copy_from_slice(&[
        0.0025 * (d + f) - 1.0,
        0.0025 * (e + g - d) - 1.0,
        0.01 * (h - e) - 1.0,
        a * (100.0 - f) + 833.33252 * d - 83_333.333,
        b * (d - g) + 1250.0 * (e - d),
        c * (e - h) + 1_250_000.0 - 2500.0 * e,
    ]);
    a + b + c
}

fn g11(x: &[f64], values: &mut [f64]) -> f64 {
    values[0] = x[1] - x[0] * x[0];
    x[0] * x[0] + square(x[1] - 1.0)
}

/// The feasible region is 729 small balls, of which the nearest counts.
fn g12(x: &[f64], values: &mut [f64]) -> f64 {
    values[0] = x.iter().map(|v| square(v - v.round().clamp(1.0, 9.0))).sum::<f64>() - 0.0625;
    x.iter().map(|v| square(v - 5.0)).sum::<f64>() / 100.0 - 1.0
}

fn g13(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b, c, d, e] = named(x);
    values.copy_from_slice(&[dot(x, x) - 10.0, b * c - 5.0 * d * e, a.powi(3) + b.powi(3) + 1.0]);
    x.iter().product::<f64>().exp()
}

fn g14(x: &[f64], values: &mut [f64]) -> f64 {
    const ENERGIES: [f64; 10] =
        [-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179];
    values.copy_from_slice(&[
        x[0] + 2.0 * (x[1] + x[2]) + x[5] + x[9] - 2.0,
        x[3] + 2.0 * x[4] + x[5] + x[6] - 1.0,
        x[2] + x[6] + x[7] + 2.0 * x[8] + x[9] - 1.0,
    ]);
    let total: f64 = x.iter().sum();
    x.iter().zip(ENERGIES).map(|(v, energy)| v * (energy + (v / total).ln())).sum()
}

fn g15(x: &[f64], values: &mut [f64]) -> f64 {
    values.copy_from_slice(&[dot(x, x) - 25.0, dot(x, &[8.0, 14.0, 7.0]) - 56.0]);
    1000.0 - x[0] * (x[0] + x[1] + x[2]) - 2.0 * x[1] * x[1] - x[2] * x[2]
}

fn g16(x: &[f64], values: &mut [f64]) -> f64 {
    let [x1, x2, x3, x4, x5] = named(x);
    let y1 = x2 + x3 + 41.6;
    let y2 = 12.5 / (0.024 * x4 - 4.62) + 12.0;
    let y3 = x1 * (0.0003535 * x1 + 0.5311 + 0.08705 * y2) / (78.0 + x1 * (0.052 + 0.002377 * y2));
    let y4 = 19.0 * y3;
    let c4 = (x1 - y3) * (0.04782 + 0.1956 * (x1 - y3) / x2) + 0.6376 * y4 + 1.594 * y3;
    let y5 = (x1 - y3 - y4) * (0.95 - c4 / (100.0 * x2));
    let y6 = x1 - y5 - y4 - y3;
    let [y7, y8] = [y1, 3798.0].map(|divisor| 0.995 * (y5 + y4) / divisor);
    let y9 = 96.82 / (y7 - 0.0663 * y7 / y8 - 0.3153) + 0.321 * y1;
    let y10 = dot(&[1.29, 1.258, 2.29, 1.71], &[y5, y4, y3, y6]);
    let y11 = dot(&[1.71, -0.452, 0.58], &[x1, y4, y3]);
    let c12 = 0.995 * y10 + 1998.0;
    let y12 = x1 * (12.3 / 752.3 + 1.75 * 0.995 * y2 / c12);
    let y13 = c12 - 1.75 * y2;
    let y14 = 3623.0 + 64.4 * x2 + 58.4 * x3 + 146_312.0 / (y9 + x5);
    let y15 = y13 / (dot(&[0.995, 60.8, 48.0, -0.1121], &[y10, x2, x4, y14]) - 5095.0);
    let y16 = 148_000.0 - 331_000.0 * y15 + y13 * (40.0 - 61.0 * y15);
    let y17 = 14.13e6 - 1328.0 * y10 - 531.0 * y11 + (2324.0 * y10 - 28.74e6 * y2) / c12;
    values[..4].copy_from_slice(&[
        0.28 / 0.72 * y5 - y4,
        x3 - 1.5 * x2,
        3496.0 * y2 / c12 - 21.0,
        110.6 + y1 - 62_212.0 / (y9 + x5),
    ]);
    let ranges = [
        (213.1, y1, 405.23),
        (17.505, y2, 1053.6667),
        (11.275, y3, 35.03),
        (214.228, y4, 665.585),
        (7.458, y5, 584.463),
        (0.961, y6, 265.916),
        (1.612, y7, 7.046),
        (0.146, y8, 0.222),
        (107.99, y9, 273.366),
        (922.693, y10, 1286.105),
        (926.832, y11, 1444.046),
        (18.766, y12, 537.141),
        (1072.163, y13, 3247.039),
        (8961.448, y14, 26_844.086),
        (0.063, y15, 0.386),
        (71_084.33, y16, 140_000.0),
        (2_802_713.0, y17, 12_146_108.0),
    ];
    for (pair, (low, y, high)) in values[4..].chunks_exact_mut(2).zip(ranges) {
        pair.copy_from_slice(&[low - y, y - high]);
    }
    let ratio = (y13 / y15 - y13 / 0.52) / (1.104 - 0.72 * y15);
    let weights = [1.17e-4, 2.358e-5, 1.502e-6, 0.0321, 0.004324, 1e-4, 37.48, -5.843e-7];
    0.1365 + dot(&weights, &[y14, y13, y16, y12, y5, ratio, y2 / c12, y17])
}

/// The prices apply to the two flows that the equalities tie to the first variables, as in the
/// report's program, from which its best cost comes.
fn g17(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b, c, d, e, angle] = named(x);
    let flow = |wave: fn(f64) -> f64, own: f64, angle: f64| {
        (0.90798 * own * own * wave(1.47588) - c * d * wave(1.48477 + angle)) / 131.078
    };
    let (first, second) = (300.0 + flow(f64::cos, c, -angle), flow(f64::cos, d, angle));
    let others = [flow(f64::sin, d, angle) - e, 200.0 + flow(f64::sin, c, -angle)];
    values.copy_from_slice(&[first - a, second - b, others[0], others[1]]);
    let [high, dear, dearest] = [a >= 300.0, b >= 100.0, b >= 200.0].map(f64::from);
    (30.0 + high) * first + (28.0 + dear + dearest) * second
}

fn g18(x: &[f64], values: &mut [f64]) -> f64 {
    let corners = [(x[0], x[1]), (x[2], x[3]), (x[4], x[5]), (x[6], x[7]), (0.0, x[8]), (0.0, 0.0)];
    let pairs = [(1, 5), (4, 5), (2, 5), (0, 4), (0, 2), (0, 3), (1, 2), (1, 3), (3, 4)];
    for (value, (i, j)) in values.iter_mut().zip(pairs) {
        *value = square(corners[i].0 - corners[j].0) + square(corners[i].1 - corners[j].1) - 1.0;
    }
    let areas = [x[1] * x[2] - x[0] * x[3], -x[2] * x[8], x[4] * x[8], x[5] * x[6] - x[4] * x[7]];
    values[9..].copy_from_slice(&areas);
    0.5 * areas.iter().sum::<f64>()
}

fn g19(x: &[f64], values: &mut [f64]) -> f64 {
    const A: [[f64; 10]; 5] = [
        [-16.0, 0.0, -3.5, 0.0, 0.0, 2.0, -1.0, -1.0, 1.0, 1.0],
        [2.0, -2.0, 0.0, -2.0, -9.0, 0.0, -1.0, -2.0, 2.0, 1.0],
        [0.0, 0.0, 2.0, 0.0, -2.0, -4.0, -1.0, -3.0, 3.0, 1.0],
        [1.0, 0.4, 0.0, -4.0, 1.0, 0.0, -1.0, -2.0, 4.0, 1.0],
        [0.0, 2.0, 0.0, -1.0, -2.8, 0.0, -1.0, -1.0, 5.0, 1.0],
    ];
    const B: [f64; 10] = [-40.0, -2.0, -0.25, -4.0, -4.0, -1.0, -40.0, -60.0, 5.0, 1.0];
    const C: [[f64; 5]; 5] = [
        [30.0, -20.0, -10.0, 32.0, -10.0],
        [-20.0, 39.0, -6.0, -31.0, 32.0],
        [-10.0, -6.0, 10.0, -6.0, -10.0],
        [32.0, -31.0, -6.0, 39.0, -20.0],
        [-10.0, 32.0, -10.0, -20.0, 30.0],
    ];
    const D: [f64; 5] = [4.0, 8.0, 10.0, 6.0, 2.0];
    const E: [f64; 5] = [-15.0, -27.0, -36.0, -18.0, -12.0];
    let (first, last) = x.split_at(10);
    let mut cost = -dot(&B, first);
    for (j, &y) in last.iter().enumerate() {
        values[j] = dot(&A[j], first) - 2.0 * dot(&C[j], last) - 3.0 * D[j] * y * y - E[j];
        cost += y * dot(&C[j], last) + 2.0 * D[j] * y.powi(3);
    }
    cost
}

fn g21(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b, c, d, e, f, g] = named(x);
    values.copy_from_slice(&[
        35.0 * (b.powf(0.6) + c.powf(0.6)) - a,
        (d - 300.0) * (c - 25.0 * (e - f)),
        (100.0 - d) * (b + 25.0 * g - 155.365),
        (900.0 - d).ln() - e,
        (d + 300.0).ln() - f,
        (700.0 - 2.0 * d).ln() - g,
    ]);
    a
}

fn g23(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b, c, d, e, f, g, h, i] = named(x);
    values.copy_from_slice(&[
        i * c + 0.02 * f - 0.025 * e,
        i * d + 0.02 * g - 0.015 * h,
        a + b - c - d,
        0.03 * a + 0.01 * b - i * (c + d),
        c + f - e,
        d + g - h,
    ]);
    6.0 * a + 16.0 * b + 10.0 * (f + g) - 9.0 * e - 15.0 * h
}

fn g24(x: &[f64], values: &mut [f64]) -> f64 {
    let [a, b] = named(x);
    values[0] = b - 2.0 * square(a * (a - 2.0)) - 2.0;
    values[1] = b - 4.0 * square((a - 1.0) * (a - 3.0));
    -a - b
}
