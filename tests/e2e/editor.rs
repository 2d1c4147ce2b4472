//! One buffer in a client, and requests at marked places of it.

use serde_json::{Value, json};

use crate::client::Client;

pub const URI: &str = "untitled:Untitled-1";

pub struct Editor {
    pub client: Client,
    pub text: String,
}

pub fn editor(text: &str) -> Editor {
    let abilities = json!({
        "hover": { "contentFormat": ["markdown"] },
        "completion": { "completionItem": { "snippetSupport": true } },
        "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
    });
    editor_with(text, json!({ "capabilities": { "textDocument": abilities } }))
}

pub fn editor_with(text: &str, params: Value) -> Editor {
    let (mut client, _) = Client::start(params);
    client.open(URI, text);
    Editor { client, text: text.to_owned() }
}

impl Editor {
    pub fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count() })
    }

    /// `marked` is a part of the text with `$0` at the cursor, and perhaps `$1` at the end of a selection.
    pub fn ask(&mut self, method: &str, marked: &str) -> Value {
        let start = self.text.find(&marked.replace("$0", "").replace("$1", "")).unwrap();
        let cursor = start + marked.find("$0").unwrap();
        let range = json!({ "start": self.position(cursor), "end": self.position(marked.find("$1").map_or(cursor, |end| start + end - 2)) });
        let context = json!({ "diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false });
        let params = json!({ "textDocument": { "uri": URI }, "position": range["start"], "range": range, "context": context, "newName": "new" });
        let mut response = self.client.request(&format!("textDocument/{method}"), params);
        if response["error"].is_object() {
            response["error"].take()
        } else {
            response["result"].take()
        }
    }

    pub fn hover(&mut self, marked: &str) -> String {
        self.ask("hover", marked)["contents"]["value"].as_str().unwrap().to_owned()
    }

    pub fn action(&mut self, marked: &str, title: &str) -> Value {
        let actions = self.ask("codeAction", marked);
        actions
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["title"].as_str().unwrap().starts_with(title))
            .unwrap_or_else(|| panic!("{actions}"))
            .clone()
    }

    pub fn run(&mut self, command: &Value) -> Value {
        self.client.request(
            "workspace/executeCommand",
            json!({ "command": command["command"], "arguments": command["arguments"] }),
        )["result"]
            .take()
    }

    pub fn generate(&mut self, form: &str) -> Value {
        self.run(
            &json!({ "command": "dcgen.generate", "arguments": [{ "uri": URI, "form": form }] }),
        )
    }

    pub fn command(&mut self, name: &str, mut argument: Value) -> Value {
        argument["uri"] = URI.into();
        self.run(&json!({ "command": name, "arguments": [argument] }))
    }

    /// Applies an edit that inserts at one place, and returns what it inserts.
    pub fn apply(&mut self, edit: &Value) -> String {
        let insertion = &edit["changes"][URI][0];
        let at = (0..=self.text.len()).find(|&at| {
            self.text.is_char_boundary(at) && self.position(at) == insertion["range"]["start"]
        });
        let new = insertion["newText"].as_str().unwrap();
        self.text.insert_str(at.unwrap(), new);
        let document = json!({ "uri": URI, "version": self.text.len() });
        let change = json!({ "textDocument": document, "contentChanges": [{ "text": self.text }] });
        self.client.notify("textDocument/didChange", change);
        new.to_owned()
    }

    /// The lenses' titles. A client that cannot refresh them gets them once the examples have run.
    pub fn lenses(&mut self) -> Vec<String> {
        let lenses = self.ask("codeLens", "$0");
        each(&lenses, "/command/title").iter().map(|it| it.as_str().unwrap().to_owned()).collect()
    }

    pub fn wait_for_code(&mut self, code: &str) -> Value {
        let find = |message: &Value| {
            message["params"]["diagnostics"]
                .as_array()?
                .iter()
                .find(|it| it["code"] == code)
                .cloned()
        };
        find(&self.client.wait_for(|message| find(message).is_some())).unwrap()
    }
}

pub fn each<'a>(values: &'a Value, pointer: &str) -> Vec<&'a Value> {
    values.as_array().unwrap().iter().map(|value| value.pointer(pointer).unwrap()).collect()
}

/// On a busy machine, the reports of the slow checks may come with the first diagnostics.
pub fn of_quick_checks(diagnostics: &Value) -> Value {
    let slow = [
        "failed-example",
        "duplicate-derivation",
        "reduce-conflict",
        "paraphrase",
        "ambiguity",
        "not-invertible",
        "one-way",
    ];
    let all = diagnostics.as_array().into_iter().flatten();
    all.filter(|it| !slow.iter().any(|code| it["code"] == *code)).cloned().collect()
}
