//! What a pragma, a built-in or an argument is, and what the comments say of a predicate.

use dcgen_syntax::{PragmaKind, Span, Token, tokens};

use super::names::{Name, Role};
use super::{Description, FileContext, cursor};
use crate::explain::check::{argument_values, explain};
use crate::explain::diagnostic::Code;
use crate::grammar::{Nature, Predicate};
use dcgen_prolog::common::text::{line_around, shorten};
use dcgen_prolog::manual;
use dcgen_prolog::term::Symbol;

const MAX_VALUES: usize = 12;
const MAX_COMMENT: usize = 2000;

const PRAGMAS: [(&str, &str, &str); 12] = [
    (
        "start",
        "s(LF, nogap)",
        "Names the start goal. LF marks the logical form; with no LF the grammar has no forms.",
    ),
    (
        "flow",
        "np, ... -> vt",
        "The argument flow of the next rule: the daughters put on the argument list, and the head that receives it. It is checked, and never changes what is generated.",
    ),
    (
        "example",
        "\"John sleeps\" sleep(john)",
        "A test: the sentence belongs to the form. Either may stand alone. Examples also train the lookahead.",
    ),
    ("reject", "\"sleeps John\"", "A test: the sentence has no form, or the form no sentence."),
    ("allow", "CODE, ...", "Silences these diagnostics for the next clause."),
    ("allow-file", "CODE, ...", "Silences these diagnostics for the file."),
    (
        "direction",
        "parse|generate",
        "The direction in which Prolog's run gives the grammar its meaning.",
    ),
    (
        "terminals",
        "words|pieces|chars|codes|bytes|terms",
        "What the terminals are, and so how a sentence is split and joined.",
    ),
    (
        "unordered",
        "[], and/2",
        "What has no order in a form: lists, or a functor of two arguments.",
    ),
    (
        "inverse",
        "decode(Text, Value) :- encode(Value, Text)",
        "How to undo a predicate. Where generation cannot run the head, the goal proposes its inputs.",
    ),
    (
        "weight",
        "3",
        "The weight of the next clause: a positive number, 1 by default. It changes order and chance, never which sentences there are.",
    ),
    (
        "like",
        "samples.txt",
        "A file of sentences to imitate in choosing the best. Its path is relative to the grammar.",
    ),
];

impl FileContext<'_> {
    /// The word of a pragma, or a code in one.
    pub(super) fn describe_pragma(
        &self,
        offset: u32,
        description: &mut Description,
    ) -> Option<Span> {
        let mut own = self.grammar().program.pragmas().filter(|it| it.0 == self.file);
        let (_, start, pragma) =
            own.find(|(_, start, it)| it.span.shifted(*start).touches(offset))?;
        if let PragmaKind::Allow(codes) | PragmaKind::AllowFile(codes) = &pragma.kind
            && let Some((code, span)) = codes.iter().find(|it| it.1.touches(offset - start))
        {
            description.text(&explain(Code::from_name(code)?).lines().next()?.replace('`', ""));
            return Some(span.shifted(start));
        }
        let word = self.text()[pragma.span.shifted(start).range()].split_whitespace().next()?;
        let span =
            Some(Span::from(0..word.len()).shifted(start)).filter(|it| it.touches(offset))?;
        let (_, usage, meaning) = PRAGMAS.iter().find(|it| Some(it.0) == word.get(2..))?;
        description.code([format!("{word} {usage}")], 1);
        description.text(meaning);
        Some(span)
    }

    pub(super) fn describe_built_in(
        &self,
        name: Name<'_>,
        description: &mut Description,
    ) -> Option<()> {
        let is_phrase = name.role == Role::Category;
        let (arity, mut entries) = (
            name.arity + 2 * usize::from(is_phrase),
            manual::entries(self.grammar().program.libraries()),
        );
        let entry = entries.find(|it| it.name == name.text && it.arity() == arity)?;
        let indicator =
            format!("{}{}{}", name.text, if is_phrase { "//" } else { "/" }, name.arity);
        let (call, meaning) =
            entry.text.unwrap_or((&indicator, "It is built in, and runs as in SWI-Prolog."));
        description.code([call.to_owned()], 1);
        description.text(meaning);
        description.text(match Nature::of(name.text, arity) {
            _ if is_phrase => "A library's category. dcgen parses and prints with it.",
            Nature::Logical => "In generating, it runs as soon as enough of it is known.",
            Nature::Test => "In generating, it waits until its arguments are known.",
            Nature::Conversion => {
                "In generating, it also runs backward, and Prolog's run confirms each sentence."
            }
            Nature::Effect => "Its changes last for one input, and reach nothing outside dcgen.",
            Nature::Output => "It succeeds, and prints nothing.",
            Nature::Ordered => return Some(()),
        });
        Some(())
    }

    /// The comments just above the first clause of a predicate, without the pragmas among them.
    pub(super) fn describe_comments(
        &self,
        predicate: Predicate,
        description: &mut Description,
    ) -> Option<()> {
        let grammar = self.grammar();
        let places = grammar.rules.of(predicate).iter().filter_map(|&it| grammar.location(it));
        let first = places.min_by_key(|it| (it.file, it.span))?;
        let (start, ..) = grammar.program.document(first.file).clause_at(first.span.start)?;
        let (text, mut end, mut comments) =
            (grammar.program.text(first.file), first.span.start, Vec::new());
        let before =
            tokens(&text[start as usize..end as usize]).filter(|it| it.0 == Token::Comment);
        for span in Vec::from_iter(before.map(|it| it.1.shifted(start))).into_iter().rev() {
            let gap = text[span.end as usize..end as usize].replace("\r\n", "\n");
            let lead = &text[line_around(text, span.start).start as usize..span.start as usize];
            if gap.matches(['\n', '\r']).count() > 1 || !lead.trim().is_empty() {
                break;
            }
            comments.extend(
                Some(&text[span.range()])
                    .filter(|it| !it.starts_with("%@") || it.starts_with("%@ ")),
            );
            end = span.start;
        }
        let lines = comments
            .iter()
            .rev()
            .flat_map(|it| it.trim_start_matches("/*").trim_end_matches("*/").lines());
        let lines = Vec::from_iter(
            lines.map(|it| it.trim_start().trim_start_matches(['%', '!', '*']).trim()),
        );
        for paragraph in lines.split(|it| it.is_empty()).filter(|it| !it.is_empty()) {
            description.text(&shorten(&paragraph.join(" "), MAX_COMMENT));
        }
        Some(())
    }

    /// The values of a predicate's arguments that are no form, or of one of them.
    pub(super) fn describe_values(
        &self,
        predicate: Predicate,
        only: Option<usize>,
        description: &mut Description,
    ) {
        let (grammar, symbols) = (self.grammar(), &self.grammar().symbols);
        let list = |values: &[Symbol]| {
            let names = values.iter().take(MAX_VALUES).map(|&it| symbols.describe(it));
            Vec::from_iter(names.chain((values.len() > MAX_VALUES).then(|| "…".to_owned())))
                .join(", ")
        };
        let forms = grammar.analysis.form_paths(predicate);
        for (index, [have, take]) in argument_values(grammar, predicate).into_iter().enumerate() {
            if only.is_some_and(|it| it != index)
                || forms.iter().any(|it| usize::from(it[0].index) == index)
            {
                continue;
            }
            let values = match (have.is_empty(), take.is_empty() || take == have) {
                (true, true) => continue,
                (false, true) => list(&have),
                (true, false) => format!("its calls take {}", list(&take)),
                (false, false) => {
                    format!("its rules have {}; its calls take {}", list(&have), list(&take))
                }
            };
            description.text(&format!(
                "Argument {} of {}: {values}.",
                index + 1,
                grammar.describe(predicate)
            ));
        }
    }

    /// The values of the argument at the cursor.
    pub(super) fn describe_argument(
        &self,
        offset: u32,
        description: &mut Description,
    ) -> Option<Span> {
        let grammar = self.grammar();
        cursor::rules_at(self, offset).into_iter().find_map(|id| {
            let (rule, start) = (&grammar.rules[id], grammar.locate(id, Span::at(0))?.span.start);
            let calls = rule
                .items()
                .filter_map(|(item, goal)| Some((item.span, item.kind.predicate(goal)?)));
            let mut goals = [(rule.head_span, rule.predicate)].into_iter().chain(calls);
            let (span, predicate) =
                goals.find(|it| it.0.touches(offset - start) && grammar.rules.defines(it.1))?;
            let goal = rule.clause.term()?.subterms().find(|it| it.span() == span)?;
            let index = goal.args().position(|it| it.span().touches(offset - start))?;
            self.describe_values(predicate, Some(index), description);
            (!description.blocks.is_empty()).then(|| goal.arg(index).span().shifted(start))
        })
    }
}
