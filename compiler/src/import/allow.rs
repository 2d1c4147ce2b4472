//! NLTK accepts grammars that `dcgen check` finds fault with. The DCG lists what it has inherited,
//! so that `check` starts clean and reports what later edits bring.

use std::collections::BTreeSet;
use std::sync::Arc;

use dcgen_syntax::Program;
use rustc_hash::FxHashSet;

use super::notation::{Rule, Symbol};
use crate::explain::check;
use crate::explain::diagnostic::Code;
use crate::generate::Generator;
use crate::grammar::Grammar;

/// Any other code would be a fault of the importer, and is not silenced.
const INHERITED: [&str; 4] =
    ["argument-cycle", "dead-rule", "unconsumed-argument", "unreachable-rule"];

/// The lines that silence them. The search for duplicates is slow, so the caller says if there can be any.
pub fn pragma(dcg: &str, may_have_duplicates: bool) -> String {
    let grammar = Arc::new(Grammar::new(Program::single(dcg)));
    let mut found = check::dead_rules(&grammar);
    found.extend(check::quick(&mut Generator::new(grammar, Default::default())));
    let found = found.iter().map(|it| it.code.name()).filter(|code| INHERITED.contains(code));
    let duplicates = may_have_duplicates.then(|| Code::DuplicateDerivation.name());
    match Vec::from_iter(BTreeSet::from_iter(found.chain(duplicates))).join(", ") {
        codes if codes.is_empty() => codes,
        codes => format!(
            "% NLTK does not mind these. Take one out to have `dcgen check` report it.\n%@allow-file {codes}\n"
        ),
    }
}

/// Whether two rules differ in their features alone, so that one tree can have two derivations.
pub fn share_a_tree<'g, 'a: 'g>(mut rules: impl Iterator<Item = &'g Rule<'a>>) -> bool {
    let mut met = FxHashSet::default();
    rules.any(|rule| {
        let body = rule.body.iter().map(|symbol| match symbol {
            Symbol::Word(word) => (true, *word),
            Symbol::Category(category) => (false, category.name),
        });
        !met.insert((rule.head.name, Vec::from_iter(body)))
    })
}
