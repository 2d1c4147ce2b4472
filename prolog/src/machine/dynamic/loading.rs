//! What loading a program needs of the machine: the changes that a directive has made, and the
//! primitives of `library/loading.pl`.

use super::Global;
use crate::dcg::Translator;
use crate::machine::code::{Definition, indicator};
use crate::machine::{Machine, Primitive, proceed_if};
use crate::term::{Packed, Symbol};
use crate::{Database, Env, Indicator, system};

/// A change that a goal has made to the program.
pub(crate) enum Update {
    /// The clause is `Head :- Body`. Its number is the machine's own.
    Asserted {
        number: u32,
        clause: Packed,
        in_front: bool,
    },
    /// By the number under which it was asserted.
    RetractedOwn(u32),
    /// By its number in the database.
    Retracted(u32),
    Global(Symbol, Packed),
}

pub(super) fn find(name: &str, arity: usize) -> Option<Primitive> {
    Some(match (name, arity) {
        ("$translate_rule", 2) => |machine, env, database| {
            let [rule, clause] = machine.arguments();
            if rule.symbol() != Some(Symbol::ARROW) {
                return proceed_if(false);
            }
            let mut translator = Translator { env, literals: database.literals };
            let (head, body) = translator.rule(rule, |_, _, _| None);
            let translation = env.heap.compound(Symbol::NECK, &[head, body]);
            proceed_if(env.heap.unify(clause, translation))
        },
        ("$built_in", 1) => |machine, env, database| {
            let id = machine.predicate_of(env, database, machine.args[0])?;
            let predicate = &machine.code.predicates[id.index()];
            let (name, arity) = indicator(env, predicate.symbol);
            proceed_if(
                matches!(predicate.definition, Definition::Builtin(_) | Definition::Primitive(_))
                    || system::is_protected(&name, arity),
            )
        },
        ("$has_library", 1) => |machine, env, _| {
            proceed_if(env.name(machine.args[0]).is_some_and(|name| env.dialect.has_library(name)))
        },
        _ => return None,
    })
}

impl Machine {
    /// The changes since the last call. The machine keeps its clauses as they are and can no longer
    /// be restored. It gives up its global variables, which belong in the database now.
    pub(crate) fn take_updates(&mut self, env: &Env<'_>, database: &Database) -> Vec<Update> {
        self.undo_changes(0);
        let mut updates = Vec::new();
        for (number, in_front) in self.dynamic.asserted.drain(..) {
            let clause = self.dynamic.terms[&number].clone();
            updates.push(Update::Asserted { number, clause, in_front });
        }
        for number in self.dynamic.erased.drain(..) {
            let source = self.dynamic.changed.iter().find_map(|(id, changed)| {
                let place = self.code.list(&changed.clauses).binary_search(&number).ok()?;
                let predicate = indicator(env, self.code.predicates[id.index()].symbol);
                database.definition(&predicate)?.get(place).copied()
            });
            updates.push(source.map_or(Update::RetractedOwn(number), Update::Retracted));
        }
        for (name, value) in self.dynamic.globals.drain() {
            if let Global::Copy(value) = value {
                self.dynamic.bytes = self.dynamic.bytes.saturating_sub(value.bytes());
                updates.push(Update::Global(name, value));
            }
        }
        updates
    }

    /// The predicates that goals have changed or declared.
    pub(crate) fn changed_predicates(&self, env: &Env<'_>) -> Vec<Indicator> {
        let symbols = self.dynamic.changed.keys().map(|id| self.code.predicates[id.index()].symbol);
        symbols.map(|symbol| indicator(env, symbol)).collect()
    }

    /// Whether the machine would miss a clause that the database gains for a predicate.
    pub(crate) fn has_read(&self, predicate: Symbol) -> bool {
        self.code.by_symbol.get(&(predicate, false)).is_some_and(|id| {
            let predicate = &self.code.predicates[id.index()];
            predicate.is_library || !matches!(predicate.definition, Definition::Unread)
        })
    }

    /// A measure of the work that compiling has taken.
    pub(crate) fn code_size(&self) -> usize {
        self.code.patterns.all.len() + self.code.clauses.len()
    }
}
