//! The forms that CEC 2015 and CEC 2017 share, and how a row of their tables becomes a problem.

use crate::data::Source;
use crate::landscape::lunacek::lunacek;
use crate::{Basic, Blend, Component, Error, Landscape, Matrix, Problem};

/// A function of x - o, with M its matrix and s the [`scale`] of its basic function g.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// g(M s x).
    Rotated(Basic),
    /// g(s x).
    Unrotated(Basic),
    /// g(M s x - 1), whose optimum is not at o.
    OffCentre(Basic),
    Lunacek,
    /// M x, shuffled and cut into blocks, each of so many tenths, with a form that needs no M.
    Hybrid(&'static [(Form, usize)]),
    /// As a block: g of as many of the *first* shuffled variables as the block is long.
    Leading(Basic),
}

pub(super) enum Recipe {
    Single(Form),
    /// Each component's form, sigma and height.
    Composition(&'static [(Form, f64, f64)]),
}

/// What takes [-100, 100] to the function's customary range.
fn scale(basic: Basic) -> f64 {
    let customary = match basic {
        Basic::Rosenbrock => 2.048,
        Basic::Rastrigin => 5.12,
        Basic::Griewank => 600.0,
        Basic::Weierstrass => 0.5,
        Basic::Schwefel => 1000.0,
        Basic::Katsuura | Basic::HappyCat | Basic::HgBat | Basic::GriewankRosenbrock => 5.0,
        _ => 100.0,
    };
    customary / 100.0
}

/// The data of one form. What no form of the function needs is not read.
struct Placement<'a> {
    name: &'a str,
    shift: &'a [f64],
    matrix: Option<&'a Matrix>,
    order: &'a [usize],
}

impl Form {
    fn landscape(self, placement: &Placement) -> Result<Landscape, Error> {
        let dimension = placement.shift.len();
        let rotate = |landscape: Landscape| match placement.matrix {
            Some(matrix) => landscape.rotated(matrix),
            None => Ok(landscape),
        };
        match self {
            Self::Rotated(basic) => rotate(basic.landscape(dimension)?)?.scaled(scale(basic)),
            Self::Unrotated(basic) | Self::Leading(basic) => {
                basic.landscape(dimension)?.scaled(scale(basic))
            }
            Self::OffCentre(basic) => {
                rotate(basic.landscape(dimension)?.shifted(&vec![1.0; dimension])?)?
                    .scaled(scale(basic))
            }
            Self::Lunacek => lunacek(placement.shift, placement.matrix),
            Self::Hybrid(blocks) => rotate(hybrid(blocks, placement)?),
        }
    }

    fn least_dimension(self) -> usize {
        match self {
            Self::Rotated(basic)
            | Self::Unrotated(basic)
            | Self::OffCentre(basic)
            | Self::Leading(basic) => basic.least_dimension(),
            // In one dimension the false funnel's curvature is negative.
            Self::Lunacek | Self::Hybrid(_) => 2,
        }
    }
}

fn hybrid(blocks: &[(Form, usize)], placement: &Placement) -> Result<Landscape, Error> {
    let Placement { name, shift, order, .. } = *placement;
    let (mut parts, mut tenths, mut start) = (Vec::new(), 0, 0);
    for &(form, share) in blocks {
        tenths += share;
        let end = (tenths * order.len() + 5) / 10;
        let length = end - start;
        if length < form.least_dimension() {
            let expected = "enough for each part of the hybrid, as 10 or more always is";
            return Err(Error::invalid(format!("the dimension of {name}"), order.len(), expected));
        }
        let variables = if matches!(form, Form::Leading(_)) { 0..length } else { start..end };
        let block = Placement { name, shift: &shift[..length], matrix: None, order: &[] };
        parts.push((form.landscape(&block)?, order[variables].to_vec()));
        start = end;
    }
    Landscape::hybrid(order.len(), parts)
}

impl Recipe {
    pub(super) fn problem(
        &self,
        name: &str,
        function: usize,
        dimension: usize,
        shift_file: &str,
        source: &dyn Source,
    ) -> Result<Problem, Error> {
        let forms = match self {
            Self::Single(form) => vec![*form],
            Self::Composition(components) => components.iter().map(|row| row.0).collect(),
        };
        let count = forms.len();
        let suffix = format!("{function}_D{dimension}.txt");
        let (mut matrices, mut orders) = (Vec::new(), Vec::new());
        if forms.iter().any(|form| !matches!(form, Form::Unrotated(_))) {
            matrices = source.matrices(&format!("M_{suffix}"), &vec![1.0; count])?;
        }
        if forms.iter().any(|form| matches!(form, Form::Hybrid(_))) {
            orders = source.permutations(&format!("shuffle_data_{suffix}"), count)?;
        }
        let shifts = source.shifts(shift_file, count, (-80.0, 80.0))?;
        let centred = |index: usize| {
            let order = orders.get(index).map_or(&[][..], Vec::as_slice);
            let matrix = matrices.get(index);
            forms[index].landscape(&Placement { name, shift: &shifts[index], matrix, order })
        };
        let landscape = match self {
            Self::Single(_) => centred(0)?.shifted(&shifts[0])?,
            Self::Composition(rows) => {
                let components = rows.iter().enumerate().map(|(index, &(_, sigma, height))| {
                    Component::new(centred(index)?, &shifts[index], sigma)?.with_height(height)
                });
                let components = components.collect::<Result<Vec<_>, _>>()?;
                Landscape::composition(Blend::InverseDistance, components)?
            }
        };
        Problem::new(name, vec![(-100.0, 100.0); dimension], landscape)?
            .with_bias(100.0 * function as f64)
    }
}
