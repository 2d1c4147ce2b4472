//! From the reader's terms to the heap's.

use dcgen_syntax::{DoubleQuotes, Shape, Sink, Term};

use super::{Heap, Kind, Symbol, Symbols, Value};

fn constant(symbols: &mut Symbols, leaf: Shape<'_>) -> Value {
    Value::constant(match leaf {
        Shape::Atom(name) | Shape::Compound(name, _) => symbols.atom(name),
        Shape::Nil => Symbol::NIL,
        Shape::Int(value) => symbols.integer(value),
        Shape::BigInt(digits) => symbols.intern(Kind::Integer, digits, 0),
        Shape::Float(value) => symbols.float(value),
        Shape::Str(text) => symbols.intern(Kind::String, text, 0),
        Shape::Var { name: "_", index } => {
            symbols.intern(Kind::FormVariable, &format!("_#{index}"), 0)
        }
        Shape::Var { name, .. } => symbols.intern(Kind::FormVariable, name, 0),
    })
}

/// What a text in double quotes means under a flag.
fn string(
    heap: &mut Heap,
    symbols: &mut Symbols,
    (text, flag): (&str, DoubleQuotes),
    build: impl Fn(&mut Heap, Symbol, &[Value]) -> Value,
) -> Value {
    match flag {
        DoubleQuotes::String => constant(symbols, Shape::Str(text)),
        DoubleQuotes::Atom => constant(symbols, Shape::Atom(text)),
        DoubleQuotes::Codes | DoubleQuotes::Chars => {
            text.chars().rfold(Value::NIL, |rest, character| {
                let item = symbols.character(character, flag == DoubleQuotes::Chars);
                build(heap, Symbol::CONS, &[Value::constant(item), rest])
            })
        }
    }
}

/// Replaces the arguments on the stack with their term. Arguments past the most that a
/// functor can have are gathered into one, so that nothing is lost.
#[inline]
fn functor(
    heap: &mut Heap,
    symbols: &mut Symbols,
    stack: &mut Vec<Value>,
    (name, mut arity): (&str, usize),
    build: impl Fn(&mut Heap, Symbol, &[Value]) -> Value,
) {
    while arity > usize::from(u16::MAX) {
        let pair = stack.split_off(stack.len() - 2);
        stack.push(build(heap, Symbol::AND, &pair));
        arity -= 1;
    }
    let start = stack.len() - arity;
    let value = build(heap, symbols.intern(Kind::Name, name, arity as u16), &stack[start..]);
    stack.truncate(start);
    stack.push(value);
}

/// Builds terms whose variables can be bound. Terms read through one sink share their variables.
pub struct TermSink<'a> {
    pub heap: &'a mut Heap,
    pub symbols: &'a mut Symbols,
    /// By the reader's variable index.
    pub variables: smallvec::SmallVec<[Value; 8]>,
    double_quotes: DoubleQuotes,
    stack: Vec<Value>,
}

impl<'a> TermSink<'a> {
    pub fn new(heap: &'a mut Heap, symbols: &'a mut Symbols) -> Self {
        let (variables, stack) = Default::default();
        TermSink { heap, symbols, variables, double_quotes: DoubleQuotes::String, stack }
    }

    /// Empties the heap, to read another clause.
    pub fn restart(&mut self, double_quotes: DoubleQuotes) {
        self.heap.reset(u64::MAX);
        self.variables.clear();
        self.double_quotes = double_quotes;
    }

    pub fn with_flag(self, double_quotes: DoubleQuotes) -> Self {
        TermSink { double_quotes, ..self }
    }

    pub fn have_variables(&mut self, count: u32) {
        while self.variables.len() < count as usize {
            self.variables.push(self.heap.variable());
        }
    }

    pub fn read(&mut self, term: Term<'_>) -> Value {
        term.emit(self);
        self.take()
    }

    /// The term that was received last.
    pub fn take(&mut self) -> Value {
        self.stack.pop().unwrap_or(Value::NIL)
    }
}

impl Sink for TermSink<'_> {
    fn leaf(&mut self, leaf: Shape<'_>) {
        let value = match leaf {
            Shape::Var { index, .. } => {
                self.have_variables(index + 1);
                self.variables[index as usize]
            }
            Shape::Str(text) => {
                string(self.heap, self.symbols, (text, self.double_quotes), Heap::compound)
            }
            _ => constant(self.symbols, leaf),
        };
        self.stack.push(value);
    }

    fn compound(&mut self, name: &str, arity: usize) {
        functor(self.heap, self.symbols, &mut self.stack, (name, arity), Heap::compound);
    }
}

/// Builds an input form, whose variables are distinct constants. The form ends up on `stack`.
pub struct FormSink<'a> {
    pub heap: &'a mut Heap,
    pub symbols: &'a mut Symbols,
    pub double_quotes: DoubleQuotes,
    pub stack: &'a mut Vec<Value>,
}

impl Sink for FormSink<'_> {
    #[inline(always)]
    fn leaf(&mut self, leaf: Shape<'_>) {
        let value = match leaf {
            Shape::Atom(name) => Value::constant(self.symbols.atom(name)),
            Shape::Str(text) => {
                string(self.heap, self.symbols, (text, self.double_quotes), Heap::form)
            }
            _ => constant(self.symbols, leaf),
        };
        self.stack.push(value);
    }

    #[inline]
    fn compound(&mut self, name: &str, arity: usize) {
        functor(self.heap, self.symbols, self.stack, (name, arity), Heap::form);
    }
}
