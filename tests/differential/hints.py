"""What the text of a clause suggests trying: the names and literals in it."""

import re
from dataclasses import dataclass

from .schema import Clause, Schema


@dataclass(frozen=True)
class Hints:
    names: frozenset[str] = frozenset()  # of attributes and enumeration items
    types: tuple[str, ...] = ()  # entities and defined types
    strings: tuple[str, ...] = ()
    numbers: tuple[float, ...] = ()


def hints_for(clause: Clause, schema: Schema) -> Hints:
    text = _with_definitions(clause.text, schema)
    names = set(_words(text))
    if clause.scope == "TYPE":
        names.add(clause.about)
    strings = {each for each in re.findall(r"'([^']*)'", text) if schema.name not in each}
    literals = {float(each) for each in re.findall(r"(?<![\w\['.])\d+\.?\d*", text)}
    return Hints(
        names=frozenset(names),
        types=tuple(sorted(names & schema.admitted.keys())),
        strings=tuple(sorted(strings)),
        numbers=tuple(sorted({number + step for number in literals for step in (-1, 0, 1)})),
    )


def _with_definitions(text: str, schema: Schema, depth: int = 2) -> str:
    """Append the functions and derived attributes that the text uses, and theirs in turn."""
    if depth == 0:
        return text
    used = sorted(set(_words(text)) & schema.definitions.keys())
    return text + _with_definitions(
        "".join(f" {schema.definitions[name]}" for name in used), schema, depth - 1
    )


def _words(text: str) -> list[str]:
    # A group qualifier names where an attribute is declared, not a type worth trying.
    return re.findall(r"[A-Z_]\w*", re.sub(r"\\\w+", "", text.upper()))
