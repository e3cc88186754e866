//! The trait implementations that every generated type has, so that its source need not.

/// `require_interface!(the form of the generated code, what to say if this runtime lacks it)`
///
/// There is an arm for each form that this runtime understands. A macro fails before names are
/// resolved, so its message comes first, where a failed assertion would never be reached.
#[doc(hidden)]
#[macro_export]
macro_rules! __require_interface {
    (1, $message:literal) => {};
    ($newer:literal, $message:literal) => {
        ::core::compile_error!($message);
    };
}

/// `entity!(View: FirstSupertype; every type that the entity is)`
#[doc(hidden)]
#[macro_export]
macro_rules! __entity {
    ($name:ident: $parent:ident; $($is:ident),*) => {
        $crate::__entity!(@ $name, $parent<'m>, <$parent as $crate::Entity>::__view; $($is),*);
    };
    ($name:ident; $($is:ident),*) => {
        $crate::__entity!(@ $name, $crate::Instance<'m>, ::core::convert::identity; $($is),*);
    };
    (@ $name:ident, $parent:ty, $wrap:expr; $($is:ident),*) => {
        impl $crate::Entity for $name<'_> {
            type Schema = Schema;
            type View<'m> = $name<'m>;
            const __TYPE: $crate::__generated::tables::TypeId = ids::$name::TYPE;

            #[inline]
            fn __view(instance: $crate::Instance<'_>) -> $name<'_> {
                $name($wrap(instance))
            }

            #[inline]
            fn __instance<'m>(&self) -> $crate::Instance<'m>
            where
                Self: 'm,
            {
                *$crate::Instance::__base(self)
            }
        }

        impl<'m> ::core::ops::Deref for $name<'m> {
            type Target = $parent;

            #[inline]
            fn deref(&self) -> &$parent {
                &self.0
            }
        }

        impl ::core::marker::Copy for $name<'_> {}

        impl ::core::clone::Clone for $name<'_> {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        // Any other name for the parameter could be that of the view.
        impl<Entity: $crate::Entity> ::core::cmp::PartialEq<Entity> for $name<'_> {
            #[inline]
            fn eq(&self, other: &Entity) -> bool {
                $crate::Instance::__is(self, other)
            }
        }

        impl ::core::fmt::Debug for $name<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::Instance::__debug(self, f)
            }
        }

        #[doc(hidden)]
        impl $crate::Is<$name<'_>> for $name<'_> {}
        $(#[doc(hidden)] impl $crate::Is<$is<'_>> for $name<'_> {})*
    };
}

/// `enumeration!(Type: Variant = ITEM, ...)`
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($name:ident: $($variant:ident = $item:ident),*) => {
        impl $name {
            /// Every item, in the schema's order.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];
            const ITEMS: &'static [$crate::__generated::tables::Item] = &[$(ids::items::$item),*];

            /// The item as a file writes it, without the dots.
            #[inline]
            pub fn as_str(self) -> &'static str {
                Self::ITEMS[self.index()].__name(<Schema as $crate::Schema>::__TABLES)
            }

            #[inline]
            fn index(self) -> usize {
                Self::ALL.iter().position(|item| *item == self).unwrap_or_default()
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl $crate::__generated::Decode<'_> for $name {
            #[inline]
            fn decode(raw: $crate::__generated::Raw<'_>) -> ::core::option::Option<Self> {
                raw.item(Self::ITEMS, Self::ALL)
            }
        }

        impl $crate::__generated::Given for $name {
            #[inline]
            fn draft(&self) -> $crate::__generated::Draft {
                $crate::__generated::Draft::Item(Self::ITEMS[self.index()])
            }
        }

        impl $crate::Is<$name> for $name {}
    };
}

/// `select!(Type<'m>: Member, ...)`
#[doc(hidden)]
#[macro_export]
macro_rules! __select {
    ($name:ident $(<$lifetime:lifetime>)?: $($member:ident),*) => {
        impl$(<$lifetime>)? $name$(<$lifetime>)? {
            #[inline]
            fn member(&self) -> ($crate::__generated::tables::TypeId, &dyn $crate::__generated::Member) {
                match *self {
                    $(Self::$member(ref value) => (ids::$member::TYPE, value),)*
                }
            }
        }

        impl<'m> $crate::__generated::Decode<'m> for $name$(<$lifetime>)? {
            #[inline]
            fn decode(raw: $crate::__generated::Raw<'m>) -> ::core::option::Option<Self> {
                match raw.member(&[$(ids::$member::TYPE),*]) {
                    $(::core::option::Option::Some(ids::$member::TYPE) => raw.variant(Self::$member),)*
                    _ => ::core::option::Option::None,
                }
            }
        }

        impl$(<$lifetime>)? $crate::__generated::Given for $name$(<$lifetime>)? {
            #[inline]
            fn draft(&self) -> $crate::__generated::Draft {
                $crate::__generated::Draft::member(self.member())
            }
        }

        impl$(<$lifetime>)? ::core::marker::Copy for $name$(<$lifetime>)? {}

        impl$(<$lifetime>)? ::core::clone::Clone for $name$(<$lifetime>)? {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl$(<$lifetime>)? ::core::cmp::PartialEq for $name$(<$lifetime>)? {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::__generated::Given::draft(self) == $crate::__generated::Given::draft(other)
            }
        }

        impl$(<$lifetime>)? ::core::fmt::Debug for $name$(<$lifetime>)? {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__generated::debug_member(<Schema as $crate::Schema>::__TABLES, self.member(), f)
            }
        }

        impl$(<$lifetime>)? $crate::Is<$name$(<$lifetime>)?> for $name$(<$lifetime>)? {}
    };
}
