//! Why the LR parser finds no parse.

use dcgen_syntax::Span;
use rustc_hash::FxHashSet;

use super::Compiled;
use super::backbone::{Backbone, Label, LabelId, is_preterminal};
use super::forest::Forest;
use super::recognise::{Completion, Recogniser, Source};
use super::tokens::Tokens;
use super::words::{Edge, Lattice, Meaning};
use crate::grammar::{Item, ItemKind, Predicate};
use crate::search::Store;
use dcgen_prolog::common::location::Location;
use dcgen_prolog::common::text::{alternatives, nearest, shorten};
use dcgen_prolog::term::{Value, Writer};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NoParse {
    pub message: String,
    /// In the sentence.
    pub span: Span,
    /// The rule that fails, if one is to blame.
    pub location: Option<Location>,
}

/// The rules of a printer allow a form that Prolog prints as another sentence, or as none.
pub(super) fn misprint(sentence: &str, form: &str, printed: Option<String>) -> NoParse {
    let instead = printed.map_or("nothing".to_owned(), |it| format!("\"{}\"", shorten(&it, 60)));
    let message = format!(
        "the rules could make this of `{}`, but Prolog prints {instead} for that",
        shorten(form, 60)
    );
    NoParse { message, span: (0..sentence.len()).into(), location: None }
}

/// The backbone has no parse.
pub(super) fn syntax(
    compiled: &Compiled,
    sentence: &str,
    lattice: &Lattice,
    recogniser: &Recogniser,
    forest: &Forest,
) -> NoParse {
    let (position, states) = recogniser.furthest();
    if let Some(refused) =
        refused(compiled, lattice, recogniser, forest).filter(|&it| it < position)
    {
        let piece = lattice.pieces[refused].clone();
        let message = format!("no rule goes on with \"{}\"", shorten(&sentence[piece.clone()], 40));
        return NoParse { message, span: piece.into(), location: None };
    }
    let labels = states.flat_map(|state| recogniser.automaton.labels(state));
    let expected = alternatives(labels.filter_map(|label| example(compiled, label)));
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

/// The first piece that is no word of any rule that the start goal leads to.
pub(super) fn uncovered(
    compiled: &Compiled,
    sentence: &str,
    tokens: &Tokens,
    lattice: &Lattice,
) -> Option<NoParse> {
    let grammar = &compiled.grammar;
    if grammar.is_text() || compiled.backbone.find(Label::AnyWord).is_some() {
        return None;
    }
    let known = FxHashSet::from_iter(compiled.dictionary.words());
    let mut is_covered = vec![false; tokens.pieces.len()];
    for token in tokens.list.iter().filter(|token| known.contains(&token.word)) {
        is_covered[token.start..token.end].fill(true);
    }
    let position = is_covered.iter().position(|covered| !covered)?;
    for &token in tokens.starting_at(position) {
        let has_word = |(item, term): (Item, Value)| {
            item.kind == ItemKind::Word && term.symbol() == Some(token.word)
        };
        if let Some((id, rule)) = grammar.rules.iter().find(|(_, it)| it.items().any(has_word)) {
            let message = format!(
                "\"{}\" is a word of `{}`, which the start goal does not lead to",
                shorten(&sentence[tokens.span(token)], 40),
                grammar.describe(rule.predicate)
            );
            let span = tokens.span(token).into();
            return Some(NoParse { message, span, location: grammar.location(id) });
        }
    }
    let known = known.into_iter().map(|word| grammar.symbols.text(word));
    Some(unknown_word("the grammar has no word", sentence, lattice, position, known))
}

/// Whether a constituent is a word, or a rule for nothing but a variable word.
pub(super) fn is_one_word(backbone: &Backbone, completion: &Completion) -> bool {
    let Source::Production(production) = completion.source else { return true };
    let daughters = &backbone.productions[production.index()].daughters;
    matches!(daughters[..], [only] if backbone.labels[only.label.index()] == Label::AnyWord)
}

/// The first word that was taken only by rules for a variable word, whose goals then failed.
fn refused(
    compiled: &Compiled,
    lattice: &Lattice,
    recogniser: &Recogniser,
    forest: &Forest,
) -> Option<usize> {
    let any_word = compiled.backbone.find(Label::AnyWord)?;
    let (mut is_refused, chart) = (vec![false; lattice.pieces.len()], recogniser.chart.iter());
    let stretch = |it: &Completion| it.start as usize..it.end as usize;
    let (words, tried): (Vec<&Completion>, Vec<_>) =
        chart.partition(|it| matches!(it.source, Source::Word(_)));
    tried
        .into_iter()
        .filter(|it| it.end == it.start + 1)
        .for_each(|it| is_refused[stretch(it)].fill(true));
    // A longer rule may be waiting to test a word that the grammar names.
    let mut productions = compiled.backbone.productions.iter().map(|it| &it.daughters);
    let may_wait = productions.any(|it| it.len() > 1 && it.iter().any(|it| it.label == any_word));
    let is_named = |edge: &&Edge| matches!(edge.meaning, Meaning::Constant(word) if may_wait && compiled.grammar.outline.mentioned.contains(&word));
    let named =
        lattice.edges.iter().filter(is_named).map(|edge| edge.start as usize..edge.end as usize);
    let taken = words.into_iter().filter(|it| it.mother != any_word).map(stretch).chain(named);
    taken.chain(forest.phrases(&compiled.backbone)).for_each(|it| is_refused[it].fill(false));
    is_refused.iter().position(|&it| it)
}

fn unknown_word<'a>(
    lead: &str,
    sentence: &str,
    lattice: &Lattice,
    position: usize,
    known: impl Iterator<Item = &'a str>,
) -> NoParse {
    let (span, word) =
        (lattice.pieces[position].clone().into(), &sentence[lattice.pieces[position].clone()]);
    let near = nearest(word, known).map(|near| format!("; did you mean \"{near}\"?"));
    let message = format!("{lead} \"{}\"{}", shorten(word, 40), near.unwrap_or_default());
    NoParse { message, span, location: None }
}

/// Where the words are in facts, the backbone takes any word. One is unknown if it is in no phrase,
/// and the grammar has no such name.
fn stranger(compiled: &Compiled, lattice: &Lattice, forest: &Forest) -> Option<usize> {
    let (mut is_known, count) =
        (vec![false; lattice.pieces.len()], compiled.grammar.symbols.count());
    let named = lattice
        .edges
        .iter()
        .filter(|edge| !matches!(edge.meaning, Meaning::Constant(word) if word.index() >= count));
    let named = named.map(|edge| edge.start as usize..edge.end as usize);
    named
        .chain(forest.phrases(&compiled.backbone))
        .for_each(|stretch| is_known[stretch].fill(true));
    is_known.iter().position(|known| !known).filter(|_| !compiled.grammar.is_text())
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
        _ => None,
    }
}

/// The backbone has a parse, and unification or a goal rules it out.
pub(super) fn features(
    compiled: &Compiled,
    sentence: &str,
    lattice: &Lattice,
    forest: &Forest,
    store: &mut Store,
) -> NoParse {
    let (grammar, pieces) = (&compiled.grammar, &lattice.pieces);
    if let Some(position) = stranger(compiled, lattice, forest) {
        let names = grammar.rules.iter().flat_map(|(_, rule)| rule.data());
        let names =
            names.filter(|&it| grammar.symbols.arity(it) == 0).map(|it| grammar.symbols.text(it));
        return unknown_word("no rule takes the word", sentence, lattice, position, names);
    }
    let bytes = |start: u32, end: u32| {
        (start < end).then(|| pieces[start as usize].start..pieces[end as usize - 1].end)
    };
    let clash = forest.clash.as_ref().map(|clash| clash.completion);
    let stretch = clash.and_then(|it| bytes(it.start, it.end)).unwrap_or(0..sentence.len());
    let rule = forest.clash.as_ref().and_then(|clash| clash.rule);
    let culprit = rule.map_or("the start goal".to_owned(), |rule| {
        format!("the rule for `{}`", grammar.describe(grammar.rules[rule].predicate))
    });
    let message = format!(
        "the words are in a possible order, but the features or goals of {culprit} rule out \"{}\"",
        shorten(&sentence[stretch.clone()], 60)
    );
    let detail =
        forest.clash.iter().flat_map(|clash| &clash.daughter).find_map(|(start, end, terms)| {
            let (words, roots) = (&sentence[bytes(*start, *end)?], store.heap.load(terms));
            let mut writer = Writer::new(&store.symbols, grammar.program.dialect());
            let [wanted, found] = [0, 1].map(|root| {
                writer.names.hide(&store.heap, roots.get(root));
                shorten(&writer.write(&store.heap, roots.get(root)), 60).into_owned()
            });
            Some(format!(": `{wanted}` is needed, and \"{}\" is `{found}`", shorten(words, 40)))
        });
    NoParse {
        message: message + &detail.unwrap_or_default(),
        span: stretch.into(),
        location: rule.and_then(|rule| grammar.location(rule)),
    }
}
