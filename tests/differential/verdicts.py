"""What a validator says of a file, in terms common to all three."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    SILENT = "silent"  # nothing reported
    FAILS = "fails"
    UNKNOWN = "unknown"  # evaluated to UNKNOWN or `?`; only openbim-ifc tells
    RAISED = "raised"  # not evaluated to the end, or skipped


# A check is named by its rule, `Declaration.Label`, or is one of these.
STRUCTURE = "structure"
INVERSE = "inverse"  # followed by the attribute's name

# The id under which global rules are reported. No specimen uses it.
WHOLE_FILE = 0


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    message: str = ""


NOTHING = Finding(Verdict.SILENT)


class Report:
    """One validator's findings on one file, by instance and check."""

    def __init__(self) -> None:
        self._findings: dict[int, dict[str, Finding]] = defaultdict(dict)

    def add(self, id: int | None, check: str, verdict: Verdict, message: str = "") -> None:
        # A type's clause may run on several values of an instance; one failure decides.
        if self.finding(id or WHOLE_FILE, check).verdict != Verdict.FAILS:
            self._findings[id or WHOLE_FILE][check] = Finding(verdict, message)

    def on(self, id: int) -> dict[str, Finding]:
        return self._findings.get(id, {})

    def finding(self, id: int, check: str) -> Finding:
        return self.on(id).get(check, NOTHING)
