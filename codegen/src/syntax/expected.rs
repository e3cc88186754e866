//! Says in the terms of EXPRESS what the grammar was looking for.

use super::grammar::Rule;

/// A list such as "`,`, `)` or an operator".
pub fn describe(expected: &[Rule]) -> String {
    let follows_operand = expected.contains(&Rule::multiplying);
    let has_expression = expected.iter().any(|&rule| starts_expression(rule));
    let mut phrases = Vec::new();
    for &rule in expected {
        // That an operand could take a qualifier or arguments is true, but hardly ever the point.
        let is_noise = match rule {
            Rule::skipped => true,
            Rule::dot | Rule::backslash | Rule::open_square | Rule::open => follows_operand,
            Rule::name => has_expression,
            Rule::power | Rule::multiplying | Rule::adding => expected.contains(&Rule::ascending),
            _ => false,
        };
        if !is_noise
            && let Some(phrase) = phrase(rule)
            && !phrases.contains(&phrase)
        {
            phrases.push(phrase);
        }
    }
    match phrases.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".to_owned(),
    }
}

/// The keywords that could have stood where the grammar expected these rules.
pub fn keywords(expected: &[Rule]) -> Vec<String> {
    let mut keywords = Vec::new();
    for &rule in expected {
        let implied = match rule {
            Rule::item => {
                "SCHEMA END_SCHEMA USE REFERENCE ENTITY TYPE FUNCTION PROCEDURE RULE CONSTANT SUBTYPE_CONSTRAINT"
            }
            Rule::statement => "IF CASE REPEAT RETURN BEGIN ALIAS",
            Rule::underlying_type => "ENUMERATION SELECT EXTENSIBLE",
            _ => "",
        };
        keywords.extend(
            implied
                .split_whitespace()
                .map(str::to_owned)
                .chain(keyword(rule)),
        );
    }
    keywords
}

/// The rule for a keyword is named after it, and no other is in upper case.
fn keyword(rule: Rule) -> Option<String> {
    Some(format!("{rule:?}")).filter(|name| name.starts_with(char::is_uppercase))
}

fn starts_expression(rule: Rule) -> bool {
    use Rule::*;
    matches!(
        rule,
        expression | simple_expression | primary | sign | element | domain_rule | case_arm
    )
}

fn phrase(rule: Rule) -> Option<String> {
    let phrase = match rule {
        Rule::item | Rule::local_declaration => "a declaration",
        Rule::name | Rule::var_parameters => "a name",
        Rule::data_type | Rule::underlying_type => "a type",
        Rule::attribute_name | Rule::unique_rule => "an attribute",
        Rule::supertype_term => "a supertype expression",
        Rule::statement => "a statement",
        Rule::domain_rule => "a rule",
        Rule::case_arm => "a case label",
        Rule::string | Rule::encoded_string => "a version string",
        Rule::power | Rule::multiplying | Rule::adding | Rule::comparison => "an operator",
        Rule::variable => "a variable",
        Rule::ascending => "`<` or `<=`",
        Rule::semicolon => "`;`",
        Rule::comma => "`,`",
        Rule::colon => "`:`",
        Rule::becomes => "`:=`",
        Rule::equals => "`=`",
        Rule::dot => "`.`",
        Rule::backslash => "`\\`",
        Rule::bar => "`|`",
        Rule::drawn_from => "`<*`",
        Rule::open => "`(`",
        Rule::close => "`)`",
        Rule::open_square => "`[`",
        Rule::close_square => "`]`",
        Rule::close_curly => "`}`",
        _ if starts_expression(rule) => "an expression",
        _ => return keyword(rule).map(|keyword| format!("`{keyword}`")),
    };
    Some(phrase.to_owned())
}
