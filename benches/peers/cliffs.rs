//! Inputs on which time could grow faster than the work.

use crate::measure::Bench;
use crate::{compare, lines};

pub fn run(bench: &Bench) {
    checks(bench);
    next_words(bench);
    endless(bench);
    let words = Vec::from_iter((0..40).map(|n| format!("( [w{n}] ; [] )"))).join(", ");
    let grammar = bench.file(&format!("%@start s(LF)\ns(all) --> {words}.\ns(one) --> [w]."));
    let [many, one] = ["all", "one"].map(|it| bench.dcgen(&["generate", &grammar, it, "--count"]));
    assert_eq!(many.output().trim().parse(), Ok(1u64 << 40));
    compare("--count of 40 optional words / of one word", &many, &one);
}

fn chain(count: usize, branch: fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(branch)).join("\n; ")
}

/// Writes so many rules of one kind.
type Rules = fn(usize) -> String;

fn checks(bench: &Bench) {
    let kinds: [(&str, Rules); 5] = [
        ("undefined categories", |count| lines(count, |n| format!("s(f{n}) --> [w{n}], c{n}."))),
        ("syntax errors", |count| lines(count, |n| format!("s(f{n}) --> ( [w{n}] c."))),
        ("alternatives", |count| {
            format!("s(X) --> {}.", chain(count, |n| format!("[w{n}], {{ X = f{n} }}")))
        }),
        ("conditions", |count| {
            format!("s(X) --> {}.", chain(count, |n| format!("[w{n}] -> {{ X = f{n} }}")))
        }),
        ("nested choices", |count| {
            let openings = lines(count, |n| format!("( [a{n}] ; [b{n}],"));
            format!("s(f) --> {openings} [c] {}.", ")".repeat(count))
        }),
    ];
    for (name, rules) in kinds {
        let [small, large] = [300, 3000].map(|count| {
            let grammar = bench.file(&format!("%@start s(LF)\ns(a) --> [a].\n{}", rules(count)));
            bench.dcgen(&["check", &grammar, "--format=short"])
        });
        compare(&format!("ten times the {name}, check"), &large, &small);
    }
}

fn next_words(bench: &Bench) {
    let prefixes = [
        ("benches/peers/languages/expressions.dcg", "", "12+3*(4-5)/", ""),
        ("benches/peers/languages/xml.dcg", "<a>", "<b c='d'>e</b>", "<"),
        ("grammars/typed.dcg", "int a = 1; ", "a = (a + 1); ", "print "),
    ];
    for (grammar, beginning, middle, end) in prefixes {
        let [short, long] = [100, 1000].map(|count| {
            let prefix = format!("{beginning}{}{end}", middle.repeat(count));
            bench.dcgen(&["complete", grammar, &prefix])
        });
        long.must_succeed();
        assert_eq!(long.output(), short.output(), "{grammar}: other words come next");
        compare(&format!("ten times the prefix in {grammar}, complete"), &long, &short);
    }
}

fn endless(bench: &Bench) {
    let rules = "s(a) --> [a], { p(0) }.\np(N) :- M is N + 1, p(M).\np(-1).";
    let examples = "%@example \"a\" a\n".repeat(500);
    let grammar = bench.file(&format!("%@start s(LF)\n{examples}{rules}"));
    let goal = bench.dcgen(&["generate", &grammar, "a"]);
    for command in ["test", "check"] {
        let cost = bench.dcgen(&[command, &grammar]);
        compare(&format!("500 endless examples, {command} / generate of one"), &cost, &goal);
    }
    let rules = "s(a) --> t(0).\nt(N) --> [a], { M is N + 1 }, t(M).\nt(-1) --> [].";
    let grammar = bench.file(&format!("%@start s(LF)\n{rules}"));
    for flags in [&["sample"][..], &["sample", "--random"]] {
        let cost = bench.dcgen(&[flags, &[&grammar]].concat());
        let what = format!("a recursion that never succeeds, {} / the same", flags.join(" "));
        compare(&what, &cost, &goal);
    }
}
