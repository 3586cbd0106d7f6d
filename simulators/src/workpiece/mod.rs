//! The blade on the table: its wear, its clamp, its cutting and the measure of the result.

mod capsule;
mod fixture;
mod form;
mod section;
mod stock;
#[cfg(test)]
mod tests;
mod wear;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use capsule::Capsule;
pub(crate) use fixture::Fixture;
pub use form::{NoseForm, SectionForm};
pub(crate) use stock::{Removal, Stock};
pub use wear::Wear;

use crate::Error;
use crate::geometry::{Frame, Mesh, Solid, Vec3};

/// How far cutting can take the worn nose back, in millimetres.
const CUT_REACH: f64 = 2.0;

/// Roughly how the blade lies, in the table frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Orientation {
    /// From root to tip. A point's position along the span is its dot product with this, normalised.
    pub span: [f64; 3],
    /// Where the leading edge faces.
    pub edge: [f64; 3],
}

impl Orientation {
    fn frame(&self) -> Result<Frame, Error> {
        let (span, edge) = (Vec3::from(self.span), Vec3::from(self.edge));
        if span.normalize().cross(&edge.normalize()).norm() > 0.5 {
            Ok(Frame::new(Vec3::zeros(), span, edge))
        } else {
            Err(Error::Setting("the span and edge directions must be at least 30° apart"))
        }
    }
}

/// A worn blade in its clamp.
#[derive(Debug, Clone)]
pub struct Workpiece {
    pub(crate) before: Uncut,
    pub(crate) stock: Stock,
    pub(crate) fixture: Arc<Fixture>,
}

/// The blade as it was clamped.
#[derive(Debug, Clone)]
pub(crate) struct Uncut {
    frame: Frame,
    pub solid: Arc<Solid>,
}

impl Workpiece {
    /// The blade `mesh` as it is. Until the first cut, the sensor sees these very triangles.
    pub fn from_mesh(mesh: Mesh, orientation: Orientation) -> Result<Self, Error> {
        let frame = orientation.frame()?;
        mesh.check()?;
        let solid = Arc::new(Solid::new(mesh));
        let stock = Stock::new(&solid, frame, CUT_REACH)?;
        Ok(Self { fixture: Arc::new(Fixture::new(&stock)), stock, before: Uncut { frame, solid } })
    }

    /// The blade that `wear` makes of `nominal`.
    pub fn worn(nominal: &Mesh, orientation: Orientation, wear: Wear) -> Result<Self, Error> {
        nominal.check()?;
        Self::from_mesh(wear.apply(&Solid::new(nominal.clone()), orientation.frame()?)?, orientation)
    }

    /// The blade before any cut.
    pub fn mesh(&self) -> &Mesh {
        self.before.solid.mesh()
    }
}

impl Uncut {
    /// The form of `actual`, which is what has become of this blade.
    pub fn nose_form(&self, actual: &Solid, nominal: &Mesh, span: RangeInclusive<f64>) -> Result<NoseForm, Error> {
        nominal.check()?;
        form::nose_form(&self.frame, &Solid::new(nominal.clone()), &self.solid, actual, span)
    }
}
