//! A random schema of nodes and links. All have the same explicit attributes, for one kind of model.

use fastrand::Rng;

use crate::expressions::Scope;
use crate::expressions::Type::{self, *};
use crate::functions;

/// Global rules: `%` is a condition that ties `y` to `x`.
const GLOBAL_CLAUSES: &[&str] = &[
    "SIZEOF(QUERY(x <* node | SIZEOF(QUERY(y <* node | %)) > 0)) = 0",
    "SIZEOF(QUERY(x <* node | SIZEOF(QUERY(y <* node | % AND $b)) > 1)) = 0",
    "SIZEOF(QUERY(x <* node | SIZEOF(QUERY(y <* node | % AND (y.size <> x.size))) > 0)) = 0",
    "SIZEOF(QUERY(x <* node | SIZEOF(QUERY(y <* node | (y.size > x.size) AND %)) > 0)) = 0",
    "SIZEOF(QUERY(x <* node | SIZEOF(QUERY(y <* node | (y.next.size = x.size) AND %)) > 0)) < 2",
    "SIZEOF(QUERY(x <* node | SIZEOF(QUERY(y <* node | $b AND %)) = 0)) = 0",
    "SIZEOF(QUERY(x <* node | SIZEOF(QUERY(y <* node | %)) = 1)) > 2",
];

const TIES: &[&str] = &[
    "(y.next :=: x)",
    "(x IN y.others)",
    "(y IN x.others)",
    "(y.about :=: x)",
    "(y.next :=: x.next)",
    "(y :<>: x)",
    "(SIZEOF([y] * x.followers) > 0)",
];

pub fn schema(seed: u64) -> String {
    let scope = &mut Scope {
        random: Rng::with_seed(seed),
        variables: Vec::new(),
        declared: Vec::new(),
    };
    let kind = scope.pick(&["LIST", "SET", "BAG"]);
    let narrowed = match kind {
        "BAG" => "SELF\\node.others : SET OF node;",
        _ => "",
    };
    // A subtype that derives an attribute rules out the shortcuts that need it stored.
    let echo = scope.pick(&["", "DERIVE SELF\\node.next : node := others[1];"]);
    let functions = functions::declare(scope, seed);
    let derived = derived_attributes(scope);
    let node_rules = clauses(scope, ("SELF", Node), 12);
    let link_rules = clauses(scope, ("SELF", Link), 6);
    let global_rules: String = (0..12).map(|number| global_rule(scope, number)).collect();
    format!(
        "SCHEMA random;
CONSTANT origin : mark := mark(1); END_CONSTANT;
TYPE weight = INTEGER; END_TYPE;
TYPE topic = SELECT (node, link, weight); END_TYPE;
ENTITY mark; count : INTEGER; END_ENTITY;
ENTITY node;
  size : OPTIONAL INTEGER;
  next : OPTIONAL node;
  others : {kind} OF node;
  route : OPTIONAL link;
  about : OPTIONAL topic;
DERIVE
  depth : INTEGER := NVL(others[1].depth + 1, 0);
{derived}INVERSE
  incoming : SET OF link FOR target;
  outgoing : SET OF link FOR source;
  followers : SET OF node FOR next;
  holders : BAG OF node FOR others;
WHERE
  ends : (size <> 3) OR (depth >= 0);
  level : SIZEOF(QUERY(n <* holders | (n.size = 1) AND (n.size > next.depth))) = 0;
{node_rules}END_ENTITY;
ENTITY hub SUBTYPE OF (node);
  {narrowed}
INVERSE SELF\\node.incoming : SET OF cable FOR target;
END_ENTITY;
ENTITY echo SUBTYPE OF (node); {echo} END_ENTITY;
ENTITY link;
  source, target : node;
  cost : OPTIONAL INTEGER;
WHERE
{link_rules}END_ENTITY;
ENTITY cable SUBTYPE OF (link); END_ENTITY;
{functions}{global_rules}END_SCHEMA;
"
    )
}

/// One for each function, and some more.
fn derived_attributes(scope: &mut Scope) -> String {
    let others = [Integer, Logical, Logical, Nodes, Links];
    let mut patterns = scope.declared.clone();
    patterns.extend(others.map(|ty| (format!("${}", ty.letter()), ty)));
    let mut text = String::new();
    for (number, (pattern, ty)) in patterns.into_iter().enumerate() {
        let value = scope.with(&[("SELF", Node)], &pattern, 2);
        text += &format!("  d{number} : {} := {value};\n", ty.written());
        scope.declared.push((format!("$n.d{number}"), ty));
    }
    text
}

fn clauses(scope: &mut Scope, subject: (&str, Type), count: usize) -> String {
    let clause = |number| format!("  w{number} : {};\n", scope.with(&[subject], "$b", 3));
    (0..count).map(clause).collect()
}

fn global_rule(scope: &mut Scope, number: usize) -> String {
    let tests = scope.declared.iter().filter(|each| each.1 == Logical);
    let mut ties: Vec<_> = tests
        .filter(|each| each.0.ends_with("($n, $n)"))
        .map(|each| each.0.replace("$n, $n", "x, y"))
        .collect();
    ties.extend(TIES.iter().map(|&tie| tie.to_owned()));
    let join = scope.pick(GLOBAL_CLAUSES).replace('%', &scope.pick(&ties));
    let join = scope.with(&[("x", Node), ("y", Node)], &join, 1);
    let shapes = [
        "SIZEOF(QUERY(x <* node | $b)) = 0",
        "SIZEOF(QUERY(x <* node | $b)) > 0",
        "SIZEOF(QUERY(x <* node | 'RANDOM.HUB' IN TYPEOF(x))) < 2",
        "SIZEOF(QUERY(x <* node | SIZEOF(TYPEOF(x)) > 2)) < 2",
        "SIZEOF(QUERY(x <* node | SIZEOF(QUERY(k <* link | (k.source :=: x) AND $b)) > 1)) = 0",
        "SIZEOF(QUERY(x <* node | SIZEOF(QUERY(k <* USEDIN(x, 'RANDOM.CABLE.SOURCE') | $b)) > 0)) = 0",
        "SIZEOF(QUERY(x <* node | (SIZEOF(USEDIN(x, 'RANDOM.NODE.NEXT')) + SIZEOF(USEDIN(x, 'RANDOM.NODE.OTHERS')) > 1) AND $b)) > 0",
        "SIZEOF(QUERY(x <* node | (SIZEOF(USEDIN(x, 'RANDOM.LINK.TARGET')) = 1) OR $b)) = 0",
        "SIZEOF(QUERY(x <* node | SIZEOF(USEDIN(x, 'RANDOM.LINK.TARGET')) < 1)) = 0",
    ];
    let alone = scope.with(&[("x", Node)], shapes[number % shapes.len()], 2);
    format!(
        "RULE r{number} FOR (node, link);\nWHERE\n  tied : {join};\n  alone : {alone};\nEND_RULE;\n"
    )
}
