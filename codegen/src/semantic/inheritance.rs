//! Supertypes, subtypes, and the constraints on their combinations.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Analyser;
use super::scope::ScopeId;
use crate::diagnostic::Problem;
use crate::ir::{Constraint, EntityId};
use crate::syntax::ast::{Name, SupertypeExpr};

/// Each supertype is a level of nesting in the generated type, which rustc limits.
const MAX_DEPTH: usize = 100;

impl Analyser<'_> {
    pub(super) fn resolve_inheritance(&mut self) {
        let mut graph: DiGraph<(), (), usize> = DiGraph::default();
        self.program
            .entity_ids()
            .for_each(|_| _ = graph.add_node(()));
        for (id, (entity, scope)) in self.program.entity_ids().zip(self.syntax.entities.clone()) {
            for name in &entity.supertypes {
                match self.expect_entity(scope, name) {
                    Some(supertype) if self.program[id].supertypes.contains(&supertype) => {
                        self.error(
                            "duplicate-name",
                            name.span,
                            format!("`{}` is listed twice as a supertype", name.text),
                        );
                    }
                    Some(supertype) => {
                        self.program[id].supertypes.push(supertype);
                        graph.add_edge(NodeIndex::new(id.0), NodeIndex::new(supertype.0), ());
                    }
                    None => self.relations.has_lost_supertypes = true,
                }
            }
        }
        let mut depths = vec![0; self.program.entities.len()];
        // Supertypes come before their subtypes here.
        for component in kosaraju_scc(&graph) {
            let mut entities: Vec<EntityId> = component
                .iter()
                .map(|node| EntityId(node.index()))
                .collect();
            entities.sort();
            self.break_inheritance_cycle(&entities);
            entities
                .iter()
                .for_each(|&entity| self.trace_lineage(entity, &mut depths));
        }
        for id in self.program.entity_ids() {
            self.program[id]
                .supertypes
                .clone()
                .into_iter()
                .for_each(|supertype| self.program[supertype].subtypes.push(id));
        }
        self.relations.find_families(&self.program);
        self.resolve_constraints();
    }

    fn break_inheritance_cycle(&mut self, entities: &[EntityId]) {
        if entities.len() == 1 && !self.program[entities[0]].supertypes.contains(&entities[0]) {
            return;
        }
        let name = |id: &EntityId| &self.syntax.entities[id.0].0.name;
        let first = name(&entities[0]);
        let problem = Problem::error(
            "inheritance-cycle",
            first.span,
            format!("`{}` is its own supertype", first.text),
        );
        let problem = entities[1..]
            .iter()
            .take(8)
            .fold(problem, |problem, other| {
                problem.label(name(other).span, "through this entity")
            });
        self.report(problem);
        self.relations.has_lost_supertypes = true;
        entities.iter().for_each(|&entity| {
            self.program[entity]
                .supertypes
                .retain(|supertype| !entities.contains(supertype))
        });
    }

    fn trace_lineage(&mut self, entity: EntityId, depths: &mut [usize]) {
        depths[entity.0] = 1 + self.program[entity]
            .supertypes
            .iter()
            .map(|supertype| depths[supertype.0])
            .max()
            .unwrap_or(0);
        if depths[entity.0] > MAX_DEPTH {
            let name = &self.syntax.entities[entity.0].0.name;
            self.error(
                "nesting-limit",
                name.span,
                format!(
                    "`{}` is below more than the limit of {MAX_DEPTH} levels of supertypes",
                    name.text
                ),
            );
            self.program[entity].supertypes.clear();
            self.relations.has_lost_supertypes = true;
            depths[entity.0] = 1;
        }
        let mut lineage = Vec::new();
        for &supertype in &self.program[entity].supertypes {
            let new: Vec<EntityId> = self.program[supertype]
                .lineage
                .iter()
                .copied()
                .filter(|id| !lineage.contains(id))
                .collect();
            lineage.extend(new);
        }
        lineage.push(entity);
        self.program[entity].lineage = lineage;
    }

    fn resolve_constraints(&mut self) {
        for (id, (entity, scope)) in self.program.entity_ids().zip(self.syntax.entities.clone()) {
            let constraint = entity
                .supertype_of
                .as_ref()
                .map(|expr| self.constraint(expr, id, scope));
            self.program[id].constraints.extend(constraint);
        }
        for (declaration, scope) in self.syntax.constraints.clone() {
            let Some(id) = self.expect_entity(scope, &declaration.entity) else {
                continue;
            };
            let constraint = declaration
                .expr
                .as_ref()
                .map(|expr| self.constraint(expr, id, scope));
            let covering: Vec<EntityId> = declaration
                .total_over
                .iter()
                .filter_map(|name| self.subtype(name, id, scope))
                .collect();
            let entity = &mut self.program[id];
            entity.is_abstract |= declaration.is_abstract;
            entity.constraints.extend(constraint);
            entity
                .constraints
                .extend((!covering.is_empty()).then_some(Constraint::TotalOver(covering)));
        }
    }

    fn constraint(
        &mut self,
        expr: &SupertypeExpr,
        supertype: EntityId,
        scope: ScopeId,
    ) -> Constraint {
        let mut all = |parts: &[SupertypeExpr]| {
            parts
                .iter()
                .map(|part| self.constraint(part, supertype, scope))
                .collect()
        };
        match expr {
            SupertypeExpr::OneOf(parts) => Constraint::OneOf(all(parts)),
            SupertypeExpr::And(parts) => Constraint::And(all(parts)),
            SupertypeExpr::AndOr(parts) => Constraint::AndOr(all(parts)),
            SupertypeExpr::Entity(name) => self
                .subtype(name, supertype, scope)
                .map_or(Constraint::AndOr(Vec::new()), Constraint::Subtype),
        }
    }

    fn subtype(&mut self, name: &Name, supertype: EntityId, scope: ScopeId) -> Option<EntityId> {
        let subtype = self.expect_entity(scope, name)?;
        if (subtype == supertype || !self.program.is_a(subtype, supertype))
            && !self.relations.has_lost_supertypes
        {
            let supertype = &self.program[supertype].declared.name;
            let problem = Problem::error(
                "not-a-subtype",
                name.span,
                format!("`{}` is not a subtype of `{supertype}`", name.text),
            )
            .label(
                self.syntax.entities[subtype.0].0.name.span,
                format!("this has no `SUBTYPE OF ({supertype})`"),
            );
            self.report(problem);
        }
        Some(subtype)
    }
}
