//! Programs as they stand after loading.
//!
//! In `loading.txt`, `== title` starts a case with its first file, and `-- name` another file.
//! `?- Template^Goal` is followed by `= answers`, which SWI-Prolog gives too, or by `~ answers` where
//! dcgen departs from it. `! text` is a part of a warning, and there are no others.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;

use dcgen_compiler::internals::explain::check;
use dcgen_compiler::internals::grammar::Grammar;
use dcgen_prolog::consult;
use dcgen_syntax::{Dialect, LoadError, Loader, NoFiles, Program, write_term};

use super::Session;

#[derive(Default)]
struct Case {
    title: &'static str,
    files: Vec<(&'static str, String)>,
    /// Each with its answers, and whether they are SWI-Prolog's.
    queries: Vec<(&'static str, String, bool)>,
    warnings: Vec<&'static str>,
}

impl Loader for Case {
    fn read(&self, path: &Path) -> Result<Arc<String>, LoadError> {
        let file = self.files.iter().find(|(name, _)| path == Path::new(name));
        file.map(|(_, text)| Arc::new(text.clone())).ok_or(LoadError::NotFound)
    }
}

fn case(text: &'static str) -> Case {
    let (title, text) = text.split_once('\n').unwrap();
    let mut case = Case { title, files: vec![("main.pl", String::new())], ..Case::default() };
    let mut query = "";
    for line in text.lines() {
        match line.split_once(' ').unwrap_or((line, "")) {
            ("--", name) => case.files.push((name, String::new())),
            ("?-", goal) => query = goal,
            (sign @ ("=" | "~"), answers) => {
                case.queries.push((query, answers.into(), sign == "="))
            }
            ("!", warning) => case.warnings.push(warning),
            _ => case.files.last_mut().unwrap().1.extend([line, "\n"]),
        }
    }
    case
}

fn cases() -> impl Iterator<Item = Case> {
    include_str!("loading.txt").split("\n== ").skip(1).map(case)
}

#[test]
fn programs_load_as_in_swi_prolog() {
    let mut failures = Vec::new();
    for case in cases() {
        let consulted =
            consult(&Program::load(Path::new("main.pl"), &case, Dialect::default()).unwrap());
        let program = consulted.program();
        let errors = program.notable_clauses().filter_map(|it| Some(&it.2.error()?.message));
        let unloaded = program.load_problems().iter().map(|problem| &problem.name);
        let problems = consulted.problems.iter().map(|problem| &problem.message);
        let said: Vec<_> = errors.chain(unloaded).chain(problems).collect();
        if said.len() != case.warnings.len()
            || std::iter::zip(&said, &case.warnings).any(|(said, wanted)| !said.contains(wanted))
        {
            failures.push(format!("{}: {said:?}", case.title));
        }
        let mut session = Session::with(consulted.database(), program.dialect().clone());
        for (query, expected, _) in &case.queries {
            let found =
                session.solutions(query).iter().map(|it| it.replace(' ', "")).collect::<Vec<_>>();
            if found.join(" ") != *expected {
                failures.push(format!("{}: {query} gives {found:?}", case.title));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs swipl"]
fn the_answers_are_those_of_swi_prolog() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("loading");
    std::fs::create_dir_all(&folder).unwrap();
    let mut failures = Vec::new();
    for case in cases() {
        case.files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
        for (query, expected, _) in case.queries.iter().filter(|query| query.2) {
            let goal = format!(
                "consult(main), write('\\nanswers: '), Shown^Called = ({query}), \
                 forall(catch(Called, _, fail), format('~q ', [Shown]))"
            );
            let mut swipl = Command::new("swipl");
            swipl.args(["-q", "-g", &goal, "-t", "halt"]).current_dir(&folder).stdin(Stdio::null());
            let output = String::from_utf8(swipl.output().unwrap().stdout).unwrap();
            if output.split_once("answers: ").map(|it| it.1.trim()) != Some(expected) {
                failures.push(format!("{}: {query} gives {output:?}", case.title));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn clauses_that_loading_leaves_alone_are_the_programs_own() {
    let program = Program::single(
        ":- dynamic w/1. w(a). term_expansion(x, y). :- if(true). w(b). :- else. w(c). :- endif. \
         s --> [s]. :- assertz(w(d)). x.",
    );
    let consulted = consult(&program);
    let is_own = |clause| program.clauses().any(|(.., own)| Arc::ptr_eq(own, clause));
    let made =
        consulted.clauses().filter(|(.., clause)| !is_own(clause)).map(|(file, offset, clause)| {
            let term = clause.term().unwrap();
            assert!(term.subterms().all(|part| part.span() == term.span()));
            (
                write_term(term, program.dialect()),
                &program.text(file)[term.span().shifted(offset).range()],
            )
        });
    assert_eq!(Vec::from_iter(made), [("w(d)".into(), ":- assertz(w(d))"), ("y".into(), "x")]);
    assert!(consulted.is_dynamic("w", 1) && !consulted.is_dynamic("s", 2));
}

#[test]
fn an_edit_keeps_the_clauses_that_were_made_before() {
    let text = "term_expansion(n(W), C) :- expand_term((s(W) --> [W]), C).\nn(dog).\nn(cat).\n";
    let program = Program::single(text);
    let old = consult(&program);
    let new =
        consult(&program.update(text.replace("cat", "cow").into(), &NoFiles)).sharing(Some(&old));
    let pairs = old.clauses().zip(new.clauses()).skip(1).map(|((.., old), (.., new))| {
        (write_term(new.term().unwrap(), program.dialect()), Arc::ptr_eq(old, new))
    });
    assert_eq!(
        Vec::from_iter(pairs),
        [("s(dog) --> [dog]".into(), true), ("s(cow) --> [cow]".into(), false)]
    );
}

#[test]
fn a_grammar_hears_only_of_what_may_concern_it() {
    let reports = |text: &str| {
        let grammar = Grammar::new(Program::single(&format!("%@start s(LF)\n{text}")));
        let reports = check::lost_clauses(&grammar).into_iter();
        Vec::from_iter(reports.map(|it| grammar.source(it.primary.location).to_owned()))
    };
    assert_eq!(reports("s(N) --> [a], {length([a], N)}.\nlength(_, 0)."), ["length(_, 0)"]);
    assert_eq!(reports("s(a) --> [a].\nlength(_, 0)."), [""; 0]);
    assert_eq!(reports("s(a) --> [a].\n:- read(X), assertz(X)."), ["read(X), assertz(X)"]);
    assert_eq!(
        reports("s(a) --> [a].\n%@allow unsupported-goal\n:- read(X), assertz(X)."),
        [""; 0]
    );
    assert_eq!(reports("s(a) --> [a].\n:- if(fail).\nno good.\n:- endif."), [""; 0]);
}
