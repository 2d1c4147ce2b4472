//! `dcgen paraphrase`.

use std::path::PathBuf;

use dcgen_compiler::interface::{Answer, Compiled, Limits, Request};

use crate::bytes::Encoding;
use crate::choosing::Choosing;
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
    /// Split the sentence at white space, and do nothing else to it
    #[arg(long)]
    tokens: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    choosing: Choosing,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let loading = &arguments.loading;
    let source = loading.grammar(&arguments.file, loading.start.as_deref(), output)?;
    let target = match &arguments.to {
        Some(file) => loading.grammar(file, None, output)?,
        None => source.clone(),
    };
    let mut request = Request::default();
    request.text = arguments.text;
    request.tokens = arguments.tokens;
    request.why_not = true;
    request.words = arguments.format == Format::Json;

    let mut generator = loading.compile(target.clone(), false)?;
    request.best = arguments.choosing.prepare(&mut generator, loading, output)?;
    let mut options = generator.options();
    if request.best > 0 {
        // The limit is then on the best sentences, which may be those of any form.
        options.limits.sentences = Limits::default().sentences;
    }
    let mut parser = Compiled::new(source.clone(), options);
    let encoding = Encoding::of(&source);
    let parses = parser.parse(&encoding.argument(&arguments.sentence), &request.for_parsing());
    super::parse::tell(&parses, encoding, Line(None), loading, output);

    let answer = generator.paraphrase(&source, parses, &request);
    for generated in &answer.generated {
        output.notes(&generated.notes, "sentences", Line(None), loading.limit.is_some());
        if let Some(error) = &generated.error {
            output.fail(Status::Refused, error);
        }
        if let Some(reason) = &generated.why_not {
            let colour = wants_colour(std::io::stderr());
            output.report(reason.draw(target.program(), &generated.form, colour));
        }
    }
    match arguments.format {
        Format::Json => answer.generated.iter().for_each(|it| output.json(&it.to_json())),
        Format::Text => output.with_trees(&answer.sentences, None, Encoding::of(&target)),
    }
    if answer.sentences.is_empty() {
        output.raise(Status::Negative);
    }
    Ok(())
}
