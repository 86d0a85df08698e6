//! Cells to a dataset.
