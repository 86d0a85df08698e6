//! Puts the warnings of all files in order, and gathers those that repeat.

use std::collections::HashMap;

use crate::notes::Notes;
use crate::text::first_few;

/// A warning that this many files share is given once.
const REPEATED: usize = 3;
/// So many of the other files are named in it.
const NAMED: usize = 4;

/// How much a warning matters, most first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Weight {
    /// The wrong numbers may have been read.
    Doubt,
    /// Some rows were not read.
    Loss,
    Routine,
}

/// A warning about one file.
#[derive(Clone, Debug)]
pub(super) struct Notice {
    pub weight: Weight,
    pub file: String,
    /// Such as "lines 3 and 5".
    pub lines: Option<String>,
    pub text: String,
}

impl Notice {
    fn sentence(&self) -> String {
        match &self.lines {
            Some(lines) => format!("{}, {lines}: {}", self.file, self.text),
            None => format!("{}: {}", self.file, self.text),
        }
    }

    /// What it says, without the figures, which differ from file to file.
    fn kind(&self) -> String {
        let words = self
            .text
            .split(' ')
            .filter(|word| !word.starts_with(|c: char| c.is_ascii_digit()));
        words.map(|word| word.trim_end_matches('s')).collect()
    }
}

pub(super) fn gather(mut notices: Vec<Notice>) -> Notes {
    notices.sort_by_key(|notice| notice.weight);
    let mut kinds: Vec<Vec<&Notice>> = Vec::new();
    let mut places = HashMap::new();
    for notice in &notices {
        let place = *places.entry(notice.kind()).or_insert(kinds.len());
        kinds.resize_with(kinds.len().max(place + 1), Vec::new);
        kinds[place].push(notice);
    }
    let mut warnings = Notes::default();
    for alike in kinds {
        let is_one_to_a_file = alike.windows(2).all(|pair| pair[0].file != pair[1].file);
        if alike.len() < REPEATED || !is_one_to_a_file {
            warnings.extend(alike.iter().map(|notice| notice.sentence()));
            continue;
        }
        let others = alike[1..].iter().map(|notice| notice.file.clone());
        warnings.push(format!(
            "{}. A like warning holds for {} more files: {}",
            alike[0].sentence(),
            alike.len() - 1,
            first_few(others, NAMED, |more| format!("and {more} more")).join(", ")
        ));
    }
    warnings
}
