//! `dcgen parse`: how sentences are read, and why one has no form.

use crate::{assert_has, batch_on_grammar, on_grammar};

#[track_caller]
fn parses(grammar: &str, arguments: &[&str], expected: &str) {
    let run = on_grammar(grammar, "parse", arguments);
    assert_eq!((run.out.trim_end(), run.err.as_str()), (expected, ""));
}

/// Each line of a batch has the answer that it has alone.
#[track_caller]
fn answers_alone_as_in_a_batch(grammar: &str, sentences: &[&str]) {
    let batch = |lines: &str| batch_on_grammar(grammar, "parse", &["--batch=-"], lines).out;
    let alone = String::from_iter(sentences.iter().map(|it| batch(it)));
    assert!(alone.lines().all(|line| !line.is_empty()), "{alone}");
    assert_eq!(batch(&sentences.join("\n")), alone);
}

#[test]
fn an_earlier_sentence_changes_neither_the_forms_nor_their_order() {
    let left_recursive = "%@start s(LF)
        s(L) --> [count, up, to, one, two], l(L).
        s(two(X, Y)) --> o(X), o(Y).
        s(both) --> [x, x].
        l(a) --> [a].
        l(l(L)) --> l(L), [b].
        o(short) --> [x].
        o(none) --> [].
        o(long) --> [x, x].";
    answers_alone_as_in_a_batch(left_recursive, &["x x", "count up to one two a b", "x x"]);
    let inspecting = "%@start s(LF)
        s(S) --> e(S), {true}.
        s(S) --> [only], e(p(S, _)), {true}.
        e(p(A, B)) --> e(A), e(B).
        e(n(1)) --> [a].
        e(n(2)) --> [a].";
    answers_alone_as_in_a_batch(inspecting, &["a a a", "only a a", "a a a"]);
    let tagged = "%@start s(LF)\ns(term(W, T)) --> [as, W-T].\ns(atom(W)) --> [W], {atom(W)}.";
    answers_alone_as_in_a_batch(tagged, &["sea-green", "as sea-green", "sea-green"]);
    let terms = "%@start s(LF)\n%@terminals terms\ns(W) --> [W].";
    answers_alone_as_in_a_batch(terms, &["a-b", "'a-b'", "a-b"]);
}

#[test]
fn a_word_that_fits_as_typed_has_no_other_spelling() {
    let grammar = "%@start s(LF)
        s(gets(Who, What)) --> name(Who), [gets], thing(What).
        s(locker(N)) --> [the, locker], name(N).
        thing(named(N)) --> name(N).
        thing(amount(N)) --> [N], {integer(N)}.
        name(N) --> [N], {atom(N)}.";
    for grammar in [grammar.to_owned(), grammar.replace("[gets]", "[gets], !")] {
        parses(&grammar, &["Uma gets 7"], "gets('Uma', amount(7))");
        parses(&grammar, &["Uma gets 7."], "gets('Uma', amount(7))");
        parses(&grammar, &["Uma gets sea-green"], "gets('Uma', named('sea-green'))");
        parses(&grammar, &["The locker 7."], "locker('7')");
    }
    parses("%@start s(LF)\ns(L) --> [L].", &["sea-green"], "'sea-green'");
}

#[test]
fn numbers_side_by_side_are_terms_of_their_own() {
    let grammar = "%@start s(LF)\n%@terminals terms\ns([A, B, C]) --> [A, B, C].";
    parses(grammar, &["3 4 500"], "[3, 4, 500]");
    parses(grammar, &["f(1, 2) -3 4"], "[f(1, 2), -3, 4]");
}

#[test]
fn a_decomposed_accent_is_the_same_word() {
    let spellings = ["caf\u{e9}", "cafe\u{301}"];
    for written in spellings {
        let grammar =
            format!("%@start s(LF)\ns(one) --> ['{written}'].\ns(two) --> ['{written} noir'].");
        for typed in spellings {
            parses(&grammar, &[typed], "one");
            parses(&grammar, &[&format!("{typed} noir")], "two");
        }
    }
}

#[test]
fn a_final_mark_is_ignored_unless_it_stands_apart_as_a_word_of_the_grammar() {
    let grammar = "%@start s(LF)\ns(go) --> [go].\ns(stop) --> [stop, '.'].";
    parses(grammar, &["Go."], "go");
    parses(grammar, &["Stop."], "stop");
    assert_eq!(on_grammar(grammar, "parse", &["go ."]).status, 1);
}

#[test]
fn ordinary_text_with_apostrophes_and_abbreviations_is_read_back() {
    for (words, text) in [
        (r"un, 'po\'', di, pane", "Un po' di pane"),
        (r"'dell\'', acqua, '.'", "Dell'acqua."),
        (r"'Ankara', '\'ya', gitti", "Ankara'ya gitti"),
        ("at, 5, 'p.m.', '.', go, 'etc.', ',', '.'", "At 5 p.m. Go etc."),
        ("a, ',', ',', ',', ',', '.'", "A,."),
    ] {
        let grammar = format!("%@start s(LF)\ns(it) --> [{words}].");
        assert_eq!(on_grammar(&grammar, "generate", &["it", "--text"]).out.trim_end(), text);
        parses(&grammar, &[text], "it");
    }
}

#[test]
fn tokens_reach_the_lr_parser() {
    let grammar = "%@start s(LF)\ns(f(X, Y)) --> s(X), s(Y).\ns(a) --> [a].";
    // The Catalan number for 21 leaves.
    parses(grammar, &[&"a ".repeat(21), "--count", "--tokens"], "6564120420");
}

#[test]
fn forty_optional_words_are_counted_without_trying_each_choice() {
    let variables = Vec::from_iter((0..40).map(|n| format!("X{n}")));
    let body = Vec::from_iter(variables.iter().map(|it| format!("o({it})"))).join(", ");
    let form = variables.join(", ");
    let grammar =
        format!("%@start s(LF)\ns(f({form})) --> {body}.\no(yes) --> [a].\no(no) --> [].");
    // 40 choose 20.
    parses(&grammar, &[&"a ".repeat(20), "--count", "--max-steps=900000"], "137846528820");
    let forms = on_grammar(&grammar, "parse", &[&"a ".repeat(38)]).out;
    assert_eq!(forms.lines().count(), 40 * 39 / 2);
    assert!(forms.lines().all(|form| form.matches("no").count() == 2), "{forms}");
}

#[test]
fn empty_rules_that_only_features_restrain_do_not_use_up_the_steps() {
    // Without the features, each `p` is between any two words, and any three make a fourth.
    let mut grammar = "%@start s(LF)\ns(n) --> p0(word).\np0(word) --> [a].\n".to_owned();
    grammar += "p0(word) --> p0(word), [b].\n";
    for n in 0..64 {
        let [first, second, third] = [n % 4, n / 4 % 4, n / 16];
        grammar += &format!("p{}(never) --> p{first}(no), p{second}(no), p{third}(no).\n", n % 3);
    }
    grammar.extend((0..4).map(|n| format!("p{n}(gap) --> [].\n")));
    let sentence = format!("a{}", " b".repeat(14));
    parses(&grammar, &[&sentence, "--count", "--max-steps=200000"], "1");
}

#[test]
fn too_many_readings_are_not_left_out_in_silence() {
    let grammar = "%@start s(LF)\ns(L) --> words(L), !, {L = []}.
        words([W|Ws]) --> [W], words(Ws).\nwords([]) --> [].";
    assert_has(&on_grammar(grammar, "parse", &[&"1 ".repeat(12)]).err, "readings");
}

#[test]
fn a_word_that_the_start_goal_does_not_reach_is_not_denied() {
    let grammar = "%@start d(LF)\nd(1) --> [one].\nd(2) --> [a, pair].
        sum(X+Y) --> d(X), [plus], d(Y).";
    let reason = |sentence| on_grammar(grammar, "parse", &[sentence]).err;
    assert_has(&reason("one plus one"), "\"plus\" is a word of `sum//1`, which the start goal");
    assert_has(&reason("one pair"), "no rule goes on with \"pair\"");
    assert_has(&reason("one minus one"), "the grammar has no word \"minus\"");
}

#[test]
fn a_syntax_error_in_an_unrelated_clause_is_not_given_as_the_cause() {
    let grammar = "%@start s(LF)\ns(nap(X)) --> [the], n(N, X), v(N).
n(sg, owl) --> [owl].\nv(sg) --> [naps].\nv(pl) --> [nap].\n";
    let reason = |broken: &str, sentence| {
        on_grammar(format!("{grammar}{broken}\n"), "parse", &[sentence]).err
    };
    for unrelated in [
        "report(X) :- write(the), n(X.",
        "n(sg, cattle --> [cattle].",
        ":- initialization(main.",
        "% The cat is in a comment.\nhelp :- write(cat.",
    ] {
        assert_has(&reason(unrelated, "the owl nap"), "features");
        assert_has(&reason(unrelated, "the cat naps"), "no word \"cat\"");
    }
    assert_has(&reason("n(pl, owl --> [owl].", "the owl nap"), "syntax error");
    assert_has(&reason("n(sg, cat --> [cat].", "the cat naps"), "syntax error");
}

#[test]
fn a_form_with_several_missing_words_names_them_all() {
    let grammar = "%@start s(LF)\ns(give(A, B, C)) --> n(A), [gives], n(B), n(C).
        n(the(N)) --> [the], noun(N).\nnoun(owl) --> [owl].";
    let reason = |form| on_grammar(grammar, "generate", &[form]).err;
    assert_has(
        &reason("give(the(smith), the(owl), the(anvil))"),
        "no word means `smith`, and none means `anvil`\n",
    );
    assert_has(&reason("give(the(smith), the(owl), the(smith))"), "no word means `smith`\n");
}
