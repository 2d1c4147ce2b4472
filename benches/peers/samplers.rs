//! `dcgen sample --random` beside a random interpreter in Prolog and beside Grammarinator.

use std::process::Command;

use crate::measure::{Bench, Cost};

pub const OWN_PEER: &str = "benches/peers/random.pl";
const FOLDER: &str = "benches/peers/languages";

/// Without a bound, Grammarinator's derivations of some of these languages would not end.
const DEPTH: &str = "--max-depth=20";

/// A start goal of a DCG, and the ANTLR grammar of the same language.
struct Language {
    dcg: &'static str,
    start: &'static str,
    antlr: &'static str,
}

const LANGUAGES: [Language; 5] = [
    Language { dcg: "expressions", start: "sum", antlr: "Expressions" },
    Language { dcg: "xml", start: "element", antlr: "Xml" },
    Language { dcg: "declarations", start: "program", antlr: "Declarations" },
    Language { dcg: "checksums", start: "computed", antlr: "Checksums" },
    Language { dcg: "checksums", start: "tested", antlr: "Checksums" },
];

/// What a generator has written.
struct Rate {
    characters_a_second: f64,
    mean_length: usize,
}

pub fn run(bench: &Bench, prolog_peer: &str) {
    let has_grammarinator = Command::new("grammarinator-process").arg("--version").output().is_ok();
    if !has_grammarinator {
        println!("random texts: Grammarinator is left out; `pip install grammarinator` adds it");
    }
    for language in &LANGUAGES {
        let peer = language.rate(bench, |count| {
            let arguments = ["-O", prolog_peer, &language.grammar(), language.start, count];
            bench.run_once("swipl", &arguments, None)
        });
        language.compare(bench, "Prolog", &peer);
        if has_grammarinator {
            language.compare(bench, "Grammarinator", &language.rate_of_grammarinator(bench));
        }
    }
}

impl Language {
    fn grammar(&self) -> String {
        format!("{FOLDER}/{}.dcg", self.dcg)
    }

    fn rate_of_grammarinator(&self, bench: &Bench) -> Rate {
        let source = format!("{FOLDER}/{}.g4", self.antlr);
        let folder = bench.folder();
        bench.run_once("grammarinator-process", &[&source, "--out", &folder], None);
        let class = format!("{0}Generator.{0}Generator", self.antlr);
        let flags =
            [&class, "--sys-path", &folder, DEPTH, "--stdout", "--jobs=1", "--random-seed=1"];
        self.rate(bench, |count| {
            bench.run_once("grammarinator-generate", &[&flags[..], &["-n", count]].concat(), None)
        })
    }

    /// dcgen is asked for lengths around the peer's mean.
    fn compare(&self, bench: &Bench, name: &str, peer: &Rate) {
        let lengths = format!("--length={}..{}", peer.mean_length / 2, peer.mean_length * 3 / 2);
        let grammar = self.grammar();
        let flags = ["sample", &grammar, "--start", self.start, "--repeats", &lengths, "--limit"];
        let own = self.rate(bench, |count| {
            bench.run_once(env!("CARGO_BIN_EXE_dcgen"), &[&flags[..], &[count]].concat(), None)
        });
        println!(
            "random {} ({}), dcgen / {name}: {:.1} ({:.0} characters a second against {:.0}, mean length {} against {})",
            self.dcg,
            self.start,
            own.characters_a_second / peer.characters_a_second,
            own.characters_a_second,
            peer.characters_a_second,
            own.mean_length,
            peer.mean_length,
        );
    }

    /// Asks for more texts until they take half a second of processor time beyond the generator's start.
    /// It stops the benchmark unless Prolog parses them all.
    fn rate(&self, bench: &Bench, generate: impl Fn(&str) -> Cost) -> Rate {
        let generate = |count: usize| {
            let cost = generate(&count.to_string());
            cost.must_succeed();
            cost
        };
        let start = generate(1).processor_seconds();
        let mut count = 50;
        let mut cost = generate(count);
        while cost.processor_seconds() < start + 0.5 {
            count *= if cost.processor_seconds() < start + 0.05 { 10 } else { 3 };
            cost = generate(count);
        }
        let texts = cost.output();
        assert_eq!(texts.lines().count(), count, "{}: some texts are missing", self.dcg);
        let judge = ["-O", OWN_PEER, &self.grammar(), self.start];
        let invalid = bench.run_once("swipl", &judge, Some(&bench.file(&texts)));
        invalid.must_succeed();
        assert_eq!(invalid.output(), "", "{}: Prolog does not parse these", self.dcg);
        let characters = texts.len() - count;
        Rate {
            characters_a_second: characters as f64 / (cost.processor_seconds() - start),
            mean_length: (characters + count / 2) / count,
        }
    }
}
