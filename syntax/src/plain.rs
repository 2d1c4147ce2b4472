//! A fast reader for terms with infix operators alone, and for rules made of them: most forms, and
//! most of a lexicon. It gives up on anything else. A property test holds it equal to the full reader.

use smallvec::SmallVec;

use crate::builder::TreeBuilder;
use crate::lexer::{IN_NAME, continues_name, is_symbol, starts_atom};
use crate::tree::CONS;
use crate::{Dialect, Shape, Sink, Span, Tree};

/// Reads a whole text as one term, with an optional period. If it returns `false`, the sink may
/// have received a part, and [`crate::read_term`] has the answer.
#[inline]
pub fn read_plain(text: &str, dialect: &Dialect, sink: &mut impl Sink) -> bool {
    let mut reader = Reader::new(text, dialect, Unplaced(sink));
    dialect.is_plain()
        && reader.term(0).is_some()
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
    while dialect.is_plain() && reader.skip_space() == b'%' && !text[reader.at..].starts_with("%@")
    {
        reader.skip_while(|byte| byte != b'\n' && byte != b'\r');
    }
    let start = reader.at;
    reader.term(0).filter(|()| dialect.is_plain())?;
    // A head of several lines may be two clauses that have run together.
    if text[start..reader.at].bytes().any(|byte| byte == b'\n' || byte == b'\r') {
        return None;
    }
    let mut operators = SmallVec::<[(&str, Span); 4]>::new();
    let mut next = "-->";
    while let Some(span) = reader.operator(next) {
        operators.push((next, span));
        reader.term(0)?;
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
    /// The last term was in parentheses.
    fn group(&mut self, _span: Span) {}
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

    fn group(&mut self, span: Span) {
        self.0.pieces.last_mut().into_iter().for_each(|piece| piece.extent = span);
    }

    fn list(&mut self, count: usize, span: Span) {
        self.0.reduce(count + 1, |arena, parts| arena.list(&parts[..count], parts[count], span));
    }
}

struct Reader<'a, O> {
    text: &'a str,
    at: usize,
    output: O,
    variables: SmallVec<[&'a str; 8]>,
    dialect: &'a Dialect,
}

/// The highest priority of an argument.
const ARGUMENT: u16 = 999;

/// With more variables than this, looking them up one by one would be slow.
const MAX_VARIABLES: usize = 64;

impl<'a, O: Output> Reader<'a, O> {
    #[inline]
    fn new(text: &'a str, dialect: &'a Dialect, output: O) -> Self {
        Reader { text, at: 0, output, variables: SmallVec::new(), dialect }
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
    #[inline(always)]
    fn operator(&mut self, name: &str) -> Option<Span> {
        self.text.as_bytes()[self.at..].starts_with(name.as_bytes()).then(|| {
            self.at += name.len();
            self.span_from(self.at - name.len())
        })
    }

    /// Reads a term and the white space after it. `depth` counts the terms around it.
    #[inline(always)]
    fn term(&mut self, depth: usize) -> Option<()> {
        self.term_up_to(ARGUMENT, depth)
    }

    #[inline(always)]
    fn term_up_to(&mut self, priority: u16, depth: usize) -> Option<()> {
        let (first, start) = (self.skip_space(), self.at);
        if first.is_ascii_lowercase() {
            self.skip_name();
            self.named(self.text.get(start..self.at)?, start, depth)?;
        } else {
            self.other(first, depth)?;
        }
        match self.skip_space() {
            b',' | b')' | b']' | b'|' | b'.' | 0 => Some(()),
            _ => self.operations(start, priority, depth + 1),
        }
    }

    /// Reads the infix operators after an operand, up to a priority, with their right operands.
    #[inline(never)]
    fn operations(&mut self, operand: usize, allowed: u16, depth: usize) -> Option<()> {
        let operand = self.text[operand..self.at].trim_ascii_end();
        let is_name = !operand.ends_with([')', ']']) && operand.starts_with(starts_atom);
        (!is_name || !self.dialect.is_operator(operand)).then_some(())?;
        let mut priority = 0;
        loop {
            let (start, is_word) = (self.at, self.peek().is_ascii_lowercase());
            match is_word {
                true => self.skip_name(),
                false => self.skip_while(|byte| byte.is_ascii() && is_symbol(byte.into())),
            }
            let (name, span) = (&self.text[start..self.at], self.span_from(start));
            let uses = self.dialect.uses(name);
            let Some(operator) = uses.infix.filter(|it| it.priority <= allowed && name != ".")
            else {
                self.at = start;
                return Some(());
            };
            let is_call = is_word && self.peek() == b'(';
            (priority <= operator.left && uses.postfix.is_none() && !is_call).then_some(())?;
            self.deeper(depth, |reader| reader.term_up_to(operator.right, depth))?;
            self.output.operation(name, span);
            priority = operator.priority;
        }
    }

    /// Takes eight small letters at a time, which spares a guess at where each name ends.
    #[inline(always)]
    fn skip_name(&mut self) {
        const EACH: u64 = u64::MAX / 255;
        let bytes = self.text.as_bytes();
        let from = self.at.min(bytes.len().wrapping_sub(8));
        if let Some(&eight) = bytes[from..].first_chunk() {
            let eight = u64::from_le_bytes(eight) >> (8 * (self.at - from));
            let above = |byte: u8| (eight & (EACH * 127)) + EACH * u64::from(127 - byte);
            let is_small = above(b'a' - 1) & !above(b'z') & !eight;
            self.at += (!is_small & (EACH * 128)).trailing_zeros() as usize / 8;
        }
        self.skip_while(|byte| IN_NAME[usize::from(byte)]);
        if !self.peek().is_ascii() {
            self.skip_letters();
        }
    }

    #[cold]
    fn skip_letters(&mut self) {
        let rest = &self.text[self.at..];
        self.at += rest.find(|character| !continues_name(character)).unwrap_or(rest.len());
    }

    /// An atom or a compound, whose name has been read.
    #[inline(always)]
    fn named(&mut self, name: &str, start: usize, depth: usize) -> Option<()> {
        let span = self.span_from(start);
        if self.peek() != b'(' {
            self.output.leaf(Shape::Atom(name), span);
            return Some(());
        }
        self.deeper(depth + 1, |reader| reader.compound(name, span, depth + 1))
    }

    #[inline(always)]
    fn deeper(&mut self, depth: usize, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        if depth >= self.dialect.max_nesting {
            None
        } else if depth.is_multiple_of(32) {
            // Room for the levels up to the next check, with the frames of an unoptimised build.
            stacker::maybe_grow(512 << 10, 4 << 20, || read(self))
        } else {
            read(self)
        }
    }

    fn compound(&mut self, name: &str, name_span: Span, depth: usize) -> Option<()> {
        let arity = self.items(depth)?;
        self.operator(")")?;
        self.output.compound(name, name_span, arity, self.at as u32);
        Some(())
    }

    /// Reads a bracket and the terms after it, with their commas, and counts the terms.
    #[inline(always)]
    fn items(&mut self, depth: usize) -> Option<usize> {
        let mut count = 0;
        while count == 0 || self.peek() == b',' {
            self.at += 1;
            self.term(depth)?;
            count += 1;
        }
        Some(count)
    }

    fn group(&mut self, depth: usize) -> Option<()> {
        let start = self.at;
        self.at += 1;
        self.term(depth)?;
        self.operator(")")?;
        self.output.group(self.span_from(start));
        Some(())
    }

    /// A term that does not start with a small letter.
    #[inline(never)]
    fn other(&mut self, first: u8, depth: usize) -> Option<()> {
        let start = self.at;
        match first {
            b'\'' => {
                self.at += 1;
                self.skip_while(|byte| !matches!(byte, b'\'' | b'\\' | b'\n' | b'\r'));
                self.operator("'")?;
                self.named(&self.text[start + 1..self.at - 1], start, depth)
            }
            b'[' => self.deeper(depth + 1, |reader| reader.list(depth + 1)),
            b'(' => self.deeper(depth + 1, |reader| reader.group(depth + 1)),
            128.. if self.text[start..].starts_with(starts_atom) => {
                self.skip_letters();
                self.named(&self.text[start..self.at], start, depth)
            }
            _ => self.variable_or_number(first),
        }
    }

    fn list(&mut self, depth: usize) -> Option<()> {
        let start = self.at;
        self.at += 1;
        if self.skip_space() == b']' {
            self.at += 1;
            self.output.leaf(Shape::Nil, self.span_from(start));
            return Some(());
        }
        self.at = start;
        let count = self.items(depth)?;
        match self.operator("|") {
            Some(_) => self.term(depth)?,
            None => self.output.leaf(Shape::Nil, Span::at(self.at as u32)),
        }
        self.operator("]")?;
        self.output.list(count, self.span_from(start));
        Some(())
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
                if known.is_none() {
                    self.variables.push(name);
                }
                Shape::Var { index, name }
            }
            _ => return None,
        };
        self.output.leaf(leaf, self.span_from(start));
        Some(())
    }
}
