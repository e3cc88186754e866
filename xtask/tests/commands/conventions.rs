//! The shipped conventions, compiled into our own schema by the manifest key `with`.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::sandbox::Sandbox;

const SCHEMA: &str = include_str!("../../../schemas/ifc_context.exp");
const CONVENTIONS: &str = include_str!("../../../schemas/ifc_context_conventions.exp");
const EXAMPLE: &str = include_str!("../../../schemas/examples/boathouse.ifc");

const ENTRY: &str = "
[[schema]]
name = 'ifc-context-conventions'
file = 'ifc_context.exp'
file-schemas = ['IFC4X3_ADD2']
partial = true
with = ['conventions.exp']
";

/// A new end for the example, which keeps the rules of the schema and breaks the conventions.
const OFFENDERS: &str = "
#100=IFCSHAPEREPRESENTATION(#25,'Box','SweptSolid',(#56));
#101=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#23,$);
#102=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Sketch',2,$,#23,$);
#103=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,2,$,#23,$);
#104=IFCPROJECTEDCRS('EPSG:25833',$,$,$,$,$,$);
#105=IFCMAPCONVERSION(#102,#104,0.,0.,0.,$,$,$);
#106=IFCMAPCONVERSION(#103,#31,0.,0.,0.,$,$,$);
ENDSEC;
END-ISO";

#[test]
fn the_example_keeps_the_conventions_and_findings_point_at_offenders() {
    let sandbox = Sandbox::new(ENTRY);
    sandbox.write("schemas/ifc_context.exp", SCHEMA);
    sandbox.write("schemas/conventions.exp", CONVENTIONS);
    sandbox.write("example.ifc", EXAMPLE);
    sandbox.xtask("--offline validate example.ifc").exits(0);

    let plan_only = EXAMPLE.replace("(#24),#10", "(#102),#10");
    sandbox.write(
        "offending.ifc",
        &plan_only.replace("ENDSEC;\nEND-ISO", OFFENDERS),
    );
    let run = sandbox
        .xtask("--offline validate --format json offending.ifc")
        .exits(1);
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    let found: BTreeSet<_> = (report["findings"].as_array().unwrap().iter())
        .filter(|finding| finding["severity"] == "error")
        .map(|finding| (finding["rule"].as_str(), finding["id"].as_u64()))
        .collect();
    let expected = [
        ("ProjectModelContext.IsListed", 1),
        ("OneMainContextPerDimension.AtMostOne2D", 102),
        ("OneMainContextPerDimension.AtMostOne2D", 103),
        ("OneMainContextPerDimension.AtMostOne3D", 24),
        ("OneMainContextPerDimension.AtMostOne3D", 101),
        ("ContextTypeValue.IsGiven", 103),
        ("ContextTypeValue.IsRecognised", 102),
        ("SharedReferenceSystem.AllConvert", 101),
        ("SharedReferenceSystem.SameTarget", 102),
        ("ShapeIdentifier.MatchesSubContext", 100),
    ];
    assert_eq!(
        found,
        expected.map(|(rule, id)| (Some(rule), Some(id))).into()
    );
}
