//! Tells the files of our own reports from all others, by their bytes.
//!
//! Only these may be replaced in a report folder, and none of them is data. The marks must stay true
//! of every release, because the reports of earlier ones are still in users' folders.

use std::io::Cursor;

/// All the words of one entry stand in any `report.md`. Two kinds of report have no method, which
/// would name the tool: that of a subject that could not be run, and a list of models.
const MARKDOWN: [[&str; 2]; 3] = [
    [
        "\nWritten by tensio ",
        ", which is not affiliated with IAPWS.",
    ],
    [
        "Conformance to ",
        "**: The subject could not be run, so nothing was graded.",
    ],
    ["Models of surface tension", "**Formula"],
];
const HTML_END: &str = "<p class=\"end\">End of report</p>";
const SVG_START: &str = "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"720\" height=";
const SVG_ATTRIBUTES: &str = " role=\"img\" stroke-linejoin=\"round\">";

// A plot in PNG, in pixels: its width, and the top edge of its frame.
const PNG_WIDTH: u32 = 2160;
const FRAME_ROW: usize = 120;
const FRAME_COLUMNS: std::ops::Range<usize> = 240..2090;
const FRAME_INK: u8 = 0x19;

/// Whether `bytes` are a `report.md`, `report.json`, `report.html` or plot that tensio wrote.
/// What `--format json` and `--format markdown` print is the same, and counts too.
pub fn is_own_report(bytes: &[u8]) -> bool {
    let has = |words: &str| memchr::memmem::find(bytes, words.as_bytes()).is_some();
    let starts = |words: &str| bytes.starts_with(words.as_bytes());
    (starts("# ") && MARKDOWN.iter().any(|marks| marks.iter().copied().all(has)))
        || (starts("<!DOCTYPE html>") && has(HTML_END))
        || (starts(SVG_START) && has(SVG_ATTRIBUTES))
        || is_own_json(bytes)
        || is_own_png(bytes)
}

fn is_own_json(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    matches!(
        Vec::from_iter(start.split_whitespace())[..],
        [
            "{",
            "\"schema_version\":",
            _,
            "\"tool_version\":",
            _,
            "\"command\":",
            ..
        ]
    )
}

/// It holds no text, so it is known by its width, its white margin and its frame.
fn is_own_png(bytes: &[u8]) -> bool {
    let Ok(mut image) = png::Decoder::new(Cursor::new(bytes)).read_info() else {
        return false;
    };
    if image.info().width != PNG_WIDTH || image.info().color_type != png::ColorType::Rgb {
        return false;
    }
    let mut rows = std::iter::from_fn(|| Some(image.next_row().ok()??.data().to_vec()));
    let is_white = |row: Vec<u8>| row.iter().all(|level| *level == u8::MAX);
    let is_frame = |row: Vec<u8>| {
        let edge = row.get(3 * FRAME_COLUMNS.start..3 * FRAME_COLUMNS.end);
        edge.is_some_and(|edge| edge.iter().all(|level| *level == FRAME_INK))
    };
    rows.next().is_some_and(is_white) && rows.nth(FRAME_ROW - 1).is_some_and(is_frame)
}
