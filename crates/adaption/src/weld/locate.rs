//! Runs the steps that locate a welded blade, and chooses between the rigid model and the bent one.

use nalgebra::Isometry3;
use recontour_geometry::stats::subsample;
use recontour_geometry::{V3, move_all};
use recontour_refusal::weld::WeldRefusal;

use super::location::{ALONG_SPAN, Location, Touch};
use super::models::{Model, Solved};
use super::prelocate::FirstGuess;
use super::regions::{Region, Spot};
use super::{models, prelocate, sections};
use crate::part::WeldPart;
use crate::part::weld::{Method, Pair};
use crate::register::Policy;

/// A scan with fewer points than this is refused.
const MIN_POINTS: usize = 100;
/// A scan is subsampled to this many points for the coarse fit, and for finding which motions it determines.
const TRIED: usize = 6000;
/// The rigid model is good enough if the RMS height of the clean points above it is at most the first number times
/// their RMS height above the bent model, plus the second number in millimetres.
const RIGID_ENOUGH: (f64, f64) = (1.15, 0.001);

/// A record of how the blade was located. It is filled in step by step, so after a refusal it shows how far the
/// location got.
#[derive(Default)]
pub struct Account {
    pub start: Option<FirstGuess>,
    /// The motion that was applied to the scan to bring it into the model's frame, if it came in a frame of its own.
    pub moved: Option<Isometry3<f64>>,
    pub noise_mm: Option<f64>,
    /// The numbers of samples on the platform, on the clean blade and on the weld.
    pub points: [usize; 3],
    /// The names of the directions that the scan does not determine, and in which the model was therefore held fixed.
    pub held: Vec<String>,
    pub models: Vec<Solved>,
    pub sections: Vec<sections::LocatedSection>,
    pub method: Option<Method>,
}

/// Roughly locates the model on a scan that may have a weld, and returns the rigid location and the bent one. If the
/// points are in a frame of their own, they are moved into the model's frame.
pub fn coarse_align(
    blade: &WeldPart,
    points: &mut [V3],
    pairs: &[Pair],
    policy: Policy,
    account: &mut Account,
) -> Result<(Location, Location), WeldRefusal> {
    if points.len() < MIN_POINTS {
        return Err(WeldRefusal::TooLittleClean { points: points.len() });
    }
    let rough = prelocate::rough(blade, points, pairs, policy)?;
    let mut rigid = rough.location;
    let tried = subsample(points, TRIED);
    account.start = Some(rough.start);
    let mut bent = rigid.clone();
    // From the airfoil alone, a tilt cannot be told from a bend, and a false tilt would tilt the end face. So the bent
    // model takes its rigid pose from the platform, or else from the clamping, where it can.
    if let Some(pose) = rigid.seated(blade, &tried).or((!rough.is_elsewhere).then(Isometry3::identity)) {
        bent.pose = pose;
        sections::take_over(blade, &mut bent, &rigid);
    }
    sections::settle(blade, &mut bent, &tried);
    if rough.is_elsewhere {
        let pose = std::mem::replace(&mut rigid.pose, Isometry3::identity());
        move_all(&pose, points);
        (bent.pose, account.moved) = (bent.pose * pose.inverse(), Some(pose));
    }
    Ok((rigid, bent))
}

pub fn fine_align(
    blade: &WeldPart,
    rigid: &Location,
    mut bent: Location,
    spots: &[Spot],
    account: &mut Account,
) -> Result<Location, WeldRefusal> {
    let count = |region: Region| spots.iter().filter(|spot| spot.region == region).count();
    account.points =
        [count(Region::Platform), spots.iter().filter(|spot| spot.is_clean()).count(), count(Region::Weld)];
    let fitted: Vec<Spot> = spots.iter().copied().filter(|it| it.is_clean() || it.region == Region::Platform).collect();
    let fitted: Vec<Touch> = models::touch(blade, rigid, &subsample(&fitted, TRIED)).into_iter().flatten().collect();
    let freedom = rigid.freedom(&fitted);
    account.held = freedom.held.clone();
    account.models = models::solve(blade, rigid, &freedom, spots)?;
    account.sections = sections::fit(blade, &mut bent, spots);

    let touches = models::touch(blade, &bent, spots);
    let last_held = account.models.iter().rfind(|solved| solved.fault.is_none());
    let is_enough = |solved: &Solved| solved.rms_mm <= RIGID_ENOUGH.0 * models::rms(spots, &touches) + RIGID_ENOUGH.1;
    let location = match (blade.file.weld.location, last_held.filter(|it| it.model >= Model::MinimumAllowance)) {
        (Method::Rigid, None) => {
            let fault = account.models.iter().find_map(|solved| solved.fault.clone());
            return Err(fault.unwrap_or(WeldRefusal::Unsolved("no model".into())));
        }
        (Method::Rigid, Some(solved)) => solved.location.clone(),
        (Method::Auto, Some(solved)) if is_enough(solved) => solved.location.clone(),
        _ => sections::check(blade, &bent, spots, &touches).map(|()| bent)?,
    };
    if location.bend.is_some() && account.points[0] == 0 && account.moved.is_none() && !freedom.holds_span {
        account.held.push(ALONG_SPAN.into());
    }
    account.method = Some(if location.bend.is_some() { Method::Sections } else { Method::Rigid });
    Ok(location)
}
