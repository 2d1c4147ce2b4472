//! Forms from Python's values, and back.

use std::hash::{DefaultHasher, Hash, Hasher};

use dcgen_compiler::View;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{IntoPyDict, PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

/// Lists and tuples inside one another, which would otherwise overflow the stack.
const MAX_DEPTH: usize = 500;

/// A logical form. `str` writes it as Prolog.
#[pyclass(frozen, eq, module = "dcgen")]
#[derive(Clone, PartialEq)]
pub struct Form(pub dcgen_compiler::Form);

/// A whole form as a caller gives it: a str is Prolog text, and any other value is built.
pub enum Input {
    Text(PyBackedStr),
    Built(dcgen_compiler::Form),
}

impl Input {
    pub fn new(value: &Bound<'_, PyAny>) -> PyResult<Input> {
        if value.is_instance_of::<PyString>() {
            return Ok(Input::Text(value.extract()?));
        }
        build(value, 0).map(Input::Built)
    }

    /// In Prolog's syntax, with a grammar's operators.
    pub fn write(&self, grammar: &dcgen_compiler::Grammar) -> String {
        match self {
            Input::Text(text) => text.to_string(),
            Input::Built(form) => grammar.write(form),
        }
    }
}

/// It goes by way of JSON's text, so that it means just what it does to `--input json`.
fn build_from_dict(dict: &Bound<'_, PyAny>) -> PyResult<dcgen_compiler::Form> {
    let python = dict.py();
    let options = [("allow_nan", false), ("ensure_ascii", false)].into_py_dict(python)?;
    let json = python.import("json")?.call_method("dumps", (dict,), Some(&options))?;
    dcgen_compiler::Form::from_json(&json.extract::<PyBackedStr>()?).map_err(crate::error)
}

fn build(value: &Bound<'_, PyAny>, depth: usize) -> PyResult<dcgen_compiler::Form> {
    use dcgen_compiler::Form as Own;
    let all = |skipped| -> PyResult<Vec<Own>> {
        value.try_iter()?.skip(skipped).map(|it| build(&it?, depth + 1)).collect()
    };
    let functor = || value.get_item(0).ok().and_then(|it| it.extract::<String>().ok());
    Ok(if depth > MAX_DEPTH {
        return Err(crate::error(format!("the value is nested more than {MAX_DEPTH} deep")));
    } else if let Ok(form) = value.cast::<Form>() {
        form.get().0.clone()
    } else if let Ok(name) = value.cast::<PyString>() {
        Own::atom(&name.to_cow()?)
    } else if value.is_instance_of::<PyBool>() {
        Own::atom(if value.is_truthy()? { "true" } else { "false" })
    } else if value.is_instance_of::<PyInt>() {
        value.extract().map(Own::integer).or_else(|_| {
            dcgen_compiler::Grammar::from_source("").form(&value.to_string()).map_err(crate::error)
        })?
    } else if value.is_instance_of::<PyFloat>() {
        Own::float(value.extract()?)
    } else if value.is_instance_of::<PyDict>() {
        build_from_dict(value)?
    } else if value.is_instance_of::<PyList>() {
        Own::list(all(0)?)
    } else if let Some(name) = value.is_instance_of::<PyTuple>().then(functor).flatten() {
        Own::compound(&name, all(1)?)
    } else {
        let kinds = "a str, int, float, bool, list, dict, Form, or a tuple that starts with a name";
        return Err(PyTypeError::new_err(format!(
            "{} cannot be part of a form; use {kinds}",
            value.repr()?
        )));
    })
}

#[pymethods]
impl Form {
    /// With arguments, the first value is the functor's name.
    #[new]
    #[pyo3(signature = (value, *arguments))]
    fn new(value: &Bound<'_, PyAny>, arguments: &Bound<'_, PyTuple>) -> PyResult<Form> {
        if arguments.is_empty() {
            return build(value, 0).map(Form);
        }
        let arguments: PyResult<Vec<_>> = arguments.iter().map(|it| build(&it, 1)).collect();
        Ok(Form(dcgen_compiler::Form::compound(&value.extract::<String>()?, arguments?)))
    }

    #[staticmethod]
    fn string(text: &str) -> Form {
        Form(dcgen_compiler::Form::string(text))
    }

    #[staticmethod]
    fn variable(name: &str) -> Form {
        Form(dcgen_compiler::Form::variable(name))
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Form> {
        dcgen_compiler::Form::from_json(text).map(Form).map_err(crate::error)
    }

    #[staticmethod]
    fn from_nltk(text: &str) -> PyResult<Form> {
        dcgen_compiler::Form::from_nltk(text).map(Form).map_err(crate::error)
    }

    fn to_nltk(&self) -> PyResult<String> {
        self.0.to_nltk().map_err(crate::error)
    }

    #[getter]
    fn kind(&self) -> &'static str {
        match self.0.view() {
            View::Atom(_) => "atom",
            View::Integer(_) => "integer",
            View::Float(_) => "float",
            View::String(_) => "string",
            View::Variable(_) => "variable",
            View::List(_) => "list",
            _ => "compound",
        }
    }

    #[getter]
    fn value(&self, python: Python<'_>) -> PyResult<Py<PyAny>> {
        match self.0.view() {
            View::Atom(text)
            | View::String(text)
            | View::Variable(text)
            | View::Compound(text, _) => text.into_py_any(python),
            View::Integer(digits) => Ok(python.get_type::<PyInt>().call1((digits,))?.unbind()),
            View::Float(number) => number.into_py_any(python),
            _ => Ok(python.None()),
        }
    }

    #[getter]
    fn args(&self) -> Vec<Form> {
        match self.0.view() {
            View::Compound(_, parts) | View::List(parts) => parts.into_iter().map(Form).collect(),
            _ => Vec::new(),
        }
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Form {}>", self.0)
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.0.to_string().hash(&mut hasher);
        hasher.finish()
    }
}
