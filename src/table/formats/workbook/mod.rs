//! The sheets of a workbook, in which each cell has its place and means what it shows.
//!
//! calamine gives the values of Excel's three formats. It leaves out some things that change their
//! meaning, so `xlsx`, `xlsb` and `xls` each read those `details` from the file themselves. `ods`
//! reads all of its format, because calamine would fill in every cell up to the most distant one.

mod details;
mod ods;
mod package;
mod sheets;
mod xls;
mod xlsb;
mod xlsx;

use super::writer::{Budget, MAX_UNPACKED, too_large};
use crate::error::{Error, Result};
use crate::table::sheet::Sheet;
use package::Package;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether `bytes` are in one of the containers that workbooks use.
pub fn is_packed(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// The sheet `wanted`, by name or number; or else every visible sheet that is not empty.
pub fn sheets(bytes: &[u8], wanted: Option<&str>, budget: &Budget) -> Result<Vec<Sheet>> {
    let mut sheets = match bytes {
        _ if bytes.len() > MAX_UNPACKED => return Err(too_large()),
        _ if bytes.starts_with(ZIP) => packaged(bytes, wanted, budget)?,
        _ if bytes.starts_with(COMPOUND_FILE) => xls::sheets(bytes, wanted, budget)?,
        _ => ods::sheets(bytes, wanted, budget)?,
    };
    sheets.retain(|sheet| wanted.is_some() || !sheet.is_empty());
    if sheets.is_empty() {
        return Err(Error::data("every visible sheet is empty")
            .with_remedy("name a hidden one with --sheet NAME"));
    }
    Ok(sheets)
}

/// A workbook that is a zip archive.
fn packaged(bytes: &[u8], wanted: Option<&str>, budget: &Budget) -> Result<Vec<Sheet>> {
    let mut package = Package::open(bytes)?;
    if package.has("content.xml") {
        return ods::sheets(package.reader("content.xml")?, wanted, budget);
    }
    let main = package.main_part()?;
    match main.ends_with(".bin") {
        true => xlsb::sheets(bytes, &mut package, &main, wanted, budget),
        false => xlsx::sheets(bytes, &mut package, &main, wanted, budget),
    }
}
