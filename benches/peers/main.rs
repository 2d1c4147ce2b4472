//! dcgen beside SWI-Prolog, as whole processes. See docs/performance.md.

mod cliffs;
mod measure;
mod samplers;

use clap::{Parser, ValueEnum};

use measure::{Bench, Cost};

const OWN_PEER: &str = "benches/peers/peer.pl";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    Throughput,
    Lookahead,
    Lexicon,
    Scaling,
    Parsing,
    Samplers,
    Cliffs,
}

#[derive(Parser)]
struct Arguments {
    #[arg(long, default_value = "grammars/tutorial.dcg")]
    grammar: String,
    #[arg(long, default_value = "s(LF)")]
    start: String,
    /// One form a line, perhaps with a tab and its sentence. By default, random ones
    #[arg(long)]
    forms: Option<String>,
    /// The forms on which to count failed reductions after training on --forms
    #[arg(long)]
    held_out: Option<String>,
    /// More lexical entries for the grammar. By default, 100,000 nouns for the tutorial's
    #[arg(long)]
    lexicon: Option<String>,
    /// A Prolog program with the command line of benches/peers/peer.pl
    #[arg(long, default_value = OWN_PEER)]
    peer: String,
    /// A Prolog program with the command line of benches/peers/random.pl
    #[arg(long, default_value = samplers::OWN_PEER)]
    random_peer: String,
    /// Only these parts
    #[arg(long, value_enum, value_delimiter = ',')]
    only: Vec<Part>,
    #[arg(long, hide = true)]
    bench: bool,
}

fn column(lines: &str, index: usize) -> String {
    lines
        .lines()
        .filter_map(|line| line.split('\t').nth(index))
        .map(|part| format!("{part}\n"))
        .collect()
}

fn read(path: &str) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn compare(what: &str, one: &Cost, other: &Cost) {
    println!(
        "{what}: {:.2} ({:.1} ms against {:.1} ms)",
        one.seconds / other.seconds,
        1e3 * one.seconds,
        1e3 * other.seconds
    );
}

fn main() {
    let arguments = Arguments::parse();
    let bench = Bench::new();
    let sample = |grammar: &str| {
        bench.dcgen(&["sample", grammar, "--random", "--limit=2000"]).output().repeat(10)
    };
    let pairs = arguments.forms.as_deref().map_or_else(|| sample(&arguments.grammar), read);
    let forms = column(&pairs, 0);
    let is_wanted = |part: &&Part| arguments.only.is_empty() || arguments.only.contains(part);
    for part in Part::value_variants().iter().filter(is_wanted) {
        match part {
            Part::Throughput => throughput(&bench, &arguments, &forms),
            Part::Lookahead => lookahead(&bench, &arguments, &forms),
            Part::Lexicon => lexicon(&bench, &arguments, &forms),
            Part::Scaling => scaling(&bench),
            Part::Parsing if arguments.forms.is_some() => {
                parsing(&bench, &arguments.grammar, &arguments.start, &column(&pairs, 1));
            }
            // Prolog cannot parse with the tutorial's grammar, which is left-recursive.
            Part::Parsing => {
                let grammar = "grammars/weather_en.dcg";
                parsing(&bench, grammar, "report(LF)", &column(&sample(grammar), 1));
            }
            Part::Samplers => samplers::run(&bench, &arguments.random_peer),
            Part::Cliffs => cliffs::run(&bench),
        }
    }
}

fn generate(bench: &Bench, grammar: &str, forms: &str, flags: &[&str]) -> Cost {
    bench.dcgen(&[&["generate", grammar, "--batch", forms], flags].concat())
}

fn throughput(bench: &Bench, Arguments { grammar, start, peer, .. }: &Arguments, forms: &str) {
    let once = bench.file(forms);
    let tenfold = bench.file(&forms.repeat(10));
    let run_peer =
        |engine, forms| bench.run("swipl", &["-O", peer, engine, grammar, start], Some(forms));
    let own = generate(bench, grammar, &once, &[]);
    println!(
        "{} forms, {} sentences",
        forms.lines().count(),
        own.output().split(['\t', '\n']).filter(|it| !it.is_empty()).count()
    );
    let rivals = [
        ("peer reorder", run_peer("reorder", &once)),
        ("peer shdg", run_peer("shdg", &once)),
        ("--engine shdg", generate(bench, grammar, &once, &["--engine=shdg"])),
    ];
    for (name, rival) in &rivals {
        own.must_agree_with(rival, name);
        compare(&format!("{name} / dcgen"), rival, &own);
    }
    let steps = ["--engine=shdg", "--engine=tables"].map(|engine| {
        generate(bench, grammar, &once, &[engine, "--stats"]).statistic("search steps")
    });
    println!(
        "search steps, --engine shdg / tables: {:.1} ({} against {})",
        steps[0] as f64 / steps[1] as f64,
        steps[0],
        steps[1]
    );

    let own_tenfold = generate(bench, grammar, &tenfold, &[]);
    let two_jobs = generate(bench, grammar, &tenfold, &["--jobs=2"]);
    assert!(own_tenfold.output() == two_jobs.output(), "two jobs give other results");
    compare("ten times over, peer reorder / dcgen", &run_peer("reorder", &tenfold), &own_tenfold);
    println!(
        "ten times over, memory: {:.1} MB against {:.1} MB for once",
        own_tenfold.megabytes(),
        own.megabytes()
    );
    compare("ten times over, one job / two jobs", &own_tenfold, &two_jobs);
    compare(
        "ten times over, dcgen / cat of its input and output",
        &own_tenfold,
        &bench.run("cat", &[&tenfold, &bench.file(&own_tenfold.output())], None),
    );
}

fn lookahead(bench: &Bench, arguments: &Arguments, forms: &str) {
    let training = bench.file(forms);
    let tested = bench.file(
        &arguments.held_out.as_deref().map_or(forms.to_owned(), |path| column(&read(path), 0)),
    );
    for flags in [
        &["--lookahead=0"][..],
        &["--lookahead=1"],
        &["--lookahead=2"],
        &["--lookahead=auto"],
        &["--train", &training],
    ] {
        let cost = generate(bench, &arguments.grammar, &tested, &[flags, &["--stats"]].concat());
        let [states, entries, tried, failed] =
            ["states", "entries", "reductions tried", "reductions failed"]
                .map(|name| cost.statistic(name));
        println!(
            "{}: {states} states, {entries} entries, {failed} of {tried} reductions failed",
            flags[0]
        );
    }
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

/// How much longer each form takes with the second grammar, with the time to load it taken out.
fn time_for_each_form(bench: &Bench, grammars: [&str; 2], forms: &str) -> f64 {
    let none = bench.file("");
    let many = bench.file(forms);
    let [small, large] = grammars.map(|grammar| {
        generate(bench, grammar, &many, &[]).seconds - generate(bench, grammar, &none, &[]).seconds
    });
    large / small
}

fn lexicon(bench: &Bench, arguments: &Arguments, forms: &str) {
    let nouns =
        || lines(50_000, |n| format!("noun(sg, n{n}) --> [n{n}].\nnoun(pl, n{n}) --> [n{n}s]."));
    let words = arguments.lexicon.as_deref().map_or_else(nouns, read);
    let source = read(&arguments.grammar);
    let tenth: String = words.split_inclusive('\n').take(words.lines().count() / 10).collect();
    let [large, smaller] = [&words, &tenth].map(|words| bench.file(&format!("{source}{words}")));
    let one_form =
        |grammar: &str| bench.dcgen(&["generate", grammar, forms.lines().next().unwrap()]);
    let own = one_form(&large);
    let own_smaller = one_form(&smaller);
    compare(
        "large lexicon, consult / one form",
        &bench.run("swipl", &["-g", "halt", &large], None),
        &own,
    );
    let states = |grammar: &str| {
        bench
            .dcgen(&["show", grammar, "states"])
            .output()
            .lines()
            .filter(|line| line.starts_with("State"))
            .count()
    };
    println!(
        "large lexicon: {:.0} MB, {} states against {}",
        own.megabytes(),
        states(&large),
        states(&arguments.grammar)
    );
    println!(
        "large lexicon, time for each form: {:.2}",
        time_for_each_form(bench, [&arguments.grammar, &large], &forms.repeat(10))
    );
    compare("lexicon ten times as large, time", &own, &own_smaller);
    println!(
        "lexicon ten times as large, memory: {:.2}",
        own.megabytes() / own_smaller.megabytes()
    );

    let raised = "%@start s(LF)\ns(S) --> np((X^P)^S), tv(X^Y^Q), np((Y^Q)^P).\nnp((X^S)^S) --> name(X).\ntv(X^Y^see(X, Y)) --> [sees].\n";
    let [few, many] = [10, 10_000].map(|count| {
        bench.file(&(raised.to_owned() + &lines(count, |n| format!("name(n{n}) --> [n{n}]."))))
    });
    let forms = lines(300_000, |n| format!("see(n{}, n{})", n % 10, n % 7));
    println!(
        "10,000 type-raised names, time for each form: {:.2}",
        time_for_each_form(bench, [&few, &many], &forms)
    );
}

fn scaling(bench: &Bench) {
    let grammar = bench.file(
        "%@start s(LF)\ns(two(X)) --> s(X), ([a] ; [b]).\ns(one(X)) --> s(X), [a].\ns(z) --> [z].",
    );
    let nested = |functor: &str, depth: usize, copies| {
        bench.file(
            &format!("{}z{}\n", format!("{functor}(").repeat(depth), ")".repeat(depth))
                .repeat(copies),
        )
    };
    let [deep, shallow] =
        [10_000, 1000].map(|depth| generate(bench, &grammar, &nested("one", depth, 100), &[]));
    compare("form ten times as deep, time", &deep, &shallow);
    println!("form ten times as deep, memory: {:.2}", deep.megabytes() / shallow.megabytes());
    for flag in ["--count", "--limit=10"] {
        let [many, single] = ["two", "one"]
            .map(|functor| generate(bench, &grammar, &nested(functor, 60, 1), &[flag]));
        compare(&format!("2^60 paraphrases / one, {flag}"), &many, &single);
    }
}

fn parsing(bench: &Bench, grammar: &str, start: &str, sentences: &str) {
    let sentences = bench.file(sentences);
    let prolog = bench.run("swipl", &["-O", OWN_PEER, "parse", grammar, start], Some(&sentences));
    let own = bench.dcgen(&["parse", grammar, "--batch", &sentences]);
    let counts = |cost: &Cost| {
        cost.output()
            .lines()
            .map(|line| line.split('\t').filter(|it| !it.is_empty()).count())
            .collect::<Vec<_>>()
    };
    assert!(counts(&own) == counts(&prolog), "Prolog finds another number of forms");
    compare("parsing, Prolog / dcgen", &prolog, &own);
}
