//! A missing result is put down to its real cause.

use crate::{assert_has, dcgen, on_grammar};

const CATS: &str =
    "%@start s(LF)\ns(sleep(X)) --> [the], noun(X), [sleeps].\nnoun(dog) --> [dog].\n";

#[test]
fn an_example_that_passes_a_limit_neither_fails_nor_holds() {
    let endless = "%@start s(LF)\ns(n(N)) --> [N], { count(N) }.\ncount(9).\ncount(N) :- M is N - 1, count(M).\n";
    for line in ["%@example \"3\" n(3)", "%@example \"3\"", "%@reject n(3)", "%@reject \"3\""] {
        for command in ["test", "check"] {
            let run = on_grammar(format!("{endless}{line}\n"), command, &["--max-steps", "5000"]);
            assert_has(&run.out, "could not be tested");
            assert_has(&run.out, "limit of 5000 solver steps");
            assert!(run.status == 2 && !run.out.contains("fails"), "{}", run.out);
        }
    }
}

#[test]
fn a_clause_with_a_syntax_error_is_named_where_it_is_the_cause() {
    let grammar = format!("{CATS}noun(cat) --> [cat]\n%@example \"the cat sleeps\" sleep(cat)\n");
    for (command, arguments) in
        [("test", &[][..]), ("generate", &["sleep(cat)"]), ("parse", &["the cat sleeps"])]
    {
        let run = on_grammar(&grammar, command, arguments);
        let said = run.out + &run.err;
        assert_has(&said, "a clause for `noun` in g.dcg is left out for a syntax error");
        assert!(!said.contains("no word"), "{said}");
    }
    assert_has(&on_grammar(&grammar, "generate", &["sleep(cow)"]).err, "no word means `cow");
    assert_has(&on_grammar(&grammar, "parse", &["the cow sleeps"]).err, "no word \"cow\"");
}

#[test]
fn a_missing_file_and_a_rule_that_is_left_out_are_named() {
    for (rest, cause) in [
        (":- [words].", "the file `words` cannot be loaded"),
        ("noun(cat) --> [cat], { unheard_of }.", "`unheard_of/0`, which is not defined"),
        ("noun(dog) --> [cat], { unheard_of }.", "`unheard_of/0`, which is not defined"),
    ] {
        let form = if rest.contains("dog") { "sleep(dog)" } else { "sleep(cat)" };
        let grammar = format!("{CATS}{rest}\n%@example \"the cat sleeps\" {form}\n");
        // `check` leaves an example that fails for want of a file to the error on that file.
        let out = match rest {
            ":- [words]." => on_grammar(grammar, "test", &[]).out,
            _ => on_grammar(grammar, "check", &["--format", "short"]).out,
        };
        assert_has(out.lines().find(|line| line.contains("failed-example")).unwrap(), cause);
    }
}

#[test]
fn a_shared_rule_is_unreachable_only_if_no_grammar_reaches_it() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("words.dcg", "lost(c) --> [c].\nn(a) --> [a].\nv(b) --> [b].\n"),
        ("nouns.dcg", "%@start n(LF)\n:- [words].\n"),
        ("verbs.dcg", "%@start v(LF)\n:- [words].\n"),
    ];
    let [words, nouns, verbs] = files.map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    });
    let out = dcgen(&["check", "--format", "short", &words, &nouns, &verbs]).out;
    assert!(out.lines().count() == 2 && out.lines().all(|it| it.contains("`lost//1`")), "{out}");
}
