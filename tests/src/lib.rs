//! The code generated from each schema in `cases/`, as a module of the file's name.

include!(concat!(env!("OUT_DIR"), "/_modules.rs"));
