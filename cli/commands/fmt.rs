//! `dcgen fmt`.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use dcgen_compiler::interface::text::{counted, line_and_column};
use dcgen_syntax::{
    DEFAULT_MAX_NESTING, Dialect, Disk, FileId, Program, apply_edits, encode_like, format,
};

use super::source::Source;
use crate::loading::FLAGS;
use crate::output::{Outcome, Output, Status};

/// Lay out grammar files in place
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dcgen fmt grammars/*.dcg --check")]
pub struct Arguments {
    /// The files; `-` lays out standard input on standard output
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Change nothing: list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// Where else library(NAME) is looked for, before an installed SWI-Prolog
    #[arg(long = "library", value_name = "FOLDER", value_parser = crate::loading::folder)]
    libraries: Vec<PathBuf>,
    /// The deepest nesting of brackets
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_NESTING, help_heading = "Limits")]
    max_nesting: usize,
    #[command(flatten)]
    source: Source,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    for file in &arguments.files {
        if let Err(message) = format_file(arguments, file, output) {
            output.fail(Status::Refused, &message);
        }
        output.flush();
    }
    Ok(())
}

fn format_file(arguments: &Arguments, file: &Path, output: &mut Output) -> Outcome {
    let (bytes, text) = arguments.source.read(file)?;
    // The files that it loads may declare operators.
    let disk = Disk { max_bytes: arguments.source.max_file_size };
    let dialect = Dialect::default().with_max_nesting(arguments.max_nesting);
    let dialect = dialect.with_libraries(&arguments.libraries);
    let program = Program::from_text(file, text.into(), &disk, dialect);
    let document = program.document(FileId(0));
    report_broken_clauses(&program, output);
    let edits = format(document, None);
    let encoded = || {
        encode_like(&bytes, &apply_edits(document.text(), &edits)).ok_or_else(|| {
            format!("cannot keep the encoding of {}; save it as UTF-8", file.display())
        })
    };
    if arguments.check {
        if !edits.is_empty() {
            output.line(&file.to_string_lossy());
            output.raise(Status::Negative);
        }
    } else if file == Path::new("-") {
        output.text.extend(encoded()?);
    } else {
        clear_leftover(file);
        if !edits.is_empty() {
            replace(file, &encoded()?)
                .map_err(|error| format!("cannot write {}: {error}", file.display()))?;
        }
    }
    Ok(())
}

fn report_broken_clauses(program: &Program, output: &mut Output) {
    let document = program.document(FileId(0));
    let path = program.path(FileId(0));
    let errors = || {
        let clauses = document.notable_clauses();
        clauses.filter_map(|(offset, clause)| Some((offset, clause.error()?)))
    };
    let Some((offset, error)) = errors().min_by_key(|(_, error)| !error.is_limit) else { return };
    let (line, column) = line_and_column(document.text(), offset + error.span.start);
    let left = counted(errors().count(), "clause");
    let cause = FLAGS.syntax_error(error);
    let message = format!("{}:{line}:{column}: {cause} ({left} not laid out)", path.display());
    if error.is_limit {
        output.fail(Status::Refused, &message);
    } else {
        output.say("warning", &message);
    }
}

/// The name of the new file until it replaces the old one. It is always the same, so that it can be
/// found again.
fn temporary_name(path: &Path) -> String {
    // A name has at most 255 bytes, and a character four.
    const LONGEST: usize = 60;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    format!(".{}.dcgen-fmt", String::from_iter(name.chars().take(LONGEST)))
}

/// Removes the new file of a run that was killed. A run that is still going holds a lock on its own.
fn clear_leftover(path: &Path) {
    let Ok(path) = path.canonicalize() else { return };
    let leftover = path.with_file_name(temporary_name(&path));
    if leftover.is_file() && File::open(&leftover).is_ok_and(|file| file.try_lock().is_ok()) {
        // If it stays, `replace` says so.
        let _ = std::fs::remove_file(leftover);
    }
}

/// Writes a file beside the old one and renames it, so that a full disk or a signal loses nothing.
fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let path = path.canonicalize()?;
    let old = std::fs::metadata(&path)?;
    if old.permissions().readonly() {
        return Err(std::io::Error::other("it is read-only"));
    }
    let mut new = tempfile::Builder::new()
        .prefix(&temporary_name(&path))
        .rand_bytes(0)
        .tempfile_in(path.parent().unwrap_or(&path))?;
    // Not every file system has locks, and the file is sound without one.
    let _ = new.as_file().try_lock();
    new.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root can give a file away. For others, the new file is their own.
        let _ = fchown(new.as_file(), Some(old.uid()), Some(old.gid()));
    }
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}
