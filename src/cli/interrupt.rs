//! Ctrl-C and its like, which must leave no subject running and no temporary file behind.

use std::io;
use std::sync::OnceLock;

use crate::conform::program::stop_and_exit;
use crate::error::{Error, Result};
use crate::report::files::discard_unfinished;

/// Call this before starting a subject or writing a file. Until then, a signal needs no help.
pub fn watch() -> Result<()> {
    static HANDLER: OnceLock<Result<()>> = OnceLock::new();
    let cannot_watch = |error| Error::usage(format!("cannot watch for Ctrl-C: {error}"));
    HANDLER
        .get_or_init(|| set_handler().map_err(cannot_watch))
        .clone()
}

/// Exits with what a shell reports for a command that this signal has ended.
fn end_by(signal: i32) {
    discard_unfinished(|| stop_and_exit(128 + signal));
}

#[cfg(unix)]
fn set_handler() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    let bit = |signal: i32| 1 << (signal - 1);
    // Where the system does not say, SIGHUP is left as it is, since `nohup` may have ignored it.
    let ignored = ignored_signals().unwrap_or(bit(SIGHUP));
    let watched = [SIGHUP, SIGINT, SIGTERM]
        .into_iter()
        .filter(|signal| ignored & bit(*signal) == 0);
    let mut signals = signal_hook::iterator::Signals::new(watched)?;
    let thread = std::thread::Builder::new().spawn(move || signals.forever().for_each(end_by));
    thread.map(drop)
}

/// One bit for each, as Linux gives them. The portable way to ask needs unsafe code.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}

#[cfg(windows)]
fn set_handler() -> io::Result<()> {
    const SIGINT: i32 = 2;
    ctrlc::set_handler(|| end_by(SIGINT)).map_err(io::Error::other)
}

/// A page in a browser gets no signals.
#[cfg(target_family = "wasm")]
fn set_handler() -> io::Result<()> {
    Ok(())
}
