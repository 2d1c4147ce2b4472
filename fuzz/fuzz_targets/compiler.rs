//! Any grammar can be checked and shown, and used in both directions on its own samples.
#![no_main]

use std::sync::Arc;

use dcgen_compiler::internals::baseline::Shdg;
use dcgen_compiler::internals::explain::check;
use dcgen_compiler::internals::explain::render;
use dcgen_compiler::internals::explain::show;
use dcgen_compiler::internals::explain::why_not;
use dcgen_compiler::internals::generate::{Generator, Options};
use dcgen_compiler::internals::grammar::Grammar;
use dcgen_compiler::internals::parse::Parser;
use dcgen_compiler::internals::sample::{Order, Request, Sampler};
use dcgen_prolog::common::limits::Limits;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let grammar = Arc::new(Grammar::new(dcgen_syntax::Program::single(text)));
    let limits = Limits { chains: 100, states: 200, steps: 5000, sentences: 10, memory: 1 << 24 };
    let mut generator = Generator::new(
        Arc::clone(&grammar),
        Options { limits, exact: text.len().is_multiple_of(4), ..Options::default() },
    );
    for diagnostic in check::quick(&mut generator) {
        render::full(&grammar.program, &diagnostic, false);
    }
    show::normal(&grammar);
    show::Automaton::new(&mut generator);
    let mut parser = Parser::new(Arc::clone(&grammar), limits, Default::default());
    let request = Request { order: Order::Smallest, count: 4, through: None, steps: limits.steps };
    for sample in Sampler::new(&grammar, Default::default()).sample(request) {
        let _ = parser.parse(&sample.sentence);
        parser.forms();
        let _ = why_not::explain(&mut generator, &sample.form.replacen(['a', 'o'], "e", 1));
        let Ok(form) = generator.read_form(&sample.form) else { continue };
        generator.generate(form);
        let (sentences, is_whole) = (generator.sentences(), generator.caveats().is_empty());
        if let Some(spelled) = generator.spell_directly(form).filter(|_| is_whole) {
            assert!(spelled.eq(sentences.iter().map(String::as_bytes)));
        }
        generator.generate(form);
        if generator.next_derivation().is_some() {
            show::Tree::new(
                &generator.derivation(),
                &sample.form,
                &grammar,
                &generator.store().symbols,
            );
        }
        Shdg::new(Arc::clone(&grammar)).collect(&mut generator, form, false, false);
    }
});
