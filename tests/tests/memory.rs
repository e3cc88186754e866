//! What edits supersede is reclaimed. It is a program of its own, to count every allocation.

use std::alloc::System;

use cap::Cap;
use express_tests::api_grid::*;

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

#[test]
fn a_model_that_is_edited_for_ever_stays_its_size() {
    let mut model = Model::new();
    let hub = model.add(Node::new("hub", Vec::<Node>::new())).unwrap();
    let mut bytes_after = |rounds| {
        for round in 0..rounds {
            let name = format!("{round:0100}");
            model.set(hub, Node::LOADS, [1.0; 20]).unwrap();
            let spoke = model.add(Node::new(&name, [hub])).unwrap();
            model.push(hub, Node::LINKS, spoke).unwrap();
            assert_eq!(model.find(Node::NAME, name).unwrap().linked().len(), 1);
            model.remove_at(hub, Node::LINKS, 0).unwrap();
            model.remove(spoke).unwrap();
        }
        ALLOCATOR.allocated()
    };
    let early = bytes_after(1000);
    // Unreclaimed, these rounds would take 8 MB.
    assert!(bytes_after(25_000) < early + 200_000);
}
