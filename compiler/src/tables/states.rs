//! States, with their goto and reduce entries.

use std::sync::Arc;

use super::{Builder, Demand, Inherited, SetId, Source, StateId, Tables};
use crate::caveat::Cause;
use crate::grammar::ClassId;
use crate::invert::{CategoryId, InvertedRuleId, Pattern};
use dcgen_prolog::common::limits::Limit;

/// What tells states apart: their items, the argument at the dot, and what is given.
pub(super) type Identity = (Arc<[InvertedRuleId]>, Option<u16>, Inherited);

#[derive(Clone, Debug)]
pub struct State {
    /// By category, and then in the order of their chains.
    pub items: Arc<[InvertedRuleId]>,
    inherited: Inherited,
    pub action: Action,
    /// `None` where no item goes on.
    pub gotos: Vec<(SetId, Option<StateId>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Generate this argument as any of these categories.
    Descend { argument: u16, expects: SetId, hands: Source },
    /// Apply these reductions. If all succeed, the form has these categories.
    Reduce { first: u32, end: u32, yields: SetId },
}

/// An inverted rule, laid out for the generator's inner loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub rule: InvertedRuleId,
    pub category: CategoryId,
    /// The class whose entries it is applied with.
    pub entries: Option<ClassId>,
    pub children: (u32, u32),
    /// The shared variable whose value is the piece that was handed down.
    pub inherited: Option<u16>,
    pub demand: Option<Demand>,
    /// See [`Tables::is_silent`].
    pub is_silent: bool,
}

impl State {
    /// See [`Tables::FIRST`].
    pub(super) fn first() -> State {
        let action = Action::Descend { argument: 0, expects: Tables::START, hands: Source::Above };
        State { items: Arc::new([]), inherited: Inherited::default(), action, gotos: Vec::new() }
    }
}

impl Tables {
    #[inline]
    pub(crate) fn reduction(&self, index: u32) -> Reduction {
        self.reductions[index as usize]
    }

    #[inline]
    pub(crate) fn children(&self, reduction: &Reduction) -> &[(u32, CategoryId)] {
        &self.children[reduction.children.0 as usize..reduction.children.1 as usize]
    }

    /// The goto table: the state after the argument at the dot was found to have these categories.
    #[inline]
    pub(crate) fn goto(
        &mut self,
        from: StateId,
        found: SetId,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        match self[from].gotos.iter().find(|&&(set, _)| set == found) {
            Some(&(_, to)) => to,
            None => self.build_goto(from, found, builder),
        }
    }

    #[cold]
    fn build_goto(
        &mut self,
        from: StateId,
        found: SetId,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        let Action::Descend { argument, .. } = self[from].action else { return None };
        let goes_on = |&item: &InvertedRuleId| {
            self.category_at(item, argument.into())
                .is_none_or(|category| self.categories(found).binary_search(&category).is_ok())
        };
        let items: Vec<InvertedRuleId> = self[from].items.iter().copied().filter(goes_on).collect();
        let to = if items.is_empty() {
            None
        } else {
            let inherited = self[from].inherited.clone();
            Some(self.state(items, &inherited, usize::from(argument) + 1, builder)?)
        };
        self.states[from.index()].gotos.push((found, to));
        to
    }

    /// The category that a rule expects of an argument.
    pub fn category_at(&self, rule: InvertedRuleId, argument: usize) -> Option<CategoryId> {
        let children = &self.inverted[rule].children;
        children
            .binary_search_by_key(&argument, |child| child.argument)
            .ok()
            .map(|index| children[index].category)
    }

    pub(super) fn expected(&self, items: &[InvertedRuleId], argument: usize) -> Vec<CategoryId> {
        let mut categories: Vec<_> =
            items.iter().filter_map(|&item| self.category_at(item, argument)).collect();
        categories.sort_unstable();
        categories.dedup();
        categories
    }

    /// The state of these items with the dot at the next argument that any of them realises.
    pub(super) fn state(
        &mut self,
        items: Vec<InvertedRuleId>,
        inherited: &Inherited,
        from_argument: usize,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        let next_child = |&item: &InvertedRuleId| {
            let children = &self.inverted[item].children;
            children.get(children.partition_point(|child| child.argument < from_argument))
        };
        let dot = items.iter().filter_map(next_child).map(|child| child.argument as u16).min();
        let inherited = self.inherited_by(&items, inherited);
        let key = (Arc::<[InvertedRuleId]>::from(items), dot, inherited.clone());
        if let Some(&id) = self.state_numbers.get(&key) {
            return Some(id);
        }
        if self.states.len() >= builder.limits.states {
            let origin = self.inverted[key.0[0]].origin(builder.grammar);
            builder.store.note(Cause::Limit(Limit::States), origin);
            return None;
        }
        let action = match dot {
            Some(argument) => {
                let (hands, below) = self.hand_down(&key.0, &inherited, argument.into());
                let expects = self.set_with(&self.expected(&key.0, argument.into()), below);
                Action::Descend { argument, expects, hands }
            }
            None => self.add_reductions(&key.0, &inherited),
        };
        let id = StateId::new(self.states.len());
        self.states.push(State { items: Arc::clone(&key.0), inherited, action, gotos: Vec::new() });
        self.state_numbers.insert(key, id);
        Some(id)
    }

    fn add_reductions(&mut self, items: &[InvertedRuleId], inherited: &Inherited) -> Action {
        let (first, mut categories) = (self.reductions.len() as u32, Vec::new());
        for &id in items {
            let (rule, start) = (&self.inverted[id], self.children.len() as u32);
            self.children
                .extend(rule.children.iter().map(|child| (child.argument as u32, child.category)));
            let entries = match rule.pattern {
                Pattern::Class(class) if rule.takes_entry => Some(class),
                _ => None,
            };
            let children = (start, self.children.len() as u32);
            let inherited = inherited.of(rule.category);
            self.reductions.push(Reduction {
                rule: id,
                category: rule.category,
                entries,
                children,
                inherited: inherited.map(|variable| variable as u16),
                demand: self.demand(id, inherited),
                is_silent: self.is_silent(id, inherited),
            });
            categories.push(rule.category);
        }
        categories.dedup();
        Action::Reduce { first, end: self.reductions.len() as u32, yields: self.set(&categories) }
    }
}
