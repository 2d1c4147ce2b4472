//! What the server does on each edit ends in the same state as a fresh open.
#![no_main]

use std::sync::Arc;

use dcgen_compiler::internals::explain::check;
use dcgen_compiler::internals::generate::{Generator, Options};
use dcgen_compiler::internals::grammar::Grammar;
use dcgen_prolog::common::limits::Limits;

use dcgen_syntax::{NoFiles, Program};

libfuzzer_sys::fuzz_target!(|edits: Vec<(u16, u8, &str)>| {
    let mut text = include_str!("../../grammars/paper.dcg").to_owned();
    let options = Options {
        limits: Limits { chains: 100, steps: 5000, ..Limits::default() },
        ..Options::default()
    };
    let open =
        |text: &str| Generator::new(Arc::new(Grammar::new(Program::single(text))), options.clone());
    let mut edited = open(&text);
    for (start, length, new) in edits {
        let start = text.floor_char_boundary(usize::from(start) % (text.len() + 1));
        text.replace_range(start..text.floor_char_boundary(start + usize::from(length % 16)), new);
        edited = edited.update(edited.grammar().program.update(text.clone().into(), &NoFiles));
        check::quick(&mut edited);
    }
    let mut fresh = open(&text);
    assert!(edited.grammar().program.clauses().eq(fresh.grammar().program.clauses()), "{text}");
    assert_eq!(check::quick(&mut edited), check::quick(&mut fresh), "{text}");
});
