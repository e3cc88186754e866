//! A malformed instance is an error on its line, and costs only itself.

use crate::{FIRST_LINE, file, findings, read, values, written};

const MALFORMED: [(&str, &str); 16] = [
    ("#1=NOTE(,);", "expected a value, found `,`"),
    ("#1=NOTE('a')", "expected `;` at the end of the instance"),
    ("#1=NOTE('a';", "expected `,` or `)`, found `;`"),
    ("#1=NOTE('a);", "the string is never closed"),
    ("#1=NOTE('it's');", "expected `,` or `)`, found `s'`"),
    (
        "#1=NOTE('a');;",
        "expected an instance, which starts with `#`",
    ),
    ("#1=NOTE(\u{A0}'a');", "found a non-breaking space"),
    (r"#1=NOTE('\X2\00E\X0\');", "groups of 4 hexadecimal digits"),
    ("#1=NOTE('a;#9=ITEM();',,);", "expected a value"),
    ("#1=MEASURE(1;5);", "expected `,` or `)`, found `;`"),
    ("#1=MEASURE(1.#INF);", "found `#INF`"),
    ("#1=MEASURE(1.,2.);", "measure takes 1 attribute, found 2"),
    ("#1=(ITEM()NOTE('a');", "expected the name of an entity"),
    (
        "#1=MEASRUE(1.);",
        "has no entity MEASRUE; did you mean measure?",
    ),
    ("#1 NOTE('a');", "expected `=` after the instance number"),
    (
        "it's no instance",
        "expected an instance, which starts with `#`",
    ),
];

#[test]
fn what_follows_a_malformed_instance_is_read_as_written() {
    let followers = [
        "\n#2=NOTE('b');",
        "\n#\n2/**/=NOTE('b');",
        "\n#2=NOTE('b');/*\n#9=ITEM();\n*/",
    ];
    for (malformed, message) in MALFORMED {
        for follower in followers {
            check(&format!("{malformed}{follower}"), message);
        }
        if malformed.ends_with(';') {
            check(&format!("{malformed}#2=NOTE('b');"), message);
            check(
                &format!("{malformed}\n/*\n#9=ITEM();\n*/\n#2=NOTE('b');"),
                message,
            );
        }
    }
}

#[track_caller]
fn check(instances: &str, message: &str) {
    let file = file(instances);
    let model = read(&*file);
    assert_eq!(values(&model).last().unwrap(), "#2 note 'b'", "{instances}");
    assert!(model.instance(9).is_none(), "{instances}");
    let [finding] = &findings(&model)[..] else {
        panic!("{instances} gives {:?}", findings(&model));
    };
    let place = format!("error: line {FIRST_LINE}: ");
    assert!(
        finding.starts_with(&place) && finding.contains(message),
        "{instances}: {finding}"
    );
    assert_eq!(written(&model), file.as_bytes());
}

#[test]
fn the_last_instance_may_be_malformed() {
    for (malformed, message) in MALFORMED {
        let findings = findings(&read(file(malformed)));
        assert!(
            findings.len() == 1 && findings[0].contains(message),
            "{findings:?}"
        );
    }
}

#[test]
fn two_stray_quotes_do_not_make_a_string_of_what_is_between() {
    let model = read(file(
        "#1=NOTE('a);#2=NOTE('b');#3=ITEM();#4=NOTE('d);#5=ITEM();",
    ));
    let expected = [
        "#1 note ?",
        "#2 note 'b'",
        "#3 item",
        "#4 note ?",
        "#5 item",
    ];
    assert_eq!(values(&model), expected);
}

#[test]
fn a_reference_to_a_malformed_instance_is_no_second_error() {
    let model = read(file("#1=COPY($,,);\n#2=COPY(#1);\n#3=SHELF('A',(#1));"));
    assert_eq!(
        findings(&model),
        ["error: line 8: #1 copy: expected a value, found `,`"]
    );
}

#[test]
fn a_missing_section_keyword_costs_no_instance() {
    let cases = [
        ("DATA;\n", "", "expected `DATA;`"),
        ("HEADER;\n", "", "expected `HEADER;`"),
        (
            "ENDSEC;\nDATA",
            "DATA",
            "expected `ENDSEC;` after the header",
        ),
        (
            "ENDSEC;\nEND-",
            "END-",
            "expected `ENDSEC;` after the instances",
        ),
        (
            "FILE_NAME('',",
            "FILE_NAME('it's',",
            "in the header's FILE_NAME",
        ),
    ];
    for (whole, broken, message) in cases {
        let model = read(file("#1=NOTE('a');").replace(whole, broken));
        assert_eq!(values(&model), ["#1 note 'a'"]);
        assert_eq!(model.header().schemas, ["READ_ARCHIVE"]);
        let findings = findings(&model);
        assert!(
            findings.len() == 1 && findings[0].contains(message),
            "{findings:?}"
        );
    }
}

#[test]
fn each_skipped_instance_is_counted_and_has_its_line() {
    for name in ["#1,00", "#1 00", "#-", "#A", "", "1"] {
        let lines = (0..5).map(|last| format!("{name}{last}=NOTE('a');\n"));
        let model = read(file(&(lines.collect::<String>() + "#7=ITEM();")));
        let report = model.validate();
        assert_eq!((report.instances(), report.skipped()), (6, 5), "{name}");
        let lines = Vec::from_iter(report.errors().map(|error| error.line().unwrap()));
        assert_eq!(lines, Vec::from_iter(FIRST_LINE..FIRST_LINE + 5), "{name}");
    }
    let on_one_line = read(file("#1,000=ITEM();#1,001=ITEM();#2=ITEM();"));
    assert_eq!(on_one_line.validate().skipped(), 2);
    let prose = findings(&read(file("<<<<<<< ours\nno\ninstance\n#2=ITEM();")));
    assert!(prose[0].ends_with("3 lines are skipped"), "{prose:?}");
}

#[test]
fn instances_inside_a_string_are_named_but_never_an_error() {
    for line_end in ["\n", ""] {
        let instances = ["#1=NOTE('a);", "#2=ITEM();", "#3=NOTE(b');"].join(line_end);
        let strict = express_runtime::ValidateOptions::default().strict(true);
        let report = read(file(&instances)).validate_with(&strict);
        let warning = report.findings()[0].to_string();
        assert!(
            warning.starts_with("warning: line 8: #1 note: a string holds the text of #2, #3,")
        );
        assert!(report.is_valid());
    }
    assert_eq!(
        findings(&read(file("#1=NOTE('see #2=ITEM(); there');"))),
        [""; 0]
    );
}

#[test]
fn scopes_and_short_names_are_named() {
    let scoped = read(file("#2=&SCOPE\n#1=NOTE('a');\nENDSCOPE ITEM();"));
    assert_eq!(values(&scoped).last().unwrap(), "#1 note 'a'");
    assert_eq!(scoped.validate().instances(), 2);
    let errors = findings(&scoped);
    assert!(errors.len() == 2 && errors.iter().all(|error| error.contains("`&SCOPE`")));
    assert!(findings(&read(file("#1=MSR(1.);")))[0].contains("looks like a short name"));
    assert!(findings(&read(file("#1=MSX(1.);")))[0].ends_with("has no entity MSX"));
}
