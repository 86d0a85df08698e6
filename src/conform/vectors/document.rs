//! The output of `vectors`.

use super::Vectors;
use crate::conform::grade::PRINTED;
use crate::conform::probes::ProbeKind;
use crate::conform::sample::EXACT;
use crate::conform::subject::SubjectUnits;
use crate::notes::Note;
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::{Document, ShownTable};
use crate::report::parts::{self, degrees, number};
use crate::report::task_result::{Detail, TaskResult};
use crate::text::{counted, shortest, significant};
use std::collections::BTreeMap;

impl TaskResult for Vectors {
    const COMMAND: &'static str = "vectors";

    fn passed(&self) -> bool {
        !self.points.is_empty()
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn document(&self, detail: Detail) -> Document {
        let mut document = Document::new(format!("Test vectors for {}", self.model.id));
        document.table(self.points_table());
        document.table(self.purposes_table());
        document.paragraph(format!(
            "{}. Compare within {} mN/m in double precision, and within {PRINTED} mN/m otherwise. \
             --format csv or json gives every digit.",
            counted(self.points.len(), "point"),
            shortest(EXACT)
        ));
        if detail == Detail::Full {
            document.heading("Source");
            document.facts(parts::model_facts(&self.model));
            document.paragraph(parts::colophon());
        }
        document
    }

    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        let SubjectUnits {
            temperature,
            salinity,
            sigma,
        } = self.units;
        let factor = sigma.factor();
        csv_over(&self.points)
            .column(format!("temperature ({temperature})"), move |point| {
                temperature.express(point.temperature)
            })
            .column(format!("salinity ({salinity})"), move |point| {
                point.salinity.map(|value| salinity.express(value))
            })
            .when(self.model.is_saline())
            .column(format!("sigma ({sigma})"), move |point| {
                point.sigma / factor
            })
            .column(format!("tolerance ({sigma})"), move |point| {
                point.tolerance / factor
            })
            .column(format!("uncertainty ({sigma})"), move |point| {
                point.uncertainty.map(|value| value / factor)
            })
            .column("range_status", move |point| point.range_status.to_string())
            .column("purpose", move |point| point.purpose.to_string())
            .finish()
    }
}

impl Vectors {
    fn points_table(&self) -> ShownTable {
        ShownTable::over(&self.points)
            .number("t / °C", |point| degrees(point.temperature))
            .number("S / (g/kg)", |point| {
                significant(point.salinity.unwrap_or_default(), 9)
            })
            .when(self.model.is_saline())
            .number("σ / (mN/m)", |point| number(point.sigma, 10))
            .text("Range", |point| point.range_status.to_string())
            .text("Purpose", |point| point.purpose.to_string())
            .build()
    }

    fn purposes_table(&self) -> ShownTable {
        let mut counts: BTreeMap<ProbeKind, usize> = BTreeMap::new();
        for point in &self.points {
            *counts.entry(point.purpose).or_default() += 1;
        }
        ShownTable::over(counts)
            .text("Purpose", |(kind, _)| kind.to_string())
            .number("Points", |(_, count)| count.to_string())
            .text("What it catches", |(kind, _)| what_it_catches(*kind))
            .build()
    }
}

fn what_it_catches(kind: ProbeKind) -> &'static str {
    match kind {
        ProbeKind::Boundary => "A strict comparison at the end of a range or a region",
        ProbeKind::CheckValue => "A departure from a published check value",
        ProbeKind::TableRow => "A departure from the published table",
        ProbeKind::NearCritical => "A wrong Tc, a floor on τ, or digits lost in 1 − T/Tc",
        ProbeKind::BesideBoundary => "A range that is cut short, or a switch in the wrong place",
        ProbeKind::Resolution => "Single precision, and a cache that is too coarse",
        ProbeKind::Grid => "A wrong constant, interpolation, or a fault confined to 1 K",
    }
}
