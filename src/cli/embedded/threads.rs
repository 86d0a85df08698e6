//! The threads on which one call runs.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};
use crate::progress::Cancelled;

/// That of a main thread on Linux, for which the limits on nesting were chosen.
const STACK_BYTES: usize = 8 << 20;

/// New threads, whose work unwinds soon after `cancelled` is set.
///
/// Every call has its own, since the threads of a lasting pool are gone in a process that was forked.
///
/// # Errors
///
/// If the system has no more threads to give.
pub fn own_threads(cancelled: Cancelled) -> Result<ThreadPool> {
    ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .start_handler(move |_| cancelled.obey())
        .build()
        .map_err(|error| {
            Error::limit(format!("cannot start a thread: {error}"))
                .with_remedy("set RAYON_NUM_THREADS to a smaller number")
        })
}
