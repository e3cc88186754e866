//! Random models for the schemas of vectors, with values that machine numbers cannot hold.

use fastrand::Rng;

const REALS: &[&str] = &[
    "0.", "1.", "0.", "1.", "-2.", "0.5", "3.25", "-0.", "1.E300",
];
const ODD_VALUES: &[&str] = &["$", "1", "'text'", "#1", "#20", "#30", "(1.)", "1..", "#99"];

pub fn instances(random: &mut Rng) -> Vec<String> {
    let faults = [0, 0, 3, 15][random.usize(..4)];
    let mut value = |usual: &[&'static str]| match random.u8(..100) < faults {
        true => ODD_VALUES[random.usize(..ODD_VALUES.len())],
        false => usual[random.usize(..usual.len())],
    };
    let mut lines = Vec::new();
    for (id, length) in (20..).zip([3, 3, 2, 2, 4, 0]) {
        let ratios = Vec::from_iter((0..length).map(|_| value(REALS)));
        lines.push(format!("#{id}=ARROW(({}));", ratios.join(",")));
    }
    let arrows = ["#20", "#20", "#21", "#21", "#22", "#23", "#24", "#25", "$"];
    for id in 30..32 {
        lines.push(format!("#{id}=PUSH({},{});", value(&arrows), value(REALS)));
    }
    for id in 1..4 {
        let values = [
            value(&arrows),
            value(&arrows),
            value(&["#30", "#31", "$"]),
            value(&["#20", "#22", "#30", "#31", "$"]),
            value(REALS),
        ];
        lines.push(format!("#{id}=PROBE({});", values.join(",")));
    }
    lines
}
