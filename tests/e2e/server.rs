//! Each feature of the language server, through the protocol.

mod choosing;
mod coverage;
mod flags;
mod reading;

use serde_json::{Value, json};

use crate::assert_has;
use crate::client::Client;
use crate::editor::{Editor, URI, each, editor, editor_with, of_quick_checks};

const PAPER: &str = include_str!("../../grammars/paper.dcg");

#[test]
fn diagnostics_follow_typing() {
    let mut editor = editor(PAPER);
    assert_eq!(editor.client.diagnostics(URI, 0), json!([]));
    editor.client.edit(
        URI,
        1,
        (99, 0, 0),
        "vi(X) --> vp(X).\nlost(a) --> [a].\nvi(X^sleep(X)) --> [naps].\n",
    );
    let found = of_quick_checks(&editor.client.diagnostics(URI, 1));
    assert_eq!(each(&found, "/code"), ["argument-cycle", "unreachable-rule"]);
    assert_eq!(
        (
            &found[0]["relatedInformation"][0]["location"]["range"]["start"]["line"],
            &found[1]["tags"]
        ),
        (&json!(25), &json!([1]))
    );
    assert_has(found[0]["data"]["rendered"].as_str().unwrap(), "26 │ vi(X) --> vp(X).");
    editor.client.edit(URI, 2, (25, 99, 99), " % again");
    let found = of_quick_checks(&editor.client.diagnostics(URI, 2));
    assert_has(&found[0]["data"].to_string(), "vp(X). % again");
    editor.client.edit(URI, 3, (25, 0, 99), "%@example \"John naps\" sleep(mary)");
    assert_has(
        editor.wait_for_code("failed-example")["message"].as_str().unwrap(),
        "generates \"Mary sleeps\" or \"Mary naps\"",
    );
}

#[test]
fn a_burst_of_edits_ends_as_a_fresh_open_and_nothing_stale_follows() {
    let (mut edited, mut random) = (editor(PAPER), fastrand::Rng::with_seed(9));
    let mut lines: Vec<String> = PAPER.lines().map(str::to_owned).collect();
    for version in 1..=300 {
        let (line, text) =
            (random.usize(8..lines.len()), ["", "(", "x", ".", " ", "X"][random.usize(..6)]);
        let start = random.usize(..=lines[line].len());
        let end = lines[line].len().min(start + usize::from(text.is_empty()));
        lines[line].replace_range(start..end, text);
        edited.client.edit(URI, version, (line, start, end), text);
    }
    // On a busy machine the syntax errors may come alone at first.
    let quick = |message: &Value| of_quick_checks(&message["params"]["diagnostics"]);
    let is_analysed =
        |message: &Value| each(&quick(message), "/code").iter().any(|&it| it != "syntax-error");
    let fresh = quick(&editor(&(lines.join("\n") + "\n")).client.wait_for(is_analysed));
    edited
        .client
        .wait_for(|message| message["params"]["version"] == 300 && quick(message) == fresh);
    edited.client.edit(URI, 301, (0, 0, 0), " ");
    edited.client.wait_for(|message| {
        let version = message["params"]["version"].as_u64();
        assert!(version.is_none_or(|version| version >= 300));
        version == Some(301)
    });
}

#[test]
fn hover_explains_rules_categories_functors_and_examples() {
    let mut editor = editor(PAPER);
    let rule = editor.hover("\nv$0p(Y) -->");
    ["Argument-filling", "%@flow np, ... -> vt", "<s(see(X, Y))> -->", "Sample: \"", "States: "]
        .iter()
        .for_each(|part| assert_has(&rule, part));
    assert_has(
        &editor.hover("np(X), $0vp(X^Y)"),
        "vp(A^LF)\n```\n\nIts logical form, LF, is inside argument 1",
    );
    let functor = editor.hover("X^$0sleep(X)) -->");
    ["[sleeps]", "descend(1, sleep(_), "].iter().for_each(|part| assert_has(&functor, part));
    assert_has(&editor.hover("%@exa$0mple \"Mary"), "Mary sleeps today");
    let hostile = "%@start s(LF)\ns(a) --> ['``` <b>[x](y)'].";
    assert_has(&self::editor(hostile).hover("\n$0s(a)"), r#""\`\`\` \<b\>\[x\](y)""#);
}

#[test]
fn actions_generate_parse_and_write() {
    let mut editor = editor(&PAPER.replace("%@start s(LF)", "% see(john, mary)"));
    for (marked, sentence) in [
        ("%@example$0 \"John sees", "John sees Mary"),
        ("% $0see(john, mary)$1", "Mary sees John"),
        ("\n$0advp(today)", "John sleeps today"),
    ] {
        let action = editor.action(marked, "Generate from logical form");
        assert_eq!(editor.run(&action["command"])["sentences"], json!([sentence]));
    }
    assert_eq!(editor.generate("sleep(today)")["whyNot"]["part"], "today");
    assert_eq!(
        editor.generate("sleep(john)")["trees"][0]["children"][0]["location"]["range"]["start"]["line"],
        17
    );
    let action = editor.action("%@example$0 \"John sees", "Parse");
    assert_eq!(editor.run(&action["command"])["forms"], json!(["see(mary, john)"]));
    for (marked, title, text) in [
        (
            "% $0see(john, mary)$1",
            "Add its sentences",
            "\n%@example \"Mary sees John\" see(john, mary)",
        ),
        ("\n$0pp(Y)", "Write the inferred flow", "%@flow np, ... -> p\n"),
        ("\n$0pp(Y)", "Declare the start goal", "%@start s(LF)\n"),
    ] {
        assert_eq!(editor.action(marked, title)["edit"]["changes"][URI][0]["newText"], text);
    }
    let lenses = editor.ask("codeLens", "$0");
    assert_eq!(each(&editor.run(&lenses[3]["command"])["examples"], "/passed"), [true]);
    assert_eq!(
        each(&editor.ask("inlayHint", "$0s(Y) --> np(X), vp(X^Y).$1"), "/position/character"),
        [16]
    );
}

#[test]
fn the_views_lead_back_to_the_source() {
    let mut editor = editor(PAPER);
    let mut view = |name: &str, wanted: &str| {
        let shown = editor
            .run(&json!({ "command": "dcgen.show", "arguments": [{ "uri": URI, "view": name }] }));
        let line =
            shown["text"].as_str().unwrap().lines().position(|line| line.contains(wanted)).unwrap();
        let place = json!({ "textDocument": { "uri": shown["uri"] }, "position": { "line": line, "character": 0 } });
        ["hover", "definition"].map(|method| {
            editor.client.request(&format!("textDocument/{method}"), place.clone())["result"].take()
        })
    };
    assert_eq!(each(&view("inverted", "<s(sleep(X))>")[1], "/range/start/line"), [20, 13, 10]);
    assert_has(
        view("states", "descend mod(_,ynq)")[0]["contents"]["value"].as_str().unwrap(),
        "goto <s(LF)> -> ",
    );
}

#[test]
fn names_are_found_and_renamed() {
    let mut editor = editor(&PAPER.replace("pp(Y) -->", "%@flow np, ... -> p\npp(Y) -->"));
    assert_eq!(
        each(&editor.ask("definition", "--> $0np(X), vp"), "/range/start/line"),
        [18, 19, 20]
    );
    assert_eq!(each(&editor.ask("references", "vp(X^Y), $0pp(Z)"), "/range/start/line"), [12, 16]);
    assert_eq!(
        each(&editor.ask("documentHighlight", "\ns($0Y) -->"), "/range/start/character"),
        [2, 21]
    );
    assert_eq!(
        each(&editor.ask("rename", "\n$0p(X^in")["changes"][URI], "/range/start/line"),
        [15, 16, 23]
    );
    assert_eq!(
        each(&editor.ask("rename", "advp($0today)")["changes"][URI], "/range/start/line"),
        [5, 24]
    );
    assert_has(editor.ask("rename", "\ns($0Y) -->")["message"].as_str().unwrap(), "no variable");
    assert_eq!(each(&editor.ask("documentSymbol", "$0"), "/name")[..3], ["s//1", "vp//1", "pp//1"]);
    assert_eq!(
        each(
            &editor.client.request("workspace/symbol", json!({ "query": "sle" }))["result"],
            "/name"
        ),
        ["sleep/1", "\"sleeps\""]
    );
    assert_eq!(each(&editor.ask("foldingRange", "$0"), "/startLine"), [9, 11, 18, 0]);
    let tokens = editor.ask("semanticTokens/range", "$0qm(ynq) --> [?]$1")["data"].take();
    assert_eq!(tokens, json!([25, 0, 2, 0, 1, 0, 3, 3, 2, 0, 0, 10, 1, 3, 0]));
}

#[test]
fn failed_examples_and_conflicts_stay_marked_while_one_types() {
    let mut editor =
        editor("%\n%@start s(LF)\n%@example \"b\" a\ns(a) --> [a].\ns(a) --> t.\nt --> [a].");
    editor.wait_for_code("duplicate-derivation");
    editor.client.edit(URI, 1, (0, 1, 1), " so\n");
    let marks = editor.client.diagnostics(URI, 1);
    assert_eq!(each(&marks, "/code"), ["failed-example", "duplicate-derivation"]);
    assert_eq!(marks[0]["range"]["start"]["line"], 3);
    editor.client.edit(URI, 2, (4, 10, 11), "b");
    editor.client.wait_for(|message| message["params"]["diagnostics"] == json!([]));
}

#[test]
fn an_example_that_is_typed_in_trains_the_lookahead() {
    let mut editor = editor(concat!(
        "%@start s(LF)\ns(m(X, Y)) --> p(X), u(Y) ; q(X), v(Y).\np(k) --> [p].\nq(k) --> [q].\n",
        "u(a(a(a(a(a(u)))))) --> [u].\nv(a(a(a(a(a(v)))))) --> [v].\n",
    ));
    editor.wait_for_code("reduce-conflict");
    editor.client.edit(URI, 1, (6, 0, 0), "%@example m(k, a(a(a(a(a(u))))))");
    editor.client.wait_for(|message| message["params"]["diagnostics"] == json!([]));
}

#[test]
fn hover_says_all_of_a_reason_and_each_rule_once() {
    let long = "a_feature_with_a_name_that_goes_on_and_on_and_on_and_on_and_on_and_on";
    let mut editor = editor(&format!(
        "%@start s(LF)\n%@example f(b)\ns(f(X)) --> n({long}, X).\nn({long}, a) --> [a] ; [an].\nn(other, b) --> [b]."
    ));
    assert_has(&editor.hover("%@exa$0mple"), "there is only `n(other, b)`");
    for marked in ["--> $0n(", ", $0a) -->"] {
        assert_eq!(editor.hover(marked).matches("[an]").count(), 1);
    }
    assert_has(&editor.hover("--> $0n("), "2 rules");
}

#[test]
fn a_neck_in_a_comment_leaves_completion_alone() {
    let mut editor = editor("np(a) --> [a].\nnumeral(1).\n% not s :- np\ns(X) --> /* :- */n");
    assert_eq!(each(&editor.ask("completion", "*/n$0")["items"], "/filterText"), ["np"]);
}

#[test]
fn messages_advise_settings_that_work_and_a_removed_setting_is_forgotten() {
    let text = "%@start s(LF)\n%@example a\ns(a) --> [a], { between(1, 5000, N), N > 4999 }.\n";
    let capabilities = json!({ "workspace": { "inlayHint": { "refreshSupport": true } } });
    let mut editor = editor_with(text, json!({ "capabilities": capabilities }));
    let configure = |editor: &mut Editor, settings: Value| {
        editor.client.notify(
            "workspace/didChangeConfiguration",
            json!({ "settings": { "dcgen": settings } }),
        );
        editor.client.wait_for(|message| message["method"] == "workspace/inlayHint/refresh");
    };
    configure(&mut editor, json!({ "maxSteps": 1000 }));
    let report = editor.wait_for_code("limit-exceeded").to_string();
    for said in [report, editor.generate("a")["notes"].to_string()] {
        assert_has(&said, "raise it with the setting dcgen.maxSteps");
        assert!(!said.contains("--max"), "{said}");
    }
    configure(&mut editor, json!({}));
    assert_eq!(editor.generate("a")["sentences"], json!(["a"]));
}

#[test]
fn an_example_is_completed_and_a_file_is_formatted() {
    let mut editor =
        editor("%@start s(LF)\n%@example \"we \ns(go)-->[we,go].\ns(sit) --> [we, sit].\n");
    assert_eq!(each(&editor.ask("completion", "\"we $0")["items"], "/label"), ["go", "sit"]);
    let params = json!({ "textDocument": { "uri": URI }, "options": { "tabSize": 4, "insertSpaces": true } });
    let edits = editor.client.request("textDocument/formatting", params).to_string();
    assert_has(&edits, "\"line\":2");
    assert!(!edits.contains("\"line\":1"), "{edits}");
}

#[test]
fn a_state_names_its_conflict() {
    let mut editor = editor(include_str!("../conformance/faults/duplicate.dcg"));
    editor.wait_for_code("duplicate-derivation");
    let shown = editor
        .run(&json!({ "command": "dcgen.show", "arguments": [{ "uri": URI, "view": "states" }] }));
    let states = shown["text"]
        .as_str()
        .unwrap()
        .lines()
        .enumerate()
        .filter(|(_, line)| line.starts_with("State"));
    let with_conflict = states.filter(|(line, _)| {
        let place = json!({ "textDocument": { "uri": shown["uri"] }, "position": { "line": line, "character": 0 } });
        editor.client.request("textDocument/hover", place).to_string().contains("derived twice")
    });
    assert_eq!(Vec::from_iter(with_conflict.map(|(_, heading)| heading)), ["State 4 (reduce)"]);
}

#[test]
fn features_are_completed_and_a_rule_with_any_number_has_a_sample() {
    let mut editor = editor(
        "%@start s(LF)\ns(N) --> unit(sg), [N], { number(N) }.\nunit(sg) --> [page].\nunit(pl) --> [pages].\nt --> unit(",
    );
    assert_eq!(each(&editor.ask("completion", "t --> unit($0")["items"], "/label"), ["sg", "pl"]);
    assert_eq!(each(&editor.ask("completion", "%@start s($0")["items"], "/label"), ["LF"]);
    assert_has(&editor.hover("\n$0s(N)"), "page 1");
}

#[test]
fn completion_offers_what_fits() {
    let mut editor = editor(&format!(
        "{PAPER}%@ex\n%@example mod(sleep(john), \n%@reject see(\ns(X) --> v\nvp(X) --> pp(Y), vt("
    ));
    let mut labels = |marked| {
        each(&editor.ask("completion", marked)["items"], "/textEdit/newText")
            .into_iter()
            .cloned()
            .collect::<Vec<_>>()
    };
    assert_eq!(labels("%@ex$0\n"), ["example"]);
    assert_eq!(labels("mod(sleep(john), $0\n"), ["ynq", "today", "in(${1:_})"]);
    assert_eq!(labels("%@reject see($0"), ["john", "mary", "paris"]);
    assert_eq!(labels("s(X) --> v$0\n"), ["vp(${1:A^LF})", "vi(${1:A^LF})", "vt(${1:A^B^LF})"]);
    assert_eq!(editor.ask("signatureHelp", "pp(Y), vt($0")["signatures"][0]["label"], "vt(A^B^LF)");
}

#[test]
fn positions_count_in_the_agreed_units() {
    let text = "%@start s(LF)\r\ns(a) --> ['😀é'], oops.\r\n";
    for (encodings, column) in [(json!(["utf-16"]), 18), (json!(["utf-8", "utf-16"]), 21)] {
        let mut editor = editor_with(
            text,
            json!({ "capabilities": { "general": { "positionEncodings": encodings } } }),
        );
        assert_eq!(
            editor.client.diagnostics(URI, 0)[0]["range"]["start"],
            json!({ "line": 1, "character": column })
        );
        editor.client.edit(URI, 1, (1, column, column + 4), "[x]");
        assert_eq!(editor.generate("a")["sentences"], json!(["😀é x"]));
    }
}

#[test]
fn a_lexicon_belongs_to_the_grammar_that_loads_it() {
    let folder = tempfile::tempdir().unwrap();
    let [grammar, words] = ["größe 1.dcg", "words.pl"].map(|name| folder.path().join(name));
    std::fs::write(&grammar, "%@start s(LF)\n:- [words].\ns(X) --> n(X).").unwrap();
    std::fs::write(&words, "n(a) --> [saved].").unwrap();
    let (uri, (mut client, _)) =
        (format!("file://{}", words.display()), Client::start(json!({ "capabilities": {} })));
    let generate = |client: &mut Client| {
        let command =
            json!({ "command": "dcgen.generate", "arguments": [{ "uri": uri, "form": "a" }] });
        client.request("workspace/executeCommand", command)["result"]["sentences"].take()
    };
    client.open(&uri, "m(a) --> [unsaved].");
    let published = client
        .wait_for(|message| message["params"]["diagnostics"][0]["code"] == "undefined-category");
    assert!(published["params"]["uri"].as_str().unwrap().ends_with("/gr%C3%B6%C3%9Fe%201.dcg"));
    client.edit(&uri, 1, (0, 0, 1), "n");
    assert_eq!(generate(&mut client), json!(["unsaved"]));
    std::fs::write(&grammar, "%@start s(LF)\n:- [words].\ns(X) --> [so], n(X).").unwrap();
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(generate(&mut client), json!(["so unsaved"]));
}

#[test]
fn a_plain_client_gets_commands_text_and_messages_and_can_change_settings() {
    let mut editor = editor_with(
        PAPER,
        json!({ "capabilities": {}, "initializationOptions": { "lookahead": 0 } }),
    );
    assert_has(
        &editor.wait_for_code("reduce-conflict")["message"].to_string(),
        "dcgen.lookahead to `1`",
    );
    assert!(!editor.hover("\n$0vp(Y)").contains("```"));
    let command = editor.action("%@example$0 \"John sees", "Generate");
    editor.client.send(&json!({ "jsonrpc": "2.0", "id": "x", "method": "workspace/executeCommand", "params": command }).to_string());
    assert_eq!(
        editor.client.wait_for(|message| message["method"] == "window/showMessage")["params"]["message"],
        "John sees Mary"
    );
    editor.client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "dcgen": { "start": "np(LF)", "codeLens": false } } }),
    );
    assert_eq!(
        (editor.generate("john")["sentences"].take(), editor.ask("codeLens", "$0")),
        (json!(["John"]), json!([]))
    );
}

#[test]
fn slow_work_reports_progress_can_be_cancelled_and_delays_nothing() {
    let endless =
        "%@start s(LF)\n%@example a\ns(a) --> [a], { between(1, inf, N), N < 0 }.\ns(b) --> [b].";
    let mut editor =
        editor_with(endless, json!({ "capabilities": { "window": { "workDoneProgress": true } } }));
    editor.client.wait_for(|message| message["params"]["value"]["kind"] == "begin");
    let params = json!({ "command": "dcgen.generate", "arguments": [{ "uri": URI, "form": "a" }] });
    editor.client.send(&json!({ "jsonrpc": "2.0", "id": "slow", "method": "workspace/executeCommand", "params": params }).to_string());
    assert_eq!(editor.generate("b")["sentences"], json!(["b"]));
    editor.client.notify("$/cancelRequest", json!({ "id": "slow" }));
    assert_eq!(editor.client.wait_for(|message| message["id"] == "slow")["error"]["code"], -32800);
    editor.client.edit(URI, 1, (1, 0, 99), "");
    editor.client.wait_for(|message| message["params"]["value"]["kind"] == "end");
}

#[test]
fn the_server_outlives_bad_frames_and_ends_when_told() {
    let mut editor = editor(PAPER);
    for (frame, code) in [("{ not json", -32700), ("[1]", -32600)] {
        editor.client.send(frame);
        assert_eq!(
            editor.client.wait_for(|message| message["error"].is_object())["error"]["code"],
            code
        );
    }
    let change = json!({ "textDocument": { "uri": URI, "version": 1 }, "contentChanges": [{ "text": "s(a) --> ['HALF']." }] });
    editor.client.send(
        &json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": change })
            .to_string()
            .replace("HALF", "\\ud83d"),
    );
    assert_eq!(editor.generate("a")["sentences"], json!(["\u{fffd}"]));
    assert!(editor.client.request("shutdown", json!({}))["error"].is_null());
    for (mut editor, status) in [(editor, 0), (self::editor(PAPER), 1)] {
        editor.client.notify("exit", Value::Null);
        assert_eq!(editor.client.server.wait().unwrap().code(), Some(status));
    }
}
