/// A position and the value there.
pub(crate) type Sample = (f64, f64);

/// The parabola through three samples, written around the middle one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Parabola {
    centre: Sample,
    pub(crate) slope: f64,
    pub(crate) curvature: f64,
}

impl Parabola {
    pub(crate) fn through(one: Sample, centre: Sample, other: Sample) -> Self {
        let secant = |sample: Sample| (sample.1 - centre.1) / (sample.0 - centre.0);
        let curvature = 2.0 * (secant(other) - secant(one)) / (other.0 - one.0);
        Self { centre, slope: secant(one) - 0.5 * curvature * (one.0 - centre.0), curvature }
    }

    /// The parabola with the given slope at `centre` that passes through `other`.
    pub(crate) fn with_slope(centre: Sample, slope: f64, other: Sample) -> Self {
        let run = other.0 - centre.0;
        Self { centre, slope, curvature: 2.0 * ((other.1 - centre.1) / run - slope) / run }
    }

    /// Its lowest point, if it has one.
    pub(crate) fn vertex(self) -> Option<Sample> {
        let offset = -self.slope / self.curvature;
        let vertex = (self.centre.0 + offset, self.centre.1 + 0.5 * self.slope * offset);
        (self.curvature > 0.0 && vertex.0.is_finite() && vertex.1.is_finite()).then_some(vertex)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vertex_of_a_known_parabola_is_found() {
        let at = |x: f64| (x, 2.0 * (x - 3.0) * (x - 3.0) + 1.0);
        assert_eq!(Parabola::through(at(0.0), at(1.0), at(5.0)).vertex(), Some((3.0, 1.0)));
        assert_eq!(Parabola::with_slope(at(1.0), -8.0, at(2.0)).vertex(), Some((3.0, 1.0)));
        assert_eq!(Parabola::through((0.0, 0.0), (1.0, 1.0), (2.0, 0.0)).vertex(), None);
        assert_eq!(Parabola::through((0.0, 1.0), (1.0, 0.0), (2.0, f64::INFINITY)).vertex(), None);
    }
}
