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
        ("atomic_list_concat([A, B], -, W), X = A+B", "a+1", "a-1"),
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
    let grammar = "%@start s(LF)\ns(a) --> [x], !.\ns(a), [p] --> [y].\ns(a) --> [z], { assertz(seen) }.\ns(a) --> [v], { nl }.\ns(a) --> [u], { what(1) }.\ns(a) --> [t.\n";
    let warnings = generates(grammar, "a", &["v", "x"]);
    ["a cut", "pushback", "`assertz/1`", "`nl/0`", "`what/1`", "syntax-error"]
        .iter()
        .for_each(|part| assert_has(&warnings, part));
    assert_eq!(
        on_grammar(grammar, "check", &["--format=short"])
            .out
            .matches("warning[unsupported-goal]")
            .count(),
        5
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
        ":- module(w, [op(200, xfy, of)]).\n:- ['文法'].\nn(cup) --> [cups].",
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
