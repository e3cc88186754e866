"""Compare the reports on a file, instance by instance and check by check."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from .part21 import Instance, Model, Typed, Value
from .schema import Aggregate, Clause, Named, Schema, Type
from .verdicts import STRUCTURE, WHOLE_FILE, Finding, Report, Verdict


@dataclass(frozen=True)
class Disagreement:
    peer: str
    check: str
    rule_text: str  # empty unless the check is a WHERE clause
    ours: Finding
    theirs: Finding
    other_peer: Verdict
    id: int
    specimen: Model


class Comparison:
    """Gathers, over many files, where each peer agrees with us and where it does not."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.specimens = 0
        self.instances = 0
        self.disagreements: list[Disagreement] = []
        # By check, how often each peer agreed.
        self.held: dict[str, Counter[str]] = defaultdict(Counter)
        self.failed: dict[str, Counter[str]] = defaultdict(Counter)
        # By peer, how often it gave no verdict.
        self.abstentions: Counter[str] = Counter()
        self._texts = {each.name: each.text for each in schema.clauses}
        self._global_clauses = [each.name for each in schema.clauses if each.scope == "RULE"]
        self._clauses_about: dict[str, list[str]] = defaultdict(list)
        for clause in schema.clauses:
            if clause.scope != "RULE":
                self._clauses_about[clause.about].append(clause.name)

    def seen_both_ways(self, clause: Clause) -> bool:
        return bool(self.held[clause.name] and self.failed[clause.name])

    def add_file(self, specimens: list[Model], ours: Report, peers: dict[str, Report]) -> None:
        reports = (ours, *peers.values())
        for specimen in specimens:
            self.specimens += 1
            self.instances += len(specimen)
            # EXPRESS does not say what a rule means on ill-typed data.
            well_formed = not any(
                STRUCTURE in report.on(id) for report in reports for id in specimen
            )
            for id, instance in specimen.items():
                checks = {STRUCTURE}
                if well_formed:
                    checks = set(self._clauses_on(instance)).union(*(r.on(id) for r in reports))
                for check in sorted(checks):
                    self._compare(id, check, specimen, ours, peers)
            # Global rules see the whole file, so they are judged only on a specimen that is alone.
            if well_formed and len(specimens) == 1:
                for check in self._global_clauses:
                    self._compare(WHOLE_FILE, check, specimen, ours, peers)

    def _compare(
        self, id: int, check: str, specimen: Model, ours: Report, peers: dict[str, Report]
    ) -> None:
        our = ours.finding(id, check)
        findings = {peer: report.finding(id, check) for peer, report in peers.items()}
        verdicts = {each.verdict for each in findings.values()}
        # IfcOpenShell is as silent on UNKNOWN as on TRUE, so one peer's doubt counts for both.
        if our.verdict == Verdict.SILENT and not verdicts & {Verdict.UNKNOWN, Verdict.RAISED}:
            self.held[check].update(p for p, f in findings.items() if f.verdict == Verdict.SILENT)
        for peer, their in findings.items():
            if their.verdict == Verdict.RAISED:
                self.abstentions[peer] += 1
            elif our.verdict == their.verdict == Verdict.FAILS:
                self.failed[check][peer] += 1
            elif our.verdict != Verdict.SILENT or their.verdict == Verdict.FAILS:
                other = next((f.verdict for p, f in findings.items() if p != peer), Verdict.RAISED)
                text = self._texts.get(check, "")
                self.disagreements.append(
                    Disagreement(peer, check, text, our, their, other, id, specimen)
                )

    def _clauses_on(self, instance: Instance) -> Iterator[str]:
        """The clauses that apply to an instance or to one of its explicit values."""
        entity = self.schema.entities[instance.entity]
        declarations = set(entity.lineage)
        for attribute, value in zip(entity.attributes, instance.values):
            if not attribute.derived:
                declarations.update(self._defined_types(value, attribute.type))
        for name in declarations:
            yield from self._clauses_about.get(name, ())

    def _defined_types(self, value: Value, declared: Type) -> Iterator[str]:
        match value, declared:
            case None, _:
                return
            case Typed(name, inner), _:
                yield from self._defined_types(inner, Named(name))
            case _, Named(name) if name in self.schema.types:
                yield name
                yield from self._defined_types(value, self.schema.types[name])
            case tuple() as members, Aggregate(element=element):
                for member in members:
                    yield from self._defined_types(member, element)
