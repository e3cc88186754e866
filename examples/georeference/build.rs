fn main() -> Result<(), express_codegen::Error> {
    let config = express_codegen::Config::new("property_sets.exp");
    config.partial(true).compile()
}
