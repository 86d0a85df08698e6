//! The `conform` command.
