//! The WebAssembly half of the npm package and of the playground. It imports nothing, so a grammar
//! can reach nothing.
//!
//! JavaScript writes the JSON of a [`Message`] into one buffer, calls `answer`, and reads
//! `{"ok": …}` or `{"error": "…"}` from the same buffer, and after a line break the text of a batch.
//! After a trap, the buffer has the message of
//! the panic if there was one, and the instance is fit only to be dropped.

mod batch;
mod files;
mod forms;
mod grammars;
mod json;

use std::cell::RefCell;
use std::collections::HashMap;

use dcgen_server::session::{self, Session};
use serde::Deserialize;
use serde_json::json;

use grammars::{Grammar, Question, Recipe};
use json::Reply;

/// Calls are on the JavaScript engine's stack, which cannot grow. In a browser's worker it bears
/// forms and clauses of this depth.
const MAX_NESTING: usize = 1000;

/// The stack in the module's own memory, for what a call keeps by address. `stacker` cannot tell
/// how much is left of the first one, and would allocate another at each use.
const STACK_BYTES: usize = 8 << 20;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Message {
    /// It gives the paths of the files that JavaScript has to add before it asks again.
    Load {
        id: u32,
        recipe: Recipe,
    },
    Ask {
        id: u32,
        question: Question,
    },
    Free(u32),
    Form(forms::Question),
    FormatSource(String),
    ImportNltk(String),
    Explain(String),
    Editor(session::Request),
}

#[derive(Default)]
struct State {
    grammars: HashMap<u32, Grammar>,
    session: Option<Session>,
}

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static STATE: RefCell<State> = RefCell::default();
}

impl State {
    fn answer(&mut self, message: Message) -> Reply {
        match message {
            Message::Load { id, recipe } => match recipe.read()? {
                files::Read::Wants(paths) => json::reply(&paths),
                files::Read::Whole(program) => {
                    self.grammars.insert(id, Grammar::new(program, recipe)?);
                    json::reply(&json!([]))
                }
            },
            Message::Ask { id, question } => question.put_to(id, &self.grammars),
            Message::Free(id) => json::reply(&self.grammars.remove(&id).is_some()),
            Message::Form(question) => question.answer(),
            Message::FormatSource(source) => json::reply(&dcgen_compiler::format_source(&source)),
            Message::ImportNltk(source) => match dcgen_compiler::import_nltk(&source) {
                Ok(dcg) => json::reply(&dcg),
                Err(errors) => {
                    Err(Vec::from_iter(errors.iter().map(ToString::to_string)).join("\n").into())
                }
            },
            Message::Explain(code) => json::reply(&dcgen_compiler::explain(&code)?),
            Message::Editor(request) => {
                let start = || Session::new(&json!({ "maxNesting": MAX_NESTING }));
                json::reply(&self.session.get_or_insert_with(start).answer(request)?)
            }
        }
    }
}

#[expect(unsafe_code, reason = "nothing else in the module has these names")]
mod exports {
    use super::{BUFFER, STACK_BYTES, STATE, json};

    /// To be called once, before the others.
    #[unsafe(no_mangle)]
    extern "C" fn start() {
        std::panic::set_hook(Box::new(|panic| BUFFER.set(panic.to_string().into_bytes())));
    }

    /// Makes room for a message.
    #[unsafe(no_mangle)]
    extern "C" fn reserve(length: usize) {
        BUFFER.set(vec![0; length]);
    }

    #[unsafe(no_mangle)]
    extern "C" fn buffer_start() -> *mut u8 {
        BUFFER.with_borrow_mut(|buffer| buffer.as_mut_ptr())
    }

    #[unsafe(no_mangle)]
    extern "C" fn buffer_length() -> usize {
        BUFFER.with_borrow(Vec::len)
    }

    #[unsafe(no_mangle)]
    extern "C" fn answer() {
        let reply = stacker::grow(STACK_BYTES, || {
            let message = json::message(&BUFFER.take())?;
            STATE.with_borrow_mut(|state| state.answer(message))
        });
        BUFFER.set(reply.unwrap_or_else(json::refusal));
    }
}
