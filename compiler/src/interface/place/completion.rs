//! What can be written at the cursor.

use dcgen_syntax::{Direction, PRAGMA_WORDS, Span, Terminals, Token, tokens, write_atom};
use rustc_hash::FxHashSet;

use super::candidate::{Candidate, CandidateKind as Kind, MAX_ITEMS};
use super::cursor::{self, Open};
use super::functors::functors;
use super::{FileContext, signature};
use crate::explain::check::argument_values;
use crate::explain::diagnostic::Code;
use crate::grammar::{ItemKind, Predicate};
use crate::invert::{CategoryId, InvertedGrammar};
use dcgen_prolog::common::text::line_around;
use dcgen_prolog::{library, manual};

pub struct Completions {
    /// The text that a candidate replaces.
    pub span: Span,
    pub candidates: Vec<Candidate>,
    /// Whether the name of a file is wanted, and what has been typed of its path. The front end
    /// has the folders.
    pub path: Option<String>,
}

fn plain<'a>(names: impl IntoIterator<Item = &'a str>, kind: Kind) -> Vec<Candidate> {
    names.into_iter().map(|name| Candidate::plain(name, kind)).collect()
}

/// The name that a text ends in.
fn last_name<'a>(text: &'a str, more: &str) -> &'a str {
    &text[text
        .trim_end_matches(|it: char| it.is_alphanumeric() || it == '_' || more.contains(it))
        .len()..]
}

/// The candidates that begin with a prefix, which ends at an offset.
fn fitting(mut candidates: Vec<Candidate>, prefix: &str, offset: u32) -> Completions {
    let (mut seen, start) = (FxHashSet::default(), prefix.trim_start_matches('\''));
    candidates.retain(|it| {
        it.name.trim_start_matches('\'').starts_with(start)
            && seen.insert((it.name.clone(), it.args.len()))
    });
    candidates.truncate(MAX_ITEMS);
    Completions { span: Span::new(offset - prefix.len() as u32, offset), candidates, path: None }
}

impl FileContext<'_> {
    pub fn completions(&self, offset: u32) -> Option<Completions> {
        let line = &self.text()[line_around(self.text(), offset).start as usize..offset as usize];
        if let Some(pragma) = line.trim_start().strip_prefix("%@") {
            let prefix = last_name(line, if pragma.starts_with("allow") { "-" } else { "" });
            return Some(fitting(self.in_pragma(pragma, prefix, offset)?, prefix, offset));
        }
        let before = cursor::clause_before(self, offset);
        let quoted = tokens(before).last().filter(|it| it.0 == Token::UnclosedQuote);
        let quoted =
            quoted.map(|it| &before[it.1.start as usize..]).filter(|it| it.starts_with('\''));
        let outside = &before[..before.len() - quoted.map_or(0, str::len)];
        let open = Some(cursor::open_brackets(outside)).filter(|_| !is_in_text(outside))?;
        if is_loading(outside, &open) {
            let prefix = quoted.map_or(last_name(line, "/"), |it| &it[1..]);
            let is_library = open.last().is_some_and(|it| it.functor == Some("library"));
            let libraries =
                plain(library::names().chain(["dcgen/english"]).filter(|_| is_library), Kind::File);
            return Some(Completions {
                path: (!is_library).then(|| prefix.to_owned()),
                ..fitting(libraries, prefix, offset)
            });
        }
        let prefix = quoted.unwrap_or(last_name(line, ""));
        let candidates =
            self.in_clause(before.strip_suffix(prefix)?, &open, prefix.trim_start_matches('\''));
        let mut found = fitting(candidates, prefix, offset);
        // An editor may have closed the quote already.
        found.span.end +=
            u32::from(quoted.is_some() && self.text()[offset as usize..].starts_with('\''));
        Some(found)
    }

    /// The same at the end of a form that is in no file.
    pub fn form_completions(&self, form: &str) -> Completions {
        let prefix = last_name(form, "");
        let found =
            functors(self, vec![InvertedGrammar::START], &cursor::open_brackets(form), prefix);
        fitting(found, prefix, form.len() as u32)
    }

    fn in_pragma(&self, pragma: &str, prefix: &str, offset: u32) -> Option<Vec<Candidate>> {
        Some(match pragma.split_once(' ') {
            None => plain(PRAGMA_WORDS, Kind::Keyword),
            Some(("allow" | "allow-file", _)) => {
                plain(Code::ALL.iter().map(|it| it.name()), Kind::Constant)
            }
            Some(("direction", _)) => plain(Direction::ALL.map(Direction::name), Kind::Constant),
            Some(("terminals", _)) => plain(Terminals::ALL.map(Terminals::name), Kind::Constant),
            Some(("start", goal)) => match cursor::open_brackets(goal).first() {
                Some(call) => [self.features(call, false), plain(["LF"], Kind::Variable)].concat(),
                None => self.predicates(true, prefix),
            },
            Some(("flow", _)) => self.daughters(offset),
            Some(("example" | "reject", rest)) if !is_in_text(rest) => {
                self.form_completions(rest).candidates
            }
            Some(("example" | "reject", rest)) => {
                let words = rest.strip_suffix(prefix)?.trim_start().strip_prefix('"');
                let next = self.next_words(words.filter(|it| !it.contains('"'))?);
                plain(next.iter().map(String::as_str), Kind::Word)
            }
            Some(_) => return None,
        })
    }

    fn in_clause(&self, before: &str, open: &[Open<'_>], prefix: &str) -> Vec<Candidate> {
        let mut names = tokens(before).map(|(_, span)| &before[span.range()]);
        let neck = names.find(|it| matches!(*it, ":-" | "?-" | "-->" | "=>"));
        let is_goal = open.iter().any(|it| it.bracket == Token::OpenCurly)
            || neck.is_some_and(|it| it != "-->");
        let variables =
            tokens(before).filter(|it| it.0 == Token::Variable).map(|it| &before[it.1.range()]);
        let variables = plain(variables.filter(|&name| name != "_"), Kind::Variable);
        match open.iter().position(|open| open.functor.is_some()) {
            Some(call) => {
                [variables, self.arguments(&open[call..], neck.is_none(), prefix)].concat()
            }
            None if open.last().is_some_and(|it| it.bracket == Token::OpenList) => {
                if is_goal {
                    variables
                } else {
                    [variables, self.words(prefix)].concat()
                }
            }
            None if neck.is_none() => [self.undefined(), self.predicates(true, prefix)].concat(),
            None if is_goal => {
                [variables, self.predicates(false, prefix), self.built_ins(false)].concat()
            }
            None => [self.predicates(true, prefix), self.built_ins(true)].concat(),
        }
    }

    /// What fits inside a call, which is the first of some open brackets.
    fn arguments(&self, open: &[Open<'_>], is_head: bool, prefix: &str) -> Vec<Candidate> {
        let (grammar, inverted, call) = (self.grammar(), &self.model().tables().inverted, &open[0]);
        let is_its_form = |category: &CategoryId| {
            let own = &inverted[*category];
            own.goals.first().and_then(|it| it.kind.predicate(own.goal(0))).is_some_and(|it| {
                Some(grammar.symbols.text(it.symbol)) == call.functor
                    && self.is_form(it, call.argument)
            })
        };
        let mut found =
            functors(self, inverted.categories().filter(is_its_form).collect(), &open[1..], prefix);
        found.extend(if open.len() == 1 { self.features(call, is_head) } else { Vec::new() });
        found
    }

    fn is_form(&self, predicate: Predicate, argument: usize) -> bool {
        let paths = self.grammar().analysis.form_paths(predicate);
        paths.iter().any(|path| usize::from(path[0].index) == argument)
    }

    /// The values for an argument that is no form: in a head those that calls take, and in a call
    /// those that rules have. If there are none, the others are all there is to go by.
    fn features(&self, call: &Open<'_>, is_head: bool) -> Vec<Candidate> {
        let (grammar, symbols) = (self.grammar(), &self.grammar().symbols);
        let all = signature::defined(grammar).chain(self.called());
        let namesakes =
            FxHashSet::from_iter(all.filter(|it| Some(symbols.text(it.symbol)) == call.functor));
        let mut found = Vec::new();
        for predicate in namesakes.into_iter().filter(|&it| !self.is_form(it, call.argument)) {
            if let Some([have, take]) =
                argument_values(grammar, predicate).into_iter().nth(call.argument)
            {
                found.extend(if is_head && !take.is_empty() || have.is_empty() {
                    take
                } else {
                    have
                });
            }
        }
        found.sort_unstable();
        found.retain(|&it| {
            symbols.arity(it) == 0 || symbols.text(it).starts_with(char::is_alphabetic)
        });
        found.into_iter().map(|it| Candidate::of(it, symbols, Kind::Constant)).collect()
    }

    /// The categories that the user's rules call, with repeats.
    fn called(&self) -> impl Iterator<Item = Predicate> {
        let grammar = self.grammar();
        let rules = grammar.ordinary_rules().filter(|it| !grammar.is_library(it.0));
        let calls =
            rules.flat_map(|it| it.1.items()).filter_map(|(item, goal)| item.kind.predicate(goal));
        calls.chain(grammar.starts.iter().map(|it| it.predicate)).filter(|it| it.is_phrase)
    }

    fn undefined(&self) -> Vec<Candidate> {
        let grammar = self.grammar();
        let is_named = |it: &Predicate| {
            let name = grammar.symbols.text(it.symbol);
            name.starts_with(char::is_alphabetic) && !matches!(name, "call" | "phrase")
        };
        let missing = self.called().filter(|it| !grammar.rules.defines(*it) && is_named(it));
        let detail = Some("called, but not defined");
        missing
            .take(MAX_ITEMS)
            .map(|it| Candidate { detail, ..self.call(it, Kind::NewRule) })
            .collect()
    }

    fn call(&self, predicate: Predicate, kind: Kind) -> Candidate {
        let name = write_atom(self.grammar().symbols.text(predicate.symbol));
        Candidate {
            args: signature::of(self.grammar(), predicate).arguments,
            ..Candidate::plain(name, kind)
        }
    }

    fn predicates(&self, is_phrase: bool, prefix: &str) -> Vec<Candidate> {
        let (grammar, kind) =
            (self.grammar(), if is_phrase { Kind::Category } else { Kind::Predicate });
        let fits = |it: &Predicate| {
            it.is_phrase == is_phrase && grammar.symbols.text(it.symbol).starts_with(prefix)
        };
        signature::defined(grammar)
            .filter(fits)
            .take(MAX_ITEMS)
            .map(|it| self.call(it, kind))
            .collect()
    }

    fn built_ins(&self, is_phrase: bool) -> Vec<Candidate> {
        let kind = if is_phrase { Kind::Category } else { Kind::Predicate };
        let entries = manual::entries(self.grammar().program.libraries());
        let entries = entries
            .filter(|it| it.is_phrase == is_phrase && it.name.starts_with(char::is_lowercase));
        let entries = entries.filter(|it| !self.grammar().program.dialect().is_operator(&it.name));
        entries
            .map(|it| Candidate {
                name: it.name,
                args: it.arguments,
                kind,
                detail: it.text.map(|it| it.1),
            })
            .collect()
    }

    /// The terminals of the grammar's rules.
    fn words(&self, prefix: &str) -> Vec<Candidate> {
        let (grammar, mut seen) = (self.grammar(), FxHashSet::default());
        let rules = grammar
            .rules
            .iter()
            .filter(|it| !grammar.is_library(it.0) && !grammar.has_characters());
        let items = rules
            .flat_map(|it| it.1.items())
            .filter(|it| it.0.kind == ItemKind::Word && it.1.is_constant());
        let words = items.filter_map(|it| it.1.symbol());
        // The word at the cursor is in the grammar too, once its clause can be read.
        let fits = |text: &str| text.starts_with(prefix) && text != prefix;
        let words = words.filter(|&it| fits(grammar.symbols.text(it)) && seen.insert(it));
        words.take(MAX_ITEMS).map(|it| Candidate::of(it, &grammar.symbols, Kind::Word)).collect()
    }

    fn daughters(&self, offset: u32) -> Vec<Candidate> {
        let (grammar, mut names) = (self.grammar(), vec!["none".to_owned()]);
        for rule in
            grammar.rules_at(self.file, offset).into_iter().filter_map(|it| self.normal().get(it))
        {
            let items = rule.flow.sources.iter().chain(&rule.flow.target);
            names.extend(items.map(|&item| rule.daughter_name(item, grammar)));
        }
        plain(names.iter().map(String::as_str), Kind::Category)
    }
}

/// Whether a text ends inside quotes or a line comment.
fn is_in_text(text: &str) -> bool {
    tokens(text).last().is_some_and(|(token, span)| {
        matches!(token, Token::UnclosedQuote | Token::UnclosedComment)
            || text[span.range()].starts_with('%') && span.end as usize == text.len()
    })
}

/// Whether the start of a clause ends where a directive names a file.
fn is_loading(before: &str, open: &[Open<'_>]) -> bool {
    let first = tokens(before).find(|it| it.0 != Token::Comment).map(|it| &before[it.1.range()]);
    let loads = |name| {
        matches!(
            name,
            "consult" | "ensure_loaded" | "include" | "use_module" | "reexport" | "load_files"
        )
    };
    matches!(first, Some(":-" | "?-"))
        && open.first().is_some_and(|it| {
            it.bracket == Token::OpenList || it.argument == 0 && it.functor.is_some_and(loads)
        })
}
