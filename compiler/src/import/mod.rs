//! Turns a grammar in NLTK's notation into a DCG that has one derivation for each parse of NLTK's.
//!
//! `read` gives the rules, `infer` the arguments of their categories, `overlap` the rules that
//! repeat others, and `write` the text.
#![warn(missing_docs)]

mod allow;
mod bound;
mod clause;
mod fault;
pub(crate) mod formulas;
mod infer;
mod meaning;
mod names;
mod notation;
mod overlap;
mod read;
mod read_features;
mod read_logic;
mod reading;
mod sorts;
mod term;
mod write;

use std::ops::Range;

use dcgen_syntax::format_text;

use self::fault::{Fault, MAX_ERRORS};
use dcgen_prolog::common::text::line_and_column;

/// Room for the recursion over the deepest rule that the reader lets through.
const STACK_BYTES: usize = 64 << 20;

/// A part of an NLTK grammar that is malformed, or that has no faithful counterpart in a DCG.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportError {
    /// The bytes of the source that it is about.
    pub span: Range<usize>,
    /// The line on which they start, counted from 1.
    pub line: usize,
    /// The column at which they start, in characters from 1.
    pub column: usize,
    /// The cause, in one line.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl std::fmt::Display for ImportError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}:{}: {}", self.line, self.column, self.message)?;
        self.help.iter().try_for_each(|help| write!(formatter, "; {help}"))
    }
}

impl std::error::Error for ImportError {}

/// Turns the text of an NLTK `.cfg`, `.pcfg` or `.fcfg` grammar into that of a DCG. Its form is the start
/// category's `SEM`, or else the parse tree. Errors come in the order of the source, 50 at most.
///
/// ```
/// use dcgen_compiler::{Grammar, import_nltk};
///
/// let dcg = import_nltk("S -> N 'bark' \n N -> 'dogs' | 'seals'").unwrap();
/// let grammar = Grammar::from_source(&dcg);
/// let form = grammar.form("s(n(seals), bark)")?;
/// assert_eq!(grammar.compile().generate(&form).next().as_deref(), Some("seals bark"));
/// # Ok::<(), dcgen_compiler::Error>(())
/// ```
pub fn import_nltk(source: &str) -> Result<String, Vec<ImportError>> {
    let text = read::join_lines(source);
    let dcg = stacker::grow(STACK_BYTES, || convert(&text)).map_err(|mut faults| {
        faults.sort_by_key(|fault| notation::address(fault.place));
        // The alternatives of a line share its head.
        faults.dedup_by(|one, other| std::ptr::eq(one.place, other.place));
        let located = |Fault { place, message, help }| {
            let start = notation::address(place) - notation::address(&text);
            let (line, column) = line_and_column(source, start as u32);
            let (span, help) = (start..start + place.len(), help.map(str::to_owned));
            ImportError { span, line, column, message, help }
        };
        faults.into_iter().take(MAX_ERRORS).map(located).collect::<Vec<_>>()
    })?;
    Ok(format_text(&dcg))
}

fn convert(text: &str) -> Result<String, Vec<Fault<'_>>> {
    let grammar = read::read(text)?;
    let mut bound = bound::Bound::new(&grammar.rules);
    let signature = infer::infer(&grammar, &mut bound)?;
    let repetitions = overlap::repetitions(&grammar.rules, &mut bound).map_err(|it| vec![it])?;
    write::write(&grammar, &signature, &repetitions, &bound).map_err(|it| vec![it])
}
