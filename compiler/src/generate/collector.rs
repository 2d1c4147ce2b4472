//! Takes the sentences that a proposer offers, has Prolog confirm them, and keeps the distinct ones.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Options;
use crate::caveat::Cause;
use crate::chart::Verdict;
use crate::derivation::Derivation;
use crate::grammar::Grammar;
use crate::search::{Demands, Store, is_exact};
use dcgen_prolog::common::limits::Limit;
use dcgen_prolog::term::{Symbol, Value};

/// After a sentence of this many words, the limit on sentences is taken as passed if the proposer has
/// another way to go. Making sure would double the time.
const LONG: usize = 10_000;

#[derive(Clone)]
pub struct Collector {
    pub(super) form: Value,
    limit: usize,
    demands: Demands,
    sentences: IndexMap<String, Vec<Derivation>, FxBuildHasher>,
    /// The words that Prolog has judged.
    judged: FxHashSet<Vec<Symbol>>,
    /// The first that it has refuted.
    pub(super) refuted: Option<(Vec<Symbol>, Derivation)>,
    count: u64,
    kept: usize,
    bytes: usize,
    /// The sentence and the derivation that were handed out last.
    cursor: Option<(usize, usize)>,
}

impl Collector {
    /// With `counts`, it only counts the derivations, and has no limit.
    pub fn new(form: Value, options: &Options, counts: bool) -> Collector {
        let (sentences, judged, refuted, count, kept, bytes, cursor) = Default::default();
        let (limit, demands) =
            (options.limits.sentences, Demands { is_exact: options.exact, counts });
        Collector { form, limit, demands, sentences, judged, refuted, count, kept, bytes, cursor }
    }

    /// `is_prologs` says that the words come from Prolog's own run, and need no confirming.
    pub fn offer(
        &mut self,
        grammar: &Grammar,
        store: &mut Store,
        words: &[Symbol],
        derivation: &dyn Fn() -> Derivation,
        is_prologs: bool,
    ) -> Verdict {
        let (mut words, mut count) = (std::borrow::Cow::Borrowed(words), 1);
        store.heap.spend(8 + words.len() as u64 / 2);
        if !is_prologs && !grammar.meaning().is_pure {
            let Some(kept) = store.without_pushback(&words) else { return Verdict::Refuted };
            // A text is read a character at a time, so no longer terminal can come of it.
            let is_long = |&word: &Symbol| store.symbols.as_character(word).is_none();
            if grammar.has_characters() && !grammar.is_printer() && kept.iter().any(is_long)
                || !self.judged.insert(kept.clone())
            {
                return Verdict::Refuted;
            }
            self.bytes += 64 + size_of_val(&kept[..]);
            count = store.confirm(grammar, &kept, self.form, self.demands);
            if count == 0 && !store.heap.is_exhausted() {
                self.refuted.get_or_insert_with(|| (kept.clone(), derivation()));
            }
            words = kept.into();
        } else if !is_prologs && self.demands.is_exact {
            count = is_exact(grammar, &derivation(), self.form, store).into();
        }
        store.check_memory(self.bytes, None);
        match count {
            _ if store.heap.is_exhausted() => Verdict::Enough,
            0 => Verdict::Refuted,
            _ => self.keep(store, store.sentence(grammar, &words), derivation, count),
        }
    }

    fn keep(
        &mut self,
        store: &mut Store,
        text: String,
        derivation: &dyn Fn() -> Derivation,
        count: u64,
    ) -> Verdict {
        let (is_new, length) = (!self.sentences.contains_key(&text), text.len());
        self.count += count;
        if self.demands.counts || !is_new && self.kept >= self.limit {
            return Verdict::Accepted;
        } else if is_new && self.sentences.len() >= self.limit {
            store.note(Cause::Limit(Limit::Sentences), None);
            return Verdict::Enough;
        }
        let derivation = derivation();
        self.bytes += length + size_of_val(&derivation.branches[..]);
        self.kept += 1;
        self.sentences.entry(text).or_default().push(derivation);
        if self.sentences.len() == self.limit && length > LONG {
            Verdict::Last
        } else {
            Verdict::Accepted
        }
    }

    /// The number of derivations.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Adds the sentences that only another has, and tells whether there were any.
    pub(super) fn merge(&mut self, other: Collector) -> bool {
        let before = (self.sentences.len(), self.count);
        for (text, derivations) in other.sentences {
            if self.sentences.len() < self.limit {
                self.sentences.entry(text).or_insert(derivations);
            }
        }
        self.refuted = self.refuted.take().or(other.refuted);
        self.count = self.count.max(other.count);
        self.sentences.len() > before.0 || self.demands.counts && self.count > before.1
    }

    pub(super) fn sort_by_length(&mut self) {
        self.sentences.sort_by_cached_key(|text, _| text.chars().count());
    }

    /// The next sentence. With `repeats`, each comes once for each of its derivations.
    pub fn next(&mut self, repeats: bool) -> Option<&str> {
        let has_more = |(sentence, derivation): (usize, usize)| {
            repeats
                && self.sentences.get_index(sentence).is_some_and(|it| derivation + 1 < it.1.len())
        };
        let cursor = self
            .cursor
            .map_or((0, 0), |it| if has_more(it) { (it.0, it.1 + 1) } else { (it.0 + 1, 0) });
        self.cursor = Some(cursor);
        Some(self.sentences.get_index(cursor.0)?.0)
    }

    /// The derivation of the sentence that was handed out last.
    pub fn derivation(&self) -> Derivation {
        let found = self.cursor.and_then(|it| self.sentences.get_index(it.0)?.1.get(it.1));
        found.cloned().unwrap_or_default()
    }
}
