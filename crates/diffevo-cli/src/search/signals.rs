use std::io;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use diffevo::Cancellation;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// Turns Ctrl-C and a request to end into a cancellation.
#[derive(Default)]
pub(super) struct Signals {
    cancelled: Arc<AtomicBool>,
    caught: Arc<AtomicUsize>,
}

impl Signals {
    pub(super) fn listen(&self) -> io::Result<()> {
        for signal in [SIGINT, SIGTERM] {
            flag::register_usize(signal, Arc::clone(&self.caught), signal as usize)?;
            flag::register(signal, Arc::clone(&self.cancelled))?;
        }
        // A journal that outgrows a limit on file size is then an error, like a full disk.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(())
    }

    pub(super) fn cancellation(&self) -> Cancellation {
        Arc::clone(&self.cancelled).into()
    }

    /// The status that a shell gives a program which a signal has ended, if one was caught.
    pub(super) fn exit_code(&self) -> Option<ExitCode> {
        let signal = self.caught.load(Ordering::SeqCst);
        (signal > 0).then(|| ExitCode::from(128 + signal as u8))
    }
}
