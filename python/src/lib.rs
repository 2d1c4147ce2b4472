//! The native half of the Python package. Answers cross in their JSON form, but for sentences.

mod forms;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use dcgen_compiler::interface::{
    Cancel, Compiled, Extras, Loaded, Note, Sampling, SettingNames, Settings, Trees,
};
use dcgen_compiler::{Generator, ImportError, Options};
use dcgen_syntax::{Dialect, Disk, Program};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use forms::Form;

pyo3::create_exception!(dcgen, Error, PyValueError, "A file, form or start goal cannot be read.");

/// How often a waiting thread looks for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);
/// Room for the recursion on deep forms.
const STACK_BYTES: usize = 8 << 20;

const ARGUMENTS: SettingNames = SettingNames {
    sentences: "the argument `limit`",
    steps: "the argument `max_steps`",
    memory: "the argument `max_memory`",
    ..SettingNames::LIBRARY
};

fn error(cause: impl ToString) -> PyErr {
    Error::new_err(cause.to_string())
}

/// Works on another thread and without Python's lock, until a signal handler raises an exception.
fn interruptibly<T: Send>(
    python: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    python.detach(|| {
        std::thread::scope(|scope| {
            let (sender, receiver) = channel();
            std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, move || _ = sender.send(work()))?;
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(result) => return Ok(result),
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(error("the work has failed"));
                    }
                    Err(_) => {
                        Python::attach(|it| it.check_signals()).inspect_err(|_| cancel.cancel())?
                    }
                }
            }
        })
    })
}

#[derive(FromPyObject)]
enum Input {
    Text(PyBackedStr),
    Built(Form),
}

impl Input {
    fn generate<'a>(
        &self,
        generator: &'a Generator,
    ) -> Result<dcgen_compiler::Sentences<'a>, dcgen_compiler::Error> {
        match self {
            Input::Text(text) => generator.generate_from_text(text),
            Input::Built(form) => Ok(generator.generate(&form.0)),
        }
    }
}

#[pyclass(frozen)]
struct Sentences {
    own: Mutex<dcgen_compiler::Sentences<'static>>,
    cancel: Cancel,
}

#[pymethods]
impl Sentences {
    fn take(&self, python: Python<'_>, count: usize) -> PyResult<Vec<String>> {
        interruptibly(python, &self.cancel, || {
            self.own.lock().unwrap_or_else(PoisonError::into_inner).by_ref().take(count).collect()
        })
    }

    fn caveats(&self, python: Python<'_>) -> Vec<String> {
        python.detach(|| self.own.lock().unwrap_or_else(PoisonError::into_inner).caveats())
    }
}

#[pyclass(frozen)]
struct Grammar {
    own: dcgen_compiler::Grammar,
    generator: Generator,
}

/// The JSON of an answer, and its caveats.
type Answer = (String, Vec<String>);

impl Grammar {
    fn ask(
        &self,
        python: Python<'_>,
        question: impl FnOnce(&mut Compiled) -> Result<(String, Vec<Note>), String> + Send,
    ) -> PyResult<Answer> {
        let cancel = Cancel::default();
        let generator = self.generator.with_cancel(cancel.clone());
        let (json, notes) =
            interruptibly(python, &cancel, || generator.ask(question))?.map_err(error)?;
        Ok((json, generator.caveats(notes)))
    }

    fn text(&self, form: Input) -> String {
        match form {
            Input::Text(text) => text.to_string(),
            Input::Built(form) => self.own.write(&form.0),
        }
    }
}

/// The sentences of each form of a batch, and the caveats of those that have any.
type Batch = (Vec<Vec<String>>, Vec<(usize, Vec<String>)>);

#[pymethods]
impl Grammar {
    #[new]
    fn new(
        python: Python<'_>,
        text: &str,
        is_path: bool,
        start: Option<String>,
        limits: (usize, u64, usize),
    ) -> PyResult<Self> {
        let (limit, max_steps, max_memory) = limits;
        python.detach(|| {
            let program = match is_path {
                true => Program::load(text.as_ref(), &Disk::default(), Dialect::default())
                    .map_err(|cause| error(format!("cannot read {text}: {cause}")))?,
                false => Program::single(text),
            };
            let settings = Settings { start, names: ARGUMENTS, ..Settings::default() };
            let loaded = Loaded::new(program, &settings).map_err(|it| error(it.message))?;
            let options =
                Options::default().limit(limit).max_steps(max_steps).max_memory(max_memory);
            let own = dcgen_compiler::Grammar::from(loaded);
            Ok(Grammar { generator: own.compile_with(options), own })
        })
    }

    fn form(&self, text: &str) -> PyResult<Form> {
        self.own.form(text).map(Form).map_err(error)
    }

    fn generate(&self, python: Python<'_>, form: Input) -> PyResult<Sentences> {
        let cancel = Cancel::default();
        let generator = self.generator.with_cancel(cancel.clone());
        let own =
            interruptibly(python, &cancel, || form.generate(&generator).map(|it| it.into_owned()))?;
        Ok(Sentences { own: Mutex::new(own.map_err(error)?), cancel })
    }

    fn generate_many(&self, python: Python<'_>, forms: Vec<Input>) -> PyResult<Batch> {
        let cancel = Cancel::default();
        let generator = self.generator.with_cancel(cancel.clone());
        interruptibly(python, &cancel, || {
            let mut batch = Batch::default();
            for (index, form) in forms.iter().enumerate().take_while(|_| !cancel.is_cancelled()) {
                let mut sentences =
                    form.generate(&generator).map_err(|it| error(format!("form {index}: {it}")))?;
                batch.0.push(sentences.by_ref().collect());
                batch.1.extend(Some((index, sentences.caveats())).filter(|it| !it.1.is_empty()));
            }
            Ok(batch)
        })?
    }

    fn explain(&self, python: Python<'_>, form: Input) -> PyResult<Answer> {
        let form = self.text(form);
        self.ask(python, |compiled| {
            let extras =
                Extras { trees: Trees::All, words: true, why_not: true, ..Extras::default() };
            let answer = compiled.generate(&form, extras);
            Ok((answer.json(&|it| compiled.loaded().place_json(it)).to_string(), answer.notes))
        })
    }

    fn parse(&self, python: Python<'_>, sentence: &str, with_trees: bool) -> PyResult<Answer> {
        self.ask(python, |compiled| {
            let trees = if with_trees { Trees::All } else { Trees::None };
            let answer = compiled.parse(sentence, Extras { trees, ..Extras::default() });
            Ok((answer.json(&|it| compiled.loaded().place_json(it)).to_string(), answer.notes))
        })
    }

    fn complete(&self, python: Python<'_>, words: &str) -> PyResult<Answer> {
        self.ask(python, |compiled| {
            let answer = compiled.complete(words);
            Ok((answer.json().to_string(), answer.notes))
        })
    }

    fn sample(
        &self,
        python: Python<'_>,
        form: Option<Input>,
        sentence: Option<&str>,
        lengths: (usize, usize),
    ) -> PyResult<Answer> {
        let (form, lengths) = (form.map(|it| self.text(it)), Some(lengths.0..=lengths.1));
        let wanted = Sampling { form: form.as_deref(), sentence, lengths, ..Sampling::default() };
        self.ask(python, |compiled| {
            compiled.sample(&wanted).map(|it| (it.json().to_string(), it.notes))
        })
    }

    fn check(&self, python: Python<'_>) -> Vec<String> {
        python.detach(|| self.own.diagnostics().iter().map(|it| it.to_json()).collect())
    }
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
    module.add_function(wrap_pyfunction!(import_nltk, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
