//! Finds what may need itself, and which functions are worth remembering the results of.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::Analyser;
use crate::ir::{AlgorithmId, AttributeId, ConstantId, Expr, Op, Program, Source, Statement};

/// The runtime's memo has room for this many arguments.
const MAX_MEMOISED_PARAMETERS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Algorithm(AlgorithmId),
    Derivation(AttributeId),
    Constant(ConstantId),
}

fn expressions(program: &Program, node: Node) -> Vec<&Expr> {
    match node {
        Node::Algorithm(id) => Statement::expressions(&program[id].body),
        Node::Constant(id) => vec![&program[id].value],
        Node::Derivation(id) => {
            if let Source::Derived(value) = &program[id].source {
                vec![value]
            } else {
                Vec::new()
            }
        }
    }
}

fn dependencies(program: &Program) -> DiGraph<Node, ()> {
    let derived = program
        .attribute_ids()
        .filter(|&id| matches!(program[id].source, Source::Derived(_)));
    let nodes = (program.algorithm_ids().map(Node::Algorithm))
        .chain(program.constant_ids().map(Node::Constant))
        .chain(derived.clone().map(Node::Derivation));
    let mut graph = DiGraph::new();
    let indices: FxHashMap<Node, NodeIndex> =
        nodes.map(|node| (node, graph.add_node(node))).collect();
    let mut derivations: FxHashMap<AttributeId, Vec<Node>> = FxHashMap::default();
    derived.for_each(|id| {
        derivations
            .entry(program[id].original)
            .or_default()
            .push(Node::Derivation(id))
    });
    for index in graph.node_indices() {
        let mut needed = Vec::new();
        let mut visit = |expr: &Expr| match &expr.op {
            Op::Call(id) => needed.push(Node::Algorithm(*id)),
            Op::Constant(id) => needed.push(Node::Constant(*id)),
            Op::Attribute(access) => needed.extend(
                access
                    .attributes()
                    .iter()
                    .filter_map(|&id| derivations.get(&program[id].original))
                    .flatten(),
            ),
            _ => {}
        };
        expressions(program, graph[index])
            .into_iter()
            .for_each(|expr| expr.walk(&mut visit));
        needed
            .iter()
            .for_each(|node| _ = graph.update_edge(index, indices[node], ()));
    }
    graph
}

impl Analyser<'_> {
    pub(super) fn find_recursion(&mut self) {
        let graph = dependencies(&self.program);
        // Callees come before their callers here.
        for component in kosaraju_scc(&graph) {
            let is_cycle = component.len() > 1 || graph.contains_edge(component[0], component[0]);
            let are_constants = component
                .iter()
                .all(|&index| matches!(graph[index], Node::Constant(_)));
            for &index in &component {
                match graph[index] {
                    Node::Derivation(id) => {
                        let is_costly = may_be_costly(&self.program, graph[index])
                            || self.program.as_aggregate(&self.program[id].ty).is_some();
                        (self.program[id].is_recursive, self.program[id].is_costly) =
                            (is_cycle, is_costly);
                    }
                    Node::Algorithm(id) => {
                        let algorithm = &self.program[id];
                        let has_key = algorithm.captures.is_empty()
                            && algorithm.parameters.len() <= MAX_MEMOISED_PARAMETERS;
                        let is_memoised = algorithm.result.is_some()
                            && has_key
                            && (is_cycle || may_be_costly(&self.program, graph[index]));
                        (self.program[id].is_recursive, self.program[id].is_memoised) =
                            (is_cycle, is_memoised);
                    }
                    Node::Constant(id) if is_cycle && are_constants => {
                        let name = &self.syntax.constants[id.0].0.name;
                        self.error(
                            "not-constant",
                            name.span,
                            format!("the constant `{}` is defined in terms of itself", name.text),
                        );
                    }
                    Node::Constant(_) => {}
                }
            }
        }
    }
}

/// Whether it loops, constructs entities, or calls a function that does.
fn may_be_costly(program: &Program, node: Node) -> bool {
    let mut loops = false;
    if let Node::Algorithm(id) = node {
        Statement::walk(&program[id].body, &mut |statement| {
            loops |= matches!(statement, Statement::Repeat(_))
        });
    }
    let is_costly = |expr: &Expr| match expr.op {
        Op::Call(callee) => program[callee].is_memoised || program[callee].is_recursive,
        _ => matches!(expr.op, Op::Query(..) | Op::Construct(_)),
    };
    loops
        || expressions(program, node)
            .into_iter()
            .any(|expr| expr.any(&is_costly))
}
