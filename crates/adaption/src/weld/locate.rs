//! The order in which a welded blade is located, and the choice between the rigid model and the bent one.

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

const MIN_POINTS: usize = 100;
const TRIED: usize = 6000;
/// The rigid model is enough if the clean points scatter about it by at most this ratio to the bent one, and this more.
const RIGID_ENOUGH: (f64, f64) = (1.15, 0.001);

/// How the blade was located, as far as that has got.
#[derive(Default)]
pub struct Account {
    pub start: Option<FirstGuess>,
    /// What brought a scan from a frame of its own to the model's.
    pub moved: Option<Isometry3<f64>>,
    pub noise_mm: Option<f64>,
    /// On the platform, the clean blade and the weld.
    pub points: [usize; 3],
    /// The directions in which it was held.
    pub held: Vec<String>,
    pub models: Vec<Solved>,
    pub sections: Vec<sections::LocatedSection>,
    pub method: Option<Method>,
}

/// The model, rigid and bent, on a scan that may have a weld. Points in a frame of their own are moved to the model's.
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
    // With nothing but the airfoil to go by, a tilt cannot be told from a bend, and would tilt the end face.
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
