//! Reduces straight to text. Most forms have a few short sentences and need no unification, and
//! for them a forest costs more than it saves. On anything else this gives up.
//!
//! The descent is the same as for the forest. The goto and reduce tables are refined into
//! [`scripts`], so that all reductions of a state come to one list of copies.
//!
//! It stops at 64 wordings. A property test holds its sentences and their order equal to the forest's.

mod fragments;
mod scripts;
mod text;
mod writer;

use std::ops::Range;

pub use fragments::{Derivations, Fragment, FragmentId, index_of};
use scripts::{Action, Key, Product, Scripts, ShapeId, StepId};
use text::{Bases, Text};

use super::Descent;
use crate::grammar::Grammar;
use crate::tables::{Input, SetId, Tables, functor};
use dcgen_prolog::term::Value;

/// A deeper form goes to the forest, whose walk needs no stack.
const MAX_DEPTH: u32 = 100;

/// It is empty until it is used.
#[derive(Clone, Default)]
pub(super) struct Direct {
    scripts: Scripts,
    text: Text,
    edition: usize,
}

/// The wordings of a piece of form: their number for each category, and the first of their strings.
#[derive(Clone, Copy)]
struct Spelled {
    shape: ShapeId,
    first: u32,
}

impl Descent {
    #[inline]
    pub fn spell_directly(
        &mut self,
        grammar: &Grammar,
        form: Value,
    ) -> Option<impl Iterator<Item = &[u8]> + use<'_>> {
        let strings = self.run_scripts(grammar, form, Product::Words)?;
        (strings.len() <= self.limits.sentences).then(|| self.direct.text.distinct(strings))
    }

    /// The same with derivations, whose number has no limit but that on wordings.
    #[inline]
    pub fn derive_directly(&mut self, grammar: &Grammar, form: Value) -> Option<Derivations<'_>> {
        let strings = self.run_scripts(grammar, form, Product::Derivations)?;
        let Direct { scripts, text, edition } = &self.direct;
        Some(Derivations {
            fragments: &scripts.fragments,
            edition: *edition,
            symbols: &self.store.symbols,
            text,
            strings,
        })
    }

    /// The strings of the start goal on a form, unless some may be missing.
    #[inline]
    fn run_scripts(
        &mut self,
        grammar: &Grammar,
        form: Value,
        product: Product,
    ) -> Option<Range<usize>> {
        if !grammar.is_plain() || self.is_exact || grammar.may_leave_form_open() {
            return None;
        }
        if self.direct.scripts.product != product {
            std::mem::swap(&mut self.direct, &mut self.idle_direct);
        }
        if self.direct.scripts.needs_renewal() {
            self.editions += 1;
            let scripts = Scripts::new(product);
            self.direct = Direct { scripts, text: Text::new(), edition: self.editions };
        }
        self.store.caveats.clear();
        self.direct.text.clear();
        let input = Input::whole(form, &mut self.store.heap);
        let root = self.spell(grammar, Tables::START, input, 0)?;
        let first = root.first as usize;
        let count = self.direct.scripts.wordings(root.shape)?;
        let is_complete = self.store.caveats.iter().all(|it| !it.is_shortfall() && !it.is_limit());
        is_complete.then_some(first..first + count)
    }

    fn spell(
        &mut self,
        grammar: &Grammar,
        expects: SetId,
        input: Input,
        depth: u32,
    ) -> Option<Spelled> {
        let symbol = functor(self.store.heap.at(input.form));
        let known = self.direct.scripts.shortcut(expects, symbol);
        let Some((mut step, key)) = known.or_else(|| self.first_step(grammar, expects, input))
        else {
            return Some(Spelled { shape: ShapeId::NOTHING, first: 0 });
        };
        let mut bases = Bases::new(key.words);
        loop {
            match self.direct.scripts.action(step) {
                Action::Descend { argument, expects, hands, slot } if depth < MAX_DEPTH => {
                    let part = input.below(argument, hands, &self.store.heap);
                    let Spelled { shape, first } = self.spell(grammar, expects, part, depth + 1)?;
                    bases.set(slot, first);
                    let next = self.direct.scripts.next(step, shape);
                    step = next.unwrap_or_else(|| self.build_next(grammar, step, shape));
                }
                Action::Spell { demands, copies, shape } => {
                    let Direct { scripts, text, .. } = &mut self.direct;
                    let mut demands = scripts.demands(demands).iter();
                    demands.all(|demand| demand.is_met(input, &self.store.heap)).then_some(())?;
                    return Some(Spelled {
                        shape,
                        first: text.run(scripts.copies(copies), &bases)?,
                    });
                }
                Action::Refer { slot, string, shape } => {
                    return Some(Spelled { shape, first: bases.get(slot) + string });
                }
                Action::Descend { .. } | Action::GiveUp => return None,
            }
        }
    }

    /// Asks the descend table.
    #[inline(never)]
    fn first_step(
        &mut self,
        grammar: &Grammar,
        expects: SetId,
        input: Input,
    ) -> Option<(StepId, Key)> {
        let (state, form) =
            (self.descend(grammar, expects, input)?, self.store.heap.at(input.form));
        let Direct { scripts, text, .. } = &mut self.direct;
        let key = scripts.key(form, grammar, &self.tables, text);
        let step = scripts.first(state, key, &self.tables, &self.store.symbols, text);
        if self.tables.goes_by_functor(expects, form) {
            scripts.add_shortcut(expects, key, step);
        }
        Some((step, key))
    }

    #[cold]
    #[inline(never)]
    fn build_next(&mut self, grammar: &Grammar, from: StepId, shape: ShapeId) -> StepId {
        let mut direct = std::mem::take(&mut self.direct);
        let (tables, mut builder) = self.split(grammar);
        let next = direct.scripts.build_next(from, shape, tables, &mut builder, &mut direct.text);
        self.direct = direct;
        next
    }
}
