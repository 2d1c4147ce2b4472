//! A part of the form whose functor none of the needed categories has a rule for.

use super::{Blame, Inquiry, Need, Weight};
use crate::grammar::{ClassId, Predicate, RuleId};
use crate::invert::CategoryId;
use dcgen_prolog::common::text::{alternatives, nearest};
use dcgen_prolog::term::{Kind, Symbol, Value};

/// "a `vp`", "an `np`": a short name is spoken letter by letter.
fn with_article(name: &str) -> String {
    let word = name.split('(').next().unwrap_or(name);
    let is_spelled = word.len() <= 2 || !word.contains(['a', 'e', 'i', 'o', 'u', 'y']);
    let vowels = if is_spelled { "aefhilmnorsx" } else { "aeio" };
    format!(
        "{} `{name}`",
        if name.starts_with(|first| vowels.contains(first)) { "an" } else { "a" }
    )
}

impl Inquiry<'_> {
    /// A functor that no reachable rule has.
    pub(super) fn unknown_word(&self, part: Value) -> Option<Blame> {
        let grammar = &self.grammar;
        let symbols = &self.generator.store().symbols;
        let functor = part.symbol()?;
        let name = symbols.text(functor);
        let is_used = |symbol: &Symbol| {
            grammar.outline.mentioned.contains(symbol)
                || !grammar.lexicon.with_key(*symbol).is_empty()
        };
        if symbols.kind(functor) != Kind::Name || is_used(&functor) {
            return None;
        }
        let mut blame = Blame::new(
            Weight::UnknownWord,
            format!("no word means `{}`", symbols.describe(functor)),
        );
        blame.missing.push(symbols.describe(functor));
        if let Some((unused, rule)) =
            grammar.ordinary_rules().find(|(_, rule)| rule.data().any(|symbol| symbol == functor))
        {
            let label = match rule.predicate.symbol {
                Symbol::IF => "this has `->` where a rule has `-->`".to_owned(),
                _ => format!("nothing calls `{}`", grammar.describe(rule.predicate)),
            };
            blame.message += " in any rule that the start goal leads to";
            blame.label(self.head(unused), label);
            return Some(blame);
        }
        let keys = || grammar.lexicon.by_key().map(|entries| entries[0].key);
        let known = || {
            keys().chain(grammar.ordinary_rules().flat_map(|(_, rule)| rule.data()).filter(is_used))
        };
        let alike = || known().filter(|&other| symbols.arity(other) == symbols.arity(functor));
        let near = nearest(name, alike().map(|other| symbols.text(other)))
            .and_then(|near| alike().find(|&it| symbols.text(it) == near));
        if let Some(near) = known().find(|&other| symbols.text(other) == name).or(near) {
            blame.help = Some(format!("did you mean `{}`?", symbols.describe(near)));
            blame.label(
                self.grammar.introducers(near).first().and_then(|&rule| self.head(rule)),
                format!("this means `{}`", symbols.describe(near)),
            );
        }
        Some(blame)
    }

    /// The goal of a category that has its focus, with `_` for what is open.
    fn needed_goal(&self, need: &Need) -> Option<(Predicate, String)> {
        let category = &self.inverted()[need.category];
        let (index, waiting) = category.goals.iter().enumerate().next()?;
        let goal = category.goal(index);
        if let Some(class) = goal.symbol()?.as_class() {
            let entry = self.grammar.lexicon.first_of(ClassId::new(class));
            let head = self.grammar.source(self.head(entry.rule)?);
            let (before, after) =
                head.rsplit_once(self.grammar.symbols.text(entry.key)).unwrap_or((head, ""));
            return Some((self.grammar.rules[entry.rule].predicate, format!("{before}_{after}")));
        }
        let mut writer = dcgen_prolog::term::Writer::new(
            &self.generator.store().symbols,
            self.grammar.program.dialect(),
        );
        writer.names.hide(&category.terms, goal);
        Some((waiting.kind.predicate(goal)?, writer.write(&category.terms, goal)))
    }

    /// Whether a category gets any of its functors from the rules of a predicate.
    fn draws_on(&self, category: CategoryId, predicate: Predicate) -> bool {
        let rules =
            self.inverted().inversion(category).into_iter().flat_map(|inversion| &inversion.rules);
        let mut sources = rules
            .flat_map(|&rule| &self.inverted()[rule].chain)
            .map(|&link| &self.grammar.rules[self.grammar.source_rule(link)]);
        sources.any(|rule| {
            rule.predicate == predicate && self.grammar.introduced_functor(rule).is_some()
        })
    }

    pub(super) fn no_rule(&mut self, needs: &[Need], part: Value) -> Blame {
        let symbols = &self.generator.store().symbols;
        let written = self.write(part);
        let goals: Vec<(Predicate, String)> =
            needs.iter().filter_map(|need| self.needed_goal(need)).collect();
        if goals.is_empty() {
            return self.wrong_shape(needs, &written);
        } else if let Some(unknown) = self.unknown_word(part) {
            return unknown;
        }
        let name = |predicate: Predicate| self.grammar.name(predicate);
        let kind = |(predicate, goal): &(Predicate, String)| {
            let has_features = goal
                .split_once('(')
                .is_some_and(|(_, arguments)| arguments.contains(char::is_alphabetic));
            with_article(if has_features { goal } else { name(*predicate) })
        };
        let needed = alternatives(goals.iter().map(kind));
        let introducers =
            part.symbol().map_or(Vec::new(), |functor| self.grammar.introducers(functor));
        let is_near = |&rule: &RuleId| {
            let own = self.grammar.rules[rule].predicate;
            goals.iter().any(|&(needed, _)| needed == own)
                || needs.iter().any(|need| self.draws_on(need.category, own))
        };
        let near: Vec<RuleId> = introducers.iter().copied().filter(is_near).collect();
        let source =
            |rule: &RuleId| self.head(*rule).map(|head| format!("`{}`", self.grammar.source(head)));
        let mut blame = if !near.is_empty() {
            let needed = alternatives(goals.iter().map(|(_, goal)| format!("`{goal}`")));
            let heads = alternatives(near.iter().filter_map(source));
            let is_needed =
                |&rule: &RuleId| goals.iter().any(|it| it.0 == self.grammar.rules[rule].predicate);
            let message = if near.iter().any(is_needed) {
                format!(
                    "the features do not fit: {needed} is needed here, but for `{written}` there is only {heads}"
                )
            } else {
                format!(
                    "the features do not fit: {needed} is needed here, and no rule makes one with {heads}"
                )
            };
            Blame::new(Weight::Features, message)
        } else if !introducers.is_empty() {
            let possible = alternatives(
                introducers
                    .iter()
                    .map(|&rule| with_article(name(self.grammar.rules[rule].predicate))),
            );
            Blame::new(
                Weight::Category,
                format!("`{written}` can be {possible}, but {needed} is needed here"),
            )
        } else if part.symbol().is_some_and(|symbol| symbols.kind(symbol) == Kind::FormVariable) {
            let message = format!(
                "{needed} is needed here, but `{written}` is a variable, and no word stands for one"
            );
            Blame {
                help: Some(
                    "a variable of the form is a constant: it does not mean \"anything\"".into(),
                ),
                ..Blame::new(Weight::Category, message)
            }
        } else {
            Blame::new(
                Weight::Category,
                format!("{needed} is needed here, and none has the form `{written}`"),
            )
        };
        for need in needs.iter().take(3) {
            let asker = self.inverted()[need.category]
                .goals
                .first()
                .and_then(|goal| self.asking_item(need, goal));
            blame.label(asker, "needed here");
            let head = need.by.and_then(|(rule, whole)| self.head(self.introducer(rule, whole)?));
            blame.label(head.filter(|_| !near.is_empty()), "because of this");
        }
        for &rule in if near.is_empty() { &introducers } else { &near }.iter().take(3) {
            blame.label(self.head(rule), "what the grammar has");
        }
        blame
    }

    /// Where the rule that asks for a category calls its first goal.
    fn asking_item(
        &self,
        need: &Need,
        goal: &crate::search::Waiting,
    ) -> Option<dcgen_prolog::common::location::Location> {
        let own = need.by.and_then(|(rule, _)| {
            self.inverted()[rule]
                .children
                .iter()
                .find(|child| child.category == need.category)?
                .origin
        });
        own.or(goal.origin)?.location(&self.grammar)
    }

    /// An argument that is not the constant or the pattern that its rules have there.
    fn wrong_shape(&self, needs: &[Need], written: &str) -> Blame {
        let shapes = needs.iter().map(|need| {
            let category = &self.inverted()[need.category];
            let mut writer = dcgen_prolog::term::Writer::new(
                &self.generator.store().symbols,
                self.grammar.program.dialect(),
            );
            writer.names.hide(&category.terms, category.focus());
            format!("`{}`", writer.write(&category.terms, category.focus()))
        });
        let mut blame = Blame::new(
            Weight::Shape,
            format!("the closest rules have {} here, not `{written}`", alternatives(shapes)),
        );
        for (rule, whole) in needs.iter().filter_map(|need| need.by) {
            blame.label(
                self.introducer(rule, whole).and_then(|rule| self.head(rule)),
                "the form that this rule has",
            );
        }
        blame
    }
}
