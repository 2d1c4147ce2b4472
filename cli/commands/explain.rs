//! `dcgen explain`.

use dcgen_compiler::interface::text::nearest;
use dcgen_compiler::interface::{Code, explain};

use crate::output::{Outcome, Output};

/// Say what a diagnostic means, with an example and its fix
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dcgen explain argument-cycle")]
pub struct Arguments {
    /// With no code, all are listed
    code: Option<String>,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let names = || Code::ALL.iter().map(|code| code.name());
    let Some(name) = &arguments.code else {
        names().for_each(|name| output.line(name));
        return Ok(());
    };
    let code = Code::from_name(name).ok_or_else(|| {
        let hint = nearest(name, names()).map_or("`dcgen explain` lists them".to_owned(), |near| {
            format!("did you mean `{near}`?")
        });
        format!("there is no diagnostic `{name}`; {hint}")
    })?;
    output.add(&format!("{name} ({})\n\n{}", code.severity().name(), explain(code)));
    Ok(())
}
