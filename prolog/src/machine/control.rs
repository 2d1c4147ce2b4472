//! Calls of terms, and the primitives: built-ins that need the machine itself.

use super::clauses::has_uncallable_part;
use super::code::Definition;
use super::waiting::AtEnd;
use super::{Alternative, Change, Event, Machine, Next, Primitive, dynamic, proceed_if, tabling};
use crate::builtins::{Error, Result};
use crate::dcg::Translator;
use crate::term::{Cell, Kind, Packed, Symbol, Terms, Value};
use crate::{Database, Env};

/// The solutions of the `findall/3` goals that are running.
#[derive(Default)]
pub(super) struct Bags {
    /// Each with the number of suspensions before it.
    open: Vec<(Vec<Packed>, u32)>,
    pub bytes: usize,
}

impl Bags {
    pub fn clear(&mut self) {
        self.open.clear();
        self.bytes = 0;
    }
}

pub(super) fn find(name: &str, arity: usize) -> Option<Primitive> {
    Some(match (name, arity) {
        ("call", 1..) => |machine, env, database| {
            let args = smallvec::SmallVec::<[Value; 8]>::from_slice(&machine.args);
            machine.try_call(env, database, args[0], &args[1..])
        },
        ("phrase", 3) => |machine, env, database| {
            let [body, start, end] = machine.arguments();
            body.symbol().ok_or(Error::Instantiation)?;
            for list in [start, end] {
                if !matches!(list.symbol(), None | Some(Symbol::CONS | Symbol::NIL)) {
                    return Err(env.type_error("list", list));
                }
            }
            let goal = Translator { env, literals: database.literals }.body(body, start, end);
            machine.try_call(env, database, goal, &[])
        },
        ("$cut", 1) => |machine, env, _| {
            machine.cut(machine.number(env, 0));
            Ok(Next::Proceed)
        },
        ("throw", 1) => |machine, env, database| {
            let [ball] = machine.arguments();
            ball.symbol().ok_or(Error::Instantiation)?;
            Ok(machine.throw(env, database, ball))
        },
        // The library raises its errors as a built-in does.
        ("$raise", 1) => |machine, _, _| Err(Error::Raised(machine.args[0])),
        ("$catch", 3) => |machine, env, _| {
            let (own, number) = (machine.args[2], machine.choices.len());
            machine.choose(Alternative::Catch(machine.handler), env.heap.mark());
            machine.args.keep();
            machine.set_handler(Some(number as u32));
            let number = env.integer(number as i64);
            proceed_if(env.heap.unify(own, number))
        },
        ("$caught", 1) => |machine, env, _| {
            let number = machine.number(env, 0);
            if let Some(Alternative::Catch(outer)) =
                machine.choices.get(number).map(|it| it.alternative)
            {
                machine.set_handler(outer);
                if number + 1 == machine.choices.len() {
                    machine.cut(number);
                }
            }
            Ok(Next::Proceed)
        },
        ("$bag", 1) => |machine, env, _| {
            machine.bags.open.push((Vec::new(), machine.waiting.count()));
            let number = env.integer(machine.bags.open.len() as i64 - 1);
            proceed_if(env.heap.unify(machine.args[0], number))
        },
        ("$add", 2) => add_to_bag,
        ("$items", 3) => |machine, env, _| {
            let (number, [_, list, tail]) = (machine.number(env, 0), machine.arguments());
            machine.bags.open.truncate(number + 1);
            let (bag, _) = machine.bags.open.pop().unwrap_or_default();
            let size = bag.iter().map(Packed::bytes).sum();
            machine.bags.bytes = machine.bags.bytes.saturating_sub(size);
            let items: Vec<Value> = bag.iter().map(|item| env.heap.load(item).get(0)).collect();
            let items = env.heap.list(&items, tail);
            proceed_if(env.heap.unify(list, items))
        },
        // A constraint: the goal runs when a variable of the first argument is bound, or never.
        ("$suspend", 2) => |machine, env, _| {
            machine.suspend(env.heap, machine.args[0], machine.args[1], AtEnd::Holds);
            Ok(Next::Proceed)
        },
        // The same for a goal that cannot do without its inputs.
        ("$wait", 2) => |machine, env, _| {
            machine.suspend(env.heap, machine.args[0], machine.args[1], AtEnd::Stuck);
            Ok(Next::Proceed)
        },
        ("$postpone", 2) => |machine, env, _| {
            let [goal, last] = machine.arguments();
            machine.suspend(env.heap, goal, goal, AtEnd::Runs(last));
            Ok(Next::Proceed)
        },
        // The list of the goals that wait for a variable.
        ("$suspended", 2) => |machine, env, _| {
            let [term, list] = machine.arguments();
            let Cell::Var(variable) = term.cell() else { return Ok(Next::Fail) };
            let goals = machine.waiting.goals_on(env.heap, variable);
            let goals = env.heap.list(&goals, Value::NIL);
            proceed_if(env.heap.unify(list, goals))
        },
        ("$open", 2) => |machine, env, _| {
            machine.record(Event::Open(machine.number(env, 0) as u32, machine.args[1]))
        },
        ("$close", 1) => |machine, _, _| machine.record(Event::Close(machine.args[0])),
        _ => return dynamic::find(name, arity).or_else(|| tabling::find(name, arity)),
    })
}

fn add_to_bag(machine: &mut Machine, env: &mut Env<'_>, _: &Database) -> Result<Next> {
    let (number, item) = (machine.number(env, 0), env.heap.pack(&machine.args[1..]));
    let first = machine.bags.open.get(number).map_or(0, |bag| bag.1);
    if machine.has_stuck_goal(env.heap, first.min(machine.waiting.count())) {
        return Err(Error::Unsupported(
            "all solutions of a goal whose inputs are not bound".into(),
        ));
    }
    machine.bags.bytes += item.bytes();
    env.heap.spend(4);
    if let Some((bag, _)) = machine.bags.open.get_mut(number) {
        bag.push(item);
    }
    Ok(Next::Proceed)
}

impl Machine {
    pub(super) fn arguments<const N: usize>(&self) -> [Value; N] {
        std::array::from_fn(|index| self.args[index])
    }

    /// An argument that the library got from another primitive.
    pub(super) fn number(&self, env: &Env<'_>, argument: usize) -> usize {
        let number = env.as_integer(self.args[argument]).and_then(|it| u32::try_from(it).ok());
        number.unwrap_or(u32::MAX) as usize
    }

    fn record(&mut self, event: Event) -> Result<Next> {
        self.events.push(event);
        self.changes.push(Change::Event);
        Ok(Next::Proceed)
    }

    pub(super) fn call_library(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        name: &str,
        args: &[Value],
    ) -> Next {
        let symbol = env.symbols.intern(Kind::Name, name, args.len() as u16);
        self.args.set(args);
        Next::Call(self.code.link(env, database, symbol, true))
    }

    /// Calls a resolved term with further arguments.
    pub(super) fn call_term(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        goal: Value,
        extra: &[Value],
    ) -> Next {
        self.try_call(env, database, goal, extra).unwrap_or_else(|_| {
            self.call_library(env, database, "call", &[&[goal], extra].concat())
        })
    }

    /// It leaves the arguments as they are if the term is no goal.
    fn try_call(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        mut goal: Value,
        extra: &[Value],
    ) -> Result<Next> {
        let mut prefers_library = false;
        while goal.symbol() == Some(Symbol::COLON) {
            let module = env.name(env.heap.arg(goal, 0));
            prefers_library =
                module.is_some_and(|it| it != "user" && !database.modules.contains(it));
            goal = env.heap.arg(goal, 1);
        }
        let arity = u16::try_from(goal.arity() + extra.len()).ok();
        let name = goal.symbol().filter(|&it| env.symbols.kind(it) == Kind::Name);
        let (Some(mut symbol), Some(arity)) = (name, arity) else {
            return Err(env.type_error("callable", goal));
        };
        if !extra.is_empty() {
            symbol = env.symbols.with_arity(symbol, arity);
        }
        let is_control = matches!(
            symbol,
            Symbol::AND | Symbol::OR | Symbol::BAR | Symbol::IF | Symbol::SOFT_IF | Symbol::CUT
        );
        if is_control && extra.is_empty() && has_uncallable_part(env, goal) {
            return Err(env.type_error("callable", goal));
        }
        let (own, others) = self.args.renew(arity.into()).split_at_mut(goal.arity());
        own.iter_mut().enumerate().for_each(|(index, arg)| *arg = env.heap.arg(goal, index));
        others.copy_from_slice(extra);
        if is_control {
            let args =
                [env.heap.compound(symbol, &self.args), env.integer(self.choices.len() as i64)];
            return Ok(self.call_library(env, database, "$call", &args));
        }
        let predicate = self.code.link(env, database, symbol, prefers_library);
        Ok(Next::Call(match self.code.predicates[predicate.index()].definition {
            Definition::Undefined => self.code.link(env, database, symbol, false),
            _ => predicate,
        }))
    }
}
