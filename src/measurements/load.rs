//! The one way from file names to rows, and to the model that the rows are set against.

use std::path::Path;

use super::gathered::Gathered;
use super::job::Job;
use super::memory::{FrameCells, FrameColumn, Held, MemoryTable};
use super::options::ReadOptions;
use super::scales::Scales;
use super::store::{Measurements, OptionalColumn};
use super::{file, labels};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::substance::Substance;
use crate::progress::{Progress, UNWATCHED};
use crate::table::find::{self, TableBounds};
use crate::table::{Content, Role, Source, Table, no_data_in_folder};
use crate::text::significant;
use crate::units::Salinity;

/// Reads data files. `-` is standard input, and `@recommended` the IAPWS values of the substance.
///
/// A folder stands for its data files. Every entry of `Measurements::files` gives at least one row,
/// and the rows have a salinity exactly when the model takes one.
pub struct Loader<'a> {
    pub options: &'a ReadOptions,
    pub catalogue: &'a Catalogue,
    pub progress: Progress<'a>,
}

/// Rows, and the model that suits them.
pub struct Loaded {
    pub data: Measurements,
    pub model: Model,
}

impl Loader<'_> {
    /// Reads `files` for use with `model`.
    pub fn read_for(&self, files: &[String], model: &Model) -> Result<Measurements> {
        let mut data = self.read(files, model)?;
        data.match_salinity(model)?;
        Ok(data)
    }

    /// Reads `files` for the model that the user named. With none, the model is `seawater` if a
    /// salinity was given or any row has salt, and otherwise `water`.
    pub fn load(&self, files: &[String], named: Option<Model>) -> Result<Loaded> {
        let may_choose = named.is_none();
        let mut model = match named {
            Some(model) => model,
            None => default_model(self.catalogue, self.options.salinity.is_some())?,
        };
        let mut data = self.read(files, &model)?;
        if may_choose && data.has_salt() {
            model = default_model(self.catalogue, true)?;
        }
        if may_choose {
            labels::check_substance(&data, &model, self.catalogue)?;
        }
        data.match_salinity(&model)?;
        Ok(Loaded { data, model })
    }

    /// Reads `files`, with `model` as the guide to what is plausible.
    fn read(&self, files: &[String], model: &Model) -> Result<Measurements> {
        if files.iter().filter(|file| *file == "-").count() > 1 {
            return Err(
                Error::usage("standard input can be read only once").with_remedy("give `-` once")
            );
        }
        let given = self.options.salinity.map(Salinity::from_grams_per_kilogram);
        let options = &ReadOptions {
            salinity: checked_salinity(model, given)?,
            ..self.options.clone()
        };
        // A form that has not been fitted yet is no guide to what is plausible.
        let has_standard = model.substance.known && model.id != model.substance.id;
        let standard = has_standard
            .then(|| self.catalogue.model(&model.substance.id))
            .transpose()?;
        let sources = files
            .iter()
            .map(|file| self.sources(file))
            .collect::<Result<Vec<_>>>()?;
        let job = Job {
            options,
            guide: standard.as_ref().unwrap_or(model),
            catalogue: self.catalogue,
            scales: &Scales::load(self.catalogue)?,
            is_lenient: sources.iter().flatten().count() > 1,
            progress: self.progress,
        };
        let mut gathered = Gathered::default();
        for (given, sources) in files.iter().zip(sources) {
            let foreign = gathered.foreign.len();
            for source in &sources {
                let held = options.table_called(&source.given);
                let read = match held.map(|table| &table.content) {
                    _ if source.given == Substance::RECOMMENDED => {
                        gathered.recommended(&model.substance)?;
                        continue;
                    }
                    Some(Held::Cells(sheet)) => {
                        file::read_frame(&source.given, sheet, job, &mut gathered)
                    }
                    Some(Held::File(bytes)) => {
                        file::read(source, bytes.to_vec(), job, &mut gathered)
                    }
                    None => file::read(source, source.read()?, job, &mut gathered),
                };
                read.map_err(|error| error.in_file(source.label()))?;
            }
            if gathered.foreign.len() - foreign == sources.len() {
                return Err(no_data_in_folder(given));
            }
        }
        gathered.finish(options, &model.substance)
    }

    /// What `given` names: itself, or every file of its folder.
    fn sources(&self, given: &str) -> Result<Vec<Source>> {
        let mut source = Source::named(given);
        if given == "-"
            || given == Substance::RECOMMENDED
            || self.options.table_called(given).is_some()
        {
            return Ok(vec![source]);
        }
        if let Some(folder) = &self.options.folder {
            source.path = folder.join(given).to_string_lossy().into_owned();
        }
        source.files()
    }
}

/// The standard for data that has salt, or has none.
pub fn default_model(catalogue: &Catalogue, has_salt: bool) -> Result<Model> {
    catalogue.model(if has_salt { "seawater" } else { "water" })
}

/// `--salinity` in g/kg, if it was given and `model` takes one.
pub fn checked_salinity(model: &Model, given: Option<Salinity>) -> Result<Option<f64>> {
    match (model.is_saline(), given.map(Salinity::grams_per_kilogram)) {
        (true, Some(..0.0)) => {
            Err(Error::usage("--salinity is negative").with_remedy("give 0 or more"))
        }
        (true, salinity) => Ok(salinity),
        (false, None | Some(0.0)) => Ok(None),
        (false, Some(_)) => Err(Error::usage(format!("`{}` takes no salinity", model.id))
            .with_remedy("remove --salinity, or use the model `seawater`")),
    }
}

/// Reads `files`, of which some may be among the `tables`, as a command with no flags does.
fn read_without_flags(
    files: &[String],
    tables: Vec<MemoryTable>,
    model: &Model,
) -> Result<Measurements> {
    let loader = Loader {
        options: &ReadOptions {
            tables,
            keep_text: true,
            ..ReadOptions::default()
        },
        catalogue: &Catalogue::embedded(),
        progress: UNWATCHED,
    };
    loader.read_for(files, model)
}

fn unicode_path(path: &Path) -> Result<String> {
    path.to_str().map(str::to_owned).ok_or_else(|| {
        Error::usage(format!("the path {} is not valid Unicode", path.display()))
            .with_remedy("rename the file")
    })
}

impl Measurements {
    /// Reads data files as the command line does: text tables, workbooks, LaTeX, HTML and
    /// ThermoML, or folders of them.
    /// `@recommended` stands for the IAPWS values of the substance, and `-` for standard input.
    ///
    /// `model` names the substance. It guides the reading of a column that states no unit, and
    /// says whether the rows need a salinity.
    ///
    /// # Errors
    /// If a file cannot be read, has no rows, or is ambiguous. The error gives the line and a remedy.
    pub fn read(files: impl IntoIterator<Item = impl AsRef<Path>>, model: &Model) -> Result<Self> {
        let files: Vec<String> = files
            .into_iter()
            .map(|file| unicode_path(file.as_ref()))
            .collect::<Result<_>>()?;
        if files.is_empty() {
            return Err(Error::usage("no data file is given").with_remedy("give at least one"));
        }
        read_without_flags(&files, Vec::new(), model)
    }

    /// Reads columns with headings, as [`Measurements::read`] reads those of a file: the headings
    /// give the roles and the units. A missing value is an empty string.
    ///
    /// ```
    /// use tensio::{Measurements, Model};
    ///
    /// let columns = [("t (°C)", [20.0, 25.0]), ("γ (N/m)", [0.07274, 0.07197])];
    /// let data = Measurements::from_columns(columns, &Model::builtin("water")?)?;
    /// assert_eq!(data.temperatures(), [293.15, 298.15]);
    /// # Ok::<(), tensio::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for a file, whose line 1 is the headings; and if the columns differ in length.
    pub fn from_columns(
        columns: impl IntoIterator<Item = (impl ToString, impl IntoIterator<Item = impl ToString>)>,
        model: &Model,
    ) -> Result<Self> {
        let texts = Vec::from_iter(columns.into_iter().map(|(heading, cells)| {
            let cells = cells.into_iter().map(|cell| cell.to_string());
            (heading.to_string(), Vec::from_iter(cells))
        }));
        let columns = texts.iter().map(|(heading, cells)| FrameColumn {
            headings: vec![heading.clone()],
            cells: FrameCells::Texts(cells),
        });
        let table = MemoryTable::of_frame(super::slices::NAME, &columns.collect::<Vec<_>>())?;
        read_without_flags(&[super::slices::NAME.to_owned()], vec![table], model)
    }

    /// Refuses rows with salt for a pure liquid, and rows with no salinity for seawater.
    /// A builder calls this first, since its rows may have been made for another model.
    pub(crate) fn match_salinity(&mut self, model: &Model) -> Result<()> {
        // The usual case, which a long file should not pay a pass over its rows for.
        if !model.is_saline() && !self.column(Role::Salinity).any() {
            return Ok(());
        }
        let misfit = self.rows().find(|row| match model.is_saline() {
            true => row.salinity.is_none(),
            false => row.salinity.is_some_and(|salinity| salinity != 0.0),
        });
        let Some(row) = misfit else {
            if !model.is_saline() {
                *self.column_mut(Role::Salinity) = OptionalColumn::default();
            }
            return Ok(());
        };
        let id = &model.id;
        let error = match row.salinity {
            Some(salinity) => {
                let salinity = significant(salinity, 6);
                Error::data(format!("the salinity is {salinity} g/kg, but `{id}` takes none"))
                .with_remedy("use the model `seawater`; if the column is something else, add --column salinity=none")
            }
            None => Error::data(format!("`{id}` needs a salinity, and this row has none"))
                .with_remedy(
                    "give it in a column such as `S (g/kg)`; --column salinity=NAME_OR_NUMBER \
                     names one, and `validate` and `eval` take --salinity",
                ),
        };
        Err(error
            .in_file(&self.files[row.file as usize].name)
            .at_line(row.line as usize))
    }
}

/// Whether the file at `path` is ThermoML, or has a table of data.
pub fn holds_data(path: &str) -> bool {
    let bytes = Source::named(path).read();
    match bytes.and_then(|bytes| Content::of(&bytes, None)) {
        Ok(Content::Sheets(sheets)) => find::tables(sheets, TableBounds::default())
            .is_ok_and(|found| found.iter().any(Table::may_be_data)),
        other => matches!(other, Ok(Content::ThermoMl(_))),
    }
}
