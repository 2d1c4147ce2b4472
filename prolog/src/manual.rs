//! What the commonest built-ins and library categories do, in a line each.

use std::sync::LazyLock;

use dcgen_syntax::{Shape, read_term};

use super::{builtins, is_provided, library};

#[derive(Clone)]
pub struct Entry {
    pub name: String,
    pub arguments: Vec<String>,
    pub is_phrase: bool,
    /// As it is called, and what it does. The rarer ones have neither.
    pub text: Option<(&'static str, &'static str)>,
}

impl Entry {
    /// With a category's two lists.
    pub fn arity(&self) -> usize {
        self.arguments.len() + 2 * usize::from(self.is_phrase)
    }
}

static DESCRIBED: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let program = dcgen_syntax::Program::single(":- use_module(library(clpfd)).");
    let entry = |line: &'static str| {
        let (head, meaning) = line.split_once('\t')?;
        let call = head.trim_end_matches("//");
        let tree = read_term(call, program.dialect()).ok()?;
        let names = tree.root().args().map(|it| match it.shape() {
            Shape::Var { name, .. } => name.to_owned(),
            _ => "_".to_owned(),
        });
        let (name, arguments) = (tree.root().functor()?.0.to_owned(), names.collect());
        Some(Entry { name, arguments, is_phrase: call != head, text: Some((call, meaning)) })
    };
    include_str!("manual.txt").lines().filter_map(entry).collect()
});

/// All that a program has, given the libraries that it loads. Those with a description come first.
pub fn entries(libraries: &[String]) -> impl Iterator<Item = Entry> {
    let is_described =
        |name: &str, arity| DESCRIBED.iter().any(|it| it.name == name && it.arity() == arity);
    let all = builtins::supported().chain(library::all().map(|it| (it.0.as_str(), it.1)));
    let mut rest =
        Vec::from_iter(all.filter(|it| !it.0.starts_with('$') && !is_described(it.0, it.1)));
    rest.sort_unstable();
    let rest = rest.into_iter().map(|(name, arity)| Entry {
        name: name.to_owned(),
        arguments: vec!["_".to_owned(); arity],
        is_phrase: false,
        text: None,
    });
    DESCRIBED.iter().cloned().chain(rest).filter(|it| is_provided(&it.name, it.arity(), libraries))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_line_describes_something_that_there_is() {
        let libraries = ["clpfd", "dcg/basics", "dcg/high_order", "dcgs"].map(str::to_owned);
        let found = Vec::from_iter(entries(&libraries).filter_map(|it| Some(it.text?.0)));
        for line in include_str!("manual.txt").lines() {
            assert!(
                found.iter().any(|call| line.trim_end_matches('/').starts_with(call)),
                "{line}"
            );
        }
        assert_eq!(found.len(), include_str!("manual.txt").lines().count());
    }
}
