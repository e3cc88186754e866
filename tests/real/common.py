"""What the checks on ../shared's public models have in common."""

import json
import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
SUITES = SHARED / "conformance"
ENVIRONMENT = {"EXPRESS_SCHEMA_PATH": str(SHARED / "schemas"), **os.environ}

Json = dict[str, Any]


@cache
def build(name: str) -> str:
    command = ["cargo", "xtask", "build", name]
    return subprocess.check_output(command, cwd=ROOT, env=ENVIRONMENT, text=True).splitlines()[-1]


def run(*command: str | Path) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, check=False)


def validate(*arguments: str | Path) -> tuple[int, list[Json]]:
    """The status and each file's report, by the edition that the file names."""
    done = run("cargo", "xtask", "validate", "--format=json", *arguments)
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()]


def errors(report: Json) -> list[Json]:
    return [finding for finding in report["findings"] if finding["severity"] == "error"]


def models(suite: str) -> list[Path]:
    cases = map(json.loads, (SUITES / suite / "cases.jsonl").read_text().splitlines())
    return sorted({SUITES / suite / case["file"] for case in cases})
