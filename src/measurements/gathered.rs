//! Joins the rows of several files, and names the file in all that is said about them.

use std::collections::HashSet;

use itertools::Itertools;

use super::notes::{LineList, ReadingNote, ReadingNoteDiscriminants, name_files};
use super::options::ReadOptions;
use super::part::{Part, SetIndex};
use super::record::TableRecord;
use super::store::{Measurements, Row};
use super::tally::RowTally;
use crate::error::{Error, Result};
use crate::model::substance::Substance;
use crate::notes::Note;
use crate::table::{Origin, Role};
use crate::text::counted;

/// A note that this many files share is given once.
const REPEATED: usize = 3;

/// The rows so far, and the name of the file that is being added to them.
#[derive(Default)]
pub(super) struct Gathered {
    pub data: Measurements,
    /// The roles for which some table had the column that `--column` names, if it names one.
    pub met: HashSet<Role>,
    /// The files of a folder that hold no table of data.
    pub foreign: Vec<String>,
    /// The files that hold nothing for the substance, and what each holds instead.
    empty: Vec<(String, Error)>,
    /// That of the file that is being read.
    pub tally: RowTally,
    sets: SetIndex,
    name: String,
    /// Each with its file, and with its whole place.
    notes: Vec<(ReadingNote, String, String)>,
}

impl Gathered {
    /// The index of the file that is being read.
    pub fn file_index(&self) -> u32 {
        self.data.files.len() as u32
    }

    /// Files from different folders may share a name, and must still be told apart.
    pub fn begin(&mut self, name: &str) {
        let files = &self.data.files;
        self.name = match files.iter().any(|file| file.name == name) {
            true => format!("{name} ({})", files.len() + 1),
            false => name.to_owned(),
        };
    }

    pub fn add(&mut self, part: Part) {
        let tally = self.sets.gather(&mut self.data, part, &self.name);
        self.tally.add(tally);
    }

    /// Ends a file that gave rows.
    pub fn end(&mut self, origin: Origin, table: TableRecord) {
        let name = self.name.clone();
        self.data.files.push(Origin { name, ..origin });
        self.data.tables.push(table);
    }

    /// Ends a file that holds nothing for the substance. `error` says what it holds instead, and is
    /// the error of the run if no other file has a row.
    pub fn end_empty(&mut self, error: Error) {
        self.empty.push((self.name.clone(), error));
    }

    pub fn note(&mut self, note: ReadingNote, lines: Option<&LineList>) {
        let place = lines.map_or(self.name.clone(), |lines| format!("{}, {lines}", self.name));
        self.notes.push((note, self.name.clone(), place));
    }

    /// Adds a sentence to the method of a report.
    pub fn describe(&mut self, sentence: &str) {
        self.data.notes.push(format!("{}: {sentence}", self.name));
    }

    /// Says what was odd about the lines of the file, once all its rows are in.
    pub fn report(&mut self, options: &ReadOptions) {
        let tally = std::mem::take(&mut self.tally);
        self.data.skipped += tally.skipped();
        (tally.notes(options).into_iter()).for_each(|(note, lines)| self.note(note, lines));
        (tally.method(options).iter()).for_each(|sentence| self.describe(sentence));
    }

    pub fn recommended(&mut self, substance: &Substance) -> Result<()> {
        let table = Measurements::recommended(substance);
        if table.is_empty() {
            let cause = format!("there are no recommended values for {}", substance.name);
            return Err(Error::usage(cause).with_remedy(
                "give measurements in a file; `fit`, `compare` and `eval` take it as --data FILE",
            ));
        }
        self.begin(Substance::RECOMMENDED);
        let (mut part, file) = (Part::default(), self.file_index());
        let set = part.set("", "", "");
        table
            .rows()
            .for_each(|row| part.data.push(Row { file, set, ..row }));
        self.add(part);
        self.end(Origin::default(), TableRecord::default());
        Ok(())
    }

    pub fn finish(mut self, options: &ReadOptions, substance: &Substance) -> Result<Measurements> {
        if self.data.is_empty() && !self.empty.is_empty() {
            let (name, error) = self.empty.swap_remove(0);
            return Err(match self.empty.len() {
                0 => error.in_file(name),
                others => (error.in_file(name)).with_note(format!(
                    "nor has any of the {}",
                    counted(others, "other file")
                )),
            });
        }
        let mut named = options
            .columns
            .iter()
            .filter(|choice| choice.selector.is_named());
        if let Some(choice) = named.find(|choice| !self.met.contains(&choice.role)) {
            return Err(
                Error::usage(format!("no file has the column of --column {choice}"))
                    .with_remedy("spell it as in the header; ThermoML has no columns to choose"),
            );
        }
        let notes = &mut self.data.warnings;
        if !self.foreign.is_empty() {
            notes.push(ReadingNote::NotDataFiles {
                names: self.foreign,
            });
        }
        notes.extend(in_order(self.notes));
        if !self.empty.is_empty() {
            notes.push(ReadingNote::NothingUsable {
                names: self.empty.into_iter().map(|(name, _)| name).collect(),
                substance: substance.name.clone(),
            });
        }
        notes.extend(self.sets.mixed.map(|set| ReadingNote::MixedSet { set }));
        Ok(self.data)
    }
}

/// The notes by kind, with each kind once if it holds for many files.
fn in_order(mut notes: Vec<(ReadingNote, String, String)>) -> Vec<Note> {
    let kind = |note: &ReadingNote| {
        let reason = match note {
            ReadingNote::ValuesLeftOut { reason, .. } => Some(*reason),
            _ => None,
        };
        (ReadingNoteDiscriminants::from(note), reason)
    };
    notes.sort_by_key(|(note, ..)| kind(note));
    let mut ordered = Vec::new();
    for alike in notes.chunk_by(|a, b| kind(&a.0) == kind(&b.0)) {
        let files = Vec::from_iter(alike.iter().map(|(_, file, _)| file.clone()).dedup());
        let is_gathered = files.len() >= REPEATED;
        for (note, _, place) in alike
            .iter()
            .filter(|(_, file, _)| !is_gathered || *file == files[0])
        {
            ordered.push(Note::from(note.clone()).at(match is_gathered {
                true => format!("{place} (and likewise {})", name_files(&files[1..])),
                false => place.clone(),
            }));
        }
    }
    ordered
}
