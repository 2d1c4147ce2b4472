//! What a file's directives have made of the syntax: operators and the flags for reading.

use std::hash::{BuildHasher, Hash};
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// How deep brackets may nest.
pub const DEFAULT_MAX_NESTING: usize = 50_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum DoubleQuotes {
    Codes,
    Chars,
    Atom,
    #[default]
    String,
}

/// The Prolog flags that change how text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub double_quotes: DoubleQuotes,
    pub back_quotes: DoubleQuotes,
    /// Whether only a name with `_` first is a variable.
    pub var_prefix: bool,
    pub character_escapes: bool,
}

impl Default for Flags {
    fn default() -> Self {
        Flags {
            double_quotes: DoubleQuotes::String,
            back_quotes: DoubleQuotes::Codes,
            var_prefix: false,
            character_escapes: true,
        }
    }
}

impl Flags {
    /// Does what `set_prolog_flag/2` does. Any other flag or value changes nothing.
    pub fn set(&mut self, flag: &str, value: &str) {
        let meaning = match value {
            "codes" => Some(DoubleQuotes::Codes),
            "chars" => Some(DoubleQuotes::Chars),
            "atom" => Some(DoubleQuotes::Atom),
            "string" => Some(DoubleQuotes::String),
            _ => None,
        };
        match (flag, meaning) {
            ("double_quotes", Some(meaning)) => self.double_quotes = meaning,
            ("back_quotes", Some(meaning)) => self.back_quotes = meaning,
            ("var_prefix", _) => self.var_prefix = matches!(value, "true" | "on"),
            ("character_escapes", _) => self.character_escapes = matches!(value, "true" | "on"),
            _ => {}
        }
    }
}

/// An operator's priority, and the highest priorities of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    pub left: u16,
    pub right: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
    /// Whether a directive made it an operator.
    pub is_declared: bool,
}

/// Cheap to clone.
#[derive(Clone, Debug)]
pub struct Dialect {
    operators: Arc<FxHashMap<String, Uses>>,
    pub(crate) flags: Flags,
    pub(crate) library_folders: Arc<[PathBuf]>,
    pub(crate) max_nesting: usize,
    /// Whether `,` and `-->` are as usual, which the fast reader counts on.
    is_plain: bool,
    /// Whether a directive has made an operator of a name with a small letter first.
    pub(crate) has_declared_words: bool,
    declarations: u64,
}

pub(crate) type Declarations = &'static [(u16, &'static str, &'static str)];

const STANDARD: Declarations = &[
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (
        1150,
        "fx",
        "dynamic discontiguous initialization meta_predicate module_transparent multifile public volatile thread_local thread_initialization table",
    ),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", r"< = =.. =@= \=@= =:= =< == =\= > >= @< @=< @> @>= \= \== as is >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // mod rdiv << >> rem div xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", r"- + \"),
    (1, "fx", "$"),
];

impl Default for Dialect {
    fn default() -> Self {
        static DEFAULT: LazyLock<Dialect> = LazyLock::new(|| {
            let mut dialect = Dialect {
                operators: Arc::default(),
                flags: Flags::default(),
                library_folders: Arc::default(),
                max_nesting: DEFAULT_MAX_NESTING,
                is_plain: true,
                has_declared_words: false,
                declarations: 0,
            };
            dialect.declare_all(STANDARD);
            Arc::make_mut(&mut dialect.operators)
                .values_mut()
                .for_each(|uses| uses.is_declared = false);
            Dialect { is_plain: true, has_declared_words: false, ..dialect }
        });
        DEFAULT.clone()
    }
}

impl Dialect {
    pub fn with_max_nesting(self, max_nesting: usize) -> Self {
        Dialect { max_nesting, ..self }
    }

    /// Where `library(NAME)` is looked for, before an installed SWI-Prolog.
    pub fn with_libraries(self, folders: &[PathBuf]) -> Self {
        Dialect { library_folders: folders.into(), ..self }
    }

    pub fn double_quotes(&self) -> DoubleQuotes {
        self.flags.double_quotes
    }

    /// Whether the fast reader can be used.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.is_plain && !self.flags.var_prefix && self.flags.character_escapes
    }

    /// Equal for dialects that read alike because they came about alike.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.declarations ^ FxBuildHasher.hash_one(self.flags)
    }

    pub fn uses(&self, name: &str) -> Uses {
        self.operators.get(name).copied().unwrap_or_default()
    }

    /// The names that are or have been operators, in no order.
    pub fn operator_names(&self) -> impl Iterator<Item = &str> {
        self.operators.keys().map(String::as_str)
    }

    pub fn is_operator(&self, name: &str) -> bool {
        let uses = self.uses(name);
        uses.prefix.or(uses.infix).or(uses.postfix).is_some()
    }

    pub(crate) fn declare_all(&mut self, declarations: Declarations) {
        for &(priority, kind, names) in declarations {
            names.split(' ').for_each(|name| self.declare(priority, kind, name));
        }
    }

    /// Does what `op/3` does. An unknown kind changes nothing.
    pub(crate) fn declare(&mut self, priority: u16, kind: &str, name: &str) {
        let operand = |letter: Option<char>| {
            if letter == Some('y') { priority } else { priority.saturating_sub(1) }
        };
        let operator = Operator {
            priority,
            left: operand(kind.chars().next()),
            right: operand(kind.chars().last()),
        };
        let uses = Arc::make_mut(&mut self.operators).entry(name.to_owned()).or_default();
        uses.is_declared = true;
        *match kind {
            "fx" | "fy" => &mut uses.prefix,
            "xfx" | "xfy" | "yfx" => &mut uses.infix,
            "xf" | "yf" => &mut uses.postfix,
            _ => return,
        } = (priority > 0).then_some(operator);
        self.is_plain &= !matches!(name, "," | "-->");
        self.has_declared_words |= name.starts_with(|first: char| first.is_ascii_lowercase());
        self.record((priority, kind, name));
    }

    fn record(&mut self, declaration: impl Hash) {
        self.declarations = FxBuildHasher.hash_one((self.declarations, declaration));
    }
}
