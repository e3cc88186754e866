//! The static description of a schema, as a generated crate writes it down.

/// The types of the functions that generated code puts in the tables. They are written in terms
/// of evaluation, which needs these tables, and so the evaluator supplies them.
pub trait Signatures {
    type Derivation: Copy;
    type Bound: Copy;
    type DomainRule: Copy;
    type GlobalRule: Copy;
    /// Derives `?`.
    const NOTHING: Self::Derivation;
}

/// What has the [`Signatures`].
pub enum Code {}

/// An entity or a named type. Entities come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub u16);

/// One declaration of an attribute; a redeclaration has an id of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AttributeId(pub u16);

/// An enumeration item. Items of one name share an id across enumerations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Item(pub u16);

pub struct Tables {
    pub name: &'static str,
    pub sha256: &'static str,
    /// The spellings of FILE_SCHEMA that mean this schema; the first goes into new models.
    /// One that ends in `*` stands for the drafts whose names begin so.
    pub file_schemas: &'static [&'static str],
    /// Whether models may hold entities and types that these tables lack.
    pub partial: bool,
    pub entities: &'static [Entity],
    pub types: &'static [NamedType],
    pub attributes: &'static [Attribute],
    /// Starts with the unbounded shape of each [`Kind`], in that enum's order.
    pub shapes: &'static [Shape],
    /// Upper case and sorted.
    pub items: &'static [&'static str],
    pub rules: &'static [GlobalRule],
    /// The name and text of each function that a rule calls, and of each global rule.
    pub sources: &'static [(&'static str, &'static str)],
    /// Every `SCHEMA.NAME` of the types that more than [`Tables::name`] has a name for.
    pub qualified_names: &'static [(TypeId, &'static str)],
}

pub struct Entity {
    pub name: &'static str,
    pub supertypes: &'static [TypeId],
    pub is_abstract: bool,
    /// Whether the schema has subtypes of it that these tables leave out.
    pub has_omitted_subtypes: bool,
    pub attributes: &'static [AttributeId],
    pub constraints: &'static [Constraint],
    pub unique: &'static [UniqueRule],
    pub rules: &'static [DomainRule],
}

impl Entity {
    pub const PLAIN: Entity = Entity {
        name: "",
        supertypes: &[],
        is_abstract: false,
        has_omitted_subtypes: false,
        attributes: &[],
        constraints: &[],
        unique: &[],
        rules: &[],
    };
}

/// Which subtypes of an entity may appear together in one instance.
pub enum Constraint {
    Subtype(TypeId),
    OneOf(&'static [Constraint]),
    And(&'static [Constraint]),
    AndOr(&'static [Constraint]),
    TotalOver(&'static [TypeId]),
}

pub struct NamedType {
    pub name: &'static str,
    pub underlying: Underlying,
    pub rules: &'static [DomainRule],
}

pub enum Underlying {
    Defined(DataType),
    Enumeration(&'static [Item]),
    Select(&'static [TypeId]),
}

pub enum DataType {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Width),
    Binary(Width),
    Named(TypeId),
    /// An index into [`Tables::shapes`], and the type of the elements.
    Aggregate(u16, &'static DataType),
    Generic,
}

#[derive(Clone, Copy)]
pub enum Width {
    Any,
    AtMost(Bound),
    Exactly(Bound),
}

#[derive(Clone, Copy)]
pub enum Bound {
    Fixed(i64),
    Open,
    /// Depends on the instance that holds the value.
    Computed(<Code as Signatures>::Bound),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An aggregate initialiser, which takes the kind of whatever it meets.
    Undecided,
    List,
    Set,
    Bag,
    Array,
}

pub struct Shape {
    pub kind: Kind,
    pub low: Bound,
    pub high: Bound,
    pub unique: bool,
    pub optional: bool,
}

impl Shape {
    pub const fn new(kind: Kind, low: Bound, high: Bound) -> Self {
        Self {
            kind,
            low,
            high,
            unique: false,
            optional: false,
        }
    }

    pub const fn unique(self) -> Self {
        Self {
            unique: true,
            ..self
        }
    }

    pub const fn optional(self) -> Self {
        Self {
            optional: true,
            ..self
        }
    }
}

pub type Derivation = <Code as Signatures>::Derivation;

pub struct Attribute {
    pub(crate) owner: TypeId,
    pub(crate) name: &'static str,
    pub(crate) ty: DataType,
    pub(crate) source: Source,
    pub(crate) optional: bool,
    pub(crate) redeclares: Option<AttributeId>,
    pub(crate) traced: bool,
    pub(crate) recursive: bool,
    pub(crate) costly: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Source {
    Explicit,
    Derived(Derivation),
    /// The users of one entity through one of its attributes.
    Inverse(TypeId, AttributeId),
}

impl Attribute {
    pub const fn explicit(owner: TypeId, name: &'static str, ty: DataType) -> Self {
        Self {
            owner,
            name,
            ty,
            source: Source::Explicit,
            optional: false,
            redeclares: None,
            traced: false,
            recursive: false,
            costly: false,
        }
    }

    pub const fn derived(owner: TypeId, name: &'static str, ty: DataType, by: Derivation) -> Self {
        Self {
            source: Source::Derived(by),
            ..Self::explicit(owner, name, ty)
        }
    }

    /// In the tables that a family's editions share, which only name it.
    pub const fn derived_by_each_edition(owner: TypeId, name: &'static str, ty: DataType) -> Self {
        Self::derived(owner, name, ty, <Code as Signatures>::NOTHING)
    }

    pub const fn inverse(
        owner: TypeId,
        name: &'static str,
        ty: DataType,
        user: TypeId,
        through: AttributeId,
    ) -> Self {
        Self {
            source: Source::Inverse(user, through),
            ..Self::explicit(owner, name, ty)
        }
    }

    pub const fn optional(self) -> Self {
        Self {
            optional: true,
            ..self
        }
    }

    /// `original` is the first declaration, however many lie between.
    pub const fn redeclares(self, original: AttributeId) -> Self {
        Self {
            redeclares: Some(original),
            ..self
        }
    }

    /// An INVERSE, USEDIN or ROLESOF follows this attribute backwards.
    pub const fn traced(self) -> Self {
        Self {
            traced: true,
            ..self
        }
    }

    /// The derivation may need itself, on this or another instance.
    pub const fn recursive(self) -> Self {
        Self {
            recursive: true,
            costly: true,
            ..self
        }
    }

    /// In the plain translation.
    pub const fn unremembered(self) -> Self {
        Self {
            costly: false,
            ..self
        }
    }

    /// The derivation may take long enough to be worth remembering.
    pub const fn costly(self) -> Self {
        Self {
            costly: true,
            ..self
        }
    }
}

/// A clause as the schema has it.
pub struct Clause {
    /// `Declaration.Label`
    pub name: &'static str,
    pub line: u32,
    pub text: &'static str,
    pub(crate) defect: Option<&'static Defect>,
}

impl Clause {
    pub const fn new(name: &'static str, line: u32, text: &'static str) -> Self {
        Self {
            name,
            line,
            text,
            defect: None,
        }
    }

    pub const fn known_defect(self, defect: &'static Defect) -> Self {
        Self {
            defect: Some(defect),
            ..self
        }
    }
}

/// A fault in a clause itself.
pub struct Defect {
    pub reason: &'static str,
    /// TRUE if a violation is due to it. That of a global rule is given `?`.
    pub applies: <Code as Signatures>::DomainRule,
}

/// A statement that gives a LOGICAL, for a report to point at.
pub struct Place {
    /// The function or rule that it is in.
    pub(crate) owner: &'static str,
    pub(crate) line: u32,
    pub(crate) text: &'static str,
    /// A name for each value that is shown with it.
    pub(crate) labels: &'static [&'static str],
    /// Whether it only passes on what an earlier statement decided, if one did.
    pub(crate) continues: bool,
    /// The value that violates a rule.
    pub(crate) blamed: bool,
}

impl Place {
    pub const fn new(owner: &'static str, line: u32, text: &'static str) -> Self {
        Self {
            owner,
            line,
            text,
            labels: &[],
            continues: false,
            blamed: false,
        }
    }

    pub const fn showing(self, labels: &'static [&'static str]) -> Self {
        Self { labels, ..self }
    }

    pub const fn continuing(self) -> Self {
        Self {
            continues: true,
            ..self
        }
    }

    pub const fn blamed_for_true(self) -> Self {
        Self {
            blamed: true,
            ..self
        }
    }
}

pub struct DomainRule {
    pub clause: Clause,
    pub check: <Code as Signatures>::DomainRule,
    /// The chains of attributes that the clause reads from SELF, to explain a violation.
    pub operands: &'static [&'static [AttributeId]],
}

pub struct UniqueRule {
    pub clause: Clause,
    pub attributes: &'static [AttributeId],
}

/// One clause of a global rule.
pub struct GlobalRule {
    pub clause: Clause,
    pub entities: &'static [TypeId],
    pub check: <Code as Signatures>::GlobalRule,
    /// Report each offender of a QUERY over a population, not the rule as a whole.
    pub per_instance: bool,
}

impl TypeId {
    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }
}

impl Item {
    pub fn __name(self, tables: &Tables) -> &'static str {
        tables.item_name(self)
    }
}

impl AttributeId {
    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }
}

impl Tables {
    #[inline]
    pub(crate) fn attribute(&self, id: AttributeId) -> &'static Attribute {
        &self.attributes[id.index()]
    }

    /// The first declaration of an attribute.
    pub(crate) fn original(&self, id: AttributeId) -> AttributeId {
        self.attribute(id).redeclares.unwrap_or(id)
    }

    pub(crate) fn entity(&self, id: TypeId) -> &'static Entity {
        &self.entities[id.index()]
    }

    #[inline]
    pub(crate) fn is_entity(&self, id: TypeId) -> bool {
        id.index() < self.entities.len()
    }

    /// `None` for an entity.
    #[inline]
    pub(crate) fn named_type(&self, id: TypeId) -> Option<&'static NamedType> {
        self.types.get(id.index().wrapping_sub(self.entities.len()))
    }

    pub(crate) fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..(self.entities.len() + self.types.len()) as u16).map(TypeId)
    }

    pub(crate) fn name_of(&self, id: TypeId) -> &'static str {
        self.named_type(id)
            .map_or_else(|| self.entity(id).name, |named| named.name)
    }

    /// Each name that a file or a user may have for a type. Of two alike the later counts, since
    /// nothing interfaced displaces what the root schema calls so.
    pub(crate) fn names(&self) -> impl DoubleEndedIterator<Item = (TypeId, &'static str)> {
        let mut is_interfaced = vec![false; self.entities.len() + self.types.len()];
        self.qualified_names
            .iter()
            .for_each(|(id, _)| is_interfaced[id.index()] = true);
        let (interfaced, own): (Vec<_>, Vec<_>) =
            self.type_ids().partition(|id| is_interfaced[id.index()]);
        let declared = interfaced
            .into_iter()
            .chain(own)
            .map(|id| (id, self.name_of(id)));
        declared.chain(self.names_in_root())
    }

    /// What the root schema calls the types that have names in other schemas too.
    pub(crate) fn names_in_root(&self) -> impl DoubleEndedIterator<Item = (TypeId, &'static str)> {
        self.qualified_names.iter().filter_map(|&(id, qualified)| {
            Some((id, qualified.strip_prefix(self.name)?.strip_prefix('.')?))
        })
    }

    /// The names that TYPEOF has for a type, the declaring schema's first.
    pub(crate) fn qualified_names_of(&self, id: TypeId) -> Vec<String> {
        let listed = self.qualified_names.iter().filter(|(ty, _)| *ty == id);
        let names: Vec<String> = listed.map(|(_, name)| (*name).to_owned()).collect();
        if names.is_empty() {
            vec![format!("{}.{}", self.name, self.name_of(id))]
        } else {
            names
        }
    }

    pub(crate) fn item(&self, upper_case: &[u8]) -> Option<Item> {
        let found = self
            .items
            .binary_search_by(|item| item.as_bytes().cmp(upper_case));
        found.ok().map(|index| Item(index as u16))
    }

    pub(crate) fn item_name(&self, item: Item) -> &'static str {
        self.items[usize::from(item.0)]
    }

    #[inline]
    pub(crate) fn shape(&self, index: u16) -> &'static Shape {
        &self.shapes[usize::from(index)]
    }

    /// Follows defined types down to a simple type, aggregate, enumeration, select or entity.
    #[inline]
    pub(crate) fn resolve<'t>(&self, mut ty: &'t DataType) -> &'t DataType {
        while let DataType::Named(id) = ty
            && let Some(NamedType {
                underlying: Underlying::Defined(inner),
                ..
            }) = self.named_type(*id)
        {
            ty = inner;
        }
        ty
    }

    /// What an enumeration or select offers, through any defined types above it.
    pub(crate) fn choices(&self, ty: &DataType) -> Option<&'static Underlying> {
        match self.resolve(ty) {
            DataType::Named(id) => self.named_type(*id).map(|named| &named.underlying),
            _ => None,
        }
    }

    pub(crate) fn is_select(&self, ty: &DataType) -> bool {
        matches!(self.choices(ty), Some(Underlying::Select(_)))
    }

    /// Whether a value of the type, or any element of it, has a name that a file leaves out.
    pub(crate) fn has_defined_type(&self, ty: &DataType) -> bool {
        match *ty {
            DataType::Named(id) => !self.is_entity(id) && !self.is_select(ty),
            DataType::Aggregate(_, element) => self.has_defined_type(element),
            _ => false,
        }
    }

    /// The type of the elements, below every level of aggregation.
    pub(crate) fn innermost<'t>(&self, mut ty: &'t DataType) -> &'t DataType {
        while let DataType::Aggregate(_, element) = self.resolve(ty) {
            ty = element;
        }
        ty
    }

    /// The explicit attributes that an entity adds to those of its supertypes.
    pub(crate) fn own_fields(&self, entity: TypeId) -> impl Iterator<Item = AttributeId> {
        self.entity(entity)
            .attributes
            .iter()
            .copied()
            .filter(|&id| {
                let attribute = self.attribute(id);
                matches!(attribute.source, Source::Explicit) && attribute.redeclares.is_none()
            })
    }

    /// The type as EXPRESS writes it.
    pub(crate) fn describe(&self, ty: &DataType) -> String {
        let bound = |bound: Bound| match bound {
            Bound::Fixed(value) => value.to_string(),
            Bound::Open => "?".to_owned(),
            Bound::Computed(_) => "..".to_owned(),
        };
        let sized = |name: &str, width: Width| match width {
            Width::Any => name.to_owned(),
            Width::AtMost(size) => format!("{name}({})", bound(size)),
            Width::Exactly(size) => format!("{name}({}) FIXED", bound(size)),
        };
        match ty {
            DataType::Integer => "INTEGER".to_owned(),
            DataType::Real => "REAL".to_owned(),
            DataType::Number => "NUMBER".to_owned(),
            DataType::Boolean => "BOOLEAN".to_owned(),
            DataType::Logical => "LOGICAL".to_owned(),
            DataType::Generic => "GENERIC".to_owned(),
            DataType::String(width) => sized("STRING", *width),
            DataType::Binary(width) => sized("BINARY", *width),
            DataType::Named(id) => self.name_of(*id).to_owned(),
            DataType::Aggregate(shape, element) => {
                let shape = self.shape(*shape);
                format!(
                    "{} [{}:{}] OF {}{}{}",
                    shape.kind.keyword(),
                    bound(shape.low),
                    bound(shape.high),
                    if shape.optional { "OPTIONAL " } else { "" },
                    if shape.unique { "UNIQUE " } else { "" },
                    self.describe(element)
                )
            }
        }
    }
}

impl Kind {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Kind::Undecided => "AGGREGATE",
            Kind::List => "LIST",
            Kind::Set => "SET",
            Kind::Bag => "BAG",
            Kind::Array => "ARRAY",
        }
    }
}
