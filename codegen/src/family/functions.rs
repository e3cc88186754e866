//! Shared functions and constants: a signature, by which each edition's own is called.

use super::Source;
use crate::ir::{Algorithm, Constant, Declared, Expr, Program, Variable, VariableId};

pub(super) fn merge(shared: &mut Program, source: &Source) {
    let program = source.program;
    let is_namesake = |one: &Declared, other: &Declared| one.name.eq_ignore_ascii_case(&other.name);
    let constants = source.selection.constants.iter().map(|&id| &program[id]);
    for own in constants.filter(|it| it.declared.is_visible) {
        let known = shared
            .constants
            .iter()
            .position(|it| is_namesake(&it.declared, &own.declared));
        let at = known.unwrap_or_else(|| {
            let declared = source.adopt(&own.declared, &own.declared.name);
            shared.constants.push(Constant {
                declared,
                ty: source.shared_type(&own.ty),
                value: Expr::unset(),
            });
            shared.constants.len() - 1
        });
        source.attest(&mut shared.constants[at].declared, &own.declared.name);
    }
    let functions = source.selection.algorithms.iter().map(|&id| &program[id]);
    for own in functions.filter(|it| it.declared.is_visible && it.result.is_some()) {
        let known = shared
            .algorithms
            .iter()
            .position(|it| is_namesake(&it.declared, &own.declared));
        let at = known.unwrap_or_else(|| {
            let parameters = own
                .parameters
                .iter()
                .map(|&id| parameter(shared, source, &program[id]))
                .collect();
            let (declared, result) = (
                source.adopt(&own.declared, &own.declared.name),
                own.result.as_ref(),
            );
            shared.algorithms.push(Algorithm {
                declared,
                parameters,
                result: result.map(|ty| source.shared_type(ty)),
                ..Algorithm::default()
            });
            shared.algorithms.len() - 1
        });
        let function = &mut shared.algorithms[at];
        if function.parameters.len() == own.parameters.len() {
            source.attest(&mut function.declared, &own.declared.name);
        }
    }
}

fn parameter(shared: &mut Program, source: &Source, own: &Variable) -> VariableId {
    let (name, ty) = (own.name.clone(), source.shared_type(&own.ty));
    shared.variables.push(Variable {
        name,
        ty,
        population: None,
        ..*own
    });
    VariableId(shared.variables.len() - 1)
}
