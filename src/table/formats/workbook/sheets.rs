//! Which sheets of a workbook are read.

use std::fmt::Display;

use crate::error::{Error, Result};
use crate::text::suggest;

/// A sheet, before it is read.
pub struct Tab {
    pub name: String,
    /// Whether it is a sheet of cells that a user sees.
    pub is_visible: bool,
}

/// The indices of the sheets to read.
pub fn choose(sheets: &[Tab], wanted: Option<&str>) -> Result<Vec<usize>> {
    let Some(wanted) = wanted else {
        return Ok((0..sheets.len())
            .filter(|i| sheets[*i].is_visible)
            .collect());
    };
    let mut names = sheets.iter().map(|sheet| sheet.name.as_str());
    let remedy = suggest(wanted, names.clone());
    let named = names.position(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let numbered = wanted.parse::<usize>().ok().and_then(|n| n.checked_sub(1));
    match named.or(numbered.filter(|index| *index < sheets.len())) {
        Some(index) => Ok(vec![index]),
        None => {
            Err(Error::usage(format!("the workbook has no sheet `{wanted}`")).with_remedy(remedy))
        }
    }
}

pub fn tabs_of(metadata: &[calamine::Sheet]) -> Vec<Tab> {
    let sheets = metadata.iter().map(|sheet| Tab {
        name: sheet.name.clone(),
        is_visible: sheet.typ == calamine::SheetType::WorkSheet
            && sheet.visible == calamine::SheetVisible::Visible,
    });
    sheets.collect()
}

pub fn damaged(cause: impl Display) -> Error {
    Error::data(format!("cannot read this as a workbook: {cause}"))
        .with_remedy("if it is one, save it again without a password, or save the sheet as CSV")
}
