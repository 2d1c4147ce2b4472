//! Directives: declarations are noted, files are loaded, and a goal is run if it may change the program.

use std::rc::Rc;

use dcgen_syntax::{Load, Shape, Term, changes_program, write_term};

use super::modules::SYSTEM;
use super::pass::{Pass, Progress, READING_FLAGS};
use super::runner::{Query, Run, Trouble};
use super::terms::{conjuncts, directive, indicator, items, locate, qualified};
use crate::common::location::Location;
use crate::system::Role;
use crate::{Indicator, SourceClause};

/// The flags that change how a grammar is read or run, with the values that dcgen assumes.
const FIXED_FLAGS: [(&str, &str); 6] = [
    ("allow_variable_name_as_functor", "false"),
    ("allow_dot_in_atom", "false"),
    ("rational_syntax", "compatibility"),
    ("prefer_rationals", "false"),
    ("iso", "false"),
    ("unknown", "error"),
];

fn is_ground(term: Term<'_>) -> bool {
    !term.subterms().any(|it| matches!(it.shape(), Shape::Var { .. }))
}

fn is_load(goal: Term<'_>) -> bool {
    matches!(
        goal.functor(),
        Some((
            "consult"
                | "reconsult"
                | "ensure_loaded"
                | "include"
                | "use_module"
                | "reexport"
                | "load_files"
                | "autoload"
                | "[|]",
            1 | 2
        ))
    )
}

impl Pass<'_> {
    pub fn obey(&mut self, source: &SourceClause, goal: Term<'_>) {
        let mut goals = conjuncts(goal);
        if goals.iter().any(|goal| matches!(goal.functor(), Some(("initialization", 1 | 2)))) {
            self.unit.postponed.push((source.clone(), Rc::clone(&self.unit.module)));
        }
        goals.retain(|&goal| !self.declare(source, goal));
        self.execute(source, &goals, false);
    }

    /// Runs the goals that a directive has put off until the end of its file.
    pub fn initialize(&mut self, source: &SourceClause) {
        for goal in source.clause.term().and_then(directive).map(conjuncts).unwrap_or_default() {
            let time = match goal.functor() {
                Some(("initialization", 1)) => Some(("after_load", 0)),
                Some(("initialization", 2)) => goal.arg(1).functor(),
                _ => None,
            };
            if let Some((time @ ("after_load" | "program" | "main"), 0)) = time {
                let is_main = time == "main" || goal.arg(0).functor() == Some(("main", 0));
                self.execute(source, &[goal.arg(0)], is_main);
            }
        }
    }

    /// Tells whether that was all there is to do for the goal.
    fn declare(&mut self, source: &SourceClause, goal: Term<'_>) -> bool {
        let (Some((name, arity)), here) = (goal.functor(), locate(source, goal.span())) else {
            return false;
        };
        // The reader has obeyed what is written, and knows nothing of what an expansion has made.
        let is_written = (self.program.document(source.file).clause_at(source.offset))
            .is_some_and(|(_, written, _)| std::sync::Arc::ptr_eq(written, &source.clause));
        let atom = |index: usize| goal.arg(index).functor().map(|(name, _)| name);
        match (name, arity) {
            ("initialization", 2) if atom(1) == Some("now") => {
                self.execute(source, &[goal.arg(0)], false);
            }
            ("initialization", 1 | 2) => {}
            ("module", 2 | 3) => {
                self.unit.module = atom(0).unwrap_or("module").into();
                if self.program.is_library(self.unit.file) {
                    self.modules.inherit(&self.unit.module, &SYSTEM.into());
                }
                self.modules.begin(&self.unit.module, self.unit.file, goal.arg(1));
            }
            ("begin_tests", 1 | 2) => {
                let tests = format!("plunit_{}", atom(0).unwrap_or_default()).into();
                let outer = std::mem::replace(&mut self.unit.module, tests);
                self.modules.inherit(&self.unit.module, &outer);
                self.unit.outer = Some(outer);
            }
            ("end_tests", 1) => {
                self.unit.outer.take().into_iter().for_each(|it| self.unit.module = it)
            }
            ("export", 1) => self.modules.export(&self.unit.module, goal.arg(0)),
            ("meta_predicate", 1) => self.modules.declare_meta(&self.unit.module, goal.arg(0)),
            ("table", 1) => self.declare_predicates(source, name, goal.arg(0)),
            ("dynamic" | "thread_local" | "discontiguous" | "multifile", 1 | 2)
                if is_ground(goal.arg(0)) =>
            {
                self.declare_predicates(source, name, goal.arg(0));
            }
            ("redefine_system_predicate", 1) => {
                let head = qualified(goal.arg(0), "").1.functor();
                self.unprotected.extend(head.map(|(name, arity)| (name.to_owned(), arity)));
            }
            ("op", 3) if is_written && is_ground(goal) => {}
            ("set_prolog_flag", 2) | ("create_prolog_flag", 3) => {
                self.set_flag(source, goal, is_written)
            }
            ("expects_dialect", 1) if atom(0) == Some("swi") => {}
            ("expects_dialect" | "block" | "set_module" | "import", 1)
            | ("char_conversion", 2)
            | ("add_import_module", 3) => {
                self.warn(here, format!("dcgen does not obey `{name}/{arity}`"));
            }
            _ if is_load(goal) && is_written && is_ground(goal.arg(0)) => {
                self.load_files(goal, here)
            }
            _ => return false,
        }
        true
    }

    fn set_flag(&mut self, source: &SourceClause, goal: Term<'_>, is_written: bool) {
        let print = |term| write_term(term, self.program.dialect());
        let (flag, value) = (print(goal.arg(0)), print(goal.arg(1)));
        let keeps = goal.args().nth(2).is_some_and(|options| print(options).contains("keep(true)"));
        if keeps && self.flags.contains_key(&flag) {
            return;
        }
        let is_fixed = FIXED_FLAGS.iter().any(|&(name, fixed)| name == flag && fixed != value);
        let is_unread = READING_FLAGS.contains(&flag.as_str()) && !is_written;
        self.flags.insert(flag.clone(), value);
        // The reader has one kind of string, whose meaning `double_quotes` decides.
        let setting = |flag| self.flags.get(flag).map(String::as_str);
        let is_beyond_reader = match setting("back_quotes") {
            Some("string") => setting("double_quotes").is_some_and(|it| it != "string"),
            other => other == Some("symbol_char"),
        };
        let here = locate(source, goal.span());
        if is_fixed || is_unread {
            self.warn(here, format!("dcgen does not change the flag `{flag}`"));
        } else if is_beyond_reader && flag.ends_with("_quotes") {
            self.warn(here, "dcgen does not read back quotes as the flag `back_quotes` says");
        }
    }

    fn load_files(&mut self, goal: Term<'_>, here: Location) {
        let loads = self.program.loads();
        let first =
            loads.partition_point(|it| (it.from, it.span.start) < (here.file, here.span.start));
        let is_here = |load: &&Load| load.from == here.file && load.span.end <= here.span.end;
        for &Load { file, is_included, span, .. } in loads[first..].iter().take_while(is_here) {
            match (self.files.get(&file), is_included) {
                (None, true) => self.include(file),
                (None, false) => self.consult(file),
                (Some(Progress::Loaded), true) if self.modules.has_clauses_of(file) => {
                    let message = "this file has been loaded already, and dcgen does not load its clauses again";
                    self.warn(Location { span, ..here }, message);
                }
                _ => {}
            }
            self.modules.import(&self.unit.module, file, goal);
        }
        self.modules.import_libraries(&self.unit.module, goal.arg(0));
    }

    fn declare_predicates(&mut self, source: &SourceClause, property: &str, predicates: Term<'_>) {
        let current = Rc::clone(&self.unit.module);
        let mut pending = vec![(&*current, predicates)];
        while let Some((module, term)) = pending.pop() {
            let (module, term) = qualified(term, module);
            match term.functor() {
                Some(("," | "[|]", 2)) => {
                    pending.extend(items(term).into_iter().map(|it| (module, it)))
                }
                Some(("as", 2)) => pending.push((module, term.arg(0))),
                Some(("/" | "//", 2)) => {
                    let module = qualified(term.arg(0), module).0;
                    indicator(term)
                        .into_iter()
                        .for_each(|it| self.declare_one(property, module, it));
                }
                Some((name, arity)) if property == "table" => {
                    if term.args().any(|mode| mode.functor().is_some_and(|it| it != ("index", 0))) {
                        let message = format!(
                            "dcgen keeps all answers of `{name}/{arity}`, and does not combine them by these modes"
                        );
                        self.warn_once(locate(source, term.span()), message, Some(name));
                    }
                    self.declare_one(property, module, (name.to_owned(), arity));
                }
                _ => {}
            }
        }
    }

    fn declare_one(&mut self, property: &str, module: &str, predicate: Indicator) {
        let renamed = (self.naming.name(module, &predicate.0, predicate.1).to_owned(), predicate.1);
        match property {
            "table" => self.listing.tabled.insert(renamed),
            "dynamic" | "thread_local" => {
                self.runner.declare(&renamed);
                self.listing.dynamic.insert(renamed)
            }
            _ => self.runner.announced.insert(renamed),
        };
        self.modules.declare(module, predicate, property == "multifile");
        self.runner.forget();
    }

    /// The condition of an `:- if`. One that cannot be decided does not hold, as after an error.
    pub fn holds(&mut self, source: &SourceClause, condition: Term<'_>) -> bool {
        let run = self.run_goals(source, &[condition], true);
        if let Some(Trouble { reason, .. }) = &run.trouble {
            let message = format!("this condition is taken to be false, since it {reason}");
            self.warn(locate(source, condition.span()), message);
        }
        run.has_succeeded && run.trouble.is_none()
    }

    /// `is_main` says that the goals start the program, and are not likely to be meant for loading.
    fn execute(&mut self, source: &SourceClause, goals: &[Term<'_>], is_main: bool) {
        let Some(span) = goals.iter().map(|goal| goal.span()).reduce(|a, b| a.cover(b)) else {
            return;
        };
        let run = self.run_goals(source, goals, goals.iter().any(|&goal| changes_program(goal)));
        let message = match run.trouble {
            Some(_) if is_main && !run.has_changed => return,
            Some(Trouble { reason, is_undone: true }) => {
                format!("this directive is left without effect, since it {reason}")
            }
            Some(Trouble { reason, .. }) => format!("this directive {reason}"),
            None => return,
        };
        self.warn(locate(source, span), message);
    }

    /// Unless they are `needed`, goals are only run if they lead to a change of the program.
    fn run_goals(&mut self, source: &SourceClause, goals: &[Term<'_>], is_needed: bool) -> Run {
        let renamed: Vec<_> =
            goals.iter().map(|&it| self.renamed(source, it, Role::Goal(0))).collect();
        let terms: Vec<Term<'_>> = std::iter::zip(goals, &renamed)
            .map(|(&goal, renamed)| {
                renamed.as_ref().and_then(|it| it.clause.term()).unwrap_or(goal)
            })
            .collect();
        if !is_needed && !self.runner.leads_to_change(&terms, &self.listing) {
            return Run::default();
        }
        let query =
            Query { name: "$directive", given: &[self.context(source)], terms: &terms, source };
        self.runner.run(query, &mut self.listing)
    }
}
