//! A file of answers that were computed elsewhere: any data file, or the JSON of `vectors`.
//!
//! [`Values`] is a source of answers like a program, but it cannot be asked for more, and it may
//! leave gaps.

mod json;

use serde_json::json;

use super::description::Description;
use super::diagnosis::{Finding, Sample};
use super::examiner::{Answer, Examiner, scaled};
use super::notes::ConformNote;
use super::outside::{Conduct, Survey};
use super::report::Reading;
use super::source::Source;
use super::subject::{Reply, Units};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::measurements::{Loader, Measurements, Need, ReadOptions};
use crate::model::Model;
use crate::notes::Notes;
use crate::progress::UNWATCHED;
use crate::units::Point;

/// Another implementation would differ from ours in the last bit of one of so many rows.
const TOO_MANY_TO_COINCIDE: usize = 100;

/// So many rows can be graded and diagnosed in under 2 GB.
const MAX_ROWS: usize = 5_000_000;

pub struct Values {
    label: String,
    rows: Rows,
    /// The units that were declared when the rows were read.
    units: Units,
    pub reading: Reading,
    pub warnings: Notes,
}

/// A table is kept as it was read, which takes half the memory of its answers.
enum Rows {
    Table(Box<Measurements>),
    Json(Vec<Answer>),
}

impl Rows {
    fn iter(&self) -> Box<dyn Iterator<Item = Answer> + '_> {
        match self {
            Self::Table(table) => Box::new(table.rows().map(|row| Answer {
                point: row.point(),
                reply: Reply::of(row.sigma),
            })),
            Self::Json(answers) => Box::new(answers.iter().cloned()),
        }
    }
}

fn reading_of(table: &Measurements) -> Reading {
    let files = (table.files.iter().enumerate())
        .map(|(index, file)| json!({ "name": file.name, "columns": table.columns_of(index) }));
    Reading {
        files: files.collect(),
        sentences: table.columns_read(),
        paths: table.paths().collect(),
    }
}

impl Values {
    pub fn read(
        path: &str,
        description: &Description,
        model: &Model,
        catalogue: &Catalogue,
    ) -> Result<Self> {
        let (mut reading, mut warnings) = (Reading::default(), Notes::default());

        let rows = match description.has_json_values() {
            true => Rows::Json(
                json::read(path, &description.options(), model)
                    .map_err(|error| error.in_file(path))?,
            ),
            false => {
                let table = read_table(path, description, model, catalogue)?;
                check_size(table.rows().count()).map_err(|error| error.in_file(path))?;
                reading = reading_of(&table);
                warnings.extend(table.warnings.iter());
                Rows::Table(Box::new(table))
            }
        };
        if rows.iter().nth(TOO_MANY_TO_COINCIDE).is_some()
            && rows.iter().all(|row| is_our_own(&row, model))
        {
            warnings.push(ConformNote::OwnValues);
        }
        Ok(Self {
            label: description.label(),
            rows,
            units: description.options().units,
            reading,
            warnings,
        })
    }

    /// The rows, as they read if the file is in the units of `examiner`.
    fn answers(&self, examiner: Examiner<'_>) -> impl Iterator<Item = Answer> {
        let factor = examiner.units.sigma.factor() / self.units.sigma.factor();
        self.rows.iter().map(move |row| {
            let reply = scaled(row.reply, factor);
            let written = examiner.units.understand(row.point, self.units);
            let point = meant_point(examiner.model, written, &reply);
            Answer { point, reply }
        })
    }
}

impl Source for Values {
    fn label(&self) -> String {
        self.label.clone()
    }

    fn answers_to_grade(&mut self, examiner: Examiner<'_>) -> Result<Vec<Answer>> {
        let mut answers: Vec<Answer> = (self.answers(examiner))
            .filter(|row| examiner.scope.grades(row.point) && examiner.scope.contains(row.point))
            .collect();
        answers.sort_by(|a, b| a.point.order(b.point));
        Ok(answers)
    }

    fn check_order(&mut self, _: Examiner<'_>, _: &mut [Answer]) -> Result<Option<Finding>> {
        Ok(None)
    }

    fn explore(&mut self, _: Examiner<'_>, _: &[Point]) -> Vec<Sample> {
        Vec::new()
    }

    fn conduct_outside(&mut self, survey: &Survey<'_>) -> Vec<Conduct> {
        let answers = self.answers(survey.examiner);
        survey.describe(
            answers
                .filter(|row| !survey.examiner.scope.grades(row.point))
                .collect(),
        )
    }

    fn is_file(&self) -> bool {
        true
    }
}

fn check_size(rows: usize) -> Result<()> {
    if rows > MAX_ROWS {
        return Err(Error::limit(format!(
            "its {rows} rows are past the limit of 5 million for a file of values"
        ))
        .with_remedy(
            "keep only some of the rows: a few thousand that cover the range test it as well",
        ));
    }
    Ok(())
}

fn read_table(
    path: &str,
    description: &Description,
    model: &Model,
    catalogue: &Catalogue,
) -> Result<Measurements> {
    let reading = ReadOptions {
        need: Need::Answers,
        units: description.units,
        columns: description.column.clone(),
        sheet: description.sheet.clone(),
        selection: description.selection.clone(),
        sentinels: description.sentinel.clone(),
        ..ReadOptions::default()
    };
    let loader = Loader {
        options: &reading,
        catalogue,
        progress: UNWATCHED,
    };
    loader.read_for(&[path.to_owned()], model)
}

fn is_our_own(row: &Answer, model: &Model) -> bool {
    row.reply == Reply::Value(model.sigma(row.point.kelvin, row.point.salinity))
}

/// A row just past the range stands for its end, as 373.95 °C does for Tc, unless it shows that its
/// temperature is meant as written: by a refusal, or by the formula's value there.
fn meant_point(model: &Model, Point { kelvin, salinity }: Point, reply: &Reply) -> Point {
    let written = model.domain.locate(kelvin, salinity);
    let end = model.domain.locate_row(kelvin, salinity);
    let is_as_written = written.region.is_some()
        || reply.value().is_none_or(|sigma| {
            let miss_as_written = (sigma - model.sigma(written.kelvin, end.salinity)).abs();
            miss_as_written < (sigma - model.sigma(end.kelvin, end.salinity)).abs()
        });
    let meant = if is_as_written { written } else { end };
    Point::new(meant.kelvin, meant.salinity)
}
