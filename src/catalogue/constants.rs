//! A model file's names and formula, resolved into slots and a syntax tree.

use std::collections::HashSet;
use std::ops::Range;

use crate::error::{Error, Result};
use crate::model::definition::Definition;
use crate::model::file::ModelFile;
use crate::model::formula::{self, Function, Node};
use crate::model::{Constant, Model, TC};
use crate::text::suggest;

/// The work of a fit grows as the square of this.
pub const MAX_PARAMETERS: usize = 64;
/// In K. A larger Tc is a slip, such as a critical pressure in the wrong column.
const MAX_CRITICAL_TEMPERATURE: f64 = 1e6;
/// The name of water's formula inside another.
pub const PURE_WATER: &str = "sigma_w";
/// These names are taken for good. One added later must give way to a user's constant.
const VARIABLES: [(&str, Node); 5] = [
    ("T", Node::Kelvin),
    ("t", Node::Celsius),
    ("Tr", Node::Reduced(TC)),
    ("tau", Node::Tau(TC)),
    ("S", Node::Salinity),
];

/// A constant, and where the file names it.
struct ListedConstant {
    constant: Constant,
    span: Range<usize>,
}

/// The slots and the tree. `default_tc` serves if the file lists no `Tc`, and `water` is given when
/// the formula mentions `sigma_w`.
pub fn resolve(
    definition: &Definition,
    file: &ModelFile,
    default_tc: Option<f64>,
    water: Option<&Model>,
) -> Result<(Vec<Constant>, Node)> {
    let listed = listed(file);
    refuse_mistakes(definition, &listed)?;
    let (of_water, own): (Vec<_>, Vec<_>) = listed
        .into_iter()
        .partition(|listed| listed.constant.name.contains('.'));
    let mut constants = vec![critical_temperature(definition, &own, default_tc)?];
    let own = own.into_iter().map(|listed| listed.constant);
    constants.extend(own.filter(|constant| constant.name != "Tc"));

    let mut names = Vec::from(VARIABLES.map(|(name, node)| (name.to_owned(), node)));
    for (slot, constant) in constants.iter().enumerate() {
        names.push((constant.name.clone(), Node::Slot(slot)));
    }
    refuse_unknown_dotted_names(definition, &of_water, water)?;
    if let Some(water) = water {
        let sigma_w = include_water(water, &of_water, &mut constants);
        names.push((PURE_WATER.to_owned(), sigma_w));
    }
    let tree = formula::parse(file.formula.get_ref(), &names).map_err(|mistake| {
        definition.locate(mistake.error, in_file(definition, file, mistake.span))
    })?;
    if constants[TC].value.is_infinite() && tree.uses_slot(TC) {
        let substance = file.substance.get_ref().trim();
        return Err(definition.mistake(
            file.substance.span(),
            format!("the critical temperature of `{substance}` is not known"),
            "give `Tc` in K under [constants], and a `range`; or use water, heavy-water or seawater",
        ));
    }
    Ok((constants, tree))
}

/// A name with a dot must be that of a constant inside `sigma_w`.
fn refuse_unknown_dotted_names(
    definition: &Definition,
    dotted: &[ListedConstant],
    water: Option<&Model>,
) -> Result<()> {
    let known: Vec<String> = (water.iter().flat_map(|water| &water.constants))
        .map(|constant| format!("water.{}", constant.name))
        .collect();
    let Some(unknown) = (dotted.iter()).find(|listed| !known.contains(&listed.constant.name))
    else {
        return Ok(());
    };
    let name = &unknown.constant.name;
    let remedy = match water {
        Some(_) => suggest(name, known.iter().map(String::as_str)),
        None => format!("a name with a dot is for a constant inside `{PURE_WATER}`"),
    };
    let cause = format!("the formula has no constant `{name}`");
    Err(definition.mistake(unknown.span.clone(), cause, remedy))
}

/// Adds water's constants as `water.B` and so on, and returns its formula on those slots.
fn include_water(
    water: &Model,
    overrides: &[ListedConstant],
    constants: &mut Vec<Constant>,
) -> Node {
    let mut slots = Vec::new();
    for (slot, original) in water.constants.iter().enumerate() {
        let name = format!("water.{}", original.name);
        let constant = match overrides.iter().find(|listed| listed.constant.name == name) {
            Some(listed) => listed.constant.clone(),
            None => Constant {
                name,
                value: original.value,
                fitted: false,
            },
        };
        // Equal critical temperatures are one constant, so that there is one τ.
        if slot == TC && constant.value == constants[TC].value {
            constants[TC].fitted |= constant.fitted;
            slots.push(TC);
        } else {
            slots.push(constants.len());
            constants.push(constant);
        }
    }
    (water.formula.with_slots(&slots)).scaled(water.unit.factor())
}

/// Everything under `[constants]` and `[parameters]`, in the order of the file. What is no number
/// is NaN.
fn listed(file: &ModelFile) -> Vec<ListedConstant> {
    let mut listed = Vec::new();
    for (values, fitted) in [(&file.constants, false), (&file.parameters, true)] {
        for (key, value) in values {
            // TOML reads `water.B = 1` as a table `water` that holds `B`.
            let named: Vec<(String, &toml::Value)> = match value.as_table() {
                Some(table) => (table.iter())
                    .map(|(inner, value)| (format!("{}.{inner}", key.get_ref()), value))
                    .collect(),
                None => vec![(key.get_ref().clone(), value)],
            };
            for (name, value) in named {
                let integer = value.as_integer().map(|integer| integer as f64);
                let value = value.as_float().or(integer).unwrap_or(f64::NAN);
                let (constant, span) = (
                    Constant {
                        name,
                        value,
                        fitted,
                    },
                    key.span(),
                );
                listed.push(ListedConstant { constant, span });
            }
        }
    }
    listed.sort_by_key(|listed| listed.span.start);
    listed
}

fn refuse_mistakes(definition: &Definition, listed: &[ListedConstant]) -> Result<()> {
    if let Some(extra) = (listed.iter().filter(|l| l.constant.fitted)).nth(MAX_PARAMETERS) {
        let cause = format!("the model is past the limit of {MAX_PARAMETERS} parameters");
        let remedy = "move those that need no fitting to [constants]";
        return Err(definition.locate(Error::limit(cause).with_remedy(remedy), extra.span.clone()));
    }
    let mut seen = HashSet::new();
    for ListedConstant { constant, span } in listed {
        let name = &constant.name;
        let (cause, remedy) = if !constant.value.is_finite() {
            let remedy = "write a number such as 647.096, with no quotes or unit; \
                          a top-level key must come before the first [section]";
            ("is not a finite number", remedy)
        } else if is_reserved(name) {
            ("is a name of the formula language", "choose another name")
        } else if !name.split('.').all(is_identifier) {
            let remedy = "use letters, digits and `_`, starting with a letter";
            ("cannot stand in a formula", remedy)
        } else if !seen.insert(name) {
            let remedy = "keep it under [constants] or [parameters], not both";
            ("is listed twice", remedy)
        } else {
            continue;
        };
        return Err(definition.mistake(span.clone(), format!("`{name}` {cause}"), remedy));
    }
    Ok(())
}

fn is_reserved(name: &str) -> bool {
    name == PURE_WATER
        || VARIABLES.iter().any(|(known, _)| *known == name)
        || Function::NAMES.iter().any(|(known, _)| *known == name)
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// The constant of the slot [`TC`]: the file's own `Tc`, or else the default, or else infinity.
fn critical_temperature(
    definition: &Definition,
    listed: &[ListedConstant],
    default: Option<f64>,
) -> Result<Constant> {
    match listed.iter().find(|listed| listed.constant.name == "Tc") {
        Some(own) if is_critical_temperature(own.constant.value) => Ok(own.constant.clone()),
        Some(own) => {
            let cause = "`Tc` is not a temperature";
            Err(definition.mistake(own.span.clone(), cause, "give it in kelvin"))
        }
        None => Ok(Constant {
            name: "Tc".to_owned(),
            value: default.unwrap_or(f64::INFINITY),
            fitted: false,
        }),
    }
}

pub fn is_critical_temperature(kelvin: f64) -> bool {
    kelvin > 0.0 && kelvin < MAX_CRITICAL_TEMPERATURE
}

/// Where bytes of the formula stand in the file. With escapes, that is the whole string.
fn in_file(definition: &Definition, file: &ModelFile, span: Range<usize>) -> Range<usize> {
    let string = file.formula.span();
    match definition.text[string.clone()].find(file.formula.get_ref().as_str()) {
        Some(quote) => string.start + quote + span.start..string.start + quote + span.end,
        None => string,
    }
}
