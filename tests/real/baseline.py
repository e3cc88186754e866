#!/usr/bin/env python3
"""Check that a baseline survives renumbering and shuffling real models, and catches a new fault."""

import re
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from common import SUITES, errors, validate

MODELS = [
    "cad/kofem/nist_ctc_05_asme1_ap242-e1.stp",
    "cad/kofem/nist_ftc_08_asme1_ap242-e1-tg.stp",
    "cad/pythonocc-demos/as1-oc-214.stp",
    "ifc/web-ifc/AC20-FZK-Haus.ifc",
]
STRING = r"'(?:[^']|'')*'"
RECORD = re.compile(rf"#\d+\s*=(?:{STRING}|[^;'])*;")
DIRECTION = re.compile(r"(DIRECTION\s*\((?:'[^']*'\s*,)?\s*)\([^(),]*,[^(),]*,[^(),]*\)")


def exported_again(text: str, random: Random) -> str:
    ids = sorted(set(re.findall(r"#\d+", text)))
    others = dict(zip(ids, random.sample(range(1, 3 * len(ids)), len(ids)), strict=True))
    text = re.sub(rf"{STRING}|#\d+", lambda m: f"#{others[m[0]]}" if m[0] in others else m[0], text)
    records = RECORD.findall(text)
    shuffled = iter(random.sample(records, len(records)))
    return RECORD.sub(lambda _: next(shuffled), text)


def main(folder: Path) -> None:
    baseline, originals = folder / "baseline.json", [SUITES / model for model in MODELS]
    status, accepted = validate("--write-baseline", baseline, *originals)
    assert status == 0 and all(report["baselined"] for report in accepted), accepted
    for original, before in zip(originals, accepted, strict=True):
        copy, text = (
            folder / original.name,
            exported_again(original.read_text("latin-1"), Random(1)),
        )
        copy.write_text(text, "latin-1")
        status, [report] = validate("--baseline", baseline, copy)
        assert (status, report["baselined"]) == (0, before["baselined"]), report

        copy.write_text(DIRECTION.sub(r"\1(0.,0.,0.)", text, count=1), "latin-1")
        status, [report] = validate("--baseline", baseline, copy)
        new = {finding.get("rule", "").lower() for finding in errors(report)}
        assert status == 1 and new & {"direction.wr1", "ifcdirection.magnitudegreaterzero"}, report
        print(f"{original.name}: {before['baselined']} accepted; new: {', '.join(sorted(new))}")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
