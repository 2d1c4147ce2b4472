//! Finds what a functor calls, and reads a predicate's clauses when it is first called.

use dcgen_syntax::{Clause, Sink, Span, Term};

use super::code::{Code, Definition, Instruction, Predicate, PredicateId, indicator};
use super::compile::Compiler;
use super::control;
use crate::prolog::dcg::Translator;
use crate::prolog::{Database, Env, Indicator, builtins, library};
use crate::term::{Symbol, TermSink, Terms, Value};

impl Code {
    /// The first instruction is where a query ends.
    pub fn new() -> Code {
        Code { instructions: vec![Instruction::Solution], ..Code::default() }
    }

    /// The predicate that a functor calls. The program's own comes first, except for the library.
    #[inline]
    pub fn link(
        &mut self,
        env: &Env<'_>,
        database: &Database,
        symbol: Symbol,
        from_library: bool,
    ) -> PredicateId {
        match self.by_symbol.get(&(symbol, from_library)) {
            Some(&known) => known,
            None => self.link_anew(env, database, symbol, from_library),
        }
    }

    fn link_anew(
        &mut self,
        env: &Env<'_>,
        database: &Database,
        symbol: Symbol,
        from_library: bool,
    ) -> PredicateId {
        let indicator = indicator(env, symbol);
        let (name, arity) = (indicator.0.as_str(), indicator.1);
        let is_own = !from_library && database.definition(&indicator).is_some();
        let definition = if is_own {
            Definition::Unread
        } else if let Some(primitive) = control::find(name, arity) {
            Definition::Primitive(primitive)
        } else if let Some(builtin) = builtins::find(name, arity) {
            Definition::Builtin(builtin)
        } else if library::definition(&indicator, &database.libraries).is_some() {
            Definition::Unread
        } else {
            Definition::Undefined
        };
        let is_library = !is_own && !matches!(definition, Definition::Undefined);
        let id = if is_library && !from_library {
            self.link(env, database, symbol, true)
        } else {
            self.predicates.push(Predicate {
                symbol,
                arity: arity as u16,
                is_library,
                definition,
                clauses: 0..0,
                keyed: [u16::MAX; 2],
                columns: Vec::new(),
            });
            PredicateId::new(self.predicates.len() - 1)
        };
        self.by_symbol.insert((symbol, from_library), id);
        id
    }

    /// Compiles the clauses of an unread predicate. With `records`, its grammar rules leave events.
    #[cold]
    pub fn read(&mut self, env: &mut Env<'_>, database: &Database, id: PredicateId, records: bool) {
        let Predicate { symbol, is_library, .. } = self.predicates[id.index()];
        let (indicator, first) = (indicator(env, symbol), self.clauses.len() as u32);
        for (source, clause) in source_clauses(database, &indicator, is_library) {
            let Env { heap, symbols, dialect } = env;
            heap.unmetered(|heap| {
                let env = &mut Env { heap, symbols, dialect };
                let (head, body) = translate(env, database, clause, source, records);
                Compiler::new(self, env, database, is_library).clause(head, body, source);
            });
        }
        let clauses = self.add_list(&Vec::from_iter(first..self.clauses.len() as u32));
        let predicate = &mut self.predicates[id.index()];
        predicate.clauses = clauses;
        predicate.definition = match is_library {
            false if database.tabled.contains(&indicator) => Definition::Tabled,
            false if database.left_recursive.contains(&indicator) => Definition::LeftRecursive,
            _ => Definition::Clauses,
        };
        self.index(id);
    }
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
    let events = |env: &mut Env<'_>, head, end| {
        let number = env.integer(source.filter(|_| records)?.into());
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
