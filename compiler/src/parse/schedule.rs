//! Which spelling of a sentence is tried when, and which parser runs on it.
//!
//! Spellings are tried from the nearest to the furthest, and the first that has a parse is the only
//! one that counts. The choice of parser depends on the grammar and the sentence alone, never on an
//! earlier sentence, so that neither the forms nor their order do.

use dcgen_syntax::Terminals;

use super::results::meets_left_recursion;
use super::tokens::Spelling::{self, *};
use super::{Engine, Parser};
use crate::budget::{GLANCE_STEPS_PER_WORD, MAX_OPEN_PIECE, SHORT_LR_TURN};
use crate::caveat::{Cause, Caveat};
use crate::grammar::Grammar;
use crate::search::Store;
use dcgen_prolog::Halt;
use dcgen_prolog::term::Value;

use FinalMark::{Ignored, Kept};

/// How a grammar is parsed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Plan {
    /// It runs from the form. The LR parser proposes forms, and Prolog has to print them so.
    Printer,
    /// It has cuts or the like, so only the machine knows what it means.
    Impure,
    /// Characters are too many for the LR parser to be quick, so it is the last resort.
    Characters,
    /// The machine is the quicker one, unless the sentence is very ambiguous.
    MachineFirst,
    /// Short sentences lead into left recursion, so the machine would mostly start in vain.
    LrFirst,
}

impl Plan {
    fn of(grammar: &Grammar) -> Plan {
        if grammar.is_printer() {
            Plan::Printer
        } else if !grammar.meaning().is_pure {
            Plan::Impure
        } else if grammar.has_characters() {
            Plan::Characters
        } else if meets_left_recursion_soon(grammar) {
            Plan::LrFirst
        } else {
            Plan::MachineFirst
        }
    }
}

/// Runs the start goal on ever longer lists of unknown words. The shapes of the rules are not enough
/// to go by: features often keep a category from calling itself, and then the machine is far quicker.
fn meets_left_recursion_soon(grammar: &Grammar) -> bool {
    if grammar.database().left_recursive.is_empty() {
        return false;
    }
    let mut store = Store::new(grammar);
    store.heap.allow(SHORT_LR_TURN / 10);
    let mut words = Value::NIL;
    while store.heap.spend(GLANCE_STEPS_PER_WORD) {
        let Some((goal, _)) = store.start_goal(grammar, words) else { break };
        if meets_left_recursion(grammar, &mut store, goal) {
            return true;
        }
        let word = store.heap.variable();
        words = store.heap.list(&[word], words);
    }
    false
}

/// How far the machine may go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    /// A few steps for each word, and no left recursion.
    Glance,
    UntilLeftRecursion,
    /// All steps, with tables for left recursion.
    Whole,
}

/// How a parser's turn has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
enum Outcome {
    /// The other parser would find no more.
    Complete,
    /// It came to an end, but gave up on a goal or a cycle that the other parser may get through.
    Doubtful,
    LeftRecursion,
    OverLimit,
}

/// What becomes of a `.`, `!` or `?` at the end of a sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FinalMark {
    Kept,
    Ignored,
}

impl Parser {
    /// The spellings to try, nearest first.
    pub(super) fn spellings(&self) -> &'static [Spelling] {
        match self.grammar.terminals {
            _ if self.as_split => &[Verbatim],
            Terminals::Words => &[AsTyped, Punctuated, Uncapitalised, Split, Restored, Guessed],
            Terminals::Pieces if self.grammar.is_printer() => &[Guessed],
            Terminals::Pieces => &[AsTyped, Guessed],
            _ => &[AsTyped],
        }
    }

    /// Looks for the parses of the current sentence, and tells whether it has any.
    pub(super) fn search(&mut self) -> bool {
        let all = self.spellings();
        // Ignoring a final mark is a smaller liberty than a guess, such as that `7.` is an atom.
        let (sure, guesses) = all.split_at(all.partition_point(|&it| it < Guessed));
        let groups = [(sure, Kept), (sure, Ignored), (guesses, Ignored), (guesses, Kept)];
        let attempts = groups
            .into_iter()
            .flat_map(|(spellings, mark)| spellings.iter().map(move |&spelling| (spelling, mark)));
        self.begin_turn(Engine::Machine);
        let mut failed = Vec::new();
        let mut caveats = Vec::new();
        for (spelling, mark) in attempts {
            let length = match mark {
                Kept => Some(self.sentence.len()),
                Ignored => self.length_without_final_mark(),
            };
            let Some(length) = length else { continue };
            self.tokenise(spelling, length);
            // A guess can turn an atom into a compound term, and leave its token as it was.
            let may_have_terms = spelling == Guessed && self.has_compound_words;
            if self.tokens.has_gap() || failed.contains(&self.tokens) && !may_have_terms {
                continue;
            }
            self.run_parsers(length);
            self.note_long_pieces(spelling);
            if self.has_results() || self.store.heap.is_exhausted() {
                return self.has_results();
            }
            // The errors that a wrong guess runs into say nothing about the sentence.
            let is_wild = spelling == Guessed && !self.grammar.is_text();
            let is_error = |it: &Caveat| matches!(it.cause, Cause::Thrown(_) | Cause::Stuck(_));
            caveats.extend(self.store.caveats.drain(..).filter(|it| !(is_wild && is_error(it))));
            failed.push(self.tokens.clone());
        }
        caveats.into_iter().for_each(|it| self.store.note(it.cause, it.origin));
        false
    }

    fn note_long_pieces(&mut self, spelling: Spelling) {
        let has_open_pieces =
            spelling == Guessed && self.grammar.is_text() && self.vocabulary().has_open_words;
        if has_open_pieces && self.tokens.pieces.len() > MAX_OPEN_PIECE {
            self.store.note(Cause::LongPiece, None);
        }
    }

    /// Parses the tokens of the first `length` bytes of the sentence.
    fn run_parsers(&mut self, length: usize) {
        let all_steps = self.limits.steps;
        match *self.plan.get_or_init(|| Plan::of(&self.grammar)) {
            Plan::Printer => {
                self.run_lr(all_steps);
                self.keep_printed_forms(length);
                if self.grammar.is_direction_guessed()
                    && !self.has_results()
                    && self.misprint.is_none()
                {
                    self.doubt_direction();
                }
            }
            Plan::Impure => _ = self.machine_turn(Turn::Whole),
            Plan::Characters => match self.machine_turn(Turn::UntilLeftRecursion) {
                Outcome::Complete | Outcome::Doubtful => {}
                Outcome::LeftRecursion => self.lr_then_machine(all_steps),
                Outcome::OverLimit => self.run_lr(all_steps),
            },
            Plan::MachineFirst => match self.machine_turn(Turn::Glance) {
                // Only the LR parser skips silent words.
                Outcome::Complete if self.has_results() || !self.vocabulary().has_silent_words => {}
                Outcome::LeftRecursion => self.lr_then_machine(all_steps),
                _ => self.lr_then_machine(all_steps.min(SHORT_LR_TURN)),
            },
            Plan::LrFirst => self.lr_then_machine(all_steps),
        }
    }

    /// A grammar that only looks like a printer must not lose the parses that Prolog finds.
    fn doubt_direction(&mut self) {
        let is_exhausted = self.store.heap.is_exhausted();
        let turn = if self.outcome() == Outcome::OverLimit { Turn::Whole } else { Turn::Glance };
        let caveats = std::mem::take(&mut self.store.caveats);
        let outcome = self.machine_turn(turn);
        if outcome == Outcome::Complete && self.has_results() {
            return;
        }
        self.begin_turn(Engine::Machine);
        self.store.caveats = caveats;
        if is_exhausted {
            self.store.heap.exhaust();
        }
    }

    /// Runs the LR parser, and then the machine if that may find more.
    fn lr_then_machine(&mut self, steps: u64) {
        self.run_lr(steps);
        match self.outcome() {
            Outcome::Complete => {}
            Outcome::Doubtful => self.get_second_opinion(),
            Outcome::OverLimit | Outcome::LeftRecursion => {
                let has_steps_left = steps < self.limits.steps && self.store.heap.steps() > steps;
                if self.machine_turn(Turn::Whole) == Outcome::OverLimit && has_steps_left {
                    self.run_lr(self.limits.steps);
                }
            }
        }
    }

    /// Replaces the LR parser's doubtful results by the machine's, if those are better.
    fn get_second_opinion(&mut self) {
        let caveats = std::mem::take(&mut self.store.caveats);
        let had_results = self.has_results();
        let turn = if had_results { Turn::Glance } else { Turn::UntilLeftRecursion };
        let is_better = match self.machine_turn(turn) {
            Outcome::Complete => self.has_results() || !had_results,
            Outcome::Doubtful => !had_results,
            Outcome::LeftRecursion | Outcome::OverLimit => false,
        };
        if !is_better {
            // The LR parser still has its forest.
            self.begin_turn(Engine::Lr);
            self.store.caveats = caveats;
        }
    }

    fn machine_turn(&mut self, turn: Turn) -> Outcome {
        self.begin_turn(Engine::Machine);
        let steps = match turn {
            Turn::Glance => GLANCE_STEPS_PER_WORD * (self.tokens.pieces.len() as u64 + 2),
            Turn::UntilLeftRecursion | Turn::Whole => self.limits.steps,
        };
        let whole = self.store.heap.restrict(steps);
        let mut outcome = None;
        for words in self.readings() {
            match self.run_machine(words, turn != Turn::Whole) {
                None => {}
                Some(Halt::Exception) => outcome = Some(Outcome::Doubtful),
                Some(Halt::LeftRecursion) => return Outcome::LeftRecursion,
                Some(Halt::Steps | Halt::Memory | Halt::Cancelled) => return Outcome::OverLimit,
            }
        }
        self.store.heap.end_run(whole);
        outcome.unwrap_or_else(|| self.outcome())
    }

    /// What the caveats say about the turn that has just ended.
    fn outcome(&self) -> Outcome {
        let is_doubt = |it: &Caveat| {
            it.is_shortfall() || matches!(it.cause, Cause::Regress(_) | Cause::ManyReadings)
        };
        if self.caveats().iter().any(Caveat::is_limit) {
            Outcome::OverLimit
        } else if self.caveats().iter().any(is_doubt) {
            Outcome::Doubtful
        } else {
            Outcome::Complete
        }
    }
}
