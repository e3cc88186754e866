//! Three-valued logic.

use std::ops::Not;

/// A LOGICAL or BOOLEAN, or `?`, which the logical operators read as UNKNOWN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logical {
    False,
    Unknown,
    True,
    Unset,
}

pub const FALSE: Logical = Logical::False;
pub const UNKNOWN: Logical = Logical::Unknown;
pub const TRUE: Logical = Logical::True;

impl Logical {
    pub const UNSET: Logical = Logical::Unset;

    #[inline]
    pub fn is_true(self) -> bool {
        self == TRUE
    }

    #[inline]
    pub fn is_false(self) -> bool {
        self == FALSE
    }

    #[inline]
    pub fn exists(self) -> bool {
        self != Logical::Unset
    }

    /// `NVL`
    #[inline]
    pub fn or_else(self, substitute: impl FnOnce() -> Logical) -> Logical {
        if self.exists() { self } else { substitute() }
    }

    #[inline]
    pub fn and(self, other: impl FnOnce() -> Logical) -> Logical {
        if self.is_false() {
            FALSE
        } else {
            self.both(other())
        }
    }

    #[inline]
    pub fn or(self, other: impl FnOnce() -> Logical) -> Logical {
        if self.is_true() {
            TRUE
        } else {
            self.either(other())
        }
    }

    #[inline]
    pub(super) fn both(self, other: Logical) -> Logical {
        match (self, other) {
            (FALSE, _) | (_, FALSE) => FALSE,
            (TRUE, TRUE) => TRUE,
            _ => UNKNOWN,
        }
    }

    #[inline]
    pub(super) fn either(self, other: Logical) -> Logical {
        !(!self).both(!other)
    }

    /// The two halves of an interval, which is UNKNOWN if either is.
    #[inline]
    pub fn along_with(self, other: Logical) -> Logical {
        if self == UNKNOWN || other == UNKNOWN {
            UNKNOWN
        } else {
            self.both(other)
        }
    }

    #[inline]
    pub fn xor(self, other: Logical) -> Logical {
        match (self, other) {
            (TRUE, FALSE) | (FALSE, TRUE) => TRUE,
            (TRUE, TRUE) | (FALSE, FALSE) => FALSE,
            _ => UNKNOWN,
        }
    }

    /// FALSE < UNKNOWN < TRUE, as a number to compare.
    #[inline]
    pub fn rank(self) -> super::Integer {
        if self.exists() {
            super::Integer::new(self as i64)
        } else {
            super::Integer::UNSET
        }
    }

    #[inline]
    pub fn equals(self, other: Logical) -> Logical {
        self.rank().equals(other.rank())
    }

    #[inline]
    pub fn differs(self, other: Logical) -> Logical {
        !self.equals(other)
    }
}

impl Not for Logical {
    type Output = Logical;

    #[inline]
    fn not(self) -> Logical {
        match self {
            TRUE => FALSE,
            FALSE => TRUE,
            _ => UNKNOWN,
        }
    }
}

impl From<bool> for Logical {
    #[inline]
    fn from(value: bool) -> Self {
        if value { TRUE } else { FALSE }
    }
}

impl From<Option<bool>> for Logical {
    #[inline]
    fn from(value: Option<bool>) -> Self {
        value.map_or(UNKNOWN, Self::from)
    }
}

/// The six comparisons, from a `compare` that gives `None` for UNKNOWN, and NVL.
macro_rules! comparisons {
    ($number:ident) => {
        impl $number {
            $crate::eval::logical::comparisons!(@ $number: equals is_eq, differs is_ne, less is_lt,
                at_most is_le, greater is_gt, at_least is_ge);

            /// `NVL`
            #[inline]
            pub fn or_else(self, substitute: impl FnOnce() -> Self) -> Self {
                if self.exists() { self } else { substitute() }
            }

            #[inline]
            pub fn exists(self) -> bool {
                self.get().is_some()
            }

            #[inline]
            fn compare(self, other: Self) -> Option<std::cmp::Ordering> {
                self.get()?.partial_cmp(&other.get()?)
            }
        }

        /// Rust's operators ask whether the EXPRESS comparison is TRUE.
        impl<T: Into<$number> + Copy> PartialEq<T> for $number {
            #[inline]
            fn eq(&self, other: &T) -> bool {
                self.equals(*other).is_true()
            }
        }

        impl<T: Into<$number> + Copy> PartialOrd<T> for $number {
            #[inline]
            fn partial_cmp(&self, other: &T) -> Option<std::cmp::Ordering> {
                self.compare((*other).into())
            }
        }
    };
    (@ $number:ident: $($name:ident $test:ident),*) => {$(
        #[inline]
        pub fn $name(self, other: impl Into<$number>) -> $crate::eval::Logical {
            self.compare(other.into()).map(std::cmp::Ordering::$test).into()
        }
    )*};
}
pub(super) use comparisons;
