//! The clauses of the database and the library, as heads and goals on the heap.

use dcgen_syntax::{Clause, Sink, Span, Term};
use smallvec::SmallVec;

use super::Event;
use crate::dcg::Translator;
use crate::term::{Kind, Symbol, TermSink, Terms, Value};
use crate::{Database, Env, Indicator, library};

impl Event {
    /// The number of a library's rule. Only those without arguments, such as `blanks`, leave events.
    pub const LIBRARY: u32 = u32::MAX;
}

/// Each with its number in the database, unless it is the library's.
pub(super) fn source_clauses<'a>(
    database: &'a Database,
    indicator: &Indicator,
    is_library: bool,
) -> impl Iterator<Item = (Option<u32>, &'a Clause)> + use<'a> {
    let own = database.definition(indicator).filter(|_| !is_library).unwrap_or_default().iter();
    let others = is_library.then(|| library::definition(indicator, &database.libraries)).flatten();
    own.map(|&number| (Some(number), &*database.clauses[number as usize].clause))
        .chain(others.into_iter().flatten().map(|source| (None, &*source.clause)))
}

/// Any kind of clause as a head and a goal on the heap.
pub(super) fn translate(
    env: &mut Env<'_>,
    database: &Database,
    clause: &Clause,
    source: Option<u32>,
    records: bool,
) -> (Value, Value) {
    let delayed = source.and_then(|it| database.delayed.get(&it)).map_or(&[][..], Vec::as_slice);
    let mut sink = TermSink::new(env.heap, env.symbols).with_flag(clause.double_quotes());
    let term = clause.term().map_or(Value::NIL, |term| read(&mut sink, term, delayed));
    let term = unqualified(env, term);
    if term.symbol() != Some(Symbol::ARROW) {
        return head_and_body(env, term);
    }
    let events = |env: &mut Env<'_>, head: Value, end| {
        let has_only_lists = env.heap.resolve(head).arity() == 2;
        let number = source.or(has_only_lists.then_some(Event::LIBRARY));
        let number = env.integer(number.filter(|_| records)?.into());
        Some([env.term("$open", &[number, head]), env.term("$close", &[end])])
    };
    Translator { env, literals: database.literals }.rule(term, events)
}

/// Wraps the delayed tests on the way.
fn read(sink: &mut TermSink<'_>, term: Term<'_>, delayed: &[Span]) -> Value {
    fn emit(sink: &mut TermSink<'_>, term: Term<'_>, delayed: &[Span]) {
        let holds_some = delayed.iter().any(|span| term.span().cover(*span) == term.span());
        match term.functor() {
            _ if delayed.contains(&term.span()) => {
                term.emit(sink);
                sink.compound("$delayed", 1);
            }
            Some((name, arity @ 1..)) if holds_some => {
                for arg in term.args() {
                    stacker::maybe_grow(64 << 10, 1 << 20, || emit(sink, arg, delayed));
                }
                sink.compound(name, arity);
            }
            _ => term.emit(sink),
        }
    }
    emit(sink, term, delayed);
    sink.take()
}

pub(super) fn unqualified(env: &Env<'_>, mut term: Value) -> Value {
    while term.symbol() == Some(Symbol::COLON) {
        term = env.heap.arg(term, 1);
    }
    term
}

/// `Head, Guard => Body` commits if the head subsumes the goal and the guard holds.
pub(super) fn head_and_body(env: &mut Env<'_>, clause: Value) -> (Value, Value) {
    let (always, heap) = (Value::constant(Symbol::TRUE), &*env.heap);
    let (head, body) = match clause.symbol() {
        Some(Symbol::NECK | Symbol::SINGLE_SIDED) => (heap.arg(clause, 0), heap.arg(clause, 1)),
        _ => (clause, always),
    };
    if clause.symbol() != Some(Symbol::SINGLE_SIDED) {
        return (unqualified(env, head), body);
    }
    let (pattern, guard) = match head.symbol() {
        Some(Symbol::AND) => (heap.arg(head, 0), heap.arg(head, 1)),
        _ => (head, always),
    };
    let pattern = unqualified(env, pattern);
    let args: Vec<Value> = (0..pattern.arity()).map(|_| env.heap.variable()).collect();
    let head = env.heap.compound(pattern.symbol().unwrap_or(Symbol::NIL), &args);
    let goals = [env.term("$matches", &[pattern, head]), guard, Value::constant(Symbol::CUT)];
    (head, goals.iter().rfold(body, |rest, &goal| env.heap.compound(Symbol::AND, &[goal, rest])))
}

/// Whether a number or a string stands where a body has a goal. Prolog looks before it runs any of them.
pub(super) fn has_uncallable_part(env: &mut Env<'_>, body: Value) -> bool {
    let mut pending = SmallVec::<[Value; 8]>::from_elem(body, 1);
    while let Some(goal) = pending.pop().filter(|_| env.heap.spend(1)) {
        match goal.symbol() {
            Some(
                Symbol::AND | Symbol::OR | Symbol::BAR | Symbol::IF | Symbol::SOFT_IF | Symbol::NOT,
            ) => pending.extend(env.heap.args(goal).rev()),
            Some(symbol) => match env.symbols.kind(symbol) {
                Kind::Integer | Kind::Float | Kind::String => return true,
                _ => {}
            },
            None => {}
        }
    }
    false
}
