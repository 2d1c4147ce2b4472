//! What the tokens of a broken clause tell about the results that it could have given.

use dcgen_syntax::Token;
use rustc_hash::FxHashSet;

/// The directives that bring clauses, or change how later ones are read.
const LOADING: [&str; 7] =
    ["[", "consult", "ensure_loaded", "include", "op", "set_prolog_flag", "use_module"];

/// What is known of a result that is missing.
#[derive(Clone, Copy)]
pub(crate) struct Missing<'a> {
    /// A word or a functor that it needs, and that no rule has.
    pub name: Option<&'a str>,
    /// The sentence, if the result is its form.
    pub sentence: Option<&'a str>,
}

/// Whether a text that does not read as Prolog may hold a clause that the result needs. `called` has
/// the names that the grammar's rules call.
pub(super) fn may_matter(text: &str, called: &FxHashSet<&str>, missing: Missing<'_>) -> bool {
    // A missing period hides further clauses, which are taken to begin at the left margin.
    let mut clauses: Vec<Vec<&str>> = Vec::new();
    for (token, span) in dcgen_syntax::tokens(text).filter(|it| it.0 != Token::Comment) {
        let word = text[span.range()].trim_matches(['\'', '"']);
        let is_name = matches!(token, Token::Name | Token::QuotedName);
        let is_head = is_name && text[..span.range().start].ends_with('\n');
        match clauses.last_mut() {
            Some(clause) if !is_head => clause.push(word),
            _ => clauses.push(vec![word]),
        }
    }
    clauses.iter().any(|clause| {
        missing.name.is_none_or(|name| clause.iter().any(|token| has_word(token, name)))
            && is_called(clause, called)
            && missing.sentence.is_none_or(|sentence| may_be_in(clause, sentence))
    })
}

fn has_word(token: &str, word: &str) -> bool {
    let (token, word) = (token.to_lowercase(), word.to_lowercase());
    token == word || token.split(|it: char| !it.is_alphanumeric()).any(|part| part == word)
}

fn is_called(clause: &[&str], called: &FxHashSet<&str>) -> bool {
    let necks = clause.iter().filter(|token| matches!(**token, "-->" | ":-")).count();
    match clause {
        [":-" | "?-", goal, ..] if necks <= 1 => LOADING.contains(goal),
        [head, ..] if necks <= 1 && head.starts_with(char::is_lowercase) => called.contains(head),
        // There is no telling which name is a head.
        _ => true,
    }
}

/// A rule without alternatives is no part of a sentence that lacks its first word.
fn may_be_in(clause: &[&str], sentence: &str) -> bool {
    let Some(arrow) = clause.iter().position(|&token| token == "-->") else { return true };
    let body = &clause[arrow + 1..];
    match body {
        _ if body.iter().any(|token| matches!(*token, ";" | "|" | "-->")) => true,
        ["[", word, "," | "]", ..] if word.chars().all(char::is_lowercase) => {
            sentence.to_lowercase().contains(word)
        }
        _ => true,
    }
}
