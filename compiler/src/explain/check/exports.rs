//! Names that a file takes from a module that does not export them. dcgen finds such a predicate
//! all the same, but in SWI-Prolog the call raises an error.

use dcgen_syntax::{FileId, Program, Shape, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, ItemKind, Origin, Predicate, RuleId};
use dcgen_prolog::common::location::Location;

/// A name and an arity, in which a category counts with its two lists.
type Indicator<'a> = (&'a str, usize);

struct Module<'a> {
    name: &'a str,
    /// The list in its `:- module` directive.
    list: Location,
    exports: FxHashSet<Indicator<'a>>,
    /// Whether it passes on what other modules export.
    reexports: bool,
}

/// By the file that declares each.
type Modules<'a> = FxHashMap<FileId, Module<'a>>;

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let modules = modules(&grammar.program);
    if modules.keys().all(|&file| file == FileId::default()) {
        return Vec::new();
    }
    let (mut found, imported) = import_lists(&grammar.program, &modules);
    let mut owners = FxHashMap::default();
    let rules = grammar.ordinary_rules();
    for (id, rule) in rules.filter(|(_, rule)| grammar.analysis.is_reachable(rule.predicate)) {
        for (index, (item, term)) in rule.items().enumerate() {
            let callee = item.kind.predicate(term).filter(|_| item.kind != ItemKind::Word);
            let location = Origin { rule: id, item: index }.location(grammar);
            let Some((callee, location)) = callee.zip(location) else { continue };
            let owner = *owners.entry(callee).or_insert_with(|| owner(grammar, &modules, callee));
            let Some(owner) = owner else { continue };
            let name = grammar.symbols.text(callee.symbol);
            let indicator = (name, term.arity() + 2 * usize::from(callee.is_phrase));
            // A library is loaded in ways of its own, and is not the user's to mend.
            let is_visible = grammar.program.is_library(location.file)
                || modules[&owner].exports.contains(&indicator)
                || imported.contains(&indicator)
                || module_of(&grammar.program, &modules, location.file) == Some(owner);
            if !is_visible && is_unqualified(grammar, id, location, name) {
                let code =
                    if callee.is_phrase { Code::UndefinedCategory } else { Code::UnsupportedGoal };
                let report = report(
                    &grammar.program,
                    code,
                    location,
                    &modules[&owner],
                    &grammar.describe(callee),
                );
                found.push(report.with_label("SWI-Prolog does not find it from here"));
            }
        }
    }
    found
}

fn directives(program: &Program) -> impl Iterator<Item = (FileId, u32, Term<'_>)> {
    program.notable_clauses().filter_map(|(file, offset, clause)| {
        let term = clause.term().filter(|term| term.functor() == Some((":-", 1)))?;
        Some((file, offset, term.arg(0)))
    })
}

fn indicators(list: Term<'_>) -> impl Iterator<Item = (Indicator<'_>, Span)> {
    list.subterms().filter_map(|term| {
        let (slashes @ ("/" | "//"), 2) = term.functor()? else { return None };
        let (Shape::Atom(name), Shape::Int(arity)) = (term.arg(0).shape(), term.arg(1).shape())
        else {
            return None;
        };
        let lists = if slashes == "//" { 2 } else { 0 };
        Some(((name, usize::try_from(arity).ok()? + lists), term.span()))
    })
}

fn modules(program: &Program) -> Modules<'_> {
    let mut modules = Modules::default();
    for (file, offset, goal) in directives(program) {
        if goal.functor() == Some(("module", 2)) {
            let module = Module {
                name: goal.arg(0).functor().map_or("", |(name, _)| name),
                list: Location { file, span: goal.arg(1).span().shifted(offset) },
                exports: indicators(goal.arg(1)).map(|it| it.0).collect(),
                reexports: false,
            };
            modules.insert(file, module);
        } else if let Some(module) =
            module_of(program, &modules, file).and_then(|it| modules.get_mut(&it))
        {
            for term in goal.subterms() {
                match term.functor() {
                    Some(("export", 1)) => module.exports.extend(indicators(term).map(|it| it.0)),
                    Some(("reexport", _)) => module.reexports = true,
                    _ => {}
                }
            }
        }
    }
    modules
}

/// A file that declares no module belongs to that of the file that loads it. There is none for `user`.
fn module_of(program: &Program, modules: &Modules<'_>, file: FileId) -> Option<FileId> {
    let loader = |&file: &FileId| Some(program.loaded_at(file)?.0);
    std::iter::successors(Some(file), loader).find(|file| modules.contains_key(file))
}

/// The module that has all clauses of a predicate, if one has.
fn owner(grammar: &Grammar, modules: &Modules<'_>, predicate: Predicate) -> Option<FileId> {
    let name = grammar.symbols.text(predicate.symbol);
    let module = |&rule: &RuleId| {
        let head = grammar.locate(rule, grammar.rules[rule].head_span)?;
        let module = module_of(&grammar.program, modules, head.file);
        module.filter(|_| is_unqualified(grammar, rule, head, name))
    };
    let mut all = grammar.rules.of(predicate).iter().map(module);
    let first = all.next()??;
    all.all(|other| other == Some(first)).then_some(first)
}

/// Whether a head or a call is written with this name, and outside any `Module:Term`.
fn is_unqualified(grammar: &Grammar, rule: RuleId, location: Location, name: &str) -> bool {
    let is_around = |term: Term<'_>| {
        let span = grammar.locate(rule, term.span()).map(|it| it.span);
        term.functor() == Some((":", 2)) && span.is_some_and(|it| it.touches(location.span.start))
    };
    let clause = grammar.rules[rule].clause.term();
    grammar.source(location).trim_start_matches('\'').starts_with(name)
        && clause.is_some_and(|clause| !clause.subterms().any(is_around))
}

/// The reports on the lists of `use_module/2`, and all that those name. SWI-Prolog warns of a name
/// that is not exported, and imports it.
fn import_lists<'a>(
    program: &'a Program,
    modules: &Modules<'_>,
) -> (Vec<Diagnostic>, FxHashSet<Indicator<'a>>) {
    let mut found = Vec::new();
    let mut imported = FxHashSet::default();
    for (file, offset, goal) in directives(program) {
        if program.is_library(file)
            || !matches!(goal.functor(), Some(("use_module" | "autoload" | "reexport", 2)))
        {
            continue;
        }
        let place = (file, goal.arg(0).span().shifted(offset));
        let load = program.loads().iter().find(|load| (load.from, load.span) == place);
        let module = load.and_then(|load| modules.get(&load.file)).filter(|it| !it.reexports);
        for (indicator, span) in indicators(goal.arg(1)) {
            imported.insert(indicator);
            if let Some(module) = module.filter(|it| !it.exports.contains(&indicator)) {
                let span = span.shifted(offset);
                let written = &program.text(file)[span.range()];
                found.push(report(
                    program,
                    Code::UnsupportedGoal,
                    Location { file, span },
                    module,
                    written,
                ));
            }
        }
    }
    (found, imported)
}

fn report(
    program: &Program,
    code: Code,
    location: Location,
    module: &Module<'_>,
    name: &str,
) -> Diagnostic {
    let message = format!("the module `{}` does not export `{name}`", module.name);
    let report = Diagnostic::new(code, location, message).with_related(module.list, "its exports");
    let Location { file, span } = module.list;
    if program.is_library(file) || !program.text(file)[span.range()].starts_with('[') {
        return report;
    }
    let is_empty = program.text(file)[span.range()][1..].trim_start() == "]";
    let front = Location { file, span: Span::at(span.start + 1) };
    let entry = if is_empty { name.to_owned() } else { format!("{name}, ") };
    report.with_fix(format!("Export `{name}`"), front, entry)
}
