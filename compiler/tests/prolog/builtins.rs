//! Holds the built-ins and the libraries against what `record.pl` has recorded from SWI-Prolog.

use std::collections::BTreeSet;
use std::path::Path;

use dcgen_prolog::term::{FormSink, TermSink, Terms, Value};
use dcgen_prolog::{Env, Halt, ProblemKind, builtins, library};
use dcgen_syntax::{DoubleQuotes, Token, read_term, tokens};

use crate::Session;

/// As many as `record.pl` takes.
const SOLUTIONS: usize = 12;

fn session() -> Session {
    let mut session = Session::new(include_str!("program.pl"));
    session.database.libraries.extend(["dcgs".into(), "reif".into(), "pure_input".into()]);
    session
}

/// Each goal with its outcomes.
fn recorded() -> Vec<(String, String)> {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/prolog/recorded");
    let files = BTreeSet::from_iter(directory.read_dir().unwrap().map(|it| it.unwrap().path()));
    let text = String::from_iter(files.iter().map(|it| std::fs::read_to_string(it).unwrap()));
    let cases = text.lines().map(|line| line.split_once('\t').unwrap());
    cases.map(|(goal, outcomes)| (goal.to_owned(), outcomes.to_owned())).collect()
}

impl Session {
    fn with_term<T>(&mut self, text: &str, work: impl FnOnce(&mut Env<'_>, Value) -> T) -> T {
        let tree = read_term(text, &self.dialect).unwrap_or_else(|it| panic!("{text}: {it:?}"));
        self.heap.reset(1_000_000);
        let term = TermSink::new(&mut self.heap, &mut self.symbols).read(tree.root());
        work(
            &mut Env { heap: &mut self.heap, symbols: &mut self.symbols, dialect: &self.dialect },
            term,
        )
    }

    fn is_refused(&mut self, goal: &str) -> bool {
        self.solutions(&format!("x^({goal})")).is_empty()
            && matches!(&self.machine.problems[..], [it] if matches!(it.kind, ProblemKind::Unsupported(_)))
    }
}

#[test]
fn every_goal_has_the_outcomes_that_it_has_in_swi_prolog() {
    let (mut session, mut differences) = (session(), Vec::new());
    for (goal, outcomes) in recorded() {
        let expected: Vec<String> = session.with_term(&outcomes, |env, list| {
            env.heap.list_items(list).0.into_iter().map(|it| env.write(it)).collect()
        });
        let query = format!("O^(G = ({goal}), term_variables(G, Vs), outcome(G, Vs, O))");
        let mut found = session.solutions(&query);
        let problems = if found.len() < SOLUTIONS { &session.machine.problems[..] } else { &[] };
        found.truncate(SOLUTIONS);
        if found != expected || !problems.is_empty() {
            differences.push(format!("{goal}\n    {expected:?} but {found:?} {problems:?}"));
        }
    }
    assert!(differences.is_empty(), "{}\n{} differ", differences.join("\n"), differences.len());
}

#[test]
fn every_public_name_is_in_a_goal_or_is_refused() {
    let mut session = session();
    let mut used = BTreeSet::new();
    for goal in recorded().into_iter().map(|it| it.0).chain([include_str!("program.pl").into()]) {
        let names = tokens(&goal).filter(|it| it.0 != Token::Comment);
        let names =
            names.map(|(_, span)| goal[span.start as usize..span.end as usize].trim_matches('\''));
        used.extend(names.map(str::to_owned));
    }
    let all = builtins::all().chain(library::all().map(|it| (it.0.as_str(), it.1)));
    let missing = Vec::from_iter(all.filter(|&(name, arity)| {
        let goal = format!("functor(G, {}, {arity}), G", dcgen_syntax::write_atom(name));
        !name.starts_with('$') && !used.contains(name) && !session.is_refused(&goal)
    }));
    assert_eq!(missing, []);
}

#[test]
fn what_would_reach_outside_is_refused() {
    let mut session = session();
    for goal in [
        "open(f, read, _)",
        "shell(true)",
        "halt",
        "get_time(_)",
        "_ is random(9)",
        "catch(read(_), _, true)",
    ] {
        assert!(session.is_refused(goal), "{goal}");
    }
}

#[test]
fn huge_work_stops_at_the_limit() {
    let mut session = Session::new(
        "shared(0, a) :- !. shared(N, f(T, T)) :- M is N - 1, shared(M, U), T = U.
         sum(0, 1) :- !. sum(N, S) :- M is N - 1, sum(M, T), S = T + T.
         doubles(A) :- atom_concat(A, A, B), doubles(B).
         squares(N) :- M is N * N, squares(M).",
    );
    for goal in [
        "length(_, 10000000000)",
        "length(_, 100000000000000000000)",
        "functor(_, f, 10000000000)",
        "numlist(1, 10000000000, _)",
        "_ is 2 ** (2 ** 40)",
        "_ is 1 << (1 << 70)",
        "squares(3)",
        "doubles(a)",
        "with_output_to(atom(_), tab(10 ** 12))",
        "format(atom(_), '~1000000000000f', [1.5])",
        "format(atom(_), '~t~99999999999999999999999|', [])",
        "sum(99, S), _ is S",
        "shared(99, T), term_to_atom(T, _)",
        "shared(99, T), shared(99, U), T == U",
        "shared(99, T), shared(99, U), msort([T, U], _)",
        "shared(99, T), ground(T)",
        "shared(99, T), term_variables(T, _)",
        "catch(length(_, 10000000000), _, true)",
    ] {
        assert_eq!(session.solutions(&format!("x^({goal})")), [""; 0], "{goal}");
        assert_eq!(session.machine.halt(), Some(Halt::Steps), "{goal}");
    }
}

#[test]
fn a_few_large_texts_pass_the_limit_on_memory() {
    let mut session = Session::new("doubles(A) :- atom_concat(A, A, B), doubles(B).");
    session.machine.memory = 1 << 20;
    assert_eq!(session.solutions("x^doubles(a)"), [""; 0]);
    assert_eq!(session.machine.halt(), Some(Halt::Memory));
}

#[test]
fn deep_terms_need_no_stack() {
    let mut session = Session::new("deep(0, 0) :- !. deep(N, T + 1) :- M is N - 1, deep(M, T).");
    let goal = "(N-L)^(deep(30000, T), N is T, deep(30000, U), T == U, term_to_atom(T, A), atom_length(A, L))";
    assert_eq!(session.solutions(goal), ["30000-60001"]);
}

/// SWI-Prolog raises an instantiation error on each.
#[test]
fn a_goal_waits_for_its_inputs() {
    let mut session = session();
    assert_eq!(session.solutions("L^(atom_length(A, L), A = abc)"), ["3"]);
    assert_eq!(session.solutions("X^(must_be(integer, X), member(X, [a, 1]))"), ["1"]);
    assert_eq!(session.solutions("C^(char_type(C, alpha), member(C, [+, a]))"), ["a"]);
}

#[test]
fn a_program_replaces_nothing_inside_a_built_in_or_a_library() {
    let mut session = Session::new("between(a, b, c). append(a, b, c). sub_atom(a, b, c, d, e).");
    assert_eq!(session.solutions("X^arg(_, f(a, b), X)"), ["a", "b"]);
    assert_eq!(session.solutions("X^atom_concat(X, _, a)"), ["''", "a"]);
    assert_eq!(session.solutions("X^prefix(X, [a])"), ["[]", "[a]"]);
}

#[test]
fn a_library_of_categories_is_seen_only_if_it_is_loaded() {
    let blanks = ("blanks".to_owned(), 2);
    assert!(library::definition(&blanks, &["dcgs".into()]).is_none());
    assert!(library::definition(&blanks, &["dcg/basics".into()]).is_some());
}

#[test]
fn an_equation_is_solved_if_it_is_linear_in_one_unknown() {
    let mut session = session();
    let mut solve = |equation| {
        session.with_term(equation, |env, it| {
            match env.solve(env.heap.arg(it, 0), env.heap.arg(it, 1)) {
                Ok(builtins::Solved::Once(_, value)) => env.write(value),
                other => format!("{:?}", other.unwrap()),
            }
        })
    };
    assert_eq!(solve("47 = 10 * A + 7"), "4");
    assert_eq!(solve("A - 9 = -A + 7 // 2"), "6");
    assert_eq!(solve("47 = 10 * A + 6"), "Never");
    assert_eq!(solve("A = A + 1"), "Never");
    for equation in ["4 = A * A", "4 = A + B", "4 = A mod 5", "4 = A * 2.0", "A = A", "1 = 1"] {
        assert_eq!(solve(equation), "Unknown", "{equation}");
    }
}

#[test]
fn the_likeliest_members_of_a_type_come_first() {
    let mut session = session();
    let mut members = |name| {
        session.with_term(name, |env, it| String::from_iter(env.members_of_type(it).unwrap()))
    };
    assert_eq!(members("space"), " \n\t\r\x0B\x0C");
    assert_eq!(members("xdigit(11)"), "bB");
    assert!(members("csym").starts_with("abc") && members("csym").ends_with("789_"));
}

#[test]
fn an_input_form_is_read_as_any_term_and_its_variables_are_constants() {
    let mut session = session();
    let tree = read_term("f([b, a], X, Y, 1 + 2)", &session.dialect).unwrap();
    let goal = "F-(F =.. [f, L, X, Y, E], msort(L, [a, b]), atom_chars(ba, L), 3 is E, atomic(X), X \\== Y,
        ground(F), copy_term(F, F), F == f([b, a], X, Y, 1 + 2), term_to_atom(F, A), A == 'f([b,a],X,Y,1+2)')";
    let (database, mut machine) = (session.database.clone(), session.machine.clone());
    assert!(session.with_term(goal, |env, pair| {
        let (stack, double_quotes) = (&mut Vec::new(), DoubleQuotes::String);
        tree.root().emit(&mut FormSink {
            heap: env.heap,
            symbols: env.symbols,
            double_quotes,
            stack,
        });
        env.heap.unify(env.heap.arg(pair, 0), stack[0]);
        machine.start(env, &database, env.heap.arg(pair, 1));
        machine.next(env, &database)
    }));
}
