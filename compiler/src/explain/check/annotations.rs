//! Checks `%@flow` lines against the rules that they stand before.

use dcgen_syntax::{DaughterRef, FileId, PragmaKind, Span};

use crate::explain::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Origin};
use crate::normal::{Daughter, NormalGrammar, NormalRule, RuleKind};
use dcgen_prolog::common::location::Location;
use dcgen_prolog::common::text::alternatives;

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut normal = None;
    let mut found = Vec::new();
    for (file, offset, pragma) in grammar.program.pragmas() {
        let PragmaKind::Flow(flow) = &pragma.kind else { continue };
        let normal = &*normal.get_or_insert_with(|| NormalGrammar::new(grammar));
        let whole = Location { file, span: pragma.span.shifted(offset) };
        let mut rules = grammar.rules_at(file, offset);
        rules.retain(|&rule| !grammar.is_rewritten(rule));
        if let (Some(target), [lexical]) = (&flow.target, &rules[..])
            && grammar.rules[*lexical].is_lexical()
        {
            let message = format!("the rule has no daughter `{}`: it has only words", target.name);
            found.push(Diagnostic::new(Code::FlowUnknownDaughter, whole, message).with_fix(
                "Remove the annotation",
                whole,
                "",
            ));
        }
        // A rule with alternatives is annotated rightly if one of them is.
        let verdicts = rules.iter().filter_map(|&rule| normal.get(rule)).map(|rule| {
            let annotation = Annotation { grammar, normal, rule, flow, file, offset, whole };
            annotation.check().map_err(|error| (error, rule))
        });
        if let Some(Err((error, rule))) =
            verdicts.reduce(|first, next| if next.is_ok() { next } else { first })
        {
            let line = rule.pragma(grammar);
            let error = error.with_help(format!("this rule's flow is `{line}`"));
            found.push(error.with_fix(format!("Replace with `{line}`"), whole, line));
        }
    }
    found
}

struct Annotation<'a> {
    grammar: &'a Grammar,
    normal: &'a NormalGrammar,
    rule: &'a NormalRule,
    flow: &'a dcgen_syntax::Flow,
    file: FileId,
    offset: u32,
    whole: Location,
}

impl Annotation<'_> {
    fn at(&self, span: Span) -> Location {
        Location { file: self.file, span: span.shifted(self.offset) }
    }

    fn label(
        &self,
        error: Diagnostic,
        rule: &NormalRule,
        item: usize,
        message: &str,
    ) -> Box<Diagnostic> {
        Box::new(match (Origin { rule: rule.rule, item }).location(self.grammar) {
            Some(location) => error.with_related(location, message),
            None => error,
        })
    }

    fn check(&self) -> Result<(), Box<Diagnostic>> {
        let mut named: Vec<&Daughter> = Vec::new();
        for reference in self.flow.sources.iter().chain(&self.flow.target) {
            let daughter = self.resolve(reference)?;
            if named.iter().any(|other| other.item == daughter.item) {
                let message = format!("the annotation names `{}` twice", reference.name);
                return Err(Box::new(Diagnostic::new(
                    Code::FlowUnknownDaughter,
                    self.at(reference.span),
                    message,
                )));
            }
            named.push(daughter);
        }
        let mother = self.grammar.symbols.text(self.grammar.rules[self.rule.rule].predicate.symbol);
        if let (Some(reference), Some(target)) = (&self.flow.target, named.last())
            && !target.has_form
        {
            let message =
                format!("`{}` does not carry the logical form of `{mother}`", reference.name);
            let error = Diagnostic::new(Code::FlowNotHead, self.at(reference.span), message)
                .with_label("named as the semantic head");
            return Err(self.label(
                error,
                self.rule,
                self.rule.flow.target.unwrap_or(usize::MAX),
                "the form is here",
            ));
        }
        let is_placed = |daughter: &&Daughter| {
            named.iter().any(|other| other.item == daughter.item)
                || !daughter.has_variables
                || daughter.has_form && self.rule.kind == RuleKind::FunctorIntroducing
        };
        if let Some(missing) = self
            .rule
            .daughters
            .iter()
            .find(|it| !is_placed(it))
            .filter(|_| self.rule.flow.target.is_some())
        {
            let name = self.rule.daughter_name(missing.item, self.grammar);
            let error = Diagnostic::new(
                Code::FlowMissingDaughter,
                self.whole,
                format!("the annotation leaves out `{name}`"),
            );
            return Err(self.label(
                error,
                self.rule,
                missing.item,
                "neither a source nor the target, so it would never be generated",
            ));
        }
        self.keeps_arguments(mother)
    }

    fn resolve(&self, reference: &DaughterRef) -> Result<&Daughter, Box<Diagnostic>> {
        let name = &reference.name;
        let namesakes: Vec<&Daughter> = self.rule.namesakes(name, self.grammar).collect();
        let message = match (reference.occurrence, &namesakes[..]) {
            (None, [only]) => return Ok(only),
            (Some(number), _) if (1..=namesakes.len()).contains(&number) => {
                return Ok(namesakes[number - 1]);
            }
            (None, [_, _, ..]) => {
                format!("the rule has more than one `{name}`; say which, as in `{name}#1`")
            }
            (Some(number), [_, ..]) => format!("the rule has no `{name}#{number}`"),
            (_, []) => format!("the rule has no daughter `{name}`"),
        };
        let names = self
            .rule
            .daughters
            .iter()
            .map(|it| format!("`{}`", self.rule.daughter_name(it.item, self.grammar)));
        let label = if self.rule.daughters.is_empty() {
            "it has none at all".to_owned()
        } else {
            format!("expected {}", alternatives(names))
        };
        Err(Box::new(
            Diagnostic::new(Code::FlowUnknownDaughter, self.at(reference.span), message)
                .with_label(label),
        ))
    }

    fn keeps_arguments(&self, mother: &str) -> Result<(), Box<Diagnostic>> {
        let mut receiver = self.grammar.rules[self.rule.rule].predicate;
        if self.flow.passes_on
            || !self.rule.needs_target
            || !self.normal.receivers.contains_key(&receiver)
        {
            return Ok(());
        }
        let message =
            format!("`{mother}` can be reached with arguments, and this annotation drops them");
        let mut error = Box::new(
            Diagnostic::new(Code::FlowDroppedArguments, self.whole, message)
                .with_label("no `...` passes them on"),
        );
        while let Some(giver) =
            self.normal.receivers.get(&receiver).map(|&index| &self.normal.rules[index])
        {
            let name = self.grammar.symbols.text(receiver.symbol);
            if let Some(&source) = giver.flow.sources.first() {
                return Err(self.label(
                    *error,
                    giver,
                    source,
                    &format!("this becomes an argument of `{name}`"),
                ));
            }
            error = self.label(
                *error,
                giver,
                giver.flow.target.unwrap_or(usize::MAX),
                &format!("`{name}` inherits it"),
            );
            receiver = self.grammar.rules[giver.rule].predicate;
        }
        Err(error)
    }
}
