//! A model file whose constants, substance and range are replaced, to give one model for each liquid.

use std::path::{Path, PathBuf};

use toml::Spanned;

use super::Catalogue;
use super::resolve::resolve_parsed;
use crate::error::{Error, Result};
use crate::model::definition::Definition;
use crate::model::file::{Kind, ModelFile, Provenance, TemperatureRange};
use crate::model::{Model, TC};

/// Stands in for a Tc that only the variants give, in K. It is above the range of any liquid.
const PLACEHOLDER_TC: f64 = 1e5;

/// A model file that may leave its Tc and its range to its variants.
pub struct Template<'a> {
    catalogue: &'a Catalogue,
    definition: Definition,
    /// Without what holds only for its own constants: published values, uncertainty and fit.
    file: ModelFile,
    /// The file resolved on its own, with placeholders for what it leaves open.
    prototype: Model,
    /// Whether the range of `prototype` is the file's, and no placeholder.
    has_range: bool,
    /// Whether it is a built-in model, whose values hold only for its own liquid.
    pub is_built_in: bool,
    /// The files that it was read from.
    pub paths: Vec<PathBuf>,
}

/// What one model has in place of the template's own. Temperatures are in K.
#[derive(Debug, Default)]
pub struct Variant {
    pub substance: Option<String>,
    pub constants: Vec<(String, f64)>,
    pub lowest: Option<f64>,
    pub highest: Option<f64>,
    pub accepted_tc: Option<f64>,
    /// Where the replacements come from, as a sentence.
    pub provenance: String,
}

impl Catalogue {
    /// A `MODEL` argument as a template. A mistake in it is found here, and not once in each variant.
    pub(crate) fn template(&self, argument: &str) -> Result<Template<'_>> {
        let is_file = self.names_file(argument)?;
        let definition = match is_file {
            true => Definition::read(Path::new(argument))?,
            false => self.model_file(argument)?,
        };
        let mut file: ModelFile = definition.parse()?;
        file.tables.clear();
        file.check_values.clear();
        (file.name, file.uncertainty, file.fit) = (None, None, None);
        file.kind = Kind::Correlation;
        if !is_file {
            // The source of a built-in model vouches for its constants, and not for a user's.
            file.source = Provenance::default();
        }
        let substance = self.substance(file.substance.get_ref())?;
        let has_range = states_range(&file) || substance.triple_point.is_some();
        let mut complete = file.clone();
        if !has_tc(&file, substance.critical_temperature) {
            set_constant(&mut complete, "Tc", PLACEHOLDER_TC);
        }
        if !has_range {
            complete.range = Some(range(0.0, None));
        }
        let mut paths = self.paths();
        paths.extend(is_file.then(|| PathBuf::from(argument)));
        Ok(Template {
            prototype: resolve_parsed(
                self,
                "template",
                &definition,
                &complete,
                Some(Path::new("")),
            )?,
            catalogue: self,
            definition,
            file,
            has_range,
            is_built_in: !is_file,
            paths,
        })
    }
}

impl Template<'_> {
    /// The names that a variant may give a value, `Tc` among them.
    pub fn constant_names(&self) -> Vec<&str> {
        (self.prototype.constants.iter())
            .map(|constant| constant.name.as_str())
            .collect()
    }

    /// Those of them that the file lists itself.
    pub fn listed_names(&self) -> Vec<&str> {
        let mut names = self.constant_names();
        names.retain(|name| self.file.lists(name));
        names
    }

    /// Only the cause and the remedy of an error are about the variant. Its place is not.
    pub fn model(&self, id: &str, variant: &Variant) -> Result<Model> {
        let mut file = self.file.clone();
        if let Some(name) = &variant.substance {
            *file.substance.get_mut() = name.clone();
        }
        let substance = self.catalogue.substance(file.substance.get_ref())?;
        let own_liquid = &self.prototype.substance.id;
        let is_other_liquid = substance.id.to_lowercase() != own_liquid.to_lowercase();
        if is_other_liquid {
            file.critical_temperature = None;
            self.check_is_complete(variant, substance.known)?;
        }
        if let Some(kelvin) = variant.accepted_tc {
            file.critical_temperature = Some(temperature(kelvin));
        }
        for (name, value) in &variant.constants {
            set_constant(&mut file, name, *value);
        }
        let has_tc = has_tc(&file, substance.critical_temperature);
        if !has_tc && self.prototype.formula.uses_slot(TC) {
            return Err(missing("critical temperature", "Tc"));
        }
        let keeps_regions = variant.lowest.is_none() && variant.highest.is_none();
        if file.regions.is_empty() || !keeps_regions {
            file.range = Some(self.range_of(variant, substance.triple_point, has_tc)?);
            file.regions.clear();
        }
        file.source.provenance = Some(match &file.source.provenance {
            Some(own) => format!("{own} {}", variant.provenance),
            None => variant.provenance.clone(),
        });
        let folder = Some(Path::new(""));
        resolve_parsed(self.catalogue, id, &self.definition, &file, folder)
    }

    /// Refuses a variant of another liquid that would keep a value of the template's own liquid.
    fn check_is_complete(&self, variant: &Variant, is_known: bool) -> Result<()> {
        let is_given = |name: &&str| variant.constants.iter().any(|(given, _)| given == name);
        let kept = self.listed_names().into_iter().find(|name| !is_given(name));
        if let Some(name) = kept.filter(|_| self.is_built_in) {
            let liquid = &self.prototype.substance.name;
            let cause =
                format!("the row is of another liquid, but would keep `{name}` of {liquid}");
            return Err(
                Error::definition(cause).with_remedy(format!("give it in a column `{name}`"))
            );
        }
        match is_known || variant.lowest.is_some() || states_range(&self.file) {
            true => Ok(()),
            false => Err(missing("lowest temperature", "Tmin")),
        }
    }

    /// The variant's own ends, or else the template's. An end at the template's Tc moves with Tc.
    fn range_of(
        &self,
        variant: &Variant,
        triple_point: Option<f64>,
        has_tc: bool,
    ) -> Result<TemperatureRange> {
        let own = self.prototype.domain.temperatures();
        let lowest = (variant.lowest)
            .or(triple_point.filter(|_| !states_range(&self.file)))
            .or(self.has_range.then_some(own.low))
            .ok_or_else(|| missing("lowest temperature", "Tmin"))?;
        let mut constants = variant.constants.iter();
        if let Some((_, tc)) = constants.find(|(name, tc)| name == "Tc" && *tc <= lowest) {
            let cause = format!("Tc, {tc} K, is not above the lowest temperature, {lowest} K");
            return Err(Error::definition(cause).with_remedy("give `Tmin` and `Tc`, both in K"));
        }
        let ends_short = own.high < self.prototype.tc();
        match variant.highest.or(ends_short.then_some(own.high)) {
            None if !has_tc => Err(missing("highest temperature", "Tmax")),
            Some(highest) if highest <= lowest => {
                let cause =
                    format!("the range from {lowest} K to {highest} K is empty or reversed");
                Err(Error::definition(cause).with_remedy("correct `Tmin` or `Tmax`"))
            }
            highest => Ok(range(lowest, highest)),
        }
    }
}

fn missing(what: &str, column: &str) -> Error {
    Error::definition(format!("neither the row nor the model gives its {what}"))
        .with_remedy(format!("give it in K, in a column `{column}`"))
}

fn states_range(file: &ModelFile) -> bool {
    file.range.is_some() || !file.regions.is_empty()
}

fn has_tc(file: &ModelFile, of_substance: Option<f64>) -> bool {
    file.lists("Tc") || of_substance.is_some() || file.critical_temperature.is_some()
}

/// Gives `name` a value where the file lists it, or else adds it to the constants.
fn set_constant(file: &mut ModelFile, name: &str, value: f64) {
    for values in [&mut file.constants, &mut file.parameters] {
        let listed = match name.split_once('.') {
            Some((prefix, rest)) if !values.contains_key(name) => {
                values.get_mut(prefix).and_then(|table| table.get_mut(rest))
            }
            _ => values.get_mut(name),
        };
        if let Some(listed) = listed {
            *listed = value.into();
            return;
        }
    }
    (file.constants).insert(unwritten(name.to_owned()), value.into());
}

/// Up to Tc, where there is no `highest`.
fn range(lowest: f64, highest: Option<f64>) -> TemperatureRange {
    let highest = highest.map_or_else(|| unwritten("Tc".to_owned()), temperature);
    unwritten(vec![temperature(lowest), highest])
}

fn temperature(kelvin: f64) -> Spanned<String> {
    unwritten(format!("{kelvin} K"))
}

/// A value that stands nowhere in the text of the file.
fn unwritten<T>(value: T) -> Spanned<T> {
    Spanned::new(0..0, value)
}
