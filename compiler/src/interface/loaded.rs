//! A grammar that has been read.

use std::sync::Arc;

use dcgen_syntax::{Program, Shape, Token, read_term, tokens};

use crate::explain::check;
use crate::explain::diagnostic::Diagnostic;
use crate::grammar::{BadSetting, Grammar, ItemKind, Settings, StartOrigin};
use crate::prose::{Verbatim, as_prose};
use dcgen_prolog::common::location::{Label, Location};
use dcgen_prolog::term::Terms;

/// Cheap to clone. Clauses with errors are left out, and the rest works.
#[derive(Clone)]
pub struct Loaded(pub(super) Arc<Grammar>);

pub struct StartGoal {
    /// With `LF`, or `LF1`, `LF2`, …, for the form.
    pub text: String,
    pub is_guessed: bool,
}

/// A word or a meaning, and where it is.
pub struct Named {
    pub name: String,
    /// The category or the predicate that has it.
    pub owner: Option<String>,
    pub location: Location,
}

impl Settings {
    /// Those that a front end can give as text. Each is also the name of the pragma that it overrides.
    pub const OVERRIDES: [&str; 4] = ["start", "direction", "terminals", "unordered"];

    /// Sets one of the [`Settings::OVERRIDES`].
    pub fn set(&mut self, name: &'static str, text: &str) -> Result<(), BadSetting> {
        let refuse = |message| BadSetting { name, message };
        match name {
            "start" => self.start = Some(text.to_owned()),
            "direction" => self.direction = Some(text.parse().map_err(refuse)?),
            "terminals" => self.terminals = Some(text.parse().map_err(refuse)?),
            "unordered" => self.unordered = Some(text.to_owned()),
            _ => return Err(refuse("there is no such setting".to_owned())),
        }
        Ok(())
    }
}

impl std::fmt::Display for BadSetting {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // A form or a goal was the only thing that its caller gave, and needs no name.
        match self.name {
            "form" | "start" => formatter.write_str(&self.message),
            name => write!(formatter, "`{name}`: {}", self.message),
        }
    }
}

impl Loaded {
    pub fn new(program: Program, settings: &Settings) -> Result<Loaded, BadSetting> {
        Grammar::with_settings(program, settings).map(|grammar| Loaded(Arc::new(grammar)))
    }

    /// With no setting but the names.
    pub fn plain(program: Program, names: super::SettingNames) -> Loaded {
        Loaded(Arc::new(Grammar::with_names(program, names)))
    }

    /// The grammar of an edited program, with the same settings.
    pub fn update(&self, program: Program) -> Loaded {
        Loaded(Arc::new(self.0.update(program, &self.0.symbols)))
    }

    pub fn program(&self) -> &Program {
        &self.0.program
    }

    /// The text at a place.
    pub fn source(&self, location: Location) -> &str {
        self.0.source(location)
    }

    /// The first is the one to generate from. There is none if there are no grammar rules.
    pub fn start_goals(&self) -> impl Iterator<Item = StartGoal> {
        self.0.starts.iter().map(|start| StartGoal {
            text: start.text(self.0.writer()),
            is_guessed: start.origin == StartOrigin::Guessed,
        })
    }

    /// The start goal without its names: the number of its first clause, and where its variables are.
    pub fn start_shape(&self) -> Option<(usize, String)> {
        let (grammar, goal) = (&self.0, self.start_goals().next()?.text);
        let rules = grammar.rules.of(grammar.starts.first()?.predicate).iter();
        let places = rules.filter_map(|&rule| grammar.location(rule));
        let first = places.map(|it| (it.file, it.span.start)).min()?;
        let earlier = grammar.program.clauses().take_while(|&(file, at, _)| (file, at) <= first);
        let variables = tokens(&goal).filter(|it| it.0 == Token::Variable);
        Some((earlier.count(), variables.map(|(_, span)| &goal[span.range()]).collect()))
    }

    /// Whether a sentence is a text with its own spaces, and no row of words.
    pub fn is_text(&self) -> bool {
        self.0.is_text()
    }

    /// Whether each character of a sentence stands for the byte of its code.
    pub fn has_bytes(&self) -> bool {
        self.0.has_bytes()
    }

    /// A sentence as ordinary text. One that has its own spaces is that already.
    pub fn as_text(&self, sentence: &str) -> String {
        if self.is_text() { sentence.to_owned() } else { as_prose(sentence) }
    }

    /// The same for the sentences of a form, whose own texts stay as they are.
    pub fn make_text(&self, form: &str, sentences: &mut [String]) {
        if self.is_text() {
            return;
        }
        // Only a quoted name can have a space.
        let has_quotes = form.contains('\'') || form.contains('"');
        let tree = has_quotes.then(|| read_term(form, self.program().dialect()).ok()).flatten();
        let mut verbatim = Verbatim::default();
        for term in tree.iter().flat_map(|tree| tree.root().subterms()) {
            if let Shape::Atom(text) | Shape::Str(text) = term.shape() {
                verbatim.add(text);
            }
        }
        sentences.iter_mut().for_each(|sentence| *sentence = verbatim.as_prose(sentence));
    }

    pub fn is_formless(&self) -> bool {
        self.0.is_formless()
    }

    /// The errors and the directives not obeyed, each of which may have cost some rules.
    pub fn lost_clauses(&self) -> Vec<Diagnostic> {
        check::lost_clauses(&self.0)
    }

    /// Where dcgen departs from Prolog, or passes a start goal over.
    pub fn departures(&self) -> Vec<Label> {
        let tests =
            check::premature_tests(&self.0).into_iter().map(|it| (it.primary.location, it.message));
        let all = tests.chain(self.0.bad_starts.iter().cloned());
        all.map(|(location, message)| Label { location, message }).collect()
    }

    /// Whether a report calls a rule of another grammar unreachable that this one loads and reaches.
    pub fn reaches(&self, other: &Loaded, report: &Diagnostic) -> bool {
        !Arc::ptr_eq(&self.0, &other.0) && check::is_reached_by(&self.0, &other.0, report)
    }

    /// The meanings of words that pass a test, each at its first entry.
    pub fn meanings(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Named> {
        let (grammar, symbols) = (&self.0, &self.0.symbols);
        let firsts = grammar.lexicon.by_key().map(|entries| entries[0]);
        firsts.filter(move |it| is_wanted(symbols.text(it.key))).filter_map(|entry| {
            Some(Named {
                name: symbols.describe(entry.key),
                owner: None,
                location: grammar.location(entry.rule)?,
            })
        })
    }

    /// The words whose spellings pass a test, wherever a rule or a fact of the lexicon has them.
    pub fn words(&self, is_wanted: impl Fn(&str) -> bool + Copy) -> impl Iterator<Item = Named> {
        let (grammar, symbols) = (&self.0, &self.0.symbols);
        grammar.rules.iter().filter(|_| !grammar.has_characters()).flat_map(move |(id, rule)| {
            let items =
                rule.items().filter(|it| it.0.kind == ItemKind::Word).map(|it| (it.0.span, it.1));
            let is_word = |it: &(usize, _)| grammar.analysis.is_word_argument(rule.predicate, it.0);
            let arguments = rule.terms.args(rule.head()).enumerate().filter(is_word);
            items.chain(arguments.map(|it| (rule.head_span, it.1))).filter_map(
                move |(span, word)| {
                    let text = word
                        .symbol()
                        .map(|it| symbols.text(it))
                        .filter(|it| word.is_constant() && is_wanted(it))?;
                    let (location, owner) =
                        (grammar.locate(id, span)?, Some(grammar.describe(rule.predicate)));
                    Some(Named { name: format!("\"{text}\""), owner, location })
                },
            )
        })
    }
}
