//! The report of `vectors`.
