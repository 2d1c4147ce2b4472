//! Reads a whole file or standard input, for the commands that turn one text into another.

use std::io::Read;
use std::path::Path;

use dcgen_syntax::{DEFAULT_MAX_FILE_BYTES, LoadError, decode};

use crate::loading::FLAGS;
use crate::output::Outcome;

/// No flag raises the limit beyond this: the reader's spans have to hold the decoded text.
const MAX_BYTES: usize = 170 << 20;

#[derive(clap::Args)]
pub struct Source {
    /// The largest file
    #[arg(long, value_name = "BYTES", default_value_t = DEFAULT_MAX_FILE_BYTES, help_heading = "Limits")]
    pub max_file_size: usize,
}

impl Source {
    /// The bytes and their text. `-` is standard input.
    pub fn read(&self, path: &Path) -> Outcome<(Vec<u8>, String)> {
        self.load(path).map_err(|error| {
            format!("cannot read {}: {}", path.display(), FLAGS.load_error(&error))
        })
    }

    fn load(&self, path: &Path) -> Result<(Vec<u8>, String), LoadError> {
        let limit = self.max_file_size.min(MAX_BYTES);
        let input: Box<dyn Read> = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else if std::fs::metadata(path)?.is_file() {
            Box::new(std::fs::File::open(path)?)
        } else {
            return Err(LoadError::NotAFile);
        };
        let mut bytes = Vec::new();
        if input.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
            return Err(LoadError::TooLarge(limit));
        }
        let text = decode(&bytes).ok_or(LoadError::Binary)?.into_owned();
        Ok((bytes, text))
    }
}
