//! Shared attributes. One stands for all of its name in an entity, wherever editions declare them.

use super::Source;
use crate::ir::{self, Attribute, AttributeId, EntityId, Expr, Named, Program};

pub(super) fn merge(shared: &mut Program, source: &mut Source, new: &[Named]) {
    let (program, first_new) = (source.program, shared.attributes.len());
    for entity in source.entities() {
        let is_new = new.binary_search(&Named::Entity(entity)).is_ok();
        for &own in program[entity]
            .attributes
            .iter()
            .filter(|id| source.selection.attributes.contains(id))
        {
            let id = counterpart(shared, source, own, is_new);
            source.attest(&mut shared[id].declared, &program[own].declared.name);
            source.attributes.insert(own, id);
        }
        if is_new {
            let mandatory = program
                .mandatory_fields(entity)
                .into_iter()
                .map(|own| source.attributes[&own]);
            shared[source.entity(entity)].declared.history.mandatory = Some(mandatory.collect());
        }
    }
    for (&own, &id) in source.attributes.iter().filter(|(_, id)| id.0 >= first_new) {
        if let (ir::Source::Inverse(user, through), ir::Source::Inverse(..)) =
            (&program[own].source, &shared[id].source)
        {
            shared[id].source =
                ir::Source::Inverse(source.entity(*user), source.attributes[through]);
        }
    }
    source
        .selection
        .entities
        .iter()
        .for_each(|&entity| attest_moved(shared, source, entity));
}

fn shared_name<'s>(source: &'s Source, own: AttributeId) -> &'s str {
    let attribute = &source.program[own];
    source.renames.of(
        &source.program[attribute.owner].declared.name,
        Some(&attribute.declared.name),
    )
}

fn counterpart(
    shared: &mut Program,
    source: &Source,
    own: AttributeId,
    is_in_new_entity: bool,
) -> AttributeId {
    let (attribute, name) = (&source.program[own], shared_name(source, own));
    let (owner, is_first) = (source.entity(attribute.owner), attribute.original == own);
    // Two parts of one entity may each have an attribute of the name.
    let is_taken = |id: AttributeId| {
        let mut others = source.program.all_attributes(attribute.owner);
        is_first && others.any(|other| source.attributes.get(&other) == Some(&id))
    };
    let is_namesake =
        |&id: &AttributeId| shared[id].declared.name.eq_ignore_ascii_case(name) && !is_taken(id);
    let namesakes = Vec::from_iter(shared.all_attributes(owner).rev().filter(is_namesake));
    let is_explicit = |it: &Attribute| matches!(it.source, ir::Source::Explicit);
    let will_do = |&&id: &&AttributeId| {
        !is_first
            || !is_explicit(attribute)
            || (is_explicit(&shared[id]) && source.can_read(shared, &shared[id].ty, &attribute.ty))
    };
    let mut declared = source.adopt(&attribute.declared, name);
    let mut ty = source.shared_type(&attribute.ty);
    if source.is_legacy && (is_first || !is_in_new_entity) && !namesakes.is_empty() {
        if let Some(&id) = namesakes.iter().find(will_do) {
            return id;
        }
        declared.history.as_in = Some(source.name.to_owned());
    }
    if !source.can_read(shared, &ty, &attribute.ty) {
        ty = source.resolved_type(&attribute.ty);
    }
    let id = AttributeId(shared.attributes.len());
    let inherited = source
        .attributes
        .get(&attribute.original)
        .filter(|&&it| shared.is_a(owner, shared[it].owner));
    shared.attributes.push(Attribute {
        original: inherited.map_or(id, |&it| shared[it].original),
        source: match attribute.source {
            ir::Source::Explicit => ir::Source::Explicit,
            ir::Source::Derived(_) => ir::Source::Derived(Expr::unset()),
            // Its own ids, until its users' attributes have counterparts.
            ir::Source::Inverse(user, through) => ir::Source::Inverse(user, through),
        },
        optional: attribute.optional,
        is_recursive: false,
        is_costly: false,
        may_fail: false,
        declared,
        owner,
        ty,
    });
    shared[owner].attributes.push(id);
    id
}

/// An entity's own shared attribute is in an edition too if the entity inherits it there.
fn attest_moved(shared: &mut Program, source: &Source, entity: EntityId) {
    for id in shared[source.entity(entity)].attributes.clone() {
        let is_it = |&own: &AttributeId| {
            shared_name(source, own).eq_ignore_ascii_case(&shared[id].declared.name)
        };
        let own = source
            .program
            .all_attributes(entity)
            .rfind(is_it)
            .map(|own| &source.program[own]);
        if let Some(own) = own
            .filter(|own| own.owner != entity && source.can_read(shared, &shared[id].ty, &own.ty))
        {
            source.attest(&mut shared[id].declared, &own.declared.name);
        }
    }
}
