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


def check(binary, path):
    model = ifcopenshell.open(path)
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
