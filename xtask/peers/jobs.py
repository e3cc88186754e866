"""Those of the jobs in ../jobs that IfcOpenShell has: jobs.py MODEL OUT."""

import sys
import time
from collections.abc import Callable

import ifcopenshell


def timed(name: str, job: Callable[[], int]) -> None:
    start = time.perf_counter()
    count = job()
    print(f"timing: {name} {time.perf_counter() - start:.6f}", file=sys.stderr)
    print(name, count)


def take_off() -> int:
    sets = (
        r.RelatingPropertyDefinition for e in model.by_type("IfcElement") for r in e.IsDefinedBy
    )
    properties = (p for s in sets if s.is_a("IfcPropertySet") for p in s.HasProperties)
    return sum(p.is_a("IfcPropertySingleValue") and p.NominalValue is not None for p in properties)


def read_and_add() -> int:
    elements = model.by_type("IfcElement")
    for n, element in enumerate(elements):
        value = model.create_entity("IfcInteger", len(element.IsDefinedBy))
        single = model.create_entity("IfcPropertySingleValue", "Sets", None, value)
        properties = model.create_entity(
            "IfcPropertySet", f"{2 * n:022}", None, "Stamp", None, [single]
        )
        model.create_entity(
            "IfcRelDefinesByProperties", f"{2 * n + 1:022}", None, None, None, [element], properties
        )
    return len(elements)


def remove_each() -> int:
    relations = model.by_type("IfcRelDefinesByProperties")[::8]
    for relation in relations:
        model.remove(relation)
    return len(relations)


start = time.perf_counter()
model = ifcopenshell.open(sys.argv[1])
print(f"timing: open {time.perf_counter() - start:.6f}", file=sys.stderr)
timed("take-off", take_off)
timed("read-and-add", read_and_add)
timed("remove-each", remove_each)
timed("save", lambda: model.write(sys.argv[2]) or 1)
