//! Refuses data that are labelled as another substance than the one that they would be set against.
//!
//! Heavy water differs from ordinary water by less than the uncertainty of either, so only its label
//! can keep it from passing.

use itertools::Itertools;

use super::store::Measurements;
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::table::vocabulary::REMARKS;
use crate::table::{Heading, excerpt};

/// A longer line above a table is prose, which may speak of any liquid.
const MAX_WORDS: usize = 12;
/// Every kind of water is called this.
const GENERIC: &str = "water";

pub(super) fn check_substance(
    data: &Measurements,
    model: &Model,
    catalogue: &Catalogue,
) -> Result<()> {
    let mut substances = catalogue.substance_names()?;
    for (_, names) in &mut substances {
        *names = names
            .iter()
            .map(|name| as_words(name))
            .filter(|name| name.trim() != GENERIC)
            .collect();
    }
    let other_in = |text: &str| {
        let words = as_words(text);
        let mut named = substances
            .iter()
            .filter(|(_, names)| names.iter().any(|name| words.contains(name)));
        let (id, _) = named.next().filter(|_| named.next().is_none())?;
        (*id != model.substance.id && id != GENERIC).then_some(id)
    };
    let refuse = |text: &str, file: usize, line: Option<u32>| {
        let Some(id) = other_in(text) else {
            return Ok(());
        };
        let cause = format!(
            "the data are labelled `{}`, but would be set against `{}`",
            excerpt(text),
            model.id
        );
        let remedy = format!(
            "add --model {id}; if the label means something else, add --model {}",
            model.id
        );
        let error = Error::data(cause)
            .in_file(&data.files[file].name)
            .with_remedy(remedy);
        Err(line
            .into_iter()
            .fold(error, |error, line| error.at_line(line as usize)))
    };

    for (file, table) in data.tables.iter().enumerate() {
        let mut short = table
            .descriptions
            .iter()
            .filter(|text| text.split(' ').count() <= MAX_WORDS);
        short.try_for_each(|text| refuse(text, file, None))?;
    }
    let in_row = |(index, text): (usize, &str)| {
        let row = data.row(index);
        // A set with no name of its own has that of its file.
        match text == data.files[row.file as usize].name {
            true => Ok(()),
            false => refuse(text, row.file as usize, Some(row.line)),
        }
    };
    let sets = (0..data.len())
        .dedup_by(|a, b| data.set[*a] == data.set[*b])
        .unique_by(|index| data.set[*index]);
    sets.map(|index| (index, data.sets[data.set[index] as usize].name.as_str()))
        .try_for_each(in_row)?;
    for column in data
        .labels
        .iter()
        .filter(|column| !Heading::parse(&column.heading).mentions(REMARKS))
    {
        let cells = (0..data.len()).filter_map(|index| Some((index, column.get(index)?)));
        cells.dedup_by(|a, b| a.1 == b.1).try_for_each(in_row)?;
    }
    Ok(())
}

/// `text` in lower case, with one space around each word. `D₂O` and `D_2O` become `d2o`.
fn as_words(text: &str) -> String {
    let plain = text.to_lowercase().replace('₂', "2").replace("_2", "2");
    let mut words = plain
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    format!(" {} ", words.join(" "))
}
