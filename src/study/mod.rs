//! A study file: the data of a piece of work and their treatment, so that it can be repeated.
//!
//! A [`Study`] has three parts. `data` names the files, from the study's own folder. Each `[[set]]`
//! gives one data set a label, an uncertainty or a reason for its exclusion, which [`Study::apply`]
//! puts into the rows once they are read. Every other key is a [`Setting`]: a flag, which the
//! command line parses exactly as if it had been typed.

mod notes;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use schemars::JsonSchema;
use serde::Deserialize;
use toml::{Spanned, Value};

use crate::error::{Error, Result};
use crate::measurements::{Measurements, ReadOptions, Row, Series};
use crate::model::definition::Definition;
use crate::notes::Note;
use crate::paths::report_name;
use crate::text::{first_few, nearest};
use crate::units::Amount;
use notes::StudyNote;

/// The keys that are not flags.
pub const OWN_KEYS: [&str; 3] = ["format", "data", "set"];
/// The most sets that an error message lists.
const MOST_LISTED: usize = 12;

/// The data of a study, and their treatment, for `tensio fit`, `compare` and `validate`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[schemars(title = "tensio study file")]
pub struct StudyFile {
    /// The version of this format, which is 1.
    #[expect(dead_code, reason = "`Definition::parse` checks it")]
    #[schemars(range(min = 1, max = 1))]
    format: Option<i64>,
    /// Data files and folders, from the folder of this file, and "@recommended" for the IAPWS values.
    data: Option<Paths>,
    /// What is said of single data sets.
    #[serde(default)]
    set: Vec<SetEntry>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "`data` is a list of paths in quotes, as in [\"a.csv\", \"archive/\"]"
)]
enum Paths {
    One(String),
    Several(Vec<String>),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct SetEntry {
    /// The set's name as reports give it, or a file for all the sets in it.
    #[schemars(with = "String")]
    name: Spanned<String>,
    /// What tables and plots call it.
    label: Option<String>,
    /// Its expanded uncertainty, in place of its own: 0.05 (mN/m) or "0.1%".
    #[serde(default)]
    #[schemars(with = "Option<NumberOrText>")]
    uncertainty: Option<Spanned<NumberOrText>>,
    /// Why it is left out.
    #[serde(default)]
    #[schemars(with = "Option<String>")]
    exclude: Option<Spanned<Value>>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "an uncertainty is a number such as 0.05, or text such as \"0.1%\""
)]
enum NumberOrText {
    Number(f64),
    Text(String),
}

/// A key that stands for a flag.
#[derive(Clone, Debug)]
pub struct Setting {
    pub key: String,
    pub value: Value,
    /// Where the key stands in the file.
    pub span: Range<usize>,
}

/// A `[[set]]`, once checked.
#[derive(Clone, Debug)]
struct Treatment {
    name: Spanned<String>,
    label: Option<String>,
    uncertainty: Option<Amount>,
    exclusion: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Study {
    path: PathBuf,
    pub definition: Definition,
    data: Vec<String>,
    pub settings: Vec<Setting>,
    treatments: Vec<Treatment>,
    /// Whether the command line named other data, of which some sets may then be absent.
    has_other_data: bool,
    /// The settings that would select rows or weight them, but that this command does not have.
    pub unused: Vec<String>,
}

impl Study {
    pub fn read(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Err(Error::usage(
                "a study cannot come from standard input, since its data are found from its folder",
            )
            .with_remedy("give the path of the file"));
        }
        let definition = Definition::read(path)?;
        let keys: BTreeMap<Spanned<String>, Value> = definition.parse()?;
        if let Some((key, _)) = keys
            .iter()
            .find(|(key, value)| key.get_ref() == "set" && !value.is_array())
        {
            let remedy = "begin each one with [[set]], in double brackets";
            return Err(definition.mistake(key.span(), "the sets are not a list", remedy));
        }
        let file: StudyFile = definition.parse().map_err(note_place_of_keys)?;
        let settings = (keys.into_iter())
            .filter(|(key, _)| !OWN_KEYS.contains(&key.get_ref().as_str()))
            .map(|(key, value)| Setting {
                span: key.span(),
                key: key.into_inner(),
                value,
            });
        let (mut treatments, mut names) = (Vec::new(), HashSet::new());
        for entry in file.set {
            if !names.insert(entry.name.get_ref().clone()) {
                let cause = format!("the set `{}` has two entries", entry.name.get_ref());
                return Err(definition.mistake(entry.name.span(), cause, "join them into one"));
            }
            treatments.push(Treatment::checked(entry, &definition)?);
        }
        Ok(Self {
            path: path.to_owned(),
            data: match file.data {
                None => Vec::new(),
                Some(Paths::One(path)) => vec![path],
                Some(Paths::Several(paths)) => paths,
            },
            settings: settings.collect(),
            treatments,
            definition,
            has_other_data: false,
            unused: Vec::new(),
        })
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Gives `files` the study's data, unless the command line has named some.
    pub fn supply_data(
        &mut self,
        files: &mut Vec<String>,
        reading: &mut ReadOptions,
    ) -> Result<()> {
        self.has_other_data = !files.is_empty();
        if self.has_other_data {
            return Ok(());
        }
        if self.data.is_empty() {
            return Err(Error::definition("the study names no data")
                .in_file(&self.definition.name)
                .with_remedy("add `data = [\"measurements.csv\"]` above the first [[set]]"));
        }
        files.clone_from(&self.data);
        reading.folder = Some(self.folder().to_owned());
        Ok(())
    }

    /// Labels the sets, replaces their uncertainties and marks those that are excluded. The rows of
    /// these stay, so that screening can report on them.
    pub fn apply(&self, data: &mut Measurements) -> Result<()> {
        let name = report_name(&self.path);
        data.study = Some(self.path.clone());
        data.notes
            .push(format!("The data are treated as the study {name} says."));
        if !self.unused.is_empty() {
            let keys = self.unused.clone();
            (data.warnings).push(Note::from(StudyNote::KeysUnused { keys }).at(&name));
        }
        let names = data.sets.iter().map(|set| set.name.clone());
        let by_name: HashMap<String, u32> = names.zip(0..).collect();
        let mut amounts = vec![None; data.sets.len()];
        for treatment in &self.treatments {
            let sets = match by_name.get(treatment.name.get_ref()) {
                Some(set) => vec![*set],
                None => self.sets_of_file(treatment.name.get_ref(), data),
            };
            if sets.is_empty() {
                let warning = self.absent_set(&treatment.name, data)?;
                data.warnings.push(warning);
            }
            treatment.apply(&sets, data, &mut amounts);
        }
        for index in 0..data.len() {
            let row = data.row(index);
            if let Some(amount) = amounts[row.set as usize] {
                let uncertainty = Some(amount.of(row.sigma));
                data.set_row(index, Row { uncertainty, ..row });
            }
        }
        Ok(())
    }

    /// The same for a task that does not screen, which loses the excluded rows at once.
    pub fn apply_and_exclude(&self, data: &mut Measurements) -> Result<()> {
        self.apply(data)?;
        let before = data.len();
        let is_kept = Vec::from_iter(data.sets.iter().map(|set| set.excluded.is_none()));
        data.retain(|row| is_kept[row.set as usize]);
        if data.is_empty() {
            return Err(Error::definition("the study excludes every row")
                .in_file(&self.definition.name)
                .with_remedy("exclude fewer sets"));
        }
        if data.len() < before {
            let sets = (data.sets.iter())
                .filter_map(|set| Some((set.title().to_string(), set.excluded.clone()?)));
            let note = StudyNote::ExcludesRows {
                rows: before - data.len(),
                sets: sets.collect(),
            };
            data.warnings.push(note);
        }
        Ok(())
    }

    /// Every set with rows in the file of this name.
    fn sets_of_file(&self, name: &str, data: &Measurements) -> Vec<u32> {
        let Ok(wanted) = self.folder().join(name).canonicalize() else {
            return Vec::new();
        };
        let is_wanted = Vec::from_iter(data.files.iter().map(|file| {
            (file.path.as_ref())
                .is_some_and(|path| path.canonicalize().is_ok_and(|path| path == wanted))
        }));
        let rows = data.rows().filter(|row| is_wanted[row.file as usize]);
        rows.map(|row| row.set).sorted_unstable().dedup().collect()
    }

    /// A misspelt name would leave a bad set in, so it is an error. It is only a warning where the
    /// name may well be right: with other data, or for a file that gave no rows.
    fn absent_set(&self, name: &Spanned<String>, data: &Measurements) -> Result<Note> {
        let set = name.get_ref().clone();
        if self.has_other_data || self.folder().join(&set).is_file() {
            return Ok(Note::from(StudyNote::SetAbsent { set }).at(report_name(&self.path)));
        }
        let cause = format!("the data have no set `{set}`");
        Err(self
            .definition
            .mistake(name.span(), cause, suggest_set(name.get_ref(), &data.sets)))
    }
}

/// In TOML, a key that is added at the end of the file belongs to the last `[[set]]`.
fn note_place_of_keys(error: Error) -> Error {
    match error.cause().starts_with("unknown key") {
        true => {
            error.with_note("a key that is not about one set must stand above the first [[set]]")
        }
        false => error,
    }
}

/// A remedy for a `name` that none of `sets` has.
pub fn suggest_set(name: &str, sets: &[Series]) -> String {
    let names = sets.iter().map(|set| set.name.as_str());
    match nearest(name, names.clone()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => {
            let listed = first_few(names.map(str::to_owned), MOST_LISTED, |_| "…".to_owned());
            format!("use one of: {}", listed.join(", "))
        }
    }
}

impl Treatment {
    fn checked(entry: SetEntry, definition: &Definition) -> Result<Self> {
        let uncertainty = entry.uncertainty.map(|given| {
            let amount = match given.get_ref() {
                NumberOrText::Number(number) => Amount::parse(&number.to_string()),
                NumberOrText::Text(text) => Amount::parse(text),
            };
            amount.filter(|amount| amount.of(1.0) > 0.0).ok_or_else(|| {
                let remedy =
                    "give a number above 0 in mN/m, as in 0.05, or a share, as in \"0.1%\"";
                definition.mistake(given.span(), "this is not an uncertainty", remedy)
            })
        });
        let exclusion = entry
            .exclude
            .map(|given| match given.get_ref().as_str().map(str::trim) {
                Some(reason) if !reason.is_empty() => Ok(reason.to_owned()),
                _ => Err(definition.mistake(
                    given.span(),
                    "an exclusion needs its reason, which the report repeats",
                    "write it like exclude = \"The sample held surfactant\", or remove the line",
                )),
            });
        Ok(Self {
            name: entry.name,
            label: entry.label.filter(|label| !label.trim().is_empty()),
            uncertainty: uncertainty.transpose()?,
            exclusion: exclusion.transpose()?,
        })
    }

    /// `amounts` has the new uncertainty of each set, so that all rows can be changed in one pass.
    fn apply(&self, sets: &[u32], data: &mut Measurements, amounts: &mut [Option<Amount>]) {
        for &index in sets {
            let set = &mut data.sets[index as usize];
            if let Some(label) = &self.label {
                // The sets of one file must still be told apart.
                set.label = Some(match sets.len() {
                    1 => label.clone(),
                    _ => format!("{label}: {}", set.name),
                });
            }
            amounts[index as usize] = self.uncertainty.or(amounts[index as usize]);
            if self.exclusion.is_some() {
                set.excluded.clone_from(&self.exclusion);
            }
        }
        if let Some(amount) = self.uncertainty.filter(|_| !sets.is_empty()) {
            data.notes.push(format!(
                "{}: the study gives it an expanded uncertainty of {}, in place of any of its own.",
                self.name.get_ref(),
                amount.describe()
            ));
        }
    }
}
