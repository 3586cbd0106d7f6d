//! A guard counts only while it would stop the program.

use recontour_testing::Edit;

use super::foreign::SETUP;
use super::saved::ours;
use super::*;

const MACHINES_OWN: [DialectId; 5] =
    [DialectId::Klartext, DialectId::LinuxCnc, DialectId::LinuxCncJoints, DialectId::Sinumerik, DialectId::Fanuc];

fn is_guarded(dialect: DialectId, setup: &Setup, text: &str) -> Result<bool, String> {
    let (_, assumed) = program(dialect, setup.sheet(), text, &place).map_err(|refusal| refusal.to_string())?;
    Ok(assumed.iter().all(|(_, what)| !what.contains("no guard")))
}

#[test]
fn a_guard_for_another_tool_or_datum_is_refused() {
    let mut longer = SETUP.clone();
    longer.cutter.length_mm = Some(120.05);
    let mut moved = SETUP.clone();
    moved.machine.kinematics.table_centre_mm[1] += 0.05;
    for dialect in MACHINES_OWN {
        let text = ours(dialect, 3);
        assert_eq!(is_guarded(dialect, &SETUP, &text), Ok(true), "{dialect:?}");
        assert!(is_guarded(dialect, &longer, &text).unwrap_err().contains("tool length of 120 mm"), "{dialect:?}");
        assert!(is_guarded(dialect, &moved, &text).unwrap_err().contains("datum of -1.5 mm"), "{dialect:?}");
        assert_eq!(is_guarded(dialect, &SETUP, &text.edit("0.0100", "5.0")), Ok(false), "{dialect:?}");
    }
}

#[test]
fn no_line_of_a_guard_can_be_left_out_unnoticed() {
    let marks = ["FN ", "Q1600", "LBL", "ABS", "ABORT", "SETAL", "ENDIF", "endif"];
    for dialect in MACHINES_OWN {
        let text = ours(dialect, 3);
        let lines: Vec<&str> = text.lines().collect();
        let of_guards: Vec<usize> =
            (0..lines.len()).filter(|&i| marks.iter().any(|it| lines[i].contains(it))).collect();
        assert!(of_guards.len() >= 5);
        for left_out in of_guards {
            let shorter = [&lines[..left_out], &lines[left_out + 1..]].concat().join("\n");
            assert_ne!(is_guarded(dialect, &SETUP, &shorter), Ok(true), "{}", lines[left_out]);
        }
    }
}

#[test]
fn a_sinumerik_calls_and_guards_its_tool_by_name() {
    let mut setup = SETUP.clone();
    setup.cutter.name = Some("Ball_8".into());
    let at = Move { centre: V3::z() * 50.0, rotary: Default::default(), speed: Speed::Rapid, feed_share: 1.0 };
    let text = post::dialect(DialectId::Sinumerik).finishing(&setup, &[at]);
    assert!(text.contains("T=\"Ball_8\" M6") && text.contains("$TC_DP3[GETT(\"Ball_8\"),1]"));
    assert_eq!(is_guarded(DialectId::Sinumerik, &setup, &text), Ok(true));
    assert!(is_guarded(DialectId::Sinumerik, &setup, &text.edit("T=\"Ball_8", "T=\"Drill")).is_err());
}
