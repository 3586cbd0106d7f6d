//! Which way round a rotary axis goes to a programmed angle. On a modulo axis, each control has its own rule.

use recontour_geometry::axes::wrapped;
use recontour_machine::{DialectId, Machine, RotaryTravel};

/// The shorter way is only certain for a turn of less than this, since a control's last position may be rounded.
const NEARLY_HALF_DEG: f64 = 179.9;

/// A programmed angle, with the control's sign.
#[derive(Clone, Copy)]
pub struct Angle {
    pub degrees: f64,
    /// Whether the program asks for the shorter way, as with M126 or `DC`.
    pub shorter: bool,
}

/// What a control does with an angle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Turn {
    /// The axis turns by this many degrees, with the control's sign.
    By(f64),
    /// The axis turns by this many degrees if it is a modulo axis. If not, it goes another way.
    ByIfModulo(f64),
    /// The axis ends this far from where it began, give or take whole turns. Its way there is not known.
    EitherWay(f64, &'static str),
}

/// Works out the turn from `last`, which is the angle that was last programmed for this axis.
pub fn turn(machine: &Machine, dialect: DialectId, travel: RotaryTravel, last: f64, to: Angle) -> Turn {
    let counted = to.degrees - last;
    let shorter = wrapped(counted, 360.0);
    let within_one_turn = to.degrees.rem_euclid(360.0) - last.rem_euclid(360.0);
    let is_same = |one: f64, other: f64| (one - other).abs() < 1e-6;
    let is_directed =
        dialect.is_linuxcnc() || (dialect == DialectId::Fanuc && machine.programs.fanuc_sign_gives_direction);
    let the_shorter_way = match shorter.abs() {
        ..NEARLY_HALF_DEG => Turn::By(shorter),
        _ => Turn::EitherWay(shorter, "it makes a half turn, which may go either way; divide the move"),
    };
    match (travel, dialect) {
        (_, DialectId::Sinumerik) if to.shorter => the_shorter_way,
        (RotaryTravel::Limited(_) | RotaryTravel::Endless, _) => Turn::By(counted),

        (RotaryTravel::Modulo, _) if is_directed => {
            let distance = to.degrees.abs() - last.abs();
            match to.degrees.is_sign_negative() {
                true => Turn::By(-(-distance).rem_euclid(360.0)),
                false => Turn::By(distance.rem_euclid(360.0)),
            }
        }
        (RotaryTravel::Modulo, _) if to.shorter || dialect == DialectId::Fanuc => the_shorter_way,
        (RotaryTravel::Modulo, _) => Turn::By(within_one_turn),

        (RotaryTravel::Unstated, _) if to.shorter => match the_shorter_way {
            Turn::By(shorter) if !is_same(counted, shorter) => Turn::ByIfModulo(shorter),
            turn => turn,
        },
        (RotaryTravel::Unstated, DialectId::Klartext | DialectId::Sinumerik) if !is_same(counted, within_one_turn) => {
            Turn::EitherWay(
                counted,
                "it takes a rotary axis through zero, where a modulo axis goes the long way round; post it with M126 or \
                 DC, or state the axis as \"endless\" in [travel]",
            )
        }
        (RotaryTravel::Unstated, _) => Turn::By(counted),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_control_passes_zero_by_its_own_rule() {
        use DialectId::*;
        use RotaryTravel::*;
        let machine = Machine::simulated(&[]);
        let cases = [
            (Klartext, Modulo, 350.0, 10.0, false, Turn::By(-340.0)),
            (Klartext, Modulo, 350.0, 10.0, true, Turn::By(20.0)),
            (Klartext, Modulo, 1.0, -1.0, false, Turn::By(358.0)),
            (Klartext, Endless, 350.0, 10.0, true, Turn::By(-340.0)),
            (Klartext, Unstated, 350.0, 10.0, true, Turn::ByIfModulo(20.0)),
            (Klartext, Unstated, 350.0, 370.0, true, Turn::By(20.0)),
            (Sinumerik, Modulo, 350.0, 10.0, false, Turn::By(-340.0)),
            (Sinumerik, Endless, 350.0, 10.0, true, Turn::By(20.0)),
            (LinuxCnc, Modulo, 350.0, 10.0, false, Turn::By(20.0)),
            (LinuxCnc, Modulo, 350.0, -10.0, false, Turn::By(-340.0)),
            (LinuxCnc, Modulo, -10.0, -0.0, false, Turn::By(-10.0)),
            (LinuxCnc, Modulo, 1.0, 0.5, false, Turn::By(359.5)),
            (Fanuc, Modulo, 350.0, 10.0, false, Turn::By(20.0)),
        ];
        for (dialect, travel, last, degrees, shorter, expected) in cases {
            assert_eq!(turn(&machine, dialect, travel, last, Angle { degrees, shorter }), expected, "{dialect:?}");
        }
        for (last, degrees, shorter) in [(1.0, -1.0, false), (0.0, 180.0, true)] {
            assert!(matches!(
                turn(&machine, Klartext, Unstated, last, Angle { degrees, shorter }),
                Turn::EitherWay(..)
            ));
        }
    }
}
