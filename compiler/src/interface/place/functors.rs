//! The functors that fit a place inside a form.

use dcgen_syntax::Token;

use super::FileContext;
use super::candidate::{Candidate, CandidateKind, MAX_ITEMS};
use super::cursor::Open;
use crate::invert::{CategoryId, InvertedRule, Pattern};
use dcgen_prolog::term::{Kind, Symbol};

/// The functors that the inverted rules allow below some categories, inside these open brackets.
pub fn functors(
    context: &FileContext<'_>,
    mut categories: Vec<CategoryId>,
    open: &[Open<'_>],
    prefix: &str,
) -> Vec<Candidate> {
    let generator = context.model();
    let (lexicon, symbols, inverted) =
        (&context.grammar().lexicon, &generator.store().symbols, &generator.tables().inverted);
    let rules_of = |categories: &[CategoryId]| -> Vec<&InvertedRule> {
        categories
            .iter()
            .filter_map(|&category| inverted.inversion(category))
            .flat_map(|it| &it.rules)
            .map(|&rule| &inverted[rule])
            .collect()
    };
    let steps = open.iter().flat_map(|open| match (open.bracket, open.functor) {
        (Token::OpenList, _) => {
            std::iter::repeat_n(("[|]", 1), open.argument).chain([("[|]", 0)]).collect()
        }
        (_, functor) => Vec::from_iter(functor.map(|name| (name, open.argument))),
    });
    for (name, argument) in steps {
        let has_name = |rule: &&InvertedRule| match (
            rule.pattern,
            symbols.find(Kind::Name, name, rule.arity as u16),
        ) {
            (Pattern::Functor(functor), found) => found == Some(functor),
            (Pattern::Class(class), Some(key)) => {
                lexicon.with_key(key).iter().any(|entry| entry.class == class)
            }
            (pattern, _) => matches!(pattern, Pattern::Arity(_)),
        };
        let children =
            rules_of(&categories).into_iter().filter(has_name).flat_map(|rule| &rule.children);
        categories = children
            .filter(|child| child.argument == argument)
            .map(|child| child.category)
            .collect();
        categories.sort_unstable();
        categories.dedup();
    }
    let fits = |symbol: &Symbol| {
        symbols.text(*symbol).starts_with(prefix)
            && symbols.text(*symbol).starts_with(char::is_alphanumeric)
    };
    let found = rules_of(&categories).into_iter().flat_map(|rule| match rule.pattern {
        Pattern::Functor(functor) => Vec::from_iter(Some(functor).filter(fits)),
        Pattern::Class(class) => lexicon
            .of_class(class)
            .iter()
            .map(|entry| entry.key)
            .filter(fits)
            .take(MAX_ITEMS)
            .collect(),
        Pattern::Arity(_) | Pattern::Any => Vec::new(),
    });
    found.map(|symbol| Candidate::of(symbol, symbols, CandidateKind::Functor)).collect()
}
