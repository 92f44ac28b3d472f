//! Sums in a fixed order, so that no result depends on the processor.

/// Four partial sums let the compiler use vector instructions without changing the order.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest
}

pub(crate) fn add_scaled(sum: &mut [f64], weight: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}

/// The largest entry in size.
pub(crate) fn max_norm(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

/// The Euclidean length, which does not overflow before the result does.
pub(crate) fn norm(values: &[f64]) -> f64 {
    let most = max_norm(values);
    if most == 0.0 {
        return 0.0;
    }
    most * values.iter().map(|value| (value / most) * (value / most)).sum::<f64>().sqrt()
}

/// The lower triangle L of `matrix` = L Lᵀ, row after row, unless it is not positive definite.
pub(crate) fn cholesky(matrix: &[f64], size: usize) -> Option<Vec<f64>> {
    let mut lower = vec![0.0; size * size];
    for i in 0..size {
        for j in 0..=i {
            let rest = matrix[i * size + j] - dot(&lower[i * size..][..j], &lower[j * size..][..j]);
            if i == j && !(rest > 1e-15 * matrix[i * size + i] && rest.is_normal()) {
                return None;
            }
            lower[i * size + j] = if i == j { rest.sqrt() } else { rest / lower[j * size + j] };
        }
    }
    Some(lower)
}

/// Turns `right` into the x with L x = `right`, for a `lower` triangle L.
pub(crate) fn solve_lower(lower: &[f64], right: &mut [f64]) {
    for (i, row) in lower.chunks_exact(right.len()).enumerate() {
        right[i] = (right[i] - dot(&row[..i], &right[..i])) / row[i];
    }
}

/// Turns `right` into the x with L Lᵀ x = `right`.
pub(crate) fn solve(lower: &[f64], right: &mut [f64]) {
    solve_lower(lower, right);
    solve_upper(lower, right);
}

pub(crate) fn transposed(matrix: &[f64], size: usize) -> Vec<f64> {
    (0..size * size).map(|place| matrix[place % size * size + place / size]).collect()
}

/// Turns `right` into the x with Lᵀ x = `right`.
pub(crate) fn solve_upper(lower: &[f64], right: &mut [f64]) {
    for (i, row) in lower.chunks_exact(right.len()).enumerate().rev() {
        right[i] /= row[i];
        let solved = right[i];
        add_scaled(&mut right[..i], -solved, row);
    }
}
