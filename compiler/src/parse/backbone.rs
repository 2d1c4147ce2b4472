//! The context-free backbone of a grammar. Lexical entries are no productions: a word is shifted as
//! its category, like the paper's preterminals.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::caveat::{Cause, Caveat};
use crate::grammar::Origin;
use crate::grammar::{Grammar, ItemKind, Predicate, Rule, RuleId, direct_call};
use crate::search::Waiting;
use dcgen_prolog::term::{Heap, Packed, Symbol, Terms, Value};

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
    Word(Symbol),
    /// A word that a variable stands for.
    AnyWord,
    /// `call(G, A, B)` with a variable `G`.
    AnyCategory,
    /// A variable as an item: any category, or a list of words.
    AnyPhrase,
    AnyWords,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Daughter {
    pub label: LabelId,
    /// For `call(G, A, B)` with a variable `G`.
    pub is_call: bool,
}

#[derive(Debug)]
pub(super) struct Production {
    pub mother: LabelId,
    pub daughters: Vec<Daughter>,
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
                let rule = backbone
                    .productions
                    .iter()
                    .find(is_open)
                    .and_then(|production| production.rule);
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

    fn add(&mut self, mother: Label, daughters: &[Label], terms: Packed) -> &mut Production {
        let (mother, id) = (self.label(mother), self.productions.len());
        let daughters = daughters
            .iter()
            .map(|&label| Daughter { label: self.label(label), is_call: false })
            .collect();
        self.by_mother[mother.index()].push(ProductionId::new(id));
        self.productions.push(Production {
            mother,
            daughters,
            goals: Vec::new(),
            terms,
            rule: None,
        });
        &mut self.productions[id]
    }

    fn add_rule(&mut self, grammar: &Grammar, id: RuleId, heap: &mut Heap) {
        let (rule, symbols) = (&grammar.rules[id], &grammar.symbols);
        let roots = heap.load(&rule.terms);
        let (mut labels, mut terms, mut calls, mut goals) =
            (Vec::new(), vec![roots.get(0)], Vec::new(), Vec::new());
        for (index, (item, term)) in rule.loaded_items(roots).enumerate() {
            let (origin, mut term) = (Some(Origin { rule: id, item: index }), heap.resolve(term));
            let is_named = |term: Value, name| {
                term.symbol().is_some_and(|symbol| symbols.text(symbol) == name)
            };
            while item.kind == ItemKind::Phrase
                && term.arity() == 1
                && (is_named(term, "call") || is_named(term, "phrase"))
            {
                term = heap.arg(term, 0);
            }
            let term = direct_call(heap, symbols, term)
                .filter(|_| item.kind == ItemKind::Phrase)
                .unwrap_or(term);
            let is_call = item.kind == ItemKind::Phrase && is_named(term, "call");
            labels.push(match (item.kind, term.symbol()) {
                (ItemKind::Goal, _) => {
                    goals.push((Waiting { kind: item.kind, origin }, term));
                    continue;
                }
                (ItemKind::Word, Some(word))
                    if term.is_constant()
                        && !grammar.is_text()
                        && symbols.text(word).trim().is_empty() =>
                {
                    continue;
                }
                (ItemKind::Word, Some(word)) if term.is_constant() => Label::Word(word),
                (ItemKind::Word, _) => Label::AnyWord,
                (ItemKind::Phrase, Some(symbol)) if !is_call => {
                    let predicate = Predicate { symbol, is_phrase: true };
                    self.caveats.extend(
                        (!grammar.rules.defines(predicate))
                            .then_some(Caveat { cause: Cause::Undefined(predicate), origin }),
                    );
                    Label::Category(symbol)
                }
                (ItemKind::Phrase, _) if is_call => Label::AnyCategory,
                (ItemKind::Phrase, _) => Label::AnyPhrase,
            });
            calls.push(is_call);
            terms.push(term);
        }
        terms.extend(goals.iter().map(|&(_, term)| term));
        let production =
            self.add(Label::Category(rule.predicate.symbol), &labels, heap.pack(&terms));
        (production.rule, production.goals) =
            (Some(id), goals.into_iter().map(|(goal, _)| goal).collect());
        production
            .daughters
            .iter_mut()
            .zip(calls)
            .for_each(|(daughter, is_call)| daughter.is_call = is_call);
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
