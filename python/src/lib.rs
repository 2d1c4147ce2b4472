//! The native half of the Python package. Questions and answers cross as JSON, but for sentences.

mod batch;
mod forms;
mod threads;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use dcgen_compiler::interface::{Answer, Cancel, Compiled, Loaded, SettingNames, Settings};
use dcgen_compiler::{Generator, ImportError, Options, Request, Sampling};
use dcgen_syntax::{Dialect, Disk, Program};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use serde::de::DeserializeOwned;

use forms::{Form, Input};
use threads::interruptibly;

pyo3::create_exception!(
    dcgen,
    Error,
    PyValueError,
    "Input cannot be read, or a limit stops a count."
);

const ARGUMENTS: SettingNames = SettingNames {
    sentences: "the argument `limit`",
    steps: "the argument `max_steps`",
    memory: "the argument `max_memory`",
    ..SettingNames::LIBRARY
};

fn error(cause: impl ToString) -> PyErr {
    Error::new_err(cause.to_string())
}

fn from_json<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|cause| {
        // A position in JSON that the caller has never seen would only mislead.
        error(cause.to_string().split(" at line ").next().unwrap_or_default())
    })
}

#[pyclass(frozen)]
struct Sentences {
    own: Mutex<dcgen_compiler::Sentences<'static>>,
    grammar: Loaded,
    /// The form in Prolog's syntax, if the sentences are wanted as ordinary text.
    as_text: Option<String>,
    cancel: Cancel,
}

#[pymethods]
impl Sentences {
    fn take(&self, python: Python<'_>, count: usize) -> PyResult<Vec<String>> {
        interruptibly(python, &self.cancel, || {
            let mut sentences = self.own.lock().unwrap_or_else(PoisonError::into_inner);
            let mut taken = Vec::from_iter(sentences.by_ref().take(count));
            if let Some(form) = &self.as_text {
                self.grammar.make_text(form, &mut taken);
            }
            taken
        })
    }

    fn caveats(&self, python: Python<'_>) -> Vec<String> {
        python.detach(|| self.own.lock().unwrap_or_else(PoisonError::into_inner).caveats())
    }
}

/// The keywords of `Grammar.from_file`.
#[derive(FromPyObject)]
struct Keywords {
    overrides: HashMap<String, Option<String>>,
    limit: usize,
    max_steps: u64,
    max_memory: usize,
    exact: bool,
    spaced: bool,
    like: Vec<PathBuf>,
    library: Vec<PathBuf>,
}

impl Keywords {
    fn settings(&self) -> PyResult<Settings> {
        let mut settings = Settings { names: ARGUMENTS, ..Settings::default() };
        for name in Settings::OVERRIDES {
            if let Some(Some(text)) = self.overrides.get(name) {
                settings.set(name, text).map_err(error)?;
            }
        }
        Ok(settings)
    }

    fn dialect(&self) -> PyResult<Dialect> {
        match self.library.iter().find(|folder| !folder.is_dir()) {
            Some(path) => Err(error(format!("`library`: there is no folder {}", path.display()))),
            None => Ok(Dialect::default().with_libraries(&self.library)),
        }
    }

    fn options(&self) -> PyResult<Options> {
        let options = Options::default()
            .limit(self.limit)
            .max_steps(self.max_steps)
            .max_memory(self.max_memory)
            .exact(self.exact)
            .spaced(self.spaced);
        self.like.iter().try_fold(options, Options::like_file).map_err(error)
    }
}

#[pyclass(frozen)]
struct Grammar {
    own: dcgen_compiler::Grammar,
    generator: Generator,
}

/// The JSON of an answer, and its caveats.
type Reply = (String, Vec<String>);

impl Grammar {
    /// Puts a question to a generator that Ctrl-C stops.
    fn ask<T: Send>(
        &self,
        python: Python<'_>,
        question: impl FnOnce(&Generator, &Cancel) -> T + Send,
    ) -> PyResult<T> {
        let cancel = Cancel::default();
        let generator = self.generator.with_cancel(cancel.clone());
        interruptibly(python, &cancel, || question(&generator, &cancel))
    }

    /// The same for the compiler's own answers, whose forms are text with the grammar's operators.
    fn ask_compiled<T: Send>(
        &self,
        python: Python<'_>,
        question: impl FnOnce(&mut Compiled) -> T + Send,
    ) -> PyResult<T> {
        self.ask(python, |generator, _| generator.ask(question))
    }

    fn text(&self, form: &Bound<'_, PyAny>) -> PyResult<String> {
        Ok(Input::new(form)?.write(&self.own))
    }
}

#[pymethods]
impl Grammar {
    #[new]
    fn new(python: Python<'_>, text: &str, is_path: bool, keywords: Keywords) -> PyResult<Self> {
        python.detach(|| {
            let program = if is_path {
                Program::load(text.as_ref(), &Disk::default(), keywords.dialect()?)
                    .map_err(|cause| error(format!("cannot read {text}: {cause}")))?
            } else {
                Program::single(text)
            };
            let own = dcgen_compiler::Grammar::with_settings(program, keywords.settings()?);
            let own = own.map_err(error)?;
            Ok(Grammar { generator: own.compile_with(keywords.options()?), own })
        })
    }

    fn form(&self, text: &str) -> PyResult<Form> {
        self.own.form(text).map(Form).map_err(error)
    }

    fn sentences(
        &self,
        python: Python<'_>,
        form: &Bound<'_, PyAny>,
        as_text: bool,
    ) -> PyResult<Sentences> {
        let form = Input::new(form)?;
        self.ask(python, |generator, cancel| {
            let sentences = match &form {
                Input::Text(text) => generator.generate_from_text(text).map_err(error)?,
                Input::Built(form) => generator.generate(form),
            };
            Ok(Sentences {
                own: Mutex::new(sentences.into_owned()),
                grammar: generator.grammar().clone(),
                as_text: as_text.then(|| form.write(&self.own)),
                cancel: cancel.clone(),
            })
        })?
    }

    fn generate_many<'py>(
        &self,
        forms: &Bound<'py, PyAny>,
        as_text: bool,
    ) -> PyResult<(Bound<'py, PyList>, batch::Caveats)> {
        let inputs: PyResult<Vec<Input>> = forms.try_iter()?.map(|it| Input::new(&it?)).collect();
        batch::generate(forms.py(), &self.generator, &inputs?, as_text.then_some(&self.own))
    }

    fn generate(&self, form: &Bound<'_, PyAny>, request: &str) -> PyResult<Reply> {
        let text = self.text(form)?;
        let request: Request = from_json(request)?;
        let answer = self.ask_compiled(form.py(), |it| it.generate(&text, &request))?;
        Ok((answer.to_json(), self.generator.caveats(&answer.notes)))
    }

    fn parse(&self, python: Python<'_>, sentence: &str, request: &str) -> PyResult<Reply> {
        let request: Request = from_json(request)?;
        let answer = self.ask_compiled(python, |it| it.parse(sentence, &request))?;
        Ok((answer.to_json(), self.generator.caveats(&answer.notes)))
    }

    fn paraphrase(
        &self,
        python: Python<'_>,
        sentence: &str,
        target: &Grammar,
        request: &str,
    ) -> PyResult<Reply> {
        let request: Request = from_json(request)?;
        let answer = self.ask(python, |generator, cancel| {
            let target = target.generator.with_cancel(cancel.clone());
            generator.paraphrase_with(sentence, &target, &request)
        })?;
        Ok((answer.to_json(), answer.caveats))
    }

    fn complete(&self, python: Python<'_>, words: &str, request: &str) -> PyResult<Reply> {
        let request: Request = from_json(request)?;
        let answer = self.ask(python, |it, _| it.complete_with(words, &request))?;
        Ok((answer.to_json(), answer.caveats))
    }

    /// The one JSON object has the fields of the `Sampling` and of the `Request`.
    fn sample(
        &self,
        python: Python<'_>,
        form: Option<&Bound<'_, PyAny>>,
        question: &str,
    ) -> PyResult<Reply> {
        let request: Request = from_json(question)?;
        let mut wanted: Sampling = from_json(question)?;
        wanted.form = form.map(|it| self.text(it)).transpose()?;
        let answer = self.ask_compiled(python, |it| it.sample(&wanted, &request))?;
        let answer = answer.map_err(error)?;
        Ok((answer.to_json(), self.generator.caveats(&answer.notes)))
    }

    fn show(&self, python: Python<'_>, stage: &str) -> PyResult<Reply> {
        let stage = from_json(stage)?;
        let shown = self.ask(python, |it, _| it.show(stage))?;
        let mut json = shown.json();
        json["text"] = shown.text.into();
        json["dot"] = shown.dot.into();
        json["is_partial"] = shown.is_partial.into();
        Ok((json.to_string(), shown.caveats))
    }

    fn check(&self, python: Python<'_>) -> Vec<String> {
        python.detach(|| self.own.diagnostics().iter().map(|it| it.to_json()).collect())
    }

    fn test(&self, python: Python<'_>) -> PyResult<Reply> {
        let report = self.ask(python, |it, _| it.test())?;
        Ok((report.to_json(), report.caveats))
    }

    fn learn(&self, python: Python<'_>) -> PyResult<Vec<String>> {
        self.ask(python, |it, _| it.learn())?.map_err(error)
    }
}

#[pyfunction]
fn explain(code: &str) -> PyResult<String> {
    dcgen_compiler::explain(code).map_err(error)
}

#[pyfunction]
fn format_source(python: Python<'_>, source: &str) -> String {
    python.detach(|| dcgen_compiler::format_source(source))
}

#[pyfunction]
fn command(python: Python<'_>, arguments: Vec<std::ffi::OsString>) -> i32 {
    python.detach(|| dcgen::run(arguments))
}

#[pyfunction]
fn import_nltk(python: Python<'_>, source: &str) -> PyResult<String> {
    let lines = |errors: Vec<ImportError>| {
        Vec::from_iter(errors.iter().map(|it| it.to_string())).join("\n")
    };
    python.detach(|| dcgen_compiler::import_nltk(source)).map_err(|it| error(lines(it)))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_class::<Form>()?;
    module.add_class::<Grammar>()?;
    module.add_class::<Sentences>()?;
    module.add_function(wrap_pyfunction!(explain, module)?)?;
    module.add_function(wrap_pyfunction!(format_source, module)?)?;
    module.add_function(wrap_pyfunction!(import_nltk, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
