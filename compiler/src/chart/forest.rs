//! The answers of a chart with their derivations, and the length of the shortest text of each.

use crate::grammar::Origin;
use crate::grammar::RuleId;
use dcgen_prolog::term::Symbol;

dcgen_prolog::index_type! {
    AnswerId
}
dcgen_prolog::index_type! {
    /// A goal on the words from some place on.
    GuardId
}

/// A part of a derivation, from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Word(Symbol),
    Child(AnswerId),
    /// The guard has to fail on the words from here.
    Unless(GuardId),
    /// A condition, or the part of a rule before its cut, begins.
    If,
    /// It ends, and the guard's first solution has to end here too.
    Then(GuardId),
    /// It ends, and has no guard.
    Anyway,
}

pub(super) struct Answer {
    /// Where the values of its call's wanted variables are in the chart's cells.
    pub values: (u32, u32),
    /// How many answers in a row have grown out of one another, up to this, with no progress.
    pub idle: u16,
    /// Forward, the number of its table: the other answers there have other forms.
    pub table: Option<u32>,
    /// The round of its table that it was last derived in.
    pub round: u32,
    /// The fewest words that it can have.
    pub length: u32,
    /// Its derivations in [`Forest::order`], once the forest is settled. The first ends in no cycle.
    derivations: (u32, u32),
}

#[derive(Clone, Copy)]
pub(super) struct Derivation {
    pub answer: AnswerId,
    /// The root has none.
    pub rule: Option<RuleId>,
    pub pieces: (u32, u32),
    pub round: u32,
    /// The item that used an answer of a call that was still running. Every cycle is made of such.
    pub looping: Option<Origin>,
    pub length: u32,
}

#[derive(Default)]
pub(super) struct Forest {
    pub answers: Vec<Answer>,
    pub derivations: Vec<Derivation>,
    pub pieces: Vec<Piece>,
    /// The derivations by answer, shortest first.
    order: Vec<u32>,
}

impl std::ops::Index<AnswerId> for Forest {
    type Output = Answer;

    #[inline]
    fn index(&self, id: AnswerId) -> &Answer {
        &self.answers[id.index()]
    }
}

impl Forest {
    pub fn clear(&mut self) {
        self.answers.clear();
        self.derivations.clear();
        self.pieces.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.answers[..])
            + size_of_val(&self.derivations[..])
            + size_of_val(&self.pieces[..])
    }

    pub fn add_answer(&mut self, values: (u32, u32), idle: u16, table: Option<u32>) -> AnswerId {
        self.answers.push(Answer {
            values,
            idle,
            table,
            round: 0,
            length: u32::MAX,
            derivations: (0, 0),
        });
        AnswerId::new(self.answers.len() - 1)
    }

    /// Its pieces are those from `first` on. It replaces the answer's derivations of earlier rounds.
    pub fn add_derivation(
        &mut self,
        answer: AnswerId,
        rule: Option<RuleId>,
        first: usize,
        round: u32,
        looping: Option<Origin>,
    ) {
        let pieces = (first as u32, self.pieces.len() as u32);
        self.answers[answer.index()].round = round;
        self.derivations.push(Derivation {
            answer,
            rule,
            pieces,
            round,
            looping,
            length: u32::MAX,
        });
    }

    pub fn add_root_derivation(&mut self, root: AnswerId, child: AnswerId) {
        self.pieces.push(Piece::Child(child));
        self.add_derivation(root, None, self.pieces.len() - 1, 0, None);
    }

    pub fn pieces_of(&self, derivation: &Derivation) -> &[Piece] {
        &self.pieces[derivation.pieces.0 as usize..derivation.pieces.1 as usize]
    }

    /// The numbers of an answer's derivations, shortest first.
    #[inline]
    pub fn derivations_of(&self, answer: AnswerId) -> &[u32] {
        let (start, end) = self[answer].derivations;
        &self.order[start as usize..end as usize]
    }

    /// Whether a daughter of the last of some nested answers would close a cycle. One on which the
    /// form is rewritten, as a double negation is, gives a wording of its own and may be gone round once.
    pub fn closes_cycle(&self, above: &[AnswerId], daughter: AnswerId) -> bool {
        let Some(start) = above.iter().position(|&it| it == daughter) else { return false };
        let (table, between) = (self[daughter].table, &above[start + 1..]);
        between.contains(&daughter)
            || !between.iter().any(|&it| table.is_some() && self[it].table == table)
    }

    /// Finds the lengths, and sorts the derivations by them.
    pub fn settle(&mut self) {
        let answers = &self.answers;
        self.derivations.retain(|it| it.round == answers[it.answer.index()].round);
        let mut shortest = vec![u32::MAX; self.answers.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for number in 0..self.derivations.len() {
                let lengths =
                    self.pieces_of(&self.derivations[number]).iter().map(|piece| match piece {
                        Piece::Word(_) => 1,
                        Piece::Child(child) => self[*child].length,
                        _ => 0,
                    });
                let length = lengths.fold(0, u32::saturating_add);
                let derivation = &mut self.derivations[number];
                derivation.length = length;
                let answer = &mut self.answers[derivation.answer.index()];
                if length < answer.length {
                    (answer.length, shortest[derivation.answer.index()], has_changed) =
                        (length, number as u32, true);
                }
            }
        }
        let usable = || self.derivations.iter().enumerate().filter(|(_, it)| it.length < u32::MAX);
        let mut end = 0;
        usable().for_each(|(_, it)| self.answers[it.answer.index()].derivations.1 += 1);
        for answer in &mut self.answers {
            (answer.derivations, end) = ((end, end), end + answer.derivations.1);
        }
        self.order.resize(end as usize, 0);
        for (number, derivation) in usable() {
            let range = &mut self.answers[derivation.answer.index()].derivations;
            self.order[range.1 as usize] = number as u32;
            range.1 += 1;
        }
        for (answer, shortest) in self.answers.iter().zip(shortest) {
            let own = &mut self.order[answer.derivations.0 as usize..answer.derivations.1 as usize];
            own.sort_by_key(|&number| {
                (self.derivations[number as usize].length, number != shortest)
            });
        }
    }
}
