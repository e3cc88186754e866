#!/usr/bin/env python3
"""Compare other translations of published schemas with their crates, on ../shared's models.

The plain translation must give the same findings. A part of a schema may find less, never more.
Each model is also tried shuffled, and with mutations.

Exit status: 0 they agree, 1 they differ, 2 cannot run.
"""

import json
import os
import re
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from zipfile import is_zipfile

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
# The crates that `--only` makes a part of, with its entities.
ONLY = {
    "ifc4": "IfcWall,IfcRelDefinesByProperties,IfcMapConversion,IfcProject",
    "ap214": "shape_definition_representation,advanced_face,product_definition",
}
# The crates that `--partial` makes from an excerpt of a schema.
EXCERPTS = {"ifc4x3": "ifc-context"}
# These take the first member of a SET, and so their own text makes them depend on the order.
ORDERED_RULES = {"ifcrepresentationcontextsamewcs.wr1"}
MAX_MUTATED_BYTES = 300_000
STRING = r"'(?:[^']|'')*'"
RECORD = re.compile(rf"#\d+\s*=(?:{STRING}|/\*.*?\*/|[^;'])*;", re.DOTALL)
VALUE = re.compile(rf"{STRING}|#\d+(?!\d|\s*=)|\.[A-Z_]+\.|(?<=[(,])-?\d[\d.E+-]*")

# The id, kind and subject of an error.
Finding = tuple[int | None, str, str]


@dataclass(frozen=True)
class Report:
    instances: int
    errors: frozenset[Finding]


def output_of(*command: str | Path) -> str:
    environment = {"EXPRESS_SCHEMA_PATH": str(SHARED / "schemas"), **os.environ}
    return subprocess.check_output(command, cwd=ROOT, env=environment, text=True)


def build(*arguments: str) -> Path:
    return Path(output_of("cargo", "xtask", "build", *arguments).splitlines()[-1])


def build_only(crate: str) -> Path:
    name = f"{crate}-only"
    folder = TARGET / "translations" / name
    options = ["--name", name, "--only", ONLY[crate], "--out", folder, "--runtime-path", "runtime"]
    output_of(build("expressc"), "generate", crate, *options)
    (folder / "Cargo.lock").write_bytes((ROOT / "Cargo.lock").read_bytes())
    places = ["--manifest-path", folder / "Cargo.toml", "--target-dir", TARGET]
    output_of("cargo", "build", "--release", "--features", "cli", *places)
    return TARGET / "release" / name


def models_by_crate() -> dict[str, list[Path]]:
    models: dict[str, set[Path]] = {}
    for cases in SHARED.glob("conformance/*/cases.jsonl"):
        for case in map(json.loads, cases.read_text().splitlines()):
            crate = case["expect"].get("crate") or case.get("schema") or "auto"
            if crate.startswith(("ifc", "ap")) and crate not in EXCERPTS.values():
                models.setdefault(crate, set()).add(cases.parent / case["file"])
    return {crate: sorted(files) for crate, files in sorted(models.items()) if "." not in crate}


def with_records(text: str, records: list[str]) -> str:
    replacements = iter(records)
    return RECORD.sub(lambda _: next(replacements), text)


def shuffled(text: str, random: Random) -> str | None:
    """None if order matters, since an id is defined twice."""
    records = RECORD.findall(text)
    if len({record.split("=")[0].strip() for record in records}) < len(records):
        return None
    return with_records(text, random.sample(records, len(records)))


def mutated(text: str, random: Random) -> str:
    """Drops some instances, and swaps some values for others of their kind or for broken ones."""
    records = RECORD.findall(text)
    for position in random.sample(range(len(records)), min(len(records), random.randint(1, 6))):
        record = records[position]
        values = list(VALUE.finditer(record))
        if not values or random.random() < 0.1:
            records[position] = ""
            continue
        old = random.choice(values)
        donors = (each for other in random.choices(records, k=20) for each in VALUE.findall(other))
        alike = [donor for donor in donors if donor[0] == old[0][0]]
        own_id = record.split("=")[0]
        new = random.choice(alike if alike and random.random() < 0.7 else ["$", "0.", own_id])
        records[position] = record[: old.start()] + new + record[old.end() :]
    return with_records(text, records)


def validate(binary: Path, model: Path, threads: int, seconds: float | None = None) -> Report:
    command = [binary, "validate", "--format", "json", "--threads", str(threads), model]
    run = subprocess.run(command, capture_output=True, timeout=seconds, check=False)
    report = json.loads(run.stdout)
    errors = frozenset(
        (each["id"], each["kind"], (each.get("rule") or each.get("attribute") or "").lower())
        for each in report["findings"]
        if each["severity"] == "error"
    )
    return Report(report["instances"] or 0, errors)


class Comparison:
    def __init__(self, crate: str, options: Namespace, tally: Counter[str]) -> None:
        self.options, self.tally = options, tally
        self.full = build(crate)
        self.plain = build(crate, "--no-shortcuts")
        self.parts = {"--only": build_only(crate)} if crate in ONLY else {}
        if crate in EXCERPTS:
            self.parts["--partial"] = build(EXCERPTS[crate])

    def differences(self, model: Path, reordered: Path | None) -> Iterator[str]:
        full = validate(self.full, model, threads=1)
        if reordered:
            other = validate(self.full, reordered, threads=4)
            differing = {
                each for each in full.errors ^ other.errors if each[2] not in ORDERED_RULES
            }
            yield from self.compare("shuffled", full, differing)
        for name, binary in self.parts.items():
            part = validate(binary, model, threads=1)
            yield from self.compare(name, full, part.errors - full.errors)
        try:
            plain = validate(self.plain, model, threads=4, seconds=self.options.seconds)
        except subprocess.TimeoutExpired:
            self.tally["models on which the plain form did not end in time"] += 1
            return
        # The plain form may pass a limit that a shortcut stays within.
        given_up = {rule for _, kind, rule in plain.errors - full.errors if kind == "evaluation"}
        self.tally["rules that only the plain form gave up"] += len(given_up)
        differing = {each for each in full.errors ^ plain.errors if each[2] not in given_up}
        yield from self.compare("plain", full, differing)

    def compare(
        self, name: str, full: Report, differing: set[Finding] | frozenset[Finding]
    ) -> Iterator[str]:
        self.tally[f"{name}: models"] += 1
        self.tally[f"{name}: verdicts on instances"] += full.instances
        self.tally[f"{name}: errors"] += len(full.errors)
        for finding in sorted(differing, key=str)[:5]:
            yield f"{name} {'lacks' if finding in full.errors else 'has'} {finding}"


def variants(model: Path, options: Namespace) -> Iterator[tuple[str, str | None]]:
    """Each text to try, and that text shuffled."""
    random = Random(f"{options.seed} {model.name}")
    text = model.read_bytes().decode("latin-1")
    if is_zipfile(model):
        yield text, None
        return
    count = options.mutations if len(text) <= MAX_MUTATED_BYTES else 0
    for variant in [text, *(mutated(text, random) for _ in range(count))]:
        yield variant, shuffled(variant, random)


def run(options: Namespace, scratch: Path) -> int:
    models, tally = models_by_crate(), Counter[str]()
    if not models:
        raise FileNotFoundError(f"no suites in {SHARED}")
    for crate in options.crates or models:
        comparison = Comparison(crate, options, tally)
        for model in models[crate]:
            for number, (text, reordered) in enumerate(variants(model, options)):
                first, second = scratch / "model", scratch / "shuffled"
                first.write_bytes(text.encode("latin-1"))
                second.write_bytes((reordered or "").encode("latin-1"))
                if found := list(comparison.differences(first, second if reordered else None)):
                    kept = TARGET / "translations" / f"{crate}-{number}-{model.name}"
                    kept.parent.mkdir(exist_ok=True)
                    kept.write_bytes(first.read_bytes())
                    kept.with_suffix(".shuffled").write_bytes(second.read_bytes())
                    print(kept, *found, sep="\n  ", flush=True)
                    tally["models with differences"] += 1
    for name, count in sorted(tally.items()):
        print(f"{count:>12,} {name}")
    return 1 if tally["models with differences"] else 0


def parse_options() -> Namespace:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("crates", nargs="*", metavar="CRATE", help="(default: all that the suites use)")
    add("--seed", type=int, default=1, help="decides shuffles and mutations (default: 1)")
    add("--mutations", type=int, default=5, help="for each small model (default: 5)")
    add("--seconds", type=float, default=5, help="for the plain form on a model (default: 5)")
    return parser.parse_args()


if __name__ == "__main__":
    try:
        with TemporaryDirectory() as folder:
            sys.exit(run(parse_options(), Path(folder)))
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
