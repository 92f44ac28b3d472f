//! The environment variables that a program gets, and those that it must not.

use std::env;
use std::process::Command;

/// The number of the evaluation.
pub(crate) const EVALUATION: &str = "DIFFEVO_EVALUATION";
/// A number from 0 that no other running evaluation has.
pub(crate) const SLOT: &str = "DIFFEVO_SLOT";

/// Keeps the program from taking itself for a rank of the MPI job that this process is in.
pub(crate) fn leave_mpi_job(command: &mut Command) {
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_of_launcher)) {
        command.env_remove(name);
    }
}

/// Whether a launcher sets this variable for its ranks. A user's settings for MPI are not among them.
fn is_of_launcher(name: &str) -> bool {
    let starts = |text: &str, starts: &[&str]| starts.iter().any(|start| text.starts_with(start));
    if let Some(parameter) = name.strip_prefix("OMPI_MCA_") {
        let exact = ["ess", "pmix", "initial_wdir", "mpi_oversubscribe", "num_procs", "cpu_type"];
        return exact.contains(&parameter)
            || starts(parameter, &["orte_", "ess_base_", "shmem_RUNTIME_"]);
    }
    let open_mpi = ["OMPI_", "PRTE_LAUNCHED"];
    let process_managers = ["PMIX_", "PMI_", "MPI_LOCAL", "MV2_COMM_WORLD_", "HYDI_"];
    // MPI libraries take a step of a Slurm job for their launcher. The job's variables stay.
    let slurm = ["SLURM_STEP", "SLURM_PMI"];
    let settings = ["OMPI_ALLOW_RUN_AS_ROOT", "OMPI_CC", "OMPI_CXX", "OMPI_FC", "PMIX_MCA_"];
    [&open_mpi[..], &process_managers, &slurm].iter().any(|names| starts(name, names))
        && !starts(name, &settings)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_launcher_is_hidden_and_the_settings_of_the_user_stay() {
        let hidden = "OMPI_COMM_WORLD_RANK OMPI_UNIVERSE_SIZE OMPI_MCA_ess OMPI_MCA_orte_hnp_uri \
                      PMIX_SERVER_URI4 PMIX_NAMESPACE PMI_FD PMI_RANK SLURM_STEP_ID SLURM_STEPID";
        let kept = "PATH OMPI_MCA_btl OMPI_MCA_ess_singleton_isolated OMPI_ALLOW_RUN_AS_ROOT \
                    PMIX_MCA_gds SLURM_JOB_ID SLURM_LOCALID OMP_NUM_THREADS";
        hidden.split(' ').for_each(|name| assert!(is_of_launcher(name), "{name}"));
        kept.split(' ').for_each(|name| assert!(!is_of_launcher(name), "{name}"));
    }
}
