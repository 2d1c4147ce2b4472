//! The end of a rule's use: words that nothing has bound, a last look at the goals that ran backward,
//! and the derivation for the forest.

use smallvec::SmallVec;

use super::forest::Piece;
use super::frame::Frame;
use super::items::{Item, Role, Status};
use super::{Doubts, Filling, Way};
use crate::caveat::Cause;
use crate::grammar::Origin;
use crate::grammar::{ItemKind, Nature};
use crate::search::Step;
use dcgen_prolog::term::{Symbol, Terms, Value};

impl<'a> Filling<'a> {
    pub(super) fn unbound_word(&self, frame: &Frame<'_>) -> Option<Item> {
        let mut words =
            self.chart.items.items[frame.base..].iter().filter(|it| it.kind == ItemKind::Word);
        words.find(|word| !self.store.heap.is_ground(word.term)).copied()
    }

    pub(super) fn can_guess_words(&self) -> bool {
        self.grammar.has_characters() || self.way == Way::Forward
    }

    /// A character is any printable one. Forward, a word is any name of the form.
    pub(super) fn guess_word(&mut self, frame: &Frame<'a>, word: Item) -> bool {
        let heap = &self.store.heap;
        let Some(variable) = heap.variables(word.term).next() else { return false };
        let is_wanted =
            (1..=frame.call.2).any(|root| heap.contains(frame.call.1.get(root), variable));
        let values: Vec<Symbol> =
            match self.chart.selection.as_ref().filter(|_| !self.grammar.has_characters()) {
                Some(selection) => selection.names().collect(),
                None => {
                    let (env, as_atoms) = (
                        &mut self.store.env(self.grammar),
                        self.grammar.terminals == dcgen_syntax::Terminals::Chars,
                    );
                    let printable = env.atom("print");
                    let members = env.members_of_type(printable).unwrap_or_default();
                    members
                        .into_iter()
                        .chain(['\n', '\t'])
                        .map(|it| env.symbols.character(it, as_atoms))
                        .collect()
                }
            };
        match (self.grammar.has_characters(), is_wanted || !self.open_items(frame).is_empty()) {
            (true, _) => self.add_doubt(frame, Cause::OpenCharacter, word),
            (false, true) => self.chart.tables[frame.table.index()].doubts |= Doubts::GUESSED,
            (false, false) => {
                self.add_doubt(frame, Cause::UnboundWord, word);
                return false;
            }
        }
        let each = |has_derivation, value| {
            has_derivation
                | self.branch(frame, |this| this.store.heap.unify(variable, Value::constant(value)))
        };
        values.into_iter().fold(false, each)
    }

    /// Whether each goal that was run backward gives the same when it is run as Prolog does.
    fn holds_in_prolog(&mut self, frame: &Frame<'a>) -> bool {
        (0..frame.rule.body.len()).map(|source| frame.base + source).all(|index| {
            let item = self.item(index);
            if item.kind != ItemKind::Goal || item.status == Status::Solved {
                return true;
            }
            let is_doubtful = match self.role(item) {
                Role::Call(predicate) => self.grammar.runs_on_machine(predicate),
                _ => self.nature(item.term) == Nature::Conversion,
            };
            let (mark, occasion) =
                (self.store.heap.mark(), self.occasion(frame, index, false, false));
            let step =
                is_doubtful.then(|| self.store.try_in_prolog(self.grammar, item.term, &occasion));
            let holds = match step {
                Some(Ok(Step::Becomes(solutions))) => {
                    self.store.has_solution(self.grammar, solutions)
                }
                step => step != Some(Ok(Step::False)),
            };
            self.store.heap.undo(mark);
            holds
        })
    }

    pub(super) fn complete(&mut self, frame: &Frame<'a>) -> bool {
        if !self.grammar.meaning().is_pure && !self.holds_in_prolog(frame) {
            return false;
        }
        let used =
            self.chart.items.items[frame.base..].iter().filter_map(|item| match item.status {
                Status::Answered(answer, is_running) => {
                    let origin = frame
                        .origin(item.source as usize)
                        .unwrap_or(Origin { rule: frame.rule_id, item: 0 });
                    Some((answer, is_running.then_some(origin)))
                }
                _ => None,
            });
        let used: SmallVec<[_; 8]> = used.collect();
        let Some(answer) = self.answer(frame, &used) else { return false };
        if frame.rule.predicate.is_phrase {
            let first = self.chart.forest.pieces.len();
            for source in 0..=frame.rule.body.len() {
                self.add_guards(frame, source);
                if source < frame.rule.body.len() {
                    self.add_pieces(frame.base + source);
                }
            }
            let looping = used.iter().find_map(|it| it.1);
            self.chart.forest.add_derivation(
                answer,
                Some(frame.rule_id),
                first,
                frame.round,
                looping,
            );
        }
        true
    }

    fn add_pieces(&mut self, index: usize) {
        let mut pending: SmallVec<[usize; 8]> = smallvec::smallvec![index];
        while let Some(item) = pending.pop().map(|index| self.item(index)) {
            match (item.kind, item.status) {
                (ItemKind::Word, _) => {
                    let word = self.store.word(self.grammar, item.term, None);
                    self.chart.forest.pieces.extend(word.map(Piece::Word));
                }
                (ItemKind::Phrase, Status::Answered(answer, _)) => {
                    self.chart.forest.pieces.push(Piece::Child(answer))
                }
                (ItemKind::Phrase, Status::Replaced(first, end)) => {
                    pending.extend((first as usize..end as usize).rev())
                }
                _ => {}
            }
        }
    }
}
