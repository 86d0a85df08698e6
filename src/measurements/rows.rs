//! Reads the lines of a table into rows. Blocks of lines share no state, so threads can read them apart.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::elapsed;
use super::need::Need;
use super::options::COVERAGE_FACTORS;
use super::part::Part;
use super::plan::{LARGEST, Plan, QuantityCell, unfit_for, unreadable};
use super::store::{Row, TextColumn};
use crate::error::{Error, Result};
use crate::numerics::student;
use crate::parallel::in_order;
use crate::table::vocabulary::STANDARD_ERROR;
use crate::table::{Cell, LineKind, Record, Role, Scale, Separator, UNSAVED_FORMULA, excerpt};

/// The lines that one thread reads at a time.
const BLOCK: usize = 1 << 14;
/// Student's t has all but reached its limit long before this many readings.
const MAX_COUNT: f64 = 1e6;
/// The readings that go with a height.
const READINGS: [Role; 6] = [
    Role::Surface,
    Role::AmbientHeight,
    Role::Diameter,
    Role::Radius,
    Role::Density,
    Role::ContactAngle,
];

const TEXTS: [Role; 6] = [
    Role::Set,
    Role::Year,
    Role::Purity,
    Role::Method,
    Role::Author,
    Role::Date,
];

/// Gives the rows of a table to `take`, in parts and in order. `file` is the index of its file.
pub(super) fn read(plan: &Plan<'_>, file: u32, mut take: impl FnMut(Part) + Send) -> Result<()> {
    let pages = plan.table.pages.iter();
    let blocks = pages.flat_map(|page| {
        page.clone()
            .step_by(BLOCK)
            .map(|start| start..page.end.min(start + BLOCK))
    });
    let blocks = Vec::from_iter(blocks);
    let done = AtomicU64::new(0);
    let read_block = |block: &Range<usize>| {
        (plan.job.progress)(done.fetch_add(1, Ordering::Relaxed), blocks.len() as u64);
        let mut reader = RowReader {
            plan,
            file,
            part: Part::default(),
            has_text: !plan.labels.is_empty()
                || TEXTS.iter().any(|role| plan.column(*role).is_some()),
            student: HashMap::new(),
        };
        reader.part.data.reserve(block.len());
        (plan.table.sheet.records(block.clone())).try_for_each(|record| reader.line(record))?;
        Ok(reader.part)
    };
    let take = |part: Result<Part>| part.map(&mut take);
    // A short file does not start the threads.
    match plan.table.row_count > BLOCK {
        true => in_order(&blocks, read_block, take),
        false => blocks.iter().map(read_block).try_for_each(take),
    }
}

struct RowReader<'r> {
    plan: &'r Plan<'r>,
    file: u32,
    part: Part,
    /// Whether any column holds text that is kept. If none does, all rows are in the first set.
    has_text: bool,
    /// Student's t by degrees of freedom, which is slow to find.
    student: HashMap<usize, f64>,
}

impl RowReader<'_> {
    #[inline]
    fn line(&mut self, record: Record<'_>) -> Result<()> {
        let (plan, tally) = (self.plan, &mut self.part.tally);
        let line = record.locate(plan.rule.values[0]).line;
        let kind = plan.rule.kind(record);
        if kind == LineKind::Comment {
            // A comment is counted only if it was a row.
            if record.numeric().next().is_some() && record.filled().count() > 1 {
                tally.comments.add(line);
            }
            return Ok(());
        }
        if record.marks().has_open_quote || kind == LineKind::Row && plan.filters.keeps(record) {
            plan.table.check_cells(record)?;
        }
        // For answers, an empty cell is a refusal.
        let is_refusal = kind == LineKind::Empty
            && plan.job.options.need == Need::Answers
            && record.has_number();
        match kind {
            LineKind::Note if record.cell(0).text().starts_with("```") => {}
            LineKind::Note => tally.notes.add(line),
            _ if !plan.filters.keeps(record) => tally.left_out.add(line),
            LineKind::Empty if !is_refusal => tally.empty.add(line),
            _ => {
                return self.rows(record).map_err(|error| match error.line() {
                    Some(_) => error,
                    None => error.at_line(line),
                });
            }
        }
        Ok(())
    }

    /// Adds the row of `record`, or one for each of its replicates.
    #[inline(always)]
    fn rows(&mut self, record: Record<'_>) -> Result<()> {
        let (plan, need) = (self.plan, self.plan.job.options.need);
        if record.len() < plan.table.width() {
            self.check_short_row(record)?;
        }
        let scale = self.scale(record)?;
        let temperature = self.reading(record, Role::Temperature)?;
        let kelvin = match (temperature, plan.job.options.selection.temperature) {
            (Some(reading), _) => reading.value,
            (None, Some(given)) => given.kelvin(),
            (None, None) => return Err(self.blank(record, Role::Temperature)),
        };
        let conditions = Row {
            file: self.file,
            temperature: plan.job.on_its90(kelvin, scale)?,
            salinity: self.salinity(record)?,
            sigma: f64::NAN,
            reference_temperature: self.other_temperature(
                record,
                Role::ReferenceTemperature,
                scale,
            )?,
            reference_sigma: self
                .reading(record, Role::ReferenceSigma)?
                .map(|cell| cell.value),
            weight: plan.column(Role::Weight).map(|_| {
                let value = self.cell(record, Role::Weight).value();
                value.unwrap_or(Row::UNREADABLE_WEIGHT)
            }),
            ..Row::default()
        };
        for &column in &plan.rule.values {
            let mut row = conditions;
            // A merged result is one measurement, however many rows it covers.
            if need != Need::Temperatures && record.is_copy(column) {
                continue;
            }
            match (need, plan.quantity(need.value_role())) {
                (Need::Answers, _) => row.sigma = self.answer(record, column)?,
                (_, Some(quantity)) if let Some(value) = quantity.read(record, column)? => {
                    match need {
                        Need::Measurements => {
                            row.sigma = value.value;
                            row.uncertainty = self.uncertainty_of_sigma(record, column, value)?;
                        }
                        Need::Readings => self.keep_readings(record, column, value, scale)?,
                        _ => {}
                    }
                }
                _ => continue,
            }
            if let Some((column, reading)) = plan.rule.temperature.zip(temperature)
                && need.uses(Role::TemperatureUncertainty)
            {
                self.keep_uncertainty(record, Role::Temperature, column, reading)?;
            }
            if plan.column(Role::Time).is_some() {
                self.keep(Role::Time, self.time(record)?);
            }
            row.line = record.locate(column).line as u32;
            if self.has_text || self.part.data.is_empty() {
                row.set = self.keep_text(record, row.line);
            }
            self.part.tally.at_given_temperature += usize::from(temperature.is_none());
            self.part.tally.scales[scale as usize] += 1;
            self.part.data.push(row);
        }
        Ok(())
    }

    /// Between separators, the missing cells are the last ones. Between spaces, they could be any.
    fn check_short_row(&mut self, record: Record<'_>) -> Result<()> {
        let (plan, separator) = (self.plan, self.plan.table.sheet.separator());
        let last_value = plan.rule.values[plan.rule.values.len() - 1];
        let may_have_slipped = |column: usize| {
            Some(column) != plan.rule.temperature && !plan.rule.values.contains(&column)
        };
        let lacks_number =
            (record.len()..plan.table.width()).any(|column| plan.table.has_numbers_in(column));
        if separator == Some(Separator::Spaces)
            && lacks_number
            && (0..last_value).any(may_have_slipped)
        {
            let (cells, width) = (record.len(), plan.table.width());
            let cause = format!(
                "the row has {cells} cells under {width} headings, and its spacing does not show which are empty"
            );
            return Err(Error::data(cause).with_remedy("write `-` in each empty cell"));
        }
        Ok(())
    }

    #[inline(always)]
    fn reading(&self, record: Record<'_>, role: Role) -> Result<Option<QuantityCell>> {
        match self.plan.quantity(role).zip(self.plan.column(role)) {
            Some((quantity, column)) => quantity.read(record, column),
            None => Ok(None),
        }
    }

    #[inline(always)]
    fn cell<'c>(&self, record: Record<'c>, role: Role) -> Cell<'c> {
        (self.plan.column(role)).map_or(Cell::EMPTY, |column| record.cell(column))
    }

    #[cold]
    fn blame(&self, record: Record<'_>, role: Role, error: Error) -> Error {
        record.blame(self.plan.column(role).unwrap_or_default(), error)
    }

    #[cold]
    fn blank(&self, record: Record<'_>, role: Role) -> Error {
        let error = Error::data(format!("the row has a value but no {role}"));
        self.blame(
            record,
            role,
            error.with_remedy("fill in the cell, or remove the row"),
        )
    }

    /// The error for a cell of `role` that is not the `kind` of number that it must be.
    #[cold]
    fn not_a(&self, record: Record<'_>, role: Role, kind: &str) -> Error {
        let text = excerpt(&self.cell(record, role).text());
        self.blame(
            record,
            role,
            unfit_for(role, format!("`{text}` is not a {kind}")),
        )
    }

    /// A temperature other than the row's own, on ITS-90.
    #[inline(always)]
    fn other_temperature(
        &self,
        record: Record<'_>,
        role: Role,
        scale: Scale,
    ) -> Result<Option<f64>> {
        let reading = self.reading(record, role)?;
        (reading.map(|reading| self.plan.job.on_its90(reading.value, scale))).transpose()
    }

    #[inline(always)]
    fn salinity(&self, record: Record<'_>) -> Result<Option<f64>> {
        let (job, stated) = (&self.plan.job, self.reading(record, Role::Salinity)?);
        match stated.map(|cell| cell.value).or(job.options.salinity) {
            Some(..0.0) if job.options.need != Need::Answers => {
                let error = unfit_for(Role::Salinity, "the salinity is negative");
                Err(self.blame(record, Role::Salinity, error))
            }
            None if self.plan.column(Role::Salinity).is_some() && job.guide.is_saline() => {
                Err(self.blank(record, Role::Salinity))
            }
            salinity => Ok(salinity),
        }
    }

    #[inline(always)]
    fn scale(&self, record: Record<'_>) -> Result<Scale> {
        match self.cell(record, Role::Scale) {
            cell if cell.is_placeholder() => Ok(self.plan.scale.unwrap_or_default()),
            cell => (cell.text().parse()).map_err(|error| self.blame(record, Role::Scale, error)),
        }
    }

    /// In s, which is also the unit of a column that states none.
    fn time(&self, record: Record<'_>) -> Result<Option<f64>> {
        let cell = self.cell(record, Role::Time);
        match elapsed::written(cell) {
            Some((value, unit)) if value.abs() <= LARGEST => {
                Ok(Some(value * unit.or(self.plan.seconds).unwrap_or(1.0)))
            }
            None if cell.is_placeholder() => Ok(None),
            _ => Err(self.blame(record, Role::Time, unreadable(cell, Role::Time))),
        }
    }

    /// What some code answered. A refusal is NaN.
    fn answer(&self, record: Record<'_>, column: usize) -> Result<f64> {
        let (cell, sentinels) = (record.cell(column), &self.plan.job.options.sentinels);
        // Fortran prints asterisks for a number that does not fit.
        let text = cell.text().to_lowercase();
        let has_failed = cell.is_failed_calculation()
            || text.starts_with(['*', '#'])
            || text.starts_with("error");
        let quantity = self.plan.quantity(Role::Sigma);
        Ok(match cell.number().zip(quantity) {
            Some((number, _)) if sentinels.contains(&number.value) => f64::NAN,
            // Code may answer with a huge number, which is a wrong answer and not a bad file.
            Some((number, quantity)) if number.unit.is_none() => {
                quantity.unit.convert(number.value)
            }
            Some((_, quantity)) => quantity
                .read(record, column)?
                .map_or(f64::NAN, |cell| cell.value),
            None if cell.is_placeholder() || has_failed && cell != Cell::Text(UNSAVED_FORMULA) => {
                f64::NAN
            }
            None => return Err(record.blame(column, unreadable(cell, Role::Sigma))),
        })
    }

    /// The expanded uncertainty of the `sigma` in `column`: from the file, or else from the flag.
    #[inline(always)]
    fn uncertainty_of_sigma(
        &mut self,
        record: Record<'_>,
        column: usize,
        sigma: QuantityCell,
    ) -> Result<Option<f64>> {
        let (plan, options) = (self.plan, self.plan.job.options);
        let stated = match plan.quantity(Role::Sigma) {
            Some(own) => own.uncertainty(record, column, sigma)?,
            None => None,
        };
        let Some(stated) = stated else {
            self.part.tally.filled += usize::from(options.uncertainty.is_some());
            return Ok(options.default_uncertainty(sigma.value));
        };
        let coverage = match self.cell(record, Role::CoverageFactor) {
            cell if cell.is_placeholder() => stated.coverage,
            cell => (cell.value().filter(|k| COVERAGE_FACTORS.contains(k)))
                .ok_or_else(|| self.not_a(record, Role::CoverageFactor, "coverage factor"))?,
        };
        if plan.column(Role::Count).is_some() {
            return self.of_mean(record, stated.size, coverage).map(Some);
        }
        self.part.tally.count_coverage(coverage, 1);
        Ok(Some(stated.size * options.expansion(coverage)))
    }

    /// The expanded uncertainty of a mean, from the standard deviation or the standard error `spread`.
    fn of_mean(&mut self, record: Record<'_>, spread: f64, coverage: f64) -> Result<f64> {
        let (plan, flag) = (self.plan, self.plan.job.options.coverage_factor);
        if flag.unwrap_or(coverage) != 1.0 {
            let error = Error::data(
                "this counts readings, but no column is marked as their standard deviation",
            );
            let remedy =
                "head that column `SD`, or add --coverage-factor 1, or remove --column count";
            return Err(self.blame(record, Role::Count, error.with_remedy(remedy)));
        }
        let count = self.cell(record, Role::Count).value();
        let Some(count) = count.filter(|count| *count >= 2.0 && count.fract() == 0.0) else {
            return Err(self.not_a(record, Role::Count, "count of 2 or more readings"));
        };
        self.keep(Role::Count, Some(count));
        self.part.tally.means += 1;
        let freedom = count.min(MAX_COUNT) as usize - 1;
        let factor =
            *(self.student.entry(freedom)).or_insert_with(|| student::coverage_factor(freedom));
        let heading = plan
            .column(Role::Uncertainty)
            .map(|column| &plan.table.headings[column]);
        let is_of_mean =
            flag.is_none() && heading.is_some_and(|heading| heading.mentions(STANDARD_ERROR));
        let divisor = if is_of_mean { 1.0 } else { count.sqrt() };
        Ok(factor * (spread / divisor))
    }

    /// Keeps a quantity of the next row that a [`Row`] does not hold.
    fn keep(&mut self, role: Role, value: Option<f64>) {
        let (kept, factor) = stored_as(role);
        let index = self.part.data.len();
        self.part
            .data
            .column_mut(kept)
            .set(index, value.map(|value| factor * value));
    }

    /// Keeps the expanded uncertainty of a quantity other than σ.
    #[inline(always)]
    fn keep_uncertainty(
        &mut self,
        record: Record<'_>,
        role: Role,
        column: usize,
        reading: QuantityCell,
    ) -> Result<()> {
        if let Some(quantity) = self.plan.quantity(role)
            && let Some(stated) = quantity.uncertainty(record, column, reading)?
        {
            let (kept, factor) = stored_as(role);
            let expanded = factor * stated.size * self.plan.job.options.expansion(stated.coverage);
            let index = self.part.data.len();
            self.part.data.other_uncertainties[kept as usize].set(index, Some(expanded));
        }
        Ok(())
    }

    fn keep_readings(
        &mut self,
        record: Record<'_>,
        column: usize,
        height: QuantityCell,
        scale: Scale,
    ) -> Result<()> {
        self.keep(Role::Height, Some(height.value));
        self.keep_uncertainty(record, Role::Height, column, height)?;
        for role in READINGS {
            if let Some((column, reading)) = self.plan.column(role).zip(self.reading(record, role)?)
            {
                self.keep(role, Some(reading.value));
                self.keep_uncertainty(record, role, column, reading)?;
            }
        }
        let ambient = self.other_temperature(record, Role::AmbientTemperature, scale)?;
        self.keep(Role::AmbientTemperature, ambient);
        Ok(())
    }

    /// Keeps the text of the next row, which is on `line`, and returns the index of its set.
    #[inline(always)]
    fn keep_text(&mut self, record: Record<'_>, line: u32) -> u32 {
        let plan = self.plan;
        let text = |role| self.cell(record, role).text();
        let (name, year, purity) = (text(Role::Set), text(Role::Year), text(Role::Purity));
        let method = text(Role::Method);
        if name.is_empty() && plan.column(Role::Set).is_some() {
            self.part.tally.unnamed.add(line as usize);
        }
        let set = self.part.set(&name, &year, &purity);
        let author = plan
            .author
            .map_or(Cell::EMPTY, |column| record.cell(column));
        self.part.describe_source(set, &author.text(), &method);

        let data = &mut self.part.data;
        let index = data.len();
        data.labels
            .resize_with(plan.labels.len(), TextColumn::default);
        let date = plan
            .column(Role::Date)
            .filter(|_| plan.job.options.keep_text);
        let labels = plan.labels.iter().copied().zip(&mut data.labels);
        for (column, kept) in labels.chain(date.zip(Some(&mut data.dates))) {
            if kept.heading.is_empty() {
                kept.heading.clone_from(&plan.table.headings[column].text);
            }
            if !record.cell(column).is_placeholder() {
                kept.push(index, &record.cell(column).text());
            }
        }
        set
    }
}

/// A radius is stored as a diameter.
fn stored_as(role: Role) -> (Role, f64) {
    match role {
        Role::Radius => (Role::Diameter, 2.0),
        _ => (role, 1.0),
    }
}
