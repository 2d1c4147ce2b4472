//! The selector that follows the focus down a chain of rules, and cuts cycles.
//!
//! ```text
//! s(S) --> np(X), vp(X^S).     vp(X^S) --> v(X^S).     v(X^sleep(X)) --> [sleeps].
//! ```
//!
//! The focus `S` goes from `s` to `vp` to `v`, which gives it the functor `sleep/1`. `np(X)` waits.

use super::Cycle;
use super::bounds::Bounds;
use crate::caveat::Cause;
use crate::grammar::{ItemKind, Predicate, RuleId};
use crate::search::{Pick, Role, Search, Selector, Store, TaskId, forms, own_form};
use dcgen_prolog::term::{Heap, Terms, Value};

/// A goal with no form is expanded here, rather than at run time, if it has this few alternatives,
const FEW: usize = 8;
/// and such goals have not multiplied the rule by more than this.
const MAX_WEIGHT: usize = 64;
/// How often a goal may come back as a variant of itself, bigger than itself, or at all, on one
/// piece of form. The second bounds the length of a list of complements.
const MAX_VARIANTS: usize = 3;
const MAX_GROWTH: usize = 7;
const MAX_RETURNS: usize = 200;

pub(super) struct Chains<'a> {
    pub store: &'a mut Store,
    /// The focus, and then the shared variables.
    pub context: Vec<Value>,
    pub bounds: &'a mut Bounds,
    pub cycles: Vec<Cycle>,
}

impl Selector for Chains<'_> {
    fn store(&mut self) -> &mut Store {
        self.store
    }

    fn pick(&mut self, search: &mut Search<'_>) -> Pick {
        if !self.keys_can_exist(search) {
            return Pick::Fail;
        }
        let formless = self.formless_goal(search);
        let settle = formless.map(|(weight, task)| Pick::Expand { task, weight });
        let Some(task) = self.holder(search) else {
            return settle.or_else(|| self.split_feature(search)).unwrap_or(Pick::Done);
        };
        let recursive = match search.role(&self.store.heap, task) {
            Role::Defined(predicate) if search.grammar.analysis.recursion(predicate).is_some() => {
                Some(predicate)
            }
            _ => None,
        };
        // Features decide whether a goal that comes back is a cycle, so they are settled first.
        let comes_back = recursive.is_some() && self.same_ancestors(search, task).next().is_some();
        match (settle, recursive) {
            (Some(settle @ Pick::Expand { weight, .. }), _) if weight <= 1 || comes_back => settle,
            (settle, Some(_)) if self.threads_through_phrase(search, task) => {
                settle.unwrap_or(Pick::Done)
            }
            (_, Some(predicate)) if !self.may_recur(search, task, predicate) => Pick::Fail,
            _ => Pick::Expand { task, weight: 1 },
        }
    }
}

impl Chains<'_> {
    /// No word of a class has a key that the rules mention. Any other key passes its arguments on.
    fn keys_can_exist(&mut self, search: &Search<'_>) -> bool {
        let (heap, outline) = (&mut self.store.heap, &search.grammar.outline);
        search.agenda().all(|task| {
            let Role::Lookup(class) = search.role(heap, task) else { return true };
            let goal = heap.resolve(search.task(task).term);
            let key = heap.arg(goal, 0);
            key.symbol().is_none_or(|symbol| {
                !outline.mentioned.contains(&symbol)
                    && key.arity() == outline.classes[class.index()].arity()
                    && (0..key.arity())
                        .all(|index| heap.unify(heap.arg(key, index), heap.arg(goal, 1 + index)))
            })
        })
    }

    /// The goal to unfold next: one that has the focus as its form, a phrase if there is one.
    fn holder(&self, search: &Search<'_>) -> Option<TaskId> {
        let heap = &self.store.heap;
        let focus = heap.resolve(self.context[0]);
        let holds = |form| {
            if focus.is_var() { heap.contains(form, focus) } else { heap.identical(form, focus) }
        };
        let rank = |task| match search.role(heap, task) {
            Role::Defined(predicate) => {
                let ends = search.grammar.analysis.recursion(predicate).is_none()
                    || search.is_shrinking(heap, task);
                let place = forms(search, heap, task).position(|(_, form)| holds(form))?;
                // Once the focus has a functor, a goal that only hears of it is left for run time.
                let counts = focus.is_var() || place == 0;
                (counts && (predicate.is_phrase || ends)).then_some((!predicate.is_phrase, place))
            }
            Role::Disjunction => {
                (focus.is_var() && holds(search.task(task).term)).then_some((true, usize::MAX))
            }
            Role::Lookup(_) | Role::Other => None,
        };
        search
            .agenda()
            .filter_map(|task| Some((rank(task)?, task)))
            .min_by_key(|&(rank, _)| rank)
            .map(|(_, task)| task)
    }

    /// The goal with the fewest alternatives among those that wait for no form.
    fn formless_goal(&mut self, search: &Search<'_>) -> Option<(usize, TaskId)> {
        let mut best: Option<(usize, TaskId)> = None;
        for task in search.agenda() {
            let heap = &self.store.heap;
            let is_formless = match search.role(heap, task) {
                Role::Defined(_) => {
                    own_form(search, heap, task).is_none_or(|(_, form)| heap.is_ground(form))
                        && (self.same_ancestors(search, task).next().is_none()
                            || search.is_shrinking(heap, task))
                        && !is_open_recursion(search, heap, task)
                }
                Role::Disjunction => true,
                Role::Lookup(_) | Role::Other => false,
            };
            if is_formless {
                let count = search.count_alternatives(&mut self.store.heap, task);
                if is_cheap(search, count) && best.is_none_or(|(fewest, _)| count < fewest) {
                    best = Some((count, task));
                }
            }
        }
        // Even goals with one alternative can multiply, if each calls two more.
        best.filter(|&(count, _)| count == 0 || search.expansions().count() < 4 * MAX_RETURNS)
    }

    /// Compiles away a feature that two phrases share and that has few values, with a rule for each,
    /// or that one of them only passes on, or takes from its form.
    fn split_feature(&mut self, search: &Search<'_>) -> Option<Pick> {
        let heap = &mut self.store.heap;
        let phrases = search.agenda().filter_map(|task| match search.role(heap, task) {
            Role::Defined(predicate) if predicate.is_phrase => {
                Some((task, predicate, search.task(task).term))
            }
            _ => None,
        });
        let phrases: Vec<_> = phrases.collect();
        let own_forms =
            search.agenda().flat_map(|task| forms(search, heap, task)).map(|(_, form)| form);
        let kept: Vec<Value> = own_forms.collect();
        for &(task, predicate, goal) in &phrases {
            let mut features: Vec<Value> = heap.variables(goal).collect();
            features.retain(|&variable| {
                phrases
                    .iter()
                    .any(|&(other, _, term)| other != task && heap.contains(term, variable))
                    && self.context.iter().all(|&term| !heap.contains(term, variable))
            });
            for variable in features {
                if let Some(weight) = rules_that_tell_a_piece(search, heap, task, variable) {
                    return Some(Pick::Expand { task, weight });
                } else if kept.iter().any(|&term| heap.contains(term, variable)) {
                    continue;
                }
                let values = self.bounds.values(search.grammar, predicate, heap, goal, variable);
                if let Some(values) = values.filter(|values| is_cheap(search, values.len().max(2)))
                {
                    let with_new_arguments = |(functor, arity): (_, usize)| {
                        let arguments: Vec<Value> = (0..arity).map(|_| heap.variable()).collect();
                        heap.compound(functor, &arguments)
                    };
                    return Some(Pick::Cases {
                        variable,
                        values: values.into_iter().map(with_new_arguments).collect(),
                    });
                } else if let Some(alias) =
                    self.bounds.alias(search.grammar, predicate, heap, goal, variable)
                {
                    return Some(Pick::Cases { variable, values: vec![alias] });
                }
            }
        }
        None
    }

    /// The goals of the same predicate that this one came from, nearest first.
    fn same_ancestors(&self, search: &Search<'_>, task: TaskId) -> impl Iterator<Item = TaskId> {
        let role = search.role(&self.store.heap, task);
        search
            .ancestors(task)
            .filter(move |&ancestor| search.role(&self.store.heap, ancestor) == role)
    }

    /// Whether a goal has come back as it was, but for a variable that is the form of a new phrase, as
    /// in `text(In, Out) --> s(In, Mid), text(Mid, Out)`. Only the form bounds that, so it is left for run time.
    fn threads_through_phrase(&mut self, search: &mut Search<'_>, task: TaskId) -> bool {
        let call = search.record_call(&mut self.store.heap, task);
        let Some(ancestor) =
            self.same_ancestors(search, task).find(|&ancestor| search.task(ancestor).call == call)
        else {
            return false;
        };
        let (heap, [old, new]) =
            (&self.store.heap, [ancestor, task].map(|id| search.task(id).term));
        search
            .agenda()
            .filter(|&other| other != task && search.task(other).kind == ItemKind::Phrase)
            .any(|other| {
                own_form(search, heap, other).is_some_and(|(_, form)| {
                    heap.variables(form).any(|it| heap.contains(new, it) && !heap.contains(old, it))
                })
            })
    }

    /// Whether to unfold a goal of a recursive predicate.
    fn may_recur(&mut self, search: &mut Search<'_>, task: TaskId, predicate: Predicate) -> bool {
        let (hash, size) = search.record_call(&mut self.store.heap, task);
        let ancestors: Vec<TaskId> = self.same_ancestors(search, task).collect();
        if let Some(&ancestor) =
            ancestors.iter().find(|&&ancestor| self.is_same_goal(search, ancestor, task))
        {
            return self.cut(search, ancestor, task, predicate, false);
        }
        let variants =
            ancestors.iter().filter(|&&ancestor| search.task(ancestor).call.0 == hash).count();
        let growth =
            ancestors.iter().filter(|&&ancestor| search.task(ancestor).call.1 < size).count();
        if growth > 0
            && !self.bounds.may_succeed(
                search.grammar,
                predicate,
                &mut self.store.heap,
                search.task(task).term,
            )
        {
            return false;
        }
        if variants > MAX_VARIANTS || growth > MAX_GROWTH || ancestors.len() > MAX_RETURNS {
            return self.cut(search, ancestors[0], task, predicate, true);
        }
        true
    }

    /// Whether two goals differ only in variables that nothing else has.
    fn is_same_goal(&mut self, search: &Search<'_>, ancestor: TaskId, task: TaskId) -> bool {
        let others =
            search.agenda().filter(|&other| other != task).map(|other| search.task(other).term);
        let mut terms: Vec<Value> = self.context.iter().copied().chain(others).collect();
        let mut pack_with = |id| {
            terms.push(search.task(id).term);
            let packed = self.store.heap.pack(&terms);
            terms.pop();
            packed
        };
        pack_with(ancestor) == pack_with(task)
    }

    fn cut(
        &mut self,
        search: &Search<'_>,
        ancestor: TaskId,
        task: TaskId,
        predicate: Predicate,
        grows: bool,
    ) -> bool {
        let way_up =
            std::iter::once(task).chain(search.ancestors(task)).take_while(|&id| id != ancestor);
        let mut steps: Vec<_> = way_up.filter_map(|id| search.task(id).origin).collect();
        steps.dedup();
        steps.reverse();
        // The same cycle can be entered at any of its rules.
        let first = steps
            .iter()
            .enumerate()
            .min_by_key(|(_, step)| step.rule)
            .map_or(0, |(index, _)| index);
        steps.rotate_left(first);
        let predicate = steps.first().map_or(predicate, |step| search.rules[step.rule].predicate);
        let cause = if grows { Cause::EndlessSearch } else { Cause::Cycle };
        self.store.note(cause(predicate), steps.last().copied());
        let cycle = Cycle { predicate, steps, grows };
        if !self.cycles.contains(&cycle) {
            self.cycles.push(cycle);
        }
        false
    }
}

/// How many rules a phrase has, if they are few and each makes a variable its form or an argument of
/// that, as `np(Head, mod(Head, M))` does. Unfolded, the piece can be handed down.
fn rules_that_tell_a_piece(
    search: &Search<'_>,
    heap: &mut Heap,
    task: TaskId,
    variable: Value,
) -> Option<usize> {
    let (Role::Defined(predicate), goal) = (search.role(heap, task), search.task(task).term) else {
        return None;
    };
    let form = own_form(search, heap, task)?.1;
    let rules = search.rules.candidates(predicate, heap, goal);
    let tells = |&rule: &RuleId| {
        let (mark, head) = (heap.mark(), heap.load(&search.rules[rule].terms).get(0));
        let tells = heap.unify(head, goal) && {
            let (form, piece) = (heap.resolve(form), heap.resolve(variable));
            piece.is_var() && (form == piece || heap.args(form).any(|it| it == piece))
        };
        heap.undo(mark);
        tells
    };
    (form.is_var()
        && form != variable
        && is_cheap(search, rules.len().max(2))
        && rules.iter().all(tells))
    .then_some(rules.len().max(2))
}

/// Whether a goal calls a recursive Prolog predicate that nothing bounds yet.
fn is_open_recursion(search: &Search<'_>, heap: &Heap, task: TaskId) -> bool {
    let Role::Defined(predicate) = search.role(heap, task) else { return false };
    !predicate.is_phrase
        && search.grammar.analysis.recursion(predicate).is_some()
        && !search.is_shrinking(heap, task)
}

fn is_cheap(search: &Search<'_>, alternatives: usize) -> bool {
    alternatives <= 1 || alternatives <= FEW && search.weight() * alternatives <= MAX_WEIGHT
}
