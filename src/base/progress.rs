//! How long work tells its caller how far it has come.

/// Called with the work done and the total, from any thread.
pub type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);
