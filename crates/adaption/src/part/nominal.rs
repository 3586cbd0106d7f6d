//! The nominal model, prepared automatically: directional curve, sections normal to it, nose and flanks.
//!
//! The mesh is sliced along the edge, and the slices are faired into one spline surface in edge
//! coordinates. Its parameter across is `τ = asinh(arc / scale)`, with the arc measured from the tip
//! and positive on the `+y` side, so even steps of τ crowd round the nose. Where a slice runs out
//! through the blade's end, the surface goes on straight.

use std::sync::OnceLock;

use nalgebra::Isometry3;
use recontour_formats::ParseError;
use recontour_geometry::curve::Curve;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V2, moved};

use super::chords::Chords;
use super::edge::Edge;
use super::file::PartFile;
use super::outline::Outline;
use super::solid::SolidModel;
use super::surroundings::Snubber;

/// Fairing by more than this has changed the shape, not only its description.
const RESHAPED_MM: f64 = 0.003;
/// Past an end of the edge, sections are extrapolated from their trend over this length. The surface's own slope at its
/// end rests on only a few slices, and extrapolating that could fold the nose.
const TREND_LENGTH_MM: f64 = 8.0;
/// The room beside the cutter's ball for the arc on which it leaves a pass.
pub(crate) const EXIT_ROOM_MM: f64 = 2.5;
/// No run-out is shorter than this.
const SHORTEST_RUN_OUT_MM: f64 = 2.0;

/// The bounds on the ratio of a nose's size to the nominal one's, whatever range of radii the part file allows.
const NOSE_SCALES: Interval = Interval::new(0.5, 2.0);

pub struct Nominal {
    pub solid: SolidModel,
    pub(super) chords: OnceLock<Chords>,
    pub edge: Edge,
    /// The depth behind the tip up to which sections are known.
    pub reach_mm: f64,
    /// How far the nose can recede with its transition and apron still within that depth.
    pub most_recession_mm: f64,
    /// The greatest distance of the faired sections from the model's own.
    pub fairing_mm: f64,
    /// The stretch of `s` without ends that round off or flare.
    pub(super) sound: Interval,
    /// The stretch of `s` between a platform and a shroud; infinite where there is none.
    pub free: Interval,
    pub snubbers: Vec<Snubber>,
    pub(super) outlines: Surface<V2>,
    /// A surface over `s` and depth. Its `x` is the sideways position of the middle between the flanks, and its `y` is
    /// half the thickness.
    pub(super) camber: Surface<V2>,
    pub(super) nose_depth: Curve<f64>,
}

impl Nominal {
    pub(super) fn moved(&self, motion: &Isometry3<f64>) -> Self {
        Self {
            solid: SolidModel::new(self.solid.mesh.mapped(|vertex| moved(motion, vertex))),
            chords: OnceLock::new(),
            edge: self.edge.moved(motion),
            snubbers: self.snubbers.clone(),
            outlines: self.outlines.clone(),
            camber: self.camber.clone(),
            nose_depth: self.nose_depth.clone(),
            ..*self
        }
    }

    pub fn is_reshaped(&self) -> bool {
        self.fairing_mm > RESHAPED_MM
    }

    /// Returns a mesh of the faired edge, closed by a flat face at the rear, with each section scaled about its tip
    /// and grown by `stock_mm`.
    pub fn faired_mesh(&self, scale: f64, stock_mm: f64) -> Mesh {
        let ring = |s: f64| {
            let frame = self.edge.frame(s);
            let outline = self.outline(s);
            let mut taus = outline.front(self.reach_mm).divided(600);
            taus.rotate_left(300);
            taus.into_iter().map(|tau| frame.place(outline.at(tau) * scale + outline.normal(tau) * stock_mm)).collect()
        };
        Mesh::tube(&self.edge.domain().stepped(0.5).into_iter().map(ring).collect::<Vec<_>>())
    }

    /// Returns the section at `s`. Past an end of the edge, the section goes on changing as it did over the last
    /// [`TREND_LENGTH_MM`].
    pub fn outline(&self, s: f64) -> Outline {
        let domain = self.edge.domain();
        let end = domain.clamp(s);
        let mut section = self.outlines.section(domain.clamp(s));
        if end != s {
            let inner = domain.clamp(end - TREND_LENGTH_MM.copysign(s - end));
            let poles = section.poles.iter_mut().zip(self.outlines.section(inner).poles);
            poles.for_each(|(pole, before)| *pole += (*pole - before) * (s - end) / (end - inner));
        }
        Outline(section)
    }

    /// Returns the depth of the nose at `s`, in millimetres. A repair keeps the nominal shape back to this depth.
    pub fn nose_depth(&self, s: f64) -> f64 {
        self.nose_depth.at(s)
    }

    /// Returns the `y` of the middle between the flanks, and half the thickness, at a depth behind the nose.
    pub fn camber(&self, s: f64, depth: f64) -> (f64, f64) {
        let camber = self.camber.at(s, depth);
        (camber.x, camber.y)
    }

    /// The span position of a section, as people give it: the tip's coordinate on the span axis.
    pub fn span_at(&self, s: f64) -> f64 {
        self.edge.frame(s).origin.dot(&self.edge.span_axis)
    }

    /// Names the workpiece axis that the flank on `side` faces, such as `+Y`.
    pub fn side_name(&self, side: f64) -> String {
        let facing = self.edge.frame(self.edge.domain().at(0.5)).across * side;
        let axis = facing.iamax();
        format!("{}{}", if facing[axis] < 0.0 { '-' } else { '+' }, ['X', 'Y', 'Z'][axis])
    }

    /// Describes a place in a section in words, for messages.
    pub fn place_name(&self, s: f64, at: V2) -> String {
        let side = self.side_name((at.y - self.camber(s, at.x).0).signum());
        format!("at span {:.1} mm, {:.1} mm behind the nominal tip on the {side} side", self.span_at(s), at.x.max(0.0))
    }

    pub fn chords(&self) -> &Chords {
        // The chords are built on the thread pool, and a pool thread may ask for them meanwhile. So they are built
        // outside the lock, where no thread has to wait for them.
        self.chords.get().unwrap_or_else(|| {
            let chords = Chords::new(&self.solid.mesh, &self.edge);
            self.chords.get_or_init(|| chords)
        })
    }

    /// Returns the range of nose scales for which the whole stretch has a radius within the part file's range. A scale
    /// is the ratio to the nominal nose's size. Returns `None` if the file gives no range.
    pub(super) fn nose_scales(&self, file: &PartFile, stretch: Interval) -> Result<Option<Interval>, ParseError> {
        let Some([least, most]) = file.repair.nose_radius_mm else { return Ok(None) };
        let radii = Interval::around(stretch.divided(20).into_iter().filter_map(|s| self.outline(s).radius()));
        let scales = Interval::new(least / radii.low, most / radii.high).within(NOSE_SCALES);
        if scales.length() < 0.0 {
            let cause = format!(
                "the model's nose has a radius of {:.3} to {:.3} mm, and no one size from half to twice that fits the range",
                radii.low, radii.high
            );
            return Err(ParseError::new(cause, "widen the range, or repair a shorter span_mm").at("nose_radius_mm"));
        }
        Ok(Some(scales))
    }

    /// Whether the blade has a flank at this place, or has ended.
    pub fn has_material(&self, s: f64, side: f64, depth: f64) -> bool {
        let outline = self.outline(s);
        let point = self.edge.frame(s).place(outline.at(outline.at_depth(side, depth)));
        self.solid.index().distance(point) < 0.05 + self.fairing_mm
    }

    /// Returns the stretch of `s` to repair. It covers the sections that hold the nose and the transition of every span
    /// position in `span_mm`. Without `span_mm`, it is all that the tool can reach and run out of, if the
    /// wear is slight. [`crate::edge::seat`] shortens it where deeper wear needs a longer run-out.
    pub(super) fn stretch(&self, file: &PartFile) -> Result<Interval, ParseError> {
        let domain = self.edge.domain();
        let repair = &file.repair;
        let transition = file.repair.transition_mm;
        let Some([low, high]) = repair.span_mm else {
            let reached = self.free.grown(-(file.tool.radius() + EXIT_ROOM_MM + SHORTEST_RUN_OUT_MM)).within(domain);
            let no_room = || {
                ParseError::new(
                    "the tool has no room between platform and shroud",
                    "choose a smaller one, or give span_mm",
                )
            };
            return Some(reached).filter(|reached| reached.length() >= 1.0).ok_or_else(no_room);
        };
        let touches = |&s: &f64| {
            let frame = self.edge.frame(s);
            let ends =
                [0.0, self.nose_depth(s) + transition].map(|x| frame.place(V2::new(x, 0.0)).dot(&self.edge.span_axis));
            Interval::around(ends).within(Interval::new(low, high)).length() >= 0.0
        };
        let stretch = Interval::around(domain.stepped(0.02).into_iter().filter(touches));
        if stretch.length() < 1.0 {
            let blade = Interval::around([domain.low, domain.high].map(|s| self.span_at(s)));
            let cause = format!(
                "it takes in less than 1 mm of the edge, which runs from {:.1} to {:.1}",
                blade.low, blade.high
            );
            return Err(ParseError::new(cause, "give coordinates along the span axis, in millimetres").at("span_mm"));
        }
        Ok(stretch.grown(0.02).within(domain))
    }
}
