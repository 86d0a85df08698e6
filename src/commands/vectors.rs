//! The `vectors` command.
