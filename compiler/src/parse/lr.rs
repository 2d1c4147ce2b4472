//! The generalised LR parser (Section 2 of the paper), on the pure reading of a grammar.
//!
//! It finds the constituents of the context-free backbone. Unification then goes through them
//! bottom-up and packs those that agree in their features, and the forms are read out of that forest
//! one by one. A sentence with few parses needs no forest.

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::backbone::{self, Label};
use super::{Lexis, NoParse, direct, failure, forest, prune, recognise, words};
use crate::caveat::Cause;
use crate::grammar::{Grammar, RuleId};
use crate::search::Store;
use dcgen_prolog::common::limits::{Limit, Limits};
use dcgen_prolog::term::{Symbol, Value};

/// What is worked out once for a grammar.
pub(super) struct Compiled {
    pub grammar: Arc<Grammar>,
    pub backbone: backbone::Backbone,
    pub vocabulary: words::Vocabulary,
}

#[derive(Clone, Default)]
pub(super) struct Lr {
    compiled: Arc<OnceLock<Compiled>>,
    /// The categories whose forms some rule looks into, so that they count as features.
    inspected: FxHashSet<Symbol>,
    recogniser: recognise::Recogniser,
    direct: direct::Direct,
    forest: forest::Forest,
}

fn compile(grammar: &Arc<Grammar>) -> Compiled {
    let backbone = backbone::Backbone::new(grammar);
    let vocabulary = words::Vocabulary::new(grammar, &backbone);
    Compiled { grammar: Arc::clone(grammar), backbone, vocabulary }
}

impl Lr {
    pub fn compiled(&self, grammar: &Arc<Grammar>) -> &Compiled {
        self.compiled.get_or_init(|| compile(grammar))
    }

    /// Builds the forest of a sentence.
    pub fn parse(
        &mut self,
        grammar: &Arc<Grammar>,
        limits: &Limits,
        store: &mut Store,
        sentence: &str,
        lexis: &Lexis,
    ) -> Result<(), NoParse> {
        let compiled = self.compiled.get_or_init(|| compile(grammar));
        store.caveats.clone_from(&compiled.backbone.caveats);
        self.recogniser.automaton.prepare(&compiled.backbone, limits.states);
        let lattice =
            compiled.vocabulary.lattice(&compiled.grammar, sentence, &mut store.symbols, lexis);
        let is_recognised = self.recogniser.run(compiled, &lattice, store);
        if self.recogniser.automaton.is_partial {
            store.note(Cause::Limit(Limit::States), None);
        }
        self.forest.root = None;
        self.direct.clear();
        if is_recognised
            && self.direct.run(compiled, &lattice, &self.recogniser.chart, &mut store.heap)
        {
            return Ok(());
        }
        // Where the backbone takes any word, only the goals can say which word was the wrong one.
        let (backbone, caveats) = (&compiled.backbone, store.caveats.len());
        if is_recognised || backbone.find(Label::AnyWord).is_some() {
            self.recogniser.sort_chart(backbone);
            let chart = &mut self.recogniser.chart;
            match is_recognised {
                true => prune::prune(chart, backbone, lattice.pieces.len()),
                false => chart.retain(|it| failure::is_one_word(backbone, it)),
            }
            while let Err(category) =
                self.forest.build(compiled, &lattice, chart, &self.inspected, store)
            {
                self.inspected.insert(category);
                store.caveats.truncate(caveats);
            }
        }
        if store.heap.is_exhausted() {
            store.note_exhaustion(None);
        }
        match (self.forest.root, is_recognised) {
            (Some(_), _) => Ok(()),
            (None, true) => {
                Err(failure::features(compiled, sentence, &lattice, &self.forest, store))
            }
            (None, false) => {
                Err(failure::syntax(compiled, sentence, &lattice, &self.recogniser, &self.forest))
            }
        }
    }

    /// The number of parses of the last sentence.
    pub fn count(&self) -> BigUint {
        self.forest.count() + self.direct.parses().len()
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
