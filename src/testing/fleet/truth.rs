//! Measures the simulator's true workpiece against the blade's closed form. It uses none of the product's geometry.

use nalgebra::{Rotation2, Vector2, Vector3};
use recontour_simulators::DamageKind;

use super::blade::Blade;

type V2 = Vector2<f64>;
type V3 = Vector3<f64>;

const STOCK_MM: f64 = 0.02;
const CLEAN_UP_MM: f64 = 0.05;
/// A dent this far behind the nose is still cut out.
const DENT_REACH_MM: f64 = 1.5;
/// The outermost sections lie this far inside the blade's ends.
const END_MM: f64 = 0.3;

/// A blade in its own frame: span along X, and its clamping undone.
pub struct Solid<'a> {
    blade: &'a Blade,
    triangles: Vec<[V3; 3]>,
}

impl<'a> Solid<'a> {
    pub fn new(blade: &'a Blade, vertices: &[V3], triangles: &[[u32; 3]]) -> Self {
        let own: Vec<V3> = vertices.iter().map(|&vertex| blade.unclamped(vertex)).collect();
        Self { blade, triangles: triangles.iter().map(|corners| corners.map(|index| own[index as usize])).collect() }
    }

    /// The sides of the sections at these rising places, as depth behind the designed tip and distance across.
    fn sections(&self, places: &[f64]) -> Vec<Vec<[V2; 2]>> {
        let mut sections = vec![Vec::new(); places.len()];
        for &[a, b, c] in &self.triangles {
            let low = a.x.min(b.x).min(c.x);
            let high = a.x.max(b.x).max(c.x);
            for index in places.partition_point(|&x| x < low)..places.partition_point(|&x| x <= high) {
                let x = places[index];
                let crossed = [(a, b), (b, c), (c, a)].into_iter().filter(|(p, q)| (p.x < x) != (q.x < x));
                let mut ends = crossed.map(|(p, q)| self.blade.flatten(p.lerp(&q, (x - p.x) / (q.x - p.x))));
                sections[index].extend(ends.next().zip(ends.next()).map(|(from, to)| [from, to]));
            }
        }
        sections
    }

    /// Every quarter of a millimetre, and closely round each place of damage.
    fn places(&self) -> Vec<f64> {
        let span = self.blade.span;
        let even = (0..).map(|k| END_MM + 0.25 * f64::from(k)).take_while(|&x| x < span - END_MM);
        let close = self
            .blade
            .damage
            .iter()
            .flat_map(|one| (-8..=8).map(move |k| one.share_of_span * span + 0.015 * f64::from(k)));
        let mut places: Vec<f64> = even.chain(close).filter(|&x| (0.1..span - 0.1).contains(&x)).collect();
        places.sort_by(f64::total_cmp);
        places
    }

    /// How far a section's trailing edge lies behind the designed one, as depth at the nose.
    fn set_back(&self, sides: &[[V2; 2]]) -> f64 {
        let designed = self.blade.rear();
        let corners = sides.iter().flatten();
        let rearmost = corners.map(|corner| corner.dot(&designed.normalize())).fold(f64::NEG_INFINITY, f64::max);
        (rearmost - designed.norm()) / designed.normalize().x
    }

    /// The most chord that any section has lost, normal to the edge.
    pub fn chord_loss(&self) -> f64 {
        let places = self.places();
        let loss = |(x, sides): (&f64, Vec<[V2; 2]>)| {
            let tip = sides.iter().flatten().map(|corner| corner.x).fold(f64::INFINITY, f64::min);
            (tip - self.set_back(&sides)) * self.blade.square_to_edge(*x)
        };
        places.iter().zip(self.sections(&places)).map(loss).filter(|loss| loss.is_finite()).fold(0.0, f64::max)
    }

    /// The chord that the worst section must lose for the nose and its stock to fit into it, under all damage.
    pub fn least_loss(&self) -> f64 {
        let blade = self.blade;
        let places = self.places();
        let of_section = |(&x, sides): (&f64, Vec<[V2; 2]>)| {
            let damage = blade.damage.iter().find(|one| (one.share_of_span * blade.span - x).abs() < 0.13);
            let (stock, behind_nose, under_root) = match damage.map(|one| one.kind) {
                Some(DamageKind::Dent { .. }) => (CLEAN_UP_MM, DENT_REACH_MM, 0.0),
                Some(DamageKind::Notch { .. } | DamageKind::Tear) => (STOCK_MM, 0.0, CLEAN_UP_MM - STOCK_MM),
                _ => (STOCK_MM, 0.0, 0.0),
            };
            let front: Vec<[V2; 2]> = sides.iter().copied().filter(|[a, _]| a.x < 0.5 * blade.chord).collect();
            let seat = first_fit(&blade.nose_with_stock(x, stock, behind_nose), &front)?;
            Some((seat + under_root - self.set_back(&sides)) * blade.square_to_edge(x))
        };
        places.iter().zip(self.sections(&places)).filter_map(of_section).fold(0.0, f64::max)
    }
}

/// The least depth at which an outline fits between these sides: at any place sideways, and turned by up to a degree.
fn first_fit(outline: &[V2], sides: &[[V2; 2]]) -> Option<f64> {
    let walls = |depth: f64| {
        let crossed = sides.iter().filter(|[a, b]| (a.x < depth) != (b.x < depth));
        let across = crossed.map(|[a, b]| a.lerp(b, (depth - a.x) / (b.x - a.x)).y);
        across.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), y| (low.min(y), high.max(y)))
    };
    let fits = |depth: f64| {
        [0.0, -0.017, 0.017].into_iter().any(|turn| {
            let mut least = f64::NEG_INFINITY;
            let mut most = f64::INFINITY;
            outline.iter().map(|point| Rotation2::new(turn) * point).all(|point| {
                let (low, high) = walls(point.x + depth);
                (least, most) = (least.max(low - point.y), most.min(high - point.y));
                least <= most
            })
        })
    };
    let mut deep = (-3..100).map(|k| 0.1 * f64::from(k)).find(|&depth| fits(depth))?;
    for halving in 1..=6 {
        let tried = deep - 0.1 * 0.5_f64.powi(halving);
        deep = if fits(tried) { tried } else { deep };
    }
    Some(deep)
}
