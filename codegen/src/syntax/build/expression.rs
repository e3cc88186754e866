//! Expressions.

use std::sync::LazyLock;

use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::literal::literal;
use super::{Built, Node};
use crate::diagnostic::Problem;
use crate::source::Span;
use crate::syntax::ast::{self, BinaryOperator, Expr, ExprKind, UnaryOperator};
use crate::syntax::grammar::Rule;
use crate::syntax::limits;

/// Loosest first (ISO 10303-11, clause 12.1).
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    PrattParser::new()
        .op(Op::infix(Rule::comparison, Assoc::Left))
        .op(Op::infix(Rule::adding, Assoc::Left))
        .op(Op::infix(Rule::multiplying, Assoc::Left))
        .op(Op::infix(Rule::power, Assoc::Left))
        .op(Op::prefix(Rule::sign))
        .op(Op::postfix(Rule::attribute) | Op::postfix(Rule::group) | Op::postfix(Rule::index))
});

/// The expression among the parts of `owner`.
pub fn expression_in(owner: &Node) -> Built<Expr> {
    expression(owner.part(Rule::expression)?)
}

/// Builds an `expression`, a `simple_expression` or a `place`.
pub fn expression(node: Node) -> Built<Expr> {
    Ok(tree(node)?.expr)
}

struct Tree {
    expr: Expr,
    depth: usize,
}

/// Collects the operands of a new tree, to learn its depth before it is too deep even to drop.
#[derive(Default)]
struct Operands {
    deepest: usize,
}

impl Operands {
    fn adopt(&mut self, operand: Tree) -> Expr {
        self.deepest = self.deepest.max(operand.depth);
        operand.expr
    }

    fn build(&mut self, node: Node) -> Built<Expr> {
        Ok(self.adopt(tree(node)?))
    }

    fn finish(self, kind: ExprKind, span: Span) -> Built<Tree> {
        if self.deepest >= limits::MAX_EXPRESSION_DEPTH {
            return Err(limits::expression_too_deep(span));
        }
        Ok(Tree {
            expr: Expr { kind, span },
            depth: self.deepest + 1,
        })
    }
}

fn tree(node: Node) -> Built<Tree> {
    if let Some(problem) = chained_operators(&node) {
        node.report(problem);
        return Operands::default().finish(ExprKind::Indeterminate, node.span());
    }
    let context = node.context;
    PRECEDENCE
        .map_primary(|pair| primary(context.node(pair)))
        .map_prefix(|operator, operand| unary(context.node(operator), operand?))
        .map_postfix(|base, qualifier| qualified(base?, context.node(qualifier)))
        .map_infix(|left, operator, right| binary(left?, context.node(operator), right?))
        .parse(node.pairs())
}

/// The grammar lets `a < b < c` and `a ** b ** c` through, so that they get a message of their own.
fn chained_operators(node: &Node) -> Option<Problem> {
    let (mut comparison, mut power) = (None, None);
    for part in node.parts() {
        let (earlier, message, help) = match part.rule() {
            Rule::comparison => {
                power = None;
                let help = "write `{a < b < c}` for an interval; \
                    otherwise bracket each comparison, as in `(a < b) AND (b < c)`";
                (&mut comparison, "comparisons cannot be chained", help)
            }
            Rule::power => (
                &mut power,
                "`**` cannot be chained",
                "write `(a ** b) ** c` or `a ** (b ** c)`",
            ),
            Rule::adding | Rule::multiplying => {
                power = None;
                continue;
            }
            _ => continue,
        };
        if let Some(first) = earlier.replace(part.span()) {
            let problem = Problem::error("syntax", part.span(), message);
            return Some(problem.label(first, "the first is here").help(help));
        }
    }
    None
}

fn primary(whole: Node) -> Built<Tree> {
    let span = whole.span();
    let node = whole.first()?;
    let mut operands = Operands::default();
    let kind = match node.rule() {
        Rule::name => match whole.find(Rule::arguments) {
            Some(list) => ExprKind::Call {
                name: node.to_name(),
                arguments: list.each(Rule::expression, |argument| operands.build(argument))?,
            },
            None => ExprKind::Name(node.to_name()),
        },
        Rule::bracketed => {
            let mut inner = tree(node.part(Rule::expression)?)?;
            inner.expr.span = span;
            return Ok(inner);
        }
        Rule::query => ExprKind::Query {
            variable: node.declared_name()?,
            source: Box::new(operands.build(node.part(Rule::simple_expression)?)?),
            condition: Box::new(operands.build(node.part(Rule::expression)?)?),
        },
        Rule::aggregate => {
            ExprKind::Aggregate(node.each(Rule::element, |each| element(each, &mut operands))?)
        }
        Rule::interval => ExprKind::Interval(Box::new(interval(node, &mut operands)?)),
        Rule::SELF => ExprKind::SelfValue,
        Rule::indeterminate => ExprKind::Indeterminate,
        Rule::TRUE => ExprKind::Logical(Some(true)),
        Rule::FALSE => ExprKind::Logical(Some(false)),
        Rule::UNKNOWN => ExprKind::Logical(None),
        Rule::PI => ExprKind::Pi,
        Rule::CONST_E => ExprKind::ConstE,
        Rule::integer | Rule::real | Rule::bits | Rule::string | Rule::encoded_string => {
            literal(&node)
        }
        _ => return Err(node.mismatch()),
    };
    operands.finish(kind, span)
}

fn element(node: Node, operands: &mut Operands) -> Built<ast::Element> {
    Ok(ast::Element {
        value: operands.build(node.first()?)?,
        repetition: node.optional(Rule::simple_expression, |count| operands.build(count))?,
    })
}

fn interval(node: Node, operands: &mut Operands) -> Built<ast::Interval> {
    let mut operand = |index| operands.build(node.nth(Rule::simple_expression, index)?);
    let is_inclusive = |index| {
        node.nth(Rule::ascending, index)
            .map(|sign| sign.text() == "<=")
    };
    Ok(ast::Interval {
        low: operand(0)?,
        low_inclusive: is_inclusive(0)?,
        item: operand(1)?,
        high_inclusive: is_inclusive(1)?,
        high: operand(2)?,
    })
}

fn qualified(base: Tree, node: Node) -> Built<Tree> {
    let span = base.expr.span.to(node.span());
    let mut operands = Operands::default();
    let base = Box::new(operands.adopt(base));
    let kind = match node.rule() {
        Rule::attribute => ExprKind::Attribute {
            base,
            name: node.name()?,
        },
        Rule::group => ExprKind::Group {
            base,
            entity: node.name()?,
        },
        _ => {
            let mut indices = node
                .all(Rule::simple_expression)
                .map(|index| operands.build(index).map(Box::new));
            let index = indices.next().ok_or_else(|| node.mismatch())??;
            ExprKind::Index {
                base,
                index,
                end: indices.next().transpose()?,
            }
        }
    };
    operands.finish(kind, span)
}

fn unary(node: Node, operand: Tree) -> Built<Tree> {
    let operator = match node.text() {
        "+" => UnaryOperator::Plus,
        "-" => UnaryOperator::Minus,
        _ => UnaryOperator::Not,
    };
    let span = node.span().to(operand.expr.span);
    let mut operands = Operands::default();
    let operand = Box::new(operands.adopt(operand));
    operands.finish(ExprKind::Unary { operator, operand }, span)
}

fn binary(left: Tree, node: Node, right: Tree) -> Built<Tree> {
    let operator = match node.text() {
        "**" => BinaryOperator::Power,
        "*" => BinaryOperator::Multiply,
        "/" => BinaryOperator::Divide,
        "DIV" => BinaryOperator::Div,
        "MOD" => BinaryOperator::Mod,
        "AND" => BinaryOperator::And,
        "||" => BinaryOperator::Join,
        "+" => BinaryOperator::Add,
        "-" => BinaryOperator::Subtract,
        "OR" => BinaryOperator::Or,
        "XOR" => BinaryOperator::Xor,
        "=" => BinaryOperator::Equal,
        "<>" => BinaryOperator::NotEqual,
        "<" => BinaryOperator::Less,
        "<=" => BinaryOperator::LessOrEqual,
        ">" => BinaryOperator::Greater,
        ">=" => BinaryOperator::GreaterOrEqual,
        ":=:" => BinaryOperator::Same,
        ":<>:" => BinaryOperator::NotSame,
        "IN" => BinaryOperator::In,
        "LIKE" => BinaryOperator::Like,
        _ => return Err(node.mismatch()),
    };
    let span = left.expr.span.to(right.expr.span);
    let mut operands = Operands::default();
    let [left, right] = [left, right].map(|operand| Box::new(operands.adopt(operand)));
    operands.finish(
        ExprKind::Binary {
            operator,
            left,
            right,
        },
        span,
    )
}
