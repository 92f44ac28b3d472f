//! Running a [`Search`] on the ranks of an MPI job.

use std::convert::Infallible;

use de_core::{Error, Real, Solution};
use de_evaluate::Cluster;

use super::Search;

impl<T: Real> Search<'_, T> {
    /// Like [`minimize`](Self::minimize) and with the same result, on every rank of `cluster`.
    /// Every rank must call it. Rank 0 searches, journals and is given the solution; the others
    /// only evaluate, and are given `None`.
    ///
    /// ```no_run
    /// let cluster = diffevo::Cluster::join()?;
    /// let search = diffevo::Search::new([(-5.0, 5.0); 2]).journal("run.csv");
    /// if let Some(best) = search.minimize_on(&cluster, |x| x[0].hypot(x[1]))? {
    ///     println!("{best}");
    /// }
    /// # Ok::<(), diffevo::Error>(())
    /// ```
    ///
    /// # Errors
    /// On rank 0 alone: as for [`minimize`](Self::minimize), and if `cost` panics on any rank.
    pub fn minimize_on(
        self,
        cluster: &Cluster,
        mut cost: impl FnMut(&[T]) -> T + Send,
    ) -> Result<Option<Solution<T>>, Error> {
        let start = || self.expect_cost_alone().and_then(|()| self.start());
        cluster.evaluate(start, |point| Ok::<_, Infallible>(cost(point).widen()))
    }

    /// Like [`minimize_on`](Self::minimize_on), for the greatest value.
    ///
    /// # Errors
    /// As for [`minimize_on`](Self::minimize_on).
    pub fn maximize_on(
        self,
        cluster: &Cluster,
        value: impl FnMut(&[T]) -> T + Send,
    ) -> Result<Option<Solution<T>>, Error> {
        self.maximizing().minimize_on(cluster, value)
    }
}
