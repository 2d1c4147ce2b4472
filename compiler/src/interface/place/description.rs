//! A description in blocks, for a front end to lay out.

use dcgen_syntax::Span;

use dcgen_prolog::common::text::shorten;

pub(super) const MAX_LINE: usize = 160;
const MAX_STATES: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    /// A paragraph with no markup.
    Text(String),
    /// A paragraph whose terms are between back quotes.
    Message(String),
    Code(Vec<String>),
    /// The numbers of some states, to be linked, and how many more there are.
    States {
        numbers: Vec<usize>,
        more: usize,
    },
    /// Here belong links to the [documents](super::Document).
    Links,
}

#[derive(Clone, Debug, Default)]
pub struct Description {
    pub blocks: Vec<Block>,
    /// What it describes.
    pub span: Option<Span>,
}

impl Description {
    pub(super) fn text(&mut self, text: &str) {
        self.blocks.push(Block::Text(text.to_owned()));
    }

    pub(super) fn message(&mut self, message: &str) {
        self.blocks.push(Block::Message(message.to_owned()));
    }

    /// The first few of some lines of code, and how many more there are.
    pub(super) fn code(&mut self, lines: impl IntoIterator<Item = String>, most: usize) {
        let mut lines = lines.into_iter();
        let mut shown =
            Vec::from_iter(lines.by_ref().take(most).map(|it| shorten(&it, MAX_LINE).into_owned()));
        shown.extend(
            Some(lines.count()).filter(|&more| more > 0).map(|more| format!("% and {more} more")),
        );
        self.blocks.extend((!shown.is_empty()).then_some(Block::Code(shown)));
    }

    pub(super) fn states(&mut self, mut numbers: Vec<usize>) {
        let more = numbers.drain(numbers.len().min(MAX_STATES)..).count();
        self.blocks.extend((!numbers.is_empty()).then_some(Block::States { numbers, more }));
    }

    pub(super) fn sample(&mut self, form: &str, sentence: &str) {
        let [sentence, form] = [sentence, form].map(|text| shorten(text, MAX_LINE));
        self.text(&format!("Sample: \"{sentence}\" from {form}"));
    }

    pub(super) fn links(&mut self) {
        self.blocks.push(Block::Links);
    }
}
