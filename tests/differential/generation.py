"""Decide which specimens to try: a survey of every entity, and attempts at one clause."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from .hints import Hints, hints_for
from .mutation import Mutator
from .schema import Clause, Schema
from .specimen import Specimen
from .synthesis import Synthesiser, minimal_sizes

MUTANTS_PER_SPECIMEN = 3


class Generator:
    def __init__(self, schema: Schema, excerpts: dict[str, list[Specimen]], random: Random) -> None:
        self.schema = schema
        self.excerpts = excerpts
        self.random = random
        self.sizes = minimal_sizes(schema)

    def survey(self) -> Iterator[Specimen]:
        """Each excerpt and a minimal instance of each entity, as they are and mutated."""
        for entity in self.sizes:
            for specimen in (self._synthesised(entity, Hints()), *self.excerpts.get(entity, [])):
                yield specimen
                for _ in range(MUTANTS_PER_SPECIMEN):
                    yield self._mutated(specimen, Hints(), times=1)

    def attempts(self, clause: Clause, count: int) -> Iterator[Specimen]:
        """Specimens to which the clause applies, varied where its text suggests."""
        hints = hints_for(clause, self.schema)
        subjects = self._subjects(clause, hints)
        real = [each for entity, _ in subjects for each in self.excerpts.get(entity, [])]
        for _ in range(count if subjects else 0):
            entity, focused = self.random.choice(subjects)
            if clause.scope == "RULE":
                yield self._synthesised(entity, focused, population=self.random.randint(1, 3))
            elif clause.scope == "ENTITY" and real and self.random.random() < 0.15:
                yield self._mutated(self.random.choice(real), hints, self.random.randint(1, 2))
            else:
                specimen = self._synthesised(entity, focused)
                yield self._mutated(specimen, focused, self.random.choice((0, 0, 1, 2)))

    def _subjects(self, clause: Clause, hints: Hints) -> list[tuple[str, Hints]]:
        """The entities to try; for a type's clause, those with an attribute that can hold it."""
        if clause.scope != "TYPE":
            return [(entity, hints) for entity in self.schema.admitted[clause.about]]
        declared = {
            each.type for entity in self.schema.entities.values() for each in entity.attributes
        }
        holders = {each for each in declared if clause.about in self.schema.types_within(each)}
        return [
            (entity, replace(hints, names=hints.names | {attribute.name}))
            for entity in self.sizes
            for attribute in self.schema.entities[entity].attributes
            if attribute.type in holders and not attribute.derived
        ]

    def _synthesised(self, entity: str, hints: Hints, population: int = 1) -> Specimen:
        make = Synthesiser(self.schema, self.sizes, self.random, hints, specimen={})
        for _ in range(population):
            make.add(entity)
        return make.specimen

    def _mutated(self, specimen: Specimen, hints: Hints, times: int) -> Specimen:
        mutator = Mutator(Synthesiser(self.schema, self.sizes, self.random, hints, dict(specimen)))
        for _ in range(times):
            mutator.mutate()
        return mutator.specimen
