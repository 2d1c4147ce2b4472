//! What pragmas say of a grammar as a whole, and the flags that override them.

use std::sync::Arc;

use dcgen_syntax::{Direction, FileId, PragmaKind, Program, Shape, Terminals, Tree, read_term};

use dcgen_prolog::common::limits::SettingNames;
use dcgen_prolog::term::{Kind, Symbol, Symbols};

/// Each overrides its pragma.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// A goal such as `s(LF, nogap)`.
    pub start: Option<String>,
    pub direction: Option<Direction>,
    pub terminals: Option<Terminals>,
    /// Such as `[], and/2`.
    pub unordered: Option<String>,
    pub names: SettingNames,
}

/// A setting that cannot be read, by the name of its pragma.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadSetting {
    pub name: &'static str,
    pub message: String,
}

/// Settings that have been read.
#[derive(Clone, Default)]
pub(super) struct Given {
    pub start: Option<Arc<Tree>>,
    pub direction: Option<Direction>,
    pub terminals: Option<Terminals>,
    unordered: Option<Arc<Tree>>,
    pub names: SettingNames,
}

impl Given {
    pub fn named(names: SettingNames) -> Given {
        Given { names, ..Given::default() }
    }

    pub fn read(settings: &Settings, program: &Program) -> Result<Given, BadSetting> {
        let read = |name, text: &Option<String>| {
            let tree = text.as_ref().map(|text| read_term(text, program.dialect()).map(Arc::new));
            tree.transpose().map_err(|error| BadSetting { name, message: error.message })
        };
        let (start, unordered) =
            (read("start", &settings.start)?, read("unordered", &settings.unordered)?);
        if unordered.as_ref().is_some_and(|tree| functors(tree, &mut Symbols::default()).is_none())
        {
            let message = "write `[]` and functors of two arguments, as in `[], and/2`".into();
            return Err(BadSetting { name: "unordered", message });
        }
        let Settings { direction, terminals, names, .. } = *settings;
        Ok(Given { start, direction, terminals, unordered, names })
    }

    /// With the pragmas where nothing is given. The file that was opened has the last word.
    pub fn or_pragmas(&self, program: &Program, symbols: &mut Symbols) -> (Given, Vec<Symbol>) {
        let (mut all, mut unordered) = (self.clone(), Vec::new());
        let mut pragmas: Vec<_> = program.pragmas().collect();
        pragmas.sort_by_key(|&(file, ..)| file != FileId(0));
        for (.., pragma) in pragmas {
            match &pragma.kind {
                PragmaKind::Direction(direction) => {
                    all.direction = all.direction.or(Some(*direction))
                }
                PragmaKind::Terminals(terminals) => {
                    all.terminals = all.terminals.or(Some(*terminals))
                }
                PragmaKind::Unordered(tree) => {
                    unordered.extend(functors(tree, symbols).unwrap_or_default())
                }
                _ => {}
            }
        }
        (all, self.unordered.as_ref().and_then(|tree| functors(tree, symbols)).unwrap_or(unordered))
    }
}

/// `[]` stands for the functor of lists.
fn functors(tree: &Tree, symbols: &mut Symbols) -> Option<Vec<Symbol>> {
    let (mut found, mut pending) = (Vec::new(), vec![tree.root()]);
    while let Some(item) = pending.pop() {
        match item.shape() {
            Shape::Nil => found.push(Symbol::CONS),
            Shape::Compound(",", 2) => pending.extend(item.args()),
            Shape::Compound("/", 2)
                if let (Shape::Atom(name), Shape::Int(2)) =
                    (item.arg(0).shape(), item.arg(1).shape()) =>
            {
                found.push(symbols.intern(Kind::Name, name, 2));
            }
            _ => return None,
        }
    }
    Some(found)
}
