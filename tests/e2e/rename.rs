//! Rename is whole and keeps the sentences, or refuses and says why.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::editor::each;
use crate::workspace::{NOUNS, VERBS, WORDS, Workspace};
use crate::{assert_has, dcgen_with_input};

/// The text of a saved file after the edits of a response.
fn edited(workspace: &Workspace, name: &str, response: &Value) -> String {
    let mut lines: Vec<String> = workspace.read(name).split('\n').map(str::to_owned).collect();
    let changes =
        response["result"]["documentChanges"].as_array().unwrap_or_else(|| panic!("{response}"));
    let own = changes.iter().filter(|it| it["textDocument"]["uri"] == workspace.uri(name));
    for edit in own.flat_map(|it| it["edits"].as_array().unwrap()).rev() {
        let number = |end: &str, field: &str| edit["range"][end][field].as_u64().unwrap() as usize;
        let columns = number("start", "character")..number("end", "character");
        lines[number("start", "line")].replace_range(columns, edit["newText"].as_str().unwrap());
    }
    lines.join("\n")
}

/// The text after renaming what is at `$0`, or the reason for a refusal.
fn renamed(marked: &str, new_name: &str) -> Result<String, String> {
    let mut workspace = Workspace::new(&[("g.dcg", &marked.replace("$0", ""))]);
    workspace.open("g.dcg");
    let response = workspace.ask("rename", "g.dcg", marked.find("$0").unwrap(), new_name);
    match response["error"]["message"].as_str() {
        Some(reason) => Err(reason.to_owned()),
        None => Ok(edited(&workspace, "g.dcg", &response)),
    }
}

#[test]
fn a_name_changes_wherever_it_has_that_meaning() {
    // `@` is the old name where it is to change.
    for text in [
        "s(X) --> [W], { lex(W, X), atom(W) }.\nlex(old, $0@).\n%#example \"old\" @",
        "s(X) --> [W], { member(W-X, [old-$0@]) }.\ns(N) --> [N], { number(N) }.",
        "s(X) --> [W], { stem(S, X), atom_concat(S, s, W) }.\nstem(old, $0@).",
        "s($0@(X)) --> { member(X, [old]), atom_codes(X, Codes) }, Codes.",
        "%#unordered [], @/2\ns($0@(a, b)) --> [old].",
        "s(X) --> opt(n(X)).\nopt(C) --> C.\nn($0@) --> [old].",
        "s($0@) --> [a].\nmain :- phrase(s(X), [old]), term_to_atom(X, _), X == @.",
        ":- module(m, [@//1]).\n%#start @(LF)\n$0@(old) --> [old].\nmain :- time(m:@(_, [old], [])).",
        "s(Xs) --> [a], { maplist($0@, [a], Xs), call(@(a), _) }.\n@(a, b).\n@(a, old).",
    ] {
        let with = |name| text.replace('@', name).replace("%#", "%@");
        assert_eq!(renamed(&with("old"), "new"), Ok(with("new").replace("$0", "")));
    }
    // No name decides which start goal is guessed.
    assert_eq!(renamed("t --> [b].\n$0s --> [a].", "zz"), Ok("t --> [b].\nzz --> [a].".to_owned()));
    assert_eq!(renamed("s(X) --> { X=$0a }.", "++"), Ok("s(X) --> { X='++' }.".to_owned()));
}

#[test]
fn a_caller_is_reached_or_refused_however_it_loads_the_grammar() {
    let grammar = ":- module(g, [s//1, n//1]).\ns(X) --> n(X).\nn(cat) --> [cat].\n";
    let call = "main :- phrase(n(_), [cat]).\n";
    let rename = |name: &str, text: &str| {
        let mut workspace = Workspace::new(&[("g.pl", grammar), (name, text)]);
        workspace.open("g.pl");
        let response = workspace.ask("rename", "g.pl", grammar.find("n(cat)").unwrap(), "new");
        match response["error"]["message"].as_str() {
            Some(reason) => Err(reason.to_owned()),
            None => Ok(edited(&workspace, name, &response)),
        }
    };
    for load in [
        ":- use_module(app(g)).",
        ":- use_module(library(g)).",
        ":- initialization(use_module(g)).",
        "go :- use_module(g).",
        "% Loaded by some other file.",
    ] {
        let reason = rename("far/main.pl", &format!("{load}\n{call}")).unwrap_err();
        assert_has(&reason, "line 2 of main.pl has `n` too");
    }
    let tests = format!(":- use_module(g).\n{call}");
    assert_eq!(rename("g.plt", &tests), Ok(tests.replace("(n(", "(new(")));
    let unrelated = format!("n(dog) --> [dog].\n{call}");
    assert_eq!(rename("other.pl", &unrelated), Ok(unrelated));
}

#[test]
fn a_refusal_says_why() {
    for (text, new_name, reason) in [
        ("s(X) --> [X], { n(X) }.\nn($0cat).", "new", "a word of the sentences by line 1 of g.dcg"),
        ("s(X) --> [X], { member(X, [$0cat]) }.", "new", "a word of the sentences"),
        ("s(a) --> w($0cat).\nw(W) --> [W].", "new", "a word of the sentences"),
        ("s(X) --> [W], { n(X), atom_concat(X, s, W) }.\nn($0cat).", "new", "spelling"),
        ("s(X) --> [N], { n(X), N is X }.\nn($0pi).", "new", "evaluated"),
        ("s(X) --> opt(n(X)).\nopt(C) --> C.\n$0n(a) --> [a].", "new", "also an argument"),
        ("s(X) --> [a], { G =.. [p, X], G }.\n$0q(a).", "new", "makes its goals as it runs"),
        ("s(X) --> [X], { $0atom(X) }.", "new", "not defined"),
        ("s(X) --> [X], { $0n(X) }.\nn(a).", "atom", "built into Prolog"),
        ("s(X) --> $0n(X).\nn(a) --> [a].", "call", "built into Prolog"),
        ("s(X) --> $0n(X).\nn(a) --> [a].\nn(b) --> [b]", "new", "mend line 3 of g.dcg"),
        ("%@example \"a\" f(a\ns(f($0a)) --> [b].", "new", "mend line 1 of g.dcg"),
        (":- [gone].\ns($0a) --> [b].", "new", "cannot load `gone`"),
        ("s($0a) --> [a].\ns(b) --> [b].", "b", "in use already"),
        ("s(a$0+b) --> [a].", "new", "an operator"),
        ("s($0a) --> [a].", "dynamic", "an operator"),
        ("%@start s($0LF, X)\ns(a, b) --> [a].", "Y", "marks the logical form"),
        ("s(a) --> [a].\n$0t(b) --> [b].\nu(c) --> [c].", "s", "in use already"),
    ] {
        assert_has(&renamed(text, new_name).expect_err(text), reason);
    }
}

#[test]
fn it_reaches_closed_grammars_and_the_present_text_of_each_file() {
    let mut workspace = Workspace::shared();
    let uri = workspace.open("a/nouns.dcg");
    workspace.client.diagnostics(&uri, 0);
    let words = format!("% Words\n{WORDS}");
    workspace.write("words/words.pl", &words);
    let response = workspace.ask("rename", "a/nouns.dcg", NOUNS.find("n(X)").unwrap(), "noun");
    for (name, text) in
        [("a/nouns.dcg", NOUNS), ("b/c/verbs.dcg", VERBS), ("words/words.pl", &words)]
    {
        assert_eq!(edited(&workspace, name, &response), text.replace("n(", "noun("));
    }
    let versions = each(&response["result"]["documentChanges"], "/textDocument/version");
    assert_eq!(versions, [&json!(0), &Value::Null, &Value::Null]);

    workspace.write("b/speaks.dcg", "%@start u(LF)\n:- ['../words/words'].\nu(X) --> n(X), [X].");
    workspace.open("words/words.pl");
    let response = workspace.ask("rename", "words/words.pl", words.find("cat").unwrap(), "puss");
    assert_has(response["error"]["message"].as_str().unwrap(), "line 3 of speaks.dcg");
}

/// Ways to get from a meaning to a word. `A` and `B` are atoms, and `#` is the number of the way.
const WAYS: [&str; 12] = [
    "n(A) --> [B].",
    "n(f(A)) --> [B].",
    "n(X) --> [X], { p#(X) }.\np#(A).",
    "n(X) --> [W], { p#(W, X) }.\np#(A, B).",
    "n(g(X)) --> [X], { member(X, [A, B]) }.",
    "n(X) --> [W], { member(X-W, [A-B]) }.",
    "n(A) --> w#(B).\nw#(W) --> [W].",
    "n(h(X)) --> [W], { p#(X), atom_concat(X, s, W) }.\np#(A).",
    "n(X) --> o#(m#(X)).\no#(C) --> C.\nm#(A) --> [B].",
    "n(X) --> call(m#, X), { X \\== B }.\nm#(A) --> [B].",
    "n(X) --> m#(A, X), k#(B).\nm#(B, B) --> [A].\nm#(A, A) --> [].\nk#(A) --> [].\nk#(B) --> [B].",
    "n(A) --> [W], { G = p#(W), G }.\np#(B).",
];
const ATOMS: [&str; 3] = ["cat", "dog", "owl"];
const TOPS: [&str; 4] =
    ["s(X) --> n(X).", "s(i(X)) --> n(X), n(X).", "s(i(X)) --> n(X), [X].", "s(cat) --> n(dog)."];
const FILES: [&str; 3] = ["words.pl", "one.dcg", "two.dcg"];

/// The forms of every string of up to two words, in each of the two grammars.
fn language(workspace: &Workspace, folder: &str) -> String {
    let words = || {
        ATOMS.iter().flat_map(|atom| [atom.to_string(), format!("{atom}s")]).chain(["fresh".into()])
    };
    let pairs = words().flat_map(|one| words().map(move |other| format!("{one} {other}")));
    let strings = words().chain(pairs).collect::<Vec<_>>().join("\n");
    let parse = |name: &&str| {
        let path = workspace.path(&format!("{folder}/{name}"));
        dcgen_with_input(&["parse", path.to_str().unwrap(), "--batch", "-"], strings.as_bytes()).out
    };
    FILES[1..].iter().map(parse).collect()
}

fn sorted(language: &str) -> Vec<BTreeSet<&str>> {
    language.lines().map(|forms| forms.split('\t').collect()).collect()
}

#[test]
fn random_grammars_keep_their_sentences_and_all_forms_get_the_new_name() {
    let (mut random, mut workspace) = (fastrand::Rng::with_seed(12), Workspace::new(&[]));
    let (mut done, mut refused) = (0, 0);
    for round in 0..16 {
        let mut words = String::new();
        for number in 0..3 {
            let [a, b] = [(); 2].map(|()| random.choice(ATOMS).unwrap());
            let way =
                WAYS[if number == 0 { round % WAYS.len() } else { random.usize(..WAYS.len()) }];
            words +=
                &(way.replace('A', a).replace('B', b).replace('#', &number.to_string()) + "\n");
        }
        let mut top = || format!("%@start s(LF)\n:- [words].\n{}\n", random.choice(TOPS).unwrap());
        let (folder, texts) = (round.to_string(), [words.clone(), top(), top()]);
        let names = FILES.map(|name| format!("{folder}/{name}"));
        names.iter().zip(&texts).for_each(|(name, text)| workspace.write(name, text));
        workspace.open(&names[0]);
        let (before, mut seen) = (language(&workspace, &folder), BTreeSet::new());
        assert!(before.lines().count() > 100);
        for (_, span) in dcgen_syntax::tokens(&words).filter(|it| it.0 == dcgen_syntax::Token::Name)
        {
            let old = &words[span.range()];
            let response = workspace.ask("rename", &names[0], span.start as usize, "fresh");
            if response["result"].is_null() {
                refused += usize::from(ATOMS.contains(&old));
                continue;
            }
            let after = names.each_ref().map(|name| edited(&workspace, name, &response));
            if seen.insert(after.clone()) {
                FILES
                    .iter()
                    .zip(&after)
                    .for_each(|(name, text)| workspace.write(&format!(".after/{name}"), text));
                let is_meaning = ATOMS.contains(&old) || ["f", "g", "h"].contains(&old);
                let expected = if is_meaning { replace_name(&before, old) } else { before.clone() };
                let found = language(&workspace, ".after");
                assert!(
                    sorted(&found) == sorted(&expected),
                    "{old} in {texts:#?} gives {after:#?}"
                );
                done += usize::from(ATOMS.contains(&old));
            }
        }
    }
    assert!(done >= 5 && refused >= 5, "{done} atoms renamed, {refused} refused");
}

fn replace_name(text: &str, old: &str) -> String {
    let pieces = text.split_inclusive(|it: char| !it.is_alphanumeric());
    let renamed = |piece: &str| match piece.strip_prefix(old) {
        Some(rest) if !rest.starts_with(char::is_alphanumeric) => format!("fresh{rest}"),
        _ => piece.to_owned(),
    };
    pieces.map(renamed).collect()
}
