//! What was checked in a table, and what could not be.

use std::collections::HashSet;

use serde::Serialize;

use super::cells::AuditCell;
use super::finding::excerpt;
use super::judge::Judgement;
use super::part::TablePart;
use super::place::Variable;
use super::role::AuditRole;
use super::table::AuditTable;

#[derive(Clone, Debug, Serialize)]
pub struct ColumnSummary {
    pub column: usize,
    /// As `--column` counts it.
    #[serde(skip)]
    pub position: usize,
    pub heading: String,
    pub role: AuditRole,
    pub unit: Option<String>,
    /// Whether anything tests its values to their digits.
    pub checked: bool,
    /// How many of its cells were tested.
    pub cells: usize,
}

/// A cell of σ, for plots.
#[derive(Clone, Copy, Debug)]
pub struct PlottedCell {
    pub kelvin: f64,
    /// The cell minus what the equation gives for it, in units of its last digit.
    pub digits: f32,
    pub role: AuditRole,
}

/// A row, for plots.
#[derive(Clone, Copy, Debug)]
pub struct RowTemperature {
    pub line: u32,
    pub kelvin: f64,
    pub has_fault: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct TableSummary {
    #[serde(flatten)]
    pub part: TablePart,
    /// Whether its rows are columns of the file. The number of each of its columns is then a line.
    pub sideways: bool,
    pub first_line: usize,
    pub last_line: usize,
    pub rows: usize,
    /// Whether at least half of the rows follow the equation.
    pub follows_equation: bool,
    /// Whether the order of the rows was checked.
    pub ordered: bool,
    /// The usual step, with its unit. Without one, a missing row cannot be seen.
    pub step: Option<String>,
    pub columns: Vec<ColumnSummary>,
    #[serde(skip)]
    pub deviations: Vec<PlottedCell>,
    #[serde(skip)]
    pub temperatures: Vec<RowTemperature>,
}

impl TableSummary {
    pub fn new(table: &AuditTable<'_>, judgement: &Judgement, part: &TablePart) -> Self {
        let rows = &table.rows;
        Self {
            part: part.clone(),
            sideways: table.is_turned,
            first_line: *table.lines().start(),
            last_line: *table.lines().end(),
            rows: rows.len(),
            follows_equation: judgement.follows_equation,
            ordered: judgement.is_ordered,
            step: judgement.step.clone(),
            columns: (0..table.columns.len())
                .filter_map(|index| ColumnSummary::new(table, index))
                .collect(),
            deviations: deviations(table),
            temperatures: temperatures(table, judgement),
        }
    }

    pub fn cells_checked(&self) -> usize {
        self.columns.iter().map(|column| column.cells).sum()
    }
}

impl ColumnSummary {
    /// None for an empty column.
    fn new(table: &AuditTable<'_>, index: usize) -> Option<Self> {
        let column = &table.columns[index];
        let cells = table.rows.iter().map(|row| &row.cells[index]);
        let filled = cells.filter(|cell| !cell.is_blank()).count();
        let checked = match column.role {
            AuditRole::Temperature
            | AuditRole::Salinity
            | AuditRole::SecondTemperature
            | AuditRole::Calculated => table.has_exact_check(),
            AuditRole::Recommended | AuditRole::Difference => table.pair().is_some(),
            AuditRole::Sigma | AuditRole::Uncertainty | AuditRole::Other => false,
        };
        let unit = column.unit.filter(|_| column.role != AuditRole::Other);
        (filled > 0).then(|| Self {
            column: column.number,
            position: column.position,
            heading: excerpt(column.heading.text.as_str()),
            role: column.role,
            unit: unit.map(|unit| unit.to_string()),
            checked,
            cells: if checked { filled } else { 0 },
        })
    }
}

/// The temperature of each row as printed, or else as the table determines it.
fn temperatures(table: &AuditTable<'_>, judgement: &Judgement) -> Vec<RowTemperature> {
    // They are plotted by their line, which the rows of a sideways table share.
    let Some(column) = table
        .axis_column(Variable::Temperature)
        .filter(|_| !table.is_turned)
    else {
        return Vec::new();
    };
    let findings = judgement.findings.iter();
    let faulty: HashSet<usize> = findings.map(|finding| finding.line).collect();
    let mut temperatures = Vec::new();
    for (row, place) in table.rows.iter().zip(&judgement.places) {
        let determined = place.map(|place| place.temperature);
        if let Some(value) = row.cells[column].value().or(determined) {
            temperatures.push(RowTemperature {
                line: row.number() as u32,
                kelvin: table.columns[column].convert(value),
                has_fault: faulty.contains(&row.number()),
            });
        }
    }
    temperatures
}

fn deviations(table: &AuditTable<'_>) -> Vec<PlottedCell> {
    let mut columns: Vec<usize> = table.with_role(AuditRole::Calculated).collect();
    columns.extend(table.pair().map(|pair| pair.difference));
    let mut deviations = Vec::new();
    for row in &table.rows {
        for column in &columns {
            deviations.extend(deviation(table, &row.cells, *column));
        }
    }
    deviations
}

fn deviation(table: &AuditTable<'_>, cells: &[AuditCell<'_>], index: usize) -> Option<PlottedCell> {
    let place = table.place(cells)?;
    let reading = cells[index].reading?;
    let column = &table.columns[index];
    let expected = if column.role == AuditRole::Difference {
        let recommended = table.pair()?.recommended;
        let calculated = table.sigma(recommended, place);
        table.difference_of(index, calculated, table.converted(recommended, cells)?)
    } else {
        column.express(table.sigma(index, place))
    };
    let digits = (reading.value - expected) / (2.0 * table.tolerance(index, reading, expected));
    digits.is_finite().then_some(PlottedCell {
        kelvin: table.point(index, place).kelvin,
        digits: digits as f32,
        role: column.role,
    })
}
