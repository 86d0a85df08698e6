//! The output of `list`.

use super::report::Listing;
use crate::model::Model;
use crate::model::file::Kind;
use crate::notes::Note;
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::{Document, ShownTable};
use crate::report::parts::{self, degrees};
use crate::report::task_result::{Detail, TaskResult};
use crate::text::shortest;
use crate::units::Span;

impl TaskResult for Listing {
    const COMMAND: &'static str = "list";

    fn passed(&self) -> bool {
        true
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn document(&self, detail: Detail) -> Document {
        let mut document = Document::new("Models of surface tension");
        if !self.detailed {
            document.table(overview(self));
            document.paragraph(
                "Constants marked second-hand were not read in the original paper. A form is a \
                 starting point for fit. For one model's formula and source: tensio list ID",
            );
        }
        if self.detailed || detail == Detail::Full {
            for model in &self.models {
                describe(&mut document, model);
            }
        }
        document
    }

    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        csv_over(&self.models)
            .column("id", |model| model.id())
            .column("substance", |model| model.substance.id.as_str())
            .column("constants", |model| origin(model))
            .column("formula", |model| model.formula())
            .column("from (K)", |model| model.domain.valid_temperatures().low)
            .column("to (K)", |model| model.domain.valid_temperatures().high)
            .column("source", |model| model.citation().unwrap_or_default())
            .finish()
    }
}

fn overview(listing: &Listing) -> ShownTable {
    ShownTable::over(&listing.models)
        .text("Id", |model| model.id())
        .text("Substance", |model| &model.substance.id)
        .text("Valid for t / °C", |model| {
            let valid = model.domain.valid_temperatures();
            format!("{} to {}", degrees(valid.low), degrees(valid.high))
        })
        .text("Constants", |model| origin(model))
        .build()
}

/// Where the constants come from.
fn origin(model: &Model) -> &'static str {
    match model.kind {
        Kind::Standard => "standard",
        Kind::Form => "form, our fit",
        Kind::Correlation if model.source.secondary => "second-hand",
        Kind::Correlation => "as given",
    }
}

fn describe(document: &mut Document, model: &Model) {
    document.heading(&model.name);
    let mut facts = parts::model_facts(model);
    if let Some(stated) = Span::covering(model.uncertainty.points.iter().map(|point| point.value)) {
        let (least, most) = (shortest(stated.low), shortest(stated.high));
        let range = format!("{least} to {most} mN/m; tensio eval gives it at a point");
        facts.push(("U", range).into());
    }
    if let Some(accepted) = model.accepted_tc {
        facts.push(("Accepted Tc", format!("{} K", shortest(accepted.kelvin))).into());
    }
    let mut citations: Vec<&str> = model.tables.iter().map(|t| t.citation.as_str()).collect();
    citations.dedup();
    if !citations.is_empty() {
        facts.push(("Checked against", citations.join("; ")).into());
    }
    document.facts(facts);
    if (model.domain.regions.iter()).any(|region| region.uncertainty.is_some()) {
        document.table(regions(model));
    }
}

fn regions(model: &Model) -> ShownTable {
    ShownTable::over(&model.domain.regions)
        .text("Region", |region| region.name.clone().unwrap_or_default())
        .text("Range", |region| region.to_string())
        .text("Status", |region| region.status.to_string())
        .number("U / (mN/m)", |region| parts::number(region.uncertainty, 2))
        .number("U / %", |r| parts::number(r.uncertainty_percent, 2))
        .build()
}
