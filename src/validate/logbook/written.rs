//! One date as a person or a spreadsheet wrote it.

use jiff::ToSpan;
use jiff::civil::{Date, date};

/// The months in English, German, French, Spanish, Italian, Portuguese and Dutch.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
];
/// Fewer letters than this are no month: they are the `th` of 12th, or the `de` of 12 de enero.
const SHORTEST_MONTH: usize = 3;
/// A year outside these is some other number.
const YEARS: std::ops::RangeInclusive<i16> = 1800..=2200;
/// A year of two digits is in the 1900s from this on, as in POSIX.
const FIRST_SHORT_YEAR: i16 = 69;
/// Spreadsheets count days from here. The counts that we take for dates run from 1954 to 2119.
const SPREADSHEET_EPOCH: Date = date(1899, 12, 30);
const SPREADSHEET_DAYS: std::ops::Range<f64> = 20_000.0..80_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum DateOrder {
    /// Day, month, year
    Dmy,
    /// Month, day, year
    Mdy,
    /// Year, month, day
    Ymd,
}

impl DateOrder {
    pub const ALL: [Self; 3] = [Self::Dmy, Self::Mdy, Self::Ymd];

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Dmy => "day, month, year",
            Self::Mdy => "month, day, year",
            Self::Ymd => "year, month, day",
        }
    }

    pub fn read(self, [first, second, third]: [i16; 3]) -> Option<Date> {
        match self {
            Self::Dmy => calendar_date(third, second, first),
            Self::Mdy => calendar_date(third, first, second),
            Self::Ymd => calendar_date(first, second, third),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Written<'t> {
    /// It starts with a year of four digits, names its month, or is a spreadsheet's count of days.
    Certain(Date),
    /// Three numbers, as in 03/04/2026. Only the whole column can say which is which.
    Numbers([i16; 3]),
    Unreadable(&'t str),
}

impl<'t> Written<'t> {
    /// Any time of day and any name of a weekday are ignored.
    pub fn parse(text: &'t str) -> Self {
        let written = match text.replace(',', ".").parse::<f64>() {
            Ok(number) => one_number(number).map(Self::Certain),
            Err(_) => Self::from_parts(text),
        };
        written.unwrap_or(Self::Unreadable(text))
    }

    fn from_parts(text: &str) -> Option<Self> {
        let (mut numbers, mut month) = (Vec::<i16>::new(), None);
        for word in text.split_whitespace().filter_map(without_time) {
            for digits in word.split(|c: char| !c.is_ascii_digit()) {
                if !digits.is_empty() {
                    numbers.push(digits.parse().ok()?);
                }
            }
            // The last one counts, since `mar.` before it may be a Tuesday.
            let names = word.split(|c: char| !c.is_alphabetic());
            month = names.filter_map(month_named).next_back().or(month);
        }
        let date = match (month, &numbers[..]) {
            (Some(month), &[year @ 100..=i16::MAX, day] | &[day, year]) => {
                calendar_date(year, month, day)
            }
            (None, &[year @ 100..=i16::MAX, month, day]) => calendar_date(year, month, day),
            (None, &[first, second, third]) => {
                let numbers = [first, second, third];
                let is_date = DateOrder::ALL
                    .iter()
                    .any(|order| order.read(numbers).is_some());
                return is_date.then_some(Self::Numbers(numbers));
            }
            _ => None,
        };
        date.map(Self::Certain)
    }
}

/// Drops `14:30`, and the end of `2026-01-12T14:30`.
fn without_time(word: &str) -> Option<&str> {
    match word.contains(':') {
        true => Some(word.split_once('T')?.0),
        false => Some(word),
    }
}

/// The month that `word` names or abbreviates, if it fits only one.
fn month_named(word: &str) -> Option<i16> {
    if word.chars().count() < SHORTEST_MONTH {
        return None;
    }
    let word = word.to_lowercase();
    let mut months = (1..)
        .zip(MONTHS)
        .filter(|(_, names)| names.split(' ').any(|name| name.starts_with(&word)));
    let (month, _) = months.next()?;
    months.next().is_none().then_some(month)
}

/// A spreadsheet's count of days, or a date like 20260112.
fn one_number(number: f64) -> Option<Date> {
    if SPREADSHEET_DAYS.contains(&number) {
        return SPREADSHEET_EPOCH.checked_add((number as i32).days()).ok();
    }
    let digits = number as i32;
    let year = i16::try_from(digits / 10_000)
        .ok()
        .filter(|year| YEARS.contains(year))?;
    calendar_date(year, (digits / 100 % 100) as i16, (digits % 100) as i16)
}

fn calendar_date(year: i16, month: i16, day: i16) -> Option<Date> {
    let year = match year {
        0..FIRST_SHORT_YEAR => 2000 + year,
        FIRST_SHORT_YEAR..100 => 1900 + year,
        _ => year,
    };
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    YEARS.contains(&year).then_some(date)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_day_in_many_hands() {
        for text in [
            "2026-03-09",
            "2026/3/9",
            "2026.03.09",
            "2026-03-09 14:30",
            "2026-03-09T14:30:05+01:00",
            "20260309",
            "2026年3月9日",
            "9 March 2026",
            "9th Mar. 2026, 2:30 PM",
            "March 9, 2026",
            "Mon Mar 9 14:30:00 2026",
            "09-Mar-26",
            "09MAR2026",
            "2026-Mar-09",
            "9. März 2026",
            "9 de marzo de 2026",
            // 46023 is 1 January 2026, and 67 days lie between.
            "46090",
            "46090,6",
        ] {
            assert_eq!(
                Written::parse(text),
                Written::Certain(date(2026, 3, 9)),
                "{text}"
            );
        }
    }

    #[test]
    fn what_is_no_whole_date_is_unreadable() {
        for text in [
            "2026-02-30",
            "31/31/2026",
            "March 2026",
            "2026",
            "day 3",
            "14:30",
            "9 jui 2026",
            "nan",
            "1e300",
            "-5",
        ] {
            assert_eq!(Written::parse(text), Written::Unreadable(text));
        }
    }
}
