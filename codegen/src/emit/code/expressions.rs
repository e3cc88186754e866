//! Values: literals, qualifiers, calls, aggregates and built-ins.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Code, Rust, Writer};
use crate::emit::names::ident;
use crate::ir::{
    Access, AlgorithmId, AttributeId, Builtin, Conversion, EntityId, Expr, Kind, Named, Op,
    QueryForm, Repr, VariableId,
};

impl Writer<'_> {
    /// The expression, for something else to hold.
    pub(super) fn escaping(&mut self, expr: &Expr) -> Code {
        let code = self.code(expr);
        let is_simple = self.program.repr(&expr.ty) != Repr::Value;
        self.share_if_edited(code, expr.root().filter(|_| !is_simple))
    }

    /// The expression as a `Value` that is only looked at.
    pub(super) fn subject(&mut self, expr: &Expr) -> Code {
        self.code(expr).into_repr(Repr::Value)
    }

    /// The expression where the runtime takes anything that converts into this type.
    pub(super) fn argument(&mut self, expr: &Expr, repr: Repr) -> TokenStream {
        self.escaping(expr).into_argument(repr).tokens
    }

    fn entity_id(&self, id: EntityId) -> TokenStream {
        self.emitter.type_id(Named::Entity(id))
    }

    fn attribute_id(&self, id: AttributeId) -> TokenStream {
        self.emitter.attribute_id(id)
    }

    /// The expression in whichever Rust type comes most naturally.
    pub(super) fn code(&mut self, expr: &Expr) -> Code {
        use Repr::{Integer, Value};
        if let Some(code) = self.numeric_code(expr) {
            return code;
        }
        let operands = &expr.operands[..];
        match &expr.op {
            Op::Integer(value) => Code::integer(*value),
            Op::Real(value) => Code::real(*value),
            Op::String(text) => Code::atom(quote!(#text), Rust::Literal),
            Op::Bits(bits) => Code::context("bits", [quote!(#bits)]),
            Op::Logical(value) => {
                let name =
                    ident(value.map_or("UNKNOWN", |value| if value { "TRUE" } else { "FALSE" }));
                Code::atom(quote!(#name), Rust::Logical)
            }
            Op::Unset | Op::Later => Code::unset(),
            Op::Pi => Code::atom(quote!(Real::PI), Rust::Real),
            Op::E => Code::atom(quote!(Real::E), Rust::Real),
            Op::Item(item) => {
                let item = ident(item);
                Code::atom(quote!(items::#item), Rust::Literal)
            }
            Op::This => Code::atom(quote!(this), Rust::Value),
            Op::Variable(id) => self.variable(*id),
            Op::Constant(id) => {
                let name = ident(&self.emitter.names.constants[id]);
                Code::atom(quote!(#name(cx)), Rust::Value)
            }
            Op::Uncompiled(why) => Code::context("uncompiled", [quote!(#why)]),
            Op::Attribute(access) => self.read(&operands[0], access),
            Op::Group(entity) if operands[0].op == Op::This && self.is_a(&operands[0], *entity) => {
                self.code(&operands[0])
            }
            Op::Group(entity) => {
                self.subject(&operands[0])
                    .call("group", [self.entity_id(*entity)], Rust::Value)
            }
            Op::Part(entity) => {
                self.typed(&operands[0], Value)
                    .call("part", [self.entity_id(*entity)], Rust::Value)
            }
            Op::Index => self.subject(&operands[0]).call(
                "at",
                self.arguments(&operands[1..], &[Integer]),
                Rust::Value,
            ),
            Op::Slice => self.method("slice", operands, &[Integer, Integer], Rust::Value),
            Op::Call(id) => self.call(*id, operands),
            Op::Construct(entity) => {
                let (method, values) = self.slice(operands, ["construct", "construct_of"]);
                Code::context(method, [self.entity_id(*entity), values])
            }
            Op::Builtin(builtin) => self.builtin(*builtin, expr),
            Op::List => {
                let (method, values) = self.slice(operands, ["list", "list_of"]);
                Code::context(method, [values])
            }
            Op::Repeated => {
                let runs = operands
                    .chunks(2)
                    .map(|run| (self.typed(&run[0], Value), self.typed(&run[1], Integer)));
                let runs = runs.map(|(element, count)| quote!((#element, #count)));
                Code::context("repeated", [quote!(&[#(#runs),*])])
            }
            Op::Query(form, variable) => match form {
                QueryForm::Filter => self.with_closure("query", *variable, operands, Rust::Value),
                QueryForm::Count => self.with_closure("count", *variable, operands, Rust::Integer),
                QueryForm::Any => {
                    self.with_closure("any_of_all", *variable, operands, Rust::Logical)
                }
                QueryForm::None => {
                    self.with_closure("none_of_all", *variable, operands, Rust::Logical)
                }
                QueryForm::FirstAny => self.with_closure("any", *variable, operands, Rust::Logical),
                QueryForm::FirstNone => {
                    self.with_closure("none", *variable, operands, Rust::Logical)
                }
                QueryForm::NoOffender => {
                    self.with_closure("no_offender", *variable, operands, Rust::Logical)
                }
            },
            Op::Narrowed(variable) => {
                self.with_closure("narrowed", *variable, operands, Rust::Value)
            }
            &Op::Sampled(variable, entity, attribute) => {
                self.sampled(variable, entity, attribute, operands)
            }
            Op::Each(variable) => self.with_closure("each", *variable, operands, Rust::Value),
            Op::Append => self.method("plus_element", operands, &[Value], Rust::Value),
            Op::AppendEach => self.method("plus_each", operands, &[Value], Rust::Value),
            Op::MayHold => {
                let test = self.condition(&operands[0], true);
                Code::atom(quote!(cx.may_hold(&|| #test)), Rust::Bool)
            }
            Op::Gathered(function, each) => self.gathered(*function, *each, operands),
            Op::UsedAmong(entity, roles) => self.used_among(*entity, roles),
            Op::Once => self.once(&operands[0]),
            Op::PerType => self.condition(&operands[0], true),
            Op::Prepend => self.method("after_element", operands, &[Value], Rust::Value),
            Op::Without => self.method("minus_element", operands, &[Value], Rust::Value),
            Op::Inserted => self.method("inserted", operands, &[Value, Integer], Rust::Value),
            Op::Removed => self.method("removed", operands, &[Integer], Rust::Value),
            Op::Filling => self.method("filling", operands, &[Integer, Integer], Rust::Value),
            Op::WithElement => self.edited(&operands[0]).call(
                "with_element",
                self.arguments(&operands[1..], &[Integer, Value]),
                Rust::Value,
            ),
            Op::WithSlice => self.method(
                "with_slice",
                operands,
                &[Integer, Integer, Value],
                Rust::Value,
            ),
            Op::WithAttribute(access) => self.write(operands, access),
            Op::Suspects(_) | Op::AtMost(_) | Op::Blamed | Op::Noted(_) => self.clue(expr),
            Op::Convert(conversion) => self.conversion(*conversion, expr),
            Op::Is(_) | Op::IsSimple(_) | Op::CountTypes(_) => self.type_test(expr),
            Op::UsedIn(..)
            | Op::UsedAnywhere
            | Op::UsedNowhere
            | Op::UsersAmong(..)
            | Op::ReferringTo(..) => self.usage(expr),
            _ => self.operator(expr),
        }
    }

    fn is_a(&self, expr: &Expr, entity: EntityId) -> bool {
        self.program
            .as_entity(&expr.ty)
            .is_some_and(|own| self.program.is_a(own, entity))
    }

    pub(super) fn arguments(&mut self, operands: &[Expr], reprs: &[Repr]) -> Vec<TokenStream> {
        operands
            .iter()
            .zip(reprs)
            .map(|(operand, &repr)| self.argument(operand, repr))
            .collect()
    }

    /// A method of the first operand, whose result may hold it.
    pub(super) fn method(
        &mut self,
        name: &str,
        operands: &[Expr],
        reprs: &[Repr],
        rust: Rust,
    ) -> Code {
        self.typed(&operands[0], Repr::Value).call(
            name,
            self.arguments(&operands[1..], reprs),
            rust,
        )
    }

    /// What an assignment changes a part of, or the blank that stands in while it has no value.
    fn edited(&mut self, base: &Expr) -> Code {
        let (Op::Builtin(Builtin::Nvl), [value, blank]) = (&base.op, &base.operands[..]) else {
            return self.subject(base);
        };
        let (value, blank) = (self.subject(value), self.subject(blank));
        value.call("or_else", [quote!(|| #blank)], Rust::Value)
    }

    fn read(&mut self, base: &Expr, access: &Access) -> Code {
        let (method, argument) = match access {
            Access::Known(id) => ("get", self.attribute_id(*id)),
            Access::Typed(id) => ("get_typed", self.attribute_id(*id)),
            Access::AnyOf(ids) => {
                let ids = ids.iter().map(|&id| self.attribute_id(id));
                ("get_any", quote!(&[#(#ids),*]))
            }
            Access::Named(name, _) => ("find", quote!(#name)),
        };
        self.subject(base).call(method, [argument], Rust::Value)
    }

    fn write(&mut self, operands: &[Expr], access: &Access) -> Code {
        let (method, attribute) = match access {
            Access::Known(id) => ("with", self.attribute_id(*id)),
            _ => {
                let name = &self.program[access.attributes()[0]].declared.name;
                ("with_named", quote!(#name))
            }
        };
        self.edited(&operands[0]).call(
            method,
            [attribute, self.argument(&operands[1], Repr::Value)],
            Rust::Value,
        )
    }

    pub(super) fn call(&mut self, id: AlgorithmId, operands: &[Expr]) -> Code {
        let (program, callee) = (self.program, &self.program[id]);
        let name = ident(&self.emitter.names.algorithms[&id]);
        let repr = |variable: &VariableId| program.repr(&program[*variable].ty);
        let mut arguments: Vec<Code> = operands
            .iter()
            .zip(&callee.parameters)
            .map(|(operand, parameter)| self.typed(operand, repr(parameter)))
            .collect();
        arguments.extend(
            callee
                .captures
                .iter()
                .map(|captured| self.shared_variable(*captured).into_repr(repr(captured))),
        );
        Code::atom(
            quote!(#name(cx, #(#arguments),*)),
            callee
                .result
                .as_ref()
                .map_or(Rust::Value, |ty| Rust::of(program.repr(ty))),
        )
    }

    /// The operands as a slice, and the method for it: the second takes scalars of one Rust type.
    fn slice<'m>(&mut self, operands: &[Expr], methods: [&'m str; 2]) -> (&'m str, TokenStream) {
        let codes: Vec<Code> = operands
            .iter()
            .map(|operand| self.escaping(operand))
            .collect();
        let is_like_first = |(code, operand): (&Code, &Expr)| match code.rust {
            Rust::Value | Rust::Unset => false,
            Rust::Literal => {
                std::mem::discriminant(&operand.op) == std::mem::discriminant(&operands[0].op)
            }
            rust => std::mem::discriminant(&rust) == std::mem::discriminant(&codes[0].rust),
        };
        if !codes.is_empty() && codes.iter().zip(operands).all(is_like_first) {
            return (methods[1], quote!(&[#(#codes),*]));
        }
        let values = codes.into_iter().map(|code| code.into_repr(Repr::Value));
        (methods[0], quote!(&[#(#values),*]))
    }

    fn with_closure(
        &mut self,
        method: &str,
        variable: VariableId,
        operands: &[Expr],
        rust: Rust,
    ) -> Code {
        let source = self.typed(&operands[0], Repr::Value);
        let closure = self.closure(variable, |writer| match method {
            "each" => writer.typed(&operands[1], Repr::Value),
            _ => writer.condition(&operands[1], true),
        });
        let closure = if operands[1].op == Op::PerType {
            quote!(&cx.per_type(#closure))
        } else {
            closure
        };
        source.call(method, [closure], rust)
    }

    fn conversion(&mut self, conversion: Conversion, expr: &Expr) -> Code {
        let (method, arguments, rust) = match conversion {
            Conversion::Scalar => {
                return self
                    .escaping(&expr.operands[0])
                    .into_argument(self.program.repr(&expr.ty));
            }
            Conversion::Tag(id) => (
                "typed",
                vec![self.emitter.type_id(Named::Type(id))],
                Rust::Value,
            ),
            Conversion::Rank(id) => (
                "rank_in",
                vec![self.emitter.type_id(Named::Type(id))],
                Rust::Integer,
            ),
            Conversion::Kind(Kind::Array) => (
                "into_array",
                self.arguments(&expr.operands[1..], &[Repr::Integer]),
                Rust::Value,
            ),
            Conversion::Kind(kind)
                if expr.operands[0].op == Op::List && expr.operands[0].operands.is_empty() =>
            {
                return Code::context(
                    ["empty_list", "empty_list", "empty_set", "empty_bag"][kind as usize],
                    [],
                );
            }
            Conversion::Kind(Kind::Set) => ("into_set", Vec::new(), Rust::Value),
            Conversion::Kind(Kind::Bag) => ("into_bag", Vec::new(), Rust::Value),
            Conversion::Kind(Kind::List | Kind::Any) => ("into_list", Vec::new(), Rust::Value),
        };
        self.typed(&expr.operands[0], Repr::Value)
            .call(method, arguments, rust)
    }

    fn type_test(&mut self, expr: &Expr) -> Code {
        let value = self.subject(&expr.operands[0]);
        match &expr.op {
            Op::Is(named) => value.call("is", [self.emitter.type_id(*named)], Rust::Bool),
            Op::IsSimple(simple) => {
                let name = ident(simple.0);
                value.call("is_simple", [quote!(Simple::#name)], Rust::Bool)
            }
            op => {
                let types = if let Op::CountTypes(types) = op {
                    &types[..]
                } else {
                    &[]
                };
                let types = types.iter().map(|&named| self.emitter.type_id(named));
                value.call("count_types", [quote!(&[#(#types),*])], Rust::Integer)
            }
        }
    }

    fn usage(&mut self, expr: &Expr) -> Code {
        let subject = self.subject(&expr.operands[0]);
        let mut arguments: Vec<TokenStream> = expr.operands[1..]
            .iter()
            .map(|other| self.typed(other, Repr::Value).tokens)
            .collect();
        let (method, role) = match expr.op {
            Op::UsedIn(entity, through) => ("used_in", Some((entity, through))),
            Op::ReferringTo(entity, through) => {
                arguments = vec![quote!(&|| #(#arguments)*)];
                ("users_of", Some((entity, through)))
            }
            Op::UsersAmong(inverse, is_left) => {
                arguments.push(self.attribute_id(inverse));
                (
                    if is_left {
                        "inverse_shared_with"
                    } else {
                        "shared_with_inverse"
                    },
                    None,
                )
            }
            Op::UsedAnywhere => ("used_anywhere", None),
            _ => ("used_nowhere", None),
        };
        arguments
            .extend(role.into_iter().flat_map(|(entity, through)| {
                [self.entity_id(entity), self.attribute_id(through)]
            }));
        subject.call(method, arguments, Rust::Value)
    }

    fn builtin(&mut self, builtin: Builtin, expr: &Expr) -> Code {
        let (operands, repr) = (&expr.operands[..], self.program.repr(&expr.ty));
        let (method, rust) = match builtin {
            Builtin::Abs => {
                return self
                    .typed(&operands[0], repr)
                    .call("abs", [], Rust::of(repr));
            }
            Builtin::Math(name) => {
                return self
                    .typed(&operands[0], Repr::Real)
                    .call(name, [], Rust::Real);
            }
            Builtin::Atan => {
                return self.typed(&operands[0], Repr::Real).call(
                    "atan",
                    [self.argument(&operands[1], Repr::Real)],
                    Rust::Real,
                );
            }
            Builtin::Odd => {
                return self
                    .typed(&operands[0], Repr::Integer)
                    .call("odd", [], Rust::Logical);
            }
            Builtin::Nvl => {
                let (value, substitute) = (
                    self.typed(&operands[0], repr),
                    self.typed(&operands[1], repr),
                );
                return value.call("or_else", [quote!(|| #substitute)], Rust::of(repr));
            }
            Builtin::Exists => {
                let value = self.code(&operands[0]);
                let repr = match value.rust {
                    Rust::Integer | Rust::IntegerLiteral(_) => Repr::Integer,
                    Rust::Real | Rust::RealLiteral => Repr::Real,
                    Rust::Logical => Repr::Logical,
                    _ => Repr::Value,
                };
                return value.into_repr(repr).call("exists", [], Rust::Bool);
            }
            Builtin::Format => ("formatted", Rust::Value),
            Builtin::HighBound => ("high_bound", Rust::Integer),
            Builtin::HighIndex => ("high_index", Rust::Integer),
            Builtin::Length => ("length", Rust::Integer),
            Builtin::LowBound => ("low_bound", Rust::Integer),
            Builtin::LowIndex => ("low_index", Rust::Integer),
            Builtin::RolesOf => ("roles", Rust::Value),
            Builtin::SizeOf => ("size", Rust::Integer),
            Builtin::TypeOf => ("type_names", Rust::Value),
            Builtin::UsedIn => ("used_in_role", Rust::Value),
            Builtin::Value => ("parsed", Rust::Value),
            Builtin::ValueIn => ("contains_equal", Rust::Logical),
            Builtin::ValueUnique => ("values_unique", Rust::Logical),
        };
        self.subject(&operands[0]).call(
            method,
            self.arguments(&operands[1..], &[Repr::Value]),
            rust,
        )
    }
}
