//! The weight that a row has before any fit: 1/u² with u = U/2, or the same for all.

use crate::error::{Error, Result};
use crate::flags::OnByDefault;
use crate::measurements::Row;
use crate::model::fit_record::{Scaling, Weights};

/// The weight of a smaller uncertainty could overflow, so it counts as zero.
const LEAST_UNCERTAINTY: f64 = 1e-100;

/// What the errors of the rows are taken to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ErrorMethod {
    /// The rows of a data set share an error.
    #[default]
    SharedErrors,
    /// Plain least squares.
    IndependentRows,
}

// A doc comment here would become a heading of `--help`.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct WeightingOptions {
    /// Ignore the uncertainties that the rows state
    #[arg(long)]
    pub unweighted: bool,
    /// Allow for the error that the rows of each data set share; on unless =false
    #[arg(long, on_by_default())]
    pub set_offsets: Option<bool>,
    /// Fit by plain least squares, as other software does, with every row as independent
    #[arg(long)]
    pub independent_errors: bool,
}

impl WeightingOptions {
    pub fn method(self) -> Result<ErrorMethod> {
        match (self.set_offsets, self.independent_errors) {
            (Some(true), true) => Err(Error::usage(
                "--set-offsets and --independent-errors ask for different methods",
            )
            .with_remedy("give only one of them")),
            (Some(false), _) | (_, true) => Ok(ErrorMethod::IndependentRows),
            _ => Ok(ErrorMethod::SharedErrors),
        }
    }
}

/// How the stated uncertainties of some rows are used.
#[derive(Clone, Copy, Debug)]
pub struct UsualUncertainty {
    /// The U of a row that states none: the median over the sets of their median U. There is none
    /// if no uncertainty is used.
    usual: Option<f64>,
}

impl UsualUncertainty {
    pub fn of(rows: impl Iterator<Item = Row>, unweighted: bool) -> Self {
        let mut by_set: Vec<Vec<f64>> = Vec::new();
        for row in rows.filter(|row| !unweighted && row.weight != Some(0.0)) {
            by_set.resize_with(by_set.len().max(row.set as usize + 1), Vec::new);
            by_set[row.set as usize].extend(row.uncertainty.filter(|_| !is_critical_point(&row)));
        }
        let mut medians = Vec::from_iter(by_set.iter_mut().filter_map(|set| midpoint(set)));
        Self {
            usual: midpoint(&mut medians),
        }
    }

    pub fn weights(self) -> Weights {
        match self.usual {
            Some(_) => Weights::InverseVariance,
            None => Weights::Equal,
        }
    }

    /// The standard uncertainty of `row`, or 0 if none is used.
    #[inline]
    pub fn standard(self, row: &Row) -> f64 {
        (self.usual).map_or(0.0, |usual| row.uncertainty.unwrap_or(usual) / 2.0)
    }

    /// What a column of weights multiplies its weight by. It is 0 for a row that only marks the
    /// critical point.
    #[inline]
    pub fn multiplier(self, row: &Row) -> Result<f64> {
        match row.weight.unwrap_or(1.0) {
            given if given < 0.0 || given.is_nan() => Err(not_a_weight()),
            given if self.usual.is_none() || given == 0.0 => Ok(given),
            _ if is_critical_point(row) => Ok(0.0),
            given if self.standard(row) > LEAST_UNCERTAINTY => Ok(given),
            _ => Err(zero_uncertainty()),
        }
    }
}

/// σ = 0 with no uncertainty is a definition, and no measurement.
pub fn is_critical_point(row: &Row) -> bool {
    row.sigma == 0.0 && row.uncertainty == Some(0.0)
}

/// The median, which for an even number of values is halfway between two. It reorders `values`.
pub fn midpoint(values: &mut [f64]) -> Option<f64> {
    let is_even = values.len().is_multiple_of(2);
    let below = values.len().checked_sub(1)? / 2;
    let (_, low, above) = values.select_nth_unstable_by(below, f64::total_cmp);
    let high = above.iter().copied().reduce(f64::min).filter(|_| is_even);
    Some(low.midpoint(high.unwrap_or(*low)))
}

/// Where the size of the covariance of plain least squares comes from.
pub fn scaling(weights: Weights, absolute_sigma: bool) -> Result<Scaling> {
    match (absolute_sigma, weights) {
        (false, _) => Ok(Scaling::ReducedChiSquare),
        (true, Weights::Equal) => Err(Error::usage(
            "--absolute-sigma takes the standard errors from the rows' uncertainties, and they have none",
        )
        .with_remedy("give them with --uncertainty VALUE, or leave out --absolute-sigma")),
        (true, _) => Ok(Scaling::Absolute),
    }
}

#[cold]
fn zero_uncertainty() -> Error {
    Error::data("the uncertainty is zero, which would give this row all the weight")
        .with_remedy("give its real uncertainty, or ignore all uncertainties with --unweighted")
}

#[cold]
fn not_a_weight() -> Error {
    Error::data("the weight of this row is not a number of 0 or more")
        .with_remedy("correct the cell; if this column is something else, add --column weight=none")
}
