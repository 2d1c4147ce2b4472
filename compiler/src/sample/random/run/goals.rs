//! Runs goals, lets them wait, and gives values to the variables that they leave open.

use std::sync::Arc;

use super::choices::{Alternatives, Shuffle};
use super::{Callee, Form, Run, Suspension, Task, TaskId};
use crate::budget;
use crate::grammar::ItemKind;
use crate::search::{CallSite, Step, Template, Unknowns};
use dcgen_prolog::term::{Symbol, Terms, Value};
use dcgen_syntax::Terminals;

/// What the waiting comparisons allow of an integer.
#[derive(Default)]
struct Bounds {
    low: Option<i64>,
    high: Option<i64>,
}

impl<'a> Run<'a> {
    /// Tells whether the branch goes on.
    pub(super) fn run(&mut self, id: TaskId) -> bool {
        let grammar = self.grammar;
        let kind = self.task(id).kind;
        let goal = self.goal(id);
        if kind == ItemKind::Word {
            return !goal.is_var() || self.choose_tested_word(id, goal).unwrap_or(true);
        }
        let Some(predicate) = kind.predicate(goal) else { return self.suspend(id) };
        if let Symbol::OR | Symbol::BAR = predicate.symbol {
            return self.branch(id, Alternatives::Branches(self.branches(goal)));
        }
        if let Some(category) = self.task(id).callee.or_else(|| self.skeleton.defined(predicate)) {
            if self.task(id).may_wait && self.form_of(id) == Form::Open {
                return self.suspend(id);
            }
            let callee = Callee { predicate, category };
            return if predicate.is_phrase {
                self.expand(id, callee)
            } else {
                self.call(id, callee, goal)
            };
        }
        if let Some(holds) = (kind == ItemKind::Goal).then(|| self.enumerate(id, goal)).flatten() {
            return holds;
        }
        match self.store.parts(grammar, kind, goal) {
            Some(Some(parts)) => {
                self.replace(id, &parts);
                true
            }
            Some(None) => self.suspend(id),
            None if kind == ItemKind::Phrase => {
                if let Some(cause) = self.store.undefined_category(grammar, predicate) {
                    self.store.note(cause, self.task(id).origin);
                }
                false
            }
            None => {
                let step = self.store.try_goal(grammar, goal, &self.site(id, false));
                self.follow(id, step)
            }
        }
    }

    fn goal(&self, id: TaskId) -> Value {
        self.store.heap.resolve(self.task(id).term)
    }

    fn name(&self, goal: Value) -> &str {
        goal.symbol().map_or("", |symbol| self.store.symbols.text(symbol))
    }

    fn integer(&self, term: Value) -> Option<i64> {
        self.store.symbols.as_integer(term.symbol()?)
    }

    fn site(&self, id: TaskId, is_final: bool) -> CallSite<'a> {
        let origin = self.task(id).origin;
        let template = Template::at(self.grammar, origin);
        CallSite { origin, template, unknowns: Unknowns::Refuse, is_final, ignores_words: false }
    }

    /// All branches of a nest of disjunctions, so that each has the same chance.
    fn branches(&self, mut goal: Value) -> Vec<Value> {
        let mut branches = Vec::new();
        while let Some(Symbol::OR | Symbol::BAR) = goal.symbol() {
            branches.push(self.store.heap.arg(goal, 0));
            goal = self.store.heap.arg(goal, 1);
        }
        branches.push(goal);
        branches
    }

    fn follow(&mut self, id: TaskId, step: Step) -> bool {
        match step {
            Step::Wait => return self.suspend(id),
            Step::False => return false,
            Step::True => {}
            Step::Skipped => self.now.has_skipped = true,
            Step::Becomes(goal) => self.replace(id, &[(ItemKind::Goal, goal)]),
        }
        true
    }

    /// Runs a goal that has rules.
    fn call(&mut self, id: TaskId, callee: Callee, goal: Value) -> bool {
        let grammar = self.grammar;
        let predicate = callee.predicate;
        let is_library = grammar.is_library(grammar.rules.of(predicate)[0]);
        // Choosing between the two clauses of `member/2` would favour the front of the list.
        if is_library && self.name(goal) == "member" {
            let (terms, tail) = self.store.heap.list_items(self.store.heap.arg(goal, 1));
            if tail == Value::NIL {
                let variable = self.store.heap.arg(goal, 0);
                return self.branch(id, Alternatives::Terms { variable, terms });
            }
        }
        let is_wanted = self.task(id).is_on_route;
        if (is_library || grammar.runs_on_machine(predicate) && !is_wanted)
            && let Ok(step) = self.store.try_in_prolog(grammar, goal, &self.site(id, false))
        {
            return self.follow(id, step);
        }
        let is_lookup = matches!(self.name(goal), "memberchk" | "nth0" | "nth1" | "select");
        if is_library && is_lookup && self.store.heap.is_ground(self.store.heap.arg(goal, 1)) {
            // Prolog would have the item by now. Here it may be any of the list.
            let mut lookup = goal;
            if self.name(goal) == "memberchk" {
                let arguments = Vec::from_iter(self.store.heap.args(goal));
                lookup = self.store.env(grammar).term("member", &arguments);
            }
            let solutions = self.store.run_in_prolog(grammar, lookup, lookup, self.task(id).origin);
            return self.follow(id, solutions.into());
        }
        let Some(recursion) = grammar.analysis.recursion(predicate) else {
            return self.expand(id, callee);
        };
        // Each call takes one level off such an argument, and waits in turn if the next is missing.
        if recursion.shrinking.iter().any(|&index| !self.store.heap.arg(goal, index).is_var()) {
            return self.expand(id, callee);
        }
        self.suspend(id)
    }

    /// Chooses a solution of a range or a character type, which Prolog would list in order.
    fn enumerate(&mut self, id: TaskId, goal: Value) -> Option<bool> {
        let heap = &self.store.heap;
        match (self.name(goal), goal.arity()) {
            ("between", 3) if heap.arg(goal, 2).is_var() => {
                let low = self.integer(heap.arg(goal, 0))?;
                let high = self.integer(heap.arg(goal, 1));
                if high.is_none() && !matches!(self.name(heap.arg(goal, 1)), "inf" | "infinite") {
                    return None;
                }
                Some(self.choose_integer(id, heap.arg(goal, 2), Bounds { low: Some(low), high }))
            }
            (name @ ("code_type" | "char_type"), 2) if heap.arg(goal, 0).is_var() => {
                let variable = heap.arg(goal, 0);
                let as_atom = match self.grammar.terminals {
                    Terminals::Chars => true,
                    Terminals::Codes => false,
                    _ => name == "char_type",
                };
                let class = heap.arg(goal, 1);
                let members = self.members(class)?;
                // The type is tested again, since it may have an argument to bind.
                if class.arity() > 0 {
                    self.push(ItemKind::Goal, goal, self.task(id).origin);
                }
                Some(self.choose_character(id, variable, members, as_atom))
            }
            _ => None,
        }
    }

    fn members(&mut self, class: Value) -> Option<Arc<[char]>> {
        let symbol = class.symbol()?;
        let is_lasting = class.is_constant() && symbol.index() < self.grammar.symbols.count();
        if let Some(known) = self.room.types.get(&symbol) {
            return Some(Arc::clone(known));
        }
        // What a run costs must not depend on the runs before it.
        let steps = self.store.heap.steps();
        let members = Arc::from(self.store.env(self.grammar).members_of_type(class).ok()?);
        self.store.heap.refund_since(steps);
        if is_lasting {
            self.room.types.insert(symbol, Arc::clone(&members));
        }
        Some(members)
    }

    fn choose_character(
        &mut self,
        id: TaskId,
        variable: Value,
        members: Arc<[char]>,
        as_atom: bool,
    ) -> bool {
        let order = Shuffle::new(members.len() as u64);
        self.branch(id, Alternatives::Characters { variable, members, as_atom, order })
    }

    /// An open end lies at a random order of magnitude from the other.
    fn choose_integer(&mut self, id: TaskId, variable: Value, bounds: Bounds) -> bool {
        let width = budget::width_of_open_range(self.random);
        let low = bounds.low.unwrap_or(match bounds.high {
            Some(high) if high < 0 => high.saturating_sub(width),
            _ => 0,
        });
        let high = bounds.high.unwrap_or(low.saturating_add(width));
        let order = Shuffle::new(high.abs_diff(low).saturating_add(1));
        low <= high && self.branch(id, Alternatives::Integers { variable, low, order })
    }

    fn suspend(&mut self, task: TaskId) -> bool {
        let variables = self.store.heap.variables(self.goal(task)).collect();
        self.room.waiting.push(Suspension { task, variables });
        true
    }

    /// Gives the next turn to a waiting task that has a new binding. Tells whether there is one.
    pub(super) fn wake(&mut self) -> bool {
        let heap = &mut self.store.heap;
        heap.spend(self.room.waiting.len() as u64 / budget::MASSES_FOR_STEP);
        let is_woken = |it: &Suspension| it.variables.iter().any(|&it| heap.resolve(it) != it);
        let Some(place) = self.room.waiting.iter().position(is_woken) else { return false };
        let id = self.room.waiting.remove(place).task;
        let Task { kind, term, origin, is_on_route, may_wait, .. } = *self.task(id);
        let copy = self.task_count();
        self.push(kind, term, origin);
        self.room.tasks[copy as usize].is_on_route = is_on_route;
        self.room.tasks[copy as usize].may_wait = may_wait;
        self.room.tasks[id as usize].children = copy..copy + 1;
        true
    }

    /// The goals that wait for a variable.
    fn tests_of(&self, variable: Value) -> impl Iterator<Item = Value> {
        let waiting = self.room.waiting.iter().filter(move |it| it.variables.contains(&variable));
        waiting.map(|it| self.goal(it.task))
    }

    fn bounds(&self, variable: Value) -> Bounds {
        let mut bounds = Bounds::default();
        for goal in self.tests_of(variable).filter(|goal| goal.arity() == 2) {
            let (smaller, gap) = match self.name(goal).trim_start_matches('#') {
                "=<" => (0, 0),
                "<" => (0, 1),
                ">=" => (1, 0),
                ">" => (1, 1),
                _ => continue,
            };
            let lower = self.store.heap.arg(goal, smaller);
            let upper = self.store.heap.arg(goal, 1 - smaller);
            if let Some(low) = self.integer(lower).filter(|_| upper == variable) {
                bounds.low = bounds.low.max(Some(low.saturating_add(gap)));
            }
            if let Some(high) = self.integer(upper).filter(|_| lower == variable) {
                bounds.high = Some(high.saturating_sub(gap).min(bounds.high.unwrap_or(i64::MAX)));
            }
        }
        bounds
    }

    /// Chooses a word that only tests wait for. Any other goal may still give it a value.
    fn choose_tested_word(&mut self, id: TaskId, variable: Value) -> Option<bool> {
        let is_test = |goal: Value| {
            let name = self.name(goal);
            crate::grammar::is_negation(name, goal.arity())
                || matches!(name, "<" | ">" | "=<" | ">=" | "=\\=" | "\\==" | "dif" | "@=<" | "@>=")
        };
        let is_tested = self.tests_of(variable).any(is_test);
        is_tested.then(|| self.choose_word(id, variable))?
    }

    fn choose_word(&mut self, id: TaskId, variable: Value) -> Option<bool> {
        if !self.grammar.has_characters() {
            return self.choose_value(id, variable);
        }
        let as_atom = self.grammar.terminals == Terminals::Chars;
        let bounds = self.bounds(variable);
        let highest = i64::from(self.grammar.highest_code());
        let is_printable = bounds.low.is_none_or(|low| low <= i64::from(b'~'))
            && bounds.high.is_none_or(|high| high >= i64::from(b' '))
            && !self.grammar.has_bytes();
        if as_atom {
            return Some(self.choose_character(id, variable, (' '..='~').collect(), true));
        }
        let low = bounds.low.unwrap_or(if is_printable { b' '.into() } else { 0 });
        let high = bounds.high.unwrap_or(if is_printable { b'~'.into() } else { highest });
        let bounds = Bounds { low: Some(low.max(0)), high: Some(high.min(highest)) };
        Some(self.choose_integer(id, variable, bounds))
    }

    /// Chooses a number or a name, if a waiting goal says which it has to be.
    fn choose_value(&mut self, id: TaskId, variable: Value) -> Option<bool> {
        let bounds = self.bounds(variable);
        let is_a = |types: &[&str]| {
            self.tests_of(variable)
                .any(|goal| goal.arity() == 1 && types.contains(&self.name(goal)))
        };
        let value = if is_a(&["float"]) {
            let whole = bounds.low.unwrap_or(0).saturating_add(self.random.i64(0..10));
            self.store.symbols.float(whole as f64 + 0.5)
        } else if bounds.low.or(bounds.high).is_some() || is_a(&["integer", "number"]) {
            return Some(self.choose_integer(id, variable, bounds));
        } else if is_a(&["atom", "atomic"]) {
            let mut name = String::from(self.random.lowercase());
            while self.random.bool() {
                name.push(self.random.lowercase());
            }
            self.store.symbols.atom(&name)
        } else {
            return None;
        };
        Some(self.store.heap.unify(variable, Value::constant(value)))
    }

    /// With no task left, does one thing about the waiting goals and the open words. Tells whether the
    /// branch goes on, or returns `None` if nothing is left to do.
    pub(super) fn settle(&mut self, leaves: &[Value]) -> Option<bool> {
        let grammar = self.grammar;
        let open_word = leaves.iter().copied().find(|&it| !self.store.heap.is_ground(it));
        if self.room.waiting.is_empty() && open_word.is_none() {
            return None;
        }
        self.store.heap.spend(self.task_count() as u64 / budget::MASSES_FOR_STEP);
        if let Some(holds) = self.fill_hole() {
            return Some(holds);
        }
        let waiting = Vec::from_iter(self.room.waiting.iter().map(|it| it.task));
        if waiting.iter().any(|&id| self.task(id).kind == ItemKind::Phrase) && open_word.is_none() {
            return Some(self.force(&waiting).unwrap_or(false));
        }
        // Prolog finds the form from the words, so the goals that compute it need not be solved here.
        if open_word.is_none() && !grammar.meaning().is_pure && !grammar.is_printer() {
            self.now.has_skipped = true;
            return None;
        }
        if let Some(holds) = self.force(&waiting) {
            return Some(holds);
        }
        if let Some(word) = open_word.filter(|it| it.is_var())
            && let Some(holds) = self.choose_word(0, word)
        {
            return Some(holds);
        }
        let variables = self.room.waiting.iter().flat_map(|it| it.variables.clone());
        if let Some(holds) =
            Vec::from_iter(variables).iter().find_map(|&it| self.choose_value(0, it))
        {
            return Some(holds);
        }
        self.now.has_skipped = true;
        open_word.map(|_| false)
    }

    /// Runs the first waiting goal that can list solutions although it lacks its inputs.
    fn force(&mut self, waiting: &[TaskId]) -> Option<bool> {
        for (place, &id) in waiting.iter().enumerate() {
            let goal = self.goal(id);
            let Some(predicate) = self.task(id).kind.predicate(goal) else { continue };
            if let Some(category) = self.skeleton.defined(predicate) {
                self.room.waiting.remove(place);
                return Some(self.expand(id, Callee { predicate, category }));
            }
            let mark = self.store.heap.mark();
            if let Step::Becomes(solutions) =
                self.store.try_goal(self.grammar, goal, &self.site(id, true))
            {
                self.room.waiting.remove(place);
                return Some(self.follow(id, Step::Becomes(solutions)));
            }
            self.store.heap.undo(mark);
        }
        None
    }
}
