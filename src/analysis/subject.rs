//! Code under test.
