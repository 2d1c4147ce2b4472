//! How Prolog's run gives a grammar its meaning, and whether the pure reading says the same.
//! It is all worked out when it is first needed.

use std::sync::{Arc, OnceLock};

use dcgen_syntax::{Clause, Direction, Terminals};
use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::modes::{Modes, State};
use super::nature::{Nature, Natures, called};
use super::{
    Grammar, ItemKind, Origin, Predicate, Rule, RuleId, Sorts, direction, is_rounds, is_unspaced,
};
use dcgen_prolog::common::location::Location;
use dcgen_prolog::term::{Kind, Symbol, Symbols, Terms, Value};
use dcgen_prolog::{Database, Indicator, Literals};

#[derive(Clone, Debug)]
pub struct Meaning {
    pub direction: Direction,
    /// What makes the grammar look like a printer.
    pub printer_sign: Option<Origin>,
    /// The negations that Prolog reaches too early in both directions. They wait for their arguments.
    pub delayed: Vec<Origin>,
    /// Whether every derivation of the pure reading is one of Prolog's.
    pub is_pure: bool,
    /// A goal that recurses through terms with variables, and tells them apart as no pure goal can.
    /// The form is then computed in a way that cannot be run backwards.
    pub computed_at: Option<Origin>,
}

/// What depends on the outline alone.
#[derive(Debug, Default)]
pub(super) struct OfOutline {
    meaning: OnceLock<Meaning>,
    modes: [OnceLock<Modes>; 2],
    pub(super) traits: super::traits::Traits,
}

/// What depends on all clauses.
#[derive(Default)]
pub(super) struct OfClauses {
    database: OnceLock<Database>,
    rules: OnceLock<FxHashMap<usize, Vec<RuleId>>>,
}

impl Grammar {
    pub fn modes(&self, direction: Direction) -> &Modes {
        self.outline.derived.modes[direction as usize].get_or_init(|| match self.starts.first() {
            Some(start) => Modes::new(&self.outline, &self.symbols, start, direction),
            None => Modes::default(),
        })
    }

    #[inline]
    pub fn meaning(&self) -> &Meaning {
        self.outline.derived.meaning.get_or_init(|| self.find_meaning())
    }

    /// Whether its sentences are those that Prolog generates with the form bound.
    pub fn is_printer(&self) -> bool {
        !self.meaning().is_pure && self.meaning().direction == Direction::Generate
    }

    /// Whether the start goal has no logical form.
    #[inline]
    pub fn is_formless(&self) -> bool {
        self.starts.first().is_some_and(|it| it.is_formless)
    }

    pub fn is_direction_guessed(&self) -> bool {
        self.outline.direction.is_none()
    }

    /// The first cut, condition or impure goal that bears on a rule: a cut in an earlier clause, or
    /// else one of its own.
    pub fn control_of(&self, rule: RuleId) -> Option<Location> {
        let find = |rule: RuleId, names: &[&str]| {
            let mut parts = self.rules[rule].clause.term()?.subterms().skip(1);
            let found =
                parts.find(|it| it.functor().is_some_and(|(name, _)| names.contains(&name)))?;
            self.locate(rule, found.name_span())
        };
        let own = &self.rules[rule];
        let is_impure = |&(item, goal): &(super::Item, Value)| {
            item.kind == ItemKind::Goal
                && self.natures(&own.terms, &self.symbols, goal) != Natures::default()
        };
        let earlier = self.rules.of(own.predicate).iter().take_while(|&&it| it != rule);
        let mut cutting = Vec::from_iter(earlier.filter(|&&it| !self.rules[it].guards.is_empty()));
        // The alternatives of one clause are as many rules, and one look at its text does for all.
        cutting.dedup_by_key(|it| Arc::as_ptr(&self.rules[**it].clause));
        let goal = || self.locate(rule, own.items().find(is_impure)?.0.span);
        cutting
            .into_iter()
            .find_map(|&it| find(it, &["!"]))
            .or_else(|| find(rule, &["!", "->", "*->", "\\+"]))
            .or_else(goal)
    }

    /// Whether the tables' sentences can be printed as they come.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.terminals == Terminals::Words && self.unordered.is_empty() && self.meaning().is_pure
    }

    fn find_meaning(&self) -> Meaning {
        let (natures, given) = (self.analysis.all_natures(), self.outline.direction);
        let passes_control = self.analysis.has_variable_phrase()
            && [Symbol::CURLY, Symbol::CUT, Symbol::NOT, Symbol::IF]
                .iter()
                .any(|it| self.outline.mentioned.contains(it));
        let is_impure = natures.is_impure() || passes_control;
        if !is_impure && !natures.has(Nature::Test) {
            let direction = given.unwrap_or(Direction::Parse);
            return Meaning {
                direction,
                printer_sign: None,
                delayed: Vec::new(),
                is_pure: true,
                computed_at: None,
            };
        }
        let (direction, printer_sign) =
            given.map_or_else(|| direction::guess(self), |it| (it, None));
        let delayed = direction::premature_negations(self);
        let is_pure = !is_impure && self.has_only_ground_tests(direction, &delayed);
        Meaning {
            direction,
            printer_sign,
            delayed,
            is_pure,
            computed_at: self.computed_at(direction),
        }
    }

    fn computed_at(&self, direction: Direction) -> Option<Origin> {
        let modes = self.modes(direction);
        let rules = self
            .ordinary_rules()
            .filter(|&(id, rule)| rule.predicate.is_phrase && !modes.runs(id).is_empty());
        let mut goals = rules.flat_map(|(id, rule)| {
            rule.items().enumerate().map(move |(item, it)| (Origin { rule: id, item }, it))
        });
        let found = goals.find(|&(Origin { rule, item: at }, (item, goal))| {
            item.kind.predicate(goal).is_some_and(|callee| {
                let natures = self.analysis.natures(callee);
                let is_open = |variable| modes.state(rule, variable, at) == State::Unknown;
                let recurses = |it: &Predicate| {
                    self.analysis.recursion(*it).is_some()
                        && !self.is_library(self.source_rule(self.outline.rules.of(*it)[0]))
                };
                !callee.is_phrase
                    && !natures.is_monotone()
                    && self.rules[rule].terms.variables(goal).any(is_open)
                    && self.below(callee).iter().any(recurses)
            })
        });
        found.map(|it| it.0)
    }

    fn has_only_ground_tests(&self, direction: Direction, delayed: &[Origin]) -> bool {
        let modes = self.modes(direction);
        self.ordinary_rules().filter(|&(id, _)| !modes.runs(id).is_empty()).all(|(id, rule)| {
            rule.items().enumerate().all(|(index, (item, goal))| {
                let is_test = item.kind.predicate(goal).is_some_and(|it| {
                    let nature = Nature::of(self.symbols.text(it.symbol), goal.arity());
                    !it.is_phrase && !self.rules.defines(it) && nature == Nature::Test
                });
                let is_settled = |variable| match modes.state(id, variable, index) {
                    State::Ground => true,
                    State::Free => {
                        rule.terms.cells().iter().filter(|&&it| it == variable).count() <= 2
                    }
                    State::Unknown => false,
                };
                !is_test
                    || delayed.contains(&Origin { rule: id, item: index })
                    || rule.terms.variables(goal).all(is_settled)
            })
        })
    }

    /// The natures of all that a goal leads to.
    pub fn natures(&self, terms: &impl Terms, symbols: &Symbols, goal: Value) -> Natures {
        let of = |call: Option<(Symbol, usize)>| self.analysis.natures_of_call(call, symbols);
        called(terms, symbols, goal)
            .into_iter()
            .map(of)
            .fold(Natures::default(), |all, it| all | it)
    }

    /// Whether a goal may read or change the database or a global variable.
    pub fn has_effects(&self, terms: &impl Terms, symbols: &Symbols, goal: Value) -> bool {
        self.analysis.all_natures().has(Nature::Effect)
            && self.natures(terms, symbols, goal).has(Nature::Effect)
    }

    /// The program for the machine.
    pub fn database(&self) -> &Database {
        self.of_clauses.database.get_or_init(|| {
            let mut database = self.consulted.database();
            database.literals = match self.terminals {
                Terminals::Chars => Literals::Chars,
                _ if self.analysis.has_literal_words() && self.terminals != Terminals::Codes => {
                    Literals::Word
                }
                _ => Literals::Codes,
            };
            database.left_recursive = self.left_recursive();
            for origin in &self.meaning().delayed {
                let rule = &self.rules[origin.rule];
                let number =
                    database.clauses.iter().position(|it| Arc::ptr_eq(&it.clause, &rule.clause));
                // A clause that loading has made has one span throughout.
                let number = number.filter(|_| rule.body[origin.item].span != rule.head_span);
                let spans = number.map(|number| database.delayed.entry(number as u32).or_default());
                spans.into_iter().for_each(|spans| spans.push(rule.body[origin.item].span));
            }
            database
        })
    }

    /// The rules that a clause of the database has become.
    pub fn rules_of_clause(&self, number: u32) -> &[RuleId] {
        self.database()
            .clauses
            .get(number as usize)
            .map_or(&[], |it| self.rules_at_address(&it.clause))
    }

    fn rules_at_address(&self, clause: &Arc<Clause>) -> &[RuleId] {
        let by_address = self.of_clauses.rules.get_or_init(|| {
            let mut rules: FxHashMap<usize, Vec<RuleId>> = FxHashMap::default();
            for (id, rule) in self.rules.iter() {
                rules.entry(Arc::as_ptr(&rule.clause) as usize).or_default().push(id);
            }
            rules
        });
        by_address.get(&(Arc::as_ptr(clause) as usize)).map_or(&[], Vec::as_slice)
    }

    /// The categories that can do without words, with features ignored.
    pub fn nullable(&self) -> FxHashSet<Predicate> {
        let rules = self.outline.rules.iter().map(|(id, _)| &self.rules[self.source_rule(id)]);
        let mut rules: Vec<_> =
            rules.filter(|it| it.body.iter().all(|it| it.kind != ItemKind::Word)).collect();
        let (mut nullable, mut count) = (FxHashSet::default(), usize::MAX);
        while std::mem::replace(&mut count, rules.len()) != rules.len() {
            rules.retain(|rule| {
                let mut called = rule.items().filter_map(|(item, term)| item.kind.predicate(term));
                let is_empty = called.all(|it| !it.is_phrase || nullable.contains(&it));
                nullable.extend(is_empty.then_some(rule.predicate));
                !is_empty
            });
        }
        nullable
    }

    /// The categories that can be their own left corners, with features ignored.
    fn left_recursive(&self) -> FxHashSet<Indicator> {
        let (nullable, mut corners) = (self.nullable(), DiGraphMap::<Symbol, ()>::new());
        let is_written = |it: Predicate| it.is_phrase && !is_rounds(it, &self.symbols);
        let mut firsts = Vec::new();
        for (_, rule) in self.ordinary_rules().filter(|(_, rule)| is_written(rule.predicate)) {
            for (item, term) in rule.items().filter(|(item, _)| item.kind != ItemKind::Goal) {
                firsts.extend((item.kind == ItemKind::Phrase).then_some((rule, term)));
                if !item.kind.predicate(term).is_some_and(|it| nullable.contains(&it)) {
                    break;
                }
            }
        }
        // A wrapper can begin with a category that it is handed.
        let (mut wrappers, mut count) = (FxHashSet::default(), usize::MAX);
        let is_wrapper = |wrappers: &FxHashSet<Symbol>, term: Value| {
            term.symbol().is_none_or(|it| {
                wrappers.contains(&it) || matches!(self.symbols.text(it), "call" | "phrase")
            })
        };
        while std::mem::replace(&mut count, wrappers.len()) != wrappers.len() {
            for &(rule, term) in &firsts {
                let is_handed =
                    || rule.terms.variables(term).any(|it| rule.terms.contains(rule.head(), it));
                wrappers.extend(
                    (is_wrapper(&wrappers, term) && is_handed()).then_some(rule.predicate.symbol),
                );
            }
        }
        let mut by_name: FxHashMap<&str, Vec<Symbol>> = FxHashMap::default();
        for category in FxHashSet::from_iter(firsts.iter().map(|it| it.0.predicate.symbol)) {
            by_name.entry(self.symbols.text(category)).or_default().push(category);
        }
        for &(rule, term) in &firsts {
            let parts = rule.terms.subterms(term).skip(1).filter(|_| is_wrapper(&wrappers, term));
            let handed =
                parts.filter_map(|it| by_name.get(self.symbols.text(it.symbol()?))).flatten();
            for corner in handed.copied().chain(term.symbol()) {
                corners.add_edge(rule.predicate.symbol, corner, ());
            }
        }
        let cycles = kosaraju_scc(&corners)
            .into_iter()
            .filter(|it| it.len() > 1 || corners.contains_edge(it[0], it[0]));
        let indicator =
            |it| (self.symbols.text(it).to_owned(), usize::from(self.symbols.arity(it)) + 2);
        cycles.flatten().map(indicator).collect()
    }

    /// Whether terminals are characters or pieces, which are printed with no spaces between them.
    pub fn is_text(&self) -> bool {
        is_unspaced(self.terminals)
    }

    pub fn has_characters(&self) -> bool {
        matches!(self.terminals, Terminals::Chars | Terminals::Codes)
    }

    /// Whether a predicate has cuts or the like below it, so that only the machine runs it exactly.
    #[inline]
    pub fn runs_on_machine(&self, predicate: Predicate) -> bool {
        !predicate.is_phrase
            && self.analysis.natures(predicate).has(Nature::Ordered)
            && !self.is_group(predicate)
    }

    /// A predicate and all that its rules name as items, and so on.
    pub fn below(&self, predicate: Predicate) -> IndexSet<Predicate, FxBuildHasher> {
        let (mut below, mut next) = (IndexSet::from_iter([predicate]), 0);
        while let Some(&caller) = below.get_index(next) {
            next += 1;
            let rules = self.outline.rules.of(caller).iter().map(|&id| &self.outline.rules[id]);
            below.extend(
                rules.flat_map(Rule::items).filter_map(|(item, term)| item.kind.predicate(term)),
            );
        }
        below
    }

    pub fn sorts(&self) -> Sorts {
        let rules = self.outline.rules.iter().filter(|&(id, rule)| {
            self.analysis.is_reachable(rule.predicate)
                && (rule.predicate.is_phrase || !self.is_library(self.source_rule(id)))
        });
        Sorts::new(&Vec::from_iter(rules.map(|it| it.1)), self.starts.first(), &self.symbols)
    }

    /// Some rules with the others of their clauses, which Prolog's run does not tell apart.
    pub fn with_alternatives(&self, rules: impl Iterator<Item = RuleId>) -> Vec<RuleId> {
        rules.flat_map(|rule| self.rules_at_address(&self.rules[rule].clause)).copied().collect()
    }

    /// The defined predicate that a functor with so many arguments calls.
    pub fn predicate(&self, name: &str, arity: usize, is_phrase: bool) -> Option<Predicate> {
        let symbol = self.symbols.find(Kind::Name, name, u16::try_from(arity).ok()?)?;
        Some(Predicate { symbol, is_phrase }).filter(|&it| self.rules.defines(it))
    }
}
