//! What each module defines, exports and imports, and from that the names that keep their
//! predicates apart in one name space.
//!
//! ```text
//! main.pl:  :- use_module(m).        word(a).   s(X) :- word(X), t(X).
//! m.pl:     :- module(m, [t/1]).     word(b).   t(X) :- word(X).
//! Here `word/1` of `m` becomes `'m:word'/1`, and the first file keeps its names.
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use dcgen_syntax::{Autoload, FileId, PragmaKind, Program, Shape, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::renaming::Naming;
use super::terms::{
    flattened, head_module, indicator, is_hook, items, locate, predicate, qualified,
};
use super::warning::LoadWarning;
use crate::system::Role;
use crate::{Indicator, SourceClause, builtins, clause_head, library};

pub(super) const USER: &str = "user";
/// What a library lacks it looks for here, and so does `user`. It imports what is autoloaded.
pub(super) const SYSTEM: &str = "system";

/// Imports can go round in a circle.
const MAX_IMPORT_CHAIN: usize = 64;

#[derive(Default)]
struct Module {
    defined: FxHashSet<Indicator>,
    multifile: FxHashSet<Indicator>,
    exports: Vec<Indicator>,
    /// By the name that they have here.
    imports: FxHashMap<Indicator, (Rc<str>, Indicator)>,
    libraries: Vec<String>,
    meta: FxHashMap<Indicator, Vec<Role>>,
    /// Where it looks for what it lacks, if not in `user`.
    parent: Option<Rc<str>>,
}

#[derive(Default)]
pub(super) struct Modules {
    by_name: BTreeMap<Rc<str>, Module>,
    by_file: FxHashMap<FileId, Rc<str>>,
    /// At least the first clause of each predicate in each file, with the module that was current
    /// and the file that was being consulted.
    definitions: Vec<(Rc<str>, FileId, SourceClause)>,
}

#[derive(Default)]
pub(super) struct Survey {
    pub naming: Naming,
    pub warnings: Vec<LoadWarning>,
    /// Whether some predicate has clauses in two files.
    pub has_shared_predicates: bool,
}

/// An item of an import list: the predicate, and the name that `as` gives it.
fn import_item(item: Term<'_>) -> Option<(Indicator, Option<&str>)> {
    match item.functor()? {
        ("as", 2) => Some((indicator(item.arg(0))?, Some(item.arg(1).functor()?.0))),
        _ => Some((indicator(item)?, None)),
    }
}

impl Modules {
    fn module(&mut self, name: &str) -> &mut Module {
        self.by_name.entry(name.into()).or_default()
    }

    pub fn names(&self) -> FxHashSet<String> {
        self.by_name.keys().map(|name| name.to_string()).collect()
    }

    pub fn clauses(&self) -> impl Iterator<Item = Term<'_>> {
        self.definitions.iter().filter_map(|(.., source)| source.clause.term())
    }

    pub fn has_clauses_of(&self, file: FileId) -> bool {
        self.definitions
            .iter()
            .any(|(.., source)| source.file == file && source.clause.term().is_some())
    }

    pub fn begin(&mut self, name: &Rc<str>, file: FileId, exports: Term<'_>) {
        self.by_file.insert(file, Rc::clone(name));
        self.export(name, exports);
    }

    pub fn export(&mut self, module: &str, predicates: Term<'_>) {
        self.module(module).exports.extend(items(predicates).into_iter().filter_map(indicator));
    }

    pub fn inherit(&mut self, module: &str, parent: &Rc<str>) {
        self.module(module).parent = Some(Rc::clone(parent));
    }

    pub fn define(&mut self, module: &Rc<str>, unit: FileId, source: SourceClause) {
        self.definitions.push((Rc::clone(module), unit, source));
    }

    pub fn declare(&mut self, module: &str, predicate: Indicator, is_multifile: bool) {
        let module = self.module(module);
        module.multifile.extend(is_multifile.then(|| predicate.clone()));
        module.defined.insert(predicate);
    }

    pub fn declare_meta(&mut self, module: &str, heads: Term<'_>) {
        for (module, head) in items(heads).into_iter().map(|head| qualified(head, module)) {
            let roles = head.args().map(|argument| match argument.shape() {
                Shape::Int(extra @ 0..=9) => Role::Goal(extra as usize),
                Shape::Atom("^") => Role::Goal(0),
                Shape::Atom("//") => Role::Body,
                _ => Role::Data,
            });
            let key = head.functor().map(|(name, arity)| (name.to_owned(), arity));
            self.module(module).meta.extend(key.map(|key| (key, roles.collect())));
        }
    }

    /// `goal` is the `use_module/2` or its like that has loaded the file.
    pub fn import(&mut self, module: &str, file: FileId, goal: Term<'_>) {
        let Some(from) = self.by_file.get(&file).cloned() else { return };
        let list = match goal.functor() {
            Some(("use_module" | "reexport" | "autoload", 2)) => Some(goal.arg(1)),
            _ => None,
        };
        let exceptions = list.filter(|list| list.functor() == Some(("except", 1)));
        let listed = exceptions.map(|it| it.arg(0)).or(list).map(items).unwrap_or_default();
        let mut chosen: Vec<_> = listed.into_iter().filter_map(import_item).collect();
        if list.is_none() || exceptions.is_some() {
            let exports = self.module(&from).exports.iter();
            let others = exports.filter(|&it| !chosen.iter().any(|(listed, _)| listed == it));
            let others: Vec<_> = others.map(|it| (it.clone(), None)).collect();
            chosen.retain(|(_, alias)| alias.is_some());
            chosen.extend(others);
        }
        let module = self.module(module);
        for (predicate, alias) in chosen {
            let local = (alias.unwrap_or(&predicate.0).to_owned(), predicate.1);
            if matches!(goal.functor(), Some(("reexport", _))) {
                module.exports.push(local.clone());
            }
            module.imports.entry(local).or_insert((Rc::clone(&from), predicate));
        }
    }

    pub fn autoload(&mut self, Autoload { name, arity, file }: &Autoload) {
        let Some(from) = self.by_file.get(file).cloned() else { return };
        let predicate = (name.clone(), *arity);
        self.module(SYSTEM).imports.entry(predicate.clone()).or_insert((from, predicate));
    }

    /// What a module and `user` have imported, each with the module that it is from.
    pub fn imports(&self, module: &str) -> Vec<(&Indicator, &str)> {
        let modules = [module, USER].into_iter().filter_map(|name| self.by_name.get(name));
        let imports = modules.flat_map(|module| &module.imports);
        let mut imports = Vec::from_iter(imports.map(|(local, (from, _))| (local, &**from)));
        imports.sort_unstable();
        imports.dedup();
        imports
    }

    /// What the module of a file exports.
    pub fn exports(&self, file: FileId) -> &[Indicator] {
        let module = self.by_file.get(&file).and_then(|name| self.by_name.get(name));
        module.map_or(&[], |module| &module.exports)
    }

    pub fn import_libraries(&mut self, module: &str, files: Term<'_>) {
        for file in items(files).into_iter().filter(|it| it.functor() == Some(("library", 1))) {
            let parts = flattened(file.arg(0), &["/"]).into_iter().filter_map(Term::functor);
            self.module(module).libraries.push(Vec::from_iter(parts.map(|it| it.0)).join("/"));
        }
    }

    /// The definition that a call in a module reaches. There is none if that is the library's.
    fn resolve<'a>(
        &'a self,
        mut name: &'a str,
        mut predicate: &'a Indicator,
    ) -> Option<(&'a str, &'a Indicator)> {
        for _ in 0..MAX_IMPORT_CHAIN {
            let module = self.by_name.get(name)?;
            if module.defined.contains(predicate) {
                return Some((name, predicate));
            } else if let Some((from, original)) = module.imports.get(predicate) {
                (name, predicate) = (from, original);
            } else if name == SYSTEM || module.loads_library_with(predicate) {
                return None;
            } else if name == USER {
                name = SYSTEM;
            } else {
                name = module.parent.as_deref().unwrap_or(USER);
            }
        }
        None
    }

    /// `naming` is that under which the predicates in `dynamic` were declared.
    pub fn survey(
        &mut self,
        program: &Program,
        dynamic: &FxHashSet<Indicator>,
        naming: &Naming,
    ) -> Survey {
        let is_in_user = |(module, _, source): &(Rc<str>, FileId, SourceClause)| {
            source.clause.term().is_none_or(|clause| head_module(clause, module) == USER)
        };
        let has_modules =
            self.by_name.keys().any(|it| &**it != USER) || !self.definitions.iter().all(is_in_user);
        let mut survey = Survey::default();
        if !has_modules && program.files().len() == 1 {
            return survey;
        }
        let (mut firsts, mut warned) = (FxHashMap::default(), FxHashSet::default());
        for (module, unit, source) in &self.definitions {
            let Some(clause) = source.clause.term() else { continue };
            let (Some((name, arity)), Some((head, _))) = (predicate(clause), clause_head(clause))
            else {
                continue;
            };
            let key = (head_module(clause, module), name, arity);
            let (first_unit, first_file) = *firsts.entry(key).or_insert((*unit, source.file));
            survey.has_shared_predicates |= first_file != source.file;
            let is_open = || {
                self.by_name
                    .get(key.0)
                    .is_some_and(|it| it.multifile.contains(&(name.to_owned(), arity)))
                    || dynamic.contains(&(naming.name(key.0, name, arity).to_owned(), arity))
                    || is_hook(name, arity)
            };
            let is_users = !program.is_library(source.file);
            if first_unit != *unit && is_users && !is_open() && warned.insert(key) {
                let other = program.path(first_file).file_name().unwrap_or_default().display();
                let message = format!(
                    "in SWI-Prolog these clauses for `{name}` replace those in {other}, but dcgen keeps both; declare it `multifile`, or use `include`"
                );
                let location = locate(source, head.span());
                survey.warnings.push(LoadWarning {
                    location,
                    message,
                    subject: Some(name.to_owned()),
                });
            }
        }
        if has_modules {
            self.by_name.entry(USER.into()).or_default();
            for (module, name, arity) in firsts.into_keys() {
                self.by_name
                    .entry(module.into())
                    .or_default()
                    .defined
                    .insert((name.to_owned(), arity));
            }
            survey.naming = self.naming(program);
        }
        survey
    }

    fn naming(&self, program: &Program) -> Naming {
        let new_names = self.new_names(program);
        let imports = self.by_name.values().flat_map(|module| &module.imports);
        let aliases = imports.filter(|(local, (_, original))| *local != original).map(|it| it.0);
        let doubtful: BTreeSet<&Indicator> =
            new_names.keys().map(|it| it.1).chain(aliases).collect();
        let mut naming = Naming::default();
        for module in self.by_name.keys().filter(|_| !doubtful.is_empty()) {
            let higher_order = self.by_name.values().flat_map(|module| module.meta.keys());
            for predicate in doubtful.iter().copied().chain(higher_order) {
                let Some(found) = self.resolve(module, predicate) else { continue };
                let name = new_names.get(&found).unwrap_or(&found.1.0);
                naming.add(module, predicate, name, self.by_name[found.0].meta.get(found.1));
            }
        }
        naming
    }

    /// Of the predicates that share a name, the one that the first file sees keeps it.
    fn new_names(&self, program: &Program) -> FxHashMap<(&str, &Indicator), String> {
        let mut owners: FxHashMap<&Indicator, Vec<&str>> = FxHashMap::default();
        for (name, module) in &self.by_name {
            module.defined.iter().for_each(|it| owners.entry(it).or_default().push(name));
        }
        let is_start = |name: &str| {
            program.pragmas().any(|(.., pragma)| match &pragma.kind {
                PragmaKind::Start(goal) => goal.root().functor().is_some_and(|it| it.0 == name),
                _ => false,
            })
        };
        let (root, mut names) =
            (self.by_file.get(&FileId(0)).map_or(USER, |it| it), FxHashMap::default());
        for (predicate, owners) in owners {
            let is_library_needed = self.by_name.iter().any(|(name, module)| {
                &**name != SYSTEM
                    && !module.defined.is_empty()
                    && self.resolve(name, predicate).is_none()
                    && module.sees_library_with(predicate)
            });
            let keeper = match self.resolve(root, predicate).filter(|it| it.1 == predicate) {
                _ if is_library_needed && !is_start(&predicate.0) => None,
                Some((module, _)) => Some(module),
                None => owners.first().copied(),
            };
            for owner in owners.into_iter().filter(|&owner| Some(owner) != keeper) {
                names.insert((owner, predicate), format!("{owner}:{}", predicate.0));
            }
        }
        names
    }
}

impl Module {
    fn sees_library_with(&self, predicate: &Indicator) -> bool {
        builtins::find(&predicate.0, predicate.1).is_some()
            || library::definition(predicate, &self.libraries).is_some()
    }

    /// A library that the module loads comes before `user`, and one that loads by itself after it.
    /// dcgen does not tell the latter apart, so `lists` and `apply` stand for them all.
    fn loads_library_with(&self, predicate: &Indicator) -> bool {
        !self.libraries.is_empty()
            && library::definition(predicate, &self.libraries).is_some()
            && (self.libraries.iter().any(|name| name == "lists" || name == "apply")
                || library::definition(predicate, &[]).is_none())
    }
}
