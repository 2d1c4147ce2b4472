//! Goals that generation cannot get back through.
//!
//! A report needs a form that the grammar parses to, and that has no sentence under the user's limits.
//! The smallest forms seldom show that, since a search can try all short texts. So the forms of the
//! examples and of some longer texts are tried.

use std::sync::Arc;

use dcgen_syntax::{PragmaKind, Span};

use crate::budget;
use crate::caveat::{Cause, Caveat};
use crate::explain::diagnostic::{Code, Diagnostic};
use crate::generate::Generator;
use crate::grammar::{Grammar, Origin};
use crate::parse::{Parser, Wanted};
use dcgen_prolog::common::limits::Limits;
use dcgen_prolog::common::location::Location;
use dcgen_prolog::common::text::{printable, shorten};

/// A sentence, and a form that it parses to.
struct Witness {
    sentence: String,
    form: String,
}

/// The first goal that some caveats blame.
fn blamed_goal(grammar: &Grammar, caveats: &[Caveat]) -> Option<Origin> {
    let is_about_undoing = |caveat: &&Caveat| {
        matches!(caveat.cause, Cause::Stuck(_) | Cause::PartialInverse(_)) || caveat.is_limit()
    };
    caveats
        .iter()
        .filter(is_about_undoing)
        .filter_map(|caveat| caveat.origin)
        .find(|origin| origin.is_goal(grammar))
}

/// Reports the first such goal. It is asked only when the search on some small form fell short.
pub(super) fn check(generator: &Generator) -> Option<Diagnostic> {
    let grammar = Arc::clone(generator.grammar());
    let mut generator = generator.clone();
    generator.limits_mut().sentences = 1;
    let witnesses = witnesses(&generator);
    // One form that fails for another reason has cost enough.
    let witness = witnesses.into_iter().find(|witness| {
        generator.read_form(&witness.form).is_ok_and(|form| !generator.generate(form))
    })?;
    report(&grammar, blamed_goal(&grammar, generator.caveats())?, &witness)
}

fn witnesses(generator: &Generator) -> Vec<Witness> {
    let grammar = generator.grammar();
    let limits =
        Limits { steps: budget::first_turn(budget::WORDS_OF_WITNESS), ..Limits::default() };
    let mut parser = Parser::new(Arc::clone(grammar), limits, generator.cancel().clone());
    let mut found = Vec::new();
    for (_, _, pragma) in grammar.program.pragmas() {
        if let PragmaKind::Example(example) = &pragma.kind
            && let Some((sentence, _)) = &example.sentence
            && parser.has_parse(sentence)
            && let Some(form) = parser.forms().first()
        {
            found.push(Witness { sentence: sentence.clone(), form: form.clone() });
        }
    }
    let lengths = 0..=budget::WORDS_OF_WITNESS;
    let mut sampled = Vec::new();
    let wanted = Wanted { form: None, sentence: None, lengths, seed: Some(0), drawing: None };
    parser.fill(wanted, &mut |sample| {
        sampled.push(Witness { sentence: sample.sentence, form: sample.form });
        sampled.len() < budget::WITNESSES
    });
    sampled.sort_by_key(|witness| std::cmp::Reverse(witness.sentence.len()));
    found.extend(sampled);
    found
}

fn report(grammar: &Grammar, goal: Origin, witness: &Witness) -> Option<Diagnostic> {
    let location = goal.location(grammar)?;
    let form = shorten(&witness.form, 60);
    let sentence = shorten(&witness.sentence, 60);
    let message = format!(
        "generation cannot get back through this goal: \"{}\" parses as `{form}`, which gives no sentence",
        printable(&sentence)
    );
    let clause = grammar.location(goal.rule)?;
    let start = Location { span: Span::new(clause.span.start, clause.span.start), ..clause };
    let line = inverse_line(grammar, goal)?;
    let report = Diagnostic::new(Code::NotInvertible, location, message)
        .with_label("its inputs cannot be found from its results")
        .with_help(format!("say how to go back, as in `{line}`"))
        .with_fix("Add an `%@inverse` line", start, format!("{line}\n"));
    Some(report)
}

/// A pragma for the author to finish. A helper is undone as a whole, and a rule's goal by itself.
fn inverse_line(grammar: &Grammar, goal: Origin) -> Option<String> {
    let rule = &grammar.rules[goal.rule];
    let place = if rule.predicate.is_phrase { goal } else { Origin { item: usize::MAX, ..goal } };
    let location = place.location(grammar)?;
    let written = &grammar.program.text(location.file)[location.span.range()];
    let head = written.trim_matches(['{', '}']).split_whitespace().collect::<Vec<_>>().join(" ");
    let words = head.split(|character: char| !character.is_alphanumeric() && character != '_');
    let variables = words.filter(|word| word.starts_with(char::is_uppercase));
    let variables = Vec::from_iter(indexmap::IndexSet::<&str>::from_iter(variables));
    Some(format!("%@inverse {head} :- undo({})", variables.join(", ")))
}
