//! What valid text becomes.

use super::{EVERYTHING, parse_valid, rule};
use crate::source::Span;
use crate::syntax::ast::*;

fn text(span: Span) -> &'static str {
    &EVERYTHING[span.range()]
}

fn texts<'a>(names: impl IntoIterator<Item = &'a Name>) -> Vec<&'a str> {
    names.into_iter().map(|name| name.text.as_str()).collect()
}

fn pottery() -> Schema {
    parse_valid(EVERYTHING).schemas.remove(0)
}

fn condition(source: &str) -> Expr {
    parse_valid(&rule(source))
        .loose
        .types
        .remove(0)
        .rules
        .remove(0)
        .condition
}

/// An expression in prefix form.
fn shape(expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Name(name) => name.text.clone(),
        ExprKind::Unary { operator, operand } => format!("{operator:?}({})", shape(operand)),
        ExprKind::Binary {
            operator,
            left,
            right,
        } => format!("{operator:?}({}, {})", shape(left), shape(right)),
        ExprKind::Attribute { base, name } => format!("{}.{}", shape(base), name.text),
        other => format!("{other:?}"),
    }
}

#[test]
fn operators_bind_as_the_standard_says() {
    for (source, expected) in [
        ("-a.b ** c", "Power(Minus(a.b), c)"),
        ("a = b AND c", "Equal(a, And(b, c))"),
        ("a - b - c", "Subtract(Subtract(a, b), c)"),
        ("a OR b || c ** d", "Or(a, Join(b, Power(c, d)))"),
        ("a ** b * c ** d", "Multiply(Power(a, b), Power(c, d))"),
        ("not a in b", "In(Not(a), b)"),
        ("(a + b) mod c", "Mod(Add(a, b), c)"),
        ("a :=: b", "Same(a, b)"),
        ("a:<>:b", "NotSame(a, b)"),
        ("Notch <= ORder", "LessOrEqual(Notch, ORder)"),
    ] {
        assert_eq!(shape(&condition(source)), expected);
    }
}

#[test]
fn literals_are_decoded() {
    for (source, expected) in [
        ("12", "Integer(12)"),
        ("1.", "Real(1.0)"),
        ("2.5e-1", "Real(0.25)"),
        ("%01", r#"Bits("01")"#),
        ("''", r#"String("")"#),
        ("'It''s (* -- é'", r#"String("It's (* -- é")"#),
        ("'two\nlines'", r#"String("two\nlines")"#),
        (r#""0000004100006C34""#, r#"String("A水")"#),
        ("unknown", "Logical(None)"),
    ] {
        assert_eq!(shape(&condition(source)), expected);
    }
}

#[test]
fn spans_include_brackets_but_no_layout() {
    let source = "( a )  + b (* remark *) ";
    let span = condition(source).span;
    assert_eq!(&rule(source)[span.range()], "( a )  + b");
}

#[test]
fn schemas_interfaces_and_remarks() {
    let parsed = parse_valid(EVERYTHING);
    assert_eq!(
        texts(parsed.schemas.iter().map(|schema| &schema.name)),
        ["pottery", "Empty"]
    );
    assert_eq!(text(parsed.schemas[1].span), "schema Empty; end_schema;");
    assert!(text(parsed.remarks[0]).ends_with("hidden. *)"));
    assert_eq!(text(parsed.remarks[1]), "-- a tail remark");

    let [used, referenced] = &parsed.schemas[0].interfaces[..] else {
        panic!("two interfaces")
    };
    assert!(used.is_use && !referenced.is_use && referenced.items.is_empty());
    assert_eq!(
        texts(used.items.iter().flat_map(|item| &item.alias)),
        ["clay_body"]
    );
}

#[test]
fn enumerations_and_selects() {
    let types = pottery().declarations.types;
    let (Underlying::Enumeration(more), Underlying::Select(ware)) =
        (&types[1].underlying, &types[2].underlying)
    else {
        panic!("an enumeration and a select")
    };
    assert_eq!(
        texts(more.based_on.iter().chain(&more.items)),
        ["firing", "raku"]
    );
    assert!(ware.extensible && ware.generic_entity && !more.extensible);
}

#[test]
fn entities() {
    let declarations = pottery().declarations;
    let [pot, cup] = &declarations.entities[..] else {
        panic!("two entities")
    };
    assert!(pot.is_abstract && !cup.is_abstract);
    let Some(SupertypeExpr::AndOr(sides)) = &pot.supertype_of else {
        panic!("ANDOR binds loosest")
    };
    assert!(matches!(
        sides[..],
        [SupertypeExpr::OneOf(_), SupertypeExpr::And(_)]
    ));

    assert_eq!(
        texts(pot.explicit.iter().map(|each| &each.name.name)),
        ["height", "width", "stamps"]
    );
    assert_eq!(
        text(pot.explicit[1].span),
        "height, width : OPTIONAL real_size;"
    );
    assert!(pot.explicit[1].optional && !pot.explicit[2].optional);
    let inverse = &pot.inverse[0];
    assert_eq!(
        texts(inverse.for_entity.iter().chain([&inverse.for_attribute])),
        ["shelf", "pots"]
    );
    assert_eq!(
        texts(pot.unique.iter().flat_map(|each| &each.label)),
        ["by_size"]
    );

    let AttributeName {
        group,
        name,
        renamed,
    } = &cup.explicit[0].name;
    assert_eq!(
        texts(group.iter().chain([name]).chain(renamed)),
        ["pot", "width", "bore"]
    );
    assert_eq!(
        texts(&declarations.constraints[0].total_over),
        ["cup", "jug"]
    );
}

#[test]
fn algorithms() {
    let algorithms = pottery().declarations.algorithms;
    let [tallest, swap] = &algorithms[..] else {
        panic!("two algorithms")
    };
    let by_reference: Vec<_> = swap.parameters.iter().map(|each| each.is_var).collect();
    assert_eq!(by_reference, [true, true, false]);
    assert!(swap.result.is_none() && tallest.result.is_some());

    let body = &tallest.body;
    assert_eq!(body.declarations.algorithms[0].name.text, "none");
    assert_eq!(
        texts(body.locals.iter().map(|local| &local.name)),
        ["i", "j"]
    );
    let StatementKind::Repeat(repeat) = &body.statements[0].kind else {
        panic!("a loop")
    };
    let step = repeat.counter.iter().flat_map(|counter| &counter.by);
    let controls = step
        .chain(&repeat.while_condition)
        .chain(&repeat.until_condition);
    assert_eq!(
        controls.map(shape).collect::<Vec<_>>(),
        ["step", "low", "high"]
    );
    let StatementKind::Case {
        arms,
        otherwise: Some(_),
        ..
    } = &body.statements[2].kind
    else {
        panic!("a CASE")
    };
    assert_eq!(
        text(arms[0].action.span),
        "BEGIN INSERT (i, 1, 0); tidy; END;"
    );
}
