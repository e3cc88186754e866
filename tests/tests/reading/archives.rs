//! A compressed model goes back the way that it came, with all that was beside it.

use std::fs;
use std::io::{Cursor, Read, Write};

use express_runtime::ReadErrorKind;
use express_tests::read_archive::Model;
use flate2::read::GzDecoder;
use flate2::{Compression, GzBuilder};
use zip::write::FullFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use crate::{file, values, written};

/// `MODEL` among the contents stands for a model's text.
fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.set_comment("as issued");
    for (number, (path, contents)) in (1..).zip(members) {
        let date = DateTime::from_date_and_time(2019, 3, number, 8, 30, 10).unwrap();
        let method = [CompressionMethod::Stored, CompressionMethod::Deflated];
        let mut options = FullFileOptions::default()
            .last_modified_time(date)
            .unix_permissions(0o640)
            .large_file(number == 3)
            .compression_method(method[usize::from(number % 2)]);
        let own_field = Box::new([number; 5]);
        options.add_extra_data(0x6666, own_field, false).unwrap();
        archive.start_file(path, options).unwrap();
        let contents = contents.replace("MODEL", &file("#1=NOTE('a');"));
        archive.write_all(contents.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzip() -> Vec<u8> {
    let header = GzBuilder::new().filename("pin.stp").mtime(1_500_000_000);
    let mut stream = header.write(Vec::new(), Compression::fast());
    stream.write_all(file("#1=NOTE('a');").as_bytes()).unwrap();
    stream.finish().unwrap()
}

/// Opens a file, edits it, and gives what is saved under the second name.
fn edited(bytes: &[u8], opened_as: &str, saved_as: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let [from, to] = [opened_as, saved_as].map(|name| folder.path().join(name));
    fs::write(&from, bytes).unwrap();
    assert_eq!(
        express_runtime::file_schemas(&from).unwrap(),
        ["READ_ARCHIVE"]
    );
    let mut model = Model::open(&from).unwrap();
    let text = model.instance(1).unwrap().attributes().next().unwrap().0;
    model
        .set_named(1, text.name(), "longer than it was")
        .unwrap();
    model.save(&to).unwrap();
    let saved = written(&Model::open(&to).unwrap());
    assert_eq!(saved, file("#1=NOTE('longer than it was');").as_bytes());
    fs::read(to).unwrap()
}

/// What the archive says about each member, and then the member's own bytes in it, header and all.
fn listing(bytes: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
    assert_eq!(archive.comment(), b"as issued");
    let member = |number| {
        let mut member = archive.by_index(number).unwrap();
        // Which checks the checksum.
        member.read_to_end(&mut Vec::new()).unwrap();
        let (path, date) = (member.name_raw(), member.last_modified());
        let about = format!("{path:?} {date:?} {:?}", member.unix_mode());
        let end = member.data_start() + member.compressed_size();
        (
            about,
            bytes[member.header_start() as usize..end as usize].to_vec(),
        )
    };
    let count = ZipArchive::new(Cursor::new(bytes)).unwrap().len();
    (0..count).map(member).collect()
}

#[test]
fn each_kind_of_zip_archive_keeps_its_other_members_byte_for_byte() {
    let texture = ("model/maps/oak.ppm", "P3 1 1 255 140 90 40");
    let kinds: [(&str, &[(&str, &str)]); 7] = [
        (
            "shed.ifczip",
            &[("model/shed.ifc", "MODEL"), texture, ("model/", "")],
        ),
        (
            "shed.ifcZIP",
            &[
                texture,
                ("notes.txt", "dry"),
                ("a.IFC", "MODEL"),
                ("z", "z"),
            ],
        ),
        ("pin.stpZ", &[texture, ("pin.stp", "MODEL")]),
        (
            "rig.zip",
            &[
                ("part.p21", "other"),
                ("ISO-10303.p21", "MODEL"),
                ("b.stp", ""),
            ],
        ),
        (
            "mac.ifczip",
            &[
                ("._a.ifc", "x"),
                ("a.ifc", "MODEL"),
                ("__MACOSX/b/._a.ifc", "x"),
            ],
        ),
        ("odd.stpZ", &[("part.ste", "MODEL"), texture]),
        ("misnamed.ifc", &[("a.ifc", "MODEL"), texture]),
    ];
    for (name, members) in kinds {
        let original = zip(members);
        let (before, after) = (listing(&original), listing(&edited(&original, name, name)));
        assert_eq!(before.len(), after.len());
        for ((before, after), (path, contents)) in before.iter().zip(&after).zip(members) {
            assert_eq!(before.0, after.0, "{path}");
            assert_eq!(before.1 == after.1, *contents != "MODEL", "{path}");
        }
    }
}

#[test]
fn a_path_in_a_code_page_keeps_its_bytes() {
    let mut original = zip(&[("a.ifc", "MODEL"), ("WALL.png", "brick")]);
    for at in 0..original.len() {
        if original[at..].starts_with(b"WALL") {
            original[at..at + 4].copy_from_slice(b"\xC7\xBD\xD7\xA9");
        }
    }
    let saved = edited(&original, "a.ifczip", "b.ifczip");
    assert_eq!(listing(&saved)[1], listing(&original)[1]);
}

#[test]
fn gzip_stays_gzip_with_its_name_and_date() {
    for (from, to) in [
        ("a.stpZ", "a.stpZ"),
        ("a.stp.gz", "b.stpz"),
        ("a.stp", "a.stp"),
    ] {
        let saved = edited(&gzip(), from, to);
        let stream = GzDecoder::new(&saved[..]);
        let header = stream.header().unwrap();
        assert_eq!(
            (header.filename(), header.mtime()),
            (Some(&b"pin.stp"[..]), 1_500_000_000)
        );
    }
}

#[test]
fn another_extension_gives_another_form() {
    let (plain, zipped) = (
        file("#1=NOTE('a');").into_bytes(),
        zip(&[("a.stp", "MODEL")]),
    );
    let cases: [(&[u8], _, _, &[u8]); 6] = [
        (&plain, "a.stp", "a.stpZ", b"PK"),
        (&plain, "a.stp", "a.stp.gz", b"\x1F\x8B"),
        (&plain, "a.stpZ", "a.stpZ", b"ISO"),
        (&zipped, "a.stpZ", "a.stp", b"ISO"),
        (&zipped, "a.stpZ", "a.gz", b"\x1F\x8B"),
        (&gzip(), "a.gz", "a.ifczip", b"PK"),
    ];
    for (bytes, from, to, start) in cases {
        assert!(edited(bytes, from, to).starts_with(start), "{from} to {to}");
    }
    let archive = ZipArchive::new(Cursor::new(edited(&plain, "a.stp", "b.stpZ"))).unwrap();
    assert_eq!(Vec::from_iter(archive.file_names()), ["b.stp"]);
}

#[test]
fn a_damaged_or_ambiguous_archive_is_refused() {
    let stream = gzip();
    assert_eq!(
        values(&Model::from_bytes(&*stream).unwrap()),
        ["#1 note 'a'"]
    );
    for len in 2..stream.len() {
        let error = Model::from_bytes(&stream[..len]).unwrap_err();
        assert_eq!(error.kind(), ReadErrorKind::Truncated, "{len}: {error}");
    }
    let two = Model::from_bytes(zip(&[("a.ifc", "MODEL"), ("b.ifc", "MODEL")]));
    assert!(
        two.unwrap_err()
            .message()
            .ends_with("several models: a.ifc, b.ifc")
    );
}
