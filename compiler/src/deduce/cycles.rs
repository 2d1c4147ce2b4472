//! What the cycles of a forest mean for the sentences that are read out of it.

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::chart::{Deduction, Piece};
use super::ids::ReasonId;
use super::item::Filling;
use crate::caveat::{Cause, Caveat};
use crate::forest::{Components, NodeId, Ranking};
use crate::grammar::{Grammar, ItemKind, Origin};
use dcgen_prolog::term::Symbols;

/// Whether a character shows nothing.
pub(super) fn is_space(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}

/// What a text costs. Of two texts of one length, that with fewer odd characters is the better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Length {
    pub words: u32,
    pub oddness: u32,
}

impl std::ops::Add for Length {
    type Output = Length;

    fn add(self, other: Length) -> Length {
        Length {
            words: self.words.saturating_add(other.words),
            oddness: self.oddness.saturating_add(other.oddness),
        }
    }
}

impl std::ops::Sub for Length {
    type Output = Length;

    fn sub(self, other: Length) -> Length {
        Length {
            words: self.words.saturating_sub(other.words),
            oddness: self.oddness.saturating_sub(other.oddness),
        }
    }
}

/// What going round the cycles of a component adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rounds {
    /// White space, comments or zeros.
    Layout,
    /// Other words, while the goal and its piece of form stay the same, as with parentheses. The
    /// node, if there is one, has such words of its own.
    Wording(Option<NodeId>),
    /// Values were lost on the way, so for all that is known each round changes the form.
    Unknown(ReasonId),
}

/// What the texts of a constituent may have.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Content {
    /// A character that is neither white space nor a zero.
    has_print: bool,
    /// A character that the grammar leaves open.
    has_free_text: bool,
}

impl std::ops::BitOr for Content {
    type Output = Content;

    fn bitor(self, other: Content) -> Content {
        Content {
            has_print: self.has_print || other.has_print,
            has_free_text: self.has_free_text || other.has_free_text,
        }
    }
}

/// A forest with all that reading it needs to know.
pub(super) struct Survey<'a> {
    pub chart: &'a Deduction,
    pub grammar: &'a Grammar,
    pub components: Components,
    pub ranking: Ranking<Length>,
    contents: OnceCell<Vec<Content>>,
    rounds: OnceCell<FxHashMap<NodeId, Rounds>>,
    /// By constituent: the nodes that have a better twin.
    twins: RefCell<FxHashMap<NodeId, FxHashSet<NodeId>>>,
}

impl<'a> Survey<'a> {
    pub fn new(
        chart: &'a Deduction,
        grammar: &'a Grammar,
        symbols: &Symbols,
        root: NodeId,
    ) -> Self {
        let components = chart.forest.components([root]);
        let ranking = chart.forest.rank(&components, |node| {
            let lengths =
                chart.forest.parts(node).iter().map(|&piece| length_of(piece, grammar, symbols));
            lengths.fold(Length::default(), |sum, length| sum + length)
        });
        Survey {
            chart,
            grammar,
            components,
            ranking,
            contents: OnceCell::new(),
            rounds: OnceCell::new(),
            twins: RefCell::default(),
        }
    }

    /// The constituent that a node is in. The root's nodes have none that could matter.
    #[inline]
    pub fn constituent_of(&self, node: NodeId) -> Option<NodeId> {
        let answer = self.chart.forest[node].answer?;
        self.chart.answers[answer.index()].nodes.map(|(first, _)| first)
    }

    /// The first daughter of a node that can lead back to the node.
    #[inline]
    pub fn looping_daughter(&self, node: NodeId) -> Option<NodeId> {
        let own = self.constituent_of(node).filter(|_| self.components.has_cycle())?;
        self.chart.forest.daughters(node).find(|&it| self.components.are_together(own, it))
    }

    /// Whether a daughter of the last of some nested constituents would close a cycle. One on which the
    /// form is rewritten, as a double negation is, gives a wording of its own and may be gone round once.
    pub fn closes_cycle(&self, above: &[NodeId], daughter: NodeId) -> bool {
        let Some(start) = above.iter().position(|&it| it == daughter) else { return false };
        let between = &above[start + 1..];
        let table = |it: NodeId| {
            self.chart.forest[it].answer.map(|it| self.chart.answers[it.index()].table)
        };
        // Forward, the other answers of a table have other forms.
        let is_rewritten =
            self.chart.filter.is_some() && between.iter().any(|&it| table(it) == table(daughter));
        between.contains(&daughter) || !is_rewritten
    }

    /// What the cycles through a constituent add.
    pub fn rounds(&self, symbols: &Symbols, constituent: NodeId) -> Rounds {
        let all = self.rounds.get_or_init(|| {
            let mut all = FxHashMap::default();
            for component in self.components.bottom_up() {
                let nodes = component.iter().flat_map(|&it| self.chart.forest.alternatives(it));
                let looping =
                    Vec::from_iter(nodes.filter(|&it| self.looping_daughter(it).is_some()));
                if !looping.is_empty() {
                    let rounds = self.rounds_of(symbols, &looping);
                    all.extend(component.iter().map(|&member| (member, rounds)));
                }
            }
            all
        });
        all.get(&constituent).copied().unwrap_or(Rounds::Wording(None))
    }

    fn rounds_of(&self, symbols: &Symbols, looping: &[NodeId]) -> Rounds {
        let forest = &self.chart.forest;
        // What the rounds put before the inner phrase, and after it.
        let mut sides = [Content::default(); 2];
        let mut needs_print = [false; 2];
        let mut has_words = false;
        for &node in looping {
            let inner = self.looping_daughter(node).map(Piece::Daughter);
            let parts = forest.parts(node);
            let place = parts.iter().position(|&piece| Some(piece) == inner).unwrap_or(0);
            for (side, pieces) in [&parts[..place], &parts[place + 1..]].into_iter().enumerate() {
                for &piece in pieces {
                    let content = self.content_of(symbols, node, piece, self.contents(symbols));
                    let is_needed = match piece {
                        Piece::Daughter(daughter) => {
                            self.ranking.of_constituent(daughter).words > 0
                        }
                        piece => matches!(piece, Piece::Word(_)),
                    };
                    sides[side] = sides[side] | content;
                    needs_print[side] |= is_needed && content.has_print;
                    has_words |= is_needed || content.has_print;
                }
            }
        }
        let added = sides[0] | sides[1];
        // Brackets may have comments inside them too, but they stand on both sides.
        let is_comment = added.has_free_text && needs_print != [true, true];
        if self.grammar.has_characters() && (!added.has_print || is_comment) {
            return Rounds::Layout;
        }
        let reason = looping.iter().find_map(|&node| forest[node].approximation);
        let is_word = |piece: &Piece| matches!(piece, Piece::Word(_));
        let with_words =
            looping.iter().copied().find(|&node| forest.parts(node).iter().any(is_word));
        reason.filter(|_| has_words).map_or(Rounds::Wording(with_words), Rounds::Unknown)
    }

    fn contents(&self, symbols: &Symbols) -> &[Content] {
        self.contents.get_or_init(|| {
            let forest = &self.chart.forest;
            let mut contents = vec![Content::default(); forest.node_count()];
            // The members of a component are parts of each other, so they have the same content.
            for component in self.components.bottom_up() {
                let nodes = component.iter().flat_map(|&it| forest.alternatives(it));
                let pieces =
                    nodes.flat_map(|node| forest.parts(node).iter().map(move |&it| (node, it)));
                let each =
                    pieces.map(|(node, piece)| self.content_of(symbols, node, piece, &contents));
                let content = each.fold(Content::default(), |all, own| all | own);
                component.iter().for_each(|member| contents[member.index()] = content);
            }
            contents
        })
    }

    fn content_of(
        &self,
        symbols: &Symbols,
        node: NodeId,
        piece: Piece,
        contents: &[Content],
    ) -> Content {
        match piece {
            Piece::Daughter(daughter) => contents[daughter.index()],
            Piece::Word(word) => Content {
                has_print: symbols.as_character(word).is_none_or(|it| !is_space(it) && it != '0'),
                has_free_text: self.chart.forest[node].filling == Filling::Other,
            },
            _ => Content::default(),
        }
    }

    /// Whether a piece is white space, and some of it.
    fn is_gap(&self, symbols: &Symbols, piece: Piece) -> bool {
        match piece {
            Piece::Word(word) => symbols.as_character(word).is_some_and(is_space),
            Piece::Daughter(daughter) => {
                self.ranking.of_constituent(daughter).words > 0
                    && !self.contents(symbols)[daughter.index()].has_print
                    && self.first_character(symbols, daughter).is_some_and(is_space)
            }
            _ => false,
        }
    }

    /// Whether a better node of its constituent differs from a node only in white space that both have.
    pub fn has_better_twin(&self, symbols: &Symbols, constituent: NodeId, node: NodeId) -> bool {
        let mut twins = self.twins.borrow_mut();
        let worse = twins.entry(constituent).or_insert_with(|| {
            let parts = |node| self.chart.forest.parts(node).iter().copied();
            let has_gap = |&node: &NodeId| parts(node).any(|piece| self.is_gap(symbols, piece));
            let is_print = |&piece: &Piece| {
                matches!(piece, Piece::Word(_) | Piece::Daughter(_)) && !self.is_gap(symbols, piece)
            };
            let mut seen = FxHashSet::default();
            let with_gaps = self.ranking.alternatives(constituent).iter().copied().filter(has_gap);
            with_gaps
                .filter(|&node| !seen.insert(Vec::from_iter(parts(node).filter(is_print))))
                .collect()
        });
        worse.contains(&node)
    }

    /// Whether a node begins with white space that nobody would type.
    pub fn is_odd_space(&self, symbols: &Symbols, node: NodeId) -> bool {
        let first =
            self.first_character_of_node(symbols, node).filter(|_| self.grammar.has_characters());
        first.is_some_and(|it| is_space(it) && !matches!(it, ' ' | '\n' | '\t'))
    }

    /// The first character of the shortest text of a constituent.
    fn first_character(&self, symbols: &Symbols, constituent: NodeId) -> Option<char> {
        self.first_character_of_node(symbols, *self.ranking.alternatives(constituent).first()?)
    }

    pub fn first_character_of_node(&self, symbols: &Symbols, mut node: NodeId) -> Option<char> {
        loop {
            let has_words = |piece: &&Piece| match **piece {
                Piece::Daughter(daughter) => self.ranking.of_constituent(daughter).words > 0,
                piece => matches!(piece, Piece::Word(_)),
            };
            match *self.chart.forest.parts(node).iter().find(has_words)? {
                Piece::Daughter(daughter) => node = *self.ranking.alternatives(daughter).first()?,
                Piece::Word(word) => return symbols.as_character(word),
                _ => return None,
            }
        }
    }

    /// What there is to say if the derivations that go round a node's cycle are left out.
    pub fn caveat_for_cycle(&self, symbols: &Symbols, node: NodeId) -> Option<Caveat> {
        let rounds = self.rounds(symbols, self.looping_daughter(node)?);
        // One rule speaks for all that are on the cycle.
        let node = if let Rounds::Wording(Some(with_words)) = rounds { with_words } else { node };
        let daughter = self.looping_daughter(node)?;
        let rule = &self.grammar.rules[self.chart.forest[node].rule?];
        let callee = self.grammar.rules[self.chart.forest[daughter].rule?].predicate;
        let item = rule.items().position(|(item, term)| item.kind.predicate(term) == Some(callee));
        let origin = self.chart.origin_of_node(self.grammar, node, item);
        Some(match rounds {
            Rounds::Layout => Caveat { cause: Cause::Layout, origin },
            Rounds::Wording(_) => Caveat { cause: Cause::Cycle(rule.predicate), origin },
            Rounds::Unknown(reason) => self.chart.reasons[reason.index()].clone(),
        })
    }
}

fn length_of(piece: Piece, grammar: &Grammar, symbols: &Symbols) -> Length {
    let Piece::Word(word) = piece else { return Length::default() };
    let oddness = match symbols.as_character(word).filter(|_| grammar.has_characters()) {
        Some('\n') => 1,
        Some(character) if character.is_control() => 2,
        _ => 0,
    };
    Length { words: 1, oddness }
}

impl Deduction {
    /// The place in the user's rules of a node's head, or of one of its items.
    pub(super) fn origin_of_node(
        &self,
        grammar: &Grammar,
        node: NodeId,
        item: Option<usize>,
    ) -> Option<Origin> {
        let label = self.forest[node];
        let place = Origin { rule: label.rule?, item: item.unwrap_or(usize::MAX) };
        self.origin(grammar, self.answers[label.answer?.index()].table, place)
    }

    /// What there is to say of a sentence that uses a node, if the node has only some of its words.
    pub fn caveat_for_filling(&self, grammar: &Grammar, node: NodeId) -> Option<Caveat> {
        let label = self.forest[node];
        if label.filling == Filling::Nothing {
            return None;
        }
        let (first, _) = self.answers[label.answer?.index()].nodes?;
        // A character of any kind may happen to be a space.
        let is_free = |other: NodeId| {
            self.forest[other].rule == label.rule && self.forest[other].filling == Filling::Other
        };
        let cause = match label.filling {
            Filling::Numeral => Cause::Layout,
            Filling::Space if !self.forest.alternatives(first).any(is_free) => Cause::Layout,
            _ if grammar.has_characters() => Cause::OpenCharacter,
            _ => Cause::UnboundWord,
        };
        let is_open = |(item, term): (crate::grammar::Item, dcgen_prolog::term::Value)| {
            item.kind == ItemKind::Word && !term.is_constant()
        };
        let item = grammar.rules[label.rule?].items().position(is_open);
        Some(Caveat { cause, origin: self.origin_of_node(grammar, node, item) })
    }
}
