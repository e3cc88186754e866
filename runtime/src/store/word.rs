//! The eight bytes that hold any one value.
//!
//! A finite real is its own bits. Everything else hides among the NaNs: twelve set bits, a
//! four-bit tag and 48 bits of payload. Where the payload points somewhere, the position is
//! its low 32 bits, so moving a block of words is an addition.

use crate::logical::Logical;
use crate::tables::{Item, Kind, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Word(u64);

const TAGGED: u64 = 0xFFF0 << 48;
const PAYLOAD: u64 = (1 << 48) - 1;
/// Set when a position is in the evaluation's heap, not in the store.
const LOCAL: u64 = 1 << 47;

mod tag {
    pub const SPECIAL: u64 = 0;
    pub const INTEGER: u64 = 1;
    pub const ITEM: u64 = 2;
    pub const REFERENCE: u64 = 3;
    pub const SOURCE_TEXT: u64 = 4;
    pub const TEXT: u64 = 5;
    pub const BINARY: u64 = 6;
    pub const STORED_LIST: u64 = 7;
    pub const TYPED: u64 = 8;
    pub const WIDE_INTEGER: u64 = 9;
    pub const LOCAL_LIST: u64 = 10;
    pub const MADE: u64 = 11;
    pub const PROBE: u64 = 12;
    // A rule cannot see through the last three; one comparison finds them.
    pub const OPAQUE: u64 = 13;
    pub const UNRESOLVED: u64 = 14;
    pub const UNREAD: u64 = 15;
}

/// A position in the store, or in the heap of an evaluation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub at: u32,
    pub local: bool,
}

impl Place {
    pub fn stored(at: usize) -> Self {
        Self {
            at: at as u32,
            local: false,
        }
    }

    pub fn local(at: usize) -> Self {
        Self {
            at: at as u32,
            local: true,
        }
    }

    fn bits(self) -> u64 {
        u64::from(self.at) | if self.local { LOCAL } else { 0 }
    }
}

/// Elements that lie side by side in the store.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StoredList {
    pub at: u32,
    pub shape: u16,
    /// [`Word::LONG`] means that the word before the first element holds the length.
    pub short_len: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Unpacked {
    Unset,
    /// `*`
    Derived,
    Logical(Logical),
    Real(f64),
    Integer(i64),
    /// Two integer words: the high half, then the low.
    WideInteger(Place),
    Item(Item),
    Reference(u32),
    /// A string that needs no decoding, where the file has it.
    SourceText {
        offset: usize,
        len: usize,
    },
    Text(Place),
    /// A text of `0` and `1`.
    Binary(Place),
    StoredList(StoredList),
    LocalList(u32),
    Typed(TypeId, Place),
    /// A constructed entity; see [`crate::eval::heap::Heap::make`].
    Made {
        at: u32,
        layout: u16,
    },
    Probe,
    /// A reference to an instance whose entity the schema lacks.
    Opaque(u32),
    /// A file id that no instance has, or that is yet to be looked up.
    Unresolved(Id),
    /// The text of a value that the schema cannot type; `excused` when that is no error.
    Unread {
        at: u32,
        excused: bool,
    },
    /// Stands in for a value that a malformed instance, reported already, did not give.
    Missing,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Id {
    Inline(u64),
    /// Stored like a wide integer.
    Wide(u32),
}

/// What to add to a word of the store, by its tag and the bit after that.
pub(crate) struct Shift([u32; 32]);

impl Shift {
    /// For when the store's words and texts move up by these amounts.
    #[inline]
    pub fn new(words: u32, texts: u32) -> Self {
        Self(std::array::from_fn(|at| match (at as u64 / 2, at % 2) {
            (tag::STORED_LIST | tag::TYPED | tag::WIDE_INTEGER, _) | (tag::UNRESOLVED, 1) => words,
            (tag::TEXT | tag::BINARY, _) | (tag::UNREAD, 0) => texts,
            _ => 0,
        }))
    }
}

impl Word {
    pub const UNSET: Word = Word::new(tag::SPECIAL, 0);
    pub const DERIVED: Word = Word::new(tag::SPECIAL, 1);
    pub const FALSE: Word = Word::new(tag::SPECIAL, 2);
    pub const UNKNOWN: Word = Word::new(tag::SPECIAL, 3);
    pub const TRUE: Word = Word::new(tag::SPECIAL, 4);
    /// Spare room at the end of a local list.
    pub const VACANT: Word = Word::new(tag::SPECIAL, 5);
    /// Stands for any instance that an evaluation does not otherwise meet.
    pub const PROBE: Word = Word::new(tag::PROBE, 0);
    pub const MISSING: Word = Word::new(tag::UNREAD, PAYLOAD);
    pub const LONG: u32 = 31;
    pub const MAX_SOURCE_TEXT: usize = (1 << 12) - 1;

    #[inline]
    const fn new(tag: u64, payload: u64) -> Self {
        Self(TAGGED | tag << 48 | payload)
    }

    /// Infinities and NaNs are no EXPRESS values, and become `?`.
    #[inline]
    pub fn real(value: f64) -> Self {
        if value.is_finite() {
            Self(value.to_bits())
        } else {
            Self::UNSET
        }
    }

    /// `None` when the value needs more than 48 bits.
    #[inline]
    pub fn integer(value: i64) -> Option<Self> {
        (value << 16 >> 16 == value).then(|| Self::new(tag::INTEGER, value as u64 & PAYLOAD))
    }

    /// The integer that a real is, if it is one.
    pub fn whole(value: f64) -> Option<i64> {
        (value.fract() == 0.0 && value.abs() < i64::MAX as f64).then_some(value as i64)
    }

    #[inline]
    pub fn count(value: u32) -> Self {
        Self::new(tag::INTEGER, u64::from(value))
    }

    pub fn halves(value: u64) -> [Word; 2] {
        [Self::count((value >> 32) as u32), Self::count(value as u32)]
    }

    pub fn join_halves(high: Word, low: Word) -> u64 {
        u64::from(high.position()) << 32 | u64::from(low.position())
    }

    pub fn wide_integer(place: Place) -> Self {
        Self::new(tag::WIDE_INTEGER, place.bits())
    }

    #[inline]
    pub fn logical(value: Logical) -> Self {
        match value {
            Logical::False => Self::FALSE,
            Logical::Unknown => Self::UNKNOWN,
            Logical::True => Self::TRUE,
        }
    }

    #[inline]
    pub fn item(item: Item) -> Self {
        Self::new(tag::ITEM, u64::from(item.0))
    }

    #[inline]
    pub fn reference(index: u32) -> Self {
        Self::new(tag::REFERENCE, u64::from(index))
    }

    #[inline]
    pub fn source_text(offset: usize, len: usize) -> Self {
        Self::new(tag::SOURCE_TEXT, (len as u64) << 36 | offset as u64)
    }

    pub fn text(place: Place) -> Self {
        Self::new(tag::TEXT, place.bits())
    }

    pub fn binary(place: Place) -> Self {
        Self::new(tag::BINARY, place.bits())
    }

    #[inline]
    pub fn stored_list(at: usize, shape: u16, len: usize) -> Self {
        let len = len.min(Self::LONG as usize) as u64;
        Self::new(
            tag::STORED_LIST,
            len << 43 | u64::from(shape) << 32 | at as u32 as u64,
        )
    }

    #[inline]
    pub fn empty(kind: Kind) -> Self {
        Self::stored_list(0, kind as u16, 0)
    }

    #[inline]
    pub fn local_list(index: usize) -> Self {
        Self::new(tag::LOCAL_LIST, index as u64)
    }

    #[inline]
    pub fn typed(ty: TypeId, place: Place) -> Self {
        Self::new(tag::TYPED, u64::from(ty.0) << 32 | place.bits())
    }

    #[inline]
    pub fn made(at: usize, layout: u16) -> Self {
        Self::new(tag::MADE, u64::from(layout) << 32 | at as u64)
    }

    pub fn opaque(index: u32) -> Self {
        Self::new(tag::OPAQUE, u64::from(index))
    }

    /// `None` when the id needs more than 47 bits.
    #[inline]
    pub fn unresolved(id: u64) -> Option<Self> {
        (id < LOCAL).then(|| Self::new(tag::UNRESOLVED, id))
    }

    pub fn wide_unresolved(at: usize) -> Self {
        Self::new(tag::UNRESOLVED, LOCAL | at as u64)
    }

    pub fn unread(at: usize, excused: bool) -> Self {
        Self::new(tag::UNREAD, u64::from(excused) << 32 | at as u64)
    }

    #[inline]
    pub fn bits(self) -> u64 {
        self.0
    }

    pub fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    #[inline]
    pub fn position(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    fn has_tag(self, tag: u64) -> bool {
        self.0 >> 48 == TAGGED >> 48 | tag
    }

    #[inline]
    pub fn as_real(self) -> Option<f64> {
        (self.0 < TAGGED).then(|| f64::from_bits(self.0))
    }

    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        self.has_tag(tag::INTEGER)
            .then_some((self.0 as i64) << 16 >> 16)
    }

    #[inline]
    pub fn as_reference(self) -> Option<u32> {
        self.has_tag(tag::REFERENCE).then_some(self.0 as u32)
    }

    /// The instance that this refers to, in the schema or not.
    #[inline]
    pub fn as_target(self) -> Option<u32> {
        (self.has_tag(tag::REFERENCE) || self.has_tag(tag::OPAQUE)).then_some(self.0 as u32)
    }

    #[inline]
    pub fn as_stored_list(self) -> Option<StoredList> {
        self.has_tag(tag::STORED_LIST).then(|| self.list_payload())
    }

    #[inline]
    pub fn as_local_list(self) -> Option<u32> {
        self.has_tag(tag::LOCAL_LIST).then_some(self.position())
    }

    #[inline]
    pub fn as_unresolved(self) -> Option<Id> {
        self.has_tag(tag::UNRESOLVED).then(|| self.id_payload())
    }

    #[inline]
    pub fn is_text(self) -> bool {
        self.has_tag(tag::SOURCE_TEXT) || self.has_tag(tag::TEXT)
    }

    #[inline]
    pub fn is_typed(self) -> bool {
        self.has_tag(tag::TYPED)
    }

    #[inline]
    pub fn is_probe(self) -> bool {
        self.has_tag(tag::PROBE)
    }

    /// Whether a rule that reads this cannot know what the file meant.
    #[inline]
    pub fn is_obscure(self) -> bool {
        self.0 >= Self::new(tag::OPAQUE, 0).0
    }

    /// Whether this means nothing without the heap it was made in.
    #[inline]
    pub fn is_local(self) -> bool {
        // A bit for each tag with the flag `LOCAL`, just above one for the tag without it.
        const ALWAYS: u32 = 3 << (2 * tag::LOCAL_LIST) | 3 << (2 * tag::MADE);
        const IF_FLAGGED: u32 = 2 << (2 * tag::TEXT)
            | 2 << (2 * tag::BINARY)
            | 2 << (2 * tag::TYPED)
            | 2 << (2 * tag::WIDE_INTEGER);
        self.0 >= TAGGED && (ALWAYS | IF_FLAGGED) >> (self.0 >> 47 & 31) & 1 == 1
    }

    #[inline]
    pub fn moved(self, shift: &Shift) -> Self {
        let half_tag = (self.0 >> 47).saturating_sub(TAGGED >> 47);
        Self(self.0 + u64::from(shift.0[half_tag as usize % 32]))
    }

    #[inline]
    fn list_payload(self) -> StoredList {
        StoredList {
            at: self.position(),
            shape: (self.0 >> 32) as u16 & 0x7FF,
            short_len: (self.0 >> 43) as u32 & Self::LONG,
        }
    }

    #[inline]
    fn id_payload(self) -> Id {
        if self.0 & LOCAL == 0 {
            Id::Inline(self.0 & PAYLOAD)
        } else {
            Id::Wide(self.position())
        }
    }

    #[inline(always)]
    pub fn unpack(self) -> Unpacked {
        if let Some(real) = self.as_real() {
            return Unpacked::Real(real);
        }
        let at = self.position();
        let place = Place {
            at,
            local: self.0 & LOCAL != 0,
        };
        let above = (self.0 >> 32) as u16;
        match self.0 >> 48 & 15 {
            tag::SPECIAL => match self {
                Self::DERIVED => Unpacked::Derived,
                Self::FALSE => Unpacked::Logical(Logical::False),
                Self::UNKNOWN => Unpacked::Logical(Logical::Unknown),
                Self::TRUE => Unpacked::Logical(Logical::True),
                _ => Unpacked::Unset,
            },
            tag::INTEGER => Unpacked::Integer((self.0 as i64) << 16 >> 16),
            tag::ITEM => Unpacked::Item(Item(at as u16)),
            tag::REFERENCE => Unpacked::Reference(at),
            tag::SOURCE_TEXT => Unpacked::SourceText {
                offset: (self.0 & ((1 << 36) - 1)) as usize,
                len: usize::from(above >> 4),
            },
            tag::TEXT => Unpacked::Text(place),
            tag::BINARY => Unpacked::Binary(place),
            tag::STORED_LIST => Unpacked::StoredList(self.list_payload()),
            tag::TYPED => Unpacked::Typed(TypeId(above & 0x7FFF), place),
            tag::WIDE_INTEGER => Unpacked::WideInteger(place),
            tag::LOCAL_LIST => Unpacked::LocalList(at),
            tag::MADE => Unpacked::Made { at, layout: above },
            tag::PROBE => Unpacked::Probe,
            tag::OPAQUE => Unpacked::Opaque(at),
            tag::UNRESOLVED => Unpacked::Unresolved(self.id_payload()),
            _ if self == Self::MISSING => Unpacked::Missing,
            _ => Unpacked::Unread {
                at,
                excused: above & 1 == 1,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_keep_their_sign_or_ask_for_more_room() {
        for value in [0, -1, (1 << 47) - 1, -(1 << 47)] {
            assert_eq!(Word::integer(value).and_then(Word::as_integer), Some(value));
        }
        assert_eq!(Word::integer(1 << 47), None);
    }

    #[test]
    fn every_finite_real_is_itself() {
        for value in [0.0, -0.0, f64::MIN, f64::MAX, f64::MIN_POSITIVE, -5e-324] {
            assert_eq!(
                Word::real(value).as_real().map(f64::to_bits),
                Some(value.to_bits())
            );
        }
        assert_eq!(Word::real(f64::NEG_INFINITY), Word::UNSET);
    }

    #[test]
    fn moving_changes_positions_only() {
        let shift = Shift::new(10, 99);
        assert_eq!(
            Word::stored_list(3, 7, 2).moved(&shift),
            Word::stored_list(13, 7, 2)
        );
        assert_eq!(
            Word::wide_unresolved(3).moved(&shift),
            Word::wide_unresolved(13)
        );
        assert_eq!(Word::unread(1, true).moved(&shift), Word::unread(100, true));
        for fixed in [
            Word::MISSING,
            Word::real(-2.5),
            Word::count(3),
            Word::source_text(4, 5),
        ] {
            assert_eq!(fixed.moved(&shift), fixed);
        }
    }
}
