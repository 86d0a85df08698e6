//! Seeded random damage: no repair is ever wrong, no sound row is accused, and no damage is missed.

use proptest::prelude::*;

use super::{FIVE_COLUMNS, Rows, TWO_COLUMNS, audit, findings, grid, published, two_columns};
use crate::conform::seawater;
use crate::support::seeded;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Digit,
    Letter,
    LostPoint,
    PointToSpace,
    LostSign,
    LostDigit,
    LostCell,
    Duplicate,
    Missing,
    Split,
    Swap,
}

/// A kind, and the dice that choose its row, its column, its character and the replacement.
type Damage = (Kind, [usize; 4]);

#[derive(Clone, Debug)]
struct Line {
    /// The row that it came from.
    origin: usize,
    cells: Vec<String>,
    may_be_flagged: bool,
    must_be_flagged: bool,
}

struct Form {
    header: String,
    rows: Rows,
    delimiter: &'static str,
    /// The column of Δσ, whose value nothing checks.
    unchecked: Option<usize>,
}

impl Form {
    /// A cell that is pushed past the end of a short row of the grid is judged where it stands.
    fn right_value(&self, row: usize, column: usize) -> Option<f64> {
        let cells = &self.rows[row];
        let of_equation = || {
            let salinity = value(self.header.split(',').nth(column)?)?;
            Some((100.0 * seawater(value(&cells[0])? + 273.15, salinity)).round() / 100.0)
        };
        cells
            .get(column)
            .map_or_else(of_equation, |cell| value(cell))
    }

    /// A seawater table need not have a σ outside the valid range.
    fn may_be_left_out(&self, row: usize) -> bool {
        let is_pure = [FIVE_COLUMNS, TWO_COLUMNS].contains(&self.header.as_str());
        !is_pure && !(1.0..=92.0).contains(&value(&self.rows[row][0]).unwrap())
    }
}

fn spoil(kind: Kind, cell: &str, [at, with]: [usize; 2]) -> String {
    let digits: Vec<usize> = cell
        .match_indices(char::is_numeric)
        .map(|(at, _)| at)
        .collect();
    let at = digits[at % digits.len()];
    let replaced = |new: &str| format!("{}{new}{}", &cell[..at], &cell[at + 1..]);
    match kind {
        Kind::Digit => {
            replaced(&((usize::from(cell.as_bytes()[at] - b'0') + 1 + with % 9) % 10).to_string())
        }
        Kind::Letter => replaced(&"OlISBZgoTex"[with % 11..][..1]),
        Kind::LostPoint => cell.replace('.', ""),
        Kind::PointToSpace => cell.replace('.', " "),
        Kind::LostSign => cell.replace('-', ""),
        Kind::LostDigit => replaced(""),
        _ => String::new(),
    }
}

fn value(text: &str) -> Option<f64> {
    text.parse().ok()
}

/// Each row takes part in at most one damage.
fn apply(form: &Form, damages: &[Damage]) -> Vec<Line> {
    let sound = |(origin, cells): (usize, &Vec<String>)| {
        vec![Line {
            origin,
            cells: cells.clone(),
            may_be_flagged: false,
            must_be_flagged: false,
        }]
    };
    let mut rows: Vec<Vec<Line>> = form.rows.iter().enumerate().map(sound).collect();
    let (count, mut used) = (rows.len(), vec![false; form.rows.len() + 1]);
    for &(kind, [row, column, at, with]) in damages {
        let row = row % count;
        if used[row] || kind == Kind::Swap && (row + 1 == count || used[row + 1]) {
            continue;
        }
        used[row] = true;
        let mut line = Line {
            may_be_flagged: true,
            must_be_flagged: true,
            ..rows[row][0].clone()
        };
        let column = column % line.cells.len();
        match kind {
            Kind::Missing => rows[row].clear(),
            Kind::Duplicate => rows[row].push(line),
            Kind::Split => {
                let rest = line.cells.split_off(column.max(1));
                rows[row] = vec![
                    line.clone(),
                    Line {
                        cells: rest,
                        ..line
                    },
                ];
            }
            Kind::Swap => {
                used[row + 1] = true;
                rows.swap(row, row + 1);
                (rows[row][0].may_be_flagged, rows[row + 1][0].may_be_flagged) = (true, true);
            }
            _ => {
                let before = line.cells[column].clone();
                line.cells[column] = spoil(kind, &before, [at, with]);
                let after = value(&line.cells[column]);
                // The equation cannot tell 0.01 °C from 0.02 °C, and Δσ may have any value.
                let is_invisible = after == value(&before)
                    || after.is_some() && form.unchecked == Some(column)
                    || before == "0.01" && column == 0 && after.is_some_and(|t| t < 0.1)
                    || kind == Kind::LostCell && column > 0 && form.may_be_left_out(row);
                line.must_be_flagged = !is_invisible;
                rows[row] = vec![line];
            }
        }
    }
    // A missing row is reported on the line after its gap.
    for row in 1..count {
        if rows[row - 1].is_empty() && !rows[row].is_empty() {
            rows[row][0].may_be_flagged = true;
        }
    }
    rows.concat()
}

fn check(form: &Form, damages: &[Damage]) -> Result<(), TestCaseError> {
    let lines = apply(form, damages);
    let body: String = lines
        .iter()
        .map(|line| line.cells.join(form.delimiter) + "\n")
        .collect();
    let text = format!("{}\n{body}", form.header.replace(',', form.delimiter));
    let json = audit(&text, "");
    let context = |line: usize| {
        let near = text
            .lines()
            .zip(1..)
            .filter(|(_, number)| line.abs_diff(*number) <= 3);
        let near: String = near
            .map(|(text, number)| format!("{number}: {text}\n"))
            .collect();
        format!("line {line} of\n{near}{:#?}", super::brief(&json))
    };
    let mut flagged = vec![false; lines.len()];
    for finding in findings(&json) {
        let number = finding["line"].as_u64().unwrap() as usize;
        prop_assert!(number > 1, "the header is accused: {}", context(number));
        let (line, code) = (&lines[number - 2], finding["code"].as_str().unwrap());
        flagged[number - 2] = true;
        // A row that lost its identity leaves a gap, which is reported like any other.
        let follows_damage =
            code == "missing-row" && number > 2 && lines[number - 3].may_be_flagged;
        prop_assert!(
            line.may_be_flagged || follows_damage,
            "a sound row is accused: {}",
            context(number)
        );
        let (Some(repair), original) = (finding["suggested"].as_str(), &form.rows[line.origin])
        else {
            continue;
        };
        let is_right = match finding["column"].as_u64() {
            Some(column) => form.right_value(line.origin, column as usize - 1) == value(repair),
            None => repair == original.join(" "),
        };
        prop_assert!(
            is_right,
            "a wrong repair for {original:?}: {}",
            context(number)
        );
    }
    for (index, line) in lines.iter().enumerate() {
        let is_missed = line.must_be_flagged && !flagged[index];
        prop_assert!(!is_missed, "damage is missed: {}", context(index + 2));
    }
    if let [(kind @ (Kind::Missing | Kind::Swap), [row, ..])] = damages {
        let (row, last) = (row % form.rows.len(), form.rows.len() - 1);
        let is_visible = row < last && (row > 0 || *kind == Kind::Swap);
        prop_assert!(json["passed"] != is_visible, "{}", context(row + 2));
    }
    Ok(())
}

/// Up to six damages, often in neighbouring rows.
fn damages() -> impl Strategy<Value = Vec<Damage>> {
    use Kind::*;
    let kinds = [
        Digit,
        Digit,
        Digit,
        Letter,
        LostPoint,
        PointToSpace,
        LostSign,
        LostDigit,
        LostCell,
        Duplicate,
        Missing,
        Split,
        Swap,
    ];
    let damage = (
        proptest::sample::select(kinds.to_vec()),
        [0..1000_usize, 0..1000, 0..100, 0..100],
    );
    (
        proptest::collection::vec(damage, 1..=6),
        0..1000_usize,
        any::<bool>(),
    )
        .prop_map(|(mut damages, start, crowded)| {
            for (_, [row, ..]) in damages.iter_mut().filter(|_| crowded) {
                *row = start + *row % 6;
            }
            damages
        })
}

/// `TENSIO_DAMAGE_CASES=3000` makes a longer search.
fn cases() -> u32 {
    std::env::var("TENSIO_DAMAGE_CASES").map_or(40, |cases| cases.parse().unwrap())
}

proptest! {
    #![proptest_config(seeded(cases()))]

    #[test]
    fn in_the_five_columns_of_a_release(damages in damages(), spaced: bool) {
        let (header, rows) = (FIVE_COLUMNS.to_owned(), published("water"));
        check(&Form { header, rows, delimiter: if spaced { "  " } else { "\t" }, unchecked: Some(2) }, &damages)?;
    }

    #[test]
    fn in_a_table_of_two_columns(damages in damages(), spaced: bool) {
        let (header, rows) = (TWO_COLUMNS.to_owned(), two_columns());
        check(&Form { header, rows, delimiter: if spaced { " " } else { "," }, unchecked: None }, &damages)?;
    }

    #[test]
    fn in_a_grid(damages in damages(), spaced: bool) {
        let (header, rows) = grid();
        let damages = &damages[..damages.len().min(3)];
        check(&Form { header, rows, delimiter: if spaced { " " } else { "\t" }, unchecked: None }, damages)?;
    }

    #[test]
    fn in_a_list_of_seawater_points(damages in damages()) {
        let (header, rows) = ("t (°C),S (g/kg),σ (mN/m)".to_owned(), published("seawater"));
        let cells: Vec<Damage> = damages.into_iter().filter(|(kind, _)| *kind != Kind::Missing).collect();
        check(&Form { header, rows, delimiter: ",", unchecked: None }, &cells)?;
    }
}
