//! Applies the inverted rules of a reductive state.

use std::ops::Range;

use smallvec::SmallVec;

use super::constituents::{Found, Link, Reduced};
use super::{Descent, TraceStep};
use crate::forest::{Extent, NodeId};
use crate::grammar::{Grammar, RuleId};
use crate::invert::{CategoryId, Pattern};
use crate::search::Waiting;
use crate::tables::{Input, Reduction, SetId, StateId, functor};
use dcgen_prolog::common::few::{few, push_few};
use dcgen_prolog::term::{Packed, Roots, Symbol, Terms, Value};

/// A piece of form whose arguments have been generated.
pub(super) struct Site<'a> {
    pub grammar: &'a Grammar,
    pub state: StateId,
    pub input: Input,
    pub form: Value,
    /// Where the results for its arguments start in the forest.
    pub arguments: usize,
    /// Where its own constituents start.
    pub since: u32,
}

/// A rule that needs unification, part of the way through its children.
pub(super) struct Attempt<'a> {
    pub site: &'a Site<'a>,
    pub reduction: Reduction,
    pub entry: (RuleId, Symbol),
    pub roots: Roots,
    pub shared: usize,
    /// What the parent is told in place of the inherited variable, whose value it has.
    pub withheld: Value,
    pub links: SmallVec<[Link; 4]>,
    /// The rule's residual items, and then those that its children left to it.
    pub items: SmallVec<[(Waiting, Value); 2]>,
}

impl Attempt<'_> {
    /// The terms of the variables that the category shares with its parent.
    pub fn shared_terms(&self) -> impl Iterator<Item = Value> {
        let inherited = self.reduction.inherited.map(usize::from);
        (0..self.shared).map(move |index| {
            if Some(index) == inherited { self.withheld } else { self.roots.get(1 + index) }
        })
    }
}

const NO_ENTRY: (RuleId, Symbol) = (RuleId(0), Symbol::EMPTY);

impl Descent {
    #[inline]
    pub(super) fn reduce(
        &mut self,
        site: &Site<'_>,
        reductions: Range<u32>,
        yields: SetId,
    ) -> Found {
        let mut all_succeeded = true;
        for index in reductions {
            let reduction = self.tables.reduction(index);
            match reduction.entries {
                None => all_succeeded &= self.apply(site, reduction, NO_ENTRY),
                Some(class) => {
                    for entry in site.grammar.lexicon.with_key(functor(site.form)) {
                        if entry.class == class {
                            all_succeeded &=
                                self.apply(site, reduction, (entry.rule, entry.phrase));
                        }
                    }
                }
            }
        }
        let found =
            Found { categories: yields, start: site.since, end: self.found.all.len() as u32 };
        if all_succeeded {
            return found;
        }
        let mut categories: SmallVec<[CategoryId; 8]> =
            self.found.of(found).iter().map(|it| it.category).collect();
        categories.dedup();
        Found { categories: self.tables.set(&categories), ..found }
    }

    /// Tells whether the rule gave any derivation.
    #[inline(always)]
    fn apply(&mut self, site: &Site<'_>, reduction: Reduction, entry: (RuleId, Symbol)) -> bool {
        let arguments = site.arguments;
        let inverted = &self.tables.inverted;
        let nothing: SmallVec<[Value; 2]>;
        let mut fixed = inverted[reduction.rule].fixed_values.as_ref().map(Packed::cells);
        if reduction.is_silent
            && reduction.demand.is_some_and(|demand| demand.is_met(site.input, &self.store.heap))
        {
            nothing = few((0..inverted[reduction.category].shared as u32).map(Value::variable));
            fixed = Some(&nothing);
        }
        let children = if fixed.is_some() { self.tables.children(&reduction) } else { &[] };
        for &(argument, category) in children {
            match self
                .found
                .plain_constituent(self.found.arguments[arguments + argument as usize], category)
            {
                Some(first) => self.found.forest.push_part(Link { first, holes: 0 }),
                None => fixed = None,
            }
        }
        let Some(values) = fixed else {
            self.found.forest.abandon_node();
            return self.apply_with_features(site, reduction, entry);
        };
        let label = Reduced { rule: reduction.rule, entry, late: Extent::default(), text: None };
        let node = self.found.forest.finish_node(label);
        self.found.add(node, reduction.category, site.since, values, &[]);
        self.finish_node(site, reduction, node);
        true
    }

    pub(super) fn add(
        &mut self,
        site: &Site<'_>,
        reduction: Reduction,
        node: NodeId,
        cells: &[Value],
        waiting: &[Waiting],
    ) {
        self.found.add(node, reduction.category, site.since, cells, waiting);
        self.finish_node(site, reduction, node);
    }

    #[inline(always)]
    fn finish_node(&mut self, site: &Site<'_>, reduction: Reduction, node: NodeId) {
        let words = &self.tables.inverted[reduction.rule].words;
        self.found.settle(node, words, &self.store.symbols, site.grammar.is_text());
        if let Some(trace) = &mut self.trace {
            let entry = reduction.entries.map(|_| self.found.forest[node].entry.0);
            trace.push(TraceStep::Reduce {
                state: site.state,
                form: site.form,
                at: site.input.form,
                rule: reduction.rule,
                entry,
                node: Some(node.index()),
            });
        }
    }

    #[inline(never)]
    fn apply_with_features(
        &mut self,
        site: &Site<'_>,
        reduction: Reduction,
        entry: (RuleId, Symbol),
    ) -> bool {
        let (rule, heap) = (&self.tables.inverted[reduction.rule], &mut self.store.heap);
        let shared = self.tables.inverted[reduction.category].shared;
        let (mark, roots) = (heap.mark(), heap.load(&rule.terms));
        let first_argument = 1 + shared;
        let (form, piece) = (site.form, heap.at(site.input.piece));
        let matches = heap.unify(roots.get(0), form)
            && reduction
                .inherited
                .is_none_or(|it| heap.unify(roots.get(1 + usize::from(it)), piece))
            && (matches!(rule.pattern, Pattern::Functor(_))
                || (0..rule.arity).all(|index| {
                    heap.unify(roots.get(first_argument + index), heap.arg(form, index))
                }));
        let mut succeeded = false;
        if matches {
            let first_item = first_argument
                + rule.arity
                + rule
                    .children
                    .iter()
                    .map(|child| self.tables.inverted[child.category].shared)
                    .sum::<usize>();
            let items = rule.residual.iter().enumerate();
            let items = items.map(|(index, &item)| (item, roots.get(first_item + index)));
            let next_root = first_argument + rule.arity;
            let mut attempt = Attempt {
                site,
                reduction,
                entry,
                roots,
                shared,
                withheld: heap.variable(),
                links: SmallVec::new(),
                items: SmallVec::new(),
            };
            push_few(&mut attempt.items, items);
            succeeded = self.join(&mut attempt, next_root);
        }
        self.store.heap.undo(mark);
        if !succeeded {
            let entry = reduction.entries.map(|_| entry.0);
            self.record(|| TraceStep::Reduce {
                state: site.state,
                form: site.form,
                at: site.input.form,
                rule: reduction.rule,
                entry,
                node: None,
            });
        }
        succeeded
    }

    /// Tries each constituent of the next child, whose shared variables start at `root`.
    fn join(&mut self, attempt: &mut Attempt<'_>, root: usize) -> bool {
        let Some(&(argument, category)) =
            self.tables.children(&attempt.reduction).get(attempt.links.len())
        else {
            return self.finish(attempt);
        };
        let found = self.found.arguments[attempt.site.arguments + argument as usize];
        let (shared, item_count) = (self.tables.inverted[category].shared, attempt.items.len());
        let mut succeeded = false;
        for index in found.start..found.end {
            let (constituent, heap) = (&self.found.all[index as usize], &mut self.store.heap);
            if constituent.category != category || !heap.spend(1) {
                continue;
            }
            let (mark, synthesised) =
                (heap.mark(), heap.load_cells(constituent.cells.of(&self.found.cells)));
            if (0..shared)
                .all(|index| heap.unify(attempt.roots.get(root + index), synthesised.get(index)))
            {
                let waiting = constituent.waiting.of(&self.found.waiting).iter().enumerate();
                let waiting = waiting.map(|(index, &item)| (item, synthesised.get(shared + index)));
                push_few(&mut attempt.items, waiting);
                attempt.links.push(Link { first: constituent.first, holes: item_count as u32 });
                succeeded |= match attempt.links.len() % 16 {
                    0 => stacker::maybe_grow(256 << 10, 4 << 20, || {
                        self.join(attempt, root + shared)
                    }),
                    _ => self.join(attempt, root + shared),
                };
                attempt.links.pop();
                attempt.items.truncate(item_count);
            }
            self.store.heap.undo(mark);
        }
        succeeded
    }

    fn finish(&mut self, attempt: &Attempt<'_>) -> bool {
        if !attempt.items.is_empty() {
            return self.solve_residual(attempt);
        }
        let mut cells = SmallVec::<[Value; 8]>::new();
        if attempt.shared > 0 {
            push_few(&mut cells, attempt.shared_terms());
            self.store.heap.pack_in_place(&mut cells);
        }
        let node = self.node(attempt, &attempt.links, Extent::default());
        self.add(attempt.site, attempt.reduction, node, &cells, &[]);
        true
    }

    #[inline(always)]
    pub(super) fn node(&mut self, attempt: &Attempt<'_>, links: &[Link], late: Extent) -> NodeId {
        // Packing compares it with the other constituents of its piece of form.
        self.store.heap.spend((self.found.all.len() as u64 - u64::from(attempt.site.since)) / 4);
        let label =
            Reduced { rule: attempt.reduction.rule, entry: attempt.entry, late, text: None };
        self.found.forest.add(label, links)
    }
}
