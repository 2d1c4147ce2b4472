//! The rules that the examples leave unused are shown quietly, and an action covers them.

use serde_json::{Value, json};

use crate::editor::{Editor, URI, each, editor, editor_with};
use crate::{assert_has, on_grammar};

const PETS: &str = "%@start s(LF)
%@example nap(cat)
s(S) --> n(X), ( [nap], { S = nap(X) } ; [eat], { S = eat(X) } ).
s(not(S)) --> [never], s(S).
n(cat) --> [cats].
n(dog) --> [dogs].
n(hen) --> [hens].
n(owl) --> [owls].
";

/// The line and the label of each hint about examples, once those have run.
fn marks(editor: &mut Editor) -> Value {
    editor.lenses();
    let whole = format!("$0{}$1", editor.text);
    let hints = editor.ask("inlayHint", &whole);
    let own = hints.as_array().unwrap().iter().filter(|it| it["label"] != "head:");
    own.map(|it| json!([it["position"]["line"], it["label"]])).collect()
}

#[test]
fn unused_rules_get_hints_and_one_lens_and_no_diagnostic() {
    let mut editor = editor(PETS);
    assert_eq!(editor.client.diagnostics(URI, 0), json!([]));
    assert_eq!(
        marks(&mut editor),
        json!([
            [2, "an alternative has no example"],
            [3, "no example"],
            [5, "no example for these 3"]
        ])
    );
    assert_eq!(editor.lenses(), ["✓ holds", "Add examples for 5 unused rules"]);
    let unused = editor.command("dcgen.unused", json!({}));
    assert_eq!(each(&unused["unused"], "/range/end/line"), [2, 3, 7]);
    let mut broken = self::editor(&PETS.replace("[never], s(S)", "never, s(S)"));
    assert_eq!(each(&marks(&mut broken), "/0"), [2, 5]);
}

#[test]
fn nothing_is_marked_without_examples_or_against_the_setting() {
    let options = json!({ "capabilities": {}, "initializationOptions": { "unusedRules": false } });
    let mut opted_out = editor_with(PETS, options);
    assert_eq!(marks(&mut opted_out), json!([]));
    assert_eq!(opted_out.lenses(), ["✓ holds"]);
    assert_eq!(marks(&mut editor(&PETS.replace("%@example", "%"))), json!([]));
}

#[test]
fn the_client_is_asked_to_refresh_its_hints_and_to_write_the_examples() {
    let workspace = json!({ "applyEdit": true, "inlayHint": { "refreshSupport": true } });
    let mut editor = editor_with(PETS, json!({ "capabilities": { "workspace": workspace } }));
    editor.client.wait_for(|message| message["method"] == "workspace/inlayHint/refresh");
    let command = editor.action("n($0hen)", "Add examples for 5");
    let request = json!({ "jsonrpc": "2.0", "id": "cover", "method": "workspace/executeCommand", "params": command });
    editor.client.send(&request.to_string());
    let edit = editor.client.wait_for(|message| message["method"] == "workspace/applyEdit");
    assert_has(&editor.apply(&edit["params"]["edit"]), "\n%@example \"owls nap\" nap(owl)");
    assert_eq!(marks(&mut editor), json!([]));
}

#[test]
fn the_examples_that_are_added_hold_and_use_every_rule() {
    for grammar in [
        PETS,
        &PETS.replace("%@example", "%"),
        "s --> [a], t.\nt --> [b].\nt --> [c], t.",
        include_str!("../../../grammars/tutorial.dcg"),
        include_str!("../../../grammars/settings.dcg"),
    ] {
        let mut editor = editor(grammar);
        let result = editor.command("dcgen.cover", json!({}));
        assert_eq!(result["notes"], json!([]), "{grammar}");
        editor.apply(&result["edit"]);
        let tested = on_grammar(&editor.text, "test", &["--format", "json"]);
        let report: Value = serde_json::from_str(&tested.out).unwrap();
        assert_eq!((tested.status, &report["unused_rules"]), (0, &json!([])), "{}", editor.text);
        assert!(editor.command("dcgen.cover", json!({}))["edit"].is_null());
    }
}

#[test]
fn a_rule_that_no_sentence_can_use_is_named() {
    let mut editor =
        editor("%@start s(LF)\ns(X) --> n(sg, X).\nn(sg, a) --> [a].\nn(pl, a) --> [as].");
    let result = editor.command("dcgen.cover", json!({}));
    assert_eq!(each(&result["pairs"], "/sentence"), ["a"]);
    assert_eq!(each(&result["unused"], "/range/start/line"), [3]);
    assert_has(result["notes"][0].as_str().unwrap(), "no example was found that uses ");
}
