//! What a laboratory's logbook holds besides single results. None of it changes a verdict.
//!
//! [`Dates`] gives each row its day, from the text as it is [`written`]. [`Replicates`] are the rows
//! that repeat one measurement, and a [`History`] follows the residuals from day to day.

mod dates;
mod history;
mod replicates;
mod written;

pub use dates::Dates;
pub use history::{History, day_number};
pub use replicates::{Repeatability, Replicates, SAME_CONDITIONS};
pub use written::DateOrder;

use std::collections::HashMap;

use super::rows::JudgedRows;
use crate::numerics::sample::Sample;

/// More rows than this with no dates come from a data logger or a program. They hold no replicates
/// worth the time that sorting them would take.
pub const MOST_UNDATED_ROWS: usize = 50_000;

#[derive(Clone, Debug)]
pub struct Logbook {
    pub dates: Dates,
    /// Of all the rows together.
    pub history: History,
    pub replicates: Vec<Replicates>,
    pub replicates_were_sought: bool,
    pub repeatability: Repeatability,
    /// By the index of the set, for those that have replicates.
    pub repeatability_of_sets: HashMap<usize, Repeatability>,
}

impl Logbook {
    pub fn of(rows: &JudgedRows, order: Option<DateOrder>) -> Self {
        let dates = Dates::read(&rows.data, order);
        let mut logbook = Self {
            replicates_were_sought: dates.any() || rows.data.len() <= MOST_UNDATED_ROWS,
            history: History::of(rows.iter(), &dates, |row| row.residual),
            dates,
            replicates: Vec::new(),
            repeatability: Repeatability::default(),
            repeatability_of_sets: HashMap::new(),
        };

        if logbook.replicates_were_sought {
            logbook.find_replicates(rows);
        }
        logbook
    }

    fn find_replicates(&mut self, rows: &JudgedRows) {
        let in_range = (0..rows.data.len()).filter(|index| rows.get(*index).residual.is_some());
        self.replicates = Replicates::find(&rows.data, &self.dates, in_range.collect());
        for group in &self.replicates {
            let residuals = residuals_of(group, rows);
            let set = rows.data.row(group.first()).set as usize;
            self.repeatability.add(&residuals);
            self.repeatability_of_sets
                .entry(set)
                .or_default()
                .add(&residuals);
        }
    }
}

/// Residuals, unlike σ, do not scatter with the small differences of temperature in a group.
pub fn residuals_of(group: &Replicates, rows: &JudgedRows) -> Sample {
    group.sample(|index| rows.get(index).residual.unwrap_or(f64::NAN))
}
