"""The tables of an EXPRESS schema: its types, entities and WHERE clauses.

This reads only the part of EXPRESS that IFC uses (single inheritance, literal bounds),
and shares nothing with the compiler under test. Names are kept in upper case.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal


@dataclass(frozen=True)
class Simple:
    kind: str


@dataclass(frozen=True)
class Named:
    name: str


@dataclass(frozen=True)
class Enumeration:
    items: tuple[str, ...]


@dataclass(frozen=True)
class Select:
    members: tuple[str, ...]


@dataclass(frozen=True)
class Aggregate:
    lower: int
    upper: int | None
    element: "Type"


Type = Simple | Named | Enumeration | Select | Aggregate


@dataclass(frozen=True)
class Attribute:
    name: str
    type: Type
    optional: bool
    derived: bool = False  # redeclared by a subtype, and so written `*`
    key: bool = False  # named by a UNIQUE rule


@dataclass(frozen=True)
class Inverse:
    name: str
    user: str
    attribute: str


@dataclass(frozen=True)
class Entity:
    """An entity with all that it inherits."""

    name: str
    abstract: bool = True
    lineage: tuple[str, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    inverses: tuple[Inverse, ...] = ()


@dataclass(frozen=True)
class Clause:
    name: str  # `Declaration.Label`, as validators report it
    scope: Literal["ENTITY", "TYPE", "RULE"]
    about: str  # the entity or type; for a global rule, the entity that it ranges over
    text: str


@dataclass
class Schema:
    name: str
    types: dict[str, Type] = field(default_factory=dict)
    entities: dict[str, Entity] = field(default_factory=dict)
    clauses: list[Clause] = field(default_factory=list)
    # The text behind each name of a function or derived attribute.
    definitions: dict[str, str] = field(default_factory=dict)

    @cached_property
    def admitted(self) -> dict[str, tuple[str, ...]]:
        """For each entity or select, the instantiable entities and defined types it admits."""
        found: dict[str, list[str]] = {name: [] for name in self.entities}
        for entity in self.entities.values():
            if not entity.abstract:
                for ancestor in entity.lineage:
                    found[ancestor].append(entity.name)

        def leaves(name: str) -> list[str]:
            declared = self.types.get(name)
            if isinstance(declared, Select):
                return [leaf for member in declared.members for leaf in leaves(member)]
            return found.get(name, [name])

        return {name: tuple(dict.fromkeys(leaves(name))) for name in [*self.entities, *self.types]}

    def is_choice(self, name: str) -> bool:
        """Whether a value of this entity or type says what it is: a reference or a typed value."""
        return name in self.entities or isinstance(self.types[name], Select)

    def underlying(self, declared: Type) -> Type:
        """Look through defined types, as far as an entity, a select or an unnamed type."""
        while isinstance(declared, Named) and not self.is_choice(declared.name):
            declared = self.types[declared.name]
        return declared

    def types_within(self, declared: Type) -> set[str]:
        """The defined types that a value of this type, or a part of it, may have."""
        match declared:
            case Named(name) if name in self.types:
                return {name} | self.types_within(self.types[name])
            case Select(members):
                return {name for member in members for name in self.types_within(Named(member))}
            case Aggregate(element=element):
                return self.types_within(element)
        return set()


def parse_schema(source: str) -> Schema:
    source = re.sub(r"\(\*.*?\*\)", "", source, flags=re.DOTALL)
    schema = Schema(re.findall(r"\bSCHEMA\s+(\w+)", source)[0])
    entity_bodies: dict[str, str] = {}
    declarations = r"\b(ENTITY|TYPE|RULE|FUNCTION)\s+(\w+)(.*?)\bEND_\1\b"
    for kind, name, body in re.findall(declarations, source, re.DOTALL):
        if kind == "FUNCTION":
            schema.definitions[name.upper()] = body
            continue
        body, _, where = body.partition("WHERE")
        about, context = name.upper(), ""
        if kind == "TYPE":
            schema.types[about] = _parse_type(body.strip().strip("=;").upper())
        elif kind == "ENTITY":
            entity_bodies[about] = body.upper()
        else:
            about, context = re.findall(r"FOR\s*\(\s*(\w+)", body)[0].upper(), body
        for label, text in _labelled(where):
            schema.clauses.append(Clause(f"{name}.{label}", kind, about, context + text))
    for name in entity_bodies:
        _add_entity(schema, name, entity_bodies)
    return schema


def _add_entity(schema: Schema, name: str, bodies: dict[str, str]) -> Entity:
    if name in schema.entities:
        return schema.entities[name]
    heading, _, body = bodies[name].partition(";")
    supertype = re.search(r"SUBTYPE\s+OF\s*\(\s*(\w+)", heading)
    parent = _add_entity(schema, supertype[1], bodies) if supertype else Entity("")
    explicit, *rest = re.split(r"^\s*(DERIVE|INVERSE|UNIQUE)\b", body, flags=re.MULTILINE)
    sections = dict(zip(rest[::2], rest[1::2]))

    derived = set()
    for label, text in _labelled(sections.get("DERIVE", "")):
        attribute = label.rpartition(".")[2]
        derived.add(attribute)
        schema.definitions[attribute] = f"{schema.definitions.get(attribute, '')} {text}"
    keys = set(re.findall(r"\w+", sections.get("UNIQUE", "")))
    own = [
        Attribute(label, _parse_type(text.removeprefix("OPTIONAL")), text.startswith("OPTIONAL"))
        for label, text in _labelled(explicit)
    ]
    attributes = [
        replace(
            each, derived=each.derived or each.name in derived, key=each.key or each.name in keys
        )
        for each in (*parent.attributes, *own)
    ]
    inverses = [
        Inverse(label, *re.findall(r"(\w+)\s+FOR\s+(\w+)", text)[0])
        for label, text in _labelled(sections.get("INVERSE", ""))
    ]
    schema.entities[name] = Entity(
        name,
        abstract="ABSTRACT" in heading.split(),
        lineage=(name, *parent.lineage),
        attributes=tuple(attributes),
        inverses=(*parent.inverses, *inverses),
    )
    return schema.entities[name]


def _labelled(section: str) -> Iterator[tuple[str, str]]:
    """The `label : text;` statements of a section."""
    for statement in section.split(";"):
        label, colon, text = statement.partition(":")
        if colon:
            yield label.strip(), " ".join(text.split())


def _parse_type(text: str) -> Type:
    keyword, *words = re.findall(r"\w+|\?", text)
    if keyword == "ENUMERATION":
        return Enumeration(tuple(words[1:]))
    if keyword == "SELECT":
        return Select(tuple(words))
    if keyword in ("LIST", "SET", "BAG", "ARRAY"):
        lower, upper = int(words[0]), None if words[1] == "?" else int(words[1])
        element = _parse_type(re.sub(r"^.*?\bOF\s+(UNIQUE\b)?", "", text, count=1))
        if keyword == "ARRAY" and upper is not None:
            lower = upper = upper - lower + 1
        return Aggregate(lower, upper, element)
    if keyword in ("REAL", "INTEGER", "NUMBER", "STRING", "BINARY", "BOOLEAN", "LOGICAL"):
        return Simple(keyword)
    return Named(keyword)
