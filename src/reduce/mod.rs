//! `reduce`: σ and its uncertainty from capillary-rise readings.
//!
//! 1. [`method`] refuses flags and columns that the chosen method would ignore or misuse.
//! 2. [`readings`] completes each row, from the flags and the other rows, into a reading, and
//!    finds the uncertainties of its inputs.
//! 3. [`equation`] turns a reading into σ, and [`budget`] propagates the uncertainties to it.
//!    [`row`] puts the two together.
//! 4. [`cautions`] lists what a user should know about the [`Reduction`], and [`notes`] words it.

mod budget;
mod cautions;
mod density;
mod document;
mod equation;
mod inputs;
mod json;
mod method;
mod notes;
mod options;
mod plots;
mod readings;
mod report;
mod row;

pub use options::ReduceOptions;
pub use report::Reduction;

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::measurements::Measurements;
use crate::model::Model;
use crate::notes::Notes;
use crate::report::Report;
use density::Densities;
use readings::ReadingSheet;
use row::{Reduced, Worked};

/// `data` holds the readings of one file. `model` names the liquid, and gives a missing σ₀.
pub fn reduce(
    data: Measurements,
    model: Model,
    options: ReduceOptions,
    catalogue: &Catalogue,
) -> Result<Report<Reduction>> {
    let densities = Densities::load(catalogue)?;
    method::check(&options, &data)?;
    let inputs: Vec<_> = data.paths().chain(model.paths.clone()).collect();
    let sheet = ReadingSheet::new(data, options, model, densities);
    let rows = reduce_rows(&sheet)?;
    method::check_one_density(&sheet, &rows)?;
    method::check_one_reference(&sheet, &rows)?;
    let mut reduction = Reduction {
        rows,
        sheet,
        warnings: Notes::default(),
    };
    reduction.warnings = cautions::cautions(&reduction);
    Ok(Report::new(reduction, inputs))
}

/// A row outside `--from` and `--to` is not reduced, but may still be the reference of others.
fn reduce_rows(sheet: &ReadingSheet) -> Result<Vec<Reduced>> {
    let window = sheet.options.window.window()?;
    let file = &sheet.data.files[0].name;
    let mut reduced = Vec::with_capacity(sheet.data.len());
    for (index, row) in sheet.data.rows().enumerate() {
        if window.contains(row.temperature) {
            let worked = Worked::out(sheet, index)
                .map_err(|error| error.in_file(file).at_line(row.line as usize))?;
            reduced.push(worked.reduced);
        }
    }
    Ok(reduced)
}
