//! Marks what can explain a violation: the queries that find offenders, and the places in
//! functions that give FALSE. The marks do nothing until a finding is to be shown.

mod causes;
mod places;

use std::mem;

use self::causes::Causes;
use crate::ir::{AlgorithmId, Clause, Program};

pub fn mark(program: &mut Program) {
    let mut blamed = Vec::new();
    let mut in_clauses = |program: &mut Program, of: &dyn Fn(&mut Program) -> &mut Vec<Clause>| {
        let mut clauses = mem::take(of(program));
        let causes = clauses.iter_mut();
        let causes = causes.map(|clause| Causes::mark(program, &mut clause.condition, false));
        let causes = Vec::from_iter(causes);
        blamed.extend(causes.iter().flat_map(|causes| causes.calls.clone()));
        *of(program) = clauses;
        causes
    };
    for id in program.entity_ids() {
        in_clauses(program, &|program| &mut program[id].rules);
    }
    for id in program.type_ids() {
        in_clauses(program, &|program| &mut program[id].rules);
    }
    let mut in_bodies = Vec::new();
    for id in program.rule_ids() {
        // The clauses share the body, so a mark in it must suit them all.
        let causes = in_clauses(program, &|program| &mut program[id].clauses);
        let mut flags = causes
            .first()
            .map_or(Vec::new(), |first| first.flags.clone());
        flags.retain(|flag| causes.iter().all(|each| each.flags.contains(flag)));
        let mut body = mem::take(&mut program[id].body);
        in_bodies.extend(places::mark(program, &mut body, flags));
        program[id].body = body;
    }
    in_functions(program, [blamed, in_bodies].concat());
}

fn in_functions(program: &mut Program, mut pending: Vec<AlgorithmId>) {
    while let Some(id) = pending.pop() {
        if !mem::replace(&mut program[id].is_blamed, true) {
            let mut body = mem::take(&mut program[id].body);
            let flags = places::returned_flags(program, &body);
            pending.extend(places::mark(program, &mut body, flags));
            program[id].body = body;
        }
    }
}
