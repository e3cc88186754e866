"""The kinds of disagreement that have been settled in our favour."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

from .comparison import Disagreement
from .part21 import format_instances


@dataclass(frozen=True)
class Explanation:
    """An entry of explained.toml, whose heading describes the fields."""

    kind: str
    why: str
    peer: str
    ours: str
    theirs: str
    other_peer: list[str]
    check: str = ".*"
    rule_text: str = ""
    message: str = ""
    specimen: str = ""

    def covers(self, case: Disagreement) -> bool:
        return bool(
            (self.peer, self.ours, self.theirs)
            == (case.peer, case.ours.verdict, case.theirs.verdict)
            and case.other_peer in self.other_peer
            and re.fullmatch(self.check, case.check)
            and re.search(self.rule_text, case.rule_text)
            and re.search(self.message, case.ours.message or case.theirs.message)
            and re.search(
                self.specimen.replace("SELF", rf"#{case.id}\b"), format_instances(case.specimen)
            )
        )


def load_explanations() -> list[Explanation]:
    entries = tomllib.loads(Path(__file__).with_name("explained.toml").read_text(encoding="utf-8"))
    return [Explanation(**entry) for entry in entries["explained"]]
