"""Change one thing in a specimen."""

from collections.abc import Callable

from .part21 import Ref, Token, Typed, Value, references
from .schema import Aggregate, Enumeration, Named, Type
from .specimen import SUBJECT
from .synthesis import Synthesiser

# How often a mutation may ignore the schema, to compare verdicts on structure.
CARELESSNESS = 0.15
OVERLONG_STRING = "x" * 256  # one more than the widest STRING(n) of IFC


class Mutator:
    """Edits, in place, the specimen of a synthesiser, which supplies any new values."""

    def __init__(self, make: Synthesiser) -> None:
        self.make = make
        self.schema = make.schema
        self.random = make.random
        self.specimen = make.specimen

    def mutate(self) -> None:
        id = self._wander()
        operations = (self.edit_attribute, self.attach_user, self.duplicate)
        self.random.choices(operations, weights=(20, 2, 1))[0](id)

    def edit_attribute(self, id: int) -> None:
        instance = self.specimen[id]
        attributes = self.schema.entities[instance.entity].attributes
        editable = [index for index, each in enumerate(attributes) if not each.derived]
        if not editable:
            return
        weights = [10 if attributes[i].name in self.make.hints.names else 1 for i in editable]
        index = self.random.choices(editable, weights)[0]
        attribute, value = attributes[index], instance.values[index]
        if value is None:
            value = self.make.value(attribute.type, depth=2, varied=True)
        elif self.make.chance(0.3) and (attribute.optional or self._careless()):
            value = None
        else:
            value = self.changed(value, attribute.type)
        self.specimen[id] = instance.with_value(index, value)

    def attach_user(self, id: int) -> None:
        if inverses := self.schema.entities[self.specimen[id].entity].inverses:
            self.make.add_user(Ref(id), self.random.choice(inverses))

    def duplicate(self, id: int) -> Ref:
        """A copy is equal but not identical, and clashes with any UNIQUE rule."""
        self.specimen[len(self.specimen) + 1] = self.specimen[id]
        return Ref(len(self.specimen))

    def changed(self, value: Value, declared: Type) -> Value:
        match value, self.schema.underlying(declared):
            case (tuple() as members, Aggregate() as aggregate):
                edit: Callable[[tuple[Value, ...], Aggregate], Value]
                edit = (
                    self._with_changed_member
                    if members and self.make.chance(0.5)
                    else self._resized
                )
                return edit(members, aggregate)
            case (Ref(id), Named(name)) if self.make.chance(0.6):
                return self._retargeted(id, name)
            case (Typed(), _) if self._careless():
                name = self.random.choice(
                    [each for each in self.schema.types if not self.schema.is_choice(each)]
                )
                return Typed(name, self.make.value(Named(name), depth=2, varied=False))
            case (Typed(name, inner), _) if self.make.chance(0.5):
                return Typed(name, self.changed(inner, Named(name)))
            case (Token(text), Enumeration(items)) if self.make.chance(0.5):
                others = [f".{item}." for item in items if f".{item}." != text]
                return Token(self.random.choice(others or [text]))
            case (int() | float() as number, _) if number and self.make.chance(0.5):
                return -number
            case (str(), _) if self._careless():
                return OVERLONG_STRING
        return self.make.value(declared, depth=2, varied=True)

    def _with_changed_member(self, members: tuple[Value, ...], aggregate: Aggregate) -> Value:
        at = self.random.randrange(len(members))
        return (*members[:at], self.changed(members[at], aggregate.element), *members[at + 1 :])

    def _resized(self, members: tuple[Value, ...], aggregate: Aggregate) -> Value:
        may_shrink = len(members) > aggregate.lower or self._careless()
        if members and may_shrink and self.make.chance(0.5):
            return members[:-1]
        if len(members) == aggregate.upper and not self._careless():
            return members[::-1]
        if members and self._careless():
            return (*members, members[0])
        return (*members, self.make.value(aggregate.element, depth=2, varied=True))

    def _retargeted(self, current: int, expected: str) -> Ref:
        admitted = self.schema.entities if self._careless() else self.schema.admitted[expected]
        others = [
            id for id, each in self.specimen.items() if id != current and each.entity in admitted
        ]
        return Ref(self.random.choice(others)) if others else self.duplicate(current)

    def _wander(self) -> int:
        """An instance to change: mostly the subject or one close to it, as its rules look there."""
        if self.make.chance(0.15):
            return self.random.choice(list(self.specimen))
        id = SUBJECT
        while self.make.chance(0.35) and (onward := list(references(self.specimen[id].values))):
            id = self.random.choice(onward)
        return id

    def _careless(self) -> bool:
        return self.make.chance(CARELESSNESS)
