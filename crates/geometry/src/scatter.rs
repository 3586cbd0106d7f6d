//! Spreads points evenly over triangles, without random numbers.

use crate::V3;

/// Steps of the additive sequence that fills a square most evenly: the plastic number's inverse, and its square.
const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

pub fn area([a, b, c]: [V3; 3]) -> f64 {
    0.5 * (b - a).cross(&(c - a)).norm()
}

/// A sampler of triangles. It carries fractions of a point from one triangle to the next, so that small triangles get
/// their share.
#[derive(Default)]
pub struct Scatter {
    owed: f64,
    place: [f64; 2],
}

impl Scatter {
    /// Visits `count` points of a triangle, on average.
    pub fn over(&mut self, [a, b, c]: [V3; 3], count: f64, mut visit: impl FnMut(V3)) {
        self.owed += count.max(0.0);
        while self.owed >= 1.0 {
            self.owed -= 1.0;
            self.place = [0, 1].map(|i| (self.place[i] + STEPS[i]).fract());
            let [u, v] = if self.place[0] + self.place[1] > 1.0 { self.place.map(|x| 1.0 - x) } else { self.place };
            visit(a + (b - a) * u + (c - a) * v);
        }
    }
}
