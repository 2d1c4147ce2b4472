//! The native half of the Python package. Answers cross as plain values or as their JSON form.

mod forms;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use dcgen_compiler::common::limits::Cancel;
use dcgen_compiler::{Generator, ImportError, Options, Tree};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;

use forms::Form;

pyo3::create_exception!(dcgen, Error, PyValueError, "A file, form or start goal cannot be read.");

/// How often a waiting thread looks for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);
/// Room for the recursion on deep forms.
const STACK_BYTES: usize = 8 << 20;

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

impl Grammar {
    fn ask<T: Send>(
        &self,
        python: Python<'_>,
        work: impl FnOnce(&Generator) -> T + Send,
    ) -> PyResult<T> {
        let cancel = Cancel::default();
        let generator = self.generator.with_cancel(cancel.clone());
        interruptibly(python, &cancel, || work(&generator))
    }
}

/// With their caveats.
type Pairs = (Vec<(Form, String)>, Vec<String>);

/// The sentences of each form of a batch, and the caveats of those that have any.
type Batch = (Vec<Vec<String>>, Vec<(usize, Vec<String>)>);

#[pymethods]
impl Grammar {
    #[new]
    fn new(
        python: Python<'_>,
        text: &str,
        is_path: bool,
        start: Option<&str>,
        limit: usize,
        max_steps: u64,
    ) -> PyResult<Self> {
        python.detach(|| {
            let own = match is_path {
                true => dcgen_compiler::Grammar::from_file(text).map_err(error)?,
                false => dcgen_compiler::Grammar::from_source(text),
            };
            let own = start.map_or(Ok(own.clone()), |goal| own.with_start(goal)).map_err(error)?;
            let generator = own.compile_with(Options::default().limit(limit).max_steps(max_steps));
            Ok(Grammar { own, generator })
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

    fn why_not(&self, python: Python<'_>, form: Form) -> PyResult<Option<String>> {
        self.ask(python, |generator| generator.why_not(&form.0).map(|it| it.to_json()))
    }

    fn trees<'py>(
        &self,
        python: Python<'py>,
        form: Form,
    ) -> PyResult<Vec<(String, Bound<'py, PyDict>)>> {
        let trees = self.ask(python, |generator| generator.trees(&form.0))?;
        trees
            .into_iter()
            .map(|(sentence, tree)| Ok((sentence, tree_as_dict(python, tree)?)))
            .collect()
    }

    fn parse(
        &self,
        python: Python<'_>,
        sentence: &str,
    ) -> PyResult<(Vec<Form>, Vec<String>, Option<String>)> {
        let parses = self.ask(python, |generator| generator.parse(sentence))?;
        Ok((
            parses.forms.into_iter().map(Form).collect(),
            parses.caveats,
            parses.failure.map(|it| it.message),
        ))
    }

    fn complete(&self, python: Python<'_>, words: &str) -> PyResult<(Vec<String>, Vec<String>)> {
        self.ask(python, |generator| generator.complete(words)).map(|it| (it.words, it.caveats))
    }

    fn sample(
        &self,
        python: Python<'_>,
        form: Option<Form>,
        sentence: Option<&str>,
        lengths: (usize, usize),
    ) -> PyResult<Pairs> {
        let form = form.map(|it| it.0);
        let found =
            self.ask(python, |it| it.sample(form.as_ref(), sentence, lengths.0..=lengths.1))?;
        let found = found.map_err(error)?;
        Ok((found.pairs.into_iter().map(|it| (Form(it.0), it.1)).collect(), found.caveats))
    }

    fn check(&self, python: Python<'_>) -> Vec<String> {
        python.detach(|| self.own.diagnostics().iter().map(|it| it.to_json()).collect())
    }
}

fn tree_as_dict(python: Python<'_>, tree: Tree) -> PyResult<Bound<'_, PyDict>> {
    let children: PyResult<Vec<_>> =
        tree.children.into_iter().map(|it| tree_as_dict(python, it)).collect();
    let dict = PyDict::new(python);
    dict.set_item("label", tree.label)?;
    dict.set_item("place", tree.place.map(|it| it.to_string()))?;
    dict.set_item("children", children?)?;
    Ok(dict)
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
