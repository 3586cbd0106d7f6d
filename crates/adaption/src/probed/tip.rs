//! A welded tip from probed points.
//!
//! The clean blade below the weld gives each section's shift and twist, as polynomials along the span, and a thin skin
//! for its thickness. The touches on the weld only prove that there is material, and bound its height: a ball cannot
//! map beads. So the weld is taken to be as high all over as it is at its highest.

use nalgebra::{Rotation3, SVector, Unit};
use rayon::prelude::*;
use recontour_geometry::chart::Foot;
use recontour_geometry::stats::median;
use recontour_geometry::{Interval, V3, smoothstep};
use recontour_refusal::Refusal;
use recontour_refusal::probe::ProbeRefusal;
use recontour_refusal::weld::WeldRefusal;

use super::Touches;
use super::kriging::{Kriging, matern};
use crate::part::WeldPart;
use crate::part::airfoil::OVERRUN_MM;

/// The usual size of a section's shift at the weld's toe, and of its first two changes over `BEND_LENGTH_MM`.
const SHIFTS_MM: [f64; 3] = [1.0, 0.3, 0.05];
const BEND_LENGTH_MM: f64 = 20.0;
/// The same holds for the way by which twist moves a point this far from the section's middle.
const LEVER_MM: f64 = 30.0;
/// The usual error of the blade's thickness, and the distance over which it changes.
const SKIN_MM: (f64, f64) = (0.02, 25.0);
/// No point of the right blade lies further than this from the model.
const FARTHEST_MM: f64 = 3.0;
/// A clean point that misses what the others predict by more than this is not of the clean blade.
const STRAY_MM: f64 = 0.012;
/// The weld is taken to stand this much higher than its highest touch.
const BEAD_RESERVE_MM: f64 = 0.15;
/// Without a touch this high, there is no weld.
const LEAST_WELD_MM: f64 = 0.1;
const LEAST_WELD_TOUCHES: usize = 3;
/// A touch in the weld may lie this far under the target.
const HOLLOW_MM: f64 = 0.01;
/// A ball cannot reach the floor of a narrow hollow. So a touch that is lower than this share of those in its ring is
/// taken to lie over one.
const DIP_SHARE: f64 = 0.65;
const RING_WIDTH_MM: f64 = 0.6;
/// The weld rises to its height over this distance.
const TOE_WIDTH_MM: f64 = 0.4;
/// A flank's touch this near to the end face may have been on the rim.
const RIM_MM: f64 = 0.3;
const SAMPLE_MM: f64 = 0.1;

/// The terms of the two shifts and the twist, each in units of its usual size.
type Bend = SVector<f64, 9>;

/// What the covariance of a height needs to know of its place.
struct Site {
    unrolled: V3,
    gradient: Bend,
}

impl Site {
    fn skin_covariance(&self, unrolled: V3) -> f64 {
        SKIN_MM.0.powi(2) * matern((self.unrolled - unrolled).norm() / SKIN_MM.1)
    }

    fn covariance(&self, other: &Self) -> f64 {
        self.gradient.dot(&other.gradient) + self.skin_covariance(other.unrolled)
    }
}

/// The model with its sections shifted and twisted.
#[derive(Clone, Copy)]
pub struct Bent<'a> {
    blade: &'a WeldPart,
    bend: Bend,
}

impl<'a> Bent<'a> {
    pub fn nominal(blade: &'a WeldPart) -> Self {
        Self { blade, bend: Bend::zeros() }
    }

    /// The `s` above which the weld may lie.
    pub fn toe(&self) -> f64 {
        self.blade.airfoil.levels.high - self.blade.file.probing.weld_mm
    }

    /// Returns the two directions of the shifts, the middle that sections twist about, and the weights of the three terms.
    fn frame(&self, point: V3) -> ([V3; 2], V3, V3) {
        let airfoil = &self.blade.airfoil;
        let along = self.blade.file.nominal.leading_edge.vector();
        let middle = airfoil.tip.place(airfoil.tip.chord().at(0.5), 0.0);
        let up = (point.dot(&airfoil.span) - self.toe()) / BEND_LENGTH_MM;
        ([along, airfoil.span.cross(&along)], middle, V3::from(SHIFTS_MM).component_mul(&V3::new(1.0, up, up * up)))
    }

    fn motion(&self, point: V3) -> (Rotation3<f64>, V3, V3) {
        let ([along, aside], middle, weights) = self.frame(point);
        let [forward, sideways, twist] = [0, 3, 6].map(|first| weights.dot(&self.bend.fixed_rows::<3>(first)));
        let turn = Rotation3::from_axis_angle(&Unit::new_normalize(self.blade.airfoil.span), twist / LEVER_MM);
        (turn, middle, along * forward + aside * sideways)
    }

    pub fn to_blade(self, point: V3) -> V3 {
        let (turn, middle, shift) = self.motion(point);
        middle + turn * (point - middle) + shift
    }

    fn to_model(self, point: V3) -> V3 {
        let (turn, middle, shift) = self.motion(point);
        middle + turn.inverse() * (point - middle - shift)
    }

    fn site(&self, point: V3, Foot { s, t, normal, .. }: Foot) -> Site {
        let airfoil = &self.blade.airfoil;
        let ([along, aside], middle, weights) = self.frame(point);
        let ways = [along, aside, airfoil.span.cross(&(point - middle)) / LEVER_MM];
        let gradient = Bend::from_fn(|term, _| ways[term / 3].dot(&normal) * weights[term % 3]);
        Site { unrolled: airfoil.unrolled(s, t).into(), gradient }
    }
}

pub struct ProbedTip<'a> {
    pub bent: Bent<'a>,
    sites: Vec<Site>,
    skin: Kriging,
    /// The `s` of the lowest touch.
    lowest: f64,
}

impl<'a> ProbedTip<'a> {
    pub fn fit(blade: &'a WeldPart, Touches { centres, radius_mm }: Touches) -> Result<Self, Refusal> {
        let airfoil = &blade.airfoil;
        let mut bent = Bent::nominal(blade);
        let mut clean = Vec::new();
        for &centre in centres {
            let Foot { s, t, height_mm, .. } = airfoil.foot(centre);
            let by_mm = height_mm - radius_mm;
            if s < airfoil.levels.high && by_mm.abs() > FARTHEST_MM {
                return Err(ProbeRefusal::FarOff { place: airfoil.name(s, t), by_mm }.into());
            }
            clean.extend((s < bent.toe() && blade.wear_allowed_mm(t).is_none()).then_some(centre));
        }
        if clean.len() < 2 * bent.bend.len() {
            return Err(WeldRefusal::TooLittleClean { points: clean.len() }.into());
        }
        let mut rounds = 0;
        loop {
            let in_model: Vec<V3> = clean.iter().map(|&centre| bent.to_model(centre)).collect();
            let feet: Vec<Foot> = in_model.iter().map(|&centre| airfoil.foot(centre)).collect();
            let sites: Vec<Site> = in_model.iter().zip(&feet).map(|(&centre, &foot)| bent.site(centre, foot)).collect();
            let heights =
                feet.iter().zip(&sites).map(|(foot, site)| foot.height_mm - radius_mm + site.gradient.dot(&bent.bend));
            let skin = Kriging::new(heights.collect(), |i, j| sites[i].covariance(&sites[j]))?;
            bent.bend = sites.iter().zip(&skin.weights).map(|(site, &weight)| site.gradient * weight).sum();
            rounds += 1;
            if rounds < 5 {
                continue;
            }
            if let Some((index, by_mm)) = skin.stray(STRAY_MM) {
                let place = airfoil.name(feet[index].s, feet[index].t);
                let advice = ", or raise weld_mm in [probing] if the weld reaches that far";
                return Err(ProbeRefusal::Stray { place, by_mm, advice }.into());
            }
            return Ok(Self { bent, sites, skin, lowest: Interval::around(feet.iter().map(|foot| foot.s)).low });
        }
    }

    fn skin_mm(&self, s: f64, t: f64) -> f64 {
        let unrolled = self.bent.blade.airfoil.unrolled(s, t).into();
        self.skin.at(|i| self.sites[i].skin_covariance(unrolled))
    }

    /// Refuses touches that leave the blade under the weld less certain, at 95 %, than its tolerance.
    fn check_determined(&self) -> Result<(), ProbeRefusal> {
        let WeldPart { airfoil, tolerance_mm, .. } = self.bent.blade;
        let s = airfoil.levels.high;
        let doubt = |t: f64| {
            let on = airfoil.chart.surface.tangents(s, t);
            let site = self.bent.site(on.point, Foot { s, t, height_mm: 0.0, normal: on.normal() });
            (2.0 * self.skin.doubt_mm(site.covariance(&site), |i| self.sites[i].covariance(&site)), t)
        };
        let (doubt_mm, t) = Interval::new(0.0, 1.0)
            .divided(40)
            .into_iter()
            .map(doubt)
            .fold((0.0, 0.0), |a, b| if b.0 > a.0 { b } else { a });
        if doubt_mm <= *tolerance_mm {
            return Ok(());
        }
        let what = format!("where the blade lies {}, to better than {doubt_mm:.3} mm", airfoil.name(s, t));
        Err(ProbeRefusal::NotProbed { what })
    }

    /// Sorts the touches above the clean blade into those on the flanks, with their heights above the fitted blade, and
    /// the heights on the end face.
    fn on_weld(&self, Touches { centres, radius_mm }: Touches) -> Result<(Vec<Foot>, Vec<f64>), Refusal> {
        let blade = self.bent.blade;
        let airfoil = &blade.airfoil;
        let end = airfoil.levels.high;
        let mut on_flanks = Vec::new();
        let mut on_end_face = Vec::new();
        for centre in centres.iter().map(|&centre| self.bent.to_model(centre)) {
            let foot @ Foot { s, t, .. } = airfoil.foot(centre);
            if s < end - RIM_MM {
                let height_mm = foot.height_mm - radius_mm - self.skin_mm(s, t);
                let by_mm = blade.tolerance_of(airfoil.face(t)).distance(height_mm).abs();
                if s >= self.bent.toe() {
                    on_flanks.push(Foot { height_mm, ..foot });
                } else if by_mm > 0.0 {
                    return Err(WeldRefusal::Deformed { place: airfoil.name(s, t), by_mm }.into());
                }
            } else if foot.height_mm < 0.0 {
                let height_mm = airfoil.tip.beyond(centre) - radius_mm;
                if height_mm > FARTHEST_MM {
                    return Err(ProbeRefusal::FarOff { place: airfoil.name(end, t), by_mm: height_mm }.into());
                }
                if height_mm < -blade.tolerance_mm {
                    return Err(WeldRefusal::TooShort { depth_mm: airfoil.place(end, t)[1], by_mm: -height_mm }.into());
                }
                on_end_face.push(height_mm);
            }
        }
        Ok((on_flanks, on_end_face))
    }

    fn check_filled(&self, on_flanks: &[Foot]) -> Result<(), Refusal> {
        let blade = self.bent.blade;
        for &Foot { s, t, height_mm, .. } in on_flanks {
            let place = || blade.airfoil.name(s, t);
            let by_mm = blade.file.weld.min_allowance_mm - blade.lack_allowed_mm(s, t) - height_mm;
            if by_mm > HOLLOW_MM {
                return Err(WeldRefusal::Underfilled { place: place(), by_mm }.into());
            }
            let ring = on_flanks.iter().filter(|other| (other.s - s).abs() < 0.5 * RING_WIDTH_MM);
            let usual_mm = median(&mut ring.map(|other| other.height_mm).collect::<Vec<f64>>()).unwrap_or(0.0);
            if usual_mm > 2.0 * LEAST_WELD_MM && height_mm < DIP_SHARE * usual_mm && blade.wear_allowed_mm(t).is_none()
            {
                return Err(ProbeRefusal::Dip { place: place(), height_mm, usual_mm }.into());
            }
        }
        Ok(())
    }

    /// Returns the height that the weld is taken to have on the flanks, and on the end face.
    fn weld_heights_mm(&self, touches: Touches) -> Result<[f64; 2], Refusal> {
        let (on_flanks, on_end_face) = self.on_weld(touches)?;
        self.check_filled(&on_flanks)?;
        let on_first_flank = on_flanks.iter().filter(|foot| foot.t < 0.5).count();
        if on_first_flank.min(on_flanks.len() - on_first_flank).min(on_end_face.len()) < LEAST_WELD_TOUCHES {
            return Err(ProbeRefusal::NotProbed { what: "the weld on both flanks and on the end face".into() }.into());
        }
        let proud_mm = Interval::around(on_flanks.iter().map(|foot| foot.height_mm)).high;
        if proud_mm < LEAST_WELD_MM {
            return Err(WeldRefusal::NoWeld { height_mm: LEAST_WELD_MM }.into());
        }
        Ok([proud_mm, Interval::around(on_end_face).high].map(|height_mm| height_mm + BEAD_RESERVE_MM))
    }

    /// Samples the clean blade as far down as it was probed, and the weld's envelope.
    pub fn sampled(&self, touches: Touches) -> Result<Vec<V3>, Refusal> {
        self.check_determined()?;
        let [proud_mm, longer_mm] = self.weld_heights_mm(touches)?;
        let airfoil = &self.bent.blade.airfoil;
        let top = airfoil.levels.high + longer_mm.min(OVERRUN_MM);
        let sites = Interval::new(0.0, 1.0).divided(4 * airfoil.columns);
        let ring = |s: f64| {
            let weld_mm = proud_mm * smoothstep((s - self.bent.toe()) / TOE_WIDTH_MM);
            sites[1..].iter().map(move |&t| airfoil.chart.above(s, t, self.skin_mm(s, t) + weld_mm))
        };
        let mut points: Vec<V3> =
            Interval::new(self.lowest, top).stepped(SAMPLE_MM).into_par_iter().flat_map_iter(ring).collect();

        let rim = sites.iter().map(|&t| airfoil.tip.flatten(airfoil.chart.above(airfoil.levels.high, t, proud_mm)));
        let [along, across] = [0, 1].map(|axis| Interval::around(rim.clone().map(|at| at[axis])).stepped(SAMPLE_MM));
        let on_face = along.par_iter().flat_map_iter(|&c| across.iter().map(move |&v| airfoil.tip.place(c, v)));
        let inside = on_face.filter(|&point| airfoil.foot(point).height_mm < proud_mm);
        points.par_extend(inside.map(|point| point + airfoil.span * longer_mm));
        Ok(points.into_iter().map(|point| self.bent.to_blade(point)).collect())
    }
}
