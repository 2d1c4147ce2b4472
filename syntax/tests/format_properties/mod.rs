//! What holds of formatting any text. The tests and the fuzz target share it.

use dcgen_syntax::{FileId, Program, Token, format_text, tokens};

/// Clause by clause: the comments, and the term or else the very text.
pub fn contents(text: &str) -> Vec<String> {
    let program = Program::single(text);
    let (document, mut found) = (program.document(FileId(0)), Vec::new());
    for (offset, clause) in document.clauses() {
        let end = document.clause_at(offset).map_or(0, |it| it.2);
        let mut own = &text[offset as usize..end as usize];
        if offset == 0 && own.starts_with("#!") {
            own = own.trim_start_matches(|it| it != '\n' && it != '\r');
        }
        let comments = tokens(own).filter(|it| it.0 == Token::Comment);
        found.extend(comments.map(|(_, span)| own[span.range()].to_owned()));
        let shapes = clause.term().into_iter().flat_map(|term| term.subterms());
        found.extend(shapes.map(|term| format!("{:?}", term.shape())));
        let first = tokens(own).find(|it| it.0 != Token::Comment);
        found.extend(clause.error().and(first).map(|it| own[it.1.start as usize..].to_owned()));
    }
    found
}

/// Formats a text, and makes sure that nothing is lost and that a second time changes nothing.
#[track_caller]
pub fn check(text: &str) -> String {
    let formatted = format_text(text);
    assert_eq!(contents(&formatted), contents(text), "{text:?} became {formatted:?}");
    assert_eq!(format_text(&formatted), formatted, "from {text:?}");
    formatted
}
