//! Formulas as terms: for unification to apply, or for the reducer.
//!
//! ```text
//! \P.all x.(dog(x) -> P(x))    (X^P)^all(X, implies(dog(X), P))
//!                              lam(P, all(X, implies(dog(X), app(P, X))))
//! ```

use super::clause::Clause;
use super::names;
use super::notation::{Formula, IMPLIES, LAMBDA, MERGE, address};
use super::term::{Term, compound};

impl<'a> Clause<'_, 'a> {
    /// `feature` is what the formula is the value of.
    pub fn meaning(&mut self, formula: &Formula<'a>, feature: &str) -> Term {
        let term = match formula {
            Formula::Application(function, arguments) => {
                self.application(function, arguments, Some(feature))
            }
            _ => self.formula(formula),
        };
        if self.signature.arities.is_some() || !formula.any(&is_reducible) {
            return term;
        }
        self.computed("reduce", term, feature)
    }

    fn formula(&mut self, formula: &Formula<'a>) -> Term {
        let outer = self.scope.len();
        let term = match formula {
            Formula::Name(_) => self.application(formula, &[], None),
            Formula::Application(function, arguments) => {
                self.application(function, arguments, None)
            }
            Formula::Binder(binder, name, scope) => {
                let variable = self.declare(name);
                let is_partial = *binder == LAMBDA && self.signature.arities.is_some();
                compound(if is_partial { "^" } else { binder }, [variable, self.formula(scope)])
            }
            Formula::Box(referents, conditions) => {
                let referents = referents.iter().map(|name| self.declare(name)).collect();
                let conditions = conditions.iter().map(|it| self.formula(it)).collect();
                compound("drs", [Term::List(referents), Term::List(conditions)])
            }
            Formula::Connective(functor, parts) => {
                let mut terms = Vec::new();
                for (index, part) in parts.iter().enumerate() {
                    // A box binds in all that it is merged with, and in what it implies.
                    if *functor == MERGE || *functor == IMPLIES && index == 1 {
                        referents(&parts[1 - index], &mut |name| drop(self.declare(name)));
                        referents(part, &mut |name| drop(self.declare(name)));
                    }
                    terms.push(self.formula(part));
                    self.scope.truncate(outer);
                }
                compound(functor, terms)
            }
        };
        self.scope.truncate(outer);
        term
    }

    /// Brings the variable that is bound at this place of the source into scope.
    fn declare(&mut self, name: &'a str) -> Term {
        let variable =
            self.binders.entry(address(name)).or_insert_with(|| self.variables.fresh(name));
        self.scope.push((name, variable.clone()));
        variable.clone()
    }

    /// If it is all of the value of a feature, its result is named after that.
    fn application(
        &mut self,
        function: &Formula<'a>,
        arguments: &[Formula<'a>],
        feature: Option<&str>,
    ) -> Term {
        let mut arguments: Vec<_> = arguments.iter().map(|it| self.formula(it)).collect();
        let apply = |function, argument| compound("app", [function, argument]);
        let abstracted = |result, argument| compound("^", [argument, result]);
        let Formula::Name(name) = *function else {
            return arguments.into_iter().fold(self.formula(function), apply);
        };
        let (variable, hint) = match self.scope.iter().rfind(|it| it.0 == name) {
            Some((_, variable)) => (variable.clone(), name),
            None if name.starts_with(['?', '@']) => {
                (self.variable(name, name), feature.unwrap_or(name))
            }
            None => {
                let arities = self.signature.arities.as_ref();
                let arity = arities.and_then(|it| it.get(&(self.rule, address(name))).copied());
                let missing = arguments.len()..arity.unwrap_or(0);
                let missing: Vec<_> = missing.map(|_| self.variables.anonymous()).collect();
                arguments.extend(missing.iter().cloned());
                let whole = compound(&names::constant(name), arguments);
                return missing.into_iter().rfold(whole, abstracted);
            }
        };
        if self.signature.arities.is_none() || arguments.is_empty() {
            return arguments.into_iter().fold(variable, apply);
        }
        let result = self.variables.fresh(hint);
        self.variables.bind(&variable, arguments.into_iter().rfold(result.clone(), abstracted));
        result
    }
}

pub fn referents<'a>(formula: &Formula<'a>, found: &mut impl FnMut(&'a str)) {
    match formula {
        Formula::Box(names, _) => names.iter().for_each(|name| found(name)),
        Formula::Connective(MERGE, parts) => parts.iter().rev().for_each(|it| referents(it, found)),
        _ => {}
    }
}

/// Whether the reducer may have work to do at the top of a formula.
fn is_reducible(formula: &Formula<'_>) -> bool {
    match formula {
        Formula::Name(_) => formula.is_variable(),
        Formula::Application(function, _) => !matches!(**function, Formula::Name(_)),
        Formula::Connective(MERGE, parts) => parts.iter().all(|it| matches!(it, Formula::Box(..))),
        _ => false,
    }
}
