//! Any bytes as the sheet of an xlsx or ods workbook: no panic.
//!
//! The archive is made here, since its checksums would stop nearly every mutation of a whole file.
#![no_main]

use std::io::{Cursor, Write};

use libfuzzer_sys::fuzz_target;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const XLSX: [(&str, &str); 3] = [
    (
        "_rels/.rels",
        r#"<Relationships><Relationship Id="r" Type="a/officeDocument" Target="xl/workbook.xml"/></Relationships>"#,
    ),
    (
        "xl/workbook.xml",
        r#"<workbook><sheets><sheet name="A" r:id="r"/></sheets></workbook>"#,
    ),
    (
        "xl/_rels/workbook.xml.rels",
        r#"<Relationships><Relationship Id="r" Type="a/worksheet" Target="sheet.xml"/></Relationships>"#,
    ),
];

fuzz_target!(|bytes: &[u8]| {
    let parts = match bytes.starts_with(b"<worksheet") {
        true => [
            XLSX.map(|(name, xml)| (name, xml.as_bytes())).to_vec(),
            vec![("xl/sheet.xml", bytes)],
        ]
        .concat(),
        false => vec![("content.xml", bytes)],
    };
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive
            .start_file(
                name,
                SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
            )
            .unwrap();
        archive.write_all(content).unwrap();
    }
    tensio_fuzz::read(archive.finish().unwrap().get_ref());
});
