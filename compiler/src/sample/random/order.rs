//! The order in which a random run takes the items of a rule.
//!
//! It is Prolog's, with these changes, which let a rule that was written as a parser run with no text:
//!
//! ```text
//! record --> number(N), ":", body(B), { length(B, N) }.    number(N) comes after the goal that computes N
//! name(A) --> letters(Cs), { atom_codes(A, Cs) }.          the conversion comes first, in case A is known
//! letter --> [C], { C >= 0'a, C =< 0'z }.                  C is chosen after the last goal that tests it
//! code(B) --> check(C), body(B), { sum(B, S), S =:= C }.   check(C) comes after sum/2, and is tried until it fits
//! element --> tag(T), body, tag(T).                        the second tag comes before body, which fills the length
//! ```

use dcgen_syntax::Direction;
use rustc_hash::FxHashSet;

use crate::grammar::{
    Grammar, ItemKind, Modes, Nature, Pattern, Predicate, Rule, RuleId, State, called,
};
use dcgen_prolog::predicates::{Feature, describe};
use dcgen_prolog::term::{Terms, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    /// The phrase or goal with this index.
    Item(usize),
    /// The word with this index gets a value, if it has none.
    Choose(usize),
}

pub struct Orderer<'g> {
    grammar: &'g Grammar,
    /// The predicates that lead to arithmetic.
    computing: FxHashSet<Predicate>,
    modes: &'g Modes,
    /// The predicates that give values to their arguments in some call.
    producing: FxHashSet<Predicate>,
}

impl<'g> Orderer<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let modes = grammar.modes(Direction::Parse);
        let is_input = |pattern: &Pattern| *pattern == Pattern::Leaf(State::Ground);
        let producing =
            modes.reached().iter().filter(|&&it| !modes.patterns(it).iter().all(is_input));
        let producing = producing.map(|&it| modes.predicate(it)).collect();
        let mut orderer = Orderer { grammar, computing: FxHashSet::default(), modes, producing };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (_, rule) in grammar.ordinary_rules().filter(|(_, it)| !it.predicate.is_phrase) {
                if !orderer.computing.contains(&rule.predicate)
                    && rule.items().any(|(_, goal)| orderer.computes(rule, goal))
                {
                    has_changed = orderer.computing.insert(rule.predicate);
                }
            }
        }
        orderer
    }

    fn computes(&self, rule: &Rule, goal: Value) -> bool {
        let symbols = &self.grammar.symbols;
        called(&rule.terms, symbols, goal).into_iter().flatten().any(|(symbol, arity)| {
            let name = symbols.text(symbol);
            let own = self.grammar.predicate(name, arity, false);
            describe(name, arity).has(Feature::ComputesNumbers)
                || matches!(name, "atom_length" | "string_length")
                || own.is_some_and(|it| self.computing.contains(&it))
        })
    }

    /// The variable in which a goal leaves a number.
    fn result(&self, rule: &Rule, goal: Value) -> Option<Value> {
        let is_equation = matches!(self.grammar.symbols.text(goal.symbol()?), "is" | "#=");
        let place = if is_equation { 0 } else { goal.arity().checked_sub(1)? };
        Some(rule.terms.arg(goal, place)).filter(|it| it.is_var() && self.computes(rule, goal))
    }

    fn is_conversion(&self, goal: Value) -> bool {
        ItemKind::Goal.predicate(goal).is_some_and(|predicate| {
            let name = self.grammar.symbols.text(predicate.symbol);
            Nature::of(name, goal.arity()) == Nature::Conversion
                && !self.grammar.rules.defines(predicate)
                && !matches!(name, "code_type" | "char_type")
        })
    }

    /// A phrase and the goals that depend on it, if it is a *check field*: its values mean nothing to the
    /// head or to other phrases, and arithmetic holds them against something else.
    fn check_field(&self, rule: &Rule, field: usize) -> Option<Vec<usize>> {
        let term = |index: usize| rule.terms.root(1 + index);
        let is_new_at = |index: usize, variable: Value| {
            (0..index).all(|earlier| !rule.terms.contains(term(earlier), variable))
        };
        let mut own = Vec::from_iter(rule.terms.variables(term(field)));
        let is_local = |&it: &Value| is_new_at(field, it) && !rule.terms.contains(rule.head(), it);
        if own.is_empty() || !own.iter().all(is_local) {
            return None;
        }
        let mut items = vec![field];
        let mut is_numeric = false;
        let mut is_related = false;
        for index in field + 1..rule.body.len() {
            let variables = Vec::from_iter(rule.terms.variables(term(index)));
            if !variables.iter().any(|it| own.contains(it)) {
                continue;
            }
            if rule.body[index].kind != ItemKind::Goal {
                return None;
            }
            own.extend(variables.iter().filter(|&&it| is_new_at(index, it)));
            let name = term(index).symbol().map(|it| self.grammar.symbols.text(it));
            is_numeric |= name == Some("=:=") || self.computes(rule, term(index));
            is_related |= variables.iter().any(|it| !own.contains(it));
            items.push(index);
        }
        (is_numeric && is_related).then_some(items)
    }

    /// Whether a phrase only spells out values that are known by then, and so has little choice of length.
    fn is_echo(&self, id: RuleId, index: usize) -> bool {
        let rule = &self.grammar.rules[id];
        let phrase = rule.terms.root(1 + index);
        ItemKind::Phrase.predicate(phrase).is_some_and(|it| self.producing.contains(&it))
            && !self.modes.runs(id).is_empty()
            && rule
                .terms
                .variables(phrase)
                .all(|it| self.modes.state(id, it, index) == State::Ground)
    }

    pub fn turns(&self, id: RuleId) -> Vec<Turn> {
        let rule = &self.grammar.rules[id];
        if rule.is_lexical() {
            return Vec::new();
        }
        let term = |index: usize| rule.terms.root(1 + index);
        let of_kind = |kind| (0..rule.body.len()).filter(move |&it| rule.body[it].kind == kind);
        let mentions = |index, variable| rule.terms.variables(term(index)).any(|it| it == variable);
        let items = (0..rule.body.len()).filter(|&it| rule.body[it].kind != ItemKind::Word);
        let mut turns = Vec::from_iter(items.map(Turn::Item));

        for echo in of_kind(ItemKind::Phrase).filter(|&it| self.is_echo(id, it)) {
            let place_of = |turn| turns.iter().position(|&it| it == turn);
            let may_give_values = |&it: &usize| {
                rule.body[it].kind == ItemKind::Goal
                    || rule.terms.variables(term(echo)).any(|variable| mentions(it, variable))
            };
            let last =
                (0..echo).filter(may_give_values).filter_map(|it| place_of(Turn::Item(it))).max();
            turns.retain(|&turn| turn != Turn::Item(echo));
            turns.insert(last.map_or(0, |it| it + 1), Turn::Item(echo));
        }
        for goal in of_kind(ItemKind::Goal).rev().filter(|&it| self.is_conversion(term(it))) {
            turns.retain(|&turn| turn != Turn::Item(goal));
            turns.insert(0, Turn::Item(goal));
        }
        for field in of_kind(ItemKind::Phrase) {
            for item in self.check_field(rule, field).unwrap_or_default() {
                turns.retain(|&turn| turn != Turn::Item(item));
                turns.push(Turn::Item(item));
            }
        }
        for goal in of_kind(ItemKind::Goal) {
            let Some(result) = self.result(rule, term(goal)) else { continue };
            let fields = of_kind(ItemKind::Phrase).filter(|&it| it < goal && mentions(it, result));
            // Where two phrases have the number, one of them needs it from the other.
            if let [field] = Vec::from_iter(fields)[..] {
                put_after(&mut turns, Turn::Item(field), goal);
            }
        }
        for word in of_kind(ItemKind::Word).filter(|&it| term(it).is_var()) {
            let tests = of_kind(ItemKind::Goal).filter(|&it| !self.is_conversion(term(it)));
            if let Some(test) = { tests }.rfind(|&it| it > word && mentions(it, term(word))) {
                put_after(&mut turns, Turn::Choose(word), test);
            }
        }
        turns
    }
}

fn put_after(turns: &mut Vec<Turn>, turn: Turn, item: usize) {
    turns.retain(|&other| other != turn);
    let place = turns.iter().position(|&other| other == Turn::Item(item));
    turns.insert(place.map_or(turns.len(), |it| it + 1), turn);
}
