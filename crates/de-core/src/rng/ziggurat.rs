//! Normal values by Marsaglia and Tsang's ziggurat: the area under the bell is covered by layers
//! of equal area, so that nearly every value takes one word and one multiplication.
//!
//! `rand_distr` has the same method, but its tails use the platform's `exp` and `ln`, which would
//! let a seed give different runs on different platforms.

use std::sync::LazyLock;

use super::Rng;

const LAYERS: usize = 256;
/// Where the tail starts, and the area of a layer, for 256 layers.
const TAIL: f64 = 3.654_152_885_361_009;
const AREA: f64 = 0.004_928_673_233_974_658;

/// Layer k reaches out to entry k, and lies wholly under the bell as far as entry k + 1.
static EDGES: LazyLock<[f64; LAYERS + 1]> = LazyLock::new(|| {
    let mut edges = [0.0; LAYERS + 1];
    // The lowest layer is made wider by the area of the tail.
    (edges[0], edges[1]) = (AREA / bell(TAIL), TAIL);
    for layer in 2..LAYERS {
        let below = edges[layer - 1];
        edges[layer] = (-2.0 * libm::log(bell(below) + AREA / below)).sqrt();
    }
    edges
});

fn bell(x: f64) -> f64 {
    libm::exp(-0.5 * x * x)
}

#[inline(always)]
pub(super) fn draw(rng: &mut Rng) -> f64 {
    let (word, edges) = (rng.word(), &*EDGES);
    let layer = word as usize % LAYERS;
    let x = ((word as i64 >> 12) as f64 + 0.5) / (1_u64 << 51) as f64 * edges[layer];
    if x.abs() < edges[layer + 1] { x } else { draw_at_edge(rng, layer, x) }
}

#[cold]
fn draw_at_edge(rng: &mut Rng, layer: usize, x: f64) -> f64 {
    if layer > 0 {
        let (floor, ceiling) = (bell(EDGES[layer]), bell(EDGES[layer + 1]));
        let is_under = floor + rng.uniform() * (ceiling - floor) < bell(x);
        return if is_under { x } else { draw(rng) };
    }
    let mut exponential = || -libm::log(1.0 - rng.uniform());
    loop {
        let beyond = exponential() / TAIL;
        if 2.0 * exponential() > beyond * beyond {
            return (TAIL + beyond).copysign(x);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_and_the_highest_layer_have_the_common_area() {
        let tail = std::f64::consts::FRAC_PI_2.sqrt() * libm::erfc(TAIL / 2_f64.sqrt());
        assert!((TAIL * bell(TAIL) + tail - AREA).abs() < 1e-15);
        let top = EDGES[LAYERS - 1];
        assert!((top * (1.0 - bell(top)) - AREA).abs() < 1e-11);
    }
}
