//! What all layers use: limits, places in files, and small services for text and vectors.

pub mod few;
pub mod fingerprint;
pub mod limits;
pub mod location;
pub mod text;
