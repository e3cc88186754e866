//! Compiles the schemas that the reader and the validator are fuzzed with.

fn main() -> Result<(), express_codegen::Error> {
    ["quarry_types", "read_archive", "river_graphs"]
        .into_iter()
        .try_for_each(|name| {
            express_codegen::Config::new(format!("../cases/{name}.exp"))
                .name(name)
                .compile()
        })
}
