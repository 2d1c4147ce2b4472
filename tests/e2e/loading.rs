//! Libraries, files from elsewhere, and what dcgen guesses of a file that says nothing.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::{Run, assert_has, on_grammar};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// Runs dcgen in a folder, whose `swi` and `data` stand for all that is installed.
fn run(folder: &Path, arguments: &[&str]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dcgen"));
    command.args(arguments).current_dir(folder).env("SWI_HOME_DIR", folder.join("swi"));
    command.env("XDG_DATA_HOME", folder.join("data")).env("XDG_DATA_DIRS", folder.join("data"));
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

#[track_caller]
fn assert_quiet_answer(run: &Run, answer: &str) {
    assert_eq!((run.out.as_str(), run.err.as_str(), run.status), (answer, "", 0));
}

const USES_BIRDS: &str = ":- use_module(library(birds)).\n%@start s(LF)\ns(X) --> [a], bird(X).\n";

fn birds(name: &str) -> String {
    format!(":- module(birds, [bird//1]).\nbird({name}) --> [bird].\nidle(Unused) --> [x].\n")
}

#[test]
fn a_library_is_taken_from_the_named_folder_then_from_swi_prolog_then_from_a_pack() {
    let places =
        ["mine/birds.pl", "swi/library/birds.pl", "data/swi-prolog/pack/b/prolog/birds.pl"];
    let files = folder(&[
        ("g.pl", USES_BIRDS),
        (places[0], &birds("owl")),
        (places[1], &birds("jay")),
        (places[2], &birds("emu")),
    ]);
    for (place, form) in places.iter().zip(["owl", "jay", "emu"]) {
        let parsed = run(files.path(), &["parse", "g.pl", "a bird", "--library", "mine"]);
        assert_quiet_answer(&parsed, &format!("{form}\n"));
        let generated = run(files.path(), &["generate", "g.pl", form, "--library", "mine"]);
        assert_quiet_answer(&generated, "a bird\n");
        let checked =
            run(files.path(), &["check", "g.pl", "--format", "short", "--library", "mine"]);
        assert_eq!(checked.out, "");
        std::fs::remove_file(files.path().join(place)).unwrap();
    }
    let lacking = run(files.path(), &["parse", "g.pl", "a bird"]);
    assert_has(&lacking.err, "install SWI-Prolog or the pack that has it");
    assert_has(&lacking.err, "--library");
    assert_has(&run(files.path(), &["check", "g.pl", "--library", "no"]).err, "no such folder");
}

#[test]
fn a_predicate_of_an_index_is_loaded_when_the_grammar_calls_it() {
    let files = folder(&[
        ("g.pl", "%@start s(LF)\ns(X) --> [W], { maplist(shout, [W], [X]) }.\nmark(no).\n"),
        ("swi/library/INDEX.pl", "index((shout), 2, loud, loud).\nindex((mark), 1, bang, bang).\n"),
        ("swi/library/loud.pl", ":- module(loud, [shout/2]).\nshout(W, W-M) :- mark(M).\n"),
        ("swi/library/bang.pl", ":- module(bang, [mark/1]).\nmark(!).\n"),
    ]);
    assert_quiet_answer(&run(files.path(), &["parse", "g.pl", "hey"]), "hey-!\n");
}

#[test]
fn a_library_can_bring_a_notation_and_has_no_effect_outside() {
    let library = ":- module(lists_of, [op(1150, fx, words)]).\n:- multifile extra/1.\n\
        :- open(made, write, _), assertz(extra(never)).\n\
        system:term_expansion((:- words Ws), Rules) :-\n\
            findall((s(W) --> [W]), (member(W, Ws) ; extra(W)), Rules).\n";
    let grammar = ":- use_module(library(lists_of)).\n%@start s(LF)\n:- words [owl, jay].\n";
    let files = folder(&[("g.pl", grammar), ("swi/library/lists_of.pl", library)]);
    assert_quiet_answer(&run(files.path(), &["generate", "g.pl", "jay"]), "jay\n");
    assert!(!files.path().join("made").exists());
}

#[test]
fn a_file_from_elsewhere_is_not_quoted_unless_it_reads_as_prolog() {
    let files = folder(&[
        ("g/g.pl", ":- include('../private').\n:- include(own).\n%@start s(LF)\ns(X) --> w(X).\n"),
        ("g/own.pl", "a visible slip.\n"),
        (
            "private",
            "w(a) --> [a]. % hunter2\nlogin hunter2 here.\n%@hunter2\nw(Lone) --> [b]. % hunter2\n",
        ),
    ]);
    for format in ["text", "short", "json"] {
        let mut arguments = vec!["check", "g/g.pl", "--all"];
        arguments.extend(["--format", format].into_iter().filter(|_| format != "text"));
        let Run { out, err, status } = run(files.path(), &arguments);
        let all = out + &err;
        assert!(status == 1 && !all.contains("hunter2"), "{all}");
        assert_has(&all, "line 2 does not read as Prolog");
        assert!(format != "text" || all.contains("a visible slip"), "{all}");
    }
    assert_eq!(run(files.path(), &["parse", "g/g.pl", "a"]).out, "a\n");
}

#[test]
fn a_stray_byte_does_not_garble_a_file() {
    let forms = |bytes: &[u8]| on_grammar(bytes, "generate", &["a", "--start", "s(LF)"]).out;
    assert_eq!(forms(b"% caf\xe9, d\xe9j\xe0\ns(a) --> ['Zo\xc3\xab']. % \xe9"), "Zoë\n");
    // These two bytes of Windows-1252 look like UTF-8.
    assert_eq!(forms(b"s(a) --> ['\x84gro\xdf\x93', '\xe4']."), "„groß“ ä\n");
}

#[test]
fn import_escapes_control_characters() {
    let imported = on_grammar("# a \x1b[31m comment\nS -> 'a\x07b'\n", "import", &[]).out;
    assert!(!imported.contains(['\x1b', '\x07']), "{imported:?}");
    assert_has(&imported, "% a \\x1b\\[31m comment");
}

#[test]
fn fmt_clears_away_what_a_killed_run_has_left() {
    let files = folder(&[("g.pl", "s-->[a].\n"), (".g.pl.dcgen-fmt", "s --")]);
    assert_quiet_answer(&run(files.path(), &["fmt", "g.pl"]), "");
    assert_eq!(std::fs::read_dir(files.path()).unwrap().count(), 1);
    assert_eq!(std::fs::read_to_string(files.path().join("g.pl")).unwrap(), "s --> [a].\n");
}

#[test]
fn a_grammar_with_a_half_for_each_direction_is_a_parser() {
    let letters = "letters([C|Cs]) --> [C], { code_type(C, alpha) }, !, letters(Cs).\n\
        letters([]) --> [].\n%@start s(LF)\n%@terminals codes\n";
    for rules in [
        "s(T) --> { atom(T), atom_codes(T, Cs) }, !, s(Cs).\ns(Cs) --> letters(Cs).",
        "s(T) --> { nonvar(T), length(T, N), N > 0, T = [C|_], C > 0 }, !, T.\ns(Cs) --> letters(Cs).",
        "s(T) --> ( { var(T) } -> letters(T) ; { T = [C|_], C > 0 }, T ).",
    ] {
        let grammar = format!("{letters}{rules}");
        assert_has(&on_grammar(&grammar, "check", &["--all"]).out_and_err(), "for a parser");
        assert_eq!(on_grammar(&grammar, "parse", &["ab"]).out, "[97, 98]\n");
    }
}

impl Run {
    fn out_and_err(self) -> String {
        self.out + &self.err
    }
}

#[track_caller]
fn assert_start(grammar: &str, goal: &str) {
    assert_has(&on_grammar(grammar, "parse", &["x"]).err, &format!("taking `{goal}` as"));
}

#[test]
fn the_start_goal_is_what_the_file_exports_or_uses() {
    let rules = "all(X) --> one(X), end.\nend --> [].\nrow([X]) --> one(X).\none(a) --> [a].\n";
    assert_start(rules, "all(LF)");
    assert_start(&format!(":- module(m, [row//1]).\n{rules}"), "row(LF)");
    assert_start(&format!("go(Ws, X) :- phrase(row(X), Ws).\n{rules}"), "row(LF)");
    let given = "go(Ws, X) :- s([], X, Ws, []).\ns([], a) --> [a].\n";
    assert_start(given, "s([], LF)");
    let fields = "t(H, M, Mode, [a(b)]) --> [H], \":\", [M], { Mode = long }.\n";
    assert_start(
        &format!("{fields}go(Cs, H-M) :- phrase(t(H, M, long, _), Cs)."),
        "t(LF1, LF2, long, _)",
    );
}

#[test]
fn no_guess_goes_by_a_name() {
    let grammar = "top(F, G) --> np(X, whole), vp(X^F, G).\nvp(X^see(X, Y), G) --> [sees], np(Y, G).\n\
        np(al, whole) --> [al].\nnp(that(X, F), whole) --> [one, that], top(F, hole(X)).\n\
        np(X, hole(X)) --> [].\n";
    assert_start(grammar, "top(LF, whole)");
    assert_start(&grammar.replace("whole", "gap").replace("hole", "nogap"), "top(LF, gap)");
    let number = "s(N, f(X)) --> det(N), n(N, X).\ndet(pl) --> [].\ndet(sg) --> [a].\n\
        n(sg, owl) --> [owl].\nn(pl, owl) --> [owls].\n";
    assert_start(number, "s(_, LF)");
    assert_start("first(a) --> [a].\nsentence(b) --> [b].\n", "first(LF)");
}

#[test]
fn a_parser_beside_its_lexer_has_its_own_terminals() {
    let grammar = ":- use_module(library(dcg/basics)).\n%@start sum(LF)\n\
        sum(A+B) --> [A, +, B].\ntokens([T|Ts]) --> blanks, [C], { char_code(T, C) }, tokens(Ts).\n\
        tokens([]) --> [].\n";
    assert_quiet_answer(&on_grammar(grammar, "parse", &["ab + cd"]), "ab+cd\n");
}

#[test]
fn a_grammar_that_is_taken_for_a_printer_keeps_the_parses_of_prolog() {
    let grammar = "%@start s(LF)\ns(n(N)) --> [many], { N > 1 }, !.\n\
        s(X) --> { var(X) }, [any], { X = thing }.\n";
    assert_has(&on_grammar(grammar, "check", &["--all"]).out_and_err(), "for a printer");
    assert_eq!(on_grammar(grammar, "parse", &["any"]).out, "thing\n");
    assert_eq!(on_grammar(grammar, "parse", &["any", "--direction", "generate"]).status, 1);
}
