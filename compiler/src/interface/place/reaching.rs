//! Finds a form whose generation passes through a state.
//!
//! The descend entries on a shortest path to the state spell a form with holes, such as
//! `mod(sleep(_), in(_))`. The sampler fills those, and the steps of the tables confirm the result.

use std::collections::VecDeque;

use dcgen_syntax::{Dialect, Shape, Term, read_term, write_atom, write_term};
use rustc_hash::FxHashMap;

use super::FileContext;
use crate::explain::show::Automaton;
use crate::interface::{Request, Sampling};
use crate::sample::Sampler;
use crate::tables::{StateId, Tables};

/// A form with holes. A hole has no name.
#[derive(Clone, Default)]
struct Pattern {
    name: Option<String>,
    args: Vec<Pattern>,
}

impl Pattern {
    /// Fills holes with what a descend entry has seen.
    fn refine(&mut self, seen: Term<'_>, dialect: &Dialect) {
        let name = match seen.shape() {
            // `@` is the piece that was handed down, which may be anything.
            Shape::Var { .. } | Shape::Atom("@") => return,
            Shape::Compound(name, _) => write_atom(name).into_owned(),
            _ => write_term(seen, dialect),
        };
        if self.name.is_none() {
            *self = Pattern { name: Some(name), args: vec![Pattern::default(); seen.args().len()] };
        }
        std::iter::zip(&mut self.args, seen.args()).for_each(|(own, arg)| own.refine(arg, dialect));
    }

    fn text(&self) -> String {
        let name = self.name.as_deref().unwrap_or("_");
        match &self.args[..] {
            [] => name.to_owned(),
            args => {
                format!("{name}({})", Vec::from_iter(args.iter().map(Pattern::text)).join(", "))
            }
        }
    }
}

/// How a state is first reached.
#[derive(Clone, Copy)]
struct Arrival<'a> {
    from: StateId,
    /// The label of a descend entry. A goto has none, and stays at the same piece of the form.
    label: Option<&'a str>,
}

fn pattern(automaton: &Automaton, goal: StateId, dialect: &Dialect) -> Option<String> {
    let mut arrivals = FxHashMap::default();
    let mut queue = VecDeque::from([Tables::FIRST]);
    while let Some(from) = queue.pop_front() {
        let state = &automaton.states[from.index()];
        let descents = state.descents.iter().map(|(label, to)| (Some(label.as_str()), *to));
        for (label, to) in descents.chain(state.gotos.iter().map(|(_, to)| (None, *to))) {
            if to != Tables::FIRST && !arrivals.contains_key(&to) {
                arrivals.insert(to, Arrival { from, label });
                queue.push_back(to);
            }
        }
    }
    let path = std::iter::successors(arrivals.get(&goal), |arrival| arrivals.get(&arrival.from));
    // The first state has the whole form as its only argument.
    let mut top = Pattern { name: None, args: vec![Pattern::default()] };
    let mut piece = &mut top;
    for arrival in Vec::from_iter(path).into_iter().rev() {
        let Some(label) = arrival.label else { continue };
        piece = piece.args.get_mut(automaton.states[arrival.from.index()].dot?)?;
        piece.refine(read_term(label, dialect).ok()?.root(), dialect);
    }
    Some(top.args[0].text())
}

impl FileContext<'_> {
    /// A form that reaches a state, and its first sentence.
    pub(super) fn sample_through_state(&self, goal: StateId) -> Option<(String, String)> {
        let (automaton, grammar) = (self.automaton()?, self.grammar());
        let fitting = pattern(automaton, goal, grammar.program.dialect()).and_then(|form| {
            let wanted = Sampling { form: Some(form), ..Sampling::default() };
            self.for_typing().sample(&wanted, &Request::default()).ok()
        });
        let fitting = fitting.into_iter().flat_map(|samples| samples.pairs).map(|(form, _)| form);
        // The shortest path may be one that no form with a sentence takes.
        let items = automaton.states[goal.index()].items.iter().take(super::hover::FEW);
        let through_rules = items.flat_map(|(_, item)| &item.sources).filter_map(|&rule| {
            Some(Sampler::new(grammar, self.cancel.clone()).smallest_through(rule)?.form)
        });
        let mut compiled = self.afresh();
        let request = Request { steps: true, ..Request::default() };
        self.while_wanted(fitting.chain(through_rules)).find_map(|form| {
            let answer = compiled.generate(&form, &request);
            let mut states = answer.steps.iter().flatten().flat_map(|it| [Some(it.state), it.to]);
            let sentence = answer.sentences.first()?.clone();
            states.any(|it| it == Some(goal.number())).then_some((form, sentence))
        })
    }
}
