//! Classic Differential Evolution, with the settings of SciPy's.

use std::sync::Arc;

use diffevo::engine::{
    Context, Control, Crossover, Evolution, Initializer, Mutation, Origin, Parameters, Part,
    Points, Population, Replacement, Target, Variation,
};
use diffevo::operators::{
    Best1, Best2, Binomial, CurrentToBest1, Differential, Exponential, LatinHypercube, Rand1,
    Rand2, RandToBest1, Uniform,
};
use diffevo::selection::KnockOut;
use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::callbacks::Trap;
use crate::convergence::Tolerances;

#[derive(FromPyObject)]
pub(crate) struct Classic {
    strategy: Strategy,
    members: usize,
    scale: (f64, f64),
    crossover_rate: f64,
    immediate: bool,
    latin_hypercube: bool,
    /// These replace the first of the drawn members.
    first_members: Vec<Vec<f64>>,
    pub(crate) tolerances: Tolerances,
}

#[derive(FromPyObject)]
enum Strategy {
    Name(String),
    Function(Py<PyAny>),
}

impl Classic {
    pub(crate) fn evolution(self, trap: &Trap) -> PyResult<Evolution> {
        let evolution = match self.strategy {
            Strategy::Function(ref function) => {
                let function = Arc::new(Python::attach(|py| function.clone_ref(py)));
                Some(self.varying(Custom { function, trap: trap.clone() }))
            }
            Strategy::Name(ref name) => match name.split_at_checked(name.len().saturating_sub(3)) {
                Some((mutation, "bin")) => self.crossing(mutation, Binomial),
                Some((mutation, "exp")) => self.crossing(mutation, Exponential),
                _ => None,
            },
        };
        evolution.ok_or_else(|| {
            PyValueError::new_err(
                "strategy must be a function, or one of best1, best2, rand1, rand2, randtobest1 \
                 and currenttobest1 followed by bin or exp",
            )
        })
    }

    fn crossing<X>(&self, mutation: &str, crossover: X) -> Option<Evolution>
    where
        X: Crossover + Clone + Sync + 'static,
    {
        Some(match mutation {
            "best1" => self.differential(Best1, crossover),
            "best2" => self.differential(Best2, crossover),
            "rand1" => self.differential(Rand1, crossover),
            "rand2" => self.differential(Rand2, crossover),
            "randtobest1" => self.differential(RandToBest1, crossover),
            "currenttobest1" => self.differential(CurrentToBest1, crossover),
            _ => return None,
        })
    }

    fn differential(
        &self,
        mutation: impl Mutation + Clone + Sync + 'static,
        crossover: impl Crossover + Clone + Sync + 'static,
    ) -> Evolution {
        let control = GenerationDither { range: self.scale, scale: 0.0, rate: self.crossover_rate };
        self.varying(Differential::new(mutation, control, crossover))
    }

    fn varying(&self, variation: impl Variation + Clone + Sync + 'static) -> Evolution {
        let first =
            FirstMembers { given: self.first_members.clone(), is_latin: self.latin_hypercube };
        let replacement =
            if self.immediate { Replacement::Immediate } else { Replacement::Generational };
        Evolution::new(self.members, first, variation, KnockOut).replacement(replacement)
    }
}

/// One uniform F for each generation, and a constant CR.
#[derive(Clone)]
struct GenerationDither {
    range: (f64, f64),
    scale: f64,
    rate: f64,
}

impl Part for GenerationDither {
    fn begin_generation(&mut self, _: &Population, context: &mut Context<'_>) {
        self.scale = self.range.0 + (self.range.1 - self.range.0) * context.rng.uniform();
    }
}

impl Control for GenerationDither {
    fn draw(&mut self, _: Target<'_>, _: &mut Context<'_>) -> Parameters {
        Parameters::new(self.scale, self.rate)
    }
}

#[derive(Clone)]
struct FirstMembers {
    given: Vec<Vec<f64>>,
    is_latin: bool,
}

impl Part for FirstMembers {}

impl Initializer for FirstMembers {
    fn initialize(&mut self, count: usize, points: &mut Points, context: &mut Context<'_>) {
        if self.is_latin {
            LatinHypercube.initialize(count, points, context);
        } else {
            Uniform.initialize(count, points, context);
        }
        let (low, high) = (context.bounds.low(), context.bounds.high());
        for (index, given) in self.given.iter().enumerate().take(count) {
            for (j, (coordinate, value)) in
                points.point_mut(index).iter_mut().zip(given).enumerate()
            {
                *coordinate = value.clamp(low[j], high[j]);
            }
        }
    }
}

/// Has a Python function make each trial, from the index of its target and the members.
#[derive(Clone)]
struct Custom {
    function: Arc<Py<PyAny>>,
    trap: Trap,
}

impl Part for Custom {}

impl Variation for Custom {
    fn vary(
        &mut self,
        population: &Population,
        parents: &[usize],
        trials: &mut Points,
        context: &mut Context<'_>,
    ) {
        let (bounds, best) = (context.bounds, population.best());
        // The function expects the best member first, so those two change places.
        let place = |index| {
            if index == best {
                0
            } else if index == 0 {
                best
            } else {
                index
            }
        };
        let rows = (0..population.len()).flat_map(|index| population.point(place(index)));
        let mut members: Vec<f64> = rows.copied().collect();
        members.chunks_exact_mut(bounds.dimension()).for_each(|member| bounds.decode(member));
        for &parent in parents {
            let made = self.trap.call(|py| {
                let shape = [population.len(), bounds.dimension()];
                let members = PyArray1::from_slice(py, &members).reshape(shape)?;
                self.function.bind(py).call1((place(parent), members))?.extract::<Vec<f64>>()
            });
            let made = made.unwrap_or_default();
            for (j, coordinate) in trials.push(Origin::new(parent)).iter_mut().enumerate() {
                let range = bounds.low()[j]..=bounds.high()[j];
                let inside = made.get(j).copied().filter(|value| range.contains(value));
                *coordinate =
                    inside.unwrap_or_else(|| bounds.at_fraction(j, context.rng.uniform()));
            }
        }
    }
}
