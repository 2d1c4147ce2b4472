//! Automata in Graphviz's language.

use std::collections::BTreeMap;

use dcgen_prolog::common::text::printable;

#[derive(Default)]
pub struct Graph {
    nodes: Vec<String>,
    /// The labels from one state to another, for solid and for dashed edges.
    edges: BTreeMap<(usize, usize, bool), Vec<String>>,
}

fn escape(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

impl Graph {
    pub fn add_node(
        &mut self,
        number: usize,
        items: impl Iterator<Item = String>,
        is_reductive: bool,
    ) {
        let items: String = items.map(|item| format!("{}\\l", escape(&item))).collect();
        let fill = if is_reductive { "#e3f1e3" } else { "#f4f4f4" };
        self.nodes.push(format!(
            "  {number} [label=\"State {number}\\n{items}\", fillcolor=\"{fill}\"];\n"
        ));
    }

    pub fn add_edge(&mut self, from: usize, to: usize, label: &str, is_dashed: bool) {
        self.edges.entry((from, to, is_dashed)).or_default().push(escape(label));
    }
}

impl std::fmt::Display for Graph {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(formatter, "digraph states {{\n  rankdir=LR;")?;
        writeln!(
            formatter,
            "  node [shape=box, style=\"rounded,filled\", fontname=\"monospace\", fontsize=10];"
        )?;
        writeln!(formatter, "  edge [fontname=\"monospace\", fontsize=9];")?;
        formatter.write_str(&self.nodes.concat())?;
        for ((from, to, is_dashed), labels) in &self.edges {
            let style = if *is_dashed {
                ", style=dashed, color=\"#3465a4\", fontcolor=\"#3465a4\""
            } else {
                ""
            };
            writeln!(formatter, "  {from} -> {to} [label=\"{}\"{style}];", labels.join("\\n"))?;
        }
        writeln!(formatter, "}}")
    }
}
