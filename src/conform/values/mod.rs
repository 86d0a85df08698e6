//! A file of answers that were computed elsewhere: any data file, or the JSON of `vectors`.

mod json;

use serde_json::json;

use super::description::Description;
use super::notes::ConformNote;
use super::report::ValuesReading;
use super::subject::{Answer, Reply};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::measurements::{Loader, Need, ReadOptions};
use crate::model::Model;
use crate::notes::Notes;
use crate::progress::UNWATCHED;

/// Another implementation would differ from ours in the last bit of one of so many rows.
const TOO_MANY_TO_COINCIDE: usize = 100;

/// So many rows can be graded and diagnosed in under 2 GB.
const MAX_ROWS: usize = 5_000_000;

#[derive(Default)]
pub struct ValuesFile {
    pub rows: Vec<Answer>,
    pub reading: ValuesReading,
    pub warnings: Notes,
}

impl ValuesFile {
    pub fn read(
        path: &str,
        description: &Description,
        model: &Model,
        catalogue: &Catalogue,
    ) -> Result<Self> {
        let mut values = Self::default();
        if description.has_json_values() {
            let rows = json::read(path, &description.options(), model);
            values.rows = rows.map_err(|error| error.in_file(path))?;
            check_size(path, values.rows.len())?;
        } else {
            values = Self::of_table(path, description, model, catalogue)?;
        }
        let is_our_own = |row: &Answer| {
            row.reply == Reply::Value(model.sigma(row.point.kelvin, row.point.salinity))
        };
        if values.rows.len() > TOO_MANY_TO_COINCIDE && values.rows.iter().all(is_our_own) {
            values.warnings.push(ConformNote::OwnValues);
        }
        Ok(values)
    }

    fn of_table(
        path: &str,
        description: &Description,
        model: &Model,
        catalogue: &Catalogue,
    ) -> Result<Self> {
        let options = &ReadOptions {
            need: Need::Answers,
            units: description.units,
            columns: description.column.clone(),
            sheet: description.sheet.clone(),
            selection: description.selection.clone(),
            sentinels: description.sentinel.clone(),
            ..ReadOptions::default()
        };
        let loader = Loader {
            options,
            catalogue,
            progress: UNWATCHED,
        };
        let table = loader.read_for(&[path.to_owned()], model)?;
        check_size(path, table.rows().count())?;
        let rows = table.rows().map(|row| Answer {
            point: row.point(),
            reply: Reply::of(row.sigma),
        });
        let files = (table.files.iter().enumerate())
            .map(|(index, file)| json!({ "name": file.name, "columns": table.columns_of(index) }));
        Ok(Self {
            rows: rows.collect(),
            reading: ValuesReading {
                files: files.collect(),
                sentences: table.columns_read(),
                paths: table.paths().collect(),
            },
            warnings: table.warnings.iter().collect(),
        })
    }
}

fn check_size(path: &str, rows: usize) -> Result<()> {
    if rows > MAX_ROWS {
        let cause = format!("its {rows} rows are past the limit of 5 million for a file of values");
        let remedy =
            "keep only some of the rows: a few thousand that cover the range test it as well";
        return Err(Error::limit(cause).in_file(path).with_remedy(remedy));
    }
    Ok(())
}
