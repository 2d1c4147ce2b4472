//! LR compilation for generation (Section 5 of the paper).
//!
//! A state is a set of inverted rules with a dot before one argument. *Descend* leads from the
//! categories that a state expects, and the type of a form, to the state for that form's first
//! argument. *Goto* moves the dot on. A state with the dot at the end lists its *reductions*.
//!
//! Two departures from the paper. Goto looks at the categories that an argument turned out to have
//! rather than at its functor, which rules out more. And an entry is built when a form first needs
//! it, so that start-up does not wait for the whole automaton; [`Tables::complete`] builds the rest.
//!
//! The lookahead `auto` adds a test only where it can save generating an earlier argument in vain.
//! A descent can hand one piece of the form down, and lookahead compares arguments with that piece,
//! which finds a gap before anything is generated for it.

mod complete;
pub mod descent;
mod inherited;
mod lookahead;
mod observed;
mod states;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use inherited::{Demand, Inherited, Source};
pub use lookahead::Lookahead;
pub use observed::{Observed, Position};
pub(crate) use states::Reduction;
pub use states::{Action, State};
pub use types::{FormType, TypeId};

use crate::caveat::Caveat;
use crate::grammar::Grammar;
use crate::invert::{CategoryId, Inversion, InvertedGrammar, InvertedRuleId, Pattern};
use crate::search::Store;
use dcgen_prolog::common::limits::Limits;
use dcgen_prolog::term::{Heap, Place, Symbol, Value};

dcgen_prolog::index_type! {
    StateId
}
dcgen_prolog::index_type! {
    /// A set of categories: those that a state expects, or those that a form was found to have.
    SetId
}

/// What building an entry takes.
pub struct Builder<'a> {
    pub grammar: &'a Grammar,
    pub store: &'a mut Store,
    pub limits: &'a Limits,
}

/// An entry of the descend table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Descent {
    NotBuilt,
    Error,
    State(StateId),
    /// Look further into the form.
    Test(u32),
}

/// A row of the descend table: the entries for one set of categories, or for one lookahead test.
#[derive(Clone, Debug, Default)]
struct Row(Vec<Descent>);

impl Row {
    #[inline]
    fn get(&self, form_type: TypeId) -> Descent {
        self.0.get(form_type.index()).copied().unwrap_or(Descent::NotBuilt)
    }

    fn set(&mut self, form_type: TypeId, descent: Descent) {
        self.0.resize(self.0.len().max(form_type.index() + 1), Descent::NotBuilt);
        self.0[form_type.index()] = descent;
    }
}

#[derive(Clone, Debug)]
struct Set {
    categories: Arc<[CategoryId]>,
    inherited: Inherited,
    descend: Row,
    /// What the inversions of its categories left out.
    caveats: Vec<Caveat>,
}

/// What a descend entry is chosen by.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    pub form: Place,
    /// The piece that was handed down.
    pub piece: Place,
}

impl Input {
    /// For a set that has nothing given.
    #[inline]
    pub fn whole(form: Value, heap: &mut Heap) -> Input {
        let form = heap.place(form);
        Input { form, piece: form }
    }

    #[inline(always)]
    pub fn below(self, argument: u16, hands: Source, heap: &Heap) -> Input {
        let piece = match hands {
            Source::Above => self.piece,
            Source::Argument(other) => heap.below(self.form, other),
            Source::Inside(outer, inner) => heap.below(heap.below(self.form, outer), inner),
        };
        Input { form: heap.below(self.form, argument), piece }
    }
}

/// The place of an entry in the descend table.
#[derive(Clone, Copy)]
enum Slot {
    Set(SetId, TypeId),
    Test(u32, TypeId),
}

#[derive(Clone)]
pub struct Tables {
    pub inverted: InvertedGrammar,
    lookahead: Lookahead,
    types: types::Types,
    sets: Vec<Set>,
    set_numbers: FxHashMap<Arc<[CategoryId]>, Vec<SetId>>,
    states: Vec<State>,
    state_numbers: FxHashMap<states::Identity, StateId>,
    tests: Vec<lookahead::Test>,
    reductions: Vec<Reduction>,
    /// The argument and the category of each child of each reduction.
    children: Vec<(u32, CategoryId)>,
    rules_by_type: FxHashMap<(CategoryId, TypeId), Arc<[InvertedRuleId]>>,
}

impl std::ops::Index<StateId> for Tables {
    type Output = State;

    #[inline]
    fn index(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }
}

impl Tables {
    /// The state of the paper's dummy item. It has no inverted rule, and expects the start goal.
    pub const FIRST: StateId = StateId(0);
    pub const NOTHING: SetId = SetId(0);
    pub const START: SetId = SetId(1);

    pub fn new(grammar: &Grammar, lookahead: Lookahead) -> Self {
        let (types, sets, set_numbers, state_numbers, tests, reductions, children, rules_by_type) =
            Default::default();
        let states = vec![State::first()];
        let inverted = InvertedGrammar::new(grammar);
        let mut tables = Tables {
            inverted,
            lookahead,
            types,
            sets,
            set_numbers,
            states,
            state_numbers,
            tests,
            reductions,
            children,
            rules_by_type,
        };
        tables.set(&[]);
        tables.set(&[InvertedGrammar::START]);
        tables
    }

    /// Makes the tables fit a grammar with the same outline and other words.
    pub(crate) fn forget_words(&mut self) {
        self.types.forget_symbols();
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = (StateId, &State)> {
        self.states.iter().enumerate().map(|(index, state)| (StateId::new(index), state))
    }

    pub fn categories(&self, set: SetId) -> &[CategoryId] {
        &self.sets[set.index()].categories
    }

    /// The type of a form that a descend entry has been found for.
    pub(crate) fn type_of(&self, form: Value) -> TypeId {
        self.types.known(form)
    }

    /// How often a functor has been given a new type.
    pub(crate) fn retypings(&self) -> usize {
        self.types.retypings()
    }

    /// Whether the descend entry for a form depends on its type alone, and has no caveats.
    pub(crate) fn goes_by_functor(&self, expects: SetId, form: Value) -> bool {
        let set = &self.sets[expects.index()];
        set.caveats.is_empty() && matches!(set.descend.get(self.type_of(form)), Descent::State(_))
    }

    pub fn form_type(&self, id: TypeId) -> &FormType {
        self.types.get(id)
    }

    /// The entries of the descend, goto and reduce tables that have been built.
    pub fn entry_count(&self) -> usize {
        let rows =
            self.sets.iter().map(|set| &set.descend).chain(self.tests.iter().map(|test| &test.row));
        let descents = rows
            .flat_map(|row| &row.0)
            .filter(|it| matches!(it, Descent::State(_) | Descent::Test(_)));
        let gotos =
            self.states.iter().flat_map(|state| &state.gotos).filter(|(_, to)| to.is_some());
        descents.count() + gotos.count() + self.reductions.len()
    }

    #[inline]
    pub(crate) fn caveats(&self, set: SetId) -> &[Caveat] {
        &self.sets[set.index()].caveats
    }

    /// The id of a sorted list of categories.
    pub(crate) fn set(&mut self, categories: &[CategoryId]) -> SetId {
        self.set_with(categories, Inherited::default())
    }

    fn set_with(&mut self, categories: &[CategoryId], inherited: Inherited) -> SetId {
        let mut known = self.set_numbers.get(categories).into_iter().flatten();
        if let Some(&id) = known.find(|id| self.sets[id.index()].inherited == inherited) {
            return id;
        }
        let (id, categories) = (SetId::new(self.sets.len()), Arc::<[CategoryId]>::from(categories));
        self.set_numbers.entry(Arc::clone(&categories)).or_default().push(id);
        self.sets.push(Set { categories, inherited, descend: Row::default(), caveats: Vec::new() });
        id
    }

    /// The descend table: the state for a form that is expected to have one of these categories.
    #[inline(always)]
    pub(crate) fn descend(
        &mut self,
        expects: SetId,
        input: Input,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        match self.look_up(expects, input, &builder.store.heap).1 {
            Descent::State(state) => Some(state),
            Descent::Error => None,
            _ => self.build_descent(expects, input, builder),
        }
    }

    /// Follows the built entries as far as they go.
    #[inline(always)]
    fn look_up(&self, expects: SetId, input: Input, heap: &Heap) -> (Slot, Descent) {
        let form_type = self.types.known(heap.at(input.form));
        let (mut slot, mut descent) =
            (Slot::Set(expects, form_type), self.sets[expects.index()].descend.get(form_type));
        while let Descent::Test(number) = descent {
            let test = &self.tests[number as usize];
            let part = test.position.of(input.form, heap);
            let form_type = match test.is_comparison {
                false => self.types.known(heap.at(part)),
                true if heap.is_same_form(part, input.piece) => TypeId::SAME,
                true => TypeId::OTHER,
            };
            (slot, descent) = (Slot::Test(number, form_type), test.row.get(form_type));
        }
        (slot, descent)
    }

    /// Building an entry can change a symbol's type, so each round starts from the top.
    #[cold]
    fn build_descent(
        &mut self,
        expects: SetId,
        input @ Input { form, .. }: Input,
        builder: &mut Builder<'_>,
    ) -> Option<StateId> {
        loop {
            match self.look_up(expects, input, &builder.store.heap) {
                (_, Descent::State(state)) => return Some(state),
                (_, Descent::Error) => return None,
                (Slot::Set(_, TypeId::UNKNOWN), _) => {
                    self.types.learn(builder.store.heap.at(form), builder.grammar)
                }
                (Slot::Test(number, TypeId::UNKNOWN), _) => {
                    let part = self.tests[number as usize].position.of(form, &builder.store.heap);
                    self.types.learn(builder.store.heap.at(part), builder.grammar);
                }
                (slot, _) => drop(self.build(slot, builder)?),
            }
        }
    }

    /// Builds one entry of the descend table, unless the limit on states forbids it.
    fn build(&mut self, slot: Slot, builder: &mut Builder<'_>) -> Option<Descent> {
        let (items, observed) = self.items_at(slot, builder);
        let descent = if items.is_empty() {
            Descent::Error
        } else if let Some(position) = self.next_comparison(&items, &observed, builder) {
            self.add_test(lookahead::Test::comparison(position, items, observed))
        } else if let Some(position) = self.next_test(&items, &observed, builder) {
            self.add_test(lookahead::Test::of_type(position, items, observed))
        } else {
            Descent::State(self.state(items, &observed.inherited, 0, builder)?)
        };
        self.fill(slot, descent);
        Some(descent)
    }

    fn fill(&mut self, slot: Slot, descent: Descent) {
        match slot {
            Slot::Set(set, form_type) => self.sets[set.index()].descend.set(form_type, descent),
            Slot::Test(number, form_type) => {
                self.tests[number as usize].row.set(form_type, descent)
            }
        }
    }

    /// The rules that are possible at an entry, and what has been seen of the form there.
    fn items_at(
        &mut self,
        slot: Slot,
        builder: &mut Builder<'_>,
    ) -> (Vec<InvertedRuleId>, Observed) {
        match slot {
            Slot::Set(set, form_type) => {
                let mut items = Vec::new();
                for &category in Arc::clone(&self.sets[set.index()].categories).iter() {
                    items.extend_from_slice(&self.rules_for(category, form_type, builder));
                    for caveat in &self.inversion(category, builder).caveats {
                        let caveats = &mut self.sets[set.index()].caveats;
                        caveats.extend((!caveats.contains(caveat)).then(|| caveat.clone()));
                    }
                }
                (items, self.observed_at(slot))
            }
            Slot::Test(number, _) => {
                let (items, observed) =
                    (self.tests[number as usize].items.clone(), self.observed_at(slot));
                (self.admitted(&items, &observed, builder), observed)
            }
        }
    }

    fn observed_at(&self, slot: Slot) -> Observed {
        match slot {
            Slot::Set(set, form_type) => {
                Observed::root(form_type, self.sets[set.index()].inherited.clone())
            }
            Slot::Test(number, form_type) => {
                let test = &self.tests[number as usize];
                test.observed.with(test.position.clone(), form_type)
            }
        }
    }

    /// The inverted rules of a category, made now if need be.
    pub fn inversion(&mut self, category: CategoryId, builder: &mut Builder<'_>) -> Arc<Inversion> {
        if let Some(inversion) = self.inverted.inversion(category) {
            return Arc::clone(inversion);
        }
        let inversion =
            self.inverted.invert(category, builder.grammar, builder.store, builder.limits);
        for &rule in &inversion.rules {
            if let Pattern::Functor(functor) = self.inverted[rule].pattern {
                self.types.single_out(functor, builder.grammar);
            }
        }
        inversion
    }

    fn rules_for(
        &mut self,
        category: CategoryId,
        form_type: TypeId,
        builder: &mut Builder<'_>,
    ) -> Arc<[InvertedRuleId]> {
        if let Some(rules) = self.rules_by_type.get(&(category, form_type)) {
            return Arc::clone(rules);
        }
        let inversion = self.inversion(category, builder);
        let matches =
            |rule: &InvertedRuleId| self.types.get(form_type).matches(self.inverted[*rule].pattern);
        let rules: Arc<[InvertedRuleId]> =
            inversion.rules.iter().copied().filter(matches).collect();
        self.rules_by_type.insert((category, form_type), Arc::clone(&rules));
        rules
    }
}

/// The functor of a form, which has no variables.
#[inline]
pub(crate) fn functor(form: Value) -> Symbol {
    form.symbol().unwrap_or(Symbol::NIL)
}
