//! The help that an editor gives while a grammar is being written.

use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::{Editor, each, editor};
use crate::{assert_has, on_grammar};

const BIRDS: &str = "%@start s(LF)
:- use_module(library(dcg/basics)).
s(act(V, X)) --> np(Num, X), verb(Num, V).

% Not about nouns.

%! np(?Number, ?Entity)//
%  A noun with its article.
%@allow paraphrase
np(sg, one(X)) --> [a, W], { noun(W, X), atom(W) }.
np(pl, all) --> ['Wrens'].
verb(sg, sing) --> [sings].
verb(pl, sing) --> [sing].
verb(dual, sing) --> [warble].
noun(wren, bird).
";

fn labels(editor: &mut Editor, marked: &str) -> Vec<String> {
    let found = editor.ask("completion", marked);
    each(&found["items"], "/label").iter().map(|it| it.as_str().unwrap().to_owned()).collect()
}

/// The candidates at the end of a half-written last line.
fn after(line: &str) -> Vec<String> {
    labels(&mut editor(&format!("{BIRDS}{line}")), &format!("bird).\n{line}$0"))
}

#[test]
fn completion_knows_what_kind_of_thing_is_wanted() {
    assert_eq!(after("s(x) --> [si"), ["sings", "sing"]);
    assert_eq!(after("s(x) --> ['W"), ["'Wrens'"]);
    assert_eq!(after("s(x) --> np("), ["sg", "pl"]);
    assert_eq!(after("verb("), ["sg", "pl"], "no call takes `dual`");
    assert_eq!(after("s(x) --> { atom_le"), ["atom_length(Atom, Length)"]);
    assert_eq!(after("s(x) --> blanks_"), ["blanks_to_nl"]);
    assert_eq!(after("s(x) --> seq"), [""; 0], "its library is not loaded");
    assert_eq!(after(":- use_module(library(dcg/h"), ["dcg/high_order"]);
    assert_eq!(after("%@terminals c"), ["chars", "codes"]);
    let mut editor = editor("s(S) --> adverb(S).\nad");
    let found = editor.ask("completion", "\nad$0");
    assert_eq!(each(&found["items"], "/textEdit/newText"), ["adverb(${1:S}) --> "]);
}

#[test]
fn completion_offers_the_files_beside_a_grammar() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("more")).unwrap();
    for name in ["nouns.pl", "names.dcg", "notes.txt", "more/verbs.pl"] {
        std::fs::write(folder.path().join(name), "").unwrap();
    }
    let (mut client, uri) = (
        Client::start(json!({ "capabilities": {} })).0,
        format!("file://{}/g.dcg", folder.path().display()),
    );
    client.open(&uri, ":- [n].\n:- consult('more/').\n");
    for (line, character, expected) in
        [(0, 5, &["'names.dcg'", "nouns"][..]), (1, 17, &["more/verbs"])]
    {
        let place = json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": character } });
        assert_eq!(
            each(&client.request("textDocument/completion", place)["result"]["items"], "/label"),
            expected
        );
    }
}

#[test]
fn hover_explains_comments_pragmas_built_ins_and_values() {
    let mut editor = editor(BIRDS);
    let category = editor.hover("--> n$0p(Num");
    assert_has(&category, "np(?Number, ?Entity)// A noun with its article.");
    assert_has(
        &category,
        "Argument 1 of np//2: its rules have sg, pl; its calls take sg, pl, dual.",
    );
    assert!(!category.contains("Not about") && !category.contains("allow"), "{category}");
    assert_has(&editor.hover("verb(N$0um"), "its rules have sg, pl, dual; its calls take sg, pl.");
    assert_has(&editor.hover("%@st$0art"), "Names the start goal.");
    assert_has(&editor.hover("%@allow para$0phrase"), "form");
    assert_has(&editor.hover("at$0om(W)"), "Term is an atom.");
}

#[test]
fn the_hierarchy_has_callers_and_callees() {
    let mut editor = editor(BIRDS);
    let item = editor.ask("prepareCallHierarchy", "--> n$0p(Num")[0].take();
    assert_eq!((&item["name"], &item["range"]["start"]["line"]), (&json!("np//2"), &json!(9)));
    let mut calls = |way| {
        editor.client.request(&format!("callHierarchy/{way}Calls"), json!({ "item": item }))["result"].take()
    };
    let (incoming, outgoing) = (calls("incoming"), calls("outgoing"));
    assert_eq!(each(&incoming, "/from/name"), ["s//1"]);
    assert_eq!(each(&incoming, "/fromRanges/0/start/character"), [17]);
    assert_eq!(each(&outgoing, "/to/name"), ["noun/2"]);
}

#[test]
fn a_word_is_found_by_its_spelling() {
    let found =
        editor(BIRDS).client.request("workspace/symbol", json!({ "query": "wren" }))["result"]
            .take();
    assert_eq!(each(&found, "/name"), ["\"Wrens\"", "\"wren\""]);
    assert_eq!(each(&found, "/containerName"), ["np//2", "noun/2"]);
}

/// The line that an action edits, as it leaves it.
fn mended(editor: &mut Editor, marked: &str, title: &str) -> String {
    let edit = editor.action(marked, title)["edit"]["changes"][crate::editor::URI][0].take();
    let at = |end: &str, unit: &str| edit["range"][end][unit].as_u64().unwrap() as usize;
    let mut line = editor.text.lines().nth(at("start", "line")).unwrap().to_owned();
    line.replace_range(
        at("start", "character")..at("end", "character"),
        edit["newText"].as_str().unwrap(),
    );
    line
}

#[test]
fn quick_fixes_mend_capitals_and_examples() {
    let mut names = editor("%@start s(LF)\ns(anna) --> [Anna].\n");
    assert_eq!(mended(&mut names, "[A$0nna]", "Change to the word"), "s(anna) --> ['Anna'].");
    let examples = "%@example \"a wren sings\" act(sing, all)\n%@reject \"Wrens sing\"\n";
    let mut editor = editor(&format!("{BIRDS}{examples}"));
    editor.wait_for_code("failed-example");
    assert_eq!(
        mended(&mut editor, "\"a $0wren", "Accept the sentence"),
        "%@example \"Wrens sing\" act(sing, all)"
    );
    assert_eq!(
        mended(&mut editor, "\"a $0wren", "Accept the form"),
        "%@example \"a wren sings\" act(sing, one(bird))"
    );
    assert_eq!(mended(&mut editor, "%@rej$0ect", "Accept this"), "%@example \"Wrens sing\"");
}

#[test]
fn a_dead_rule_is_marked_with_the_first_diagnostics() {
    let found = editor(BIRDS).client.diagnostics(crate::editor::URI, 0);
    assert_eq!(each(&found, "/code"), ["dead-rule"]);
}

#[test]
fn steps_have_their_piece_state_and_rule() {
    let (paper, form) = (include_str!("../../grammars/paper.dcg"), "see(john, john)");
    let found = editor(paper).command("dcgen.steps", json!({ "form": form }));
    let traced = on_grammar(paper, "generate", &[form, "--trace"]).err;
    assert_eq!(each(&found["steps"], "/text"), Vec::from_iter(traced.lines()));
    let steps = || found["steps"].as_array().unwrap().iter();
    let descents = steps().filter(|it| it["kind"] == "descend");
    assert_eq!(Vec::from_iter(descents.map(|it| &it["part"]["start"])), [0, 4, 10]);
    let rule = |step: &Value| {
        paper.lines().nth(step["rules"][0]["range"]["start"]["line"].as_u64().unwrap() as usize)
    };
    assert_has(rule(&found["steps"][0]).unwrap(), "[sees]");
    assert_has(rule(&found["steps"][1]).unwrap(), "['John']");
    assert!(steps().all(|it| each(&found["states"], "/number").contains(&&it["state"])));
}

#[test]
fn the_editor_fills_holes_and_offers_next_words() {
    let mut editor = editor(BIRDS);
    let mut sentences =
        |question| json!(each(&editor.command("dcgen.sample", question)["pairs"], "/sentence"));
    assert_eq!(sentences(json!({ "form": "act(_, all)" })), json!(["Wrens sing"]));
    assert_eq!(sentences(json!({ "sentence": "a ..." })), json!(["a wren sings"]));
    assert_eq!(sentences(json!({ "maxLength": 2 })), json!(["Wrens sing"]));
    assert_eq!(
        editor.command("dcgen.complete", json!({ "words": "a wren" }))["next"],
        json!(["sings"])
    );
    let functors = editor.command("dcgen.complete", json!({ "form": "act(sing, o" }));
    assert_eq!(functors["next"], json!(["act(sing, one("]));
}

#[test]
fn a_flood_of_warnings_is_summed_up_in_the_drawing_alone() {
    let grammar = String::from_iter((0..50).map(|n| format!("s(f{n}(X)) --> [w{n}].\n")));
    let drawn = on_grammar(&grammar, "check", &["--deny-warnings"]);
    assert_eq!((drawn.status, drawn.out.matches("occurs only once").count()), (1, 3));
    assert_has(&drawn.out, "warning[singleton-variable]: 47 more of this kind");
    assert_eq!(on_grammar(&grammar, "check", &["--format=short"]).out.lines().count(), 50);
}
