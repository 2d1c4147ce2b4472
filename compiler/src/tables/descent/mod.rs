//! Generation with the tables (Section 6 of the paper).
//!
//! The tables drive one descent through the form. Every reduction that succeeds adds a node to a
//! packed forest, so paraphrases cost nothing until they are read out.
//!
//! A rule with no shared variables is applied without unification. Otherwise constituents tell their
//! mother the values of those variables, and hand up any goal or word that only she can settle.

mod constituents;
mod direct;
mod duplicates;
mod odometer;
mod reduce;
mod residual;
mod sentences;
mod trace;
mod walk;

pub use direct::{Derivations, Fragment, FragmentId, index_of};
pub use sentences::Reader;
pub use trace::{Stats, TraceStep};

use super::{Builder, Input, Lookahead, Tables};
use crate::forest::NodeId;
use crate::grammar::Grammar;
use crate::search::Store;
use dcgen_prolog::common::limits::Limits;
use dcgen_prolog::term::Value;

/// The tables, and what a descent through them works with.
#[derive(Clone)]
pub struct Descent {
    pub store: Store,
    pub tables: Tables,
    pub limits: Limits,
    /// Whether to read only the derivations whose form is a variant of the input.
    is_exact: bool,
    found: constituents::Constituents,
    frames: Vec<walk::Frame>,
    direct: direct::Direct,
    /// The scripts for the other product: words or derivations.
    idle_direct: direct::Direct,
    /// How often scripts have started afresh.
    editions: usize,
    calls: residual::Calls,
    /// The steps so far, if they are being recorded.
    trace: Option<Vec<TraceStep>>,
    is_training: bool,
}

impl Descent {
    pub fn new(grammar: &Grammar, tables: Tables, limits: Limits, is_exact: bool) -> Descent {
        let mut store = Store::new(grammar);
        store.memory = limits.memory;
        Descent {
            store,
            tables,
            limits,
            is_exact,
            found: Default::default(),
            frames: Vec::new(),
            direct: Default::default(),
            idle_direct: Default::default(),
            editions: 0,
            calls: Default::default(),
            trace: None,
            is_training: false,
        }
    }

    /// Forgets the symbols that forms have brought, and the tables, which refer to them.
    pub fn start_afresh(&mut self, grammar: &Grammar, lookahead: Lookahead) {
        self.store.forget_symbols(grammar);
        self.direct = direct::Direct::default();
        self.idle_direct = direct::Direct::default();
        self.tables = Tables::new(grammar, lookahead);
    }

    /// The tables, with what it takes to build more of them.
    #[inline]
    pub fn split<'a>(&'a mut self, grammar: &'a Grammar) -> (&'a mut Tables, Builder<'a>) {
        (&mut self.tables, Builder { grammar, store: &mut self.store, limits: &self.limits })
    }

    /// The constituent of the start goal on a form, if there is one. The store has the caveats.
    #[inline]
    pub fn generate(&mut self, grammar: &Grammar, form: Value) -> Option<NodeId> {
        self.store.caveats.clear();
        self.found.clear();
        self.calls.clear();
        self.trace.iter_mut().for_each(Vec::clear);
        let input = Input::whole(form, &mut self.store.heap);
        let found = self.walk(grammar, Tables::FIRST, Tables::START, input);
        if self.store.heap.is_exhausted() {
            self.store.note_exhaustion(None);
        }
        self.found.of(found).first().map(|constituent| constituent.first)
    }

    /// The same, and spends the budget for lookahead on the entries that the form uses.
    pub fn train(&mut self, grammar: &Grammar, form: Value) {
        self.is_training = true;
        self.generate(grammar, form);
        self.is_training = false;
    }

    /// The number of derivations of a constituent of the last form.
    pub fn count(&self, root: NodeId) -> num_bigint::BigUint {
        self.found.forest.count(root).expect("a descent makes daughters before their mothers")
    }
}
