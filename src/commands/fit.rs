//! The `fit` command.
