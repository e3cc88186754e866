"""Reading, making and packing specimens."""

from random import Random
from unittest import TestCase

from ..excerpts import cut
from ..generation import Generator
from ..part21 import Ref, Token, format_instances, parse_model, references
from ..specimen import SUBJECT, Specimen, has_cycle, pack
from .toy import SCHEMA, clause


def attempts(name: str, seed: int = 1) -> list[Specimen]:
    return list(Generator(SCHEMA, {}, Random(seed)).attempts(clause(name), 100))


class Reading(TestCase):
    def test_an_entity_has_what_it_inherits(self) -> None:
        attributes = SCHEMA.entities["WASHER"].attributes
        described = [(each.name, each.key, each.derived) for each in attributes]
        self.assertEqual(described, [("CODE", True, False), ("WIDTH", False, True)])

    def test_a_select_admits_only_what_can_be_instantiated(self) -> None:
        self.assertEqual(SCHEMA.admitted["EXTENT"], ("SIZE", "BOLT", "WASHER"))

    def test_instances_are_written_as_they_were_read(self) -> None:
        text = "#1=A('it''s #2; /* (*/',$,*,.T.,\"0F\",(1,-2.5,1.E-05),SIZE(3.0),(#1,()));\n"
        self.assertEqual(format_instances(parse_model(f"/* #9=B(); */ {text}")), text)


class Making(TestCase):
    def test_the_seed_decides_the_specimens(self) -> None:
        self.assertEqual(attempts("Size.Positive"), attempts("Size.Positive"))
        self.assertNotEqual(attempts("Size.Positive"), attempts("Size.Positive", seed=2))

    def test_every_reference_is_inside_the_specimen(self) -> None:
        for specimen in attempts("Bolt.GlossInKits"):
            for instance in specimen.values():
                self.assertLessEqual(set(references(instance.values)), specimen.keys())

    def test_the_text_of_a_clause_leads_to_all_of_its_cases(self) -> None:
        cases = {
            (
                each[SUBJECT].values[2] == Token(".GLOSS."),
                any(i.entity == "KIT" for i in each.values()),
            )
            for each in attempts("Bolt.GlossInKits")
        }
        self.assertEqual(len(cases), 4)

    def test_an_excerpt_has_what_its_subject_refers_to_and_no_more(self) -> None:
        model = parse_model("#5=BOLT('a',1.,$); #6=BOLT('b',1.,$); #7=KIT((#6,#6),$);")
        self.assertEqual(cut(model, [7]), parse_model("#1=KIT((#2,#2),$); #2=BOLT('b',1.,$);"))


class Packing(TestCase):
    def test_specimens_share_neither_ids_nor_keys_but_keep_their_own_clashes(self) -> None:
        specimen = parse_model("#1=KIT((#2,#3),$); #2=WASHER('a',*); #3=WASHER('a',*);")
        first, second = pack([specimen, specimen], SCHEMA)
        self.assertEqual(second[4].values[0], (Ref(5), Ref(6)))
        self.assertEqual(second[5], second[6])
        self.assertNotEqual(first[2], second[5])

    def test_a_cycle_is_told_from_sharing(self) -> None:
        self.assertTrue(has_cycle(parse_model("#1=A(#2); #2=A((#1));")))
        self.assertFalse(has_cycle(parse_model("#1=A(#2,#2); #2=A($);")))
