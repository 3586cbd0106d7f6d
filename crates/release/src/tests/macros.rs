//! The shop's macros.

use recontour_machine::DialectId;
use recontour_refusal::Refusal;
use recontour_testing::Edit;
use recontour_verify::Verifier;

use super::edge::{OPERATION, release, varied};
use crate::ScanProgram;

const MACROS: (&str, &str) = (
    "[programs]",
    "[programs]\ndialects = ['linuxcnc', 'sinumerik', 'fanuc']\nclean_blade = { klartext = 'TNC:\\CLEAN.H' }\n\
     measure_tool = { klartext = 'TNC:\\GAUGE.H', linuxcnc = 'gauge', sinumerik = 'GAUGE', fanuc = 9010 }",
);

#[test]
fn only_the_named_macro_may_be_called_and_only_before_all_else() {
    let setup = varied("", &[MACROS]);
    assert!(ScanProgram::plan(&setup).unwrap().text().contains("2 CALL PGM TNC:\\CLEAN.H"));
    let released = release(&setup).unwrap();
    let verifier = Verifier::new(setup.sheet(), &OPERATION.model);
    let calls = [
        (DialectId::Klartext, "CALL PGM TNC:\\GAUGE.H", "M126"),
        (DialectId::LinuxCnc, "o<gauge> call [1]", "G92.1"),
        (DialectId::Sinumerik, "CALL \"GAUGE\"", "CYCLE800()"),
        (DialectId::Fanuc, "G65 P9010 T1.", "G69"),
    ];
    for (dialect, call, later) in calls {
        let text = &released.program(dialect).unwrap().text;
        let another = text.edit(call, &call.replace("GAUGE", "OTHER").replace("gauge", "other").replace("90", "80"));
        let again = text.edit(later, &format!("{later}\n{call}"));
        let late = text.edit(call, &format!("{later}\n{call}"));
        for changed in [another, again, late] {
            assert!(
                matches!(verifier.judge(dialect, "it", &changed), Err(Refusal::Unverifiable { .. })),
                "{dialect:?}"
            );
        }
    }
}
