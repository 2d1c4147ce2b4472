//! Signature help, and the signatures that hover and completion show too.

use crate::grammar::{Grammar, Predicate};
use dcgen_prolog::manual;
use dcgen_prolog::term::{Heap, Terms, Value};

use super::FileContext;
use super::cursor;

/// A category with its arguments, and each of those: `LF` at the form, and the user's names elsewhere.
pub fn of(grammar: &Grammar, predicate: Predicate) -> Signature {
    let (mut heap, mut writer) = (Heap::default(), grammar.writer());
    let args: Vec<Value> =
        (0..grammar.symbols.arity(predicate.symbol)).map(|_| heap.variable()).collect();
    let goal = heap.compound(predicate.symbol, &args);
    let form = grammar
        .analysis
        .form_paths(predicate)
        .first()
        .and_then(|path| heap.open_path(goal, path, &grammar.symbols));
    form.into_iter().for_each(|form| writer.names.suggest(form, "LF"));
    for (_, rule) in grammar.outline.rules.iter() {
        let uses = rule
            .items()
            .map(|(_, term)| term)
            .chain([rule.head()])
            .filter(|term| term.symbol() == Some(predicate.symbol));
        for (own, &shown) in uses.flat_map(|term| rule.terms.args(term).zip(&args)) {
            let name = rule
                .variables()
                .find(|&(name, root)| rule.terms.root(root) == own && !name.starts_with('_'));
            name.into_iter().for_each(|(name, _)| writer.names.suggest(heap.resolve(shown), name));
        }
    }
    let args: Vec<String> = args.iter().map(|&arg| writer.write(&heap, arg)).collect();
    let name = dcgen_syntax::write_atom(grammar.symbols.text(predicate.symbol));
    let label =
        if args.is_empty() { name.into_owned() } else { format!("{name}({})", args.join(", ")) };
    Signature { label, arguments: args }
}

/// The user's own categories and predicates, each once.
pub fn defined(grammar: &Grammar) -> impl Iterator<Item = Predicate> {
    let mut seen = rustc_hash::FxHashSet::default();
    let own = grammar
        .outline
        .rules
        .iter()
        .filter(|&(id, _)| !grammar.is_library(grammar.source_rule(id)));
    let is_named = |it: Predicate| grammar.name(it) == grammar.symbols.text(it.symbol);
    own.map(|(_, rule)| rule.predicate).filter(move |&it| seen.insert(it) && is_named(it))
}

pub struct Signature {
    pub label: String,
    pub arguments: Vec<String>,
}

/// Those of the name whose brackets the cursor is in.
pub struct Signatures {
    pub all: Vec<Signature>,
    /// The first that has room for the argument at the cursor.
    pub active: usize,
    pub argument: usize,
}

impl FileContext<'_> {
    pub fn signatures(&self, offset: u32) -> Option<Signatures> {
        let grammar = self.grammar();
        cursor::open_brackets(cursor::clause_before(self, offset)).iter().find_map(|open| {
            let namesakes =
                defined(grammar).filter(|it| Some(grammar.symbols.text(it.symbol)) == open.functor);
            let mut all = Vec::from_iter(namesakes.map(|predicate| of(grammar, predicate)));
            if all.is_empty() {
                let entries = manual::entries(grammar.program.libraries())
                    .filter(|it| Some(&*it.name) == open.functor);
                all.extend(entries.filter_map(|it| {
                    Some(Signature { label: it.text?.0.to_owned(), arguments: it.arguments })
                }));
            }
            let active = all.iter().position(|it| open.argument < it.arguments.len())?;
            Some(Signatures { all, active, argument: open.argument })
        })
    }
}
