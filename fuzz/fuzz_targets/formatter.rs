//! Formatting any text keeps its terms, comments and broken clauses, and settles at once.
#![no_main]

#[path = "../../syntax/tests/format_properties/mod.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|text: &str| {
    properties::check(text);
});
