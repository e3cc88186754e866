//! The syntax tree. Names are as written, and nothing is resolved.

use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Schema {
    pub name: Name,
    pub interfaces: Vec<Interface>,
    pub declarations: Declarations,
    /// From `SCHEMA` to the `;` after `END_SCHEMA`.
    pub span: Span,
}

/// `USE FROM` or `REFERENCE FROM`.
#[derive(Debug)]
pub struct Interface {
    pub is_use: bool,
    pub schema: Name,
    /// Empty when the whole schema is interfaced.
    pub items: Vec<InterfaceItem>,
}

#[derive(Debug)]
pub struct InterfaceItem {
    pub name: Name,
    pub alias: Option<Name>,
}

/// What a schema or the head of an algorithm declares, each kind in source order.
/// The span of a declaration runs from its first word to its last `;`.
#[derive(Debug, Default)]
pub struct Declarations {
    pub constants: Vec<Constant>,
    pub types: Vec<TypeDeclaration>,
    pub entities: Vec<Entity>,
    pub constraints: Vec<SubtypeConstraint>,
    /// Functions and procedures.
    pub algorithms: Vec<Algorithm>,
    pub rules: Vec<Rule>,
}

#[derive(Debug)]
pub struct Constant {
    pub name: Name,
    pub ty: Type,
    pub value: Expr,
    pub span: Span,
}

#[derive(Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    pub underlying: Underlying,
    pub rules: Vec<DomainRule>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Underlying {
    Concrete(Type),
    Enumeration(Choices),
    Select(Choices),
}

/// The items of an enumeration or the members of a select.
#[derive(Debug, Default)]
pub struct Choices {
    pub extensible: bool,
    pub generic_entity: bool,
    pub based_on: Option<Name>,
    pub items: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Integer,
    Real { precision: Option<Box<Expr>> },
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Named(Name),
    Aggregate(Box<AggregateType>),
    Generic { label: Option<Name> },
    GenericEntity { label: Option<Name> },
}

#[derive(Clone, Debug)]
pub struct Width {
    pub size: Box<Expr>,
    pub fixed: bool,
}

#[derive(Clone, Debug)]
pub struct AggregateType {
    pub kind: AggregateKind,
    /// The label of `AGGREGATE : label`.
    pub label: Option<Name>,
    pub bounds: Option<(Expr, Expr)>,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    Array,
    List,
    Set,
    Bag,
    /// `AGGREGATE`: any of the four.
    Any,
}

#[derive(Debug)]
pub struct Entity {
    pub name: Name,
    pub is_abstract: bool,
    pub supertype_of: Option<SupertypeExpr>,
    pub supertypes: Vec<Name>,
    /// `a, b : T;` gives two attributes with the same span.
    pub explicit: Vec<ExplicitAttribute>,
    pub derived: Vec<DerivedAttribute>,
    pub inverse: Vec<InverseAttribute>,
    pub unique: Vec<UniqueRule>,
    pub rules: Vec<DomainRule>,
    pub span: Span,
}

#[derive(Debug)]
pub enum SupertypeExpr {
    Entity(Name),
    OneOf(Vec<SupertypeExpr>),
    And(Vec<SupertypeExpr>),
    AndOr(Vec<SupertypeExpr>),
}

#[derive(Debug)]
pub struct SubtypeConstraint {
    pub name: Name,
    pub entity: Name,
    pub is_abstract: bool,
    pub total_over: Vec<Name>,
    pub expr: Option<SupertypeExpr>,
}

/// `name`, or `SELF\group.name` with an optional `RENAMED`.
#[derive(Clone, Debug)]
pub struct AttributeName {
    pub group: Option<Name>,
    pub name: Name,
    pub renamed: Option<Name>,
}

#[derive(Debug)]
pub struct ExplicitAttribute {
    pub name: AttributeName,
    pub optional: bool,
    pub ty: Type,
    pub span: Span,
}

#[derive(Debug)]
pub struct DerivedAttribute {
    pub name: AttributeName,
    pub ty: Type,
    pub value: Expr,
    pub span: Span,
}

#[derive(Debug)]
pub struct InverseAttribute {
    pub name: AttributeName,
    /// An entity, or a SET or BAG of one.
    pub ty: Type,
    /// The `entity` of `FOR entity.attribute`.
    pub for_entity: Option<Name>,
    pub for_attribute: Name,
    pub span: Span,
}

#[derive(Debug)]
pub struct UniqueRule {
    pub label: Option<Name>,
    pub attributes: Vec<AttributeName>,
    pub span: Span,
}

#[derive(Debug)]
pub struct DomainRule {
    pub label: Option<Name>,
    pub condition: Expr,
    pub span: Span,
}

/// A function or, without a result, a procedure.
#[derive(Debug)]
pub struct Algorithm {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub body: Body,
    pub span: Span,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    pub is_var: bool,
    pub ty: Type,
}

#[derive(Debug, Default)]
pub struct Body {
    pub declarations: Declarations,
    pub locals: Vec<Local>,
    pub statements: Vec<Statement>,
}

#[derive(Debug)]
pub struct Local {
    pub name: Name,
    pub ty: Type,
    pub initial: Option<Expr>,
}

#[derive(Debug)]
pub struct Rule {
    pub name: Name,
    pub entities: Vec<Name>,
    pub body: Body,
    pub rules: Vec<DomainRule>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// `BEGIN ... END;`, or empty for the null statement.
    Block(Vec<Statement>),
    Alias {
        name: Name,
        target: Expr,
        body: Vec<Statement>,
    },
    Assign {
        target: Expr,
        value: Expr,
    },
    /// A procedure call, `INSERT` and `REMOVE` included.
    Call {
        name: Name,
        arguments: Vec<Expr>,
    },
    Case {
        selector: Expr,
        arms: Vec<CaseArm>,
        otherwise: Option<Box<Statement>>,
    },
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Repeat(Box<Repeat>),
    Return(Option<Expr>),
    Escape,
    Skip,
}

#[derive(Debug)]
pub struct CaseArm {
    pub labels: Vec<Expr>,
    pub action: Statement,
}

#[derive(Debug)]
pub struct Repeat {
    pub counter: Option<Counter>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Counter {
    pub name: Name,
    pub from: Expr,
    pub to: Expr,
    pub by: Option<Expr>,
}

/// Parentheses leave no node, but the span of a bracketed expression includes them.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Integer(i64),
    Real(f64),
    /// A simple or encoded string, decoded.
    String(String),
    /// The bits, as the characters `0` and `1`.
    Bits(String),
    /// `None` is UNKNOWN.
    Logical(Option<bool>),
    Indeterminate,
    SelfValue,
    Pi,
    ConstE,
    /// A variable, attribute, constant, enumeration item, type, population or bare call.
    Name(Name),
    /// A call of a function, built-in ones included, or an entity constructor.
    Call {
        name: Name,
        arguments: Vec<Expr>,
    },
    /// `base.name`, which may also be an enumeration item.
    Attribute {
        base: Box<Expr>,
        name: Name,
    },
    Group {
        base: Box<Expr>,
        entity: Name,
    },
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
        end: Option<Box<Expr>>,
    },
    Unary {
        operator: UnaryOperator,
        operand: Box<Expr>,
    },
    Binary {
        operator: BinaryOperator,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    Interval(Box<Interval>),
    Aggregate(Vec<Element>),
    Query {
        variable: Name,
        source: Box<Expr>,
        condition: Box<Expr>,
    },
}

#[derive(Clone, Debug)]
pub struct Interval {
    pub low: Expr,
    pub low_inclusive: bool,
    pub item: Expr,
    pub high_inclusive: bool,
    pub high: Expr,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub value: Expr,
    pub repetition: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Minus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Power,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    /// `||`
    Join,
    Add,
    Subtract,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `:=:`
    Same,
    /// `:<>:`
    NotSame,
    In,
    Like,
}
