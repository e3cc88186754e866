//! The operations that only shortcuts write, and that have no one subject.

use quote::quote;

use super::{Code, Rust, Writer};
use crate::emit::names::ident;
use crate::ir::{AlgorithmId, AttributeId, EntityId, Expr, Named, Op, Repr, VariableId};

impl Writer<'_> {
    pub(super) fn gathered(
        &mut self,
        function: AlgorithmId,
        each: VariableId,
        operands: &[Expr],
    ) -> Code {
        let number = self
            .emitter
            .call_id(&self.emitter.names.algorithms[&function]);
        let start = self.subject(&operands[0]);
        let steps = self.scoped(|writer| {
            let name = writer.declare(each, Repr::Value);
            let steps = operands[1..].iter().map(|step| writer.subject(step));
            Vec::from_iter(steps.map(|step| quote!(&|#name| #step)))
        });
        start.call("gathered", [number].into_iter().chain(steps), Rust::Value)
    }

    pub(super) fn sampled(
        &mut self,
        each: VariableId,
        entity: EntityId,
        attribute: AttributeId,
        operands: &[Expr],
    ) -> Code {
        let population = self.subject(&operands[0]);
        let test = self.scoped(|writer| {
            let name = writer.declare(each, Repr::Value);
            let test = writer.condition(&operands[1], true);
            quote!(&|#name| #test)
        });
        let entity = self.emitter.type_id(Named::Entity(entity));
        let arguments = [entity, self.emitter.attribute_id(attribute), test];
        population.call("sampled", arguments, Rust::Value)
    }

    pub(super) fn used_among(&self, entity: EntityId, roles: &[(EntityId, AttributeId)]) -> Code {
        let type_id = |entity| self.emitter.type_id(Named::Entity(entity));
        let roles = roles.iter().map(|&(user, through)| {
            let (user, through) = (type_id(user), self.emitter.attribute_id(through));
            quote!((#user, #through))
        });
        Code::context(
            "population_used_in",
            [type_id(entity), quote!(&[#(#roles),*])],
        )
    }

    pub(super) fn once(&mut self, number: &Expr) -> Code {
        let repr = self.program.repr(&number.ty);
        let known = self.hoisted.iter().find(|(known, ..)| known == number);
        let name = known.map(|(_, name, _)| name.clone()).unwrap_or_else(|| {
            let declared = match &number.op {
                Op::Attribute(access) => &self.program[access.attributes()[0]].declared.name,
                _ => "number",
            };
            let (code, name) = (self.typed(number, repr), ident(&self.free_name(declared)));
            self.hoisted.push((number.clone(), name.clone(), code));
            name
        });
        Code::atom(quote!(#name()), Rust::of(repr))
    }
}
