//! Parsing (Section 2 of the paper) with the same grammar.
//!
//! A generalised LR parser finds the constituents of the context-free backbone. Unification then
//! goes through them bottom-up and packs those that agree in their features, and the forms are read
//! out of that forest one by one. A sentence with few parses needs no forest.

mod automaton;
mod backbone;
mod direct;
mod failure;
mod forest;
mod forms;
mod prune;
mod recognise;
mod words;

use std::sync::Arc;

use dcgen_syntax::Term;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

pub use failure::NoParse;

use backbone::Label;

use crate::caveat::{Cause, Caveat};
use crate::grammar::{Grammar, RuleId};
use crate::limits::{Cancel, Limit, Limits};
use crate::search::Store;
use crate::show::Listing;
use crate::term::{FormSink, Kind, Symbol, Value};

/// What is worked out once for a grammar.
struct Compiled {
    grammar: Arc<Grammar>,
    backbone: backbone::Backbone,
    automaton: automaton::Automaton,
    vocabulary: words::Vocabulary,
}

/// Parses one sentence at a time. Give each thread a clone.
#[derive(Clone)]
pub struct Parser {
    compiled: Arc<Compiled>,
    limits: Limits,
    store: Store,
    /// The categories whose forms some rule looks into, so that they count as features.
    inspected: FxHashSet<Symbol>,
    recogniser: recognise::Recogniser,
    direct: direct::Direct,
    forest: forest::Forest,
}

impl Parser {
    pub fn new(grammar: Arc<Grammar>, limits: Limits, cancel: Cancel) -> Parser {
        let backbone = backbone::Backbone::new(&grammar);
        let (automaton, vocabulary) = (
            automaton::Automaton::new(&backbone, limits.states),
            words::Vocabulary::new(&grammar, &backbone),
        );
        let mut store = Store::new(&grammar);
        store.cancel = cancel;
        let (inspected, recogniser, direct, forest) = Default::default();
        Parser {
            compiled: Arc::new(Compiled { grammar, backbone, automaton, vocabulary }),
            limits,
            store,
            inspected,
            recogniser,
            direct,
            forest,
        }
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.compiled.grammar
    }

    /// The paper's Figure 2.
    pub fn listing(&self) -> Listing {
        self.compiled.automaton.listing(&self.compiled.grammar, &self.compiled.backbone)
    }

    /// Builds the forest of a sentence. A final mark that the grammar has no use for is ignored.
    pub fn parse(&mut self, sentence: &str) -> Result<(), NoParse> {
        self.parse_with_or_without_mark(sentence).map_err(|failure| {
            let (grammar, word) = (self.grammar(), &sentence[failure.span.range()]);
            let is_unknown = !word.is_empty()
                && word.chars().all(char::is_alphanumeric)
                && !self.compiled.vocabulary.has_word(word)
                && grammar.symbols.find(Kind::Name, word, 0).is_none();
            let limit = self.caveats().iter().find(|caveat| caveat.limit().is_some());
            let (message, location) = match limit {
                Some(limit) => (limit.message(grammar, &self.limits), limit.location(grammar)),
                None => match crate::lost::suspect(grammar, is_unknown.then_some(word)) {
                    Some(loss) => (loss.message, Some(loss.label.location)),
                    None => return failure,
                },
            };
            NoParse { message, location, ..failure }
        })
    }

    fn parse_with_or_without_mark(&mut self, sentence: &str) -> Result<(), NoParse> {
        let Err(failure) = self.parse_whole(sentence) else { return Ok(()) };
        let shorter = sentence
            .trim_end()
            .strip_suffix(|mark| {
                matches!(mark, '.' | '!') || mark == '?' && !self.compiled.vocabulary.has_word("?")
            })
            .filter(|_| !self.grammar().characters && !self.store.heap.is_exhausted());
        match shorter.map(|shorter| self.parse_whole(shorter)) {
            Some(Err(other)) if failure.span.end as usize >= sentence.trim_end().len() => {
                Err(other)
            }
            Some(Ok(())) => Ok(()),
            _ => Err(failure),
        }
    }

    fn parse_whole(&mut self, sentence: &str) -> Result<(), NoParse> {
        let compiled = &*self.compiled;
        if self.store.symbols.unshared() > 1 << 20 {
            self.store.symbols = compiled.grammar.symbols.clone();
        }
        self.store.heap.reset(self.limits.steps);
        self.store.caveats.clone_from(&compiled.backbone.caveats);
        if compiled.automaton.is_partial {
            self.store.note(Cause::Limit(Limit::States), None);
        }
        let lattice =
            compiled.vocabulary.lattice(&compiled.grammar, sentence, &mut self.store.symbols);
        let is_recognised = self.recogniser.run(compiled, &lattice, &mut self.store);
        self.forest.root = None;
        self.direct.clear();
        if is_recognised
            && self.direct.run(compiled, &lattice, &self.recogniser.chart, &mut self.store.heap)
        {
            return Ok(());
        }
        // Where the backbone takes any word, only the goals can say which word was the wrong one.
        let (backbone, caveats) = (&compiled.backbone, self.store.caveats.len());
        if is_recognised || backbone.find(Label::AnyWord).is_some() {
            self.recogniser.sort_chart(backbone);
            let chart = &mut self.recogniser.chart;
            match is_recognised {
                true => prune::prune(chart, backbone, lattice.pieces.len()),
                false => chart.retain(|it| failure::is_one_word(backbone, it)),
            }
            while let Err(category) =
                self.forest.build(compiled, &lattice, chart, &self.inspected, &mut self.store)
            {
                self.inspected.insert(category);
                self.store.caveats.truncate(caveats);
            }
        }
        if self.store.heap.is_exhausted() {
            self.store.note(
                if self.store.cancel.is_cancelled() {
                    Cause::Cancelled
                } else {
                    Cause::Limit(Limit::Steps)
                },
                None,
            );
        }
        match (self.forest.root, is_recognised) {
            (Some(_), _) => Ok(()),
            (None, true) => {
                Err(failure::features(compiled, sentence, &lattice, &self.forest, &mut self.store))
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
    pub fn each_parse(&mut self, mut visit: impl FnMut(&mut Store, Value, &[RuleId]) -> bool) {
        for (form, rules) in self.direct.parses() {
            let (mark, form) = (self.store.heap.mark(), self.store.heap.load(form).get(0));
            let goes_on = visit(&mut self.store, form, rules);
            self.store.heap.undo(mark);
            if !goes_on {
                return;
            }
        }
        self.forest.each_parse(&mut self.store, visit);
    }

    /// The rules of a parse of the last sentence whose form unifies with this one, if there is any.
    pub fn has_form(&mut self, form: Term<'_>) -> Option<Vec<RuleId>> {
        let (double_quotes, mut stack, mut found) =
            (self.grammar().program.dialect().double_quotes(), Vec::new(), None);
        let Store { heap, symbols, .. } = &mut self.store;
        form.emit(&mut FormSink { heap, symbols, double_quotes, stack: &mut stack });
        let wanted = stack.pop()?;
        self.each_parse(|store, form, rules| {
            found = store.heap.unify(form, wanted).then(|| rules.to_vec());
            found.is_none()
        });
        found
    }

    /// The distinct forms of the last sentence in print, up to the limit on sentences.
    pub fn forms(&mut self) -> Vec<String> {
        let (grammar, limit) = (Arc::clone(self.grammar()), self.limits.sentences);
        let (mut forms, mut seen) = (Vec::new(), FxHashSet::default());
        let is_only = self.direct.parses().len() == 1;
        self.each_parse(|store, form, _| {
            if !is_only && !seen.insert(store.heap.pack(&[form])) {
                return true;
            } else if forms.len() == limit {
                store.note(Cause::Limit(Limit::Sentences), None);
                return false;
            }
            forms.push(store.write(&grammar, form));
            true
        });
        forms
    }

    /// Why the last sentence may have more forms than were found.
    pub fn caveats(&self) -> &[Caveat] {
        &self.store.caveats
    }
}
