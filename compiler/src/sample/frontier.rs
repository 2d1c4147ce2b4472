//! Where the words of an unfinished derivation are, and how short it can still be.
//!
//! ```text
//! np --> np, pp.
//! ```
//!
//! A *round* is a category inside itself, with no word before it. Rounds are what could keep a
//! top-down search going for ever, so each has to add a word (Frost and Hafiz 2006).

use smallvec::{SmallVec, smallvec};

use super::guide::Guide;
use crate::caveat::Cause;
use crate::grammar::{ClassId, ItemKind, Predicate, RuleId, UNREAD};
use crate::search::{Role, Search, Store, TaskId};
use dcgen_prolog::term::{Terms, Value};

/// So many rounds that change their arguments may add nothing to the words that matter.
const MAX_IDLE_ROUNDS: usize = 6;

/// A place in the sentence.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Word(Value),
    /// One of the words of an entry that is yet to be chosen.
    Entry {
        task: TaskId,
        class: ClassId,
        offset: usize,
    },
}

#[derive(Default)]
pub(super) struct Frontier {
    /// The places before the first phrase that is not expanded.
    pub slots: SmallVec<[Slot; 8]>,
    /// The phrases that are not expanded, from left to right.
    pub phrases: SmallVec<[TaskId; 8]>,
    /// The fewest words that the sentence can have.
    pub length: usize,
}

/// A phrase that the walk is in.
struct Open {
    task: TaskId,
    predicate: Predicate,
    start: usize,
    phrases: usize,
    inner: Option<Round>,
}

/// The inner phrase of a round.
#[derive(Clone, Copy)]
struct Round {
    end: usize,
    phrases: usize,
    is_variant: bool,
    idle: usize,
}

impl Frontier {
    /// There is none if the derivation is no use. No word after the place `horizon` matters.
    pub fn of(
        search: &Search<'_>,
        store: &mut Store,
        guide: &Guide,
        horizon: usize,
    ) -> Option<Frontier> {
        let (grammar, mut frontier) = (search.grammar, Frontier::default());
        let mut open = SmallVec::<[Open; 8]>::new();
        let mut pending: SmallVec<[_; 16]> = smallvec![Some(TaskId(0))];
        let (mut owed, mut pushed_back) = (0, 0);
        while let Some(next) = pending.pop().filter(|_| store.heap.spend(1)) {
            let Some(id) = next else {
                let own = open.pop()?;
                let (end, phrases) = (frontier.length, frontier.phrases.len() - own.phrases);
                let mut idle = 0;
                if let Some(inner) = own.inner {
                    let is_empty = inner.end == end && inner.phrases == phrases;
                    let is_needless = is_empty || inner.end > horizon;
                    idle = if is_needless || inner.end == end && !inner.is_variant {
                        inner.idle + 1
                    } else {
                        0
                    };
                    owed += usize::from(inner.end == end && inner.is_variant);
                    if idle > MAX_IDLE_ROUNDS && inner.end <= horizon {
                        store.note(
                            Cause::EndlessSearch(own.predicate),
                            search.task(own.task).origin,
                        );
                    }
                    (!(is_needless && inner.is_variant) && idle <= MAX_IDLE_ROUNDS).then_some(())?;
                }
                let mut outer = open.iter_mut().rev().take_while(|it| it.start == own.start);
                if let Some(outer) = outer.find(|it| it.predicate == own.predicate) {
                    let is_variant = search.task(outer.task).call == search.task(own.task).call;
                    outer.inner = Some(Round { end, phrases, is_variant, idle });
                }
                continue;
            };
            let (kind, term) = (search.task(id).kind, store.heap.resolve(search.task(id).term));
            let mut slots = SmallVec::<[Slot; 2]>::new();
            match (kind, term.symbol().and_then(|it| it.as_entry())) {
                (ItemKind::Goal, _) => {}
                (ItemKind::Word, Some(entry)) => {
                    slots.extend(
                        grammar.rules[RuleId::new(entry)].items().map(|it| Slot::Word(it.1)),
                    );
                }
                (ItemKind::Word, None)
                    if term.arity() == 1 && store.symbols.text(term.symbol()?) == UNREAD =>
                {
                    pushed_back += 1
                }
                (ItemKind::Word, None) => slots.push(Slot::Word(term)),
                (ItemKind::Phrase, _) => {
                    match (search.children(id), search.role(&store.heap, id)) {
                        (Some(children), role) => {
                            if let Role::Defined(predicate) = role {
                                let (start, phrases) = (frontier.length, frontier.phrases.len());
                                open.push(Open {
                                    task: id,
                                    predicate,
                                    start,
                                    phrases,
                                    inner: None,
                                });
                                pending.push(None);
                            }
                            pending.extend(children.rev().map(Some));
                        }
                        (None, Role::Lookup(class)) => {
                            let width = guide.fewest_words(grammar, kind, term)?;
                            slots.extend((0..width).map(|offset| Slot::Entry {
                                task: id,
                                class,
                                offset,
                            }));
                        }
                        (None, _) => {
                            let fewest = guide.fewest_words(grammar, kind, term)?;
                            frontier.length =
                                frontier.length.saturating_add(fewest.saturating_sub(pushed_back));
                            pushed_back = pushed_back.saturating_sub(fewest);
                            frontier.phrases.push(id);
                        }
                    }
                }
            }
            let again = pushed_back.min(slots.len());
            pushed_back -= again;
            frontier.length = frontier.length.saturating_add(slots.len() - again);
            if frontier.phrases.is_empty() {
                frontier.slots.extend_from_slice(&slots[again..]);
            }
        }
        frontier.length = frontier.length.saturating_add(owed);
        (!store.heap.is_exhausted()).then_some(frontier)
    }
}
