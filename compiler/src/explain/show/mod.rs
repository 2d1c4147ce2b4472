//! The stages of compilation as people and programs read them.

mod dot;
mod rules;
mod states;
mod steps;
mod trees;
mod values;

use serde_json::{Value, json};

pub use dot::Graph;
pub(crate) use rules::write_item;
pub use rules::{Printer, RuleText};
pub use states::{Automaton, StateText};
pub use steps::{Step, steps};
pub use trees::Tree;

use crate::generate::Generator;
use crate::grammar::{Grammar, RuleId};
use crate::normal::{NormalGrammar, RuleKind};
use crate::tables::StateId;

/// So many rules of a state, or members of a class of words, are named where there are more.
const MAX_NAMED: usize = 8;

/// A view in its formats.
#[derive(Default)]
pub struct Listing {
    pub lines: Vec<Line>,
    pub json: Value,
    /// For automata.
    pub graph: Option<Graph>,
    /// Whether a bound on size cut it short.
    pub is_partial: bool,
}

/// A line of text, and what it is about.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub text: String,
    pub rules: Vec<RuleId>,
    pub state: Option<StateId>,
}

impl From<String> for Line {
    fn from(text: String) -> Line {
        Line { text, ..Line::default() }
    }
}

impl Listing {
    pub fn text(&self) -> String {
        self.lines
            .iter()
            .map(|line| format!("{}\n", dcgen_prolog::common::text::printable(&line.text)))
            .collect()
    }
}

fn location_json(grammar: &Grammar, rule: RuleId) -> Value {
    grammar.location(rule).map_or(Value::Null, |location| {
        json!(crate::explain::place::Place::new(&grammar.program, location))
    })
}

/// The paper's Figure 4.
pub fn normal(grammar: &Grammar) -> Listing {
    let normal = NormalGrammar::new(grammar);
    let mut lines = Vec::<Line>::new();
    let mut rules = Vec::new();
    for kind in [RuleKind::FunctorIntroducing, RuleKind::ArgumentFilling, RuleKind::Formless] {
        for (index, rule) in normal.rules.iter().filter(|rule| rule.kind == kind).enumerate() {
            let text = rule.text(grammar);
            let flow = rule.pragma(grammar);
            lines.extend((index == 0).then(|| format!("{} rules", kind.name()).into()));
            lines.push(Line {
                text: format!("  {text}   {flow}"),
                rules: vec![rule.rule],
                state: None,
            });
            let flow = flow.trim_start_matches("%@flow ");
            rules.push(json!({ "kind": kind.name(), "text": text, "flow": flow, "location": location_json(grammar, rule.rule) }));
        }
    }
    let lexical = grammar.rules.iter().filter(|(_, rule)| {
        rule.is_lexical()
            && rule.predicate.is_phrase
            && grammar.analysis.is_reachable(rule.predicate)
    });
    let mut entries = Vec::new();
    for (id, rule) in lexical {
        let mut writer = grammar.writer();
        writer.names = rule.names();
        let words: Vec<String> =
            rule.items().map(|(_, word)| writer.write(&rule.terms, word)).collect();
        let text =
            format!("<{}, A> --> [{}] A", writer.write(&rule.terms, rule.head()), words.join(", "));
        lines.extend(entries.is_empty().then(|| "lexical entries".to_owned().into()));
        lines.push(Line { text: format!("  {text}"), rules: vec![id], state: None });
        entries.push(text);
    }
    Listing { lines, json: json!({ "rules": rules, "lexicon": entries }), ..Listing::default() }
}

/// The paper's Figure 5: a rule for each chain and each word.
pub fn inverted(generator: &mut Generator) -> Listing {
    let (tables, mut builder) = generator.tables_mut();
    let is_partial = !tables.invert_all(&mut builder);
    let mut printer = Printer::new(generator);
    let inverted = &generator.tables().inverted;
    let mut lines = Vec::new();
    let mut rules = Vec::new();
    for category in
        inverted.reachable().into_iter().filter(|&category| !inverted[category].goals.is_empty())
    {
        for &rule in inverted.inversion(category).iter().flat_map(|inversion| &inversion.rules) {
            for text in printer.with_each_word(rule) {
                let children: Value =
                    text.children.iter().map(|(_, child)| child.as_str()).collect();
                rules.push(json!({ "head": text.head, "children": children, "goals": text.residual, "words": text.words, "text": text.to_string() }));
                lines.push(Line { text: text.to_string(), rules: text.sources, state: None });
            }
        }
    }
    Listing { lines, json: json!({ "rules": rules }), graph: None, is_partial }
}

/// The paper's Figure 2.
pub fn parser(parser: &crate::parse::Parser) -> Listing {
    let (all, is_partial) = parser.states();
    let mut graph = Graph::default();
    let mut lines = Vec::<Line>::new();
    let mut states = Vec::new();
    for (number, state) in (1..).zip(all) {
        lines.extend((number > 1).then(Line::default));
        lines.push(format!("State {number}").into());
        lines.extend(state.items.iter().map(|item| format!("  {item}").into()));
        graph.add_node(number, state.items.iter().cloned(), state.reduces);
        for (label, to) in &state.transitions {
            lines.push(format!("    on {label} -> {to}").into());
            graph.add_edge(number, *to, label, false);
        }
        let transitions = state.transitions.iter().map(|(on, to)| json!({ "on": on, "to": to }));
        states.push(json!({ "number": number, "items": state.items, "transitions": transitions.collect::<Value>() }));
    }
    Listing { lines, json: json!({ "states": states }), graph: Some(graph), is_partial }
}
