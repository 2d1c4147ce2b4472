//! Diagnostics as data. Printers live elsewhere.

pub use dcgen_prolog::common::location::{Label, Location};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
    Info,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
            Severity::Hint => "hint",
        }
    }
}

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident,)*) => {
        /// The stable name of a kind of diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($code,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$code => $name,)* }
            }

            /// The severity that diagnostics of this kind have unless they say otherwise.
            pub fn severity(self) -> Severity {
                match self { $(Code::$code => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    SyntaxError "syntax-error" Error,
    UndefinedCategory "undefined-category" Error,
    FlowUnknownDaughter "flow-unknown-daughter" Error,
    FlowNotHead "flow-not-head" Error,
    FlowMissingDaughter "flow-missing-daughter" Error,
    FlowDroppedArguments "flow-dropped-arguments" Error,
    ArgumentCycle "argument-cycle" Error,
    UnconsumedArgument "unconsumed-argument" Warning,
    DuplicateDerivation "duplicate-derivation" Warning,
    ReduceConflict "reduce-conflict" Info,
    Paraphrase "paraphrase" Hint,
    Ambiguity "ambiguity" Hint,
    DeadRule "dead-rule" Warning,
    NotInvertible "not-invertible" Warning,
    OneWay "one-way" Info,
    PrematureTest "premature-test" Warning,
    SingletonVariable "singleton-variable" Warning,
    UnreachableRule "unreachable-rule" Warning,
    UnsupportedGoal "unsupported-goal" Warning,
    UnknownPragma "unknown-pragma" Warning,
    MissingFile "missing-file" Error,
    MissingLibrary "missing-library" Warning,
    GuessedStart "guessed-start" Info,
    GuessedDirection "guessed-direction" Info,
    GuessedTerminals "guessed-terminals" Info,
    FailedExample "failed-example" Error,
    LimitExceeded "limit-exceeded" Error,
}

impl Code {
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}

/// A repair that can be applied without further thought.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub location: Location,
    pub replacement: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    /// The headline: one line.
    pub message: String,
    pub primary: Label,
    pub related: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    pub fn new(code: Code, location: Location, message: impl Into<String>) -> Self {
        Diagnostic {
            code,
            severity: code.severity(),
            message: message.into(),
            primary: Label { location, message: String::new() },
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fixes: Vec::new(),
        }
    }

    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    pub fn with_label(mut self, message: impl Into<String>) -> Self {
        self.primary.message = message.into();
        self
    }

    pub fn with_related(mut self, location: Location, message: impl Into<String>) -> Self {
        self.related.push(Label { location, message: message.into() });
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn with_fix(
        mut self,
        title: impl Into<String>,
        location: Location,
        replacement: impl Into<String>,
    ) -> Self {
        self.fixes.push(Fix { title: title.into(), location, replacement: replacement.into() });
        self
    }
}
