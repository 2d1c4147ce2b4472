//! Semantic tokens: what the name of a category, a functor or a word is, which no syntax file can tell.

use dcgen_syntax::Span;
use tower_lsp::lsp_types::*;

use crate::project::Reading;
use dcgen_compiler::interface::names::{self, Role};

pub fn legend() -> SemanticTokensLegend {
    use SemanticTokenType as Type;
    SemanticTokensLegend {
        token_types: vec![
            Type::CLASS,
            Type::FUNCTION,
            Type::ENUM_MEMBER,
            Type::STRING,
            Type::VARIABLE,
        ],
        token_modifiers: vec![SemanticTokenModifier::DEFINITION],
    }
}

pub fn in_span(reading: &Reading, span: Span) -> SemanticTokens {
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for occurrence in
        reading.while_wanted(names::in_span(&reading.sources.program, reading.file, span))
    {
        let (Range { start, end }, role) = (reading.range(occurrence.span), occurrence.name.role);
        let is_operator = role != Role::Word
            && !reading.text()[occurrence.span.range()]
                .starts_with(|first: char| first.is_alphanumeric() || "'_".contains(first));
        if is_operator || start.line != end.line || start == end {
            continue;
        }
        data.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character
                - if start.line == previous.line { previous.character } else { 0 },
            length: end.character - start.character,
            token_type: match role {
                Role::Category => 0,
                Role::Predicate => 1,
                Role::Functor => 2,
                Role::Word => 3,
                Role::Variable(..) => 4,
            },
            token_modifiers_bitset: (occurrence.is_in_head
                && matches!(role, Role::Category | Role::Predicate))
            .into(),
        });
        previous = start;
    }
    SemanticTokens { result_id: None, data }
}
