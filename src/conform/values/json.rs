//! The JSON of `tensio vectors`, with a subject's answers in place of ours.

use serde::Deserialize;

use crate::conform::options::GradingOptions;
use crate::conform::subject::{Answer, Reply, SubjectUnits};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::table::read_verbatim;
use crate::units::Point;

const REMEDY: &str = "give `points` as `tensio vectors --format json` writes them for this \
    model, with null for a refusal";

#[derive(Deserialize)]
struct JsonPoints {
    points: Vec<JsonPoint>,
}

#[derive(Deserialize)]
struct JsonPoint {
    temperature: f64,
    salinity: Option<f64>,
    sigma: Option<f64>,
}

/// The numbers are taken to be in the units of `options`.
pub fn read(path: &str, options: &GradingOptions, model: &Model) -> Result<Vec<Answer>> {
    let file: JsonPoints = serde_json::from_str(&read_verbatim(path)?).map_err(syntax_error)?;
    let units = options.units;
    let mut answers = Vec::new();
    for (entry, number) in file.points.iter().zip(1..) {
        let salinity = match (entry.salinity, model.is_saline()) {
            (Some(salinity), true) => salinity,
            (None | Some(0.0), false) => 0.0,
            _ => {
                let cause = format!(
                    "the salinity of point {number} does not suit `{}`",
                    model.id
                );
                return Err(Error::data(cause).with_remedy(REMEDY));
            }
        };
        answers.push(Answer {
            point: units.understand(
                Point::new(entry.temperature, salinity),
                SubjectUnits::default(),
            ),
            reply: match entry.sigma {
                Some(sigma) if options.sentinel.contains(&sigma) => Reply::Sentinel,
                Some(sigma) => Reply::Value(sigma * units.sigma.factor()),
                None => Reply::NotANumber,
            },
        });
    }
    Ok(answers)
}

fn syntax_error(error: serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    Error::data(cause)
        .at_line(error.line())
        .at_column(error.column())
        .with_remedy(REMEDY)
}
