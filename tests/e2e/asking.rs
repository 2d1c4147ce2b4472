//! Holes, lengths and next words, and sentences and forms as people type them.

use crate::{assert_has, batch_on_grammar, dcgen, on_grammar};

const BIRDS: &str = "%@start s(LF)
s(act(V, X)) --> [a], n(sg, X), v(sg, V).
s(act(V, X)) --> n(pl, X), v(pl, V).
n(sg, one(wren)) --> [wren].
n(pl, some(wren)) --> [wrens].
v(sg, sing) --> [sings].
v(sg, dive) --> [dives].
v(pl, sing) --> [sing].
";

fn out(grammar: &str, command: &str, arguments: &[&str]) -> String {
    on_grammar(grammar, command, arguments).out
}

#[test]
fn a_grammar_needs_no_forms() {
    let grammar = "order --> size(N), cup(N).\nsize(sg) --> [a].\nsize(pl) --> [six].\ncup(sg) --> [tea].\ncup(pl) --> [teas].\n";
    assert_eq!(out(grammar, "sample", &[]), "a tea\nsix teas\n");
    assert_eq!(out(grammar, "parse", &["a tea", "--start=order"]), "true\n");
    let declared = format!("%@start order\n{grammar}");
    assert_eq!(out(&declared, "check", &["--all", "--format=short"]), "");
    assert_eq!(out(&declared, "generate", &["true"]), "a tea\nsix teas\n");
    let spread = "date(D, M) --> day(D), month(M).\nday(1) --> [first].\nmonth(5) --> [may].";
    assert_eq!(out(spread, "parse", &["first may"]), "[1, 5]\n");
}

#[test]
fn holes_are_filled() {
    let sample = |flag, pattern| out(BIRDS, "sample", &[flag, pattern]);
    assert_eq!(
        sample("--form", "act(_, one(wren))"),
        "act(sing, one(wren))\ta wren sings\nact(dive, one(wren))\ta wren dives\n"
    );
    assert_eq!(sample("--sentence", "wrens _"), "act(sing, some(wren))\twrens sing\n");
    assert_eq!(sample("--sentence", "... dives"), "act(dive, one(wren))\ta wren dives\n");
    assert_eq!(on_grammar(BIRDS, "sample", &["--sentence", "_ _ _ _ ..."]).status, 1);
    for (flag, cause) in [
        ("--form=act(", "column 5"),
        ("--length=3..1", "ends before"),
        ("--length=x", "such as 2..5"),
    ] {
        let run = on_grammar(BIRDS, "sample", &[flag]);
        assert_eq!(run.status, 2);
        assert_has(&run.err, cause);
    }
}

#[test]
fn lengths_go_by_words_and_not_by_rules() {
    let grammar = "%@start p(LF)\np([]) --> [end].\np([l|R]) --> [over, the, hill], p(R).\np([s|R]) --> hop, p(R).\nhop --> [up].";
    assert_eq!(
        out(grammar, "sample", &["--length=0..3"]),
        "[]\tend\n[s]\tup end\n[s, s]\tup up end\n"
    );
    assert_eq!(out(grammar, "sample", &["--length=5", "--count"]), "3\n");
    let random = out(grammar, "sample", &["--length=12", "--random", "--limit=5"]);
    let lengths = random.lines().map(|it| it.split('\t').nth(1).unwrap().split(' ').count());
    assert_eq!(Vec::from_iter(lengths), [12; 5]);
    let sums = "%@start t(LF)\nt(N) --> d(N).\nt(N) --> t(A), \"+\", t(B), { N is A + B }.\nd(N) --> [C], { code_type(C, digit(N)) }.";
    assert_eq!(out(sums, "sample", &["--limit=2"]), "0\t0\n1\t1\n");
    assert_eq!(out(sums, "sample", &["--sentence=4+_", "--form=9"]), "9\t4+5\n");
}

#[test]
fn only_words_that_fit_come_next() {
    assert_eq!(out(BIRDS, "complete", &["wrens"]), "sing\n");
    assert_has(&on_grammar(BIRDS, "parse", &["wrens"]).err, "expected \"sing\"\n");
    assert_has(&on_grammar(BIRDS, "complete", &["wrens sing"]).err, "the sentence is whole");
    let batch =
        batch_on_grammar(BIRDS, "complete", &["--batch=-", "--every-line"], "a\n\n% c\na wren\n");
    assert_eq!(batch.out, "wren\n\n\nsings\tdives\n");
}

#[test]
fn next_words_take_steps_in_proportion_to_the_prefix() {
    let grammar = "%@start s\n%@terminals codes\n:- use_module(library(dcg/basics)).
        s --> \"[\", items, blanks, \"]\".\nitems --> item, more.
        more --> [] | \",\", items.\nitem --> \"a\" | \"b\".";
    let prefix = format!("[{}", "a,b,".repeat(1000));
    assert_eq!(out(grammar, "complete", &[&prefix, "--max-steps=500000"]), "a\nb\n");
}

#[test]
fn a_list_of_names_in_scope_does_not_keep_questions_from_their_answers() {
    let answer = |arguments: &[&str]| {
        let run = dcgen(&[&arguments[..1], &["grammars/typed.dcg"], &arguments[1..]].concat());
        assert_eq!((run.status, run.err.as_str()), (0, ""));
        run.out
    };
    let mut next = Vec::from_iter(answer(&["complete", "int a = 1; print "]).chars());
    next.retain(|&it| it != '\n');
    next.sort_unstable();
    assert_eq!(String::from_iter(next), "!(0123456789aft");
    assert_eq!(answer(&["sample", "--length=8", "--count"]), "10\n");
}

#[test]
fn the_habits_of_prolog_are_understood() {
    assert_eq!(out(BIRDS, "parse", &["[a,wren,sings]"]), "act(sing, one(wren))\n");
    for form in ["s(act(sing, one(wren)))", "phrase(s(act(sing, one(wren))), Words)"] {
        assert_has(
            &on_grammar(BIRDS, "generate", &[form]).err,
            "the form alone: `act(sing, one(wren))`",
        );
    }
    let hole = on_grammar(BIRDS, "generate", &["act(_, one(wren))"]).err;
    ["sample --form", "`_` is a variable"].iter().for_each(|part| assert_has(&hole, part));
    assert_eq!(on_grammar(BIRDS, "parse", &["Wrens sing.", "--tokens"]).status, 1);
    assert_has(
        &out(BIRDS, "parse", &["wrens sing", "--tree"]),
        "├─ n(pl, some(wren))  (g.dcg:5)\n│  └─ \"wrens\"",
    );
}

#[test]
fn parse_reads_back_what_text_prints() {
    let words = [
        "it", "rains", "'.'", "','", "'\"'", "'l\\''", "'n\\'t'", "'\\'s'", "'¿'", "'?'", "'('",
        "')'", "'-il'",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut phrase = |_| {
        Vec::from_iter((0..random.usize(1..5)).map(|_| words[random.usize(..words.len())]))
            .join(", ")
    };
    let rules = (0..150).map(|n| {
        format!("t(f{n}) --> [{}], {}.\n", phrase(0), if n % 2 == 0 { "[it]" } else { "it" })
    });
    let grammar = format!("%@start t(LF)\n{}it --> [it].\n", String::from_iter(rules));
    let forms = String::from_iter((0..150).map(|n| format!("f{n}\n")));
    let texts = batch_on_grammar(&grammar, "generate", &["--batch=-", "--text"], &forms).out;
    let parsed = batch_on_grammar(&grammar, "parse", &["--batch=-"], &texts).out;
    assert_eq!(parsed.lines().count(), 150);
    for ((form, text), found) in forms.lines().zip(texts.lines()).zip(parsed.lines()) {
        // A text that has lost a comma may also be another form's, word for word.
        let same = texts.lines().filter(|&it| it == text).count() > 1;
        assert!(
            found.split('\t').any(|it| it == form) || same && !found.is_empty(),
            "{form}: {text} gives {found}"
        );
    }
}

#[test]
fn left_recursion_has_its_trees_and_its_count() {
    let grammar = "%@start t(LF)\nt(S) --> t(A), [and], t(B), { is_list(A) -> append(A, B, S) }.\nt([y]) --> ['7'].";
    assert_eq!(out(grammar, "parse", &["7 and 7 and 7 and 7", "--count"]), "5\n");
    let trees = out(grammar, "parse", &["7 and 7 and 7", "--tree"]);
    assert_eq!((trees.matches("[y, y, y]\nt(S)").count(), trees.matches("t([y])").count()), (2, 6));
}

#[test]
fn a_trace_has_the_states_of_show() {
    let trace = crate::dcgen(&["generate", "grammars/paper.dcg", "see(mary, john)", "--trace"]).err;
    let states = crate::dcgen(&["show", "grammars/paper.dcg", "states"]).out;
    let last = trace.lines().last().unwrap().split_whitespace().nth(1).unwrap();
    let state =
        states.split("State ").find(|it| it.starts_with(&format!("{last} (reduce)"))).unwrap();
    assert_has(state, "see(");
}

#[test]
fn one_cause_gets_one_report() {
    let check = |grammar: &str| out(grammar, "check", &["--all", "--format=short"]);
    let ambiguous = check("%@start s(LF)\ns(lock(box)) --> [do, it].\ns(open(box)) --> [do, it].");
    assert_eq!(ambiguous.lines().count(), 1);
    assert_has(&ambiguous, "hint[ambiguity]: \"do it\" has more than one form");
    let typo = check(
        "%@start s(LF)\n%@example \"al\" al\ns(S) --> phras(S).\nphrasa(S) --> n(S).\nn(al) --> [al].",
    );
    assert_eq!(typo.lines().count(), 1);
    assert_has(&typo, ":3:10: error[undefined-category]");
    let dead = check(&format!("{BIRDS}v(sgl, nest) --> [nests].\nv(sgl, fly) --> [flies].\n"));
    assert_eq!(dead.lines().count(), 1);
    assert_has(
        &dead,
        ":9:3: warning[dead-rule]: no sentence can use this and 1 rule like it: argument 1 of `v//2` is `sgl`",
    );
}
