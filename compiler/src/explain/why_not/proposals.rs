//! Why a form has no sentence where the tables cannot say: Prolog refutes what was proposed, a chart
//! found no phrase for some part, or a printer's run fails.

use super::{Blame, Inquiry, Weight};
use crate::deduce::{Gap, Search};
use crate::generate::{Strategy, strategies_for};
use crate::grammar::{Predicate, RuleId};
use dcgen_prolog::common::text::{alternatives, printable, shorten};
use dcgen_prolog::term::{Heap, Kind, Terms, Value};

const FORWARD: Strategy = Strategy::Deduction(Search::Forward);
const RESTRICTED: Strategy = Strategy::Deduction(Search::Restricted);

/// The parts of a form, each after its own parts.
fn parts(heap: &Heap, form: Value) -> impl Iterator<Item = Value> {
    let mut pending = vec![(form, 0)];
    std::iter::from_fn(move || {
        loop {
            let (part, done) = pending.pop()?;
            if done == part.arity() {
                return Some(part);
            }
            pending.extend([(part, done + 1), (heap.arg(part, done), 0)]);
        }
    })
}

/// The arguments that lead to the first occurrence of a part, innermost first.
fn path_to(heap: &Heap, form: Value, part: Value) -> Vec<usize> {
    let mut pending = vec![(form, 0)];
    while let Some((term, done)) = pending.pop() {
        if term == part {
            break;
        } else if done < term.arity() {
            pending.extend([(term, done + 1), (heap.arg(term, done), 0)]);
        }
    }
    pending.iter().rev().map(|&(_, done)| done - 1).collect()
}

impl Inquiry<'_> {
    pub(super) fn without_tables(&mut self, form: Value) -> Option<Blame> {
        let strategy = self.generator.strategy();
        let heap = &self.generator.store().heap;
        let in_order: Vec<Value> = parts(heap, form).collect();
        if let Some(refuted) = self.refutation() {
            return Some(refuted);
        }
        let gap = match strategy {
            Strategy::Tables => return None,
            // The restricted search has proved it, but the grammar's first one can say more.
            _ if strategies_for(&self.grammar)[0] == Strategy::Tables && strategy == RESTRICTED => {
                return None;
            }
            _ if strategy == FORWARD || strategies_for(&self.grammar)[0] == FORWARD => {
                self.generator.gap(Search::Forward, form, &in_order)
            }
            _ => self.generator.gap(Search::Backward, form, &in_order),
        };
        // Where words come from the lexicon, a name that it lacks is the likeliest cause.
        let stranger = match gap {
            Some(Gap::NoPhrase(part, _))
                if !self.grammar.is_text() && !self.grammar.is_printer() =>
            {
                let unknown =
                    parts(&self.generator.store().heap, part).filter(|&it| self.is_unknown(it));
                unknown.min_by_key(|it| it.arity() == 0).filter(|&it| it != part)
            }
            _ => None,
        };
        let (part, mut blame) = match stranger.map(|it| Gap::Unbrought(vec![it])).or(gap) {
            Some(Gap::NoPhrase(part, category)) => (part, self.no_phrase(part, category)),
            Some(Gap::Unbrought(parts)) => (parts[0], self.unbrought(&parts)),
            Some(Gap::Uncombined(part)) => {
                let message = format!("there are words for all that `{}` names, but no phrase puts them together in this way", self.write(part));
                let mut blame = Blame::new(Weight::Features, message);
                self.label_rules_with(&mut blame, part);
                (part, blame)
            }
            None if strategy == Strategy::Machine => {
                (form, Blame::new(Weight::Shape, "Prolog's run with this form bound fails, at a cut or a test".into()))
            }
            None => (form, Blame::new(Weight::Shape, "the parts of the form can be said, but no sentence has them all in this arrangement".into())),
        };
        blame.path = path_to(&self.generator.store().heap, form, part);
        Some(blame)
    }

    fn refutation(&mut self) -> Option<Blame> {
        let (words, derivation) = self.generator.refuted()?.clone();
        let grammar = &*self.grammar;
        let store = self.generator.store_mut();
        let sentence = printable(&shorten(&store.sentence(grammar, &words), 60)).into_owned();
        let forms = store.forms_of(grammar, &words, 3, None);
        let instead = match forms.is_empty() {
            true => "does not parse that".to_owned(),
            false => format!(
                "parses that as {}",
                alternatives(forms.iter().map(|it| format!("`{}`", shorten(it, 60))))
            ),
        };
        let mut blame = Blame::new(
            Weight::Features,
            format!("the rules could give \"{sentence}\", but Prolog {instead}"),
        );
        for location in derivation.rules().filter_map(|rule| grammar.control_of(rule)) {
            blame.label(Some(location), "Prolog's run depends on what is bound here");
        }
        Some(blame)
    }

    fn no_phrase(&mut self, part: Value, category: Predicate) -> Blame {
        let grammar = &*self.grammar;
        let message =
            format!("no rule for `{}` gives `{}`", grammar.describe(category), self.write(part));
        let mut blame = Blame::new(Weight::Category, message);
        let rules = grammar.rules.of(category).iter().copied();
        let fitting: Vec<RuleId> = rules
            .clone()
            .filter(|&it| grammar.rules[it].data().any(|it| Some(it) == part.symbol()))
            .collect();
        match fitting.is_empty() {
            true => blame.label(
                rules.take(1).find_map(|it| self.head(it)),
                "none of the rules of this category fits",
            ),
            false => fitting.iter().for_each(|&it| {
                blame.label(
                    self.head(it),
                    "this rule has the functor, but a part or a goal of it fails",
                )
            }),
        }
        blame.help = self.unknown_word(part).and_then(|it| it.help);
        blame
    }

    /// Whether the grammar has a part's name at no arity.
    fn is_unknown(&self, part: Value) -> bool {
        let symbols = &self.generator.store().symbols;
        let name =
            part.symbol().filter(|&it| symbols.kind(it) == Kind::Name).map(|it| symbols.text(it));
        name.is_some_and(|name| {
            (0..8).all(|arity| self.grammar.symbols.find(Kind::Name, name, arity).is_none())
        })
    }

    /// The names of the form that no phrase has.
    fn unbrought(&mut self, parts: &[Value]) -> Blame {
        let grammar = &*self.grammar;
        let symbols = &self.generator.store().symbols;
        let unknown: Vec<Value> = parts.iter().copied().filter(|&it| self.is_unknown(it)).collect();
        let named =
            if unknown.is_empty() || !grammar.unordered.is_empty() { parts } else { &unknown };
        let list = alternatives(named.iter().map(|&it| format!("`{}`", self.write(it))));
        let (weight, message) = match unknown.is_empty() && grammar.unordered.is_empty() {
            true => (
                Weight::Category,
                format!("no word brings {list} in a way that fits the rest of the form"),
            ),
            false => (Weight::UnknownWord, format!("no word covers {list}")),
        };
        let mut blame = Blame::new(weight, message);
        let name = named[0].symbol().map_or("", |it| symbols.text(it));
        let names = grammar
            .rules
            .iter()
            .flat_map(|(_, rule)| rule.data())
            .map(|it| grammar.symbols.text(it));
        blame.help = unknown
            .contains(&named[0])
            .then(|| dcgen_prolog::common::text::nearest(name, names))
            .flatten()
            .map(|it| format!("did you mean `{it}`?"));
        self.label_rules_with(&mut blame, named[0]);
        blame
    }

    fn label_rules_with(&self, blame: &mut Blame, part: Value) {
        let grammar = &*self.grammar;
        let symbols = &self.generator.store().symbols;
        let name = part.symbol().map_or("", |it| symbols.text(it));
        let rules = grammar
            .rules
            .iter()
            .filter(|(_, rule)| rule.data().any(|it| grammar.symbols.text(it) == name));
        for (rule, _) in rules.take(3) {
            blame.label(self.head(rule), format!("this has `{name}`"));
        }
    }
}
