//! One `PureOrMixtureData` block, and which of its values are measurements of the pure liquid.

use super::compounds::{Compound, Compounds};
use super::values::{ArchiveUncertainty, OF_CONDITION, OF_PROPERTY, finite, joined, millinewtons};
use super::xml::Element;
use crate::error::{Error, Result};
use crate::measurements::notes::Reason;
use crate::model::substance::Substance;

pub const SURFACE_TENSION: &str = "Surface tension liquid-gas, N/m";
/// Up to this pressure, in kPa, the gas above a liquid counts as the ordinary atmosphere.
const ATMOSPHERIC: f64 = 110.0;
/// A pressure within this multiple of the estimated vapour pressure is the liquid's own.
const VAPOUR_MARGIN: f64 = 1.15;

/// A measurement of the pure liquid, in K and mN/m.
pub struct PureValue<'x> {
    /// The byte of the file at which it stands.
    pub offset: usize,
    pub kelvin: f64,
    pub sigma: f64,
    /// In N/m.
    pub uncertainty: Option<ArchiveUncertainty>,
    pub temperature_uncertainty: Option<ArchiveUncertainty>,
    /// Whether it is the pure end of a series of mixtures.
    pub is_end_point: bool,
    pub method: Option<&'x str>,
    pub purity: Option<String>,
}

/// A value that is taken, or the reason why it is not.
pub type TakenValue<'x> = std::result::Result<PureValue<'x>, Reason>;

pub struct DataBlock<'x> {
    element: Element<'x>,
    compounds: &'x Compounds<'x>,
    /// `None` stands for one that the file does not define.
    pub components: Vec<Option<Compound<'x>>>,
    // These are found once, since a block may have many thousands of rows among its children.
    constraints: Vec<Element<'x>>,
    variables: Vec<Element<'x>>,
    has_auxiliary: bool,
}

/// A constraint of the block or a variable of one row, with its value.
struct Condition<'x> {
    definition: Element<'x>,
    /// The element that holds the value, and any uncertainty of it.
    entry: Element<'x>,
    value: f64,
}

/// The substance that is sought, as one block has it.
struct Liquid<'x> {
    compound: Compound<'x>,
    purity: Option<String>,
    substance: &'x Substance,
}

impl<'x> DataBlock<'x> {
    pub fn new(element: Element<'x>, compounds: &'x Compounds<'x>) -> Self {
        let components = element.all("Component").map(|each| compounds.find(each));
        Self {
            element,
            compounds,
            components: components.collect(),
            constraints: element.all("Constraint").collect(),
            variables: element.all("Variable").collect(),
            has_auxiliary: has_auxiliary_in_liquid(element),
        }
    }

    /// What becomes of each surface tension in the block.
    pub fn read(&self, substance: &'x Substance) -> Result<Vec<TakenValue<'x>>> {
        let liquid = self.liquid(substance);
        let mut outcomes = Vec::new();
        let properties = self.element.all("Property");
        for property in properties.filter(|p| p.text_of("ePropName") == Some(SURFACE_TENSION)) {
            for row in self.element.all("NumValues") {
                if let Some(entry) = joined(row, "PropertyValue", property, "nPropNumber") {
                    outcomes.push(match &liquid {
                        Some(liquid) => self.judge(property, row, entry, liquid)?,
                        None => Err(Reason::NotPure),
                    });
                }
            }
        }
        Ok(outcomes)
    }

    /// The substance, if it is a component here and can be alone in its phase.
    fn liquid(&self, substance: &'x Substance) -> Option<Liquid<'x>> {
        let (reference, compound) = (self.element.all("Component").zip(&self.components))
            .find_map(|(reference, found)| Some((reference, found.filter(|c| c.is(substance))?)))?;
        self.has_one_liquid().then(|| Liquid {
            compound,
            purity: compound.purity(reference.child("nSampleNm").map(Element::text)),
            substance,
        })
    }

    /// A second liquid or a crystal means that the other components are there, whatever a row says.
    fn has_one_liquid(&self) -> bool {
        let phases = self
            .element
            .all("PhaseID")
            .filter_map(|phase| phase.text_of("ePhase"));
        let condensed = phases.filter(|phase| is_liquid(phase) || phase.starts_with("Crystal"));
        self.components.len() == 1 || condensed.count() <= 1
    }

    /// `entry` is the value of `property` in `row`.
    fn judge(
        &self,
        property: Element<'x>,
        row: Element<'x>,
        entry: Element<'x>,
        liquid: &Liquid<'x>,
    ) -> Result<TakenValue<'x>> {
        let conditions = self.conditions(row)?;
        if self.components.len() > 1 && !self.is_pure(&conditions, liquid.compound) {
            return Ok(Err(Reason::NotPure));
        }
        let presentation = property.text_of("ePresentation");
        let is_direct = presentation.is_none_or(|text| text.starts_with("Direct value"));
        // A value that is only a limit has no nPropValue.
        let Some(value) = entry.child("nPropValue").filter(|_| is_direct) else {
            return Ok(Err(Reason::Indirect));
        };
        if property
            .find("Prediction")
            .or(property.find("CriticalEvaluation"))
            .is_some()
        {
            return Ok(Err(Reason::Prediction));
        }
        if self.has_auxiliary {
            return Ok(Err(Reason::Auxiliary));
        }
        let temperature = temperature(&conditions, row)?;
        let kelvin = temperature.value;
        if self.is_compressed(&conditions, liquid.substance, kelvin) {
            return Ok(Err(Reason::Pressure));
        }
        Ok(Ok(PureValue {
            offset: value.offset(),
            kelvin,
            sigma: millinewtons(finite(value)?),
            uncertainty: ArchiveUncertainty::of(entry, property, &OF_PROPERTY)?,
            temperature_uncertainty: ArchiveUncertainty::of(
                temperature.entry,
                temperature.definition,
                &OF_CONDITION,
            )?,
            is_end_point: self.components.len() > 1,
            method: property
                .text_of("eMethodName")
                .or(property.text_of("sMethodName")),
            purity: liquid.purity.clone(),
        }))
    }

    /// Whether the pressure is that of a compressed gas, and not of the air or the liquid's vapour.
    fn is_compressed(
        &self,
        conditions: &[Condition<'x>],
        substance: &Substance,
        kelvin: f64,
    ) -> bool {
        let limit = match vapour_pressure(substance, kelvin) {
            Some(own) => ATMOSPHERIC.max(VAPOUR_MARGIN * own),
            // It may be a liquefied gas, so with nothing else present the pressure is its own.
            None if self.components.len() == 1 => return false,
            None => ATMOSPHERIC,
        };
        let mut pressures = conditions
            .iter()
            .filter(|each| each.definition.find("ePressure").is_some());
        pressures.any(|pressure| pressure.value > limit)
    }

    fn conditions(&self, row: Element<'x>) -> Result<Vec<Condition<'x>>> {
        let constraints =
            (self.constraints.iter()).map(|each| (*each, Some(*each), "nConstraintValue"));
        let variables = (self.variables.iter()).map(|each| {
            (
                *each,
                joined(row, "VariableValue", *each, "nVarNumber"),
                "nVarValue",
            )
        });
        let mut conditions = Vec::new();
        for (definition, entry, name) in constraints.chain(variables) {
            if let Some(entry) = entry
                && let Some(value) = entry.child(name)
            {
                let value = finite(value)?;
                conditions.push(Condition {
                    definition,
                    entry,
                    value,
                });
            }
        }
        Ok(conditions)
    }

    /// Whether the compositions say that every component but `liquid` is absent from the liquid.
    fn is_pure(&self, conditions: &[Condition<'x>], liquid: Compound<'x>) -> bool {
        let mut absent = Vec::new();
        for &Condition {
            definition, value, ..
        } in conditions
        {
            let id = definition
                .child("VariableID")
                .or(definition.child("ConstraintID"));
            let of_whole = definition.text_of("eComponentComposition");
            let Some(measure) = of_whole.or(definition.text_of("eSolventComposition")) else {
                continue;
            };
            let subject = id.and_then(|id| self.compounds.find(id));
            let phase = definition
                .text_of("eVarPhase")
                .or(definition.text_of("eConstraintPhase"));
            let in_liquid = phase.is_none_or(is_liquid);
            if subject != Some(liquid) {
                if value != 0.0 {
                    return false;
                }
                absent.extend(subject.filter(|_| in_liquid));
            } else if in_liquid && value == 1.0 && measure.contains(" fraction") {
                // Only a fraction of 1 means pure: a molality of 1 does not.
                match of_whole {
                    Some(_) => absent.extend(self.components.iter().flatten()),
                    None => absent.extend(self.solvent(definition)),
                }
            }
        }
        let mut components = self.components.iter();
        components.all(|each| each.is_some_and(|each| each == liquid || absent.contains(&each)))
    }

    /// The compounds that a `Solvent:` composition covers.
    fn solvent(&self, definition: Element<'x>) -> impl Iterator<Item = Compound<'x>> {
        let solvent = definition.child("Solvent").into_iter();
        let members = solvent.flat_map(|list| list.all("RegNum").chain(list.all("nCompIndex")));
        members.filter_map(|member| self.compounds.find(member))
    }
}

/// Whether a buffer, a solvent or the like is present. One in the gas alone does not count.
fn has_auxiliary_in_liquid(block: Element<'_>) -> bool {
    let mut auxiliaries = block.all("AuxiliarySubstance");
    auxiliaries.any(|each| !each.text_of("ePhase").is_some_and(is_gas))
}

/// An estimate for the built-in liquids, in kPa: ln p is taken as linear in 1/T from the boiling
/// point of water to the critical point. For hot water that is within 5 %.
fn vapour_pressure(substance: &Substance, kelvin: f64) -> Option<f64> {
    const BOILING_POINT: f64 = 373.12;
    const BOILING_PRESSURE: f64 = 101.325;
    const CRITICAL_PRESSURE: f64 = 22_064.0;
    let critical = substance.critical_temperature.filter(|_| substance.known)?;
    let along = (1.0 / BOILING_POINT - 1.0 / kelvin) / (1.0 / BOILING_POINT - 1.0 / critical);
    Some(BOILING_PRESSURE * pxfm::f_pow(CRITICAL_PRESSURE / BOILING_PRESSURE, along))
}

fn temperature<'c, 'x>(
    conditions: &'c [Condition<'x>],
    row: Element<'_>,
) -> Result<&'c Condition<'x>> {
    let found = (conditions.iter())
        .find(|each| each.definition.text_of("eTemperature") == Some("Temperature, K"));
    found.ok_or_else(|| {
        Error::data("this value has no temperature")
            .at_line(row.line())
            .with_remedy("get a fresh copy of the file")
    })
}

fn is_liquid(phase: &str) -> bool {
    phase.to_lowercase().contains("liquid") || phase.starts_with("Solution")
}

fn is_gas(phase: &str) -> bool {
    phase.starts_with("Gas") || phase.starts_with("Air")
}
