//! The numbers of a ThermoML file, and the uncertainty that it states for one of them.

use super::xml::Element;
use crate::error::{Error, Result};
use crate::table::{coverage_factor_for, excerpt, plain_number, shifted};

/// Values are squared and summed, and those below this stay finite.
const LARGEST: f64 = 1e90;
/// A smaller coverage factor is a placeholder, such as 0.
const LEAST_COVERAGE: f64 = 0.5;
/// That of an expanded uncertainty which states neither a level of confidence nor a factor.
const USUAL_COVERAGE: f64 = 2.0;

/// The names of the elements for one kind of uncertainty.
pub struct UncertaintyTags {
    element: &'static str,
    number: &'static str,
    /// The symmetric form, and then the asymmetric one.
    expanded: [&'static str; 2],
    standard: [&'static str; 2],
    factor: &'static str,
    level: &'static str,
}

/// Those of a variable, and of a constraint.
pub const OF_CONDITION: [UncertaintyTags; 2] = [
    UncertaintyTags {
        element: "VarUncertainty",
        ..OF_PROPERTY[1]
    },
    UncertaintyTags {
        element: "ConstrUncertainty",
        ..OF_PROPERTY[1]
    },
];
/// Best first. Repeatability is not an uncertainty.
pub const OF_PROPERTY: [UncertaintyTags; 2] = [
    UncertaintyTags {
        element: "CombinedUncertainty",
        number: "nCombUncertAssessNum",
        expanded: ["nCombExpandUncertValue", "AsymCombExpandUncert"],
        standard: ["nCombStdUncertValue", "AsymCombStdUncert"],
        factor: "nCombCoverageFactor",
        level: "nCombUncertLevOfConfid",
    },
    UncertaintyTags {
        element: "PropUncertainty",
        number: "nUncertAssessNum",
        expanded: ["nExpandUncertValue", "AsymExpandUncert"],
        standard: ["nStdUncertValue", "AsymStdUncert"],
        factor: "nCoverageFactor",
        level: "nUncertLevOfConfid",
    },
];

/// An uncertainty as the file states it.
#[derive(Clone, Copy)]
pub struct ArchiveUncertainty {
    /// In the unit of the file. Of an asymmetric one, the larger side.
    pub value: f64,
    pub coverage_factor: f64,
    pub is_asymmetric: bool,
    /// Whether it includes the effect of the uncertainty of the temperature.
    pub is_combined: bool,
}

impl ArchiveUncertainty {
    /// That of `entry`, whose coverage is in its `definition`. A `Constraint` is its own definition.
    pub fn of(
        entry: Element<'_>,
        definition: Element<'_>,
        kinds: &[UncertaintyTags],
    ) -> Result<Option<Self>> {
        for names in kinds {
            for stated in entry.all(names.element) {
                let described = || joined(definition, names.element, stated, names.number);
                let ((value, is_asymmetric), coverage_factor) = match size(stated, names.expanded)?
                {
                    Some(size) => (size, coverage(described(), names)?),
                    None if let Some(size) = size(stated, names.standard)? => (size, 1.0),
                    None => continue,
                };
                return Ok(Some(Self {
                    value,
                    coverage_factor,
                    is_asymmetric,
                    is_combined: names.element == OF_PROPERTY[0].element,
                }));
            }
        }
        Ok(None)
    }
}

/// The size of the uncertainty in either form, and whether that is the asymmetric one.
fn size(
    stated: Element<'_>,
    [symmetric, asymmetric]: [&'static str; 2],
) -> Result<Option<(f64, bool)>> {
    Ok(match (stated.child(symmetric), stated.child(asymmetric)) {
        (Some(value), _) => Some((not_negative(value)?, false)),
        (None, Some(sides)) => larger_side(sides)?.map(|value| (value, true)),
        (None, None) => None,
    })
}

fn not_negative(element: Element<'_>) -> Result<f64> {
    match finite(element)? {
        ..0.0 => Err(Error::data("the uncertainty is negative")
            .at_line(element.line())
            .with_remedy("correct it")),
        value => Ok(value),
    }
}

/// The negative side may be written with or without its sign.
fn larger_side(sides: Element<'_>) -> Result<Option<f64>> {
    let mut larger: Option<f64> = None;
    for side in sides
        .all("nPositiveValue")
        .chain(sides.all("nNegativeValue"))
    {
        larger = Some(finite(side)?.abs().max(larger.unwrap_or(0.0)));
    }
    Ok(larger)
}

/// A level of confidence overrides a factor: k = 2.78 at 95 %, from few readings, is still 95 %.
fn coverage(definition: Option<Element<'_>>, names: &UncertaintyTags) -> Result<f64> {
    let Some(definition) = definition else {
        return Ok(USUAL_COVERAGE);
    };
    let level = definition.child(names.level).map(finite).transpose()?;
    let factor = definition.child(names.factor).map(finite).transpose()?;
    let stated = level
        .and_then(coverage_factor_for)
        .or(factor.filter(|k| *k >= LEAST_COVERAGE));
    Ok(stated.unwrap_or(USUAL_COVERAGE))
}

/// The child `name` of `parent` that has the same `key` as `other`. Values join their definitions
/// in this way, and never by position.
pub fn joined<'x>(
    parent: Element<'x>,
    name: &'static str,
    other: Element<'_>,
    key: &'static str,
) -> Option<Element<'x>> {
    let number = other.child(key).map(Element::text);
    parent
        .all(name)
        .find(|entry| entry.child(key).map(Element::text) == number)
}

pub fn finite(element: Element<'_>) -> Result<f64> {
    let value = plain_number(element.text()).filter(|value| value.abs() < LARGEST);
    value.ok_or_else(|| {
        Error::data(format!(
            "cannot read `{}` as a finite number for <{}>",
            excerpt(element.text()),
            element.name()
        ))
        .at_line(element.line())
        .with_remedy("correct it, or get a fresh copy of the file")
    })
}

/// A value in N/m as mN/m, shifted in decimal so that 0.07872 is exactly 78.72.
pub fn millinewtons(value: f64) -> f64 {
    shifted(value, 3).unwrap_or(value * 1000.0)
}
