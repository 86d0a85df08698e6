//! The report of `reduce`.
