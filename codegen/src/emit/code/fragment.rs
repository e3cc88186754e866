//! A piece of Rust expression that knows its type and how tightly it binds.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use crate::emit::names::ident;
use crate::ir::Repr;

#[derive(Clone, Copy, PartialEq)]
pub enum Rust {
    Value,
    Integer,
    Real,
    Logical,
    Bool,
    IntegerLiteral(i64),
    RealLiteral,
    /// A string literal or an enumeration item.
    Literal,
    /// `?`, which is yet to be given a type.
    Unset,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone)]
pub struct Code {
    pub tokens: TokenStream,
    pub rust: Rust,
    binding: Binding,
}

impl Rust {
    pub fn of(repr: Repr) -> Self {
        match repr {
            Repr::Integer => Rust::Integer,
            Repr::Real => Rust::Real,
            Repr::Logical => Rust::Logical,
            Repr::Value => Rust::Value,
        }
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

impl Code {
    pub fn atom(tokens: TokenStream, rust: Rust) -> Self {
        Self {
            tokens,
            rust,
            binding: Binding::Atom,
        }
    }

    pub fn unset() -> Self {
        Self::atom(quote!(cx.unset()), Rust::Unset)
    }

    pub fn integer(value: i64) -> Self {
        Self::atom(
            Literal::i64_unsuffixed(value).into_token_stream(),
            Rust::IntegerLiteral(value),
        )
    }

    pub fn real(value: f64) -> Self {
        // Debug uses an exponent where the digits would run long.
        let spelt = format!("{value:?}")
            .parse()
            .ok()
            .filter(|_| value.is_finite());
        spelt.map_or_else(Self::unset, |tokens| Self::atom(tokens, Rust::RealLiteral))
    }

    /// A method of `cx`.
    pub fn context(method: &str, arguments: impl IntoIterator<Item = TokenStream>) -> Self {
        Self::atom(quote!(cx), Rust::Value).call(method, arguments, Rust::Value)
    }

    fn bracketed_below(self, binding: Binding) -> TokenStream {
        let tokens = self.tokens;
        if self.binding < binding {
            quote!((#tokens))
        } else {
            tokens
        }
    }

    pub fn call(
        self,
        method: &str,
        arguments: impl IntoIterator<Item = TokenStream>,
        rust: Rust,
    ) -> Self {
        let (mut tokens, method, arguments) = (
            self.bracketed_below(Binding::Atom),
            ident(method),
            arguments.into_iter(),
        );
        tokens.extend(quote!(.#method(#(#arguments),*)));
        Self::atom(tokens, rust)
    }

    pub fn prefix(self, operator: TokenStream) -> Self {
        let (rust, operand) = (self.rust, self.bracketed_below(Binding::Atom));
        Self {
            tokens: quote!(#operator #operand),
            rust,
            binding: Binding::Prefix,
        }
    }

    pub fn infix(self, operator: TokenStream, binding: Binding, right: Code, rust: Rust) -> Self {
        // Comparisons do not chain, and `&&` within `||` reads better in brackets.
        let loosest_left = match (binding, self.binding) {
            (Binding::Comparison, _) | (Binding::Or, Binding::And) => Binding::Sum,
            _ => binding,
        };
        let is_associative = binding <= Binding::And && right.binding == binding;
        let right = if is_associative || right.binding > binding.max(Binding::And) {
            right.tokens
        } else {
            right.bracketed_below(Binding::Atom)
        };
        let mut tokens = self.bracketed_below(loosest_left);
        tokens.extend([operator, right]);
        Self {
            tokens,
            rust,
            binding,
        }
    }

    /// As exactly this type.
    pub fn into_repr(self, repr: Repr) -> Self {
        let (wanted, tokens) = (Rust::of(repr), &self.tokens);
        let wrapped = |tokens| Self::atom(tokens, wanted);
        match (self.rust, repr) {
            (rust, _) if rust == wanted => self,
            (Rust::Unset, Repr::Value) => wrapped(self.tokens),
            (Rust::Unset, Repr::Integer) => wrapped(quote!(Integer::UNSET)),
            (Rust::Unset, Repr::Real) => wrapped(quote!(Real::UNSET)),
            (Rust::Unset, Repr::Logical) => wrapped(quote!(Logical::UNSET)),
            (_, Repr::Value) => wrapped(quote!(cx.value(#tokens))),
            (Rust::IntegerLiteral(_), Repr::Integer) => wrapped(quote!(Integer::new(#tokens))),
            (Rust::IntegerLiteral(value), Repr::Real) => Self::real(value as f64).into_repr(repr),
            (Rust::RealLiteral, Repr::Real) => wrapped(quote!(Real::new(#tokens))),
            (Rust::Bool, Repr::Logical) => wrapped(quote!(Logical::from(#tokens))),
            (Rust::Value | Rust::Real, Repr::Integer) => self.call("integer", [], wanted),
            (Rust::Value | Rust::Integer, Repr::Real) => self.call("real", [], wanted),
            (Rust::Value, Repr::Logical) => self.call("logical", [], wanted),
            _ => self.into_repr(Repr::Value).into_repr(repr),
        }
    }

    /// As something that converts into this type, which lets a literal stay a literal.
    pub fn into_argument(self, repr: Repr) -> Self {
        match (self.rust, repr) {
            (Rust::IntegerLiteral(_), Repr::Integer)
            | (Rust::RealLiteral, Repr::Real)
            | (_, Repr::Value) => self,
            (Rust::IntegerLiteral(value), Repr::Real) => Self::real(value as f64),
            _ => self.into_repr(repr),
        }
    }
}
