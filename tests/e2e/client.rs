//! A language client on the server's standard input and output.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

pub struct Client {
    pub server: Child,
    messages: Receiver<Value>,
    next_id: u64,
}

impl Client {
    /// Starts a server, and returns its capabilities too.
    pub fn start(params: Value) -> (Client, Value) {
        Client::start_program(env!("CARGO_BIN_EXE_dcgen"), params)
    }

    pub fn start_program(program: &str, params: Value) -> (Client, Value) {
        let mut server = Command::new(program)
            .args(["lsp", "--stdio"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).is_ok_and(|count| count > 0) {
                let mut body = vec![
                    0;
                    header
                        .trim()
                        .trim_start_matches("Content-Length: ")
                        .parse::<usize>()
                        .unwrap()
                        + 2
                ];
                output.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        let mut client = Client { server, messages, next_id: 0 };
        let capabilities = client.request("initialize", params)["result"]["capabilities"].take();
        client.notify("initialized", json!({}));
        (client, capabilities)
    }

    pub fn send(&mut self, body: &str) {
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.next_id += 1;
        let id = self.next_id;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    /// Skips other messages, and says yes to what the server asks.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message =
                self.messages.recv_timeout(Duration::from_secs(120)).expect("the server answers");
            if message["method"].is_string() && !message["id"].is_null() {
                self.send(
                    &json!({ "jsonrpc": "2.0", "id": message["id"], "result": null }).to_string(),
                );
            }
            if is_wanted(&message) {
                return message;
            }
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.notify("textDocument/didOpen", json!({ "textDocument": { "uri": uri, "languageId": "dcg", "version": 0, "text": text } }));
    }

    /// Replaces some characters of a line.
    pub fn edit(
        &mut self,
        uri: &str,
        version: usize,
        (line, start, end): (usize, usize, usize),
        text: &str,
    ) {
        let range = json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } });
        self.notify("textDocument/didChange", json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [{ "range": range, "text": text }] }));
    }

    /// The first diagnostics for a version.
    pub fn diagnostics(&mut self, uri: &str, version: usize) -> Value {
        self.wait_for(|message| {
            message["params"]["uri"] == uri && message["params"]["version"] == version
        })["params"]["diagnostics"]
            .take()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
