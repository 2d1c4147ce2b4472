//! The packed forest that the tables, the deduction engine and the LR parser all write to.
//!
//! ```text
//! np ─┬─ node: np --> det, n ── det, n
//!     └─ node: np --> name ──── name
//! ```
//!
//! A *node* is one application of a rule. Nodes that their mothers cannot tell apart are *packed*
//! into one *constituent*, which goes by the id of its first node. So a forest of linear size can
//! hold exponentially many derivations, and counting or ranking them is a fold that visits each node
//! once (Billot and Lang 1989; Goodman 1999).
//!
//! Each writer has its own label for a node, and its own kind of part.

mod components;
mod folds;
mod ranking;

pub use components::Components;
pub use ranking::Ranking;

dcgen_prolog::index_type! {
    /// A node, or the constituent that it is the first node of.
    NodeId
}

impl NodeId {
    const NONE: NodeId = NodeId(u32::MAX);
}

/// A stretch of some array. Unlike a `Range`, it is `Copy`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub start: u32,
    pub end: u32,
}

impl Extent {
    #[inline]
    pub fn new(start: usize, end: usize) -> Extent {
        Extent { start: start as u32, end: end as u32 }
    }

    /// Adds items to an array, and tells where they are.
    #[inline]
    pub fn append<T: Copy>(array: &mut Vec<T>, items: &[T]) -> Extent {
        let start = array.len();
        if !items.is_empty() {
            array.extend_from_slice(items);
        }
        Extent::new(start, array.len())
    }

    #[inline]
    pub fn of<T>(self, array: &[T]) -> &[T] {
        &array[self.start as usize..self.end as usize]
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// What a node consists of: daughters, and perhaps other things such as words.
pub trait Part: Copy {
    /// The constituent that this part is, if it is one.
    fn daughter(self) -> Option<NodeId>;
}

impl Part for NodeId {
    fn daughter(self) -> Option<NodeId> {
        Some(self)
    }
}

#[derive(Clone, Copy, Debug)]
struct Node<Label> {
    label: Label,
    parts: Extent,
    /// The next node of the same constituent.
    next: NodeId,
}

/// Flat arrays, which keep their room from input to input. Indexing gives a node's label.
#[derive(Clone, Debug)]
pub struct Forest<Label, P = NodeId> {
    nodes: Vec<Node<Label>>,
    parts: Vec<P>,
}

impl<Label, P> Default for Forest<Label, P> {
    fn default() -> Self {
        Forest { nodes: Vec::new(), parts: Vec::new() }
    }
}

impl<Label, P> std::ops::Index<NodeId> for Forest<Label, P> {
    type Output = Label;

    #[inline]
    fn index(&self, node: NodeId) -> &Label {
        &self.nodes[node.index()].label
    }
}

impl<Label, P> std::ops::IndexMut<NodeId> for Forest<Label, P> {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Label {
        &mut self.nodes[node.index()].label
    }
}

impl<Label, P: Part> Forest<Label, P> {
    #[inline]
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.parts.clear();
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.parts[..])
    }

    /// Adds a part to the node that [`Forest::finish_node`] is about to make.
    #[inline]
    pub fn push_part(&mut self, part: P) {
        self.parts.push(part);
    }

    /// Drops the parts that have been pushed since the last node.
    #[inline]
    pub fn abandon_node(&mut self) {
        self.parts.truncate(self.first_loose_part());
    }

    /// Makes a node of the parts that have been pushed since the last one. It is a constituent of its
    /// own until it is packed.
    #[inline]
    pub fn finish_node(&mut self, label: Label) -> NodeId {
        let parts = Extent::new(self.first_loose_part(), self.parts.len());
        self.nodes.push(Node { label, parts, next: NodeId::NONE });
        NodeId::new(self.nodes.len() - 1)
    }

    #[inline]
    pub fn add(&mut self, label: Label, parts: &[P]) -> NodeId {
        self.parts.extend_from_slice(parts);
        self.finish_node(label)
    }

    #[inline]
    fn first_loose_part(&self) -> usize {
        self.nodes.last().map_or(0, |node| node.parts.end as usize)
    }

    /// Makes `new` the node that follows `last` in its constituent.
    #[inline]
    pub fn pack(&mut self, last: NodeId, new: NodeId) {
        self.nodes[last.index()].next = new;
    }

    /// Makes a node the last of its constituent.
    pub fn end_at(&mut self, last: NodeId) {
        self.pack(last, NodeId::NONE);
    }

    /// The next node of the same constituent.
    #[inline]
    pub fn next(&self, node: NodeId) -> Option<NodeId> {
        Some(self.nodes[node.index()].next).filter(|&next| next != NodeId::NONE)
    }

    /// The nodes of a constituent, in the order in which they were packed.
    #[inline]
    pub fn alternatives(&self, constituent: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(constituent), |&node| self.next(node))
    }

    #[inline]
    pub fn parts(&self, node: NodeId) -> &[P] {
        self.nodes[node.index()].parts.of(&self.parts)
    }

    #[inline]
    pub fn daughters(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.parts(node).iter().filter_map(|part| part.daughter())
    }
}
