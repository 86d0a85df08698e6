//! Settles, before any row is read, how each field of a table is read.
//!
//! The columns are already assigned. `spreads` adds those of the uncertainties, and `units` gives each
//! column its unit. A [`Quantity`] then reads one field of a row, with its uncertainty.

mod quantity;
mod spreads;
mod units;

pub(super) use quantity::{LARGEST, Quantity, QuantityCell, unfit_for, unreadable};
pub(super) use units::at_least_half;
pub use units::{SIGMA_UNITS, TEMPERATURE_UNITS};

use super::elapsed;
use super::job::Job;
use super::need::Need;
use super::notes::ReadingNote;
use super::record::{ColumnRecord, TableRecord};
use crate::error::{Error, Result};
use crate::numerics::scalar::math::log10;
use crate::table::roles::is_not_measured;
use crate::table::vocabulary::{LABELS, SPECIMEN, SURROUNDINGS, UPPER_LEVEL};
use crate::table::{
    self, Cell, Columns, Filters, LAST_RESORT, LineKind, Number, Record, Role, RowRule, Scale,
    Table,
};
use crate::text::significant;

/// About this many rows decide the units of a table. They are spread over so many at its start.
const SAMPLE: usize = 500;
const SAMPLED_ROWS: usize = 20_000;
/// So many columns of text are kept. More would not fit in a report.
const MAX_LABELS: usize = 12;
/// A spreadsheet's arithmetic leaves noise past this many digits.
const MEANT_DIGITS: usize = 12;

pub(super) struct Plan<'p> {
    pub table: &'p Table,
    pub job: Job<'p>,
    pub rule: RowRule<'p>,
    pub filters: Filters<'p>,
    /// Some of its rows.
    pub sample: Vec<Record<'p>>,
    /// By role: its first column.
    columns: [Option<usize>; Role::COUNT],
    /// By role, for those that are numbers in a unit.
    quantities: [Option<Quantity>; Role::COUNT],
    /// The columns of text that describe a row.
    pub labels: Vec<usize>,
    /// The column of the authors of a row's set, which may also be its name.
    pub author: Option<usize>,
    /// The columns that are not read at all.
    pub unread: Vec<usize>,
    /// The scale that the header or a flag gives to rows that state none.
    pub scale: Option<Scale>,
    /// The seconds in the unit of the time, if the table gives one.
    pub seconds: Option<f64>,
    pub notes: Vec<ReadingNote>,
}

impl<'p> Plan<'p> {
    pub fn new(table: &'p Table, mut columns: Columns<Role>, job: Job<'p>) -> Result<Self> {
        table.check_is_whole()?;
        check_choices(table, &columns, &job)?;
        drop_spare_columns(table, &mut columns, &job);
        let spreads = spreads::attach(table, &mut columns, &job)?;
        let rule = RowRule {
            table,
            temperature: columns.first(&Role::Temperature),
            has_default_temperature: job.options.selection.temperature.is_some(),
            values: columns.all(&job.options.need.value_role()).collect(),
        };
        let filters = Filters::new(&job.options.selection.filters, table)?;
        let rows =
            (table.records()).filter(|row| filters.keeps(*row) && rule.kind(*row) == LineKind::Row);
        let stride = table.row_count.min(SAMPLED_ROWS) / SAMPLE + 1;
        let sample = Vec::from_iter(rows.take(SAMPLED_ROWS).step_by(stride));

        let mut notes = doubts_of_headings(table, &columns, &job);
        let quantities = units::settle(table, &columns, &spreads, &sample, &job, &mut notes)?;
        let is_spread = |column: &usize| spreads.iter().any(|(_, spread)| spread == column);
        let free = columns.free().filter(|column| !is_spread(column));
        let (mut labels, unread): (Vec<usize>, _) =
            free.partition(|c| is_label(table, *c, &sample, &job));
        labels.extend(
            columns
                .first(&Role::Method)
                .filter(|_| job.options.keep_text),
        );
        labels.sort_unstable();
        labels.truncate(MAX_LABELS);
        let set = columns.first(&Role::Set);
        let mut firsts = [None; Role::COUNT];
        Role::all().for_each(|role| firsts[role as usize] = columns.first(&role));
        Ok(Self {
            seconds: (columns.first(&Role::Time))
                .and_then(|column| elapsed::unit_of(table, column)),
            scale: scale(table, rule.temperature, &job)?,
            author: (columns.first(&Role::Author))
                .or(set.filter(|set| Role::Author.fits(&table.headings[*set]))),
            columns: firsts,
            table,
            job,
            rule,
            filters,
            sample,
            quantities,
            labels,
            unread,
            notes,
        })
    }

    #[inline]
    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns[role as usize]
    }

    #[inline]
    pub fn quantity(&self, role: Role) -> Option<&Quantity> {
        self.quantities[role as usize].as_ref()
    }

    /// The unit in which the column of `role` is read.
    fn unit(&self, role: Role) -> Option<table::Unit> {
        match role {
            Role::Uncertainty => self
                .quantity(Role::Sigma)
                .and_then(Quantity::unit_of_spread),
            _ => self.quantity(role).map(|quantity| quantity.unit),
        }
    }

    /// Which column was read as what, for the method of a report.
    pub fn describe(&self) -> String {
        let table = self.table;
        let mut form = vec![table.sheet.about.kind.to_string()];
        form.extend(table.sheet.is_turned().then(|| "read sideways".to_owned()));
        let panels = table.panel_offsets.len() + 1;
        form.extend((panels > 1).then(|| format!("in {panels} panels")));
        let describe = |role: Role| {
            let from = match self.column(role)? {
                column if column == self.rule.values[0] => table.name_columns(&self.rule.values),
                column => table.name_column(column),
            };
            let unit = self.unit(role).map(|unit| format!(" in {unit}"));
            Some(format!("{role}{} from {from}", unit.unwrap_or_default()))
        };
        let columns = Vec::from_iter(Role::all().filter_map(describe));
        format!("{}; {}.", form.join(", "), columns.join(", "))
    }

    /// Every column of the table, which has this `index` in its file, and what became of it.
    pub fn record(&self, index: usize) -> TableRecord {
        let table = self.table;
        let is_in_use = |column: &usize| {
            !table.headings[*column].text.is_empty()
                || self.sample.iter().any(|row| !row.cell(*column).is_empty())
        };
        let mut columns = Vec::new();
        for offset in [&0].into_iter().chain(&table.panel_offsets) {
            let in_use = (0..table.width()).filter(is_in_use);
            columns.extend(in_use.map(|column| self.record_of(column, *offset)));
        }
        let consulted = self.filters.columns().chain(self.labels.iter().copied());
        let heading = |role| self.column(role).map(|column| &table.headings[column]);
        let mut descriptions = table.preface.clone();
        descriptions.extend(table.sheet.about.caption.clone());
        descriptions.extend(table.sheet.name().map(str::to_owned));
        descriptions.extend(heading(Role::Sigma).map(|heading| heading.text.clone()));
        TableRecord {
            columns,
            consulted: consulted.map(|column| column + 1).collect(),
            decimals: Role::all()
                .filter_map(|role| Some((role, self.decimals(role)?)))
                .collect(),
            descriptions,
            preface: table.preface.clone(),
            index,
            is_combined: heading(Role::Uncertainty).is_some_and(|h| h.mentions("uc c combined")),
        }
    }

    fn record_of(&self, column: usize, offset: usize) -> ColumnRecord {
        let first = if self.rule.values.contains(&column) {
            self.rule.values[0]
        } else {
            column
        };
        let role = Role::all().find(|role| self.column(*role) == Some(first));
        let spread_of = |role| Some(self.quantity(role)?.spread?.column);
        let owner = Role::all().find(|role| spread_of(*role) == Some(column));
        let heading = &self.table.headings[column];
        let unit = role.and_then(|role| self.unit(role)).or(heading.unit);
        ColumnRecord {
            number: column + offset + 1,
            heading: heading.text.clone(),
            role: (role.map(|role| role.to_string()))
                .or(owner.map(|role| format!("{role}_uncertainty"))),
            unit: unit.map(|unit| unit.to_string()),
        }
    }

    /// The most decimals that the cells of `role` have, once they are in our units.
    fn decimals(&self, role: Role) -> Option<usize> {
        let meant = |cell: Cell<'_>| {
            let number = cell.number()?;
            match number.decimals(&cell.text()) {
                decimals if decimals < MEANT_DIGITS as i32 => Some(decimals),
                _ => {
                    let rounded = significant(number.value, MEANT_DIGITS);
                    Some(Number::parse(&rounded)?.decimals(&rounded))
                }
            }
        };
        let (column, unit) = (self.column(role)?, self.unit(role)?);
        let written = self.sample.iter().filter_map(|row| meant(row.cell(column)));
        Some((f64::from(written.max()?) - log10(unit.step()).round()).max(0.0) as usize)
    }
}

/// Refuses a `--column` that this table cannot meet.
fn check_choices(table: &Table, columns: &Columns<Role>, job: &Job<'_>) -> Result<()> {
    for role in &columns.unmet {
        if let Some(selector) = job
            .choice(*role)
            .filter(|s| !job.is_lenient || s.is_numbered())
        {
            return Err(table::no_such_column(table, role, selector));
        }
    }
    let has_replicates = |role: &Role| matches!(role, Role::Sigma | Role::Height);
    match Role::all().find(|role| !has_replicates(role) && columns.all(role).count() > 1) {
        Some(role) => Err(table::ambiguous(
            table,
            role,
            &Vec::from_iter(columns.all(&role)),
        )),
        None => Ok(()),
    }
}

/// Takes the role from each column whose heading fits it, but that is not meant or not needed.
fn drop_spare_columns(table: &Table, columns: &mut Columns<Role>, job: &Job<'_>) {
    let heading = |role| columns.first(&role).map(|column| &table.headings[column]);
    // A surface goes only with a reading of the meniscus.
    let has_meniscus = heading(Role::Height).is_some_and(|height| height.mentions(UPPER_LEVEL));
    // A small `s` may be anything. One who has chosen σ, and gives `s` no unit, does not mean a salinity.
    let is_small_s = heading(Role::Salinity).is_some_and(|salinity| salinity.text == "s")
        && job.choice(Role::Sigma).is_some()
        && job.options.units.salinity.is_none();
    let spare = [
        (Role::Radius, heading(Role::Diameter).is_some()),
        (Role::Surface, !has_meniscus),
        (Role::Salinity, is_small_s),
    ];
    let spare = spare.map(|(role, is_spare)| (role, is_spare && job.choice(role).is_none()));
    for (role, is_spare) in spare
        .into_iter()
        .chain([(Role::Time, !job.options.keep_text)])
    {
        if is_spare && let Some(column) = columns.first(&role) {
            columns.set(column, None);
        }
    }
}

/// What the only column that can be the temperature, or the value, leaves to be said.
fn doubts_of_headings(table: &Table, columns: &Columns<Role>, job: &Job<'_>) -> Vec<ReadingNote> {
    let doubt = |role: Role| {
        let first = columns
            .first(&role)
            .filter(|_| job.choice(role).is_none())?;
        let (heading, column) = (&table.headings[first], table.name_column(first));
        if role == Role::Sigma && job.options.need == Need::Measurements && is_not_measured(heading)
        {
            Some(ReadingNote::NotMeasured { column })
        } else if role == Role::Temperature && heading.mentions(SURROUNDINGS) {
            Some(ReadingNote::TemperatureOfSurroundings { column })
        } else {
            let rivals = table.headings.iter().filter(|other| role.fits(other));
            let is_unnamed = role.rank(heading) == Some(LAST_RESORT) && rivals.count() == 1;
            is_unnamed.then_some(ReadingNote::KnownByUnit { column, role })
        }
    };
    [Role::Temperature, Role::Sigma]
        .into_iter()
        .filter_map(doubt)
        .collect()
}

/// Whether `column` describes its rows: by its name, or since it holds more than numbers.
fn is_label(table: &Table, column: usize, sample: &[Record<'_>], job: &Job<'_>) -> bool {
    let heading = &table.headings[column];
    let is_named = heading.consists_of(&[LABELS]) && !heading.consists_of(&["run no id index"])
        || heading.mentions(SPECIMEN) && !heading.seems_to_have_unit();
    let is_text = |cell: Cell<'_>| {
        !(cell.is_number() || cell.is_placeholder() || cell.is_failed_calculation())
    };
    job.options.keep_text
        && !heading.text.is_empty()
        && (is_named || sample.iter().any(|row| is_text(row.cell(column))))
}

fn scale(table: &Table, temperature: Option<usize>, job: &Job<'_>) -> Result<Option<Scale>> {
    let headed = temperature.and_then(|column| table.headings[column].scale);
    match (headed, job.options.scale) {
        (Some(headed), Some(flag)) if headed != flag => Err(Error::data(format!(
            "the header says {headed}, but --scale says {flag}"
        ))
        .at_line(table.line())
        .with_remedy("remove --scale, or correct the file")),
        (headed, flag) => Ok(headed.or(flag)),
    }
}
