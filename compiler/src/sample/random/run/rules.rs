//! Chooses and applies the rules of a phrase or a goal.

use super::super::masses::NO_MASS;
use super::super::order::Turn;
use super::super::skeleton::NEVER;
use super::choices::Alternatives;
use super::{Callee, Form, Run, Task, TaskId};
use crate::budget;
use crate::grammar::{ItemKind, Origin, Predicate, RuleId, RuleSet};
use crate::sample::random::picks::Picks;
use dcgen_prolog::term::Terms;

/// Rules are tried in the order of these fields.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    distance: u32,
    /// Whether the rule is no way to the aim. Arguments may still leave no other.
    is_last_resort: bool,
    height: u32,
    /// The time at which a clock rings that runs at the rate of the rule's chance. The earliest is
    /// then a draw by weight, and so is each next one among the rest.
    time: f64,
}

impl Run<'_> {
    pub(super) fn expand(&mut self, id: TaskId, callee: Callee) -> bool {
        let Task { row, end, .. } = *self.task(id);
        // What earlier phrases have taken beyond their shares, or left over, is made up for here.
        let left = end.saturating_sub(self.now.words);
        let is_measured = self.is_measured(callee.predicate);
        let share = is_measured.then(|| self.skeleton.masses.split(row, left, self.random));
        self.choose_rule(id, callee, share.flatten().unwrap_or(left))
    }

    pub(super) fn choose_rule(&mut self, id: TaskId, callee: Callee, length: usize) -> bool {
        let is_on_route = self.task(id).is_on_route;
        if let Some(only) = self.skeleton.only_rule(callee.category).filter(|_| !is_on_route) {
            return self.apply(id, only, length);
        }
        self.branch(id, Alternatives::Rules { callee, length, tried: None, rest: None })
    }

    fn is_measured(&self, predicate: Predicate) -> bool {
        self.aim.length.is_some() && predicate.is_phrase
    }

    fn mass(&self, rule: RuleId, predicate: Predicate, length: usize) -> f64 {
        let plan = &self.skeleton.plans[rule.index()];
        if self.is_measured(predicate) {
            return plan.mass + self.skeleton.masses.of_shape(plan.shape, length);
        }
        plan.ending_mass
    }

    /// A draw by weight, where that is all there is to the order.
    pub(super) fn first_rule(
        &mut self,
        id: TaskId,
        Callee { predicate, category }: Callee,
        length: usize,
    ) -> Option<RuleId> {
        if self.aim.covered.is_some() {
            return self.first_rule_of_cover(id, predicate);
        }
        if self.task(id).is_on_route {
            return None;
        }
        if self.is_measured(predicate) {
            return self.skeleton.masses.draw(category, length, self.random).map(RuleId::new);
        }
        self.skeleton.draw_rule(category, self.random)
    }

    /// The end of the route, or a new word. This spares the ranking of a large lexicon.
    fn first_rule_of_cover(&mut self, id: TaskId, predicate: Predicate) -> Option<RuleId> {
        let rules = &self.grammar.rules;
        if self.task(id).is_on_route {
            let mut targets = self.aim.route?.targets.iter().copied();
            return targets.find(|&it| rules[it].predicate == predicate);
        }
        let (before, after) =
            rules.of(predicate).split_at(self.random.place_among(rules.of(predicate).len()));
        let mut in_turn = after.iter().chain(before).copied();
        let first = in_turn.clone().next().filter(|_| rules.of(predicate).len() > RuleSet::FEW);
        in_turn.find(|&it| !self.is_covered(it)).or(first).filter(|&it| rules[it].is_lexical())
    }

    fn is_covered(&self, rule: RuleId) -> bool {
        self.aim
            .covered
            .is_some_and(|it| it.contains(rule.index()) || self.room.rules.contains(&rule))
    }

    /// The rules that have not been tried, with the next one last.
    pub(super) fn other_rules(
        &mut self,
        id: TaskId,
        predicate: Predicate,
        length: usize,
        tried: Option<RuleId>,
    ) -> Vec<RuleId> {
        let grammar = self.grammar;
        let goal = self.store.heap.resolve(self.task(id).term);
        let rules = grammar.rules.candidates(predicate, &self.store.heap, goal);
        self.store.heap.spend(rules.len() as u64 / budget::MASSES_FOR_STEP);
        let rules = rules.iter().filter(|&&rule| Some(rule) != tried);
        let ranked = rules.filter_map(|&rule| Some((self.rank(id, rule, length)?, rule)));
        let mut ranked = Vec::from_iter(ranked);
        ranked.sort_by(|one, other| other.partial_cmp(one).unwrap_or(std::cmp::Ordering::Equal));
        ranked.into_iter().map(|(_, rule)| rule).collect()
    }

    fn rank(&mut self, id: TaskId, rule: RuleId, length: usize) -> Option<Rank> {
        let plan = &self.skeleton.plans[rule.index()];
        let route = self.aim.route.filter(|_| self.task(id).is_on_route);
        let distance = route.map_or(0, |it| it.distance(self.skeleton, rule));
        if distance == NEVER || plan.height == NEVER {
            return None;
        }
        let mass = self.mass(rule, self.grammar.rules[rule].predicate, length);
        let is_last_resort = mass == NO_MASS || self.is_covered(rule);
        let rate = if is_last_resort { plan.mass } else { mass };
        Some(Rank {
            distance: if self.aim.covered.is_some() { distance } else { 0 },
            is_last_resort,
            height: if is_last_resort { plan.height } else { 0 },
            time: (-(1.0 - self.random.f64()).ln()).ln() - rate,
        })
    }

    /// Puts a rule's items in the place of a task, if its head unifies. They should have so many words.
    pub(super) fn apply(&mut self, id: TaskId, rule_id: RuleId, length: usize) -> bool {
        let rule = &self.grammar.rules[rule_id];
        let plan = &self.skeleton.plans[rule_id.index()];
        let Task { term, origin: caller, is_on_route, nesting, .. } = *self.task(id);
        let knows_form = self.aim.has_form && self.form_of(id) == Form::Known;
        let roots = self.store.heap.load(&rule.terms);
        if !self.store.heap.unify(roots.get(0), term) {
            return false;
        }
        let first = self.task_count();
        // The library's goals are blamed on the user's goal that called them.
        let is_library = self.grammar.is_library(rule_id);
        for (index, (item, term)) in rule.loaded_items(roots).enumerate() {
            let origin =
                if is_library { caller } else { Some(Origin { rule: rule_id, item: index }) };
            let callee = plan.callees[index];
            self.room.tasks.push(Task { callee, ..Task::new(item.kind, term, origin, None) });
        }
        self.room.tasks[id as usize].children = first..self.task_count();
        if knows_form {
            self.let_daughters_wait(id);
        }
        let task_of = |&(Turn::Item(index) | Turn::Choose(index)): &Turn| first + index as TaskId;
        let mut has_later_phrase = false;
        for child in plan.turns.iter().rev().map(task_of) {
            let task = &mut self.room.tasks[child as usize];
            task.next = self.now.next.replace(child);
            task.nesting = nesting + usize::from(has_later_phrase);
            has_later_phrase |= task.kind == ItemKind::Phrase;
        }
        if self.aim.length.is_some() {
            let mut row = plan.shape.daughters;
            for child in plan.turns.iter().map(task_of) {
                let task = &mut self.room.tasks[child as usize];
                if task.kind == ItemKind::Phrase {
                    task.row = row;
                    task.end = self.now.words + length;
                    row = self.skeleton.masses.rest(row);
                }
            }
        }
        self.now.words += plan.shape.words;
        self.room.rules.push(rule_id);
        if let Some(index) = is_on_route.then(|| self.item_on_route(rule_id)).flatten() {
            self.room.tasks[first as usize + index].is_on_route = true;
        }
        true
    }

    /// The item through which the route goes on, unless it ends at this rule.
    fn item_on_route(&mut self, rule: RuleId) -> Option<usize> {
        let route = self.aim.route.filter(|it| !it.targets.contains(&rule))?;
        let nearest = route.distance(self.skeleton, rule);
        let farthest = if self.aim.covered.is_some() { nearest } else { NEVER - 1 };
        let items = (0..self.grammar.rules[rule].body.len()).filter(|&index| {
            let callee = self.skeleton.plans[rule.index()].callees[index];
            callee.is_some_and(|it| route.distances[it] <= farthest)
        });
        self.random.one_of(Vec::from_iter(items))
    }
}
