//! Names and numbers in the order of their coming, with the means to find them.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use crate::common::limits::{leap, room_for};
use crate::term::value::wide_step;

pub(super) const MAX_SYMBOLS: u32 = 2 << 24;
/// So many integers in a row are found together, so that counting stays in the processor's cache.
const RUN: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An atom or a functor.
    Name,
    /// `[]`, which is not the atom `'[]'`.
    Nil,
    /// Its text is decimal, and may not fit 64 bits.
    Integer,
    Float,
    String,
    /// A variable of an input form, which counts as a constant.
    FormVariable,
}

#[derive(Clone, Copy)]
pub(super) struct Record {
    pub start: u32,
    pub length: u32,
    pub arity: u16,
    pub kind: Kind,
}

#[derive(Clone, Default)]
pub(super) struct Table {
    /// Each name has a space before it, so that one copy puts a word into a sentence.
    pub text: String,
    pub records: Vec<Record>,
    by_name: HashTable<(Key, u32)>,
    /// The integers of up to 64 bits are here instead, each with one more than its index.
    by_value: FxHashMap<i64, [u32; RUN]>,
}

/// A symbol's kind, arity and length, and the ends of its name: all of a name of up to 16 bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub(super) struct Key {
    ends: (u64, u64),
    shape: u32,
}

impl Key {
    #[inline(always)]
    pub fn new(kind: Kind, text: &[u8], arity: u16) -> Key {
        let ends = if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
            let middle = if text.len() > 16 { rustc_hash::FxBuildHasher.hash_one(text) } else { 0 };
            (u64::from_le_bytes(first), u64::from_le_bytes(last) ^ middle)
        } else if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
            (u32::from_le_bytes(first).into(), u32::from_le_bytes(last).into())
        } else if let (Some(&first), Some(&last)) = (text.first(), text.last()) {
            (u64::from(first) << 8 | u64::from(text[text.len() / 2]), last.into())
        } else {
            (0, 0)
        };
        Key {
            ends,
            shape: u32::from(arity) << 16 | (text.len().min(255) as u32) << 8 | kind as u32,
        }
    }

    #[inline(always)]
    fn hash(self) -> u64 {
        let product = u128::from(self.ends.0 ^ 0x243F_6A88_85A3_08D3)
            * u128::from(self.ends.1 ^ u64::from(self.shape) << 32 ^ 0x1319_8A2E_0370_7344);
        product as u64 ^ (product >> 64) as u64
    }
}

impl Record {
    #[inline]
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}

impl Table {
    #[inline(always)]
    pub fn find(&self, key: Key, text: &str) -> Option<u32> {
        if text.len() > 16 {
            return self.find_long(key, text);
        }
        self.by_name.find(key.hash(), |&(other, _)| other == key).map(|&(_, index)| index)
    }

    #[inline(never)]
    fn find_long(&self, key: Key, text: &str) -> Option<u32> {
        let is_it = |&(other, index): &(Key, u32)| {
            other == key && self.text[self.records[index as usize].range()] == *text
        };
        self.by_name.find(key.hash(), is_it).map(|&(_, index)| index)
    }

    /// `first` is the number of this table's first symbol.
    #[inline(never)]
    pub fn find_or_add(&mut self, key: Key, (kind, text, arity): Name<'_>, first: usize) -> u32 {
        self.find(key, text).unwrap_or_else(|| {
            let index = self.add((kind, text, arity), first);
            self.by_name.insert_unique(key.hash(), (key, index), |(key, _)| key.hash());
            index
        })
    }

    #[inline]
    pub fn find_integer(&self, value: i64) -> Option<u32> {
        self.by_value.get(&value.div_euclid(RUN as i64))?[value as usize % RUN].checked_sub(1)
    }

    pub fn find_or_add_integer(&mut self, value: i64, first: usize) -> u32 {
        self.find_integer(value).unwrap_or_else(|| {
            let index = self.add((Kind::Integer, itoa::Buffer::new().format(value), 0), first);
            let run = self.by_value.entry(value.div_euclid(RUN as i64)).or_default();
            run[value as usize % RUN] = index + 1;
            index
        })
    }

    /// A functor with very many arguments gets a number that tells a part of its arity.
    fn add(&mut self, (kind, text, arity): Name<'_>, first: usize) -> u32 {
        self.text.push(' ');
        let (start, length) = (self.text.len() as u32, text.len() as u32);
        let skipped = usize::from(arity).wrapping_sub(first + self.records.len());
        let skipped = skipped & usize::from(wide_step(arity) - 1);
        self.records
            .extend(std::iter::repeat_n(Record { start, length, arity, kind }, skipped + 1));
        assert!(first + self.records.len() <= MAX_SYMBOLS as usize, "too many names");
        self.text.push_str(text);
        self.records.len() as u32 - 1
    }

    /// Makes room for so many more names at once. A table that grows step by step leaves its old room behind.
    pub fn reserve(&mut self, count: usize) {
        self.records.reserve(count);
        self.by_name.reserve(count, |(key, _)| key.hash());
    }

    pub fn make_room(&mut self, most_bytes: usize) {
        leap(&mut self.records, most_bytes);
        _ = self.text.try_reserve_exact(room_for(
            self.text.len(),
            self.text.capacity(),
            most_bytes,
        ));
    }

    /// A hash table is half empty after it has grown, and its old room is still there.
    pub fn bytes(&self) -> usize {
        self.text.len()
            + size_of_val(&self.records[..])
            + 3 * self.by_name.len() * size_of::<(Key, u32)>()
            + 3 * self.by_value.len() * size_of::<(i64, [u32; RUN])>()
    }
}

type Name<'a> = (Kind, &'a str, u16);
