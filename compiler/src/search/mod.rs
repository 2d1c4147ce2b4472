//! Resolution in which the order of goals is free.
//!
//! A [`Search`] keeps an agenda of goals, runs each built-in as soon as its inputs are bound, and
//! asks a [`Strategy`] which goal to expand when none can run. The inversion and the solver of `{}`
//! goals are two strategies. The machine does not recurse, and every step is counted on the heap.

pub mod builtins;
mod choices;
mod control;
mod machine;
mod solver;
mod strings;

pub use control::obstacles;
pub use machine::{Pick, Reply, Role, Search, Strategy, Task, TaskId, Waiting};
pub use solver::{Solver, TableCaller, forms, own_form};
pub use strings::Event;

use crate::caveat::{Cause, Caveat, Origin};
use crate::grammar::{Grammar, RuleId};
use crate::limits::Cancel;
use crate::term::{Heap, Symbol, Symbols, Terms, Value, Writer};

/// What searches work on.
#[derive(Clone)]
pub struct Store {
    pub heap: Heap,
    pub symbols: Symbols,
    /// Why solutions may be missing, each once.
    pub caveats: Vec<Caveat>,
    pub cancel: Cancel,
    /// How often a caveat was noted, new or not.
    doubts: u64,
}

impl Store {
    pub fn new(grammar: &Grammar) -> Self {
        let (heap, caveats, cancel) = Default::default();
        Store { heap, symbols: grammar.symbols.clone(), caveats, cancel, doubts: 0 }
    }

    pub fn note(&mut self, cause: Cause, origin: Option<Origin>) {
        self.doubts += u64::from(!matches!(cause, Cause::Ignored(_)));
        let caveat = Caveat { cause, origin };
        // Stuck goals differ in their print, and one of them says enough about a rule.
        let repeats = |known: &Caveat| match (&known.cause, &caveat.cause) {
            (Cause::Stuck(_), Cause::Stuck(_)) => known.origin == origin,
            _ => *known == caveat,
        };
        if !self.caveats.iter().any(repeats) {
            self.caveats.push(caveat);
        }
    }

    /// A terminal as one symbol: a lexical entry's words, or a compound term's print.
    pub fn word(
        &mut self,
        grammar: &Grammar,
        term: Value,
        origin: Option<Origin>,
    ) -> Option<Symbol> {
        match self.heap.resolve(term) {
            Value::App { arity: 0, symbol, .. } => symbol
                .as_entry()
                .map_or(Some(symbol), |rule| grammar.rules[RuleId::new(rule)].phrase),
            term if self.heap.is_ground(term) => {
                let text = self.write(grammar, term).replace(", ", ",");
                Some(self.symbols.atom(&text))
            }
            _ => {
                self.note(Cause::UnboundWord, origin);
                None
            }
        }
    }

    /// A term of the heap in print.
    pub fn write(&self, grammar: &Grammar, term: Value) -> String {
        Writer::new(&self.symbols, grammar.program.dialect()).write(&self.heap, term)
    }
}
