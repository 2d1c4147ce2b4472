//! Completion of pragmas, categories, an example's next word, and the functors that fit inside a form.

use crate::common::limits::Limits;
use crate::explain::diagnostic::Code;
use crate::paper::invert::{CategoryId, InvertedGrammar, InvertedRule, Pattern};
use crate::paper::parse::Parser;
use crate::prolog::term::{Kind, Symbol, Terms};
use dcgen_syntax::{PRAGMA_WORDS, Span, Token, tokens, write_atom};

use super::FileContext;
use super::cursor::{self, Open};
use super::signature;

const MAX_ITEMS: usize = 200;
const STEPS_FOR_WORDS: u64 = 1_000_000;

#[derive(Clone, Debug)]
pub struct Candidate {
    pub name: String,
    /// What stands for each argument until it is filled in.
    pub args: Vec<String>,
    pub kind: CandidateKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CandidateKind {
    Keyword,
    Constant,
    Variable,
    Word,
    Category,
    Predicate,
    Functor,
}

pub struct Completions {
    /// The text that a candidate replaces.
    pub span: Span,
    pub candidates: Vec<Candidate>,
}

impl FileContext<'_> {
    pub fn completions(&self, offset: u32) -> Option<Completions> {
        complete(self, offset)
    }
}

fn plain<'a>(names: impl IntoIterator<Item = &'a str>, kind: CandidateKind) -> Vec<Candidate> {
    names
        .into_iter()
        .map(|name| Candidate { name: name.to_owned(), args: Vec::new(), kind })
        .collect()
}

fn complete(context: &FileContext<'_>, offset: u32) -> Option<Completions> {
    let line = &context.text()
        [crate::common::text::line_around(context.text(), offset).start as usize..offset as usize];
    let pragma = line.trim_start().strip_prefix("%@");
    let is_code = pragma.is_some_and(|pragma| pragma.starts_with("allow"));
    let prefix = &line[line
        .trim_end_matches(|it: char| it.is_alphanumeric() || it == '_' || is_code && it == '-')
        .len()..];
    let mut candidates = match pragma.map(|pragma| pragma.split_once(' ')) {
        Some(None) => plain(PRAGMA_WORDS, CandidateKind::Keyword),
        Some(Some(("allow" | "allow-file", _))) => {
            plain(Code::ALL.iter().map(|code| code.name()), CandidateKind::Constant)
        }
        Some(Some(("start", goal))) => match cursor::open_brackets(goal).first() {
            Some(call) => {
                features(context, call).chain(plain(["LF"], CandidateKind::Variable)).collect()
            }
            None => predicates(context, true),
        },
        Some(Some(("flow", _))) => daughters(context, offset),
        Some(Some(("example" | "reject", rest))) if !is_in_text(rest) => {
            functors(context, vec![InvertedGrammar::START], &cursor::open_brackets(rest), prefix)
        }
        Some(Some(("example" | "reject", rest))) => {
            next_words(context, rest.strip_suffix(prefix)?)?
        }
        Some(_) => return None,
        None => in_clause(context, cursor::clause_before(context, offset), prefix)?,
    };
    let mut seen = rustc_hash::FxHashSet::default();
    candidates.retain(|it| {
        it.name.trim_start_matches('\'').starts_with(prefix)
            && seen.insert((it.name.clone(), it.args.len()))
    });
    candidates.truncate(MAX_ITEMS);
    Some(Completions { span: Span::new(offset - prefix.len() as u32, offset), candidates })
}

/// The words that can go on with the sentence that a pragma has begun.
fn next_words(context: &FileContext<'_>, pragma: &str) -> Option<Vec<Candidate>> {
    let words = pragma.trim_start().strip_prefix('"').filter(|it| !it.contains('"'))?;
    let limits = Limits { steps: STEPS_FOR_WORDS, ..context.model().options().limits };
    let mut parser =
        Parser::new(std::sync::Arc::clone(context.grammar()), limits, context.cancel.clone());
    Some(plain(parser.next_words(words).iter().map(String::as_str), CandidateKind::Word))
}

/// Whether a text ends inside quotes or a line comment.
fn is_in_text(text: &str) -> bool {
    tokens(text).last().is_some_and(|(token, span)| {
        matches!(token, Token::UnclosedQuote | Token::UnclosedComment)
            || text[span.range()].starts_with('%') && span.end as usize == text.len()
    })
}

fn in_clause(context: &FileContext<'_>, before: &str, prefix: &str) -> Option<Vec<Candidate>> {
    let open = Some(cursor::open_brackets(before)).filter(|_| !is_in_text(before))?;
    let Some(call) = open.iter().position(|open| open.functor.is_some()) else {
        let is_goal = open.iter().any(|open| open.bracket == Token::OpenCurly)
            || tokens(before).any(|(_, span)| matches!(&before[span.range()], ":-" | "?-"));
        return open
            .last()
            .is_none_or(|open| open.bracket != Token::OpenList)
            .then(|| predicates(context, !is_goal));
    };
    let variables = tokens(&before[..before.len() - prefix.len()])
        .filter(|(token, _)| *token == Token::Variable);
    let mut candidates = plain(
        variables.map(|(_, span)| &before[span.range()]).filter(|&name| name != "_"),
        CandidateKind::Variable,
    );
    let (grammar, inverted) = (context.grammar(), &context.model().tables().inverted);
    let is_its_form = |category: &CategoryId| {
        let goal = inverted[*category]
            .goals
            .first()
            .and_then(|first| first.kind.predicate(inverted[*category].goal(0)));
        goal.is_some_and(|predicate| {
            Some(grammar.symbols.text(predicate.symbol)) == open[call].functor
                && grammar
                    .analysis
                    .form_paths(predicate)
                    .iter()
                    .any(|path| usize::from(path[0].index) == open[call].argument)
        })
    };
    candidates.extend(functors(
        context,
        inverted.categories().filter(is_its_form).collect(),
        &open[call + 1..],
        prefix,
    ));
    candidates.extend(
        open.get(call)
            .filter(|_| call + 1 == open.len())
            .into_iter()
            .flat_map(|it| features(context, it)),
    );
    Some(candidates)
}

/// The constants that the rules of a category have in an argument that is not its form.
fn features(context: &FileContext<'_>, call: &Open<'_>) -> impl Iterator<Item = Candidate> {
    let grammar = context.grammar();
    grammar.outline.rules.iter().filter_map(|(_, rule)| {
        let form = grammar.analysis.form_paths(rule.predicate).first();
        let is_feature = Some(grammar.symbols.text(rule.predicate.symbol)) == call.functor
            && call.argument < rule.head().arity()
            && form.is_none_or(|path| usize::from(path[0].index) != call.argument);
        let value = is_feature
            .then(|| rule.terms.arg(rule.head(), call.argument))
            .filter(|it| it.is_constant())?;
        let name = grammar.writer().write(&rule.terms, value);
        Some(Candidate { name, args: Vec::new(), kind: CandidateKind::Constant })
    })
}

fn predicates(context: &FileContext<'_>, is_phrase: bool) -> Vec<Candidate> {
    let (grammar, kind) = (
        context.grammar(),
        if is_phrase { CandidateKind::Category } else { CandidateKind::Predicate },
    );
    let defined = signature::defined(grammar).filter(|predicate| predicate.is_phrase == is_phrase);
    defined
        .map(|it| Candidate {
            name: write_atom(grammar.symbols.text(it.symbol)).into_owned(),
            args: signature::of(grammar, it).arguments,
            kind,
        })
        .collect()
}

fn daughters(context: &FileContext<'_>, offset: u32) -> Vec<Candidate> {
    let (grammar, mut names) = (context.grammar(), vec!["none".to_owned()]);
    for rule in grammar
        .rules_at(context.file, offset)
        .into_iter()
        .filter_map(|rule| context.normal().get(rule))
    {
        names.extend(
            rule.flow
                .sources
                .iter()
                .chain(&rule.flow.target)
                .map(|&item| rule.daughter_name(item, grammar)),
        );
    }
    plain(names.iter().map(String::as_str), CandidateKind::Category)
}

/// The functors that the inverted rules allow below some categories, inside these open brackets.
fn functors(
    context: &FileContext<'_>,
    mut categories: Vec<CategoryId>,
    open: &[Open<'_>],
    prefix: &str,
) -> Vec<Candidate> {
    let generator = context.model();
    let (lexicon, symbols, inverted) =
        (&context.grammar().lexicon, &generator.store().symbols, &generator.tables().inverted);
    let rules_of = |categories: &[CategoryId]| -> Vec<&InvertedRule> {
        categories
            .iter()
            .filter_map(|&category| inverted.inversion(category))
            .flat_map(|it| &it.rules)
            .map(|&rule| &inverted[rule])
            .collect()
    };
    let steps = open.iter().flat_map(|open| match (open.bracket, open.functor) {
        (Token::OpenList, _) => {
            std::iter::repeat_n(("[|]", 1), open.argument).chain([("[|]", 0)]).collect()
        }
        (_, functor) => Vec::from_iter(functor.map(|name| (name, open.argument))),
    });
    for (name, argument) in steps {
        let has_name = |rule: &&InvertedRule| match (
            rule.pattern,
            symbols.find(Kind::Name, name, rule.arity as u16),
        ) {
            (Pattern::Functor(functor), found) => found == Some(functor),
            (Pattern::Class(class), Some(key)) => {
                lexicon.with_key(key).iter().any(|entry| entry.class == class)
            }
            (pattern, _) => matches!(pattern, Pattern::Arity(_)),
        };
        let children =
            rules_of(&categories).into_iter().filter(has_name).flat_map(|rule| &rule.children);
        categories = children
            .filter(|child| child.argument == argument)
            .map(|child| child.category)
            .collect();
        categories.sort_unstable();
        categories.dedup();
    }
    let fits = |symbol: &Symbol| {
        symbols.text(*symbol).starts_with(prefix)
            && symbols.text(*symbol).starts_with(char::is_alphanumeric)
    };
    let found = rules_of(&categories).into_iter().flat_map(|rule| match rule.pattern {
        Pattern::Functor(functor) => Vec::from_iter(Some(functor).filter(fits)),
        Pattern::Class(class) => lexicon
            .of_class(class)
            .iter()
            .map(|entry| entry.key)
            .filter(fits)
            .take(MAX_ITEMS)
            .collect(),
        Pattern::Arity(_) | Pattern::Any => Vec::new(),
    });
    let name = |symbol| {
        if symbols.kind(symbol) == Kind::Name {
            write_atom(symbols.text(symbol))
        } else {
            symbols.text(symbol).into()
        }
    };
    found
        .map(|symbol| Candidate {
            name: name(symbol).into_owned(),
            args: vec!["_".to_owned(); symbols.arity(symbol).into()],
            kind: CandidateKind::Functor,
        })
        .collect()
}
