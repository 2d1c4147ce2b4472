//! Cuts, conditions, exceptions, the database, waiting goals and tables.

use dcgen_prolog::{Halt, ProblemKind};

use crate::Session;

const NUMBERS: &str = "n(1). n(2). n(3).\n";

#[track_caller]
fn gives(program: &str, query: &str, solutions: &str) {
    let found = Session::new(&format!("{NUMBERS}{program}")).solutions(query);
    assert_eq!(found.join("; "), solutions, "{query}");
}

#[test]
fn a_cut_reaches_its_clause_but_not_out_of_a_condition_or_a_call() {
    gives("p(X) :- n(X), !. p(4).", "X^p(X)", "1");
    gives("p(X) :- ( n(X), ! ; X = 5 ). p(4).", "X^p(X)", "1");
    gives("p(X) :- ( true -> n(X), ! ; true ). p(4).", "X^p(X)", "1");
    gives("p(X) :- ( n(X), !, X = 2 -> true ; X = no ). p(4).", "X^p(X)", "no; 4");
    gives("p(X) :- call((n(X), !)). p(4).", "X^p(X)", "1; 4");
    gives("p(X) :- G = !, n(X), G.", "X^p(X)", "1; 2; 3");
    gives("p(X) :- n(X), \\+ (!, fail).", "X^p(X)", "1; 2; 3");
}

#[test]
fn conditions_commit_and_soft_ones_do_not() {
    for wrapper in ["p(X) :- GOAL.", "p(X) :- G = (GOAL), call(G)."] {
        for (goal, solutions) in [
            ("( n(X) -> true ; X = 0 )", "1"),
            ("( n(X) *-> true ; X = 0 )", "1; 2; 3"),
            ("( n(4) *-> true ; X = 0 )", "0"),
            ("( n(4) -> X = a ; n(5) -> X = b ; n(X) ; X = c )", "1; 2; 3; c"),
            ("( n(4) -> true )", ""),
            ("( Y = a ; Y = b ), ( Z = Y ; Z = c ), X = Y-Z", "a-a; a-c; b-b; b-c"),
            ("findall(Y-L, (n(Y), findall(Z, n(Z), L)), [X|_])", "1-[1, 2, 3]"),
            ("forall(n(Y), n(Y)), X = yes", "yes"),
        ] {
            gives(&wrapper.replace("GOAL", goal), "X^p(X)", solutions);
        }
    }
}

#[test]
fn rules_are_translated_as_prolog_does() {
    gives("a --> [x], \\+ [y].", "R^phrase(a, [x, z], R)", "[z]");
    gives("a, [p] --> [x].", "R^phrase(a, [x, z], R)", "[p, z]");
    gives("a --> \"hi\", {true}, [].", "L^phrase(a, L)", "[104, 105]");
    gives(
        "a(B) --> B, call(b, 2). b(N) --> [N].",
        "L^phrase(a(([x] ; [y], !)), L)",
        "[x, 2]; [y, 2]",
    );
    gives("a --> !, [x]. a --> [].", "yes^phrase(a, [])", "");
}

#[test]
fn the_innermost_catcher_that_fits_takes_the_ball() {
    gives("", "X^catch(catch((n(Y), throw(b(Y))), a, X = inner), b(X), true)", "1");
    gives("", "X^catch((catch(n(X), _, fail), X = 2, throw(t)), t, X = outer)", "outer");
    gives("", "E^catch(call(1), error(E, _), true)", "type_error(callable, 1)");
    gives("", "E^catch(call(_), error(E, _), true)", "instantiation_error");
    let mut session = Session::new(NUMBERS);
    assert_eq!(session.solutions("X^(n(X), (X = 2 -> throw(up) ; true))"), ["1"]);
    assert_eq!(session.machine.problems[0].kind, ProblemKind::Thrown("up".into()));
}

#[test]
fn a_call_sees_the_clauses_of_its_own_time_and_changes_last_for_one_query() {
    let mut session = Session::new("d(1). d(2).");
    session.database.dynamic.insert(("d".into(), 1));
    for _ in 0..2 {
        assert_eq!(session.solutions("X^(d(X), assertz(d(9)))"), ["1", "2"]);
        assert_eq!(session.solutions("X^(d(X), retractall(d(_)))"), ["1", "2"]);
        let query =
            "L^(asserta(d(0)), retract(d(1)), assertz((d(X) :- X = 3)), findall(Y, d(Y), L))";
        assert_eq!(session.solutions(query), ["[0, 2, 3]"]);
        assert_eq!(session.solutions("X^(assertz(new(a)), assertz(new(b)), new(X))"), ["a", "b"]);
    }
}

#[test]
fn every_argument_is_indexed_and_the_order_of_clauses_stays() {
    let facts: String = (0..50).map(|n| format!("f(k{n}, [w{}|_], {n}).\n", n % 7)).collect();
    let program = format!("f(_, _, first).\n{facts}f(k3, [_], last).");
    gives(&program, "X^f(k3, _, X)", "first; 3; last");
    gives(&program, "X^f(_, [w0], X)", "first; 0; 7; 14; 21; 28; 35; 42; 49; last");
    gives(&program, "X^f(X, _, 49)", "k49");
}

/// SWI-Prolog raises an error on these, or does not end.
#[test]
fn the_machine_goes_on_where_prolog_cannot() {
    gives("", "X^(call(G), G = n(X))", "1; 2; 3");
    gives("p(G, X) :- ( n(4) -> X = a ; call(G) -> X = b ; X = c ).", "X^(p(G, X), G = n(5))", "c");
    gives("", "X^(X = f(X))", "");
    let mut session = Session::new("e(X+Y) --> e(X), [+], t(Y). e(X) --> t(X). t(X) --> [X].");
    session.database.tabled.insert(("e".into(), 3));
    assert_eq!(session.solutions("X^phrase(e(X), [a, +, b, +, c])"), ["a+b+c"]);
}

#[test]
fn a_goal_that_cannot_run_decides_no_condition() {
    let mut session = Session::new("p(a) :- \\+ missing. p(b).");
    assert_eq!(session.solutions("X^p(X)"), ["b"]);
    assert!(matches!(session.machine.problems[0].kind, ProblemKind::Undefined(_)));
    assert_eq!(session.solutions("yes^call(_)"), [""; 0]);
    assert_eq!(session.machine.problems[0].kind, ProblemKind::Stuck("call(A)".into()));
}

#[test]
fn endless_goals_halt_and_name_their_clause() {
    let mut session = Session::new("fine. spin :- spin. eat(X) :- eat([X|X]), fine.");
    session.machine.memory = 1 << 20;
    for (query, halt, clause) in [("x^spin", Halt::Steps, 1), ("x^eat(a)", Halt::Memory, 2)] {
        assert_eq!(session.solutions(query), [""; 0]);
        assert_eq!(
            (session.machine.halt(), session.machine.problems[0].clause),
            (Some(halt), Some(clause))
        );
    }
}
