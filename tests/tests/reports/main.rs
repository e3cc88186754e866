//! Explanations, known defects, baselines and report formats, as a library's user has them.

mod baseline;
mod explanations;
mod formats;

use express_runtime::{Report, ReportFormat, ReportWriter};
use express_tests::report_canal::Model;

/// A route that does not join, two locks and a flight at fault, and a mark above the source.
const FAULTY: &str = "\
#1=LOCK(4);
#2=MARK('NONE',0);
#3=MARK('NONE',5);
#4=MARK('NONE',-9);
#5=MARK('NONE',7);
#6=REACH(#2,#3);
#7=REACH(#5,#2);
#8=ROUTE((#6,#7));
#9=CANAL('C-1',#8);
#10=LOCK(5);
#11=FLIGHT('Long Stair',(#1,#3,#10,#5));
";

fn model(data: &str) -> Model {
    let header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('REPORT_CANAL'));";
    let text = format!("ISO-10303-21;HEADER;{header}ENDSEC;DATA;\n{data}ENDSEC;END-ISO-10303-21;");
    Model::from_bytes(text).unwrap()
}

fn rules(report: &Report) -> Vec<&'static str> {
    let rules = report.findings().iter().map(|finding| finding.rule());
    rules
        .map(|rule| rule.map_or("", |rule| rule.name()))
        .collect()
}

fn written(format: ReportFormat, models: &[&Model]) -> String {
    let mut writer = ReportWriter::new(format, Vec::new());
    for model in models {
        writer.add("canal.stp", model, &model.validate()).unwrap();
    }
    String::from_utf8(writer.finish().unwrap()).unwrap()
}
