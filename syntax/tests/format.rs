//! The formatter: its style, and what it must never change.

mod format_properties;

use dcgen_syntax::{
    FileId, Indentation, Program, Span, apply_edits, decode, encode_like, format, format_text,
    format_with,
};
use format_properties::{check, contents};

#[track_caller]
fn assert_becomes(text: &str, expected: &str) {
    assert_eq!(format_text(text), expected);
    check(text);
}

#[test]
fn short_clauses_get_their_spaces_and_a_line_each() {
    for (text, expected) in [
        ("s( X ^ Y )-->np( X,sg ) ,vp([ H | T ]) .", "s(X^Y) --> np(X, sg), vp([H|T]).\n"),
        ("a-->(b;c),{X=f({y}),\\+d}.", "a --> ( b ; c ), { X = f({y}), \\+ d }.\n"),
        ("n(dog)-->\n\t[dog].  n(cat)-->[ ].", "n(dog) --> [dog].\nn(cat) --> [].\n"),
        ("a:-X is N -1,Y=K-V,Z= - 1,W= -(1).", "a :- X is N - 1, Y = K-V, Z = - 1, W = -(1).\n"),
        (":-dynamic a/1,b/2.\nx(A):-A= + .", ":- dynamic a/1, b/2.\nx(A) :- A = + .\n"),
        ("a,[b]-->c.", "a, [b] --> c.\n"),
        ("\n\n  a.  \n\n\n\n  % b\n b.\n\n", "a.\n\n% b\nb.\n"),
        ("#!/usr/bin/env swipl\n a .", "#!/usr/bin/env swipl\na.\n"),
        (" \n", ""),
    ] {
        assert_becomes(text, expected);
    }
}

#[test]
fn a_rule_that_is_broken_or_too_long_has_a_goal_on_each_line() {
    assert_becomes(
        "a-->b\n,(c->d,e;\nf),{g,\nh},(i;j).",
        "\
a -->
    b,
    (   c
    ->  d,
        e
    ;   f
    ),
    { g,
      h
    },
    ( i ; j ).
",
    );
    assert_becomes("d-->[a]|\n[the].", "d -->\n    [a]\n  | [the].\n");
    assert_becomes("f([\na,b,\nc]).", "f([\n    a, b,\n    c\n]).\n");
    assert_becomes(":-dynamic\na/1,\nb/1.", ":- dynamic\n    a/1,\n    b/1.\n");
    assert_becomes("f([a % x\n]).", "f([a % x\n  ]).\n");
    let long = "w".repeat(40);
    assert_becomes(
        &format!("a-->b({long},{long},{long}),c."),
        &format!("a -->\n    b({long}, {long},\n      {long}),\n    c.\n"),
    );
}

#[test]
fn comments_stay_beside_what_they_explain() {
    assert_becomes(
        " %@start a\na-->b,   % one\n% two\nc/* three */,d.   % four\n             % five\n",
        "%@start a\na -->\n    b,   % one\n    % two\n    c /* three */,\n    d.   % four\n             % five\n",
    );
}

#[test]
fn columns_that_the_author_aligned_stay() {
    let lexicon = "\
noun(sg, ox)       --> [ox].       % regular
noun(pl, ox)       --> [oxen].     % irregular
noun(sg, elephant) --> [elephant]. % regular
lex(ox,       sg).
lex(elephant, sg).
lex(a,\tb).\t% tabs
lex(cc,\td).\t% stay
";
    assert_becomes(lexicon, lexicon);
    let program = Program::single(lexicon);
    assert_eq!(format(program.document(FileId(0)), Some(Span::at(3))), []);
    for (text, expected) in [
        (
            "n(a,b)  -->[a]. % 1\nn(ccc,d)-->[c]. % 2\n",
            "n(a, b)   --> [a]. % 1\nn(ccc, d) --> [c]. % 2\n",
        ),
        (
            "a-->b,  % 1\n        % 2\nc,\nd.      % 3\n",
            "a -->\n    b,  % 1\n        % 2\n    c,\n    d.  % 3\n",
        ),
        ("a   --> b.\n\ncc  --> d.\ne  --> f.\n", "a --> b.\n\ncc --> d.\ne --> f.\n"),
    ] {
        assert_becomes(text, expected);
    }
}

#[test]
fn an_editor_chooses_the_indentation() {
    let text = "a-->b,\n(c;\nd).";
    for (indentation, expected) in [
        (Indentation::of_editor(2, false), "a -->\n  b,\n  (   c\n  ;   d\n  ).\n"),
        (Indentation::of_editor(8, true), "a -->\n\tb,\n\t(   c\n\t;   d\n\t).\n"),
    ] {
        let edits = format_with(Program::single(text).document(FileId(0)), None, indentation);
        assert_eq!(apply_edits(text, &edits), expected);
    }
}

#[test]
fn random_tables_settle_at_once() {
    for seed in 0..500 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut text = String::new();
        for _ in 0..6 {
            for choices in [&["n(a,", "n(bb,"][..], &["x)"], &["-->", ":-"], &["y.", "y,z."]] {
                text += pick(random, choices);
                text += pick(random, &["", " ", " ", " ", "  ", "  ", "\t", "   ", " % c\n", "\n"]);
            }
            text += pick(random, &["\n", "% c\n", "% c\n                % d\n"]);
        }
        check(&text);
    }
}

#[test]
fn a_broken_clause_stays_as_it_is_up_to_its_period() {
    assert_becomes("a-->b.\n  c-->d  e.\nf-->g.", "a --> b.\n  c-->d  e.\nf --> g.\n");
    assert_becomes("a-->b\nc-->d.\ne-->f.", "a-->b\nc-->d.\ne --> f.\n");
    assert_becomes("a-->['b].\nc-->d.", "a-->['b].\nc --> d.\n");
}

#[test]
fn line_ends_and_encodings_are_kept() {
    assert_becomes("a-->b,\r\nc. d.", "a -->\r\n    b,\r\n    c.\r\nd.\r\n");
    assert_becomes("a. b.\rc.", "a.\rb.\rc.\r");
    type Encoder = fn(&str) -> Vec<u8>;
    let encoders: [Encoder; 5] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for encode in encoders {
        let bytes = encode("ab-->[süß].");
        let formatted = format_text(&decode(&bytes).unwrap());
        assert_eq!(encode_like(&bytes, &formatted), Some(encode("ab --> [süß].\n")));
    }
    let lone_surrogate = b"\xFF\xFE%\0\0\xD8";
    assert_eq!(encode_like(lone_surrogate, &decode(lone_surrogate).unwrap()), None);
}

#[test]
fn a_range_lays_out_the_clauses_that_it_touches() {
    let text = "a-->b.\n c-->d.\ne-->f.\n";
    let program = Program::single(text);
    for range in [Span::at(10), Span::new(9, 11), Span::new(7, 15)] {
        let edits = format(program.document(FileId(0)), Some(range));
        assert_eq!(apply_edits(text, &edits), "a-->b.\nc --> d.\ne-->f.\n");
    }
}

#[test]
fn deep_and_long_clauses_grow_in_proportion() {
    let deep = format!("a-->{}b{}.", "f(x,(y;".repeat(2_000), "))".repeat(2_000));
    let long = format!("a([{}z]).", "word,".repeat(5_000));
    for text in [deep, long] {
        assert!(check(&text).len() < 40 * text.len());
    }
}

fn pick<'a>(random: &mut fastrand::Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn gap(random: &mut fastrand::Rng) -> &'static str {
    let rare = ["\n", "\r\n", "\n\n\n  ", "\t", " % c.\n", "\n%@allow x\n", " /* c */", " /*\n*/ "];
    if random.u8(..12) == 0 { pick(random, &rare) } else { pick(random, &["", " ", " "]) }
}

fn term(random: &mut fastrand::Rng, depth: u32) -> String {
    let leaves = "a f() `q` X _ 1 -1 0'a 1.5 'b_c' \"s\" [] {} ! - + \\+ dynamic é 'x\\\ny' a_rather_long_name_for_an_atom";
    let infixes = ", , , ; -> *-> | = - + ^ : / is :- ~> .";
    let one_of = |random: &mut fastrand::Rng, all: &'static str| {
        pick(random, &all.split(' ').collect::<Vec<_>>()).to_owned()
    };
    let inner = |random: &mut fastrand::Rng| {
        format!("{}{}{}", gap(random), term(random, depth - 1), gap(random))
    };
    match if depth == 0 { 0 } else { random.u8(..10) } {
        0 => one_of(random, leaves),
        1 | 2 => format!("f({},{})", inner(random), inner(random)),
        3 => format!("[{}{}{}]", inner(random), one_of(random, ", |"), inner(random)),
        4 => format!("{{{}}}", inner(random)),
        5 => format!("({})", inner(random)),
        6 => format!("{}{}", one_of(random, "- \\+"), inner(random)),
        _ => format!("{}{}{}", inner(random), one_of(random, infixes), inner(random)),
    }
}

#[test]
fn random_files_keep_their_terms_and_comments_and_settle_at_once() {
    let (mut read, mut changed) = (0, 0);
    for seed in 0..500 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut text = ":- op(650, xfy, [~>, '.']).\n".to_owned();
        for _ in 0..3 {
            let neck = pick(random, &["h-->", "h(X) :- ", ":- ", ""]);
            let depth = random.u32(1..5);
            text += &format!("{}{neck}{} .\n", gap(random), term(random, depth));
        }
        if seed % 4 == 0 {
            let at = text.floor_char_boundary(random.usize(..text.len()));
            text.insert_str(at, pick(random, &["'", "(", "\nb", ". ", "/*"]));
        }
        changed += usize::from(check(&text) != text);
        let program = Program::single(&text);
        read += program.clauses().filter(|(.., clause)| clause.term().is_some()).count();
        let start = random.u32(..text.len() as u32);
        let range = Span::new(start, random.u32(start..=text.len() as u32));
        let part = apply_edits(&text, &format(program.document(FileId(0)), Some(range)));
        assert_eq!(contents(&part), contents(&text), "{text}");
    }
    assert!(read > 1300 && changed > 400, "{read} clauses read, {changed} files changed");
}
