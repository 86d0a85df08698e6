//! Long work, done so that other Python threads run and Ctrl-C stops it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc;
use std::time::Duration;

use pyo3::prelude::*;
use tensio::cli::embedded::{Cancelled, own_threads};

use crate::error::raise;

/// Short enough that Ctrl-C seems to act at once.
const BETWEEN_CHECKS: Duration = Duration::from_millis(50);

/// Python runs its signal handlers on the main thread only, so that thread waits and others work.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> tensio::Result<T> + Send + 'static,
) -> PyResult<T> {
    let cancelled = Cancelled::default();
    let threads = own_threads(cancelled.clone()).map_err(raise)?;
    let (sender, receiver) = mpsc::channel();
    // After Ctrl-C, nobody waits for what is sent.
    threads.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(work))));
    py.detach(move || {
        loop {
            match receiver.recv_timeout(BETWEEN_CHECKS) {
                Ok(Ok(result)) => return result.map_err(raise),
                Ok(Err(panic)) => resume_unwind(panic),
                Err(_) => {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| cancelled.set())?
                }
            }
        }
    })
}
