//! The Prolog machine, its built-ins and its libraries. Expected results are SWI-Prolog's, except
//! where a test says that the machine goes on where SWI-Prolog cannot.

mod builtins;
mod control;
mod inverses;
mod loading;
mod terms;

use dcgen_prolog::term::{Heap, Symbols, TermSink, Terms};
use dcgen_prolog::{Database, Env, Machine};
use dcgen_syntax::{Dialect, Program, read_term};

pub struct Session {
    pub database: Database,
    pub machine: Machine,
    dialect: Dialect,
    heap: Heap,
    symbols: Symbols,
}

impl Session {
    pub fn new(source: &str) -> Session {
        let program = Program::single(source);
        assert_eq!(program.clauses().find_map(|(.., clause)| clause.error()), None);
        Session::with(Database::of(&program), program.dialect().clone())
    }

    pub fn with(database: Database, dialect: Dialect) -> Session {
        let (heap, symbols) = Default::default();
        Session { database, machine: Machine::new(false), dialect, heap, symbols }
    }

    /// The first solutions of `Template ^ Goal`, as the template in print.
    pub fn solutions(&mut self, query: &str) -> Vec<String> {
        let tree = read_term(query, &self.dialect).unwrap_or_else(|it| panic!("{query}: {it:?}"));
        self.heap.reset(1_000_000);
        let query = TermSink::new(&mut self.heap, &mut self.symbols).read(tree.root());
        let (template, goal) = (self.heap.arg(query, 0), self.heap.arg(query, 1));
        let env =
            &mut Env { heap: &mut self.heap, symbols: &mut self.symbols, dialect: &self.dialect };
        self.machine.problems.clear();
        self.machine.start(env, &self.database, goal);
        let next = || self.machine.next(env, &self.database).then(|| env.write(template));
        let found = std::iter::from_fn(next).take(100).collect();
        self.machine.restore();
        found
    }
}
