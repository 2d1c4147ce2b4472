//! The built-in predicates that call no other goal. Where Prolog would raise a type error, they fail.

mod arithmetic;
mod structure;
mod text;

use smallvec::SmallVec;

use super::Store;
use crate::caveat::Cause;
use crate::grammar::{IGNORED, LEFT_OUT};
use crate::term::{Kind, Symbol, Terms, Value};

/// What came of trying a built-in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Its inputs are not bound yet. Nothing has been changed.
    Wait,
    True,
    False,
    /// It means the same as this goal: a disjunction, say, where it has several solutions.
    Becomes(Value),
    /// It cannot be run. It succeeds if the cause is `Ignored`, and fails if not.
    Unsupported(Cause),
}

impl From<bool> for Outcome {
    fn from(holds: bool) -> Self {
        if holds { Outcome::True } else { Outcome::False }
    }
}

/// A goal's name and arguments.
struct Goal<'a> {
    name: &'a str,
    args: &'a [Value],
    is_final: bool,
}

/// Goals that only write, and whose success does not depend on that.
const OUTPUT: &str = "write writeln print writeq write_canonical write_term nl tab put put_char put_code \
    format portray_clause print_message flush_output debug assertion trace notrace";
/// Goals with another effect, or whose answer depends on the world.
const EFFECTS: &str = "assert asserta assertz retract retractall abolish nb_setval nb_getval b_setval b_getval \
    flag recorda recordz recorded erase gensym random random_between random_member random_permutation maybe read \
    read_term get_char get peek_char open close see seen tell told shell halt throw consult get_time setarg nb_setarg";

/// Tries a resolved goal, or returns `None` if it is no built-in.
///
/// Unless `is_final`, more of its variables may be bound later, and the outcome must not depend on
/// whether they are. If `is_final`, nothing else can run, and `Wait` means that it never will.
pub fn run(store: &mut Store, goal: Value, is_final: bool) -> Option<Outcome> {
    if goal.symbol() == Some(Symbol::EQUALS) {
        return Some(store.heap.unify(store.heap.arg(goal, 0), store.heap.arg(goal, 1)).into());
    }
    let args: SmallVec<[Value; 5]> = store.heap.args(goal).collect();
    let name = SmallVec::<[u8; 24]>::from_slice(store.symbols.text(goal.symbol()?).as_bytes());
    let goal = Goal { name: std::str::from_utf8(&name).ok()?, args: &args, is_final };
    structure::run(store, &goal)
        .or_else(|| arithmetic::run(store, &goal))
        .or_else(|| text::run(store, &goal))
        .or_else(|| unsupported(store, &goal))
}

/// Whether a built-in can list its solutions when nothing else is known.
pub(crate) fn enumerates(store: &Store, goal: Value) -> bool {
    let name = goal.symbol().map_or("", |symbol| store.symbols.text(symbol));
    matches!(name, "between" | "atom_concat" | "string_concat" | "sub_atom" | "sub_string" | "arg")
}

fn unsupported(store: &Store, goal: &Goal<'_>) -> Option<Outcome> {
    let is_in = |names: &str| names.split(' ').any(|name| name == goal.name);
    let what =
        || goal.args[0].symbol().map_or(String::new(), |what| store.symbols.text(what).to_owned());
    let indicator = || format!("`{}/{}`", goal.name, goal.args.len());
    Some(Outcome::Unsupported(match (goal.name, goal.args.len()) {
        ("!", 0) => Cause::Ignored("a cut".into()),
        (IGNORED, 1) => Cause::Ignored(what()),
        (LEFT_OUT, 1) => Cause::LeftOut(what()),
        ("format", 3) | ("setof" | "bagof" | "catch" | "aggregate_all" | "phrase", _) => {
            Cause::LeftOut(indicator())
        }
        _ if is_in(OUTPUT) => Cause::Ignored(format!("the output goal {}", indicator())),
        _ if is_in(EFFECTS) => Cause::LeftOut(format!("the effect {}", indicator())),
        _ => return None,
    }))
}

impl Store {
    fn kind_of(&self, term: Value) -> Option<Kind> {
        term.symbol().filter(|_| term.is_constant()).map(|symbol| self.symbols.kind(symbol))
    }

    fn integer(&self, term: Value) -> Option<i64> {
        self.symbols
            .text(term.symbol().filter(|_| self.kind_of(term) == Some(Kind::Integer))?)
            .parse()
            .ok()
    }

    fn new_integer(&mut self, value: impl TryInto<i64>) -> Value {
        Value::constant(self.symbols.integer(value.try_into().unwrap_or(i64::MAX)))
    }

    fn equate(&mut self, term: Value, value: Value) -> Outcome {
        self.heap.unify(term, value).into()
    }

    /// The goal that makes the terms equal to each row in turn.
    fn one_of(&mut self, terms: &[Value], rows: Vec<Vec<Value>>) -> Outcome {
        let terms = self.heap.list(terms, Value::NIL);
        let mut goal = None;
        for row in rows.iter().rev() {
            let row = self.heap.list(row, Value::NIL);
            if self.heap.unifiable(terms, row) {
                let equation = self.heap.compound(Symbol::EQUALS, &[terms, row]);
                goal =
                    Some(goal.map_or(equation, |rest| {
                        self.heap.compound(Symbol::OR, &[equation, rest])
                    }));
            }
        }
        goal.map_or(Outcome::False, Outcome::Becomes)
    }

    fn goal(&mut self, name: &str, args: &[Value]) -> Value {
        let functor = self.symbols.intern(Kind::Name, name, args.len() as u16);
        self.heap.compound(functor, args)
    }

    /// The items of a list, or else `Wait` if it may become one and `False` if not.
    fn items(&mut self, list: Value) -> Result<Vec<Value>, Outcome> {
        let (items, end) = self.heap.list_items(list);
        self.heap.spend(items.len() as u64 / 8);
        match end {
            Value::NIL => Ok(items),
            Value::Var(_) => Err(Outcome::Wait),
            _ => Err(Outcome::False),
        }
    }
}

/// The outcome, whether a built-in got to its end or stopped early.
fn either(result: Result<Outcome, Outcome>) -> Outcome {
    result.unwrap_or_else(|early| early)
}
