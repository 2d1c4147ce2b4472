//! What the server shows while one types, and what it never waits for.

use std::time::{Duration, Instant};

use dcgen_syntax::{Dialect, Disk, FileId, Program};
use serde_json::{Value, json};

use crate::assert_has;
use crate::client::Client;
use crate::editor::{URI, each, editor, editor_with, of_quick_checks};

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

/// As the unit test of the server's `typing` module, but with the grammars that load the English
/// library too. An unoptimised program would take minutes for those.
#[test]
#[ignore = "DCGEN has to name an optimised program"]
fn typing_each_shipped_grammar_marks_no_other_line() {
    let program = std::env::var("DCGEN").expect("DCGEN names the program");
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let mut keys = 0;
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "dcg")) {
        let whole = Program::load(&path, &Disk::default(), Dialect::default()).unwrap();
        let text = whole.text(FileId(0));
        let uri = format!("file://{}", path.display());
        let (mut client, _) = Client::start_program(&program, json!({ "capabilities": {} }));
        client.open(&uri, text);
        let mut check = |end: usize| {
            keys += 1;
            // With a change on its last line too, the edit is no key, and the server holds no mark still.
            let typed = format!("{}\nexisting(x) --> ['It', \"is\"].\n% {keys}", &text[..end]);
            let document = json!({ "uri": uri, "version": keys });
            let change = json!({ "textDocument": document, "contentChanges": [{ "text": typed }] });
            client.notify("textDocument/didChange", change);
            of_quick_checks(&client.diagnostics(&uri, keys))
        };
        for (offset, clause) in whole.document(FileId(0)).clauses() {
            let Some(term) = clause.term() else { continue };
            let span = term.span().shifted(offset).range();
            // On a busy machine, a change in the syntax errors may be sent before the other checks end.
            check(span.start);
            let before = check(span.start);
            let line_of = |at: usize| text[..at].matches('\n').count() as u64;
            for end in (span.start + 1..=span.end).filter(|&it| text.is_char_boundary(it)) {
                for mark in check(end).as_array().unwrap() {
                    let line = mark["range"]["start"]["line"].as_u64().unwrap();
                    let is_own = (line_of(span.start)..=line_of(end)).contains(&line);
                    let is_old = each(&before, "/message").contains(&&mark["message"]);
                    assert!(is_own || is_old, "{}: {}", &text[span.start..end], mark["message"]);
                }
            }
        }
    }
    assert!(keys > 10_000, "{keys}");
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
    editor.client.edit(URI, 1, (3, 7, 9), "");
    assert_eq!(editor.client.diagnostics(URI, 1), json!([]));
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
