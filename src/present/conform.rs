//! The report of `conform`.
