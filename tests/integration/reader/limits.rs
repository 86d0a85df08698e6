//! Each limit of a data file is a quick refusal, under a cap on memory and time.

use std::fs::File;

use super::workbooks::workbook;
use crate::support::Sandbox;

const HEADER: &str = "T (K),sigma (mN/m)\n";

fn refuses(content: impl AsRef<[u8]>, limit: &str) {
    (Sandbox::new().write("a", content).run_capped("validate a"))
        .refuses(&["past the limit", limit]);
}

#[test]
fn a_file_over_one_gibibyte() {
    let sandbox = Sandbox::new();
    let file = File::create(sandbox.path("a")).unwrap();
    file.set_len((1 << 30) + 1).unwrap();
    sandbox.run_capped("validate a").refuses(&["1 GiB"]);
}

#[test]
fn one_row_over_ten_million() {
    refuses(
        HEADER.to_owned() + &"1,1\n".repeat(10_000_001),
        "10 million rows",
    );
}

#[test]
fn a_row_that_never_ends() {
    refuses(HEADER.to_owned() + &"1".repeat(20 << 20), "16 MiB");
}

#[test]
fn a_workbook_that_unpacks_to_over_512_mebibytes() {
    let mut book = workbook(&[("Data", HEADER)]);
    // The first entry of the zip's directory gives its unpacked size at this offset.
    let size = book
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap()
        + 24;
    book[size..size + 4].copy_from_slice(&(513_u32 << 20).to_le_bytes());
    refuses(book, "512 MiB");
}

#[test]
fn one_distant_cell_does_not_fill_the_memory() {
    let rows = format!(
        "{HEADER}300,71.7{}{}note",
        "\n".repeat(1_000_000),
        ",".repeat(25)
    );
    let sandbox = Sandbox::new();
    sandbox.write("a", workbook(&[("Data", &rows)]));
    sandbox.run_capped("validate a").exits(0);
}

#[test]
fn xml_over_256_levels_deep() {
    let nested = |depth| {
        format!(
            "<DataReport>{}{}</DataReport>",
            "<a>".repeat(depth),
            "</a>".repeat(depth)
        )
    };
    refuses(nested(256), "256 levels");
    refuses(nested(1_000_000), "256 levels");
    super::run(nested(255), "").refuses(&["it holds no data"]);
}
