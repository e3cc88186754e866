"""georeference.py BINARY MODEL...: the example agrees with `ifcopenshell.util.geolocation`."""

import re
import subprocess
import sys
from pathlib import Path

import ifcopenshell
from ifcopenshell.util import geolocation

POINTS = [(0, 0, 0), (10, 20, 3), (-12345.5, 678.25, -90)]
# The example prints six decimals, and a northing in millimetres has few more to give.
TOLERANCE = 1e-5


def square_world_axes(model):
    """`geolocation` takes RefDirection for the X axis even where it is not at right angles to Z,
    and so shears the model. The schema's X axis is P[1], which IfcOpenShell derives itself."""
    for context in model.by_type("IfcGeometricRepresentationContext", include_subtypes=False):
        world = context.WorldCoordinateSystem
        if world.is_a("IfcAxis2Placement3D") and world.RefDirection:
            x, _, z = (axis.DirectionRatios for axis in world.P)
            if abs(sum(a * b for a, b in zip(world.RefDirection.DirectionRatios, z))) > 1e-9:
                print(f"#{world.id()} has a slanted RefDirection: IfcOpenShell gets {x} instead")
                world.RefDirection = model.createIfcDirection(x)


def check(binary, path):
    model = ifcopenshell.open(path)
    square_world_axes(model)
    pairs = []
    for point in POINTS:
        output = subprocess.check_output([binary, path, *map(str, point)], encoding="utf-8")
        ours = re.findall(r"^  (?:easting|northing|height) +(\S+)", output, re.MULTILINE)
        pairs += zip(ours, geolocation.auto_xyz2enh(model, *point), strict=True)
    if north := re.search(r"(\S+)° anticlockwise from \+Y, from the map conversion", output):
        pairs.append((north[1], geolocation.get_grid_north(model)))
    worst = max(abs(float(ours) - theirs) for ours, theirs in pairs)
    if not worst <= TOLERANCE or f'system "{geolocation.get_crs(model)["Name"]}"' not in output:
        sys.exit(f"{path}: ours and theirs are {pairs}\n{output}")
    print(f"{path.name}: {len(pairs)} values differ by at most {worst:.1e}")


if __name__ == "__main__":
    binary, *models = map(Path, sys.argv[1:])
    for model in models:
        check(binary, model)
