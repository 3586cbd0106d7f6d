//! Chord length and chord loss, for a blade as scanned or as a target would leave it. Every figure for either quantity
//! is computed here.

use recontour_geometry::{Interval, V2, V3};

use super::profile::Profile;
use super::site::Kind;
use super::target::Target;
use super::worn::Worn;

/// A notch's root counts for every section within this distance of it, so stations at twice this spacing never step
/// over a root.
const ROOT_REACH_MM: f64 = 0.13;

/// Returns the chord loss at `s`: how far the tip lies behind its place on the new blade, normal to the edge. Returns
/// `None` where the tip was not scanned.
pub fn loss_mm(worn: &Worn, target: Option<&Target>, s: f64) -> Option<f64> {
    let section = worn.section(s);
    let frame = worn.nominal.edge.frame(s);
    let scanned = section.is_scanned(0.0).then(|| section.foremost())?.max(root_depth(worn, s));
    let target = target.filter(|target| target.covers(s));
    let cut =
        target.map(|target| Interval::around(target.outline(s).into_iter().map(|point| frame.flatten(point).x)).low);
    Some(scanned.max(cut.unwrap_or(scanned)) - worn.nominal.outline(s).at(0.0).x + worn.datum.offset_mm(s))
}

/// Returns the depth of the root of a notch at `s`, or minus infinity if there is no notch. The smooth surface passes
/// over such a root.
fn root_depth(worn: &Worn, s: f64) -> f64 {
    let notches =
        worn.damage.sites.iter().filter(|site| site.kind == Kind::Notch && (site.s - s).abs() < ROOT_REACH_MM);
    notches.map(|site| site.foremost_mm).fold(f64::NEG_INFINITY, f64::max)
}

/// Returns the chord as a caliper would measure it, in the plane through the nominal tip at `s` and normal to the span
/// axis. Returns `None` where that plane leaves through the blade's end, or where the nose was not scanned.
pub fn length_mm(worn: &Worn, target: Option<&Target>, s: f64) -> Option<f64> {
    let nominal = worn.nominal;
    let chord = worn.nominal.chords().at(s)?;
    let axis = nominal.edge.span_axis;
    let frame = nominal.edge.frame(s);
    let rise = frame.along.dot(&axis);
    let front_of = |profile: &Profile, s: f64| {
        let own = nominal.edge.frame(s);
        let along_chord =
            |point: V3| (point - own.along * (point - frame.origin).dot(&axis) / rise).dot(&chord.direction());
        let seen = profile.mapped(|point| V2::x() * along_chord(own.place(point)));
        seen.0.get(seen.front()).filter(|corner| corner.known).map(|corner| corner.at.x)
    };
    // A swept edge meets the plane in another section once it is worn.
    let worn_at = s - worn.tip_depth(s) * frame.depth.dot(&axis) / rise;
    let scanned = Profile::of(worn, target, worn_at);
    let straight = scanned.mapped(|point| point - V2::y() * worn.displacement(worn_at, point.x));
    let retreat = front_of(&straight, worn_at)? - front_of(&Profile::nominal(nominal, s), s)?;
    let in_notch = (root_depth(worn, worn_at) - scanned.tip()?).max(0.0);
    Some(chord.length() - retreat - (in_notch + worn.datum.offset_mm(s)) * chord.per_depth(&nominal.edge))
}
