//! Builds trees, for the two readers and for callers.

use std::fmt::{Display, Write};

use crate::tree::{CONS, Node, Tag};
use crate::{Shape, Sink, Span, Tree};

/// A finished term that is not yet an argument of another.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    node: Node,
    /// The term's span with the parentheses around it.
    pub extent: Span,
}

impl From<Node> for Piece {
    fn from(node: Node) -> Piece {
        Piece { node, extent: node.span }
    }
}

/// The storage of a tree under construction. It keeps its capacity from one tree to the next.
#[derive(Default)]
pub(crate) struct Arena {
    nodes: Vec<Node>,
    text: String,
    variable_count: u32,
}

impl Arena {
    #[inline]
    pub fn leaf(&mut self, leaf: Shape<'_>, span: Span) -> Piece {
        Piece::from(match leaf {
            Shape::Var { index, name } => self.variable(index, name, span),
            Shape::Atom(name) | Shape::Compound(name, _) => self.text(Tag::Atom, name, span),
            Shape::Nil => Node::new(Tag::Nil, 0, 0, span),
            Shape::Int(value) => match i32::try_from(value) {
                Ok(small) => Node::new(Tag::SmallInt, small as u32, 0, span),
                Err(_) => self.number(Tag::Digits, value, span),
            },
            Shape::BigInt(digits) => self.text(Tag::Digits, digits, span),
            Shape::Float(value) => self.number(Tag::Float, format_args!("{value:e}"), span),
            Shape::Str(text) => self.text(Tag::Str, text, span),
        })
    }

    #[inline]
    pub fn compound(&mut self, name: &str, name_span: Span, args: &[Piece], span: Span) -> Piece {
        let link = self.nodes.len() as u32;
        let name = self.text(Tag::Atom, name, name_span);
        self.nodes.push(name);
        self.nodes.extend(args.iter().map(|arg| arg.node));
        Node::new(Tag::Compound, link, args.len(), span).into()
    }

    /// A prefix, infix or postfix operator with its operands.
    pub fn operation(&mut self, name: &str, name_span: Span, operands: &[Piece]) -> Piece {
        let span = operands.iter().fold(name_span, |span, operand| span.cover(operand.extent));
        self.compound(name, name_span, operands, span)
    }

    /// The cells of a list. The first covers `span`, and each other starts at its item.
    pub fn list(&mut self, items: &[Piece], tail: Piece, span: Span) -> Piece {
        items.iter().enumerate().rfold(tail, |tail, (index, &item)| {
            let start = if index == 0 { span.start } else { item.extent.start };
            self.compound(CONS, Span::at(start), &[item, tail], Span::new(start, span.end))
        })
    }

    pub fn finish(&mut self, root: Piece) -> Tree {
        self.nodes.push(root.node);
        let tree = Tree {
            nodes: self.nodes.as_slice().into(),
            text: self.text.as_str().into(),
            variable_count: self.variable_count,
        };
        self.clear();
        tree
    }

    fn clear(&mut self) {
        self.nodes.clear();
        self.text.clear();
        self.variable_count = 0;
    }

    fn variable(&mut self, index: u32, name: &str, span: Span) -> Node {
        let node = Node::new(Tag::Var, self.text.len() as u32, index as usize, span);
        self.text.push_str(name);
        self.text.push('\0');
        self.variable_count = self.variable_count.max(index + 1);
        node
    }

    #[inline]
    fn text(&mut self, tag: Tag, text: &str, span: Span) -> Node {
        let node = Node::new(tag, self.text.len() as u32, text.len(), span);
        self.text.push_str(text);
        node
    }

    fn number(&mut self, tag: Tag, value: impl Display, span: Span) -> Node {
        let start = self.text.len();
        // Writing to a `String` cannot fail.
        let _ = write!(self.text, "{value}");
        Node::new(tag, start as u32, self.text.len() - start, span)
    }
}

/// A [`Sink`] that makes a [`Tree`]. Variables keep the indices given.
#[derive(Default)]
pub struct TreeBuilder {
    pub(crate) arena: Arena,
    pub(crate) pieces: Vec<Piece>,
    span: Span,
    name_span: Span,
}

impl TreeBuilder {
    /// An empty builder.
    pub fn new() -> TreeBuilder {
        TreeBuilder::default()
    }

    /// Sets the span of the terms to come, and of their functors. At first both are empty.
    pub fn place(&mut self, span: Span, name_span: Span) {
        (self.span, self.name_span) = (span, name_span);
    }

    /// Takes the last term received, and leaves the builder empty.
    ///
    /// # Panics
    /// If it has received none.
    pub fn finish(&mut self) -> Tree {
        let root = self.pieces.pop().expect("the builder has received a term");
        self.pieces.clear();
        self.arena.finish(root)
    }

    /// Forgets all that it has received.
    pub fn clear(&mut self) {
        self.pieces.clear();
        self.arena.clear();
    }

    /// Replaces the last `count` pieces with the one that `combine` makes of them.
    #[inline]
    pub(crate) fn reduce(
        &mut self,
        count: usize,
        combine: impl FnOnce(&mut Arena, &[Piece]) -> Piece,
    ) {
        let first = self.pieces.len() - count;
        let piece = combine(&mut self.arena, &self.pieces[first..]);
        self.pieces.truncate(first);
        self.pieces.push(piece);
    }
}

impl Sink for TreeBuilder {
    fn leaf(&mut self, leaf: Shape<'_>) {
        self.pieces.push(self.arena.leaf(leaf, self.span));
    }

    fn compound(&mut self, name: &str, arity: usize) {
        let (span, name_span) = (self.span, self.name_span);
        self.reduce(arity, |arena, args| arena.compound(name, name_span, args, span));
    }
}
