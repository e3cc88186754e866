"""Cut specimens out of real, valid models."""

from collections import defaultdict
from collections.abc import Iterable
from random import Random

from .part21 import Instance, Model, format_value, references, renumbered
from .specimen import Specimen

MAX_INSTANCES = 60
MAX_CHARACTERS = 6000
PER_ENTITY = 8


def excerpts(models: Iterable[Model], random: Random) -> dict[str, list[Specimen]]:
    """A few specimens for each entity that the models have, each from a different model."""
    found: dict[str, list[Specimen]] = defaultdict(list)
    for model in models:
        users: dict[int, list[int]] = defaultdict(list)
        by_entity: dict[str, list[int]] = defaultdict(list)
        for id, instance in model.items():
            by_entity[instance.entity].append(id)
            for used in references(instance.values):
                users[used].append(id)
        for entity, ids in by_entity.items():
            if len(found[entity]) < PER_ENTITY:
                subject = random.choice(ids)
                # Its users come too if there is room, as they fill its inverse attributes.
                if specimen := cut(model, [subject, *users[subject]]) or cut(model, [subject]):
                    found[entity].append(specimen)
    return found


def cut(model: Model, roots: list[int]) -> Specimen | None:
    """The roots and all that they refer to, numbered from 1, unless that is too much."""
    kept = list(dict.fromkeys(roots))
    characters = 0
    for id in kept:  # grows as it is walked
        kept += [used for used in dict.fromkeys(references(model[id].values)) if used not in kept]
        characters += len(format_value(model[id].values))
        if len(kept) > MAX_INSTANCES or characters > MAX_CHARACTERS:
            return None
    new_ids = {id: position for position, id in enumerate(kept, start=1)}
    return {
        new_id: Instance(
            model[id].entity, tuple(renumbered(v, new_ids.__getitem__) for v in model[id].values)
        )
        for id, new_id in new_ids.items()
    }
