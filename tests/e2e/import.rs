//! `dcgen import`. The results in `tests/nltk/*.cases` are NLTK's, and CI keeps them so.

use std::collections::BTreeSet;

use dcgen_compiler::import_nltk;
use dcgen_syntax::{Dialect, Shape, format_text, read_term};

use crate::{assert_has, batch_on_grammar, dcgen, dcgen_with_input, on_grammar};

/// The same for forms that differ in the names of variables alone.
fn variants<'a>(forms: impl Iterator<Item = &'a str>) -> BTreeSet<Vec<String>> {
    let shapes = |form| {
        let tree = read_term(form, &Dialect::default()).unwrap();
        let shapes = tree.root().subterms().map(|term| match term.shape() {
            Shape::Var { index, .. } => index.to_string(),
            shape => format!("{shape:?}"),
        });
        shapes.collect()
    };
    forms.filter(|form| !form.is_empty()).map(shapes).collect()
}

#[track_caller]
fn agrees_with_nltk(file: &str) {
    let path = std::path::Path::new("tests/nltk").join(file);
    let dcg = dcgen(&["import", path.to_str().unwrap()]).out;
    assert_eq!(format_text(&dcg), dcg);
    // Where goals compute the form, `check` and long sentences are left to CI's optimised build.
    let is_computed = dcg.contains("reduce(") || dcg.contains("concatenate(");
    if !is_computed {
        let checked = on_grammar(&dcg, "check", &["--deny-warnings", "--format=short"]);
        assert_eq!((checked.status, checked.out.as_str()), (0, ""));
    }

    let cases = std::fs::read_to_string(path.with_extension("cases")).unwrap();
    let cases: Vec<Vec<_>> = cases.lines().map(|line| line.split('\t').collect()).collect();
    let batch = |command, flags: &[&str], inputs: Vec<&str>| {
        let flags = [&["--batch", "-"], flags].concat();
        let run = batch_on_grammar(&dcg, command, &flags, &inputs.join("\n"));
        assert_eq!(run.out.lines().count(), inputs.len(), "{}", run.err);
        Vec::from_iter(run.out.lines().map(str::to_owned))
    };
    let column = |index| Vec::from_iter(cases.iter().map(|case| case[index]));
    assert_eq!(batch("parse", &["--count"], column(0)), column(1));
    for (case, forms) in cases.iter().zip(batch("parse", &[], column(0))) {
        assert_eq!(variants(forms.split('\t')), variants(case[2..].iter().copied()), "{}", case[0]);
    }
    let pairs = cases.iter().flat_map(|case| case[2..].iter().map(|&form| (form, case[0])));
    let pairs = pairs.filter(|pair| !is_computed || pair.1.split(' ').count() <= 5);
    let (forms, sentences): (Vec<_>, Vec<_>) = pairs.unzip();
    assert!(!forms.is_empty());
    for (found, sentence) in batch("generate", &[], forms).iter().zip(sentences) {
        assert!(found.split('\t').any(|it| it == sentence), "{sentence} is not among: {found}");
    }
}

#[test]
fn parse_trees_are_those_of_nltk() {
    ["phrases.cfg", "agreement.fcfg", "gaps.fcfg"].into_iter().for_each(agrees_with_nltk);
}

#[test]
fn meanings_that_unification_builds_are_those_of_nltk() {
    agrees_with_nltk("quantifiers.fcfg");
}

#[test]
fn meanings_that_goals_compute_are_those_of_nltk() {
    for name in ["coordination", "boxes", "queries", "storage", "handed-down"] {
        agrees_with_nltk(&format!("{name}.fcfg"));
    }
}

#[test]
fn a_reducer_comes_only_where_unification_would_go_wrong() {
    let reduces = |meaning: &str, first: &str, second: &str| {
        let rules = format!(
            "% start S\nS[SEM=<{meaning}>] -> A[SEM=?a] B[SEM=?b]\nA{first} -> 'a'\nB[SEM=<{second}>] -> 'b'"
        );
        import_nltk(&rules).unwrap().contains("reduce(")
    };
    assert!(!reduces("?a(?b)", r"[SEM=<\P.all x.P(x)>]", "dog"));
    assert!(!reduces("?a(?b)", r"[SEM=<\x.see(x, x)>]", "ann"));
    for (why, meaning, first, second) in [
        ("a function is used twice", "?a(?b)", r"[SEM=<\P.(P(ann) & P(bo))>]", "dog"),
        ("so is a variable of the rule", "?a(?b) & ?a(bo)", "[SEM=<dog>]", "ann"),
        ("a quantifier is copied", "?a(?b)", r"[SEM=<\p.(p & p)>]", "all x.dog(x)"),
        ("the form is a function", r"\x.?a(x, ?b)", "[SEM=<see>]", "ann"),
        ("a constant takes a function", "?a(?b)", "[SEM=<often>]", r"\x.run(x)"),
        ("the function may be missing", "?a(?b)", "", "ann"),
    ] {
        assert!(reduces(meaning, first, second), "{why}");
    }
}

#[test]
fn a_rule_that_no_feature_fits_is_allowed_and_only_then() {
    let source = "S -> N[NUM=sg]\nN[NUM=sg] -> 'ox'\n";
    assert!(!import_nltk(source).unwrap().contains("%@allow"));
    let dcg = import_nltk(&format!("{source}N[NUM=pl] -> 'oxen'")).unwrap();
    assert_has(&dcg, "%@allow-file dead-rule\n");
    assert_eq!(on_grammar(dcg, "check", &["--deny-warnings"]).status, 0);
}

#[test]
fn comments_and_names_are_kept_in_any_encoding() {
    let source = "## Süß\r\nS -> Clause \\\r\n  'ä'\r\n\r\n#@start x\r\nClause -> 'ß' |\r\n";
    let expected = "\
:- encoding(utf8).
%@terminals words
%@start s(LF)

% The argument of a category is its parse tree.

%% Süß
s(s(Clause, ä)) --> clause_(Clause), [ä].

% @start x
clause_(clause(ß)) --> [ß].
clause_(clause([])) --> [].
";
    let latin_1: Vec<u8> = source.chars().map(|it| it as u8).collect();
    let old_mac = source.replace("\r\n", "\r");
    for bytes in [source.as_bytes(), &latin_1, old_mac.as_bytes()] {
        assert_eq!(dcgen_with_input(&["import", "-"], bytes).out, expected);
    }
    assert_eq!(import_nltk(&format!("\u{FEFF}{source}")).unwrap(), expected);
}

/// `$` marks the place.
#[test]
fn what_cannot_be_converted_is_named_at_its_place() {
    for (marked, message) in [
        ("$", "there is no rule"),
        ("S $NP", "expected `->`, found `N`"),
        ("S -> 'a$", "a closing quote"),
        ("S -> A \\\n  B $# why", "a comment needs a line of its own"),
        ("S -> A\n$| B", "end the line before with"),
        ("S -> $‘a’", "straight quotes"),
        ("S -> 'a' [$1.5]", "`1.5` is no probability"),
        ("S -> A[AGR=3sg$]", "needs quotes"),
        ("% $begin S\nS -> 'a'", "`start`"),
        ("% start $T\nS -> 'a'", "has no rules"),
        ("S -> A[F=$] B", "a value"),
        ("S -> A[F=a $G=b]", "expected `,` or `]`"),
        ("S -> $A[F=a, F=b]", "`F` is given twice"),
        ("S -> A $[F=a]", "a category needs a name"),
        ("S -> $?x", "a category needs a name"),
        ("S -> A[F=${a, b}]", "a set has no counterpart"),
        ("S -> A[F=(1)[G$->(1)]]", "cannot contain itself"),
        ("S[SEM=<f(a$>] -> 'a'", "`)`"),
        ("S[SEM=<\\$dog.f(dog)>] -> 'a'", "`dog` cannot be bound"),
        ("% start S\nS[IN=?a, SEM=($?a + b)] -> 'b'", "only what a daughter gives"),
        ("S -> A[F=$(?a + ?b)]", "matches no phrase"),
        ("S[SEM=$<?a(?b)>] -> A[SEM=?a] A[SEM=?b]", "% start S"),
        ("S -> A[F=$<\\x.f(x)>]", "two formulas"),
        ("S -> A[F=?f] A[F=$?f]\nA[F=<\\x.f(x)>] -> 'a'", "two formulas"),
        ("S -> A[F=$a]\nA[F=<a>] -> 'a'", "both symbols and formulas"),
    ] {
        let errors = import_nltk(&marked.replace('$', "")).expect_err(marked);
        assert_has(&errors[0].to_string(), message);
        assert_eq!((errors.len(), Some(errors[0].span.start)), (1, marked.find('$')), "{marked}");
    }
}

#[test]
fn each_bad_line_is_drawn_and_nothing_is_printed() {
    let run = on_grammar("S -> A\nA -> 'a\nA 'b'\n", "import", &[]);
    assert_eq!((run.status, run.out.as_str()), (2, ""));
    for part in ["g.dcg:2:8", "g.dcg:3:3", "3 │ A 'b'"] {
        assert_has(&run.err, part);
    }
}

#[test]
fn limits_are_errors_and_what_is_within_them_is_read() {
    let nest = |open: &str, close: &str, count| open.repeat(count) + "a" + &close.repeat(count);
    let with_value = |value: String| import_nltk(&format!("% start S\nS[SEM={value}] -> 'a'"));
    for (value, message) in [
        (nest("[F=", "]", 100_000), "200 deep"),
        (nest("(", ")", 100_000), "200 deep"),
        (format!("[]/{}", nest("a/", "", 100_000)), "200 deep"),
        (format!("({})", nest("a,", "", 10_000)), "20000 bytes"),
        (format!("<{}>", nest("-", "", 3000)), "200 deep"),
        (format!("<{}>", nest("f(", ")", 1000)), "200 deep"),
        (format!("<{}>", nest("a&", "", 100_000)), "4000 bytes"),
    ] {
        assert_has(&with_value(value).unwrap_err()[0].message, message);
    }
    // A reader that tried each level twice would never get out of these.
    for open in ["<f(", "<f(a)(", "<([], [f(a)(", "<([], [a -> ", "[*slash*=", "[[", "(1)[F=("] {
        let (mark, open) = open.split_at(usize::from(open.starts_with('<')));
        assert_has(
            &with_value(format!("{mark}{}.>", open.repeat(60))).unwrap_err()[0].message,
            "expected",
        );
    }
    assert_has(&with_value(nest("[F=", "]", 100)).unwrap(), "f(f(f(");
    assert_has(&with_value(format!("<{}>", nest("a&", "", 1999))).unwrap(), "and(and(and(");
    let many_heads = format!("{} -> {}", "S".repeat(19_000), "|".repeat(4000));
    assert_has(&import_nltk(&many_heads).unwrap_err()[0].message, "64 MiB");
    assert_eq!(import_nltk(&"!\n".repeat(1000)).unwrap_err().len(), 50);
    assert_has(&on_grammar("S -> 'a'", "import", &["--max-file-size=3"]).err, "--max-file-size");
    assert_has(&on_grammar("S\0\0\0", "import", &[]).err, "binary");
}
