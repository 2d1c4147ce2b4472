//! Flags, output shapes, messages and exit statuses.

use serde_json::{Value, json};

use crate::{assert_has, batch_on_grammar, dcgen, dcgen_with_input, on_grammar};

const PAPER: &str = "grammars/paper.dcg";

#[test]
fn bad_input_has_a_message_and_a_status() {
    for (arguments, status, message) in [
        (&["generate", "none.dcg", "a"][..], 2, "cannot read none.dcg: there is no such file"),
        (&["generate", "grammars", "a"], 2, "folder"),
        (&["generate", PAPER, "sleep(john"], 2, "malformed form at column 11: `(` is not closed"),
        (&["generate", PAPER, "john", "--start", "nq(LF)"], 2, "no rule for `nq//1`"),
        (&["generate", PAPER], 2, "required"),
        (&["show", PAPER, "normal", "--format=dot"], 2, "only `states` and `parser`"),
        (&["explain", "argument-cicle"], 2, "did you mean `argument-cycle`?"),
        (&["sample", PAPER, "--rule=1"], 2, "no rule on line 1"),
        (
            &["parse", PAPER, "John slepes"],
            1,
            "column 6, the grammar has no word \"slepes\"; did you mean \"sleeps\"?",
        ),
        (
            &["parse", PAPER, "John sees sees"],
            1,
            "column 11, no rule goes on with \"sees\"; expected \"John\", \"Mary\" or \"Paris\"",
        ),
        (
            &["parse", "grammars/tutorial.dcg", "The cats sleeps."],
            1,
            "features or goals of the rule for `s//1`",
        ),
    ] {
        let run = dcgen(arguments);
        assert_eq!((run.status, run.out.as_str()), (status, ""), "{arguments:?}");
        assert_has(&run.err, message);
    }
}

#[test]
fn why_not_gives_the_reason() {
    for (grammar, form, reason) in [
        ("paper", "slep(john)", "did you mean `sleep/1`?"),
        ("paper", "mod(sleep(today), ynq)", "`today` can be an `advp`, but an `np` is needed here"),
        ("paper", "sleep(X)", "`X` is a variable"),
        ("agreement", "helfen(ich, ich)", "`np(_, nom, pl)` or `np(_, nom, sg)` is needed here"),
        ("facts", "run(both(ann, ann))", "the goal `{ann \\= ann}` fails"),
        (
            "quantifiers",
            "all(A, pilot(B) => lands(A))",
            "has `A` where another part of the form has `B`",
        ),
    ] {
        let run = dcgen(&["generate", &format!("tests/conformance/{grammar}.dcg"), form]);
        assert_eq!(run.status, 1);
        assert_has(&run.err, reason);
    }
}

#[test]
fn a_batch_has_a_line_for_each_form() {
    let forms = b"sleep(john).\nsleep(\nslep(john)\nsleep(mary)\n";
    let run = dcgen_with_input(&["generate", PAPER, "--batch", "-"], forms);
    assert_eq!((run.status, run.out.as_str()), (2, "John sleeps\n\n\nMary sleeps\n"));
    assert!(
        run.err.starts_with("error: line 2: malformed form") && run.err.lines().count() == 1,
        "{}",
        run.err
    );
    assert_has(
        &dcgen_with_input(&["generate", PAPER, "--batch", "-", "--why"], forms).err,
        "line 3: no sentence",
    );
    let many = "sleep(john)\nsee(mary, paris)\n".repeat(9000);
    let run = dcgen_with_input(&["generate", PAPER, "--batch", "-", "--jobs=3"], many.as_bytes());
    assert_eq!(run.out, "John sleeps\nParis sees Mary\n".repeat(9000));
}

#[test]
fn exact_and_count_follow_derivations() {
    let grammar = "%@start s(LF)\ns(eat(_)) --> [eats].\ns(eat(X)) --> [eats], n(X).\nn(fish) --> [fish] ; [fish].";
    for engine in ["--engine=tables", "--engine=shdg"] {
        let out = |arguments: &[&str]| {
            on_grammar(grammar, "generate", &[arguments, &[engine]].concat()).out
        };
        assert_eq!(out(&["eat(fish)"]), "eats fish\neats\n");
        assert_eq!(
            [out(&["eat(fish)", "--count"]), out(&["eat(fish)", "--count", "--exact"])],
            ["3\n", "2\n"]
        );
        assert_eq!(
            [out(&["eat(fish)", "--exact"]), out(&["eat(Y)", "--exact"])],
            ["eats fish\n", "eats\n"]
        );
    }
}

#[test]
fn grammar_text_stays_text() {
    let grammar =
        "%@start s(LF)\ns(a) --> ['a\\tb\\n\\e[31m\"\\\\'], t.\nt --> [] ; oops('\u{1b}[0m').";
    assert_eq!(
        batch_on_grammar(grammar, "generate", &["--batch", "-"], "a\n").out,
        "a\\tb\\n\\u{1b}[31m\"\\\n"
    );
    let json: Value =
        serde_json::from_str(&on_grammar(grammar, "generate", &["a", "--format=json"]).out)
            .unwrap();
    assert_eq!(json["sentences"], json!(["a\tb\n\u{1b}[31m\"\\"]));
    assert_has(
        &on_grammar(grammar, "show", &["parser", "--format=dot"]).out,
        r#"\"a\\tb\\n\\u{1b}[31m\"\\\""#,
    );
    let checked = on_grammar(grammar, "check", &[]).out;
    assert!(checked.contains("oops") && !checked.contains('\u{1b}'), "{checked}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_dcgen"))
        .args(["sample", PAPER])
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn diagnostics_have_fixes_and_can_be_allowed() {
    let grammar = "%@start s(LF)\n%@alow x\ns(X) --> nq(X), t(Y)\nnp(a) --> [a].\n";
    let fixes = |grammar: &str| -> Vec<Value> {
        let lines = on_grammar(grammar, "check", &["--format=json"]).out;
        lines
            .lines()
            .map(|line| {
                serde_json::from_str::<Value>(line).unwrap()["fixes"][0]["replacement"].clone()
            })
            .filter(Value::is_string)
            .collect()
    };
    assert_eq!(fixes(grammar), ["allow", "."]);
    assert_eq!(fixes(&grammar.replace("(Y)", "(Y).\nt(_) --> [].")), ["allow", "np", "_Y"]);
    let warned = "%@start s(LF)\ns(X) --> [a].\ns(Y) --> [b].";
    assert_eq!(
        [
            on_grammar(warned, "check", &[]).status,
            on_grammar(warned, "check", &["--deny-warnings"]).status
        ],
        [0, 1]
    );
    for (pragma, left) in [("allow", 1), ("allow-file", 0)] {
        assert_eq!(fixes(&format!("%@{pragma} singleton-variable\n{warned}")).len(), left);
    }
}

#[test]
fn examples_run_both_ways_and_show_the_difference() {
    let grammar = "%@start s(LF)\n%@example \"b\" a\n%@reject \"a\"\n%@example \"a\"\ns(a) --> [a].\ns(b) --> [b].";
    let run = on_grammar(grammar, "test", &[]);
    assert_eq!(run.status, 1);
    for part in [
        "`a` generates \"a\", not \"b\"",
        "\"b\" parses as `b`",
        "is to be rejected",
        "g.dcg:6:1: s(b) --> [b]",
        "1 passed, 2 failed",
    ] {
        assert_has(&run.out, part);
    }
}

#[test]
fn samples_are_distinct_true_and_repeatable() {
    let tutorial = "grammars/tutorial.dcg";
    for flags in
        [&["--limit=40"][..], &["--limit=40", "--random", "--seed=3"], &["--limit=40", "--rule=16"]]
    {
        let out = dcgen(&[&["sample", tutorial], flags].concat()).out;
        assert_eq!(out, dcgen(&[&["sample", tutorial], flags].concat()).out);
        assert_eq!(out.lines().collect::<std::collections::HashSet<_>>().len(), 40);
        let (forms, sentences): (Vec<&str>, Vec<&str>) =
            out.lines().filter_map(|line| line.split_once('\t')).unzip();
        assert!(
            dcgen_with_input(&["generate", tutorial, "--batch", "-"], forms.join("\n").as_bytes())
                .out
                .lines()
                .eq(sentences)
        );
        assert!(
            flags[flags.len() - 1] != "--rule=16"
                || forms.iter().all(|form| form.contains("quietly"))
        );
    }
}

#[test]
fn the_trace_shows_the_three_tables_at_work() {
    let trace = dcgen(&["generate", PAPER, "sleep(mary)", "--trace"]).err;
    let steps: Vec<&str> = trace.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(steps, ["descend", "descend", "reduce", "goto", "reduce"]);
}

#[test]
fn a_count_that_a_limit_cuts_short_is_not_printed() {
    let grammar = "%@start s(LF)\ns(a) --> [w], { between(1, 100000, _) }, !.\n\
        s(b) --> [v], { between(1, 100000, N), \\+ N = 0 }.";
    let limited = ["--count", "--max-steps=20000"];
    let single = on_grammar(grammar, "parse", &[&limited[..], &["v"]].concat());
    assert_eq!((single.status, single.out.as_str()), (2, ""));
    assert_has(&single.err, "--max-steps");
    let in_batch = [&limited[..], &["--batch=-"]].concat();
    assert_eq!(batch_on_grammar(grammar, "parse", &in_batch, "v\nw\n").out, "\n1\n");
    let json = on_grammar(grammar, "parse", &[&limited[..], &["v", "--format=json"]].concat());
    assert_has(&json.out, "--max-steps");
    assert!(!json.out.contains(r#""count""#), "{}", json.out);

    let pairs = dcgen(&["sample", PAPER, "--length=9", "--count", "--max-steps=200"]);
    assert_eq!((pairs.status, pairs.out.as_str()), (2, ""));
}

#[test]
fn shdg_says_when_another_engine_runs() {
    let printer = "%@start s(LF)\n%@direction generate\ns(X) --> { atom(X) }, !, [X].";
    let other = on_grammar(printer, "generate", &["a", "--engine=shdg"]);
    assert_eq!(other.out, "a\n");
    assert_has(&other.err, "--engine shdg is not used");
    assert_eq!(dcgen(&["generate", PAPER, "sleep(john)", "--engine=shdg"]).err, "");
}

#[test]
fn complete_says_whether_the_sentence_may_end() {
    let arguments = ["complete", PAPER, "--batch=-", "--format=json"];
    let run = dcgen_with_input(&arguments, b"John\nJohn sleeps\nsleeps sleeps\n");
    let may_end = |line| serde_json::from_str::<Value>(line).unwrap()["may_end"].clone();
    assert_eq!(Value::from_iter(run.out.lines().map(may_end)), json!([false, true, false]));
}

#[test]
fn the_server_takes_what_the_flags_say() {
    let mut editor = crate::editor::editor(
        "%@start s(LF)\ns([A, B]) --> w(A), w(B).\nw(a) --> [x].\nw(a) --> [y].\nw(b) --> [z].\n",
    );
    let mut ask = |command: &str, field: &str, argument| {
        editor.command(&format!("dcgen.{command}"), argument)[field].clone()
    };
    assert_eq!(ask("generate", "count", json!({ "form": "[a, a]", "count": true })), 4);
    assert_eq!(ask("generate", "sentences", json!({ "form": "[b, b]", "text": true }))[0], "Z z");
    let unordered = json!({ "form": "[a, b]", "unordered": "[]", "count": true });
    assert_eq!(ask("generate", "count", unordered), 4);
    let pieces = json!({ "form": "[b, b]", "terminals": "pieces" });
    assert_eq!(ask("generate", "sentences", pieces), json!(["zz"]));
    assert_eq!(ask("parse", "forms", json!({ "sentence": "Z z.", "tokens": true })), json!([]));
    assert_eq!(ask("paraphrase", "sentences", json!({ "sentence": "x z" })), json!(["x z", "y z"]));
    let random = ask("sample", "pairs", json!({ "random": true, "limit": 3 }));
    assert_eq!(random.as_array().unwrap().len(), 3);
    assert_has(ask("show", "text", json!({ "view": "normal" })).as_str().unwrap(), "w(A)");
}
