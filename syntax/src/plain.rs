//! A fast reader for the plainest terms and clauses, which are most forms and most of a lexicon.
//! It gives up on anything else. A property test holds it equal to the full reader.

use smallvec::SmallVec;

use crate::builder::TreeBuilder;
use crate::tree::CONS;
use crate::{Dialect, Shape, Sink, Span, Tree};

/// Reads a whole text as one term, with an optional period. If it returns `false`, the sink may
/// have received a part, and [`crate::read_term`] has the answer.
#[inline]
pub fn read_plain(text: &str, dialect: &Dialect, sink: &mut impl Sink) -> bool {
    let mut reader = Reader::new(text, dialect, Unplaced(sink));
    dialect.is_plain
        && reader.term().is_some()
        && matches!(text.as_bytes()[reader.at..].trim_ascii_end(), b"" | b".")
}

/// Reads a fact or a rule whose body is a conjunction, and returns its length with the period.
pub(crate) fn read_clause(
    text: &str,
    dialect: &Dialect,
    builder: &mut TreeBuilder,
) -> Option<(Tree, usize)> {
    builder.clear();
    let mut reader = Reader::new(text, dialect, Placed(builder));
    while dialect.is_plain && reader.skip_space() == b'%' && !text[reader.at..].starts_with("%@") {
        reader.skip_while(|byte| byte != b'\n' && byte != b'\r');
    }
    reader.term().filter(|()| dialect.is_plain)?;
    let mut operators = SmallVec::<[(&str, Span); 4]>::new();
    let mut next = "-->";
    while let Some(span) = reader.operator(next) {
        operators.push((next, span));
        reader.term()?;
        next = ",";
    }
    while let Some((name, span)) = operators.pop() {
        reader.output.operation(name, span);
    }
    let length = reader.at + 1;
    let is_ended = matches!(
        text.as_bytes()[reader.at..],
        [b'.'] | [b'.', b' ' | b'\t' | b'\r' | b'\n' | b'%', ..]
    );
    is_ended.then(|| (builder.finish(), length))
}

/// Receives terms in post-order.
trait Output {
    fn leaf(&mut self, leaf: Shape<'_>, span: Span);
    fn compound(&mut self, name: &str, name_span: Span, arity: usize, end: u32);
    fn operation(&mut self, name: &str, name_span: Span);
    /// The items and then the tail have been received.
    fn list(&mut self, count: usize, span: Span);
}

struct Unplaced<'a, S>(&'a mut S);

impl<S: Sink> Output for Unplaced<'_, S> {
    #[inline(always)]
    fn leaf(&mut self, leaf: Shape<'_>, _: Span) {
        self.0.leaf(leaf);
    }

    #[inline]
    fn compound(&mut self, name: &str, _: Span, arity: usize, _: u32) {
        self.0.compound(name, arity);
    }

    fn operation(&mut self, name: &str, _: Span) {
        self.0.compound(name, 2);
    }

    fn list(&mut self, count: usize, _: Span) {
        (0..count).for_each(|_| self.0.compound(CONS, 2));
    }
}

struct Placed<'a>(&'a mut TreeBuilder);

impl Output for Placed<'_> {
    #[inline]
    fn leaf(&mut self, leaf: Shape<'_>, span: Span) {
        self.0.pieces.push(self.0.arena.leaf(leaf, span));
    }

    #[inline]
    fn compound(&mut self, name: &str, name_span: Span, arity: usize, end: u32) {
        self.0.reduce(arity, |arena, args| {
            arena.compound(name, name_span, args, Span::new(name_span.start, end))
        });
    }

    fn operation(&mut self, name: &str, name_span: Span) {
        self.0.reduce(2, |arena, operands| arena.operation(name, name_span, operands));
    }

    fn list(&mut self, count: usize, span: Span) {
        self.0.reduce(count + 1, |arena, parts| arena.list(&parts[..count], parts[count], span));
    }
}

/// A term that has begun.
#[derive(Clone, Copy)]
struct Open {
    kind: OpenKind,
    /// Of the name, the `^` or the `[`.
    span: Span,
    finished_parts: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum OpenKind {
    Compound,
    List,
    ListTail,
    Lambda,
}

struct Reader<'a, O> {
    text: &'a str,
    at: usize,
    output: O,
    variables: SmallVec<[&'a str; 8]>,
    max_nesting: usize,
}

/// With more variables than this, looking them up one by one would be slow.
const MAX_VARIABLES: usize = 64;

const IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

impl<'a, O: Output> Reader<'a, O> {
    #[inline]
    fn new(text: &'a str, dialect: &Dialect, output: O) -> Self {
        Reader { text, at: 0, output, variables: SmallVec::new(), max_nesting: dialect.max_nesting }
    }

    #[inline]
    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    #[inline]
    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        let bytes = self.text.as_bytes();
        while self.at < bytes.len() && wanted(bytes[self.at]) {
            self.at += 1;
        }
    }

    #[inline]
    fn skip_space(&mut self) -> u8 {
        if self.peek() <= b' ' {
            self.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'));
        }
        self.peek()
    }

    #[inline]
    fn span_from(&self, start: usize) -> Span {
        Span::new(start as u32, self.at as u32)
    }

    /// Anything that could make the operator part of a longer token is no start of a plain term.
    fn operator(&mut self, name: &str) -> Option<Span> {
        self.text.as_bytes()[self.at..].starts_with(name.as_bytes()).then(|| {
            self.at += name.len();
            self.span_from(self.at - name.len())
        })
    }

    /// Reads a term and the white space after it.
    #[inline]
    fn term(&mut self) -> Option<()> {
        let mut open = SmallVec::<[Open; 16]>::new();
        loop {
            if let Some((kind, span)) = self.begin()? {
                open.push(Open { kind, span, finished_parts: 0 });
                if open.len() >= self.max_nesting {
                    return None;
                }
                continue;
            }
            loop {
                let (next, start) = (self.skip_space(), self.at);
                let Some(top) = open.last_mut().filter(|_| next != b'^') else {
                    let Some(span) = self.operator("^") else { return Some(()) };
                    open.push(Open { kind: OpenKind::Lambda, span, finished_parts: 1 });
                    break;
                };
                top.finished_parts += 1;
                let Open { kind, span, finished_parts } = *top;
                self.at += usize::from(kind != OpenKind::Lambda);
                match (kind, next) {
                    (OpenKind::Compound | OpenKind::List, b',') => break,
                    (OpenKind::Compound, b')') => {
                        let name = self.name(span);
                        self.output.compound(name, span, finished_parts as usize, self.at as u32);
                    }
                    (OpenKind::Lambda, _) => self.output.operation("^", span),
                    (OpenKind::List, b'|') => {
                        top.kind = OpenKind::ListTail;
                        break;
                    }
                    (OpenKind::List, b']') => {
                        self.output.leaf(Shape::Nil, Span::at(start as u32));
                        self.output
                            .list(finished_parts as usize, self.span_from(span.start as usize));
                    }
                    (OpenKind::ListTail, b']') => {
                        self.output
                            .list(finished_parts as usize - 1, self.span_from(span.start as usize));
                    }
                    _ => return None,
                }
                open.pop();
            }
        }
    }

    #[inline]
    fn name(&self, span: Span) -> &'a str {
        let quotes = usize::from(self.text.as_bytes()[span.start as usize] == b'\'');
        &self.text[span.start as usize + quotes..span.end as usize - quotes]
    }

    /// Reads a leaf, or else the opening of a compound or a list, which it returns.
    #[inline]
    fn begin(&mut self) -> Option<Option<(OpenKind, Span)>> {
        let (first, start) = (self.skip_space(), self.at);
        match first {
            b'a'..=b'z' => self.skip_while(|byte| IN_NAME[usize::from(byte)]),
            b'\'' => {
                self.at += 1;
                self.skip_while(|byte| !matches!(byte, b'\'' | b'\\' | b'\n' | b'\r'));
                self.operator("'")?;
            }
            b'[' => {
                self.at += 1;
                if self.skip_space() != b']' {
                    return Some(Some((OpenKind::List, Span::at(start as u32))));
                }
                self.at += 1;
                self.output.leaf(Shape::Nil, self.span_from(start));
                return Some(None);
            }
            _ => return self.variable_or_number(first).map(|()| None),
        }
        let span = self.span_from(start);
        if self.peek() == b'(' {
            self.at += 1;
            return Some(Some((OpenKind::Compound, span)));
        }
        self.output.leaf(Shape::Atom(self.name(span)), span);
        Some(None)
    }

    fn variable_or_number(&mut self, first: u8) -> Option<()> {
        let start = self.at;
        self.skip_while(|byte| IN_NAME[usize::from(byte)]);
        let name = self.text.get(start..self.at)?;
        let leaf = match first {
            b'0'..=b'9' => Shape::Int(name.parse().ok()?),
            b'A'..=b'Z' | b'_' if self.variables.len() < MAX_VARIABLES => {
                let known = self.variables.iter().position(|&known| known == name && name != "_");
                let index = known.unwrap_or(self.variables.len()) as u32;
                self.variables.extend(known.is_none().then_some(name));
                Shape::Var { index, name }
            }
            _ => return None,
        };
        self.output.leaf(leaf, self.span_from(start));
        Some(())
    }
}
