"""Specimens, which are small closed models, and packing many of them into one file."""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import count

from .part21 import Instance, Model, references, renumbered
from .schema import Schema

# A specimen's ids run from 1 with no gap. The first is the instance that it was made for.
Specimen = Model
SUBJECT = 1


def has_cycle(specimen: Specimen) -> bool:
    try:
        TopologicalSorter({id: references(each.values) for id, each in specimen.items()}).prepare()
    except CycleError:
        return True
    return False


def pack(specimens: Iterable[Specimen], schema: Schema) -> list[Model]:
    """Renumber specimens so that they can share a file and not affect each other."""
    parts: list[Model] = []
    offset = 0
    fresh_keys = (f"{number:022}" for number in count())  # as wide as a GlobalId
    for specimen in specimens:
        # Keys that are equal within a specimen stay equal, so its own clashes survive.
        keys: dict[str, str] = defaultdict(lambda: next(fresh_keys))
        part: Model = {}
        for id, instance in specimen.items():
            attributes = schema.entities[instance.entity].attributes
            values = (
                keys[value]
                if attribute.key and isinstance(value, str)
                else renumbered(value, offset.__add__)
                for attribute, value in zip(attributes, instance.values)
            )
            part[id + offset] = Instance(instance.entity, tuple(values))
        parts.append(part)
        offset += len(specimen)
    return parts
