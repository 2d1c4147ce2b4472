//! What categories, structures and constants are called in the DCG.

use dcgen_syntax::Dialect;
use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::{SLASH, TYPE};

/// SWI-Prolog does not let a file define these, or gives them a meaning of its own.
const BUILT_IN: &str = "arg atom_chars atom_codes atom_concat atom_length bagof call catch char_code \
    char_conversion clause close compare copy_term current_char_conversion current_op \
    current_prolog_flag exception expand_answer expand_query file_search_path findall functor \
    get_byte get_char get_code goal_expansion keysort length message_hook message_property \
    message_queue_create message_queue_property mutex_create mutex_property number_chars \
    number_codes numbervars op open peek_byte peek_char peek_code phrase predicate_property \
    prolog_file_type prolog_load_file put_byte put_char put_code read read_term resource \
    set_prolog_flag set_stream_position setof sort stream_property sub_atom subsumes_term \
    term_expansion term_variables thread_create thread_get_message thread_peek_message \
    thread_property thread_send_message thread_signal unify_with_occurs_check with_mutex write \
    write_canonical write_term writeq end_of_file";

/// The predicates that the DCG's own goals define or call.
const HELPERS: &str = "append bound_by concatenate contract dif foldl maplist member \
    reduce referents rename value_of";

/// The functors of formulas that NLTK does not reserve.
pub const LOGICAL: [&str; 3] = ["app", "lam", "drs"];

pub struct Names<'a> {
    /// The functor of each category in parse trees, and its nonterminal.
    categories: FxHashMap<&'a str, (String, String)>,
    /// A nonterminal for a rule above the start category.
    pub start: String,
}

impl<'a> Names<'a> {
    /// A name goes into lower case, and gets a `_` for as long as it is taken.
    pub fn new(categories: &[&'a str]) -> Self {
        let reserved = BUILT_IN.split(' ').chain(HELPERS.split(' '));
        let mut nonterminals: FxHashSet<_> = reserved.map(str::to_owned).collect();
        let (mut functors, dialect) = (FxHashSet::default(), Dialect::default());
        let mut nonterminal = |mut name: String| {
            while dialect.is_operator(&name) || !nonterminals.insert(name.clone()) {
                name.push('_');
            }
            name
        };
        let named = |&category: &&'a str| {
            // Of `N` and `n`, the second keeps its spelling if it can.
            let spellings = [category.to_lowercase(), category.to_owned()].into_iter();
            let mut spellings =
                spellings.chain((1..).map(|count| category.to_owned() + &"_".repeat(count)));
            let functor = spellings.find(|it| functors.insert(it.clone())).unwrap_or_default();
            (category, (functor.clone(), nonterminal(functor)))
        };
        let categories = categories.iter().map(named).collect();
        Names { categories, start: nonterminal("start".to_owned()) }
    }

    pub fn functor(&self, category: &str) -> &str {
        &self.categories[category].0
    }

    pub fn nonterminal(&self, category: &str) -> &str {
        &self.categories[category].1
    }
}

/// A feature in words.
pub fn label(feature: &str) -> &str {
    match feature {
        SLASH => "gap",
        TYPE => "category",
        _ => feature,
    }
}

/// The functor of a structure that is the value of a feature, or of none.
pub fn structure(feature: Option<&str>) -> String {
    let name = label(feature.unwrap_or("features")).to_lowercase();
    let is_taken = name == "list" || name == "implies" || !name.starts_with(char::is_alphabetic);
    if is_taken { name + "_" } else { constant(&name) }
}

/// A constant of logic keeps its name, with one `_` more if it could be taken for a logical functor.
pub fn constant(name: &str) -> String {
    format!("{name}{}", if LOGICAL.contains(&name.trim_end_matches('_')) { "_" } else { "" })
}
