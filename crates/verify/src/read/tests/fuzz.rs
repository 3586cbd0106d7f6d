//! Damaged programs give sound steps or a refusal, in little memory.

use recontour_formats::text::decode;

use super::foreign::{PROGRAMS, SETUP};
use super::saved::ours;
use super::*;

fn fuzz(dialect: DialectId) {
    let foreign = PROGRAMS.iter().filter(|program| program.0 == dialect).map(|program| program.1.to_owned());
    recontour_fuzz::fuzz(&foreign.chain([ours(dialect, 2)]).collect::<Vec<_>>(), 400, |bytes| {
        let text = decode(bytes);
        let mut read = None;
        let used = allocation_counter::measure(|| {
            // Damage may make it pass for another dialect.
            let dialect = DialectId::recognise(dialect.file_name().as_ref(), &text).unwrap();
            read = Some(finishing(dialect, SETUP.sheet(), &text, &place).map(|control| control.steps));
        });
        assert!(used.bytes_max < 16_384 + 256 * bytes.len() as u64, "{used:?}");
        let steps = match read.unwrap() {
            Ok(steps) => steps,
            Err(refusal) => {
                assert!(refusal.to_string().len() < 1000, "{refusal}");
                return false;
            }
        };
        for step in &steps {
            assert!(step.axes.linear.norm() < 1e7 && step.axes.rotary.tilt.abs() < 1e5, "{step:?}");
            assert!(step.seconds.is_none_or(|seconds| seconds >= 0.0 && seconds.is_finite()), "{step:?}");
        }
        let turn: f64 = steps.array_windows().map(|[from, to]| from.axes.rotary.distance(to.axes.rotary)).sum();
        assert!(turn <= tally::TURN[0] + tally::TURN[1] * steps.len() as f64, "{turn}");
        true
    });
}

#[test]
fn fuzz_klartext() {
    fuzz(DialectId::Klartext);
}

#[test]
fn fuzz_clsf() {
    fuzz(DialectId::Clsf);
}

#[test]
fn fuzz_linuxcnc() {
    fuzz(DialectId::LinuxCnc);
}

#[test]
fn fuzz_sinumerik() {
    fuzz(DialectId::Sinumerik);
}

#[test]
fn fuzz_fanuc() {
    fuzz(DialectId::Fanuc);
}

#[test]
fn fuzz_program_heading() {
    let samples =
        ["BLADE SERIAL N_ 17", "blade serial Nº 17", "BALL D8, 6 FLUTES, POINTS ARE TOOL TIPS", "Ball D8,0mm"];
    recontour_fuzz::fuzz(&samples, 2000, |bytes| {
        let comment = String::from_utf8_lossy(bytes);
        let verdict = heading::check_comment(DialectId::Klartext, SETUP.sheet(), &comment);
        let serial = comment.trim().strip_prefix(recontour_machine::dialect::SERIAL);
        assert!(verdict.is_err() || serial.is_none_or(|said| said.ends_with(" 17")), "{comment}");
        verdict.inspect_err(|cause| assert!(cause.len() < 400, "{cause}")).is_ok()
    });
}
