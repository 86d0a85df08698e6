//! Least squares on closures.
