use std::sync::Arc;

use de_core::{
    Context, Error, Escape, Origin, Part, Points, Population, Real, Repair, Rng, Setup, Trial,
    Variation,
};

/// How many remembered differences are added to make one step.
const TERMS: usize = 6;
const ELITE_SHARE: f64 = 0.2;
/// At first, this many older differences are remembered for each D². A long memory slows the
/// contraction of the population.
const LEAST_MEMORY: f64 = 1.5;
/// With a large budget, the memory is this share of the budget instead.
const MEMORY: f64 = 0.01;
const MAX_REMEMBERED_COORDINATES: usize = 1 << 21;
/// The memory shrinks by this share over a run, so that the population converges by the end.
const FORGETTING: f64 = 0.5;
/// F shrinks by this share over a run, for the same reason.
const COOLING: f64 = 0.15;

/// Trials around the centroid of the best fifth, after the Differential Evolution Strategy of
/// Arabas and Jagodziński. Averaging shows the trend of a rugged or noisy cost, which single
/// members cannot see. It is meant for a survival that keeps no parents.
///
/// It remembers the differences d between recent elite members and the centroid that they came
/// from. A trial is `centroid + F (±d₁ ± … ± d₆) / √6`, with F falling from 1 to 0.85 over the run.
/// The elite's weights fall in a line with the rank. It is indifferent to rotation and needs no
/// matrix, but takes of the order of D² trials to learn a shape.
#[derive(Clone, Debug)]
#[doc(alias = "DES")]
pub struct Centroid<T = f64> {
    repair: Arc<dyn Repair>,
    centre: Vec<T>,
    shift: Vec<T>,
    /// A ring buffer. Trials draw from the `window` entries before `next`.
    differences: Points<T>,
    next: usize,
    remembered: usize,
    window: usize,
    first_memory: usize,
    elite: Vec<usize>,
    escapes: Vec<Escape>,
}

impl<T: Real> Centroid<T> {
    /// A variation whose trials `repair` keeps in the box, with the centroid as their target.
    pub fn new(repair: impl Repair + 'static) -> Self {
        Self {
            repair: Arc::new(repair),
            centre: vec![],
            shift: vec![],
            differences: Points::default(),
            next: 0,
            remembered: 0,
            window: 0,
            first_memory: 0,
            elite: vec![],
            escapes: vec![],
        }
    }

    /// The centroid of the present generation's elite.
    pub fn centre(&self) -> &[T] {
        &self.centre
    }

    /// Remembers how each elite member differs from the centre. The centre then moves to the
    /// elite's weighted mean.
    fn recentre(&mut self, population: &Population<T>) {
        let (count, capacity) = (self.elite.len() as f64, self.differences.len());
        self.shift.fill(T::zero());
        for (rank, &member) in self.elite.iter().enumerate() {
            // The weights average 1. They weight the variance, so each difference is scaled by the
            // square root of its weight.
            let root = (2.0 * (count - rank as f64) / (count + 1.0)).sqrt();
            let difference = self.differences.point_mut(self.next);
            let pairs = population.point(member).iter().zip(&self.centre);
            difference
                .iter_mut()
                .zip(pairs)
                .for_each(|(d, (&x, &centre))| *d = T::narrow(root) * (x - centre));
            add_scaled(&mut self.shift, root / count, difference);
            self.next = (self.next + 1) % capacity;
        }
        self.remembered = capacity.min(self.remembered + self.elite.len());
        add_scaled(&mut self.centre, 1.0, &self.shift);
    }

    #[inline(always)]
    fn draw(&self, point: &mut [T], weight: f64, rng: &mut Rng) {
        point.copy_from_slice(&self.centre);
        for _ in 0..TERMS {
            let draw = rng.below(2 * self.window);
            let (age, sign) = (draw / 2 + 1, 1.0 - 2.0 * (draw % 2) as f64);
            let place = self.next + if age > self.next { self.differences.len() } else { 0 } - age;
            add_scaled(point, sign * weight, self.differences.point(place));
        }
    }
}

#[inline(always)]
fn add_scaled<T: Real>(sum: &mut [T], weight: f64, values: &[T]) {
    sum.iter_mut().zip(values).for_each(|(sum, &value)| *sum = *sum + T::narrow(weight) * value);
}

fn elite_size(members: usize) -> usize {
    ((ELITE_SHARE * members as f64) as usize).max(2)
}

fn first_memory(dimension: usize, budget: u64) -> usize {
    let count = (LEAST_MEMORY * dimension as f64 * dimension as f64).max(MEMORY * budget as f64);
    (count as usize).min(MAX_REMEMBERED_COORDINATES / dimension)
}

/// Summing offsets from one member keeps a fixed variable exact.
fn mean<T: Real>(points: &Points<T>) -> Vec<T> {
    let (first, share) = (points.point(0), T::narrow(1.0 / points.len() as f64));
    let mean = |j: usize| {
        points.iter().fold(first[j], |sum, member| sum + share * (member.point[j] - first[j]))
    };
    (0..first.len()).map(mean).collect()
}

impl<T: Real> Part<T> for Centroid<T> {
    fn prepare(&mut self, setup: &Setup<T>, members: usize) -> Result<(), Error> {
        let dimension = setup.dimension();
        self.differences = Points::new(dimension);
        self.first_memory = first_memory(dimension, setup.planned_budget());
        for _ in 0..elite_size(members) + self.first_memory {
            self.differences.push(Origin::default());
        }
        self.shift = vec![T::zero(); dimension];
        self.escapes.reserve(dimension);
        Ok(())
    }

    fn min_population(&self) -> usize {
        4
    }

    fn begin_generation(&mut self, population: &Population<T>, context: &mut Context<'_, T>) {
        if self.centre.is_empty() {
            self.centre = mean(population);
        }
        population.rank(elite_size(population.len()), &mut self.elite);
        self.recentre(population);
        let memory = (1.0 - FORGETTING * context.progress) * self.first_memory as f64;
        self.window = self.remembered.min(self.elite.len() + memory as usize);
    }
}

impl<T: Real> Variation<T> for Centroid<T> {
    fn vary(
        &mut self,
        _: &Population<T>,
        parents: &[usize],
        trials: &mut Points<T>,
        context: &mut Context<'_, T>,
    ) {
        let weight = (1.0 - COOLING * context.progress) / (TERMS as f64).sqrt();
        context.vectorize(
            #[inline(always)]
            |context| {
                for &parent in parents {
                    let mut trial = Trial::new(trials.push(Origin::new(parent)));
                    self.draw(trial.point_mut(), weight, context.rng);
                    if trial.find_escapes(&self.centre, &mut self.escapes, context) {
                        trial.repair(&mut self.escapes, &*self.repair, context);
                    }
                }
            },
        );
    }
}
