//! Programs as other post-processors write them.

use std::sync::LazyLock;

use proptest::prelude::*;

use super::*;
use crate::geometry::kinematics::Rotary;
use crate::testing::seeded;

static SETUP: LazyLock<Setup> = LazyLock::new(|| Shape::THIN.setup("[placement]\nshift_mm = [9, -7, 90]"));

/// Each goes at rapid to (1, 2, 60) with A = 30 and C = 0, then 10 mm along X to C = 90 at 600 mm/min.
const PROGRAMS: [(Dialect, &str); 9] = [
    (Dialect::Klartext, "BEGIN PGM A MM\nM3\nM128\nL X+1 Y+2 Z+60 A+30 C+0 FMAX\nL X+11 C+90 F600\nEND PGM A MM"),
    (
        Dialect::Klartext,
        "\u{feff}0  BEGIN PGM A MM\r\n1 * - Kante\r\n2 TOOL DEF 1 L+0 R+4\r\n3 TOOL CALL 1 Z S900 F600 DR+0\r\n\
         4 CYCL DEF 7.1 X+0\r\n5 M126\r\n6 L A+30 C+0 R0 F MAX M13\r\n7 M128 F9\r\n8 L X1 Y2,0 Z+60 FMAX\r\n\
         9 L X+11,0 ; weiter ~\r\n  C-270\r\n10 M129\r\n11 L M140 MB MAX\r\n12 M30\r\n13 END PGM A MM\r\n",
    ),
    (
        Dialect::Klartext,
        "BEGIN PGM A MM\nFUNCTION TCPM F TCP AXIS POS PATHCTRL AXIS\nLN X1 Y2 Z60 NX0 NY-0.5 NZ0.8660254 FMAX M3\n\
         LN X11 Y2 Z60 NX0 NY0 NZ1 TX0.5 TY0 TZ0.8660254 F600\nFUNCTION RESET TCPM\nM2\nEND PGM A MM",
    ),
    (
        Dialect::Clsf,
        "CUTTER/8.,4.\nMSYS/1,0,0,0,1,0,-1,0,0\nRAPID/\nGOTO/2,0,60,-.5,0,.8660254 $$ a\nFEDRAT/600,MMPM\n\
         GOTO/2,-10,60,$\n0,-.5,.8660254\nFINI",
    ),
    (Dialect::LinuxCnc, "%\n(msg,hello)\ng21 g54 m3\ng43\nm428\nn5 g0x1y2z60a-30c0 ;a\nG01 X 11 (b) C-90 F600\nm2\n%"),
    (
        Dialect::Sinumerik,
        "N1 G71 M3\r\nTRAORI(1)\r\nORIAXES\r\nG0 X=1 Y2 Z60 B3=-1 C3=1.7320508\r\nG1 X11 A3=1 C3=1.7320508 F600\r\nM30",
    ),
    (Dialect::Sinumerik, "CYCLE832(0.002,1,1)\nT1\nM6\nM3 TRAORI ORIAXES\nG0 X1 Y2 Z60 A30 C0\nG1 F600\nX11 C90\nM2"),
    (
        Dialect::Fanuc,
        "%\nO12 (A)\nG91 G28 Z0\nG90 T1 M06;\nG00 A30. C0 M03\nG43.4 H01 X1. Y2. Z60.\nG01 X11. C90. F600\nM30\n%",
    ),
    (Dialect::Fanuc, "M3\nG0 G43.5 H1 X1. Y2. Z60. J-0.5 K0.8660254\nG1 X11. I0.5 K0.8660254 F600.\nM30"),
];

#[test]
fn each_gives_the_same_moves_and_says_what_is_assumed() {
    for (dialect, text) in PROGRAMS {
        assert_eq!(Dialect::recognise("a.txt".as_ref(), text), Some(dialect));
        let Control { steps, assumed, .. } = finishing(dialect, &SETUP, text, &place).unwrap();
        let [above, first, second] = &steps[..3] else { unreachable!() };
        assert_eq!((above.axes.linear.xy(), above.axes.linear.z), (first.axes.linear.xy(), -1.0));
        for (step, x, c) in [(first, 1.0, 0.0), (second, 11.0, 90.0)] {
            let point = tool_at(&SETUP, step, step, 1.0).0;
            assert!((point - V3::new(x, 2.0, 60.0)).norm() < 1e-9, "{text}: {point}");
            assert!(step.axes.rotary.distance(Rotary { a: 30.0, c }) < 1e-4, "{text}: {step:?}");
        }
        assert!(first.speed == Speed::Rapid && second.spindle_on && (second.seconds.unwrap() - 1.0).abs() < 1e-9);
        let says = |what: &str| assumed.iter().any(|(_, said)| said.contains(what));
        assert!(dialect == Dialect::Clsf || (says("the workpiece's") && says("straight down")), "{assumed:?}");
    }
}

#[test]
fn what_cannot_be_known_is_refused() {
    let changes = [
        (0, " A+30 C+0", "", "block 4", "unknown position"),
        (0, "L X+11", "CR R+9 X+11", "block 5", "not understood"),
        (0, "L X+11", "L IX+1e1", "block 5", "not understood"),
        (0, "M3", "CYCL DEF 7.1 X+5", "block 2", "unknown datum"),
        (0, "M3", "M30", "block 3", "after the program's end"),
        (1, "R+4", "R+3", "block 2", "diameter of 6 mm"),
        (2, "AXIS POS", "AXIS SPAT", "block 2", "not understood"),
        (2, "PATHCTRL AXIS", "PATHCTRL VECTOR", "block 4", "in a plane"),
        (2, " TY0", "", "block 4", "three components"),
        (4, "g43", "", "block 5", "tool's length"),
        (5, "ORIAXES", "", "block 5", "in a plane"),
    ];
    for (program, from, to, block, said) in changes {
        let (dialect, text) = PROGRAMS[program];
        let refusal = steps(dialect, &SETUP, &text.replace(from, to), &place).unwrap_err().to_string();
        assert!(refusal.starts_with(&format!("{block} ")) && refusal.contains(said), "{refusal}");
    }
}

#[test]
fn tool_axes_are_reached_within_travel_where_that_is_possible() {
    let setup = Setup::new(machine(&[("[-120.0, 120.0]", "[-110.0, 10.0]")]), Shape::THIN.part(""));
    let tilts = |text: &str| {
        let steps = steps(Dialect::Clsf, &setup, text, &place).unwrap();
        steps[1..].iter().map(|step| step.axes.rotary.a.round()).collect::<Vec<_>>()
    };
    assert_eq!(tilts("GOTO/0,0,50,0,-0.1,1\nGOTO/0,0,50\nGOTO/0,0,50,0,-1,1"), [-6.0, -6.0, -45.0]);
    assert_eq!(tilts("GOTO/0,0,50,0,-1,1\nGOTO/0,0,50,0,-1,-1"), [-45.0, -135.0]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, ..seeded() })]
    #[test]
    fn a_damaged_program_gives_finite_steps_or_a_refusal(program in 0..PROGRAMS.len(), at in 0..250_usize, noise in "[ -~\né€]{0,4}") {
        let (dialect, text) = PROGRAMS[program];
        let damaged: String = text.chars().take(at).chain(noise.chars()).chain(text.chars().skip(at + 1)).collect();
        for step in steps(dialect, &SETUP, &damaged, &place).unwrap_or_default() {
            prop_assert!((step.axes.linear.sum() + step.seconds.unwrap_or(0.0)).is_finite());
        }
    }
}
