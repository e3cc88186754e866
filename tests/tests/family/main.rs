//! One set of views for the two editions in `family/`, and conversion between those.

mod conversion;
mod editing;
mod generating;
mod reading;

use express_tests::press::Model;

const FIRST: &str = "\
#1=PRINTER('Melantrich');
#2=DAY(1556);
#3=TOME('A','Herbal',2.,.GLEWED.,.CS.,1.5,#1,LABEL('worn'),$,#2);
#4=CRATE((#3));
";

const SECOND: &str = "\
#1=PRINTER('Melantrich');
#3=BOOK('A',2,'Herbal',4,.GLUED.,'CS',WEIGHT(1.5),(#1),LABEL('worn'),'1556',$);
#4=CRATE((#3));
";

fn file(schema: &str, data: &str) -> String {
    let header = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('a','',(''),(''),'','','');";
    format!(
        "ISO-10303-21;\nHEADER;\n{header}\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn first(data: &str) -> Model {
    Model::from_bytes(file("PRESS_1", data)).unwrap()
}

fn second(data: &str) -> Model {
    Model::from_bytes(file("PRESS_2", data)).unwrap()
}

fn saved(model: &Model) -> String {
    let mut text = Vec::new();
    model.write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}
