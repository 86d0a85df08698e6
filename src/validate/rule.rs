//! The decision rule, as the user sets it and as a report states it. [`super::report`] applies it.

use std::fmt;
use std::str::FromStr;

use super::conformity::{DecisionRule, Tolerance};
use super::series::LARGEST_CHANGE;
use super::summary::Counts;
use crate::error::{Error, Result};
use crate::text::{counted, shortest};

/// 0.57 % of 10,000 rows is 57, though the product of the doubles falls just short. This share more
/// makes up for that.
const ROUNDING_ALLOWANCE: f64 = 1e-14;

#[derive(Clone, Copy, Debug, Default)]
pub struct Rule {
    /// Without one, rows are judged by Eₙ.
    pub tolerance: Option<Tolerance>,
    pub allow_outside: Option<Allowance>,
    pub allow_partial: bool,
    pub has_series: bool,
}

/// How many rows may fail: `3` or `5%`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Allowance {
    Rows(usize),
    Percent(f64),
}

impl Rule {
    /// The most rows that may fail. A percentage is of the judged rows, and is rounded down.
    pub fn allowed_failures(&self, counts: &Counts) -> usize {
        match self.allow_outside {
            None => 0,
            Some(Allowance::Rows(rows)) => rows,
            Some(Allowance::Percent(percent)) => {
                (counts.judged() as f64 * percent / 100.0 * (1.0 + ROUNDING_ALLOWANCE)) as usize
            }
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let failures = match self.allow_outside {
            None => "no row fails".to_owned(),
            Some(Allowance::Rows(rows)) => {
                format!("the failures are at most {}", counted(rows, "row"))
            }
            Some(Allowance::Percent(percent)) => {
                format!("at most {} % of the judged rows fail", shortest(percent))
            }
        };
        let judged = match self.allow_partial {
            true => "at least one row is judged",
            false => "every row is judged",
        };
        let row = self.tolerance.map_or(BY_AGREEMENT.to_owned(), by_tolerance);
        if self.has_series {
            write!(
                f,
                "A series of readings counts as one row: the mean of the later half of its duration. Its \
                 U_data adds the scatter of five blocks to the median stated U. It fails as not settled if σ \
                 changes by over {LARGEST_CHANGE} mN/m in that half, with a slope that is significant at 1 %. \
                 It is unjudged if it agrees only through a scatter over 1 mN/m. "
            )?;
        }
        write!(f, "{row} The run passes when {failures} and {judged}.")
    }
}

const BY_AGREEMENT: &str = "A row passes when |Eₙ| ≤ 1, where Eₙ = (data − model) / √(U_data² + \
    U_model²) and an absent U is 0. A row out of range, or with no U on either side, is unjudged. So \
    is one that agrees only through a U_data over 1 mN/m and over 10 % of σ.";

fn by_tolerance(tolerance: Tolerance) -> String {
    let rule = match tolerance.rule {
        DecisionRule::GuardBand => {
            "A row passes when |residual| ≤ tolerance − U: a binary statement with a guard band of U \
             (ILAC-G8:09/2019, 4.2.2). A row out of range, or with no U on either side, is unjudged."
        }
        DecisionRule::Simple => {
            "A row passes when |residual| ≤ tolerance: simple acceptance (ILAC-G8:09/2019, 4.2.1), \
             whose risk of a false pass reaches 50 % at the limit. Within U of the tolerance, its pass \
             or failure is conditional (4.2.3). A row out of range is unjudged."
        }
    };
    format!(
        "The tolerance is ±{}, and U = √(U_data² + U_model²). {rule}",
        tolerance.amount.describe()
    )
}

impl FromStr for Allowance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let allowance = match text.trim().strip_suffix('%') {
            Some(percent) => (percent.trim().parse().ok())
                .filter(|percent| (0.0..=100.0).contains(percent))
                .map(Self::Percent),
            None => text.trim().parse().ok().map(Self::Rows),
        };
        allowance.ok_or_else(|| {
            Error::usage(format!("`{text}` is not a number of rows"))
                .with_remedy("give a whole number, like 3, or a share up to 100%, like 5%")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_is_of_the_judged_rows_and_is_rounded_down() {
        for (share, passed, allowed) in [("5%", 39, 1), ("5 %", 40, 2), ("0.57%", 10_000, 57)] {
            let rule = Rule {
                allow_outside: share.parse().ok(),
                ..Rule::default()
            };
            let counts = Counts {
                passed,
                unjudged: 1000,
                ..Counts::default()
            };
            assert_eq!(rule.allowed_failures(&counts), allowed, "{share}");
        }
    }
}
