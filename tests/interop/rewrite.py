"""rewrite.py BINARIES MODEL...: IfcOpenShell reads the same values from each rewritten model."""

import subprocess
import sys
import tempfile
from pathlib import Path

import ifcopenshell


def plain(value):
    if isinstance(value, ifcopenshell.entity_instance):
        return ("#", value.id()) if value.id() else (value.is_a(), plain(value[0]))
    return tuple(map(plain, value)) if isinstance(value, tuple) else value


def values(model):
    return {instance.id(): (instance.is_a(), plain(tuple(instance))) for instance in model}


def check(binaries, path, rewritten):
    model = ifcopenshell.open(path)
    expected = values(model)
    for flags in [], ["--normalise"]:
        binary = binaries / model.schema.lower()
        subprocess.run([binary, "rewrite", *flags, path, rewritten], check=True)
        found = values(ifcopenshell.open(rewritten))
        for id in sorted(expected.keys() | found.keys()):
            if expected.get(id) != found.get(id):
                sys.exit(f"{path} {flags}: #{id} was {expected.get(id)}, and is {found.get(id)}")
    print(f"{path.name}: {len(expected)} instances are equal, plain and normalised")


if __name__ == "__main__":
    binaries, *models = map(Path, sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        for model in models:
            check(binaries, model, Path(folder, model.name))
