//! Words what is said of the data files of a command.

use std::fmt;

use crate::notes::{NoteKind, Remedy};
use crate::table::{Role, Unit, excerpt};
use crate::text::{and_more, counted, first_few, significant};

/// So many lines, or files, are named in one note.
const NAMED_LINES: usize = 12;
const NAMED_FILES: usize = 5;

/// They are shown in this order: what bears on which numbers were read comes first.
#[derive(Clone, Debug, strum::IntoStaticStr, strum::EnumDiscriminants)]
#[strum(serialize_all = "kebab-case")]
#[strum_discriminants(derive(PartialOrd, Ord))]
pub enum ReadingNote {
    /// `chosen` and `others` describe tables.
    OtherTables {
        chosen: String,
        others: Vec<String>,
    },
    IncludesFile,
    NotMeasured {
        column: String,
    },
    TemperatureOfSurroundings {
        column: String,
    },
    KnownByUnit {
        column: String,
        role: Role,
    },
    InferredUnit {
        column: String,
        unit: Unit,
    },
    DefaultUnit {
        column: String,
        unit: Unit,
    },
    SeveralLiquids {
        column: String,
        heading: String,
        names: [String; 2],
    },
    FlagServesEmptyCells {
        role: Role,
    },
    HiddenRows,
    SameFile {
        twin: String,
    },
    NotDataFiles {
        names: Vec<String>,
    },
    NothingUsable {
        names: Vec<String>,
        substance: String,
    },
    EmptyRows,
    NotesAmongRows,
    CommentedRows,
    RowsFiltered {
        count: usize,
    },
    OutsideWindow {
        count: usize,
    },
    ValuesLeftOut {
        count: usize,
        reason: Reason,
        substance: String,
    },
    RepeatedEndPoints {
        count: usize,
    },
    AsymmetricUncertainty {
        count: usize,
    },
    UncertaintyExpanded {
        count: usize,
        coverage: f64,
    },
    UnnamedSet,
    MixedSet {
        set: String,
    },
}

/// Why a value of a ThermoML file is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Prediction,
    Auxiliary,
    Pressure,
    Indirect,
    NotPure,
}

impl fmt::Display for ReadingNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = |count: &usize| counted(*count, "row");
        match self {
            Self::OtherTables { chosen, others } => {
                let others = first_few(others.iter().cloned(), 3, and_more);
                write!(f, "only {chosen} is read, and not {}", others.join("; "))
            }
            Self::IncludesFile => {
                f.write_str("the document includes another file here, which is not opened")
            }
            Self::NotMeasured { column } => write!(
                f,
                "{column} is the only σ, and its heading says that it was not measured"
            ),
            Self::TemperatureOfSurroundings { column } => write!(
                f,
                "{column} is the only temperature, and is taken for that of the liquid"
            ),
            Self::KnownByUnit { column, role } => write!(
                f,
                "{column} is taken for {role}, though its heading does not name it"
            ),
            Self::InferredUnit { column, unit } => write!(
                f,
                "{column} has no unit, and is read as {unit}, the only plausible reading"
            ),
            Self::DefaultUnit { column, unit } => write!(
                f,
                "{column} has no unit, and is read as {unit}, the default"
            ),
            Self::SeveralLiquids {
                column,
                names: [first, other],
                ..
            } => {
                let [first, other] = [first, other].map(|name| excerpt(name));
                write!(
                    f,
                    "{column} names several liquids, such as `{first}` and `{other}`, and all are read"
                )
            }
            Self::FlagServesEmptyCells { role } => write!(
                f,
                "the table has a column for the {role}, so the one that was given serves only its empty cells"
            ),
            Self::HiddenRows => f.write_str("hidden from view, but read like any other row"),
            Self::SameFile { twin } => write!(
                f,
                "it has the same bytes as {twin}, so its rows are read only once"
            ),
            Self::NotDataFiles { names } => write!(
                f,
                "these hold no table of data, and are not read: {}",
                name_files(names)
            ),
            Self::NothingUsable { names, substance } => {
                let files = counted(names.len(), "ThermoML file");
                write!(
                    f,
                    "left out {files} with no usable surface tension of pure {substance}: {}",
                    name_files(names)
                )
            }
            Self::EmptyRows => f.write_str("skipped, because there is no value"),
            Self::NotesAmongRows => f.write_str("skipped, as a note or a total"),
            Self::CommentedRows => f.write_str("skipped, as a comment"),
            Self::RowsFiltered { count } => write!(f, "the condition leaves out {}", rows(count)),
            Self::OutsideWindow { count } => write!(
                f,
                "the chosen range of temperature leaves out {}",
                rows(count)
            ),
            Self::ValuesLeftOut {
                count,
                reason,
                substance,
            } => {
                write!(f, "left out {} ", counted(*count, "value"))?;
                match reason {
                    Reason::Prediction => f.write_str(
                        "from a prediction or an evaluation, which is not a measurement",
                    ),
                    Reason::Auxiliary => {
                        f.write_str("measured with an auxiliary substance, such as a buffer")
                    }
                    Reason::Pressure => f.write_str(
                        "measured at a pressure above both the atmosphere and the vapour pressure",
                    ),
                    Reason::Indirect => {
                        f.write_str("given only as a limit, a ratio or a difference")
                    }
                    Reason::NotPure => write!(f, "of liquids other than pure {substance}"),
                }
            }
            Self::RepeatedEndPoints { count } => {
                write!(
                    f,
                    "left out {} of mixtures that only repeat a value of the pure liquid",
                    counted(*count, "end point")
                )
            }
            Self::AsymmetricUncertainty { count } => write!(
                f,
                "the uncertainty of {} is asymmetric, and its larger side is taken",
                rows(count)
            ),
            Self::UncertaintyExpanded {
                count,
                coverage: 1.0,
            } => {
                write!(
                    f,
                    "the uncertainty of {} is marked as a standard one, and is doubled",
                    rows(count)
                )
            }
            Self::UncertaintyExpanded { count, coverage } => {
                let factor = significant(2.0 / coverage, 4);
                write!(
                    f,
                    "the uncertainty of {} has k = {coverage}, and is multiplied by {factor}",
                    rows(count)
                )
            }
            Self::UnnamedSet => f.write_str("no data set is named, so the file's name is used"),
            Self::MixedSet { set } => write!(
                f,
                "the rows of the set `{}` differ in year or purity, so it takes the earliest year and the first purity",
                excerpt(set)
            ),
        }
    }
}

impl NoteKind for ReadingNote {
    fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::SeveralLiquids { heading, names, .. } => Some(Remedy::option(
                "where",
                format!("{heading}={}", names[0]),
                "keep one",
            )),
            _ => None,
        }
    }
}

/// "a.xml, b.xml, and 3 more"
pub fn name_files(names: &[String]) -> String {
    first_few(names.iter().cloned(), NAMED_FILES, and_more).join(", ")
}

/// "a.csv, line 3 and 2 more rows", for `count` rows of which that is the first.
pub fn place(file: &str, line: usize, count: usize) -> String {
    match count {
        ..=1 => format!("{file}, line {line}"),
        _ => format!("{file}, line {line} and {}", counted(count - 1, "more row")),
    }
}

/// Some rows of a file: how many, and the lines of the first few.
#[derive(Clone, Debug, Default)]
pub struct LineList {
    pub count: usize,
    first: Vec<usize>,
}

impl LineList {
    pub fn add(&mut self, line: usize) {
        self.count += 1;
        if self.first.len() < NAMED_LINES {
            self.first.push(line);
        }
    }

    pub fn join(&mut self, later: Self) {
        self.count += later.count;
        self.first.extend(later.first);
        self.first.truncate(NAMED_LINES);
    }
}

impl FromIterator<usize> for LineList {
    fn from_iter<I: IntoIterator<Item = usize>>(lines: I) -> Self {
        let mut list = Self::default();
        lines.into_iter().for_each(|line| list.add(line));
        list
    }
}

/// "line 3", "lines 3, 5 and 8", or "lines 3, 5, 8 and 20 more".
impl fmt::Display for LineList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Panels and replicates put several rows on one line.
        let lines = std::collections::BTreeSet::from_iter(&self.first);
        let mut named = Vec::from_iter(lines.into_iter().map(usize::to_string));
        if self.count > self.first.len() {
            named.push(format!("{} more", self.count - self.first.len()));
        }
        match named.split_last() {
            Some((only, [])) => write!(f, "line {only}"),
            Some((last, others)) => write!(f, "lines {} and {last}", others.join(", ")),
            None => f.write_str("no line"),
        }
    }
}
