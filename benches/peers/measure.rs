//! Runs whole processes, and takes their time and memory.

use std::fs::File;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Cost {
    pub seconds: f64,
    peak: PathBuf,
    output: PathBuf,
    errors: PathBuf,
}

impl Cost {
    pub fn megabytes(&self) -> f64 {
        std::fs::read_to_string(&self.peak).unwrap().lines().last().unwrap().parse::<f64>().unwrap()
            / 1024.0
    }

    pub fn output(&self) -> String {
        std::fs::read_to_string(&self.output).unwrap()
    }

    /// A figure that `--stats` printed.
    pub fn statistic(&self, name: &str) -> u64 {
        let errors = std::fs::read_to_string(&self.errors).unwrap();
        errors
            .lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")?.parse().ok())
            .unwrap_or_else(|| panic!("{errors}"))
    }

    /// Stops the benchmark unless both have the same results on each line, in any order.
    pub fn must_agree_with(&self, other: &Cost, what: &str) {
        let sorted = |line: &str| {
            line.split('\t').map(str::to_owned).collect::<std::collections::BTreeSet<_>>()
        };
        assert!(
            self.output().lines().map(sorted).eq(other.output().lines().map(sorted)),
            "{what} gives other results"
        );
    }
}

/// A folder for inputs and outputs.
pub struct Bench {
    folder: tempfile::TempDir,
    files: std::cell::Cell<usize>,
}

impl Bench {
    pub fn new() -> Bench {
        Bench { folder: tempfile::tempdir().unwrap(), files: 0.into() }
    }

    fn new_path(&self) -> PathBuf {
        self.folder.path().join(format!("{}.pl", self.files.replace(self.files.get() + 1)))
    }

    pub fn file(&self, text: &str) -> String {
        let path = self.new_path();
        std::fs::write(&path, text).unwrap();
        path.display().to_string()
    }

    pub fn dcgen(&self, arguments: &[&str]) -> Cost {
        self.run(env!("CARGO_BIN_EXE_dcgen"), arguments, None)
    }

    /// One run under GNU time keeps the output and the peak memory. The time is the best of that and
    /// up to nine more, as many as fit in three seconds, whose output is discarded.
    pub fn run(&self, program: &str, arguments: &[&str], input: Option<&str>) -> Cost {
        let output = self.new_path();
        let errors = self.new_path();
        let peak = self.new_path();
        let start = Instant::now();
        let once = |command: &mut Command, output: Stdio| {
            command
                .args(arguments)
                .stdin(input.map_or(Stdio::null(), |path| File::open(path).unwrap().into()));
            command.stdout(output).stderr(File::create(&errors).unwrap());
            let start = Instant::now();
            command.status().expect("the benchmark needs GNU time and swipl");
            start.elapsed().as_secs_f64()
        };
        let mut seconds = once(
            Command::new("time").args(["-f", "%M", "-o"]).arg(&peak).arg(program),
            File::create(&output).unwrap().into(),
        );
        for _ in (0..9).take_while(|_| start.elapsed().as_secs() < 3) {
            seconds = seconds.min(once(&mut Command::new(program), Stdio::null()));
        }
        Cost { seconds, peak, output, errors }
    }
}
