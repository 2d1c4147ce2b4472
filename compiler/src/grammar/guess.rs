//! The likeliest start goal of a grammar that names none, and the likeliest place of the form in it.

use rustc_hash::FxHashSet;

use super::{
    Calls, ItemKind, Predicate, Rule, Start, StartOrigin, form_paths, form_places, occurrences,
};
use dcgen_prolog::term::{Heap, Path, Reached, Step, Symbols, Terms, Value};

const START_NAMES: [&str; 9] =
    ["s", "sentence", "start", "top", "utterance", "text", "discourse", "program", "expr"];
const FORM_NAMES: [&str; 8] = ["lf", "sem", "semantics", "meaning", "form", "logic", "drs", "cont"];
/// Reach is worked out for no more categories than this.
const MAX_CANDIDATES: usize = 200;

pub(super) fn guess(calls: &Calls<'_>, symbols: &Symbols) -> Option<Start> {
    let (predicate, reachable) = start_category(calls, symbols)?;
    let mut heap = Heap::default();
    let (mut best, mut is_flat) = (None::<(usize, Start)>, true);
    for path in places(calls.rules_of(predicate), symbols) {
        let goal = start_goal(calls, predicate, &path, symbols, &mut heap);
        let form = heap
            .open_path(goal, &path, symbols)
            .filter(|_| !path.is_empty())
            .unwrap_or_else(|| heap.variable());
        // A feature keeps its label, as in `sem:LF`.
        if let [above @ .., last @ Step { index: 1, .. }] = &path[..]
            && !above.is_empty()
        {
            let (label_path, rule) =
                ([above, &[Step { index: 0, ..*last }]].concat(), calls.rules_of(predicate)[0]);
            if let (Reached::Term(label), Some(place)) = (
                rule.terms.follow(rule.head(), &label_path),
                heap.open_path(goal, &label_path, symbols),
            ) && label.is_constant()
            {
                heap.unify(place, label);
            }
        }
        let start = Start::new(predicate, heap.pack(&[goal, form]), StartOrigin::Guessed);
        let is_named = path.len() > 1
            || calls.rules_of(predicate).iter().any(|rule| is_named_as_form(rule, &path));
        let weights = weights(&start, calls, &reachable, symbols);
        is_flat &= !is_named && weights.iter().all(|&it| it == 1);
        let score = (1 + weights.iter().sum::<usize>()) * if is_named { 4 } else { 1 };
        if best.as_ref().is_none_or(|(best, _)| score >= *best) {
            best = Some((score, start));
        }
    }
    // Where no argument has more to it than the others, the form is all of them.
    let goal = start_goal(calls, predicate, &[], symbols, &mut heap);
    let parts: Vec<Value> = heap.args(goal).filter(|it| it.is_var()).collect();
    if is_flat && parts.len() > 1 {
        let form = heap.list(&parts, Value::NIL);
        return Some(Start::new(predicate, heap.pack(&[goal, form]), StartOrigin::Guessed));
    }
    best.map(|(_, start)| start)
}

/// The category that leads to the most others. What Prolog code calls, and the usual names, count
/// for more. One with no arguments has to do more than hide the form of another.
fn start_category(calls: &Calls<'_>, symbols: &Symbols) -> Option<(Predicate, Vec<Predicate>)> {
    let categories =
        || calls.definitions.iter().map(|(predicate, _)| *predicate).filter(|it| it.is_phrase);
    let called: FxHashSet<Predicate> =
        categories().flat_map(|it| calls.callees(it).filter(move |&callee| callee != it)).collect();
    let is_usual = |predicate: &Predicate| START_NAMES.contains(&symbols.text(predicate.symbol));
    let mut candidates: Vec<Predicate> = categories().collect();
    candidates.sort_by_key(|it| called.contains(it) && !is_usual(it));
    candidates.truncate(MAX_CANDIDATES);
    let reaches =
        candidates.into_iter().rev().map(|root| (root, calls.reachable([root], |_| Vec::new())));
    reaches.max_by_key(|(root, reachable)| {
        let reach = reachable.iter().filter(|it| it.is_phrase).count();
        let bonus = 8
            + 2 * usize::from(prolog_call(calls, *root, symbols).is_some())
            + usize::from(is_usual(root) && !called.contains(root));
        let wraps = |rule: &&Rule| {
            let phrases = || rule.items().filter(|(item, _)| item.kind == ItemKind::Phrase);
            phrases().filter(|(_, phrase)| phrase.arity() > 0).count() == 1
                || phrases().count() == 1
        };
        let is_more_than_wrapper =
            symbols.arity(root.symbol) > 0 || !calls.rules_of(*root).iter().all(wraps);
        (is_more_than_wrapper, reach * bonus, is_usual(root))
    })
}

/// A clause that calls a category, through `phrase` or with two more arguments, and that call.
fn prolog_call<'a>(
    calls: &Calls<'a>,
    category: Predicate,
    symbols: &Symbols,
) -> Option<(&'a Rule, Value)> {
    let clauses = calls
        .definitions
        .iter()
        .filter(|(predicate, _)| !predicate.is_phrase)
        .flat_map(|(_, rules)| rules);
    let (name, arity) =
        (symbols.text(category.symbol), usize::from(symbols.arity(category.symbol)));
    clauses.copied().find_map(|rule| {
        let mut terms = rule.items().flat_map(|(_, goal)| rule.terms.subterms(goal));
        terms
            .find_map(|term| match (symbols.text(term.symbol()?), term.arity()) {
                ("phrase", 2 | 3) => Some(rule.terms.arg(term, 0))
                    .filter(|goal| goal.symbol() == Some(category.symbol)),
                called => (called == (name, arity + 2)).then_some(term),
            })
            .map(|call| (rule, call))
    })
}

/// The arguments, and the features with a name such as `sem` inside them.
fn places(rules: &[&Rule], symbols: &Symbols) -> Vec<Path> {
    let (terms, head) = (&rules[0].terms, rules[0].head());
    let Some(symbol) = head.symbol().filter(|_| head.arity() > 0) else { return vec![Path::new()] };
    let is_label = |term: Value| {
        term.symbol().is_some_and(|symbol| FORM_NAMES.contains(&symbols.text(symbol)))
    };
    let features = terms.subterms(head).skip(1).filter_map(|term| {
        let is_feature = term.arity() == 1 && is_label(term)
            || term.arity() == 2 && is_label(terms.arg(term, 0));
        let step =
            Step { symbol: term.symbol().filter(|_| is_feature)?, index: term.arity() as u16 - 1 };
        Some([occurrences(terms, head, term).pop()?, vec![step]].concat())
    });
    let features: Vec<Path> = features
        .filter(|path| {
            rules.iter().all(|rule| rule.terms.follow(rule.head(), path) != Reached::Mismatch)
        })
        .collect();
    let arguments = (0..head.arity() as u16).map(|index| vec![Step { symbol, index }]);
    arguments
        .filter(|argument| features.iter().all(|feature| !feature.starts_with(argument)))
        .chain(features.clone())
        .collect()
}

/// The goal with the constants that Prolog code calls it with, and with no gap.
fn start_goal(
    calls: &Calls<'_>,
    predicate: Predicate,
    form: &[Step],
    symbols: &Symbols,
    heap: &mut Heap,
) -> Value {
    let inner_calls = || {
        calls.definitions.iter().flat_map(|(_, rules)| rules).flat_map(|&rule| {
            let phrases = rule.items().filter(|(item, _)| item.kind == ItemKind::Phrase);
            phrases.map(move |(_, goal)| (rule, goal)).chain([(rule, rule.head())])
        })
    };
    let is_no_gap =
        |term: Value| term.symbol().is_some_and(|it| symbols.text(it).replace('_', "") == "nogap");
    let argument = |index: usize| {
        if form.first().is_some_and(|step| usize::from(step.index) == index) {
            return heap.variable();
        }
        let given = prolog_call(calls, predicate, symbols)
            .map(|(rule, call)| (rule, rule.terms.arg(call, index)));
        let own_calls = inner_calls().filter(|(_, goal)| goal.symbol() == Some(predicate.symbol));
        let own: Vec<_> =
            own_calls.map(|(rule, goal)| (rule, rule.terms.arg(goal, index))).collect();
        let has_gap =
            own.iter().any(|(_, term)| term.symbol().is_some_and(|it| symbols.text(it) == "gap"));
        let anywhere = inner_calls()
            .flat_map(|(rule, goal)| rule.terms.args(goal).map(move |arg| (rule, arg)));
        let mut no_gaps = own
            .into_iter()
            .chain(anywhere.filter(|_| has_gap))
            .filter(|&(_, term)| is_no_gap(term));
        match given.filter(|(rule, term)| rule.terms.is_ground(*term)).or_else(|| no_gaps.next()) {
            Some((rule, term)) => {
                let cell = rule.terms.cells().iter().position(|&cell| cell == term).unwrap_or(0);
                heap.load(&rule.terms).get(cell)
            }
            None => heap.variable(),
        }
    };
    let args: Vec<Value> = (0..symbols.arity(predicate.symbol).into()).map(argument).collect();
    heap.compound(predicate.symbol, &args)
}

fn is_named_as_form(rule: &Rule, path: &[Step]) -> bool {
    let Reached::Variable(variable, []) = rule.terms.follow(rule.head(), path) else {
        return false;
    };
    rule.variables().any(|(name, root)| {
        rule.terms.root(root) == variable && FORM_NAMES.contains(&name.to_lowercase().as_str())
    })
}

/// How much structure each rule puts in a place. Features are flat, and a parse tree is named after
/// its categories, so both count for little.
fn weights(
    start: &Start,
    calls: &Calls<'_>,
    reachable: &[Predicate],
    symbols: &Symbols,
) -> Vec<usize> {
    let paths = form_paths(std::slice::from_ref(start), calls, reachable, symbols);
    let rules = reachable.iter().flat_map(|&predicate| calls.rules_of(predicate));
    let weights = rules.filter_map(|rule| {
        let (_, reached) =
            form_places(&rule.terms, rule.head(), paths.get(&rule.predicate)?).next()?;
        Some(match reached {
            Reached::Term(form)
                if form.symbol().map(|it| symbols.text(it))
                    == Some(symbols.text(rule.predicate.symbol)) =>
            {
                1
            }
            Reached::Term(form) if form.arity() > 0 => 4,
            _ => 1,
        })
    });
    weights.collect()
}
