//! Joins an optical scanner's views: by their markers, and then by their surfaces.

use nalgebra::Isometry3;
use recontour_formats::ParseError;
use recontour_geometry::stats::subsample;
use recontour_geometry::{V3, move_all};
use recontour_points::{Matched, Target, Unmatched, icp, match_markers};

/// The greatest distance between two sightings that count as the same marker.
const SAME_MARKER_MM: f64 = 0.15;
/// The greatest distance at which two views' surfaces are paired. The first value applies after an alignment by
/// markers, and keeps a thin blade's two sides apart. The second applies to a view without markers.
const PAIRING_DISTANCES_MM: [f64; 2] = [0.2, 1.0];
/// The number of points to which a view is subsampled for the fit of its surface.
const FITTED: usize = 20_000;
/// A view with fewer paired points than this does not overlap the others.
const MIN_PAIRS: usize = 200;

pub struct MarkedView {
    pub points: Vec<V3>,
    pub markers: Vec<V3>,
}

fn flaw(unmatched: Unmatched) -> ParseError {
    match unmatched {
        Unmatched::TooFew => {
            let cause = format!("no three of its markers lie as three of the others do, to {SAME_MARKER_MM} mm");
            ParseError::new(cause, "check its unit, or add a view that shares more markers")
        }
        Unmatched::Ambiguous => {
            ParseError::new("its markers fit the others in two ways", "stick the markers on unevenly")
        }
    }
}

/// Joins the views into one cloud. The result is in the first view's frame, unless `frame` gives the positions of some
/// markers in another frame. An error comes with the index of the view at fault, or with `None` if `frame` is at fault.
pub fn join(views: Vec<MarkedView>, frame: Option<&[V3]>) -> Result<Vec<V3>, (Option<usize>, ParseError)> {
    let mut waiting: Vec<(usize, MarkedView)> = views.into_iter().enumerate().collect();
    let Some((_, mut all)) = waiting.drain(..waiting.len().min(1)).next() else { return Ok(Vec::new()) };
    while let Some((first, _)) = waiting.first() {
        let matched = |view: &MarkedView| {
            if view.markers.is_empty() {
                Ok(Matched { pose: Isometry3::identity(), pairs: Vec::new() })
            } else {
                match_markers(&view.markers, &all.markers, SAME_MARKER_MM)
            }
        };
        // The view that shares the most markers is joined first, since a match of only three markers may be chance.
        let tried: Vec<Result<Matched, Unmatched>> = waiting.iter().map(|(_, view)| matched(view)).collect();
        let best = tried
            .iter()
            .enumerate()
            .rev()
            .filter_map(|(i, it)| Some((i, it.as_ref().ok()?)))
            .max_by_key(|(_, it)| it.pairs.len());
        let (i, Matched { pose, pairs }) =
            best.ok_or_else(|| (Some(*first), flaw(tried[0].clone().err().unwrap_or(Unmatched::TooFew))))?;
        let (number, mut view) = waiting.remove(i);
        let reach = PAIRING_DISTANCES_MM[usize::from(pairs.is_empty())];
        let target = Target::new(&all.points);
        let fit = icp(&subsample(&view.points, FITTED), *pose, pairs, &|point| target.nearest(point, reach));
        drop(target);
        if pairs.is_empty() && fit.paired < MIN_PAIRS.min(view.points.len()) {
            let cause = format!("it comes within {reach} mm of the other views nowhere");
            return Err((Some(number), ParseError::new(cause, "give --markers for each view")));
        }
        let shared = pairs.len();
        let rms = 1e3 * fit.rms;
        tracing::info!(
            "view {} shares {shared} markers; {} of its tried points overlap, to {rms:.1} µm",
            number + 1,
            fit.paired
        );
        let pose = if fit.paired < MIN_PAIRS { *pose } else { fit.pose };
        move_all(&pose, &mut view.points);
        view.markers.retain(|marker| pairs.iter().all(|(own, _)| own != marker));
        move_all(&pose, &mut view.markers);
        all.points.reserve_exact(view.points.len());
        all.points.append(&mut view.points);
        all.markers.append(&mut view.markers);
    }
    if let Some(frame) = frame {
        move_all(
            &match_markers(frame, &all.markers, SAME_MARKER_MM).map_err(|it| (None, flaw(it)))?.pose.inverse(),
            &mut all.points,
        );
    }
    Ok(all.points)
}
