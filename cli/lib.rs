//! The `dcgen` command: arguments and printing. This library is internal, and serves the Python wheel.

mod batch;
mod bytes;
mod choosing;
mod commands;
mod loading;
mod output;

use clap::{CommandFactory, Parser, Subcommand};

use commands::{
    check, complete, explain, fmt, generate, import, paraphrase, parse, sample, show, test,
};
use output::{Output, Status};

const EXAMPLES: &str = "\
Examples:
  dcgen generate grammars/paper.dcg 'see(mary, john)'
  dcgen parse grammars/paper.dcg 'John sees Mary today'
  dcgen check grammars/paper.dcg --all
  dcgen show grammars/paper.dcg inverted

Exit status: 0 success; 1 no sentence, no form, a failed example or an error in the grammar;
2 bad usage, input that cannot be read, or a limit passed.";

/// Generate sentences from logical forms with a Prolog grammar, and find out why when that fails.
#[derive(Parser)]
#[command(name = "dcgen", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Generate(generate::Arguments),
    Parse(parse::Arguments),
    Paraphrase(paraphrase::Arguments),
    Check(check::Arguments),
    Test(test::Arguments),
    Sample(sample::Arguments),
    Complete(complete::Arguments),
    Show(show::Arguments),
    Fmt(fmt::Arguments),
    Import(import::Arguments),
    Explain(explain::Arguments),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for clients that pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  dcgen completions bash > ~/.local/share/bash-completion/completions/dcgen"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Returns the exit status. The first argument is the name of the program.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> i32 {
    let mut output = Output::default();
    let result = match Arguments::parse_from(arguments).command {
        Command::Generate(arguments) => generate::run(&arguments, &mut output),
        Command::Parse(arguments) => parse::run(&arguments, &mut output),
        Command::Paraphrase(arguments) => paraphrase::run(&arguments, &mut output),
        Command::Check(arguments) => check::run(&arguments, &mut output),
        Command::Test(arguments) => test::run(&arguments, &mut output),
        Command::Sample(arguments) => sample::run(&arguments, &mut output),
        Command::Complete(arguments) => complete::run(&arguments, &mut output),
        Command::Show(arguments) => show::run(&arguments, &mut output),
        Command::Fmt(arguments) => fmt::run(&arguments, &mut output),
        Command::Import(arguments) => import::run(&arguments, &mut output),
        Command::Explain(arguments) => explain::run(&arguments, &mut output),
        Command::Lsp { .. } => std::process::exit(dcgen_server::serve_stdio().into()),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Arguments::command(), "dcgen", &mut output.text);
            Ok(())
        }
    };
    if let Err(message) = result {
        output.fail(Status::Refused, &message);
    }
    output.flush();
    output.status as i32
}
