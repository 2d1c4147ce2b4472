//! Signature help, and the signatures that hover and completion show too.

use dcgen_compiler::paper::grammar::{Grammar, Predicate};
use dcgen_compiler::prolog::term::{Heap, Terms, Value};
use tower_lsp::lsp_types::*;

use super::cursor;
use crate::project::Context;

/// A category with its arguments, and each of those: `LF` at the form, and the user's names elsewhere.
pub fn of(grammar: &Grammar, predicate: Predicate) -> (String, Vec<String>) {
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
    (if args.is_empty() { name.into_owned() } else { format!("{name}({})", args.join(", ")) }, args)
}

/// The user's own categories and predicates, each once.
pub fn defined(grammar: &Grammar) -> impl Iterator<Item = Predicate> {
    let mut seen = rustc_hash::FxHashSet::default();
    let own = grammar
        .outline
        .rules
        .iter()
        .filter(|&(id, _)| !grammar.is_library(grammar.source_rule(id)));
    own.map(|(_, rule)| rule.predicate).filter(move |&predicate| seen.insert(predicate))
}

pub fn help(context: &Context, offset: u32) -> Option<SignatureHelp> {
    let grammar = context.grammar();
    cursor::open_brackets(cursor::clause_before(context, offset)).iter().find_map(|open| {
        let namesakes = defined(grammar)
            .filter(|predicate| Some(grammar.symbols.text(predicate.symbol)) == open.functor);
        let signatures: Vec<_> = namesakes.map(|predicate| of(grammar, predicate)).collect();
        let active = signatures.iter().position(|(_, args)| open.argument < args.len())?;
        let signatures = signatures.into_iter().map(|(label, args)| SignatureInformation {
            label,
            documentation: None,
            parameters: Some(
                args.into_iter()
                    .map(|arg| ParameterInformation {
                        label: ParameterLabel::Simple(arg),
                        documentation: None,
                    })
                    .collect(),
            ),
            active_parameter: None,
        });
        Some(SignatureHelp {
            signatures: signatures.collect(),
            active_signature: Some(active as u32),
            active_parameter: Some(open.argument as u32),
        })
    })
}
