use std::cell::RefCell;
use std::path::Path;

use proptest::prelude::*;
use recontour_adaption::testing::Shape;
use recontour_formats::number::rounded;
use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_machine::Speed;
use recontour_testing::seeded;

use super::*;

/// Pieces of text that mean something to some control.
const TRAPS: &str = "(\\(|\\)|;|~|\\$|%|:|\\*|\r|\n|\u{85}|\u{2028}|\0| |MSG,|DEBUG,|PRINT,|PROBEOPEN |py,|ABORT,|\
                     G0 Z-99|M428|TRAORI|G43\\.4|BEGIN PGM|GOTO/|BALL D3|#<_x>|\\PC){0,12}";

#[test]
fn names_and_serial_numbers_stay_in_their_comments() {
    let setup = RefCell::new(Setup::simulated(Shape::THIN.part("")));
    let moves = [Move { centre: V3::z() * 50.0, rotary: Rotary::default(), speed: Speed::Rapid, feed_share: 1.0 }];
    let posted = |dialect: DialectId, name: &str, serial: &str| {
        let mut setup = setup.borrow_mut();
        std::sync::Arc::get_mut(&mut setup.part).unwrap().file_mut().name = name.into();
        setup.serial = Some(serial.into());
        super::dialect(dialect).finishing(&setup, &moves)
    };
    proptest!(seeded(), |(name in TRAPS, serial in TRAPS)| {
        for dialect in DialectId::ALL {
            let plain = posted(dialect, "@", "@");
            let text = posted(dialect, &name, &serial);
            prop_assert_eq!(DialectId::recognise(Path::new("a"), &text), Some(dialect));
            prop_assert_eq!(text.lines().count(), plain.lines().count());
            for (line, plain) in text.lines().zip(plain.lines()).filter(|(line, plain)| line != plain) {
                let (start, end) = plain.split_once(&dialect.comment("@")).unwrap();
                let opens = |mark| [" PART ", " BLADE SERIAL "].iter().any(|word| start.replace('(', "( ").ends_with(&format!("{mark}{word}")));
                prop_assert!(if end == ")" { opens("(") } else { end.is_empty() && (opens(";") || opens("$$")) }, "{plain}");
                let inside = line.strip_prefix(start).and_then(|rest| rest.strip_suffix(end)).unwrap();
                let is_harmless = |c: char| (c == ' ' || c.is_ascii_graphic()) && !"();~$%*<".contains(c);
                prop_assert!(inside.chars().all(is_harmless) && line.len() < 100, "{line}");
                prop_assert!(dialect != DialectId::Fanuc || !inside.contains(|c: char| c == ':' || c.is_lowercase()));
            }
        }
    });
}

#[test]
fn a_dialect_is_recognised_by_the_name_of_its_file() {
    for dialect in DialectId::ALL.into_iter().filter(|&dialect| dialect != DialectId::LinuxCnc) {
        assert_eq!(DialectId::recognise(Path::new(&dialect.file_name().to_uppercase()), ""), Some(dialect));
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
    let setup = Setup::simulated(Shape::THIN.part(""));
    let at = |i: u32| {
        let centre = V3::new(0.01 * f64::from(i), 0.0, 50.0);
        let feed_share = 1.0 / f64::from(1 + i % 2);
        Move { centre, rotary: Rotary { tilt: 0.01 * f64::from(i), turn: 0.0 }, speed: Speed::Feed, feed_share }
    };
    let moves: Vec<Move> = (0..2000).map(at).collect();
    for dialect in DialectId::ALL {
        let used = allocation_counter::measure(|| {
            assert!(super::dialect(dialect).finishing(&setup, &moves).lines().count() > 2000)
        });
        assert!(used.count_total < 500, "{dialect:?}: {used:?}");
    }
    assert!(
        dialect(DialectId::Clsf)
            .finishing(&setup, &moves[..1])
            .ends_with(",0.0000000,0.0000000,1.0000000\nSPINDL/OFF\nCOOLNT/OFF\nEND-OF-PATH\n")
    );
}
