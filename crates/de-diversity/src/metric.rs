use de_core::{Points, Real};

/// The mean Euclidean distance of `points` from their centre (eq. 4); 0 if there are none.
pub fn diversity<T: Real>(points: &Points<T>) -> f64 {
    let mut centre = Vec::new();
    find_centre(points, &mut centre);
    let distance = |point: &[T]| {
        let offsets = point.iter().zip(&centre).map(|(value, mean)| value.widen() - mean);
        offsets.map(|offset| offset * offset).sum::<f64>().sqrt()
    };
    points.iter().fold(0.0, |sum, member| sum + distance(member.point)) / points.len().max(1) as f64
}

/// Sets `centre` to the mean of `points` (eq. 5).
pub(crate) fn find_centre<T: Real>(points: &Points<T>, centre: &mut Vec<f64>) {
    centre.clear();
    centre.resize(points.dimension(), 0.0);
    // Each term is divided first, so that a box near the largest numbers cannot overflow.
    let count = points.len() as f64;
    for member in points.iter() {
        centre
            .iter_mut()
            .zip(member.point)
            .for_each(|(mean, value)| *mean += value.widen() / count);
    }
}
