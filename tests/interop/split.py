"""split.py PROGRAM MODEL...: IfcOpenShell finds each storey whole in its part, and no new fault."""

import subprocess
import sys
import tempfile
from pathlib import Path

import ifcopenshell
import ifcopenshell.util.element as elements
import ifcopenshell.util.placement as placements
import ifcopenshell.validate


def findings(model):
    """Each without its ids, which a part has others for."""
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger, express_rules=True)
    found = set()
    for statement in logger.statements:
        instance = statement.get("instance")
        entity = instance.is_a() if hasattr(instance, "is_a") else None
        found.add((statement.get("type"), str(statement.get("attribute")), entity))
    return found


def without_ids(value):
    if not isinstance(value, dict):
        return value
    return {key: without_ids(item) for key, item in value.items() if key != "id"}


def facts(product):
    shapes = product.Representation.Representations if product.Representation else ()
    placement = product.ObjectPlacement
    return (
        product.is_a(),
        without_ids(elements.get_psets(product)),
        getattr(elements.get_type(product), "GlobalId", None),
        [material.Name for material in elements.get_materials(product)],
        placements.get_local_placement(placement).tolist() if placement else None,
        [[layer.Name for layer in shape.LayerAssignments] for shape in shapes],
        [len(item.StyledByItem) for shape in shapes for item in shape.Items],
    )


def check(program, path, folder):
    subprocess.run([program, path, folder], check=True, stdout=subprocess.DEVNULL)
    whole = ifcopenshell.open(path)
    known, products = findings(whole), 0
    for number, storey in enumerate(whole.by_type("IfcBuildingStorey"), 1):
        part = ifcopenshell.open(Path(folder, f"storey-{number}.ifc"))
        if new := findings(part) - known:
            sys.exit(f"{path.name}, storey {number}: new findings {new}")
        for product in elements.get_decomposition(storey):
            if facts(product) != facts(part.by_guid(product.GlobalId)):
                sys.exit(f"{path.name}, storey {number}: #{product.id()} differs")
            products += 1
    if not products:
        sys.exit(f"{path.name} has no product in a storey")
    print(f"{path.name}: {products} products are the same in {number} parts, with no new finding")


if __name__ == "__main__":
    program, *models = map(Path, sys.argv[1:])
    for model in models:
        with tempfile.TemporaryDirectory() as folder:
            check(program, model, folder)
