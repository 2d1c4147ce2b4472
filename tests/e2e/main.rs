//! Tests of the `dcgen` program as people and editors use it.

mod asking;
mod causes;
mod choosing;
mod client;
mod commands;
mod conformance;
mod data;
mod editor;
mod english;
mod fmt;
mod grammars;
mod import;
mod layers;
mod limits;
mod loading;
mod manual;
mod paper;
mod parsing;
mod rename;
mod sampling;
mod searches;
mod server;
mod slips;
mod typing;
mod workspace;
mod writing;

use std::io::Write;
use std::process::{Command, Stdio};

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn dcgen(arguments: &[&str]) -> Run {
    dcgen_with_input(arguments, b"")
}

pub fn dcgen_with_input(arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dcgen"));
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().expect("no signal ends dcgen"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Runs a command on a grammar that is written to a file first.
pub fn on_grammar(grammar: impl AsRef<[u8]>, command: &str, arguments: &[&str]) -> Run {
    batch_on_grammar(grammar, command, arguments, "")
}

pub fn batch_on_grammar(
    grammar: impl AsRef<[u8]>,
    command: &str,
    arguments: &[&str],
    input: &str,
) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.dcg");
    std::fs::write(&path, grammar).unwrap();
    dcgen_with_input(&[&[command, path.to_str().unwrap()], arguments].concat(), input.as_bytes())
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(
        text.contains(part),
        "no {part:?} in:\n{}",
        text.chars().take(3000).collect::<String>()
    );
}
