//! Reads the rows of one block. Blocks share no state, so they can be read on several threads.

use std::borrow::Cow;

use super::heading::{Heading, Unit, is_among};
use super::inference::ColumnUnits;
use super::layout::{Layout, is_number};
use super::options::Need;
use super::part::{Part, Skip};
use super::roles::{LAST_RESORT, Role, is_relative, is_standard};
use super::scales::Scale;
use super::{Job, aligned, excerpt};
use crate::base::error::{Error, Result};
use crate::data::dataset::Row;
use crate::engine::table::{Block, Dialect, Quantity, Record, Spread};

/// What people write where there is no value.
const PLACEHOLDERS: &str =
    "- -- --- – — − . ... … ? na n/a n.a. nd n.d. #n/a null none missing undefined";
const SUMMARIES: &str =
    "total totals subtotal sum mean average avg median min max minimum maximum count sd std stdev";
/// Beyond this, squares overflow, and a verdict could rest on infinity.
const LARGEST: f64 = 1e100;

pub(super) struct RowReader<'r> {
    pub layout: &'r Layout,
    pub job: &'r Job<'r>,
    pub units: ColumnUnits,
    pub file: u32,
    /// The scale of a row that states none.
    pub scale: Scale,
    /// Whether the columns of a workbook, which cannot have slipped, are being read.
    pub is_sheet: bool,
    /// The coverage factor that the heading of the uncertainty implies.
    pub coverage: f64,
}

/// The coverage factor that the heading of an uncertainty implies.
pub(super) fn coverage_of(heading: &Heading) -> f64 {
    heading
        .coverage
        .unwrap_or(if is_standard(heading) { 1.0 } else { 2.0 })
}

/// A cell in K, g/kg, mN/m, mm or kg/m³.
#[derive(Clone, Copy)]
struct Value {
    value: f64,
    spread: Option<Spread>,
    unit: Unit,
}

impl RowReader<'_> {
    pub fn read(&self, block: &Block) -> Result<Part> {
        let mut part = Part::default();
        let mut records = self.layout.dialect.records(&block.text, block.line);
        let (mut record, width) = (Record::default(), self.layout.header.headings.len());
        while records.read(&mut record) {
            if record.line <= self.layout.last_line {
                continue;
            }
            if self.layout.dialect == Dialect::Spaces && record.cells.len() != width {
                aligned::realign(&mut record, &self.layout.spans, width);
            }
            self.record(&record, &mut part)
                .map_err(|error| error.at_line(record.line))?;
        }
        Ok(part)
    }

    fn record(&self, record: &Record<'_>, part: &mut Part) -> Result<()> {
        if record.open_quote || record.lines > 1 {
            self.check_quotes(record)?;
        }
        let temperature = match self.value(record, Role::Temperature) {
            Ok(Some(temperature)) if !self.is_set_aside(record) => temperature.value,
            Ok(Some(_)) => return self.other_line(record, None, part),
            Ok(None) => return self.other_line(record, Some(self.blank(Role::Temperature)), part),
            Err(error) => return self.other_line(record, Some(error), part),
        };
        let result = self.row(record, temperature, part);
        if result.is_err() && self.is_sentence(record) {
            part.skip(record.line, Skip::Note);
            return Ok(());
        }
        result
    }

    fn row(&self, record: &Record<'_>, temperature: f64, part: &mut Part) -> Result<()> {
        let options = self.job.options;
        if record.cells.len() > self.layout.header.headings.len() && !self.is_sheet {
            self.check_width(record)?;
        }
        let value = match options.need {
            Need::Answers => Some(self.answer(record)?),
            need => self.value(record, need.value_role())?,
        };
        let Some(value) = value else {
            part.skip(record.line, Skip::NoValue);
            return Ok(());
        };
        let scale = self.scale(record)?;
        let on_its90 = |kelvin: f64| self.job.on_its90(kelvin, scale);
        let plain = |role| Ok::<_, Error>(self.value(record, role)?.map(|cell| cell.value));
        let row = Row {
            file: self.file,
            set: part.set(
                self.text(record, Role::Set),
                self.text(record, Role::Year),
                self.text(record, Role::Purity),
            ),
            line: record.line as u32,
            temperature: on_its90(temperature)?,
            salinity: self.salinity(record)?,
            sigma: if options.need.uses(Role::Sigma) {
                value.value
            } else {
                f64::NAN
            },
            uncertainty: self.uncertainty(record, value, part)?,
            reference_temperature: plain(Role::ReferenceTemperature)?
                .map(on_its90)
                .transpose()?,
            reference_sigma: plain(Role::ReferenceSigma)?,
        };
        if options.need == Need::Readings {
            let (index, readings) = (part.data.len(), &mut part.data.readings);
            readings.height.set(index, Some(value.value));
            readings
                .ambient_height
                .set(index, plain(Role::AmbientHeight)?);
            readings.ambient_temperature.set(
                index,
                plain(Role::AmbientTemperature)?.map(on_its90).transpose()?,
            );
            readings.diameter.set(index, plain(Role::Diameter)?);
            readings.density.set(index, plain(Role::Density)?);
        }
        part.tally.scales[scale as usize] += 1;
        part.data.push(row);
        Ok(())
    }

    #[inline]
    fn text<'c>(&self, record: &'c Record<'_>, role: Role) -> &'c str {
        self.layout
            .header
            .column(role)
            .map_or("", |column| record.cell(column))
    }

    #[inline(always)]
    fn value(&self, record: &Record<'_>, role: Role) -> Result<Option<Value>> {
        let Some(column) = self.units[role as usize] else {
            return Ok(None);
        };
        let cell = self.text(record, role);
        let Some(Quantity {
            value,
            spread,
            unit,
        }) = Quantity::parse(cell)
        else {
            return self.not_a_quantity(cell, role);
        };
        let unit = match unit {
            "" => column.unit,
            written => self.written_unit(cell, written, role)?,
        };
        let value = unit.convert(value);
        if value.abs() > LARGEST {
            return Err(self.unreadable(cell, role));
        }
        Ok(Some(Value {
            value,
            spread,
            unit,
        }))
    }

    fn not_a_quantity(&self, cell: &str, role: Role) -> Result<Option<Value>> {
        if is_placeholder(cell) {
            return Ok(None);
        }
        match cell.strip_prefix('±').or(cell.strip_prefix("+/-")) {
            Some(rest) if role == Role::Uncertainty && is_number(rest) => {
                let column = self.layout.header.column(role).unwrap_or_default();
                let mut record = Record::default();
                record.cells.resize(column + 1, Cow::Borrowed(rest));
                self.value(&record, role)
            }
            _ => Err(self.unreadable(cell, role)),
        }
    }

    /// The unit after the number in a cell.
    fn written_unit(&self, cell: &str, written: &str, role: Role) -> Result<Unit> {
        let unit = Unit::parse(written).filter(|unit| role.accepts(*unit));
        match (unit, self.units[role as usize]) {
            (None, Some(column)) if written.starts_with('#') => Ok(column.unit),
            (Some(unit), Some(column))
                if column.stated && unit != Unit::Percent && !unit.is_same_size(column.unit) =>
            {
                let cause = format!(
                    "`{}` is in {unit}, but its column is in {}",
                    excerpt(cell),
                    column.unit
                );
                Err(self.at(
                    role,
                    Error::data(cause).with_remedy("write the whole column in one unit"),
                ))
            }
            (Some(unit), _) => Ok(unit),
            (None, _) => Err(self.unreadable(cell, role)),
        }
    }

    fn answer(&self, record: &Record<'_>) -> Result<Value> {
        let cell = self.text(record, Role::Sigma);
        let refusal = Value {
            value: f64::NAN,
            spread: None,
            unit: Unit::Percent,
        };
        let sentinel =
            Quantity::parse(cell).is_some_and(|cell| Some(cell.value) == self.job.options.sentinel);
        if sentinel || is_refusal(cell) {
            return Ok(refusal);
        }
        // Code may answer with a huge number, which is a wrong answer and not a bad file.
        match (
            crate::engine::table::number(cell),
            self.units[Role::Sigma as usize],
        ) {
            (Some(value), Some(column)) => Ok(Value {
                value: column.unit.convert(value),
                ..refusal
            }),
            _ => Ok(self.value(record, Role::Sigma)?.unwrap_or(refusal)),
        }
    }

    fn salinity(&self, record: &Record<'_>) -> Result<Option<f64>> {
        let salinity = self.value(record, Role::Salinity)?.map(|cell| cell.value);
        match salinity.or(self.job.options.salinity) {
            Some(..0.0) if self.job.options.need != Need::Answers => {
                Err(self.negative(Role::Salinity))
            }
            None if self.job.needs_salinity && self.units[Role::Salinity as usize].is_some() => {
                Err(self.blank(Role::Salinity))
            }
            salinity => Ok(salinity),
        }
    }

    fn scale(&self, record: &Record<'_>) -> Result<Scale> {
        match self.text(record, Role::Scale) {
            cell if is_placeholder(cell) => Ok(self.scale),
            cell => cell.parse().map_err(|error| self.at(Role::Scale, error)),
        }
    }

    /// The expanded uncertainty: from its column, or else from beside σ, or else from the flag.
    fn uncertainty(
        &self,
        record: &Record<'_>,
        sigma: Value,
        part: &mut Part,
    ) -> Result<Option<f64>> {
        let options = self.job.options;
        if options.need != Need::Measurements {
            return Ok(None);
        }
        let (stated, coverage) = match (self.value(record, Role::Uncertainty)?, sigma.spread) {
            (Some(Value { value: ..0.0, .. }), _) => return Err(self.negative(Role::Uncertainty)),
            (
                Some(Value {
                    value,
                    unit: Unit::Percent,
                    ..
                }),
                _,
            ) => (
                self.share(record, value)? * sigma.value.abs(),
                self.coverage,
            ),
            (Some(cell), _) => (cell.value, self.coverage),
            (None, Some(Spread::Concise(spread))) => (sigma.unit.convert(spread), 1.0),
            (None, Some(Spread::PlusMinus(spread))) => {
                let heading = self.layout.header.heading(Role::Sigma);
                (sigma.unit.convert(spread), heading.map_or(2.0, coverage_of))
            }
            (None, None) => {
                part.tally.filled += usize::from(options.uncertainty.is_some());
                return Ok(options.default_uncertainty(sigma.value));
            }
        };
        if stated > LARGEST {
            return Err(self.unreadable(self.text(record, Role::Sigma), Role::Sigma));
        }
        part.tally.count_coverage(coverage);
        Ok(Some(stated * options.expansion(coverage)))
    }

    /// A relative uncertainty with no per cent sign anywhere is a fraction, as journals print it.
    fn share(&self, record: &Record<'_>, percent_as_fraction: f64) -> Result<f64> {
        let heading = self.layout.header.heading(Role::Uncertainty);
        let unmarked =
            heading.is_some_and(|heading| heading.unit.is_none() && is_relative(heading));
        match 100.0 * percent_as_fraction {
            _ if !unmarked || self.text(record, Role::Uncertainty).contains('%') => {
                Ok(percent_as_fraction)
            }
            fraction @ ..=0.05 => Ok(fraction),
            _ => {
                let error =
                    Error::data("this relative uncertainty could be a fraction or a percentage");
                Err(self.at(
                    Role::Uncertainty,
                    error.with_remedy("give it in per cent, with (%) in the heading"),
                ))
            }
        }
    }

    /// Whether a line with a temperature is a comment or a total all the same. `#1` is a label.
    #[inline]
    fn is_set_aside(&self, record: &Record<'_>) -> bool {
        match record.cell(0).as_bytes() {
            [b'#', b'0'..=b'9', ..] => false,
            [b'#' | b'%' | b'!' | b'/', ..] => record.is_comment(),
            label @ [b'T' | b't' | b'S' | b's', ..] => {
                label.eq_ignore_ascii_case(b"total") || label.eq_ignore_ascii_case(b"sum")
            }
            _ => false,
        }
    }

    /// Whether a line of text in columns is prose that happens to hold a number.
    fn is_sentence(&self, record: &Record<'_>) -> bool {
        let is_word = |word: &&str| {
            word.chars().filter(|c| c.is_alphabetic()).count() >= 2 && !is_number(word)
        };
        let words = record.text.split_whitespace();
        self.layout.dialect == Dialect::Spaces
            && words.clone().filter(is_word).count()
                >= self.layout.header.headings.len().clamp(2, 4)
            && !(is_number(self.text(record, Role::Temperature))
                && words.filter(|word| is_number(word)).count() > 1)
    }

    /// A line with no temperature is passed over, unless it looks like a row: then `fault` stands.
    fn other_line(&self, record: &Record<'_>, fault: Option<Error>, part: &mut Part) -> Result<()> {
        let temperature = self.text(record, Role::Temperature);
        let value = self.text(record, self.job.options.need.value_role());
        let is_repeat = self
            .layout
            .header_texts
            .iter()
            .any(|text| text == record.text.trim());
        if record.is_blank() || is_repeat {
            return Ok(());
        }
        if self.is_header(record) {
            part.tally.second_header.get_or_insert(record.line);
        }
        if record.is_comment() {
            if is_number(value) {
                part.skip(record.line, Skip::Comment);
            }
            return Ok(());
        }
        let label = record
            .cells
            .iter()
            .find(|cell| !cell.is_empty())
            .map(|cell| cell.to_lowercase())
            .unwrap_or_default();
        let is_summary = label
            .split([' ', '.', ':'])
            .next()
            .is_some_and(|word| is_among(word, SUMMARIES));
        let is_label = temperature.contains(':') && temperature.contains(char::is_alphabetic)
            || temperature.split(' ').count() > 3;
        let is_damaged = |cell: &str| {
            let digits = cell.chars().filter(char::is_ascii_digit).count();
            is_refusal(cell) && !cell.starts_with('*')
                || 2 * digits >= cell.chars().count().max(1) && !cell.contains(['/', ')'])
        };
        let is_row = is_number(value)
            || is_number(temperature)
            || is_damaged(temperature) && !is_placeholder(value);
        match fault {
            Some(fault) if is_row && !(is_summary || is_label || self.is_sentence(record)) => {
                return Err(fault);
            }
            _ if is_placeholder(temperature) && is_placeholder(value) => {
                part.skip(record.line, Skip::NoValue)
            }
            _ => part.skip(record.line, Skip::Note),
        }
        Ok(())
    }

    /// Whether a line would give the rows below it other columns or other units.
    fn is_header(&self, record: &Record<'_>) -> bool {
        let names = match self.layout.dialect {
            Dialect::Spaces => aligned::headings(record.text, None).0,
            _ => record
                .cells
                .iter()
                .take(64)
                .map(|cell| cell.to_string())
                .collect(),
        };
        if names.iter().filter(|name| !name.is_empty()).count() < 2
            || names.iter().any(|name| is_number(name))
        {
            return false;
        }
        let headings: Vec<Heading> = names
            .iter()
            .take(64)
            .map(|name| Heading::parse(name))
            .collect();
        let is_named = |role: Role| {
            let fits = |heading: &Heading| {
                role.rank(heading)
                    .is_some_and(|rank| rank < 2 || rank == LAST_RESORT && heading.words.is_empty())
            };
            headings.iter().any(fits)
        };
        let is_prose = self.layout.dialect == Dialect::Spaces
            && names.len() > self.layout.header.headings.len();
        !is_prose && is_named(Role::Temperature) && is_named(self.job.options.need.value_role())
    }

    /// A stray quote must not swallow the rows below it.
    fn check_quotes(&self, record: &Record<'_>) -> Result<()> {
        let column = self
            .layout
            .header
            .column(Role::Temperature)
            .unwrap_or_default();
        let is_row = |line: &str| {
            let cells = self.layout.dialect.cells(line);
            cells.len() > 1 && cells.get(column).is_some_and(|cell| is_number(cell))
        };
        if record.open_quote || record.text.lines().skip(1).any(is_row) {
            return Err(
                Error::data("a quote opens here and is not closed on this row")
                    .with_remedy("close it, or remove it"),
            );
        }
        Ok(())
    }

    /// A number beyond the last heading means that the cells have slipped.
    fn check_width(&self, record: &Record<'_>) -> Result<()> {
        let width = self.layout.header.headings.len();
        if !record.cells[width..].iter().any(|cell| is_number(cell)) {
            return Ok(());
        }
        let remedy = match self.layout.dialect {
            Dialect::Comma => {
                "if it has decimal commas, quote them or part the cells by semicolons; else give every column a heading"
            }
            _ => "give every column a heading, and quote any text that holds the delimiter",
        };
        Err(Error::data(format!(
            "the row has {} cells, but the table has {width} columns",
            record.cells.len()
        ))
        .with_remedy(remedy))
    }

    fn at(&self, role: Role, error: Error) -> Error {
        error.at_column(self.layout.header.column(role).unwrap_or_default() + 1)
    }

    fn unreadable(&self, cell: &str, role: Role) -> Error {
        let error = Error::data(format!(
            "cannot read `{}` as a finite number for {role}",
            excerpt(cell)
        ));
        self.at(
            role,
            error.with_remedy("correct the cell, or leave it empty if there is no value"),
        )
    }

    fn negative(&self, role: Role) -> Error {
        let remedy = format!(
            "correct the cell; or, if this column is something else, add --column {role}=none"
        );
        self.at(
            role,
            Error::data(format!("the {role} is negative")).with_remedy(remedy),
        )
    }

    fn blank(&self, role: Role) -> Error {
        let error = Error::data(format!("the row has a value but no {role}"));
        self.at(
            role,
            error.with_remedy("fill in the cell, or remove the row"),
        )
    }
}

#[inline]
fn is_placeholder(cell: &str) -> bool {
    cell.is_empty()
        || cell.len() < 10
            && PLACEHOLDERS
                .split(' ')
                .any(|known| known.eq_ignore_ascii_case(cell))
}

/// `error …`, Fortran's asterisks, a spreadsheet's error, or any spelling of NaN or infinity.
fn is_refusal(cell: &str) -> bool {
    let cell = cell.trim_start_matches(['+', '-', '−']).to_lowercase();
    ["error", "*", "#", "1.#", "nan(", "∞"]
        .iter()
        .any(|start| cell.starts_with(start))
        || is_among(&cell, "nan nanq nans qnan snan inf infinity")
}
