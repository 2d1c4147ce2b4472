//! Spells one derivation from left to right, and can go back to any of its choices.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::redundancy::is_redundant;
use crate::deduce::chart::Piece;
use crate::deduce::cycles::{Length, Survey};
use crate::deduce::guards::{Guards, Reading};
use crate::deduce::ids::GuardId;
use crate::derivation::{Branch, Derivation};
use crate::forest::NodeId;
use crate::search::Store;
use dcgen_prolog::term::Symbol;

/// The last decision of a plan: at this choice, the node of this rank. The rest is its parent plan.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Decision {
    choice: u32,
    rank: u32,
    parent: Option<u32>,
}

/// A node of the derivation, in the order of a walk.
#[derive(Clone, Copy)]
struct Visit {
    node: NodeId,
    /// Where to go on in its mother.
    mother: Option<Cursor>,
    /// The choice that it was taken at, if there was one.
    choice: Option<u32>,
}

#[derive(Clone, Copy)]
struct Cursor {
    visit: u32,
    piece: u32,
}

/// All of a run's state that is not on a stack.
#[derive(Clone, Copy)]
struct State {
    cursor: Option<Cursor>,
    /// That of the text if each later choice takes its shortest node.
    length: Length,
    /// The innermost condition that has begun.
    condition: Option<u32>,
    plan: Option<u32>,
    is_redundant: bool,
}

/// A constituent with several nodes, and the state just before it.
#[derive(Clone, Copy)]
struct Choice {
    constituent: NodeId,
    state: State,
    /// The heights of the stacks.
    words: u32,
    visits: u32,
    conditions: u32,
    saved: u32,
}

#[derive(Clone, Copy)]
struct Condition {
    start: u32,
    outer: Option<u32>,
}

/// A guard that has not seen enough of the text, or that objects to it.
#[derive(Clone, Copy)]
pub(super) struct Objection {
    guard: GuardId,
    start: u32,
    /// Where its first solution has to end. Without that, it has to fail.
    end: Option<u32>,
    /// The length of the text at which it is next tried.
    due: u32,
    visit: u32,
}

impl Objection {
    /// The place in the text at which a change is likeliest to help.
    pub fn place(self) -> u32 {
        self.end.unwrap_or(self.start)
    }
}

pub(super) struct Run<'a> {
    survey: &'a Survey<'a>,
    guards: &'a mut Guards,
    is_spaced: bool,
    state: State,
    words: Vec<Symbol>,
    visits: Vec<Visit>,
    choices: Vec<Choice>,
    conditions: Vec<Condition>,
    pending: Vec<Objection>,
    /// What was pending at each choice.
    saved: Vec<Objection>,
    plans: IndexSet<Decision, FxBuildHasher>,
    /// The plans whose last decisions the run has yet to come to, the next last.
    ahead: Vec<u32>,
}

impl<'a> Run<'a> {
    pub fn new(
        survey: &'a Survey<'a>,
        guards: &'a mut Guards,
        store: &mut Store,
        root: NodeId,
        is_spaced: bool,
    ) -> Self {
        let length = survey.ranking.of_constituent(root);
        let mut run = Run {
            survey,
            guards,
            is_spaced,
            state: State { cursor: None, length, condition: None, plan: None, is_redundant: false },
            words: Vec::new(),
            visits: Vec::new(),
            choices: Vec::new(),
            conditions: Vec::new(),
            pending: Vec::new(),
            saved: Vec::new(),
            plans: IndexSet::default(),
            ahead: Vec::new(),
        };
        run.enter(store, root);
        run
    }

    pub fn words(&self) -> &[Symbol] {
        &self.words
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.visits.iter().map(|visit| visit.node)
    }

    pub fn length(&self) -> Length {
        self.state.length
    }

    fn words_to_come(&self) -> u32 {
        self.state.length.words - self.words.len() as u32
    }

    /// Whether its plan has a redundant node.
    pub fn is_redundant(&self) -> bool {
        self.state.is_redundant
    }

    pub fn choice_count(&self) -> u32 {
        self.choices.len() as u32
    }

    /// How many words come before a choice.
    pub fn place_of(&self, choice: u32) -> u32 {
        self.choices[choice as usize].words
    }

    /// The constituent of a choice, and the node that was taken.
    pub fn taken_at(&self, choice: u32) -> (NodeId, NodeId) {
        let choice = &self.choices[choice as usize];
        (choice.constituent, self.visits[choice.visits as usize].node)
    }

    /// The plan that takes another node at a choice.
    pub fn decision(&self, choice: u32, rank: usize) -> Decision {
        Decision { choice, rank: rank as u32, parent: self.choices[choice as usize].state.plan }
    }

    fn ancestors(&self, visit: Option<u32>) -> impl Iterator<Item = &Visit> {
        let at = |visit: u32| &self.visits[visit as usize];
        std::iter::successors(visit.map(at), move |own| own.mother.map(|mother| at(mother.visit)))
    }

    /// The choices of the node of a guard, and of the nodes that it is in.
    pub fn choices_above(&self, objection: Objection) -> Vec<u32> {
        self.ancestors(Some(objection.visit)).filter_map(|visit| visit.choice).collect()
    }

    /// The choices in the text that a guard has read, and that of its own node.
    pub fn choices_seen_by(&self, objection: Objection) -> impl Iterator<Item = u32> + use<> {
        let first = self.choices.partition_point(|choice| choice.words < objection.start) as u32;
        let own = self.visits[objection.visit as usize].choice.filter(|&own| own < first);
        (first..self.choice_count()).chain(own)
    }

    pub fn loop_above_choice(&self, choice: u32) -> Vec<NodeId> {
        let choice = &self.choices[choice as usize];
        self.loop_above(choice.state.cursor, choice.constituent)
    }

    /// The constituents around a place that a constituent there can lead back to, outermost first.
    fn loop_above(&self, cursor: Option<Cursor>, own: NodeId) -> Vec<NodeId> {
        let around = self
            .ancestors(cursor.map(|it| it.visit))
            .map_while(|it| self.survey.constituent_of(it.node));
        let mut above =
            Vec::from_iter(around.take_while(|&it| self.survey.components.are_together(own, it)));
        above.reverse();
        above
    }

    /// Goes back as far as another plan differs from the run's.
    pub fn switch(&mut self, store: &mut Store, decision: Decision) {
        let last_of =
            |plans: &IndexSet<Decision, _>, plan: Option<u32>| plan.map(|it| plans[it as usize]);
        let target = Some(self.plans.insert_full(decision).0 as u32);
        let mut old = self.state.plan;
        let mut new = target;
        let mut first = decision.choice;
        // This goes on even if the steps run out, since a wrong choice would not fit the plan.
        while old != new {
            store.heap.spend(1);
            let [old_last, new_last] = [old, new].map(|plan| last_of(&self.plans, plan));
            let is_old_later = old_last.map(|it| it.choice) > new_last.map(|it| it.choice);
            let (plan, last) =
                if is_old_later { (&mut old, old_last) } else { (&mut new, new_last) };
            let Some(last) = last else { break };
            *plan = last.parent;
            first = first.min(last.choice);
        }
        // A run that was objected to may not have got as far as the plan's first difference.
        let first = (first as usize).min(self.choices.len() - 1);
        let plans = std::iter::successors(target, |&plan| self.plans[plan as usize].parent);
        self.ahead.clear();
        self.ahead
            .extend(plans.take_while(|&plan| self.plans[plan as usize].choice as usize >= first));

        let choice = self.choices[first];
        let end = self.choices.get(first + 1).map_or(self.saved.len(), |next| next.saved as usize);
        self.pending.clear();
        self.pending.extend_from_slice(&self.saved[choice.saved as usize..end]);
        self.state = choice.state;
        self.choices.truncate(first);
        self.words.truncate(choice.words as usize);
        self.visits.truncate(choice.visits as usize);
        self.conditions.truncate(choice.conditions as usize);
        self.saved.truncate(choice.saved as usize);
        self.enter(store, choice.constituent);
    }

    /// Whether the shortest text of a node is one space.
    fn is_one_space(&self, store: &Store, node: NodeId) -> bool {
        self.survey.ranking.of_node(node).words == 1
            && self.survey.first_character_of_node(&store.symbols, node) == Some(' ')
    }

    /// Whether another node would take away a space that was put in on request.
    pub fn closes_gap(&self, store: &Store, taken: NodeId, other: NodeId) -> bool {
        self.is_spaced
            && self.survey.ranking.of_node(other).words == 0
            && self.is_one_space(store, taken)
    }

    /// The node to take if the plan does not say.
    fn usual_node(&mut self, store: &mut Store, constituent: NodeId, nodes: &[NodeId]) -> NodeId {
        let last = self.words.last().and_then(|&word| store.symbols.as_character(word));
        let is_gap = self.is_spaced
            && self.survey.ranking.of_constituent(constituent).words == 0
            && self.words_to_come() > 0
            && last.is_some_and(|character| !character.is_whitespace());
        if is_gap && let Some(&space) = nodes.iter().find(|&&node| self.is_one_space(store, node)) {
            return space;
        }
        if self.survey.looping_daughter(nodes[0]).is_none() {
            return nodes[0];
        }
        let above = self.loop_above(self.state.cursor, constituent);
        let is_own = |node: &NodeId| !is_redundant(self.survey, store, constituent, *node, &above);
        nodes.iter().copied().find(is_own).unwrap_or(nodes[0])
    }

    /// Chooses a node of a constituent, and moves into it.
    #[inline]
    fn enter(&mut self, store: &mut Store, constituent: NodeId) {
        let ranking = &self.survey.ranking;
        let nodes = ranking.alternatives(constituent);
        let mut visit = Visit { node: nodes[0], mother: self.state.cursor, choice: None };
        if nodes.len() > 1 {
            let number = self.choice_count();
            self.choices.push(Choice {
                constituent,
                state: self.state,
                words: self.words.len() as u32,
                visits: self.visits.len() as u32,
                conditions: self.conditions.len() as u32,
                saved: self.saved.len() as u32,
            });
            self.saved.extend_from_slice(&self.pending);
            visit.choice = Some(number);
            if let Some(plan) =
                self.ahead.pop_if(|plan| self.plans[*plan as usize].choice == number)
            {
                visit.node = nodes[self.plans[plan as usize].rank as usize];
                let above = self.loop_above(self.state.cursor, constituent);
                self.state.plan = Some(plan);
                self.state.is_redundant |=
                    is_redundant(self.survey, store, constituent, visit.node, &above);
            } else {
                visit.node = self.usual_node(store, constituent, nodes);
            }
            self.state.length =
                self.state.length + ranking.of_node(visit.node) - ranking.of_node(nodes[0]);
        }
        self.state.cursor = Some(Cursor { visit: self.visits.len() as u32, piece: 0 });
        self.visits.push(visit);
    }

    /// Spells up to the end of the text, or to a guard that objects.
    pub fn go_on(&mut self, store: &mut Store) -> Option<Objection> {
        while let Some(Cursor { visit, piece }) = self.state.cursor.filter(|_| store.heap.spend(1))
        {
            let own = self.visits[visit as usize];
            let Some(&next) = self.survey.chart.forest.parts(own.node).get(piece as usize) else {
                self.state.cursor = own.mother;
                continue;
            };
            self.state.cursor = Some(Cursor { visit, piece: piece + 1 });
            let here = self.words.len() as u32;
            match next {
                Piece::Daughter(daughter) => self.enter(store, daughter),
                Piece::Word(word) => self.words.push(word),
                Piece::Unless(guard) => {
                    self.pending.push(Objection {
                        guard,
                        start: here,
                        end: None,
                        due: here + 1,
                        visit,
                    });
                }
                Piece::If => {
                    self.conditions.push(Condition { start: here, outer: self.state.condition });
                    self.state.condition = Some(self.conditions.len() as u32 - 1);
                }
                Piece::Then(guard) => {
                    let Some(condition) = self.state.condition else { continue };
                    let Condition { start, outer } = self.conditions[condition as usize];
                    self.state.condition = outer;
                    let end = Some(here);
                    self.pending.extend(guard.map(|guard| Objection {
                        guard,
                        start,
                        end,
                        due: here,
                        visit,
                    }));
                }
                // Only sampling makes these.
                Piece::AnyEntry(_) | Piece::Next => {}
            }
            if matches!(next, Piece::Word(_) | Piece::Then(_))
                && let Some(objection) = self.ask_guards(store, false)
            {
                return Some(objection);
            }
        }
        self.ask_guards(store, true)
    }

    /// The objection of the first guard that has one, if a guard that is due has any.
    fn ask_guards(&mut self, store: &mut Store, is_whole: bool) -> Option<Objection> {
        let here = self.words.len() as u32;
        let mut objection: Option<Objection> = None;
        for index in (0..self.pending.len()).rev() {
            let pending = self.pending[index];
            // Repairs go from left to right, so an objection makes all earlier guards due.
            if pending.due > here && !is_whole && objection.is_none() {
                continue;
            }
            let words = &self.words[pending.start as usize..];
            match self.guards.read(self.survey.grammar, store, pending.guard, words, is_whole) {
                Reading::NeedsMore if pending.end == Some(here) => {
                    self.pending[index].due = here + 1
                }
                // A long guard is run again only when the text has grown by a share of its length.
                Reading::NeedsMore => self.pending[index].due = here + 1 + words.len() as u32 / 4,
                Reading::Takes(count) if Some(pending.start + count as u32) != pending.end => {
                    objection = Some(pending)
                }
                Reading::Fails if pending.end.is_some() => objection = Some(pending),
                _ => drop(self.pending.remove(index)),
            }
        }
        objection
    }

    /// That of a finished run.
    pub fn derivation(&self) -> Derivation {
        let forest = &self.survey.chart.forest;
        let mut branches = Vec::new();
        let mut nodes = self.nodes();
        let mut open = Vec::from_iter(nodes.next().map(|root| (root, forest.parts(root).iter())));
        while let Some((node, pieces)) = open.last_mut() {
            match pieces.next() {
                Some(&Piece::Word(word)) => branches.push(Branch::Word(word)),
                Some(Piece::Daughter(_)) => {
                    let Some(daughter) = nodes.next() else { break };
                    branches.extend(forest[daughter].rule.map(Branch::Open));
                    open.push((daughter, forest.parts(daughter).iter()));
                }
                Some(_) => {}
                None => {
                    branches.extend(forest[*node].rule.map(|_| Branch::Close));
                    open.pop();
                }
            }
        }
        Derivation::new(branches)
    }
}
