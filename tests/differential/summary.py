"""Print what a run found."""

from collections import Counter, defaultdict
from textwrap import indent

from .comparison import Comparison, Disagreement
from .explanations import Explanation
from .part21 import format_instances
from .verdicts import INVERSE, STRUCTURE


def print_coverage(comparison: Comparison, peers: list[str]) -> None:
    clauses, held, failed = comparison.schema.clauses, comparison.held, comparison.failed
    missed = [each.name for each in clauses if not comparison.seen_both_ways(each)]
    print(f"{comparison.specimens} specimens, {comparison.instances} instances")
    print(
        f"{len(clauses) - len(missed)} of {len(clauses)} WHERE clauses of {comparison.schema.name}"
        " seen both to hold and to fail in agreement with a peer"
    )
    for peer in peers:
        reached = sum(1 for each in clauses if held[each.name][peer] and failed[each.name][peer])
        faults = ", ".join(f"{n} {kind}" for kind, n in _agreed_faults(comparison, peer).items())
        print(f"  with {peer}: {reached} clauses; other faults agreed: {faults}")
        print(f"    it raised or skipped {comparison.abstentions[peer]} checks")
    for name in missed:
        ways = [way for way, seen in (("hold", held), ("fail", failed)) if not seen[name]]
        print(f"  not seen to {' or '.join(ways)}: {name}")


def _agreed_faults(comparison: Comparison, peer: str) -> dict[str, int]:
    """How many faults both we and the peer report, other than violated WHERE clauses."""
    counts = {STRUCTURE: 0, INVERSE: 0, "UNIQUE": 0}
    for check in comparison.failed.keys() - {each.name for each in comparison.schema.clauses}:
        kind = check.split()[0]
        counts[kind if kind in counts else "UNIQUE"] += comparison.failed[check][peer]
    return counts


def print_disagreements(cases: list[Disagreement], explanations: list[Explanation]) -> int:
    """Count each explained kind and show each of the rest; return the number of those."""
    explained: Counter[str] = Counter()
    unexplained: dict[str, list[Disagreement]] = defaultdict(list)
    for case in cases:
        if found := next((each for each in explanations if each.covers(case)), None):
            explained[f"{found.peer}: {found.kind}"] += 1
        else:
            verdicts = f"ours {case.ours.verdict}, {case.peer} {case.theirs.verdict}"
            unexplained[f"{case.check}: {verdicts}, other peer {case.other_peer}"].append(case)

    print(f"\n{explained.total()} explained disagreements")
    for kind, count in sorted(explained.items()):
        print(f"{count:7}  {kind}")
    print(f"\n{sum(map(len, unexplained.values()))} unexplained disagreements")
    for heading, alike in sorted(unexplained.items()):
        smallest = min(alike, key=lambda case: len(case.specimen))
        print(f"\n{heading} ({len(alike)} times), as on #{smallest.id}")
        message = smallest.ours.message or smallest.theirs.message
        print(indent(f"{message}\n{format_instances(smallest.specimen)}", "    "), end="")
    return len(unexplained)
