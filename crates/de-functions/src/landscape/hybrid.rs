use super::Landscape;
use crate::Error;
use crate::error::{check_dimension, check_length};
use crate::simd::LANES;

impl Landscape {
    /// The sum of several parts, each of which reads the variables listed with it, counting from 0.
    ///
    /// Parts may share a variable if their optima agree on it. A variable that no part reads has no
    /// effect.
    ///
    /// ```
    /// use de_functions::{Basic, Landscape};
    ///
    /// let parts = [
    ///     (Basic::Ackley.landscape(2)?, vec![2, 0]),
    ///     (Basic::Sphere.landscape(1)?.shifted(&[4.0])?, vec![1]),
    /// ];
    /// assert_eq!(Landscape::hybrid(3, parts)?.optimum(), [0.0, 4.0, 0.0]);
    /// # Ok::<(), de_functions::Error>(())
    /// ```
    pub fn hybrid(
        dimension: usize,
        parts: impl IntoIterator<Item = (Self, Vec<usize>)>,
    ) -> Result<Self, Error> {
        check_dimension("a hybrid", dimension, 1)?;
        let parts: Vec<_> = parts.into_iter().collect();
        let mut optimum = vec![None; dimension];
        for (part, variables) in &parts {
            check_length("the number of a part's variables", variables.len(), part.dimension())?;
            for (&variable, &best) in variables.iter().zip(part.optimum()) {
                let Some(known) = optimum.get_mut(variable) else {
                    let expected = format!("below {dimension}");
                    return Err(Error::invalid("a part's variable", variable, expected));
                };
                let earlier = *known.get_or_insert(best);
                if earlier != best {
                    let setting = format!("a part's optimum in the shared variable {variable}");
                    return Err(Error::invalid(setting, best, earlier));
                }
            }
        }
        let Some(inner) = parts.iter().map(|(part, _)| part.space).max() else {
            return Err(Error::invalid("the number of parts", 0, "at least 1"));
        };
        let padded = |variables: &[usize]| variables.len().next_multiple_of(LANES);
        let gathered = parts.iter().map(|(_, variables)| padded(variables)).sum();
        let optimum = optimum.into_iter().map(Option::unwrap_or_default).collect();
        Ok(Self::new(optimum, gathered + inner, move |x, space, context| {
            let (blocks, space) = space.split_at_mut(gathered);
            // All are gathered first: a vector read soon after single writes would stall.
            let mut start = 0;
            for (_, variables) in &parts {
                for (value, &variable) in blocks[start..].iter_mut().zip(variables) {
                    *value = x[variable];
                }
                start += padded(variables);
            }
            let (mut start, mut total) = (0, 0.0);
            for (part, variables) in &parts {
                total += (part.formula)(&blocks[start..][..variables.len()], space, context);
                start += padded(variables);
            }
            total
        }))
    }
}
