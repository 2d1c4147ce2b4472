//! Sends pairs to standard output, or their texts to files.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use dcgen_compiler::interface::text::printable;
use dcgen_compiler::interface::{Answer, Compiled, Loaded, Pair, with_offsets};

use crate::batch::Progress;
use crate::bytes::{self, Encoding};
use crate::output::{Format, Outcome, Output};

/// So many pairs are written one by one, since there is no telling yet how long the next will take.
const FIRST_PAIRS: u64 = 1000;
/// After those, output is gathered for this long: too short to notice, and enough to make writes few.
const GATHERING: Duration = Duration::from_millis(10);

pub struct Printer {
    grammar: Loaded,
    format: Format,
    /// What finds the trees, if they are wanted.
    parser: Option<Compiled>,
    folder: Option<Folder>,
    progress: Progress,
    last_write: Instant,
    pub count: u64,
}

impl Printer {
    pub fn new(compiled: &Compiled, format: Format, has_trees: bool) -> Printer {
        Printer {
            grammar: compiled.loaded().clone(),
            format,
            parser: has_trees.then(|| compiled.clone()),
            folder: None,
            progress: Progress::new(),
            last_write: Instant::now(),
            count: 0,
        }
    }

    pub fn write_into(&mut self, folder: &Path) -> Outcome {
        std::fs::create_dir_all(folder)
            .map_err(|error| format!("cannot make the folder {}: {error}", folder.display()))?;
        self.folder = Some(Folder { path: folder.to_owned(), last_number: 0 });
        self.progress = Progress::shown_if(true);
        Ok(())
    }

    pub fn print(&mut self, pair: Pair, output: &mut Output) -> Outcome {
        match &mut self.folder {
            Some(folder) if self.grammar.has_bytes() => {
                folder.add(&bytes::from_codes(&pair.sentence)?, "bin")?;
            }
            Some(folder) => folder.add(pair.sentence.as_bytes(), "txt")?,
            None => self.add_lines(pair, output),
        }
        self.count += 1;
        if self.count <= FIRST_PAIRS || self.last_write.elapsed() >= GATHERING {
            self.progress.flush_at(output, format_args!("pair {}", self.count));
            self.last_write = Instant::now();
        }
        Ok(())
    }

    fn add_lines(&mut self, pair: Pair, output: &mut Output) {
        let tree = self.parser.as_mut().and_then(|parser| parser.tree_of(&pair));
        if self.parser.is_some() && tree.is_none() {
            output.say(
                "warning",
                "a pair has no tree, since its text does not parse as it is printed",
            );
        }
        if self.format == Format::Json {
            let Some(tree) = tree else { return output.json(&pair.to_json()) };
            let mut json = pair.json();
            json["tree"] = with_offsets(&tree, &pair.sentence);
            return output.json(&json.to_string());
        }
        if !self.grammar.is_formless() {
            output.add(&printable(&pair.form));
            output.add("\t");
        }
        let trees = tree.as_ref().map(std::slice::from_ref);
        output.with_trees(&[pair.sentence], trees, Encoding::of(&self.grammar));
    }
}

struct Folder {
    path: PathBuf,
    last_number: u64,
}

impl Folder {
    /// Writes a file under the next number that is free.
    fn add(&mut self, contents: &[u8], extension: &str) -> Outcome {
        loop {
            self.last_number += 1;
            let path = self.path.join(format!("{:06}.{extension}", self.last_number));
            match File::create_new(&path).and_then(|mut file| file.write_all(contents)) {
                Ok(()) => return Ok(()),
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(format!("cannot write {}: {error}", path.display())),
            }
        }
    }
}
