"""Print IfcOpenShell's findings as one line of JSON for each file named.

This is a script for the Python that has IfcOpenShell. The peer's own command line does not
tell a rule that is violated from one that raised an exception.
"""

import json
import sys
from typing import Any

from ifcopenshell import entity_instance, validate


class Recorder(validate.json_logger):  # type: ignore[misc]
    def log(self, level: str, message: str, *arguments: object) -> None:
        exception = sys.exc_info()[0]
        # The base class would take the `%` that stands for MOD in a rule as a placeholder.
        super().log(level, "%s", message % arguments if arguments else message)
        self.statements[-1]["raised"] = exception not in (None, AssertionError)


def findings(path: str) -> list[dict[str, Any]]:
    recorder = Recorder()
    validate.validate(path, recorder, express_rules=True)
    return [
        {
            "id": entry["instance"].id()
            if isinstance(entry.get("instance"), entity_instance)
            else None,
            "type": entry.get("type"),
            "attribute": entry.get("attribute") or "",
            "message": entry["message"],
            "raised": entry["raised"] and entry.get("type", "").endswith("_rule"),
        }
        for entry in recorder.statements
        # A note that a rule overflowed the stack carries the names of the finding before it.
        if entry["level"] == "error"
    ]


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(json.dumps(findings(argument)))
