"""Run rounds of specimens past the validators, trying harder at the clauses still open."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .comparison import Comparison
from .generation import Generator
from .part21 import format_file
from .schema import Schema
from .specimen import Specimen, has_cycle, pack
from .validators import Ours, Peer

ATTEMPTS_PER_ROUND = (12, 40, 200, 1200)
# Each attempt at a global rule needs a file of its own, which costs IfcOpenShell seconds.
ATTEMPTS_AT_A_GLOBAL_RULE = 3
INSTANCES_PER_FILE = 50_000


@dataclass(frozen=True)
class Campaign:
    schema: Schema
    generator: Generator
    ours: Ours
    peers: dict[str, Peer]
    folder: Path

    def run(self) -> Comparison:
        comparison = Comparison(self.schema)
        self._judge("survey", list(self.generator.survey()), [], comparison)
        open_clauses = self.schema.clauses
        for number, attempts in enumerate(ATTEMPTS_PER_ROUND, start=1):
            print(f"round {number}: {len(open_clauses)} clauses open", file=sys.stderr)
            together: list[Specimen] = []
            alone: list[Specimen] = []
            for clause in open_clauses:
                if clause.scope == "RULE":
                    alone += self.generator.attempts(clause, ATTEMPTS_AT_A_GLOBAL_RULE)
                else:
                    together += self.generator.attempts(clause, attempts)
            self._judge(f"round{number}", together, alone, comparison)
            open_clauses = [each for each in open_clauses if not comparison.seen_both_ways(each)]
        return comparison

    def _judge(
        self, name: str, together: list[Specimen], alone: list[Specimen], comparison: Comparison
    ) -> None:
        cyclic: list[Specimen] = []
        acyclic: list[Specimen] = []
        for specimen in together:
            (cyclic if has_cycle(specimen) else acyclic).append(specimen)
        batches = [*_batches(acyclic), *([each] for each in alone if not has_cycle(each))]
        self._compare(name, batches, self.peers, comparison)
        hardy = {label: peer for label, peer in self.peers.items() if peer.survives_cycles}
        self._compare(f"{name}-cyclic", list(_batches(cyclic)), hardy, comparison)

    def _compare(
        self,
        name: str,
        batches: list[list[Specimen]],
        peers: dict[str, Peer],
        comparison: Comparison,
    ) -> None:
        if not batches:
            return
        packed = [pack(batch, self.schema) for batch in batches]
        files = [self.folder / f"{name}-{number}.ifc" for number in range(len(packed))]
        for file, parts in zip(files, packed):
            model = {id: instance for part in parts for id, instance in part.items()}
            file.write_text(format_file(model, self.schema.name), encoding="utf-8")
        ours = self.ours.validate(files)
        theirs = {label: peer.validate(files) for label, peer in peers.items()}
        for index, parts in enumerate(packed):
            comparison.add_file(
                parts, ours[index], {label: each[index] for label, each in theirs.items()}
            )


def _batches(specimens: Iterable[Specimen]) -> Iterator[list[Specimen]]:
    batch: list[Specimen] = []
    instances = 0
    for specimen in specimens:
        batch.append(specimen)
        instances += len(specimen)
        if instances >= INSTANCES_PER_FILE:
            yield batch
            batch, instances = [], 0
    if batch:
        yield batch
