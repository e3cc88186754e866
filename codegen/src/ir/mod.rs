//! A checked schema. Every name is an index, and every expression has a type.

mod expr;
mod facts;
mod numeric;
mod statement;
mod types;

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

pub use expr::{Access, Allowance, Builtin, Comparison, Conversion, Expr, Op, QueryForm, Simple};
pub use numeric::{OnNumbers, Sort};
pub use statement::{Repeat, Statement};
pub use types::{Aggregate, Bound, Kind, Named, Repr, Type, Width};

macro_rules! arenas {
    ($($id:ident: $field:ident $item:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl Index<$id> for Program {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl IndexMut<$id> for Program {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0]
            }
        }
    )*};
}

arenas! {
    EntityId: entities Entity;
    TypeId: types NamedType;
    AttributeId: attributes Attribute;
    ConstantId: constants Constant;
    AlgorithmId: algorithms Algorithm;
    RuleId: rules GlobalRule;
    VariableId: variables Variable;
    BoundId: bounds Expr;
    PlaceId: places Place;
}

/// The root schema, and all that it interfaces.
#[derive(Default)]
pub struct Program {
    pub name: String,
    /// If it is what the editions of a family share, their names, oldest first.
    pub editions: Vec<String>,
    pub sha256: String,
    /// The remarks at the head of the schema's file, where publishers put their copyright.
    pub notice: String,
    pub entities: Vec<Entity>,
    pub types: Vec<NamedType>,
    pub attributes: Vec<Attribute>,
    pub constants: Vec<Constant>,
    pub algorithms: Vec<Algorithm>,
    pub rules: Vec<GlobalRule>,
    pub variables: Vec<Variable>,
    /// The bounds and widths that are not constant.
    pub bounds: Vec<Expr>,
    pub places: Vec<Place>,
    /// For the first declaration of an attribute, the later ones.
    pub redeclarations: BTreeMap<AttributeId, Vec<AttributeId>>,
}

/// What every declaration has.
#[derive(Clone, Default)]
pub struct Declared {
    pub name: String,
    pub line: u32,
    /// The EXPRESS, as written.
    pub text: String,
    pub remark: String,
    /// Whether the root schema declares or interfaces it.
    pub is_visible: bool,
    /// For an entity or type, each `SCHEMA.NAME` that it has, the declaring schema's first.
    pub qualified_names: Vec<String>,
    pub history: History,
}

/// What a family's editions make of a declaration that they share. It is empty outside a family.
#[derive(Clone, Default)]
pub struct History {
    /// Those that have it, oldest first.
    pub editions: Vec<String>,
    /// The same for each item of an enumeration.
    pub items: BTreeMap<String, Vec<String>>,
    /// Each other name that it has, after the edition.
    pub names: Vec<(String, String)>,
    /// Whether it was taken from an edition other than the newest.
    pub is_legacy: bool,
    /// For an attribute that only reads another with an older type, the edition of that type.
    pub as_in: Option<String>,
    /// For an entity, what it must be given in the newest edition that has it.
    pub mandatory: Option<Vec<AttributeId>>,
}

#[derive(Default)]
pub struct Entity {
    pub declared: Declared,
    pub is_abstract: bool,
    pub supertypes: Vec<EntityId>,
    pub subtypes: Vec<EntityId>,
    /// All its supertypes and then itself, in the order of their attributes.
    pub lineage: Vec<EntityId>,
    pub attributes: Vec<AttributeId>,
    pub constraints: Vec<Constraint>,
    pub unique: Vec<UniqueRule>,
    pub rules: Vec<Clause>,
}

#[derive(Clone)]
pub enum Constraint {
    Subtype(EntityId),
    OneOf(Vec<Constraint>),
    And(Vec<Constraint>),
    AndOr(Vec<Constraint>),
    TotalOver(Vec<EntityId>),
}

pub struct NamedType {
    pub declared: Declared,
    pub underlying: Underlying,
    pub is_extensible: bool,
    pub rules: Vec<Clause>,
}

pub enum Underlying {
    Defined(Type),
    /// In upper case; those of bases and extensions included.
    Enumeration(Vec<String>),
    /// Those of bases and extensions included.
    Select(Vec<Named>),
}

pub struct Attribute {
    pub declared: Declared,
    pub owner: EntityId,
    pub ty: Type,
    pub optional: bool,
    pub source: Source,
    /// The first declaration, which may be this one.
    pub original: AttributeId,
    /// Whether its derivation may need itself.
    pub is_recursive: bool,
    /// Whether its derivation may be worth remembering.
    pub is_costly: bool,
    /// See [`Program::may_fail`].
    pub may_fail: bool,
}

pub enum Source {
    Explicit,
    Derived(Expr),
    /// The entity of the users, and the first declaration of their attribute.
    Inverse(EntityId, AttributeId),
}

/// A WHERE clause. Its name is its label and its text is its condition.
pub struct Clause {
    pub declared: Declared,
    pub condition: Expr,
    pub defect: Option<Defect>,
}

/// A fault in a clause itself, by which it is FALSE where it should not be.
pub struct Defect {
    pub reason: String,
    /// TRUE if a violation is due to it.
    pub applies: Expr,
}

/// A statement that gives a LOGICAL, for a report to point at.
#[derive(Default)]
pub struct Place {
    pub line: u32,
    /// The EXPRESS on one line, with the IF or CASE that it is directly under.
    pub text: String,
    /// The value that violates a rule.
    pub blamed: bool,
    /// Whether it only passes on what an earlier statement decided, if one did.
    pub continues: bool,
    /// A name for each value that is shown with it.
    pub labels: Vec<String>,
}

pub struct UniqueRule {
    pub declared: Declared,
    pub attributes: Vec<AttributeId>,
}

pub struct Constant {
    pub declared: Declared,
    pub ty: Type,
    pub value: Expr,
}

/// A function or, without a result, a procedure. Nested ones are listed like any other.
#[derive(Default)]
pub struct Algorithm {
    pub declared: Declared,
    pub parameters: Vec<VariableId>,
    pub result: Option<Type>,
    pub body: Vec<Statement>,
    /// The VAR parameters, whose last values a procedure gives back.
    pub outputs: Vec<VariableId>,
    /// The variables of enclosing algorithms that it uses, passed after the parameters.
    pub captures: Vec<VariableId>,
    /// Those of them that it assigns to, given back after the outputs.
    pub changed_captures: Vec<VariableId>,
    pub is_recursive: bool,
    pub is_memoised: bool,
    /// Whether it begins with an [`Op::Gathered`].
    pub gathers: bool,
    /// What it gives, if it also has a form for machine numbers.
    pub on_numbers: Option<OnNumbers>,
    /// Whether it notes the places that give FALSE.
    pub is_blamed: bool,
    /// See [`Program::may_fail`].
    pub may_fail: bool,
}

#[derive(Default)]
pub struct GlobalRule {
    pub declared: Declared,
    pub entities: Vec<EntityId>,
    pub body: Vec<Statement>,
    pub clauses: Vec<Clause>,
    /// Whether it comes from a user's own file, not from the schema.
    pub is_extra: bool,
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// The entity whose instances it holds, if it is a rule's population.
    pub population: Option<EntityId>,
    pub is_assigned: bool,
    /// Whether an element or attribute of it is assigned to.
    pub is_edited: bool,
    /// Whether it holds where a recursion has been, and is no part of the memo's key.
    pub is_guard: bool,
}

impl Program {
    pub fn entity_ids(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..self.entities.len()).map(EntityId)
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len()).map(TypeId)
    }

    pub fn attribute_ids(&self) -> impl Iterator<Item = AttributeId> + Clone + use<> {
        (0..self.attributes.len()).map(AttributeId)
    }

    pub fn constant_ids(&self) -> impl Iterator<Item = ConstantId> + use<> {
        (0..self.constants.len()).map(ConstantId)
    }

    pub fn algorithm_ids(&self) -> impl Iterator<Item = AlgorithmId> + use<> {
        (0..self.algorithms.len()).map(AlgorithmId)
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId)
    }

    /// A variable that the schema does not have, and that nothing assigns to.
    pub fn add_variable(&mut self, name: String, ty: Type) -> VariableId {
        self.variables.push(Variable {
            name,
            ty,
            population: None,
            is_assigned: false,
            is_edited: false,
            is_guard: false,
        });
        VariableId(self.variables.len() - 1)
    }

    pub fn declared(&self, named: Named) -> &Declared {
        match named {
            Named::Entity(id) => &self[id].declared,
            Named::Type(id) => &self[id].declared,
        }
    }

    /// Whether `entity` is `supertype` or one of its subtypes.
    pub fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self[entity].lineage.contains(&supertype)
    }

    /// The declarations of an entity and its supertypes, these first.
    pub fn all_attributes(
        &self,
        entity: EntityId,
    ) -> impl DoubleEndedIterator<Item = AttributeId> + Clone {
        self[entity]
            .lineage
            .iter()
            .flat_map(|&owner| self[owner].attributes.iter().copied())
    }

    /// The explicit attributes that an entity adds to those of its supertypes.
    pub fn own_fields(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> {
        let is_field = |&id: &AttributeId| {
            self[id].original == id && matches!(self[id].source, Source::Explicit)
        };
        self[entity].attributes.iter().copied().filter(is_field)
    }

    /// For each value that a file must give, the declaration in force.
    pub fn mandatory_fields(&self, entity: EntityId) -> Vec<AttributeId> {
        if let Some(fields) = &self[entity].declared.history.mandatory {
            return fields.clone();
        }
        let in_force = |original: AttributeId| {
            let mut declarations = self
                .all_attributes(entity)
                .filter(|&id| self[id].original == original);
            let is_given = declarations
                .clone()
                .all(|id| matches!(self[id].source, Source::Explicit));
            let is_mandatory = declarations.clone().any(|id| !self[id].optional);
            declarations
                .next_back()
                .filter(|_| is_given && is_mandatory)
        };
        self[entity]
            .lineage
            .iter()
            .flat_map(|&part| self.own_fields(part))
            .filter_map(in_force)
            .collect()
    }

    /// An entity and all its subtypes.
    pub fn descendants(&self, entity: EntityId) -> impl Iterator<Item = EntityId> {
        self.entity_ids()
            .filter(move |&other| self.is_a(other, entity))
    }
}
