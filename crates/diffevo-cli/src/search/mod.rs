//! `diffevo minimize` and `diffevo maximize`.

mod failures;
mod options;
mod progress;
mod session;
mod signals;
mod summary;
mod variables;

use std::process::ExitCode;

pub(crate) use options::Options;
use session::Session;

pub(crate) fn run(options: &Options, maximize: bool) -> anyhow::Result<ExitCode> {
    let session = Session::new(options, maximize)?;
    if options.mpi {
        return on_cluster(&session);
    }
    let program = session.program()?;
    let run = session.start()?;
    let result = run.evaluate_on_threads(options.jobs.into(), |point| program.evaluate(point));
    session.conclude(result)
}

#[cfg(feature = "mpi")]
fn on_cluster(session: &Session<'_>) -> anyhow::Result<ExitCode> {
    let cluster = diffevo::Cluster::join()?;
    // Otherwise every task would run the whole search by itself.
    if let Ok(tasks) = std::env::var("SLURM_STEP_NUM_TASKS")
        && cluster.size() == 1
        && tasks.parse().is_ok_and(|tasks: u32| tasks > 1)
    {
        anyhow::bail!(
            "srun started {tasks} tasks, but MPI sees only this one: give srun the --mpi that \
             suits the MPI library (`srun --mpi=list` shows them)"
        );
    }
    let program = session.program()?;
    if cluster.rank() > 0 {
        session.listen()?;
    }
    let result = cluster.evaluate(|| session.start(), |point| program.evaluate(point));
    result.transpose().map_or(Ok(ExitCode::SUCCESS), |result| session.conclude(result))
}

#[cfg(not(feature = "mpi"))]
fn on_cluster(_: &Session<'_>) -> anyhow::Result<ExitCode> {
    anyhow::bail!("this diffevo was built without MPI: install it with `--features mpi`")
}
