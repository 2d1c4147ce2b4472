//! Takes the sentences that strategies offer, has Prolog confirm them, and keeps the distinct ones.

use indexmap::{IndexMap, IndexSet};
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Options;
use crate::budget::LONG_SENTENCE;
use crate::caveat::{Cause, Caveat};
use crate::deduce::{Deduction, Judgement};
use crate::derivation::Derivation;
use crate::grammar::Grammar;
use crate::search::{Confirmation, Demands, Store, is_exact};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::{Symbol, Value};

/// What speaks for a sentence that is offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// It has a derivation in the pure reading, which is proof if the grammar is pure.
    PureReading,
    /// Less than that.
    Guess,
    /// A printer has printed it.
    Printed,
}

#[derive(Clone)]
struct Sentence {
    derivations: Vec<Derivation>,
    /// Whether its own form leaves some part of the input open.
    is_general: bool,
}

#[derive(Clone)]
pub struct Collector {
    pub(super) form: Value,
    limit: usize,
    demands: Demands,
    /// Whether the shortest come first.
    is_text: bool,
    sentences: IndexMap<String, Sentence, FxBuildHasher>,
    /// How many of them are general.
    general: usize,
    is_full: bool,
    /// What Prolog has said of some words.
    judged: FxHashMap<Vec<Symbol>, Confirmation>,
    /// Why some of those that it has refuted may be sentences after all.
    pub(super) unsure_refutations: IndexSet<Caveat, FxBuildHasher>,
    /// The first that it has refuted.
    pub(super) refuted: Option<(Vec<Symbol>, Derivation)>,
    /// The parses of the confirmed sentences; the derivations of the current listing that needed no
    /// confirming; and the most of those in any listing.
    parses: u64,
    listed: u64,
    most_listed: BigUint,
    /// The derivations that are kept, and the memory of all that is.
    kept: usize,
    bytes: usize,
    /// The sentence and the derivation that were handed out last.
    cursor: Option<(usize, usize)>,
}

impl Collector {
    /// With `counts`, it only counts the derivations, and has no limit.
    pub fn new(grammar: &Grammar, form: Value, options: &Options, counts: bool) -> Collector {
        Collector {
            form,
            limit: options.limits.sentences,
            demands: Demands { is_exact: options.exact, counts },
            is_text: grammar.has_characters() && !grammar.is_printer(),
            sentences: IndexMap::default(),
            general: 0,
            is_full: false,
            judged: FxHashMap::default(),
            unsure_refutations: IndexSet::default(),
            refuted: None,
            parses: 0,
            listed: 0,
            most_listed: BigUint::ZERO,
            kept: 0,
            bytes: 0,
            cursor: None,
        }
    }

    /// Each listing offers its derivations from the first, so they are counted anew.
    pub fn begin_listing(&mut self) {
        self.most_listed = self.count_without_parses();
        self.listed = 0;
    }

    /// Counts the derivations of a forest without listing them, if that is all that is wanted and each
    /// is sure to be a parse. Tells whether it has.
    pub(super) fn count_in_forest(
        &mut self,
        grammar: &Grammar,
        deduction: &Deduction,
        evidence: Evidence,
    ) -> bool {
        if !self.demands.counts || self.demands.is_exact || needs_confirming(grammar, evidence) {
            return false;
        }
        let Some(count) = deduction.root().and_then(|root| deduction.forest().count(root)) else {
            return false;
        };
        self.most_listed = count.max(self.count_without_parses());
        true
    }

    pub fn offer(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        words: &[Symbol],
        derivation: &dyn Fn() -> Derivation,
        evidence: Evidence,
    ) -> Judgement {
        store.heap.spend(8 + words.len() as u64 / 2);
        if evidence != Evidence::Printed && store.has_impossible_word(grammar, words) {
            return Judgement::Refuted;
        }
        if !needs_confirming(grammar, evidence) {
            let must_be_exact = self.demands.is_exact && evidence != Evidence::Printed;
            let is_general = (must_be_exact
                || evidence != Evidence::Printed && grammar.may_leave_form_open())
                && !is_exact(grammar, &derivation(), self.form, store);
            if store.heap.is_exhausted() {
                return Judgement::Enough;
            }
            if is_general && must_be_exact {
                return Judgement::Refuted;
            }
            self.listed += 1;
            return self.keep(store.sentence(grammar, words), is_general, derivation, store);
        }
        let Some(words) = store.without_pushback(words) else { return Judgement::Refuted };
        if let Some(known) = self.judged.get(&words) {
            return if known.parses > 0 { Judgement::Accepted } else { Judgement::Refuted };
        }
        // A text is read a character at a time, so no longer terminal can come of it.
        if self.is_text && words.iter().any(|&word| store.symbols.as_character(word).is_none()) {
            return Judgement::Refuted;
        }
        // The store notes a caveat once, so the earlier ones are set aside to see those of this parse.
        let earlier = std::mem::take(&mut store.caveats);
        let confirmation = store.confirmation(grammar, &words, self.form, self.demands);
        let own = std::mem::replace(&mut store.caveats, earlier);
        own.iter().for_each(|caveat| store.note(caveat.cause.clone(), caveat.origin));
        self.bytes += 64 + size_of_val(&words[..]);
        store.check_memory(self.bytes, None);
        if store.heap.is_exhausted() {
            return Judgement::Enough;
        }
        self.judged.insert(words.clone(), confirmation);
        if confirmation.parses == 0 {
            let is_unsure =
                |caveat: &Caveat| !matches!(caveat.cause, Cause::Thrown(_)) && !caveat.is_limit();
            self.unsure_refutations.extend(own.into_iter().filter(is_unsure));
            self.refuted.get_or_insert_with(|| (words, derivation()));
            return Judgement::Refuted;
        }
        self.parses += confirmation.parses;
        self.keep(store.sentence(grammar, &words), confirmation.is_general, derivation, store)
    }

    fn keep(
        &mut self,
        text: String,
        is_general: bool,
        derivation: &dyn Fn() -> Derivation,
        store: &mut Store,
    ) -> Judgement {
        let is_new = !self.sentences.contains_key(&text);
        if self.demands.counts || !is_new && self.kept >= self.limit {
            return Judgement::Accepted;
        }
        // General sentences come last, so they make room for those that say the whole form.
        if is_new && self.sentences.len() - self.general >= self.limit {
            self.is_full = true;
            return Judgement::Enough;
        }
        if is_new && is_general && self.general > self.limit {
            return Judgement::Accepted;
        }
        let derivation = derivation();
        let length = text.len();
        let sentence =
            self.sentences.entry(text).or_insert(Sentence { derivations: Vec::new(), is_general });
        self.general += usize::from(is_new && is_general);
        if sentence.is_general && !is_general {
            sentence.is_general = false;
            self.general -= 1;
        }
        if !sentence.derivations.contains(&derivation) {
            self.bytes += length + size_of_val(&derivation.branches[..]);
            self.kept += 1;
            sentence.derivations.push(derivation);
            store.check_memory(self.bytes, None);
        }
        if self.sentences.len() - self.general == self.limit && length > LONG_SENTENCE {
            return Judgement::Last;
        }
        Judgement::Accepted
    }

    /// How many sentences there are, or at least one if only their derivations are counted.
    pub fn len(&self) -> usize {
        self.sentences.len().max(usize::from(self.demands.counts && self.count() > BigUint::ZERO))
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether there are more sentences than the limit, and none to come would take the place of one.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// Whether it has as many sentences as are wanted. It is not worth a further turn to learn whether
    /// there are more.
    pub(super) fn has_enough(&self) -> bool {
        self.is_full || !self.demands.counts && self.sentences.len() - self.general >= self.limit
    }

    /// General sentences past the limit are enough once a turn has brought none to replace them.
    pub(super) fn stop_looking_for_whole_forms(&mut self) {
        self.is_full |= self.sentences.len() > self.limit;
    }

    fn count_without_parses(&self) -> BigUint {
        self.most_listed.clone().max(self.listed.into())
    }

    /// The number of derivations.
    pub fn count(&self) -> BigUint {
        self.count_without_parses().max(self.parses.into())
    }

    pub fn put_in_order(&mut self) {
        let length = |text: &str| if self.is_text { text.chars().count() } else { 0 };
        if self.is_text || self.general > 0 {
            self.sentences.sort_by_cached_key(|text, sentence| (sentence.is_general, length(text)));
        }
        self.stop_looking_for_whole_forms();
        self.sentences.truncate(self.limit);
    }

    /// Notes in the store if there were more sentences than the limit.
    pub fn note_limit(&self, store: &mut Store) {
        if self.is_full {
            store.note(Cause::Limit(Limit::Sentences), None);
        }
    }

    /// The next sentence. With `repeats`, each comes once for each of its derivations.
    pub fn next(&mut self, repeats: bool) -> Option<&str> {
        let cursor = match self.cursor {
            None => (0, 0),
            Some((sentence, derivation))
                if repeats && self.derivation_at(sentence, derivation + 1).is_some() =>
            {
                (sentence, derivation + 1)
            }
            Some((sentence, _)) => (sentence + 1, 0),
        };
        self.cursor = Some(cursor);
        Some(self.sentences.get_index(cursor.0)?.0)
    }

    fn derivation_at(&self, sentence: usize, derivation: usize) -> Option<&Derivation> {
        self.sentences.get_index(sentence)?.1.derivations.get(derivation)
    }

    /// The derivation of the sentence that was handed out last.
    pub fn derivation(&self) -> Derivation {
        let found =
            self.cursor.and_then(|(sentence, derivation)| self.derivation_at(sentence, derivation));
        found.cloned().unwrap_or_default()
    }
}

fn needs_confirming(grammar: &Grammar, evidence: Evidence) -> bool {
    match evidence {
        Evidence::PureReading => !grammar.meaning().is_pure,
        Evidence::Guess => true,
        Evidence::Printed => false,
    }
}
