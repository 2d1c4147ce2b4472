//! JavaScript's `Form`, which is a term's text with the standard operators, and so suits any grammar.

use std::sync::LazyLock;

use dcgen_compiler::interface::Settings;
use dcgen_compiler::{Error, Form, Grammar, View};
use dcgen_syntax::{Dialect, NoFiles, Program};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::MAX_NESTING;
use crate::json::{Reply, reply};

/// The first three give the text of a form.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Question {
    FromText(String),
    FromJson(String),
    FromNltk(String),
    ToNltk(String),
    View(String),
}

pub fn dialect() -> Dialect {
    Dialect::default().with_max_nesting(MAX_NESTING)
}

pub fn read(text: &str) -> Result<Form, Error> {
    static EMPTY: LazyLock<Grammar> = LazyLock::new(|| {
        let program = Program::from_text("".as_ref(), Default::default(), &NoFiles, dialect());
        Grammar::with_settings(program, Settings::default()).expect("there is no setting to refuse")
    });
    EMPTY.form(text)
}

impl Question {
    pub fn answer(self) -> Reply {
        match self {
            Question::FromText(text) => reply(&read(&text)?),
            Question::FromJson(json) => reply(&Form::from_json(&json)?),
            Question::FromNltk(formula) => reply(&Form::from_nltk(&formula)?),
            Question::ToNltk(text) => reply(&read(&text)?.to_nltk()?),
            Question::View(text) => reply(&view(&read(&text)?)),
        }
    }
}

fn view(form: &Form) -> Value {
    match form.view() {
        View::Atom(name) => json!({ "kind": "atom", "value": name }),
        View::Compound(name, args) => json!({ "kind": "compound", "value": name, "args": args }),
        View::Integer(digits) => json!({ "kind": "integer", "value": digits }),
        // JSON has no infinite number.
        View::Float(number) => {
            json!({ "kind": "float", "value": number.to_string().replace("inf", "Infinity") })
        }
        View::String(text) => json!({ "kind": "string", "value": text }),
        View::Variable(name) => json!({ "kind": "variable", "value": name }),
        View::List(items) => json!({ "kind": "list", "args": items }),
        _ => json!({ "kind": "compound" }),
    }
}
