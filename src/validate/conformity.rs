//! Conformity with a tolerance, by the decision rules of ILAC-G8:09/2019.
//!
//! A [`Tolerance`] is what the user asks for. An [`Assessment`] is one row set against it: whether
//! the rule accepts the row, its four-way [`Statement`], and its probability of conformance.

use std::f64::consts::TAU;

use serde::Serialize;

use crate::numerics::scalar::math;
use crate::units::Amount;

/// Beyond this many standard deviations, a normal distribution holds less than 1e-15.
const FAR_TAIL: f64 = 8.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum DecisionRule {
    /// A row passes when |residual| ≤ tolerance − U (ILAC-G8, 4.2.2)
    #[default]
    GuardBand,
    /// A row passes when |residual| ≤ tolerance (ILAC-G8, 4.2.1)
    Simple,
}

#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// A per cent is of the model's σ, so that a wrong reading cannot widen it.
    pub amount: Amount,
    pub rule: DecisionRule,
}

/// The statements of section 4.2.3, with a guard band of U.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::EnumIter, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Statement {
    Pass,
    ConditionalPass,
    ConditionalFail,
    Fail,
}

impl Statement {
    pub fn in_words(self) -> String {
        <&str>::from(self).replace('-', " ")
    }
}

/// One row against the tolerance. All figures are in mN/m.
#[derive(Clone, Copy, Debug)]
pub struct Assessment {
    /// |residual|.
    distance: f64,
    pub tolerance: f64,
    /// The combined expanded uncertainty of data and model. 0 if neither has one.
    pub uncertainty: f64,
    pub rule: DecisionRule,
}

impl Tolerance {
    /// With no uncertainty there is no guard band, and so that rule cannot judge the row.
    #[inline]
    pub fn assess(self, residual: f64, model: f64, uncertainty: Option<f64>) -> Option<Assessment> {
        let uncertainty = match self.rule {
            DecisionRule::GuardBand => uncertainty?,
            DecisionRule::Simple => uncertainty.unwrap_or(0.0),
        };
        Some(Assessment {
            distance: residual.abs(),
            tolerance: self.amount.of(model),
            uncertainty,
            rule: self.rule,
        })
    }
}

impl Assessment {
    #[inline]
    fn guard_band(&self) -> f64 {
        match self.rule {
            DecisionRule::GuardBand => self.uncertainty,
            DecisionRule::Simple => 0.0,
        }
    }

    #[inline]
    pub fn is_accepted(&self) -> bool {
        self.distance <= self.tolerance - self.guard_band()
    }

    /// How much of the tolerance the row takes up, with its guard band. Over 1, it is not accepted.
    #[inline]
    pub fn share_of_tolerance(&self) -> f64 {
        // A per cent of the σ of the critical point is a tolerance of zero.
        (self.distance + self.guard_band()) / self.tolerance.max(f64::MIN_POSITIVE)
    }

    /// Whether even a residual of zero would be no more than a conditional pass.
    pub fn leaves_no_room(&self) -> bool {
        self.uncertainty > self.tolerance
    }

    pub fn statement(&self) -> Statement {
        if self.distance <= self.tolerance - self.uncertainty {
            Statement::Pass
        } else if self.distance <= self.tolerance {
            Statement::ConditionalPass
        } else if self.distance <= self.tolerance + self.uncertainty {
            Statement::ConditionalFail
        } else {
            Statement::Fail
        }
    }

    /// The chance that the true error is within the tolerance, if it is normal about the residual
    /// with a standard deviation of U/2. Without a U, nothing is known of it.
    pub fn probability(&self) -> Option<f64> {
        let deviation = self.uncertainty / 2.0;
        (deviation > 0.0).then(|| {
            let upper = normal_below((self.tolerance - self.distance) / deviation);
            let lower = normal_below((-self.tolerance - self.distance) / deviation);
            (upper - lower).clamp(0.0, 1.0)
        })
    }
}

/// The standard normal distribution function, to about 1e-15, by Abramowitz and Stegun 26.2.11.
fn normal_below(z: f64) -> f64 {
    if z.abs() > FAR_TAIL {
        return f64::from(z > 0.0);
    }
    let (mut sum, mut term, mut odd) = (z, z, 1.0);
    while term.abs() > f64::EPSILON * sum.abs() {
        odd += 2.0;
        term *= z * z / odd;
        sum += term;
    }
    0.5 + sum * math::exp(-0.5 * z * z) / TAU.sqrt()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_normal_distribution_has_its_tabulated_values() {
        for (z, expected) in [
            (0.0, 0.5),
            (1.0, 0.841_344_746_068_543),
            (-2.0, 0.022_750_131_948_179),
            (5.0, 0.999_999_713_348_428),
            (-40.0, 0.0),
        ] {
            assert!((super::normal_below(z) - expected).abs() < 1e-14, "{z}");
        }
    }
}
