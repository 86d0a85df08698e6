//! `conform`: whether someone's code implements a model, and if not, what its fault is.
//!
//! The code under test is the `subject`: a Rust closure, a `program`, or a file of `values`.
//! The `options` say how to read its answers and what passes. An examination gets the answers at the
//! `probes` that are in `scope`, asks again in another `order`, grades them against the `reference`
//! that the pins build, sees what happens `outside` the range, and gives the `verdict`. Only then does
//! the `diagnosis` look for an `explanation`. The result is a [`ConformReport`].
//!
//! A Rust user starts from [`Conformance`]. The command line starts from the `description`
//! of a `job`, or from a `suite` of them. Both then call [`run::conform`].

mod builder;
mod coverage;
mod diagnosis;
mod examiner;
mod explanation;
mod faults;
mod finding;
mod grade;
mod notes;
mod options;
mod order;
mod other_model;
mod outside;
mod pin;
mod probes;
mod reference;
mod refusals;
mod remarks;
mod report;
mod run;
mod sample;
mod scope;
mod stretches;
pub mod subject;
mod verdict;

#[cfg(feature = "cli")]
mod description;
#[cfg(feature = "cli")]
mod document;
#[cfg(feature = "cli")]
pub mod job;
#[cfg(feature = "cli")]
pub mod program;
#[cfg(feature = "cli")]
pub mod suite;
#[cfg(feature = "cli")]
mod values;
#[cfg(feature = "cli")]
pub mod vectors;

#[cfg(feature = "cli")]
pub use description::Description;

pub use builder::Conformance;
pub use finding::Finding;
pub use grade::Grade;
pub use options::AboveCritical;
pub use report::ConformReport;
