//! Replays typing against the server over standard input and output. See docs/performance.md.

#[path = "../tests/e2e/client.rs"]
mod client;

use std::time::{Duration, Instant};

use clap::Parser;

use client::Client;

const URI: &str = "untitled:grammar";
const FAILING_EXAMPLE: &str = "%@example \"no such words\" no_such(form)";
const ENDLESS: &str =
    "%@start s(LF)\n%@example \"a\" a\ns(a) --> [a], { grow([]) }.\ngrow(L) :- grow([x|L]).\n";
/// The pause between two keys.
const PAUSE: Duration = Duration::from_millis(30);

#[derive(Parser)]
struct Arguments {
    #[arg(long, default_value = "grammars/tutorial.dcg")]
    grammar: String,
    /// More lexical entries for the grammar. By default, 100,000 nouns for the tutorial's
    #[arg(long)]
    lexicon: Option<String>,
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let arguments = Arguments::parse();
    let small = std::fs::read_to_string(&arguments.grammar).unwrap();
    let nouns = || {
        (0..50_000)
            .map(|n| format!("noun(sg, n{n}) --> [n{n}].\nnoun(pl, n{n}) --> [n{n}s].\n"))
            .collect()
    };
    let large = small.clone()
        + &arguments.lexicon.map_or_else(nouns, |path| std::fs::read_to_string(path).unwrap());
    let failing = format!("{FAILING_EXAMPLE}\n{large}");
    for (name, text) in [("large", &large), ("large, failing", &failing), ("small", &small)] {
        let cold = cold_check(text);
        println!("{name} grammar, cold check: {cold:.1} ms");
        let mut typist = Typist::new(text);
        for (what, place) in
            [("lexicon", in_last_word(text)), ("phrasal rule", in_first_rule(text))]
        {
            let mut times: Vec<f64> = (0..200).map(|_| typist.key(place, PAUSE)).collect();
            times.sort_by(f64::total_cmp);
            println!(
                "  edit to the {what}: median {:.1} ms, 95th percentile {:.1} ms, 1/{:.1} of the check",
                times[100],
                times[190],
                cold / times[190]
            );
        }
    }
    let start = Instant::now();
    let mut endless = Typist::new(ENDLESS);
    endless.client.wait_for(|message| message.to_string().contains("limit-exceeded"));
    println!(
        "an endless goal is refused after {:.0?}: {}",
        start.elapsed(),
        endless.memory("VmHWM")
    );
    let mut typist = Typist::new(&small);
    for _ in 0..5 {
        for key in 0..2000 {
            typist.key(
                if key / 20 % 2 == 0 { in_last_word(&small) } else { in_first_rule(&small) },
                Duration::ZERO,
            );
        }
        println!("after {} edits: {}", typist.version, typist.memory("VmRSS"));
    }
}

fn cold_check(text: &str) -> f64 {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let once = |_| {
        let start = Instant::now();
        std::process::Command::new(env!("CARGO_BIN_EXE_dcgen"))
            .arg("check")
            .arg(file.path())
            .output()
            .unwrap();
        1e3 * start.elapsed().as_secs_f64()
    };
    (0..5).map(once).fold(f64::MAX, f64::min)
}

/// The line and column at the end of the last entry's word.
fn in_last_word(text: &str) -> (usize, usize) {
    let (line, entry) =
        text.lines().enumerate().filter(|(_, line)| line.ends_with("].")).last().unwrap();
    (line, entry.trim_end_matches([']', '.', '\'']).len())
}

/// The same in the first phrasal rule that ends in a word.
fn in_first_rule(text: &str) -> (usize, usize) {
    let is_phrasal =
        |line: &str| line.contains("-->") && line.contains("), [") && line.ends_with("].");
    let (line, rule) = text.lines().enumerate().find(|(_, line)| is_phrasal(line)).unwrap();
    (line, rule.trim_end_matches([']', '.']).trim_end_matches('\'').len())
}

struct Typist {
    client: Client,
    version: usize,
    random: fastrand::Rng,
}

impl Typist {
    fn new(text: &str) -> Typist {
        let (mut client, _) = Client::start(serde_json::json!({ "capabilities": {} }));
        client.open(URI, text);
        client.diagnostics(URI, 0);
        if text.starts_with(FAILING_EXAMPLE) {
            client.wait_for(|message| message.to_string().contains("failed-example"));
        }
        Typist { client, version: 0, random: fastrand::Rng::with_seed(1) }
    }

    fn memory(&self, field: &str) -> String {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.client.server.id()));
        let line = status
            .ok()
            .and_then(|it| Some(it.lines().find(|it| it.starts_with(field))?.to_owned()));
        line.unwrap_or("memory unknown".into())
    }

    /// Types ten letters and deletes them, a key at a time. Returns the milliseconds to the diagnostics.
    fn key(&mut self, (line, column): (usize, usize), pause: Duration) -> f64 {
        std::thread::sleep(pause);
        let is_typing = self.version % 20 < 10;
        let letter = self.random.lowercase().to_string();
        let start = Instant::now();
        self.version += 1;
        self.client.edit(
            URI,
            self.version,
            (line, column, column + usize::from(!is_typing)),
            if is_typing { &letter } else { "" },
        );
        self.client.diagnostics(URI, self.version);
        1e3 * start.elapsed().as_secs_f64()
    }
}
