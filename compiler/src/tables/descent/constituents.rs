//! What a descent finds: a packed forest, and what each of its constituents tells its mother.

use dcgen_syntax::Span;

use crate::forest::{Extent, Forest, NodeId, Part};
use crate::grammar::RuleId;
use crate::invert::{CategoryId, InvertedRuleId, Piece, Strings};
use crate::search::Waiting;
use crate::tables::{SetId, Tables};
use dcgen_prolog::term::{Symbol, Symbols, Value};

/// A longer text is not copied from daughter to mother, which would take quadratic time.
const MAX_SETTLED_BYTES: usize = 256;

/// The label of a node: one application of an inverted rule.
#[derive(Clone, Copy, Debug)]
pub struct Reduced {
    pub rule: InvertedRuleId,
    /// The lexical entry and its words, if the rule takes one.
    pub entry: (RuleId, Symbol),
    /// Its strings in [`Constituents::late`].
    pub late: Extent,
    /// Its words in [`Constituents::text`], if it has one short string and no choice below it.
    pub text: Option<Span>,
}

/// From a node to a daughter.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub first: NodeId,
    /// Which of the node's late strings fills the daughter's first hole.
    pub holes: u32,
}

impl Part for Link {
    fn daughter(self) -> Option<NodeId> {
        Some(self.first)
    }
}

/// All derivations of one category on one piece of form that tell their mother the same.
#[derive(Clone, Debug)]
pub struct Constituent {
    pub category: CategoryId,
    pub first: NodeId,
    pub last: NodeId,
    /// In [`Constituents::cells`]: the values of the shared variables, then the items handed up.
    pub cells: Extent,
    pub waiting: Extent,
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
pub struct Constituents {
    pub forest: Forest<Reduced, Link>,
    pub all: Vec<Constituent>,
    /// For each form that is being descended into, what was found for each argument.
    pub arguments: Vec<Found>,
    pub cells: Vec<Value>,
    pub waiting: Vec<Waiting>,
    /// The strings that were settled at run time.
    pub late: Strings,
    pub text: String,
    pub has_dropped_duplicates: bool,
}

impl Constituents {
    #[inline]
    pub fn clear(&mut self) {
        self.forest.clear();
        self.all.clear();
        self.cells.clear();
        self.waiting.clear();
        self.late.pieces.clear();
        self.late.ends.clear();
        self.text.clear();
        self.has_dropped_duplicates = false;
    }

    #[inline]
    pub fn of(&self, found: Found) -> &[Constituent] {
        &self.all[found.start as usize..found.end as usize]
    }

    /// The only constituent of a category, if it leaves its shared variables as they were and its
    /// mother nothing to do.
    #[inline(always)]
    pub fn plain_constituent(&self, found: Found, category: CategoryId) -> Option<NodeId> {
        let mut all = self.of(found).iter();
        let constituent = all.find(|constituent| constituent.category == category)?;
        let is_free = |(index, &cell): (usize, &Value)| cell == Value::variable(index as u32);
        let is_plain = constituent.cells.is_empty()
            || constituent.waiting.is_empty()
                && all.next().is_none_or(|next| next.category != category)
                && constituent.cells.of(&self.cells).iter().enumerate().all(is_free);
        is_plain.then_some(constituent.first)
    }

    /// Spells a new node once and for all if it can only be said in one way, as most can.
    #[inline(always)]
    pub fn settle(&mut self, node: NodeId, words: &Strings, symbols: &Symbols, characters: bool) {
        let forest = &self.forest;
        let links = forest.parts(node);
        let is_settled =
            |link: &Link| forest.next(link.first).is_none() && forest[link.first].text.is_some();
        if words.ends.len() > 1 || !forest[node].late.is_empty() || !links.iter().all(is_settled) {
            return;
        }
        let text_of = |index: u32| forest[links[index as usize].first].text.unwrap_or_default();
        if let [Piece::Child { child, .. }] = words.pieces[..] {
            self.forest[node].text = Some(text_of(child));
            return;
        }
        let start = self.text.len();
        for &piece in &words.pieces {
            match piece {
                Piece::Word(word) => symbols.spell(word, characters, &mut self.text),
                Piece::Child { child, .. } => self.text.extend_from_within(text_of(child).range()),
                _ => symbols.spell(forest[node].entry.1, characters, &mut self.text),
            }
        }
        if self.text.len() - start <= MAX_SETTLED_BYTES {
            self.forest[node].text = Some((start..self.text.len()).into());
        }
    }

    /// Packs a new node with the constituent from `since` on that tells its mother the same, if any.
    #[inline(always)]
    pub fn add(
        &mut self,
        node: NodeId,
        category: CategoryId,
        since: u32,
        cells: &[Value],
        waiting: &[Waiting],
    ) {
        let recent = self.all[since as usize..].iter_mut().rev();
        for constituent in recent.take_while(|it| it.category == category) {
            if cells.is_empty()
                || constituent.cells.of(&self.cells) == cells
                    && constituent.waiting.of(&self.waiting) == waiting
            {
                self.forest.pack(constituent.last, node);
                constituent.last = node;
                return;
            }
        }
        let cells = Extent::append(&mut self.cells, cells);
        let waiting = Extent::append(&mut self.waiting, waiting);
        self.all.push(Constituent { category, first: node, last: node, cells, waiting });
    }
}
