//! Kinds of grammar that people have.

use crate::{assert_has, dcgen, on_grammar};

#[track_caller]
fn generates(grammar: &str, form: &str, sentences: &[&str]) -> String {
    let [tables, shdg] = ["--engine=tables", "--engine=shdg"]
        .map(|engine| on_grammar(grammar, "generate", &[form, engine]));
    for run in [&tables, &shdg] {
        let mut found: Vec<&str> = run.out.lines().collect();
        found.sort_unstable();
        assert_eq!(found, sentences, "{form} in {grammar}\n{}", run.err);
    }
    tables.err
}

#[test]
fn goals_wait_for_their_inputs() {
    for (goals, form, sentence) in [
        ("W is Y * 2, Y is X mod 5", "7", "4"),
        ("atom_concat(X, s, W), X \\== cat, dif(X, dog)", "owl", "owls"),
        ("atom_concat(W, s, X)", "owls", "owl"),
        ("atom_chars(W, R), reverse(C, R), atom_chars(X, C)", "abc", "cba"),
        ("name(W, [0'x|C]), atom_codes(X, C)", "ab", "xab"),
        ("atomic_list_concat([A, B], -, W), X = A+B", "a+'1'", "a-1"),
        ("atomic_list_concat([W, _], '_', X)", "a_b", "a"),
        ("functor(X, W, 2), arg(1, X, A), atom(A)", "f(a, 1)", "f"),
        ("( X > 9 -> W = many ; X =:= 1 -> W = one ; W = few )", "3", "few"),
        ("\\+ member(X, [a, b]), upcase_atom(X, W)", "c", "C"),
        ("between(1, 9, W), X is W * W", "49", "7"),
        ("length(X, W), maplist(integer, X)", "[4, 5]", "2"),
        ("msort(X, S), nth0(0, S, W)", "[c, a, b]", "a"),
        ("findall(Y, member(Y-1, X), L), last(L, W)", "[a-1, b-1, c-2]", "b"),
        ("sub_atom(X, _, 2, 0, W)", "hello", "lo"),
    ] {
        generates(&format!("%@start s(LF)\ns(X) --> [W], {{ {goals} }}."), form, &[sentence]);
    }
}

#[test]
fn a_parser_prints_with_or_without_spaces() {
    let print = |flags: &[&str]| {
        dcgen(
            &[&["generate", "grammars/settings.dcg", "[a=1, b=[true]]", "--limit=1"], flags]
                .concat(),
        )
        .out
    };
    assert_eq!(print(&[]), "a=1\nb=[true]\n");
    assert_eq!(print(&["--spaced"]).replace(' ', ""), print(&[]));
    assert_has(&print(&["--spaced"]), "a = 1");
}

#[test]
fn an_unknown_word_in_a_verb_cluster_is_blamed() {
    let run = dcgen(&["generate", "tests/judged/clusters.dcg", "want(wim, dance(wim))"]);
    assert_has(&run.err, "no word covers `dance(wim)`");
}

#[test]
fn a_function_that_drops_its_argument_is_no_silent_miss() {
    let source = std::fs::read_to_string("grammars/lambda.dcg").unwrap();
    let rules =
        "np(lam(P, app(P, dummy))) --> [it].\nintransitive(finite, lam(_, rain)) --> [rains].\n";
    let run = on_grammar(source + rules, "generate", &["rain"]);
    assert_has(&run.out, "it rains");
    assert_has(&run.err, "sentences may be missing");
}

#[test]
fn stats_say_why_the_tables_are_not_used() {
    let run = dcgen(&["generate", "grammars/lambda.dcg", "sing(ada)", "--stats"]);
    assert_has(
        &run.err,
        "found by: a chart, from the form's words up, since the goal at grammars/lambda.dcg:8:",
    );
}

#[test]
fn strings_follow_the_flag() {
    for flag in ["codes", "chars", "string"] {
        let grammar = format!(
            ":- set_prolog_flag(double_quotes, {flag}).\ns(f(X)) --> \"f(\", s(X), \")\".\ns(a) --> \"á\"."
        );
        generates(&grammar, "f(f(a))", &["f(f(á))"]);
        assert_eq!(on_grammar(&grammar, "parse", &["f(á)"]).out, "f(a)\n");
    }
    generates(
        ":- set_prolog_flag(double_quotes, atom).\ns(a) --> \"w\".\nw --> [word].",
        "a",
        &["word"],
    );
    generates("s(a) --> \"John\", [sleeps].", "a", &["John sleeps"]);
    generates("s(a) --> [0'h, 0'i].", "a", &["hi"]);
}

#[test]
fn what_cannot_run_is_said_and_the_rest_works() {
    let grammar = "%@start s(LF)\ns(a) --> [x], !.\ns(a), [p] --> [y].\ns(a) --> [z], { assertz(met) }.\ns(a) --> [v], { nl }.\ns(a) --> [u], { what(1) }.\ns(a) --> [t.\n";
    let warnings = generates(grammar, "a", &["v", "x", "z"]);
    ["`what/1`", "syntax-error"].iter().for_each(|part| assert_has(&warnings, part));
    assert_eq!(
        on_grammar(grammar, "check", &["--format=short"])
            .out
            .matches("warning[unsupported-goal]")
            .count(),
        1
    );
}

#[test]
fn the_start_goal_is_guessed() {
    for name in [
        "paper",
        "agreement",
        "auxiliaries",
        "clock",
        "facts",
        "features",
        "quantifiers",
        "spread",
        "trees",
    ] {
        let source = std::fs::read_to_string(format!("tests/conformance/{name}.dcg")).unwrap();
        let cases = std::fs::read_to_string(format!("tests/conformance/{name}.cases")).unwrap();
        let case: Vec<&str> = cases.lines().next().unwrap().split('\t').collect();
        assert_has(&generates(&source.replace("%@start", "%"), case[0], &case[1..]), "%@start");
    }
    let both = "s(s(N, V), S) --> np(N, X), v(V, X^S).\nnp(np(al), al) --> [al].\nv(v(hums), X^hum(X)) --> [hums].";
    assert_has(&generates(both, "hum(al)", &["al hums"]), "`s(_, LF)`");
    generates("%@start s(LF2, LF1)\ns(a, b) --> [x].", "[b, a]", &["x"]);
}

#[test]
fn a_threaded_text_can_have_any_length() {
    let run = dcgen(&[
        "generate",
        "tests/grammars/drs.dcg",
        &format!("drs([], [{}])", ["dance(mia)"; 12].join(", ")),
    ]);
    assert_eq!((run.out, run.err), (["mia dances ."; 12].join(" ") + "\n", String::new()));
}

#[test]
fn files_load_each_other_and_libraries_give_their_operators() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("文法.pl");
    let main = "#!/usr/bin/env swipl\n:- use_module(library(clpfd)).\n:- use_module(library(nothing)).\n:- use_module(wörter).\ns(X of Y) --> n(X), [Y], { Y #> 1 }.\nmain :- X in 1..2, oops(X).";
    std::fs::write(&root, main).unwrap();
    std::fs::write(
        folder.path().join("wörter.pl"),
        ":- module(w, [n//1, op(200, xfy, of)]).\n:- ['文法'].\nn(cup) --> [cups].",
    )
    .unwrap();
    assert_eq!(dcgen(&["generate", root.to_str().unwrap(), "cup of 2"]).out, "cups 2\n");
    let checked = dcgen(&["check", root.to_str().unwrap(), "--format=short"]).out;
    assert!(
        checked.lines().count() == 1 && checked.contains("warning[missing-library]"),
        "{checked}"
    );
}

#[test]
fn files_as_people_save_them_give_the_same() {
    let clean = "% Bär\n%@start s(LF)\ns(bär) -->\n\t['Bär'].";
    let utf16 = |text: &str| {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()
    };
    let latin = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<u8>>();
    let savers: [fn(&str) -> Vec<u8>; 5] = [
        utf16,
        latin,
        |text| text.replace('\n', "\r").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").into(),
    ];
    for save in savers {
        let forms = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&forms, save("bär.\n\n% a comment\n  bär")).unwrap();
        let run = on_grammar(save(clean), "generate", &["--batch", forms.path().to_str().unwrap()]);
        assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (0, "Bär\nBär\n", ""));
    }
}

#[test]
fn the_parser_copes_with_cycles_empty_rules_and_ambiguity() {
    let hidden =
        "%@start s(LF)\ns(f(X)) --> e, s(X), [b].\ns(a) --> [a].\ns(X) --> s(X).\ne --> [].";
    let run = on_grammar(hidden, "parse", &["a b b"]);
    assert_eq!(run.out, "f(f(a))\n");
    assert_has(&run.err, "cycle");
    let sentence = format!("the owl{} waits", " near the barn".repeat(20));
    assert_eq!(
        dcgen(&["parse", "tests/conformance/trees.dcg", &sentence, "--count"]).out,
        "6564120420\n"
    );
    let lambdas = "%@start n(_^LF)\nn(X^and(P, Q)) --> n(X^P), pp(X^Q).\nn(X^owl(X)) --> [owl].\npp(X^a(Y, P, by(X, Y))) --> [by], n(Y^P).";
    assert_eq!(
        on_grammar(lambdas, "parse", &[&format!("owl{}", " by owl".repeat(20)), "--count"]).out,
        "6564120420\n"
    );
}

#[test]
fn accumulators_are_taken_apart() {
    let sums = "%@start e(LF)\ne(E) --> n(T), rest(T, E).\nrest(A, E) --> [+], n(T), rest(A+T, E).\nrest(A, E) --> [-], n(T), rest(A-T, E).\nrest(E, E) --> [].\nn(N) --> [N], { number(N) }.";
    assert_eq!(generates(sums, "1+2-3", &["1 + 2 - 3"]), "");
    generates(sums, "1+(2-3)", &[]);
    generates(
        &sums.replace("rest(E, E) --> []", "rest(A, E) --> [=], { E = sum(A) }"),
        "sum(1-2)",
        &["1 - 2 ="],
    );
    assert_eq!(on_grammar(sums, "parse", &["1 - 2 + 3"]).out, "1-2+3\n");
    assert_eq!(on_grammar(sums, "check", &["--all", "--format=short"]).out, "");
    let tree = on_grammar(sums, "generate", &["1+2-3", "--tree"]).out;
    let rounds: Vec<&str> = tree.lines().filter(|line| line.contains("rest")).collect();
    assert_eq!(
        rounds,
        [
            "└─ rest(A, E)  (g.dcg:3)",
            "   └─ rest(A, E)  (g.dcg:4)",
            "      └─ rest(E, E)  (g.dcg:5)"
        ]
    );

    let adverbs = "s(S) --> [it], v(S0), advs(S0, S).\nadvs(S, S) --> [].\nadvs(S0, S) --> adv(S0, S1), advs(S1, S).\nadv(S, now(S)) --> [now].\nadv(S, here(S)) --> [here].\nv(rain) --> [rains].";
    generates(adverbs, "now(here(rain))", &["it rains here now"]);
}

#[test]
fn an_accumulator_may_be_inside_a_term_or_beside_other_arguments() {
    let words = "\nn(a) --> [a].\nn(b) --> [b].";
    for (rules, form, sentence) in [
        (
            "s(E) --> n(A), r([in=A, out=E]).\nr([in=E, out=E]) --> [].\nr([in=A, out=E]) --> n(B), r([in=of(A, B), out=E]).",
            "of(of(a, b), a)",
            "a b a",
        ),
        (
            "s(the(X, R)) --> r(X^it(X), X^R).\nr(P, P) --> [].\nr(X^A, R) --> n(B), r(X^and(A, is(X, B)), R).",
            "the(X, and(it(X), is(X, b)))",
            "b",
        ),
        (
            "s(L) --> r([], R), { reverse(R, L) }.\nr(A, A) --> [].\nr(A, L) --> n(X), r([X|A], L).",
            "[a, a, b]",
            "a a b",
        ),
        (
            "s(L) --> r([], L).\nr(A, [X|A]) --> [and], n(X).\nr(A, L) --> n(X), r([X|A], L).",
            "[b, a, a, a, a, a, a, a, a, a]",
            "a a a a a a a a a and b",
        ),
        (
            "s(E) --> r(a, E).\nr(E, E) --> [].\nr(A, o(E)) --> [o], r(A, E).\nr(A, E) --> [i], r(i(A), E).",
            "o(o(a))",
            "o o",
        ),
        (
            "s(E) --> r(n, a, E).\nr(_, E, E) --> [].\nr(P, A, E) --> call(P, B), r(P, A-B, E).",
            "a-b-a",
            "b a",
        ),
    ] {
        for flags in [&[form][..], &[form, "--exact"]] {
            let run = on_grammar(format!("%@start s(LF)\n{rules}{words}"), "generate", flags);
            assert_eq!((run.out.trim_end(), run.err.as_str()), (sentence, ""), "{rules}");
        }
    }
}

#[test]
fn the_rounds_of_an_accumulator_end_only_in_a_rule_with_their_features() {
    let grammar = "%@start s(LF)\ns(E) --> r(_, z, E).\nr(sg, A, E) --> [f], r(sg, f(A), E).\nr(sg, E, E) --> [one].\nr(pl, E, E) --> [many].";
    generates(grammar, "z", &["many", "one"]);
    generates(grammar, "f(z)", &["f one"]);
}

#[test]
fn facts_bound_a_list_of_complements() {
    let grammar = "%@start s(LF)\ns(S) --> n(X), vp([X], S).\nvp([X|R], S) --> vp([C, X|R], S), n(C).\nvp(L, S) --> [W], { verb(W, L, S) }.\nverb(sees, [Y, X], see(X, Y)).\nn(al) --> [al].";
    assert_eq!(on_grammar(grammar, "check", &["--format=short"]).out, "");
    assert_eq!(on_grammar(grammar, "generate", &["see(al, al)"]).out, "al sees al\n");
}

#[test]
fn a_piece_of_form_finds_its_gap_with_no_failed_reduction() {
    let grammar = "%@start np(LF)
np(X) --> n(X).
np(that(H, S)) --> n(H), [that], vp(none, H^S).
np(that(H, S)) --> n(H), [that], np(X), vp(gap(H), X^S).
vp(none, X^see(X, Y)) --> [sees], np(Y).
vp(gap(Y), X^see(X, Y)) --> [sees].
n(cat) --> [cats].
n(owl) --> [owls].";
    for (form, sentences) in [
        ("that(cat, see(cat, owl))", &["cats that sees owls"][..]),
        ("that(cat, see(owl, cat))", &["cats that owls sees"]),
        ("that(cat, see(cat, cat))", &["cats that cats sees", "cats that sees cats"]),
        ("that(cat, see(owl, owl))", &[]),
    ] {
        generates(grammar, form, sentences);
        let [blind, looking] = ["--lookahead=0", "--lookahead=auto"]
            .map(|flag| on_grammar(grammar, "generate", &[form, "--stats", flag]));
        assert_eq!(blind.out, looking.out);
        assert_eq!(blind.err.contains("reductions failed: 0"), sentences.len() == 2, "{form}");
        assert!(sentences.is_empty() || looking.err.contains("reductions failed: 0"), "{form}");
    }
    assert_has(&on_grammar(grammar, "show", &["tables"]).out, "see(≠@,@)");
}

#[test]
fn the_head_of_a_subject_is_handed_to_the_infinitive_that_it_controls() {
    let grammar = "%@start s(LF)
s(try(X, S)) --> np(H, X), [tries, to], v(H^S).
np(H, H) --> n(H).
np(H, of(H, Y)) --> n(H), [of], n(Y).
v(X^nap(X)) --> [nap].
n(cat) --> [cat].
n(owl) --> [owl].";
    generates(grammar, "try(cat, nap(cat))", &["cat tries to nap"]);
    generates(grammar, "try(of(cat, owl), nap(cat))", &["cat of owl tries to nap"]);
    generates(grammar, "try(of(cat, owl), nap(owl))", &[]);
    assert_has(
        &on_grammar(grammar, "show", &["states"]).out,
        "hand down argument 1 of argument 1 as @",
    );
}

#[test]
fn a_start_goal_with_no_arguments_is_guessed_unless_it_only_wraps_another() {
    let agreement =
        "s --> np(N), vp(N).\nnp(sg) --> [it].\nvp(N) --> v(N), np(_).\nv(sg) --> [bites].";
    assert_has(&on_grammar(agreement, "parse", &["it bites it"]).err, "taking `s` as");
    assert_has(&generates("start --> np(_).\nnp(it) --> [it].", "it", &["it"]), "taking `np(LF)`");
}

#[test]
fn a_rule_with_the_wrong_arrow_is_reported() {
    let grammar = "%@start s(LF)\ns(a) --> [a].\ns(b) -> [b].\ns(c) :- [c].";
    let found = on_grammar(grammar, "check", &["--format=short"]).out;
    assert_has(&found, "g.dcg:3:6: error[syntax-error]: `->` makes no rule");
    assert_has(&found, "g.dcg:4:6: warning[unreachable-rule]: with `:-` this is a Prolog clause");
}

#[test]
fn a_rule_that_is_left_out_is_the_reason_for_no_sentence() {
    let grammar = "%@start s(LF)\ns(S) --> v(S).\nv(eat) --> [eats], { lexx }.\nv(nap) --> [_].";
    for (form, reason) in [("eat", "calls `lexx/0`"), ("nap", "has a word that nothing binds")] {
        assert_has(
            &generates(grammar, form, &[]),
            &format!("no sentence: a rule for `v//1` {reason}"),
        );
    }
}

#[test]
fn a_failed_parse_names_the_word_or_the_clash() {
    let facts = "%@start s(LF)\ns(S) --> n(N, X), v(N, X^S).\nn(N, X) --> [W], { noun(W, N, X) }.\nv(N, X^nap(X)) --> [W], { verb(W, N) }.\nnoun(owls, pl, owl).\nverb(naps, sg).\nverb(nap, pl).";
    for (sentence, message) in [
        ("owls napp", "at column 6, no rule takes the word \"napp\"; did you mean \"nap\"?"),
        ("owls naps", "`v(pl, owl^_)` is needed, and \"naps\" is `v(sg, _^_)`"),
        ("cats nap here", "at column 1, no rule goes on with \"cats\""),
    ] {
        assert_has(&on_grammar(facts, "parse", &[sentence]).err, message);
    }
    assert_eq!(on_grammar(facts, "parse", &["Owls nap?"]).out, "nap(owl)\n");
}

#[test]
fn a_variable_item_parses_as_the_categories_that_are_passed_around() {
    let grammar = "%@start s(LF)\ns(L) --> all(n, [and], L).\nall(G, _, [X]) --> call(G, X).\nall(G, S, [X|T]) --> call(G, X), S, all(G, S, T).\nn(a) --> [a].";
    let run = on_grammar(grammar, "parse", &["a and a"]);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("[a, a]\n", ""));
    let many = "%@start s(LF)\ns(L) --> many(n, L).\nmany(_, []) --> [].\nmany(G, [X|T]) --> call(G, X), many(G, T).\nn(a) --> [a].";
    let run = on_grammar(many, "parse", &["a a"]);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("[a, a]\n", ""));
}

#[test]
fn a_paraphrase_is_laid_to_the_rules_that_differ_and_not_to_the_phrases_that_move() {
    let grammar = "%@start s(LF)\ns(S) --> n(X), vp(X^S).\nvp(X^see(X, Y)) --> [sees], n(Y).\nvp(Y^see(X, Y)) --> [is, seen, by], n(X).\nn(al) --> [al].\nn(bo) --> [bo].";
    let found = on_grammar(grammar, "check", &["--all", "--format=short"]).out;
    assert!(found.lines().count() == 1 && found.contains("g.dcg:3:1: hint[paraphrase]"), "{found}");
}
