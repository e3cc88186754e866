"""conversion.py FOLDER: IfcOpenShell finds the same in each NAME.before.ifc and NAME.after.ifc."""

import sys
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell.util import element, placement

# An attribute of IfcProperty that has another name in IFC4X3.
RENAMED = {"Specification": "Description"}


def matrix(product: ifcopenshell.entity_instance) -> list[float] | None:
    local = product.ObjectPlacement
    if not local or not local.is_a("IfcLocalPlacement"):
        return None
    return placement.get_local_placement(local).flatten().tolist()


def without_ids(values: Any) -> Any:
    if isinstance(values, dict):
        named = {RENAMED.get(key, key): value for key, value in values.items()}
        return {key: without_ids(value) for key, value in named.items() if key != "id"}
    if isinstance(values, ifcopenshell.entity_instance):
        return values.id() or values.wrappedValue
    return [without_ids(each) for each in values] if isinstance(values, list | tuple) else values


def products(path: Path) -> dict[int, Any]:
    model = ifcopenshell.open(path)
    return {
        it.id(): (it.GlobalId, it.Name, matrix(it), without_ids(element.get_psets(it)))
        for it in model.by_type("IfcProduct")
        # The one that boundaries with no element are given.
        if it.GlobalId
        and not (it.is_a("IfcVirtualElement") and not it.OwnerHistory and not it.Name)
    }


if __name__ == "__main__":
    pairs, total, differing = sorted(Path(sys.argv[1]).glob("*.before.ifc")), 0, 0
    for original in pairs:
        before = products(original)
        after = products(original.with_name(original.name.replace(".before.", ".after.")))
        total += len(before)
        for number in before.keys() | after.keys():
            if before.get(number) != after.get(number):
                differing += 1
                print(f"{original.name} #{number}:\n  {before.get(number)}\n  {after.get(number)}")
    print(f"{len(pairs)} models, {total} products, {differing} differ")
    sys.exit(differing > 0 or not pairs)
