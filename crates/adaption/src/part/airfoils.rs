//! The part file's `[airfoils]`: like airfoils round the axis of a blisk, or like blades in a row on one fixture.
//!
//! The model is airfoil 1. Any other is repaired as if it were the model, with the whole part moved on the table.

use std::f64::consts::TAU;

use nalgebra::{Isometry3, Point3, UnitQuaternion};
use recontour_formats::ParseError;
use recontour_formats::settings::{require, require_finite};
use recontour_geometry::mesh::Mesh;
use recontour_geometry::plane::Plane;
use recontour_geometry::{Interval, V3, moved};
use recontour_machine::Neighbours;
use serde::Deserialize;

use super::file::Direction;
use super::solid::SolidModel;

const MOST_AIRFOILS: u16 = 200;
const MOST_HUB_POINTS: usize = 200;
/// The hub is a polygon with this many sides. At a radius of 500 mm it lies 0.02 mm inside its circle.
const HUB_SIDES: usize = 360;
/// An airfoil may end this far above its hub.
const HUB_GAP_MM: f64 = 1.0;
/// Two airfoils that come nearer to each other than this cannot be meant.
const LEAST_PASSAGE_MM: f64 = 0.5;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Airfoils {
    pub count: u16,
    /// The numbers of those that are repaired, in their order.
    repair: Option<Vec<u16>>,
    /// A blisk's axis. The numbers rise about it by the right-hand rule.
    axis: Option<Direction>,
    /// A point of that axis.
    #[serde(default)]
    through_mm: [f64; 3],
    /// The hub's outline, as places along the axis from that point, each with its radius. It is empty for a sector,
    /// whose model holds its share of the hub.
    hub_mm: Option<Vec<[f64; 2]>>,
    /// The way from one blade of a row to the next.
    pitch_mm: Option<[f64; 3]>,
}

impl Airfoils {
    pub(super) fn check(&self) -> Result<(), ParseError> {
        require("count", self.count, 2..=MOST_AIRFOILS)?;
        let chosen = self.chosen();
        chosen.iter().try_for_each(|&number| require("a number in `repair`", number, 1..=self.count))?;
        if chosen.is_empty() || (1..chosen.len()).any(|index| chosen[..index].contains(&chosen[index])) {
            let cause = "it is empty, or names an airfoil twice";
            return Err(ParseError::new(cause, "name each once, or leave it out for all").at("repair in [airfoils]"));
        }
        require_finite("through_mm", &self.through_mm)?;
        match (self.axis, &self.hub_mm, self.pitch_mm) {
            (Some(_), Some(hub_mm), None) if hub_mm.len() != 1 => {
                require("the number of points in hub_mm", hub_mm.len(), 0..=MOST_HUB_POINTS)?;
                hub_mm.iter().try_for_each(|&[along_mm, radius_mm]| {
                    require("a place in hub_mm", along_mm, -1000.0..=1000.0)?;
                    require("a radius in hub_mm", radius_mm, 0.0..=1000.0)
                })
            }
            (Some(_), _, None) => Err(ParseError::new(
                "the hub is not described, so nothing would keep the tool off it",
                "give two or more points of its outline in hub_mm, or hub_mm = [] if the model is a sector with its hub",
            )
            .at("[airfoils]")),
            (None, None, Some(pitch_mm)) => require("the length of pitch_mm", V3::from(pitch_mm).norm(), 1.0..=1000.0),
            _ => Err(ParseError::new(
                "it describes neither a blisk nor a row",
                "give `axis` and `hub_mm` for a blisk, or only `pitch_mm` for blades on one fixture",
            )
            .at("[airfoils]")),
        }
    }

    /// Refuses a model that does not stand on its hub, or that runs into its neighbour.
    pub(super) fn check_model(&self, model: &SolidModel) -> Result<(), ParseError> {
        let remedy =
            "check count, axis, through_mm, hub_mm and pitch_mm; they are in the model's frame, in millimetres";
        let radii_mm = Interval::around(model.mesh.vertices.iter().map(|&vertex| self.radius_mm(vertex)));
        if let Some(hub_mm) = self.hub_radius_mm().filter(|&hub_mm| !radii_mm.grown(HUB_GAP_MM).contains(hub_mm)) {
            let Interval { low, high } = radii_mm;
            let cause =
                format!("the hub reaches {hub_mm:.1} mm from the axis, and the airfoil {low:.1} to {high:.1} mm");
            return Err(ParseError::new(cause, remedy).at("[airfoils]"));
        }
        // The platforms of sectors touch, so only the outer half of an airfoil is held against its neighbour.
        let next = self.motion(1);
        let outer = model.body().iter().filter(|&&point| self.radius_mm(point) >= radii_mm.at(0.5));
        let passage_mm = Interval::around(outer.map(|&point| model.index().distance(moved(&next, point)))).low;
        if passage_mm < LEAST_PASSAGE_MM {
            return Err(ParseError::new("each airfoil would run into the next", remedy).at("[airfoils]"));
        }
        Ok(())
    }

    pub fn chosen(&self) -> Vec<u16> {
        self.repair.clone().unwrap_or_else(|| (1..=self.count).collect())
    }

    /// Returns a point of a blisk's axis and its direction, or `None` for a row.
    pub fn axis(&self) -> Option<(V3, V3)> {
        self.axis.map(|axis| (self.through_mm.into(), axis.vector()))
    }

    /// Returns the distance of a point from a blisk's axis. In a row it is 0.
    pub(super) fn radius_mm(&self, point: V3) -> f64 {
        self.axis().map_or(0.0, |(through, axis)| (point - through).cross(&axis).norm())
    }

    /// Returns the greatest radius of the hub, unless that is part of the model.
    pub(super) fn hub_radius_mm(&self) -> Option<f64> {
        self.hub_mm.iter().flatten().map(|&[_, radius_mm]| radius_mm).reduce(f64::max)
    }

    /// Returns the motion that takes the model to the airfoil of this number.
    pub fn place(&self, number: u16) -> Isometry3<f64> {
        self.motion(i32::from(number) - 1)
    }

    /// Returns the motion that takes any airfoil to the one that is so many steps further on.
    fn motion(&self, steps: i32) -> Isometry3<f64> {
        let Some((through, axis)) = self.axis() else {
            return Isometry3::from(V3::from(self.pitch_mm.unwrap_or_default()) * f64::from(steps));
        };
        let turn = UnitQuaternion::new(axis * TAU * f64::from(steps) / f64::from(self.count));
        Isometry3::rotation_wrt_point(turn, Point3::from(through))
    }

    /// Returns the motions that take the airfoil of this number to each of the others.
    pub fn others(&self, number: u16) -> Vec<Isometry3<f64>> {
        let others = (1..=self.count).filter(|&other| other != number);
        others.map(|other| self.motion(i32::from(other) - i32::from(number))).collect()
    }

    /// Returns the hub as a surface of revolution, unless it is part of the model.
    pub fn hub(&self) -> Option<Mesh> {
        let (through, axis) = self.axis()?;
        let [first, _] = Plane { normal: axis, scatter: 0.0 }.axes();
        let mut outline = self.hub_mm.clone().filter(|outline| !outline.is_empty())?;
        if outline[0][0] > outline[outline.len() - 1][0] {
            outline.reverse();
        }
        let ring = |[along_mm, radius_mm]: [f64; 2]| {
            let angles = Interval::new(0.0, TAU).divided(HUB_SIDES).into_iter().take(HUB_SIDES);
            let outwards = angles.map(|angle| first * angle.cos() + axis.cross(&first) * angle.sin());
            outwards.map(|outwards| through + axis * along_mm + outwards * radius_mm).collect()
        };
        Some(Mesh::tube(&outline.into_iter().map(ring).collect::<Vec<_>>()))
    }

    /// Returns all that stands round the airfoil of this number, whose shape is `model`.
    pub fn neighbours(&self, number: u16, model: &Mesh) -> Neighbours {
        let hub = self.hub();
        let mut bodies = vec![(model, self.others(number))];
        bodies.extend(hub.iter().map(|hub| (hub, vec![Isometry3::identity()])));
        Neighbours::new(model, &bodies)
    }

    /// Returns the corners of the whole part, in the model's frame.
    pub(super) fn vertices(&self, model: &Mesh) -> Vec<V3> {
        let one = model.sampled(2.0);
        let places = (1..=self.count).map(|number| self.place(number));
        let airfoils = places.flat_map(|place| one.iter().map(move |&vertex| moved(&place, vertex)));
        airfoils.chain(self.hub().into_iter().flat_map(|hub| hub.vertices)).collect()
    }
}
