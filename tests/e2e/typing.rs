//! What the server shows while one types, and what it never waits for.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::assert_has;
use crate::editor::{URI, each, editor, editor_with};

/// That after which the manual says that a missing period is marked.
const PAUSE: Duration = Duration::from_millis(500);

fn lines_of(diagnostics: &Value) -> Vec<&Value> {
    each(diagnostics, "/range/start/line")
}

#[test]
fn errors_come_first_and_a_flood_is_summed_up() {
    let words = String::from_iter((0..520).map(|it| format!("n(Number, w{it}) --> [w{it}].\n")));
    let mut editor = editor(&format!("%@start s(LF)\ns(X) --> n(_, X).\n{words}s(a) --> oops.\n"));
    let found = editor.client.diagnostics(URI, 0);
    let all = found.as_array().unwrap();
    assert_eq!((all.len(), &all[0]["code"]), (102, &json!("undefined-category")));
    assert_has(all[101]["message"].as_str().unwrap(), "420 more of this kind");

    editor.client.edit(URI, 1, (400, 2, 2), "A");
    assert!(lines_of(&editor.client.diagnostics(URI, 1)).contains(&&json!(400)));
}

#[test]
fn a_half_typed_clause_is_quiet_until_a_pause_and_then_marks_only_its_line() {
    let text =
        "%@start s(LF)\n%@example \"the cat\" cat\ns(X) --> np(X).\n\nnp(cat) --> [the, cat].\n";
    let mut editor = editor(text);
    assert_eq!(editor.client.diagnostics(URI, 0), json!([]));
    let typed = "name(ann) --> ['Ann']";
    for length in 1..=typed.len() {
        let pressed = Instant::now();
        editor.client.edit(URI, length, (3, length - 1, length - 1), &typed[length - 1..length]);
        let found = editor.client.diagnostics(URI, length);
        assert!(lines_of(&found).iter().all(|&line| line == 3), "{found}");
        // On a busy machine, the time to answer a key can itself be a pause.
        let is_unfinished = each(&found, "/code").contains(&&json!("syntax-error"));
        assert!(!is_unfinished || pressed.elapsed() >= PAUSE, "{found}");
    }
    editor.client.edit(URI, 99, (3, 11, 99), "");
    let error = editor.client.wait_for(|it| {
        it["params"]["version"] == 99 && it["params"]["diagnostics"][0]["code"] == "syntax-error"
    });
    assert_eq!(lines_of(&error["params"]["diagnostics"]), [3]);
}

#[test]
fn syntax_errors_folds_and_colours_come_before_the_analysis_ends() {
    // Loading runs this directive up to its limit of steps, and then warns of it.
    let slow = ":- between(1, inf, N), N < 0, assertz(a).\ns -->\n  [a].\ns --> a b.\n";
    let mut editor =
        editor_with(slow, json!({ "capabilities": { "window": { "workDoneProgress": true } } }));
    let document = json!({ "textDocument": { "uri": URI } });
    for method in ["foldingRange", "semanticTokens/full"] {
        let request = json!({ "jsonrpc": "2.0", "id": method, "method": format!("textDocument/{method}"), "params": document });
        editor.client.send(&request.to_string());
    }
    let mut awaited =
        vec!["foldingRange", "semanticTokens/full", "Checking the grammar", "syntax-error"];
    while !awaited.is_empty() {
        let message = editor.client.wait_for(|_| true);
        assert!(!message.to_string().contains("unsupported-goal"), "before {awaited:?}");
        assert!(message["error"].is_null(), "{message}");
        awaited.retain(|it| !message.to_string().contains(it));
    }
}

#[test]
fn a_lens_says_whether_its_example_holds_and_the_client_hears_the_same() {
    let text = "%@start s(LF)\n%@example \"a\" a\n%@example \"c\" a\n%@reject \"a\"\n%@example z\ns(a) --> [a].\n";
    let mut editor = editor_with(
        text,
        json!({ "capabilities": {}, "initializationOptions": { "richClient": true } }),
    );
    let tested = editor.client.wait_for(|message| message["method"] == "dcgen/didTest");
    assert_eq!(each(&tested["params"]["examples"], "/passed"), [true, false, false, false]);
    let before = editor.lenses();
    assert_eq!(before[..3], ["✓ holds", "✗ generates \"a\"", "✗ parses as a"]);
    assert_has(&before[3], "✗ z has no sentence");
    editor.client.edit(URI, 1, (5, 10, 11), "c");
    assert_eq!(editor.lenses()[..3], ["✗ generates \"c\"", "✓ holds", "✓ holds"]);
}

#[test]
fn nothing_is_offered_right_after_a_whole_term() {
    let mut editor = editor("s(X) --> n(X), [a].\nn(a) --> [a].\nn(b) -");
    for marked in ["s(X)$0", "[a]$0", "[a].$0", "n(b) -$0"] {
        assert_eq!(editor.ask("completion", marked), Value::Null, "{marked}");
    }
    assert!(
        each(&editor.ask("completion", "n(X), $0")["items"], "/filterText").contains(&&json!("n"))
    );
}

#[test]
fn formatting_obeys_the_tab_size() {
    let mut editor = editor("s -->\na,\nb.\n");
    for (options, indent) in [
        (json!({ "tabSize": 2, "insertSpaces": true }), "\n  "),
        (json!({ "tabSize": 8, "insertSpaces": false }), "\n\t"),
    ] {
        let params = json!({ "textDocument": { "uri": URI }, "options": options });
        let edits = editor.client.request("textDocument/formatting", params);
        assert_eq!(each(&edits["result"], "/newText"), [indent; 2]);
    }
}
