//! The `[kinematics]` table, as machine files, recordings and calibrations hold it.
//!
//! An A/C table has a short form, with `a_pivot_mm`. Any machine can be given by `tilt` and `turn`.

use recontour_geometry::V3;
use serde::{Deserialize, Serialize};

use super::{Carries, Chain, Letter, RotaryAxis};

/// No machine has a position farther than this from its origin.
const FARTHEST_MM: f64 = 1e5;
/// The tilt must be at least this far from parallel to the turn, and to the spindle. The value is the angle's sine.
const LEAST_SINE: f64 = 0.25;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct ChainFile {
    table_centre_mm: [f64; 3],
    #[serde(skip_serializing_if = "Option::is_none")]
    a_pivot_mm: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    a_reversed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    c_reversed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tilt: Option<AxisFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    turn: Option<AxisFile>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct AxisFile {
    letter: Letter,
    carries: Carries,
    direction: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    point_mm: Option<[f64; 3]>,
    #[serde(default)]
    reversed: bool,
}

impl AxisFile {
    fn through(self, point_mm: [f64; 3]) -> Result<RotaryAxis, &'static str> {
        let Self { letter, carries, reversed, .. } = self;
        let direction = self.direction.map_or(letter.direction(), V3::from);
        if !(0.1..FARTHEST_MM).contains(&direction.norm()) {
            return Err("its direction is no vector, such as [0, 1, 1]");
        }
        Ok(RotaryAxis { letter, carries, direction: direction.normalize(), point_mm: point_mm.into(), reversed })
    }
}

impl TryFrom<ChainFile> for Chain {
    type Error = &'static str;

    fn try_from(file: ChainFile) -> Result<Self, Self::Error> {
        let ChainFile { table_centre_mm, a_reversed, c_reversed, .. } = file;
        let chain = match (file.a_pivot_mm, file.tilt, file.turn) {
            (Some(a_pivot_mm), None, None) => {
                Self::trunnion(table_centre_mm, a_pivot_mm).reversed(a_reversed == Some(true), c_reversed == Some(true))
            }
            (None, Some(tilt), Some(turn)) if a_reversed.or(c_reversed).is_none() => {
                let turn_point = match (turn.carries, turn.point_mm) {
                    (Carries::Work, None) => table_centre_mm,
                    (Carries::Work, Some(_)) => return Err("a table turns about table_centre_mm, and has no point_mm"),
                    (Carries::Tool, point_mm) => point_mm.ok_or("the turn of a head needs point_mm")?,
                };
                let tilt = tilt.through(tilt.point_mm.ok_or("the tilt needs point_mm")?)?;
                Self { table_centre_mm, tilt, turn: turn.through(turn_point)? }
            }
            _ => {
                return Err("it needs either a_pivot_mm, or both [kinematics.tilt] and [kinematics.turn] with no \
                            a_pivot_mm, a_reversed or c_reversed beside them");
            }
        };
        chain.check().map(|()| chain)
    }
}

impl From<Chain> for ChainFile {
    fn from(chain: Chain) -> Self {
        let Chain { table_centre_mm, tilt, turn } = chain;
        let is_short = chain.reversed(false, false) == Chain::trunnion(table_centre_mm, tilt.point_mm.into());
        let in_full = |axis: RotaryAxis, has_point: bool| AxisFile {
            letter: axis.letter,
            carries: axis.carries,
            direction: Some(axis.direction.into()),
            point_mm: has_point.then_some(axis.point_mm.into()),
            reversed: axis.reversed,
        };
        Self {
            table_centre_mm,
            a_pivot_mm: is_short.then_some(tilt.point_mm.into()),
            a_reversed: is_short.then_some(tilt.reversed),
            c_reversed: is_short.then_some(turn.reversed),
            tilt: (!is_short).then(|| in_full(tilt, true)),
            turn: (!is_short).then(|| in_full(turn, turn.carries == Carries::Tool)),
        }
    }
}

impl Chain {
    /// Returns the same machine under a control that counts its axes in these senses.
    pub fn reversed(self, tilt: bool, turn: bool) -> Self {
        Self {
            tilt: RotaryAxis { reversed: tilt, ..self.tilt },
            turn: RotaryAxis { reversed: turn, ..self.turn },
            ..self
        }
    }

    fn check(&self) -> Result<(), &'static str> {
        let Self { tilt, turn, .. } = self;
        let points = [self.table_centre_mm.into(), tilt.point_mm, turn.point_mm];
        let rules = [
            (points.iter().all(|point: &V3| point.norm() < FARTHEST_MM), "its points must be numbers within 100 m"),
            (tilt.letter != turn.letter, "the tilt and the turn need different letters"),
            (
                (turn.carries, tilt.carries) != (Carries::Tool, Carries::Work),
                "the turn is the axis nearer to the work, so tilt and turn must change places",
            ),
            (tilt.direction.cross(&turn.direction).norm() > LEAST_SINE, "the tilt and the turn are nearly parallel"),
            (
                tilt.direction.xy().norm() > LEAST_SINE,
                "the tilt is nearly parallel to the spindle, so perhaps tilt and turn must change places",
            ),
        ];
        rules.into_iter().try_for_each(|(holds, rule)| if holds { Ok(()) } else { Err(rule) })
    }
}
