use express_runtime::{Copies, New};
use express_tests::press::*;

use crate::{FIRST, SECOND, first, saved, second};

#[test]
fn one_edit_is_written_in_each_editions_form() {
    let edited = |mut model: Model| {
        let book = model.all::<Book>().next().unwrap().handle();
        model.set(book, Book::TITLE, "Atlas").unwrap();
        model.set(book, Book::LEAVES, 9).unwrap();
        model.set(book, Book::BOUND, Binding::Glued).unwrap();
        model.set(book, Book::LANGUAGE, "FI").unwrap();
        model.set(book, Book::MASS, Heft::Weight(2.0)).unwrap();
        model
            .set(book, Book::MAKERS, [Printer::new("Veleslavin")])
            .unwrap();
        saved(&model)
    };
    assert!(edited(first(FIRST)).contains("#3=TOME('A','Atlas',9,.GLEWED.,.FI.,2.,#5,"));
    assert!(
        edited(second(SECOND)).contains("#3=BOOK('A',9,'Atlas',4,.GLUED.,'FI',WEIGHT(2.),(#5),")
    );
}

#[test]
fn what_the_edition_cannot_hold_is_refused_by_its_name() {
    let mut model = first(FIRST);
    let (book, before) = (model.all::<Book>().next().unwrap().handle(), saved(&model));
    let refusals = [
        model.add(Poster::new("P")).map(drop),
        model.add(Book::new("B", 4, "Atlas", 8)).map(drop),
        model.set(book, Book::ISBN, "0"),
        model.set(book, Book::BOUND, Binding::Stapled),
        model.set(book, Book::MASS, Heft::Label("heavy")),
        model.set(book, Book::MAKERS, [Printer::new("a"), Printer::new("b")]),
    ];
    for (number, refusal) in refusals.into_iter().enumerate() {
        let message = refusal.unwrap_err().to_string();
        assert!(
            message.contains("press1")
                || (number == 1 && message.contains("pages cannot be given")),
            "{message}"
        );
    }
    assert_eq!(saved(&model), before);
    let atlas = New::<Book>::blank()
        .with(Book::CODE, "B")
        .with(Book::TITLE, "Atlas")
        .with(Book::LEAVES, 4);
    model.add(atlas).unwrap();
    model.change_entity(book, New::<Folio>::blank()).unwrap();
    assert!(
        saved(&model).contains("#3=FOLIO('A','Herbal',2.,.GLEWED.,.CS.,1.5,#1,LABEL('worn'),$,#2)")
    );
}

#[test]
fn a_value_crosses_between_editions_and_an_instance_does_not() {
    let (old, mut new) = (first(FIRST), second(&SECOND.replace(".GLUED.", "$")));
    let tome = old.all::<Book>().next().unwrap();
    new.set_named(3, "noted", tome.attribute("noted").unwrap())
        .unwrap();
    new.set_named(3, "bound", tome.bound()).unwrap();
    assert_eq!(saved(&new), saved(&second(SECOND)));
    let refusal = new
        .copy_from(&old, tome.handle(), &mut Copies::new())
        .unwrap_err();
    assert!(refusal.to_string().ends_with("convert that first"));
    assert_eq!(old.extract([1]).unwrap().edition(), Edition::Press1);
}
