//! Terms, errors, and the two readers against each other.

use dcgen_syntax::{
    Dialect, FileId, Program, TreeBuilder, decode, read_plain, read_term, write_term,
};

fn rewritten(text: &str) -> String {
    let dialect = Dialect::default();
    read_term(text, &dialect).map_or_else(
        |error| format!("error: {}", error.message),
        |tree| write_term(tree.root(), &dialect),
    )
}

#[test]
fn terms_read_as_in_prolog() {
    for (text, expected) in [
        ("X mod Y", "mod(X, Y)"),
        ("a-b-c", "a-b-c"),
        ("a-(b-c)", "a-(b-c)"),
        ("a -(b,c)", "a-(b, c)"),
        ("X=(a;b,c)", "X = (a ; b, c)"),
        ("X = - ; f(a)", "X = (-) ; f(a)"),
        ("- 1", "-(1)"),
        ("1 - -1", "1- -1"),
        ("- a^b", "-(a^b)"),
        ("X = \\+ a, b", "X = (\\+ a), b"),
        ("[-, dynamic | ?]", "[-, dynamic|?]"),
        ("f(a :- b)", "f((a :- b))"),
        ("0'a + 0x1F + 2'101 + 1_000 000 + 1.5e3 + 0'''", "97+31+5+1000000+1500.0+39"),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
        ("'don''t\\x41\\\\n'", "'don\\'tA\\n'"),
        ("{}(a, b)", "'{}'(a, b)"),
        ("`ab`", "[97, 98]"),
        ("größe(Ärger, 猫). % done", "größe(Ärger, 猫)"),
        ("a = b = c", "error: `=` clashes with the operator before it"),
        ("f(a b)", "error: an operator or a comma is missing before this"),
        ("f(a", "error: `(` is not closed: expected `)`"),
        ("f(a,)", "error: a term is missing here"),
        (
            "f(‘a’)",
            "error: this is the character U+2018 (left single quotation mark), as in text pasted from a document",
        ),
        ("a\u{a0}=\u{202f}f(b,\u{3000}c)", "a = f(b, c)"),
        ("[–, “, ·]", "['–', '“', '·']"),
        ("dynamic mod/2, rem//2", "dynamic(((mod)/2, (rem)//2))"),
        ("\\+ is = a", "\\+ (is) = a"),
        ("- mod - a", "mod(-, -a)"),
        ("[12 3456, 1_\n 000, 0xFF_FF, 0b1111 0000, 16'F_F]", "[123456, 1000, 65535, 240, 255]"),
        ("[0'\\u0041, 1.0Inf, -1.0Inf, 1.5NaN, 1e3]", "[65, 1.0Inf, -1.0Inf, 1.5NaN, 1000.0]"),
        ("f(/* /* */ */ a)", "f(a)"),
        ("4r2", "2"),
        ("1r0", "error: the denominator of this rational number is zero"),
        // SWI-Prolog has a number for the first, and refuses the second.
        ("-2r6", "rdiv(-1, 3)"),
        ("f(/* /* */ a)", "f(a)"),
    ] {
        assert_eq!(rewritten(text), expected, "{text}");
    }
}

#[test]
fn depth_is_no_danger() {
    let deep = format!("{}a{}", "f(- ".repeat(10_000), ")".repeat(10_000));
    assert!(rewritten(&deep).starts_with("f(-(f(-(f("));
    assert!(read_term(&"(".repeat(1_000_000), &Dialect::default()).unwrap_err().is_limit);
    for (open, close) in [("[", "]"), ("(", ")"), ("f(", ")"), ("'f'(", ")"), ("[a|", "]")] {
        let nested = format!("{}a{}", open.repeat(20_000), close.repeat(20_000));
        assert!(read_plain(&nested, &Dialect::default(), &mut TreeBuilder::new()), "{open}");
        let program = Program::single(&format!("p({nested})."));
        assert!(program.clauses().all(|(.., clause)| clause.term().is_some()), "{open}");
    }
}

#[test]
fn reading_goes_on_after_an_error() {
    let program = Program::single("a --> b\nc --> ['d.\ne --> f(.\ng --> h.\n");
    let heads: Vec<_> = program
        .clauses()
        .map(|(.., clause)| (clause.broken_head(), clause.term().is_some()))
        .collect();
    assert_eq!(
        heads,
        [(Some("a"), false), (Some("c"), false), (Some("e"), false), (None, true), (None, false)]
    );
    let (.., first) = program.clauses().next().unwrap();
    assert_eq!(first.error().unwrap().fix.as_ref().unwrap().1, ".");
}

#[test]
fn a_half_typed_clause_leaves_the_rule_below_whole() {
    let typed = ["name('Ann', \"a\"), [b] --> \\+ c, { X = 0'a }, `d`.", "table(X) :- X = [a|_]."];
    for below in ["np(N) --> ['The'], \"n\", n(N).", "%@allow x\nnp -->\n    [a]."] {
        let alone = Program::single(below);
        let expected =
            write_term(alone.clauses().next().unwrap().2.term().unwrap(), alone.dialect());
        for start in typed.iter().flat_map(|it| (1..it.len()).map(|length| &it[..length])) {
            let program = Program::single(&format!("{start}\n{below}"));
            let [(.., first), (.., second)] = Vec::from_iter(program.clauses())[..] else {
                panic!("{start}")
            };
            assert!(first.error().unwrap().span.end as usize <= start.len() + 1, "{start}");
            assert_eq!(write_term(second.term().unwrap(), alone.dialect()), expected, "{start}");
        }
    }
    for whole in
        ["m:\nnp --> [a].", "a -\n  b --> c.", "a,\nb => c.", "a -->\nb,\nc.", "f(a -\nb)."]
    {
        assert!(Program::single(whole).clauses().all(|it| it.2.term().is_some()), "{whole}");
    }
}

#[test]
fn dicts_and_quasi_quotations_are_read_but_not_run() {
    for (text, cause) in [
        ("reply(S, _{text: S, n: 1}).", "dicts"),
        ("a(#{}, 'T'{1: b}.put(c, d).e).", "dicts"),
        ("a(D) :- D.Key.0 == - D.get(x).", "dicts"),
        ("a --> html({|html(X)||<p>It's. |X|</p>\n|}).", "quasi quotations"),
    ] {
        let program = Program::single(text);
        let [(.., clause)] = Vec::from_iter(program.clauses())[..] else { panic!("{text}") };
        assert!(clause.written().is_some() && clause.term().is_none(), "{text}");
        assert_eq!(clause.error(), None);
        assert!(clause.unsupported().unwrap().message.ends_with(cause));
        assert!(rewritten(text).ends_with(cause));
    }
    for slip in ["a --> b{X = 1}.", "a --> [b].c --> [d].", "a({|b||c)."] {
        assert!(Program::single(slip).clauses().any(|it| it.2.error().is_some()), "{slip}");
    }
}

#[test]
fn the_declarations_of_scryer_prolog_are_read() {
    let text = ":- attribute a/1, b/1.\n:- non_counted_backtracking (;)/2.\np(attribute - 1).";
    let program = Program::single(text);
    assert_eq!(program.clauses().filter_map(|it| it.2.term()).count(), 3);
}

#[test]
fn every_kind_of_line_break_counts_once() {
    let program = Program::single("a\r\nb\rc\nédf");
    let places = [0, 3, 5, 9, 99].map(|offset| program.document(FileId(0)).line_and_column(offset));
    assert_eq!(places, [(1, 1), (2, 1), (3, 1), (4, 2), (4, 4)]);
}

#[test]
fn encodings_give_the_same_text() {
    let text = "n(bär) --> ['Bär'].";
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{text}");
    let latin: Vec<u8> = text.chars().map(|character| character as u8).collect();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_be_bytes, text),
        latin,
    ] {
        assert_eq!(decode(&bytes).unwrap(), text);
    }
    assert_eq!(decode(b"\x7fELF\x02\x01\0\0"), None);
}

const PARTS: [&str; 43] = [
    "a",
    "X",
    "(",
    "=",
    ":",
    "*",
    " mod ",
    "table",
    "a",
    "f(",
    "f(",
    ")",
    ")",
    "[",
    "]",
    ",",
    ",",
    "|",
    "X",
    "_",
    "^",
    "12",
    "'q r'",
    "mod",
    " ",
    "[]",
    "-",
    "'",
    "é",
    "0",
    ".",
    "'g'(",
    "\n",
    " --> ",
    ".\n",
    "% c\n",
    "/*",
    "*/",
    "\n:- op(200, xfy, mod).\n",
    "%@start s(LF)\n",
    "{|q||",
    "|}",
    "_{a:1}",
];

fn jumble(random: &mut fastrand::Rng, parts: &[&str], most: usize) -> String {
    (0..random.usize(1..=most)).map(|_| parts[random.usize(..parts.len())]).collect()
}

#[test]
fn the_fast_reader_agrees_with_the_full_one_and_printing_reads_back() {
    let (mut random, dialect, mut plain) = (fastrand::Rng::with_seed(1), Dialect::default(), 0);
    for _ in 0..150_000 {
        let (text, mut builder) = (jumble(&mut random, &PARTS[..33], 8), TreeBuilder::new());
        if read_plain(&text, &dialect, &mut builder) {
            plain += 1;
            assert_eq!(write_term(builder.finish().root(), &dialect), rewritten(&text), "{text}");
            // A block comment sends the same clause to the full reader, with the same spans.
            let [fast, full] = ["    ", "/**/"].map(|start| {
                Program::single(&format!(
                    "{start}h --> {}, b.",
                    text.trim_end().trim_end_matches('.')
                ))
            });
            assert!(fast.clauses().eq(full.clauses()), "{text}");
        } else if let Ok(tree) = read_term(&text, &dialect) {
            let written = write_term(tree.root(), &dialect);
            assert_eq!(rewritten(&written), written, "{text}");
        }
    }
    assert!(plain > 2000, "{plain}");
}

#[test]
fn edits_end_in_the_same_clauses_as_a_fresh_read() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..150 {
        let mut text = "s(X) --> a(X), ['b'].\n% note\na(1 mod 2) --> [].\n".repeat(3);
        let mut program = Program::single(&text);
        for _ in 0..20 {
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            text.replace_range(
                start..text.floor_char_boundary(start + random.usize(..4)),
                &jumble(&mut random, &PARTS, 2),
            );
            program = program.update(text.clone().into(), &dcgen_syntax::NoFiles);
            assert!(program.clauses().eq(Program::single(&text).clauses()), "{text}");
        }
    }
}

#[test]
fn an_edit_rereads_its_clause_and_an_operator_what_follows() {
    let text = format!("a(1).\n:- op(200, xfy, of).\n{}", "b(2).\n".repeat(100));
    let reread = |new: String| {
        Program::single(&text)
            .update(new.into(), &dcgen_syntax::NoFiles)
            .document(FileId(0))
            .bytes_reread()
    };
    assert_eq!(reread(text.replacen("a(1)", "a(12)", 1)), "a(12).".len());
    assert_eq!(reread(text.replace("200", "300")), text.len() - "a(1).".len());
}

#[test]
fn the_decoders_agree_with_those_of_encoding_rs() {
    let all = Vec::from_iter(1..=u8::MAX);
    assert_eq!(decode(&all).unwrap(), encoding_rs::WINDOWS_1252.decode(&all).0);
    let broken = b"\xFF\xFEa\0\x3D\xD8\x26\xDC\x3D\xD8b\0c";
    assert_eq!(decode(broken).unwrap(), encoding_rs::UTF_16LE.decode(broken).0);
    assert_eq!(decode(b"\xFE\xFF\0a\x20\xAC").unwrap(), "a€");
}
