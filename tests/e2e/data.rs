//! Data in and out: JSON forms, whole files, raw bytes, and long batches.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::{assert_has, batch_on_grammar, dcgen, dcgen_with_input, on_grammar};

const PAPER: &str = "grammars/paper.dcg";

const GREETING: &str = "%@start s(LF)
%@direction generate
s(json(Fields)) --> { memberchk(name=Name, Fields) }, [hello, Name].
";

const LINES: &str = r#"%@start lines(LF)
%@terminals codes
lines([]) --> [].
lines([C|Cs]) --> [C], "\n", lines(Cs).
"#;

const PACKET: &str = "%@start packet(LF)
%@terminals bytes
packet(p(A, B)) --> [0xFF, 0xFE, A, B].
";

/// The standard output of a command on a grammar, which need not be text.
fn raw_output(grammar: &str, command: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.dcg");
    std::fs::write(&path, grammar).unwrap();
    let mut dcgen = Command::new(env!("CARGO_BIN_EXE_dcgen"));
    dcgen.arg(command).arg(&path).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = dcgen.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap().stdout
}

/// The terms are those that `json_read/2` gives in SWI-Prolog 9.
#[test]
fn json_becomes_the_terms_of_json_read() {
    for (json, term) in [
        (r#"{"1": 2, "a": null, "a": [], "": {}}"#, "json(['1'=2, a= @(null), a=[], ''=json([])])"),
        ("[1e2, -0, -0.0, 1.5e-3, true]", "[100.0, 0, -0.0, 0.0015, @(true)]"),
        ("[-123456789012345678901234567890]", "[-123456789012345678901234567890]"),
        (
            r#"["[]", "X", "007", "true", "-", "a\"\\b\u00e9"]"#,
            r#"['[]', 'X', '007', true, -, 'a"\\bé']"#,
        ),
    ] {
        let grammar = format!("%@start s(LF)\ns({term}) --> [same].");
        assert_eq!(
            on_grammar(grammar, "generate", &[json, "--input=json"]).out,
            "same\n",
            "{json}"
        );
    }
}

#[test]
fn bad_json_has_its_place_and_a_batch_goes_on() {
    let lines = [
        r#"{"name": "O'Neil (Jr). % X"}"#,
        r#"{"é": 1,}"#,
        r#"{"name": "#,
        r#"{"name": 1e999}"#,
        r#"{"name": "\ud83d\ude00"}"#,
    ];
    let arguments = ["--input=json", "--batch=-"];
    let run = batch_on_grammar(GREETING, "generate", &arguments, &lines.join("\r\n"));
    assert_eq!((run.status, run.out.as_str()), (2, "hello O'Neil (Jr). % X\n\n\n\nhello 😀\n"));
    assert_has(&run.err, "line 2: malformed JSON at column 9:");
    assert_has(&run.err, "line 3: malformed JSON at column 10: it ends in the middle of a value");
    assert_has(&run.err, "line 4: malformed JSON at column 14: number out of range");
    let single = on_grammar(GREETING, "generate", &["{\n  name: 1\n}", "--input=json"]);
    assert_has(&single.err, "at line 2, column 3: key must be a string");
}

#[test]
fn ordinary_text_leaves_the_strings_of_the_data_alone() {
    let grammar = "%@start s(LF)\ns(json([name = Name])) --> [hello, ',', Name, '!'].\n";
    for name in ["Yes , Prime Minister . again", "( un ) 'tis  \" l' eau", "-dash and ?", " x "] {
        for flags in [&["--text"][..], &["--text", "--best"]] {
            let form = json!({ "name": name }).to_string();
            let run = on_grammar(grammar, "generate", &[&[&*form, "--input=json"], flags].concat());
            assert_eq!(run.out, format!("Hello, {name}!\n"));
        }
    }
}

#[test]
fn json_in_another_encoding_than_utf_8_gets_a_warning() {
    let arguments = ["generate", PAPER, "--input=json", "--batch=-"];
    let run = dcgen_with_input(&arguments, b"\"\xC3\xA9\"\n\"\xE9\"\n");
    assert_eq!(run.err, "warning: line 2: it is not UTF-8, and is read as Windows-1252\n");
}

#[test]
fn a_whole_file_is_one_text() {
    let parse = |input: &[u8]| raw_output(LINES, "parse", &["--file=-"], input);
    assert_eq!(parse("a\né\n".as_bytes()), b"[97, 233]\n");
    assert_eq!(parse(b"\xFF\xFEa\0\n\0\xE9\0\n\0"), b"[97, 233]\n");
    assert_eq!(parse(b""), b"[]\n");
    let broken = batch_on_grammar(LINES, "parse", &["--file=-"], "a\nbc\n");
    assert_has(&broken.err, "at line 2, column 2");
    assert_has(&batch_on_grammar(LINES, "parse", &["--file=-"], "\0\0").err, "%@terminals bytes");
    assert_has(&dcgen(&["parse", PAPER, "--file=none.txt"]).err, "cannot read none.txt");
    let words = dcgen_with_input(&["parse", PAPER, "--file=-"], b"John\r\nsleeps\r\n");
    assert_eq!(words.out, "sleep(john)\n");
}

#[test]
fn bytes_are_raw_in_both_directions() {
    assert_eq!(raw_output(PACKET, "generate", &["p(0, 137)"], b""), b"\xFF\xFE\0\x89");
    assert_eq!(raw_output(PACKET, "parse", &["--file=-"], b"\xFF\xFE\0\x89"), b"p(0, 137)\n");
    assert_eq!(raw_output(PACKET, "parse", &["--batch=-"], b"\xFF\xFE\0\x89\n"), b"p(0, 137)\n");
    // In a batch, a line break would be taken for the end of the answer.
    assert_eq!(raw_output(PACKET, "generate", &["--batch=-"], b"p(10, 137)"), b"\xFF\xFE\\n\x89\n");
    assert_eq!(
        raw_output(LINES, "parse", &["--terminals=bytes", "--file=-"], b"\x80\n"),
        b"[128]\n"
    );
    let wide = on_grammar(PACKET, "generate", &["p(0, 256)"]);
    assert_eq!(wide.out, "");
    assert_ne!(wide.status, 0);
}

#[test]
fn a_batch_gives_the_same_with_any_number_of_jobs() {
    let forms = ["sleep(john)", "see(mary, john)", "", "sleep(", "sleep(nobody)", "% note"];
    let ends = ["\n", "\r\n", "\n", "\r", "\r\n"];
    let lines = (0..12_000).map(|index| format!("{} {}", forms[index % 6], ends[index % 5]));
    let input: String = lines.collect();
    let run = |jobs| {
        let arguments = ["generate", PAPER, "--batch=-", "--every-line", jobs];
        dcgen_with_input(&arguments, input.as_bytes())
    };
    let (one, several) = (run("--jobs=1"), run("--jobs=5"));
    assert!(one.out == "John sleeps\nJohn sees Mary\n\n\n\n\n".repeat(2000));
    assert_has(one.err.lines().last().unwrap(), "line 11998: malformed form");
    assert!((one.status, one.out, one.err) == (several.status, several.out, several.err));
}

#[test]
fn the_server_generates_from_json() {
    let argument = json!({ "form": r#"{"name": "Ann"}"#, "input": "json" });
    let result: Value = crate::editor::editor(GREETING).command("dcgen.generate", argument);
    assert_eq!(result["sentences"], json!(["hello Ann"]));
}
