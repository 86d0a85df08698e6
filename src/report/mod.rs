//! Turns a result into text, pages, plots and files. Nothing here knows a task or judges.
//!
//! A task implements [`task_result::TaskResult`], which builds a [`document::Document`]: plain
//! text, tables and figures with no markup. [`terminal`], [`markdown`], [`html`] and [`junit`] each
//! render that one document, so they cannot disagree. [`Report`] wraps the result with what all
//! commands share: the common JSON keys, the heading, and the writing of a report folder.

pub mod columns;
pub mod csv;
pub mod deviation;
pub mod document;
pub mod figure;
pub mod files;
mod folder;
pub mod html;
mod inline;
pub mod junit;
pub mod markdown;
pub mod parts;
pub mod plot;
pub mod task_result;
pub mod terminal;
mod terms;
mod wrapper;

pub use plot::PlotFormat;
pub use wrapper::Report;
