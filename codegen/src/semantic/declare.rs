//! Gives every declaration its index and enters its name in a scope.

use super::Analyser;
use super::scope::{ScopeId, Symbol};
use crate::diagnostic::Problem;
use crate::ir::{self, Expr, Named, Type, VariableId};
use crate::syntax::ast;

impl<'a> Analyser<'a> {
    /// `false` if there is no schema to go on with.
    pub(super) fn declare_schemas(&mut self) -> bool {
        let input = self.input;
        let Some(root) = input.root() else {
            return false;
        };
        self.program.name = root.name.text.clone();
        self.program.sha256 = input.sources.sha256(root.span.file);
        self.program.notice = self.remarks_before(input.files[0].parsed.schemas[0].span);
        // The root goes first, so that its names are the ones kept where two collide in Rust.
        let others = input
            .schemas()
            .filter(|schema| !std::ptr::eq(*schema, root));
        for schema in std::iter::once(root).chain(others) {
            let scope = self.new_scope(None);
            let key = schema.name.text.to_ascii_lowercase();
            if *self.schemas.entry(key).or_insert(scope) != scope {
                let twin = input.schemas().find(|other| {
                    !std::ptr::eq(*other, schema)
                        && other.name.text.eq_ignore_ascii_case(&schema.name.text)
                });
                self.duplicate(
                    "the schema",
                    &schema.name,
                    twin.map_or(schema.name.span, |twin| twin.name.span),
                );
            }
            self.declare_all(&schema.declarations, scope);
        }
        for extra in input.extras() {
            self.declare_extra(extra);
        }
        true
    }

    fn declare_extra(&mut self, declarations: &'a ast::Declarations) {
        let entities = declarations.entities.iter().map(|entity| &entity.name);
        let constraints = declarations
            .constraints
            .iter()
            .map(|constraint| &constraint.name);
        for name in entities.chain(constraints) {
            let problem = Problem::error(
                "extra-declaration",
                name.span,
                "a file of extra rules cannot declare entities or subtype constraints",
            );
            self.report(
                problem.help("it may hold rules, functions, procedures, constants and types"),
            );
        }
        let first = self.program.rules.len();
        self.declare_all(declarations, self.root);
        self.program.rules[first..]
            .iter_mut()
            .for_each(|rule| rule.is_extra = true);
    }

    fn declare_all(&mut self, declarations: &'a ast::Declarations, scope: ScopeId) {
        for entity in &declarations.entities {
            self.define(
                scope,
                &entity.name,
                Symbol::Named(Named::Entity(ir::EntityId(self.program.entities.len()))),
            );
            let declared = self.declared(&entity.name.text, entity.span);
            self.program.entities.push(ir::Entity {
                declared,
                is_abstract: entity.is_abstract,
                ..ir::Entity::default()
            });
            self.syntax.entities.push((entity, scope));
        }
        for ty in &declarations.types {
            self.define(
                scope,
                &ty.name,
                Symbol::Named(Named::Type(ir::TypeId(self.program.types.len()))),
            );
            let (declared, underlying) = (
                self.declared(&ty.name.text, ty.span),
                ir::Underlying::Defined(Type::ANY),
            );
            self.program.types.push(ir::NamedType {
                declared,
                underlying,
                is_extensible: false,
                rules: Vec::new(),
            });
            self.syntax.types.push((ty, scope));
        }
        for constant in &declarations.constants {
            self.define(
                scope,
                &constant.name,
                Symbol::Constant(ir::ConstantId(self.program.constants.len())),
            );
            let declared = self.declared(&constant.name.text, constant.span);
            self.program.constants.push(ir::Constant {
                declared,
                ty: Type::ANY,
                value: Expr::unset(),
            });
            self.syntax.constants.push((constant, scope));
        }
        for constraint in &declarations.constraints {
            self.define(scope, &constraint.name, Symbol::Label);
            self.syntax.constraints.push((constraint, scope));
        }
        for algorithm in &declarations.algorithms {
            self.declare_algorithm(algorithm, scope);
        }
        for rule in &declarations.rules {
            self.define(scope, &rule.name, Symbol::Label);
            let (declared, inner) = (
                self.declared(&rule.name.text, rule.span),
                self.new_scope(Some(scope)),
            );
            self.program.rules.push(ir::GlobalRule {
                declared,
                ..ir::GlobalRule::default()
            });
            self.syntax.rules.push((rule, inner));
            self.declare_body(&rule.body, inner);
        }
    }

    fn declare_algorithm(&mut self, algorithm: &'a ast::Algorithm, scope: ScopeId) {
        self.define(
            scope,
            &algorithm.name,
            Symbol::Algorithm(ir::AlgorithmId(self.program.algorithms.len())),
        );
        let inner = self.new_scope(Some(scope));
        let parameters: Vec<VariableId> = algorithm
            .parameters
            .iter()
            .map(|parameter| self.declare_variable(&parameter.name, inner))
            .collect();
        let outputs = parameters
            .iter()
            .zip(&algorithm.parameters)
            .filter(|(_, parameter)| parameter.is_var);
        self.program.algorithms.push(ir::Algorithm {
            declared: self.declared(&algorithm.name.text, algorithm.span),
            outputs: outputs.map(|(&id, _)| id).collect(),
            parameters,
            ..ir::Algorithm::default()
        });
        self.syntax.algorithms.push((algorithm, inner));
        self.declare_body(&algorithm.body, inner);
    }

    fn declare_body(&mut self, body: &'a ast::Body, scope: ScopeId) {
        self.declare_all(&body.declarations, scope);
        for local in &body.locals {
            self.declare_variable(&local.name, scope);
        }
    }

    fn declare_variable(&mut self, name: &ast::Name, scope: ScopeId) -> VariableId {
        let id = self.new_variable(&name.text, Type::ANY);
        self.define(scope, name, Symbol::Variable(id));
        id
    }

    pub(super) fn new_variable(&mut self, name: &str, ty: Type) -> VariableId {
        let variable = ir::Variable {
            name: name.to_owned(),
            ty,
            population: None,
            is_assigned: false,
            is_edited: false,
            is_guard: false,
        };
        self.program.variables.push(variable);
        VariableId(self.program.variables.len() - 1)
    }
}
