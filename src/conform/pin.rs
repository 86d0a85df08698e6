//! `--allow`: one known fault, pinned so that any other still fails.
//!
//! A [`Pin`] is read from text such as `wrong-constant:Tc=647.15`. A pin of the formula changes
//! the `reference` that the subject must match, and a pin of a unit changes how it is asked. A pin
//! of precision or of a stretch gives an `allowance`. That a pin [matches](Pinned::matches) a
//! diagnosis only marks the finding in the report.

use std::str::FromStr;

use super::diagnosis::{Extent, Fault, Finding, Hypothesis, is_near_unit_factor};
use super::subject::Units;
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
/// …and this last digit, in mN/m.
const TABULATED_DIGIT: f64 = 0.01;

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
    Refusal(Extent),
    /// Any end of the range, or those here.
    Endpoint(Option<Extent>),
    Partial(Extent),
    Single,
    /// To at least so many.
    Rounded(Digits),
    /// With rows at most so far apart.
    Interpolated(f64),
    SigmaUnit(SigmaUnit),
    TemperatureUnit(TemperatureUnit),
    SalinityUnit(SalinityUnit),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Digits {
    Decimals(f64),
    Significant(f64),
    /// Those of the IAPWS tables.
    Tabulated,
}

impl Digits {
    fn read(text: &str) -> Option<Self> {
        let (count, word) = text.rsplit_once('-').unwrap_or((text, ""));
        match word {
            "decimals" | "decimal" => number(count, "").map(Self::Decimals),
            "digits" | "digit" => number(count, "").map(Self::Significant),
            _ => number(text, "").map(Self::Decimals),
        }
    }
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
        ("rounded", None) => Pinned::Rounded(Digits::Tabulated),
        ("rounded", Some(detail)) => Pinned::Rounded(Digits::read(detail)?),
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
fn extent(text: &str) -> Option<Extent> {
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
    Some(Extent {
        range: span(temperatures, kelvin)?,
        salinity_range,
    })
}

/// Marks each of `findings` that one of `pins` matches, and those that only say what the subject
/// computes in a stretch where any answer is allowed.
pub fn mark_allowed(findings: &mut [Finding], pins: &[Pin]) {
    let mut excused_stretches = Vec::new();
    for finding in &mut *findings {
        finding.allowed |= pins.iter().any(|pin| pin.fault.matches(&finding.fault));
        if let (Fault::PartialRange { extent, .. }, true) = (&finding.fault, finding.allowed) {
            excused_stretches.push(extent.range);
        }
    }
    let mut excused_models = Vec::new();
    for finding in findings {
        if let Some(piece) = finding.fault.piece() {
            finding.allowed = excused_stretches
                .iter()
                .any(|stretch| lies_in(piece, *stretch));
        }
        match &finding.fault {
            Fault::OtherModel {
                model,
                range: Some(_),
            } if finding.allowed => excused_models.push(model.clone()),
            Fault::WrongConstant {
                model: Some(model), ..
            } => finding.allowed = excused_models.contains(model),
            _ => {}
        }
    }
}

impl Pinned {
    /// Whether it changes what the subject is compared with.
    pub fn is_of_formula(&self) -> bool {
        matches!(
            self,
            Self::Constant(..) | Self::Offset(_) | Self::Model(_) | Self::Factor(_)
        )
    }

    pub fn is_of_precision(&self) -> bool {
        matches!(
            self,
            Self::Single | Self::Rounded(_) | Self::Interpolated(_)
        )
    }

    pub fn is_of_unit(&self) -> bool {
        matches!(
            self,
            Self::SigmaUnit(_) | Self::TemperatureUnit(_) | Self::SalinityUnit(_)
        )
    }

    /// `units`, with this one in its place if it is a unit.
    pub fn change(&self, units: Units) -> Units {
        match *self {
            Self::SigmaUnit(sigma) => Units { sigma, ..units },
            Self::TemperatureUnit(temperature) => Units {
                temperature,
                ..units
            },
            Self::SalinityUnit(salinity) => Units { salinity, ..units },
            _ => units,
        }
    }

    pub fn excuses_refusal(&self, point: Point) -> bool {
        matches!(self, Self::Refusal(extent) if extent.holds(point, SNAP))
    }

    /// Whether `fault`, as diagnosed, is this one.
    pub fn matches(&self, fault: &Fault) -> bool {
        match (self, fault) {
            (
                Self::Constant(name, value),
                Fault::WrongConstant {
                    parameter,
                    actual,
                    margin,
                    model: None,
                    ..
                },
            ) => name == parameter && is_within(*value, *actual, *margin),
            (Self::Offset(value), Fault::TemperatureOffset { actual, margin }) => {
                is_within(*value, *actual, *margin)
            }
            (Self::Factor(value), Fault::UnitFactor { actual, margin, .. }) => {
                is_within(*value, *actual, *margin)
            }
            (Self::Model(id), Fault::OtherModel { model, range: None }) => id == model,
            (Self::Single, Fault::SinglePrecision { .. }) => true,
            (
                Self::Rounded(least),
                Fault::Rounded {
                    decimals,
                    significant_digits,
                    last_digit,
                },
            ) => match *least {
                Digits::Decimals(least) => decimals.is_some_and(|kept| f64::from(kept) >= least),
                Digits::Significant(least) => {
                    significant_digits.is_some_and(|kept| f64::from(kept) >= least)
                }
                Digits::Tabulated => *last_digit <= TABULATED_DIGIT + SNAP,
            },
            (Self::Interpolated(most), Fault::Interpolated { step }) => {
                *step <= most * (1.0 + 1e-6)
            }
            (
                Self::Partial(pinned),
                Fault::PartialRange {
                    temperature,
                    is_one_sided,
                    extent,
                    ..
                },
            ) => {
                // One temperature pins a switch, but not a stretch whose other end may move.
                let is_switch = *is_one_sided
                    && temperature.is_some_and(|start| are_near(pinned.range, [start; 2]));
                let salinities = (pinned.salinity_range.zip(extent.salinity_range))
                    .is_none_or(|(pinned, found)| lies_in(found, pinned));
                (is_switch || lies_in(extent.range, pinned.range)) && salinities
            }
            (Self::Endpoint(pinned), Fault::RefusesEndpoint { extent, .. }) => {
                pinned.is_none_or(|pinned| are_near(pinned.range, extent.range))
            }
            _ => false,
        }
    }
}

/// Whether a pinned number is the one that was found, which is known only to within `margin`.
fn is_within(pinned: f64, found: f64, margin: f64) -> bool {
    (pinned - found).abs() <= margin + 1e-12 * found.abs()
}

fn are_near([pinned_low, pinned_high]: [f64; 2], [low, high]: [f64; 2]) -> bool {
    (pinned_low - low).abs() <= NEAR && (pinned_high - high).abs() <= NEAR
}

fn lies_in([low, high]: [f64; 2], [outer_low, outer_high]: [f64; 2]) -> bool {
    low >= outer_low - NEAR && high <= outer_high + NEAR
}

/// Refuses pins that name nothing in `model`, which has its literals named.
pub fn check_pins(pins: &[Pin], model: &Model, units: Units, catalogue: &Catalogue) -> Result<()> {
    for (index, pin) in pins.iter().enumerate() {
        if pins[..index].iter().any(|earlier| clash(earlier, pin)) {
            return refuse(pin, "that fault is pinned twice", "keep one");
        }
        match &pin.fault {
            Pinned::Constant(name, value) => check_constant(pin, name, *value, model)?,
            Pinned::Model(id) if *id == model.id => {
                return refuse(pin, "that is the model itself", "leave it out");
            }
            Pinned::Model(id) if catalogue.model(id)?.is_saline() && !model.is_saline() => {
                let remedy = "grade the subject against it directly";
                return refuse(pin, "that model needs a salinity", remedy);
            }
            Pinned::Factor(factor) if !is_near_unit_factor(*factor, units.sigma) => {
                let cause = format!("that is not near the factor from N/m to {}", units.sigma);
                return refuse(
                    pin,
                    &cause,
                    "declare the unit of σ too, which must be lbf/ft or lbf/in",
                );
            }
            _ => {}
        }
    }
    Ok(())
}

fn clash(first: &Pin, second: &Pin) -> bool {
    match (&first.fault, &second.fault) {
        (Pinned::Constant(first, _), Pinned::Constant(second, _)) => first == second,
        (Pinned::Offset(_), Pinned::Offset(_))
        | (Pinned::Model(_), Pinned::Model(_))
        | (Pinned::Factor(_), Pinned::Factor(_)) => true,
        _ => false,
    }
}

fn check_constant(pin: &Pin, name: &str, value: f64, model: &Model) -> Result<()> {
    let Some(slot) = (model.slot(name)).filter(|slot| model.formula.uses_slot(*slot)) else {
        let sound = Hypothesis::new(model, Units::default());
        let names = sound.constants().map(|constant| sound.name(constant));
        let cause = format!("`{}` has no constant `{name}`", model.id);
        return refuse(pin, &cause, &suggest(name, names));
    };
    if model.constants[slot].value == value {
        return refuse(
            pin,
            "that is the right value",
            "give the value that the subject has",
        );
    }
    Ok(())
}

fn refuse(pin: &Pin, cause: &str, remedy: &str) -> Result<()> {
    Err(Error::usage(format!("cannot allow `{}`: {cause}", pin.text)).with_remedy(remedy))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_of_another_model_is_not_excused_unless_its_stretch_is() {
        let model = "mulero-2012".to_owned();
        let piece = Fault::OtherModel {
            model: model.clone(),
            range: Some([400.0, 500.0]),
        };
        let constant = Fault::WrongConstant {
            parameter: "Tc".to_owned(),
            expected: 647.096,
            actual: 650.0,
            margin: 0.0,
            model: Some(model),
        };
        let mut findings = [piece, constant].map(|fault| Finding::new(fault, String::new()));
        mark_allowed(&mut findings, &[]);
        assert!(findings.iter().all(|finding| !finding.allowed));
    }
}
