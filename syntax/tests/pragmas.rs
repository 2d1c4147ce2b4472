//! The pragmas that hold settings.

use dcgen_syntax::{Direction, PragmaKind, Program, Terminals, write_term};

fn read(line: &str) -> PragmaKind {
    Program::single(line).pragmas().next().unwrap().2.kind.clone()
}

#[test]
fn settings_are_read() {
    assert_eq!(read("%@direction generate"), PragmaKind::Direction(Direction::Generate));
    assert_eq!(read("%@terminals chars. % why"), PragmaKind::Terminals(Terminals::Chars));
    assert!(matches!(read("%@weight 2.5e-1. % why"), PragmaKind::Weight(it) if it.0 == 0.25));
    for line in ["%@like my texts.txt % why", "%@like 'my texts.txt'", "%@like \"my texts.txt\"."] {
        assert!(
            matches!(read(line), PragmaKind::Like(name, _) if name == "my texts.txt"),
            "{line}"
        );
    }
    let PragmaKind::Unordered(tree) = read("%@unordered [], and/2") else { panic!() };
    assert_eq!(write_term(tree.root(), &Default::default()), "[], and/2");
}

#[test]
fn a_wrong_value_is_shown_with_the_right_ones() {
    for (line, culprit, message) in [
        ("%@direction up", "up", "`up` is no direction; write `parse` or `generate`"),
        ("%@direction", "%@direction", "the direction is missing; write `parse` or `generate`"),
        (
            "%@terminals char",
            "char",
            "write `words`, `pieces`, `chars`, `codes`, `bytes` or `terms`",
        ),
        ("%@weight 0", "0", "`%@weight 0.25`"),
        ("%@weight inf", "inf", "`%@weight 0.25`"),
        ("%@weight", "%@weight", "`%@weight 0.25`"),
        ("%@like", "%@like", "`%@like samples.txt`"),
        ("%@unordered [], and/3", "and/3", "write it as in `%@unordered [], and/2`"),
    ] {
        let PragmaKind::Malformed(error) = read(line) else { panic!("{line}") };
        assert_eq!(&line[error.span.range()], culprit);
        assert!(error.to_string().ends_with(message), "{error}");
    }
}
