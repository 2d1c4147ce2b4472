//! A grammar, and the questions that it answers. An answer is the command's JSON with its caveats.

use std::collections::HashMap;
use std::path::PathBuf;

use dcgen_compiler::interface::{Answer, Compiled, Note, SettingNames, Settings};
use dcgen_compiler::{Generator, Options, Request, Sampling, Stage};
use dcgen_syntax::Program;
use serde::Deserialize;
use serde_json::Value;

use crate::batch::Batch;
use crate::files::{self, File};
use crate::forms;
use crate::json::{Fields, Refusal, Reply, options, reply};

const NAMES: SettingNames = SettingNames {
    sentences: "the option `limit`",
    steps: "the option `maxSteps`",
    memory: "the option `maxMemory`",
    ..SettingNames::LIBRARY
};

/// All that a grammar is made from.
#[derive(Deserialize)]
pub struct Recipe {
    path: PathBuf,
    files: Vec<(PathBuf, File)>,
    libraries: Vec<PathBuf>,
    options: Fields,
}

impl Recipe {
    pub fn read(&self) -> Result<files::Read, Refusal> {
        let dialect = forms::dialect().with_libraries(&self.libraries);
        files::read(&self.path, &self.files, dialect)
            .map_err(|cause| format!("cannot read {}: {cause}", self.path.display()).into())
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
struct GrammarOptions {
    limit: Option<usize>,
    max_steps: Option<u64>,
    max_memory: Option<usize>,
    exact: bool,
    spaced: bool,
    like: Vec<String>,
}

impl GrammarOptions {
    fn for_compiler(self) -> Options {
        let mut own = Options::default().exact(self.exact).spaced(self.spaced);
        own = self.limit.into_iter().fold(own, Options::limit);
        own = self.max_steps.into_iter().fold(own, Options::max_steps);
        own = self.max_memory.into_iter().fold(own, Options::max_memory);
        self.like.into_iter().fold(own, Options::like)
    }
}

pub struct Grammar {
    own: dcgen_compiler::Grammar,
    generator: Generator,
}

impl Grammar {
    pub fn new(program: Program, recipe: Recipe) -> Result<Grammar, Refusal> {
        let mut fields = recipe.options;
        let mut settings = Settings { names: NAMES, ..Settings::default() };
        for name in Settings::OVERRIDES {
            if let Some(value) = fields.shift_remove(name) {
                let text = value.as_str().ok_or_else(|| format!("`{name}` is a string"))?;
                settings.set(name, text).map_err(|it| it.to_string())?;
            }
        }
        let wanted: GrammarOptions = options(&fields)?;
        let own = dcgen_compiler::Grammar::with_settings(program, settings);
        let own = own.map_err(|it| it.to_string())?;
        Ok(Grammar { generator: own.compile_with(wanted.for_compiler()), own })
    }

    /// The form with this grammar's operators.
    fn text(&self, form: Input) -> Result<String, Refusal> {
        match form {
            Input::Text(text) => Ok(text),
            Input::Built { text } => Ok(self.own.write(&forms::read(&text)?)),
        }
    }

    fn with_caveats(&self, answer: &impl Answer, notes: &[Note]) -> Reply {
        reply(&with_caveats(answer, self.generator.caveats(notes)))
    }

    fn generate_many(&self, compiled: &mut Compiled, forms: Vec<Input>, as_text: bool) -> Reply {
        let mut batch = Batch::default();
        for (index, form) in forms.into_iter().enumerate() {
            let form = self.text(form)?;
            let mut plain = Vec::new();
            let mut keep = |sentence: &[u8]| match as_text {
                true => plain.push(String::from_utf8_lossy(sentence).into_owned()),
                false => batch.push(sentence),
            };
            let begun = compiled.begin_from_text(&form, &mut keep);
            begun.map_err(|error| format!("form {index}: {error}"))?;
            while let Some(sentence) = compiled.next_sentence() {
                keep(sentence.as_bytes());
            }
            if as_text {
                self.generator.grammar().make_text(&form, &mut plain);
                plain.iter().for_each(|text| batch.push(text.as_bytes()));
            }
            batch.end_input(&compiled.generator_notes(), &self.generator);
        }
        batch.finish()
    }

    fn parse_many(&self, compiled: &mut Compiled, inputs: &[String], request: &Request) -> Reply {
        let mut batch = Batch::default();
        for sentence in inputs {
            let answer = compiled.parse(sentence, request);
            answer.forms.iter().for_each(|form| batch.push(form.as_bytes()));
            batch.end_input(&answer.notes, &self.generator);
        }
        batch.finish()
    }
}

/// Prolog text for this grammar, or one of JavaScript's forms.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a form is a string or a Form")]
pub enum Input {
    Text(String),
    Built { text: String },
}

/// The fields are those of a `Request`, and for a sample also those of a `Sampling`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Question {
    Form(String),
    Generate(Input, Fields),
    GenerateMany(Vec<Input>, Fields),
    Parse(String, Fields),
    ParseMany(Vec<String>, Fields),
    /// With the grammar that generates.
    Paraphrase(String, u32, Fields),
    Complete(String, Fields),
    Sample(Option<Input>, Fields),
    Show(Stage),
    Check,
    Test,
    Learn,
}

impl Question {
    pub fn put_to(self, id: u32, grammars: &HashMap<u32, Grammar>) -> Reply {
        let find = |id| grammars.get(&id).ok_or("the grammar is not loaded");
        let grammar = find(id)?;
        let generator = &grammar.generator;
        match self {
            Question::Form(text) => reply(&grammar.own.form(&text)?),
            Question::Generate(form, fields) => {
                let form = grammar.text(form)?;
                let request = options(&fields)?;
                let answer = generator.ask(|it| it.generate(&form, &request));
                match answer.error {
                    Some(error) => Err(error.into()),
                    None => grammar.with_caveats(&answer, &answer.notes),
                }
            }
            Question::GenerateMany(forms, fields) => {
                let request: Request = options(&fields)?;
                generator.ask(|it| grammar.generate_many(it, forms, request.text))
            }
            Question::Parse(sentence, fields) => {
                let request = options(&fields)?;
                let answer = generator.ask(|it| it.parse(&sentence, &request));
                grammar.with_caveats(&answer, &answer.notes)
            }
            Question::ParseMany(sentences, fields) => {
                let request = options(&fields)?;
                generator.ask(|it| grammar.parse_many(it, &sentences, &request))
            }
            Question::Paraphrase(sentence, target, fields) => {
                let target = &find(target)?.generator;
                let answer = generator.paraphrase_with(&sentence, target, &options(&fields)?);
                reply(&with_caveats(&answer, answer.caveats.clone()))
            }
            Question::Complete(words, fields) => {
                let answer = generator.complete_with(&words, &options(&fields)?);
                grammar.with_caveats(&answer, &answer.notes)
            }
            Question::Sample(form, fields) => {
                let request = options(&fields)?;
                let mut wanted: Sampling = options(&fields)?;
                wanted.form = form.map(|it| grammar.text(it)).transpose()?;
                let answer = generator.ask(|it| it.sample(&wanted, &request));
                let answer = answer.map_err(|it| it.to_string())?;
                grammar.with_caveats(&answer, &answer.notes)
            }
            Question::Show(stage) => {
                let shown = generator.show(stage);
                let mut json = with_caveats(&shown, shown.caveats.clone());
                json["text"] = shown.text.into();
                json["dot"] = shown.dot.into();
                json["is_partial"] = shown.is_partial.into();
                reply(&json)
            }
            Question::Check => reply(&grammar.own.diagnostics()),
            Question::Test => {
                let report = generator.test();
                reply(&with_caveats(&report, report.caveats.clone()))
            }
            Question::Learn => reply(&generator.learn()?),
        }
    }
}

fn with_caveats(answer: &impl Answer, caveats: Vec<String>) -> Value {
    let mut json = answer.json();
    json["caveats"] = caveats.into();
    json
}
