//! Finds the sorts of a grammar, refuses what unification would get wrong, and decides how
//! functions are applied.
//!
//! ```text
//! S[SEM=<?np(?vp)>] -> NP[SEM=?np] VP[SEM=?vp]    can be    s(S) --> np(Vp^S), vp(Vp).
//! ```
//!
//! That is partial execution (Pereira and Shieber 1987). It binds a function's own variable, so it
//! is exact if the formulas have simple types, no function is used twice, and none is left in a form.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::bound::Bound;
use super::fault::Fault;
use super::notation::{
    Category, Constant, Features, Formula, Grammar, Kind, LAMBDA, MERGE, Rule, TYPE, Value, address,
};
use super::sorts::{ARGUMENT, Content, ITEM, RESULT, Sort, Sorts};

/// A constant with more arguments than this has a type that contains itself.
const MAX_ARITY: usize = 64;

#[derive(Default)]
pub struct Signature<'a> {
    pub sorts: Sorts<'a>,
    /// In the order of their first mention.
    pub categories: Vec<&'a str>,
    pub category_sorts: FxHashMap<&'a str, Sort>,
    /// The feature of the start category that is the form. With none, the parse tree is.
    pub form: Option<&'a str>,
    /// If unification can apply the functions: the arity of each constant, by rule and address.
    pub arities: Option<FxHashMap<(usize, usize), usize>>,
    pub has_boxes: bool,
    /// Whether a formula may get a part from outside its phrase, after it was reduced.
    pub has_late_parts: bool,
}

impl<'a> Signature<'a> {
    /// The features of a sort, in the order of the arguments that they become.
    pub fn columns(&self, sort: Sort) -> Vec<(&'a str, Sort)> {
        let mut features = self.sorts.features(sort);
        features.sort_by_key(|it| (Some(it.0) == self.form, it.0 != TYPE));
        features
    }
}

/// A variable of a rule.
struct Variable<'a> {
    sort: Sort,
    uses_in_head: usize,
    uses_in_body: Vec<&'a str>,
    is_in_formula: bool,
}

#[derive(Default)]
struct Inference<'a> {
    signature: Signature<'a>,
    faults: Vec<Fault<'a>>,
    rule: usize,
    is_in_head: bool,
    variables: BTreeMap<&'a str, Variable<'a>>,
    /// The variables of the rule that stand beside a `+`.
    joined: Vec<&'a str>,
    tags: FxHashMap<&'a str, Sort>,
    /// The bound variables in scope, and how often each was used.
    scope: Vec<(&'a str, Sort, usize)>,
    constants: Vec<((usize, usize), Sort)>,
    /// The sorts of values that are used twice.
    copied: Vec<Sort>,
    /// The sorts of variables that stand in a formula and may have no value there.
    open: Vec<Sort>,
    /// Where daughters ask for a symbol or a formula, and where two of them have to agree.
    asked: Vec<(&'a str, Sort)>,
    agreed: Vec<(&'a str, Sort)>,
    has_binders: bool,
    has_redex: bool,
}

pub fn infer<'a>(
    grammar: &Grammar<'a>,
    bound: &mut Bound<'_, 'a>,
) -> Result<Signature<'a>, Vec<Fault<'a>>> {
    let mut inference = Inference::default();
    for (index, rule) in grammar.rules.iter().enumerate() {
        inference.rule = index;
        inference.rule(rule, bound);
    }
    let known_faults = inference.faults.len();
    let start = inference.category(&grammar.start, false);
    for fault in &mut inference.faults[known_faults..] {
        fault.help = Some("name a plain start category in a line such as `% start S`");
    }
    if !bound.is_defined(grammar.start.name) {
        inference.refuse(grammar.start.name, "the start category has no rules");
    }
    let features = inference.signature.sorts.features(start).into_iter();
    let form = features.filter(|it| it.0.eq_ignore_ascii_case("SEM")).min();
    inference.signature.form = form.map(|it| it.0);
    inference.signature.arities = inference.arities(form.map(|it| it.1));
    inference.signature.has_late_parts = !inference.open.is_empty();
    inference.refuse_comparisons();
    if inference.faults.is_empty() { Ok(inference.signature) } else { Err(inference.faults) }
}

impl<'a> Inference<'a> {
    fn sorts(&mut self) -> &mut Sorts<'a> {
        &mut self.signature.sorts
    }

    fn refuse(&mut self, place: &'a str, message: &str) {
        self.faults.push(Fault::new(place, message));
    }

    fn rule(&mut self, rule: &Rule<'a>, bound: &mut Bound<'_, 'a>) {
        self.category(&rule.head, true);
        for daughter in rule.daughters() {
            self.category(daughter, false);
        }
        for name in std::mem::take(&mut self.joined) {
            if self.variables[name].uses_in_body.is_empty() {
                self.refuse(name, "only what a daughter gives can be joined with `+`");
            }
        }
        for (name, variable) in std::mem::take(&mut self.variables) {
            if variable.uses_in_head.max(variable.uses_in_body.len()) > 1 {
                self.copied.push(variable.sort);
            }
            if variable.is_in_formula && bound.sources(rule, name) == 0 {
                self.open.push(variable.sort);
            }
            if variable.uses_in_body.len() > 1 && bound.sources(rule, name) > 1 {
                self.agreed.push((variable.uses_in_body[1], variable.sort));
            }
        }
    }

    fn category(&mut self, category: &Category<'a>, is_head: bool) -> Sort {
        let Signature { sorts, categories, category_sorts, .. } = &mut self.signature;
        let sort = *category_sorts.entry(category.name).or_insert_with(|| {
            categories.push(category.name);
            sorts.fresh()
        });
        self.is_in_head = is_head;
        self.tags.clear();
        self.features(&category.features, sort);
        sort
    }

    fn features(&mut self, features: &Features<'a>, sort: Sort) {
        for (name, value) in features {
            let part = self.sorts().part(sort, name);
            self.value(value, part);
        }
    }

    fn variable(&mut self, name: &'a str, sort: Sort) -> &mut Variable<'a> {
        let new =
            Variable { sort, uses_in_head: 0, uses_in_body: Vec::new(), is_in_formula: false };
        let variable = self.variables.entry(name).or_insert(new);
        self.signature.sorts.unify(variable.sort, sort);
        variable.uses_in_head += usize::from(self.is_in_head);
        variable.uses_in_body.extend((!self.is_in_head).then_some(name));
        variable
    }

    fn value(&mut self, value: &Value<'a>, sort: Sort) {
        if !self.is_in_head {
            self.refuse_pattern(value, sort);
        }
        match &value.kind {
            Kind::Variable(name) => {
self.variable(name, sort);
return;
}
            Kind::Formula(formula) => {
                self.sorts().add(sort, Content::Formula);
                self.formula(formula, sort);
                if self.is_in_head {
                    return;
                }
            }
            Kind::Constant(Constant::Symbol(_)) => self.sorts().add(sort, Content::Symbol),
            Kind::Constant(Constant::Integer(number)) if matches!(u8::try_from(number), Ok(0 | 1)) => {
                self.sorts().add(sort, Content::Bit);
            }
            Kind::Constant(_) => {}
            Kind::Structure(features) => self.features(features, sort),
            Kind::Tagged(tag, inner) => {
                self.value(inner, sort);
                if self.tags.insert(tag, sort).is_some() {
                    self.refuse(tag, "this category has another value with this number");
                }
            }
            Kind::Reference(tag) => match self.tags.get(tag) {
                Some(&tagged) => {
                    self.copied.push(sort);
                    self.sorts().unify(tagged, sort);
                }
                None => self.refuse(value.text, "no value before this in its category has this number; a value cannot contain itself"),
            },
            Kind::List(items) | Kind::Tuple(items) | Kind::Concatenation(items) => {
                let item_sort = self.sorts().part(sort, ITEM);
                if matches!(value.kind, Kind::Concatenation(_)) {
                    self.sorts().unify(item_sort, sort);
                    self.joined.extend(items.iter().filter_map(|item| match item.kind {
                        Kind::Variable(name) => Some(name),
                        _ => None,
                    }));
                }
                items.iter().for_each(|item| self.value(item, item_sort));
            }
        }
        self.sorts().add(sort, Content::Plain);
    }

    /// NLTK compares formulas and tuples as wholes, where Prolog would unify their parts.
    fn refuse_pattern(&mut self, value: &Value<'a>, sort: Sort) {
        let is_pattern = match &value.kind {
            Kind::Formula(formula) if !formula.any(&Formula::is_variable) => {
                let binds = |it: &Formula<'_>| matches!(it, Formula::Binder(..) | Formula::Box(..));
                if formula.any(&binds) {
                    self.refuse(value.text, CANNOT_COMPARE);
                }
                return self.asked.push((value.text, sort));
            }
            Kind::Constant(Constant::Symbol(_)) => return self.asked.push((value.text, sort)),
            Kind::Formula(_) | Kind::Concatenation(_) => true,
            Kind::Tuple(items) => items.iter().any(|it| matches!(it.kind, Kind::Variable(_))),
            _ => false,
        };
        if is_pattern {
            self.refuse(value.text, "NLTK can build this value, but matches no phrase against it");
        }
    }

    fn refuse_comparisons(&mut self) {
        let sorts = &self.signature.sorts;
        let is_mixed =
            |sort| [Content::Symbol, Content::Formula].iter().all(|&it| sorts.holds(sort, it));
        let message =
            "this feature has both symbols and formulas, and a DCG cannot tell `a` from `<a>`";
        let mixed = self.asked.iter().filter(|it| is_mixed(it.1));
        let mut faults: Vec<_> = mixed.map(|it| Fault::new(it.0, message)).collect();
        let mut verdicts = FxHashMap::default();
        for &(place, sort) in self.agreed.iter().filter(|_| self.has_binders) {
            if *verdicts.entry(sorts.root(sort)).or_insert_with(|| self.may_bind(vec![sort])) {
                faults.push(Fault::new(place, CANNOT_COMPARE));
            }
        }
        self.faults.extend(faults);
    }

    /// Whether a value of one of these sorts can have a bound variable in it.
    fn may_bind(&self, all: Vec<Sort>) -> bool {
        let sorts = &self.signature.sorts;
        sorts.any_within(all, |sort| {
            sorts.is_function(sort) || self.has_binders && sorts.holds(sort, Content::Compound)
        })
    }

    fn formula(&mut self, formula: &Formula<'a>, sort: Sort) {
        match formula {
            Formula::Name(name) => self.name(name, sort),
            Formula::Application(function, arguments) => {
                self.has_redex |= !matches!(**function, Formula::Name(_));
                let mut rest = self.sorts().fresh();
                self.formula(function, rest);
                for argument in arguments {
                    let argument_sort = self.sorts().part(rest, ARGUMENT);
                    self.formula(argument, argument_sort);
                    rest = self.sorts().part(rest, RESULT);
                }
                self.sorts().unify(rest, sort);
            }
            Formula::Binder(LAMBDA, name, scope) => {
                let (argument, result) =
                    (self.sorts().part(sort, ARGUMENT), self.sorts().part(sort, RESULT));
                if self.scoped(name, argument, scope, result) > 1 {
                    self.copied.push(argument);
                }
            }
            Formula::Binder(_, name, scope) => {
                let (individual, truth) = (self.plain(), self.plain());
                self.scoped(name, individual, scope, truth);
                self.compound(sort);
            }
            Formula::Connective(_, parts) | Formula::Box(_, parts) => {
                let is_box = matches!(formula, Formula::Box(..) | Formula::Connective(MERGE, _));
                self.signature.has_boxes |= is_box;
                self.has_binders |= is_box;
                for part in parts {
                    let part_sort = self.plain();
                    self.formula(part, part_sort);
                }
                self.compound(sort);
            }
        }
    }

    fn name(&mut self, name: &'a str, sort: Sort) {
        if let Some((_, own, uses)) = self.scope.iter_mut().rfind(|it| it.0 == name) {
            *uses += 1;
            self.signature.sorts.unify(*own, sort);
        } else if name.starts_with('?') {
            self.variable(name, sort).is_in_formula = true;
        } else if name.starts_with('@') {
            self.sorts().add(sort, Content::Plain);
        } else {
            self.constants.push(((self.rule, address(name)), sort));
        }
    }

    /// Gives the number of uses of the variable.
    fn scoped(&mut self, name: &'a str, own: Sort, scope: &Formula<'a>, sort: Sort) -> usize {
        self.has_binders = true;
        self.scope.push((name, own, 0));
        self.formula(scope, sort);
        self.scope.pop().map_or(0, |it| it.2)
    }

    fn plain(&mut self) -> Sort {
        let sort = self.sorts().fresh();
        self.sorts().add(sort, Content::Plain);
        sort
    }

    fn compound(&mut self, sort: Sort) {
        self.sorts().add(sort, Content::Plain);
        self.sorts().add(sort, Content::Compound);
    }

    /// The arities of the constants, if partial execution is exact.
    fn arities(&mut self, form: Option<Sort>) -> Option<FxHashMap<(usize, usize), usize>> {
        let mut arities = FxHashMap::default();
        for (key, mut sort) in std::mem::take(&mut self.constants) {
            let mut arity = 0;
            while arity < MAX_ARITY && self.sorts().is_function(sort) {
                let argument = self.sorts().part(sort, ARGUMENT);
                self.sorts().add(argument, Content::Plain);
                (sort, arity) = (self.sorts().part(sort, RESULT), arity + 1);
            }
            if arity > 0 {
                self.compound(sort);
            }
            arities.insert(key, arity);
        }
        let sorts = &self.signature.sorts;
        let is_function = |sort| sorts.is_function(sort);
        let needs_reducer = self.signature.has_boxes
            || self.has_redex
            || sorts.all().any(|sort| is_function(sort) && sorts.holds(sort, Content::Plain))
            || self.may_bind(self.copied.clone())
            || self.open.iter().copied().any(is_function)
            || sorts.any_within(form.into_iter().collect(), is_function);
        (!needs_reducer).then_some(arities)
    }
}

const CANNOT_COMPARE: &str =
    "this tests two formulas for equality, and unification cannot do that for bound variables";
