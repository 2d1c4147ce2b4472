//! `dcgen explain`.

use dcgen_compiler::explain;
use dcgen_compiler::interface::Code;

use crate::output::{Outcome, Output};

/// Say what a diagnostic means, with an example and its fix
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dcgen explain argument-cycle")]
pub struct Arguments {
    /// With no code, all are listed
    code: Option<String>,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    match &arguments.code {
        Some(code) => output.add(&explain(code).map_err(|error| error.to_string())?),
        None => Code::ALL.iter().for_each(|code| output.line(code.name())),
    }
    Ok(())
}
