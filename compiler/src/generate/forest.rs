//! The packed forest: flat arrays that are reused from form to form.

use std::ops::Range;

use dcgen_syntax::Span;
use num_bigint::BigUint;

use crate::grammar::RuleId;
use crate::invert::{CategoryId, InvertedRuleId, Piece, Strings};
use crate::search::Waiting;
use crate::tables::{SetId, Tables};
use dcgen_prolog::term::{Symbol, Symbols, Value};

/// A longer text is not copied from child to parent, which would take quadratic time.
const MAX_SETTLED_BYTES: usize = 256;

dcgen_prolog::index_type! {
    NodeId
}

impl NodeId {
    pub const NONE: NodeId = NodeId(u32::MAX);
}

/// One application of an inverted rule. Its children were made before it.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub rule: InvertedRuleId,
    /// The lexical entry and its words, if the rule takes one.
    pub entry: (RuleId, Symbol),
    pub links: (u32, u32),
    /// Its strings in [`Forest::late`].
    pub late: (u32, u32),
    /// Its words in [`Forest::text`], if it has one short string and no choice below it.
    pub text: Option<Span>,
    /// The next derivation of the same constituent.
    pub next: NodeId,
}

/// From a node to a child.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// The first derivation of the child.
    pub first: NodeId,
    /// Which of the node's late strings fills the child's first hole.
    pub holes: u32,
}

/// All derivations of one category on one piece of form that tell their parent the same.
#[derive(Clone, Debug)]
pub struct Constituent {
    pub category: CategoryId,
    pub first: NodeId,
    pub last: NodeId,
    /// In [`Forest::cells`]: the values of the shared variables, then the items left to the parent.
    pub cells: Range<u32>,
    pub waiting: Range<u32>,
}

/// The constituents of a piece of form.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub categories: SetId,
    pub start: u32,
    pub end: u32,
}

impl Found {
    pub const NOTHING: Found = Found { categories: Tables::NOTHING, start: 0, end: 0 };
}

#[derive(Clone, Debug, Default)]
pub struct Forest {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    pub constituents: Vec<Constituent>,
    /// For each form that is being descended into, what was found for each argument.
    pub arguments: Vec<Found>,
    pub cells: Vec<Value>,
    pub waiting: Vec<Waiting>,
    /// The strings that were settled at run time.
    pub late: Strings,
    pub text: String,
    pub has_dropped_duplicates: bool,
}

pub fn part<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

impl Forest {
    #[inline]
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.links.clear();
        self.constituents.clear();
        self.cells.clear();
        self.waiting.clear();
        self.late.pieces.clear();
        self.late.ends.clear();
        self.text.clear();
        self.has_dropped_duplicates = false;
    }

    #[inline]
    pub fn constituents(&self, found: Found) -> &[Constituent] {
        &self.constituents[found.start as usize..found.end as usize]
    }

    #[inline]
    pub fn links(&self, node: &Node) -> &[Link] {
        &self.links[node.links.0 as usize..node.links.1 as usize]
    }

    /// The only constituent of a category, if it leaves its shared variables as they were and its
    /// parent nothing to do.
    #[inline(always)]
    pub fn plain_constituent(&self, found: Found, category: CategoryId) -> Option<NodeId> {
        let mut all = self.constituents(found).iter();
        let constituent = all.find(|constituent| constituent.category == category)?;
        let is_free = |(index, &cell): (usize, &Value)| cell == Value::variable(index as u32);
        let is_plain = constituent.cells.is_empty()
            || constituent.waiting.is_empty()
                && all.next().is_none_or(|next| next.category != category)
                && part(&self.cells, &constituent.cells).iter().enumerate().all(is_free);
        is_plain.then_some(constituent.first)
    }

    /// Spells the last node once and for all if it can only be said in one way, as most can.
    #[inline(always)]
    pub fn settle_last(&mut self, words: &Strings, symbols: &Symbols, characters: bool) {
        let Some((node, earlier)) = self.nodes.split_last_mut() else { return };
        let links = &self.links[node.links.0 as usize..node.links.1 as usize];
        let child = |link: &Link| &earlier[link.first.index()];
        let is_settled =
            |link: &Link| child(link).next == NodeId::NONE && child(link).text.is_some();
        if words.ends.len() > 1 || node.late.0 < node.late.1 || !links.iter().all(is_settled) {
            return;
        }
        let text_of = |index: u32| child(&links[index as usize]).text.unwrap_or_default();
        if let [Piece::Child { child, .. }] = words.pieces[..] {
            return node.text = Some(text_of(child));
        }
        let start = self.text.len();
        for &piece in &words.pieces {
            match piece {
                Piece::Word(word) => symbols.spell(word, characters, &mut self.text),
                Piece::Child { child, .. } => self.text.extend_from_within(text_of(child).range()),
                _ => symbols.spell(node.entry.1, characters, &mut self.text),
            }
        }
        node.text =
            (self.text.len() - start <= MAX_SETTLED_BYTES).then(|| (start..self.text.len()).into());
    }

    /// Adds a derivation, packing it with those from `since` on that tell their parent the same.
    #[inline(always)]
    pub fn add(
        &mut self,
        node: Node,
        category: CategoryId,
        since: u32,
        cells: &[Value],
        waiting: &[Waiting],
    ) {
        let id = NodeId::new(self.nodes.len());
        self.nodes.push(node);
        let of_category = self.constituents[since as usize..]
            .iter_mut()
            .rev()
            .take_while(|it| it.category == category);
        for constituent in of_category {
            if cells.is_empty()
                || part(&self.cells, &constituent.cells) == cells
                    && part(&self.waiting, &constituent.waiting) == waiting
            {
                self.nodes[constituent.last.index()].next = id;
                constituent.last = id;
                return;
            }
        }
        let (cells, waiting) = (append(&mut self.cells, cells), append(&mut self.waiting, waiting));
        self.constituents.push(Constituent { category, first: id, last: id, cells, waiting });
    }

    /// The derivations that are packed with a first one.
    pub fn alternatives(&self, first: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(first), |id| {
            Some(self.nodes[id.index()].next).filter(|&next| next != NodeId::NONE)
        })
    }

    /// For each node, whether it is part of a derivation of the root.
    pub fn used(&self, root: NodeId) -> Vec<bool> {
        let (mut used, mut pending) = (vec![false; self.nodes.len()], vec![root]);
        while let Some(first) = pending.pop() {
            if !used[first.index()] {
                for id in self.alternatives(first) {
                    used[id.index()] = true;
                    pending
                        .extend(self.links(&self.nodes[id.index()]).iter().map(|link| link.first));
                }
            }
        }
        used
    }

    /// The number of derivations of some constituents.
    pub fn count(&self, roots: impl Iterator<Item = NodeId> + Clone) -> BigUint {
        let small = self.fold(
            roots.clone(),
            Some(0u128),
            Some(1),
            |a, b| a?.checked_add((*b)?),
            |a, b| a?.checked_mul((*b)?),
        );
        small.map_or_else(
            || self.fold(roots, BigUint::ZERO, BigUint::from(1u8), |a, b| a + b, |a, b| a * b),
            BigUint::from,
        )
    }

    /// The sum over the constituents' derivations of the product over their children.
    fn fold<T: Clone>(
        &self,
        roots: impl Iterator<Item = NodeId>,
        zero: T,
        one: T,
        add: impl Fn(T, &T) -> T,
        multiply: impl Fn(T, &T) -> T,
    ) -> T {
        let mut firsts: Vec<NodeId> = (0..self.nodes.len()).map(NodeId::new).collect();
        let mut sums = vec![zero.clone(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            let first = firsts[index];
            if node.next != NodeId::NONE {
                firsts[node.next.index()] = first;
            }
            let product = self
                .links(node)
                .iter()
                .fold(one.clone(), |product, link| multiply(product, &sums[link.first.index()]));
            sums[first.index()] = add(product, &sums[first.index()]);
        }
        roots.fold(zero, |sum, root| add(sum, &sums[root.index()]))
    }
}

#[inline]
fn append<T: Copy>(to: &mut Vec<T>, items: &[T]) -> Range<u32> {
    let start = to.len() as u32;
    if !items.is_empty() {
        to.extend_from_slice(items);
    }
    start..to.len() as u32
}
