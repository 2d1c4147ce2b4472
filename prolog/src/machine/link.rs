//! Finds what a functor calls, and reads a predicate's clauses when it is first called.

use super::ages::in_written_order;
use super::clauses::{source_clauses, translate};
use super::code::{Code, Definition, Instruction, Predicate, PredicateId, indicator};
use super::compile::Compiler;
use super::control;
use super::keys::Keyed;
use crate::term::Symbol;
use crate::{Database, Env, builtins, library};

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
                keyed: Keyed::NONE,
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
        let sources = source_clauses(database, &indicator, is_library);
        self.clauses.reserve(sources.size_hint().0);
        self.patterns.all.reserve(sources.size_hint().0 * indicator.1);
        for (source, clause) in sources {
            let Env { heap, symbols, dialect } = env;
            heap.unmetered(|heap| {
                let env = &mut Env { heap, symbols, dialect };
                let (head, body) = translate(env, database, clause, source, records);
                let body = if is_library { body } else { in_written_order(env, head, body) };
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
