//! Access to the parts of a match by their rules, without regard to the tokens between them.

use std::cell::RefCell;

use pest::iterators::{Pair, Pairs};

use super::Built;
use crate::diagnostic::Problem;
use crate::source::Span;
use crate::syntax::grammar::Rule;
use crate::syntax::{ast, explain, words};

/// What the nodes of one item share.
pub struct Context<'a> {
    source: &'a str,
    /// The item's first token, from which pest counts its offsets.
    origin: Span,
    problems: RefCell<Vec<Problem>>,
}

impl<'a> Context<'a> {
    pub fn new(source: &'a str, origin: Span) -> Context<'a> {
        Context {
            source,
            origin,
            problems: RefCell::default(),
        }
    }

    pub fn node(&'a self, pair: Pair<'a, Rule>) -> Node<'a> {
        Node {
            pair,
            context: self,
        }
    }

    pub fn report(&self, problem: Problem) {
        self.problems.borrow_mut().push(problem);
    }

    pub fn into_problems(self) -> Vec<Problem> {
        self.problems.into_inner()
    }
}

pub struct Node<'a> {
    pair: Pair<'a, Rule>,
    pub context: &'a Context<'a>,
}

impl<'a> Node<'a> {
    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    /// The normalised text. A match that could have gone on includes the layout after it.
    pub fn text(&self) -> &'a str {
        self.pair.as_str().trim_ascii_end()
    }

    pub fn span(&self) -> Span {
        let origin = self.context.origin;
        let start = origin.range().start + self.pair.as_span().start();
        Span::new(origin.file, start..start + self.text().len())
    }

    pub fn report(&self, problem: Problem) {
        self.context.report(problem);
    }

    pub fn pairs(&self) -> Pairs<'a, Rule> {
        self.pair.clone().into_inner()
    }

    pub fn parts(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let context = self.context;
        self.pairs().map(|pair| context.node(pair))
    }

    pub fn all(&self, rule: Rule) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.parts().filter(move |part| part.rule() == rule)
    }

    pub fn find(&self, rule: Rule) -> Option<Node<'a>> {
        self.all(rule).next()
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.find(rule).is_some()
    }

    pub fn first(&self) -> Built<Node<'a>> {
        self.parts().next().ok_or_else(|| self.mismatch())
    }

    /// A part that the grammar demands.
    pub fn part(&self, rule: Rule) -> Built<Node<'a>> {
        self.nth(rule, 0)
    }

    pub fn nth(&self, rule: Rule, index: usize) -> Built<Node<'a>> {
        self.all(rule).nth(index).ok_or_else(|| self.mismatch())
    }

    pub fn optional<T>(
        &self,
        rule: Rule,
        build: impl FnOnce(Node<'a>) -> Built<T>,
    ) -> Built<Option<T>> {
        self.find(rule).map(build).transpose()
    }

    pub fn each<T>(&self, rule: Rule, build: impl FnMut(Node<'a>) -> Built<T>) -> Built<Vec<T>> {
        self.all(rule).map(build).collect()
    }

    /// This node, which is a name, as it was written.
    pub fn to_name(&self) -> ast::Name {
        let span = self.span();
        let text = self.context.source[span.range()].to_owned();
        ast::Name { text, span }
    }

    /// The same for a name that is being declared, which must not be that of a built-in.
    pub fn to_declared_name(&self) -> ast::Name {
        let name = self.to_name();
        if words::is_built_in(&name.text) {
            let label = "a built-in function or procedure has this name";
            self.report(explain::reserved_word(&name.text, name.span).label(name.span, label));
        }
        name
    }

    /// The first name among the parts.
    pub fn name(&self) -> Built<ast::Name> {
        Ok(self.part(Rule::name)?.to_name())
    }

    pub fn declared_name(&self) -> Built<ast::Name> {
        Ok(self.part(Rule::name)?.to_declared_name())
    }

    /// The names in the `name_list` among the parts, if there is one.
    pub fn listed(&self, to_name: fn(&Node<'a>) -> ast::Name) -> Vec<ast::Name> {
        let names = self
            .all(Rule::name_list)
            .flat_map(|list| list.all(Rule::name));
        names.map(|name| to_name(&name)).collect()
    }

    /// The grammar and the code that reads its matches disagree.
    pub fn mismatch(&self) -> Problem {
        Problem::error(
            "internal",
            self.span(),
            "this was parsed but could not be understood",
        )
        .help("this is a bug in the compiler, not in the schema")
    }
}
