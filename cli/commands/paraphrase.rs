//! `dcgen paraphrase`.

use std::collections::HashSet;
use std::path::PathBuf;

use dcgen_compiler::interface::{Compiled, Extras};
use dcgen_syntax::{read_term, write_term};

use crate::loading::Loading;
use crate::output::{Format, Line, Outcome, Output, Status, wants_colour};

/// Parse a sentence, and print all sentences of its forms
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dcgen paraphrase grammars/weather_en.dcg 'It will rain in Oslo tomorrow.' --to grammars/weather_de.dcg --text"
)]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    sentence: String,
    /// Generate with this grammar, which translates
    #[arg(long, value_name = "OTHER")]
    to: Option<PathBuf>,
    /// Print ordinary text: a capital at the start, no space before punctuation
    #[arg(long)]
    text: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let (loading, is_json) = (&arguments.loading, arguments.format == Format::Json);
    let source = loading.grammar(&arguments.file, loading.start.as_deref(), output)?;
    let target =
        arguments.to.as_ref().map_or(Ok(source.clone()), |it| loading.grammar(it, None, output))?;
    let mut generator = loading.compile(target.clone(), false)?;
    let parsed = Compiled::new(source.clone(), generator.options())
        .parse(&arguments.sentence, Extras::default());
    super::parse::tell(&parsed, &source, Line(None), loading, output);

    let extras =
        Extras { prose: arguments.text, why_not: true, words: is_json, ..Extras::default() };
    let mut seen = HashSet::new();
    for form in &parsed.forms {
        // The two grammars may have different operators.
        let tree =
            read_term(form, source.program().dialect()).map_err(|error| error.to_string())?;
        let mut answer =
            generator.generate(&write_term(tree.root(), target.program().dialect()), extras);
        output.notes(&answer.notes, "sentences", Line(None), loading.limit.is_some());
        answer.error.iter().for_each(|it| output.fail(Status::Refused, it));
        if let Some(reason) = &answer.why_not {
            output.report(reason.draw(
                target.program(),
                &answer.form,
                wants_colour(std::io::stderr()),
            ));
        }
        if is_json {
            output.json(&answer.json(&|it| target.place_json(it)));
        }
        answer.sentences.retain(|sentence| seen.insert(sentence.clone()));
        answer.sentences.iter().filter(|_| !is_json).for_each(|sentence| output.line(sentence));
    }
    output.raise(if seen.is_empty() { Status::Negative } else { Status::Success });
    Ok(())
}
