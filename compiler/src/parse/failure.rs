//! Why a sentence has no form.

use dcgen_syntax::Span;

use super::Compiled;
use super::backbone::{Label, LabelId, is_preterminal};
use super::recognise::{Completion, Recogniser, Source};
use super::words::Lattice;
use crate::diagnostic::Location;
use crate::grammar::Predicate;
use crate::text::{alternatives, nearest, shorten};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NoParse {
    pub message: String,
    /// In the sentence.
    pub span: Span,
    /// The rule that fails, if one is to blame.
    pub location: Option<Location>,
}

/// The backbone has no parse.
pub(super) fn syntax(
    compiled: &Compiled,
    sentence: &str,
    lattice: &Lattice,
    recogniser: &Recogniser,
) -> NoParse {
    let mut is_covered = vec![false; lattice.pieces.len()];
    lattice
        .edges
        .iter()
        .for_each(|edge| is_covered[edge.start as usize..edge.end as usize].fill(true));
    if let Some(unknown) =
        is_covered.iter().position(|covered| !covered).filter(|_| !compiled.grammar.characters)
    {
        let (span, word) =
            (lattice.pieces[unknown].clone().into(), &sentence[lattice.pieces[unknown].clone()]);
        let near = nearest(word, compiled.vocabulary.words())
            .filter(|_| word.len() > 1)
            .map(|near| format!("; did you mean \"{near}\"?"));
        return NoParse {
            message: format!(
                "the grammar has no word \"{}\"{}",
                shorten(word, 40),
                near.unwrap_or_default()
            ),
            span,
            location: None,
        };
    }
    let (position, states) = recogniser.furthest();
    let labels = states.flat_map(|state| &compiled.automaton.states[state as usize].transitions);
    let expected = alternatives(labels.filter_map(|&(label, _)| example(compiled, label)));
    let expected =
        if expected.is_empty() { "the end of the sentence".to_owned() } else { expected };
    let (message, span) = match lattice.pieces.get(position) {
        Some(piece) => (
            format!(
                "no rule goes on with \"{}\"; expected {expected}",
                shorten(&sentence[piece.clone()], 40)
            ),
            piece.clone().into(),
        ),
        None => (
            format!("the sentence ends too soon; expected {expected}"),
            Span::at(sentence.trim_end().len() as u32),
        ),
    };
    NoParse { message, span, location: None }
}

/// What can be shifted as a label, if anything.
fn example(compiled: &Compiled, label: LabelId) -> Option<String> {
    let (grammar, name) = (&compiled.grammar, compiled.backbone.name(&compiled.grammar, label));
    match compiled.backbone.labels[label.index()] {
        Label::Category(symbol) => {
            let mut rules = grammar
                .rules
                .of(Predicate { symbol, is_phrase: true })
                .iter()
                .map(|&rule| &grammar.rules[rule]);
            Some(format!(
                "{name} (\"{}\")",
                grammar.symbols.text(rules.find(|rule| is_preterminal(grammar, rule))?.phrase?)
            ))
        }
        Label::Word(_) => Some(name),
        Label::AnyWord => Some("a word".to_owned()),
        Label::Top | Label::AnyPhrase | Label::AnyWords => None,
    }
}

/// The backbone has a parse, and unification or a goal rules it out.
pub(super) fn features(
    compiled: &Compiled,
    sentence: &str,
    lattice: &Lattice,
    clash: Option<Completion>,
) -> NoParse {
    let (grammar, pieces) = (&compiled.grammar, &lattice.pieces);
    let stretch = clash
        .filter(|clash| clash.start < clash.end)
        .map(|it| pieces[it.start as usize].start..pieces[it.end as usize - 1].end);
    let stretch = stretch.unwrap_or(0..sentence.len());
    let rule = clash.and_then(|clash| match clash.source {
        Source::Production(production) => compiled.backbone.productions[production.index()].rule,
        Source::Word(_) => None,
    });
    let culprit = rule.map_or("the start goal".to_owned(), |rule| {
        format!("the rule for `{}`", grammar.describe(grammar.rules[rule].predicate))
    });
    let message = format!(
        "the words are in a possible order, but the features or goals of {culprit} rule out \"{}\"",
        shorten(&sentence[stretch.clone()], 60)
    );
    NoParse {
        message,
        span: stretch.into(),
        location: rule.and_then(|rule| grammar.location(rule)),
    }
}
