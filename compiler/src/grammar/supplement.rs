//! The rules of the pure reading that no clause of the program is written as: the library's, those
//! for categories and predicates that are called in each other's way, and those for asserted clauses.

use std::sync::Arc;

use dcgen_syntax::{Clause, Program, Terminals};
use rustc_hash::FxHashSet;

use super::draft::{Draft, Place};
use super::lower::{lower, with_sink};
use super::{Calls, Guard, GuardKind, ItemKind, Predicate, Rule, Start, is_unspaced, lists};
use dcgen_prolog::library;
use dcgen_prolog::term::{Heap, Kind, Symbol, Symbols, Terms, Value};

fn lower_all<'a>(
    clauses: impl Iterator<Item = &'a Arc<Clause>>,
    terminals: Terminals,
    symbols: &mut Symbols,
) -> Vec<Rule> {
    let mut rules = Vec::new();
    with_sink(symbols, |sink| {
        clauses.for_each(|clause| lower(clause, terminals, sink, &mut |rule| rules.push(rule)));
    });
    rules
}

/// The predicate that Prolog takes for the same, with or without two lists.
fn counterpart(predicate: Predicate, symbols: &Symbols) -> Option<Predicate> {
    let arity = symbols.arity(predicate.symbol);
    let arity = if predicate.is_phrase { arity.checked_add(2) } else { arity.checked_sub(2) }?;
    let symbol = symbols.find(Kind::Name, symbols.text(predicate.symbol), arity)?;
    Some(Predicate { symbol, is_phrase: !predicate.is_phrase })
}

fn callees(rule: &Rule) -> impl Iterator<Item = Predicate> {
    rule.items().filter_map(|(item, term)| item.kind.predicate(term))
}

impl Draft {
    /// Tells whether the new rules depend on more of the program than its representatives.
    pub(super) fn supplement(
        &mut self,
        program: &Program,
        starts: &[Start],
        terminals: Terminals,
        symbols: &mut Symbols,
    ) -> bool {
        self.add_categories(program, terminals, symbols);
        let has_converted = self.add_counterparts(starts, terminals, symbols);
        if self.representatives().flat_map(|rule| &rule.body).any(|it| it.kind == ItemKind::Goal) {
            self.add_asserted(symbols);
            let defined = self.defined();
            let rules = lower_all(library::reversible_clauses(), terminals, symbols);
            let wanted = rules.into_iter().filter(|rule| !defined.contains(&rule.predicate));
            wanted.for_each(|rule| self.add(rule, None));
        }
        has_converted
    }

    fn defined(&self) -> FxHashSet<Predicate> {
        self.representatives().map(|rule| rule.predicate).collect()
    }

    /// The rules of the libraries that the program loads, as they parse. Where the program has a
    /// category of the same name, the library's own calls get another.
    fn add_categories(&mut self, program: &Program, terminals: Terminals, symbols: &mut Symbols) {
        let parses = |clause: &&Arc<Clause>| {
            let mut parts = clause.term().into_iter().flat_map(|term| term.subterms());
            !parts.any(|it| it.functor() == Some(("$printing", 0)))
        };
        let clauses = library::loaded_clauses(program.libraries()).filter(parses);
        let characters = if terminals == Terminals::Chars { terminals } else { Terminals::Codes };
        let (rules, mut heap) = (lower_all(clauses, characters, symbols), Heap::default());
        if rules.is_empty() {
            return;
        }
        let own = self.defined();
        let taken: FxHashSet<Predicate> =
            rules.iter().map(|rule| rule.predicate).filter(|it| own.contains(it)).collect();
        for rule in rules {
            if !callees(&rule).chain([rule.predicate]).any(|it| taken.contains(&it)) {
                self.add(rule, None);
                continue;
            }
            let roots = heap.load(&rule.terms);
            let mut hide = |term: Value, kind: ItemKind| {
                let term = heap.resolve(term);
                let Some(Predicate { symbol, .. }) =
                    kind.predicate(term).filter(|it| taken.contains(it))
                else {
                    return term;
                };
                let name = format!("${}", symbols.text(symbol));
                let args = Vec::from_iter(heap.args(term));
                heap.compound(symbols.intern(Kind::Name, &name, args.len() as u16), &args)
            };
            let kind = if rule.predicate.is_phrase { ItemKind::Phrase } else { ItemKind::Goal };
            let head = (hide(roots.get(0), kind), rule.predicate.is_phrase);
            let items = Vec::from_iter(
                rule.loaded_items(roots).map(|(item, it)| (item, hide(it, item.kind))),
            );
            let guards = Vec::from_iter(
                rule.guards.iter().map(|&it| (it, it.root.map(|it| roots.get(it as usize)))),
            );
            self.add(rule.variant(&mut heap, roots, head, &items, &guards), None);
        }
    }

    fn add_counterparts(
        &mut self,
        starts: &[Start],
        terminals: Terminals,
        symbols: &mut Symbols,
    ) -> bool {
        let (written, mut done) = (self.lowered.len(), FxHashSet::default());
        let defined = self.defined();
        let has_counterpart = |predicate: &Predicate, symbols: &Symbols| {
            counterpart(*predicate, symbols).is_some_and(|it| defined.contains(&it))
        };
        let roots = || starts.iter().map(|start| start.predicate);
        if !self
            .representatives()
            .flat_map(callees)
            .chain(roots())
            .any(|it| has_counterpart(&it, symbols))
        {
            return false;
        }
        loop {
            let calls = Calls::new(self.representatives(), symbols);
            let reachable = calls.reachable(roots(), |predicates| self.data(predicates));
            let rules = reachable.iter().flat_map(|&predicate| calls.rules_of(predicate));
            let called =
                rules.flat_map(|rule| callees(rule)).chain(roots()).chain(reachable.clone());
            let wanted = called.filter(|it| has_counterpart(it, symbols) && done.insert(*it));
            let sources: FxHashSet<Predicate> =
                wanted.filter_map(|it| counterpart(it, symbols)).collect();
            if sources.is_empty() {
                return !done.is_empty();
            }
            let mut new: Vec<(Rule, Option<Place>)> = Vec::new();
            for lowered in &self.lowered[..written] {
                let rule = &self.shelf[lowered.slot];
                if !sources.contains(&rule.predicate) {
                    continue;
                } else if !rule.predicate.is_phrase {
                    new.push((lists::as_rule(rule, symbols), lowered.place));
                } else if !new
                    .last()
                    .is_some_and(|(last, _)| Arc::ptr_eq(&last.clause, &rule.clause))
                {
                    // A goal hands it the characters of a word, whatever the grammar's terminals are.
                    let own = if is_unspaced(terminals) { terminals } else { Terminals::Codes };
                    let rules = lower_all([&rule.clause].into_iter(), own, symbols);
                    new.extend(
                        rules.iter().map(|rule| (lists::as_clause(rule, symbols), lowered.place)),
                    );
                }
            }
            new.into_iter()
                .for_each(|(rule, place)| self.add(rule.with_words(terminals, symbols), place));
        }
    }

    /// A predicate that a grammar rule's goals assert may come to hold of anything.
    fn add_asserted(&mut self, symbols: &mut Symbols) {
        let asserts = ["assert", "asserta", "assertz"].map(|it| symbols.find(Kind::Name, it, 1));
        if asserts.iter().all(Option::is_none) {
            return;
        }
        let calls = Calls::new(self.representatives(), symbols);
        let categories = calls.definitions.iter().map(|it| it.0).filter(|it| it.is_phrase);
        let reachable: FxHashSet<_> =
            calls.reachable(categories, |it| self.data(it)).into_iter().collect();
        let (mut heap, mut new, mut seen) = (Heap::default(), Vec::new(), FxHashSet::default());
        for lowered in &self.lowered {
            let rule = &self.shelf[lowered.slot];
            if rule.is_lexical() || !reachable.contains(&rule.predicate) {
                continue;
            }
            let goals = rule
                .terms
                .cells()
                .iter()
                .filter(|it| it.symbol().is_some_and(|it| asserts.contains(&Some(it))));
            for mut head in goals.map(|&goal| rule.terms.arg(goal, 0)) {
                while let Some(wrapper @ (Symbol::NECK | Symbol::COLON)) = head.symbol() {
                    head = rule.terms.arg(head, usize::from(wrapper == Symbol::COLON));
                }
                if let Some(symbol) = head.symbol().filter(|&it| seen.insert(it)) {
                    let roots = heap.load(&rule.terms);
                    let args: Vec<Value> = (0..head.arity()).map(|_| heap.variable()).collect();
                    let head = (heap.compound(symbol, &args), false);
                    let guard = (Guard { kind: GuardKind::Asserted, at: 0, root: None }, None);
                    new.push((rule.variant(&mut heap, roots, head, &[], &[guard]), lowered.place));
                }
            }
        }
        new.into_iter().for_each(|(rule, place)| self.add(rule, place));
    }
}

impl Rule {
    /// Makes a rule that has nothing but constant words a lexical entry.
    fn with_words(self, terminals: Terminals, symbols: &mut Symbols) -> Rule {
        let words: Option<Vec<Value>> = self
            .items()
            .map(|(item, term)| (item.kind == ItemKind::Word && term.is_constant()).then_some(term))
            .collect();
        let spellings = self.items().filter(|(item, _)| item.kind == ItemKind::Word);
        let names = spellings.filter_map(|(_, word)| word.symbol());
        let has_name = names
            .into_iter()
            .any(|it| symbols.kind(it) == Kind::Name && symbols.text(it).len() > 1);
        let spelling =
            if has_name { self.spelling.max(super::rule::Spelling::Words) } else { self.spelling };
        let kind = (self.predicate, spelling, self.guards.len());
        let phrase = words.map(|words| super::lower::phrase(&words, terminals, symbols));
        Rule { phrase, spelling, silhouette: super::lower::silhouette(kind, &self.terms), ..self }
    }
}
