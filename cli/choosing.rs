//! The flags that ask for the best results, and learning from the samples that they name.

use std::path::PathBuf;

use dcgen_compiler::interface::Compiled;
use dcgen_syntax::{Disk, Loader};

use crate::loading::{FLAGS, Loading};
use crate::output::{Outcome, Output};

#[derive(clap::Args)]
pub struct Choosing {
    /// Print the best result, or with --limit so many of the best in order
    #[arg(long)]
    best: bool,
    /// Prefer what resembles the sentences of this file; it implies --best, and may be repeated
    #[arg(long, value_name = "FILE")]
    like: Vec<PathBuf>,
}

impl Choosing {
    /// Returns how many of the best results are wanted, which is 0 without the flags.
    pub fn prepare(
        &self,
        compiled: &mut Compiled,
        loading: &Loading,
        output: &mut Output,
    ) -> Outcome<usize> {
        if !self.best && self.like.is_empty() {
            return Ok(0);
        }
        learn(&self.like, compiled, loading, output)?;
        Ok(loading.limit.unwrap_or(1))
    }
}

/// Learns from the grammar's samples and from some files, and warns of the lines that are skipped.
pub fn learn(
    files: &[PathBuf],
    compiled: &mut Compiled,
    loading: &Loading,
    output: &mut Output,
) -> Outcome {
    for path in files {
        let name = path.display().to_string();
        let text = Disk { max_bytes: loading.max_file_size }.read(path);
        let text = text.map_err(|it| format!("cannot read {name}: {}", FLAGS.load_error(&it)))?;
        compiled.imitate(&name, text);
    }
    compiled.learn()?.iter().for_each(|warning| output.say("warning", warning));
    output.flush();
    Ok(())
}
