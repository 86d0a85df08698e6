//! The report of `audit`.
