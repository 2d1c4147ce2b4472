//! Signature help.

use dcgen_compiler::interface::Signature;
use tower_lsp::lsp_types::*;

use crate::project::Context;

pub fn help(context: &Context, offset: u32) -> Option<SignatureHelp> {
    let found = context.in_file().signatures(offset)?;
    let parameter =
        |it| ParameterInformation { label: ParameterLabel::Simple(it), documentation: None };
    let signatures =
        found.all.into_iter().map(|Signature { label, arguments }| SignatureInformation {
            label,
            documentation: None,
            parameters: Some(arguments.into_iter().map(parameter).collect()),
            active_parameter: None,
        });
    Some(SignatureHelp {
        signatures: signatures.collect(),
        active_signature: Some(found.active as u32),
        active_parameter: Some(found.argument as u32),
    })
}
