//! Runs whole processes, and takes their time and memory.

use std::fs::File;
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

pub struct Cost {
    pub seconds: f64,
    status: ExitStatus,
    /// What GNU time has written. Its last line has the kilobytes, and the user and system seconds.
    usage: PathBuf,
    output: PathBuf,
    errors: PathBuf,
}

impl Cost {
    fn usage(&self) -> Vec<f64> {
        let usage = std::fs::read_to_string(&self.usage).unwrap();
        usage.lines().last().unwrap().split(' ').map(|it| it.parse().unwrap()).collect()
    }

    pub fn megabytes(&self) -> f64 {
        self.usage()[0] / 1024.0
    }

    pub fn processor_seconds(&self) -> f64 {
        self.usage()[1..].iter().sum()
    }

    pub fn must_succeed(&self) {
        assert!(self.status.success(), "{}", std::fs::read_to_string(&self.errors).unwrap());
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

    pub fn folder(&self) -> String {
        self.folder.path().display().to_string()
    }

    pub fn file(&self, text: &str) -> String {
        let path = self.new_path();
        std::fs::write(&path, text).unwrap();
        path.display().to_string()
    }

    pub fn dcgen(&self, arguments: &[&str]) -> Cost {
        self.run(env!("CARGO_BIN_EXE_dcgen"), arguments, None)
    }

    /// One run under GNU time, which keeps the output.
    pub fn run_once(&self, program: &str, arguments: &[&str], input: Option<&str>) -> Cost {
        let [output, errors, usage] = [(); 3].map(|()| self.new_path());
        let mut command = Command::new("time");
        command.args(["-f", "%M %U %S", "-o"]).arg(&usage).arg(program).args(arguments);
        command.stdout(File::create(&output).unwrap()).stderr(File::create(&errors).unwrap());
        let (status, seconds) = timed(&mut command, input);
        Cost { seconds, status, usage, output, errors }
    }

    /// The time is the best of that run and up to nine more, as many as fit in three seconds.
    pub fn run(&self, program: &str, arguments: &[&str], input: Option<&str>) -> Cost {
        let start = Instant::now();
        let mut cost = self.run_once(program, arguments, input);
        for _ in (0..9).take_while(|_| start.elapsed().as_secs() < 3) {
            let mut command = Command::new(program);
            command.args(arguments).stdout(Stdio::null()).stderr(Stdio::null());
            cost.seconds = cost.seconds.min(timed(&mut command, input).1);
        }
        cost
    }
}

fn timed(command: &mut Command, input: Option<&str>) -> (ExitStatus, f64) {
    command.stdin(input.map_or(Stdio::null(), |path| File::open(path).unwrap().into()));
    let start = Instant::now();
    let status = command.status().expect("the benchmark needs GNU time and swipl");
    (status, start.elapsed().as_secs_f64())
}
