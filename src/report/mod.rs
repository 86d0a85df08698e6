//! One document type, its renderers and its plots. Nothing here knows a command or judges.

pub mod csv;
pub mod document;
pub mod figure;
pub mod html;
pub mod junit;
pub mod markdown;
pub mod plot;
pub mod terminal;
