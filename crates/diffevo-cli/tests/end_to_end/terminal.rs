//! Progress. The other tests show that a pipe gets none.

use std::fs::File;
use std::io::Read;

use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};

use crate::bench::{Bench, Ended};

#[test]
fn progress_goes_to_a_terminal_and_stays_out_of_the_result() {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let mut screen = File::from(openpt(flags).unwrap());
    unlockpt(&screen).unwrap();
    let terminal = ioctl_tiocgptpeer(&screen, flags).unwrap();

    let (bench, line) =
        (Bench::new(), "minimize --var x=0:1 --budget 30 -j 2 --json -- SIM sleep=200");
    let child = bench.command(line).env("TERM", "xterm").stderr(terminal).spawn().unwrap();
    let mut shown = Vec::new();
    // Linux reports the closing of a terminal as an error.
    screen.read_to_end(&mut shown).unwrap_err();
    let shown = String::from_utf8_lossy(&shown);
    assert!(
        ["/30 in ", "s left", "% busy", "best "].iter().all(|it| shown.contains(it)),
        "{shown}"
    );
    assert_eq!(Ended::of(child).json()["evaluations"], 30);
}
