//! Sends one result to stdout, stderr and the report folder.

use std::collections::HashSet;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use serde::Serialize;

use super::files::{Staged, buffered};
use super::options::{Format, OutputArgs, PlotFormat};
use super::progress::with_byte_count;
use crate::base::error::{Error, Result};
use crate::present::{Detail, Present};
use crate::report::document::Document;
use crate::report::{html, junit, markdown, plot, terminal};

const SCHEMA_VERSION: u32 = 1;

/// Writes the result wherever the options ask, and returns whether it passed.
pub fn emit(result: &impl Present, options: &OutputArgs) -> Result<bool> {
    emit_with(result, options, Staged::default())
}

/// The same, and puts the files in `staged` in place together with the report.
pub fn emit_with(result: &impl Present, options: &OutputArgs, mut staged: Staged) -> Result<bool> {
    // Files come first: when one cannot be written, stdout must be empty.
    if let Some(folder) = &options.out {
        stage_report(result, options, folder, &mut staged)?;
    }
    staged.commit()?;
    warn(&warnings(result));
    let document = |detail| document(result, options, detail);
    print(|out| match options.format {
        Format::Table => {
            out.write_all(terminal::render(&document(Detail::Summary), use_colour()).as_bytes())
        }
        Format::Markdown => {
            out.write_all(markdown::render(&document(Detail::Full), None).as_bytes())
        }
        Format::Junit => out.write_all(junit::render(&document(Detail::Summary)).as_bytes()),
        Format::Json => write_json(result, options, out),
        Format::Csv => result.write_csv(out),
    })?;
    Ok(result.passed())
}

/// Writes to stdout. A reader that has gone away, as `head` does, is no error.
pub fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::stdout().lock();
    // Output that goes to the screen, itself or through a pager, would be broken up by a count.
    let written = match Path::new("/dev/stdout").is_file() {
        true => with_byte_count(&mut out, |out| buffered(out, content)),
        false => buffered(&mut out, content),
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("write", "standard output", &error))
        }
        _ => Ok(()),
    }
}

pub fn warn(warnings: &[String]) {
    let mut stderr = BufWriter::new(io::stderr().lock());
    for warning in warnings {
        // With stderr closed there is nobody to warn.
        let _ = writeln!(stderr, "warning: {}", crate::base::text::printable(warning));
    }
}

/// Each warning once, though several models or files may have raised it.
fn warnings(result: &impl Present) -> Vec<String> {
    let mut seen = HashSet::new();
    result
        .warnings()
        .iter()
        .filter(|text| seen.insert(*text))
        .cloned()
        .collect()
}

fn use_colour() -> bool {
    let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !set("NO_COLOR")
        && io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn document(result: &impl Present, options: &OutputArgs, detail: Detail) -> Document {
    Document {
        meta: options.meta.clone(),
        warnings: warnings(result),
        ..result.document(detail)
    }
}

fn stage_report(
    result: &impl Present,
    options: &OutputArgs,
    folder: &Path,
    staged: &mut Staged,
) -> Result<()> {
    let document = document(result, options, Detail::Full);
    let svgs = document
        .figures()
        .map(plot::svg)
        .collect::<Result<Vec<_>>>()?;
    let mut write =
        |name: &str, bytes: &[u8]| staged.write(&folder.join(name), |out| out.write_all(bytes));
    let extension = if options.plot_format == PlotFormat::Png {
        "png"
    } else {
        "svg"
    };
    for ((stem, figure), svg) in document
        .figure_stems()
        .iter()
        .zip(document.figures())
        .zip(&svgs)
    {
        let name = format!("{stem}.{extension}");
        match options.plot_format {
            PlotFormat::Svg => write(&name, svg.as_bytes())?,
            PlotFormat::Png => write(&name, &plot::png(figure)?)?,
        }
    }
    write(
        "report.md",
        markdown::render(&document, Some(extension)).as_bytes(),
    )?;
    write("report.html", html::render(&document, &svgs).as_bytes())?;
    drop(document);
    staged.write(&folder.join("report.json"), |out| {
        write_json(result, options, out)
    })
}

fn write_json<R: Present>(result: &R, options: &OutputArgs, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Envelope<'a, R> {
        schema_version: u32,
        tool_version: &'a str,
        command: &'a str,
        passed: bool,
        warnings: Vec<String>,
        meta: serde_json::Map<String, serde_json::Value>,
        #[serde(flatten)]
        result: &'a R,
    }
    let mut meta = serde_json::Map::new();
    for (key, value) in &options.meta {
        let earlier = meta.get(key).and_then(|text| text.as_str());
        let value = earlier.map_or(value.clone(), |earlier| format!("{earlier}; {value}"));
        meta.insert(key.clone(), value.into());
    }
    let envelope = Envelope {
        schema_version: SCHEMA_VERSION,
        tool_version: env!("CARGO_PKG_VERSION"),
        command: R::COMMAND,
        passed: result.passed(),
        warnings: warnings(result),
        meta,
        result,
    };
    // serde_json makes many small writes, which are slow through `dyn Write`.
    let mut out = BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer_pretty(&mut out, &envelope)?;
    out.write_all(b"\n")?;
    out.flush()
}
