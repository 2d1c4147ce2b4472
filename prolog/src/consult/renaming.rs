//! Gives the heads, goals and closures of a clause the names that they have in its module.

use std::sync::Arc;

use dcgen_syntax::{Clause, Shape, Sink, Term, TreeBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{indicator, items, locate};
use super::warning::LoadWarning;
use crate::common::location::Location;
use crate::system::{self, Role};
use crate::{Indicator, SourceClause};

/// What a name with some arity means in a module.
#[derive(Debug, PartialEq, Eq)]
struct Meaning {
    name: String,
    /// Those of its `meta_predicate` declaration.
    roles: Option<Vec<Role>>,
}

/// By module, name and arity. What is not listed keeps its name.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Naming(FxHashMap<String, FxHashMap<String, FxHashMap<usize, Meaning>>>);

/// What could add up to a call that renaming cannot see.
#[derive(Default)]
pub(super) struct Doubts {
    /// The modules that call a variable, other than in a declared meta-predicate.
    callers: FxHashSet<String>,
    /// The first term that is no goal, for each module and each name that has changed there.
    mentions: FxHashMap<(String, String), Location>,
}

impl Doubts {
    pub fn warnings(&self) -> Vec<LoadWarning> {
        let doubtful =
            self.mentions.iter().filter(|((module, _), _)| self.callers.contains(module));
        let warnings = doubtful.map(|((module, name), &location)| LoadWarning {
            location,
            message: format!(
                "if this term is called, dcgen may take another `{name}` than that of the module `{module}`; declare the predicate that calls it with `meta_predicate`"
            ),
            subject: Some(name.clone()),
        });
        let mut warnings = Vec::from_iter(warnings);
        warnings.sort_by_key(|it| (it.location.file, it.location.span, it.subject.clone()));
        warnings
    }
}

impl Naming {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn add(
        &mut self,
        module: &str,
        predicate: &Indicator,
        name: &str,
        roles: Option<&Vec<Role>>,
    ) {
        if name != predicate.0 || roles.is_some() {
            let arities = self.0.entry(module.to_owned()).or_default().entry(predicate.0.clone());
            let meaning = Meaning { name: name.to_owned(), roles: roles.cloned() };
            arities.or_default().insert(predicate.1, meaning);
        }
    }

    fn meaning(&self, module: &str, name: &str, arity: usize) -> Option<&Meaning> {
        self.0.get(module)?.get(name)?.get(&arity)
    }

    pub fn name<'a>(&'a self, module: &str, name: &'a str, arity: usize) -> &'a str {
        self.meaning(module, name, arity).map_or(name, |meaning| &meaning.name)
    }

    /// A part of a clause as a clause of its own, with the same spans and variables, if a name changes.
    pub fn apply(
        &self,
        source: &SourceClause,
        term: Term<'_>,
        role: Role,
        module: &str,
        doubts: &mut Doubts,
    ) -> Option<SourceClause> {
        if self.is_empty() {
            return None;
        }
        let builder = TreeBuilder::new();
        let mut renamer =
            Renamer { naming: self, source, doubts, builder, has_changed: false, is_meta: false };
        renamer.emit(term, role, module);
        let (tree, own) = (renamer.has_changed.then(|| renamer.builder.finish())?, &source.clause);
        let clause = Clause::new(tree, own.double_quotes(), own.has_character_codes());
        Some(SourceClause { clause: Arc::new(clause), ..*source })
    }
}

struct Renamer<'a> {
    naming: &'a Naming,
    source: &'a SourceClause,
    doubts: &'a mut Doubts,
    builder: TreeBuilder,
    has_changed: bool,
    /// Whether the clause is one of a declared meta-predicate.
    is_meta: bool,
}

impl Renamer<'_> {
    fn emit(&mut self, term: Term<'_>, role: Role, module: &str) {
        stacker::maybe_grow(64 << 10, 1 << 20, || self.emit_here(term, role, module));
    }

    fn emit_here(&mut self, term: Term<'_>, role: Role, module: &str) {
        let Some((name, arity)) = term.functor() else {
            if matches!((term.shape(), role), (Shape::Var { .. }, Role::Goal(_) | Role::Body))
                && !self.is_meta
            {
                self.doubts.callers.insert(module.to_owned());
            }
            return self.leaf(term, term.shape());
        };
        match (role, name, arity) {
            (Role::Data, ..) => {
                self.note_mention(term, name, module);
                self.all(term, Role::Data, module);
            }
            (_, ":", 2) => {
                self.qualified(term, module, |this, inner, module| this.emit(inner, role, module))
            }
            (Role::Clause, ":-" | "=>" | "-->", 2) => {
                let (extra, body) =
                    if name == "-->" { (2, Role::Body) } else { (0, Role::Goal(0)) };
                self.head(term.arg(0), extra, body, module);
                self.emit(term.arg(1), body, module);
            }
            (Role::Clause, ..) => return self.head(term, 0, Role::Data, module),
            (Role::Indicators, "," | "[|]", 2)
            | (Role::Body, "," | ";" | "|" | "->" | "*->", 2)
            | (Role::Body, "\\+", 1) => {
                self.all(term, role, module);
            }
            (Role::Indicators, ..) => {
                match indicator(term).filter(|_| term.arg(0).args().len() == 0) {
                    Some((own, arity)) => {
                        let new = self.naming.name(module, &own, arity);
                        self.has_changed |= new != own;
                        self.leaf(term.arg(0), Shape::Atom(new));
                        self.leaf(term.arg(1), term.arg(1).shape());
                    }
                    None => self.all(term, Role::Data, module),
                }
            }
            (Role::Body, "{}", 1) => self.all(term, Role::Goal(0), module),
            // Words are never called.
            (Role::Body, "[|]", 2) => self.all(term, Role::Data, ""),
            (Role::Body, ..) => return self.call(term, 2, false, module),
            (Role::Goal(extra), ">>", 2..) => {
                let parameters = Some(term.arg(0)).map(|it| match it.functor() {
                    Some(("/", 2)) => it.arg(1),
                    _ => it,
                });
                let left =
                    (extra + arity - 2).saturating_sub(parameters.map_or(0, |it| items(it).len()));
                for (index, arg) in term.args().enumerate() {
                    self.emit(arg, if index == 1 { Role::Goal(left) } else { Role::Data }, module);
                }
            }
            (Role::Goal(extra), ..) => return self.call(term, extra, false, module),
        }
        self.close(term, name);
    }

    /// `after` is the role of a guard or a pushback.
    fn head(&mut self, head: Term<'_>, extra: usize, after: Role, module: &str) {
        stacker::maybe_grow(64 << 10, 1 << 20, || match head.functor() {
            Some((",", 2)) => {
                self.head(head.arg(0), extra, after, module);
                self.emit(head.arg(1), after, module);
                self.close(head, ",");
            }
            Some((":", 2)) => {
                self.qualified(head, module, |this, inner, module| {
                    this.head(inner, extra, after, module)
                });
                self.close(head, ":");
            }
            _ => self.call(head, extra, true, module),
        });
    }

    /// The two arguments of `Module:Term`.
    fn qualified(
        &mut self,
        term: Term<'_>,
        module: &str,
        inner: impl FnOnce(&mut Self, Term<'_>, &str),
    ) {
        self.emit(term.arg(0), Role::Data, "");
        inner(self, term.arg(1), term.arg(0).functor().map_or(module, |(name, _)| name));
    }

    fn call(&mut self, term: Term<'_>, extra: usize, is_head: bool, module: &str) {
        let Some((name, arity)) = term.functor() else { return self.leaf(term, term.shape()) };
        let meaning = self.naming.meaning(module, name, arity + extra);
        let declared = meaning.and_then(|meaning| meaning.roles.as_ref());
        self.is_meta |= is_head && declared.is_some();
        for (index, arg) in term.args().enumerate() {
            let role = match declared {
                _ if is_head => Role::Data,
                Some(roles) => roles[index],
                None => system::role(name, arity + extra, index),
            };
            self.emit(arg, role, module);
        }
        let new = meaning.map_or(name, |meaning| &meaning.name);
        self.has_changed |= new != name;
        self.close(term, new);
    }

    fn note_mention(&mut self, term: Term<'_>, name: &str, module: &str) {
        let mut arities =
            self.naming.0.get(module).and_then(|names| names.get(name)).into_iter().flatten();
        if arities.any(|(&arity, meaning)| arity >= term.args().len() && meaning.name != name) {
            let mention = self.doubts.mentions.entry((module.to_owned(), name.to_owned()));
            mention.or_insert(locate(self.source, term.span()));
        }
    }

    fn all(&mut self, term: Term<'_>, role: Role, module: &str) {
        term.args().for_each(|arg| self.emit(arg, role, module));
    }

    fn leaf(&mut self, term: Term<'_>, shape: Shape<'_>) {
        self.builder.place(term.span(), term.span());
        self.builder.leaf(shape);
    }

    /// Ends a term whose arguments have been emitted.
    fn close(&mut self, term: Term<'_>, name: &str) {
        let Shape::Compound(_, arity) = term.shape() else {
            return self.leaf(term, Shape::Atom(name));
        };
        self.builder.place(term.span(), term.name_span());
        self.builder.compound(name, arity);
    }
}
