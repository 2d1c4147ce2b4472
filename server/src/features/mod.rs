//! A file for each feature of the editor.

pub mod actions;
pub mod commands;
pub mod completion;
mod cursor;
pub mod diagnostics;
pub mod hints;
pub mod hover;
mod markup;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod signature;
pub mod tokens;
pub mod views;
