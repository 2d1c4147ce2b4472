//! `assert`, `retract` and global variables. They change the machine's own copy of the program, and
//! [`Machine::restore`] undoes all that.

pub(super) mod loading;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::clauses::{has_uncallable_part, head_and_body, source_clauses, translate, unqualified};
use super::code::{Code, Definition, PredicateId, indicator};
use super::compile::Compiler;
use super::keys::Key;
use super::{Change, Machine, Next, Primitive, proceed_if};
use crate::builtins::{Error, Result};
use crate::term::{Packed, Symbol, TermSink, Terms, Value};
use crate::{Database, Env};

/// Once asserted clauses have left this much code behind, all is compiled anew.
const MAX_GARBAGE_BYTES: usize = 8 << 20;

#[derive(Clone)]
pub(super) enum Global {
    /// Set by `b_setval/2`.
    Term(Value),
    Copy(Packed),
}

/// A predicate that has been changed.
struct Changed {
    definition: Definition,
    clauses: Range<u32>,
    columns: Vec<Option<super::keys::Column>>,
    /// The part of the lists that its row can grow into.
    room: Range<u32>,
}

#[derive(Default)]
pub(super) struct Dynamic {
    /// It goes up with each clause that is retracted. A call sees the clauses of its own generation.
    pub generation: u32,
    /// What the changes since the last restoration take.
    pub bytes: usize,
    garbage: usize,
    changed: FxHashMap<PredicateId, Changed>,
    erased: Vec<u32>,
    /// Each with whether it went in front.
    asserted: Vec<(u32, bool)>,
    /// `Head :- Body` for the clauses that have been asserted or looked at.
    terms: FxHashMap<u32, Packed>,
    globals: FxHashMap<Symbol, Global>,
}

impl Dynamic {
    /// Returns the old value.
    pub fn set_global(&mut self, name: Symbol, value: Option<Global>) -> Option<Global> {
        match value {
            Some(value) => self.globals.insert(name, value),
            None => self.globals.remove(&name),
        }
    }
}

pub(super) fn find(name: &str, arity: usize) -> Option<Primitive> {
    Some(match (name, arity) {
        ("assertz", 1) => |machine, env, database| machine.assert(env, database, false),
        ("asserta", 1) => |machine, env, database| machine.assert(env, database, true),
        ("$dynamic", 1) => |machine, env, database| {
            machine.change(env, database, machine.args[0]).map(|_| Next::Proceed)
        },
        ("$clauses", 2) => Machine::clauses,
        ("$erase", 2) => Machine::erase,
        ("$defined", 1) => |machine, env, database| {
            let id = machine.predicate_of(env, database, machine.args[0])?;
            let predicate = &machine.code.predicates[id.index()];
            proceed_if(
                !predicate.is_library && !matches!(predicate.definition, Definition::Undefined),
            )
        },
        ("nb_setval", 2) => |machine, env, _| {
            let (name, copy) = (machine.global_name(env)?, env.heap.pack(&machine.args[1..]));
            machine.dynamic.bytes += copy.bytes();
            if let Some(Global::Copy(old)) =
                machine.dynamic.set_global(name, Some(Global::Copy(copy)))
            {
                machine.dynamic.bytes = machine.dynamic.bytes.saturating_sub(old.bytes());
            }
            Ok(Next::Proceed)
        },
        ("b_setval", 2) => |machine, env, _| {
            let name = machine.global_name(env)?;
            let old = machine.dynamic.set_global(name, Some(Global::Term(machine.args[1])));
            machine.changes.push(Change::Global(name, old));
            Ok(Next::Proceed)
        },
        // It fails if the variable has no value.
        ("$global", 2) => |machine, env, database| {
            let name = machine.global_name(env)?;
            let value = match machine.dynamic.globals.get(&name) {
                Some(Global::Term(term)) => *term,
                Some(Global::Copy(copy)) => env.heap.load(copy).get(0),
                None => match database.globals.get(env.symbols.text(name)) {
                    Some(tree) => TermSink::new(env.heap, env.symbols).read(tree.root()),
                    None => return Ok(Next::Fail),
                },
            };
            proceed_if(env.heap.unify(machine.args[1], value))
        },
        _ => return loading::find(name, arity),
    })
}

impl Machine {
    /// Makes the program what it was before any goal changed it. The query cannot go on after that.
    #[inline]
    pub fn restore(&mut self) {
        if self.dynamic.bytes > 0 {
            self.restore_changed();
        }
    }

    fn restore_changed(&mut self) {
        self.undo_changes(0);
        self.next = Next::End;
        let Dynamic { bytes, garbage, changed, erased, .. } = std::mem::take(&mut self.dynamic);
        if garbage + bytes > MAX_GARBAGE_BYTES {
            return self.code = Code::new();
        }
        self.dynamic.garbage = garbage + bytes;
        erased.into_iter().for_each(|clause| self.code.clauses[clause as usize].erased = u32::MAX);
        for (id, Changed { definition, clauses, columns, .. }) in changed {
            let predicate = &mut self.code.predicates[id.index()];
            (predicate.definition, predicate.clauses) = (definition, clauses);
            predicate.columns = columns;
        }
    }

    fn global_name(&self, env: &mut Env<'_>) -> Result<Symbol> {
        let name = self.args[0];
        name.symbol().filter(|_| name.is_constant()).ok_or_else(|| env.type_error("atom", name))
    }

    /// The predicate of a head, with its clauses read.
    fn predicate_of(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        head: Value,
    ) -> Result<PredicateId> {
        let head = unqualified(env, head);
        let (Some(_), Some(symbol)) = (env.name(head), head.symbol()) else {
            return Err(env.type_error("callable", head));
        };
        let id = self.code.link(env, database, symbol, false);
        if let Definition::Unread = self.code.predicates[id.index()].definition {
            self.code.read(env, database, id, self.records);
        }
        Ok(id)
    }

    /// Readies the predicate of a head for a change.
    fn change(
        &mut self,
        env: &mut Env<'_>,
        database: &Database,
        head: Value,
    ) -> Result<PredicateId> {
        let id = self.predicate_of(env, database, head)?;
        if self.dynamic.changed.contains_key(&id) {
            return Ok(id);
        }
        let predicate = &mut self.code.predicates[id.index()];
        let is_new = matches!(predicate.definition, Definition::Undefined);
        if !is_new && !database.dynamic.contains(&indicator(env, predicate.symbol)) {
            let args = [env.atom("modify"), env.atom("static_procedure"), head];
            return Err(Error::Raised(env.term("permission_error", &args)));
        }
        let definition = std::mem::replace(&mut predicate.definition, Definition::Clauses);
        let (clauses, columns) =
            (predicate.clauses.clone(), std::mem::take(&mut predicate.columns));
        self.dynamic.bytes += size_of::<Changed>();
        self.dynamic.changed.insert(id, Changed { definition, clauses, columns, room: 0..0 });
        if is_new {
            self.code.index(id);
        }
        Ok(id)
    }

    fn assert(&mut self, env: &mut Env<'_>, database: &Database, in_front: bool) -> Result<Next> {
        let (head, body) = head_and_body(env, unqualified(env, self.args[0]));
        if has_uncallable_part(env, body) {
            return Err(env.type_error("callable", body));
        }
        let id = self.change(env, database, head)?;
        let term = env.heap.compound(Symbol::NECK, &[head, body]);
        let (term, before) = (env.heap.pack(&[term]), self.code.patterns.all.len());
        if env.heap.is_exhausted() {
            return Ok(Next::Fail);
        }
        let clause = Compiler::new(&mut self.code, env, database, false).clause(head, body, None);
        let size = self.code.patterns.all.len() - before;
        env.heap.spend(8 + size as u64);
        self.dynamic.bytes += 2 * term.bytes() + 8 * size + 64;
        self.dynamic.terms.insert(clause, term);
        self.dynamic.asserted.push((clause, in_front));
        self.code.make_key(id, clause);
        self.insert(id, clause, in_front);
        Ok(Next::Proceed)
    }

    /// Choice points keep the bounds of the row as it was, so it only ever grows into unused room.
    fn insert(&mut self, id: PredicateId, clause: u32, in_front: bool) {
        const UNUSED: u32 = u32::MAX;
        let code = &mut self.code;
        let mut row = code.predicates[id.index()].clauses.clone();
        let Some(Changed { room, .. }) = self.dynamic.changed.get_mut(&id) else { return };
        let place = |row: &Range<u32>| if in_front { row.start.wrapping_sub(1) } else { row.end };
        if !room.contains(&place(&row)) || code.lists[place(&row) as usize] != UNUSED {
            let mut kept = code.list(&row).to_vec();
            kept.retain(|&clause| code.clauses[clause as usize].erased == u32::MAX);
            let spare = vec![UNUSED; kept.len() + 4];
            *room = code.add_list(&[&spare[..], &kept, &spare].concat());
            row = room.start + spare.len() as u32..room.end - spare.len() as u32;
            self.dynamic.bytes += room.len() * size_of::<u32>();
        }
        let place = place(&row);
        code.lists[place as usize] = clause;
        code.predicates[id.index()].clauses = row.start.min(place)..row.end.max(place + 1);
    }

    fn erase(&mut self, env: &mut Env<'_>, database: &Database) -> Result<Next> {
        let (id, number) = (self.change(env, database, self.args[0])?, self.number(env, 1));
        let Some(clause) = self.code.clauses.get_mut(number).filter(|it| it.erased == u32::MAX)
        else {
            return Ok(Next::Proceed);
        };
        self.dynamic.generation += 1;
        clause.erased = self.dynamic.generation;
        self.dynamic.erased.push(number as u32);
        let Code { predicates, lists, clauses, .. } = &mut self.code;
        let row = &mut predicates[id.index()].clauses;
        let is_erased = |place: &u32| clauses[lists[*place as usize] as usize].erased != u32::MAX;
        row.start += row.clone().take_while(is_erased).count() as u32;
        Ok(Next::Proceed)
    }

    /// Lists `Number - (Head :- Body)` for the clauses that may match a head.
    fn clauses(&mut self, env: &mut Env<'_>, database: &Database) -> Result<Next> {
        let head = unqualified(env, self.args[0]);
        let id = self.predicate_of(env, database, head)?;
        let predicate = &self.code.predicates[id.index()];
        let own = self.dynamic.changed.get(&id).map_or(&predicate.clauses, |it| &it.clauses);
        let own = self.code.list(own);
        if own.first().is_some_and(|first| !self.dynamic.terms.contains_key(first)) {
            let sources =
                source_clauses(database, &indicator(env, predicate.symbol), predicate.is_library);
            for (&number, (_, clause)) in own.iter().zip(sources) {
                let parts = translate(env, database, clause, None, false);
                let term = env.heap.compound(Symbol::NECK, &[parts.0, parts.1]);
                self.dynamic.terms.insert(number, env.heap.pack(&[term]));
            }
        }
        let key = Key::of_call(&Vec::from_iter(env.heap.args(head)), &predicate.keyed, env.heap);
        let mut items = Vec::new();
        for &number in self.code.list(&predicate.clauses) {
            let clause = &self.code.clauses[number as usize];
            let fits = clause.erased == u32::MAX && clause.key.fits(key);
            if let Some(term) = self.dynamic.terms.get(&number).filter(|_| fits) {
                let pair = [env.integer(number.into()), env.heap.load(term).get(0)];
                items.push(env.heap.compound(Symbol::MINUS, &pair));
            }
        }
        env.heap.spend(items.len() as u64 + predicate.clauses.len() as u64 / 8);
        let items = env.heap.list(&items, Value::NIL);
        proceed_if(env.heap.unify(self.args[1], items))
    }
}
