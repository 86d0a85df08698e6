//! Any bytes as a data file: no panic.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tensio_fuzz::read(bytes));
