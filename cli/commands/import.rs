//! `dcgen import`.

use std::path::PathBuf;

use dcgen_compiler::import_nltk;
use dcgen_compiler::interface::render::Picture;
use dcgen_compiler::interface::{Label, Location, Severity};
use dcgen_syntax::{Dialect, FileId, NoFiles, Program};

use super::source::Source;
use crate::output::{Outcome, Output, Status, wants_colour};

/// Print an NLTK grammar (.cfg or .fcfg) as a DCG
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dcgen import grammars/pets.fcfg > pets.dcg")]
pub struct Arguments {
    /// The grammar; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let (_, text) = arguments.source.read(&arguments.file)?;
    let errors = match import_nltk(&text) {
        Ok(dcg) => {
            output.add(&dcg);
            return Ok(());
        }
        Err(errors) => errors,
    };
    // Pictures are drawn from the text of a program. What it would mean as Prolog does not matter.
    let program = Program::from_text(&arguments.file, text.into(), &NoFiles, Dialect::default());
    for error in errors {
        let location = Location { file: FileId(0), span: error.span.into() };
        let picture = Picture {
            heading: "error".to_owned(),
            severity: Severity::Error,
            message: &error.message,
            labels: vec![&Label { location, message: String::new() }],
            notes: &[],
            help: error.help.as_deref(),
        }
        .draw(&program, wants_colour(std::io::stderr()));
        output.report(picture);
    }
    output.raise(Status::Refused);
    Ok(())
}
