//! Finds what may need itself, and so what may fail to end.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::Analyser;
use crate::ir::{AlgorithmId, AttributeId, ConstantId, Expr, Op, Program, Source, Statement};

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
        .chain(derived.map(Node::Derivation));
    let mut graph = DiGraph::new();
    let indices: FxHashMap<Node, NodeIndex> =
        nodes.map(|node| (node, graph.add_node(node))).collect();
    for index in graph.node_indices() {
        let mut needed = Vec::new();
        let mut visit = |expr: &Expr| match &expr.op {
            Op::Call(id) => needed.push(Node::Algorithm(*id)),
            Op::Constant(id) => needed.push(Node::Constant(*id)),
            _ => {
                let read = program.attributes_read(expr).into_iter();
                needed.extend(
                    read.map(Node::Derivation)
                        .filter(|node| indices.contains_key(node)),
                );
            }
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
                let may_fail = is_cycle || may_fail(&self.program, graph[index]);
                match graph[index] {
                    Node::Derivation(id) => {
                        (self.program[id].is_recursive, self.program[id].may_fail) =
                            (is_cycle, may_fail)
                    }
                    Node::Algorithm(id) => {
                        (self.program[id].is_recursive, self.program[id].may_fail) =
                            (is_cycle, may_fail)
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

/// Whether it may not end by itself: see [`Program::may_fail`].
fn may_fail(program: &Program, node: Node) -> bool {
    let mut is_unbounded = false;
    if let Node::Algorithm(id) = node {
        Statement::walk(&program[id].body, &mut |statement| {
            is_unbounded |=
                matches!(statement, Statement::Repeat(repeat) if repeat.counter.is_none());
        });
    }
    is_unbounded
        || expressions(program, node)
            .into_iter()
            .any(|expr| program.may_fail(expr))
}
