//! `dcgen paraphrase`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use dcgen_compiler::explain::why_not;
use dcgen_compiler::paper::parse::Parser;
use dcgen_compiler::paper::prose::as_prose;
use dcgen_syntax::{read_term, write_term};

use crate::loading::Loading;
use crate::output::{Format, Outcome, Output, Status, wants_colour};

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
    let (loading, limits) = (&arguments.loading, arguments.loading.limits());
    let source = loading.grammar(&arguments.file, loading.start.as_deref(), output)?;
    let target = arguments
        .to
        .as_ref()
        .map_or(Ok(Arc::clone(&source)), |path| loading.grammar(path, None, output))?;
    let mut generator = loading.generator(Arc::clone(&target), false)?;
    let mut parser = Parser::new(Arc::clone(&source), limits, Default::default());
    let failure = parser.parse(&arguments.sentence).err();
    let forms = parser.forms();
    output.caveats(parser.caveats(), &source, &loading.context("forms", "", &limits));
    failure.iter().for_each(|failure| {
        super::parse::tell_failure(&parser, "", &arguments.sentence, failure, output)
    });

    let mut seen = HashSet::new();
    for form in &forms {
        // The two grammars may have different operators.
        let tree = read_term(form, source.program.dialect()).map_err(|error| error.to_string())?;
        let (form, value) =
            (write_term(tree.root(), target.program.dialect()), generator.load_form(tree.root()));
        generator.generate(value);
        let mut sentences = generator.sentences();
        sentences
            .iter_mut()
            .filter(|_| arguments.text && !target.is_text())
            .for_each(|sentence| *sentence = as_prose(sentence));
        output.caveats(generator.caveats(), &target, &loading.context("sentences", "", &limits));
        if let (true, Ok(Some(reason))) =
            (sentences.is_empty(), why_not::explain(&mut generator, &form))
        {
            output.report(reason.draw(&target, &form, wants_colour(std::io::stderr())));
        }
        if arguments.format == Format::Json {
            output
                .add(&format!("{}\n", serde_json::json!({ "form": form, "sentences": sentences })));
        }
        sentences.retain(|sentence| seen.insert(sentence.clone()));
        sentences
            .iter()
            .filter(|_| arguments.format == Format::Text)
            .for_each(|sentence| output.line(sentence));
    }
    output.raise(if seen.is_empty() { Status::Negative } else { Status::Success });
    Ok(())
}
