use de_core::{Context, Donors, Part, Real, Target};

/// Takes donors from a wheel: each trial gets the next members in turn (Hasan and Altun's E2DE).
///
/// The wheel turns on from one generation to the next, and may give a target itself as a donor.
/// The forms differ in what happens at the end of a turn.
#[derive(Clone, Debug)]
pub struct Wheel {
    form: Form,
    order: Vec<usize>,
    position: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Restarting,
    Wrapping,
    Shuffled,
}

impl Wheel {
    /// Starts again at the first member when too few remain for a trial (the paper's Figure 3).
    ///
    /// Members then always meet in the same groups, so rand/1 has only NP/3 mutants to offer and
    /// the search tends to stall.
    pub fn restarting() -> Self {
        Self::of(Form::Restarting)
    }

    /// Goes on from the last member to the first. If every member breeds, each has the same
    /// donors in every generation, and the search tends to stall.
    pub fn wrapping() -> Self {
        Self::of(Form::Wrapping)
    }

    /// Like [`restarting`](Self::restarting), with the members in a new random order for each
    /// turn. Each still donates once in a turn, which is the paper's aim, but in ever new groups.
    pub fn shuffled() -> Self {
        Self::of(Form::Shuffled)
    }

    fn of(form: Form) -> Self {
        Self { form, order: Vec::new(), position: 0 }
    }
}

impl<T: Real> Part<T> for Wheel {}

impl<T: Real> Donors<T> for Wheel {
    #[inline]
    fn choose(
        &mut self,
        target: Target<'_, T>,
        donors: &mut [usize],
        context: &mut Context<'_, T>,
    ) {
        let members = target.population.len();
        let is_spent = self.form != Form::Wrapping && self.position + donors.len() > members;
        if is_spent || self.order.len() != members {
            self.order.clear();
            self.order.extend(0..members);
            if self.form == Form::Shuffled {
                context.rng.shuffle(&mut self.order);
            }
            self.position = 0;
        }
        for donor in donors {
            if self.position == members {
                self.position = 0;
            }
            *donor = self.order[self.position];
            self.position += 1;
        }
    }
}
