//! Other styles of grammar than the paper's, beside SWI-Prolog. See docs/performance.md.

#[allow(dead_code)]
#[path = "peers/measure.rs"]
mod measure;

use clap::Parser;

use measure::{Bench, Cost};

const PEER: &str = "benches/peers/peer.pl";

#[derive(Parser)]
struct Arguments {
    /// A parser of JSON on codes
    #[arg(long)]
    json: Option<String>,
    /// Grammars with computed forms and with examples
    #[arg(long, num_args = 1.., default_value = "grammars/lambda.dcg")]
    computed: Vec<String>,
    /// Only the parts with these names: document, computed, lexicon, features, growth, large, endless
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let arguments = Arguments::parse();
    let bench = Bench::new();
    let parts: [(&str, &dyn Fn()); 7] = [
        ("document", &|| arguments.json.iter().for_each(|it| document(&bench, it))),
        ("computed", &|| computed(&bench, &arguments.computed)),
        ("lexicon", &|| lexicon(&bench)),
        ("features", &|| features(&bench)),
        ("growth", &|| growth(&bench)),
        ("large", &|| large(&bench)),
        ("endless", &|| endless(&bench)),
    ];
    let is_wanted =
        |name: &str| arguments.only.is_empty() || arguments.only.iter().any(|it| it == name);
    parts.iter().filter(|it| is_wanted(it.0)).for_each(|it| it.1());
}

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    Vec::from_iter((0..count).map(line)).join("\n") + "\n"
}

fn compare(what: &str, one: &Cost, other: &Cost) {
    let [time, other_time] = [one, other].map(|it| 1e3 * it.seconds);
    let memory = format!("{:.0} MB against {:.0} MB", one.megabytes(), other.megabytes());
    println!(
        "{what}: {:.2} ({time:.1} ms against {other_time:.1} ms, {memory})",
        time / other_time
    );
}

fn prolog(bench: &Bench, grammar: &str, goal: &str) -> Cost {
    bench.run("swipl", &["-O", "-g", goal, "-t", "halt", grammar], None)
}

fn start_of(source: &str) -> &str {
    source.lines().find_map(|it| it.strip_prefix("%@start ")).expect("a %@start line")
}

fn document(bench: &Bench, grammar: &str) {
    let source = std::fs::read_to_string(grammar).unwrap();
    let [small, large] = [1500, 15_000].map(|count| {
        let record =
            |n| format!(r#"{{"id": {n}, "name": "item {n}", "tags": ["a", "bc"], "on": true}}"#);
        let text =
            bench.file(&format!("[{}]\n", Vec::from_iter((0..count).map(record)).join(", ")));
        let read = format!("read_file_to_codes('{text}', Text, []), append(Codes, [10], Text)");
        let peer = prolog(
            bench,
            grammar,
            &format!("{read}, forall(phrase({}, Codes), (writeq(LF), nl))", start_of(&source)),
        );
        let parsed = bench.dcgen(&["parse", grammar, "--batch", &text]);
        let printed = bench.dcgen(&[
            "generate",
            grammar,
            "--batch",
            &bench.file(&parsed.output()),
            "--limit=1",
        ]);
        assert!(printed.output().len() > 50 * count, "the document is not printed");
        [peer, parsed, printed]
    });
    compare("1 MB of JSON, parse / Prolog's parse", &large[1], &large[0]);
    compare("1 MB of JSON, print / Prolog's parse", &large[2], &large[0]);
    compare("ten times the JSON, parse", &large[1], &small[1]);
    compare("ten times the JSON, print", &large[2], &small[2]);
}

fn computed(bench: &Bench, grammars: &[String]) {
    let start = bench.run("swipl", &["-g", "halt"], None);
    let mut count = 0;
    let mut slower = 0;
    for grammar in grammars {
        let source = std::fs::read_to_string(grammar).unwrap();
        let forms = source
            .lines()
            .filter_map(|it| Some(it.strip_prefix("%@example \"")?.split_once("\" ")?.1));
        let costs =
            Vec::from_iter(forms.map(|form| bench.dcgen(&["generate", grammar, "--", form])));
        count += costs.len();
        slower += costs.iter().filter(|it| it.seconds > start.seconds).count();
        let slowest = costs.iter().max_by(|one, other| one.seconds.total_cmp(&other.seconds));
        slowest.into_iter().for_each(|it| {
            compare(&format!("{grammar}, slowest example / Prolog's start"), it, &start)
        });
    }
    println!("{slower} of {count} examples take longer than Prolog's start");

    // Each relative clause adds four words.
    let form = |clauses: usize| {
        let clause = |inner: String, n: usize| {
            format!("some(X{n}, and(and(poet(X{n}), {inner}), admire(X{}, X{n})))", n - 1)
        };
        let inner = (1..=clauses).rfold(format!("sing(X{clauses})"), clause);
        format!("all(X0, imp(and(sailor(X0), {inner}), sing(X0)))")
    };
    let lambda = "grammars/lambda.dcg";
    let [shortest, rest @ ..] =
        [0, 1, 2, 3, 4, 5].map(|it| bench.dcgen(&["generate", lambda, &form(it)]));
    for cost in &rest {
        compare(
            &format!(
                "lambda terms, {} words / 5",
                cost.output().lines().next().unwrap_or_default().split(' ').count()
            ),
            cost,
            &shortest,
        );
    }
    let nouns = lines(10_000, |n| format!("noun(lam(X, n{n}(X))) --> [n{n}]."));
    let larger = bench.file(&(std::fs::read_to_string(lambda).unwrap() + &nouns));
    let forms = bench.file(&lines(200, |_| form(1)));
    let [larger, plain] =
        [&larger, lambda].map(|it| bench.dcgen(&["generate", it, "--batch", &forms]));
    compare("lambda terms, 200 forms with 10,000 more words / without", &larger, &plain);
}

/// Both directions, on pairs of a form and a sentence.
fn both_ways(bench: &Bench, name: &str, source: &str, pairs: &[(String, String)]) {
    let grammar = bench.file(source);
    let start = start_of(source);
    let forms = bench.file(&lines(pairs.len(), |n| format!("{}.", pairs[n].0)));
    let sentences = bench.file(&lines(pairs.len(), |n| pairs[n].1.clone()));
    let each = format!("forall(phrase({start}, Words), (writeq(Words), nl))");
    let generate = format!(
        "open('{forms}', read, In), repeat, read(In, LF), (LF == end_of_file -> ! ; {each}, fail)"
    );
    let own = bench.dcgen(&["generate", &grammar, "--batch", &forms]);
    assert!(
        own.output() == std::fs::read_to_string(&sentences).unwrap(),
        "{name}: other sentences"
    );
    compare(&format!("{name}, Prolog / generate"), &prolog(bench, &grammar, &generate), &own);
    let peer = bench.run("swipl", &["-O", PEER, "parse", &grammar, start], Some(&sentences));
    compare(
        &format!("{name}, Prolog / parse"),
        &peer,
        &bench.dcgen(&["parse", &grammar, "--batch", &sentences]),
    );
}

fn lexicon(bench: &Bench) {
    let rules = "%@start s(LF)\ns(do(V, X, Y)) --> n(X), [W], { verb(W, V) }, n(Y).\nn(X) --> [the, W], { noun(W, X) }.\n";
    let facts = lines(90_000, |n| format!("noun(n{n}, thing{n})."))
        + &lines(10_000, |n| format!("verb(v{n}, act{n})."));
    let mut random = fastrand::Rng::with_seed(1);
    let pairs = (0..100_000).map(|_| {
        let v = random.usize(..10_000);
        let x = random.usize(..90_000);
        let y = random.usize(..90_000);
        (format!("do(act{v}, thing{x}, thing{y})"), format!("the n{x} v{v} the n{y}"))
    });
    both_ways(bench, "100,000 facts", &(rules.to_owned() + &facts), &Vec::from_iter(pairs));

    // The next word is one of a few, so that printing costs nothing. Loading is taken off.
    let rules = "%@start s(LF)\ns(do(V, X, Y)) --> np(N, X), v(N, V), np(_, Y).\nnp(N, X) --> det(N), n(N, X).\n\
                 det(_) --> [the].\ndet(sg) --> [a].\nv(sg, see) --> [sees].\nv(pl, see) --> [see].\n";
    let nouns = lines(50_000, |n| format!("n(sg, n{n}) --> [n{n}].\nn(pl, n{n}) --> [n{n}s]."));
    let grammar = bench.file(&(rules.to_owned() + &nouns));
    let [complete, parse] = [("complete", ""), ("parse", " the n1s")].map(|(command, rest)| {
        let [all, one] = [50_000, 1].map(|count| {
            let batch = bench.file(&lines(count, |n| format!("the n{n} sees{rest}")));
            bench.dcgen(&[command, &grammar, "--batch", &batch]).seconds
        });
        all - one
    });
    println!("100,000 entries, a call of complete / a parse: {:.2}", complete / parse);
}

/// Ten times the input, in both directions.
fn growth(bench: &Bench) {
    let rules = [
        (
            "a list with goals",
            "s([X|T]) --> [W], { word(W, X) }, s(T).\ns([]) --> [].\nword(a, x).",
        ),
        ("a list with cuts", "s([x|T]) --> [a], !, s(T).\ns([]) --> []."),
        (
            "a threaded list",
            "s(L) --> s(L, [], _).\ns([x|T], A0, A) --> [a], s(T, [x|A0], A).\ns([], A, A) --> [].",
        ),
        (
            "a counted list",
            "s(L) --> s(L, 0).\ns([x|T], N) --> [a], { M is N + 1 }, s(T, M).\ns([], _) --> [].",
        ),
    ];
    for (name, rules) in rules {
        let grammar = bench.file(&format!("%@start s(LF)\n{rules}\n"));
        let [small, large] = [2000, 20_000].map(|length| {
            let sentences = lines(10, |_| vec!["a"; length].join(" "));
            let parsed = bench.dcgen(&["parse", &grammar, "--batch", &bench.file(&sentences)]);
            let generated =
                bench.dcgen(&["generate", &grammar, "--batch", &bench.file(&parsed.output())]);
            assert!(generated.output() == sentences, "{name}: other sentences");
            [parsed, generated]
        });
        compare(&format!("ten times {name}, parse"), &large[0], &small[0]);
        compare(&format!("ten times {name}, generate"), &large[1], &small[1]);
    }
}

/// As a grammar compiler writes rules: every category has all features, and the antecedents so far.
fn features(bench: &Bench) {
    let all = |name: &str| Vec::from_iter((0..26).map(|n| format!("{name}{n}"))).join(", ");
    let f = all("F");
    let g = all("_G");
    let values = |seed: usize| {
        Vec::from_iter(
            (0..26).map(|n| if n % 5 == 0 { format!("v{}", seed % 2) } else { "_".into() }),
        )
        .join(", ")
    };
    let source = format!(
        "%@start t(LF)\nt(S) --> s(S, [], _).\n\
         s(do(V, X, Y), A0, A) --> np(X, {f}, A0, A1), v(V, {f}), np(Y, {g}, A1, A).\n\
         np(the(N), {f}, A, [N|A]) --> [the], n(N, {f}).\n\
         np(same(N), {f}, A, A) --> [that], n(N, {f}), {{ member(N, A) }}.\n\
         np(of(N, X), {f}, A0, A) --> [a], n(N, {f}), [of], np(X, {g}, [N|A0], A).\n{}{}",
        lines(40, |n| format!("n(n{n}, {}) --> [n{n}].", values(n))),
        lines(40, |n| format!("v(v{n}, {}) --> [v{n}].", values(n))),
    );
    let pairs = (0..20_000).map(|n| {
        let x = n % 39;
        let y = n % 39 + 1;
        (
            format!("do(v{x}, of(n{x}, the(n{y})), same(n{y}))"),
            format!("a n{x} of the n{y} v{x} that n{y}"),
        )
    });
    both_ways(bench, "26 features", &source, &Vec::from_iter(pairs));
}

fn large(bench: &Bench) {
    let mut random = fastrand::Rng::with_seed(2);
    for (name, count, features) in
        [("3,000 rules with features", 3000, "F, "), ("30,000 context-free rules", 30_000, "")]
    {
        let categories = count / 10;
        let rules = lines(count, |n| {
            let [left, right] = [0; 2].map(|_| random.usize(..categories));
            match n % 10 {
                0 => format!("c{}({}w{n}) --> [w{n}].", n / 10, features.replace('F', "sg")),
                _ => format!(
                    "c{}({features}f{n}(X, Y)) --> c{left}({features}X), c{right}({features}Y).",
                    n / 10
                ),
            }
        });
        let grammar = bench.file(&format!("%@start c0({}LF)\n{rules}", features.replace('F', "_")));
        compare(
            &format!("{name}, check / consult"),
            &bench.dcgen(&["check", &grammar]),
            &prolog(bench, &grammar, "true"),
        );
        // Every bracketing of these words is a parse.
        let any = lines(3, |n| format!("c{n}({}any) --> [any].", features.replace('F', "_")))
            + &format!("c0({features}g(X, Y)) --> c0({features}X), c0({features}Y).\n");
        let grammar = bench.file(&(std::fs::read_to_string(&grammar).unwrap() + &any));
        let [short, long] = [15, 30].map(|length| {
            bench.dcgen(&["parse", &grammar, &vec!["any"; length].join(" "), "--count"])
        });
        println!("{name}, parses of 30 words: {}", long.output().trim());
        compare(&format!("{name}, parse --count of 30 words / 15"), &long, &short);
    }
}

fn endless(bench: &Bench) {
    let spin = bench.file("spin(0) :- !.\nspin(N) :- M is N - 1, spin(M).\n");
    let peer = bench.run("swipl", &["-g", "spin(30000000)", "-t", "halt", &spin], None);
    for (name, clause) in [
        ("a list that grows", "p(L) :- p([x|L])."),
        ("a counter", "p(N) :- M is N + 1, p(M)."),
        ("a counter with a cut", "p(N) :- !, M is N + 1, p(M)."),
        ("a loop with a cut", "p(X) :- !, p(X)."),
        ("a search", "p(_) :- between(1, inf, N), N < 0."),
        ("all solutions", "p(_) :- findall(x, repeat, _)."),
    ] {
        let rules = "%@start s(LF)\n%@example \"a\" a\ns(a) --> [a], { p(0) }.";
        let grammar = bench.file(&format!("{rules}\n{clause}\n"));
        for (command, input) in [("generate", "a"), ("parse", "a"), ("sample", ""), ("check", "")] {
            let arguments = [command, &grammar, input];
            let cost = bench.dcgen(&arguments[..3 - usize::from(input.is_empty())]);
            compare(&format!("{name}, {command} / 30 million inferences"), &cost, &peer);
        }
    }
}
