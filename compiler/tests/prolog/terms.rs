//! Compiled heads and bodies against a unifier of the textbook's kind, and terms of any arity.

use crate::Session;

#[derive(Clone, PartialEq)]
enum Term {
    Variable(String),
    Functor(&'static str, Vec<Term>),
}

impl Term {
    fn random(random: &mut fastrand::Rng, prefix: &str, depth: usize) -> Term {
        let (name, arity) = [("a", 0), ("f", 1), ("g", 2), ("g", 2), ("h", 3)][random.usize(..5)];
        if depth == 0 || random.bool() {
            return Term::Variable(format!("{prefix}{}", random.usize(..4)));
        }
        Term::Functor(name, (0..arity).map(|_| Term::random(random, prefix, depth - 1)).collect())
    }

    fn has(&self, variable: &Term) -> bool {
        match self {
            Term::Functor(_, args) => args.iter().any(|it| it.has(variable)),
            own => own == variable,
        }
    }

    fn replace(&mut self, variable: &Term, value: &Term) {
        match self {
            Term::Functor(_, args) => args.iter_mut().for_each(|it| it.replace(variable, value)),
            own if own == variable => *own = value.clone(),
            _ => {}
        }
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Term::Variable(name) => write!(out, "{name}"),
            Term::Functor(name, args) if args.is_empty() => write!(out, "{name}"),
            Term::Functor(name, args) => {
                write!(
                    out,
                    "{name}({})",
                    Vec::from_iter(args.iter().map(Term::to_string)).join(", ")
                )
            }
        }
    }
}

/// What the first of two terms becomes, by Martelli and Montanari's rules.
fn unified(left: &Term, right: &Term) -> Option<Term> {
    let (mut result, mut pairs) = (left.clone(), vec![[left.clone(), right.clone()]]);
    while let Some(pair) = pairs.pop() {
        match pair {
            [one, other] if one == other => {}
            [Term::Functor(name, args), Term::Functor(other, others)] => {
                (name == other).then_some(())?;
                pairs.extend(args.into_iter().zip(others).map(<[Term; 2]>::from));
            }
            [variable @ Term::Variable(_), value] | [value, variable] => {
                (!value.has(&variable)).then_some(())?;
                let all = pairs.iter_mut().flatten().chain([&mut result]);
                all.for_each(|it| it.replace(&variable, &value));
            }
        }
    }
    Some(result)
}

#[test]
fn heads_and_equations_unify_as_the_textbook_says() {
    let (mut random, mut held) = (fastrand::Rng::with_seed(16), 0);
    for _ in 0..1000 {
        let [call, head] = ["X", "Y"].map(|prefix| {
            Term::Functor("p", (0..3).map(|_| Term::random(&mut random, prefix, 3)).collect())
        });
        // The variables of the call are new, older than it, or some of each.
        let mut session = Session::new(&format!(
            "{head}. same(T, T). keep(_).
             by_head(T) :- {call}, T = {call}.
             by_older(T) :- keep(X0), keep(f(X1)), {call}, T = {call}.
             by_equation(T) :- T = {call}, T = {head}.
             by_clause(T) :- same({call}, {head}), T = {call}."
        ));
        let expected = unified(&call, &head)
            .map_or(Vec::new(), |it| session.solutions(&format!("T^(T = {it})")));
        held += expected.len();
        for way in ["by_head", "by_older", "by_equation", "by_clause"] {
            assert_eq!(
                session.solutions(&format!("T^{way}(T)")),
                expected,
                "{way}: {call} = {head}"
            );
        }
    }
    assert!((200..800).contains(&held), "{held}");
}

#[test]
fn a_functor_has_its_arity_however_high() {
    for arity in (120..300).chain([511, 512, 513, 640, 5000, 32_767, 32_768, 65_535]) {
        let args = Vec::from_iter((1..=arity).map(|it| it.to_string())).join(", ");
        let mut session = Session::new(&format!("p(f({args}))."));
        let query = format!(
            "(N-M-X)^(functor(T, f, {arity}), p(T), copy_term(T, C), C =.. [_|L], length(L, N),
                      U =.. [g|L], functor(U, _, M), arg(M, U, X))"
        );
        assert_eq!(session.solutions(&query), [format!("{arity}-{arity}-{arity}")]);
    }
}

#[test]
fn a_test_at_the_start_of_a_clause_or_in_a_condition_sees_the_bindings_so_far() {
    let mut session = Session::new(
        "kind(X, free) :- var(X), !.
         kind(f(X, Y), twins) :- X == Y, nonvar(X), !.
         kind(f(X, Y), K) :- ( X \\== Y -> K = pair ; \\+ nonvar(X) -> K = open ; K = never ).
         kind(_, last).",
    );
    for (term, kinds) in [
        ("_", "free"),
        ("f(g(A), g(A))", "twins"),
        ("f(g(_), g(_))", "pair last"),
        ("f(A, A)", "open last"),
        ("a", "last"),
    ] {
        assert_eq!(session.solutions(&format!("K^kind({term}, K)")).join(" "), kinds, "{term}");
    }
}

#[test]
fn many_wide_functors_cost_no_more_than_their_terms() {
    let query = "ok^forall(between(1, 3000, N), (atom_concat(f, N, F), functor(_, F, 128)))";
    assert_eq!(Session::new("").solutions(query), ["ok"]);
}
