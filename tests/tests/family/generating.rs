use express_codegen::Config;

fn family(names: [&str; 2]) -> Config {
    Config::family(
        "press",
        [1, 2]
            .map(|number| Config::new(format!("family/press{number}.exp")).name(names[number - 1])),
    )
}

#[test]
fn a_crate_has_a_feature_for_each_edition_and_says_which_have_what() {
    let generated = family(["old", "new"])
        .rename("new", "tome", "book")
        .generate()
        .unwrap();
    let has = |file: &str, text: &str| generated.files()[file].contains(text);
    assert!(has(
        "Cargo.toml",
        "default = [\"old\", \"new\"]\nold = []\nnew = []"
    ));
    assert!(has(
        "src/editions/mod.rs",
        "#[cfg(feature = \"old\")]\npub mod old;"
    ));
    assert!(has(
        "src/entities.rs",
        "Editions: `old`, `new`. `old` calls it `tome`."
    ));
    assert!(has(
        "src/entities.rs",
        "`isbn : OPTIONAL label;`\n    ///\n    /// Editions: `new`."
    ));
    assert!(has("src/types.rs", "`.RINGED.` Editions: `old`."));
}

#[test]
fn an_option_that_cannot_apply_is_an_error() {
    let sound = || family(["old", "new"]);
    for (config, complaint) in [
        (sound().rename("newer", "tome", "book"), "no such edition"),
        (
            sound().rename("new", "tom", "book"),
            "no earlier edition declares that",
        ),
        (sound().rename("new", "tome", "bok"), "it has no such name"),
        (
            sound().rename("new", "tome", "printer"),
            "would both be `printer`",
        ),
        (sound().file_schemas(["PRESS"]), "not of its family"),
        (family(["a-b", "a_b"]), "two editions are named"),
        (family(["zip", "new"]), "cannot name an edition"),
        (Config::family("press", []), "no schema to compile"),
        (
            Config::new("family/press1.exp").steps("family/days.rs"),
            "are for a family",
        ),
    ] {
        let message = config.generate().unwrap_err().to_string();
        assert!(message.contains(complaint), "{message}");
    }
}
