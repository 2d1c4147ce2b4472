//! `dcgen check`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dcgen_compiler::interface::text::counted;
use dcgen_compiler::interface::{Code, Diagnostic, Loaded, Severity, reasons, render};

use crate::loading::Loading;
use crate::output::{Outcome, Output, Status, wants_colour};

/// Of more warnings of one kind than this, the first few are drawn and the rest are counted.
const MANY: usize = 20;
const DRAWN_OF_MANY: usize = 3;
/// Reports after so many get a line each, since a drawing takes time for each line above it.
const MAX_DRAWN: usize = 200;

/// Report errors, cycles and conflicts in grammars
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dcgen check grammars/*.dcg --deny-warnings")]
pub struct Arguments {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Show infos and hints too
    #[arg(long)]
    all: bool,
    /// Exit with 1 on a warning too
    #[arg(long)]
    deny_warnings: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// With the lines of the grammar
    Text,
    /// FILE:LINE:COLUMN: SEVERITY[CODE]: MESSAGE
    Short,
    /// An object a line
    Json,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let read = |file: &PathBuf| arguments.loading.read(file, arguments.loading.start.as_deref());
    let grammars: Vec<_> = arguments.files.iter().map(read).collect();
    for (file, grammar) in arguments.files.iter().zip(&grammars) {
        let checked = grammar.clone().and_then(|grammar| {
            let mut found = arguments.loading.compile(grammar.clone(), false)?.check();
            found.retain(|it| !grammars.iter().flatten().any(|other| other.reaches(&grammar, it)));
            report(arguments, file, &grammar, &found, output);
            Ok(())
        });
        if let Err(message) = checked {
            output.fail(Status::Refused, &message);
        }
        output.flush();
    }
    Ok(())
}

fn report(
    arguments: &Arguments,
    file: &Path,
    grammar: &Loaded,
    found: &[Diagnostic],
    output: &mut Output,
) {
    let shown = || found.iter().filter(|it| arguments.all || it.severity <= Severity::Warning);
    // For each kind, how many there are, and how many have come.
    let mut kinds = BTreeMap::<_, (usize, usize)>::new();
    shown().for_each(|it| kinds.entry((it.severity, it.code)).or_default().0 += 1);
    kinds.retain(|kind, (count, _)| {
        arguments.format == Format::Text && kind.0 != Severity::Error && *count > MANY
    });
    let mut drawn = 0;
    for diagnostic in shown() {
        if let Some((_, come)) = kinds.get_mut(&(diagnostic.severity, diagnostic.code)) {
            *come += 1;
            if *come > DRAWN_OF_MANY {
                continue;
            }
        }
        output.add(&match arguments.format {
            Format::Text if drawn < MAX_DRAWN => {
                drawn += 1;
                render::full(grammar.program(), diagnostic, wants_colour(std::io::stdout()))
            }
            Format::Text | Format::Short => render::short(grammar.program(), diagnostic),
            Format::Json => reasons::Diagnostic::new(grammar.program(), diagnostic).to_json(),
        });
        output.add("\n");
        output.raise(match diagnostic.severity {
            _ if diagnostic.code == Code::LimitExceeded => Status::Refused,
            Severity::Error => Status::Negative,
            Severity::Warning if arguments.deny_warnings => Status::Negative,
            _ => Status::Success,
        });
    }
    for ((severity, code), (count, _)) in kinds {
        let severity = severity.name();
        let code = code.name();
        let more = count - DRAWN_OF_MANY;
        output.line(&format!(
            "{severity}[{code}]: {more} more of this kind; --format short lists them all"
        ));
    }
    if arguments.format == Format::Text {
        let count = |severity| found.iter().filter(|it| it.severity == severity).count();
        let hidden = Some(count(Severity::Info) + count(Severity::Hint))
            .filter(|&hidden| hidden > 0 && !arguments.all);
        let hidden = hidden
            .map(|hidden| format!(" ({} with --all)", counted(hidden, "remark")))
            .unwrap_or_default();
        output.line(&format!(
            "{}: {}, {}{hidden}",
            file.display(),
            counted(count(Severity::Error), "error"),
            counted(count(Severity::Warning), "warning")
        ));
    }
}
