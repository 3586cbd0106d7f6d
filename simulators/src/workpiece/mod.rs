//! The blade on the table: its wear or weld, its clamp, its cutting and the measure of the result.

mod capsule;
mod damage;
mod fixture;
mod form;
mod section;
mod skin;
mod stock;
#[cfg(test)]
mod tests;
mod wear;
mod weld;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use capsule::Capsule;
pub use damage::{Damage, DamageKind, Damaged};
pub(crate) use fixture::Fixture;
pub use form::{NoseForm, SectionForm};
pub(crate) use stock::{Removal, Stock};
pub use wear::Wear;
pub use weld::{WeldForm, WeldKind, Welded, Welding};

use crate::Error;
use crate::geometry::{Frame, Mesh, Solid, Sphere, Vec3};

/// How far cutting can take the worn nose back, in millimetres.
const CUT_REACH: f64 = 2.0;

/// Roughly how the blade lies, in the table frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Orientation {
    /// The direction from root to tip. A point's position along the span is its dot product with this direction, once
    /// that is normalised.
    pub span: [f64; 3],
    /// The direction in which the leading edge faces.
    pub edge: [f64; 3],
}

impl Orientation {
    fn frame(&self) -> Result<Frame, Error> {
        let span = Vec3::from(self.span);
        let edge = Vec3::from(self.edge);
        if span.normalize().cross(&edge.normalize()).norm() > 0.5 {
            Ok(Frame::new(Vec3::zeros(), span, edge))
        } else {
            Err(Error::Setting("the span and edge directions must be at least 30° apart"))
        }
    }
}

/// A worn or welded blade in its clamp, or a reference sphere on its stem.
#[derive(Debug, Clone)]
pub struct Workpiece {
    pub(crate) before: Uncut,
    /// The material that can be cut. A sphere has none.
    pub(crate) stock: Option<Stock>,
    pub(crate) fixture: Arc<Fixture>,
}

/// The blade as it was clamped.
#[derive(Debug, Clone)]
pub(crate) struct Uncut {
    frame: Frame,
    pub solid: Arc<Solid>,
}

impl Workpiece {
    /// Clamps the blade `mesh` as it is. Until the first cut, the sensor sees exactly these triangles.
    pub fn from_mesh(mesh: Mesh, orientation: Orientation) -> Result<Self, Error> {
        let frame = orientation.frame()?;
        mesh.check()?;
        let volume = |&triangle: &[u32; 3]| {
            let [a, b, c] = mesh.corners(triangle);
            a.dot(&b.cross(&c))
        };
        if mesh.triangles.iter().map(volume).sum::<f64>() < 0.0 {
            return Err(Error::Mesh("its triangles face inwards"));
        }
        let solid = Arc::new(Solid::new(mesh));
        let stock = Stock::new(&solid, frame, CUT_REACH)?.cuttable_all_round(solid.clone());
        Ok(Self { fixture: Arc::new(Fixture::new(&stock)), stock: Some(stock), before: Uncut { frame, solid } })
    }

    /// Clamps the blade by its foot instead, if it stands upright, so that it can be reached all round.
    pub fn held_by_foot(self) -> Self {
        let fixture = self.stock.as_ref().map_or(self.fixture, |stock| Arc::new(Fixture::leaving_airfoil_free(stock)));
        Self { fixture, ..self }
    }

    /// Takes the clamp away, as for an airfoil that is one piece with its hub.
    pub fn unclamped(self) -> Self {
        Self { fixture: Arc::new(Fixture::none()), ..self }
    }

    /// Stands other airfoils or a hub beside the blade. They hide it from the sensor, and the machine stops if the tool
    /// or the sensor runs into them.
    pub fn among(self, neighbours: &Mesh) -> Result<Self, Error> {
        neighbours.check()?;
        Ok(Self { fixture: Arc::new(self.fixture.among(neighbours)), ..self })
    }

    /// The blade that `wear` makes of `nominal`.
    pub fn worn(nominal: &Mesh, orientation: Orientation, wear: Wear) -> Result<Self, Error> {
        Self::damaged(nominal, orientation, wear, &[]).map(|(piece, _)| piece)
    }

    /// Makes the blade of [`Self::worn`] with `damage` added. The true damage is returned too.
    pub fn damaged(
        nominal: &Mesh,
        orientation: Orientation,
        wear: Wear,
        damage: &[Damage],
    ) -> Result<(Self, Damaged), Error> {
        nominal.check()?;
        damage.iter().try_for_each(Damage::check)?;
        let (mesh, truth) = wear.apply(&Solid::new(nominal.clone()), orientation.frame()?, damage)?;
        Ok((Self::from_mesh(mesh, orientation)?, truth))
    }

    /// A reference sphere on a thin stem that stands on the table. The sensor sees it true to 0.1 µm,
    /// though [`Self::mesh`] is coarser. A cutter that touches it stops the machine.
    pub fn sphere(centre: [f64; 3], diameter: f64) -> Result<Self, Error> {
        let sphere = Sphere { centre: centre.into(), radius: diameter / 2.0 };
        if !((1.0..=200.0).contains(&diameter) && sphere.centre.norm() <= 1e3 && centre[2] >= sphere.radius) {
            return Err(Error::Setting("a sphere must be 1 to 200 mm across, above the table and within 1 m"));
        }
        let before = Uncut { frame: Frame::TABLE, solid: Arc::new(Solid::from_sphere(sphere)) };
        Ok(Self { before, stock: None, fixture: Arc::new(Fixture::stem(sphere)) })
    }

    /// The lowest and highest corner of the box around the clamp's jaws, or around a sphere's stem.
    /// Below it, a pedestal with the same outline reaches down to the table.
    pub fn clamp_box(&self) -> [[f64; 3]; 2] {
        let (low, high) = self.fixture.clamp_box();
        [low.into(), high.into()]
    }

    /// The blade before any cut.
    pub fn mesh(&self) -> &Mesh {
        self.before.solid.mesh()
    }
}

impl Uncut {
    /// Measures the nose form of `actual`, which is this blade after cutting.
    pub fn nose_form(&self, actual: &Solid, nominal: &Mesh, span: RangeInclusive<f64>) -> Result<NoseForm, Error> {
        nominal.check()?;
        form::nose_form(&self.frame, &Solid::new(nominal.clone()), &self.solid, actual, span)
    }
}
