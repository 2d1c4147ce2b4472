//! The server on grammars of several files, some of them closed, that change on disk.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::each;
use crate::{assert_has, dcgen};

pub const NOUNS: &str = "%@start s(LF)\n:- ['../words/words'].\ns(sleep(X)) --> n(X), [sleeps].\n";
pub const VERBS: &str = "%@start t(LF)\n:- ['../../words/words'].\nt(X) --> v(X), n(cat).\n";
pub const WORDS: &str = "n(cat) --> [cat].\nv(run) --> [run].\n";

/// A folder, and a server whose client has no watcher.
pub struct Workspace {
    pub client: Client,
    folder: tempfile::TempDir,
}

impl Workspace {
    pub fn new(files: &[(&str, &str)]) -> Workspace {
        let folder = tempfile::tempdir().unwrap();
        let (client, _) = Client::start(json!({
            "capabilities": { "textDocument": { "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } } }, "workspace": {
                "workspaceEdit": { "documentChanges": true, "resourceOperations": ["create"] },
                "inlayHint": { "refreshSupport": true },
            } },
            "rootUri": format!("file://{}/work", folder.path().display()),
            "initializationOptions": { "richClient": true, "maxSteps": u64::MAX },
        }));
        let workspace = Workspace { client, folder };
        files.iter().for_each(|(name, text)| workspace.write(name, text));
        workspace
    }

    /// Two grammars in folders of their own that share a lexicon.
    pub fn shared() -> Workspace {
        Workspace::new(&[
            ("a/nouns.dcg", NOUNS),
            ("b/c/verbs.dcg", VERBS),
            ("words/words.pl", WORDS),
        ])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join("work").join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.path(name).display())
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn open(&mut self, name: &str) -> String {
        self.client.open(&self.uri(name), &self.read(name));
        self.uri(name)
    }

    /// The whole response to a request at an offset of a saved file.
    pub fn ask(&mut self, method: &str, name: &str, offset: usize, new_name: &str) -> Value {
        let before = &self.read(name)[..offset];
        let position = json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().len() });
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "newName": new_name, "context": { "includeDeclaration": true } });
        self.client.request(&format!("textDocument/{method}"), params)
    }

    fn generate(&mut self, name: &str, form: &str) -> Value {
        let command = json!({ "command": "dcgen.generate", "arguments": [{ "uri": self.uri(name), "form": form }] });
        self.client.request("workspace/executeCommand", command)["result"]["sentences"].take()
    }

    fn next_diagnostics(&mut self, name: &str) -> Value {
        let uri = self.uri(name);
        let is_for_it =
            |it: &Value| it["params"]["uri"] == uri && it["params"]["diagnostics"].is_array();
        self.client.wait_for(is_for_it)["params"]["diagnostics"].take()
    }
}

#[test]
fn each_answer_is_from_the_files_as_they_are_now() {
    let mut workspace = Workspace::shared();
    workspace.open("a/nouns.dcg");
    let (path, long_ago) = (workspace.path("words/words.pl"), std::time::UNIX_EPOCH);
    for word in ["cat", "cow", "dog"] {
        workspace.write("words/words.pl", &format!("n(cat) --> [{word}]."));
        std::fs::File::options().write(true).open(&path).unwrap().set_modified(long_ago).unwrap();
        assert_eq!(
            workspace.generate("a/nouns.dcg", "sleep(cat)"),
            json!([format!("{word} sleeps")])
        );
    }
    std::fs::remove_file(path).unwrap();
    assert_eq!(workspace.generate("a/nouns.dcg", "sleep(cat)"), json!([]));
    workspace.write("words/words.dcg", WORDS);
    assert_eq!(workspace.generate("a/nouns.dcg", "sleep(cat)"), json!(["cat sleeps"]));
}

#[test]
fn the_client_hears_which_files_the_grammars_load() {
    let mut workspace = Workspace::shared();
    let uri = workspace.open("a/nouns.dcg");
    let told = workspace.client.wait_for(|message| message["method"] == "dcgen/didLoad");
    assert_eq!(told["params"]["uris"], json!([uri, workspace.uri("words/words.pl")]));
}

#[test]
fn references_and_symbols_reach_closed_grammars() {
    let mut workspace = Workspace::shared();
    workspace.write("node_modules/other.dcg", NOUNS);
    workspace.write("far/alone.pl", "n(x) --> [x].");
    workspace.open("a/nouns.dcg");
    let found = workspace.ask("references", "a/nouns.dcg", NOUNS.find("n(X)").unwrap(), "");
    let files =
        ["a/nouns.dcg", "words/words.pl", "b/c/verbs.dcg"].map(|name| json!(workspace.uri(name)));
    assert_eq!(each(&found["result"], "/uri"), files.each_ref());
    let found = workspace.client.request("workspace/symbol", json!({ "query": "" }));
    assert_eq!(each(&found["result"], "/name"), ["s//1", "n//1", "v//1", "t//1", "n//1"]);
}

#[test]
fn a_word_is_unreachable_only_if_no_grammar_reaches_it() {
    let mut workspace = Workspace::shared();
    workspace.open("a/nouns.dcg");
    let words = workspace.open("words/words.pl");
    assert_eq!(workspace.client.diagnostics(&words, 0), json!([]));
    let verbs = workspace.open("b/c/verbs.dcg");
    workspace.client.edit(&verbs, 1, (2, 9, 10), "n");
    let found = workspace.next_diagnostics("words/words.pl");
    assert_eq!(
        (each(&found, "/range/start/line"), &found[0]["code"]),
        (vec![&json!(1)], &json!("unreachable-rule"))
    );
}

#[test]
fn an_error_in_a_closed_file_marks_the_line_that_loads_it() {
    let mut workspace = Workspace::shared();
    workspace.write("words/words.pl", ":- [more].\nn(cat) --> [cat].");
    workspace.write("words/more.pl", "\nn(dog) --> [dog]");
    workspace.open("a/nouns.dcg");
    let found = workspace.next_diagnostics("a/nouns.dcg");
    assert_eq!(each(&found, "/range/start/line"), [1]);
    assert_has(
        found[0]["message"].as_str().unwrap(),
        "more.pl has an error on line 2: the clause has no period",
    );
    workspace.open("words/more.pl");
    assert_eq!(workspace.next_diagnostics("a/nouns.dcg"), json!([]));
}

#[test]
fn a_key_sends_nothing_for_other_files_and_a_vanished_file_no_message() {
    let mut workspace = Workspace::shared();
    workspace.write("other.dcg", "s(X) --> oops(X).");
    let other = workspace.open("other.dcg");
    workspace.client.diagnostics(&other, 0);
    let words = workspace.open("words/words.pl");
    workspace.client.diagnostics(&words, 0);
    for version in 1..=4 {
        if version == 2 {
            std::fs::remove_file(workspace.path("a/nouns.dcg")).unwrap();
        }
        workspace.client.edit(&words, version, (2, 0, 0), "%");
        workspace.client.wait_for(|message| {
            let is_report = message["params"]["diagnostics"].is_array();
            assert!(message["method"] != "window/showMessage", "{message}");
            assert!(!is_report || message["params"]["uri"] == words, "{message}");
            message["params"]["version"] == version
        });
    }
    assert_eq!(workspace.generate("words/words.pl", "run"), json!(["run cat"]));
}

#[test]
fn a_check_that_never_ends_holds_up_no_other_grammar() {
    let endless = "%@start s(LF)\n%@example a\ns(a) --> [a], { between(1, inf, N), N < 0 }.";
    let mut workspace = Workspace::new(&[
        ("a.dcg", endless),
        ("z.dcg", "%@start s(LF)\n%@example b\ns(a) --> [a]."),
    ]);
    workspace.open("a.dcg");
    workspace.open("z.dcg");
    let failed =
        workspace.client.wait_for(|it| it["params"]["diagnostics"][0]["code"] == "failed-example");
    assert_eq!(failed["params"]["uri"], workspace.uri("z.dcg"));
}

impl Workspace {
    /// The lines of `dcgen check --format short`, without the folder.
    fn check(&self, name: &str) -> Vec<String> {
        let out = dcgen(&["check", self.path(name).to_str().unwrap(), "--format", "short"]).out;
        out.replace(self.path("").to_str().unwrap(), "").lines().map(str::to_owned).collect()
    }
}

#[test]
fn a_missing_lexicon_is_one_error_whose_fix_creates_the_file() {
    let text = ":- ensure_loaded(words).\n%@start s(LF)\n%@example \"a b\" a\ns(X) --> n(X), v, { w(X) }.\nlater --> [a].\n";
    let mut workspace = Workspace::new(&[("g.dcg", text)]);
    assert_eq!(
        workspace.check("g.dcg"),
        ["g.dcg:1:18: error[missing-file]: cannot load `words`: there is no such file"]
    );
    let (uri, start) = (workspace.open("g.dcg"), json!({ "line": 0, "character": 0 }));
    let params = json!({ "textDocument": { "uri": uri }, "range": { "start": start, "end": start }, "context": { "diagnostics": [] } });
    let action = &workspace.client.request("textDocument/codeAction", params)["result"][0];
    let change = &action["edit"]["documentChanges"][0];
    assert_eq!(
        (&change["kind"], &change["uri"]),
        (&json!("create"), &json!(workspace.uri("words.pl")))
    );
}

#[test]
fn an_edit_in_one_file_refreshes_the_hints_of_another() {
    let mut workspace = Workspace::shared();
    let is_refresh = |message: &Value| message["method"] == "workspace/inlayHint/refresh";
    workspace.open("a/nouns.dcg");
    let words = workspace.open("words/words.pl");
    workspace.client.wait_for(is_refresh);
    workspace.client.edit(&words, 1, (0, 2, 5), "dog");
    workspace.client.diagnostics(&words, 1);
    workspace.client.wait_for(is_refresh);
}

#[test]
fn a_name_that_a_module_does_not_export_is_reported() {
    let words = ":- module(words, [n//1]).\nn(cat) --> [cat], v.\nv --> [].\nw --> [].\nx(_).\n";
    for (load, body, expected) in [
        (
            "words",
            "v",
            Some("3:16: error[undefined-category]: the module `words` does not export `v//0`"),
        ),
        (
            "words",
            "{ x(X) }",
            Some("3:18: warning[unsupported-goal]: the module `words` does not export `x/1`"),
        ),
        (
            "words, [n//1, v//0]",
            "v",
            Some("2:29: warning[unsupported-goal]: the module `words` does not export `v//0`"),
        ),
        ("words", "words:v, { words:x(X) }", None),
    ] {
        let text = format!("%@start s(LF)\n:- use_module({load}).\ns(X) --> n(X), {body}.\n");
        let workspace = Workspace::new(&[("g.dcg", &text), ("words.pl", words)]);
        let found = workspace.check("g.dcg");
        let own = Vec::from_iter(found.iter().filter_map(|it| it.strip_prefix("g.dcg:")));
        assert_eq!(own, Vec::from_iter(expected));
    }
}
