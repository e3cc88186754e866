//! From syntax trees to the IR: names, types, inheritance, and then every body.

mod attributes;
mod bodies;
mod captures;
mod classes;
mod declare;
mod defects;
mod excerpts;
mod expression;
mod inheritance;
mod interfaces;
mod order;
mod recursion;
mod scope;
mod statement;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use scope::{Scope, ScopeId};

use crate::diagnostic::Problem;
use crate::ir::{AttributeId, BoundId, EntityId, Program, TypeId};
use crate::load::Input;
use crate::source::Span;
use crate::syntax::ast;

/// The syntax behind each item of the program, at the same index, and the scope it is read in.
#[derive(Default)]
struct Syntax<'a> {
    entities: Vec<(&'a ast::Entity, ScopeId)>,
    types: Vec<(&'a ast::TypeDeclaration, ScopeId)>,
    constants: Vec<(&'a ast::Constant, ScopeId)>,
    /// The scope is the algorithm's own.
    algorithms: Vec<(&'a ast::Algorithm, ScopeId)>,
    rules: Vec<(&'a ast::Rule, ScopeId)>,
    constraints: Vec<(&'a ast::SubtypeConstraint, ScopeId)>,
    derivations: Vec<(AttributeId, &'a ast::DerivedAttribute)>,
    bounds: Vec<(&'a ast::Expr, Place)>,
}

/// Where an expression or type stands.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    scope: ScopeId,
    owner: Owner,
}

/// What SELF is.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    None,
    Entity(EntityId),
    Type(TypeId),
}

struct Analyser<'a> {
    input: &'a Input,
    program: Program,
    syntax: Syntax<'a>,
    scopes: Vec<Scope>,
    /// Each schema's scope, by its name in lower case.
    schemas: FxHashMap<String, ScopeId>,
    root: ScopeId,
    /// The enumerations that list each item, by its name in upper case.
    items: FxHashMap<String, Vec<TypeId>>,
    /// Every declaration of an attribute, by its name in lower case.
    attributes_by_name: FxHashMap<String, Vec<AttributeId>>,
    attribute_spans: Vec<Span>,
    checked_bounds: FxHashSet<BoundId>,
    relations: classes::Relations,
    /// The names of declarations that syntax errors have cost, in lower case.
    lost: FxHashSet<String>,
    problems: &'a mut Vec<Problem>,
    /// How many of the problems come from reading the text.
    syntax_problems: usize,
    keep_going: bool,
}

/// The program is whole only if `problems` has no error afterwards. With `keep_going`, errors
/// within expressions and statements become warnings, and what they spoil is marked uncompiled.
pub fn analyse(input: &Input, keep_going: bool, problems: &mut Vec<Problem>) -> Program {
    let lost = input.files.iter().flat_map(|file| &file.parsed.lost);
    let mut analyser = Analyser {
        input,
        program: Program::default(),
        syntax: Syntax::default(),
        scopes: Vec::new(),
        schemas: FxHashMap::default(),
        root: ScopeId(0),
        items: FxHashMap::default(),
        attributes_by_name: FxHashMap::default(),
        attribute_spans: Vec::new(),
        checked_bounds: FxHashSet::default(),
        relations: classes::Relations::default(),
        lost: lost.map(|name| name.text.to_ascii_lowercase()).collect(),
        syntax_problems: problems.len(),
        problems,
        keep_going,
    };
    if analyser.declare_schemas() {
        analyser.resolve_interfaces();
        analyser.resolve_named_types();
        analyser.resolve_inheritance();
        analyser.resolve_attributes();
        analyser.list_redeclarations();
        analyser.resolve_signatures();
        analyser.check_bodies();
        analyser.attach_defects();
        analyser.find_captures();
        analyser.find_recursion();
        order::put_simple_tests_first(&mut analyser.program);
    }
    analyser.program
}

impl Analyser<'_> {
    fn list_redeclarations(&mut self) {
        let program = &mut self.program;
        for id in program.attribute_ids() {
            let original = program[id].original;
            if original != id {
                program.redeclarations.entry(original).or_default().push(id);
            }
        }
    }

    fn report(&mut self, problem: Problem) {
        self.problems.push(problem);
    }

    fn error(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.report(Problem::error(code, span, message));
    }

    fn duplicate(&mut self, what: &str, name: &ast::Name, other: Span) {
        let (first, second) = (other.min(name.span), other.max(name.span));
        let message = format!(
            "{what} `{}` is declared twice",
            self.input.sources.text(second)
        );
        let mut problem =
            Problem::error("duplicate-name", second, message).label(first, "first declared here");
        if self.input.sources.text(first) != self.input.sources.text(second) {
            problem = problem.help("letter case does not tell names apart in EXPRESS");
        }
        self.report(problem);
    }
}
