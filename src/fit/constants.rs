//! Which constants of a model are held and which are fitted: `--fix` and `--free`.

use std::str::FromStr;

use crate::catalogue::MAX_PARAMETERS;
use crate::error::{Error, Result};
use crate::model::{Model, TC};
use crate::text::suggest;
use crate::units::Temperature;

/// No liquid has a critical temperature near this, in K.
const ABSURD_TC: f64 = 1e6;

/// `NAME` or `NAME=VALUE`.
#[derive(Clone, Debug)]
pub struct ConstantSetting {
    name: String,
    value: Option<f64>,
}

impl ConstantSetting {
    fn new(name: &str, value: Option<f64>) -> Self {
        Self {
            name: name.to_owned(),
            value,
        }
    }

    fn slot_in(&self, model: &Model) -> Result<usize> {
        model.slot(&self.name).ok_or_else(|| {
            let known = model.constants.iter().map(|c| c.name.as_str());
            Error::usage(format!("`{}` has no constant `{}`", model.id, self.name))
                .with_remedy(suggest(&self.name, known))
        })
    }
}

impl FromStr for ConstantSetting {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((name, value)) = text.split_once('=') else {
            return Ok(Self::new(text.trim(), None));
        };
        let (name, value) = (name.trim(), value.trim());
        let number = match (value.parse::<f64>(), value.parse::<Temperature>()) {
            (Ok(number), _) if number.is_finite() => number,
            (_, Ok(temperature)) if name.ends_with("Tc") => temperature.kelvin(),
            _ => {
                return Err(Error::usage(format!("`{value}` is not a finite number"))
                    .with_remedy("write it like mu=1.26"));
            }
        };
        Ok(Self::new(name, Some(number)))
    }
}

/// `model` with the constants in `fixed` held, and those in `freed` fitted.
pub fn with_settings(
    model: &Model,
    fixed: &[ConstantSetting],
    freed: &[ConstantSetting],
) -> Result<Model> {
    let mut changed = model.clone();
    let mut named = Vec::new();
    for (settings, fitted) in [(fixed, false), (freed, true)] {
        for setting in settings {
            let slot = setting.slot_in(model)?;
            if named.contains(&slot) {
                let name = &setting.name;
                return Err(
                    Error::usage(format!("`{name}` is named twice by --fix and --free"))
                        .with_remedy("name it once"),
                );
            }
            named.push(slot);
            let constant = &mut changed.constants[slot];
            constant.fitted = fitted;
            constant.value = setting.value.unwrap_or(constant.value);
        }
    }
    check(&changed)?;
    Ok(changed)
}

fn check(model: &Model) -> Result<()> {
    let has_none = model.known_tc().is_none() && !model.constants[TC].fitted;
    if !(has_none || (model.tc() > 0.0 && model.tc() < ABSURD_TC)) {
        let name = &model.constants[TC].name;
        return Err(Error::usage(format!("`{name}` is not a temperature"))
            .with_remedy("give it in kelvin, as in Tc=647.15"));
    }
    match model.constants.iter().filter(|c| c.fitted).count() {
        0 => Err(Error::usage(format!("`{}` has no parameter to fit", model.id)).with_remedy(
            "name one with --free, or under [parameters] in its file; `tensio validate` judges a model as it is",
        )),
        1..=MAX_PARAMETERS => Ok(()),
        _ => Err(Error::limit(format!("the fit is past the limit of {MAX_PARAMETERS} parameters"))
            .with_remedy("hold some with --fix")),
    }
}
