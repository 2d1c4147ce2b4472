//! The DCG as a whole: a heading, the comments and rules in their order, and what the goals call.

use std::collections::BTreeSet;

use dcgen_syntax::write_atom;
use rustc_hash::FxHashSet;

use super::allow;
use super::bound::Bound;
use super::clause::{Clause, MAX_TERMS, Usage};
use super::fault::{Fault, TOO_LARGE};
use super::infer::Signature;
use super::names::{self, Names};
use super::notation::{Grammar, Line, Rule};
use super::overlap::Repetition;
use super::sorts::Sort;

pub fn write<'a>(
    grammar: &Grammar<'a>,
    signature: &Signature<'a>,
    repetitions: &[Vec<Repetition<'_>>],
    bound: &Bound<'_, 'a>,
) -> Result<String, Fault<'a>> {
    let (names, mut usage) = (Names::new(&signature.categories), Usage::default());
    let (mut text, mut heading_at) = (String::new(), 0);
    let (mut kept, mut has_rules) = (Vec::new(), false);
    let start_line = grammar.lines.iter().rposition(|line| matches!(line, Line::Start(_)));
    for (number, line) in grammar.lines.iter().enumerate() {
        let indices = match line {
            Line::Start(_) if Some(number) == start_line => {
                heading_at = if has_rules { 0 } else { text.len() };
                continue;
            }
            Line::Start(line) | Line::Comment(line) => {
                text += &comment(line);
                continue;
            }
            Line::Rules(indices) => indices.clone(),
        };
        has_rules = true;
        for index in indices {
            let rule = &grammar.rules[index];
            if let Some(certain) = repetitions[index].iter().find(|it| it.is_certain()) {
                let (own, other) = (rule.line, certain.line);
                text += &format!(
                    "% Left out: a rule of source line {own}, whose parses NLTK has from line {other}.\n"
                );
                continue;
            }
            for other in BTreeSet::from_iter(repetitions[index].iter().map(|it| it.line)) {
                text += &format!(
                    "% As in NLTK, this does not repeat the parses of source line {other}.\n"
                );
            }
            if let Some(probability) = rule.probability.filter(|&it| it != 1.0) {
                // A weight is positive, and NLTK still parses with a rule of probability 0.
                text += &format!("%@weight {:?}\n", probability.max(f64::MIN_POSITIVE));
            }
            text +=
                &Clause::new(signature, &names, &mut usage, index).rule(rule, &repetitions[index]);
            kept.push(rule);
            if usage.terms > MAX_TERMS || text.len() > 2 * MAX_TERMS {
                return Err(Fault::new(rule.head.text, TOO_LARGE));
            }
        }
    }
    for name in signature.categories.iter().filter(|name| !bound.is_defined(name)) {
        let clause = Clause::new(signature, &names, &mut usage, 0).failure(name);
        text += &format!("\n% The source has no rules for {name}.\n{clause}");
    }
    let start =
        Clause::new(signature, &names, &mut usage, grammar.rules.len()).start(&grammar.start);
    let (scattered, legend) =
        (scattered(&kept, signature, &names), legend(signature, &names, &usage));
    // Nothing is left to dcgen's guesses: words of one letter would look like characters.
    let direction = if usage.has_goals { "%@direction parse\n" } else { "" };
    let start = format!("%@terminals words\n{direction}{start}");
    text.insert_str(heading_at, &format!("{start}{scattered}\n{legend}\n"));
    let reduces = usage.helpers.contains("reduce");
    for (is_used, helper) in [
        (usage.helpers.contains("concatenate"), include_str!("concatenate.pl")),
        (reduces && signature.has_boxes, include_str!("boxes.pl")),
        (reduces, include_str!("reduce.pl")),
    ] {
        text.extend(is_used.then_some(["\n", helper]).into_iter().flatten());
    }
    let may_have_duplicates = signature.form.is_some() || allow::share_a_tree(kept.into_iter());
    let allowed = allow::pragma(&text, may_have_duplicates);
    text.insert_str(heading_at + start.len(), &allowed);
    let text = without_control_characters(&text);
    Ok(if text.is_ascii() { text } else { format!(":- encoding(utf8).\n{text}") })
}

/// The writer has escaped those in atoms. In a comment, one could end the line or steer a terminal.
fn without_control_characters(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\n' | '\t' => plain.push(character),
            _ if character.is_control() => plain += &format!("\\x{:x}\\", u32::from(character)),
            _ => plain.push(character),
        }
    }
    plain
}

/// Each `#` at the start becomes a `%`, and no comment becomes a pragma.
fn comment(line: &str) -> String {
    let rest = line.trim_start_matches('#');
    let space = if rest.starts_with('@') { " " } else { "" };
    format!("{}{space}{rest}\n", "%".repeat(line.len() - rest.len()))
}

/// Declares the categories whose rules do not stand together.
fn scattered(rules: &[&Rule<'_>], signature: &Signature<'_>, names: &Names<'_>) -> String {
    let mut order = Vec::from_iter(rules.iter().map(|rule| rule.head.name));
    order.dedup();
    let mut met = FxHashSet::default();
    let again: BTreeSet<_> = order.into_iter().filter(|name| !met.insert(*name)).collect();
    let indicator = |name: &str| {
        let features = signature.columns(signature.category_sorts[name]).len();
        let arity = features + usize::from(signature.form.is_none());
        // The space keeps a name of symbols apart from the slashes.
        let name = write_atom(names.nonterminal(name));
        let space = if name.ends_with(|it: char| it.is_ascii_punctuation() && !"_'".contains(it)) {
            " "
        } else {
            ""
        };
        format!("{name}{space}//{arity}")
    };
    match Vec::from_iter(again.into_iter().map(indicator)).join(", ") {
        all if all.is_empty() => all,
        all => format!(":- discontiguous {all}.\n"),
    }
}

/// Says which feature each argument is.
fn legend(signature: &Signature<'_>, names: &Names<'_>, usage: &Usage) -> String {
    let entry = |name: &str, sort: Sort, last: Option<&str>| {
        let labels =
            Vec::from_iter(signature.columns(sort).into_iter().map(|it| names::label(it.0)));
        let all = [&labels[..], last.as_slice()].concat().join(", ");
        (!labels.is_empty()).then(|| format!("%   {}({all})\n", write_atom(name)))
    };
    let tree = signature.form.is_none().then_some("tree");
    let categories = signature.categories.iter();
    let categories =
        categories.map(|it| entry(names.nonterminal(it), signature.category_sorts[it], tree));
    let structures = usage.structures.iter();
    let structures =
        structures.map(|&it| entry(&names::structure(signature.sorts.name(it)), it, None));
    let mut met = FxHashSet::default();
    let entries = categories.chain(structures).flatten().filter(|it| met.insert(it.clone()));
    match entries.collect::<String>() {
        all if all.is_empty() => "% The argument of a category is its parse tree.\n".to_owned(),
        all => format!("% The arguments:\n{all}"),
    }
}
