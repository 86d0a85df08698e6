//! The output of `eval`.

use super::report::{EvalResult, Values};
use crate::model::domain::RangeStatus;
use crate::notes::Note;
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::{Document, ShownCell, ShownTable, Tone};
use crate::report::figure::{Axis, Figure, Ink};
use crate::report::parts::{self, degrees, number};
use crate::report::task_result::{Detail, TaskResult};
use crate::text::{counted, significant};
use crate::units::celsius;

/// Beyond this many rows, only CSV and JSON have them all.
const MAX_ROWS: usize = 5000;
/// A longer grid is thinned for its plot.
const MAX_PLOTTED: usize = 1_000_000;

impl TaskResult for EvalResult {
    const COMMAND: &'static str = "eval";

    fn passed(&self) -> bool {
        self.is_pass()
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn document(&self, detail: Detail) -> Document {
        let (model, count) = (&self.points.model, self.points.iter().len());
        let mut document = Document::new(format!("Surface tension from {}", model.id));
        if !self.is_pass() {
            let points = counted(count, "point");
            document.verdict(false, format!("No σ for {} of {points}.", self.unanswered));
        }
        document.table(table(&self.points));
        let salinity = if model.is_saline() {
            " S is in g/kg."
        } else {
            ""
        };
        document.paragraph(format!(
            "σ and its expanded uncertainty U are in mN/m, and ∂σ/∂T in mN/(m·K).{salinity}"
        ));
        for sentence in &self.columns_read {
            document.paragraph(sentence);
        }
        if let Some(basis) = model.fit.as_ref().and_then(|fit| fit.error_basis) {
            document.paragraph(format!(
                "The uncertainty of this fit allows for {}. {}",
                basis.describe(),
                basis.limit()
            ));
        }
        if count > MAX_ROWS {
            document.paragraph(format!("These are the first {MAX_ROWS} of {count} points; --format csv or json gives them all."));
        }
        if detail == Detail::Full {
            document.figure(plot(&self.points, &document.title));
            document.heading("Source");
            document.facts(parts::model_facts(model));
            document.paragraph(parts::colophon());
        }
        document
    }

    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        csv_over(self.points.iter())
            .column("temperature (K)", |value| value.temperature)
            .column("salinity (g/kg)", |value| value.salinity)
            .when(self.points.model.is_saline())
            .column("sigma (mN/m)", |value| value.sigma)
            .column("uncertainty (mN/m)", |value| value.uncertainty)
            .column("slope (mN/m/K)", |value| value.slope)
            .column("range_status", |value| value.range_status.as_str())
            .finish()
    }
}

fn table(values: &Values) -> ShownTable {
    ShownTable::over(values.iter().take(MAX_ROWS))
        .number("T / K", |value| significant(value.temperature, 12))
        .number("t / °C", |value| degrees(value.temperature))
        .number("S", |value| {
            (value.salinity).map_or_else(String::new, |salinity| significant(salinity, 7))
        })
        .when(values.model.is_saline())
        .number("σ", |value| number(value.sigma, 6))
        .number("U", |value| number(value.uncertainty, 3))
        .number("∂σ/∂T", |value| number(value.slope, 6))
        .text("Range", |value| range_cell(value.range_status))
        .build()
}

fn range_cell(status: RangeStatus) -> ShownCell {
    let tone = match status {
        RangeStatus::OutOfRange => Tone::Bad,
        _ => Tone::Plain,
    };
    ShownCell::toned(status.to_string(), tone)
}

fn plot(values: &Values, title: &str) -> Figure {
    let mut figure = Figure::new("sigma", title, Axis::celsius(), Axis::sigma());
    let shown = values.iter().step_by(values.iter().len() / MAX_PLOTTED + 1);
    let points = shown.filter_map(|value| Some([celsius(value.temperature), value.sigma?, 0.0]));
    figure.points(&values.model.id, Ink::Series(0), points);
    figure
}
