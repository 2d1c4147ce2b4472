//! Hashes that stand in for their values.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rustc_hash::FxBuildHasher;

/// A hash of 64 bits on every platform. The quick one has only the bits of an address, and with the
/// 32 of WebAssembly, two among some ten thousand values would often be taken for the same.
#[inline]
pub fn fingerprint(value: impl Hash) -> u64 {
    if usize::BITS >= u64::BITS {
        FxBuildHasher.hash_one(value)
    } else {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
    }
}
