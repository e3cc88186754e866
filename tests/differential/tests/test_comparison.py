"""What counts as agreement, and what an explanation covers."""

from dataclasses import replace
from unittest import TestCase

from ..comparison import Comparison, Disagreement
from ..explanations import load_explanations
from ..part21 import parse_model
from ..verdicts import NOTHING, STRUCTURE, Finding, Report, Verdict
from .toy import SCHEMA

RULE = "Bolt.GlossInKits"
SILENT, FAILS, UNKNOWN, RAISED = Verdict


def compare(*verdicts: Verdict, check: str = RULE, text: str = "#1=BOLT('a',1.,$);") -> Comparison:
    """Compare our verdict on #1 with those of the peers `a` and `b`."""
    ours, a, b = reports = [Report() for _ in verdicts]
    for report, verdict in zip(reports, verdicts):
        if verdict != SILENT:
            report.add(1, check, verdict)
    comparison = Comparison(SCHEMA)
    comparison.add_file([parse_model(text)], ours, {"a": a, "b": b})
    return comparison


class Counting(TestCase):
    def test_a_clause_holds_where_it_applies_and_all_are_silent(self) -> None:
        self.assertEqual(compare(SILENT, SILENT, SILENT).held[RULE], {"a": 1, "b": 1})
        self.assertFalse(compare(SILENT, SILENT, SILENT, text="#1=WASHER('a',*);").held[RULE])

    def test_the_clause_of_a_type_needs_a_value_of_it(self) -> None:
        for extent, applies in (("SIZE(1.)", True), ("$", False)):
            comparison = compare(SILENT, SILENT, SILENT, text=f"#1=KIT((),{extent});")
            self.assertEqual(bool(comparison.held["Size.Positive"]), applies)

    def test_doubt_is_neither_holding_nor_disagreement(self) -> None:
        for doubt in (UNKNOWN, RAISED):
            comparison = compare(SILENT, SILENT, doubt)
            self.assertFalse(comparison.held[RULE] or comparison.disagreements)

    def test_no_clause_holds_on_an_ill_formed_specimen(self) -> None:
        self.assertFalse(compare(FAILS, FAILS, FAILS, check=STRUCTURE).held[RULE])

    def test_a_failure_counts_for_the_peer_that_agrees_and_against_the_other(self) -> None:
        comparison = compare(FAILS, FAILS, UNKNOWN)
        self.assertEqual(comparison.failed[RULE], {"a": 1})
        self.assertEqual(
            [(each.peer, each.other_peer) for each in comparison.disagreements], [("b", FAILS)]
        )

    def test_a_failure_that_we_miss_is_a_disagreement(self) -> None:
        self.assertEqual(
            [each.peer for each in compare(SILENT, FAILS, SILENT).disagreements], ["a"]
        )


class Explaining(TestCase):
    def test_an_explanation_needs_all_of_its_evidence(self) -> None:
        def explained(case: Disagreement) -> bool:
            return any(each.covers(case) for each in load_explanations())

        used_twice = Disagreement(
            peer="IfcOpenShell",
            check="inverse Nests",
            rule_text="",
            ours=NOTHING,
            theirs=Finding(FAILS),
            other_peer=SILENT,
            id=1,
            specimen=parse_model("#1=A(); #2=B((#1,#1));"),
        )
        self.assertTrue(explained(used_twice))
        self.assertFalse(explained(replace(used_twice, other_peer=FAILS)))
        self.assertFalse(explained(replace(used_twice, check=STRUCTURE)))
        self.assertFalse(
            explained(replace(used_twice, specimen=parse_model("#1=A(); #2=B((#1,#12));")))
        )
