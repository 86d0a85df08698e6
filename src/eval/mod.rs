//! `eval`: σ, its uncertainty and its slope at the points asked for.
//!
//! [`eval`] turns the [`EvalOptions`] into an [`EvalRequest`] for points. The [`EvalResult`] computes each
//! value as it is printed.

mod document;
mod notes;
mod options;
mod report;
mod request;

pub use options::EvalOptions;

use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::flags::Flags;
use crate::measurements::{Loader, Measurements, Need, ReadOptions, checked_salinity};
use crate::model::Model;
use crate::notes::Notes;
use crate::progress::Progress;
use crate::report::Report;
use crate::units::{Point, Span, Window};
use notes::EvalNote;
use report::{EvalResult, Values};
use request::EvalRequest;

/// `progress` follows the reading of any files.
pub fn eval(
    model: Model,
    options: &EvalOptions,
    catalogue: &Catalogue,
    progress: Progress<'_>,
) -> Result<Report<EvalResult>> {
    let window = options.window.window()?;
    let mut warnings = Notes::default();
    let (mut inputs, mut columns_read) = (model.paths.clone(), Vec::new());
    let request = if options.files.is_empty() {
        refuse_reading_flags(&options.reading_flags)?;
        match options.step {
            Some(step) => {
                EvalRequest::grid(grid_span(&model, window), step, salinity(&model, options)?)?
            }
            None => arguments(&model, options, window, &mut warnings)?,
        }
    } else {
        let mut data = read(&model, options, catalogue, progress)?;
        data.restrict(window);
        warnings.extend(data.warnings.iter());
        inputs.extend(data.paths());
        columns_read = data.columns_read();
        EvalRequest::Rows(data.rows().map(|row| row.point()).collect())
    };
    let values = Values {
        model,
        request,
        extrapolate: options.extrapolate,
    };
    let result = EvalResult {
        columns_read,
        ..EvalResult::new(values, warnings)
    };
    Ok(Report::new(result, inputs))
}

fn read(
    model: &Model,
    options: &EvalOptions,
    catalogue: &Catalogue,
    progress: Progress<'_>,
) -> Result<Measurements> {
    let reading = ReadOptions {
        need: Need::Temperatures,
        salinity: checked_salinity(model, options.salinity)?,
        ..options.reading.clone()
    };
    let loader = Loader {
        options: &reading,
        catalogue,
        progress,
    };
    loader.read_for(&options.files, model)
}

/// Without a file, a flag such as `--temperature-unit` would be taken to change the results.
fn refuse_reading_flags(given: &Flags) -> Result<()> {
    match given.clone().into_vec().first() {
        None => Ok(()),
        Some(flag) => Err(
            Error::usage(format!("{flag} describes a data file, and there is none")).with_remedy(
                "remove it, or add --data FILE; results are always in K, g/kg and mN/m",
            ),
        ),
    }
}

/// The window, with the ends of the valid range for those that it lacks.
fn grid_span(model: &Model, window: Window) -> Span {
    let valid = model.domain.valid_temperatures();
    let to = window.to.unwrap_or(valid.high);
    let from = window.from.unwrap_or(valid.low.min(to));
    Span::closed(from, to.max(from))
}

fn arguments(
    model: &Model,
    options: &EvalOptions,
    window: Window,
    warnings: &mut Notes,
) -> Result<EvalRequest> {
    if options.temperatures.is_empty() {
        return Err(
            Error::usage("there is no temperature to evaluate").with_remedy(
                "give one, as in 25C; a grid, as in --from 0C --to 100C --step 10; or --data FILE",
            ),
        );
    }
    let salinity = salinity(model, options)?;
    let points: Vec<Point> = (options.temperatures.iter())
        .map(|temperature| Point::new(temperature.kelvin(), salinity))
        .filter(|point| window.contains(point.kelvin))
        .collect();
    let left_out = options.temperatures.len() - points.len();
    if left_out > 0 {
        warnings.push(EvalNote::OutsideWindow { count: left_out });
    }
    Ok(EvalRequest::Arguments(points))
}

/// The salinity of every point, in g/kg.
fn salinity(model: &Model, options: &EvalOptions) -> Result<f64> {
    match checked_salinity(model, options.salinity)? {
        Some(salinity) => Ok(salinity),
        None if model.is_saline() => Err(Error::usage(format!("`{}` needs a salinity", model.id))
            .with_remedy("add --salinity, as in --salinity 35 (g/kg) or --salinity 35psu")),
        None => Ok(0.0),
    }
}
