use de_core::{Context, Parents, Part, Population, Real};

/// As many parents as there are members, drawn uniformly with replacement.
#[derive(Clone, Copy, Debug, Default)]
pub struct RandomParents;

impl<T: Real> Part<T> for RandomParents {}

impl<T: Real> Parents<T> for RandomParents {
    fn choose(
        &mut self,
        members: &Population<T>,
        parents: &mut Vec<usize>,
        context: &mut Context<'_, T>,
    ) {
        parents.extend((0..members.len()).map(|_| context.rng.below(members.len())));
    }
}
