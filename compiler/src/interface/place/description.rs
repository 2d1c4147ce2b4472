//! A description in blocks, for a front end to lay out.

use dcgen_syntax::Span;

use dcgen_prolog::common::text::shorten;

const MAX_LINE: usize = 160;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    /// A paragraph with no markup.
    Text(String),
    Code(Vec<String>),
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

    pub(super) fn links(&mut self) {
        self.blocks.push(Block::Links);
    }
}
