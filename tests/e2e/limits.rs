//! Input that is huge, endless or hostile ends in an answer or a refusal.

use crate::{Run, assert_has, batch_on_grammar, on_grammar};

const NESTED: &str = "%@start s(LF)\ns(f(X)) --> s(X), ([a] ; [b]).\ns(g(X)) --> s(X), [c].\ns(d(X)) --> (s(X) ; s(X)).\ns(z) --> [z].";

fn nested(functor: &str, depth: usize) -> String {
    format!("{}z{}", format!("{functor}(").repeat(depth), ")".repeat(depth))
}

#[track_caller]
fn is_refused(run: &Run, flag: &str) {
    assert_eq!(run.status, 2, "{}", run.err);
    assert_has(&format!("{}{}", run.out, run.err), flag);
}

#[test]
fn deep_and_long_forms() {
    let run = batch_on_grammar(NESTED, "generate", &["--batch", "-"], &nested("g", 10_000));
    assert_eq!(run.out, format!("z{}\n", " c".repeat(10_000)));
    assert_eq!(
        batch_on_grammar(NESTED.replace("s(d(", "t(d("), "parse", &["--batch", "-"], &run.out).out,
        nested("g", 10_000) + "\n"
    );
    is_refused(
        &batch_on_grammar(NESTED, "generate", &["--batch", "-"], &nested("g", 100_000)),
        "--max-nesting",
    );
    let list = "%@start s(LF)\ns([]) --> [].\ns([a|T]) --> [a], s(T).";
    assert_eq!(
        batch_on_grammar(
            list,
            "generate",
            &["--batch", "-"],
            &format!("[{}]", ["a"; 100_000].join(","))
        )
        .out
        .len(),
        200_000
    );
    is_refused(&on_grammar("(".repeat(1_000_000), "check", &[]), "--max-nesting");
}

#[test]
fn paraphrases_cost_nothing_until_they_are_printed() {
    assert_eq!(
        on_grammar(NESTED, "generate", &[&nested("f", 200), "--count"]).out.trim(),
        format!("{:.0}", 2f64.powi(200))
    );
    let run = on_grammar(NESTED, "generate", &[&nested("f", 60), "--limit=10"]);
    assert_eq!((run.status, run.out.lines().count()), (0, 10));
    is_refused(&on_grammar(NESTED, "generate", &[&nested("f", 60)]), "--limit");
    assert_eq!(on_grammar(NESTED, "generate", &[&nested("d", 60)]).out, "z\n");
}

#[test]
fn too_many_chains_or_states_are_refused() {
    let layers: String =
        (0..40).map(|layer| format!("c{layer}(X) --> ([a] ; [b]), c{}(X).\n", layer + 1)).collect();
    let grammar = format!("%@start c0(LF)\n{layers}c40(z) --> [z].");
    for run in [
        on_grammar(&grammar, "generate", &["z", "--max-chains=500"]),
        on_grammar(&grammar, "check", &["--max-chains=500"]),
    ] {
        is_refused(
            &run,
            "a rule for `c0//1` passes the limit of 500 chains of rules; raise it with --max-chains",
        );
    }
    is_refused(&on_grammar(NESTED, "generate", &["g(z)", "--max-states=2"]), "--max-states");
}

#[test]
fn endless_goals_end() {
    let run = on_grammar(
        "%@start s(LF)\ns(a) --> [x], { loop }.\ns(a) --> [y].\nloop :- loop.",
        "generate",
        &["a"],
    );
    assert_eq!(run.out, "y\n");
    assert_has(&run.err, "g.dcg:4:9: a rule for `loop/0`");
    let lists = "%@start s(LF)\ns(a) --> [x], { append(_, _, _) }.";
    assert_eq!(on_grammar(lists, "generate", &["a"]).out, "x\n");
    for goal in [
        "p(X) :- p(f(X, X)).",
        "p(X) :- atom_concat(X, X, Y), p(Y).",
        "p(_) :- between(1, inf, N), N < 0.",
        "p(X) :- \\+ p(f(X)).",
    ] {
        is_refused(
            &on_grammar(
                format!("%@start s(LF)\ns(X) --> [x], {{ p(X) }}.\n{goal}"),
                "generate",
                &["a", "--max-steps=100000"],
            ),
            "--max-steps",
        );
    }
    let doubling: String =
        (0..60).map(|layer| format!("c{layer}(T, X) --> c{}(f(T, T), X).\n", layer + 1)).collect();
    let run = on_grammar(
        format!("%@start c0(_, LF)\n{doubling}c60(_, z) --> [z]."),
        "generate",
        &["z", "--max-steps=100000"],
    );
    is_refused(&run, "--max-steps");
}

#[test]
fn only_text_files_of_a_fair_size_are_read() {
    is_refused(&on_grammar(b"\x7fELF\x02\0\0\0", "check", &[]), "binary");
    is_refused(&on_grammar(NESTED, "check", &["--max-file-size=10"]), "--max-file-size");
    let run = on_grammar(format!(":- ['/dev/zero', '/'].\n{NESTED}"), "generate", &["z"]);
    assert_eq!((run.out.as_str(), run.err.matches("a folder or a device").count()), ("z\n", 2));
}

#[test]
fn a_thousand_phrasal_rules_work() {
    let rule = |n: usize| {
        format!("c{}(f{n}(X, Y)) --> c{}(X), [w{n}], c{}(Y).\n", n % 100, (n + 1) % 100, n / 10)
    };
    let grammar: String =
        (0..1000).map(rule).chain((0..100).map(|n| format!("c{n}(z) --> [z].\n"))).collect();
    let grammar = format!("%@start c0(LF)\n{grammar}");
    assert_eq!(on_grammar(&grammar, "generate", &["f900(f1(z, z), z)"]).out, "z w1 z w900 z\n");
    assert_eq!(on_grammar(&grammar, "parse", &["z w1 z w900 z"]).out, "f900(f1(z, z), z)\n");
}

#[test]
fn a_rule_with_a_thousand_daughters_that_agree_works() {
    let each = |text: fn(usize) -> String| (0..1000).map(text).collect::<Vec<_>>().join(", ");
    let (arguments, daughters) = (each(|n| format!("X{n}")), each(|n| format!("n(X{n}, G)")));
    let grammar = format!("%@start s(LF)\ns(f({arguments})) --> {daughters}.\nn(a, _) --> [a].");
    assert_eq!(
        on_grammar(grammar, "generate", &[&format!("f({})", each(|_| "a".into()))]).out.len(),
        2000
    );
}

#[test]
fn type_raised_names_are_looked_up_and_not_tried_in_turn() {
    let names: String = (0..3000).map(|n| format!("name(n{n}) --> [n{n}].\n")).collect();
    for rules in [
        "s(S) --> np((X^P)^S), tv(X^Y^Q), np((Y^Q)^P).\nnp((X^S)^S) --> name(X).",
        "s(S) --> np(P^S), vp(P).\nvp(X^S) --> tv(X^P), np(P^S).\nnp(N) --> pn(N).\npn((X^S)^S) --> name(X).",
    ] {
        let grammar = format!("%@start s(LF)\n{rules}\ntv(X^Y^see(X, Y)) --> [sees].\n{names}");
        let run = on_grammar(grammar, "generate", &["see(n7, n2999)", "--max-steps=2000"]);
        assert_eq!((run.out.as_str(), run.err.as_str()), ("n7 sees n2999\n", ""));
    }
}

#[test]
fn the_states_do_not_follow_the_lexicon() {
    let paper = include_str!("../../grammars/paper.dcg");
    let words: String =
        (0..2000).map(|n| format!("np(n{n}) --> [n{n}].\nvi(X^v{n}(X)) --> [v{n}].\n")).collect();
    assert_eq!(
        on_grammar(format!("{paper}{words}"), "show", &["tables"]).out,
        on_grammar(paper, "show", &["tables"]).out
    );
}

#[test]
fn steps_grow_with_the_input_and_not_with_its_square_or_the_lexicon() {
    let threaded =
        "%@start s(LF)\ns(n) --> s([], _).\ns(A0, A) --> [a], s([x|A0], A).\ns(A, A) --> [].";
    let run = on_grammar(threaded, "parse", &[&"a ".repeat(5000), "--max-steps", "200000"]);
    assert_eq!(run.out, "n\n", "{}", run.err);
    let nouns = String::from_iter((0..5000).map(|n| format!("n(n{n}) --> [n{n}].\n")));
    let grammar = format!("%@start s(LF)\ns(f(X, Y)) --> n(X), [sees, the], n(Y).\n{nouns}");
    let run = on_grammar(grammar, "complete", &["n7 sees", "--max-steps", "1000"]);
    assert_eq!((run.status, &*run.out), (0, "the\n"), "{}", run.err);
}

#[test]
fn the_parsers_forest_keeps_to_the_memory_limit() {
    let grammar = "%@start s(LF)\ns(f(X, Y)) --> s(X), s(Y).\ns(a) --> [a].";
    let run = on_grammar(grammar, "parse", &[&"a ".repeat(100), "--count", "--max-memory", "1"]);
    assert_has(&run.err, "1 MB of memory");
    assert_eq!(run.status, 2);
}

#[test]
fn running_out_of_steps_leaves_nothing_of_a_form_in_the_tables() {
    let grammar = "%@start s(LF)
%@example \"red cup and pot\" [item(cup, [red]), item(pot, [])]
s(L) --> np(A), [and], s(B), { append(A, B, L) }.
s(L) --> np(L).
np(L) --> adjs(As), n(Ns), { mark(Ns, As, L) }.
adjs(L) --> adj(A), adjs(B), { append(A, B, L) }.
adjs([]) --> [].
adj([A]) --> [A], { member(A, [red, old]) }.
n([item(N, [])]) --> [N], { member(N, [cup, pot]) }.
n([]) --> [it].
mark([], _, []).
mark([item(N, Bs)|Ns], As, [item(N, Cs)|L]) :- append(Bs, As, Cs), mark(Ns, As, L).
";
    for steps in (1000..=2000).step_by(100) {
        let run = on_grammar(grammar, "check", &["--max-steps", &steps.to_string()]);
        assert_has(&run.out, "0 errors, 0 warnings");
    }
}

#[test]
fn entries_and_rules_may_have_hundreds_of_arguments() {
    let args = |name: &str| Vec::from_iter((0..300).map(|it| format!("{name}{it}"))).join(", ");
    let (variables, atoms) = (args("X"), args("x"));
    let grammar = format!(
        "%@start s(LF)\ns(F) --> v(F, {variables}), all({variables}).\nall({atoms}) --> [all].
v(see({variables}), {variables}) --> [see].\nv(hear({variables}), {variables}) --> [hear]."
    );
    let form = format!("hear({atoms})");
    assert_eq!(on_grammar(&grammar, "generate", &[&form]).out, "hear all\n");
    assert_eq!(on_grammar(&grammar, "parse", &["hear all"]).out, form + "\n");
}

#[test]
fn a_run_without_an_answer_has_a_third_of_the_steps_and_more_with_the_flag() {
    // It makes 131,071 calls of `tree/1`, and the cut keeps it from the other solvers.
    let grammar = "%@start s(LF)\ns(a) --> [a], { length(L, 16), tree(L) }.
tree([]) :- !.\ntree([_|T]) :- tree(T), tree(T).";
    is_refused(&on_grammar(grammar, "parse", &["a", "--max-steps=300000"]), "--max-steps");
    assert_eq!(on_grammar(grammar, "parse", &["a", "--max-steps=450000"]).out, "a\n");
}

#[test]
fn a_goal_that_is_long_for_the_lr_parser_goes_to_the_machine() {
    let grammar = "%@start s(LF)\ns(f(X)) --> s(X), [b].\ns(a) --> [a], { L = [_,_,_,_,_,_,_,_,_,_,_,_], tree(L) }.
tree([]).\ntree([_|T]) :- tree(T), tree(T).";
    assert_eq!(on_grammar(grammar, "parse", &["a b", "--max-steps=300000"]).out, "f(a)\n");
}

#[test]
fn every_command_refuses_an_endless_goal_and_a_check_goes_on_to_later_examples() {
    for goal in ["p(L) :- p([x|L]).", "p(_) :- between(1, inf, N), N < 0.", "p(X) :- !, p(X)."] {
        let grammar = format!(
            "%@start s(LF)\n%@example \"a\" a\n%@example \"b\" b\n%@example \"b\" c
s(a) --> [a], {{ p([]) }}.\ns(b) --> [b].\n{goal}"
        );
        is_refused(&on_grammar(&grammar, "parse", &["a", "--max-steps=300000"]), "--max-steps");
        let run = on_grammar(&grammar, "check", &["--max-steps=300000"]);
        assert_has(&run.out, "\"a\" could not be tested");
        assert_has(&run.out, "\"b\" parses as `b`, not as the form given");
        assert!(!run.out.contains("\"b\" could not"), "{}", run.out);
        let twice =
            on_grammar(format!("%@example \"a\"\n{grammar}"), "check", &["--max-steps=300000"]);
        assert_has(&twice.out, "an earlier example has used up most of the check's steps");
    }
}

#[test]
fn many_endless_examples_share_one_budget_and_leave_steps_for_a_quick_one() {
    let endless = "%@example \"a\" a\n".repeat(100);
    let grammar = format!(
        "%@start s(LF)\n{endless}%@example \"b\" b
s(a) --> [a], {{ p([]) }}.\ns(b) --> [b].\np(L) :- p([x|L])."
    );
    let run = on_grammar(&grammar, "test", &["--max-steps=1000000"]);
    assert_has(&run.out, "1 passed, 100 failed");
    assert_eq!(run.out.matches("\"a\" could not be tested: an earlier example").count(), 99);
}

#[test]
fn a_long_chain_of_conditions_keeps_its_meaning() {
    let branches = Vec::from_iter((0..150).map(|n| format!("N =< {n} -> X = f{n}")));
    let grammar = format!(
        "%@start s(LF)\ns(X) --> [N], {{ between(0, 150, N), ( {} ; X = other ) }}.",
        branches.join(" ; ")
    );
    for (form, sentence) in [("f0", "0\n"), ("f64", "64\n"), ("f149", "149\n"), ("other", "150\n")]
    {
        assert_eq!(on_grammar(&grammar, "generate", &[form]).out, sentence);
    }
}

#[test]
fn a_list_with_a_counter_takes_steps_in_proportion_to_its_length() {
    let grammar = "%@start s(LF)\ns(L) --> s(L, 0).
s([x|T], N) --> [a], { M is N + 1 }, s(T, M).\ns([], _) --> [].";
    let form = format!("[{}]", vec!["x"; 3000].join(","));
    let run = on_grammar(grammar, "generate", &[&form, "--max-steps=600000"]);
    assert_eq!(run.out, vec!["a"; 3000].join(" ") + "\n", "{}", run.err);
}

#[test]
fn a_goal_that_the_lr_parser_gives_up_on_goes_to_the_machine() {
    let grammar = "%@start s(LF)
s(n) --> [go], { l(L), member(A, L), member(B, L), member(C, L), A == 20, B == 20, C == 20 }.
l(L) :- numlist(1, 20, L).";
    let run = on_grammar(grammar, "parse", &["go"]);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("n\n", ""));
}
