//! Builds what no form has asked for yet, for those who want to see or check the whole grammar.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Builder, Descent, Observed, Row, SetId, Slot, StateId, Tables, TypeId};
use crate::invert::CategoryId;

/// Completing stops here. Generation is not affected: it builds what it needs.
const MAX_CATEGORIES: usize = 20_000;
const MAX_RULES: usize = 200_000;
const MAX_ENTRIES: usize = 200_000;

/// A path through one decision tree of the descend table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DescendEntry {
    pub observed: Observed,
    pub to: StateId,
}

#[derive(Default)]
struct Progress {
    /// The sets that states expect, each with the states that it descends to.
    entered: FxHashMap<SetId, Vec<StateId>>,
    order: Vec<SetId>,
    entries: usize,
}

impl Tables {
    /// Inverts every category that the start goal leads to. Tells whether it got to the end.
    pub fn invert_all(&mut self, builder: &mut Builder<'_>) -> bool {
        let mut next = 0;
        while next < self.inverted.categories().len() {
            if next >= MAX_CATEGORIES
                || self.inverted.steps
                    > crate::invert::InvertedGrammar::allowance(builder.grammar, builder.limits)
                || self.inverted.rules().len() > MAX_RULES
                || builder.store.cancel.is_cancelled()
            {
                return false;
            }
            self.inversion(CategoryId::new(next), builder);
            next += 1;
        }
        true
    }

    /// Builds every state and entry that some form can need, except that features can lead to more
    /// gotos. Tells whether it got to the end.
    pub fn complete(&mut self, builder: &mut Builder<'_>) -> bool {
        let mut progress = Progress::default();
        let mut outcomes: FxHashMap<SetId, Vec<SetId>> = FxHashMap::default();
        let mut grew = self.invert_all(builder);
        if !grew || self.enter(Tables::START, &mut progress, builder).is_none() {
            return false;
        }
        while std::mem::take(&mut grew) {
            let mut done = 0;
            while done < progress.order.len() {
                let expects = progress.order[done];
                let Some(found) = self.outcomes(expects, &outcomes, &mut progress, builder) else {
                    return false;
                };
                let known = outcomes.entry(expects).or_default();
                grew |= found.len() > known.len();
                *known = found;
                done += 1;
            }
        }
        true
    }

    /// Builds the descend entries of a set, and, depth first, of the sets that their states expect.
    fn enter(
        &mut self,
        expects: SetId,
        progress: &mut Progress,
        builder: &mut Builder<'_>,
    ) -> Option<()> {
        if progress.entered.contains_key(&expects) {
            return Some(());
        }
        progress.entered.insert(expects, Vec::new());
        let categories = self.categories(expects).to_vec();
        let types = self.first_types(&categories, builder);
        let mut slots: Vec<Slot> =
            types.into_iter().rev().map(|form_type| Slot::Set(expects, form_type)).collect();
        while let Some(slot) = slots.pop() {
            progress.entries += 1;
            if progress.entries > MAX_ENTRIES || builder.store.cancel.is_cancelled() {
                return None;
            }
            match self.built(slot, builder)? {
                Descent::State(state) => {
                    progress.entered.entry(expects).or_default().push(state);
                    if let Action::Descend { expects, .. } = self[state].action {
                        stacker::maybe_grow(128 << 10, 1 << 20, || {
                            self.enter(expects, progress, builder)
                        })?;
                    }
                }
                Descent::Test(number) if self.tests[number as usize].is_comparison => {
                    slots.extend([TypeId::OTHER, TypeId::SAME].map(|it| Slot::Test(number, it)));
                }
                Descent::Test(number) => {
                    let test = self.tests[number as usize].clone();
                    let categories =
                        self.categories_at(&test.items, &test.observed, &test.position, builder);
                    slots.extend(
                        self.first_types(&categories, builder)
                            .into_iter()
                            .rev()
                            .map(|it| Slot::Test(number, it)),
                    );
                }
                Descent::NotBuilt | Descent::Error => {}
            }
        }
        progress.order.push(expects);
        Some(())
    }

    fn built(&mut self, slot: Slot, builder: &mut Builder<'_>) -> Option<Descent> {
        let descent = match slot {
            Slot::Set(set, form_type) => self.sets[set.index()].descend.get(form_type),
            Slot::Test(number, form_type) => self.tests[number as usize].row.get(form_type),
        };
        if descent == Descent::NotBuilt { self.build(slot, builder) } else { Some(descent) }
    }

    /// The sets of categories that a form can turn out to have, given those known for its arguments.
    fn outcomes(
        &mut self,
        expects: SetId,
        known: &FxHashMap<SetId, Vec<SetId>>,
        progress: &mut Progress,
        builder: &mut Builder<'_>,
    ) -> Option<Vec<SetId>> {
        let (mut found, mut visited) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<StateId> = progress.entered[&expects].iter().rev().copied().collect();
        while let Some(state) = pending.pop() {
            match self[state].action {
                _ if !visited.insert(state) => {}
                Action::Reduce { yields, .. } => {
                    found.extend((!found.contains(&yields)).then_some(yields))
                }
                Action::Descend { expects, .. } => {
                    self.enter(expects, progress, builder)?;
                    for &outcome in
                        known.get(&expects).into_iter().flatten().chain(&[Tables::NOTHING])
                    {
                        progress.entries +=
                            usize::from(self[state].gotos.iter().all(|goto| goto.0 != outcome));
                        pending.extend(self.goto(state, outcome, builder));
                    }
                    if progress.entries > MAX_ENTRIES || self.states.len() >= builder.limits.states
                    {
                        return None;
                    }
                }
            }
        }
        Some(found)
    }

    /// The built entries for forms that are expected to have one of these categories.
    pub fn descend_entries(&self, expects: SetId) -> Vec<DescendEntry> {
        let built = |row: &Row| {
            row.0
                .iter()
                .enumerate()
                .map(|(index, &it)| (TypeId::new(index), it))
                .rev()
                .collect::<Vec<_>>()
        };
        let roots = built(&self.sets[expects.index()].descend).into_iter();
        let mut pending: Vec<_> = roots
            .map(|(form_type, descent)| (self.observed_at(Slot::Set(expects, form_type)), descent))
            .collect();
        let mut entries = Vec::new();
        while let Some((observed, descent)) = pending.pop() {
            match descent {
                Descent::State(to) => entries.push(DescendEntry { observed, to }),
                Descent::Test(number) => {
                    let test = &self.tests[number as usize];
                    let branches =
                        built(&test.row).into_iter().filter(|(_, it)| *it != Descent::NotBuilt);
                    pending.extend(branches.map(|(form_type, it)| {
                        (observed.with(test.position.clone(), form_type), it)
                    }));
                }
                Descent::NotBuilt | Descent::Error => {}
            }
        }
        entries
    }
}
