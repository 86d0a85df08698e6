//! The numbers of a ThermoML file, and the uncertainty that it states for one of them.

use super::xml::Element;
use crate::error::{Error, Result};
use crate::table::{coverage_factor_for, excerpt, plain_number};

/// Values are squared and summed, and those below this stay finite.
const LARGEST: f64 = 1e90;
/// A smaller coverage factor is a placeholder, such as 0.
const LEAST_COVERAGE: f64 = 0.5;
/// That of an expanded uncertainty which states neither a level of confidence nor a factor.
const USUAL_COVERAGE: f64 = 2.0;

/// The names of the elements for one kind of uncertainty.
struct UncertaintyTags {
    element: &'static str,
    number: &'static str,
    /// The symmetric form, and then the asymmetric one.
    expanded: [&'static str; 2],
    standard: [&'static str; 2],
    factor: &'static str,
    level: &'static str,
}

const OF_VARIABLE: UncertaintyTags = UncertaintyTags {
    element: "VarUncertainty",
    ..OF_PROPERTY[1]
};
const OF_CONSTRAINT: UncertaintyTags = UncertaintyTags {
    element: "ConstrUncertainty",
    ..OF_PROPERTY[1]
};
/// Best first. Repeatability is not an uncertainty.
const OF_PROPERTY: [UncertaintyTags; 2] = [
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
    /// That of a `PropertyValue`, whose coverage is in the definition of its `property`.
    pub fn of_property(entry: Element<'_>, property: Element<'_>) -> Result<Option<Self>> {
        Self::of(entry, property, &OF_PROPERTY)
    }

    /// That of a `VariableValue` with its `definition`, or of a `Constraint`, which is its own.
    pub fn of_condition(entry: Element<'_>, definition: Element<'_>) -> Result<Option<Self>> {
        Self::of(entry, definition, &[OF_VARIABLE, OF_CONSTRAINT])
    }

    fn of(
        entry: Element<'_>,
        property: Element<'_>,
        kinds: &[UncertaintyTags],
    ) -> Result<Option<Self>> {
        for names in kinds {
            let is_combined = names.element == OF_PROPERTY[0].element;
            for stated in entry.all(names.element) {
                if let Some(expanded) = Self::read(stated, names.expanded)? {
                    let definition = joined(property, names.element, stated, names.number);
                    let coverage_factor = coverage(definition, names)?;
                    return Ok(Some(Self {
                        coverage_factor,
                        is_combined,
                        ..expanded
                    }));
                }
                if let Some(standard) = Self::read(stated, names.standard)? {
                    return Ok(Some(Self {
                        is_combined,
                        ..standard
                    }));
                }
            }
        }
        Ok(None)
    }

    /// Reads either form, as a standard uncertainty.
    fn read(
        stated: Element<'_>,
        [symmetric, asymmetric]: [&'static str; 2],
    ) -> Result<Option<Self>> {
        let (value, is_asymmetric) = match (stated.child(symmetric), stated.child(asymmetric)) {
            (Some(value), _) => (Some(not_negative(value)?), false),
            (None, Some(sides)) => (larger_side(sides)?, true),
            (None, None) => (None, false),
        };
        Ok(value.map(|value| Self {
            value,
            coverage_factor: 1.0,
            is_asymmetric,
            is_combined: false,
        }))
    }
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
    plain_number(&format!("{value}e3")).unwrap_or(value * 1000.0)
}
