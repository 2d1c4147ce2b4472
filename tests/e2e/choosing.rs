//! `--best` and `--like`.

use dcgen_compiler::{Grammar, Options, Request, import_nltk};

use crate::{Run, assert_has, batch_on_grammar, dcgen, on_grammar};

const WORDS: &str = "%@start s(LF)
s([]) --> [].
s([X|Xs]) --> w(X), s(Xs).
w(a) --> [big].
%@weight 2
w(a) --> [large].
w(b) --> [small].
w(b) --> [little].
";

/// Gaps stand around each value, and the library reads them.
const JSON: &str = r#"%@start element(LF)
%@terminals codes
:- use_module(library(dcg/basics)).
element(V) --> blanks, value(V), blanks.
value(obj(Ms)) --> "{", ( blanks, "}" -> { Ms = [] } ; members(Ms), "}" ).
value([]) --> "[", blanks, "]", !.
value(Vs) --> "[", values(Vs), "]".
value(N) --> integer(N).
value(str(S)) --> str(S).
members([K-V|Ms]) --> blanks, str(K), blanks, ":", element(V), ( "," -> members(Ms) ; { Ms = [] } ).
values([V|Vs]) --> element(V), ( "," -> values(Vs) ; { Vs = [] } ).
str(S) --> "\"", string_without(`"`, Cs), "\"", { atom_codes(S, Cs) }.
"#;

fn like(grammar: &str, samples: impl AsRef<[u8]>, command: &str, input: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, samples).unwrap();
    on_grammar(grammar, command, &[input, "--like", file.path().to_str().unwrap()])
}

#[test]
fn a_weight_decides_and_then_the_earlier_rule() {
    let run = on_grammar(WORDS, "generate", &["[a, b]", "--best", "--limit", "9"]);
    assert_eq!(run.out, "large small\nlarge little\nbig small\nbig little\n");
    assert_eq!(on_grammar(WORDS, "paraphrase", &["big little", "--best"]).out, "large small\n");
    let facts = "%@start s(LF)\ns(X) --> [W], { n(W, X) }.\nn(car, c).\n%@weight 3\nn(auto, c).\n";
    let run = on_grammar(facts, "generate", &["c", "--best", "--format=json"]);
    assert_has(&run.out, r#""sentences":["auto"],"scores":[1.0986"#);
}

#[test]
fn a_batch_has_the_best_of_each_form() {
    let run =
        batch_on_grammar(WORDS, "generate", &["--best", "--batch=-"], "[b, a]\n[c]\n[]\n[a]\n");
    assert_eq!((run.status, &*run.out), (1, "small large\n\n\nlarge\n"));
}

#[test]
fn the_best_of_more_sentences_than_can_be_listed_is_found() {
    let form = format!("[{}]", ["a, b"; 30].join(", "));
    let run = on_grammar(WORDS, "generate", &[&form, "--best"]);
    assert_eq!((run.out.trim(), &*run.err), (&*["large small"; 30].join(" "), ""));
    let run = like(WORDS, "big little big little\n", "generate", &form);
    assert_eq!(run.out.trim(), ["big little"; 30].join(" "));
}

#[test]
fn the_search_of_a_forest_agrees_with_sorting_all_sentences() {
    let grammar = Grammar::from_source(WORDS);
    let samples = "big small large\nlittle large\nsmall little big\n[b, b]\tlittle little\n";
    let generator = grammar.compile_with(Options::default().like(samples));
    let form = grammar.form("[a, b, b, a, a, b, a, b]").unwrap();
    let best = |count| {
        let mut request = Request::default();
        request.best = count;
        generator.generate_with(&form, &request)
    };
    let all = best(1000);
    assert_eq!(all.sentences.len(), 256);
    let scores = all.scores.unwrap();
    assert!(scores.is_sorted_by(|one, other| one >= other) && scores[0] > scores[255]);
    let first = best(20);
    assert_eq!(generator.best(&form).as_ref(), first.sentences.first());
    assert_eq!(first.scores.unwrap(), scores[..20]);
}

#[test]
fn a_sentence_that_prolog_refutes_is_never_the_best() {
    let grammar = "%@start s(LF)\n%@direction parse\ns(b) --> [x], !.\n\
        %@weight 9\ns(a) --> [x].\ns(a) --> [y].\n";
    assert_eq!(on_grammar(grammar, "generate", &["a", "--best", "--limit=5"]).out, "y\n");
}

#[test]
fn samples_are_read_as_people_save_them_and_bad_lines_are_counted() {
    let text = "\u{feff}Little.\r\nhuge\r\n\r\n[a]\tsmall\r\n";
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &utf16).unwrap();
    let generator =
        Grammar::from_source(WORDS).compile_with(Options::default().like_file(&file).unwrap());
    assert_has(&generator.learn().unwrap()[0], "skipped 2 of 3 lines");
    let run = like(WORDS, utf16, "generate", "[b]");
    assert_eq!((run.status, &*run.out), (0, "little\n"));
    assert_has(&run.err, "skipped 2 of 3 lines, which do not parse; the first is line 2");
}

#[test]
fn a_grammar_names_its_samples_and_a_bad_line_is_an_error_at_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.dcg");
    std::fs::write(&path, format!("%@like seen.txt\n{WORDS}")).unwrap();
    let best = || dcgen(&["generate", path.to_str().unwrap(), "[b]", "--best"]);
    assert_eq!(best().status, 2);
    assert_has(&best().err, "g.dcg:1:8: cannot read the samples `seen.txt`");
    std::fs::write(folder.path().join("seen.txt"), "little\n").unwrap();
    assert_eq!(best().out, "little\n");
    let run = on_grammar(format!("%@weight 0\n{WORDS}"), "generate", &["[b]", "--best"]);
    assert_has(&run.err, "g.dcg:1:10: `0` is no weight");
}

#[test]
fn indentation_grows_beyond_the_nesting_of_the_sample() {
    let sample = "{\n  \"a\": 1,\n  \"b c\": [\n    2,\n    \"d\"\n  ]\n}\n";
    let run = like(JSON, sample, "generate", "[obj([k-[[-1, []], str('x  y')], m-obj([])]), 3]");
    let expected = r#"[
  {
    "k": [
      [
        -1,
        []
      ],
      "x  y"
    ],
    "m": {}
  },
  3
]
"#;
    assert_eq!((&*run.out, &*run.err), (expected, ""));
}

#[test]
fn neither_examples_nor_empty_brackets_outvote_the_layout_of_a_sample() {
    let grammar = format!("%@example \"[1,[2,3],[4]]\"\n{JSON}");
    let run = like(&grammar, "[\n  [],\n  [],\n  []\n]\n", "generate", "[5, [6]]");
    assert_eq!(run.out, "[\n  5,\n  [\n    6\n  ]\n]\n");
}

#[test]
fn a_filling_that_would_change_the_form_is_left_out() {
    let grammar = r#"%@start s(LF)
%@terminals codes
:- use_module(library(dcg/basics)).
s(p(A, B, C)) --> integer(A), whites, integer(B), whites, "=", whites, integer(C).
"#;
    // Only the sign lets the sample do without its first space.
    assert_eq!(like(grammar, "1-2 = 3", "generate", "p(4, 5, 6)").out, "4 5 = 6\n");
}

#[test]
fn the_likeliest_form_follows_probabilities_and_samples() {
    let pcfg = |to_verb: f64| {
        let source = format!(
            "S -> 'see' N [{}] | S P [{to_verb}]\nN -> 'owls' [.8] | N P [.2]\nP -> 'here' [1.0]",
            1.0 - to_verb
        );
        import_nltk(&source).unwrap()
    };
    let best = |dcg: String| on_grammar(dcg, "parse", &["see owls here", "--best"]).out;
    assert_eq!(best(pcfg(0.25)), "s(s(see, n(owls)), p(here))\n");
    assert_eq!(best(pcfg(0.125)), "s(see, n(n(owls), p(here)))\n");
    let senses = "%@start s(LF)\ns(X) --> n(X).\ns(X) --> v(X).\n\
        n(tin) --> [can].\nv(able) --> [can].\nv(go) --> [go].\n";
    assert_eq!(on_grammar(senses, "parse", &["can", "--best"]).out, "tin\n");
    let in_context = format!("{senses}s(x(X)) --> [we], v(X).\n");
    assert_eq!(like(&in_context, "go\ngo\nwe can\nwe can\n", "parse", "can").out, "able\n");
}

#[test]
fn the_likeliest_of_more_parses_than_can_be_listed_is_found() {
    let source = "S -> 'see' N [.5] | S P [.5]\nN -> 'owls' [.75] | N P [.25]\nP -> 'near' N [1.0]";
    let sentence = format!("see owls{}", " near owls".repeat(20));
    let run =
        on_grammar(import_nltk(source).unwrap(), "parse", &[&sentence, "--best", "--limit=3"]);
    // Each phrase is twice as likely on the verb as on a noun.
    let best = format!("{}s(see, n(owls)){}", "s(".repeat(20), ", p(near, n(owls)))".repeat(20));
    let forms = Vec::from_iter(run.out.lines());
    assert_eq!((forms[0], forms.len(), &*run.err), (&*best, 3, ""));
    assert!(forms[1..].iter().all(|form| form.matches("n(n(").count() == 1));
}
