//! The model-file format, as it is written. The doc comments become the JSON Schema.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::fit_record::FitRecord;

/// The two ends of a range of temperature, each with its unit.
pub type TemperatureRange = Spanned<Vec<Spanned<String>>>;
/// Names and their values. A value is a table for a dotted name such as `water.B`.
pub type NamedValues = BTreeMap<Spanned<String>, toml::Value>;

/// A correlation for surface tension.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ModelFile {
    /// The version of this format: 1.
    #[expect(dead_code, reason = "`Definition::parse` checks it")]
    pub format: Option<i64>,
    /// A name for reports.
    pub name: Option<String>,
    #[serde(default)]
    pub kind: Kind,
    /// `water`, `heavy-water`, `seawater`, or any other liquid, which must give a range, and `Tc` if the formula uses it.
    #[schemars(with = "String")]
    pub substance: Spanned<String>,
    /// σ in terms of `T`, `t`, `Tc`, `Tr`, `tau`, `S`, `sigma_w` and the file's own names.
    #[schemars(with = "String")]
    pub formula: Spanned<String>,
    /// The unit of the formula; mN/m by default. Every other σ in the file is in mN/m.
    #[schemars(with = "Option<String>")]
    pub unit: Option<Spanned<String>>,
    /// The accepted critical temperature of the liquid, as in `"430.64 K"`. `check` compares the model's own `Tc` with it.
    #[schemars(with = "Option<String>")]
    pub critical_temperature: Option<Spanned<String>>,
    /// The valid temperatures, as in `["-25 C", "Tc"]`. By default, the triple point to Tc.
    #[schemars(with = "Option<[String; 2]>")]
    pub range: Option<TemperatureRange>,
    /// The valid salinities in g/kg. By default, those of the substance.
    #[schemars(with = "Option<[f64; 2]>")]
    pub salinity_range: Option<Spanned<Vec<f64>>>,
    /// In place of `range`: regions that differ in status or uncertainty.
    #[serde(default)]
    pub regions: Vec<RegionEntry>,
    #[serde(default)]
    pub source: Provenance,
    /// Values that `fit` leaves alone, unless `--free` names them.
    #[serde(default)]
    #[schemars(with = "BTreeMap<String, ValueSchema>")]
    pub constants: NamedValues,
    /// Values that `fit` adjusts, starting from here.
    #[serde(default)]
    #[schemars(with = "BTreeMap<String, ValueSchema>")]
    pub parameters: NamedValues,
    #[schemars(with = "Option<UncertaintyEntry>")]
    pub uncertainty: Option<Spanned<UncertaintyEntry>>,
    /// Values that the formula must reproduce to half their last digit.
    #[serde(default)]
    pub check_values: Vec<CheckValueEntry>,
    /// Files of such values.
    #[serde(default)]
    pub tables: Vec<TableEntry>,
    #[schemars(with = "Option<FitRecord>")]
    pub fit: Option<Spanned<FitRecord>>,
}

impl ModelFile {
    /// Whether `name` stands under `[constants]` or `[parameters]`.
    pub fn lists(&self, name: &str) -> bool {
        self.constants.contains_key(name) || self.parameters.contains_key(name)
    }
}

/// A number, or the numbers under a prefix, as in `water.B`.
#[derive(JsonSchema)]
#[schemars(untagged, rename = "Value")]
#[expect(dead_code, reason = "it only describes the schema")]
enum ValueSchema {
    Number(f64),
    Prefixed(BTreeMap<String, f64>),
}

/// What standing a model has.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// An IAPWS formulation.
    Standard,
    /// Any other equation with constants of its own.
    #[default]
    Correlation,
    /// An equation whose constants are only a starting point for `fit`.
    Form,
}

/// Where a model comes from.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Provenance {
    /// How to cite it.
    pub citation: Option<String>,
    pub doi: Option<String>,
    /// Who asks to be credited.
    pub attribution: Option<String>,
    /// How the constants were obtained.
    pub provenance: Option<String>,
    /// Whether they come from a copy, and not from the cited document.
    #[serde(default)]
    pub secondary: bool,
}

/// A rectangle in temperature and salinity.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RegionEntry {
    pub name: Option<String>,
    #[schemars(with = "[String; 2]")]
    pub range: TemperatureRange,
    #[serde(default)]
    pub ends: Ends,
    /// In g/kg.
    #[schemars(with = "Option<[f64; 2]>")]
    pub salinity_range: Option<Spanned<Vec<f64>>>,
    #[serde(default)]
    pub salinity_ends: Ends,
    #[serde(default)]
    pub status: Status,
    /// In mN/m, with the coverage that `[uncertainty]` gives.
    #[schemars(with = "Option<f64>")]
    pub uncertainty: Option<Spanned<f64>>,
    /// Shown, but never judged by.
    #[schemars(with = "Option<f64>")]
    pub uncertainty_percent: Option<Spanned<f64>>,
}

/// Which ends belong to a range: a square bracket includes its end.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
pub enum Ends {
    #[default]
    #[serde(rename = "[]")]
    Both,
    #[serde(rename = "[)")]
    Low,
    #[serde(rename = "(]")]
    High,
    #[serde(rename = "()")]
    Neither,
}

/// Whether the source vouches for a region, or only allows extrapolation into it.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    #[default]
    Valid,
    Extrapolated,
}

/// The stated uncertainty of the valid range, in mN/m. A region's own figure overrides it.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UncertaintyEntry {
    #[serde(default)]
    pub coverage: Coverage,
    /// One figure for the whole range.
    #[schemars(with = "Option<f64>")]
    pub value: Option<Spanned<f64>>,
    /// Pairs such as `["25 C", 0.16]`: linear between them, and constant beyond.
    #[schemars(with = "Option<Vec<(String, f64)>>")]
    pub points: Option<Vec<(Spanned<String>, Spanned<f64>)>>,
    /// Take the points from the substance's recommended values.
    #[serde(default)]
    pub recommended: bool,
}

/// What the uncertainties in the file mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Coverage {
    /// About 95 %.
    #[default]
    Expanded,
    /// One standard deviation, which is doubled.
    Standard,
    /// The source does not say. They are taken as expanded, and reports say so.
    Unstated,
}

/// One value of σ.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CheckValueEntry {
    #[schemars(with = "String")]
    pub temperature: Spanned<String>,
    /// In g/kg.
    pub salinity: Option<f64>,
    /// In mN/m. The digits written here set the tolerance.
    #[schemars(with = "f64")]
    pub sigma: Spanned<f64>,
    /// Who computed it.
    pub citation: Option<String>,
}

/// A CSV file of the model's own published values.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TableEntry {
    /// A path from the model file's folder, or `@tables/NAME` for one in the reference data.
    #[schemars(with = "String")]
    pub file: Spanned<String>,
    pub citation: Option<String>,
    #[serde(default)]
    pub check: FigureCheck,
    /// The column of values; `calculated_mN_m` by default.
    pub column: Option<String>,
}

/// The check under which published values are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FigureCheck {
    #[default]
    Table,
    CheckValues,
}
