//! Prints syntax trees in one fixed layout, so that comparing texts compares meanings.

mod algorithm;

use crate::syntax::ast::*;
pub use algorithm::{body, constant, signature};

/// A printed text without what makes no difference: the letter case of names, and in type
/// strings their letter case and the name of the schema.
pub fn folded(text: &str, schema: &str) -> String {
    let fold = |(index, piece): (usize, &str)| {
        let is_string = index % 2 == 1;
        match piece.split_once('.') {
            _ if !is_string => piece.to_ascii_lowercase(),
            Some((prefix, name)) if prefix.eq_ignore_ascii_case(schema) => {
                format!("\0.{}", name.to_ascii_lowercase())
            }
            None if !piece.is_empty() && piece.eq_ignore_ascii_case(schema) => "\0".to_owned(),
            _ => piece.to_owned(),
        }
    };
    list(text.split('\'').enumerate(), "'", fold)
}

pub fn list<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    print: impl FnMut(T) -> String,
) -> String {
    items
        .into_iter()
        .map(print)
        .collect::<Vec<_>>()
        .join(separator)
}

pub fn names(names: &[Name]) -> String {
    list(names, ", ", |name| name.text.clone())
}

pub fn flag(is_set: bool, text: &str) -> &str {
    if is_set { text } else { "" }
}

/// `before` and the expression, if there is one.
fn optional(before: &str, value: Option<&Expr>) -> String {
    value.map_or_else(String::new, |value| format!("{before}{}", expr(value)))
}

pub fn ty(declared: &Type) -> String {
    let sized = |keyword: &str, width: &Option<Width>| match width {
        Some(width) => format!(
            "{keyword}({}){}",
            expr(&width.size),
            flag(width.fixed, " FIXED")
        ),
        None => keyword.to_owned(),
    };
    match &declared.kind {
        TypeKind::Integer => "INTEGER".to_owned(),
        TypeKind::Real { precision: None } => "REAL".to_owned(),
        TypeKind::Real {
            precision: Some(digits),
        } => format!("REAL({})", expr(digits)),
        TypeKind::Number => "NUMBER".to_owned(),
        TypeKind::Boolean => "BOOLEAN".to_owned(),
        TypeKind::Logical => "LOGICAL".to_owned(),
        TypeKind::String(width) => sized("STRING", width),
        TypeKind::Binary(width) => sized("BINARY", width),
        TypeKind::Named(name) => name.text.clone(),
        TypeKind::Generic { label } => labelled("GENERIC", label),
        TypeKind::GenericEntity { label } => labelled("GENERIC_ENTITY", label),
        TypeKind::Aggregate(inner) => aggregate(inner),
    }
}

fn labelled(keyword: &str, label: &Option<Name>) -> String {
    label.as_ref().map_or_else(
        || keyword.to_owned(),
        |label| format!("{keyword}:{}", label.text),
    )
}

fn aggregate(aggregate: &AggregateType) -> String {
    let bounds = match &aggregate.bounds {
        Some((low, high)) => format!("[{}:{}]", expr(low), expr(high)),
        None => "[0:?]".to_owned(),
    };
    let head = match aggregate.kind {
        AggregateKind::Array if aggregate.bounds.is_none() => "ARRAY".to_owned(),
        AggregateKind::Array => format!("ARRAY {bounds}"),
        AggregateKind::List => format!("LIST {bounds}"),
        AggregateKind::Set => format!("SET {bounds}"),
        AggregateKind::Bag => format!("BAG {bounds}"),
        AggregateKind::Any => labelled("AGGREGATE", &aggregate.label),
    };
    let (optional, unique) = (
        flag(aggregate.optional, "OPTIONAL "),
        flag(aggregate.unique, "UNIQUE "),
    );
    format!("{head} OF {optional}{unique}{}", ty(&aggregate.element))
}

pub fn underlying(underlying: &Underlying) -> String {
    let (keyword, choices) = match underlying {
        Underlying::Concrete(concrete) => return ty(concrete),
        Underlying::Enumeration(choices) => ("ENUMERATION", choices),
        Underlying::Select(choices) => ("SELECT", choices),
    };
    let link = match (&choices.based_on, underlying) {
        (Some(base), _) => format!(" BASED_ON {} WITH", base.text),
        (None, Underlying::Enumeration(_)) => " OF".to_owned(),
        (None, _) => String::new(),
    };
    let extensible = flag(choices.extensible, "EXTENSIBLE ");
    let entities_only = flag(choices.generic_entity, "GENERIC_ENTITY ");
    format!(
        "{extensible}{entities_only}{keyword}{link} ({})",
        names(&choices.items)
    )
}

pub fn expr(expression: &Expr) -> String {
    if let Some(text) = constant_string(expression) {
        return quoted(&text);
    }
    match &expression.kind {
        ExprKind::Integer(integer) => integer.to_string(),
        ExprKind::Real(real) => format!("{real:?}"),
        ExprKind::String(text) => quoted(text),
        ExprKind::Bits(bits) => format!("%{bits}"),
        ExprKind::Logical(Some(true)) => "TRUE".to_owned(),
        ExprKind::Logical(Some(false)) => "FALSE".to_owned(),
        ExprKind::Logical(None) => "UNKNOWN".to_owned(),
        ExprKind::Indeterminate => "?".to_owned(),
        ExprKind::SelfValue => "SELF".to_owned(),
        ExprKind::Pi => "PI".to_owned(),
        ExprKind::ConstE => "CONST_E".to_owned(),
        ExprKind::Name(name) => name.text.clone(),
        ExprKind::Call { name, arguments } => call(name, arguments),
        ExprKind::Attribute { base, name } => format!("{}.{}", operand(base), name.text),
        ExprKind::Group { base, entity } => format!("{}\\{}", operand(base), entity.text),
        ExprKind::Index { base, index, end } => format!(
            "{}[{}{}]",
            operand(base),
            expr(index),
            optional(":", end.as_deref())
        ),
        ExprKind::Unary {
            operator,
            operand: inner,
        } => match operator {
            UnaryOperator::Plus => format!("+{}", operand(inner)),
            UnaryOperator::Minus => format!("-{}", operand(inner)),
            UnaryOperator::Not => format!("NOT {}", operand(inner)),
        },
        ExprKind::Binary {
            operator,
            left,
            right,
        } => {
            let continues_chain = matches!(left.kind, ExprKind::Binary { operator: earlier, .. } if earlier == *operator);
            let left = if continues_chain {
                expr(left)
            } else {
                operand(left)
            };
            format!("{left} {} {}", symbol(*operator), operand(right))
        }
        ExprKind::Interval(interval) => format!(
            "{{{} <{} {} <{} {}}}",
            expr(&interval.low),
            flag(interval.low_inclusive, "="),
            expr(&interval.item),
            flag(interval.high_inclusive, "="),
            expr(&interval.high),
        ),
        ExprKind::Aggregate(elements) => {
            let element =
                |each: &Element| expr(&each.value) + &optional(" : ", each.repetition.as_ref());
            format!("[{}]", list(elements, ", ", element))
        }
        ExprKind::Query {
            variable,
            source,
            condition,
        } => format!(
            "QUERY({} <* {} | {})",
            variable.text,
            expr(source),
            expr(condition)
        ),
    }
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// A string, or a sum of strings: where a long one is split is a matter of layout.
fn constant_string(expression: &Expr) -> Option<String> {
    match &expression.kind {
        ExprKind::String(text) => Some(text.clone()),
        ExprKind::Binary {
            operator: BinaryOperator::Add,
            left,
            right,
        } => {
            let end = constant_string(right)?;
            Some(constant_string(left)? + &end)
        }
        _ => None,
    }
}

fn operand(expression: &Expr) -> String {
    let has_operator = matches!(
        expression.kind,
        ExprKind::Binary { .. } | ExprKind::Unary { .. }
    );
    if has_operator && constant_string(expression).is_none() {
        format!("({})", expr(expression))
    } else {
        expr(expression)
    }
}

fn call(name: &Name, arguments: &[Expr]) -> String {
    format!("{}({})", name.text, list(arguments, ", ", expr))
}

fn symbol(operator: BinaryOperator) -> &'static str {
    match operator {
        BinaryOperator::Power => "**",
        BinaryOperator::Multiply => "*",
        BinaryOperator::Divide => "/",
        BinaryOperator::Div => "DIV",
        BinaryOperator::Mod => "MOD",
        BinaryOperator::And => "AND",
        BinaryOperator::Join => "||",
        BinaryOperator::Add => "+",
        BinaryOperator::Subtract => "-",
        BinaryOperator::Or => "OR",
        BinaryOperator::Xor => "XOR",
        BinaryOperator::Equal => "=",
        BinaryOperator::NotEqual => "<>",
        BinaryOperator::Less => "<",
        BinaryOperator::LessOrEqual => "<=",
        BinaryOperator::Greater => ">",
        BinaryOperator::GreaterOrEqual => ">=",
        BinaryOperator::Same => ":=:",
        BinaryOperator::NotSame => ":<>:",
        BinaryOperator::In => "IN",
        BinaryOperator::Like => "LIKE",
    }
}
