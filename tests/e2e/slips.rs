//! A slip in typing a grammar gets one report, which leads to its fix.

use crate::{assert_has, on_grammar};

const DOGS: &str = "%@start s(LF)
%@example \"the dog barks\" bark(dog)
s(S) --> np(N, X), vp(N, X^S).
np(N, X) --> [the], n(N, X).
vp(N, P) --> vi(N, P).
vp(N, X^S) --> vt(N, Y^X^S), np(_, Y).
n(sg, dog) --> [dog].
n(pl, dogs) --> [dogs].
vi(sg, X^bark(X)) --> [barks].
vi(pl, X^bark(X)) --> [bark].
vt(sg, Y^X^see(X, Y)) --> [sees].
";

fn check(right: &str, wrong: &str, arguments: &[&str]) -> String {
    assert_has(DOGS, right);
    on_grammar(DOGS.replacen(right, wrong, 1), "check", arguments).out
}

#[test]
fn each_slip_is_named_in_one_report() {
    for (right, wrong, advice) in [
        ("X) -->", "X) ->", "`->` makes no rule"),
        ("X) -->", "X) :-", "with `:-` this is a Prolog clause"),
        ("X) -->", "X) ::=", "`::=` makes no rule"),
        ("X) -->", "X) →", "`→` makes no rule"),
        ("np(N, X) -->", "np (N, X) -->", "a space parts `np` from its arguments"),
        ("np(N, X) -->", "NP(N, X) -->", "a name starts with a small letter"),
        ("np(N, X) -->", "np[N, X] -->", "arguments go in parentheses"),
        ("[dog].", "[dog]", "no period at its end"),
        ("[dog].", "[dog],", "the clause ends in `,`"),
        ("[dog].", "[dog.", "`[` is not closed"),
        ("[dog].", "[dog,].", "a term is missing here"),
        ("[dog].", "[dog]..", "this period does not end a clause"),
        ("[dog].", "[dog's].", "a word with an apostrophe"),
        ("[dog].", "[dog]. // a noun", "a comment starts with `%`"),
        ("X^bark(X)", "\\X.bark(X)", "write `X^…`"),
        ("vp(N, X^S).", "vp(N, X, S).", "there is `vp//2`, with another number of arguments"),
        ("vi(N, P).", "vi(N, P), N = sg.", "`=/2` is a Prolog goal, and goes in braces"),
        ("vi(N, P).", "vi(N, P), {N = sg.", "`{` is not closed"),
        ("%@start", "@start", "a pragma starts with `%@`"),
        ("s(LF)", "s//1", "write the category with its arguments"),
        ("\"the dog barks\"", "the dog barks", "in double quotes"),
    ] {
        assert_has(&check(right, wrong, &[]), advice);
        let reports = check(right, wrong, &["--format", "short"]);
        assert_eq!(reports.lines().count(), 1, "{wrong}: {reports}");
    }
}

#[test]
fn a_slip_in_an_argument_is_traced_to_its_place() {
    for (right, wrong, advice) in [
        ("vp(N, X^S).", "vp(X^S, N).", "it would fit argument 2: are they swapped?"),
        ("vi(sg, X^bark(X))", "vi(sg, bark(_))", "is a parameter missing"),
        ("n(sg, dog)", "n(sing, dog)", "`sing` comes from here"),
        ("n(sg, dog)", "n(dog)", "there is `n//2`, with another number of arguments"),
        ("vi(N, P).", "{ vi(N, P) }.", "`vi//2` is a category, and goes outside the braces"),
    ] {
        assert_has(&check(right, wrong, &[]), advice);
    }
    let swapped = check("vp(N, X^S).", "vp(X^S, N).", &["--format", "short"]);
    assert_eq!(swapped.matches("dead-rule").count(), 1, "{swapped}");
}

#[test]
fn a_dict_is_an_error_only_where_a_rule_reaches_it() {
    let helpers = "reply(S, _{text: S}).\npage({|html||<p>|}).\ntext(R, S) :- S = R.text.\n";
    let grammar = |goal: &str| format!("%@start s(LF)\ns(a) --> [a], {{ {goal} }}.\n{helpers}");
    assert_eq!(on_grammar(grammar("true"), "check", &["--format", "short"]).out, "");
    for (goal, what) in
        [("reply(a, _)", "dicts"), ("page(_)", "quasi quotations"), ("_ = t{}", "dicts")]
    {
        let reports = on_grammar(grammar(goal), "check", &["--format", "short"]).out;
        assert_eq!(reports.lines().count(), 1, "{reports}");
        assert_has(
            &reports,
            &format!("error[unsupported-goal]: dcgen cannot run SWI-Prolog's {what}"),
        );
        let run = on_grammar(grammar(goal), "generate", &["a"]);
        assert_eq!(run.out, "");
        assert_has(&run.err, what);
    }
}

/// Each report and each item of a rule costs little, so their number is the measure of the work.
#[test]
fn the_work_of_a_check_grows_in_proportion() {
    let repeated = |count, part: fn(usize) -> String| String::from_iter((0..count).map(part));
    let nested = |count| {
        format!(
            "s(a) --> {}[z]{}.",
            repeated(count, |it| format!("([a{it}] ; [b], ")),
            ")".repeat(count)
        )
    };
    let size = |count| on_grammar(nested(count), "show", &["normal"]).out.len();
    let (small, large) = (size(200), size(800));
    assert!(small > 1000 && large < 5 * small, "{small}, {large}");
    assert_eq!(on_grammar(nested(200), "generate", &["a", "--count"]).out, "201\n");

    let broken = on_grammar("s --> a b.\n".repeat(300), "check", &[]).out;
    assert_eq!((broken.matches("syntax-error").count(), broken.matches('╭').count()), (300, 200));

    // Only the search for a near name goes through all rules.
    let undefined =
        repeated(150, |it| format!("s(a) --> noun{it}, nuon{it}.\nnoun{it} --> [a].\n"));
    let reports = on_grammar(undefined, "check", &["--format", "json"]).out;
    assert_eq!(reports.matches("undefined-category").count(), 150);
    assert_eq!(reports.matches("did you mean").count(), 100);
}
