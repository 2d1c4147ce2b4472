//! The numbers by which the parts of a deduction refer to each other.

use dcgen_prolog::index_type;

index_type! { TableId }
index_type! { AnswerId }
index_type! { ConsumerId }
index_type! {
    /// A goal on the words from some place on.
    GuardId
}
index_type! {
    /// One of the reasons for a loss or an approximation.
    ReasonId
}

impl TableId {
    pub const FIRST: TableId = TableId(0);
}
