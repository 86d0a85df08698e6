//! Any text as a heading and as a number: no panic, and a plain number keeps its value.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let value = tensio::cli::parsers::cell(text);
    assert!(value.is_none_or(f64::is_finite));
    if let Some(plain) = text.parse::<f64>().ok().filter(|plain| plain.is_finite()) {
        assert_eq!(value, Some(plain));
    }
});
