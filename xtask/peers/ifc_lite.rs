//! `ifc-lite-peer scan|decode FILE`: finds, or decodes and drops, every record of a model.
//!
//! `cargo xtask bench` builds this as a crate of its own, to keep the peer out of our lock file.

use std::hint::black_box;
use std::{env, fs};

use ifc_lite_core::{EntityDecoder, EntityScanner};

fn main() {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [mode, file] = &arguments[..] else {
        panic!("usage: ifc-lite-peer scan|decode FILE");
    };
    let decode = mode == "decode";
    let content = fs::read(file).expect("the model should be readable");
    let mut scanner = EntityScanner::new(&content);
    let decoder = EntityDecoder::new(&content);
    let mut records = 0u64;
    while let Some((_, _, start, end)) = scanner.next_entity() {
        if !decode || black_box(decoder.decode_at_uncached(start, end)).is_ok() {
            records += 1;
        }
    }
    println!("{records}");
}
