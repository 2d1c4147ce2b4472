//! The grammars with all the sentences of many forms, and the faulty ones.

use std::path::PathBuf;

use crate::{assert_has, dcgen, dcgen_with_input};

fn files(folders: &[&str], extension: &str) -> Vec<PathBuf> {
    let paths = folders
        .iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap())
        .map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}

/// Each grammar, with its forms and their sentences.
fn cases() -> impl Iterator<Item = (String, Vec<Vec<String>>)> {
    files(&["tests/conformance", "tests/grammars"], "cases").into_iter().map(|path| {
        let lines = std::fs::read_to_string(&path)
            .unwrap()
            .lines()
            .map(|line| line.split('\t').map(str::to_owned).collect())
            .collect();
        (path.with_extension("dcg").display().to_string(), lines)
    })
}

#[test]
fn every_setting_gives_all_sentences_and_no_others() {
    for (grammar, cases) in cases() {
        let forms: String = cases.iter().map(|case| format!("{}\n", case[0])).collect();
        for flag in [
            "--lookahead=auto",
            "--lookahead=0",
            "--lookahead=1",
            "--lookahead=2",
            "--engine=shdg",
            "--jobs=3",
        ] {
            let run =
                dcgen_with_input(&["generate", &grammar, "--batch", "-", flag], forms.as_bytes());
            assert_eq!(run.out.lines().count(), cases.len(), "{grammar} {flag}: {}", run.err);
            for (case, line) in cases.iter().zip(run.out.lines()) {
                let (mut found, mut wanted) = (
                    Vec::from_iter(line.split('\t').filter(|it| !it.is_empty())),
                    case[1..].to_vec(),
                );
                found.sort_unstable();
                wanted.sort_unstable();
                assert_eq!(found, wanted, "{grammar} {flag} {}", case[0]);
            }
        }
    }
}

#[test]
fn every_sentence_parses_to_a_form_that_unifies_with_its_own() {
    // The printer passes rule bodies in variables, which only generation follows.
    for (grammar, cases) in cases().filter(|(grammar, _)| !grammar.contains("printer")) {
        let examples = cases.iter().flat_map(|case| {
            case[1..].iter().map(|sentence| format!("%@example \"{sentence}\" {}\n", case[0]))
        });
        let lexicon = format!(
            "'{}'",
            std::path::absolute("tests/conformance/program_lexicon").unwrap().display()
        );
        let source =
            std::fs::read_to_string(&grammar).unwrap().replace("program_lexicon", &lexicon)
                + &examples.collect::<String>();
        let run = crate::on_grammar(source, "test", &[]);
        assert_has(&run.out, " passed, 0 failed");
    }
}

#[test]
fn faults_get_their_diagnostics() {
    for path in files(&["tests/conformance/faults"], "dcg") {
        let run = dcgen(&["check", path.to_str().unwrap(), "--all", "--format=short"]);
        let source = std::fs::read_to_string(&path).unwrap();
        for expected in source.lines().next().unwrap().trim_start_matches("% expect: ").split("; ")
        {
            let [severity, code, _, lines] = expected.split(' ').collect::<Vec<_>>()[..] else {
                panic!("{expected}")
            };
            let is_it = |line: &str| {
                line.contains(&format!("{severity}[{code}]"))
                    && lines.split('|').any(|it| line.contains(&format!(".dcg:{it}:")))
            };
            assert!(run.out.lines().any(is_it), "{expected} in {}", run.out);
        }
        assert_eq!(run.status, i32::from(run.out.contains("error[")));
    }
}

#[test]
fn good_grammars_are_clean_and_their_examples_hold() {
    let is_whole = |path: &PathBuf| {
        !["arithmetic", "_words"].iter().any(|part| path.to_str().unwrap().contains(part))
    };
    for path in files(&["grammars", "tests/conformance", "tests/grammars"], "dcg")
        .into_iter()
        .filter(is_whole)
    {
        let run = dcgen(&["check", path.to_str().unwrap(), "--format=short"]);
        assert!(run.out.lines().all(|line| line.contains("duplicate-derivation")), "{}", run.out);
    }
}
