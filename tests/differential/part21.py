"""Instances and their values, read from and written as ISO 10303-21."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Ref:
    id: int


@dataclass(frozen=True, slots=True)
class Token:
    """An enumeration item, a binary or `*`, as written."""

    text: str


@dataclass(frozen=True, slots=True)
class Typed:
    type: str
    value: "Value"


# A string keeps its escapes: the tester never needs to know what they stand for.
Value = None | int | float | str | Ref | Token | Typed | tuple["Value", ...]


@dataclass(frozen=True, slots=True)
class Instance:
    entity: str
    values: tuple[Value, ...]

    def with_value(self, index: int, value: Value) -> "Instance":
        return Instance(self.entity, (*self.values[:index], value, *self.values[index + 1 :]))


Model = dict[int, Instance]

_TOKENS = re.compile(r"/\*.*?\*/|('(?:[^']|'')*'|[();]|[^\s(),;='/]+)", re.DOTALL)


def references(value: Value) -> Iterator[int]:
    match value:
        case Ref(id):
            yield id
        case Typed(value=inner):
            yield from references(inner)
        case tuple():
            for member in value:
                yield from references(member)


def renumbered(value: Value, new_id: Callable[[int], int]) -> Value:
    match value:
        case Ref(id):
            return Ref(new_id(id))
        case Typed(name, inner):
            return Typed(name, renumbered(inner, new_id))
        case tuple():
            return tuple(renumbered(member, new_id) for member in value)
    return value


def parse_model(text: str) -> Model:
    """Read a file that is known to be well formed and to have no complex instance."""
    tokens = (token for token in _TOKENS.findall(text) if token)
    model: Model = {}
    for token in tokens:
        if token.startswith("#"):
            entity, _bracket = next(tokens), next(tokens)
            model[int(token[1:])] = Instance(entity.upper(), _parse_until_bracket(tokens))
    return model


def _parse_until_bracket(tokens: Iterator[str]) -> tuple[Value, ...]:
    return tuple(_parse_value(token, tokens) for token in iter(lambda: next(tokens), ")"))


def _parse_value(token: str, rest: Iterator[str]) -> Value:
    match token[0]:
        case "$":
            return None
        case "#":
            return Ref(int(token[1:]))
        case "'":
            return token[1:-1]
        case "(":
            return _parse_until_bracket(rest)
        case "." | '"' | "*":
            return Token(token)
        case letter if letter.isalpha():
            _bracket = next(rest)
            return Typed(token.upper(), _parse_until_bracket(rest)[0])
    return int(token) if token.lstrip("+-").isdigit() else float(token)


def format_value(value: Value) -> str:
    match value:
        case None:
            return "$"
        case Ref(id):
            return f"#{id}"
        case Token(text):
            return text
        case Typed(name, inner):
            return f"{name}({format_value(inner)})"
        case tuple():
            return f"({','.join(map(format_value, value))})"
        case str():
            return f"'{value}'"
        case float():
            mantissa, e, exponent = repr(value).upper().partition("E")
            return f"{mantissa}{'' if '.' in mantissa else '.'}{e}{exponent}"
    return str(value)


def format_instances(model: Model) -> str:
    return "".join(
        f"#{id}={each.entity}{format_value(each.values)};\n" for id, each in model.items()
    )


def format_file(model: Model, schema_name: str) -> str:
    return (
        "ISO-10303-21;\nHEADER;\n"
        "FILE_DESCRIPTION((''),'2;1');\n"
        "FILE_NAME('','2000-01-01T00:00:00',(''),(''),'','','');\n"
        f"FILE_SCHEMA(('{schema_name}'));\n"
        f"ENDSEC;\nDATA;\n{format_instances(model)}ENDSEC;\nEND-ISO-10303-21;\n"
    )
