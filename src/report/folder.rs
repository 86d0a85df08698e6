//! The files of a report folder: the plots, the Markdown, the HTML and the JSON.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use super::document::Document;
use super::files::Staged;
use super::plot::PlotFormat;
use super::task_result::{Detail, TaskResult};
use super::{Report, html, markdown, plot};
use crate::error::{Error, Result};
use crate::own_files::is_own_report;

/// Only `report.json` is ever larger, and it is known by its start.
const MOST_BYTES_READ: u64 = 64 << 20;

impl<T: TaskResult> Report<T> {
    /// Adds every file of the report to `staged`.
    pub(crate) fn stage(&self, folder: &Path, staged: &mut Staged<'_>) -> Result<()> {
        staged.replace_report_in(folder, plots_of_earlier_report);
        let mut add = |name: &str, bytes: &[u8]| {
            replace(staged, &folder.join(name), |out| out.write_all(bytes))
        };
        let document = self.document(Detail::Full);
        // The HTML embeds SVG, whatever the format of the plot files.
        let svgs = svgs(&document)?;
        let extension = self.plot_format.extension();
        let stems = document.figure_stems();
        for ((stem, figure), svg) in stems.iter().zip(document.figures()).zip(&svgs) {
            let name = format!("{stem}.{extension}");
            match self.plot_format {
                PlotFormat::Svg => add(&name, svg.as_bytes())?,
                PlotFormat::Png => add(&name, &plot::png(figure)?)?,
            }
        }
        add(
            "report.md",
            markdown::render(&document, Some(extension)).as_bytes(),
        )?;
        add("report.html", html::render(&document, &svgs).as_bytes())?;
        replace(staged, &folder.join("report.json"), |out| {
            self.write_json(out)
        })
    }

    /// The whole report with its plots, as a page and as a part of another page.
    pub(crate) fn html_page_and_fragment(&self) -> Result<[String; 2]> {
        let document = self.document(Detail::Full);
        let svgs = svgs(&document)?;
        Ok([
            html::render(&document, &svgs),
            html::fragment(&document, &svgs),
        ])
    }
}

/// Stages a file of the report, unless its name is taken by a file that we did not write.
fn replace(
    staged: &mut Staged<'_>,
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    staged.check(path)?;
    if path.symlink_metadata().is_ok() && !is_ours(path) {
        let cause = format!(
            "`{}` was not written by tensio, and would be replaced",
            path.display()
        );
        return Err(Error::usage(cause).with_remedy("move it, or choose another folder"));
    }
    staged.write(path, content)
}

fn is_ours(path: &Path) -> bool {
    let mut bytes = Vec::new();
    let read = |file: File| file.take(MOST_BYTES_READ).read_to_end(&mut bytes);
    // To open a pipe would block.
    path.is_file() && File::open(path).and_then(read).is_ok() && is_own_report(&bytes)
}

fn svgs(document: &Document) -> Result<Vec<String>> {
    document.figures().map(plot::svg).collect()
}

/// The plots that the report now in `folder` shows. Nothing else there is ours to remove.
fn plots_of_earlier_report(folder: &Path) -> Vec<PathBuf> {
    let read = |name: &str| {
        let path = folder.join(name);
        let text = is_ours(&path).then(|| fs::read_to_string(path).ok());
        text.flatten().unwrap_or_default()
    };
    let report = read("report.md");
    let images = report.lines().filter(|line| line.starts_with("!["));
    let names = images.filter_map(|line| line.rsplit_once("](")?.1.strip_suffix(')'));
    let plots: Vec<PathBuf> = names
        .filter(|name| is_plot_name(name))
        .map(|name| folder.join(name))
        .filter(|path| is_ours(path))
        .collect();
    // With more plots than the page has, the user has linked a copy, and we cannot tell which it is.
    match plots.len() <= read("report.html").matches("<figure>").count() {
        true => plots,
        false => Vec::new(),
    }
}

fn is_plot_name(name: &str) -> bool {
    let stem = name.strip_suffix(".svg").or(name.strip_suffix(".png"));
    stem.is_some_and(|stem| stem.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'))
}
