//! A random schema of functions on short vectors, which may run on machine numbers.

use fastrand::Rng;

const FUNCTIONS: usize = 32;
const DEPTH: u8 = 3;

/// What a letter after `$` may become. The first alternatives have no `$`, and end the growth.
fn alternatives(letter: char) -> &'static str {
    match letter {
        'i' => {
            "1 | 2 | 3 | n | n | 0 | 4 | a.dim | e.dim | $A.dim | SIZEOF($L) | HIINDEX($L) | ($i + 1) \
             | (-$i) | ($i * $i) | ($i * 4611686018427387904 * 4) | ABS($i) | NVL($i, $i) | @i"
        }
        'r' => {
            "r | x | y | 0.0 | -2.5 | PI | p.force | e\\push.force | $L[$i] | $L[$i] | $P.force \
             | ($r * $r) | ($r - $r) | ($r / $r) | ($r + $i) | ($i / $i) | (-($r)) | SQRT($r) | LOG($r) \
             | COS($i) | ABS($r) | NVL($r, $r) | @r"
        }
        'L' => {
            "l | a.ratios | b.ratios | u.ratios | e\\arrow.ratios | $A.ratios | NVL($L, $L) | @L"
        }
        'l' => "[1.0, 0.0] | [0.0, 0.0, 1.0] | [$r, $r, $r] | [$r, 1.0, 1.0, 1.0] | [$r : $i] | $L",
        'A' => "a | b | u | v | p.along | e\\push.along | $P.along | arrow($l) | NVL($A, $A) | @A",
        'P' => "p | w | push($A, $r) | NVL($P, $P) | @P",
        'b' => {
            "EXISTS(a) | ('RANDOM.PUSH' IN TYPEOF(e)) | ('RANDOM.ARROW' IN TYPEOF(e)) | EXISTS($A) \
             | EXISTS($L) | EXISTS($r) | EXISTS($i) | ($r > $r) | ($r = 0.0) | ($i <> $i) | ($i <= $r) \
             | ($L = $L) | ($L <> [1.0, 0.0]) | (NOT $b) | ($b OR $b) | ($b AND $b)"
        }
        _ => {
            "v := b; | w.along := arrow([r, x]); | x := r; | v := ?; | y := ?; | u := $A; | v := $A; | w := $P; | x := $r; \
             | y := $i; | n := $i; | l := $l; | l[$i] := $r; | v.ratios := $l; | u.ratios[$i] := $r; \
             | v.ratios[$i] := $r; | w.force := $r; | w.along := $A; | w.along.ratios[1] := $r; \
             | a.ratios[2] := $r; | e := $P; | e\\arrow.ratios := $l; | IF $b THEN $s ELSE $s END_IF; \
             | IF $b THEN RETURN (?); END_IF; \
             | REPEAT i := 1 TO SIZEOF($L); x := x + l[i]; v.ratios[i] := $r; END_REPEAT; \
             | REPEAT i := 1 TO a.dim + 1; x := x + i; END_REPEAT; \
             | REPEAT i := 3 TO 1 BY -1; IF $b THEN ESCAPE; END_IF; l[i] := $r; END_REPEAT; \
             | REPEAT i := a.dim TO 4 BY b.dim + 1; IF $b THEN SKIP; END_IF; n := i; END_REPEAT;"
        }
    }
}

struct Maker {
    random: Rng,
    /// For each function so far, the letter of its result.
    results: Vec<char>,
}

impl Maker {
    /// `$X` is an expression or a statement, and `@X` a call of an earlier function.
    fn expand(&mut self, pattern: &str, depth: u8) -> String {
        let (mut text, mut rest) = (String::new(), pattern.chars());
        while let Some(next) = rest.next() {
            match next {
                '$' => text += &self.choose(rest.next().unwrap(), depth),
                '@' => text += &self.call(rest.next().unwrap()),
                _ => text.push(next),
            }
        }
        text
    }

    fn choose(&mut self, letter: char, depth: u8) -> String {
        let all = alternatives(letter).split(" | ");
        let allowed = Vec::from_iter(all.filter(|each| depth > 0 || !each.contains(['$', '@'])));
        let pattern = self.random.choice(allowed).unwrap();
        self.expand(pattern, depth.saturating_sub(1))
    }

    fn call(&mut self, result: char) -> String {
        let fitting = (0..self.results.len()).filter(|&number| self.results[number] == result);
        match self.random.choice(Vec::from_iter(fitting)) {
            Some(number) => self.expand(&format!("f{number}($A, $A, $P, e, $r)"), 0),
            None => self.choose(result, 0),
        }
    }
}

pub fn schema(seed: u64) -> String {
    let mut maker = Maker {
        random: Rng::with_seed(seed),
        results: Vec::new(),
    };
    let (mut functions, mut derived, mut rules) = (String::new(), String::new(), String::new());
    // `%` is the call. Its questions ask for what a value's text does not show.
    let results = [
        (
            'A',
            "arrow",
            "$A",
            "% :=: a, % :=: b, % = a, HIBOUND(%.ratios) = 3",
        ),
        (
            'P',
            "push",
            "$P",
            "% :=: p, %.along :=: a, %.along :=: p.along",
        ),
        ('r', "REAL", "$r", "% > 0.0, 'INTEGER' IN TYPEOF(%)"),
        (
            'L',
            "LIST OF REAL",
            "$l",
            "HIBOUND(%) = 3, 'LIST' IN TYPEOF(%), %[1] > 0.0",
        ),
        ('A', "arrow", "$A", "% :=: a, % :=: p.along, %.dim = 3"),
        ('i', "INTEGER", "$i", "% > 1, 'INTEGER' IN TYPEOF(%)"),
        (
            '_',
            "LIST OF arrow",
            "[$A, $A]",
            "%[1] :=: a, %[2] :=: b, are_one(%)",
        ),
        ('_', "LIST OF arrow", "[w.along, w.along]", "are_one(%)"),
    ];
    for (number, (letter, ty, value, questions)) in (0..FUNCTIONS).zip(results.iter().cycle()) {
        let body = format!("$s $s IF $b THEN RETURN ({value}); END_IF; $s RETURN ({value});");
        functions += &format!(
            "FUNCTION f{number}(a, b : arrow; p : push; e : either; r : REAL) : {ty};
LOCAL
  v : arrow := a; w : push := p; l : LIST OF REAL := b.ratios; x : REAL := 1.0; n : INTEGER := 2;
  u : arrow; y : REAL;
END_LOCAL;
  {}
END_FUNCTION;\n",
            maker.expand(&body, DEPTH)
        );
        maker.results.push(*letter);
        let call = format!("f{number}(a, b, p, e, r)");
        derived += &format!("  value{number} : {ty} := {call};\n");
        let questions = questions.replace('%', &call);
        derived += &format!("  answers{number} : LIST OF LOGICAL := [{questions}];\n");
        rules += &format!("  exists{number} : EXISTS({call});\n");
    }
    format!(
        "SCHEMA random;
TYPE either = SELECT (arrow, push); END_TYPE;
ENTITY mark; count : INTEGER; END_ENTITY;
ENTITY arrow; ratios : LIST [2:3] OF REAL; DERIVE dim : INTEGER := HIINDEX(ratios); END_ENTITY;
ENTITY push; along : arrow; force : REAL; DERIVE dim : INTEGER := along.dim; END_ENTITY;
ENTITY probe;
  a, b : OPTIONAL arrow;
  p : OPTIONAL push;
  e : OPTIONAL either;
  r : OPTIONAL REAL;
DERIVE
{derived}WHERE
{rules}END_ENTITY;
FUNCTION are_one(pair : LIST OF arrow) : LOGICAL; RETURN (pair[1] :=: pair[2]); END_FUNCTION;
{functions}END_SCHEMA;\n"
    )
}
