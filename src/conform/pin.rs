//! `--allow`: one known fault, pinned so that any other still fails.
//!
//! A [`Pin`] is read from text such as `wrong-constant:Tc=647.15`. A pin of a unit changes how the
//! subject is asked, and most others build the `reference` that it must match. That a pin
//! [matches](Pinned::matches) a finding only marks that in the report.

use std::mem::discriminant;
use std::str::FromStr;

use super::explanation::{Hypothesis, Rounding, is_near_unit_factor};
use super::finding::{CodeFault, Finding};
use super::grade::PRINTED;
use super::sample::RangePart;
use super::subject::SubjectUnits;
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::text::suggest;
use crate::units::{
    Point, SNAP, Salinity, SalinityUnit, SigmaUnit, Temperature, TemperatureUnit, split_quantity,
};

/// Each code that can be pinned, and an example of what follows it.
const FORMS: [(&str, &str); 13] = [
    ("wrong-constant", ":Tc=647.15"),
    ("temperature-offset", ":-0.15"),
    ("other-model", ":mulero-2012"),
    ("unit-factor", ":0.0685"),
    ("refuses-valid-point", ":1C"),
    ("refuses-endpoint", ":647.096K"),
    ("partial-range", ":300C"),
    ("single-precision", ""),
    ("rounded", ":6-decimals"),
    ("interpolated", ":5"),
    ("sigma-unit", ":N/m"),
    ("temperature-unit", ":C"),
    ("salinity-unit", ":kg/kg"),
];
/// How near to its pin, in K or g/kg, a switch of formula must be found.
pub const NEAR: f64 = 0.01;
/// A pin with no figure stands for that of the IAPWS tables, which have a row every so many K…
const TABULATED_STEP: f64 = 5.0;
/// …and so many decimals of mN/m.
const TABULATED_DECIMALS: i32 = 2;

#[derive(Clone, Debug)]
pub struct Pin {
    /// As the user wrote it.
    pub text: String,
    pub fault: Pinned,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pinned {
    Constant(String, f64),
    Offset(f64),
    Model(String),
    /// The subject multiplies N/m by this, to get its own unit.
    Factor(f64),
    Refusal(RangePart),
    /// Any end of the range, or those here.
    Endpoint(Option<RangePart>),
    Partial(RangePart),
    Single,
    /// To at least so many.
    Rounded(KeptDigits),
    /// With rows at most so far apart.
    Interpolated(f64),
    SigmaUnit(SigmaUnit),
    TemperatureUnit(TemperatureUnit),
    SalinityUnit(SalinityUnit),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeptDigits {
    Decimals(i32),
    Significant(i32),
    /// Those of the IAPWS tables.
    Tabulated,
}

impl FromStr for Pin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (code, detail) = text
            .split_once(':')
            .map_or((text, None), |(code, detail)| (code, Some(detail.trim())));
        let code = code.trim();
        let Some((_, example)) = FORMS.iter().find(|(known, _)| *known == code) else {
            return Err(match code {
                "unexplained" => {
                    Error::usage("`unexplained` cannot be allowed, since it pins nothing")
                        .with_remedy("bound the deviation with --tolerance or --require")
                }
                _ => Error::usage(format!("`{code}` is not a fault that can be allowed"))
                    .with_remedy(suggest(code, FORMS.map(|(code, _)| code))),
            });
        };
        let fault = read(code, detail).ok_or_else(|| {
            Error::usage(format!("cannot tell which fault `{text}` pins"))
                .with_remedy(format!("write it like {code}{example}"))
        })?;
        Ok(Self {
            text: text.trim().to_owned(),
            fault,
        })
    }
}

fn read(code: &str, detail: Option<&str>) -> Option<Pinned> {
    Some(match (code, detail) {
        ("wrong-constant", Some(detail)) => {
            let (name, value) = detail.split_once('=')?;
            Pinned::Constant(name.trim().to_owned(), number(value, "")?)
        }
        ("temperature-offset", Some(detail)) => {
            Pinned::Offset(number(detail, "K").filter(|offset| *offset != 0.0)?)
        }
        ("other-model", Some(detail)) => Pinned::Model(detail.to_owned()),
        ("unit-factor", Some(detail)) => Pinned::Factor(number(detail, "")?),
        ("refuses-valid-point", Some(detail)) => Pinned::Refusal(extent(detail)?),
        ("refuses-endpoint", None) => Pinned::Endpoint(None),
        ("refuses-endpoint", Some(detail)) => Pinned::Endpoint(Some(extent(detail)?)),
        ("partial-range", Some(detail)) => Pinned::Partial(extent(detail)?),
        ("single-precision", None) => Pinned::Single,
        ("rounded", None) => Pinned::Rounded(KeptDigits::Tabulated),
        ("rounded", Some(detail)) => {
            Pinned::Rounded(match detail.trim_end_matches('s').strip_suffix("-digit") {
                Some(count) => KeptDigits::Significant(count.parse::<u8>().ok()?.into()),
                None => {
                    let count = detail
                        .trim_end_matches("-decimals")
                        .trim_end_matches("-decimal");
                    KeptDigits::Decimals(count.parse::<i16>().ok()?.into())
                }
            })
        }
        ("interpolated", None) => Pinned::Interpolated(TABULATED_STEP),
        ("interpolated", Some(detail)) => {
            Pinned::Interpolated(number(detail, "K").filter(|step| *step > 0.0)?)
        }
        ("sigma-unit", Some(detail)) => Pinned::SigmaUnit(detail.parse().ok()?),
        ("temperature-unit", Some(detail)) => Pinned::TemperatureUnit(detail.parse().ok()?),
        ("salinity-unit", Some(detail)) => Pinned::SalinityUnit(detail.parse().ok()?),
        _ => return None,
    })
}

/// A number, which `unit` may follow.
fn number(text: &str, unit: &str) -> Option<f64> {
    let (value, rest) = split_quantity(text)?;
    (rest.is_empty() || rest == unit).then_some(value)
}

/// `1C`, `0C..4C`, or either with salinities, as in `1C@0..38`.
fn extent(text: &str) -> Option<RangePart> {
    fn span(text: &str, read: fn(&str) -> Option<f64>) -> Option<[f64; 2]> {
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        Some([read(low)?, read(high)?]).filter(|[low, high]| low <= high)
    }
    let kelvin = |text: &str| text.parse().ok().map(Temperature::kelvin);
    let salinity = |text: &str| text.parse().ok().map(Salinity::grams_per_kilogram);
    let (temperatures, salinity_range) = match text.split_once('@') {
        Some((temperatures, salinities)) => (temperatures, Some(span(salinities, salinity)?)),
        None => (text, None),
    };
    Some(RangePart {
        range: span(temperatures, kelvin)?,
        salinity_range,
    })
}

impl Pinned {
    /// Whether it changes what the subject is compared with.
    pub fn is_of_formula(&self) -> bool {
        matches!(
            self,
            Self::Constant(..) | Self::Offset(_) | Self::Model(_) | Self::Factor(_)
        )
    }

    /// `units`, with this one in its place if it is a unit.
    pub fn change(&self, units: SubjectUnits) -> SubjectUnits {
        match *self {
            Self::SigmaUnit(sigma) => SubjectUnits { sigma, ..units },
            Self::TemperatureUnit(temperature) => SubjectUnits {
                temperature,
                ..units
            },
            Self::SalinityUnit(salinity) => SubjectUnits { salinity, ..units },
            _ => units,
        }
    }

    pub fn excuses_refusal(&self, point: Point) -> bool {
        matches!(self, Self::Refusal(extent) if extent.holds(point, SNAP))
    }

    /// The digits that it allows a subject that gives σ in `unit`.
    pub fn rounding(&self, unit: SigmaUnit) -> Option<Rounding> {
        match *self {
            Self::Rounded(KeptDigits::Decimals(count)) => Some(Rounding::to_decimals(count, unit)),
            Self::Rounded(KeptDigits::Significant(count)) => Some(Rounding::to_digits(count, unit)),
            Self::Rounded(KeptDigits::Tabulated) => Some(Rounding::to_decimals(
                TABULATED_DECIMALS,
                SigmaUnit::default(),
            )),
            _ => None,
        }
    }

    /// Whether the fault of `finding` is this one.
    pub fn matches(&self, finding: &Finding) -> bool {
        let is_within = |pinned: f64, found: f64, margin: f64| {
            (pinned - found).abs() <= margin + 1e-12 * found.abs()
        };
        match (self, &finding.fault) {
            (
                Self::Constant(name, value),
                CodeFault::WrongConstant {
                    parameter,
                    actual,
                    margin,
                    model: None,
                    ..
                },
            ) => name == parameter && is_within(*value, *actual, *margin),
            (Self::Offset(value), CodeFault::TemperatureOffset { actual, margin })
            | (Self::Factor(value), CodeFault::UnitFactor { actual, margin, .. }) => {
                is_within(*value, *actual, *margin)
            }
            (Self::Model(id), CodeFault::OtherModel { model, range: None }) => id == model,
            (
                Self::Rounded(least),
                CodeFault::Rounded {
                    decimals,
                    significant_digits,
                    last_digit,
                },
            ) => match *least {
                KeptDigits::Decimals(least) => *decimals >= Some(least),
                KeptDigits::Significant(least) => *significant_digits >= Some(least),
                KeptDigits::Tabulated => *last_digit <= 2.0 * PRINTED + SNAP,
            },
            (Self::Interpolated(most), CodeFault::Interpolated { step }) => {
                *step <= most * (1.0 + 1e-6)
            }
            (Self::Partial(pinned), _) => finding
                .about
                .is_some_and(|about| pinned.encloses(about, NEAR)),
            (Self::Endpoint(pinned), CodeFault::RefusesEndpoint(run)) => {
                pinned.is_none_or(|pinned| pinned.encloses(run.extent, NEAR))
            }
            // These have no figure that could be in doubt.
            (
                Self::Single
                | Self::SigmaUnit(_)
                | Self::TemperatureUnit(_)
                | Self::SalinityUnit(_),
                _,
            ) => {
                let own = finding
                    .allow
                    .as_ref()
                    .and_then(|text| text.parse::<Pin>().ok());
                own.is_some_and(|own| own.fault == *self)
            }
            _ => false,
        }
    }

    /// Whether the two say different things of one fault.
    fn clashes_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Constant(first, _), Self::Constant(second, _)) => first == second,
            (Self::Refusal(_) | Self::Endpoint(_) | Self::Partial(_), _) => false,
            _ => discriminant(self) == discriminant(other),
        }
    }
}

/// Refuses pins that name nothing in `model`, which has its literals named.
pub fn check_pins(
    pins: &[Pin],
    model: &Model,
    units: SubjectUnits,
    catalogue: &Catalogue,
) -> Result<()> {
    let sound = Hypothesis::new(model, units);
    for (index, Pin { text, fault }) in pins.iter().enumerate() {
        let refuse = |cause: &str, remedy: &str| {
            Err(Error::usage(format!("cannot allow `{text}`: {cause}")).with_remedy(remedy))
        };
        if pins[..index]
            .iter()
            .any(|earlier| earlier.fault.clashes_with(fault))
        {
            return refuse("that fault is pinned twice", "keep one");
        }
        match fault {
            Pinned::Constant(name, value) => {
                let Some(constant) = sound.constants().find(|each| sound.name(*each) == name)
                else {
                    let names = sound.constants().map(|constant| sound.name(constant));
                    return refuse(
                        &format!("`{}` has no constant `{name}`", model.id),
                        &suggest(name, names),
                    );
                };
                if sound.get(constant) == *value {
                    return refuse(
                        "that is the right value",
                        "give the value that the subject has",
                    );
                }
            }
            Pinned::Model(id) if *id == model.id => {
                return refuse("that is the model itself", "leave it out");
            }
            Pinned::Model(id) if catalogue.model(id)?.is_saline() && !model.is_saline() => {
                return refuse(
                    "that model needs a salinity",
                    "grade the subject against it directly",
                );
            }
            Pinned::Factor(factor) if !is_near_unit_factor(*factor, units.sigma) => {
                let cause = format!("that is not near the factor from N/m to {}", units.sigma);
                return refuse(
                    &cause,
                    "declare the unit of σ too, which must be lbf/ft or lbf/in",
                );
            }
            _ => {}
        }
    }
    Ok(())
}
