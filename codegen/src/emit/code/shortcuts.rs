//! The operations that only shortcuts write, and that have no one subject.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Code, Rust, Writer};
use crate::emit::names::ident;
use crate::ir::{AlgorithmId, AttributeId, EntityId, Expr, Named, Op, QueryForm, Repr, VariableId};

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
        let given = self.closure(each, |writer| writer.subject(&operands[1]));
        let (method, next) = match as_test_of_users(&operands[2], each) {
            Some((user, test)) => (
                "gathered_from_users",
                self.closure(user, |writer| writer.condition(test, true)),
            ),
            None => (
                "gathered",
                self.closure(each, |writer| writer.subject(&operands[2])),
            ),
        };
        start.call(method, [number, given, next], Rust::Value)
    }

    pub(super) fn closure(
        &mut self,
        variable: VariableId,
        body: impl FnOnce(&mut Self) -> Code,
    ) -> TokenStream {
        self.scoped(|writer| {
            let name = writer.declare(variable, Repr::Value);
            let body = body(writer);
            quote!(&|#name| #body)
        })
    }

    pub(super) fn sampled(
        &mut self,
        each: VariableId,
        entity: EntityId,
        attribute: AttributeId,
        operands: &[Expr],
    ) -> Code {
        let population = self.subject(&operands[0]);
        let test = self.closure(each, |writer| writer.condition(&operands[1], true));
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

/// The variable and the condition of `QUERY(user <* USEDIN(used, '') | condition)`.
fn as_test_of_users(query: &Expr, used: VariableId) -> Option<(VariableId, &Expr)> {
    let (&Op::Query(QueryForm::Filter, user), [users, test]) = (&query.op, &query.operands[..])
    else {
        return None;
    };
    let is_it = users.op == Op::UsedAnywhere && users.operands[0].op == Op::Variable(used);
    (is_it && !test.mentions(used)).then_some((user, test))
}
