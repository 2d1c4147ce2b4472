//! `dcgen show`.

use std::path::PathBuf;

use dcgen_compiler::explain::show::{self, Automaton};
use dcgen_compiler::paper::parse::Parser;

use crate::loading::Loading;
use crate::output::{Outcome, Output, Status};

/// Print a stage of the compilation
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dcgen show grammars/paper.dcg states --format dot | dot -Tsvg > states.svg"
)]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    view: View,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum View {
    /// The rules in normal form, with their argument flow
    Normal,
    /// The inverted rules, one a line
    Inverted,
    /// The generation states
    States,
    /// The descend, goto and reduce tables
    Tables,
    /// The LR states for parsing
    Parser,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// For Graphviz: states and parser only
    Dot,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let (loading, limits) = (&arguments.loading, arguments.loading.limits());
    let grammar = loading.grammar(&arguments.file, loading.start.as_deref(), output)?;
    let mut generator = loading.generator(grammar.clone(), false)?;
    let listing = match arguments.view {
        View::Normal => show::normal(&grammar),
        View::Inverted => show::inverted(&mut generator),
        View::States => Automaton::new(&mut generator).states_listing(),
        View::Tables => Automaton::new(&mut generator).tables_listing(),
        View::Parser => show::parser(&Parser::new(grammar.clone(), limits, Default::default())),
    };
    output.add(&match arguments.format {
        Format::Text => listing.text(),
        Format::Json => format!("{}\n", listing.json),
        Format::Dot => {
            listing.graph.ok_or("only `states` and `parser` can be shown as dot")?.to_string()
        }
    });
    let inverted = &generator.tables().inverted;
    let inversions = inverted.categories().filter_map(|category| inverted.inversion(category));
    let mut caveats: Vec<_> = inversions
        .flat_map(|inversion| &inversion.caveats)
        .chain(generator.caveats())
        .cloned()
        .collect();
    caveats.dedup();
    output.caveats(&caveats, &grammar, &loading.context("rules", "", &limits));
    if listing.is_partial {
        output.fail(Status::Refused, "this is only a part: the whole passes the limit on states (--max-states) or is too large to list; generation builds just what its forms need");
    }
    Ok(())
}
