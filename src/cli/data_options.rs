//! The options that say how to read data files.
