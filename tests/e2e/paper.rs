//! The figures of Samuelsson (1995), with the grammar's annotations and without them.

use serde_json::Value;

use crate::{assert_has, on_grammar};

fn show(arguments: &[&str]) -> String {
    let annotated = include_str!("../conformance/paper.dcg");
    let shown = on_grammar(annotated, "show", arguments).out;
    assert_eq!(shown, on_grammar(annotated.replace("%@flow", "% flow"), "show", arguments).out);
    shown
}

fn states(view: &str, lookahead: &str) -> Vec<Value> {
    let json: Value = serde_json::from_str(&show(&[view, "--format=json", lookahead])).unwrap();
    json["states"].as_array().unwrap().clone()
}

#[test]
fn figure_2_has_twelve_states() {
    let states = states("parser", "--lookahead=0");
    assert_eq!(states.len(), 12);
    assert_eq!(
        states[0]["items"],
        serde_json::json!(["start => • s", "s => • s qm", "s => • np vp"])
    );
}

#[test]
fn figure_4_is_the_normal_form() {
    assert_has(
        &show(&["normal"]),
        "functor-introducing rules
  <s(mod(X, Y)), []> --> <s(X), []> <qm(Y), []>   %@flow none
  <vp(X^mod(Y, Z)), A> --> <vp(X^Y), A> <advp(Z), []>   %@flow ... -> vp
  <vp(X^mod(Y, Z)), A> --> <vp(X^Y), A> <pp(Z), []>   %@flow ... -> vp
argument-filling rules
  <s(Y), []> --> <vp(X^Y), [np(X)]>   %@flow np -> vp
  <vp(X), A> --> <vi(X), A>   %@flow ... -> vi
  <vp(Y), A> --> <vt(X^Y), [np(X)|A]>   %@flow np, ... -> vt
  <pp(Y), A> --> <p(X^Y), [np(X)|A]>   %@flow np, ... -> p
",
    );
}

#[test]
fn figure_5_is_the_inverted_grammar() {
    assert_eq!(
        show(&["inverted"]),
        "<s(mod(X, Y))> --> <s(X)> <qm(Y)> : #1 #2
<s(mod(Y, Z))> --> <vp(X^Y), [np(X)]> <advp(Z)> : #1.2 #1.1 #2
<s(mod(Y, Z))> --> <vp(X^Y), [np(X)]> <pp(Z)> : #1.2 #1.1 #2
<s(sleep(X))> --> <np(X)> : #1 sleeps
<s(see(X, Y))> --> <np(X)> <np(Y)> : #2 sees #1
<qm(ynq)> --> ε : ?
<vp(X^mod(Y, Z)), [np(X)]> --> <vp(X^Y), [np(X)]> <advp(Z)> : #1.1 #2 | #1.2
<vp(X^mod(Y, Z)), [np(X)]> --> <vp(X^Y), [np(X)]> <pp(Z)> : #1.1 #2 | #1.2
<vp(X^sleep(X)), [np(X)]> --> <np(X)> : sleeps | #1
<vp(Y^see(X, Y)), [np(Y)]> --> <np(X)> <np(Y)> : sees #1 | #2
<advp(today)> --> ε : today
<pp(in(X))> --> <np(X)> : in #1
<np(john)> --> ε : John
<np(mary)> --> ε : Mary
<np(paris)> --> ε : Paris
"
    );
}

#[test]
fn figure_6_is_the_first_three_states() {
    let items = [
        "<s(mod(X, Y))> => • <s(X)> <qm(Y)>",
        "<s(mod(Y, Z))> => • <vp(X^Y), [np(X)]> <advp(Z)>",
        "<s(mod(Y, Z))> => • <vp(X^Y), [np(X)]> <pp(Z)>",
        "<vp(X^mod(Y, Z)), [np(X)]> => • <vp(X^Y), [np(X)]> <advp(Z)>",
        "<vp(X^mod(Y, Z)), [np(X)]> => • <vp(X^Y), [np(X)]> <pp(Z)>",
    ];
    let states = states("states", "--lookahead=0");
    assert_eq!(states[0]["items"], Value::from(&["<start> => • <s(LF)>"][..]));
    assert_eq!(states[1]["items"], Value::from(&items[..3]));
    assert_eq!(states[2]["items"], Value::from(&items[..]));
}

#[test]
fn figures_7_and_8_are_the_entries_for_questions() {
    let entries = |lookahead| -> Vec<String> {
        let is_question = |line: &&str| line.starts_with("descend(1, ") && line.contains("ynq");
        show(&["tables", lookahead]).lines().filter(is_question).map(str::to_owned).collect()
    };
    assert_eq!(
        entries("--lookahead=1"),
        [
            "descend(1, mod(mod(_,_),ynq), 2).",
            "descend(1, mod(sleep(_),ynq), 2).",
            "descend(1, mod(see(_,_),ynq), 2)."
        ]
    );
    assert_eq!(entries("--lookahead=auto"), ["descend(1, mod(_,ynq), 2)."]);
    assert_eq!(states("states", "--lookahead=auto")[1]["items"].as_array().unwrap().len(), 1);
}

#[test]
fn lookahead_removes_every_choice() {
    let grammar = include_str!("../conformance/paper.dcg");
    let check =
        |lookahead| on_grammar(grammar, "check", &["--all", "--format=short", lookahead]).out;
    assert_has(
        &check("--lookahead=0"),
        "info[reduce-conflict]: `sleep(john)` in `mod(sleep(john), ynq)`",
    );
    assert_eq!(check("--lookahead=auto"), "");
    assert!(
        show(&["states", "--lookahead=0"]).contains("choice")
            && !show(&["states"]).contains("choice")
    );
    for (lookahead, failed) in
        [("--lookahead=0", "failed: 1\n"), ("--lookahead=auto", "failed: 0\n")]
    {
        assert_has(
            &on_grammar(grammar, "generate", &["mod(sleep(john), ynq)", "--stats", lookahead]).err,
            failed,
        );
    }
}
