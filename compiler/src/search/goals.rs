//! The goals that have no rules, as the searches run them: in any order, and never failing where
//! Prolog's run would succeed.

use smallvec::SmallVec;

use super::template::{COROUTINE, Template, Unknowns, Unready};
use super::{Step, Store};
use crate::caveat::Cause;
use crate::grammar::ItemKind::{self, Goal, Phrase, Word};
use crate::grammar::{
    Grammar, Nature, Origin, Predicate, State, called, is_negation, is_type_test,
};
use dcgen_prolog::builtins::{self, Builtin, Error, Outcome};
use dcgen_prolog::common::few::few;
use dcgen_prolog::is_provided;
use dcgen_prolog::predicates::{Coverage, Inverse, Inverted, Urgency, describe, place_of_numeral};
use dcgen_prolog::term::{Kind, Symbol, Terms, Value};

/// Where and when a goal is tried.
#[derive(Clone, Copy)]
pub struct CallSite<'a> {
    pub origin: Option<Origin>,
    pub template: Option<Template<'a>>,
    pub unknowns: Unknowns,
    /// Whether nothing else can run. Only then does a goal list its solutions, or give up on a test.
    pub is_final: bool,
    /// Whether the result has to hold whatever the lexicon is, so that no rule may be called.
    pub ignores_words: bool,
}

impl CallSite<'_> {
    fn urgency(&self) -> Urgency {
        if self.is_final { Urgency::Now } else { Urgency::CanWait }
    }
}

/// What a functor with no rules calls.
#[derive(Clone, Copy)]
pub(super) enum Callee {
    /// It can run whenever it has its inputs.
    Builtin(Builtin, Option<Inverse>),
    TypeTest(Builtin),
    Equation,
    Negation,
    Ordered(Option<Inverse>),
    /// A goal that a run on the machine has left waiting for a condition.
    Coroutine,
    /// It always holds.
    True,
    Effect,
    /// It never holds, as a dynamic predicate with no clauses.
    Empty,
    Undefined,
}

impl Store {
    fn callee(&mut self, grammar: &Grammar, symbol: Symbol) -> Callee {
        *self.callees.entry(symbol).or_insert_with(|| {
            let (name, arity) = (self.symbols.text(symbol), self.symbols.arity(symbol).into());
            let description = describe(name, arity);
            match (description.nature, builtins::find(name, arity)) {
                _ if self.symbols.kind(symbol) != Kind::Name => Callee::Empty,
                _ if matches!((name, arity), ("=" | "==", 2)) => Callee::Equation,
                _ if matches!((name, arity), ("fail" | "false", 0)) => Callee::Empty,
                // What catches it runs on the machine as a whole, so here it ends a derivation.
                _ if (name, arity) == ("throw", 1) => Callee::Empty,
                _ if matches!((name, arity), ("true" | "otherwise" | "!", 0)) => Callee::True,
                _ if (name, arity) == (COROUTINE, 2) => Callee::Coroutine,
                _ if is_negation(name, arity) => Callee::Negation,
                (_, Some(builtin)) if is_type_test(name, arity) => Callee::TypeTest(builtin),
                (Nature::Logical | Nature::Conversion, Some(builtin)) => {
                    Callee::Builtin(builtin, description.inverse)
                }
                (Nature::Output, _) => Callee::True,
                (Nature::Effect, _) => Callee::Effect,
                _ if grammar.predicate(name, arity.wrapping_sub(2), true).is_some() => {
                    Callee::Ordered(None)
                }
                _ if grammar.consulted.is_dynamic(name, arity) => Callee::Empty,
                _ if is_provided(name, arity, grammar.program.libraries()) => {
                    Callee::Ordered(description.inverse)
                }
                _ => Callee::Undefined,
            }
        })
    }

    /// Tries a resolved goal that has no rules and is no variable.
    #[inline]
    pub fn try_goal(&mut self, grammar: &Grammar, goal: Value, site: &CallSite<'_>) -> Step {
        let Some(symbol) = goal.symbol() else { return Step::Wait };
        let args: SmallVec<[Value; 5]> = few(self.heap.args(goal));
        match self.callee(grammar, symbol) {
            Callee::Equation => self.heap.unify(args[0], args[1]).into(),
            Callee::True => Step::True,
            Callee::Effect => Step::Skipped,
            Callee::Empty => Step::False,
            Callee::TypeTest(_) if args[0].is_var() => Step::Wait,
            Callee::TypeTest(test) => {
                matches!(test(&mut self.env(grammar), &args), Ok(Outcome::True)).into()
            }
            Callee::Builtin(builtin, inverse) => {
                self.try_builtin(grammar, (builtin, inverse), goal, &args, site)
            }
            Callee::Negation => self.try_negation(grammar, goal, site),
            Callee::Coroutine if self.has_solution(grammar, args[0]) => Step::Becomes(args[1]),
            // In Prolog's run too, a goal that never wakes takes nothing from a solution.
            Callee::Coroutine if site.is_final => Step::True,
            Callee::Coroutine => Step::Wait,
            Callee::Ordered(inverse) => {
                let unready = match self.try_in_prolog(grammar, goal, site) {
                    Ok(step) => return step,
                    Err(unready) => unready,
                };
                let env = &mut self.env(grammar);
                match inverse.and_then(|it| it.run(env, goal, &args, site.urgency())) {
                    Some(inverted) => self.accept(grammar, goal, inverted, site),
                    None if unready == Unready::Inexact && site.is_final => Step::Skipped,
                    None => Step::Wait,
                }
            }
            Callee::Undefined => {
                self.note(
                    self.undefined(grammar, Predicate { symbol, is_phrase: false }),
                    site.origin,
                );
                Step::False
            }
        }
    }

    fn try_builtin(
        &mut self,
        grammar: &Grammar,
        (builtin, inverse): (Builtin, Option<Inverse>),
        goal: Value,
        args: &[Value],
        site: &CallSite<'_>,
    ) -> Step {
        let mark = self.heap.mark();
        // `number_codes(7, Text)` has many texts only if Prolog's run comes to it with the text.
        let is_printing = inverse.is_some() && self.prints_number(goal, site);
        let inverse = inverse.filter(|_| !is_printing);
        let env = &mut self.env(grammar);
        match Inverse::run_either_way(inverse, builtin, env, goal, args, site.urgency()) {
            Ok(Inverted { outcome: Outcome::Undecided | Outcome::Becomes(_), .. })
                if !site.is_final =>
            {
                self.heap.undo(mark);
                Step::Wait
            }
            Ok(inverted) => self.accept(grammar, goal, inverted, site),
            Err(Error::Unsupported(what)) => {
                self.note(Cause::LeftOut(what.into()), site.origin);
                Step::False
            }
            Err(_) => Step::False,
        }
    }

    /// Whether a goal converts between a number and a text, and has no text yet in Prolog's run.
    pub fn prints_number(&self, goal: Value, site: &CallSite<'_>) -> bool {
        let name = goal.symbol().map_or("", |it| self.symbols.text(it));
        let Some(place) = place_of_numeral(name, goal.arity()) else { return false };
        site.template.filter(|it| it.term.symbol() == goal.symbol()).is_some_and(|template| {
            let text = template.rule.terms.arg(template.term, place);
            text.is_var() && template.state(text) == State::Free
        })
    }

    /// Goes on with the inputs that an inverse offers, and says so if there are others.
    fn accept(
        &mut self,
        grammar: &Grammar,
        goal: Value,
        inverted: Inverted,
        site: &CallSite<'_>,
    ) -> Step {
        match inverted.coverage {
            Coverage::Exact => {}
            Coverage::ButOtherSpellings => self.note(Cause::Layout, site.origin),
            Coverage::AsciiOnly => self.note(Cause::OpenCharacter, site.origin),
            Coverage::Partial => {
                self.note(Cause::PartialInverse(self.write_goal(grammar, goal)), site.origin)
            }
        }
        inverted.outcome.into()
    }

    /// If the negated goal is monotone, its success on the values in hand implies that in Prolog's run.
    fn try_negation(&mut self, grammar: &Grammar, goal: Value, site: &CallSite<'_>) -> Step {
        let is_delayed = site.origin.is_some_and(|it| grammar.meaning().delayed.contains(&it));
        let is_monotone = |store: &Store| {
            goal.arity() == 2
                || grammar
                    .natures(&store.heap, &store.symbols, store.heap.arg(goal, 0))
                    .is_monotone()
        };
        let exact = if is_delayed {
            Err(Unready::Inexact)
        } else {
            self.try_in_prolog(grammar, goal, site)
        };
        let result = exact.or_else(|unready| match unready {
            Unready::Inexact if is_delayed || is_monotone(self) => {
                if self.heap.is_ground(goal) || is_delayed && site.is_final {
                    return self.call(grammar, goal, goal, site);
                }
                let awaiting = CallSite { unknowns: Unknowns::Await, ..*site };
                let tried =
                    (!is_delayed).then(|| self.try_in_prolog(grammar, goal, &awaiting).ok());
                tried.flatten().ok_or(unready)
            }
            _ => Err(unready),
        });
        match result {
            Err(Unready::Inexact) if site.is_final => Step::Skipped,
            result => result.unwrap_or(Step::Wait),
        }
    }

    /// Runs any goal on the machine, if it can be made what it is in Prolog's run.
    pub fn try_in_prolog(
        &mut self,
        grammar: &Grammar,
        goal: Value,
        site: &CallSite<'_>,
    ) -> Result<Step, Unready> {
        let (mark, template) = (self.heap.mark(), site.template.ok_or(Unready::Inexact)?);
        let prolog = template.as_in_prolog(&mut self.heap, goal, site.unknowns)?;
        self.call(grammar, prolog, goal, site).inspect_err(|_| self.heap.undo(mark))
    }

    /// Whether a goal that has all its values may hold in Prolog's run. It changes nothing.
    pub fn may_hold(&mut self, grammar: &Grammar, goal: Value, site: &CallSite<'_>) -> bool {
        let mark = self.heap.mark();
        let known = self.caveats.len();
        let holds = match self.try_in_prolog(grammar, self.heap.resolve(goal), site) {
            Ok(Step::Becomes(solutions)) => self.has_solution(grammar, solutions),
            step => step != Ok(Step::False),
        };
        self.heap.undo(mark);
        let is_unsure =
            self.caveats[known..].iter().any(|it| !matches!(it.cause, Cause::Thrown(_)));
        if !self.heap.is_exhausted() {
            self.caveats.truncate(known);
        }
        holds || is_unsure
    }

    fn call(
        &mut self,
        grammar: &Grammar,
        prolog: Value,
        goal: Value,
        site: &CallSite<'_>,
    ) -> Result<Step, Unready> {
        let is_builtin = |call: &Option<(Symbol, usize)>| {
            call.is_some_and(|(name, arity)| {
                let name = self.symbols.text(name);
                grammar.predicate(name, arity, false).is_none()
                    && Nature::of(name, arity) != Nature::Ordered
            })
        };
        if grammar.has_effects(&self.heap, &self.symbols, prolog) {
            return Err(Unready::Inexact);
        } else if site.ignores_words
            && !called(&self.heap, &self.symbols, prolog).iter().all(is_builtin)
        {
            return Err(Unready::Waits);
        }
        // A negation binds nothing, not even what it has in common with the rest of its rule.
        let is_test =
            matches!(prolog.symbol().map(|it| self.callee(grammar, it)), Some(Callee::Negation));
        Ok(self
            .run_in_prolog(grammar, prolog, if is_test { prolog } else { goal }, site.origin)
            .into())
    }

    /// What a construct that only groups or names other items stands for, without its control:
    /// `None` if the item is no such construct, and `Some(None)` if it must wait.
    pub fn parts(
        &mut self,
        grammar: &Grammar,
        kind: ItemKind,
        item: Value,
    ) -> Option<Option<Vec<(ItemKind, Value)>>> {
        let (symbol, heap) = (item.symbol()?, &mut self.heap);
        if let (Goal, Some(Callee::Equation | Callee::Builtin(..))) =
            (kind, self.callees.get(&symbol))
        {
            return None;
        }
        let args: SmallVec<[Value; 4]> = few(heap.args(item));
        Some(Some(match (kind, self.symbols.text(symbol), &args[..]) {
            (_, "," | "->" | "*->", &[left, right]) => vec![(kind, left), (kind, right)],
            (_, "call", &[inner]) | (_, ":", &[_, inner]) => vec![(kind, inner)],
            (Goal, "when" | "freeze", &[_, inner]) => vec![(kind, inner)],
            (Phrase, "phrase", &[inner]) | (Goal, "once", &[inner]) => vec![(kind, inner)],
            (_, "call", &[mut closure, ref extra @ ..]) => {
                while closure.symbol() == Some(Symbol::COLON) {
                    closure = heap.arg(closure, 1);
                }
                if closure.is_var() {
                    return Some(None);
                }
                vec![(kind, self.env(grammar).extended(closure, extra)?)]
            }
            (Goal, ">>", &[parameters, body, ref extra @ ..])
                if parameters.symbol() == Some(Symbol::CONS) =>
            {
                let copy = heap.pack(&[parameters, body]);
                let (copy, given) = (heap.load(&copy), heap.list(extra, Value::NIL));
                (heap.list_items(parameters).0.len() == extra.len()).then_some(())?;
                vec![
                    (Goal, heap.compound(Symbol::EQUALS, &[copy.get(0), given])),
                    (Goal, copy.get(1)),
                ]
            }
            (Phrase, _, []) if symbol == Symbol::NIL => Vec::new(),
            (Phrase, "!", []) | (Phrase, "\\+", [_]) => Vec::new(),
            (Phrase, "[|]", &[word, rest]) => vec![(Word, word), (Phrase, rest)],
            (Phrase, "{}", &[inner]) => vec![(Goal, inner)],
            (Phrase, text, []) if self.symbols.kind(symbol) == Kind::String => {
                match grammar.terminals {
                    dcgen_syntax::Terminals::Chars | dcgen_syntax::Terminals::Codes => {
                        let (text, as_atoms) =
                            (text.to_owned(), grammar.terminals == dcgen_syntax::Terminals::Chars);
                        text.chars()
                            .map(|it| (Word, Value::constant(self.symbols.character(it, as_atoms))))
                            .collect()
                    }
                    _ => vec![(Word, item)],
                }
            }
            _ => return None,
        }))
    }

    /// What, in an item and the goals inside it, cannot be run.
    pub fn obstacles(&mut self, grammar: &Grammar, kind: ItemKind, item: Value) -> Vec<Cause> {
        let (mut found, mut pending) = (Vec::new(), vec![(kind, item)]);
        while let Some((kind, item)) = pending.pop() {
            let item = self.heap.resolve(item);
            let Some(predicate) = kind.predicate(item).filter(|&it| !grammar.rules.defines(it))
            else {
                continue;
            };
            if kind == Goal {
                let calls = called(&self.heap, &self.symbols, item).into_iter().flatten();
                found.extend(
                    calls.filter_map(|call| self.obstacle(grammar, call)).collect::<Vec<_>>(),
                );
            } else if let Symbol::OR | Symbol::BAR = predicate.symbol {
                pending.extend(self.heap.args(item).map(|branch| (kind, branch)));
            } else if let Some(parts) = self.parts(grammar, kind, item) {
                pending.extend(parts.into_iter().flatten());
            } else if !grammar
                .consulted
                .is_dynamic(self.symbols.text(predicate.symbol), item.arity() + 2)
            {
                found.push(self.undefined(grammar, predicate));
            }
        }
        found
    }

    fn obstacle(&mut self, grammar: &Grammar, (name, arity): (Symbol, usize)) -> Option<Cause> {
        let symbol = self.symbols.with_arity(name, u16::try_from(arity).ok()?);
        let predicate = Predicate { symbol, is_phrase: false };
        let is_control =
            matches!(symbol, Symbol::AND | Symbol::OR | Symbol::BAR | Symbol::IF | Symbol::SOFT_IF);
        if is_control || grammar.rules.defines(predicate) {
            return None;
        } else if let Callee::Undefined = self.callee(grammar, symbol) {
            return Some(self.undefined(grammar, predicate));
        }
        let builtin = builtins::find(self.symbols.text(symbol), arity)?;
        let args: Vec<Value> = (0..arity).map(|_| self.heap.variable()).collect();
        match builtin(&mut self.env(grammar), &args) {
            Err(Error::Unsupported(what)) => Some(Cause::LeftOut(what.into())),
            _ => None,
        }
    }
}
