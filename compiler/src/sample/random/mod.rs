//! Pairs at random.
//!
//! A *run* resolves the start goal with random choices, and the skeleton steers its size. A *draw* makes
//! runs until Prolog confirms one. Each draw has a seed of its own and depends on nothing but the rounds
//! before its own, so threads can share a round and still give the same pairs in the same order.
//!
//! Draws cannot tell that there are no more pairs. When they stop finding new ones they give up, and the
//! caller goes on with a deduction, which can.

mod cover;
mod draw;
mod forest;
mod masses;
mod order;
pub(super) mod picks;
mod purity;
mod run;
mod skeleton;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;

use dcgen_syntax::Term;
use rustc_hash::FxHashSet;

pub use forest::{Chance, ForestDrawer, words_of};
pub use skeleton::shares;

use self::draw::{Draw, Drawer, Setting};
use self::masses::NO_MASS;
use self::run::Aim;
use self::skeleton::Skeleton;
use crate::budget;
use crate::caveat::Caveat;
use crate::grammar::{Grammar, RuleId};
use crate::sample::random::picks::Picks;
use dcgen_prolog::common::limits::{Cancel, Limits};
use dcgen_prolog::term::Heap;

pub use draw::Drawn;

/// Which pairs are drawn, and how.
pub struct Lottery<'a> {
    pub grammar: &'a Grammar,
    /// What [`shares`] gives.
    pub shares: &'a [f64],
    pub limits: Limits,
    pub cancel: &'a Cancel,
    pub seed: u64,
    /// Its variables are holes.
    pub form: Option<Term<'a>>,
    pub lengths: Option<RangeInclusive<usize>>,
    /// If there are any, each pair uses one of them.
    pub through: &'a [RuleId],
    pub jobs: usize,
}

/// What the receiver of a pair makes of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reception {
    New,
    Known,
    /// No more are wanted.
    Last,
}

/// Remembers pairs by their fingerprints, which are so long that no two are likely ever to be equal.
#[derive(Default)]
pub struct Seen(FxHashSet<[u64; 2]>);

impl Seen {
    pub fn is_new(&mut self, pair: impl Hash) -> bool {
        let mut hasher = DefaultHasher::new();
        pair.hash(&mut hasher);
        let first = hasher.finish();
        hasher.write_u8(0);
        self.0.insert([first, hasher.finish()])
    }
}

/// A length that the skeleton allows. The arguments may not.
struct Length {
    words: usize,
    has_sentence: bool,
    misses: usize,
}

/// Tells when draws have stopped finding new pairs.
#[derive(Default)]
struct Tally {
    pairs: u64,
    steps_for_pairs: u64,
    vain_steps: u64,
    repeats: usize,
}

impl Tally {
    fn add_pair(&mut self) {
        self.pairs += 1;
        self.steps_for_pairs += std::mem::take(&mut self.vain_steps);
        self.repeats = 0;
    }

    fn is_hopeless(&self, limit: u64) -> bool {
        let usual = self.steps_for_pairs / self.pairs.max(1);
        self.repeats > budget::DRAWS_IN_A_ROUND
            || self.vain_steps > budget::steps_of_vain_draws(limit, usual)
    }
}

impl Lottery<'_> {
    /// Passes pairs until the last that is wanted, or until it gives up. The caveats are about rules
    /// that cannot be run.
    pub fn draw(&self, caveats: &mut Vec<Caveat>, receive: &mut dyn FnMut(Drawn) -> Reception) {
        let mut skeleton = Skeleton::new(self.grammar, self.shares);
        let mut lengths = self.possible_lengths(&mut skeleton);
        let route = (!self.through.is_empty()).then(|| skeleton.route(self.grammar, self.through));
        let setting = self.setting(&skeleton);
        let mut drawers = Vec::from_iter((0..self.jobs.max(1)).map(|_| Drawer::new(setting)));
        let mut random = fastrand::Rng::with_seed(self.seed);
        let mut tally = Tally::default();
        let mut size = 1;
        while self.lengths.is_none() || !lengths.is_empty() {
            let places = Vec::from_iter((0..size).map(|_| random.one_of(0..lengths.len())));
            let tickets = Vec::from_iter(places.iter().map(|place| Ticket {
                aim: Aim {
                    length: place.map(|it| lengths[it].words),
                    has_form: self.form.is_some(),
                    route: route.as_ref(),
                    covered: None,
                },
                seed: random.u64(..),
            }));
            for (draw, place) in draw_all(&mut drawers, &tickets).zip(places) {
                add_new(caveats, draw.caveats);
                if let Some(length) = place.map(|it| &mut lengths[it]) {
                    length.has_sentence |= draw.pair.is_some();
                    length.misses += usize::from(draw.pair.is_none());
                }
                tally.vain_steps += draw.steps;
                match draw.pair.map(&mut *receive) {
                    Some(Reception::Last) => return,
                    Some(Reception::New) => tally.add_pair(),
                    Some(Reception::Known) => tally.repeats += 1,
                    None => {}
                }
                if tally.is_hopeless(self.limits.steps) || self.cancel.is_cancelled() {
                    return;
                }
            }
            lengths.retain(|it| it.has_sentence || it.misses < budget::MAX_MISSES_OF_LENGTH);
            size = (2 * size).min(budget::DRAWS_IN_A_ROUND);
        }
    }

    fn setting<'a>(&'a self, skeleton: &'a Skeleton) -> Setting<'a> {
        let Lottery { grammar, limits, cancel, form, .. } = *self;
        let checks_rules = !self.through.is_empty();
        let trusts_runs = purity::is_pure_but_for_tests(grammar);
        Setting { grammar, skeleton, limits, cancel, form, checks_rules, trusts_runs }
    }

    /// There are none if no length is asked for, or if measuring them passes the limit on steps.
    fn possible_lengths(&self, skeleton: &mut Skeleton) -> Vec<Length> {
        let (Some(range), Some(start)) = (&self.lengths, self.grammar.starts.first()) else {
            return Vec::new();
        };
        let longest = match *range.end() {
            usize::MAX => budget::end_of_random_lengths(*range.start()),
            end => end,
        };
        let mut heap = Heap::default();
        heap.allow(self.limits.steps);
        if !skeleton.masses.measure(longest, &mut heap) {
            return Vec::new();
        }
        let start = skeleton.category(Some(start.predicate));
        let is_possible = |&words: &usize| skeleton.masses.of_category(start, words) != NO_MASS;
        let possible = (*range.start()..=longest).filter(is_possible);
        possible.map(|words| Length { words, has_sentence: false, misses: 0 }).collect()
    }
}

fn add_new(caveats: &mut Vec<Caveat>, more: Vec<Caveat>) {
    for caveat in more {
        if !caveats.contains(&caveat) {
            caveats.push(caveat);
        }
    }
}

/// All that decides a draw.
struct Ticket<'a> {
    aim: Aim<'a>,
    seed: u64,
}

/// The draws of a round, in order. A single drawer makes each only when it is asked for.
fn draw_all<'a>(
    drawers: &'a mut [Drawer<'_>],
    tickets: &'a [Ticket<'a>],
) -> Box<dyn Iterator<Item = Draw> + 'a> {
    if drawers.len() == 1 {
        return Box::new(tickets.iter().map(|ticket| drawers[0].draw(ticket.aim, ticket.seed)));
    }
    let shares = tickets.chunks(tickets.len().div_ceil(drawers.len()));
    std::thread::scope(|scope| {
        let threads = drawers.iter_mut().zip(shares).map(|(drawer, share)| {
            scope.spawn(move || Vec::from_iter(share.iter().map(|it| drawer.draw(it.aim, it.seed))))
        });
        let threads = Vec::from_iter(threads).into_iter();
        let joined = threads.map(|it| it.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
        Box::new(Vec::from_iter(joined).into_iter().flatten())
    })
}
