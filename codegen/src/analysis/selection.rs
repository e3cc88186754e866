//! Which declarations go into the crate: those asked for, and all that they need.

use std::collections::BTreeSet;

use crate::diagnostic::closest;
use crate::ir::{
    Access, AlgorithmId, AttributeId, BoundId, Builtin, Clause, ConstantId, Conversion, EntityId,
    Expr, Named, Op, Program, RuleId, Source, Statement, Type, TypeId, Underlying,
};

#[derive(Default)]
pub struct Selection {
    pub entities: BTreeSet<EntityId>,
    pub types: BTreeSet<TypeId>,
    pub attributes: BTreeSet<AttributeId>,
    pub constants: BTreeSet<ConstantId>,
    pub algorithms: BTreeSet<AlgorithmId>,
    pub rules: BTreeSet<RuleId>,
    /// The bounds in the types of attributes and in defined types.
    pub bounds: BTreeSet<BoundId>,
    pub items: BTreeSet<String>,
    /// The attributes that something follows backwards.
    traced: BTreeSet<AttributeId>,
    traces_all: bool,
}

#[derive(Clone, Copy)]
enum Need {
    Named(Named),
    Attribute(AttributeId),
    Constant(ConstantId),
    Algorithm(AlgorithmId),
    Rule(RuleId),
}

struct Closure<'p> {
    program: &'p Program,
    selection: Selection,
    pending: Vec<Need>,
    /// Whether an inverse attribute brings its users along.
    follows_inverses: bool,
}

impl Selection {
    /// What the root schema declares or interfaces.
    pub fn whole(program: &Program) -> Self {
        let is_visible = |named: &Named| program.declared(*named).is_visible;
        let named = program
            .entity_ids()
            .map(Named::Entity)
            .chain(program.type_ids().map(Named::Type));
        let mut pending: Vec<Need> = named.filter(is_visible).map(Need::Named).collect();
        pending.extend(
            program
                .constant_ids()
                .filter(|&id| program[id].declared.is_visible)
                .map(Need::Constant),
        );
        pending.extend(
            program
                .algorithm_ids()
                .filter(|&id| program[id].declared.is_visible)
                .map(Need::Algorithm),
        );
        pending.extend(
            program
                .rule_ids()
                .filter(|&id| program[id].declared.is_visible)
                .map(Need::Rule),
        );
        let mut closure = Closure {
            program,
            selection: Selection::default(),
            pending,
            follows_inverses: true,
        };
        closure.complete();
        let entities = closure.selection.entities.clone();
        closure.add_rules_of(&entities);
        closure.selection
    }

    /// The named entities with their subtypes, and in the same way whatever their explicit
    /// attributes can refer to. The error is about a name that is no entity.
    pub fn only(program: &Program, names: &[String]) -> Result<Self, String> {
        let mut unvisited = names
            .iter()
            .map(|name| find_entity(program, name))
            .collect::<Result<Vec<_>, _>>()?;
        let (mut wanted, mut expanded) = (BTreeSet::new(), BTreeSet::new());
        while let Some(entity) = unvisited.pop() {
            if !wanted.insert(entity) {
                continue;
            }
            unvisited.extend(&program[entity].subtypes);
            let explicit = program
                .all_attributes(entity)
                .filter(|&id| matches!(program[id].source, Source::Explicit));
            let mut types: Vec<Named> = explicit.filter_map(|id| program[id].ty.named()).collect();
            while let Some(named) = types.pop() {
                match named {
                    Named::Entity(target) => unvisited.push(target),
                    Named::Type(id) if expanded.insert(id) => {
                        types.extend(parts(&program[id].underlying))
                    }
                    Named::Type(_) => {}
                }
            }
        }
        let mut pending: Vec<Need> = wanted
            .iter()
            .map(|&entity| Need::Named(Named::Entity(entity)))
            .collect();
        pending.extend(
            program
                .rule_ids()
                .filter(|&id| program[id].is_extra)
                .map(Need::Rule),
        );
        let mut closure = Closure {
            program,
            selection: Selection::default(),
            pending,
            follows_inverses: false,
        };
        closure.add_rules_of(&wanted);
        closure.add_inverses_between_entities();
        Ok(closure.selection)
    }

    pub fn is_traced(&self, original: AttributeId) -> bool {
        self.traces_all || self.traced.contains(&original)
    }

    pub fn has(&self, named: Named) -> bool {
        match named {
            Named::Entity(id) => self.entities.contains(&id),
            Named::Type(id) => self.types.contains(&id),
        }
    }
}

fn find_entity(program: &Program, name: &str) -> Result<EntityId, String> {
    program
        .entity_ids()
        .find(|&id| program[id].declared.name.eq_ignore_ascii_case(name))
        .ok_or_else(|| {
            let near = closest(
                name,
                program
                    .entities
                    .iter()
                    .map(|entity| entity.declared.name.as_str()),
            );
            let hint = near.map_or(String::new(), |near| format!("; did you mean `{near}`?"));
            format!("{} has no entity `{name}`{hint}", program.name)
        })
}

fn parts(underlying: &Underlying) -> Vec<Named> {
    match underlying {
        Underlying::Defined(ty) => ty.named().into_iter().collect(),
        Underlying::Select(members) => members.clone(),
        Underlying::Enumeration(_) => Vec::new(),
    }
}

impl Closure<'_> {
    /// A rule comes along when all the entities it is for do.
    fn add_rules_of(&mut self, entities: &BTreeSet<EntityId>) {
        let applies = |&id: &RuleId| {
            self.program[id]
                .entities
                .iter()
                .all(|entity| entities.contains(entity))
        };
        self.pending
            .extend(self.program.rule_ids().filter(applies).map(Need::Rule));
        self.complete();
    }

    fn add_inverses_between_entities(&mut self) {
        let (program, entities) = (self.program, &self.selection.entities);
        let is_between = |&id: &AttributeId| {
            entities.contains(&program[id].owner)
                && matches!(program[id].source, Source::Inverse(user, _) if entities.contains(&user))
        };
        self.pending.extend(
            program
                .attribute_ids()
                .filter(is_between)
                .map(Need::Attribute),
        );
        self.complete();
    }

    fn complete(&mut self) {
        let program = self.program;
        while let Some(need) = self.pending.pop() {
            match need {
                Need::Named(Named::Entity(id)) if self.selection.entities.insert(id) => {
                    self.entity(id)
                }
                Need::Named(Named::Type(id)) if self.selection.types.insert(id) => {
                    self.named_type(id)
                }
                Need::Attribute(id) if self.selection.attributes.insert(id) => self.attribute(id),
                Need::Constant(id) if self.selection.constants.insert(id) => {
                    self.pending.extend(program[id].ty.named().map(Need::Named));
                    self.expression(&program[id].value);
                }
                Need::Algorithm(id) if self.selection.algorithms.insert(id) => {
                    let signature = program[id]
                        .parameters
                        .iter()
                        .map(|&parameter| &program[parameter].ty)
                        .chain(&program[id].result);
                    self.pending
                        .extend(signature.filter_map(Type::named).map(Need::Named));
                    self.statements(&program[id].body);
                }
                Need::Rule(id) if self.selection.rules.insert(id) => {
                    program[id]
                        .entities
                        .iter()
                        .for_each(|&entity| self.need_entity(entity));
                    self.statements(&program[id].body);
                    self.clauses(&program[id].clauses);
                }
                _ => {}
            }
        }
    }

    fn need_entity(&mut self, entity: EntityId) {
        self.pending.push(Need::Named(Named::Entity(entity)));
    }

    fn entity(&mut self, id: EntityId) {
        let (program, entity) = (self.program, &self.program[id]);
        entity
            .supertypes
            .iter()
            .for_each(|&supertype| self.need_entity(supertype));
        let comes_along = |&id: &AttributeId| {
            self.follows_inverses || !matches!(program[id].source, Source::Inverse(..))
        };
        let keys = entity
            .unique
            .iter()
            .flat_map(|rule| rule.attributes.iter().copied());
        let attributes: Vec<AttributeId> = entity
            .attributes
            .iter()
            .copied()
            .filter(comes_along)
            .chain(keys)
            .collect();
        self.pending
            .extend(attributes.into_iter().map(Need::Attribute));
        self.clauses(&entity.rules);
    }

    fn named_type(&mut self, id: TypeId) {
        let named = &self.program[id];
        match &named.underlying {
            Underlying::Defined(ty) => self.stored_type(ty),
            Underlying::Enumeration(items) => self.selection.items.extend(items.iter().cloned()),
            Underlying::Select(members) => self
                .pending
                .extend(members.iter().copied().map(Need::Named)),
        }
        self.clauses(&named.rules);
    }

    fn attribute(&mut self, id: AttributeId) {
        let attribute = &self.program[id];
        self.need_entity(attribute.owner);
        self.pending.push(Need::Attribute(attribute.original));
        self.stored_type(&attribute.ty);
        match &attribute.source {
            Source::Explicit => {}
            Source::Derived(value) => self.expression(value),
            Source::Inverse(user, through) => self.trace(*user, *through),
        }
    }

    fn trace(&mut self, user: EntityId, through: AttributeId) {
        self.need_entity(user);
        self.pending.push(Need::Attribute(through));
        self.selection.traced.insert(through);
    }

    fn stored_type(&mut self, ty: &Type) {
        self.pending.extend(ty.named().map(Need::Named));
        for id in ty.computed_bounds() {
            self.selection.bounds.insert(id);
            self.expression(&self.program[id]);
        }
    }

    fn clauses(&mut self, clauses: &[Clause]) {
        for clause in clauses {
            self.expression(&clause.condition);
            (clause.defect.iter()).for_each(|defect| self.expression(&defect.applies));
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        Statement::expressions(statements)
            .into_iter()
            .for_each(|expr| self.expression(expr));
    }

    fn expression(&mut self, expr: &Expr) {
        expr.walk(&mut |expr| match &expr.op {
            Op::Item(item) => _ = self.selection.items.insert(item.clone()),
            Op::Constant(id) => self.pending.push(Need::Constant(*id)),
            Op::Call(id) => self.pending.push(Need::Algorithm(*id)),
            Op::Attribute(access) | Op::WithAttribute(access) => match access {
                // An entity that is left out has no instance to look the name up in.
                Access::Named(_, candidates) => {
                    let inverses = candidates
                        .iter()
                        .filter(|&&id| matches!(self.program[id].source, Source::Inverse(..)));
                    self.pending.extend(inverses.map(|&id| Need::Attribute(id)));
                }
                _ => self
                    .pending
                    .extend(access.attributes().iter().copied().map(Need::Attribute)),
            },
            Op::UsersAmong(id, _) => self.pending.push(Need::Attribute(*id)),
            Op::Group(id) | Op::Part(id) | Op::Construct(id) => self.need_entity(*id),
            Op::Is(named) => self.pending.push(Need::Named(*named)),
            Op::CountTypes(types) => self.pending.extend(types.iter().copied().map(Need::Named)),
            Op::Convert(Conversion::Tag(id) | Conversion::Rank(id)) => {
                self.pending.push(Need::Named(Named::Type(*id)))
            }
            Op::UsedIn(user, through) | Op::ReferringTo(user, through) => {
                self.trace(*user, *through)
            }
            Op::UsedAnywhere | Op::Builtin(Builtin::UsedIn | Builtin::RolesOf) => {
                self.selection.traces_all = true
            }
            _ => {}
        });
    }
}
