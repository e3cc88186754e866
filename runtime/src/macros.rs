//! The trait implementations that every generated type has, so that its source need not.

/// `require_interface!(the form of the generated code, what to say if this runtime lacks it)`
///
/// There is an arm for each form that this runtime understands. A macro fails before names are
/// resolved, so its message comes first, where a failed assertion would never be reached.
#[doc(hidden)]
#[macro_export]
macro_rules! __require_interface {
    (1, $message:literal) => {};
    (2, $message:literal) => {};
    (3, $message:literal) => {};
    ($newer:literal, $message:literal) => {
        ::core::compile_error!($message);
    };
}

/// `entity!(View: FirstSupertype; every type that the entity is)`
#[doc(hidden)]
#[macro_export]
macro_rules! __entity {
    ($name:ident: $parent:ident; $($is:ident),*) => {
        $crate::__entity!(@ $name, $parent<'m>, <$parent as $crate::Entity>::__view, $crate::Entity::__instance; $($is),*);
    };
    ($name:ident; $($is:ident),*) => {
        $crate::__entity!(@ $name, $crate::Instance<'m>, ::core::convert::identity, ::core::clone::Clone::clone; $($is),*);
    };
    // Nothing here coerces through the supertypes, which would slow rustc down for each of them.
    (@ $name:ident, $parent:ty, $wrap:expr, $unwrap:expr; $($is:ident),*) => {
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
                $unwrap(&self.0)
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
                $crate::Instance::__is(&$crate::Entity::__instance(self), other)
            }
        }

        impl ::core::fmt::Debug for $name<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::Instance::__debug(&$crate::Entity::__instance(self), f)
            }
        }

        $crate::__serialize!($name<'m>, |this| $crate::Entity::__instance(this));

        #[doc(hidden)]
        impl $crate::Is<$name<'_>> for $name<'_> {}
        $(#[doc(hidden)] impl $crate::Is<$is<'_>> for $name<'_> {})*
    };
}

/// `serialize!(Type<'m>, |this| what to serialize in its place)`
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serialize {
    ($name:ident $(<$lifetime:lifetime>)?, |$this:ident| $proxy:expr) => {
        impl$(<$lifetime>)? $crate::__generated::serde::Serialize for $name$(<$lifetime>)? {
            #[inline]
            fn serialize<Value: $crate::__generated::serde::Serializer>(
                &self,
                serializer: Value,
            ) -> ::core::result::Result<Value::Ok, Value::Error> {
                let $this = self;
                $crate::__generated::serde::Serialize::serialize(&$proxy, serializer)
            }
        }
    };
    ($name:ident $(<$lifetime:lifetime>)?) => {
        $crate::__serialize!($name $(<$lifetime>)?, |this| $crate::__generated::Drafted(
            <Schema as $crate::Schema>::__TABLES,
            &$crate::__generated::Given::draft(this),
        ));
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serialize {
    ($($anything:tt)*) => {};
}

/// `enumeration!(enum Type: Variant = ITEM, ...)`; without `enum`, the first form of generated code.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    (enum $name:ident: $($variant:ident = $item:ident),*) => {
        $crate::__enumeration!($name: $($variant = $item),*);

        impl ::core::str::FromStr for $name {
            type Err = $crate::ParseItemError;

            #[inline]
            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::ParseItemError> {
                let tables = <Schema as $crate::Schema>::__TABLES;
                let found = $crate::ParseItemError::__find(tables, stringify!($name), Self::ITEMS, text);
                found.map(|position| Self::ALL[position])
            }
        }
    };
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

        impl $crate::__generated::Member<'_> for $name {}

        impl $crate::Is<$name> for $name {}

        $crate::__serialize!($name);
    };
}

/// `select!(enum Type<'m>: accessor -> Member, ...; the members that convert by `From`)`; without
/// `enum`, the first form of generated code.
#[doc(hidden)]
#[macro_export]
macro_rules! __select {
    (enum $name:ident<$lifetime:lifetime>: $($rest:tt)*) => {
        $crate::__select!(@ $name<$lifetime>, $name<$lifetime>, $lifetime: $($rest)*);

        impl<$lifetime, Entity> ::core::convert::From<Entity> for $name<$lifetime>
        where
            Entity: $crate::Entity<View<$lifetime> = Entity> + $crate::Is<Self> + $lifetime,
        {
            #[inline]
            fn from(entity: Entity) -> Self {
                $crate::__generated::select_of(entity)
            }
        }
    };
    (enum $name:ident: $($rest:tt)*) => {
        $crate::__select!(@ $name, $name, 'm: $($rest)*);
    };
    (@ $name:ident $(<$own:lifetime>)?, $ty:ty, $m:lifetime:
        $($accessor:ident -> $member:ident $(<$borrow:lifetime>)?),*;
        $($plain:ident $(<$plain_borrow:lifetime>)?),*
    ) => {
        $crate::__select!($name $(<$own>)?: $($member),*);

        impl<$m> $ty {
            /// The text of whichever variant is a STRING.
            #[inline]
            pub fn as_str(self) -> ::core::option::Option<&$m str> {
                self.member().1.simple()?.as_str()
            }

            /// The number of whichever variant is a REAL or an INTEGER.
            #[inline]
            pub fn as_f64(self) -> ::core::option::Option<f64> {
                self.member().1.simple()?.as_f64()
            }

            /// The number of whichever variant is an INTEGER.
            #[inline]
            pub fn as_i64(self) -> ::core::option::Option<i64> {
                self.member().1.simple()?.as_i64()
            }

            /// The TRUE or FALSE of whichever variant has one.
            #[inline]
            pub fn as_bool(self) -> ::core::option::Option<bool> {
                self.member().1.simple()?.as_bool()
            }

            /// The instance of whichever variant is an entity, to `downcast` from.
            #[inline]
            pub fn as_instance(self) -> ::core::option::Option<$crate::Instance<$m>> {
                self.member().1.simple()?.as_instance()
            }

            $(
                /// What this variant holds.
                #[inline]
                #[allow(unreachable_patterns)]
                pub fn $accessor(self) -> ::core::option::Option<$member $(<$borrow>)?> {
                    match self {
                        Self::$member(value) => ::core::option::Option::Some(value),
                        _ => ::core::option::Option::None,
                    }
                }
            )*
        }

        $(impl<$m> ::core::convert::From<$plain $(<$plain_borrow>)?> for $ty {
            #[inline]
            fn from(value: $plain $(<$plain_borrow>)?) -> Self {
                Self::$plain(value)
            }
        })*

        impl<$m> ::core::fmt::Display for $ty {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__generated::display_member(<Schema as $crate::Schema>::__TABLES, self.member().1, f)
            }
        }
    };
    ($name:ident $(<$lifetime:lifetime>)?: $($member:ident),*) => {
        impl<'m> $name$(<$lifetime>)? {
            #[inline]
            fn member(&self) -> ($crate::__generated::tables::TypeId, &dyn $crate::__generated::Member<'m>) {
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

        impl<'m> $crate::__generated::Member<'m> for $name$(<$lifetime>)? {
            #[inline]
            fn simple(&self) -> ::core::option::Option<$crate::Value<'m>> {
                self.member().1.simple()
            }
        }

        impl$(<$lifetime>)? $crate::Is<$name$(<$lifetime>)?> for $name$(<$lifetime>)? {}

        $crate::__serialize!($name $(<$lifetime>)?);
    };
}

/// `editions!(#[cfg(...)] Variant = module, ...)`, for a family's `Edition` and `Schema`.
#[doc(hidden)]
#[macro_export]
macro_rules! __editions {
    ($($(#[$gate:meta])? $variant:ident = $module:ident),*) => {
        static EDITIONS: &[&$crate::__generated::Edition] = &[$($(#[$gate])? &editions::$module::EDITION),*];

        impl Edition {
            /// Every edition that the crate was built with, oldest first.
            pub const ALL: &'static [Self] = &[$($(#[$gate])? Self::$variant),*];

            /// Its name, which is that of its cargo feature.
            pub fn as_str(self) -> &'static str {
                EDITIONS[self as usize].name()
            }

            /// What it declares.
            pub fn schema(self) -> $crate::meta::SchemaInfo {
                $crate::meta::SchemaInfo::__of(EDITIONS[self as usize].tables())
            }
        }

        impl ::core::fmt::Display for Edition {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::core::str::FromStr for Edition {
            type Err = $crate::ParseItemError;

            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::ParseItemError> {
                $crate::ParseItemError::__find_edition(EDITIONS, text).map(|position| Self::ALL[position])
            }
        }
    };
}
