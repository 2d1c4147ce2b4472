//! One rule as one clause. A category has an argument for each feature that it has anywhere in the
//! grammar, and its form last.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::infer::Signature;
use super::names::{self, Names};
use super::notation::{Category, Constant, Features, Kind, Rule, SLASH, Symbol, Value, address};
use super::overlap::Repetition;
use super::sorts::{Content, ITEM, Sort};
use super::term::{Term, Variables, atom, compound, joined};

/// A term has at least two bytes, so more of them than this make a file that dcgen would not read.
pub const MAX_TERMS: usize = dcgen_syntax::DEFAULT_MAX_FILE_BYTES / 2;

/// What the clauses have used so far.
#[derive(Default)]
pub struct Usage {
    /// The predicates that their goals call.
    pub helpers: BTreeSet<&'static str>,
    pub has_goals: bool,
    pub structures: BTreeSet<Sort>,
    /// Arguments of categories and structures. Past the limit, they are left out.
    pub terms: usize,
}

pub struct Clause<'c, 'a> {
    pub signature: &'c Signature<'a>,
    names: &'c Names<'a>,
    usage: &'c mut Usage,
    pub rule: usize,
    pub variables: Variables,
    named: FxHashMap<&'a str, Term>,
    tags: FxHashMap<&'a str, Term>,
    /// The bound variables of formulas: by the address of their binders, and those in scope.
    pub binders: FxHashMap<usize, Term>,
    pub scope: Vec<(&'a str, Term)>,
    /// The variables and constants, by their addresses.
    leaves: FxHashMap<usize, (Term, Option<Sort>)>,
    /// The places at which daughters are called with a new variable, to see what they make of it.
    probes: BTreeMap<usize, Term>,
    /// The goals before the daughters, and those after.
    equations: Vec<Term>,
    goals: Vec<Term>,
}

impl<'c, 'a> Clause<'c, 'a> {
    pub fn new(
        signature: &'c Signature<'a>,
        names: &'c Names<'a>,
        usage: &'c mut Usage,
        rule: usize,
    ) -> Self {
        Clause {
            signature,
            names,
            usage,
            rule,
            variables: Variables::default(),
            named: FxHashMap::default(),
            tags: FxHashMap::default(),
            binders: FxHashMap::default(),
            scope: Vec::new(),
            leaves: FxHashMap::default(),
            probes: BTreeMap::new(),
            equations: Vec::new(),
            goals: Vec::new(),
        }
    }

    pub fn rule(mut self, rule: &Rule<'a>, repetitions: &[Repetition<'_>]) -> String {
        for &place in repetitions.iter().flat_map(|it| &it.filled).flatten() {
            self.probes.entry(place).or_insert_with(|| self.variables.fresh("own"));
        }
        let (mut body, mut trees) = (Vec::new(), Vec::new());
        for symbol in &rule.body {
            match (symbol, body.last_mut()) {
                (Symbol::Word(word), last) => {
                    trees.push(atom(word));
                    match last {
                        Some(Term::List(words)) => words.push(atom(word)),
                        _ => body.push(Term::List(vec![atom(word)])),
                    }
                }
                (Symbol::Category(daughter), _) => {
                    let tree = self.variables.fresh(daughter.name);
                    trees.push(tree.clone());
                    body.push(self.category(daughter, tree));
                }
            }
        }
        if body.is_empty() {
            (body, trees) = (vec![Term::List(Vec::new())], vec![Term::List(Vec::new())]);
        }
        let head = self.category(&rule.head, compound(self.names.functor(rule.head.name), trees));
        let guards = repetitions.iter().map(|it| self.guard(it));
        let guards: Vec<_> = guards.chain(self.probes.keys().map(|&it| self.settled(it))).collect();
        self.goals.splice(..0, guards);
        self.finish(head, body)
    }

    /// The `%@start` line, with a rule of its own if the goal alone cannot say it all.
    pub fn start(mut self, category: &Category<'a>) -> String {
        let tree = self.variables.anonymous();
        let goal = self.category(category, tree);
        let Term::Compound(_, arguments) = &goal else { unreachable!("a category is a compound") };
        let mut form = arguments.last().cloned().unwrap_or_else(|| goal.clone());
        let Signature { arities, has_late_parts, form: feature, .. } = self.signature;
        if let (None, true, Some(feature)) = (arities, has_late_parts, feature) {
            self.variables.insist(&form, "Unreduced");
            form = self.computed("reduce", form, feature);
        } else if matches!(form, Term::Variable(_)) && self.equations.is_empty() {
            self.variables.insist(&form, "LF");
            return format!("%@start {}\n", self.variables.write(&goal));
        }
        let name = &self.names.start;
        format!("%@start {name}(LF)\n{}", self.finish(compound(name, [form]), vec![goal]))
    }

    /// The clause of a category that has no rules.
    pub fn failure(mut self, name: &'a str) -> String {
        let tree = self.variables.anonymous();
        let head = self.category(&Category { text: name, name, features: Vec::new() }, tree);
        self.finish(head, vec![compound("{}", [atom("fail")])])
    }

    fn finish(self, head: Term, phrases: Vec<Term>) -> String {
        self.usage.has_goals |= !self.goals.is_empty();
        let braces = |goals| joined(",", goals).map(|goals| compound("{}", [goals]));
        let body = braces(self.equations).into_iter().chain(phrases).chain(braces(self.goals));
        self.variables.write(&compound("-->", [head].into_iter().chain(joined(",", body)))) + ".\n"
    }

    fn category(&mut self, category: &Category<'a>, tree: Term) -> Term {
        self.tags.clear();
        let sort = self.signature.category_sorts[category.name];
        let mut arguments = self.arguments(&category.features, sort);
        arguments.extend(self.signature.form.is_none().then_some(tree));
        compound(self.names.nonterminal(category.name), arguments)
    }

    fn arguments(&mut self, features: &Features<'a>, sort: Sort) -> Vec<Term> {
        if self.usage.terms > MAX_TERMS {
            return Vec::new();
        }
        let columns = self.signature.columns(sort);
        self.usage.terms += columns.len();
        let given: FxHashMap<_, _> = features.iter().map(|(name, value)| (*name, value)).collect();
        let argument = |(name, sort)| match given.get(name) {
            Some(value) => self.value(value, sort, name),
            None if name == SLASH => atom("nogap"),
            None => self.variables.anonymous(),
        };
        columns.into_iter().map(argument).collect()
    }

    /// A variable of the rule, as it stands at `place`.
    pub fn variable(&mut self, name: &'a str, place: &str) -> Term {
        let variable = self.named.entry(name).or_insert_with(|| self.variables.fresh(name)).clone();
        self.leaves.insert(address(place), (variable.clone(), None));
        variable
    }

    fn value(&mut self, value: &Value<'a>, sort: Sort, feature: &str) -> Term {
        let sorts = &self.signature.sorts;
        let mut items = |items: &[Value<'a>]| -> Vec<Term> {
            let sort = sorts.get(sort, ITEM).unwrap_or(sort);
            items.iter().map(|item| self.value(item, sort, feature)).collect()
        };
        let leaf = match &value.kind {
            Kind::Variable(name) => self.variable(name, value.text),
            Kind::Constant(constant) => self.constant(constant, sort),
            Kind::Formula(formula) => return self.meaning(formula, feature),
            Kind::List(values) => return compound("list", items(values)),
            Kind::Tuple(values) => return Term::List(items(values)),
            Kind::Concatenation(values) => {
                let parts = Term::List(items(values));
                return self.computed("concatenate", parts, feature);
            }
            Kind::Structure(features) => {
                self.usage.structures.insert(sorts.root(sort));
                let arguments = self.arguments(features, sort);
                // With no argument at all, it would be a symbol.
                let filler = arguments.is_empty().then(|| Term::List(Vec::new()));
                return compound(
                    &names::structure(sorts.name(sort)),
                    arguments.into_iter().chain(filler),
                );
            }
            Kind::Reference(tag) => return self.tag(tag, feature),
            Kind::Tagged(tag, inner) => {
                let sides = [self.tag(tag, feature), self.value(inner, sort, feature)];
                self.equations.push(compound("=", sides.clone()));
                return sides[0].clone();
            }
        };
        self.leaves.insert(address(value.text), (leaf.clone(), Some(sort)));
        self.probes.get(&address(value.text)).cloned().unwrap_or(leaf)
    }

    fn tag(&mut self, tag: &'a str, feature: &str) -> Term {
        self.tags.entry(tag).or_insert_with(|| self.variables.fresh(names::label(feature))).clone()
    }

    fn constant(&self, constant: &Constant, sort: Sort) -> Term {
        let sorts = &self.signature.sorts;
        match constant {
            Constant::Symbol(text) => atom(text),
            Constant::Integer(number) => Term::Integer(number.to_string()),
            Constant::Boolean(_) if sorts.holds(sort, Content::Bit) => {
                self.constant(&constant.key(), sort)
            }
            Constant::Boolean(false) if sorts.name(sort) == Some(SLASH) => atom("nogap"),
            Constant::Boolean(truth) => {
                let name = names::label(sorts.name(sort).unwrap_or("true")).to_lowercase();
                compound(if *truth { "+" } else { "-" }, [atom(&name)])
            }
            Constant::None => compound("@", [atom("none")]),
        }
    }

    /// A variable for what a helper makes of a term, after the daughters.
    pub fn computed(&mut self, helper: &'static str, term: Term, feature: &str) -> Term {
        let result = self.variables.fresh(feature);
        self.usage.helpers.insert(helper);
        self.goals.push(compound(helper, [term, result.clone()]));
        result
    }

    /// Unifies a probe with what the rule has in its place.
    fn settled(&self, place: usize) -> Term {
        compound("=", [self.probes[&place].clone(), self.leaf(place).0])
    }

    fn leaf(&self, place: usize) -> (Term, Option<Sort>) {
        self.leaves.get(&place).cloned().unwrap_or((Term::List(Vec::new()), None))
    }

    /// A goal that fails where the rule would repeat another.
    fn guard(&self, repetition: &Repetition<'_>) -> Term {
        let values = repetition.values.iter().filter_map(|&(place, constant)| {
            let (term, sort) = self.leaf(place);
            Some([term, self.constant(constant, sort?)])
        });
        let pairs = repetition.pairs.iter().map(|it| [self.leaf(it.0).0, self.leaf(it.1).0]);
        let mut equal: Vec<[Term; 2]> = Vec::new();
        for sides in values.chain(pairs) {
            equal.extend((!equal.contains(&sides)).then_some(sides));
        }
        let test = |name, place: &usize| compound(name, [self.probes[place].clone()]);
        let goal = match (&repetition.filled[..], &equal[..]) {
            ([places], []) => joined(",", places.iter().map(|it| test("var", it))),
            ([], [sides]) if self.probes.is_empty() => Some(compound("dif", sides.clone())),
            (filled, _) => {
                let filled = filled
                    .iter()
                    .filter_map(|set| joined(";", set.iter().map(|it| test("nonvar", it))));
                let settled =
                    self.probes.keys().filter(|_| !equal.is_empty()).map(|&it| self.settled(it));
                let equal = equal.iter().map(|sides| compound("=", sides.clone()));
                joined(",", filled.chain(settled).chain(equal)).map(|all| compound("\\+", [all]))
            }
        };
        goal.unwrap_or_else(|| atom("fail"))
    }
}
