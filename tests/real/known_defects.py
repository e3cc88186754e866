#!/usr/bin/env python3
"""Print how many of the `cad` suite's exports pass, with and without --waive-known."""

from collections import Counter
from statistics import median

from common import SUITES, errors, models, validate

if __name__ == "__main__":
    exports = [model for model in models("cad") if model.parent != SUITES / "cad"]
    for flags in [[], ["--waive-known"]]:
        _, reports = validate(*flags, *exports)
        passing = sum(not errors(report) for report in reports)
        counts = [len(errors(report)) for report in reports]
        print(
            f"{flags}: {passing} of {len(exports)} pass; {sum(counts)} errors, median {median(counts)}"
        )
    rules = (each.get("rule") or each["kind"] for report in reports for each in errors(report))
    print(*(f"{count:8} {rule}" for rule, count in Counter(rules).most_common(25)), sep="\n")
