"""Compare our verdicts with IfcOpenShell's and openbim-ifc's, on mutated and synthesised models.

Exit status: 0 every disagreement is explained, 1 some are not, 2 cannot run.
"""

import os
import shutil
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from .campaign import Campaign
from .excerpts import excerpts
from .explanations import load_explanations
from .generation import Generator
from .part21 import Model, parse_model
from .schema import Schema, parse_schema
from .summary import print_coverage, print_disagreements
from .validators import CannotRun, IfcOpenShell, Openbim, Ours, Peer

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
SCHEMA_FILES = {"ifc4x3": "IFC4X3_ADD2.exp", "ifc4": "IFC4.exp", "ifc2x3": "IFC2X3_TC1.exp"}
MAX_MODEL_BYTES = 500_000


def parse_options() -> Namespace:
    parser = ArgumentParser(prog="python -m tests.differential", description=__doc__)
    add = parser.add_argument
    add("--seed", type=int, default=1, help="decides every specimen (default: 1)")
    add("--schema", choices=SCHEMA_FILES, default="ifc4x3", help="(default: ifc4x3)")
    add("--validator", metavar="PATH", help="our binary (default: from `cargo xtask build`)")
    add("--openbim", metavar="PATH", default="openbim-ifc", help="(default: openbim-ifc on PATH)")
    add(
        "--python",
        metavar="PATH",
        default=sys.executable,
        help="a Python with ifcopenshell and pytest (default: this one)",
    )
    add(
        "--schemas",
        metavar="DIR",
        type=Path,
        default=SHARED / "schemas",
        help="has the .exp files (default: ../shared/schemas)",
    )
    add(
        "--models",
        metavar="DIR",
        type=Path,
        default=SHARED / "conformance/ifc",
        help="searched for valid models (default: ../shared/conformance/ifc)",
    )
    add("--keep", metavar="DIR", type=Path, help="leave the generated files here")
    return parser.parse_args()


def find_program(name: str, option: str) -> Path:
    if found := shutil.which(name):
        return Path(found)
    raise CannotRun(f"cannot find the program {name}; give its path with {option}")


def build_validator(target: str, schemas: Path) -> str:
    environment = {"EXPRESS_SCHEMA_PATH": str(schemas.resolve()), **os.environ}
    command = ["cargo", "xtask", "build", target]
    built = subprocess.run(
        command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True, check=False
    )
    if built.returncode != 0:
        raise CannotRun(f"`{' '.join(command)}` failed")
    return str(ROOT / built.stdout.splitlines()[-1])


def valid_models(folder: Path, schema: Schema, ours: Ours, random: Random) -> Iterator[Model]:
    files = [
        file
        for file in sorted(folder.rglob("*.ifc"))
        if file.stat().st_size <= MAX_MODEL_BYTES
        and f"'{schema.name}'".encode() in file.read_bytes()
    ]
    valid = ours.faultless(files) if files else []
    if not valid:
        raise CannotRun(
            f"no valid model of {schema.name} under {folder}; name a folder with --models"
        )
    print(f"mutating {len(valid)} valid models", file=sys.stderr)
    random.shuffle(valid)
    return (parse_model(file.read_text(encoding="utf-8", errors="replace")) for file in valid)


def run(options: Namespace) -> int:
    schema_file = options.schemas / SCHEMA_FILES[options.schema]
    schema = parse_schema(schema_file.read_text(encoding="latin-1"))
    peers: dict[str, Peer] = {
        "IfcOpenShell": IfcOpenShell(find_program(options.python, "--python")),
        "openbim-ifc": Openbim(find_program(options.openbim, "--openbim"), schema_file),
    }
    binary = options.validator or build_validator(options.schema, options.schemas)
    ours = Ours(find_program(binary, "--validator"))
    random = Random(options.seed)
    generator = Generator(
        schema, excerpts(valid_models(options.models, schema, ours, random), random), random
    )
    with TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        comparison = Campaign(schema, generator, ours, peers, folder).run()
    print_coverage(comparison, list(peers))
    return 1 if print_disagreements(comparison.disagreements, load_explanations()) else 0


if __name__ == "__main__":
    try:
        sys.exit(run(parse_options()))
    except (CannotRun, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
