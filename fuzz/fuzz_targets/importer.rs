//! Any text gives errors that lie inside it, or a DCG that reads without one and is laid out.
#![no_main]

use dcgen_syntax::{PragmaKind, Program, format_text};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match dcgen_compiler::import_nltk(text) {
        Ok(dcg) => {
            let program = Program::single(&dcg);
            assert!(program.clauses().all(|(.., clause)| clause.error().is_none()), "{dcg}");
            let mut pragmas = program.pragmas().map(|(.., pragma)| &pragma.kind);
            assert!(!pragmas.any(|it| matches!(it, PragmaKind::Malformed(_))), "{dcg}");
            assert_eq!(format_text(&dcg), dcg);
        }
        Err(errors) => {
            assert!(!errors.is_empty());
            assert!(errors.iter().all(|error| text.get(error.span.clone()).is_some()));
        }
    }
});
