//! Counts what was odd about the lines of a file, so that each oddity is told once.

use super::notes::{LineList, ReadingNote};
use super::options::ReadOptions;
use crate::table::Scale;
use crate::text::{counted, significant};

#[derive(Debug, Default)]
pub(super) struct RowTally {
    /// Skipped rows that have no value.
    pub empty: LineList,
    /// Skipped notes and totals.
    pub notes: LineList,
    /// Skipped rows that are commented out.
    pub comments: LineList,
    /// Rows that `--where` leaves out.
    pub left_out: LineList,
    /// Rows with nothing in the column of the set.
    pub unnamed: LineList,
    /// The rows on each of [`Scale::ALL`].
    pub scales: [usize; 3],
    /// The rows whose uncertainty came from `--uncertainty`.
    pub filled: usize,
    /// The rows whose temperature came from `--temperature`.
    pub at_given_temperature: usize,
    /// The rows whose uncertainty is that of a mean, by their count.
    pub means: usize,
    /// Each coverage factor that the file states or implies, and the rows that have it.
    coverages: Vec<(f64, usize)>,
}

impl RowTally {
    /// More coverage factors than this are not told apart.
    const MAX_COVERAGES: usize = 20;

    pub fn skipped(&self) -> usize {
        self.empty.count + self.notes.count + self.comments.count
    }

    #[inline]
    pub fn count_coverage(&mut self, coverage: f64, rows: usize) {
        let has_room = self.coverages.len() < Self::MAX_COVERAGES;
        match self
            .coverages
            .iter_mut()
            .find(|(known, _)| *known == coverage)
        {
            Some((_, count)) => *count += rows,
            None => self.coverages.extend(has_room.then_some((coverage, rows))),
        }
    }

    /// Adds the tally of the next block.
    pub fn add(&mut self, other: Self) {
        self.empty.join(other.empty);
        self.notes.join(other.notes);
        self.comments.join(other.comments);
        self.left_out.join(other.left_out);
        self.unnamed.join(other.unnamed);
        self.scales = std::array::from_fn(|scale| self.scales[scale] + other.scales[scale]);
        self.filled += other.filled;
        self.at_given_temperature += other.at_given_temperature;
        self.means += other.means;
        for (coverage, rows) in other.coverages {
            self.count_coverage(coverage, rows);
        }
    }

    /// What the user should know, with the lines that it is about if it is about some.
    pub fn notes(&self, options: &ReadOptions) -> Vec<(ReadingNote, Option<&LineList>)> {
        let count = self.left_out.count;
        let of_lines = [
            (ReadingNote::EmptyRows, &self.empty),
            (ReadingNote::NotesAmongRows, &self.notes),
            (ReadingNote::CommentedRows, &self.comments),
            (ReadingNote::RowsFiltered { count }, &self.left_out),
            (ReadingNote::UnnamedSet, &self.unnamed),
        ];
        let of_lines = of_lines.into_iter().filter(|(_, lines)| lines.count > 0);
        let converted =
            (self.coverages.iter()).filter(|(k, _)| *k != 2.0 && options.coverage_factor.is_none());
        let converted = converted
            .map(|&(coverage, count)| (ReadingNote::UncertaintyExpanded { count, coverage }, None));
        of_lines
            .map(|(note, lines)| (note, Some(lines)))
            .chain(converted)
            .collect()
    }

    /// How the rows were taken, as sentences for the method of a report.
    pub fn method(&self, options: &ReadOptions) -> Vec<String> {
        let mut sentences = Vec::new();
        let mut say = |count: usize, sentence: &dyn Fn(String) -> String| {
            sentences.extend((count > 0).then(|| sentence(counted(count, "row"))));
        };
        for &(stated, count) in &self.coverages {
            let factor = significant(options.expansion(stated), 4);
            match options.coverage_factor {
                Some(k) => say(count, &|rows| {
                    format!(
                        "by --coverage-factor, the uncertainty of {rows} is taken to have k = {k}, and is multiplied by {factor}."
                    )
                }),
                None if stated == 2.0 => say(count, &|rows| {
                    format!("the uncertainty of {rows} is taken as an expanded one, at about 95 %.")
                }),
                None => {}
            }
        }
        say(self.means, &|rows| {
            format!(
                "the uncertainty of {rows} is that of the mean of n readings, with Student's t for 95 % and n − 1 degrees of freedom."
            )
        });
        say(self.filled, &|rows| {
            format!("--uncertainty gives the uncertainty of {rows}.")
        });
        say(self.at_given_temperature, &|rows| {
            format!("--temperature gives the temperature of {rows}.")
        });
        for (scale, count) in Scale::ALL.into_iter().zip(self.scales) {
            match scale {
                Scale::Its90 => say(count, &|rows| {
                    format!("the temperature of {rows} is taken to be on ITS-90.")
                }),
                _ => say(count, &|rows| {
                    format!("the temperature of {rows} is converted from {scale} to ITS-90.")
                }),
            }
        }
        sentences
    }
}
