//! How well a model agrees with rows of data, and the one number by which it is ranked.

use serde::Serialize;

use super::Entry;
use super::regions::Region;
use crate::analysis::residuals::normalised_error;
use crate::base::text::counted;
use crate::data::dataset::Row;
use crate::data::statistics::{Accumulator, EnBasis, Statistics};
use crate::engine::model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Criterion {
    ChiSquare,
    Rms,
}

#[derive(Clone, Debug, Serialize)]
pub struct Agreement {
    pub statistics: Statistics,
    /// Σ (residual/u)², with u = U/2. Absent unless there are rows, and each has a U.
    pub chi_square: Option<f64>,
}

/// Data − model, for a row in the model's range.
pub fn residual(model: &Model, row: &Row) -> Option<f64> {
    let at = (model.domain).locate_row(row.temperature, row.salinity.unwrap_or(0.0));
    at.region
        .map(|_| row.sigma - model.sigma(at.kelvin, at.salinity))
}

#[derive(Clone, Default)]
struct Sums {
    statistics: Accumulator,
    chi_square: f64,
    lacks_uncertainty: bool,
}

impl Sums {
    fn add(&mut self, row: &Row, residual: f64) {
        let en = normalised_error(residual, row.uncertainty, None);
        self.statistics.add(row.sigma, residual, en);
        match en {
            Some(en) => self.chi_square += 4.0 * en * en,
            None => self.lacks_uncertainty = true,
        }
    }

    fn finish(&self) -> Agreement {
        let statistics = self.statistics.finish(EnBasis::Data);
        Agreement {
            chi_square: (statistics.n > 0 && !self.lacks_uncertainty).then_some(self.chi_square),
            statistics,
        }
    }
}

impl Agreement {
    /// Over all of `rows`, and in each region.
    pub fn of(
        model: &Model,
        rows: impl Iterator<Item = Row>,
        regions: &[Region],
    ) -> (Self, Vec<Self>) {
        let (mut overall, mut parts) = (Sums::default(), vec![Sums::default(); regions.len()]);
        for row in rows {
            let residual = residual(model, &row).unwrap_or(f64::NAN);
            overall.add(&row, residual);
            parts[Region::index_of(regions, row.temperature)].add(&row, residual);
        }
        (overall.finish(), parts.iter().map(Sums::finish).collect())
    }
}

impl Criterion {
    /// χ² if every row has an uncertainty, and else the rms.
    pub fn choose(
        rows: impl Iterator<Item = Row> + Clone,
        unweighted: bool,
        warnings: &mut Vec<String>,
    ) -> Self {
        let has_uncertainty = |row: &Row| normalised_error(0.0, row.uncertainty, None).is_some();
        let (all, stated) = (rows.clone().count(), rows.filter(has_uncertainty).count());
        if unweighted || stated == 0 {
            return Self::Rms;
        }
        if stated == all {
            return Self::ChiSquare;
        }
        warnings.push(format!(
            "only {stated} of {} have an uncertainty, so all count equally; to weight them, give \
             the others one with --uncertainty",
            counted(all, "row")
        ));
        Self::Rms
    }

    /// The lower the better. Absent without rows.
    pub fn misfit(self, agreement: &Agreement) -> Option<f64> {
        match self {
            Self::ChiSquare => agreement.chi_square,
            Self::Rms => agreement.statistics.rms,
        }
    }

    /// What a model is ranked by. One that has no such number comes last.
    pub fn score(self, entry: &Entry) -> f64 {
        self.misfit(&entry.agreement)
            .filter(|score| !score.is_nan())
            .unwrap_or(f64::INFINITY)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::ChiSquare => "χ²",
            Self::Rms => "rms",
        }
    }
}
