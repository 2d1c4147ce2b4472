//! Turns grammar rules into clauses on difference lists.
//!
//! ```text
//! np(X) --> [the], n(X), !.
//! np(X, [the|S0], S) :- n(X, S0, S1), !, S = S1.
//! ```

use smallvec::SmallVec;

use super::{Env, Literals};
use crate::common::few::{few, push_few};
use crate::term::{Kind, Symbol, Terms, Value};

const TRUE: Value = Value::constant(Symbol::TRUE);

pub(super) struct Translator<'a, 'e> {
    pub env: &'a mut Env<'e>,
    pub literals: Literals,
}

impl Translator<'_, '_> {
    /// The head and the body of the clause for `Head --> Body`. `around` makes goals of that head and its last list,
    /// to stand before and after the body.
    pub fn rule(
        &mut self,
        rule: Value,
        around: impl FnOnce(&mut Env<'_>, Value, Value) -> Option<[Value; 2]>,
    ) -> (Value, Value) {
        let heap = &mut *self.env.heap;
        let (mut head, body, mut pushback) = (heap.arg(rule, 0), heap.arg(rule, 1), None);
        if head.symbol() == Some(Symbol::AND) {
            (head, pushback) = (heap.arg(head, 0), Some(heap.arg(head, 1)));
        }
        let (start, end, mut items) = (heap.variable(), heap.variable(), self.conjuncts(body));
        // Words at the start go into the head, where the index sees them.
        let mut rest = start;
        if let Some(words) = items.first().and_then(|&first| self.words(first)) {
            items.remove(0);
            let is_all = items.is_empty() && pushback.is_none();
            rest = if is_all { end } else { self.env.heap.variable() };
            let list = self.env.heap.list(&words, rest);
            self.env.heap.unify(start, list);
        }
        let body = match pushback {
            None if rest == end => TRUE,
            None => self.sequence(&items, rest, end),
            Some(pushback) => {
                let middle = self.env.heap.variable();
                let goals = [self.sequence(&items, rest, middle), self.body(pushback, end, middle)];
                self.env.heap.compound(Symbol::AND, &goals)
            }
        };
        let head = self.with_lists(head, start, end);
        let body = match around(self.env, head, end) {
            Some([before, after]) => self.conjunction(&[before, body, after]),
            None => body,
        };
        (head, body)
    }

    /// The goal that holds if a rule body takes the words from `start` up to `end`.
    pub fn body(&mut self, body: Value, start: Value, end: Value) -> Value {
        let items = self.conjuncts(body);
        stacker::maybe_grow(64 << 10, 1 << 20, || self.sequence(&items, start, end))
    }

    fn conjuncts(&mut self, body: Value) -> SmallVec<[Value; 4]> {
        let (heap, mut items) = (&mut *self.env.heap, SmallVec::new());
        let mut pending: SmallVec<[Value; 4]> = smallvec::smallvec![heap.resolve(body)];
        while let Some(item) = pending.pop().filter(|_| heap.spend(1)) {
            match item.symbol() {
                Some(Symbol::AND) => pending.extend(heap.args(item).rev()),
                _ => items.push(item),
            }
        }
        items
    }

    fn sequence(&mut self, items: &[Value], mut here: Value, end: Value) -> Value {
        let mut goals = SmallVec::<[Value; 8]>::new();
        let mut has_ended = false;
        for (index, &item) in items.iter().enumerate() {
            match item.symbol() {
                Some(Symbol::CURLY) => goals.push(self.env.heap.arg(item, 0)),
                Some(Symbol::CUT) => goals.push(item),
                Some(Symbol::NOT) => {
                    let (negated, rest) = (self.env.heap.arg(item, 0), self.env.heap.variable());
                    let goal = self.body(negated, here, rest);
                    goals.push(self.env.heap.compound(Symbol::NOT, &[goal]));
                }
                Some(Symbol::NIL) => {}
                _ if self.env.name(item) == Some("$delayed") => {
                    let test = self.body(self.env.heap.arg(item, 0), Value::NIL, Value::NIL);
                    goals.push(self.env.term("$delayed", &[test]));
                }
                _ if item.is_constant() && self.env.name(item) == Some("{}") => {}
                _ => {
                    has_ended = index + 1 == items.len();
                    let next = if has_ended { end } else { self.env.heap.variable() };
                    goals.push(self.item(item, here, next));
                    here = next;
                }
            }
        }
        if !has_ended {
            goals.push(self.env.heap.compound(Symbol::EQUALS, &[end, here]));
        }
        self.conjunction(&goals)
    }

    fn conjunction(&mut self, goals: &[Value]) -> Value {
        let both = |rest, goal| self.env.heap.compound(Symbol::AND, &[goal, rest]);
        goals.iter().copied().rev().reduce(both).unwrap_or(TRUE)
    }

    fn item(&mut self, item: Value, start: Value, end: Value) -> Value {
        if let Some(words) = self.words(item) {
            let list = self.env.heap.list(&words, end);
            return self.env.heap.compound(Symbol::EQUALS, &[start, list]);
        }
        let args: SmallVec<[Value; 2]> = self.env.heap.args(item).take(2).collect();
        let (functor, parts) = match item.symbol() {
            None => return self.env.term("phrase", &[item, start, end]),
            Some(Symbol::OR | Symbol::BAR) => {
                (Symbol::OR, [self.body(args[0], start, end), self.body(args[1], start, end)])
            }
            Some(arrow @ (Symbol::IF | Symbol::SOFT_IF)) => {
                let middle = self.env.heap.variable();
                (arrow, [self.body(args[0], start, middle), self.body(args[1], middle, end)])
            }
            Some(Symbol::COLON) => (Symbol::COLON, [args[0], self.body(args[1], start, end)]),
            Some(Symbol::CONS) => {
                let (words, tail) = self.env.heap.list_items(item);
                let middle = self.env.heap.variable();
                let list = self.env.heap.list(&words, middle);
                let first = self.env.heap.compound(Symbol::EQUALS, &[start, list]);
                (Symbol::AND, [first, self.item(tail, middle, end)])
            }
            Some(_) => return self.with_lists(item, start, end),
        };
        self.env.heap.compound(functor, &parts)
    }

    /// The terminals of a proper list or a string literal.
    fn words(&mut self, item: Value) -> Option<Vec<Value>> {
        let (symbol, symbols) = (item.symbol()?, &mut *self.env.symbols);
        if symbols.kind(symbol) != Kind::String {
            let (words, tail) = self.env.heap.list_items(item);
            return (tail == Value::NIL).then_some(words);
        }
        let (text, as_atoms) = (symbols.text(symbol).to_owned(), self.literals == Literals::Chars);
        Some(match self.literals {
            Literals::Word if !text.is_empty() => vec![self.env.atom(&text)],
            _ => text.chars().map(|it| Value::constant(symbols.character(it, as_atoms))).collect(),
        })
    }

    /// A number stays as it is, and calling it is an error.
    fn with_lists(&mut self, mut goal: Value, start: Value, end: Value) -> Value {
        while goal.symbol() == Some(Symbol::COLON) {
            goal = self.env.heap.arg(goal, 1);
        }
        self.env.extended(goal, &[start, end]).unwrap_or(goal)
    }
}

impl Env<'_> {
    /// The goal that holds if a rule body takes the words from `start` up to `end`.
    pub fn translate(
        &mut self,
        body: Value,
        [start, end]: [Value; 2],
        literals: Literals,
    ) -> Value {
        Translator { env: self, literals }.body(body, start, end)
    }

    /// A resolved atom or compound with further arguments.
    pub fn extended(&mut self, goal: Value, extra: &[Value]) -> Option<Value> {
        let symbol = goal.symbol().filter(|&it| self.symbols.kind(it) == Kind::Name)?;
        let mut args: SmallVec<[Value; 8]> = few(self.heap.args(goal));
        push_few(&mut args, extra.iter().copied());
        let functor = self.symbols.with_arity(symbol, u16::try_from(args.len()).ok()?);
        Some(self.heap.compound(functor, &args))
    }
}
