//! Where the new reference values of relative measurements come from.

use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::measurements::Row;
use crate::model::Model;
use crate::text::{fixed, shortest};
use crate::units::{Temperature, describe_temperature};

/// A given value serves a calibration this near its temperature, in K, as 0 °C does 0.01 °C.
const SAME_TEMPERATURE: f64 = 0.03;
/// Reference values of one liquid differ by much less than this share.
const WRONG_CHANGE: f64 = 0.02;

#[derive(Clone, Debug)]
pub enum ReferenceValue {
    /// A fit to the rows that are not relative.
    Absolute,
    Model(Box<Model>),
    Value {
        kelvin: f64,
        sigma: f64,
    },
}

impl ReferenceValue {
    /// `absolute`, a model, or `T=SIGMA`.
    pub fn parse(text: &str, catalogue: &Catalogue) -> Result<Self> {
        let Some((temperature, sigma)) = text.split_once('=') else {
            return Ok(match text {
                "absolute" => Self::Absolute,
                model => Self::Model(Box::new(catalogue.find(model)?)),
            });
        };
        let kelvin = temperature.parse::<Temperature>()?.kelvin();
        match sigma.trim().parse() {
            Ok(sigma) if sigma > 0.0 && sigma < 1e6 => Ok(Self::Value { kelvin, sigma }),
            _ => Err(Error::usage(format!("`{sigma}` is not a surface tension"))
                .with_remedy("write it in mN/m, as in --rescale-to 20C=72.85")),
        }
    }

    fn at(&self, kelvin: f64) -> Option<f64> {
        match self {
            Self::Value { kelvin: at, sigma } => {
                ((kelvin - at).abs() <= SAME_TEMPERATURE).then_some(*sigma)
            }
            Self::Model(model) => {
                let at = model.domain.locate_row(kelvin, 0.0);
                at.region.map(|_| model.sigma(at.kelvin, 0.0))
            }
            Self::Absolute => None,
        }
    }

    pub fn needs_fit(&self) -> bool {
        matches!(self, Self::Absolute)
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Absolute => "a fit to the absolute measurements alone".to_owned(),
            Self::Model(model) => format!("the model {}", model.id),
            Self::Value { kelvin, sigma } => {
                format!(
                    "{} mN/m at {}",
                    shortest(*sigma),
                    describe_temperature(*kelvin)
                )
            }
        }
    }
}

pub const GIVE_A_REFERENCE: &str = "give one, as in --rescale-to 20C=72.85 or --rescale-to MODEL; with --screen, \
                        --skip-step rescale takes the rows as they are";

/// The new reference value over the old.
pub fn factor(row: &Row, references: &[ReferenceValue]) -> Result<f64> {
    let old = row.reference_sigma.filter(|sigma| *sigma > 0.0);
    let (Some(kelvin), Some(old)) = (row.reference_temperature, old) else {
        return Err(Error::data("this relative measurement lacks part of its calibration point")
            .with_remedy("give both `reference_temperature` and a `reference_sigma` above zero, or neither"));
    };
    let new = references.iter().find_map(|reference| reference.at(kelvin));
    let new = new.filter(|new| *new > 0.0 && new.is_finite());
    let cause = match new {
        Some(new) if (new / old - 1.0).abs() <= WRONG_CHANGE => return Ok(new / old),
        Some(new) => format!(
            "at {} the new reference value is {} mN/m and the old one {}, so they are not of one liquid in one unit",
            describe_temperature(kelvin),
            fixed(new, 3),
            shortest(old)
        ),
        None => format!(
            "there is no new reference value at {}",
            describe_temperature(kelvin)
        ),
    };
    Err(Error::data(cause).with_remedy(GIVE_A_REFERENCE))
}
