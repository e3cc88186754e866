//! Random functions, in the shapes that the shortcuts look for and in shapes close to those.

use crate::expressions::Scope;
use crate::expressions::Type::{self, *};

/// `@` in a body is the function's own name.
struct Shape {
    parameters: &'static [(&'static str, Type)],
    result: Type,
    body: &'static str,
}

const A: (&str, Type) = ("a", Node);
const B: (&str, Type) = ("b", Node);

const SHAPES: &[Shape] = &[
    // Loops that a union could replace.
    Shape {
        parameters: &[A, B],
        result: Nodes,
        body: "LOCAL sum : SET OF node := [b]; END_LOCAL;
            REPEAT i := 1 TO HIINDEX(a.others); sum := sum + a.others[i]; END_REPEAT;
            REPEAT i := 1 TO SIZEOF(b.holders); sum := sum + b.holders[i]; END_REPEAT;
            RETURN (sum);",
    },
    Shape {
        parameters: &[A],
        result: Nodes,
        body: "LOCAL sum : BAG OF node := []; more : BAG OF node := $N; END_LOCAL;
            REPEAT i := 1 TO HIINDEX(more); sum := sum + more[i]; END_REPEAT;
            REPEAT i := 1 TO HIINDEX(sum); sum := sum + sum[i]; END_REPEAT;
            RETURN (sum);",
    },
    // An inverse on either side of an intersection.
    Shape {
        parameters: &[A, B],
        result: Links,
        body: "RETURN (a.incoming * ($L + b.route) + $L * b.outgoing);",
    },
    // Recursion, which a cycle may make endless.
    Shape {
        parameters: &[A],
        result: Integer,
        body: "IF NOT EXISTS(a.next) OR $b THEN RETURN ($i); END_IF; RETURN (@(a.next) + $i);",
    },
    Shape {
        parameters: &[A, B],
        result: Logical,
        body: "IF a :=: b THEN RETURN (TRUE); END_IF;
            IF NOT EXISTS(a.next) THEN RETURN (FALSE); END_IF; RETURN (@(a.next, b));",
    },
    // Recursion with a visited set.
    Shape {
        parameters: &[A, ("seen", Nodes)],
        result: Logical,
        body: "LOCAL more : BAG OF node := seen + a; END_LOCAL;
            IF NOT EXISTS(a) OR NOT EXISTS(more) THEN RETURN (UNKNOWN); END_IF;
            IF NVL(a IN seen, TRUE) <> FALSE THEN RETURN (a.size > 1); END_IF;
            RETURN (@(a.next, more));",
    },
    Shape {
        parameters: &[A, ("seen", Nodes)],
        result: Integer,
        body: "LOCAL sum : INTEGER := 1; END_LOCAL;
            IF (a IN seen) = FALSE THEN
              REPEAT i := 1 TO HIINDEX(a.others); sum := sum + @(a.others[i], seen + a); END_REPEAT;
            END_IF;
            RETURN (sum);",
    },
    // What is gathered from all that a node leads to.
    Shape {
        parameters: &[A],
        result: Links,
        body: "RETURN (links_beyond(a));",
    },
    Shape {
        parameters: &[A],
        result: Nodes,
        body: "RETURN (others_beyond(a));",
    },
    // A beginning that many arguments share.
    Shape {
        parameters: &[("k", Link), ("role", Role)],
        result: Logical,
        body: "LOCAL found : SET OF node := []; near : BAG OF node; END_LOCAL;
            near := k.source.others + USEDIN(k.source, 'RANDOM.NODE.' + role);
            REPEAT i := 1 TO HIINDEX(near);
              IF near[i].size > 0 THEN found := found + near[i]; END_IF;
            END_REPEAT;
            RETURN ((k.target IN found) XOR $b);",
    },
    // Searches that only compare an argument.
    Shape {
        parameters: &[A, B],
        result: Logical,
        body: "LOCAL place : node := a; END_LOCAL;
            REPEAT i := 1 TO 30;
              IF place :=: b THEN RETURN (TRUE); END_IF;
              place := place.next;
            END_REPEAT;
            RETURN (FALSE);",
    },
    Shape {
        parameters: &[A, B],
        result: Logical,
        body: "REPEAT i := 1 TO HIINDEX(a.others);
              IF b IN a.others[i].others THEN RETURN (TRUE); END_IF;
            END_REPEAT;
            RETURN (SIZEOF(QUERY(k <* a.incoming | k.source :=: b)) > 0);",
    },
    // A costly way to an instance that is in no file.
    Shape {
        parameters: &[A],
        result: Mark,
        body: "LOCAL sum : INTEGER := 0; END_LOCAL;
            REPEAT i := 1 TO 40; sum := sum + i; END_REPEAT;
            IF $b THEN RETURN (origin); END_IF;
            RETURN ($m);",
    },
];

/// The nodes that one leads to, by the way that stands for `%`, and what is gathered from them.
const REACH: &str = "FUNCTION reach(a : node; seen : SET OF node) : SET OF node;
    LOCAL path, sum : SET OF node; near : BAG OF node; END_LOCAL;
    sum := []; path := seen + a; near := %;
    REPEAT i := 1 TO HIINDEX(near);
      IF NOT (near[i] IN path) THEN sum := sum + near[i] + reach(near[i], path); END_IF;
    END_REPEAT;
    RETURN (sum);
END_FUNCTION;
FUNCTION as_set(users : BAG OF GENERIC : t) : SET OF GENERIC : t;
    LOCAL sum : SET OF GENERIC : t := []; END_LOCAL;
    REPEAT i := 1 TO HIINDEX(users); sum := sum + users[i]; END_REPEAT;
    RETURN (sum);
END_FUNCTION;
FUNCTION links_beyond(a : node) : SET OF link;
    LOCAL sum : SET OF link := []; own : BAG OF link; all : SET OF node; END_LOCAL;
    own := USEDIN(a, 'RANDOM.LINK.SOURCE');
    REPEAT i := 1 TO HIINDEX(own); sum := sum + own[i]; END_REPEAT;
    all := reach(a, []);
    IF SIZEOF(all) > 0 THEN
      REPEAT i := 1 TO HIINDEX(all);
        own := USEDIN(all[i], 'RANDOM.LINK.SOURCE');
        REPEAT j := 1 TO HIINDEX(own); sum := sum + own[j]; END_REPEAT;
      END_REPEAT;
    END_IF;
    RETURN (sum);
END_FUNCTION;
FUNCTION others_beyond(a : node) : SET OF node;
    LOCAL sum : SET OF node := []; own : BAG OF node; all : SET OF node; END_LOCAL;
    own := a.others;
    REPEAT i := 1 TO HIINDEX(own); sum := sum + own[i]; END_REPEAT;
    all := reach(a, []);
    REPEAT i := 1 TO HIINDEX(all);
      own := all[i].others;
      REPEAT j := 1 TO HIINDEX(own); sum := sum + own[j]; END_REPEAT;
    END_REPEAT;
    RETURN (sum);
END_FUNCTION;
";

const WAYS: &[&str] = &[
    "a.others",
    "QUERY(n <* USEDIN(a, 'RANDOM.NODE.OTHERS') | n.size <> 2)",
    "a.holders + a.followers",
    "QUERY(n <* as_set(USEDIN(a, '')) | 'RANDOM.NODE' IN TYPEOF(n))",
    "QUERY(n <* USEDIN(a, '') | ('RANDOM.NODE' IN TYPEOF(n)) AND (n\\node.size <> 2))",
    // This one depends on the path.
    "QUERY(n <* a.others | SIZEOF(seen) < 2)",
];

/// One function of each shape, and as many that return an expression.
pub fn declare(scope: &mut Scope, seed: u64) -> String {
    let mut shapes: Vec<_> = SHAPES.iter().flat_map(|one| [Some(one), None]).collect();
    scope.random.shuffle(&mut shapes);
    let mut text = REACH.replace('%', WAYS[seed as usize % WAYS.len()]);
    for (number, shape) in shapes.into_iter().enumerate() {
        let (parameters, result, body) = match shape {
            Some(shape) => (shape.parameters, shape.result, shape.body.to_owned()),
            None => {
                let result = scope.pick(&[Integer, Logical, Logical, Node, Nodes, Links]);
                let parameters = scope.pick(&[&[A][..], &[A, B], &[("k", Link), B]]);
                (
                    parameters,
                    result,
                    format!("RETURN (${});", result.letter()),
                )
            }
        };
        let name = format!("f{number}");
        let list = |part: fn(&(&str, Type)) -> String, separator| {
            Vec::from_iter(parameters.iter().map(part)).join(separator)
        };
        text += &format!(
            "FUNCTION {name}({}) : {};\n{}\nEND_FUNCTION;\n",
            list(|(name, ty)| format!("{name} : {}", ty.written()), "; "),
            result.written(),
            scope.with(parameters, &body.replace('@', &name), 2),
        );
        let arguments = list(|(_, ty)| format!("${}", ty.letter()), ", ");
        let call = format!("{name}({arguments})");
        scope.declared.push((call, result));
    }
    text
}
