//! Tables for `:- table` and for left recursion. `library/control.pl` has the loop around them.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Event, Machine, Next};
use super::{Primitive, proceed_if};
use crate::builtins::Result;
use crate::fixpoint::{Fixpoint, Visit};
use crate::term::{Packed, Symbol, Terms, Value};
use crate::{Database, Env};

/// So many calls inside one another, at one place in the input, are taken for left recursion.
/// A wrong guess only makes a query use tables.
const MAX_NESTING: usize = 48;

/// Each answer has a goal and the list of the goals that record its events. If those do not tell answers
/// apart, the key is the goal alone and the value is the whole answer.
type Answers = IndexMap<Packed, Option<Packed>, FxBuildHasher>;

#[derive(Default)]
pub(super) struct Tables {
    /// The answers of each call, and where in the input it is.
    by_call: IndexMap<Packed, (Answers, Option<Value>), FxBuildHasher>,
    fixpoint: Fixpoint,
    /// The frame and the place in the input of each call that may be left-recursive, and how many
    /// of those up to it have that place.
    nested: Vec<(u32, Value, usize)>,
    pub bytes: usize,
}

/// The words that a category's call has before it, if they are known.
fn place_in_input(args: &[Value]) -> Option<Value> {
    let words = args[args.len().checked_sub(2)?];
    (words.is_form() || words == Value::NIL).then_some(words)
}

impl Tables {
    #[inline]
    pub fn clear(&mut self) {
        self.nested.clear();
        if self.bytes > 0 {
            *self = Tables::default();
        }
    }

    /// Notes a call that is about to get this frame.
    pub fn is_looping(&mut self, frame: u32, args: &[Value]) -> bool {
        let Some(place) = place_in_input(args) else { return false };
        while self.nested.pop_if(|(other, ..)| *other >= frame).is_some() {}
        let count = 1 + self.nested.last().filter(|it| it.1 == place).map_or(0, |it| it.2);
        self.nested.push((frame, place, count));
        count > MAX_NESTING
    }

    /// Whether a call is the third in a row of ever larger ones of its category at its place, as in
    /// `vp(Rest) --> vp([Next|Rest]), np(Next)`. Only the lexicon can end such a row.
    fn grows(&self, call: &Packed, place: Value) -> bool {
        let running = self.fixpoint.running().filter_map(|table| self.by_call.get_index(table));
        let smaller =
            running.take_while(|(_, table)| table.1 == Some(place)).filter(|(other, _)| {
                other.root(0).symbol() == call.root(0).symbol() && other.bytes() < call.bytes()
            });
        smaller.take(3).count() == 3
    }
}

pub(super) fn find(name: &str, arity: usize) -> Option<Primitive> {
    Some(match (name, arity) {
        ("$table", 4) => table,
        ("$untabled", 1) => {
            |machine, env, database| match machine.call_term(env, database, machine.args[0], &[]) {
                Next::Call(id) if !machine.code.predicates[id.index()].is_library => {
                    Ok(machine.enter(env, id))
                }
                other => Ok(other),
            }
        }
        ("$event_count", 1) => |machine, env, _| {
            let count = env.integer(machine.events.len() as i64);
            proceed_if(env.heap.unify(machine.args[0], count))
        },
        ("$answer", 3) => add_answer,
        ("$needs_round", 1) => |machine, env, _| {
            let number = machine.number(env, 0);
            proceed_if(machine.tables.fixpoint.needs_round(number))
        },
        ("$nth_answer", 5) => |machine, env, _| {
            let (table, number) = (machine.number(env, 0), machine.number(env, 1));
            let answers = machine.tables.by_call.get_index(table).map(|(_, table)| &table.0);
            let Some((key, whole)) = answers.and_then(|it| it.get_index(number)) else {
                return Ok(Next::Fail);
            };
            let answer = whole.as_ref().unwrap_or(key);
            env.heap.spend(answer.cells().len() as u64 / 8);
            let (roots, next) = (env.heap.load(answer), env.integer(number as i64 + 1));
            let values = [(2, roots.get(0)), (3, next), (4, roots.get(1))];
            proceed_if(
                values.into_iter().all(|(index, value)| env.heap.unify(machine.args[index], value)),
            )
        },
        _ => return None,
    })
}

/// Adds a goal to a table, with the events from a number on.
fn add_answer(machine: &mut Machine, env: &mut Env<'_>, database: &Database) -> Result<Next> {
    let (number, goal, first) = (machine.number(env, 0), machine.args[1], machine.number(env, 2));
    let events = machine.events[first..].iter().map(|event| match *event {
        Event::Open(clause, call) => {
            let clause = env.integer(clause.into());
            env.term("$open", &[clause, call])
        }
        Event::Close(rest) => env.term("$close", &[rest]),
    });
    let events = Vec::from_iter(events);
    let (list, is_distinct) = (
        env.heap.list(&events, Value::NIL),
        machine.keeps_derivations && database.tabled.is_empty(),
    );
    let answer = env.heap.pack(&[goal, list]);
    let (bytes, tables) = (2 * answer.bytes(), &mut machine.tables);
    let (key, whole) = if is_distinct || events.is_empty() {
        (answer, None)
    } else {
        (env.heap.pack(&[goal, Value::NIL]), Some(answer))
    };
    if let Some((_, (answers, _))) =
        tables.by_call.get_index_mut(number).filter(|it| !it.1.0.contains_key(&key))
    {
        answers.insert(key, whole);
        tables.bytes += bytes;
        tables.fixpoint.grow();
    }
    Ok(Next::Proceed)
}

/// Finds the table of a goal, and the goal, perhaps more general, that the table is for.
fn table(machine: &mut Machine, env: &mut Env<'_>, _: &Database) -> Result<Next> {
    let ([mut goal, outputs @ ..], tables) = (machine.arguments::<4>(), &mut machine.tables);
    let mut args: Vec<Value> = env.heap.args(goal).collect();
    let (mut call, place) = (env.heap.pack(&[goal]), place_in_input(&args));
    if let Some(place) = place.filter(|&place| tables.grows(&call, place)) {
        let is_kept = |arg: Value| arg == place || arg.is_constant();
        args.iter_mut().filter(|arg| !is_kept(**arg)).for_each(|arg| *arg = env.heap.variable());
        goal = env.heap.compound(goal.symbol().unwrap_or(Symbol::NIL), &args);
        call = env.heap.pack(&[goal]);
    }
    let (bytes, entry) = (call.bytes() + 128, tables.by_call.entry(call));
    let number = entry.index();
    entry.or_insert_with(|| {
        tables.bytes += bytes;
        (Answers::default(), place)
    });
    let is_new = tables.fixpoint.visit(number) == Visit::Evaluate;
    let is_new = Value::constant(if is_new { Symbol::TRUE } else { Symbol::FAIL });
    let values = [env.integer(number as i64), goal, is_new];
    proceed_if(outputs.into_iter().zip(values).all(|(output, value)| env.heap.unify(output, value)))
}
