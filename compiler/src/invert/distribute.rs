//! Completes an inverted rule: finds its pattern, and sends each waiting goal to its argument.
//!
//! ```text
//! <s, sleep(X)>, with np(X) waiting     becomes     <s, sleep(X)> --> <np, X>     #1 sleeps
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Call, CategoryId, Child, InvertedGrammar, InvertedRule, Pattern, Piece, Strings, View,
};
use crate::grammar::ItemKind;
use crate::search::{Event, Role, Search, Store, TaskId, Waiting, forms};
use dcgen_prolog::term::{Cell, Heap, Symbol, Terms, Value};

/// More goals than this for one argument wait in the rule until the argument has bound their forms.
const MAX_GOALS: usize = 12;

/// A chain at its end, with its goals sorted out.
struct Ending<'a, 'g> {
    search: &'a Search<'g>,
    /// The focus, and then the shared variables.
    context: &'a [Value],
    arguments: Vec<Value>,
    /// The goal that gave a class as the pattern.
    lookup: Option<TaskId>,
    /// The goals of each argument.
    groups: Vec<Vec<TaskId>>,
    residual: Vec<TaskId>,
}

pub(super) fn complete(
    inverted: &mut InvertedGrammar,
    category: CategoryId,
    search: &Search<'_>,
    context: &[Value],
    store: &mut Store,
) -> InvertedRule {
    let (pattern, arguments, lookup) = pattern(search, &store.heap, context[0]);
    let (groups, residual) = (vec![Vec::new(); arguments.len()], search.agenda().collect());
    let mut ending = Ending { search, context, arguments, lookup, groups, residual };
    ending.send_goals(&store.heap);
    let entry = ending.take_entry(&store.heap);
    let goal_count = inverted[category].goals.len();
    let derivation = ending.strings(&store.heap, goal_count, entry);
    let (children, shared) = ending.children(inverted, &mut store.heap);

    let heap = &mut store.heap;
    let is_in_form = |variable| {
        ending.arguments.iter().chain(&context[..1]).any(|&term| heap.contains(term, variable))
    };
    let always_applies = ending.residual.is_empty() && !ending.repeats_a_variable(heap);
    let is_fixed =
        always_applies && !context[1..].iter().any(|&term| heap.variables(term).any(is_in_form));
    let roots = [context, &ending.arguments, &shared, &ending.terms_of(&ending.residual)].concat();
    InvertedRule {
        category,
        pattern,
        arity: ending.arguments.len(),
        children,
        residual: ending.residual.iter().map(|&task| ending.waiting(task)).collect(),
        terms: heap.pack(&roots),
        takes_entry: entry.is_some(),
        always_applies,
        fixed_values: is_fixed.then(|| heap.pack(&context[1..])),
        words: derivation.without_rules(),
        derivation,
        chain: search.expansions().map(|(_, rule, _)| rule).collect(),
        unconsumed: ending.unconsumed(heap).filter_map(|task| search.task(task).origin).collect(),
        view: ending.view(heap, goal_count),
    }
}

fn pattern(
    search: &Search<'_>,
    heap: &Heap,
    focus: Value,
) -> (Pattern, Vec<Value>, Option<TaskId>) {
    let focus = heap.resolve(focus);
    if let Some(functor) = focus.symbol() {
        return (Pattern::Functor(functor), heap.args(focus).collect(), None);
    }
    let goals = || search.agenda().map(|task| (task, heap.resolve(search.task(task).term)));
    for (task, goal) in goals() {
        if let Role::Lookup(class) = search.role(heap, task)
            && heap.arg(goal, 0) == focus
        {
            let arity = search.grammar.outline.classes[class.index()].arity();
            return (
                Pattern::Class(class),
                heap.args(goal).skip(1).take(arity).collect(),
                Some(task),
            );
        }
    }
    for (_, goal) in goals()
        .filter(|(_, goal)| goal.symbol() == Some(Symbol::UNIV) && heap.arg(*goal, 0) == focus)
    {
        if let (items, Value::NIL) = heap.list_items(heap.arg(goal, 1))
            && let Some((_, arguments)) = items.split_first()
        {
            return (Pattern::Arity(arguments.len() as u16), arguments.to_vec(), None);
        }
    }
    (Pattern::Any, Vec::new(), None)
}

impl Ending<'_, '_> {
    fn term(&self, task: TaskId) -> Value {
        self.search.task(task).term
    }

    fn terms_of(&self, tasks: &[TaskId]) -> Vec<Value> {
        tasks.iter().map(|&task| self.term(task)).collect()
    }

    fn waiting(&self, task: TaskId) -> Waiting {
        let task = self.search.task(task);
        Waiting { kind: task.kind, origin: task.origin }
    }

    /// The forms by which a goal can go to an argument, likeliest first.
    fn forms_of(&self, heap: &Heap, task: TaskId) -> Vec<Value> {
        match self.search.role(heap, task) {
            Role::Lookup(_) if Some(task) != self.lookup => {
                vec![heap.arg(heap.resolve(self.term(task)), 0)]
            }
            Role::Defined(predicate)
                if predicate.is_phrase
                    || self.search.grammar.analysis.recursion(predicate).is_none() =>
            {
                forms(self.search, heap, task).map(|(_, form)| form).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A goal goes to the argument that has its form, or else with a goal that will bind its form.
    fn send_goals(&mut self, heap: &Heap) {
        let forms: FxHashMap<TaskId, Vec<Value>> =
            self.residual.iter().map(|&task| (task, self.forms_of(heap, task))).collect();
        let focus = heap.resolve(self.context[0]);
        let sends = |ending: &mut Self, rank: usize, by_goals: bool| {
            let before = ending.residual.len();
            for task in std::mem::take(&mut ending.residual) {
                let form = forms[&task].get(rank).filter(|&&form| form != focus);
                match form.and_then(|&form| ending.argument_for(heap, form, by_goals)) {
                    Some(argument) if ending.groups[argument].len() < MAX_GOALS => {
                        ending.groups[argument].push(task)
                    }
                    _ => ending.residual.push(task),
                }
            }
            ending.residual.len() < before
        };
        for rank in 0..forms.values().map(Vec::len).max().unwrap_or(0) {
            sends(self, rank, false);
            while (0..=rank).any(|rank| sends(self, rank, true)) {}
        }
    }

    fn argument_for(&self, heap: &Heap, form: Value, by_goals: bool) -> Option<usize> {
        let has_it = |&term: &Value| {
            form.arity() > 0 && heap.subterms(term).any(|subterm| heap.identical(subterm, form))
        };
        let shares =
            |term: Value| heap.variables(form).any(|variable| heap.contains(term, variable));
        if by_goals {
            return self
                .groups
                .iter()
                .position(|group| group.iter().any(|&task| shares(self.term(task))));
        }
        self.arguments
            .iter()
            .position(has_it)
            .or_else(|| self.arguments.iter().position(|&argument| shares(argument)))
    }

    /// Leaves the pattern's lookup to the reduce table, unless it has to bind the words of a fact.
    fn take_entry(&mut self, heap: &Heap) -> Option<TaskId> {
        let lookup = self
            .lookup
            .filter(|&task| heap.resolve(self.term(task)).arity() == 1 + self.arguments.len())?;
        self.residual.retain(|&task| task != lookup);
        Some(lookup)
    }

    /// Whether an argument needs a child: for its goals, or to check its shape.
    fn has_child(&self, heap: &Heap, argument: usize) -> bool {
        !self.groups[argument].is_empty() || !heap.resolve(self.arguments[argument]).is_var()
    }

    /// The strings of the category's goals. Words that are not known yet become residual items.
    fn strings(&mut self, heap: &Heap, goal_count: usize, entry: Option<TaskId>) -> Strings {
        let mut known: FxHashMap<TaskId, Piece> = FxHashMap::default();
        let children = (0..self.arguments.len()).filter(|&argument| self.has_child(heap, argument));
        for (child, argument) in children.enumerate() {
            let piece = |string| Piece::Child { child: child as u32, string: string as u32 };
            known.extend(
                self.groups[argument]
                    .iter()
                    .enumerate()
                    .map(|(string, &task)| (task, piece(string))),
            );
        }
        known.extend(
            self.residual
                .iter()
                .enumerate()
                .map(|(index, &task)| (task, Piece::Late(index as u32))),
        );
        known.extend(entry.map(|task| (task, Piece::Entry)));
        let (search, mut strings) = (self.search, Strings::default());
        for goal in 0..goal_count {
            search.walk(TaskId::new(goal), |event| {
                strings.pieces.push(match event {
                    Event::Open(rule) => Piece::Open(rule),
                    Event::Close | Event::Reply { .. } => Piece::Close,
                    Event::Leaf(task) => {
                        match (known.get(&task), heap.resolve(self.term(task)).cell()) {
                            (Some(&piece), _) => piece,
                            (None, Cell::App { arity: 0, symbol, .. }) => Piece::Word(symbol),
                            (None, _) => {
                                self.residual.push(task);
                                Piece::Late(self.residual.len() as u32 - 1)
                            }
                        }
                    }
                });
            });
            strings.end_string();
        }
        strings
    }

    /// The children, and the terms for their shared variables.
    fn children(
        &self,
        inverted: &mut InvertedGrammar,
        heap: &mut Heap,
    ) -> (Vec<Child>, Vec<Value>) {
        let mut calls = Vec::new();
        for (argument, group) in self.groups.iter().enumerate() {
            let goals = group.iter().map(|&task| (self.waiting(task), self.term(task))).collect();
            calls.push(Call::new(self.search.grammar, heap, self.arguments[argument], goals));
        }
        let mut users: FxHashMap<Value, usize> = FxHashMap::default();
        let own_focus = Some(self.context[0]).filter(|&focus| heap.resolve(focus).is_var());
        let own =
            self.context[1..].iter().copied().chain(own_focus).chain(self.terms_of(&self.residual));
        let own: Vec<Value> = own.chain(calls.iter().flat_map(Call::cut_off)).collect();
        for terms in calls.iter().map(|call| call.terms().collect()).chain([own]) {
            let variables: FxHashSet<Value> =
                terms.iter().flat_map(|&term| heap.variables(term)).collect();
            variables.into_iter().for_each(|variable| *users.entry(variable).or_default() += 1);
        }
        let (mut children, mut shared) = (Vec::new(), Vec::new());
        for (argument, call) in calls.iter().enumerate() {
            if self.has_child(heap, argument) {
                let (category, arguments) = call.category(heap, |variable| users[&variable] > 1);
                let origin = category.goals.first().and_then(|goal| goal.origin);
                children.push(Child { argument, category: inverted.intern(category), origin });
                shared.extend(arguments);
            }
        }
        (children, shared)
    }

    /// Whether two arguments have a variable in common, and so have to be compared.
    fn repeats_a_variable(&self, heap: &Heap) -> bool {
        let mut first_seen = FxHashMap::default();
        let mut arguments = self.arguments.iter().enumerate();
        arguments.any(|(index, &argument)| {
            heap.variables(argument)
                .any(|variable| *first_seen.entry(variable).or_insert(index) != index)
        })
    }

    fn unconsumed(&self, heap: &Heap) -> impl Iterator<Item = TaskId> {
        let phrases = self
            .residual
            .iter()
            .copied()
            .filter(|&task| self.search.task(task).kind == ItemKind::Phrase);
        phrases.filter(move |&task| {
            let others =
                self.search.agenda().filter(|&other| other != task).map(|other| self.term(other));
            let mut others = others.chain(self.context.iter().copied());
            let forms = self.forms_of(heap, task);
            !forms.is_empty()
                && forms.iter().all(|form| form.is_var())
                && !others.any(|other| forms.iter().any(|&form| heap.contains(other, form)))
        })
    }

    fn view(&self, heap: &mut Heap, goal_count: usize) -> View {
        let mut roots = vec![self.context[0]];
        roots.extend((0..goal_count).map(|goal| self.term(TaskId::new(goal))));
        roots.extend(&self.arguments);
        roots.extend(
            self.groups.iter().flatten().chain(&self.residual).map(|&task| self.term(task)),
        );
        let mut named = Vec::new();
        for (_, id, loaded) in self.search.expansions().rev() {
            let rule = &self.search.rules[id];
            for root in
                rule.variable_roots().filter(|&root| heap.resolve(loaded.get(root)).is_var())
            {
                named.push((roots.len(), id, root));
                roots.push(loaded.get(root));
            }
        }
        View { terms: heap.pack(&roots), named }
    }
}
