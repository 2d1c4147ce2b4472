//! The context-free backbone of a grammar. Lexical entries are no productions: a word is shifted as
//! its category, like the paper's preterminals. Rules that differ only in their features share one
//! production, so the recogniser's work does not grow with their number.

use rustc_hash::{FxHashMap, FxHashSet};

use super::vocabulary::is_silent;
use crate::caveat::{Cause, Caveat};
use crate::grammar::Origin;
use crate::grammar::{Grammar, ItemKind, Predicate, Rule, RuleId, direct_call};
use crate::search::Waiting;
use dcgen_prolog::term::{Heap, Packed, Symbol, Terms, Value};

/// Unification tries every way to share a stretch of words among the daughters of a production. A rule
/// with more phrases than this becomes a chain of productions, so that those ways are packed.
const MOST_PHRASES: usize = 6;

dcgen_prolog::index_type! {
    LabelId
}
dcgen_prolog::index_type! {
    ProductionId
}

/// A symbol of the backbone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    /// The dummy top symbol, whose term is the form.
    Top,
    Category(Symbol),
    /// The daughters of a long rule but for the last so many. Its term is `Head - Rest`, where `Rest` lists the
    /// later daughters and the goals.
    Prefix(RuleId, usize),
    Word(Symbol),
    /// A word that a variable stands for.
    AnyWord,
    /// `call(G, A, B)` with a variable `G`.
    AnyCategory,
    /// A variable as an item: any category, or a list of words.
    AnyPhrase,
    AnyWords,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Daughter {
    pub label: LabelId,
    /// For `call(G, A, B)` with a variable `G`.
    pub is_call: bool,
}

#[derive(Debug)]
pub(super) struct Production {
    pub mother: LabelId,
    pub daughters: Vec<Daughter>,
    pub variants: Vec<Variant>,
}

/// The features and goals that one rule gives a production.
#[derive(Debug)]
pub(super) struct Variant {
    pub goals: Vec<Waiting>,
    /// The roots are the head, the daughters and the goals.
    pub terms: Packed,
    pub rule: Option<RuleId>,
}

/// A set of labels, in which several may share a bit.
pub(super) type Labels = u128;

impl LabelId {
    /// The top label is nobody's daughter, so its bit stands for the end of the sentence.
    pub fn bit(self) -> Labels {
        1 << (self.0 % Labels::BITS)
    }
}

#[derive(Default)]
pub(super) struct Backbone {
    pub labels: Vec<Label>,
    numbers: FxHashMap<Label, LabelId>,
    shapes: FxHashMap<(LabelId, Vec<Daughter>), usize>,
    /// The first is the dummy one.
    pub productions: Vec<Production>,
    pub by_mother: Vec<Vec<ProductionId>>,
    /// By their first daughters.
    pub by_first: Vec<Vec<ProductionId>>,
    pub empty_productions: Vec<ProductionId>,
    /// The same number for labels whose phrases can begin with one another.
    pub corners: Vec<usize>,
    /// On one stretch of words, a label of a higher rank can be made from one of a lower or the same.
    pub ranks: Vec<usize>,
    /// For each rank, whether its labels can be made from one another.
    pub is_cyclic: Vec<bool>,
    /// For each label, those that can come after it.
    pub followers: Vec<Labels>,
    pub caveats: Vec<Caveat>,
}

pub(super) fn is_preterminal(grammar: &Grammar, rule: &Rule) -> bool {
    rule.predicate.is_phrase
        && rule.phrase.is_some_and(|phrase| !grammar.symbols.text(phrase).trim().is_empty())
}

impl Backbone {
    pub const TOP: LabelId = LabelId(0);

    pub fn new(grammar: &Grammar) -> Backbone {
        let (mut backbone, mut heap) = (Backbone::default(), Heap::default());
        backbone.label(Label::Top);
        let Some(start) = grammar.starts.first() else { return backbone };
        let roots = heap.load(&start.terms);
        backbone.add(
            Label::Top,
            &[Label::Category(start.predicate.symbol)],
            heap.pack(&[roots.get(1), roots.get(0)]),
        );
        for (id, rule) in grammar.outline.rules.iter().filter(|(_, rule)| {
            rule.predicate.is_phrase && grammar.analysis.is_reachable(rule.predicate)
        }) {
            backbone.label(Label::Category(rule.predicate.symbol));
            let sources = match grammar.outline.class_of(id) {
                Some(class) => grammar
                    .lexicon
                    .of_class(class)
                    .iter()
                    .filter(|it| grammar.symbols.text(it.phrase).trim().is_empty())
                    .map(|it| it.rule)
                    .collect(),
                None => Vec::from_iter((!is_preterminal(grammar, rule)).then_some(id)),
            };
            sources.into_iter().for_each(|source| backbone.add_rule(grammar, source, &mut heap));
        }
        if backbone.find(Label::AnyPhrase).or(backbone.find(Label::AnyCategory)).is_some() {
            backbone.add_any_category(grammar, &mut heap);
        }
        if backbone.find(Label::AnyPhrase).is_some() {
            backbone.add_any_phrase(&mut heap);
            if grammar.outline.mentioned.contains(&Symbol::AND) {
                let cause =
                    Cause::LeftOut("a variable for a sequence of items, when parsing".into());
                let is_open = |it: &&Production| {
                    it.daughters
                        .iter()
                        .any(|it| backbone.labels[it.label.index()] == Label::AnyPhrase)
                };
                let open = backbone.productions.iter().find(is_open);
                let rule = open.and_then(|production| production.variants[0].rule);
                backbone.caveats.push(Caveat {
                    cause,
                    origin: rule.map(|rule| Origin { rule, item: usize::MAX }),
                });
            }
        }
        let is_nullable = backbone.nullable_labels();
        backbone.find_corners();
        backbone.rank(&is_nullable);
        backbone.find_followers(&is_nullable);
        backbone
    }

    pub fn find(&self, label: Label) -> Option<LabelId> {
        self.numbers.get(&label).copied()
    }

    fn label(&mut self, label: Label) -> LabelId {
        *self.numbers.entry(label).or_insert_with(|| {
            self.labels.push(label);
            self.by_mother.push(Vec::new());
            self.by_first.push(Vec::new());
            LabelId::new(self.labels.len() - 1)
        })
    }

    fn daughter(&mut self, label: Label) -> Daughter {
        Daughter { label: self.label(label), is_call: false }
    }

    /// Adds a production that comes from no rule.
    fn add(&mut self, mother: Label, daughters: &[Label], terms: Packed) {
        let daughters = daughters.iter().map(|&label| self.daughter(label)).collect();
        self.add_variant(mother, daughters, Variant { goals: Vec::new(), terms, rule: None });
    }

    fn add_variant(&mut self, mother: Label, daughters: Vec<Daughter>, variant: Variant) {
        let mother = self.label(mother);
        let id = *self.shapes.entry((mother, daughters.clone())).or_insert(self.productions.len());
        if id == self.productions.len() {
            self.by_mother[mother.index()].push(ProductionId::new(id));
            self.productions.push(Production { mother, daughters, variants: Vec::new() });
        }
        self.productions[id].variants.push(variant);
    }

    fn add_rule(&mut self, grammar: &Grammar, id: RuleId, heap: &mut Heap) {
        let rule = &grammar.rules[id];
        // Taken for an empty rule, `a --> {fail}` would let `a` be found between any two words.
        let is_fail = |goal: Value| goal.symbol() == Some(Symbol::FAIL);
        if rule.items().any(|(item, term)| item.kind == ItemKind::Goal && is_fail(term)) {
            return;
        }
        let roots = heap.load(&rule.terms);
        let mut daughters = Vec::new();
        let mut terms = Vec::new();
        let mut goals = Vec::new();
        for (index, (item, term)) in rule.loaded_items(roots).enumerate() {
            let origin = Some(Origin { rule: id, item: index });
            let term = heap.resolve(term);
            let (daughter, term) = match (item.kind, term.symbol().filter(|_| term.is_constant())) {
                (ItemKind::Goal, _) => {
                    goals.push((Waiting { kind: item.kind, origin }, term));
                    continue;
                }
                (ItemKind::Word, Some(word)) if is_silent(grammar, word) => continue,
                (ItemKind::Word, Some(word)) => (self.daughter(Label::Word(word)), term),
                (ItemKind::Word, None) => (self.daughter(Label::AnyWord), term),
                (ItemKind::Phrase, _) => self.phrase(grammar, heap, term, origin),
            };
            daughters.push(daughter);
            terms.push(term);
        }
        terms.extend(goals.iter().map(|&(_, term)| term));
        let mut head = roots.get(0);
        while let Some(length) = self.length_of_prefix(&daughters) {
            let prefix = Label::Prefix(id, daughters.len() - length);
            let rest = heap.list(&terms[length..], Value::NIL);
            let own = heap.compound(Symbol::MINUS, &[head, rest]);
            // The head is in the first link alone, so that later links do not look into its form.
            head = heap.variable();
            let as_daughter = heap.compound(Symbol::MINUS, &[head, rest]);
            let first_terms = terms.splice(..length, [as_daughter]);
            let packed = heap.pack(&Vec::from_iter(std::iter::once(own).chain(first_terms)));
            let first_daughters = daughters.splice(..length, [self.daughter(prefix)]).collect();
            let variant = Variant { goals: Vec::new(), terms: packed, rule: Some(id) };
            self.add_variant(prefix, first_daughters, variant);
        }
        terms.insert(0, head);
        let goals = goals.into_iter().map(|(goal, _)| goal).collect();
        let variant = Variant { goals, terms: heap.pack(&terms), rule: Some(id) };
        self.add_variant(Label::Category(rule.predicate.symbol), daughters, variant);
    }

    /// How many daughters come before the first phrase that is too many for one production.
    fn length_of_prefix(&self, daughters: &[Daughter]) -> Option<usize> {
        let is_word = |label| matches!(label, Label::Word(_) | Label::AnyWord);
        let places = 0..daughters.len();
        places.filter(|&at| !is_word(self.labels[daughters[at].label.index()])).nth(MOST_PHRASES)
    }

    /// The daughter for an item that is a phrase, and its term without `call` or `phrase` around it.
    fn phrase(
        &mut self,
        grammar: &Grammar,
        heap: &mut Heap,
        mut term: Value,
        origin: Option<Origin>,
    ) -> (Daughter, Value) {
        let name = |term: Value| term.symbol().map(|symbol| grammar.symbols.text(symbol));
        while term.arity() == 1 && matches!(name(term), Some("call" | "phrase")) {
            term = heap.arg(term, 0);
        }
        let term = direct_call(heap, &grammar.symbols, term).unwrap_or(term);
        let is_call = name(term) == Some("call");
        let label = match term.symbol() {
            None => Label::AnyPhrase,
            Some(_) if is_call => Label::AnyCategory,
            Some(symbol) => {
                let predicate = Predicate { symbol, is_phrase: true };
                // With `dynamic`, a category that has no rules just fails.
                let (name, arity) = (grammar.symbols.text(symbol), grammar.symbols.arity(symbol));
                let is_declared = || grammar.consulted.is_dynamic(name, usize::from(arity) + 2);
                if !grammar.rules.defines(predicate) && !is_declared() {
                    self.caveats.push(Caveat { cause: Cause::Undefined(predicate), origin });
                }
                Label::Category(symbol)
            }
        };
        (Daughter { label: self.label(label), is_call }, term)
    }

    /// A variable can only stand for a category whose name some rule passes around.
    fn add_any_category(&mut self, grammar: &Grammar, heap: &mut Heap) {
        let keys = grammar.lexicon.by_key().map(|entries| entries[0].key);
        let rules = grammar.outline.rules.iter().flat_map(|(_, rule)| rule.data());
        let starts = grammar.starts.iter().flat_map(|start| &start.terms.cells()[1..]);
        let data = rules.chain(starts.filter_map(|cell| cell.symbol())).chain(keys);
        let names: FxHashSet<&str> = data.map(|symbol| grammar.symbols.text(symbol)).collect();
        let term = heap.variable();
        let categories: Vec<Label> = self
            .labels
            .iter()
            .copied()
            .filter(|label| matches!(*label, Label::Category(it) if names.contains(grammar.symbols.text(it))))
            .collect();
        for label in categories {
            self.add(Label::AnyCategory, &[label], heap.pack(&[term, term]));
        }
    }

    fn add_any_phrase(&mut self, heap: &mut Heap) {
        let (first, rest) = (heap.variable(), heap.variable());
        for label in [Label::AnyCategory, Label::AnyWords] {
            self.add(Label::AnyPhrase, &[label], heap.pack(&[first, first]));
        }
        let list = heap.list(&[first], rest);
        self.add(
            Label::AnyWords,
            &[Label::AnyWord, Label::AnyWords],
            heap.pack(&[list, first, rest]),
        );
        self.add(Label::AnyWords, &[], heap.pack(&[Value::NIL]));
    }

    fn find_corners(&mut self) {
        let mut graph = petgraph::graphmap::DiGraphMap::<usize, ()>::new();
        (0..self.labels.len()).for_each(|label| _ = graph.add_node(label));
        for (id, Production { mother, daughters, .. }) in self.productions.iter().enumerate() {
            let Some(first) = daughters.first().map(|it| it.label.index()) else {
                self.empty_productions.push(ProductionId::new(id));
                continue;
            };
            self.by_first[first].push(ProductionId::new(id));
            graph.add_edge(mother.index(), first, ());
        }
        self.corners = vec![0; self.labels.len()];
        for (number, labels) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            labels.into_iter().for_each(|label| self.corners[label] = number);
        }
    }

    fn nullable_labels(&self) -> Vec<bool> {
        let (mut is_nullable, mut changed) = (vec![false; self.labels.len()], true);
        while std::mem::take(&mut changed) {
            for production in &self.productions {
                if production.daughters.iter().all(|daughter| is_nullable[daughter.label.index()]) {
                    changed |=
                        !std::mem::replace(&mut is_nullable[production.mother.index()], true);
                }
            }
        }
        is_nullable
    }

    fn find_followers(&mut self, is_nullable: &[bool]) {
        let mut firsts: Vec<Labels> =
            (0..self.labels.len()).map(|it| LabelId::new(it).bit()).collect();
        self.followers = vec![0; self.labels.len()];
        self.followers[Backbone::TOP.index()] = Backbone::TOP.bit();
        let add = |set: &mut Labels, more: Labels| std::mem::replace(set, *set | more) != *set;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for Production { mother, daughters, .. } in &self.productions {
                let (mut first, mut after) = (0, self.followers[mother.index()]);
                for label in daughters.iter().rev().map(|daughter| daughter.label.index()) {
                    changed |= add(&mut self.followers[label], after);
                    let kept = if is_nullable[label] { Labels::MAX } else { 0 };
                    (first, after) = (firsts[label] | first & kept, firsts[label] | after & kept);
                }
                changed |= add(&mut firsts[mother.index()], first);
            }
        }
    }

    fn rank(&mut self, is_nullable: &[bool]) {
        let mut graph = petgraph::graphmap::DiGraphMap::<usize, ()>::new();
        for label in 0..self.labels.len() {
            graph.add_node(label);
        }
        for production in &self.productions {
            let solid = production
                .daughters
                .iter()
                .filter(|daughter| !is_nullable[daughter.label.index()])
                .count();
            let alone = production
                .daughters
                .iter()
                .filter(|it| solid == usize::from(!is_nullable[it.label.index()]));
            graph.extend(alone.map(|daughter| (production.mother.index(), daughter.label.index())));
        }
        self.ranks = vec![0; self.labels.len()];
        for (rank, labels) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            self.is_cyclic.push(labels.len() > 1 || graph.contains_edge(labels[0], labels[0]));
            labels.into_iter().for_each(|label| self.ranks[label] = rank);
        }
    }

    pub fn name(&self, grammar: &Grammar, label: LabelId) -> String {
        match self.labels[label.index()] {
            Label::Top => "start".to_owned(),
            Label::Category(symbol) => grammar.symbols.text(symbol).to_owned(),
            Label::Prefix(rule, left) => {
                format!("{}-{left}", grammar.name(grammar.rules[rule].predicate))
            }
            Label::Word(word) => {
                format!("\"{}\"", grammar.symbols.sentence([word], grammar.is_text()))
            }
            Label::AnyWord => "[_]".to_owned(),
            Label::AnyCategory => "call(_)".to_owned(),
            Label::AnyPhrase => "_".to_owned(),
            Label::AnyWords => "[_|_]".to_owned(),
        }
    }
}
