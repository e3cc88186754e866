//! Hashes that are equal for values that are the same. The store and the evaluator hash alike,
//! so that either finds what the other has indexed.

use std::hash::{BuildHasher, Hasher};

use rustc_hash::{FxBuildHasher, FxHasher};

use super::Store;
use super::word::{Place, Unpacked, Word};

/// Bits in `ignored` do not count.
pub(crate) fn text(bytes: &[u8], ignored: u64) -> u64 {
    let mut hasher = FxHasher::default();
    for piece in bytes.chunks(8) {
        let mut padded = [0; 8];
        padded[..piece.len()].copy_from_slice(piece);
        hasher.write_u64(u64::from_le_bytes(padded) | ignored);
    }
    hasher.finish()
}

pub(crate) fn integer(value: i64) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// A whole real hashes as the integer that it equals.
pub(crate) fn real(value: f64) -> u64 {
    if value.fract() == 0.0 && value.abs() < 9e18 {
        integer(value as i64)
    } else {
        FxBuildHasher.hash_one(value.to_be_bytes())
    }
}

/// Order is left out, since a set may equal a list; squaring keeps sums from colliding.
pub(crate) fn elements(len: usize, hashes: impl Iterator<Item = u64>) -> u64 {
    let mixed = hashes.map(|hash| hash.wrapping_mul(hash.rotate_left(32) | 1));
    FxBuildHasher.hash_one(mixed.fold(len as u64, u64::wrapping_add))
}

/// For a value that is all in its word.
#[inline]
pub(crate) fn word(word: Word) -> u64 {
    FxBuildHasher.hash_one(word)
}

/// The values of a key, in order; `None` if one has no hash.
pub(crate) fn key(mut hashes: impl Iterator<Item = Option<u64>>) -> Option<u64> {
    hashes.try_fold(0u64, |so_far, hash| Some(so_far.rotate_left(23) ^ hash?))
}

impl Store {
    pub(super) fn digest(&self, value: Word) -> u64 {
        match value.unpack() {
            Unpacked::Integer(value) => integer(value),
            Unpacked::WideInteger(place) => integer(self.data.wide(place.at) as i64),
            Unpacked::Real(value) => real(value),
            Unpacked::SourceText { offset, len } => text(&self.source[offset..][..len], 0),
            Unpacked::Text(Place { at, .. }) | Unpacked::Binary(Place { at, .. }) => {
                text(self.text(at), 0)
            }
            Unpacked::Typed(_, place) => self.digest(self.word(place.at as usize)),
            Unpacked::StoredList(list) => {
                let inner = self.elements(list).iter();
                elements(inner.len(), inner.map(|&element| self.digest(element)))
            }
            _ => word(value),
        }
    }
}
