//! The report of `validate`.
