//! Says what a file is when it is no data file, and how to get a table out of it.

use std::io::Cursor;

use infer::MatcherType;
use zip::ZipArchive;

use crate::error::Error;

const COPY_OUT: &str = "copy the table into a spreadsheet or a text file";
const TYPE_OUT: &str =
    "type the table into a text file; `tensio audit` finds slips in a table of a model's values";
const UNPACK: &str = "unpack it first, and give the data files or their folder";
const EXPORT: &str = "export the table as CSV";
/// A binary file shows itself within this many bytes.
const SIGNATURE_BYTES: usize = 4096;

fn this_is(kind: &str, remedy: &str) -> Error {
    Error::data(format!("this is {kind}")).with_remedy(remedy)
}

/// The refusal of a file of a known kind that is neither text nor a workbook.
pub fn binary(bytes: &[u8]) -> Option<Error> {
    let kind = infer::get(bytes)?;
    let name = kind.extension().to_uppercase().replace("JPG", "JPEG");
    // Some signatures are two letters, with which a text may start too.
    let start = &bytes[..bytes.len().min(SIGNATURE_BYTES)];
    let is_text = !start.contains(&0) && start.first().is_some_and(u8::is_ascii_graphic);
    Some(match (kind.matcher_type(), kind.extension()) {
        (_, "pdf" | "rtf" | "odt" | "odp") => this_is(&format!("a document in {name}"), COPY_OUT),
        _ if bytes.starts_with(b"PK\x03\x04") => return archive(bytes),
        // Old files of Word and of Excel start alike.
        _ if is_text || bytes.starts_with(b"\xd0\xcf") => return None,
        (MatcherType::Text, _) => return None,
        (MatcherType::Image, _) => this_is(&format!("a {name} image"), TYPE_OUT),
        (MatcherType::Archive, "gz" | "bz2" | "xz" | "zst" | "7z" | "rar" | "tar") => {
            this_is(&format!("a {name} archive"), UNPACK)
        }
        _ => this_is(&format!("a {name} file"), EXPORT),
    })
}

/// The refusal of a zip archive, unless it may be a workbook.
fn archive(bytes: &[u8]) -> Option<Error> {
    let archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let names = Vec::from_iter(
        archive
            .file_names()
            .flatten()
            .map(|name| name.to_lowercase()),
    );
    let has = |start: &str| names.iter().any(|name| name.starts_with(start));
    if has("word/") || has("ppt/") {
        return Some(this_is("a Word document, or one of PowerPoint", COPY_OUT));
    }
    let may_be_workbook = has("content.xml") || names.iter().any(|name| name.ends_with(".rels"));
    (!may_be_workbook).then(|| this_is("a zip archive, and not a workbook", UNPACK))
}

/// The refusal of a text that opens in this way, if it can hold no table.
pub fn text(opening: &str) -> Option<Error> {
    let start = opening.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    let is_json = (start.strip_prefix('{')).is_some_and(|rest| rest.trim_start().starts_with('"'));
    Some(if is_json && opening.contains("\"nVersionMajor\"") {
        let remedy = "give its XML twin, which NIST's archive has under the same name with .xml in \
                      place of .json";
        this_is("ThermoML as JSON", remedy)
    } else if is_json {
        this_is("JSON", "give the table as CSV, as --format csv writes it")
    } else if opening.starts_with("version https://git-lfs") {
        this_is(
            "a Git LFS pointer, and not the data",
            "fetch the file itself with `git lfs pull`",
        )
    } else if opening.trim_end_matches(['\0', '\n']).contains('\0') {
        let remedy = "give a text file in UTF-8, a workbook, LaTeX, HTML or a ThermoML file";
        this_is("not text in a known encoding", remedy)
    } else {
        return None;
    })
}

/// The refusal of XML with this root.
pub fn xml(root: &str) -> Error {
    let root = crate::table::limits::excerpt(root);
    Error::data(format!(
        "this XML is not ThermoML: its root is <{root}>, not <DataReport>"
    ))
    .with_remedy("save the table as CSV or as a workbook")
}

/// The refusal of a page or a LaTeX document with no table.
pub fn document(is_page: bool) -> Error {
    match is_page {
        true => Error::data("this HTML page has no table")
            .with_remedy("if a script draws the table, copy it from the browser into a text file"),
        false => Error::data("this document has no table").with_remedy(
            "if its table is in another file, as with \\input, give that file; a picture of a table \
             cannot be read",
        ),
    }
}

pub fn own_report() -> Error {
    this_is(
        "a report of tensio, and no data",
        "give the file that the report was made from",
    )
}
