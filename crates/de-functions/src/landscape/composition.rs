use super::Landscape;
use crate::Error;
use crate::error::{check_length, check_positive};
use crate::simd::{Instructions, LANES, Vector, dispatch, sum};

/// How far each component's floor lies above that of the one before it.
const STEP: f64 = 100.0;

/// What stands for the infinite inverse distance at a centre.
const AT_CENTRE: f64 = 1e99;

/// One basin of a [composition](Landscape::composition).
#[derive(Clone, Debug)]
pub struct Component {
    landscape: Landscape,
    centre: Vec<f64>,
    /// 1 / (2 D σ²).
    decay: f64,
    height: f64,
}

impl Component {
    /// `landscape`, shifted to `centre`. `sigma`, the σ of the [`Blend`], says how far its influence
    /// reaches.
    pub fn new(landscape: Landscape, centre: &[f64], sigma: f64) -> Result<Self, Error> {
        check_positive("sigma", sigma)?;
        let decay = 1.0 / (2.0 * landscape.dimension() as f64 * sigma * sigma);
        if !decay.is_normal() {
            let expected = "of a size that can be squared";
            return Err(Error::invalid("sigma", format!("{sigma:e}"), expected));
        }
        Ok(Self {
            landscape: landscape.shifted(centre)?,
            centre: centre.to_vec(),
            decay,
            height: 1.0,
        })
    }

    /// Multiplies the component's values by a positive `height`, 1 by default.
    pub fn with_height(mut self, height: f64) -> Result<Self, Error> {
        check_positive("the height", height)?;
        self.height = height;
        Ok(self)
    }
}

/// How a composition weighs a component whose centre is at a distance r from the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// exp(-r² / (2 D σ²)), as in CEC 2005. With m the largest weight, the others are then
    /// multiplied by 1 - m¹⁰.
    Gaussian,
    /// exp(-r² / (2 D σ²)) / r, as in CEC 2015 and 2017.
    InverseDistance,
}

impl Blend {
    /// Writes the weight of each component at `x`. They need not sum to 1.
    #[inline(always)]
    fn weigh(
        self,
        simd: impl Instructions,
        components: &[Component],
        x: &[f64],
        weights: &mut [f64],
    ) {
        let mut nearest = f64::INFINITY;
        for (group, weights) in components.chunks(LANES).zip(weights.as_chunks_mut().0) {
            let (mut squares, mut exponents) = ([1.0; LANES], [0.0; LANES]);
            for (lane, Component { centre, decay, .. }) in group.iter().enumerate() {
                squares[lane] = sum!(simd, |x, centre| (x - centre).square());
                exponents[lane] = -squares[lane] * decay;
                nearest = nearest.min(-exponents[lane]);
            }
            let bells = Vector(simd, exponents).exp();
            *weights = match self {
                Self::Gaussian => bells.1,
                Self::InverseDistance => {
                    bells.constant(AT_CENTRE).min(bells / Vector(simd, squares).sqrt()).1
                }
            };
        }
        let weights = &mut weights[..components.len()];
        let largest = weights.iter().fold(0.0, |a: f64, &b| a.max(b));
        if largest == 0.0 {
            weights.fill(1.0);
        } else if self == Self::Gaussian {
            let damping = Vector::splat(simd, -10.0 * nearest).one_minus_exp().first();
            weights.iter_mut().filter(|weight| **weight != largest).for_each(|w| *w *= damping);
        }
    }
}

impl Landscape {
    /// A weighted mean of the components, in which each prevails near its own centre.
    ///
    /// The second is lifted by 100, the third by 200, and so on, so the optimum is the centre of
    /// the first, whose own landscape must have its optimum at the origin. Where every weight is
    /// too small to represent, all count equally.
    ///
    /// ```
    /// use de_functions::{Basic, Blend, Component, Landscape};
    ///
    /// let components = [
    ///     Component::new(Basic::Rastrigin.landscape(2)?, &[3.0, 3.0], 1.0)?,
    ///     Component::new(Basic::Sphere.landscape(2)?, &[-2.0, 0.0], 2.0)?.with_height(0.1)?,
    /// ];
    /// assert_eq!(Landscape::composition(Blend::Gaussian, components)?.optimum(), [3.0, 3.0]);
    /// # Ok::<(), de_functions::Error>(())
    /// ```
    pub fn composition(
        blend: Blend,
        components: impl IntoIterator<Item = Component>,
    ) -> Result<Self, Error> {
        let components: Vec<_> = components.into_iter().collect();
        let optimum = check_components(&components)?.to_vec();
        let padded = components.len().next_multiple_of(LANES);
        let inner = components.iter().map(|component| component.landscape.space).max();
        Ok(Self::new(optimum, padded + inner.unwrap_or(0), move |x, space, context| {
            let (weights, space) = space.split_at_mut(padded);
            dispatch!(context.processor, |simd| blend.weigh(simd, &components, x, weights));
            let weights = &weights[..components.len()];
            let total: f64 = weights.iter().sum();
            let (mut mean, mut lift) = (0.0, 0.0);
            for (&weight, Component { landscape, height, .. }) in weights.iter().zip(&components) {
                if weight != 0.0 {
                    let value = height * (landscape.formula)(x, space, context) + lift;
                    mean += weight / total * value;
                }
                lift += STEP;
            }
            mean
        }))
    }
}

/// The optimum of a composition, if the components leave no doubt about it.
fn check_components(components: &[Component]) -> Result<&[f64], Error> {
    let Some((first, others)) = components.split_first() else {
        return Err(Error::invalid("the number of components", 0, "at least 1"));
    };
    if first.landscape.optimum != first.centre {
        return Err(Error::invalid("the first component's optimum", "off its centre", "on it"));
    }
    for other in others {
        check_length("the dimension of a component", other.centre.len(), first.centre.len())?;
        if other.centre == first.centre {
            return Err(Error::invalid("a later component's centre", "the first's", "elsewhere"));
        }
    }
    Ok(&first.centre)
}
