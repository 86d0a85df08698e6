//! The parsers of data files, for the fuzzers to call without a file.

use std::hint::black_box;

use crate::measurements::{Loader, MemoryTable, ReadOptions};
use crate::model::Model;
use crate::progress::UNWATCHED;
use crate::table::{Cell, Heading};
use crate::{Catalogue, Measurements, Result};

/// Reads `text` as a heading and as a number, and returns the number.
pub fn cell(text: &str) -> Option<f64> {
    black_box(Heading::parse(text));
    black_box(Cell::Text(text).is_figure());
    Cell::Text(text).value()
}

/// Reads `bytes` as a file of measurements.
pub fn file(bytes: &[u8], catalogue: &Catalogue, model: &Model) -> Result<Measurements> {
    let loader = Loader {
        options: &ReadOptions {
            tables: vec![MemoryTable::of_file("a", bytes)],
            keep_text: true,
            ..ReadOptions::default()
        },
        catalogue,
        progress: UNWATCHED,
    };
    loader.read_for(&["a".to_owned()], model)
}
