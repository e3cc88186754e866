use ifc_context::runtime::{__generated, Schema};

fn main() -> std::process::ExitCode {
    __generated::main("validator", ifc_context::Schema::__TABLES)
}
