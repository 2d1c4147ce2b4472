//! NLTK's chart has one edge where two rules make the same phrase with the same features from the
//! same daughters. A DCG would have two derivations, so the more specific rule gives way.
//!
//! ```text
//! NP[NUM=?n] -> N[NUM=?n]    NP[NUM=pl] -> N[NUM=pl]
//! the second adds a parse only for a noun that leaves NUM open; with no such noun it is left out
//! ```

use std::cmp::Reverse;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::bound::{Bound, Path};
use super::fault::Fault;
use super::notation::{Constant, Features, Formula, Kind, Rule, Symbol, Value, address};

/// Each rule with variables is compared with all that differ from it in values alone.
const MAX_ALIKE: usize = 1000;

/// When a rule repeats another. Values of the rule are known by their addresses.
#[derive(Default)]
pub struct Repetition<'g> {
    /// The line of the other rule.
    pub line: usize,
    /// In each set, the daughters fill some place by themselves.
    pub filled: Vec<Vec<usize>>,
    /// These places have these values.
    pub values: Vec<(usize, &'g Constant)>,
    /// These places have the same value.
    pub pairs: Vec<(usize, usize)>,
}

impl Repetition<'_> {
    pub fn is_certain(&self) -> bool {
        self.filled.is_empty() && self.values.is_empty() && self.pairs.is_empty()
    }
}

#[derive(PartialEq, Eq, Hash, Clone)]
enum Key<'a> {
    Variable(&'a str),
    Constant(Constant),
}

struct Leaf<'g, 'a> {
    key: Key<'a>,
    constant: Option<&'g Constant>,
    address: usize,
    /// There is none in the head.
    path: Option<Path<'a>>,
}

/// A rule as its variables and constants, and a text for all around them.
#[derive(Default)]
struct Outline<'g, 'a> {
    frame: String,
    leaves: Vec<Leaf<'g, 'a>>,
    path: Option<Path<'a>>,
}

/// For each rule, the ways in which it can repeat one that is kept.
pub fn repetitions<'g, 'a>(
    rules: &'g [Rule<'a>],
    bound: &mut Bound<'_, 'a>,
) -> Result<Vec<Vec<Repetition<'g>>>, Fault<'a>> {
    let outlines: Vec<_> = rules.iter().map(Outline::new).collect();
    let mut order: Vec<_> = (0..rules.len()).collect();
    order.sort_by_cached_key(|&index| Reverse(outlines[index].generality()));
    let mut found: Vec<Vec<Repetition<'g>>> = rules.iter().map(|_| Vec::new()).collect();
    let (mut lines, mut alike) = (FxHashMap::default(), FxHashMap::<_, Vec<usize>>::default());
    for index in order {
        let outline = &outlines[index];
        let keys: Vec<_> = outline.leaves.iter().map(|leaf| &leaf.key).collect();
        let first = *lines.entry((&outline.frame, keys)).or_insert(index);
        if first != index {
            found[index].push(Repetition { line: rules[first].line, ..Repetition::default() });
            continue;
        }
        let others = alike.entry(&outline.frame).or_default();
        found[index].extend(others.iter().filter_map(|&other| {
            let repetition = outline.repeats(&outlines[other], bound)?;
            Some(Repetition { line: rules[other].line, ..repetition })
        }));
        if outline.generality().0 > 0 && !found[index].iter().any(Repetition::is_certain) {
            others.push(index);
        }
        if others.len() > MAX_ALIKE {
            let message = format!(
                "more than {MAX_ALIKE} rules with variables differ from this one in their values alone"
            );
            return Err(Fault::new(rules[index].head.text, message));
        }
    }
    Ok(found)
}

impl<'g, 'a> Outline<'g, 'a> {
    fn new(rule: &'g Rule<'a>) -> Self {
        let mut outline = Outline::default();
        outline.note(rule.head.name);
        outline.features(&rule.head.features);
        for symbol in &rule.body {
            match symbol {
                Symbol::Word(word) => outline.note(("word", word)),
                Symbol::Category(daughter) => {
                    outline.note(daughter.name);
                    outline.path = Some(vec![daughter.name]);
                    outline.features(&daughter.features);
                }
            }
        }
        outline
    }

    fn note(&mut self, part: impl std::fmt::Debug) {
        // Writing to a `String` cannot fail.
        let _ = write!(self.frame, "{part:?} ");
    }

    fn leaf(&mut self, key: Key<'a>, constant: Option<&'g Constant>, text: &str) {
        self.note(());
        self.leaves.push(Leaf { key, constant, address: address(text), path: self.path.clone() });
    }

    fn features(&mut self, features: &'g Features<'a>) {
        let mut sorted: Vec<_> = features.iter().collect();
        sorted.sort_by_key(|it| it.0);
        self.note(sorted.len());
        for (name, value) in sorted {
            self.part(name, value);
        }
    }

    fn part(&mut self, name: &'a str, value: &'g Value<'a>) {
        self.note(name);
        self.path.iter_mut().for_each(|path| path.push(name));
        self.value(value);
        self.path.iter_mut().for_each(|path| _ = path.pop());
    }

    fn value(&mut self, value: &'g Value<'a>) {
        match &value.kind {
            Kind::Variable(name) => self.leaf(Key::Variable(name), None, value.text),
            Kind::Constant(it) => self.leaf(Key::Constant(it.key()), Some(it), value.text),
            Kind::Structure(features) => self.features(features),
            Kind::Tagged(tag, inner) => {
                self.note(("tag", tag));
                self.value(inner);
            }
            Kind::Reference(tag) => self.note(("reference", tag)),
            Kind::List(items) | Kind::Tuple(items) | Kind::Concatenation(items) => {
                self.note((std::mem::discriminant(&value.kind), items.len()));
                items.iter().for_each(|item| self.part(super::sorts::ITEM, item));
            }
            Kind::Formula(formula) => self.formula(formula),
        }
    }

    fn formula(&mut self, formula: &Formula<'a>) {
        match formula {
            Formula::Name(name) if formula.is_variable() => {
                self.leaf(Key::Variable(name), None, name)
            }
            Formula::Name(_) => self.note(formula),
            Formula::Application(_, arguments) => self.note(("apply", arguments.len())),
            Formula::Binder(binder, name, _) => self.note((binder, name)),
            Formula::Connective(functor, parts) => self.note((functor, parts.len())),
            Formula::Box(referents, conditions) => self.note((referents, conditions.len())),
        }
        formula.parts().into_iter().for_each(|part| self.formula(part));
    }

    /// The leaves of each variable.
    fn variables(&self) -> std::collections::BTreeMap<&'a str, Vec<usize>> {
        let mut variables = std::collections::BTreeMap::<_, Vec<_>>::new();
        for (index, leaf) in self.leaves.iter().enumerate() {
            if let Key::Variable(name) = leaf.key {
                variables.entry(name).or_default().push(index);
            }
        }
        variables
    }

    /// An instance of a rule has less.
    fn generality(&self) -> (usize, usize) {
        let variables = self.variables();
        (variables.len(), variables.values().map(Vec::len).sum())
    }

    /// The two edges are equal if this one fits the other rule too, and no variable that sets the
    /// rules apart is left in them.
    fn repeats(&self, other: &Self, bound: &mut Bound<'_, 'a>) -> Option<Repetition<'g>> {
        let mut found = Repetition::default();
        for (own, theirs) in self.leaves.iter().zip(&other.leaves) {
            match (own.constant, theirs.constant) {
                (Some(_), Some(_)) if own.key != theirs.key => return None,
                (None, Some(constant)) => found.values.push((own.address, constant)),
                _ => {}
            }
        }
        let (own, theirs) = (self.variables(), other.variables());
        for places in theirs.values() {
            let first = &self.leaves[places[0]];
            for leaf in places.iter().map(|&it| &self.leaves[it]).filter(|it| it.key != first.key) {
                if first.constant.and(leaf.constant).is_some() {
                    return None;
                }
                found.pairs.push((first.address, leaf.address));
            }
        }
        for (name, places) in own.iter().chain(&theirs) {
            let leaves = places.iter().map(|&it| &self.leaves[it]);
            let paths: Vec<_> =
                leaves.filter_map(|it| Some((it.address, it.path.as_ref()?))).collect();
            if own.get(name) == theirs.get(name) || paths.iter().any(|it| bound.holds(it.1)) {
                continue;
            }
            let set: Vec<_> = paths.iter().map(|it| it.0).collect();
            if set.is_empty() {
                return None;
            } else if !found.filled.contains(&set) {
                found.filled.push(set);
            }
        }
        Some(found)
    }
}
