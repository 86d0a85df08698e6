//! Every test that drives the binary or the public API, in one executable.

mod audit;
mod check;
mod codegen;
mod compare;
mod conform;
mod eval;
mod fit;
mod proofs;
mod reader;
mod reduce;
mod support;
mod validate;
