//! Any bytes as a LaTeX or HTML document, and as the body of a table in one: no panic.
#![no_main]

use libfuzzer_sys::fuzz_target;

const OPENINGS: [&str; 5] = [
    "",
    "\\begin{tabular}",
    "\\begin{longtable}{cc} T (K) & $\\sigma$ (mN/m) \\\\",
    "<table>",
    "<html><table><tr><th>T (K)<th>&sigma; (mN/m)<tr><td>",
];

fuzz_target!(|bytes: &[u8]| {
    let opening = OPENINGS[bytes.len() % OPENINGS.len()];
    tensio_fuzz::read(&[opening.as_bytes(), bytes].concat());
});
