//! The qualifiers: `.attribute`, `\group` and `[index]`.

use super::{Body, faulty};
use crate::diagnostic::Problem;
use crate::ir::{Access, AttributeId, EntityId, Expr, Op, Type, Width};
use crate::semantic::classes::Classes;
use crate::syntax::ast::{self, Name};

/// With more candidates than this, a lookup by name is as quick and much shorter to write.
const FEW: usize = 8;

impl Body<'_, '_> {
    pub(super) fn attribute(&mut self, base: Expr, name: &Name) -> Expr {
        if base.op == Op::Unset {
            return faulty();
        }
        if let Some(entity) = self.program.as_entity(&base.ty)
            && let Some(declaration) = self.visible_attribute(entity, name)
        {
            let mut read = self.known_attribute(base, declaration);
            // Only an instance of the group has an attribute that the group declares.
            if read.operands[0].op == Op::Group(self.program[declaration].owner) {
                read.op = Op::Attribute(Access::Known(declaration));
                read.operands = std::mem::take(&mut read.operands[0].operands);
            }
            return read;
        }
        let candidates = self.candidates(&base.ty, &name.text);
        let Some(&first) = candidates.first() else {
            return self.no_such_attribute(&base.ty, name);
        };
        let program = &self.program;
        let ty = candidates.iter().fold(Type::Indeterminate, |ty, &id| {
            self.common(&ty, &program[id].ty)
        });
        // Where the types differ, only a lookup at run time can tell which one's name to attach.
        let are_alike = candidates
            .iter()
            .all(|&id| program[id].ty == ty || program.as_entity(&program[id].ty).is_some());
        let (access, ty) = match candidates.len() {
            1 => (Access::Known(first), ty),
            ..=FEW if are_alike => (Access::AnyOf(candidates), ty),
            _ => {
                let is_plain = candidates
                    .iter()
                    .all(|&id| !matches!(program[id].ty, Type::Named(_)));
                (
                    Access::Named(program[first].declared.name.clone(), candidates),
                    if are_alike || is_plain { ty } else { Type::ANY },
                )
            }
        };
        Expr::new(Op::Attribute(access), [base], ty)
    }

    /// The attributes of that name which a value of the type might have, without those that
    /// merely redeclare another of them.
    fn candidates(&self, ty: &Type, name: &str) -> Vec<AttributeId> {
        let program = &self.program;
        let named = self
            .attributes_by_name
            .get(&name.to_ascii_lowercase())
            .map_or(&[][..], Vec::as_slice);
        let with_owner = |fits: &dyn Fn(EntityId) -> bool| {
            named
                .iter()
                .copied()
                .filter(|&id| fits(program[id].owner))
                .collect()
        };
        self.without_redeclarations(match *program.resolve(ty) {
            Type::Named(ty) => {
                let reach = self.reach(ty);
                let near: Vec<AttributeId> = with_owner(&|owner| reach.contains(owner.0));
                // Failing those, a complex instance may have it through another of its parts.
                let members = if near.is_empty() {
                    self.member_entities(ty)
                } else {
                    Vec::new()
                };
                [
                    near,
                    with_owner(&|owner| {
                        members
                            .iter()
                            .any(|&member| self.relations.are_family(member, owner))
                    }),
                ]
                .concat()
            }
            Type::Generic(_) | Type::GenericEntity(_) | Type::Indeterminate => named.to_vec(),
            _ => Vec::new(),
        })
    }

    fn without_redeclarations(&self, all: Vec<AttributeId>) -> Vec<AttributeId> {
        let is_needed = |id: &AttributeId| {
            self.program[*id].original == *id || !all.contains(&self.program[*id].original)
        };
        all.iter().copied().filter(is_needed).collect()
    }

    fn no_such_attribute(&mut self, ty: &Type, name: &Name) -> Expr {
        if self.relations.has_lost_supertypes || !self.lost.is_empty() {
            return faulty();
        }
        let owners = self
            .program
            .resolve(ty)
            .named()
            .filter(|_| self.program.as_aggregate(ty).is_none());
        let owners = owners
            .map(|named| self.member_entities(named))
            .unwrap_or_default();
        let names: Vec<String> = owners
            .into_iter()
            .flat_map(|entity| self.attribute_names(entity))
            .collect();
        // A select may have lost the member that had it when a long form was put together.
        let is_declared = self
            .attributes_by_name
            .contains_key(&name.text.to_ascii_lowercase())
            || self.program.as_select(ty).is_some();
        let problem = if is_declared {
            let message = format!(
                "no {} has an attribute `{}`, so this is always `?`",
                self.program.describe(ty),
                name.text
            );
            Problem::warning("impossible-attribute", name.span, message)
        } else {
            Problem::error(
                "undefined-attribute",
                name.span,
                format!("no entity has an attribute `{}`", name.text),
            )
        };
        let mut problem = problem.did_you_mean(&name.text, names.iter().map(String::as_str));
        if self.program.as_aggregate(ty).is_some() {
            problem = problem.help("an aggregate has no attributes: index it, or use QUERY");
        }
        self.report(problem);
        faulty()
    }

    pub(super) fn group(&mut self, base: &ast::Expr, name: &Name) -> Expr {
        let (base, scope) = (self.expression(base), self.place.scope);
        let Some(entity) = self.expect_entity(scope, name) else {
            return faulty();
        };
        if !self.are_related(&base.ty, &Type::entity(entity)) {
            let message = format!(
                "no {} is a `{}`, so this is always `?`",
                self.program.describe(&base.ty),
                name.text
            );
            self.report(Problem::warning("impossible-attribute", name.span, message));
        }
        Expr::new(Op::Group(entity), [base], Type::entity(entity))
    }

    pub(super) fn index(
        &mut self,
        written: &ast::Expr,
        index: &ast::Expr,
        end: Option<&ast::Expr>,
    ) -> Expr {
        let text = Classes::STRING.or(Classes::BINARY);
        let (classes, role) = if end.is_some() {
            (text, "what is sliced")
        } else {
            (text.or(Classes::AGGREGATE), "what is indexed")
        };
        let base = self.operand(written, classes, role);
        let ty = match self.program.resolve(&base.ty) {
            Type::String(_) => Type::STRING,
            Type::Binary(_) => Type::Binary(Width::Any),
            _ => self.element_type(&base.ty),
        };
        let index = self.operand(index, Classes::NUMBER, "an index");
        match end {
            Some(end) => Expr::new(
                Op::Slice,
                [base, index, self.operand(end, Classes::NUMBER, "an index")],
                ty,
            ),
            None => Expr::new(Op::Index, [base, index], ty),
        }
    }
}
