//! Puts relative measurements on a reference value that does not come from a standard's equation.
//!
//! A relative measurement is a ratio to σ at a calibration point, times the value that its authors
//! assumed there, which was usually that of IAPWS. Each such row is multiplied by the value that a
//! [`Reference`] gives at that point, over the assumed one.

use super::plan::Step;
use super::{Screening, is_measured, outliers};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::fit::notes::FitNote;
use crate::fit::problem::locate;
use crate::fit::refit::fitted_model;
use crate::fit::solve::Solved;
use crate::measurements::Row;
use crate::model::Model;
use crate::text::{counted, fixed, shortest};
use crate::units::{Span, Temperature, describe_temperature};

/// A given value serves a calibration this near its temperature, in K, as 0 °C does 0.01 °C.
const SAME_TEMPERATURE: f64 = 0.03;
/// How far past the absolute measurements their fit is trusted, in K.
const REACH: f64 = 5.0;
/// Reference values of one liquid differ by much less than this share.
const WRONG_CHANGE: f64 = 0.02;

/// Where the new reference values come from.
#[derive(Clone, Debug)]
pub enum Reference {
    /// A fit to the rows that are not relative.
    Absolute,
    Model(Box<Model>),
    Value {
        kelvin: f64,
        sigma: f64,
    },
}

impl Reference {
    /// `absolute`, a model, or `T=SIGMA`.
    pub fn parse(text: &str, catalogue: &Catalogue) -> Result<Self> {
        let Some((temperature, sigma)) = text.split_once('=') else {
            return Ok(match text {
                "absolute" => Self::Absolute,
                model => Self::Model(Box::new(catalogue.find(model)?)),
            });
        };
        let kelvin = temperature.parse::<Temperature>()?.kelvin();
        match sigma.trim().parse() {
            Ok(sigma) if sigma > 0.0 && sigma < 1e6 => Ok(Self::Value { kelvin, sigma }),
            _ => Err(Error::usage(format!("`{sigma}` is not a surface tension"))
                .with_remedy("write it in mN/m, as in --rescale-to 20C=72.85")),
        }
    }

    fn at(&self, kelvin: f64) -> Option<f64> {
        match self {
            Self::Value { kelvin: at, sigma } => {
                ((kelvin - at).abs() <= SAME_TEMPERATURE).then_some(*sigma)
            }
            Self::Model(model) => {
                let at = model.domain.locate_row(kelvin, 0.0);
                at.region.map(|_| model.sigma(at.kelvin, 0.0))
            }
            Self::Absolute => None,
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Absolute => "a fit to the absolute measurements alone".to_owned(),
            Self::Model(model) => format!("the model {}", model.id),
            Self::Value { kelvin, sigma } => {
                format!(
                    "{} mN/m at {}",
                    shortest(*sigma),
                    describe_temperature(*kelvin)
                )
            }
        }
    }
}

impl Screening<'_> {
    pub(super) fn rescale(&mut self) -> Result<()> {
        let planned = &self.plan.references;
        if planned.is_empty() {
            return Ok(());
        }
        let rows = self.data.rows().enumerate();
        let relative =
            Vec::from_iter(rows.filter(|(_, row)| row.is_relative() && self.is_kept(row)));
        if relative.is_empty() {
            return self.nothing_to_rescale();
        }
        let mut references = Vec::new();
        for reference in planned {
            references.push(match reference {
                Reference::Absolute => Reference::Model(Box::new(self.absolute_fit()?)),
                given => given.clone(),
            });
        }
        self.warn_of_dependence();
        let mut factors_by_set = vec![Vec::new(); self.decisions.len()];
        for &(index, mut row) in &relative {
            let factor = factor(&row, &references).map_err(|e| locate(e, self.data, &row))?;
            row.sigma *= factor;
            row.uncertainty = row.uncertainty.map(|uncertainty| uncertainty * factor);
            factors_by_set[row.set as usize].push(factor);
            self.rescaled.insert(index, row);
        }
        for (set, factors) in factors_by_set.into_iter().enumerate() {
            if let Some(factors) = Span::covering(factors) {
                self.record_factors(set, factors);
            }
        }
        self.steps.push(format!(
            "The σ and U of {} of relative measurements are multiplied by a new reference value \
             over the one that they assumed. It comes from {}.",
            counted(relative.len(), "row"),
            Vec::from_iter(planned.iter().map(Reference::describe)).join(", or else ")
        ));
        Ok(())
    }

    /// A procedure takes any data. Whoever asks for the step itself expects relative rows, so if
    /// there are none, their columns were not recognised.
    fn nothing_to_rescale(&mut self) -> Result<()> {
        let none = "no row has a `reference_temperature` and a `reference_sigma`";
        let has_own_flag =
            self.plan.citation.is_none() || self.plan.departures.contains(&Step::Rescale);
        if has_own_flag && !self.data.rows().any(|row| row.is_relative()) {
            return Err(Error::data(format!("there is nothing to rescale: {none}"))
                .with_remedy("name those columns with --column, or leave out --rescale-to"));
        }
        self.steps.push(format!("Nothing is rescaled: {none}."));
        Ok(())
    }

    fn record_factors(&mut self, set: usize, Span { low, high, .. }: Span) {
        let mut texts = vec![fixed(low, 6), fixed(high, 6)];
        texts.dedup();
        let reason = format!("rescaled by {}", texts.join(" to "));
        self.decisions[set].reasons.push(reason);
    }

    fn warn_of_dependence(&mut self) {
        let mut sets = self.data.sets.iter().zip(&self.decisions);
        if self
            .plan
            .references
            .iter()
            .any(|each| matches!(each, Reference::Absolute))
            && sets.any(|(set, decision)| decision.is_kept() && !is_measured(set))
        {
            self.warnings.push(FitNote::ReferenceNotIndependent);
        }
    }

    /// The model fitted to the other rows, with a range a little wider than theirs.
    fn absolute_fit(&self) -> Result<Model> {
        let absolute = self
            .data
            .rows()
            .filter(|row| self.is_kept(row) && !row.is_relative());
        let parameters = self.model.constants.iter().filter(|c| c.fitted);
        if absolute.count() <= parameters.count() {
            return Err(Error::data(
                "there are too few absolute measurements to give the relative ones a reference value",
            )
            .with_remedy(GIVE_A_REFERENCE));
        }
        let mut model = self.fit_absolute_rows().map_err(|error| {
            error.with_note("in the fit to the absolute measurements, which gives the relative ones their reference")
        })?;
        for region in &mut model.domain.regions {
            // An apparatus for a solution is calibrated with the pure liquid.
            region.salinity.low = 0.0;
            region.temperature.low -= REACH;
            region.temperature.high += REACH;
        }
        Ok(model)
    }

    fn fit_absolute_rows(&self) -> Result<Model> {
        let (problem, mut terms) = self.pose(|row| !row.is_relative())?;
        if let Some(limit) = self.plan.max_residual {
            terms = outliers::judge(&problem, &terms, limit)?.terms;
        }
        let solution = Solved::find(&problem, &terms)?.best.solution;
        if !solution.converged {
            return Err(Error::data("the fit did not converge").with_remedy(GIVE_A_REFERENCE));
        }
        Ok(fitted_model(&problem, &terms, &solution.parameters))
    }
}

const GIVE_A_REFERENCE: &str = "give one, as in --rescale-to 20C=72.85 or --rescale-to MODEL; with --screen, \
                        --skip-step rescale takes the rows as they are";

/// The new reference value over the old.
fn factor(row: &Row, references: &[Reference]) -> Result<f64> {
    let old = row.reference_sigma.filter(|sigma| *sigma > 0.0);
    let (Some(kelvin), Some(old)) = (row.reference_temperature, old) else {
        return Err(Error::data("this relative measurement lacks part of its calibration point")
            .with_remedy("give both `reference_temperature` and a `reference_sigma` above zero, or neither"));
    };
    let new = references.iter().find_map(|reference| reference.at(kelvin));
    let new = new.filter(|new| *new > 0.0 && new.is_finite());
    let cause = match new {
        Some(new) if (new / old - 1.0).abs() <= WRONG_CHANGE => return Ok(new / old),
        Some(new) => format!(
            "at {} the new reference value is {} mN/m and the old one {}, so they are not of one liquid in one unit",
            describe_temperature(kelvin),
            fixed(new, 3),
            shortest(old)
        ),
        None => format!(
            "there is no new reference value at {}",
            describe_temperature(kelvin)
        ),
    };
    Err(Error::data(cause).with_remedy(GIVE_A_REFERENCE))
}
