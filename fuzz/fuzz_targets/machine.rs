//! Any goal runs on the Prolog machine within the limits, in a rule that is parsed and generated from.
#![no_main]

use dcgen_compiler::{Grammar, Options};

libfuzzer_sys::fuzz_target!(|goal: &str| {
    let grammar = Grammar::from_source(&format!("%@start s(LF)\ns(X) --> [a], !, {{ {goal}\n}}."));
    let options = Options::default().limit(4).max_steps(5000).max_memory(1 << 24);
    let generator = grammar.compile_with(options);
    for form in generator.parse("a").forms {
        generator.generate(&form).count();
    }
});
