//! Estimates of memory use, in bytes, for the memory limit.
//!
//! A member of a table is measured with `size_of`, by the function for its kind of table. Each gives the size just after
//! the table has doubled, when it is highest. The constants are for things that are spread over several allocations.

use smallvec::{Array, SmallVec};

use crate::Map;

/// What the allocator adds to a block.
const ALLOCATION: usize = 16;

/// A member of a `Vec`.
pub(crate) const fn in_vec<T>() -> usize {
    2 * size_of::<T>()
}

/// An entry of a hash table, whose type is `(key, value)`. Each slot has a control byte, and one in eight stays empty.
pub(crate) const fn in_map<Entry>() -> usize {
    2 * (size_of::<Entry>() + 1) * 8 / 7
}

/// A member of a [`Numbered`](crate::Numbered) set, which keeps it in a `Vec` with its hash, and its number in a table.
pub(crate) const fn in_numbered<T>() -> usize {
    in_vec::<(u64, T)>() + in_map::<usize>()
}

/// A slice in an allocation of its own.
pub(crate) const fn boxed<T>(members: &[T]) -> usize {
    ALLOCATION + size_of_val(members)
}

/// A member of a [`Numbered`](crate::Numbered) set of boxed slices.
pub(crate) const fn numbered_list<T>(members: &[T]) -> usize {
    in_numbered::<Box<[T]>>() + boxed(members)
}

/// A whole `Vec` while it doubles, when the old and the new block are both in use.
pub(crate) const fn growing<T>(members: &[T]) -> usize {
    3 * size_of_val(members)
}

/// What a short list has on the heap, with the half-sized block that it last outgrew.
pub(crate) fn spilled<A: Array>(list: &SmallVec<A>) -> usize {
    if list.spilled() { ALLOCATION + list.capacity() * size_of::<A::Item>() * 3 / 2 } else { 0 }
}

/// A whole hash table as it is now. One that is nearly full will soon have another of twice its size beside it.
pub(crate) fn table<K, V>(table: &Map<K, V>) -> usize {
    let bytes = table.capacity() * in_map::<(K, V)>() / 2;
    if table.len() > table.capacity() / 16 * 15 { 3 * bytes } else { bytes }
}

/// A short name, with its entry in a table.
pub(crate) const NAME: usize = 64;
/// A short rule, with a left side of its own and a symbol for its head.
pub(crate) const RULE: usize = 320;
/// What compiling adds to a rule, with its share of the relations.
pub(crate) const COMPILED_RULE: usize = 192;
/// One use of a rule in a derivation, with the tree and the text that are made of it.
pub(crate) const DERIVATION_NODE: usize = 128;
/// A node with a label and a list of children, in a figure or in a tree that is being read.
pub(crate) const TREE_NODE: usize = 256;
/// A node of a finished tree, with its label.
pub(crate) const STORED_NODE: usize = 64;
/// What laying out a picture adds to a node.
pub(crate) const DRAWN_NODE: usize = 512;
/// An arc, on its way from a lattice to the chart.
pub(crate) const ARC: usize = 256;
/// A word of an input that is being read.
pub(crate) const WORD: usize = 32;
/// A value in the JSON of a scored input.
pub(crate) const JSON_VALUE: usize = 24;

/// `bytes` of an input's text, with the copies that reading it makes.
pub(crate) const fn being_read(bytes: usize) -> usize {
    3 * bytes
}

/// `bytes` of text that is printed: the original, the printer's copy, and the output buffer, which doubles.
pub(crate) const fn printed(bytes: usize) -> usize {
    4 * bytes
}
