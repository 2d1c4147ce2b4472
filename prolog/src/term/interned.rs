//! Ground terms as pieces of form, which are compared and stored in constant time.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Cell, Heap, Symbol, Terms, Value};

/// Equal terms become the same piece. It serves one input.
#[derive(Clone, Default)]
pub struct Interned(FxHashMap<(Symbol, SmallVec<[Value; 2]>), Value>);

impl Interned {
    #[inline]
    pub fn clear(&mut self) {
        if !self.0.is_empty() {
            self.0.clear();
        }
    }

    pub fn piece_of_form(&mut self, heap: &mut Heap, term: Value) -> Value {
        let mut pending: SmallVec<[_; 16]> = smallvec::smallvec![(term, false)];
        let mut made = SmallVec::<[Value; 16]>::new();
        while let Some((term, has_arguments)) = pending.pop().filter(|_| heap.spend(1)) {
            match term.cell() {
                Cell::App { arity: 1.., .. } if !has_arguments => {
                    pending.push((term, true));
                    pending.extend(heap.args(term).rev().map(|arg| (arg, false)));
                }
                Cell::App { arity: arity @ 1.., symbol, .. } => {
                    let key = (symbol, made.drain(made.len() - usize::from(arity)..).collect());
                    made.push(
                        *self.0.entry(key).or_insert_with_key(|(_, args)| heap.form(symbol, args)),
                    );
                }
                _ => made.push(term),
            }
        }
        made.pop().unwrap_or(Value::NIL)
    }
}
