//! The generation states (the paper's Figure 6) and the three tables.

use serde_json::{Value, json};

use super::{Graph, Line, Listing, Printer, RuleText};
use crate::generate::Generator;
use crate::grammar::Entry;
use crate::invert::InvertedRuleId;
use crate::tables::{Action, Source, StateId, Tables};

/// All states in print. They are numbered from 1, as in the paper.
pub struct Automaton {
    pub states: Vec<StateText>,
    pub is_partial: bool,
    /// Each word of a descend entry that stands for others too, with the first of them all.
    pub stand_ins: Vec<(String, String)>,
}

pub struct StateText {
    pub id: StateId,
    pub items: Vec<(InvertedRuleId, RuleText)>,
    /// The argument at the dot. A reductive state has none.
    pub dot: Option<usize>,
    /// The part of the form that it hands down to the argument at the dot.
    pub hands: Option<String>,
    pub descents: Vec<(String, StateId)>,
    pub gotos: Vec<(String, StateId)>,
    /// Whether it reduces to more than one category.
    pub has_choice: bool,
}

impl StateId {
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

impl Automaton {
    pub fn new(generator: &mut Generator) -> Automaton {
        let (tables, mut builder) = generator.tables_mut();
        let is_partial = !tables.complete(&mut builder);
        let mut printer = Printer::new(generator);
        let tables = generator.tables();
        let mut entries = rustc_hash::FxHashMap::default();
        let states = tables.states().map(|(id, state)| {
            let (dot, descents, has_choice) = match state.action {
                Action::Descend { argument, expects, .. } => {
                    let describe = || {
                        tables
                            .descend_entries(expects)
                            .iter()
                            .map(|it| (printer.lookahead(&it.observed), it.to))
                            .collect::<Vec<_>>()
                    };
                    (
                        Some(argument.into()),
                        entries.entry(expects).or_insert_with(describe).clone(),
                        false,
                    )
                }
                Action::Reduce { yields, .. } => {
                    let phrases = tables
                        .categories(yields)
                        .iter()
                        .filter(|&&it| !tables.inverted[it].goals.is_empty());
                    (None, Vec::new(), phrases.count() > 1)
                }
            };
            let gotos = state
                .gotos
                .iter()
                .filter_map(|&(found, to)| Some((printer.categories(found), to?)))
                .collect();
            let items = state
                .items
                .iter()
                .map(|&item| (item, item_text(&mut printer, item, None)))
                .collect();
            let hands = match state.action {
                Action::Descend { hands: Source::Argument(it), .. } => {
                    Some(format!("argument {}", it + 1))
                }
                Action::Descend { hands: Source::Inside(outer, inner), .. } => {
                    Some(format!("argument {} of argument {}", inner + 1, outer + 1))
                }
                _ => None,
            };
            StateText { id, items, dot, hands, descents, gotos, has_choice }
        });
        let mut states: Vec<StateText> = states.collect();
        let start = printer.category(crate::invert::InvertedGrammar::START);
        let dummy = RuleText {
            head: "<start>".into(),
            children: vec![(0, start)],
            residual: Vec::new(),
            words: "#1".into(),
            plain: String::new(),
            members: None,
            sources: Vec::new(),
        };
        states[Tables::FIRST.index()].items.push((InvertedRuleId(u32::MAX), dummy));
        Automaton { states, is_partial, stand_ins: printer.stand_ins }
    }

    pub fn states_listing(&self) -> Listing {
        let mut lines = Vec::new();
        let mut graph = Graph::default();
        for state in &self.states {
            lines.extend(state.lines());
            lines.push(Line::default());
            graph.add_node(
                state.id.number(),
                state.items.iter().map(|(_, item)| item.dotted(state.dot)),
                state.dot.is_none(),
            );
            for (label, to) in &state.descents {
                graph.add_edge(state.id.number(), to.number(), label, false);
            }
            for (label, to) in &state.gotos {
                graph.add_edge(state.id.number(), to.number(), label, true);
            }
        }
        lines.pop();
        let json = json!({ "states": self.states.iter().map(StateText::json).collect::<Value>() });
        Listing { lines, json, graph: Some(graph), is_partial: self.is_partial }
    }

    pub fn tables_listing(&self) -> Listing {
        let mut lines = Vec::new();
        let mut json = json!({});
        for (name, key) in [("descend", "form"), ("goto", "found")] {
            let entries = self.states.iter().flat_map(|state| {
                if name == "descend" { &state.descents } else { &state.gotos }
                    .iter()
                    .map(|(label, to)| (state.id, label, to.number()))
            });
            lines.extend(entries.clone().map(|(from, label, to)| Line {
                text: format!("{name}({}, {label}, {to}).", from.number()),
                rules: Vec::new(),
                state: Some(from),
            }));
            json[name] = entries
                .map(|(from, label, to)| json!({ "state": from.number(), key: label, "to": to }))
                .collect();
        }
        let reductive = self.states.iter().filter(|state| state.dot.is_none());
        let reductions =
            reductive.flat_map(|state| state.items.iter().map(|(_, rule)| (state.id, rule)));
        lines.extend(reductions.clone().map(|(state, rule)| Line {
            text: format!("reduce({}, {rule}).", state.number()),
            rules: rule.sources.clone(),
            state: Some(state),
        }));
        json["reduce"] = reductions
            .map(|(state, rule)| json!({ "state": state.number(), "rule": rule.to_string() }))
            .collect();
        Listing { lines, json, graph: None, is_partial: self.is_partial }
    }
}

/// A rule that only checks the shape of an argument is shown as that shape.
pub(super) fn item_text(
    printer: &mut Printer<'_>,
    item: InvertedRuleId,
    entry: Option<Entry>,
) -> RuleText {
    let text = printer.rule(item, entry);
    let category = printer.tables.inverted[item].category;
    if printer.tables.inverted[category].goals.is_empty() {
        RuleText { head: printer.category(category), words: "ε".into(), ..text }
    } else {
        text
    }
}

impl StateText {
    pub fn heading(&self) -> String {
        let kind = match (self.dot, self.has_choice) {
            (Some(_), _) => "",
            (None, false) => " (reduce)",
            (None, true) => " (reduce, with a choice of categories)",
        };
        format!("State {}{kind}", self.id.number())
    }

    /// The lines, with the words that each item stands for in a comment.
    pub fn lines_with_members(&self) -> Vec<Line> {
        let mut lines = self.lines();
        for (line, (_, item)) in lines.iter_mut().skip(1).zip(&self.items) {
            line.text.extend(item.members.as_ref().map(|members| format!("   % for {members}")));
        }
        lines
    }

    pub fn lines(&self) -> Vec<Line> {
        let line = |text, rules| Line { text, rules, state: Some(self.id) };
        let mut lines = vec![line(self.heading(), Vec::new())];
        lines.extend(
            self.items.iter().map(|(_, item)| {
                line(format!("  {}", item.dotted(self.dot)), item.sources.clone())
            }),
        );
        lines.extend(
            self.hands.iter().map(|part| line(format!("    hand down {part} as @"), Vec::new())),
        );
        for (name, transitions) in [("descend", &self.descents), ("goto", &self.gotos)] {
            lines.extend(transitions.iter().map(|(label, to)| {
                line(format!("    {name} {label} -> {}", to.number()), Vec::new())
            }));
        }
        lines
    }

    pub fn json(&self) -> Value {
        let transitions = |all: &[(String, StateId)], key: &str| {
            all.iter()
                .map(|(label, to)| json!({ key: label, "to": to.number() }))
                .collect::<Value>()
        };
        json!({
            "number": self.id.number(),
            "reductive": self.dot.is_none(),
            "items": self.items.iter().map(|(_, item)| item.dotted(self.dot)).collect::<Value>(),
            "descend": transitions(&self.descents, "form"),
            "goto": transitions(&self.gotos, "found"),
        })
    }
}
