fn main() -> Result<(), express_codegen::Error> {
    express_codegen::Config::new("kiln.exp").compile()
}
