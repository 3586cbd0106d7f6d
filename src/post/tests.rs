use std::cell::RefCell;
use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::formats::number::rounded;
use crate::geometry::V3;
use crate::geometry::kinematics::Rotary;
use crate::machine::MachineFile;
use crate::testing::{Shape, seeded};
use crate::toolpath::Speed;

/// Pieces of text that mean something to some control.
const TRAPS: &str = "(\\(|\\)|;|~|\\$|%|:|\\*|\r|\n|\u{85}|\u{2028}|\0| |MSG,|DEBUG,|PRINT,|PROBEOPEN |py,|ABORT,|\
                     G0 Z-99|M428|TRAORI|G43\\.4|BEGIN PGM|GOTO/|BALL D3|#<_x>|\\PC){0,12}";

#[test]
fn names_and_serial_numbers_stay_in_their_comments() {
    let setup = RefCell::new(Shape::THIN.setup(""));
    let moves = [Move { centre: V3::z() * 50.0, rotary: Rotary::default(), speed: Speed::Rapid, feed_share: 1.0 }];
    let posted = |dialect: Dialect, name: &str, serial: &str| {
        let mut setup = setup.borrow_mut();
        (setup.part.file.name, setup.part.file.serial) = (name.into(), Some(serial.into()));
        finishing(dialect, &setup, &moves)
    };
    proptest!(seeded(), |(name in TRAPS, serial in TRAPS)| {
        for dialect in Dialect::ALL {
            let (plain, text) = (posted(dialect, "@", "@"), posted(dialect, &name, &serial));
            prop_assert_eq!(Dialect::recognise(Path::new("a"), &text), Some(dialect));
            prop_assert_eq!(text.lines().count(), plain.lines().count());
            for (line, plain) in text.lines().zip(plain.lines()).filter(|(line, plain)| line != plain) {
                let (start, end) = plain.split_once(&dialect.comment("@")).unwrap();
                let opens = |mark| [" PART ", " BLADE SERIAL "].iter().any(|word| start.replace('(', "( ").ends_with(&format!("{mark}{word}")));
                prop_assert!(if end == ")" { opens("(") } else { end.is_empty() && (opens(";") || opens("$$")) }, "{plain}");
                let inside = line.strip_prefix(start).and_then(|rest| rest.strip_suffix(end)).unwrap();
                let is_harmless = |c: char| (c == ' ' || c.is_ascii_graphic()) && !"();~$%*<".contains(c);
                prop_assert!(inside.chars().all(is_harmless) && line.len() < 100, "{line}");
                prop_assert!(dialect != Dialect::Fanuc || !inside.contains(|c: char| c == ':' || c.is_lowercase()));
            }
        }
    });
}

#[test]
fn the_machine_file_adds_dialects_to_klartext_and_clsf() {
    let text = MachineFile::load(None).unwrap().text;
    let with = |keys: &str| MachineFile::parse(&text.replace("[programs]", &format!("[programs]\n{keys}")));
    let dialects = with("dialects = ['fanuc', 'clsf', 'fanuc']").unwrap().programs.dialects();
    assert_eq!(dialects, [Dialect::Klartext, Dialect::Clsf, Dialect::Fanuc]);
    assert!(with("dialects = ['haas']").unwrap_err().to_string().contains("linuxcnc-joints"));
    assert!(with("work_offset = 53").unwrap_err().to_string().starts_with("work_offset:"));
    assert!(with("datum_preset = 3000").unwrap_err().to_string().starts_with("datum_preset:"));
    assert!(with("probe_tool = 32768").unwrap_err().to_string().starts_with("probe_tool:"));
    for dialect in Dialect::ALL.into_iter().filter(|&dialect| dialect != Dialect::LinuxCnc) {
        assert_eq!(Dialect::recognise(Path::new(&dialect.file_name().to_uppercase()), ""), Some(dialect));
    }
}

#[test]
fn numbers_are_written_as_the_standard_library_would() {
    proptest!(seeded(), |(digits in -1.0..1.0_f64, power in -6..6)| {
        let value = digits * 10_f64.powi(power);
        prop_assert_eq!(format!("{:+}", fixed(value, 4)), format!("{:+.4}", rounded(value)));
    });
    let written = [-1e-9, -0.99999996, 12.5, f64::NAN, f64::INFINITY].map(|value| fixed(value, 7).to_string());
    assert_eq!(written, ["0.0000000", "-1.0000000", "12.5000000", "NaN", "inf"]);
}

#[test]
fn moves_are_written_without_allocating() {
    let setup = Shape::THIN.setup("");
    let at = |i: u32| {
        let (centre, feed_share) = (V3::new(0.01 * f64::from(i), 0.0, 50.0), 1.0 / f64::from(1 + i % 2));
        Move { centre, rotary: Rotary { a: 0.01 * f64::from(i), c: 0.0 }, speed: Speed::Feed, feed_share }
    };
    let moves: Vec<Move> = (0..2000).map(at).collect();
    for dialect in Dialect::ALL {
        let used = allocation_counter::measure(|| assert!(finishing(dialect, &setup, &moves).lines().count() > 2000));
        assert!(used.count_total < 200, "{dialect:?}: {used:?}");
    }
    assert!(
        finishing(Dialect::Clsf, &setup, &moves[..1])
            .ends_with(",0.0000000,0.0000000,1.0000000\nSPINDL/OFF\nCOOLNT/OFF\nEND-OF-PATH\n")
    );
}
