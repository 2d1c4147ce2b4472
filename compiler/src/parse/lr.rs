//! The generalised LR parser (Section 2 of the paper), on the pure reading of a grammar.
//!
//! It finds the constituents of the context-free backbone. Unification then goes through them
//! bottom-up and packs those that agree in their features, and the forms are read out of that forest
//! one by one. A sentence with few parses needs no forest.

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::backbone::{self, Label};
use super::spans::{self, Spans};
use super::tokens::Tokens;
use super::{NoParse, direct, failure, forest, recognise, words};
use crate::budget::GLANCE_STEPS_PER_WORD;
use crate::caveat::Cause;
use crate::grammar::{Grammar, RuleId};
use crate::search::Store;
use dcgen_prolog::common::limits::{Limit, Limits};
use dcgen_prolog::term::Value;

/// What is worked out once for a grammar.
pub(super) struct Compiled {
    pub grammar: Arc<Grammar>,
    pub backbone: backbone::Backbone,
    pub dictionary: words::Dictionary,
}

#[derive(Clone, Default)]
pub(super) struct Lr {
    compiled: Arc<OnceLock<Compiled>>,
    lattice: words::Lattice,
    /// Whether the backbone has a parse of the last tokens.
    is_recognised: bool,
    recogniser: recognise::Recogniser,
    direct: direct::Direct,
    forest: forest::Forest,
}

fn compile(grammar: &Arc<Grammar>) -> Compiled {
    let backbone = backbone::Backbone::new(grammar);
    let dictionary = words::Dictionary::new(grammar, &backbone);
    Compiled { grammar: Arc::clone(grammar), backbone, dictionary }
}

/// Fills the recogniser's chart, and tells whether the backbone derives the whole sentence.
///
/// Without their features, the empty rules of a large grammar let almost any phrase begin anywhere,
/// and hundreds of LR states are alive at each word. So the recogniser gets only the steps that
/// trying every production on every stretch would take, and after those that is done.
fn recognise(
    recogniser: &mut recognise::Recogniser,
    compiled: &Compiled,
    lattice: &words::Lattice,
    store: &mut Store,
) -> bool {
    let positions = lattice.pieces.len() as u64 + 1;
    let productions = compiled.backbone.productions.len() as u64;
    let steps = positions * (productions * positions).max(GLANCE_STEPS_PER_WORD);
    if !Spans::can_hold(lattice.pieces.len()) {
        return recogniser.run(compiled, lattice, store);
    }
    let whole = store.heap.restrict(steps);
    let is_recognised = recogniser.run(compiled, lattice, store);
    if store.heap.steps() <= steps || steps >= whole {
        store.heap.end_run(whole);
        return is_recognised;
    }
    store.heap.release(whole);
    spans::recognise(&mut recogniser.chart, &compiled.backbone, lattice)
}

impl Lr {
    pub fn compiled(&self, grammar: &Arc<Grammar>) -> &Compiled {
        self.compiled.get_or_init(|| compile(grammar))
    }

    /// Finds the parses of some tokens.
    pub fn parse(
        &mut self,
        grammar: &Arc<Grammar>,
        limits: &Limits,
        store: &mut Store,
        tokens: &Tokens,
    ) {
        let compiled = self.compiled.get_or_init(|| compile(grammar));
        let backbone = &compiled.backbone;
        store.caveats.clone_from(&backbone.caveats);
        self.forest.root = None;
        self.direct.clear();
        compiled.dictionary.look_up(tokens, &mut self.lattice);
        self.recogniser.automaton.prepare(backbone, limits.states);
        self.is_recognised = recognise(&mut self.recogniser, compiled, &self.lattice, store);
        if self.recogniser.automaton.is_partial {
            store.note(Cause::Limit(Limit::States), None);
        }
        if self.is_recognised
            && !self.direct.run(compiled, &self.lattice, &self.recogniser.chart, store)
        {
            self.recogniser.sort_chart(backbone);
            if Spans::can_hold(tokens.pieces.len()) {
                spans::prune(&mut self.recogniser.chart, backbone, tokens.pieces.len());
            }
            self.forest.build(compiled, &self.lattice, &self.recogniser.chart, store);
        }
        if store.heap.is_exhausted() {
            store.note_exhaustion(None);
        }
    }

    pub fn has_parse(&self) -> bool {
        self.forest.root.is_some() || self.direct.parses().len() > 0
    }

    /// Why the last tokens have no parse.
    pub fn failure(
        &mut self,
        grammar: &Arc<Grammar>,
        store: &mut Store,
        sentence: &str,
        tokens: &Tokens,
    ) -> NoParse {
        let compiled = self.compiled.get_or_init(|| compile(grammar));
        let backbone = &compiled.backbone;
        if self.is_recognised {
            return failure::features(compiled, sentence, &self.lattice, &self.forest, store);
        }
        if let Some(failure) = failure::uncovered(compiled, sentence, tokens, &self.lattice) {
            return failure;
        }
        // Only the recogniser's own states say what could have come.
        self.recogniser.run(compiled, &self.lattice, store);
        // Where the backbone takes any word, only the goals can say which word was the wrong one.
        if backbone.find(Label::AnyWord).is_some() {
            self.recogniser.sort_chart(backbone);
            self.recogniser.chart.retain(|it| failure::is_one_word(backbone, it));
            self.forest.build(compiled, &self.lattice, &self.recogniser.chart, store);
        }
        failure::syntax(compiled, sentence, &self.lattice, &self.recogniser, &self.forest)
    }

    /// The forest of the last sentence, unless it needed none.
    pub fn forest(&self) -> Option<&forest::Forest> {
        self.forest.root.map(|_| &self.forest)
    }

    /// The number of parses of the last sentence.
    pub fn count(&self) -> BigUint {
        // The forest has no cycle, since the derivations that would close one are left out.
        let packed = self.forest.root.and_then(|root| self.forest.nodes.count(root));
        packed.unwrap_or_default() + self.direct.parses().len()
    }

    /// Passes the form of each parse, on the store's heap, and its rules, until `visit` returns `false`.
    pub fn each_parse(
        &self,
        store: &mut Store,
        mut visit: impl FnMut(&mut Store, Value, &[RuleId]) -> bool,
    ) {
        for (form, rules) in self.direct.parses() {
            let (mark, form) = (store.heap.mark(), store.heap.load(form).get(0));
            let goes_on = visit(store, form, rules);
            store.heap.undo(mark);
            if !goes_on {
                return;
            }
        }
        self.forest.each_parse(store, visit);
    }
}
