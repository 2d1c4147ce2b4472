//! What the user has set.

use std::path::PathBuf;

use dcgen_compiler::interface::{Limits, Lookahead, Options, SettingNames};
use dcgen_syntax::{DEFAULT_MAX_FILE_BYTES, DEFAULT_MAX_NESTING, Dialect, Disk};
use serde_json::Value;

pub const NAMES: SettingNames = SettingNames {
    sentences: "the setting dcgen.limit",
    steps: "the setting dcgen.maxSteps",
    memory: "the setting dcgen.maxMemory",
    chains: "the setting dcgen.maxChains",
    states: "the setting dcgen.maxStates",
    nesting: "the setting dcgen.maxNesting",
    file_size: "the setting dcgen.maxFileSize",
    lookahead: |value| format!("setting dcgen.lookahead to `{value}`"),
};

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub start: Option<String>,
    lookahead: Lookahead,
    limits: Limits,
    max_nesting: usize,
    max_file_size: usize,
    libraries: Vec<PathBuf>,
    pub inlay_hints: bool,
    pub code_lens: bool,
    pub unused_rules: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            start: None,
            lookahead: Lookahead::default(),
            limits: Limits::default(),
            max_nesting: DEFAULT_MAX_NESTING,
            max_file_size: DEFAULT_MAX_FILE_BYTES,
            libraries: Vec::new(),
            inlay_hints: true,
            code_lens: true,
            unused_rules: true,
        }
    }
}

impl Settings {
    /// Takes the settings that are given, with or without the section `dcgen` around them.
    /// Returns what was wrong with any.
    pub fn change(&mut self, given: &Value) -> Vec<String> {
        let fields = given.get("dcgen").unwrap_or(given).as_object().into_iter().flatten();
        fields
            .filter(|(name, value)| !value.is_null() && self.set(name, value).is_none())
            .map(|(name, value)| format!("the setting dcgen.{name} cannot be {value}"))
            .collect()
    }

    /// The same with the limits and the lookahead that a command gives for itself.
    pub fn for_command(&self, argument: &Value) -> Result<Settings, String> {
        let mut settings = self.clone();
        for name in ["lookahead", "limit", "maxSteps", "maxMemory", "maxChains", "maxStates"] {
            let value = &argument[name];
            if !value.is_null() && settings.set(name, value).is_none() {
                return Err(format!("`{name}` cannot be {value}"));
            }
        }
        Ok(settings)
    }

    fn set(&mut self, name: &str, value: &Value) -> Option<()> {
        let count = || usize::try_from(value.as_u64()?).ok();
        match name {
            "start" => {
                self.start = Some(value.as_str()?.trim().to_owned()).filter(|goal| !goal.is_empty())
            }
            "lookahead" => {
                self.lookahead =
                    value.as_str().map_or(value.to_string(), str::to_owned).parse().ok()?
            }
            "limit" => self.limits.sentences = count()?,
            "maxSteps" => self.limits.steps = value.as_u64()?,
            "maxMemory" => self.limits.memory = count()?.saturating_mul(1 << 20),
            "maxChains" => self.limits.chains = count()?,
            "maxStates" => self.limits.states = count()?,
            "maxNesting" => self.max_nesting = count()?,
            "maxFileSize" => self.max_file_size = count()?,
            "libraries" => {
                let folders = value.as_array()?.iter().map(|it| it.as_str().map(PathBuf::from));
                self.libraries = folders.collect::<Option<_>>()?
            }
            "inlayHints" => self.inlay_hints = value.as_bool()?,
            "codeLens" => self.code_lens = value.as_bool()?,
            "unusedRules" => self.unused_rules = value.as_bool()?,
            _ => {}
        }
        Some(())
    }

    pub fn options(&self) -> Options {
        Options { lookahead: self.lookahead, limits: self.limits, ..Options::default() }
    }

    pub fn dialect(&self) -> Dialect {
        Dialect::default().with_max_nesting(self.max_nesting)
    }

    /// The folders of libraries. A relative one counts from each folder of the workspace.
    pub fn libraries(&self, workspace: &[PathBuf]) -> Vec<PathBuf> {
        let places = |library: &PathBuf| match library.is_absolute() {
            true => vec![library.clone()],
            false => workspace.iter().map(|folder| folder.join(library)).collect(),
        };
        self.libraries.iter().flat_map(places).collect()
    }

    pub fn disk(&self) -> Disk {
        Disk { max_bytes: self.max_file_size }
    }
}
