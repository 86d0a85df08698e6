//! What the residuals can show, and the words for it.

use std::fmt;

use jiff::civil::Date;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::notes::{Audience, Note, NoteKind, Remedy};
use crate::text::{counted, fixed, significant};
use crate::units::{TemperatureUnit, describe_temperature};
use crate::validate::conformity::{Assessment, DecisionRule};
use crate::validate::regression::Effect;

/// Half the last digit of a printed table, in mN/m, with room for binary rounding.
pub const TABLE_ROUNDING: f64 = 0.005 + 1e-9;

/// A pattern in the residuals, such as a drift. It never changes the verdict.
#[derive(Clone, Debug)]
pub struct ValidationFinding {
    pub(crate) pattern: Pattern,
    /// Absent when it concerns all the rows.
    pub(crate) set: Option<String>,
    /// What a report calls that set.
    pub(crate) set_title: Option<String>,
    /// Who reads its message.
    pub(crate) audience: Audience,
}

/// Each `rms` is the one that the rows would have if they were read in that other way.
#[derive(Clone, Debug, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Pattern {
    SigmaUnit {
        slip: &'static str,
        factor: f64,
        rms: f64,
    },
    TemperatureUnit {
        read: TemperatureUnit,
        meant: TemperatureUnit,
        rms: f64,
    },
    SalinityUnit {
        slip: &'static str,
        rms: f64,
    },
    OtherSubstance {
        name: String,
        model: String,
        salinity: Option<f64>,
        rms: f64,
    },
    #[strum(serialize = "other-substance")]
    UnknownLiquid {
        ratio: f64,
        expected: String,
    },
    Drift {
        slope: Effect,
        days: usize,
        period: (Date, Date),
        has_trend: bool,
    },
    Offset(Effect),
    Trend(Effect),
    SalinityTrend(Effect),
    /// `gap` is the σ of the calibration point minus that of the model, where both are known.
    Relative {
        rows: usize,
        gap: Option<f64>,
        kelvin: Option<f64>,
    },
    Calculated,
    /// The rows whose U is large beside σ, and those that pass only by a U far over the model's.
    LargeUncertainty {
        beside_sigma: usize,
        beside_model: usize,
    },
    /// The figures are those of the first of the `rows`.
    ToleranceTooTight {
        rows: usize,
        line: u32,
        assessment: Assessment,
        of_model: f64,
    },
}

impl ValidationFinding {
    /// The name of its kind, such as `drift`.
    pub fn code(&self) -> &'static str {
        (&self.pattern).into()
    }

    /// What was found, with its figures.
    pub fn message(&self) -> String {
        self.worded(self.audience)
    }

    pub(crate) fn worded(&self, audience: Audience) -> String {
        Note::from(self.pattern.clone()).worded(audience)
    }

    /// The slope of a drift, in mN/m per year.
    pub(crate) fn per_year(&self) -> Option<f64> {
        match self.pattern {
            Pattern::Drift { slope, .. } => Some(slope.size),
            _ => None,
        }
    }
}

impl Serialize for ValidationFinding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut finding = serializer.serialize_map(None)?;
        finding.serialize_entry("code", self.code())?;
        finding.serialize_entry("set", &self.set)?;
        finding.serialize_entry("message", &self.message())?;
        if let Some(slope) = self.per_year() {
            finding.serialize_entry("per_year", &slope)?;
        }
        finding.end()
    }
}

impl NoteKind for Pattern {
    fn remedy(&self) -> Option<Remedy> {
        let state = |flag| Remedy::option(flag, "UNIT", "state the unit");
        Some(match self {
            Self::SigmaUnit { .. } => state("sigma-unit"),
            Self::TemperatureUnit { .. } => state("temperature-unit"),
            Self::SalinityUnit { .. } => state("salinity-unit"),
            Self::OtherSubstance { model, .. } => {
                Remedy::option("model", model, "judge them as that")
            }
            Self::LargeUncertainty {
                beside_model: 1.., ..
            } => Remedy::option("tolerance", "VALUE", "test that"),
            _ => return None,
        })
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::SigmaUnit { slip, factor, rms } => {
                let factor = significant(*factor, 6);
                looks_like(&format!("σ in {slip}, to be multiplied by {factor}"), *rms)
            }
            Self::TemperatureUnit { read, meant, rms } => {
                let [read, meant] = [*read, *meant].map(symbol);
                looks_like(&format!("temperatures in {meant} read as {read}"), *rms)
            }
            Self::SalinityUnit { slip, rms } => {
                looks_like(&format!("salinities in {slip}"), *rms)
            }
            Self::OtherSubstance { name, salinity, rms, .. } => {
                let claim = match salinity {
                    Some(s) => format!("{name} of about {s} g/kg"),
                    None => name.clone(),
                };
                looks_like(&claim, *rms)
            }
            Self::UnknownLiquid { ratio, expected } => format!(
                "The values are about {} times the model's, which no usual slip of units explains. \
                 They look like another liquid than {expected}, or a contaminated surface.",
                significant(*ratio, 2)
            ),
            Self::Drift { slope, days, period: (first, last), has_trend } => {
                let slope = describe(*slope, "mN/m per year");
                let doubt = match has_trend {
                    true => ONE_EFFECT,
                    false => "",
                };
                format!("The deviation drifts by {slope}, over {days} dates from {first} to {last}.{doubt}")
            }
            Self::Offset(mean) => format!("The deviation has a mean offset of {}.", describe(*mean, "mN/m")),
            Self::Trend(slope) => format!(
                "The deviation has a trend with temperature of {}.",
                describe(*slope, "mN/m per K")
            ),
            Self::SalinityTrend(slope) => format!(
                "The deviation has a trend with salinity of {}.",
                describe(*slope, "mN/m per g/kg")
            ),
            Self::Relative { rows, gap, kelvin } => relative(*rows, *gap, *kelvin),
            Self::Calculated => CALCULATED.to_owned(),
            Self::LargeUncertainty { beside_sigma, beside_model } => large_uncertainty(*beside_sigma, *beside_model),
            Self::ToleranceTooTight { rows, line, assessment, of_model } => too_tight(*rows, *line, *assessment, *of_model),
        })
    }
}

const ONE_EFFECT: &str =
    " If the conditions changed with the dates, this drift and the trend may be one effect.";
const CALCULATED: &str = "Every value is within 0.005 mN/m of the model, so they look calculated \
    and not measured. For a table or for code, `conform --values` is the sharper test.";

fn looks_like(claim: &str, rms: f64) -> String {
    let rms = fixed(rms, 3);
    format!("The numbers look like {claim}. They would then agree, with an rms of {rms} mN/m.")
}

fn symbol(unit: TemperatureUnit) -> String {
    match unit {
        TemperatureUnit::Kelvin => "K".to_owned(),
        unit => format!("°{unit}"),
    }
}

fn describe(effect: Effect, unit: &str) -> String {
    format!(
        "{}{} {unit} (standard error {}), with a scatter of {} mN/m about it",
        if effect.size > 0.0 { "+" } else { "" },
        significant(effect.size, 3),
        significant(effect.standard_error, 2),
        fixed(effect.scatter, 3)
    )
}

fn relative(rows: usize, gap: Option<f64>, kelvin: Option<f64>) -> String {
    let anchor = match gap {
        Some(gap) if gap.abs() <= TABLE_ROUNDING => "to the model's own value".to_owned(),
        Some(gap) => format!("{} mN/m from the model", fixed(gap, 3)),
        None => "to a reference value".to_owned(),
    };
    let at = kelvin.map(|kelvin| format!(" at {}", describe_temperature(kelvin)));
    format!(
        "This is a relative measurement ({}), anchored {anchor}{}. It tests only the dependence on \
         temperature, and not the level of σ.",
        counted(rows, "row"),
        at.unwrap_or_default()
    )
}

fn large_uncertainty(beside_sigma: usize, beside_model: usize) -> String {
    let mut sentences = Vec::new();
    if beside_sigma > 0 {
        sentences.push(format!(
            "The uncertainty of {} is over 10 % of σ, so agreement there says little. Check its unit.",
            counted(beside_sigma, "row"),
        ));
    }
    if beside_model > 0 {
        sentences.push(format!(
            "{} would fail with a U as small as the model's, and {} only because the stated U is \
             more than twice that. Agreement does not show that an instrument is accurate enough.",
            counted(beside_model, "row"),
            if beside_model == 1 { "passes" } else { "pass" },
        ));
    }
    sentences.join(" ")
}

/// Says how much of U is the model's, and so whether a better measurement would help.
fn too_tight(rows: usize, line: u32, assessment: Assessment, of_model: f64) -> String {
    let (combined, tolerance) = (assessment.uncertainty, assessment.tolerance);
    let claim = match assessment.rule {
        DecisionRule::GuardBand => "No result could pass",
        DecisionRule::Simple => "No result could be more than a conditional pass",
    };
    let remedy = match of_model < tolerance {
        true => format!(
            "A pass needs a measurement with a U below {} mN/m.",
            significant((tolerance * tolerance - of_model * of_model).sqrt(), 2)
        ),
        false => "That alone uses up the tolerance, so no instrument could meet it.".to_owned(),
    };
    let share = of_model / combined;
    format!(
        "{claim} in {}, since the uncertainty is larger than the tolerance. On line {line}, U is {} \
         mN/m and the tolerance is {}. The uncertainty of the model is {} mN/m, which makes {} % of \
         U². {remedy}",
        counted(rows, "row"),
        significant(combined, 3),
        significant(tolerance, 3),
        significant(of_model, 3),
        significant(100.0 * share * share, 2),
    )
}
