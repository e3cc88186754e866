//! Random expressions of a given type. None depends on the order of the instances in a file.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Integer,
    Logical,
    Node,
    Nodes,
    Link,
    Links,
    Mark,
    Role,
}

use Type::*;

impl Type {
    pub fn written(self) -> &'static str {
        match self {
            Integer => "INTEGER",
            Logical => "LOGICAL",
            Node => "node",
            Nodes => "BAG OF node",
            Link => "link",
            Links => "BAG OF link",
            Mark => "mark",
            Role => "STRING",
        }
    }

    /// Its letter, which after `$` in a pattern stands for any expression of the type.
    pub fn letter(self) -> char {
        ['i', 'b', 'n', 'N', 'l', 'L', 'm', 'r'][self as usize]
    }

    pub const ALL: [Self; 8] = [Integer, Logical, Node, Nodes, Link, Links, Mark, Role];

    fn simplest(self) -> &'static [&'static str] {
        match self {
            Integer => &["0", "1", "2", "3"],
            Logical => &["($n.size > 1)", "EXISTS($n.next)"],
            Node => &["$l.source", "$l.target"],
            Nodes => &["$n.others", "$n.holders"],
            Link => &["$n.route"],
            Links => &["$n.incoming", "$n.outgoing"],
            Mark => &["origin"],
            Role => &["'NEXT'", "'OTHERS'"],
        }
    }

    /// `$q` and `$Q` are queries over nodes and over links.
    fn patterns(self) -> &'static [&'static str] {
        match self {
            Integer => &[
                "$n.size",
                "NVL($n.size, $i)",
                "$l.cost",
                "$m.count",
                "($i + $i)",
                "($i MOD 3)",
                "SIZEOF($N)",
                "SIZEOF($L)",
                "SIZEOF($L * $n.incoming)",
                "SIZEOF($n.outgoing * $L)",
            ],
            Logical => &[
                "($b AND $b)",
                "($b OR $b)",
                "($b XOR $b)",
                "(NOT $b)",
                "($i < $i)",
                "($i = $i)",
                "($n :=: $n)",
                "($n :<>: $n)",
                "($n = $n)",
                "($m :=: $m)",
                "($n.about :=: $n)",
                "($n IN $N)",
                "($l IN $L)",
                "EXISTS($n)",
                "('RANDOM.HUB' IN TYPEOF($n))",
                "('RANDOM.WEIGHT' IN TYPEOF($n.about))",
                "(SIZEOF($q) = 0)",
                "(SIZEOF($q) > 0)",
                "(SIZEOF($Q) = 0)",
            ],
            Node => &["$n.next", "$n.others[$i]", "$l.target", "NVL($n, $n)"],
            Nodes => &[
                "$n.others",
                "$n.holders",
                "($N + $N)",
                "($N + $n)",
                "($N - $n)",
                "($N * $N)",
                "($N * $n.followers)",
                "$q",
                "USEDIN($n, 'RANDOM.NODE.NEXT')",
            ],
            Link => &["$n.route"],
            Links => &[
                "$n.incoming",
                "($L + $l)",
                "($L * $n.incoming)",
                "$Q",
                "USEDIN($n, 'RANDOM.LINK.SOURCE')",
            ],
            Mark => &["origin", "mark($i)"],
            Role => self.simplest(),
        }
    }
}

/// What an expression may use.
pub struct Scope {
    pub random: Rng,
    /// There must be a node or a link among them.
    pub variables: Vec<(String, Type)>,
    /// Patterns for the calls and derived attributes that have been declared so far.
    pub declared: Vec<(String, Type)>,
}

impl Scope {
    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    /// Fills a pattern, with these variables in scope as well.
    pub fn with(&mut self, variables: &[(&str, Type)], pattern: &str, depth: u32) -> String {
        let outer = self.variables.len();
        let variables = variables.iter().map(|&(name, ty)| (name.to_owned(), ty));
        self.variables.extend(variables);
        let text = self.fill(pattern, depth);
        self.variables.truncate(outer);
        text
    }

    fn fill(&mut self, pattern: &str, depth: u32) -> String {
        let mut pieces = pattern.split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (letter, rest) = piece.split_at(1);
            let is_qualified = rest.starts_with('.');
            text += &match Type::ALL.iter().find(|ty| letter.starts_with(ty.letter())) {
                // A constructor takes no qualifier.
                Some(Mark) if is_qualified => "origin".to_owned(),
                Some(&ty) => self.expression(ty, depth),
                None if letter == "q" => self.query(Nodes, Node, depth),
                None => self.query(Links, Link, depth),
            };
            text += rest;
        }
        text
    }

    fn query(&mut self, source: Type, element: Type, depth: u32) -> String {
        let name = format!("v{}", self.variables.len());
        let source = self.expression(source, depth);
        let condition = self.with(&[(&name, element)], "$b", depth);
        format!("QUERY({name} <* {source} | {condition})")
    }

    fn expression(&mut self, ty: Type, depth: u32) -> String {
        let of_type = |all: &[(String, Type)]| -> Vec<String> {
            let fitting = all.iter().filter(|each| each.1 == ty);
            fitting.map(|each| each.0.clone()).collect()
        };
        let (variables, declared) = (of_type(&self.variables), of_type(&self.declared));
        let is_last = depth == 0 || self.random.u8(..8) == 0;
        let prefers_variable = matches!(ty, Node | Link) && self.random.bool();
        let pattern = if (is_last || prefers_variable) && !variables.is_empty() {
            self.pick(&variables)
        } else if is_last {
            self.pick(ty.simplest()).to_owned()
        } else if !declared.is_empty() && self.random.u8(..3) == 0 {
            self.pick(&declared)
        } else {
            self.pick(ty.patterns()).to_owned()
        };
        self.fill(&pattern, depth.saturating_sub(1))
    }
}
