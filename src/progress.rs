//! How long work tells its caller how far it has come, and how the caller stops it.

use std::cell::OnceCell;
use std::io::{self, Write};
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Called with the work done and the total, from any thread.
pub type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);

/// For a caller that does not watch.
pub const UNWATCHED: Progress<'static> = &|_, _| {};

/// A switch by which one thread stops the work of those that obey it.
#[derive(Clone, Debug, Default)]
pub struct Cancelled(Arc<AtomicBool>);

thread_local! {
    static OBEYED: OnceCell<Cancelled> = const { OnceCell::new() };
}

impl Cancelled {
    /// Asks the work to stop.
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Binds the calling thread, for the rest of its life.
    pub(crate) fn obey(&self) {
        OBEYED.with(|obeyed| _ = obeyed.set(self.clone()));
    }
}

/// Unwinds if this thread has been asked to stop. Any loop that can run for long calls it.
pub fn stop_if_cancelled() {
    let is_set = |cancelled: &Cancelled| cancelled.0.load(Ordering::Relaxed);
    if OBEYED.with(|obeyed| obeyed.get().is_some_and(is_set)) {
        // Unlike a panic, this prints nothing.
        resume_unwind(Box::new("cancelled"));
    }
}

/// A writer that reports how many bytes have gone through it.
pub struct Counting<'a> {
    out: &'a mut dyn Write,
    progress: Progress<'a>,
    written: u64,
}

impl<'a> Counting<'a> {
    pub fn new(out: &'a mut dyn Write, progress: Progress<'a>) -> Self {
        Self {
            out,
            progress,
            written: 0,
        }
    }
}

impl Write for Counting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        self.written += count as u64;
        (self.progress)(self.written, self.written);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
