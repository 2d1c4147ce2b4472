//! What is known of each predicate before any rule is unfolded.

use rustc_hash::{FxHashMap, FxHashSet};

use super::form_paths::{FormPaths, arrivals_and_paths, paths_of};
use super::nature::{Nature, Natures, called};
use super::{Calls, GuardKind, Item, ItemKind, Predicate, Recursion, Start};
use dcgen_prolog::term::{Kind, Path, Symbol, Symbols, Terms, Value};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Analysis {
    reachable: FxHashSet<Predicate>,
    recursions: FxHashMap<Predicate, Recursion>,
    form_paths: FormPaths,
    arrivals: FormPaths,
    /// The arguments of Prolog predicates that end up as words.
    word_arguments: FxHashSet<(Predicate, usize)>,
    /// Those of all that a predicate leads to, where that is more than logic.
    natures: FxHashMap<Predicate, Natures>,
    defined: FxHashSet<Predicate>,
    all_natures: Natures,
    has_variable_phrase: bool,
    has_literal_words: bool,
}

impl Analysis {
    /// `data` gives the names that the rules of some predicates pass around.
    pub(super) fn new(
        calls: &Calls<'_>,
        starts: &[Start],
        symbols: &Symbols,
        data: impl Fn(&[Predicate]) -> Vec<Symbol>,
    ) -> Self {
        let reachable = calls.reachable(starts.iter().map(|start| start.predicate), data);
        let (arrivals, form_paths) = arrivals_and_paths(starts, calls, &reachable, symbols);
        let rules = || reachable.iter().flat_map(|&predicate| calls.rules_of(predicate));
        let is_variable =
            |(item, term): (Item, Value)| item.kind == ItemKind::Phrase && term.is_var();
        let mut analysis = Analysis {
            natures: FxHashMap::default(),
            defined: calls.definitions.iter().map(|it| it.0).collect(),
            all_natures: Natures::default(),
            has_variable_phrase: rules().any(|rule| rule.items().any(is_variable)),
            has_literal_words: rules().any(|rule| rule.predicate.is_phrase && rule.has_literal),
            recursions: calls.recursions(),
            form_paths,
            arrivals,
            word_arguments: word_arguments(calls, &reachable),
            reachable: reachable.iter().copied().collect(),
        };
        analysis.find_natures(calls, symbols);
        let natures = reachable.iter().map(|&predicate| analysis.natures(predicate));
        analysis.all_natures = natures.fold(Natures::default(), |all, own| all | own);
        analysis
    }

    fn find_natures(&mut self, calls: &Calls<'_>, symbols: &Symbols) {
        let (mut callers, mut pending) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for (predicate, rules) in &calls.definitions {
            for rule in rules {
                pending.extend(rule.guards.iter().map(|guard| match guard.kind {
                    GuardKind::Asserted => (*predicate, Nature::Effect.into()),
                    GuardKind::Entry => (*predicate, Natures::default()),
                    _ => (*predicate, Nature::Ordered.into()),
                }));
                for (item, term) in rule.items() {
                    let inner = match item.kind {
                        ItemKind::Goal => called(&rule.terms, symbols, term),
                        _ => Vec::new(),
                    };
                    let phrase = item.kind.predicate(term).filter(|it| it.is_phrase);
                    let callees =
                        inner.iter().flatten().flat_map(|&it| self.definitions(it, symbols));
                    callees
                        .chain(phrase)
                        .for_each(|it| callers.entry(it).or_default().push(*predicate));
                    pending.extend(
                        inner.iter().map(|&it| (*predicate, self.natures_of_call(it, symbols))),
                    );
                }
            }
        }
        while let Some((predicate, more)) = pending.pop() {
            let (old, new) = (self.natures(predicate), self.natures(predicate) | more);
            if old != new {
                self.natures.insert(predicate, new);
                pending.extend(callers.get(&predicate).into_iter().flatten().map(|&it| (it, new)));
            }
        }
    }

    /// The predicate and the category that a functor with so many arguments calls.
    fn definitions(&self, (name, arity): (Symbol, usize), symbols: &Symbols) -> Vec<Predicate> {
        let find = |arity: Option<usize>, is_phrase| {
            let symbol =
                symbols.find(Kind::Name, symbols.text(name), u16::try_from(arity?).ok()?)?;
            Some(Predicate { symbol, is_phrase }).filter(|it| self.defined.contains(it))
        };
        find(Some(arity), false).into_iter().chain(find(arity.checked_sub(2), true)).collect()
    }

    /// Of one result of [`called`].
    pub(super) fn natures_of_call(
        &self,
        call: Option<(Symbol, usize)>,
        symbols: &Symbols,
    ) -> Natures {
        let Some(call) = call else { return Nature::Ordered.into() };
        let natures = self.definitions(call, symbols).into_iter().map(|it| self.natures(it));
        natures.reduce(|one, other| one | other).unwrap_or_else(|| {
            match Nature::of(symbols.text(call.0), call.1) {
                Nature::Logical | Nature::Output => Natures::default(),
                nature => nature.into(),
            }
        })
    }

    /// The natures, other than logical, of all that a defined predicate leads to.
    pub fn natures(&self, predicate: Predicate) -> Natures {
        self.natures.get(&predicate).copied().unwrap_or_default()
    }

    /// The same for the start goals.
    pub fn all_natures(&self) -> Natures {
        self.all_natures
    }

    /// Whether a reachable rule has a variable as an item.
    pub(super) fn has_variable_phrase(&self) -> bool {
        self.has_variable_phrase
    }

    /// Whether a reachable rule has a string literal as an item.
    pub(super) fn has_literal_words(&self) -> bool {
        self.has_literal_words
    }

    /// Whether a start goal leads to this defined predicate.
    pub fn is_reachable(&self, predicate: Predicate) -> bool {
        self.reachable.contains(&predicate)
    }

    pub fn recursion(&self, predicate: Predicate) -> Option<&Recursion> {
        self.recursions.get(&predicate)
    }

    /// Where a goal of this predicate has its logical form, likeliest place first.
    /// See [`super::form_places`] for the places in a given goal.
    pub fn form_paths(&self, predicate: Predicate) -> &[Path] {
        paths_of(&self.form_paths, predicate)
    }

    /// Where a predicate is handed a piece of form, whether or not its rules give it a functor.
    pub(super) fn arrivals(&self, predicate: Predicate) -> &[Path] {
        paths_of(&self.arrivals, predicate)
    }

    /// Whether entries fall into the same classes under both.
    pub(super) fn classifies_like(&self, other: &Analysis) -> bool {
        self.form_paths == other.form_paths && self.word_arguments == other.word_arguments
    }

    pub fn is_word_argument(&self, predicate: Predicate, argument: usize) -> bool {
        self.word_arguments.contains(&(predicate, argument))
    }
}

fn word_arguments(calls: &Calls<'_>, reachable: &[Predicate]) -> FxHashSet<(Predicate, usize)> {
    let mut found = FxHashSet::default();
    for &predicate in reachable {
        for rule in calls.rules_of(predicate) {
            let own = rule.terms.args(rule.head()).enumerate();
            let mut words: Vec<_> = own
                .filter(|&(index, _)| found.contains(&(predicate, index)))
                .map(|(_, arg)| arg)
                .collect();
            words.extend(
                rule.items().filter(|(item, _)| item.kind == ItemKind::Word).map(|(_, word)| word),
            );
            for (item, goal) in rule.items().filter(|(item, _)| item.kind == ItemKind::Goal) {
                let Some(callee) = item.kind.predicate(goal) else { continue };
                let args = rule.terms.args(goal).enumerate();
                found.extend(
                    args.filter(|(_, arg)| arg.is_var() && words.contains(arg))
                        .map(|(index, _)| (callee, index)),
                );
            }
        }
    }
    found
}
