//! Turns a category that builds its form in an accumulator into one that generation can take apart.
//!
//! In the usual cure for left recursion, no rule of `rest` says what the outermost functor is:
//!
//! ```text
//! rest(A, E) --> [+], term(T), rest(A+T, E).
//! rest(E, E) --> [].
//! ```
//!
//! The same derivations, with the last round outermost, do say so:
//!
//! ```text
//! rest(In, E) --> 'rounds of rest'(In, E).
//! 'rounds of rest'(In, In) --> [].
//! 'rounds of rest'(In, A+T) --> 'rounds of rest'(In, A), [+], term(T).
//! ```

use std::sync::Arc;

use super::{Analysis, Guard, GuardKind, Item, ItemKind, Predicate, Rule};
use dcgen_prolog::term::{Heap, Kind, Path, Step, Symbol, Symbols, Terms, Value};

/// Starts the name of the category of the rounds.
pub(super) const ROUNDS: &str = "rounds of ";

pub(super) struct Accumulator {
    pub predicate: Predicate,
    /// Where the form comes back.
    result: Path,
    /// The places of the head that the rounds look at and keep, and those that some round changes.
    kept: Vec<Path>,
    changing: Vec<Path>,
}

/// The place among a rule's items of a call of its own category that nothing but goals follows.
fn tail_call(rule: &Rule) -> Option<(usize, Value)> {
    let (index, (item, term)) =
        rule.items().enumerate().rfind(|(_, (item, _))| item.kind != ItemKind::Goal)?;
    (item.kind.predicate(term) == Some(rule.predicate)).then_some((index, term))
}

fn at(terms: &impl Terms, goal: Value, place: &[Step]) -> Value {
    place.iter().fold(terms.resolve(goal), |term, step| terms.arg(term, step.index.into()))
}

/// The outermost places at which the heads and the tail calls of some rules differ or have variables.
fn places(rules: &[&Rule]) -> Vec<Path> {
    const MAX_DEPTH: usize = 8;
    let goals = || {
        rules.iter().flat_map(|&rule| {
            tail_call(rule)
                .map(|it| it.1)
                .into_iter()
                .chain([rule.head()])
                .map(move |goal| (rule, goal))
        })
    };
    let (mut places, mut pending) = (Vec::new(), vec![Path::new()]);
    while let Some(path) = pending.pop() {
        let first = at(&rules[0].terms, rules[0].head(), &path);
        let is_common = |&symbol: &Symbol| {
            goals().all(|(rule, goal)| at(&rule.terms, goal, &path).symbol() == Some(symbol))
        };
        match first.symbol().filter(|symbol| path.len() < MAX_DEPTH && is_common(symbol)) {
            Some(symbol) => pending.extend(
                (0..first.arity() as u16)
                    .rev()
                    .map(|index| [&path[..], &[Step { symbol, index }]].concat()),
            ),
            None => places.push(path),
        }
    }
    places
}

/// Whether a rule hands what is at a place to its tail call, and does nothing else with it.
fn only_passes_on(rule: &Rule, call: Value, place: &[Step]) -> bool {
    let (terms, value) = (&rule.terms, at(&rule.terms, call, place));
    let uses = rule
        .items()
        .map(|(_, term)| term)
        .chain([rule.head()])
        .flat_map(|term| terms.variables(term));
    at(terms, rule.head(), place) == value
        && uses.filter(|&variable| variable == value).count() == 2
}

/// The tail call of a rule that is a round, and its place among the items.
fn round(rule: &Rule, result: &[Step]) -> Option<(usize, Value)> {
    tail_call(rule).filter(|&(_, call)| only_passes_on(rule, call, result))
}

/// The accumulator that a predicate with these rules is, if any.
pub(super) fn find(
    predicate: Predicate,
    rules: &[&Rule],
    analysis: &Analysis,
    symbols: &Symbols,
) -> Option<Accumulator> {
    analysis.recursion(predicate).filter(|it| predicate.is_phrase && it.shrinking.is_empty())?;
    let is_open = !rules.iter().any(|rule| is_rewritten(rule, symbols));
    let (places, forms) = (is_open.then(|| places(rules))?, analysis.arrivals(predicate));
    forms.iter().enumerate().find_map(|(rank, form)| {
        let result = places.iter().find(|place| form.starts_with(place))?;
        Accumulator::with_result(predicate, rules, &places, result, rank == 0)
    })
}

/// Whether a rule makes what is at one place out of what is at another, itself or by a goal.
fn returns(rule: &Rule, from: &[Step], to: &[Step]) -> bool {
    let (terms, [from, to]) =
        (&rule.terms, [from, to].map(|place| at(&rule.terms, rule.head(), place)));
    let looks_up_word = |goal| {
        let mut words = rule.items().filter(|(item, _)| item.kind == ItemKind::Word);
        words.any(|(_, word)| word.is_var() && terms.contains(goal, word))
    };
    let links = |(item, goal): (Item, Value)| {
        item.kind == ItemKind::Goal
            && !looks_up_word(goal)
            && terms.contains(goal, from)
            && terms.variables(to).any(|variable| terms.contains(goal, variable))
    };
    terms.contains(to, from) || rule.items().any(links)
}

/// Whether a rule stands for one of an accumulator, and so has other daughters than its clause.
pub(super) fn is_rewritten(rule: &Rule, symbols: &Symbols) -> bool {
    let first = rule.items().next().and_then(|(item, term)| item.kind.predicate(term));
    first.into_iter().chain([rule.predicate]).any(|it| is_rounds(it, symbols))
}

/// Whether a category is that of the rounds of an accumulator.
pub fn is_rounds(predicate: Predicate, symbols: &Symbols) -> bool {
    symbols.text(predicate.symbol).starts_with(ROUNDS)
}

impl Accumulator {
    /// A gap is threaded much as an accumulator is. So unless the result is where the category's own
    /// form is, and no round takes something else apart, a round has to be seen to build something.
    fn with_result(
        predicate: Predicate,
        rules: &[&Rule],
        places: &[Path],
        result: &Path,
        is_own_form: bool,
    ) -> Option<Accumulator> {
        let rounds: Vec<_> =
            rules.iter().filter_map(|&rule| Some((rule, round(rule, result)?.1))).collect();
        let steps = |place: &Path| {
            let place = place.clone();
            rounds.iter().map(move |&(rule, call)| {
                (&rule.terms, at(&rule.terms, rule.head(), &place), at(&rule.terms, call, &place))
            })
        };
        let used = places
            .iter()
            .filter(|place| !rounds.iter().all(|&(rule, call)| only_passes_on(rule, call, place)));
        let (kept, changing): (Vec<Path>, Vec<Path>) = used
            .cloned()
            .partition(|place| steps(place).all(|(terms, old, new)| terms.identical(old, new)));
        let builds = |place| {
            steps(place).any(|(terms, old, new)| {
                terms.subterms(new).count() > terms.subterms(old).count()
                    && terms.variables(old).any(|it| terms.contains(new, it))
            })
        };
        let takes_apart = |place| {
            steps(place).any(|(terms, old, new)| {
                terms.subterms(old).skip(1).any(|it| terms.identical(it, new))
            })
        };
        let is_own_form = is_own_form && !changing.iter().any(takes_apart);
        let ends = || rules.iter().filter(|rule| round(rule, result).is_none());
        let accumulates = |place| {
            (is_own_form || builds(place)) && ends().any(|rule| returns(rule, place, result))
        };
        changing.iter().any(accumulates).then(|| Accumulator {
            predicate,
            result: result.clone(),
            kept,
            changing: changing.clone(),
        })
    }

    /// The rule that stands for one of the category's. With `is_first`, the rule for no round at all
    /// comes before it.
    pub fn rewrite(&self, rule: &Rule, is_first: bool, symbols: &mut Symbols) -> Vec<Rule> {
        let mut heap = Heap::default();
        let roots = heap.load(&rule.terms);
        let (head, mut items) =
            (heap.resolve(roots.get(0)), Vec::from_iter(rule.loaded_items(roots)));
        let renew = |heap: &mut Heap, goal: Value, places: &[Path]| {
            places.iter().fold(goal, |goal, place| {
                let variable = heap.variable();
                heap.replace_at(goal, place, variable)
            })
        };
        let entered = renew(&mut heap, head, &self.changing);
        let name = format!("{ROUNDS}{}", symbols.text(self.predicate.symbol));
        let symbol =
            symbols.intern(Kind::Name, &name, (self.kept.len() + 2 * self.changing.len()) as u16);
        let rounds_to = |heap: &mut Heap, entered: Value, reached: Value| {
            let before =
                self.kept.iter().chain(&self.changing).map(|place| at(heap, entered, place));
            let after = self.changing.iter().map(|place| at(heap, reached, place));
            heap.compound(symbol, &Vec::from_iter(before.chain(after)))
        };
        let mut rules = Vec::new();
        if is_first {
            let any = renew(&mut heap, entered, &self.kept);
            let head = rounds_to(&mut heap, any, any);
            rules.push(rule.variant(&mut heap, roots, (head, true), &[], &[]));
        }
        let earlier = rounds_to(&mut heap, entered, head);
        let entry = (Guard { kind: GuardKind::Entry, at: 1, root: None }, Some(head));
        let removed = round(rule, &self.result).map_or(u32::MAX, |(index, _)| index as u32);
        let guards = rule.guards.iter().map(|&guard| match guard.root {
            _ if guard.at > removed => (Guard { kind: GuardKind::Commit, at: 0, root: None }, None),
            root => (Guard { at: guard.at + 1, ..guard }, root.map(|it| roots.get(it as usize))),
        });
        let guards: Vec<_> = std::iter::once(entry).chain(guards).collect();
        let (head, span) = match round(rule, &self.result) {
            Some((index, _)) => {
                let (item, call) = items.remove(index);
                (rounds_to(&mut heap, entered, call), item.span)
            }
            None => (entered, rule.head_span),
        };
        items.insert(0, (Item { kind: ItemKind::Phrase, span }, earlier));
        rules.push(rule.variant(&mut heap, roots, (head, true), &items, &guards));
        let original = Arc::new(rule.clone());
        rules.iter_mut().for_each(|it| it.original = Some(Arc::clone(&original)));
        rules
    }
}
