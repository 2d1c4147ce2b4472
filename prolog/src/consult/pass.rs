//! One pass over a program in the order of loading.

use std::collections::BTreeMap;
use std::rc::Rc;

use dcgen_syntax::{Clause, FileId, Program, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::{Conditionals, is_conditional};
use super::listing::{Listing, Part, owned};
use super::modules::{Modules, USER};
use super::renaming::{Doubts, Naming};
use super::runner::Runner;
use super::terms::{directive, is_hook, locate, predicate};
use super::warning::LoadWarning;
use crate::common::location::Location;
use crate::system::{self, Role};
use crate::{Indicator, SourceClause, clause_head};

/// The flags that the reader obeys, if it sees the directive.
pub(super) const READING_FLAGS: [&str; 4] =
    ["double_quotes", "back_quotes", "var_prefix", "character_escapes"];

/// The state of the file that is being consulted. The files that it includes share it.
pub(super) struct Unit {
    pub file: FileId,
    pub module: Rc<str>,
    /// The module around a unit of tests.
    pub outer: Option<Rc<str>>,
    /// The `initialization` directives, each with its module.
    pub postponed: Vec<(SourceClause, Rc<str>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Open,
    Loaded,
}

pub(super) struct Pass<'a> {
    pub program: &'a Program,
    pub naming: &'a Naming,
    pub listing: Listing,
    pub modules: Modules,
    pub problems: Vec<LoadWarning>,
    pub skipped: Vec<(FileId, Span)>,
    pub unit: Unit,
    pub files: FxHashMap<FileId, Progress>,
    pub runner: Runner,
    pub hooks: Vec<Hook>,
    /// The built-ins that `redefine_system_predicate/1` has set free.
    pub unprotected: FxHashSet<Indicator>,
    pub doubts: Doubts,
    /// The Prolog flags that directives have set, with their values in print.
    pub flags: BTreeMap<String, String>,
    /// Each message with its subject is given once.
    said: FxHashSet<String>,
}

impl<'a> Pass<'a> {
    pub fn new(program: &'a Program, naming: &'a Naming) -> Self {
        Pass {
            program,
            naming,
            listing: Listing::new(program),
            modules: Modules::default(),
            problems: Vec::new(),
            skipped: Vec::new(),
            unit: Unit { file: FileId(0), module: USER.into(), outer: None, postponed: Vec::new() },
            files: FxHashMap::default(),
            runner: Runner::default(),
            hooks: Vec::new(),
            unprotected: FxHashSet::default(),
            doubts: Doubts::default(),
            flags: BTreeMap::new(),
            said: FxHashSet::default(),
        }
    }

    /// Returns the names that the predicates should have had.
    pub fn run(&mut self) -> Naming {
        for autoload in self.program.autoloads() {
            if !self.files.contains_key(&autoload.file) {
                self.consult(autoload.file);
            }
            self.modules.autoload(autoload);
        }
        self.consult(FileId(0));
        let survey = self.modules.survey(self.program, &self.listing.dynamic, self.naming);
        self.problems.extend(survey.warnings);
        self.problems.extend(self.doubts.warnings());
        // A library's troubles matter only to a grammar that calls the predicate that has them.
        self.problems
            .retain(|it| it.subject.is_some() || !self.program.is_library(it.location.file));
        if !survey.has_shared_predicates && !self.runner.has_added_clauses {
            self.listing.sort_by_file();
        }
        if !self.runner.announced.is_empty() {
            for (name, arity) in self.modules.clauses().filter_map(predicate) {
                self.runner.announced.remove(&(name.to_owned(), arity));
            }
            self.listing.dynamic.extend(self.runner.announced.drain());
        }
        self.skipped.sort();
        survey.naming
    }

    pub fn warn(&mut self, location: Location, message: impl Into<String>) {
        self.problems.push(LoadWarning { location, message: message.into(), subject: None });
    }

    /// For what may hold of every entry of a lexicon.
    pub fn warn_once(&mut self, location: Location, message: String, subject: Option<&str>) {
        if self.said.insert(message.clone()) {
            let subject = subject.map(str::to_owned);
            self.problems.push(LoadWarning { location, message, subject });
        }
    }

    pub fn consult(&mut self, file: FileId) {
        let module = Rc::clone(&self.unit.module);
        let unit = Unit { file, module, outer: None, postponed: Vec::new() };
        let outer = std::mem::replace(&mut self.unit, unit);
        // Each file starts with the usual flags for reading, and they last to its end.
        let flags = READING_FLAGS.map(|flag| (flag, self.flags.remove(flag)));
        self.include(file);
        for (flag, value) in flags {
            self.flags.remove(flag);
            self.flags.extend(value.map(|value| (flag.to_owned(), value)));
        }
        self.expand_end_of_file(file);
        for (source, module) in std::mem::take(&mut self.unit.postponed) {
            self.unit.module = module;
            self.initialize(&source);
        }
        self.unit = outer;
    }

    pub fn include(&mut self, file: FileId) {
        self.files.insert(file, Progress::Open);
        let (mut conditionals, mut next, mut skipped_from) = (Conditionals::default(), 0, None);
        for (offset, clause) in self.program.document(file).notable_clauses() {
            if skipped_from.is_none() && self.program.is_library(file) {
                self.note_unread(file, offset, clause);
            }
            let Some(term) = clause.term() else { continue };
            let (goal, span) = (directive(term), term.span().shifted(offset));
            if let Some(span) = clause.rational().filter(|_| skipped_from.is_none()) {
                self.problems.push(LoadWarning {
                    location: Location { file, span: span.shifted(offset) },
                    message:
                        "dcgen has no rational numbers, and reads a fraction as a term `N rdiv D`"
                            .to_owned(),
                    subject: predicate(term).map(|(name, _)| name.to_owned()),
                });
            }
            if goal.is_none() && term.functor() != Some(("end_of_file", 0)) {
                continue;
            }
            if skipped_from.is_none() {
                self.load_stretch(file, Span::new(next, offset));
            }
            next = offset + 1;
            let source = owned((file, offset, clause));
            match goal {
                None => {
                    skipped_from.get_or_insert(span.end);
                    break;
                }
                Some(goal) if is_conditional(goal) => {
                    if conditionals.follow(goal, span, |it| self.holds(&source, it)).is_none() {
                        self.warn(Location { file, span }, "there is no `:- if` before this");
                    }
                    if !conditionals.is_loading() {
                        skipped_from.get_or_insert(span.end);
                    } else if let Some(start) = skipped_from.take() {
                        self.skipped.push((file, Span::new(start, span.start)));
                    }
                }
                Some(_) if skipped_from.is_none() => self.expand(source),
                Some(_) => {}
            }
        }
        match skipped_from {
            Some(start) => self.skipped.push((file, Span::new(start, u32::MAX))),
            None => self.load_stretch(file, Span::new(next, u32::MAX)),
        }
        if let Some(span) = conditionals.unclosed() {
            self.warn(Location { file, span }, "this `:- if` has no `:- endif`");
        }
        self.files.insert(file, Progress::Loaded);
    }

    /// A library's syntax error is no error of the grammar's, but may cost it a clause.
    fn note_unread(&mut self, file: FileId, offset: u32, clause: &Clause) {
        if let (Some(error), Some(name)) = (clause.error(), clause.broken_head()) {
            let message = format!("dcgen cannot read this library's clause for `{name}`");
            self.warn_once(
                Location { file, span: error.span.shifted(offset) },
                message,
                Some(name),
            );
        }
    }

    /// Loads clauses among which there is no directive.
    fn load_stretch(&mut self, file: FileId, span: Span) {
        let document = self.program.document(file);
        let firsts: Vec<_> = document.first_clauses_in(span).collect();
        let is_special = |(name, arity)| is_hook(name, arity) || system::is_protected(name, arity);
        let mut predicates = firsts.iter().filter_map(|(_, clause)| predicate(clause.term()?));
        if !self.hooks.is_empty() || !self.naming.is_empty() || predicates.any(is_special) {
            let clauses = document.clauses_in(span);
            return clauses.for_each(|(offset, clause)| self.expand(owned((file, offset, clause))));
        }
        for &(offset, clause) in &firsts {
            let source = owned((file, offset, clause));
            self.runner.define(&source, &mut self.listing);
            self.modules.define(&self.unit.module, self.unit.file, source);
        }
        self.listing.parts.extend(firsts.first().map(|_| Part::Written(file, span)));
    }

    /// Loads a clause or a directive that has been expanded.
    pub fn load(&mut self, source: SourceClause) {
        let Some(term) = source.clause.term() else { return };
        if let Some(goal) = directive(term) {
            return self.obey(&source, goal);
        }
        let Some((name, arity)) = predicate(term) else { return };
        // `a -> b.` stays for the check that offers the right arrow.
        if system::is_protected(name, arity)
            && name != "->"
            && !self.unprotected.contains(&(name.to_owned(), arity))
            && let Some((head, is_phrase)) = clause_head(term)
        {
            // Categories have names of their own in dcgen, so such a rule can stay.
            let message = match is_phrase {
                true => format!(
                    "SWI-Prolog refuses the rules for `{name}//{}`, which would replace its built-in `{name}/{arity}`; dcgen keeps them",
                    arity - 2
                ),
                false if name == "," => {
                    "this clause is left out, since it is a conjunction; a period may stand for a comma before it".to_owned()
                }
                false => format!(
                    "`{name}/{arity}` is built in and cannot be redefined, so its clauses are left out"
                ),
            };
            self.warn_once(
                locate(&source, head.span()),
                message,
                Some(name).filter(|&it| it != ","),
            );
            if !is_phrase {
                return;
            }
        }
        self.modules.define(&self.unit.module, self.unit.file, source.clone());
        if is_hook(name, arity) {
            self.add_hook(&source, term);
        }
        let source = self.renamed(&source, term, Role::Clause).unwrap_or(source);
        self.runner.define(&source, &mut self.listing);
        self.listing.parts.push(Part::Single(source));
    }

    /// A part of a clause with the names that hold in the current module, if they are others.
    pub fn renamed(
        &mut self,
        source: &SourceClause,
        term: Term<'_>,
        role: Role,
    ) -> Option<SourceClause> {
        self.naming.apply(source, term, role, &self.unit.module, &mut self.doubts)
    }
}

/// A clause of `term_expansion/2,4` or `goal_expansion/2,4`.
#[derive(PartialEq, Eq)]
pub(super) struct Hook {
    pub name: &'static str,
    pub arity: usize,
    pub module: Rc<str>,
    /// The functor of its first argument, unless that is a variable.
    pub pattern: Option<Indicator>,
}
