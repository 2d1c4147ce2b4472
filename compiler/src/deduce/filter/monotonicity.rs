//! Looks for a rule that may lose a part of the form that it is given (Shieber 1988).
//!
//! ```text
//! s(and(A, B)) --> np(A), vp(B).        keeps both
//! s(B) --> np(A), vp(B), { known(A) }.  loses A: any phrase will do for it
//! ```
//!
//! A variable is *kept* if a chain of links leads from it to the head. A daughter links its variables,
//! and so does a goal that is *faithful*: all its own clauses keep what they take apart. A test, a
//! conversion, `member/2` and `sort/2` are not faithful.
//!
//! One thing is taken on trust. A reducer hands whole terms around that it may not use, such as the
//! value for a variable. So a recursive predicate may ignore a whole argument, and what is checked in
//! its place is that no function ignores its variable.

use dcgen_syntax::Direction;
use rustc_hash::FxHashSet;

use crate::grammar::{Grammar, ItemKind, Pattern, Predicate, Rule, RuleId, Sorts, State};
use dcgen_prolog::predicates::{Feature, describe};
use dcgen_prolog::term::{Symbol, Terms, Value};

struct Analysis<'a> {
    grammar: &'a Grammar,
    sorts: &'a Sorts,
    /// The predicates that reducers call.
    reducing: FxHashSet<Predicate>,
    unfaithful: FxHashSet<Predicate>,
}

pub(super) fn losing_rule(
    grammar: &Grammar,
    sorts: &Sorts,
    glue: &FxHashSet<String>,
    reducers: &[Symbol],
) -> Option<RuleId> {
    let reducers = reducers.iter().map(|&symbol| Predicate { symbol, is_phrase: false });
    let reducing = reducers.flat_map(|reducer| grammar.below(reducer)).collect();
    let mut analysis = Analysis { grammar, sorts, reducing, unfaithful: FxHashSet::default() };
    let outline = grammar.outline.rules.iter();
    let rules =
        Vec::from_iter(outline.filter(|(_, rule)| grammar.analysis.is_reachable(rule.predicate)));
    // All predicates are taken to be faithful until a clause shows otherwise.
    loop {
        let is_new = |&&(id, rule): &&(RuleId, &Rule)| {
            !rule.predicate.is_phrase
                && !analysis.unfaithful.contains(&rule.predicate)
                && analysis.loses_input(id, rule)
        };
        let found = Vec::from_iter(rules.iter().filter(is_new).map(|(_, rule)| rule.predicate));
        if found.is_empty() {
            break;
        }
        analysis.unfaithful.extend(found);
    }
    let loses = |&&(id, rule): &&(RuleId, &Rule)| {
        let is_phrase_that_loses = rule.predicate.is_phrase
            && (analysis.loses_input(id, rule) || analysis.loses_daughter(id, rule));
        is_phrase_that_loses || analysis.ignores_variable(id, rule, glue)
    };
    rules.iter().find(loses).map(|&(id, _)| grammar.source_rule(id))
}

impl Analysis<'_> {
    /// Whether an item passes on all that its variables hold.
    fn links(&self, rule: &Rule, kind: ItemKind, term: Value) -> bool {
        let Some(predicate) = kind.predicate(term) else { return kind == ItemKind::Phrase };
        if predicate.is_phrase || predicate.symbol.as_class().is_some() {
            return true;
        }
        if self.grammar.rules.defines(predicate) {
            return !self.unfaithful.contains(&predicate)
                || self.reducing.contains(&rule.predicate);
        }
        let name = self.grammar.symbols.text(predicate.symbol);
        // In `List = [_|Rest]`, the first item goes nowhere.
        describe(name, term.arity()).has(Feature::KeepsNames)
            && rule.terms.variables(term).all(|variable| rule.occurrences(variable) > 1)
    }

    /// Some variables, and all that links lead to from them.
    fn linked_to(
        &self,
        id: RuleId,
        rule: &Rule,
        start: impl Iterator<Item = Value>,
    ) -> FxHashSet<Value> {
        let modes = self.grammar.modes(Direction::Parse);
        // A goal that has all its values only tests them.
        let is_test = |index: usize, kind: ItemKind, term: Value| {
            kind == ItemKind::Goal
                && rule.terms.variables(term).all(|it| modes.state(id, it, index) == State::Ground)
        };
        let items = rule.items().enumerate().filter(|&(index, (item, term))| {
            self.links(rule, item.kind, term) && !is_test(index, item.kind, term)
        });
        let mut links = Vec::from_iter(items.map(|(_, item)| item));
        let mut found = FxHashSet::from_iter(start);
        while let Some(next) = links
            .iter()
            .position(|&(_, term)| rule.terms.variables(term).any(|it| found.contains(&it)))
        {
            found.extend(rule.terms.variables(links.swap_remove(next).1));
        }
        found
    }

    /// The variables that an argument of a call has in the parts of the form.
    fn parts_of_form(
        &self,
        rule: &Rule,
        predicate: Predicate,
        call: Value,
        index: usize,
    ) -> Vec<Value> {
        let parts =
            self.sorts.parts_of_form(&rule.terms, &self.grammar.symbols, predicate, call, index);
        // A whole argument may be a list of such parts.
        let holds_form =
            self.sorts.argument(predicate, index).is_some_and(|it| self.sorts.holds_form(it));
        let whole = Some(rule.terms.arg(call, index)).filter(|arg| arg.is_var() && holds_form);
        parts.into_iter().flat_map(|part| rule.terms.variables(part)).chain(whole).collect()
    }

    fn loses_daughter(&self, id: RuleId, rule: &Rule) -> bool {
        let kept = self.linked_to(id, rule, rule.terms.variables(rule.head()));
        let daughters =
            rule.items().filter_map(|(item, term)| Some((item.kind.predicate(term)?, term)));
        daughters.filter(|&(it, _)| it.is_phrase && self.grammar.rules.defines(it)).any(
            |(predicate, term)| {
                let mut parts = (0..term.arity())
                    .flat_map(|index| self.parts_of_form(rule, predicate, term, index));
                parts.any(|variable| {
                    !kept.contains(&variable)
                        || self.is_whole(rule, term, variable)
                            && !self.is_taken_up(rule, term, variable)
                })
            },
        )
    }

    /// Whether a rule has a use for a variable of a daughter that keeps what it holds.
    fn is_taken_up(&self, rule: &Rule, daughter: Value, variable: Value) -> bool {
        let count_in = |term| rule.terms.variables(term).filter(|&it| it == variable).count();
        let mut others = rule.items().filter(|&(_, term)| term != daughter && count_in(term) > 0);
        count_in(rule.head()) > 0
            || count_in(daughter) > 1
            || others.any(|(item, term)| {
                item.kind == ItemKind::Word || self.links(rule, item.kind, term)
            })
    }

    /// Whether a variable is a whole argument of a term, and no mere slot in one such as the `X` of `X^P`.
    fn is_whole(&self, rule: &Rule, term: Value, variable: Value) -> bool {
        rule.terms.args(term).any(|arg| arg == variable)
    }

    /// Whether something that the caller may have bound gets to no other place of the head.
    fn loses_input(&self, id: RuleId, rule: &Rule) -> bool {
        let head = rule.head();
        let modes = self.grammar.modes(Direction::Parse);
        let variables_at = |column| rule.terms.variables(rule.terms.arg(head, column));
        // The last clause of a recursion may have no use for what the others were handed.
        let is_base = self.grammar.analysis.recursion(rule.predicate).is_some()
            && rule.items().all(|(item, term)| item.kind.predicate(term) != Some(rule.predicate));
        let may_ignore_arguments =
            !rule.predicate.is_phrase && (is_base || self.reducing.contains(&rule.predicate));
        // A rule for a word looks its meaning up, whatever its caller has.
        let is_entry =
            rule.predicate.is_phrase && rule.body.iter().all(|it| it.kind != ItemKind::Phrase);
        let is_lost = |column: usize, variable: Value| {
            let linked = self.linked_to(id, rule, [variable].into_iter());
            let is_input = match modes.state(id, variable, 0) {
                State::Free => false,
                State::Unknown => !is_entry,
                State::Ground => true,
            };
            let mut results = (0..head.arity()).filter(|&other| {
                other != column && !self.is_always(State::Ground, rule.predicate, other)
            });
            let is_passed_on =
                results.any(|other| variables_at(other).any(|it| linked.contains(&it)));
            // In `X^run(X)`, the slot is filled within the argument.
            let is_twice = variables_at(column).filter(|it| linked.contains(it)).count() > 1
                && (rule.body.is_empty() || rule.predicate.is_phrase);
            let is_said = rule.predicate.is_phrase && self.is_said(rule, variable);
            is_input && !is_passed_on && !is_said && !is_twice
        };
        (0..head.arity()).any(|column| {
            let is_ignored = may_ignore_arguments && rule.terms.arg(head, column).is_var();
            !is_ignored
                && !self.is_always(State::Free, rule.predicate, column)
                && self
                    .parts_of_form(rule, rule.predicate, head, column)
                    .iter()
                    .any(|&it| is_lost(column, it))
        })
    }

    /// Whether an argument is in some state in every call that parsing makes.
    fn is_always(&self, state: State, predicate: Predicate, column: usize) -> bool {
        let modes = self.grammar.modes(Direction::Parse);
        let mut own =
            modes.reached().iter().filter(|&&it| modes.predicate(it) == predicate).peekable();
        own.peek().is_some()
            && own.all(|&mode| modes.patterns(mode)[column] == Pattern::Leaf(state))
    }

    /// Whether a rule puts a variable into its words, or hands it to a goal that keeps what it holds.
    fn is_said(&self, rule: &Rule, variable: Value) -> bool {
        let mut uses = rule.items().filter(|&(_, term)| rule.terms.contains(term, variable));
        rule.terms.variables(rule.head()).filter(|&it| it == variable).count() > 1
            || uses.any(|(item, term)| {
                item.kind == ItemKind::Word || self.links(rule, item.kind, term)
            })
    }

    /// Whether a rule makes a function, such as `lam(_, rain)`, whose argument will vanish.
    fn ignores_variable(&self, id: RuleId, rule: &Rule, glue: &FxHashSet<String>) -> bool {
        let is_lexicon = rule.predicate.is_phrase
            || rule.body.iter().all(|it| it.kind != ItemKind::Goal)
            || self.grammar.outline.class_of(id).is_some();
        if !is_lexicon
            || self.reducing.contains(&rule.predicate)
            || self.grammar.is_library(self.grammar.source_rule(id))
        {
            return false;
        }
        let head = rule.head();
        let parts = Vec::from_iter(
            (0..head.arity()).flat_map(|it| self.parts_of_form(rule, rule.predicate, head, it)),
        );
        rule.terms.subterms(head).skip(1).filter(|term| term.arity() == 2).any(|term| {
            let first = rule.terms.arg(term, 0);
            let is_binder = term.symbol().is_some_and(|it| {
                it != Symbol::CONS && glue.contains(self.grammar.symbols.text(it))
            });
            is_binder && parts.contains(&first) && rule.occurrences(first) == 1
        })
    }
}
