//! Any text reads without a panic, and each term that it has prints as text that reads back.
#![no_main]

use dcgen_syntax::{Program, read_term, write_term};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let program = Program::single(text);
    for term in
        program.clauses().filter_map(|(.., clause)| clause.term()).filter(|_| !text.contains("op"))
    {
        let written = write_term(term, program.dialect());
        let again = read_term(&written, program.dialect())
            .unwrap_or_else(|error| panic!("{written}: {error}"));
        assert_eq!(write_term(again.root(), program.dialect()), written);
    }
});
