//! A grammar with its tables and its parser, each built when a question first needs it.

mod choosing;

use std::sync::{Arc, OnceLock};

use dcgen_syntax::{Program, SyntaxError};
use rustc_hash::FxHashMap;

use self::choosing::Preferences;
use super::notes::Note;
use super::{Loaded, Request, Statistics};
use crate::baseline::Shdg;
use crate::caveat::Caveat;
use crate::generate::{Generator, Options};
use crate::grammar::Grammar;
use crate::parse::Parser;
use dcgen_prolog::common::limits::{Cancel, Limits};
use dcgen_prolog::common::text::line_and_column;

/// So many caveats keep their messages, since a batch meets the same ones again and again.
const MAX_DESCRIBED: usize = 1024;

/// Answers one question at a time. Give each thread a clone.
#[derive(Clone)]
pub struct Compiled {
    loaded: Loaded,
    options: Options,
    cancel: Cancel,
    generator: OnceLock<Box<Generator>>,
    parser: Option<Box<Parser>>,
    described: FxHashMap<Caveat, String>,
    preferences: Preferences,
    pub(super) baseline: Option<Box<Shdg>>,
    pub(super) statistics: Option<Statistics>,
    /// Whether all states have been built, so that they have the numbers of the views.
    pub(super) has_all_states: bool,
}

impl Compiled {
    pub fn new(loaded: Loaded, options: Options) -> Compiled {
        Compiled {
            loaded,
            options,
            cancel: Cancel::default(),
            generator: OnceLock::new(),
            parser: None,
            described: FxHashMap::default(),
            preferences: Preferences::default(),
            baseline: None,
            statistics: None,
            has_all_states: false,
        }
    }

    /// That of an edited program. It keeps the tables if only words of known classes have changed.
    pub fn update(&self, program: Program) -> Compiled {
        let generator = self.generator().update(program);
        let loaded = Loaded(Arc::clone(generator.grammar()));
        Compiled {
            generator: Box::new(generator).into(),
            ..Compiled::new(loaded, self.options.clone())
        }
    }

    pub fn loaded(&self) -> &Loaded {
        &self.loaded
    }

    pub fn options(&self) -> Options {
        self.options.clone()
    }

    pub fn limits(&self) -> Limits {
        self.options.limits
    }

    /// Once the flag is raised, work ends at once, and this is fit only to be dropped.
    pub fn set_cancel(&mut self, cancel: Cancel) {
        self.generator.get_mut().into_iter().for_each(|it| it.set_cancel(cancel.clone()));
        self.parser.iter_mut().for_each(|it| it.set_cancel(cancel.clone()));
        self.cancel = cancel;
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    /// Spends the budget for lookahead on the entries that a form uses.
    pub fn train(&mut self, form: &str) -> Result<(), String> {
        let read = self.generator_mut().read_form(form);
        let form = read.map_err(|error| self.grammar().setting_names().syntax_error(&error))?;
        self.generator_mut().train(form);
        Ok(())
    }

    /// The same for the grammar's examples. Only after [`Compiled::update`] is that still to do.
    pub fn train_on_examples(&mut self) {
        self.generator_mut().train_on_examples();
    }

    pub(super) fn grammar(&self) -> &Arc<Grammar> {
        &self.loaded.0
    }

    pub(super) fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    pub(super) fn generator(&self) -> &Generator {
        self.generator.get_or_init(|| {
            let mut generator = Generator::new(Arc::clone(self.grammar()), self.options.clone());
            generator.set_cancel(self.cancel.clone());
            Box::new(generator)
        })
    }

    #[inline]
    pub(super) fn generator_mut(&mut self) -> &mut Generator {
        self.generator();
        self.generator.get_mut().expect("it has just been built")
    }

    #[inline]
    pub(super) fn parser(&mut self) -> &mut Parser {
        self.parser.get_or_insert_with(|| {
            let grammar = Arc::clone(&self.loaded.0);
            Box::new(Parser::new(grammar, self.options.limits, self.cancel.clone()))
        })
    }

    fn engines(&mut self) -> (&mut Generator, &mut Parser) {
        self.generator();
        self.parser();
        let both = self.generator.get_mut().zip(self.parser.as_mut());
        let (generator, parser) = both.expect("they have just been built");
        (generator, parser)
    }

    /// The parser, set to read sentences as the request says.
    #[inline]
    pub(super) fn parser_for(&mut self, request: &Request) -> &mut Parser {
        let parser = self.parser();
        parser.as_split = request.tokens;
        parser
    }

    /// Why the last form may have more sentences than were found.
    #[inline]
    pub fn generator_notes(&mut self) -> Vec<Note> {
        match self.generator().caveats() {
            [] => Vec::new(),
            caveats => self.notes(&Vec::from(caveats)),
        }
    }

    #[inline]
    pub(super) fn parser_notes(&mut self) -> Vec<Note> {
        match self.parser().caveats() {
            [] => Vec::new(),
            caveats => {
                let caveats = caveats.to_vec();
                self.notes(&caveats)
            }
        }
    }

    pub(super) fn notes(&mut self, caveats: &[Caveat]) -> Vec<Note> {
        if self.described.len() > MAX_DESCRIBED {
            self.described.clear();
        }
        let note = |caveat: &Caveat| {
            let describe = || caveat.describe(&self.loaded.0, &self.options.limits);
            Note::new(caveat, self.described.entry(caveat.clone()).or_insert_with(describe).clone())
        };
        caveats.iter().map(note).collect()
    }

    pub(super) fn malformed(&self, form: &str, error: &SyntaxError) -> String {
        let column = line_and_column(form, error.span.start).1;
        format!(
            "malformed form at column {column}: {}",
            self.grammar().setting_names().syntax_error(error)
        )
    }
}
