//! The day of each row. The order of day and month is settled for a whole file, and never guessed.

use std::collections::{HashMap, HashSet};

use jiff::civil::Date;

use super::written::{DateOrder, Written};
use crate::measurements::Measurements;
use crate::notes::{Note, Notes};
use crate::validate::notes::{Assumption, ValidateNote};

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

/// What the cell of the row `index` holds.
struct DateCell<'t> {
    index: usize,
    written: Option<Written<'t>>,
}

/// What the dates of a file say about the order of their numbers.
enum OrderEvidence {
    /// No date is written as three numbers.
    NotNeeded,
    One(DateOrder),
    Several(Vec<DateOrder>),
    Conflicting,
}

impl Dates {
    pub fn read(data: &Measurements, given: Option<DateOrder>) -> Self {
        let mut dates = Self::default();
        if !data.dates.any() {
            return dates;
        }
        let entries: Vec<DateCell<'_>> = (0..data.len())
            .map(|index| DateCell {
                index,
                written: data.dates.get(index).map(Written::parse),
            })
            .collect();
        for file in entries.chunk_by(|a, b| data.row(a.index).file == data.row(b.index).file) {
            dates.read_file(data, file, given);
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

    fn read_file(
        &mut self,
        data: &Measurements,
        entries: &[DateCell<'_>],
        given: Option<DateOrder>,
    ) {
        if entries.iter().all(|entry| entry.written.is_none()) {
            return self.days.extend(entries.iter().map(|_| Day::Unstated));
        }
        let order = self.settle_order(data, entries, given);
        let mut first_with_text = HashMap::new();
        let (mut unreadable, mut missing) = (Vec::new(), Vec::new());
        for &DateCell { index, written } in entries {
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

    fn settle_order(
        &mut self,
        data: &Measurements,
        entries: &[DateCell<'_>],
        given: Option<DateOrder>,
    ) -> Option<DateOrder> {
        let file = &data.files[data.row(entries[0].index).file as usize].name;
        let doubt = match (weigh(entries), given) {
            (OrderEvidence::NotNeeded, _) => return None,
            (_, Some(settled)) | (OrderEvidence::One(settled), None) => {
                let order = settled.in_words();
                self.notes
                    .push(Assumption::DateOrder { file, order }.to_string());
                return Some(settled);
            }
            (OrderEvidence::Several(orders), None) => {
                ValidateNote::DateOrderUnknown(orders.iter().map(Into::into).collect())
            }
            (OrderEvidence::Conflicting, None) => ValidateNote::DateOrderMixed,
        };
        self.warnings.push(Note::from(doubt).at(file));
        None
    }
}

fn weigh(entries: &[DateCell<'_>]) -> OrderEvidence {
    let mut dates = HashSet::new();
    for entry in entries {
        if let Some(Written::Numbers(numbers)) = entry.written {
            dates.insert(numbers);
        }
    }
    let mut orders = DateOrder::ALL.to_vec();
    orders.retain(|order| dates.iter().all(|numbers| order.read(*numbers).is_some()));
    // Nearly any 13/07/26 could be in 2013. But a year changes more slowly than a day does.
    if orders.len() > 1 && distinct(&dates, 0) > distinct(&dates, 2) {
        orders.retain(|order| *order != DateOrder::Ymd);
    }
    match orders[..] {
        _ if dates.is_empty() => OrderEvidence::NotNeeded,
        [] => OrderEvidence::Conflicting,
        [first, ..] if orders.iter().all(|other| read_alike(first, *other, &dates)) => {
            OrderEvidence::One(first)
        }
        _ => OrderEvidence::Several(orders),
    }
}

/// How many different numbers the dates have at this position.
fn distinct(dates: &HashSet<[i16; 3]>, position: usize) -> usize {
    let numbers: HashSet<i16> = dates.iter().map(|numbers| numbers[position]).collect();
    numbers.len()
}

fn read_alike(one: DateOrder, other: DateOrder, dates: &HashSet<[i16; 3]>) -> bool {
    dates
        .iter()
        .all(|numbers| one.read(*numbers) == other.read(*numbers))
}
