//! Judges one table: first where each row belongs, then its cells, then the order of the rows.
//!
//! - [`Patterns`] records what the correct rows have in common.
//! - A [`Sequence`] is the rows that the equation confirms and that stand in order.
//! - A [`LinesBetween`] is the lines between two rows of the sequence. It identifies the damaged ones.
//! - With the place of each row known, [`CellJudge`] and [`OrderJudge`] give the findings.

mod cells;
mod identify;
mod order;
mod pair;
mod patterns;
mod sequence;
mod steps;

use std::cmp::Reverse;

use super::finding::{AuditFinding, FaultCode, excerpt};
use super::part::TablePart;
use super::place::Place;
use super::role::AuditRole;
use super::table::{AuditColumn, AuditRow, AuditTable};
use crate::table::Cell;
use cells::CellJudge;
use identify::LinesBetween;
use order::OrderJudge;
use patterns::Patterns;
use sequence::{Placement, Sequence};

#[derive(Debug)]
pub struct Judgement {
    pub findings: Vec<AuditFinding>,
    /// For each row, its place, if that is established.
    pub places: Vec<Option<Place>>,
    /// Whether at least half of the rows follow the equation.
    pub follows_equation: bool,
    /// Whether the order of the rows was checked.
    pub is_ordered: bool,
    /// The usual step from row to row, with its unit.
    pub step: Option<String>,
}

/// `ordered` is false if the rows may stand in any order.
pub fn judge(table: &AuditTable<'_>, ordered: bool) -> Judgement {
    let rows = table.rows.iter().map(|row| &row.cells);
    let confirmed: Vec<Option<Place>> = rows
        .map(|cells| table.place(cells).filter(|_| table.is_confirmed(cells)))
        .collect();
    let patterns = Patterns::of(table, &confirmed);
    let follows_equation = patterns.follows_equation;
    let sequence = Sequence::new(table, confirmed, ordered && follows_equation);
    let mut placement = Placement::of(&sequence);
    if follows_equation {
        place_damaged_rows(table, &sequence, &mut placement);
    }

    let mut findings = wrong_headings(table, &patterns);
    let cells = CellJudge {
        table,
        patterns: &patterns,
    };
    for (index, row) in table.rows.iter().enumerate() {
        findings.extend(faults_of_row(&cells, &placement, index));
        findings.extend(split(row));
    }
    let order = OrderJudge {
        table,
        sequence: &sequence,
        placement: &placement,
    };
    findings.extend(order.findings());
    let identified = placement.identified;
    let is_ordered = sequence.len() > 0;
    let step = sequence
        .usual_step()
        .and_then(|step| table.describe_value(sequence.running, step));
    let mut places = sequence.confirmed;
    for (row, place) in identified {
        places[row] = Some(place);
    }
    Judgement {
        findings,
        follows_equation,
        is_ordered,
        step,
        places,
    }
}

/// Where two damaged rows claim one place, the one with more clues gets it.
fn place_damaged_rows(table: &AuditTable<'_>, sequence: &Sequence, placement: &mut Placement<'_>) {
    let mut claims = Vec::new();
    for rank in 0..=sequence.len() {
        if let Some(gap) = LinesBetween::before(rank, table, sequence, placement) {
            claims.extend(gap.claims());
        }
    }
    claims.sort_by_key(|claim| Reverse(claim.clues));
    for claim in claims {
        placement.put(claim.row, claim.place);
    }
}

fn faults_of_row(
    cells: &CellJudge<'_>,
    placement: &Placement<'_>,
    index: usize,
) -> Vec<AuditFinding> {
    let table = cells.table;
    let row = &table.rows[index];
    if let Some(place) = placement.place(index) {
        return match placement.holder(place).filter(|holder| *holder != index) {
            Some(holder) => vec![duplicate(table, row, place, &table.rows[holder])],
            None => cells.at(row, place),
        };
    }
    let mut finding = cells.unplaced(row);
    if cells.patterns.follows_equation
        && let Some(stated) = table.place(&row.cells)
        && let Some(holder) = placement.holder(stated)
    {
        let other = table.name_row(&table.rows[holder]);
        finding.message +=
            &format!("; {other} has that row already, so this may be a damaged copy of it");
    }
    vec![finding]
}

fn duplicate(
    table: &AuditTable<'_>,
    row: &AuditRow<'_>,
    place: Place,
    original: &AuditRow<'_>,
) -> AuditFinding {
    let mut pairs = row.cells.iter().zip(&original.cells);
    let kind = match pairs.all(|(a, b)| a.text == b.text) {
        true => "a copy",
        false => "an altered copy",
    };
    let message = format!(
        "this is {kind} of the row for {} on {}; delete it",
        table.describe_place(place),
        table.name_row(original)
    );
    AuditFinding::of_row(FaultCode::DuplicateRow, row, message)
}

/// A finding on each of the two lines of a row that is split.
fn split(row: &AuditRow<'_>) -> Vec<AuditFinding> {
    let Some(rest) = &row.continued else {
        return Vec::new();
    };
    let texts: Vec<&str> = row.cells.iter().map(|cell| &*cell.text).collect();
    let whole = texts.join(" ").trim_end().to_owned();
    let join = format!("the row is split; join line {} to it", rest.line());
    let belongs = format!("this is the rest of the row on line {}", row.number());
    vec![
        AuditFinding::of_row(FaultCode::SplitRow, row, join).suggest(row, Some(whole)),
        AuditFinding {
            line: rest.line(),
            found: Some(excerpt(&rest.text())),
            ..AuditFinding::of_row(FaultCode::SplitRow, row, belongs)
        },
    ]
}

/// The labels of a grid that cannot be read, or that their columns contradict.
fn wrong_headings(table: &AuditTable<'_>, patterns: &Patterns) -> Vec<AuditFinding> {
    let is_grid = table.columns.iter().any(AuditColumn::is_in_grid);
    let mut findings = Vec::new();
    for (index, column) in table.columns.iter().enumerate() {
        let fault = if is_grid
            && column.role == AuditRole::Other
            && Cell::Text(&column.heading.text).is_figure()
        {
            "cannot be read, so its cells are not checked"
        } else if patterns.has_wrong_heading(table, index) {
            "is wrong, or else most of its cells are"
        } else {
            continue;
        };
        findings.push(AuditFinding {
            part: TablePart::default(),
            code: FaultCode::WrongHeading,
            line: table.header_line,
            column: Some(column.number),
            columns: vec![column.number],
            found: Some(excerpt(column.heading.text.as_str())),
            suggested: None,
            message: format!("the heading of column {} {fault}", column.number),
        });
    }
    findings
}
