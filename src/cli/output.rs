//! Sends one result to stdout, stderr and the report folder.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use super::interrupt;
use super::options::{Format, OutputArgs};
use super::progress::with_byte_count;
use crate::error::{Error, Result};
use crate::progress::Counting;
use crate::report::files::{Staged, buffered};
use crate::report::task_result::{Detail, TaskResult};
use crate::report::{Report, junit, markdown, terminal};
use crate::text::{and_more_in_json, first_few, printable};

/// Writes the report wherever the options ask, and returns whether it passed.
pub fn emit(report: Report<impl TaskResult>, options: &OutputArgs) -> Result<bool> {
    let staged = report.staging();
    emit_with(report, options, staged)
}

/// The same, and puts the files in `staged` in place together with the report.
pub fn emit_with<T: TaskResult>(
    report: Report<T>,
    options: &OutputArgs,
    staged: Staged<'static>,
) -> Result<bool> {
    if options.out.is_some() {
        interrupt::watch()?;
    }
    // Files come first: when one cannot be written, stdout must be empty.
    let report = commit(report, options, staged)?;
    warn(&first_few(
        report.warnings(),
        T::MAX_WARNINGS_SHOWN,
        and_more_in_json,
    ));
    print(|out| render(&report, options.format, out))?;
    Ok(report.passed())
}

/// Gives the report its heading, and puts the files in `staged` in place with any that `--out` asks for.
pub fn commit<T: TaskResult>(
    report: Report<T>,
    options: &OutputArgs,
    staged: Staged<'static>,
) -> Result<Report<T>> {
    let report = options.headed(report);
    with_byte_count(|progress| {
        let mut staged = staged.with_progress(progress);
        if let Some(folder) = &options.out {
            report.stage(folder, &mut staged)?;
        }
        staged.commit()
    })?;
    Ok(report)
}

fn render(report: &Report<impl TaskResult>, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let text = match format {
        Format::Table => terminal::render(&report.document(Detail::Summary), use_colour()),
        Format::Markdown => markdown::render(&report.document(Detail::Full), None),
        Format::Junit => junit::render(&report.document(Detail::Summary)),
        Format::Json => return report.write_json(out),
        Format::Csv => {
            return TaskResult::rows(&**report).map_or(Ok(()), |rows| rows.write_csv(out));
        }
    };
    out.write_all(text.as_bytes())
}

/// Writes to stdout. A reader that has gone away, as `head` does, is no error.
pub fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::stdout().lock();
    // Output that goes to the screen, itself or through a pager, would be broken up by a count.
    let written = match Path::new("/dev/stdout").is_file() {
        true => {
            with_byte_count(|progress| buffered(&mut Counting::new(&mut out, progress), content))
        }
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
        let _ = writeln!(stderr, "warning: {}", printable(warning));
    }
}

fn use_colour() -> bool {
    let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !set("NO_COLOR")
        && io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}
