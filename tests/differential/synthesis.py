"""Make small, well-typed instances from a schema's tables, varying what the hints name."""

from collections.abc import Sequence
from math import inf
from random import Random

from .hints import Hints
from .part21 import Instance, Ref, Token, Typed, Value
from .schema import Aggregate, Attribute, Enumeration, Inverse, Named, Schema, Simple, Type
from .specimen import Specimen

# Further than this from the subject, instances are minimal, so that synthesis ends.
MAX_VARIED_DEPTH = 4
NUMBERS = (-1.0, 0.0, 0.0, 0.5, 1.0, 1.0, 2.0, 2.0, 3.0, 10.0)
STRINGS = ("a", "b")
BINARIES = ('"0FF"', '"0FF"', '"0FFFF"', '"0F"', '"17F"')


def minimal_sizes(schema: Schema) -> dict[str, float]:
    """For each instantiable entity, the fewest instances that one of it needs."""
    sizes = {name: inf for name, entity in schema.entities.items() if not entity.abstract}

    def size(declared: Type) -> float:
        match schema.underlying(declared):
            case Named(name):
                return min((sizes.get(each, 0) for each in schema.admitted[name]), default=inf)
            case Aggregate(lower, _, element) if lower > 0:
                return lower * size(element)
        return 0

    previous = None
    while sizes != previous:
        previous = dict(sizes)
        for name in sizes:
            attributes = schema.entities[name].attributes
            sizes[name] = 1 + sum(size(a.type) for a in attributes if not (a.optional or a.derived))
    return sizes


class Synthesiser:
    """Adds instances to one specimen."""

    def __init__(
        self,
        schema: Schema,
        sizes: dict[str, float],
        random: Random,
        hints: Hints,
        specimen: Specimen,
    ) -> None:
        self.schema = schema
        self.sizes = sizes
        self.random = random
        self.hints = hints
        self.specimen = specimen

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def add(self, entity: str, depth: int = 0, given: dict[str, Value] | None = None) -> Ref:
        """Add an instance of an instantiable entity, with all that it refers to."""
        id = len(self.specimen) + 1
        self.specimen[id] = Instance(entity, ())  # takes the id before its parts take theirs
        declaration = self.schema.entities[entity]
        values = (
            given[each.name] if given and each.name in given else self._attribute(each, depth)
            for each in declaration.attributes
        )
        self.specimen[id] = Instance(entity, tuple(values))
        if depth == 0:
            for inverse in declaration.inverses:
                if self.hints.names & {inverse.name, inverse.attribute}:
                    for _ in range(self.random.choice((0, 1, 1, 1, 2))):
                        self.add_user(Ref(id), inverse)
        return Ref(id)

    def add_user(self, used: Ref, inverse: Inverse) -> None:
        """Add an instance that will appear in an inverse attribute of `used`."""
        attributes = self.schema.entities[inverse.user].attributes
        declared = next(each.type for each in attributes if each.name == inverse.attribute)
        value: Value = used
        if isinstance(declared, Aggregate):
            count = self._length(declared, varied=True) - 1
            value = (used, *(self.value(declared.element, 2, varied=True) for _ in range(count)))
        self.add(self.choose(inverse.user), depth=1, given={inverse.attribute: value})

    def value(self, declared: Type, depth: int, varied: bool) -> Value:
        """A value of the type: any if `varied`, else a plain one that few rules object to."""
        match self.schema.underlying(declared):
            case Named(name):
                chosen = self.choose(name) if varied else self._smallest(name)
                if chosen in self.schema.entities:
                    return self.add(chosen, depth)
                return Typed(chosen, self.value(Named(chosen), depth, varied))
            case Aggregate() as aggregate:
                count = self._length(aggregate, varied)
                return tuple(self.value(aggregate.element, depth, varied) for _ in range(count))
            case Enumeration(items):
                hinted = [item for item in items if item in self.hints.names]
                return Token(f".{self.random.choice(self._prefer(hinted, items))}.")
            case Simple(kind):
                return self._simple(kind, varied)
        raise ValueError(f"no value for {declared}")

    def choose(self, name: str) -> str:
        """One of the things that an entity or select admits, favouring the hinted and the small."""
        options = self.schema.admitted[name]
        hinted = [
            narrowed
            for hint in self.hints.types
            if (narrowed := [each for each in self.schema.admitted[hint] if each in options])
        ]
        if hinted and self.chance(0.6):
            options = tuple(self.random.choice(hinted))
        return self.random.choices(options, [self.sizes.get(each, 1) ** -1.5 for each in options])[
            0
        ]

    def _smallest(self, name: str) -> str:
        return min(self.schema.admitted[name], key=lambda each: self.sizes.get(each, 0))

    def _attribute(self, attribute: Attribute, depth: int) -> Value:
        if attribute.derived:
            return Token("*")
        varied = attribute.name in self.hints.names and depth < MAX_VARIED_DEPTH
        if attribute.optional and not (varied and self.chance(0.6)):
            return None
        if attribute.key and self.schema.underlying(attribute.type) == Simple("STRING"):
            return f"key {self.random.getrandbits(32)}"
        return self.value(attribute.type, depth + 1, varied)

    def _length(self, aggregate: Aggregate, varied: bool) -> int:
        if varied:
            length = aggregate.lower + self.random.choice((0, 0, 1, 1, 2))
        else:  # a short bounded list is mostly coordinates, and those should be complete
            length = aggregate.lower if aggregate.upper is None else self.random.choice((2, 3, 3))
        return max(aggregate.lower, min(length, aggregate.upper or length))

    def _simple(self, kind: str, varied: bool) -> Value:
        match kind:
            case "BOOLEAN":
                return Token(self.random.choice((".T.", ".F.")))
            case "LOGICAL":
                return Token(self.random.choice((".T.", ".F.", ".U.")))
            case "BINARY":
                return Token(self.random.choice(BINARIES))
            case "STRING":
                return self.random.choice(
                    self._prefer(self.hints.strings if varied else (), STRINGS)
                )
        number = 1.0
        if varied:
            number = self.random.choice((*NUMBERS, *self.hints.numbers))
        return int(number) if kind == "INTEGER" else number

    def _prefer(self, hinted: Sequence[str], others: Sequence[str]) -> Sequence[str]:
        return hinted if hinted and self.chance(0.6) else others
