//! Expressions, with all that can be decided at compile time decided.

use super::{
    AlgorithmId, AttributeId, ConstantId, EntityId, Kind, Named, PlaceId, Type, TypeId, VariableId,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub op: Op,
    pub operands: Vec<Expr>,
    pub ty: Type,
    /// For a LOGICAL that a statement returns or assigns, the number of its place.
    pub place: Option<u32>,
}

/// The comments name the operands.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Integer(i64),
    Real(f64),
    String(String),
    Bits(String),
    /// `None` is UNKNOWN.
    Logical(Option<bool>),
    Unset,
    /// In a LET: the variable is assigned before it is read.
    Later,
    Pi,
    E,
    /// In upper case.
    Item(String),
    This,
    Variable(VariableId),
    Constant(ConstantId),
    /// Where and why the schema's text is faulty.
    Uncompiled(String),

    /// base
    Attribute(Access),
    /// base
    Group(EntityId),
    /// base, of which only the entity's own attributes count
    Part(EntityId),
    /// base, index
    Index,
    /// base, first, last
    Slice,
    /// arguments
    Call(AlgorithmId),
    /// the entity's own explicit attributes
    Construct(EntityId),
    /// arguments
    Builtin(Builtin),
    /// elements
    List,
    /// element, count, element, count, ...
    Repeated,
    /// source, condition
    Query(QueryForm, VariableId),

    Not,
    And,
    Or,
    Xor,
    /// the two comparisons of an interval
    Interval,
    Compare(Comparison),
    Same,
    /// element, aggregate
    In,
    Like,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Power,
    Join,
    /// aggregate, element
    Append,
    /// aggregate, the elements to append one by one
    AppendEach,
    /// aggregate, element
    Prepend,
    /// aggregate, element
    Without,

    /// value
    Is(Named),
    /// value
    IsSimple(Simple),
    /// value
    CountTypes(Vec<Named>),
    /// instance
    UsedIn(EntityId, AttributeId),
    /// instance
    UsedAnywhere,
    /// instance
    UsedNowhere,
    /// instance, aggregate: their intersection, with this inverse attribute of the instance on
    /// the left or, with `false`, on the right
    UsersAmong(AttributeId, bool),
    /// condition: whether it is TRUE or in doubt, which it keeps to itself
    MayHold,
    /// population, condition: the members for which the condition might be TRUE
    Narrowed(VariableId),
    /// population of an entity, a test of one attribute: the same, or no members if none passes
    Sampled(VariableId, EntityId, AttributeId),
    /// the condition of a query, which depends only on the type of the query's variable
    PerType,
    /// population, instance: the members that might refer to the instance
    ReferringTo(EntityId, AttributeId),
    /// The instances of an entity that are used in any of these roles.
    UsedAmong(EntityId, Vec<(EntityId, AttributeId)>),
    /// instance, what the variable's instance gives, the instances next to that one: the result
    /// of this function, or `?` if it must run to find out
    Gathered(AlgorithmId, VariableId),
    /// a number that is the same throughout a rule, and is worked out when first needed
    Once,

    /// the source of a query whose outcome may violate a rule
    Suspects(Allowance),
    /// aggregate: its elements violate a rule if there are more than so many
    AtMost(usize),
    /// the call of a function whose FALSE may violate a rule
    Blamed,
    /// value, and what to show with it if it is the one that the place is blamed for
    Noted(PlaceId),

    /// value
    Convert(Conversion),
    /// aggregate, what each element becomes
    Each(VariableId),
    /// element, low, high
    Filling,
    /// base, index, element
    WithElement,
    /// base, first, last, part
    WithSlice,
    /// base, value
    WithAttribute(Access),
    /// list, element, position
    Inserted,
    /// list, position
    Removed,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Access {
    Known(AttributeId),
    /// With the name of its type, which a subtype may have narrowed.
    Typed(AttributeId),
    /// Whichever of these the instance has.
    AnyOf(Vec<AttributeId>),
    /// Looked up at run time; the name, and the attributes that it may turn out to be.
    Named(String, Vec<AttributeId>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Conversion {
    /// To the representation of the expression's type.
    Scalar,
    /// Attaches the name of a defined type.
    Tag(TypeId),
    /// For an ARRAY, a second operand is its first index.
    Kind(Kind),
    /// An item's place in an enumeration.
    Rank(TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum QueryForm {
    Filter,
    Count,
    Any,
    None,
    /// `Any` and `None` that stop at the first element to settle them.
    FirstAny,
    FirstNone,
    /// `None` as a whole clause of a global rule.
    NoOffender,
}

/// How many elements may pass a query's condition, for all to be well.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Allowance {
    AtMost(usize),
    NeedsAll,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    /// The test that holds where this one is FALSE.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    /// The same test with the operands swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Builtin {
    Abs,
    /// A function from REAL to REAL, by its name in lower case.
    Math(&'static str),
    Atan,
    Exists,
    Format,
    HighBound,
    HighIndex,
    Length,
    LowBound,
    LowIndex,
    Nvl,
    Odd,
    RolesOf,
    SizeOf,
    TypeOf,
    UsedIn,
    Value,
    ValueIn,
    ValueUnique,
}

/// A name in TYPEOF that no schema declares, such as `Real` or `List`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Simple(pub &'static str);

impl Expr {
    pub fn new(op: Op, operands: impl Into<Vec<Expr>>, ty: Type) -> Self {
        Self {
            op,
            operands: operands.into(),
            ty,
            place: None,
        }
    }

    pub fn leaf(op: Op, ty: Type) -> Self {
        Self::new(op, [], ty)
    }

    pub fn unset() -> Self {
        Self::leaf(Op::Unset, Type::Indeterminate)
    }

    pub fn integer(value: i64) -> Self {
        Self::leaf(Op::Integer(value), Type::Integer)
    }

    /// Visits this expression and all within it, outermost first.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        self.operands.iter().for_each(|operand| operand.walk(visit));
    }

    /// Visits all within this expression, and then it.
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.operands
            .iter_mut()
            .for_each(|operand| operand.rewrite(visit));
        visit(self);
    }

    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.any(test))
    }

    pub fn mentions(&self, variable: VariableId) -> bool {
        self.any(&|expr| expr.op == Op::Variable(variable))
    }

    /// Whether evaluating this always evaluates a part, which may cast doubt.
    pub fn surely_evaluates(&self, part: &Expr) -> bool {
        let sure = match self.op {
            Op::And
            | Op::Or
            | Op::Interval
            | Op::Builtin(Builtin::Nvl)
            | Op::Query(..)
            | Op::Each(_) => &self.operands[..1],
            _ => &self.operands[..],
        };
        self == part || sure.iter().any(|operand| operand.surely_evaluates(part))
    }

    /// Whether it reads a variable that it does not itself bind.
    pub fn has_free_variables(&self) -> bool {
        let mut bound = Vec::new();
        self.walk(&mut |expr| bound.extend(expr.bound_variable()));
        self.any(&|expr| matches!(expr.op, Op::Variable(id) if !bound.contains(&id)))
    }

    /// The variable that this is, or is a part of.
    pub fn root(&self) -> Option<VariableId> {
        match self.op {
            Op::Variable(id) => Some(id),
            Op::Attribute(_) | Op::Group(_) | Op::Index | Op::Slice => self.operands[0].root(),
            _ => None,
        }
    }

    /// The variable that this binds for the operands after its first.
    pub fn bound_variable(&self) -> Option<VariableId> {
        if let Op::Query(_, id)
        | Op::Narrowed(id)
        | Op::Sampled(id, ..)
        | Op::Each(id)
        | Op::Gathered(_, id) = self.op
        {
            Some(id)
        } else {
            None
        }
    }
}

impl Access {
    pub fn attributes(&self) -> &[AttributeId] {
        match self {
            Access::Known(id) | Access::Typed(id) => std::slice::from_ref(id),
            Access::AnyOf(ids) | Access::Named(_, ids) => ids,
        }
    }
}
