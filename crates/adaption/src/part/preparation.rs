//! Prepares the nominal edge from a mesh: traces it, fairs its sections, and finds where platform and shroud begin.

use std::sync::OnceLock;

use recontour_formats::ParseError;
use recontour_geometry::curve::{Curve, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::slice::Slicer;
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V2};

use super::airfoils::Airfoils;
use super::edge::Edge;
use super::file::PartFile;
use super::nominal::{EXIT_ROOM_MM, Nominal};
use super::outline::{Outline, SIDES};
use super::solid::SolidModel;
use super::surroundings::{Snubber, Surroundings};
use super::{fairing, surroundings};

/// The mesh is sliced this often along the edge, unless that would make more than `MAX_STATIONS` slices.
const STATION_STEP_MM: f64 = 1.0;
const MAX_STATIONS: f64 = 200.0;
/// This much extra depth is modelled behind the deepest cut that the limits allow.
const SPARE_DEPTH_MM: f64 = 2.5;
/// The share of the airfoil's depth that can be modelled; behind it the flanks close again.
const MODELLED_SHARE: f64 = 0.72;
/// The model is extended for gauge distances up to this share of the airfoil's depth. Farther back, its knots are too
/// coarse to measure with.
const GAUGED_SHARE: f64 = 0.4;
/// Where the flanks turn back too soon, the depth is tried again at this share of itself.
const SHALLOWER_SHARE: f64 = 0.9;
/// An airfoil must be deep enough for the nose to recede this far, or as far as its limit if that is less.
const LEAST_RECESSION_MM: f64 = 0.3;
/// The tool keeps more distance from a hub than from the airfoil's own platform, by this much.
const HUB_ROOM_MM: f64 = 1.0;

impl Nominal {
    /// Models the edge as deep as a repair of `max_chord_loss_mm` can reach, or as the airfoil allows. It also suits
    /// the file's defaults to the airfoil's size.
    pub fn prepare(mesh: Mesh, file: &mut PartFile, max_chord_loss_mm: f64) -> Result<Self, ParseError> {
        let extent = mesh.extent(file.nominal.span_axis.vector());
        let rough = Self::within(mesh, file, max_chord_loss_mm, extent, None, Vec::new())?;
        let Surroundings { free, snubbers } = surroundings::find(&rough, file.tool.radius() + EXIT_ROOM_MM);
        let free = file.airfoils.as_ref().map_or(free, |airfoils| free.within(outside_hub(&rough, airfoils)));
        let least_hollow = Some(2.0 * file.tool.radius());
        let domain = rough.edge.domain();
        let clear = free.grown(-EXIT_ROOM_MM).within(if rough.is_reshaped() { rough.sound } else { domain });
        if clear == domain {
            return if rough.fairing_mm < fairing::EXACT_MM && snubbers.is_empty() {
                Ok(rough)
            } else {
                Self::within(rough.solid.mesh, file, max_chord_loss_mm, extent, least_hollow, snubbers)
            };
        }
        // The edge is traced again, clear of fillets and of a rounded tip.
        let level = |s: f64| rough.edge.frame(s).origin.dot(&file.nominal.span_axis.vector());
        let levels = Interval::new(level(clear.low), level(clear.high)).grown(1e-3).within(extent);
        let shifted = |snubber: Snubber| {
            let Interval { low, high } = snubber.stretch;
            Snubber { stretch: Interval::new(low - clear.low, high - clear.low), ..snubber }
        };
        let snubbers = snubbers.into_iter().map(shifted).collect();
        let trimmed = Self::within(rough.solid.mesh, file, max_chord_loss_mm, levels, least_hollow, snubbers)?;
        let free = Interval::new(free.low - clear.low, trimmed.edge.domain().high + free.high - clear.high);
        Ok(Self { free, ..trimmed })
    }

    /// Models the edge from the part of the mesh between these levels along the span. The flanks are carried on
    /// smoothly under the snubbers.
    fn within(
        mesh: Mesh,
        file: &mut PartFile,
        max_chord_loss_mm: f64,
        levels: Interval,
        least_hollow: Option<f64>,
        snubbers: Vec<Snubber>,
    ) -> Result<Self, ParseError> {
        let slicer = Slicer::new(&mesh, file.nominal.span_axis.vector());
        let edge = Edge::trace(&slicer, levels, &file.nominal)?;
        file.repair.suit(edge.depth_mm);
        let repair = &file.repair;
        let deepest = |nose: f64| max_chord_loss_mm + nose + repair.transition_mm;
        let gauged =
            file.gauges().last().map_or(0.0, |gauge| max_chord_loss_mm + gauge + 1.0).min(GAUGED_SHARE * edge.depth_mm);
        let wanted_mm = (deepest(repair.nose_mm.unwrap_or(2.0 * edge.scales.high)) + SPARE_DEPTH_MM)
            .max(gauged)
            .min(MODELLED_SHARE * edge.depth_mm);

        let stations = edge.domain().stepped(STATION_STEP_MM.max(edge.domain().length() / MAX_STATIONS));
        let least_recession_mm = LEAST_RECESSION_MM.min(max_chord_loss_mm);
        let least_mm = least_recession_mm + repair.transition_mm + 0.4 * SPARE_DEPTH_MM;
        let shallower = |reach_mm: &f64| Some(SHALLOWER_SHARE * reach_mm).filter(|&reach_mm| reach_mm > least_mm);
        let faired = |reach_mm: f64| {
            Some((reach_mm, fairing::fair(&slicer, &edge, &stations, &snubbers, reach_mm, least_hollow)?))
        };
        let (reach_mm, fairing::Faired { outlines, moved_mm: fairing, sound }) =
            std::iter::successors(Some(wanted_mm), shallower).find_map(faired).ok_or_else(|| too_shallow(least_mm))?;
        let sparse: Vec<f64> = edge.domain().divided(stations.len() / 4 + 3);
        let sections: Vec<Outline> = sparse.iter().map(|&s| Outline(outlines.section(s))).collect();
        let depths =
            sections.iter().map(|section| repair.nose_mm.unwrap_or_else(|| section.nose_depth(edge.scales.high)));
        let smoothing = Smoothing::bending(0.1 * edge.domain().length());
        let nose_depth =
            Curve::fit(Knots::new(edge.domain().divided(6)), sparse.iter().copied().zip(depths), smoothing);
        let longest_nose_mm = Interval::around(sparse.iter().map(|&s| nose_depth.at(s))).high;
        let most_recession_mm = reach_mm - longest_nose_mm - repair.transition_mm - 0.4 * SPARE_DEPTH_MM;
        if most_recession_mm < least_recession_mm {
            return Err(too_shallow(least_mm + longest_nose_mm));
        }
        tracing::debug!(
            "the nose is {:.2} mm deep in the middle, and the edge known to {reach_mm:.1} mm",
            nose_depth.at(edge.domain().at(0.5))
        );
        let camber = camber(&sparse, &sections, edge.scales.low, reach_mm);
        let free = Interval::new(f64::NEG_INFINITY, f64::INFINITY);
        Ok(Self {
            solid: SolidModel::new(mesh),
            chords: OnceLock::new(),
            edge,
            reach_mm,
            most_recession_mm,
            fairing_mm: fairing,
            sound,
            free,
            snubbers,
            outlines,
            camber,
            nose_depth,
        })
    }
}

/// Returns the range of `s` in which the edge stands clear of a blisk's hub. It is infinite towards the tip.
fn outside_hub(nominal: &Nominal, airfoils: &Airfoils) -> Interval {
    let whole = Interval::new(f64::NEG_INFINITY, f64::INFINITY);
    let Some(hub_mm) = airfoils.hub_radius_mm() else { return whole };
    let radius_mm = |s: f64| airfoils.radius_mm(nominal.edge.frame(s).origin);
    let domain = nominal.edge.domain();
    let outside = Interval::around(domain.stepped(0.1).into_iter().filter(|&s| radius_mm(s) > hub_mm + HUB_ROOM_MM));
    if radius_mm(domain.low) < radius_mm(domain.high) {
        Interval { low: outside.low, ..whole }
    } else {
        Interval { high: outside.high, ..whole }
    }
}

fn too_shallow(needed_mm: f64) -> ParseError {
    let cause = format!("the airfoil is not {needed_mm:.1} mm deep along most of its edge, as this repair needs");
    ParseError::new(cause, "check `unit`, or lower `nose_mm` or `transition_mm`")
}

fn camber(stations: &[f64], sections: &[Outline], scale: f64, reach: f64) -> Surface<V2> {
    let graded = Interval::new(0.5_f64.asinh(), (reach / scale).asinh()).stepped(0.25);
    let depths: Vec<f64> = graded.into_iter().map(|graded| scale * graded.sinh()).collect();
    let row = |section: &Outline| -> Vec<V2> {
        let flanks = depths.iter().map(|&depth| SIDES.map(|side| section.at(section.at_depth(side, depth)).y));
        flanks.map(|[low, high]| V2::new(0.5 * (high + low), 0.5 * (high - low))).collect()
    };
    Surface::through(stations, &depths, &sections.iter().map(row).collect::<Vec<_>>())
}
