//! Coordinate frames as types, so that a transform cannot be applied to a point of another frame.

use std::marker::PhantomData;

use nalgebra::{Isometry3, Translation3, UnitQuaternion};

use crate::V3;

/// The sensor's frame. Its x runs along the laser line and its z towards the head. The origin is at the reference
/// distance.
#[derive(Clone, Copy, Debug)]
pub enum SensorFrame {}
/// The frame that moves with the spindle's housing. Its origin is the gauge point, and its z runs up the tool.
#[derive(Clone, Copy, Debug)]
pub enum SpindleFrame {}
/// The machine's own (REF) coordinates.
#[derive(Clone, Copy, Debug)]
pub enum MachineFrame {}
/// The frame that moves with the table. Its origin is the centre of the table's face, and its axes are the machine's
/// while both rotary axes are at zero.
#[derive(Clone, Copy, Debug)]
pub enum TableFrame {}
/// The frame of the nominal model, the scan and the target.
#[derive(Clone, Copy, Debug)]
pub enum WorkpieceFrame {}

/// A position in frame `F`.
#[derive(Clone, Copy, Debug)]
pub struct Point<F>(V3, PhantomData<F>);

impl<F> Point<F> {
    pub fn new(coordinates: V3) -> Self {
        Self(coordinates, PhantomData)
    }

    pub fn coordinates(self) -> V3 {
        self.0
    }
}

/// The rigid motion that expresses points of frame `Src` in frame `Dst`.
#[derive(Clone, Copy, Debug)]
pub struct Transform<Src, Dst>(Isometry3<f64>, PhantomData<(Src, Dst)>);

impl<Src, Dst> Transform<Src, Dst> {
    /// Builds the transform that rotates about the origin, and then shifts.
    pub fn new(rotation: UnitQuaternion<f64>, shift: V3) -> Self {
        Self(Isometry3::from_parts(Translation3::from(shift), rotation), PhantomData)
    }

    /// Builds the transform that rotates about the fixed X, Y and Z axes in that order, and then shifts.
    pub fn from_degrees(angles: [f64; 3], shift: [f64; 3]) -> Self {
        let [x, y, z] = angles.map(f64::to_radians);
        Self::new(UnitQuaternion::from_euler_angles(x, y, z), shift.into())
    }

    pub fn shifting(shift: V3) -> Self {
        Self::new(UnitQuaternion::identity(), shift)
    }

    pub fn point(&self, point: Point<Src>) -> Point<Dst> {
        Point::new(self.direction(point.0) + self.shift())
    }

    pub fn direction(&self, direction: V3) -> V3 {
        self.0.rotation * direction
    }

    pub fn shift(&self) -> V3 {
        self.0.translation.vector
    }

    pub fn inverse(&self) -> Transform<Dst, Src> {
        Transform(self.0.inverse(), PhantomData)
    }

    pub fn then<Next>(&self, next: &Transform<Dst, Next>) -> Transform<Src, Next> {
        Transform(next.0 * self.0, PhantomData)
    }
}
