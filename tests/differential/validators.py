"""Run the three validators as processes, and translate what they print into reports."""

import json
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Protocol

from .verdicts import INVERSE, STRUCTURE, Report, Verdict

Json = dict[str, Any]


class CannotRun(Exception):
    """A validator or an input is missing, or a validator gave no report."""


class Peer(Protocol):
    survives_cycles: ClassVar[bool]

    def validate(self, files: Sequence[Path]) -> list[Report]: ...


def output_of(*command: str | Path, statuses: Sequence[int] = (0, 1)) -> str:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode not in statuses or not done.stdout:
        raise CannotRun(f"{command[0]} ended with status {done.returncode}\n{done.stderr[-2000:]}")
    return done.stdout


@dataclass(frozen=True)
class Ours:
    binary: Path

    def validate(self, files: Sequence[Path]) -> list[Report]:
        return [read_ours(each) for each in self._run(files, statuses=(0, 1))]

    def faultless(self, files: Sequence[Path]) -> list[Path]:
        """The files on which there is no finding, not even a warning."""
        results = self._run(files, statuses=(0, 1, 2))
        return [file for file, result in zip(files, results, strict=True) if not result["findings"]]

    def _run(self, files: Sequence[Path], statuses: Sequence[int]) -> list[Json]:
        output = output_of(
            self.binary, "validate", "--threads=1", "--format=json", *files, statuses=statuses
        )
        return [json.loads(line) for line in output.rstrip().split("\n")]


@dataclass(frozen=True)
class Openbim:
    binary: Path
    schema_file: Path
    survives_cycles: ClassVar[bool] = True

    def validate(self, files: Sequence[Path]) -> list[Report]:
        options = ("--format=json", "--include-unsupported", "--max-findings=100000000")
        output = output_of(self.binary, "validate", *options, "--express", self.schema_file, *files)
        return [read_openbim(each) for each in json.loads(output)["files"]]


@dataclass(frozen=True)
class IfcOpenShell:
    python: Path
    # It dies of a segmentation fault when it compares an instance that contains itself.
    survives_cycles: ClassVar[bool] = False

    def validate(self, files: Sequence[Path]) -> list[Report]:
        # -P keeps this folder off the module path, where its names could hide the peer's imports.
        output = output_of(
            self.python,
            "-P",
            Path(__file__).with_name("run_ifcopenshell.py"),
            *files,
            statuses=(0,),
        )
        return [read_ifcopenshell(json.loads(line)) for line in output.splitlines()]


def read_ours(result: Json) -> Report:
    report = Report()
    for finding in result["findings"]:
        if finding["severity"] != "error":
            continue
        check = finding.get("rule", STRUCTURE)
        if finding["kind"] == "inverse":
            check = f"{INVERSE} {finding['attribute']}"
        verdict = Verdict.RAISED if finding["kind"] == "evaluation" else Verdict.FAILS
        report.add(finding["id"], check, verdict, finding["message"])
    return report


def read_openbim(result: Json) -> Report:
    if result["truncated"]:
        raise CannotRun("openbim-ifc cut its report short")
    verdicts = {"error": Verdict.FAILS, "indeterminate": Verdict.UNKNOWN}
    report = Report()
    for finding in result["findings"]:
        if finding["severity"] == "warning":
            continue
        rule, message, ids = finding["rule"], finding["message"], [finding["entity"]]
        if rule == "structure.inverse.cardinality":
            check = f"{INVERSE} {message.split()[0]}"
        elif rule == "global.UniqueGlobalId":
            check, ids = "IfcRoot.UR1", ids + _ids_in(message)
        elif rule == "structure.unique.violation":
            check, ids = message.partition(":")[0], ids + _ids_in(message)
        elif named := re.search(r"\bIfc\w+\.\w+", message if rule.startswith("global.") else rule):
            check = named[0]
        else:
            check, message = STRUCTURE, f"{rule}: {message}"
        for id in ids:
            report.add(id, check, verdicts.get(finding["severity"], Verdict.RAISED), message)
    return report


def read_ifcopenshell(entries: list[Json]) -> Report:
    report = Report()
    for entry in entries:
        attribute, message, ids = entry["attribute"], entry["message"], [entry["id"]]
        if entry["type"] == "global_rule":
            check, ids = f"{attribute}.WR1", [None]
        elif entry["type"] in ("entity_rule", "simpletype_rule"):
            check = attribute
        elif unique := re.search(r"^Rule (\w+\.UR\d+):", message, re.MULTILINE):
            check, ids = unique[1], _ids_in(message, pattern=r"#(\d+)=")
        elif message.startswith("With inverse"):
            check = f"{INVERSE} {attribute.rpartition('.')[2]}"
        else:
            check = STRUCTURE
        for id in ids:
            report.add(id, check, Verdict.RAISED if entry["raised"] else Verdict.FAILS, message)
    return report


def _ids_in(message: str, pattern: str = r"#(\d+)") -> list[int]:
    """Both peers report a UNIQUE clash once, naming the other instance in the message."""
    return [int(id) for id in re.findall(pattern, message)]
