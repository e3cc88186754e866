//! Any file is refused, or is read and then written back as it was.
#![no_main]

pub mod read_archive {
    include!(concat!(env!("OUT_DIR"), "/read_archive.rs"));
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(model) = read_archive::Model::from_bytes(input) else {
        return;
    };
    for instance in model.instances() {
        assert!(model.instance(instance.id().unwrap()).is_some());
        assert!(instance.line().is_some());
        std::hint::black_box(format!("{instance:?} {:?}", instance.attribute("holds")));
    }
    let mut written = Vec::new();
    model.write(&mut written).unwrap();
    // UTF-16 is written as UTF-8.
    let is_utf16 = input.iter().take(4).any(|&byte| byte == 0 || byte == 0xFF);
    assert!(is_utf16 || written == input);
});
