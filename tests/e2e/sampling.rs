//! Random pairs, covers, trees and folders. The expected chances are worked out from the grammars.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::{assert_has, dcgen, on_grammar};

const LETTER: &str = "letter(C) --> [C], { between(0'a, 0'z, C) }.\n";

/// The sentences of a run that has nothing to warn of.
#[track_caller]
fn sentences(grammar: &str, flags: &str) -> Vec<String> {
    let run = on_grammar(grammar, "sample", &Vec::from_iter(flags.split(' ')));
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    run.out.lines().map(|line| line.rsplit('\t').next().unwrap().to_owned()).collect()
}

fn distinct(sentences: &[String]) -> usize {
    BTreeSet::from_iter(sentences).len()
}

/// Each outcome has to be within four standard deviations of its share of the odds.
#[track_caller]
fn assert_odds(outcomes: &[String], odds: &[(&str, f64)]) {
    let mut counts = BTreeMap::<&str, f64>::new();
    for outcome in outcomes {
        *counts.entry(outcome).or_default() += 1.0;
    }
    assert_eq!(counts.len(), odds.len(), "{counts:?}");
    let total: f64 = odds.iter().map(|it| it.1).sum();
    for (outcome, share) in odds {
        let chance = share / total;
        let expected = chance * outcomes.len() as f64;
        let deviation = (expected * (1.0 - chance)).sqrt();
        assert!((counts[outcome] - expected).abs() < 4.0 * deviation, "{outcome}: {counts:?}");
    }
}

#[test]
fn goals_choose_each_solution_equally_often() {
    let goals = [
        "between(0'a, 0'd, C)",
        "member(C, `abcd`)",
        "nth1(_, `abcd`, C)",
        "memberchk(C, `abcd`)",
        "C >= 0'a, C < 0'e",
        "( C = 0'a ; C = 0'b ; C = 0'c ; C = 0'd )",
    ];
    for goal in goals {
        let grammar = format!("%@start s\n%@terminals codes\ns --> [C], {{ {goal} }}.");
        let drawn = sentences(&grammar, "--random --repeats --limit=2000");
        assert_odds(&drawn, &[("a", 1.0), ("b", 1.0), ("c", 1.0), ("d", 1.0)]);
    }
    let digits =
        "%@start s(LF)\n%@terminals codes\ns(N) --> [C], { code_type(C, digit(N)), N < 2 }.";
    assert_odds(&sentences(digits, "--repeats --limit=2000"), &[("0", 1.0), ("1", 1.0)]);
}

#[test]
fn fewer_pairs_than_the_limit_are_all_there_are() {
    let grammar = format!("%@start s\n%@terminals codes\ns --> letter(_), letter(_).\n{LETTER}");
    let all = sentences(&grammar, "--random --limit=1000");
    assert_eq!((all.len(), distinct(&all)), (676, 676));
}

#[test]
fn pairs_that_chance_seldom_meets_still_come() {
    let all = sentences("%@start s\ns --> [a].\ns --> [a], s.", "--random --limit=40");
    assert_eq!((all.len(), distinct(&all)), (40, 40));
}

#[test]
fn a_rule_that_cannot_run_is_named() {
    let run =
        on_grammar("%@start s\ns --> [a].\ns --> [b], { lost(1) }.", "sample", &["--repeats"]);
    assert_eq!(run.out, "a\n".repeat(20));
    assert_has(&run.err, "lost/1");
}

#[test]
fn fields_that_depend_on_later_text_are_solved() {
    let grammar = format!(
        "%@start s\n%@terminals codes\n:- use_module(library(dcg/basics)).
         s --> integer(N), \":\", text(T), \"#\", integer(C),
             {{ length(T, N), sum_list(T, S), C is S mod 256 }}.
         text([C]) --> letter(C).\ntext([C|Cs]) --> letter(C), text(Cs).\n{LETTER}"
    );
    let records = sentences(&grammar, "--random --limit=100");
    assert_eq!(distinct(&records), 100);
    for record in records {
        let text = record.split([':', '#']).nth(1).unwrap();
        let sum = text.bytes().fold(0, u8::wrapping_add);
        assert_eq!(record, format!("{}:{text}#{sum}", text.len()));
    }
}

#[test]
fn check_digits_are_fitted_to_the_text_after_them() {
    let grammar = "%@start s(LF)\n%@terminals codes
        s(A-B) --> digit(Check), digit(A), { A < 2 }, digit(B), { B < 2, Check =:= A * B }.
        digit(D) --> [C], { between(0'0, 0'9, C), D is C - 0'0 }.";
    for flags in ["--repeats --limit=200", "--repeats --limit=200 --length=3"] {
        let odds = [("000", 1.0), ("001", 1.0), ("010", 1.0), ("111", 1.0)];
        assert_odds(&sentences(grammar, flags), &odds);
    }
}

#[test]
fn a_negation_has_the_values_that_prolog_has_at_its_place() {
    let facts = "w(X) --> [X], { member(X, [a, b]) }.\nknown(a) :- !.";
    let all = |rule: &str| {
        let grammar = format!("%@start s\n%@direction parse\n{rule}\n{facts}");
        Vec::from_iter(BTreeSet::from_iter(sentences(&grammar, "--repeats --limit=100")))
    };
    assert_eq!(all("s --> w(X), w(Y), { \\+ memberchk(Y, [X]) }."), ["a b", "b a"]);
    assert_eq!(all("s --> w(X), { \\+ known(X) }."), ["b"]);
    assert_eq!(all("s --> w(X), { \\+ (X = a, known(Y)) }, w(Y)."), ["b a", "b b"]);
}

#[test]
fn what_a_cut_rules_out_is_not_printed() {
    let grammar = "%@start s(LF)\n%@direction parse
        s(X-Y) --> w(X), w(Y).\nw(long) --> [a, a], !.\nw(short) --> [a].";
    let run = on_grammar(grammar, "sample", &["--repeats", "--limit=200"]);
    let pairs = BTreeSet::from_iter(run.out.lines());
    assert_eq!(Vec::from_iter(pairs), ["long-long\ta a a a", "long-short\ta a a"]);
}

#[test]
fn all_lengths_that_have_sentences_are_equally_likely() {
    let grammar = "%@start s\ns --> list(N), { N mod 20 =:= 0 }.
        list(0) --> [].\nlist(N) --> ( [a] ; [b] ), list(M), { N is M + 1 }.";
    let drawn = sentences(grammar, "--repeats --length=19..41 --limit=300");
    let lengths = Vec::from_iter(drawn.iter().map(|it| it.split(' ').count().to_string()));
    assert_odds(&lengths, &[("20", 1.0), ("40", 1.0)]);
}

#[test]
fn a_grammar_that_tends_to_grow_keeps_the_odds_of_its_sentences() {
    // A derivation of n rules has the chance 2^-n, and there are 1, 1 and 3 with 1, 3 and 5 words.
    let drawn = sentences("%@start s\ns --> [a].\ns --> s, s, s.", "--repeats --limit=3000");
    let lengths = drawn.iter().map(|it| it.split(' ').count());
    assert!(lengths.clone().any(|length| length > 20));
    let short = Vec::from_iter(lengths.filter(|&it| it <= 5).map(|it| it.to_string()));
    assert_odds(&short, &[("1", 1.0 / 2.0), ("3", 1.0 / 16.0), ("5", 3.0 / 128.0)]);
}

const WEIGHTED: &str = "%@start s(LF)
    %@weight 3
    s(N-V) --> n(N), [V], { verb(V) }.
    s(no) --> [no].
    %@weight 4
    n(owl) --> [owls].
    n(gnu) --> [gnus].
    %@weight 0.5
    verb(nap).
    verb(run).";

#[test]
fn chance_follows_weight() {
    let two_words = [("owls nap", 4.0), ("owls run", 8.0), ("gnus nap", 1.0), ("gnus run", 2.0)];
    let drawn = sentences(WEIGHTED, "--repeats --limit=5000");
    assert_odds(&drawn, &[&two_words[..], &[("no", 5.0)]].concat());
    let drawn = sentences(WEIGHTED, "--repeats --length=1..2 --limit=5000");
    assert_odds(&drawn, &[&two_words[..], &[("no", 15.0)]].concat());
    let naps = [("owls nap", 4.0), ("gnus nap", 1.0)];
    assert_odds(&sentences(WEIGHTED, "--repeats --form=_-nap --limit=2000"), &naps);
    let run = on_grammar(WEIGHTED, "sample", &["--repeats", "--sentence=_ nap", "--limit=1000"]);
    let drawn = run.out.lines().map(|line| line.split_once('\t').unwrap().1.to_owned());
    assert_odds(&Vec::from_iter(drawn), &naps);
}

#[test]
fn a_deep_hole_takes_few_steps() {
    let names = String::from_iter((0..300).map(|n| format!("np(n{n}) --> [n{n}].\n")));
    let grammar = format!(
        "%@start s(LF)\ns(S) --> np(X), vp(X^S).\nvp(X^nap(X)) --> [naps].
        vp(X^say(X, S)) --> [says], s(S).\n{names}"
    );
    let form = (1..=8).rfold("nap(_)".to_owned(), |inner, n| format!("say(n{n},{inner})"));
    for lengths in ["", " --length=18"] {
        let drawn = sentences(
            &grammar,
            &format!("--random --limit=50 --max-steps=3000 --form={form}{lengths}"),
        );
        assert_eq!(distinct(&drawn), 50);
        assert!(drawn.iter().all(|it| it.starts_with("n1 says n2 says") && it.contains("n8 says")));
    }
}

#[test]
fn chance_follows_the_samples_but_not_the_examples_alone() {
    let grammar = "%@start s(LF)\ns(ask) --> [why].\ns(tell) --> [so].";
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(("why\n".repeat(39) + &"so\n".repeat(9)).as_bytes()).unwrap();
    let flags = format!("--repeats --limit=2000 --like={}", file.path().display());
    // Each rule counts as used once more than it is.
    assert_odds(&sentences(grammar, &flags), &[("why", 40.0), ("so", 10.0)]);
    let tested = format!("%@example \"why\" ask\n{grammar}");
    assert_odds(&sentences(&tested, "--repeats --limit=2000"), &[("why", 1.0), ("so", 1.0)]);
}

#[test]
fn uniform_draws_give_each_derivation_the_same_chance() {
    let grammar = "%@start s\ns --> [hi].\ns --> n(N), v(N).\ns --> v(pl).
        n(sg) --> [it].\nn(pl) --> [we].\nn(pl) --> [you].\nv(sg) --> [is].\nv(pl) --> [are].
        v(pl) --> [hi].";
    let drawn = sentences(grammar, "--random --repeats --uniform --length=1..2 --limit=4000");
    let once = ["it is", "we are", "we hi", "you are", "you hi", "are"].map(|it| (it, 1.0));
    assert_odds(&drawn, &[&once[..], &[("hi", 2.0)]].concat());
    assert_eq!(sentences(grammar, "--random --uniform --length=1..2").len(), 7);
    let open = on_grammar(grammar, "sample", &["--uniform", "--length=1.."]);
    assert_eq!(open.status, 2);
    assert_has(&open.err, "--uniform: it needs a greatest length");
}

#[test]
fn the_seed_alone_decides_the_pairs() {
    let pairs = |flags: &[&str]| {
        let run =
            dcgen(&[&["sample", "grammars/typed.dcg", "--random", "--limit=60"], flags].concat());
        assert_eq!((run.out.lines().count(), run.err.as_str()), (60, ""));
        run.out
    };
    assert_eq!(pairs(&["--seed=1"]), pairs(&["--seed=1", "--jobs=3"]));
    assert_eq!(pairs(&["--length=5..60"]), pairs(&["--length=5..60", "--jobs=2"]));
    assert_ne!(pairs(&["--seed=1"]), pairs(&["--seed=2"]));
}

#[test]
fn a_cover_uses_each_rule_and_names_the_others() {
    let grammar = "%@start s\ns --> n(sg), n(sg).\ns --> [deep], d.\nd --> [x].\nd --> [y], e.
        e --> [z].\nn(sg) --> [owl].\nn(sg) --> [gnu].\nn(pl) --> [owls].";
    let run = on_grammar(grammar, "sample", &["--cover"]);
    assert_eq!((run.status, run.out.lines().count()), (0, 3), "{}", run.out);
    let words = BTreeSet::from_iter(run.out.split_whitespace());
    assert_eq!(Vec::from_iter(words), ["deep", "gnu", "owl", "x", "y", "z"]);
    assert_eq!(run.err.lines().count(), 1);
    assert_has(&run.err, "no sentence was found that uses `n(pl) --> [owls]`");
}

#[test]
fn a_cover_reaches_rules_that_are_called_through_a_variable() {
    let grammar = "%@start s\ns --> maybe(n).\nmaybe(_) --> [no].\nmaybe(Item) --> call(Item, _).
        n(owl) --> [owl].\nn(gnu) --> [gnu].";
    let mut cover = sentences(grammar, "--cover");
    cover.sort();
    assert_eq!(cover, ["gnu", "no", "owl"]);
}

#[test]
fn a_cover_does_not_count_a_rule_that_a_cut_hides() {
    let run = on_grammar("%@start s\ns --> [a], !.\ns --> [a].", "sample", &["--cover"]);
    assert_eq!(run.out, "a\n");
    assert_has(&run.err, "uses `s --> [a]`");
}

#[test]
fn each_node_of_a_tree_has_the_offsets_of_its_text() {
    let grammar =
        "%@start s(LF)\ns(go(C)) --> [écris, to], city(C), [to].\ncity(n) --> [new, town].";
    let run = on_grammar(grammar, "sample", &["--random", "--tree", "--format=json", "--text"]);
    let pair: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(pair["sentence"], "Écris to new town to");
    let span = |node: &Value| [node["start"].as_u64().unwrap(), node["end"].as_u64().unwrap()];
    assert_eq!(span(&pair["tree"]), [0, 20]);
    let children = pair["tree"]["children"].as_array().unwrap();
    assert_eq!(Vec::from_iter(children.iter().map(span)), [[0, 5], [6, 8], [9, 17], [18, 20]]);
    assert_has(&on_grammar(grammar, "sample", &["--tree"]).out, "city(n)  (g.dcg:3)");
}

#[test]
fn a_folder_gets_each_text_as_it_is_and_loses_no_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("000001.txt"), "mine").unwrap();
    let grammar = "%@start s\n%@terminals codes\ns --> \"a\\nb\".\ns --> \"c\".";
    let run =
        on_grammar(grammar, "sample", &["--random", "--out", folder.path().to_str().unwrap()]);
    assert_eq!((run.status, run.out.as_str()), (0, ""));
    let files = std::fs::read_dir(&folder).unwrap();
    let texts = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    assert_eq!(Vec::from_iter(BTreeSet::from_iter(texts)), ["a\nb", "c", "mine"]);
}

#[test]
fn pairs_stream_and_a_closed_pipe_ends_them_quietly() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_dcgen"))
        .args(["sample", "grammars/typed.dcg", "--random", "--limit=1000000000"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(3).count(), 3);
    let end = child.wait_with_output().unwrap();
    assert_eq!((end.status.code(), &end.stderr[..]), (Some(0), &b""[..]));
}
