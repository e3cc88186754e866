use express_runtime::{ReadErrorKind, ReadOptions};
use express_tests::press::*;

use crate::{FIRST, SECOND, file, first, saved, second};

#[test]
fn a_file_is_of_the_edition_that_it_names_or_that_the_user_does() {
    assert_eq!([first("").edition(), second("").edition()], Edition::ALL);
    assert_eq!(
        ("PRESS1".parse(), Model::new().edition()),
        (Ok(Edition::Press1), Edition::Press2)
    );
    assert!(saved(&Model::with_edition(Edition::Press1)).contains("(('PRESS_1'))"));

    let error = Model::from_bytes(file("PRESS_3", "")).unwrap_err();
    assert_eq!(error.kind(), ReadErrorKind::UnknownEdition);
    assert!(
        error
            .message()
            .contains("PRESS_3, and this was built with press1, press2")
    );
    let forced = Model::from_bytes_with(
        file("PRESS_3", FIRST),
        &ReadOptions::default().edition(Edition::Press1),
    );
    assert_eq!(forced.unwrap().all::<Book>().len(), 1);
}

#[test]
fn renamed_moved_and_retyped_attributes_read_alike() {
    for model in [first(FIRST), second(SECOND)] {
        let book: Tome = model.find(Book::TITLE, "Herbal").unwrap();
        assert_eq!(
            (book.code(), book.leaves(), book.pages()),
            (Ok("A"), Ok(2), Ok(4))
        );
        assert_eq!(
            (book.bound(), book.language()),
            (Some(Binding::Glued), Some("CS"))
        );
        assert_eq!(
            (book.mass(), book.noted()),
            (Some(Heft::Weight(1.5)), Some(Remark::Label("worn")))
        );
        assert_eq!(
            book.makers().unwrap().get(0).unwrap().name(),
            Ok("Melantrich")
        );
        assert_eq!(book.packed_in(), Vec::from_iter(model.all::<Crate>()));
        assert_eq!(model.find(Publication::LEAVES, 2).unwrap(), book);
        assert_eq!(model.all_named("book").unwrap().len(), 1);
        assert!(model.get(book.upcast::<Publication>().handle()).is_some());
    }
}

#[test]
fn what_an_edition_lacks_is_empty_none_or_an_error_that_names_it() {
    let (old, new) = (first(&FIRST.replace("2.,", "2.5,")), second(SECOND));
    assert_eq!(
        (old.all::<Poster>().len(), new.all::<Stamp>().len()),
        (0, 0)
    );
    let (tome, book) = (
        old.all::<Book>().next().unwrap(),
        new.all::<Book>().next().unwrap(),
    );
    assert_eq!(
        (tome.isbn(), book.shelf_mark(), tome.printed()),
        (None, None, None)
    );
    assert!(
        tome.leaves()
            .unwrap_err()
            .to_string()
            .ends_with("is 2.5: this getter gives INTEGER, but the type is NUMBER in press1")
    );
    let error = functions::is_bound(&old, tome).unwrap_err();
    assert_eq!(
        error.to_string(),
        "is_bound is not declared like this in press1"
    );
}

#[test]
fn a_value_that_the_newest_type_cannot_hold_has_a_getter_of_its_edition() {
    let model = first(&FIRST.replace("2.,.GLEWED.", "2.5,.RINGED."));
    let book = model.all::<Book>().next().unwrap();
    assert_eq!(
        (book.leaves_press1(), book.bound()),
        (Ok(2.5), Some(Binding::Ringed))
    );
    assert_eq!(book.printed_press1().unwrap().year(), Ok(1556));
}

#[test]
fn rules_functions_and_saving_are_the_editions_own() {
    let (old, new) = (first(FIRST), second(SECOND));
    assert!(old.validate().is_valid());
    assert_eq!(
        new.validate().findings()[0].message(),
        "book.thick is violated"
    );
    assert_eq!(
        [&old, &new].map(|model| functions::sheets(model, 8)),
        [Ok(Some(4)), Ok(Some(2))]
    );
    assert_eq!(saved(&old), file("PRESS_1", FIRST));
}
