//! Terms, stored flat so that no operation on them recurses.

use std::fmt;

use smallvec::{SmallVec, smallvec};

use crate::Span;

/// The functor of a list cell.
pub(crate) const CONS: &str = "[|]";

/// What a term is, without its arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape<'a> {
    /// A variable.
    Var {
        /// Counted by first occurrence. Each `_` has its own.
        index: u32,
        /// As written.
        name: &'a str,
    },
    /// An atom, without quotes or escapes.
    Atom(&'a str),
    /// `[]`.
    Nil,
    /// An integer that fits 64 bits.
    Int(i64),
    /// Any other integer, as decimal digits with a leading `-` if it is negative.
    BigInt(&'a str),
    /// A floating-point number.
    Float(f64),
    /// Text in double quotes, whatever the `double_quotes` flag says.
    Str(&'a str),
    /// A name and an arity. Lists are `'[|]'/2`, and `{X}` is `'{}'/1`.
    Compound(&'a str, usize),
}

/// Receives a term in post-order: the arguments first, then their functor.
pub trait Sink {
    /// A term that is not compound.
    fn leaf(&mut self, leaf: Shape<'_>);
    /// A term whose arguments are the last `arity` terms.
    fn compound(&mut self, name: &str, arity: usize);
}

/// Says what a node's `link` and `size` mean.
#[derive(Clone, Copy)]
pub(crate) enum Tag {
    /// `link` is the offset of the name, which a NUL ends, and `size` the index.
    Var,
    Nil,
    /// `link` is the value.
    SmallInt,
    /// `link` is the node of the name, which the `size` arguments follow.
    Compound,
    /// From here on, `link` and `size` are a range of the text.
    Atom,
    Str,
    Digits,
    Float,
}

const TAG_BITS: u32 = 3;

/// The longest text whose names and arities are sure to fit a node.
pub(crate) const MAX_TEXT_BYTES: usize = (u32::MAX >> TAG_BITS) as usize;

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub span: Span,
    link: u32,
    size_and_tag: u32,
}

impl Node {
    pub fn new(tag: Tag, link: u32, size: usize, span: Span) -> Node {
        Node { span, link, size_and_tag: (size as u32) << TAG_BITS | tag as u32 }
    }

    fn tag(self) -> Tag {
        use Tag::*;
        const TAGS: [Tag; 1 << TAG_BITS] = [Var, Nil, SmallInt, Compound, Atom, Str, Digits, Float];
        TAGS[self.size_and_tag as usize % TAGS.len()]
    }

    fn size(self) -> usize {
        (self.size_and_tag >> TAG_BITS) as usize
    }
}

/// One term that owns its text. Trees are equal when their shapes and their spans are.
#[derive(Clone)]
pub struct Tree {
    /// The root is the last.
    pub(crate) nodes: Box<[Node]>,
    pub(crate) text: Box<str>,
    pub(crate) variable_count: u32,
}

impl Tree {
    /// The whole term.
    pub fn root(&self) -> Term<'_> {
        Term { tree: self, node: &self.nodes[self.nodes.len() - 1] }
    }

    /// One more than the highest index of a variable.
    pub fn variable_count(&self) -> u32 {
        self.variable_count
    }

    fn text_of(&self, node: &Node) -> &str {
        &self.text[node.link as usize..node.link as usize + node.size()]
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        self.root().subterms().zip(other.root().subterms()).all(|(a, b)| {
            let same_shape = match (a.shape(), b.shape()) {
                (Shape::Float(a), Shape::Float(b)) => a.to_bits() == b.to_bits(),
                (a, b) => a == b,
            };
            same_shape && a.span() == b.span() && a.name_span() == b.name_span()
        })
    }
}

impl Eq for Tree {}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

/// A term inside a [`Tree`].
#[derive(Clone, Copy)]
pub struct Term<'a> {
    tree: &'a Tree,
    node: &'a Node,
}

impl<'a> Term<'a> {
    /// What the term is.
    #[inline]
    pub fn shape(self) -> Shape<'a> {
        let Term { tree, node } = self;
        match node.tag() {
            Tag::Var => {
                let rest = &tree.text[node.link as usize..];
                let length = rest.bytes().take_while(|&byte| byte != 0).count();
                Shape::Var { index: node.size() as u32, name: &rest[..length] }
            }
            Tag::Nil => Shape::Nil,
            Tag::SmallInt => Shape::Int(i64::from(node.link as i32)),
            Tag::Compound => Shape::Compound(tree.text_of(self.name_node()), node.size()),
            Tag::Atom => Shape::Atom(tree.text_of(node)),
            Tag::Str => Shape::Str(tree.text_of(node)),
            Tag::Digits => {
                let digits = tree.text_of(node);
                digits.parse().map_or(Shape::BigInt(digits), Shape::Int)
            }
            Tag::Float => Shape::Float(tree.text_of(node).parse().unwrap_or(f64::NAN)),
        }
    }

    /// Where the term is written, without the parentheses around it. It counts from the offset
    /// of the term's clause, or from the start of the text given to `read_term`.
    pub fn span(self) -> Span {
        self.node.span
    }

    /// Where the functor or operator is written. For other terms, the same as [`Term::span`].
    pub fn name_span(self) -> Span {
        self.name_node().span
    }

    /// The name and arity of an atom or a compound term.
    #[inline]
    pub fn functor(self) -> Option<(&'a str, usize)> {
        match self.shape() {
            Shape::Atom(name) => Some((name, 0)),
            Shape::Compound(name, arity) => Some((name, arity)),
            _ => None,
        }
    }

    /// The argument at `index`, counted from 0.
    ///
    /// # Panics
    /// If the term has no such argument.
    #[inline]
    pub fn arg(self, index: usize) -> Term<'a> {
        Term { tree: self.tree, node: &self.arg_nodes()[index] }
    }

    /// The arguments. A term that is not compound has none.
    #[inline]
    pub fn args(
        self,
    ) -> impl ExactSizeIterator<Item = Term<'a>> + DoubleEndedIterator + Clone + use<'a> {
        self.arg_nodes().iter().map(move |node| Term { tree: self.tree, node })
    }

    /// The term and all inside it, each before its arguments, from left to right.
    pub fn subterms(self) -> impl Iterator<Item = Term<'a>> + use<'a> {
        let mut pending: SmallVec<[Term<'a>; 16]> = smallvec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.args().rev());
            Some(term)
        })
    }

    /// Sends the term to `sink`.
    pub fn emit(self, sink: &mut impl Sink) {
        let mut pending: SmallVec<[(Term<'a>, usize); 16]> = smallvec![(self, 0)];
        while let Some((term, done)) = pending.last_mut() {
            if let Some(node) = term.arg_nodes().get(*done) {
                *done += 1;
                pending.push((Term { tree: self.tree, node }, 0));
                continue;
            }
            match term.shape() {
                Shape::Compound(name, arity) => sink.compound(name, arity),
                leaf => sink.leaf(leaf),
            }
            pending.pop();
        }
    }

    fn name_node(self) -> &'a Node {
        match self.node.tag() {
            Tag::Compound => &self.tree.nodes[self.node.link as usize],
            _ => self.node,
        }
    }

    fn arg_nodes(self) -> &'a [Node] {
        match self.node.tag() {
            Tag::Compound => &self.tree.nodes[self.node.link as usize + 1..][..self.node.size()],
            _ => &[],
        }
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.subterms().map(|term| (term.shape(), term.span().range()));
        f.debug_list().entries(parts).finish()
    }
}
