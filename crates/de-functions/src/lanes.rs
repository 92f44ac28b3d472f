//! Loops over four coordinates at a time. The order of the operations is fixed here, not by the
//! instructions that they compile to, so every processor gives the same bits.

pub(crate) const LANES: usize = 4;

pub(crate) type Lanes = [f64; LANES];

/// Applies `term` to the four places of `columns` from `start` on.
#[inline(always)]
fn terms<const N: usize>(
    columns: &[&[f64]; N],
    start: usize,
    term: &impl Fn([f64; N]) -> f64,
) -> Lanes {
    let mut rows = [[0.0; N]; LANES];
    for (index, column) in columns.iter().enumerate() {
        let values = &column[start..start + LANES];
        for lane in 0..LANES {
            rows[lane][index] = values[lane];
        }
    }
    [term(rows[0]), term(rows[1]), term(rows[2]), term(rows[3])]
}

/// Combines `term` over the places of the first column. Zero must be neutral for `combine`.
#[inline(always)]
pub(crate) fn reduce<const N: usize>(
    mut columns: [&[f64]; N],
    term: impl Fn([f64; N]) -> f64,
    combine: impl Fn(f64, f64) -> f64,
) -> f64 {
    let length = columns[0].len();
    for column in &mut columns {
        *column = &column[..length];
    }
    if length < LANES {
        let mut total = 0.0;
        for place in 0..length {
            total = combine(total, term(columns.map(|column| column[place])));
        }
        return total;
    }
    // The last four places may overlap those before them; the repeats are masked to zero.
    const KEEP: [u64; 2 * LANES - 1] = [0, 0, 0, !0, !0, !0, !0];
    let keep = &KEEP[(length - 1) % LANES..][..LANES];
    let mut totals = terms(&columns, length - LANES, &term);
    for lane in 0..LANES {
        totals[lane] = f64::from_bits(totals[lane].to_bits() & keep[lane]);
    }
    for chunk in 0..(length - 1) / LANES {
        let terms = terms(&columns, chunk * LANES, &term);
        for lane in 0..LANES {
            totals[lane] = combine(totals[lane], terms[lane]);
        }
    }
    // Seen through, the last three steps talk the compiler into half-width vectors throughout.
    let totals = std::hint::black_box(totals);
    combine(combine(totals[0], totals[2]), combine(totals[1], totals[3]))
}

/// The sum of `term` over the places of the first column.
#[inline(always)]
pub(crate) fn sum<const N: usize>(columns: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    reduce(columns, term, |a, b| a + b)
}

/// Two columns that pair each coordinate with the next.
#[inline(always)]
pub(crate) fn neighbours(z: &[f64]) -> [&[f64]; 2] {
    // If the compiler sees that they overlap, it shares single loads and gives up on vectors.
    [&z[..z.len() - 1], std::hint::black_box(&z[1..])]
}

/// Sets each place of `output` to `term` of that place of `columns`.
#[inline(always)]
pub(crate) fn map<const N: usize>(
    mut columns: [&[f64]; N],
    output: &mut [f64],
    term: impl Fn([f64; N]) -> f64,
) {
    let length = output.len();
    for column in &mut columns {
        *column = &column[..length];
    }
    if length < LANES {
        for (place, value) in output.iter_mut().enumerate() {
            *value = term(columns.map(|column| column[place]));
        }
        return;
    }
    let mut start = 0;
    loop {
        let from = start.min(length - LANES);
        output[from..from + LANES].copy_from_slice(&terms(&columns, from, &term));
        start += LANES;
        if start >= length {
            return;
        }
    }
}
