"""A small schema in the style of IFC, for the tests."""

from ..schema import Clause, parse_schema

SCHEMA = parse_schema("""
SCHEMA TOY;
TYPE Size = REAL;
 WHERE
  Positive : SELF > 0.;
END_TYPE;
TYPE Finish = ENUMERATION OF (MATT, GLOSS);
END_TYPE;
TYPE Extent = SELECT (Size, Part);
END_TYPE;
ENTITY Part ABSTRACT SUPERTYPE;
  Code : STRING;
  Width : Size;
 INVERSE
  Kits : SET [0:?] OF Kit FOR Parts;
 UNIQUE
  UR1 : Code;
END_ENTITY;
ENTITY Bolt SUBTYPE OF (Part);
  Finish : OPTIONAL Finish;
 WHERE
  GlossInKits : (Finish <> GLOSS) OR (SIZEOF(Kits) > 0);
END_ENTITY;
ENTITY Washer SUBTYPE OF (Part);
 DERIVE
  SELF\\Part.Width : Size := 1.;
END_ENTITY;
ENTITY Kit;
  Parts : LIST [2:3] OF UNIQUE Part;
  Extent : OPTIONAL Extent;
END_ENTITY;
END_SCHEMA;
""")


def clause(name: str) -> Clause:
    return next(each for each in SCHEMA.clauses if each.name == name)
