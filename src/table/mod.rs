//! From bytes to tables with columns, for every command that reads a file.
//!
//! ```text
//! bytes → Sheet → Table → Columns
//! ```
//!
//! - [`Content`] brings every format to [`Sheet`]s of located [`Cell`]s. Only [`Source`] opens files.
//! - [`find::tables`] gives each [`Table`] of those: a header and every line under it.
//! - A task declares its [`Wanted`]s, and [`assign`] gives each a column, by its [`Heading`] or by a flag.
//! - A [`RowRule`] says which lines are rows, and [`Number`] reads their cells.
//!
//! Nothing here looks at the size of a value. What the headings leave open is an error that shows the
//! table: see [`Table::ask`].

mod cell;
mod columns;
mod filter;
pub mod find;
mod formats;
mod heading;
mod limits;
mod lines;
pub mod names;
mod number;
mod preview;
pub mod roles;
mod scale;
mod selection;
mod selector;
mod sheet;
mod source;
mod tables;
mod unit;
pub mod vocabulary;

pub use cell::{Cell, UNSAVED_FORMULA, is_like_a_row};
pub use columns::{
    Columns, Rivals, Settled, Unfit, Wanted, ambiguous, assign, choice_for, no_such_column,
};
pub use filter::{Filters, RowFilter};
pub use formats::Content;
pub use heading::{Heading, coverage_factor_for};
pub use limits::{MAX_DEPTH, MAX_ROWS, excerpt, too_deep, too_many_rows};
pub use lines::{LineKind, RowRule};
pub use number::{Number, Spread, after_plus_minus, plain_number, shifted};
pub use roles::{LAST_RESORT, Role};
pub use scale::Scale;
pub use selection::{CellRange, Selection, table_number};
pub use selector::{ColumnChoice, Selector};
pub use sheet::{Marks, Record, Separator, Sheet};
pub use source::{Origin, Source, no_data_in_folder, read_verbatim};
pub use tables::{Table, numbered, several};
pub use unit::{Dimension, Unit};
