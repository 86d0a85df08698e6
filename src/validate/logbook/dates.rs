//! The day of each row. The order of day and month is settled for a whole file, and never guessed.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use jiff::civil::Date;

use super::written::{DateOrder, Written};
use crate::measurements::Measurements;
use crate::notes::{Note, Notes};
use crate::validate::notes::ValidateNote;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Day {
    /// The row's file has no dates.
    Unstated,
    Known(Date),
    /// Rows with the same number have the same text, and so are of one day, whichever that is.
    Unread(u32),
    /// The cell is empty, though others of its file are not.
    Missing,
}

#[derive(Clone, Debug, Default)]
pub struct Dates {
    /// Empty when no row has a date.
    days: Vec<Day>,
    pub warnings: Notes,
    /// How the dates were read, for the method of a report.
    pub notes: Vec<String>,
}

impl Dates {
    pub fn read(data: &Measurements, given: Option<DateOrder>) -> Self {
        let mut dates = Self::default();
        if !data.dates.any() {
            return dates;
        }
        for (file, indices) in &(0..data.len()).chunk_by(|index| data.row(*index).file) {
            let cells = indices.map(|index| data.dates.get(index).map(Written::parse));
            let name = &data.files[file as usize].name;
            dates.read_file(data, name, &Vec::from_iter(cells), given);
        }
        dates
    }

    pub fn any(&self) -> bool {
        !self.days.is_empty()
    }

    pub fn day(&self, index: usize) -> Day {
        self.days.get(index).copied().unwrap_or(Day::Unstated)
    }

    pub fn date(&self, index: usize) -> Option<Date> {
        match self.day(index) {
            Day::Known(date) => Some(date),
            _ => None,
        }
    }

    /// As in ISO 8601, or else as the file has it.
    pub fn text(&self, data: &Measurements, index: usize) -> String {
        match self.date(index) {
            Some(date) => date.to_string(),
            None => data.dates.get(index).unwrap_or_default().to_owned(),
        }
    }

    /// `cells` are those of the next rows, which are all of one file.
    fn read_file(
        &mut self,
        data: &Measurements,
        file: &str,
        cells: &[Option<Written<'_>>],
        given: Option<DateOrder>,
    ) {
        if cells.iter().all(Option::is_none) {
            return self.days.extend(cells.iter().map(|_| Day::Unstated));
        }
        let order = self.settle_order(file, cells, given);
        let mut first_with_text = HashMap::new();
        let (mut unreadable, mut missing) = (Vec::new(), Vec::new());
        for (index, &written) in (self.days.len()..).zip(cells) {
            let Some(written) = written else {
                missing.push(index);
                self.days.push(Day::Missing);
                continue;
            };
            let date = match written {
                Written::Certain(date) => Some(date),
                Written::Numbers(numbers) => order.and_then(|order| order.read(numbers)),
                Written::Unreadable(_) => None,
            };
            let awaits_order = order.is_none() && matches!(written, Written::Numbers(_));
            if date.is_none() && !awaits_order {
                unreadable.push(index);
            }
            self.days.push(match date {
                Some(date) => Day::Known(date),
                None => Day::Unread(*first_with_text.entry(written).or_insert(index as u32)),
            });
        }
        if let Some(text) = unreadable.first().and_then(|first| data.dates.get(*first)) {
            let caution = ValidateNote::DateUnreadable(text.to_owned());
            self.warnings
                .extend(caution.about(data, unreadable.into_iter()));
        }
        self.warnings
            .extend(ValidateNote::DateEmpty.about(data, missing.into_iter()));
    }

    /// `None` if no date is written as three numbers, or their order is in doubt.
    fn settle_order(
        &mut self,
        file: &str,
        cells: &[Option<Written<'_>>],
        given: Option<DateOrder>,
    ) -> Option<DateOrder> {
        let dates = HashSet::from_iter(cells.iter().filter_map(|cell| match cell {
            Some(Written::Numbers(numbers)) => Some(*numbers),
            _ => None,
        }));
        if dates.is_empty() {
            return None;
        }
        let orders = given.map_or_else(|| possible_orders(&dates), |order| vec![order]);
        let read_alike = |date: &[i16; 3]| orders.iter().map(|order| order.read(*date)).all_equal();
        let doubt = match orders[..] {
            [] => ValidateNote::DateOrderMixed,
            [order, ..] if dates.iter().all(read_alike) => {
                let words = order.in_words();
                self.notes
                    .push(format!("{file}: dates are read as {words}."));
                return Some(order);
            }
            _ => ValidateNote::DateOrderUnknown(orders.iter().map(Into::into).collect()),
        };
        self.warnings.push(Note::from(doubt).at(file));
        None
    }
}

/// Those in which every one of `dates` is a date.
fn possible_orders(dates: &HashSet<[i16; 3]>) -> Vec<DateOrder> {
    let mut orders = DateOrder::ALL.to_vec();
    orders.retain(|order| dates.iter().all(|numbers| order.read(*numbers).is_some()));
    // Nearly any 13/07/26 could be in 2013. But a year changes more slowly than a day does.
    let distinct = |place: usize| dates.iter().map(|numbers| numbers[place]).unique().count();
    if orders.len() > 1 && distinct(0) > distinct(2) {
        orders.retain(|order| *order != DateOrder::Ymd);
    }
    orders
}
