//! Keeps the marks still while a clause is half typed.
//!
//! Until typing pauses, such a clause changes no diagnostic outside its own lines, and is not told
//! that it is unfinished. After the pause, the diagnostics are those of the text as it stands.

use dcgen_compiler::interface::text::line_around;
use dcgen_compiler::interface::{Code, Diagnostic, Location};
use dcgen_syntax::{Document, Span, Token, tokens};

use crate::carry::Change;
use crate::sources::Sources;

/// An edit within one line, as keys make them.
#[derive(Clone, Copy)]
pub struct Typing {
    /// The lines of the clause or pragma that the cursor is in.
    lines: Location,
    /// Where the text before the cursor ends, white space aside.
    typed_end: u32,
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Whole,
    /// It has its period, and a syntax error.
    Broken,
    /// It has no period of its own yet, or is a pragma, which has nothing to mark its end.
    Unfinished,
}

impl Typing {
    pub fn between(old: &Sources, new: &Sources) -> Option<Typing> {
        new.program.files().find_map(|file| {
            let before = old.file_of(new.uri(file))?;
            if new.file(file).revision()? == old.file(before).revision()? {
                return None;
            }
            let (old_text, text) = (old.program.text(before), new.program.text(file));
            let Change { start, old_end, new_end } = Change::between(old_text, text);
            let is_one_line = |text: &str, end| {
                !text[Span::new(start, end).range()].trim().contains(['\n', '\r'])
            };
            if !is_one_line(old_text, old_end) || !is_one_line(text, new_end) {
                return None;
            }
            let typed_end = text[..new_end as usize].trim_end().len() as u32;
            let (span, state) = clause_before(new.program.document(file), typed_end)?;
            Some(Typing { lines: Location { file, span }, typed_end, state })
        })
    }

    pub fn is_in_own_lines(&self, diagnostic: &Diagnostic) -> bool {
        let Location { file, span } = diagnostic.primary.location;
        file == self.lines.file && self.lines.span.touches(span.start)
    }

    /// What is shown before the pause, given what was found now and what was shown before the key.
    pub fn steady(&self, found: Vec<Diagnostic>, shown: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let is_premature = |it: &Diagnostic| {
            self.state == State::Unfinished
                && matches!(it.code, Code::SyntaxError | Code::UnknownPragma)
                && it.primary.location.span.end >= self.typed_end
        };
        let own = found.into_iter().filter(|it| self.is_in_own_lines(it) && !is_premature(it));
        shown.into_iter().filter(|it| !self.is_in_own_lines(it)).chain(own).collect()
    }
}

/// The lines and the state of what is written just before an offset.
fn clause_before(document: &Document, offset: u32) -> Option<(Span, State)> {
    let text = document.text().as_str();
    let line = line_around(text, offset);
    if text[line.range()].trim_start().starts_with("%@") {
        return Some((line, State::Unfinished));
    }
    let (start, clause, end) = document.clause_at(offset.checked_sub(1)?)?;
    let own = tokens(&text[start as usize..end as usize]).filter(|it| it.0 != Token::Comment);
    let mut own = own.map(|(token, span)| (token, span.shifted(start))).peekable();
    let first = own.peek().filter(|(_, span)| span.start < offset)?.1;
    // A token in the first column of a later line belongs to the next clause, whatever Prolog says.
    let is_next_clause =
        |span: Span| span.start > line.end && text[..span.start as usize].ends_with(['\n', '\r']);
    let (last, span) = own.take_while(|&(_, span)| !is_next_clause(span)).last()?;
    let state = match last {
        Token::End if clause.error().is_some() => State::Broken,
        Token::End => State::Whole,
        _ => State::Unfinished,
    };
    let last_line = line_around(text, span.start);
    Some((line_around(text, first.start).cover(line).cover(last_line), state))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use dcgen_compiler::interface::{Compiled, Loaded};
    use dcgen_syntax::{Dialect, Disk, FileId, Program};

    use super::*;

    /// What one sees if one pauses after every key.
    #[test]
    fn typing_the_shipped_grammars_marks_no_other_line() {
        const BELOW: &str = "\nexisting(x) --> ['It', \"is\"].\n";
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../grammars");
        let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let mut keys = 0;
        let mut marks = Vec::new();
        for path in paths.filter(|path| path.extension().is_some_and(|it| it == "dcg")) {
            let whole = Program::load(&path, &Disk::default(), Dialect::default()).unwrap();
            let text = whole.text(FileId(0));
            // Without optimisation these take minutes, so an end-to-end test types them in a release.
            if text.contains("dcgen/english") {
                continue;
            }
            let mut compiled =
                Compiled::new(Loaded::plain(whole.clone(), Default::default()), Default::default());
            let mut check = |end: usize| {
                let typed = format!("{}{BELOW}", &text[..end]);
                let program = compiled.loaded().program().update(typed.into(), &Disk::default());
                compiled = compiled.update(program);
                compiled.check_quickly()
            };
            for (offset, clause) in whole.document(FileId(0)).clauses() {
                let Some(span) = clause.term().map(|it| it.span().shifted(offset)) else {
                    continue;
                };
                let before = check(span.start as usize);
                for end in
                    (span.start + 1..=span.end).filter(|&it| text.is_char_boundary(it as usize))
                {
                    keys += 1;
                    let is_own = |at: Location| {
                        at.file == FileId(0) && Span::new(span.start, end).touches(at.span.start)
                    };
                    let is_old =
                        |it: &Diagnostic| before.iter().any(|old| old.message == it.message);
                    let new = check(end as usize)
                        .into_iter()
                        .filter(|it| !is_own(it.primary.location) && !is_old(it));
                    marks.extend(new.map(|it| {
                        format!("{}: {}", &text[Span::new(span.start, end).range()], it.message)
                    }));
                }
            }
        }
        assert!(keys > 3000, "{keys}");
        assert_eq!(marks, [""; 0]);
    }
}
