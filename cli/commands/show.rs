//! `dcgen show`.

use std::path::PathBuf;

use dcgen_compiler::interface::{Answer, Stage};

use crate::loading::Loading;
use crate::output::{Line, Outcome, Output, Status};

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
    let listing = arguments.loading.compiled(&arguments.file, output)?.show(match arguments.view {
        View::Normal => Stage::Normal,
        View::Inverted => Stage::Inverted,
        View::States => Stage::States,
        View::Tables => Stage::Tables,
        View::Parser => Stage::Parser,
    });
    match arguments.format {
        Format::Text => output.add(&listing.text),
        Format::Json => output.json(&listing.to_json()),
        Format::Dot => output
            .add(listing.dot.as_ref().ok_or("only `states` and `parser` can be shown as dot")?),
    }
    output.notes(&listing.notes, "rules", Line(None), arguments.loading.limit.is_some());
    if listing.is_partial {
        output.fail(Status::Refused, "this is only a part: the whole passes the limit on states (--max-states) or is too large to list; generation builds just what its forms need");
    }
    Ok(())
}
