#!/usr/bin/env python3
"""Check that the crate `ifc` says and saves just what each edition's own does, on the `ifc` suite."""

import json
import sys

from common import build, models, run

if __name__ == "__main__":
    differences = 0
    for model in models("ifc"):
        edition = json.loads(run(build("ifc"), "stats", "--format=json", model).stdout)["crate"]
        for command in [
            ["validate", "--format=json", model],
            ["show", model],
            ["rewrite", model, "-"],
            ["rewrite", "--normalise", model, "-"],
        ]:
            of_family, own = (run(build(name), *command) for name in ["ifc", edition])
            if (of_family.returncode, of_family.stdout) != (own.returncode, own.stdout):
                print(f"{model}: `{command[0]}` differs from that of {edition}")
                differences += 1
    print(f"{len(models('ifc'))} models, {differences} differences")
    sys.exit(differences > 0)
