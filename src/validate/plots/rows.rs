//! What every plot of a validation needs: its rows as points, and the model beside them.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::numerics::quantile::quantile;
use crate::report::figure::{Figure, Ink};
use crate::report::parts::brief;
use crate::text::{counted, significant};
use crate::units::{Point, Span};
use crate::validate::reference::Expected;
use crate::validate::report::ValidationResult;
use crate::validate::rows::{JudgedRow, RowVerdict};

/// Further sets share one grey marker.
const NAMED_SETS: usize = 12;
/// Rows within this many kelvin are at one temperature, and a plot against it shows nothing.
const ONE_TEMPERATURE: f64 = 1.0;

pub struct Plots<'r> {
    pub result: &'r ValidationResult,
    /// The sets that have a marker of their own.
    named_sets: Vec<usize>,
    /// The model is drawn at this salinity.
    median_salinity: Option<f64>,
}

impl<'r> Plots<'r> {
    pub fn new(result: &'r ValidationResult) -> Self {
        let rows = result.rows.data.rows();
        let mut salinities: Vec<f64> = rows.filter_map(|row| row.salinity).collect();
        Self {
            result,
            named_sets: sets_to_name(result),
            median_salinity: quantile(&mut salinities, 0.5),
        }
    }

    /// The temperatures of the rows that are `chosen`, if there are any.
    pub fn temperatures(&self, chosen: impl Fn(&JudgedRow) -> bool) -> Option<Span> {
        let rows = self.result.rows.iter().filter(chosen);
        Span::covering(rows.map(|row| row.data.temperature))
    }

    /// The temperature of the rows, if they have only one.
    pub fn one_temperature(&self) -> Option<f64> {
        let span = self.temperatures(|_| true)?;
        (span.width() <= ONE_TEMPERATURE).then_some(span.low + span.width() / 2.0)
    }

    pub fn control_chart_has_every_row(&self) -> bool {
        let ValidationResult { rows, logbook, .. } = self.result;
        (rows.iter()).all(|row| logbook.dates.date(row.index).is_some() && row.residual.is_some())
    }

    /// The residual of `row` with its error bar, as it is plotted at `x`.
    pub fn residual_point(&self, x: f64, row: &JudgedRow) -> Option<[f64; 3]> {
        let (deviation, sigma) = (self.result.deviation, row.model_sigma?);
        let bar = row.data.uncertainty.unwrap_or(0.0);
        let residual = deviation.of(row.residual?, sigma);
        residual
            .is_finite()
            .then(|| [x, residual, deviation.of(bar, sigma)])
    }

    /// How far from zero a row reaches in a plot of the residuals, with its bar and its limits.
    pub fn plotted_height(&self, row: &JudgedRow) -> Option<f64> {
        let [_, residual, bar] = self.residual_point(0.0, row)?;
        let tolerance = row.assessment.map(|assessment| assessment.tolerance);
        let limit = tolerance.or(row.model_uncertainty).unwrap_or(0.0);
        Some((residual.abs() + bar).max(self.result.deviation.of(limit, row.model_sigma?)))
    }

    pub fn model_salinity(&self) -> f64 {
        self.median_salinity.unwrap_or_default()
    }

    pub fn model_at(&self, kelvin: f64) -> Expected {
        let point = Point::new(kelvin, self.model_salinity());
        self.result.rows.reference.at(point)
    }

    pub fn at_salinity(&self) -> String {
        match self.median_salinity {
            Some(salinity) => format!(" at {} g/kg, the median salinity", significant(salinity, 5)),
            None => String::new(),
        }
    }

    /// One layer for each set, and a ring about each row that fails. `point` places a row, if it is
    /// to be shown.
    pub fn add_rows(&self, figure: &mut Figure, point: impl Fn(JudgedRow) -> Option<[f64; 3]>) {
        let ValidationResult { rows, sets, .. } = self.result;
        if let unnamed @ 1.. = sets.count() - self.named_sets.len() {
            let others = rows
                .iter()
                .filter(|row| !self.named_sets.contains(&(row.data.set as usize)));
            figure.points(
                counted(unnamed, "other set"),
                Ink::Grey,
                others.filter_map(&point),
            );
        }
        for (series, set) in self.named_sets.iter().enumerate() {
            let label = brief(rows.data.sets[*set].title());
            let members = sets.members(*set).map(|index| rows.get(index));
            figure.points(label, Ink::Series(series), members.filter_map(&point));
        }
        let failed = rows.iter().filter(|row| row.verdict == RowVerdict::Fail);
        let rings = failed.filter_map(&point).map(|[x, y, _]| [x, y, 0.0]);
        let label = match rows.tolerance {
            Some(_) => "does not pass",
            None => "fails: |Eₙ| > 1",
        };
        figure.points(label, Ink::Ring, rings);
    }
}

/// The sets that fail, and then the largest, in the order of the files.
fn sets_to_name(result: &ValidationResult) -> Vec<usize> {
    let ranked = result.sets.summaries(&result.rows).map(|entry| {
        let counts = entry.summary.counts;
        (Reverse((counts.failed > 0, counts.rows)), entry.set)
    });
    ranked
        .k_smallest(NAMED_SETS)
        .map(|(_, set)| set)
        .sorted()
        .collect()
}
