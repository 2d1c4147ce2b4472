//! Reads a whole file or standard input, for the commands that take one as a text.

use std::io::Read;
use std::path::Path;

use dcgen_syntax::{DEFAULT_MAX_FILE_BYTES, LoadError, decode};

use crate::bytes::{self, Encoding};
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
        let read = || {
            // The file may be written back, which a pipe or a device cannot be.
            if path != Path::new("-") && !std::fs::metadata(path)?.is_file() {
                return Err(LoadError::NotAFile);
            }
            let bytes = self.load(path)?;
            let text = decode(&bytes).ok_or(LoadError::Binary)?.into_owned();
            Ok((bytes, text))
        };
        read().map_err(|error| refusal(path, &error))
    }

    /// A file or a pipe as one sentence, with its line breaks as they are.
    pub fn read_sentence(&self, path: &Path, encoding: Encoding) -> Outcome<String> {
        let bytes = self.load(path).map_err(|error| refusal(path, &error))?;
        if encoding == Encoding::Bytes {
            return Ok(bytes::to_codes(&bytes));
        }
        decode(&bytes).map(String::from).ok_or_else(|| {
            let refusal = refusal(path, &LoadError::Binary);
            format!("{refusal}; for a binary format, use `%@terminals bytes`")
        })
    }

    fn load(&self, path: &Path) -> Result<Vec<u8>, LoadError> {
        let limit = self.max_file_size.min(MAX_BYTES);
        let input: Box<dyn Read> = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else if path.is_dir() {
            return Err(LoadError::NotAFile);
        } else {
            Box::new(std::fs::File::open(path)?)
        };
        let mut bytes = Vec::new();
        if input.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
            return Err(LoadError::TooLarge(limit));
        }
        Ok(bytes)
    }
}

fn refusal(path: &Path, error: &LoadError) -> String {
    format!("cannot read {}: {}", path.display(), FLAGS.load_error(error))
}
