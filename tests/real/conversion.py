#!/usr/bin/env python3
"""Convert each valid model of the `ifc` suite that has 20 instances or more to its next edition.

At least 95% must go without --lossy and be valid there. Those are left in FOLDER, if one is given,
each beside its original.
"""

import json
import shutil
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from common import ROOT, build, errors, models, run

NEXT = {"ifc2x3": "ifc4", "ifc4": "ifc4x3"}
LEAST_SHARE = 0.95


def obstacles(model: Path, edition: str, out: Path) -> set[str]:
    done = run(build("ifc"), "convert", "--format=json", "--to", edition, model, out)
    if not done.stdout:
        return {done.stderr.decode()}
    outcome = json.loads(done.stdout)
    if not outcome["written"]:
        return {f"{change['effect']}: {change['description']}" for change in outcome["changes"]}
    return {each.get("rule") or each["message"] for each in errors(outcome["report"])}


def check_georeferencing(out: Path) -> None:
    assert not obstacles(ROOT / "tests/models/georeferenced-2x3.ifc", "ifc4", out)
    text = out.read_text()
    assert "#34=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#36);" in text
    assert "#35=IFCMAPCONVERSION(#11,#34,514250.,5279400.,396.5,0.8,0.6,0.001);" in text
    assert "ePSet" not in text


def main(folder: Path) -> int:
    check_georeferencing(folder / "georeferenced.ifc")
    reports = run(build("ifc"), "validate", "--format=json", *models("ifc")).stdout.splitlines()
    tried, converted = Counter(), Counter()
    for report in map(json.loads, reports):
        if report["crate"] not in NEXT or report["instances"] < 20 or errors(report):
            continue
        model, edition = Path(report["file"]), NEXT[report["crate"]]
        name = f"{model.parent.name}-{model.stem}"
        found = obstacles(model, edition, folder / f"{name}.after.ifc")
        tried[edition] += 1
        if found:
            print(f"{name}, to {edition}:", *sorted(found), sep="\n  ")
        else:
            converted[edition] += 1
            shutil.copy(model, folder / f"{name}.before.ifc")
    for edition, count in tried.items():
        print(f"to {edition}: {converted[edition]} of {count}")
    return int(converted.total() < LEAST_SHARE * tried.total())


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else scratch)))
