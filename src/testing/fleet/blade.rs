//! One random compressor blade, known in closed form, and all that is amiss with it and its scan.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use nalgebra::{Isometry3, Point3, Rotation2, Vector2, Vector3};
use rand::{Rng, SeedableRng};
use recontour_simulators::{Damage, DamageKind, ErrorSizes, WeldKind};

type V2 = Vector2<f64>;
type V3 = Vector3<f64>;

/// What the part file asks of a nose, and of a weld.
pub const NOSE_TOLERANCE_MM: f64 = 0.01;
pub const WELD_TOLERANCE_MM: f64 = 0.05;
/// The designed tip lies this high in the blade's own frame.
const TIP_Z: f64 = 70.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Cell {
    Ideal,
    Shop,
    ShopWithTrial,
}

/// In its own frame its span runs along X from 0, and its edge faces +Z. Angles are in radians.
pub struct Blade {
    pub seed: u64,
    pub cell: Cell,
    /// The errors of any cell but the ideal one.
    pub shop_errors: ErrorSizes,
    pub span: f64,
    pub chord: f64,
    /// The nose is an ellipse: its half thickness at the root, and its length over that.
    pub nose: f64,
    elongation: f64,
    /// The share of its thickness that the tip has lost.
    taper: f64,
    /// Half the angle between the flanks behind the nose.
    wedge: f64,
    /// How far the camber line turns over the chord, and the sections over the span.
    camber: f64,
    twist: f64,
    /// The tip's offset from the root, per span: backwards and sideways.
    sweep: V2,
    /// Its model has the span along Z, so it stands on the table and its trailing edge can be seen.
    pub is_upright: bool,
    tool: f64,
    pub limit: f64,
    pub nick_limit: Option<f64>,
    /// The most that erosion and round nicks may take.
    pub wear: f64,
    pub damage: Vec<Damage>,
    /// In place of wear; and whether it has a hollow.
    pub weld: Option<(WeldKind, bool)>,
    /// About the middle of the edge, on top of the simulator's own bend and twist. Its Z is how far it sits forward.
    pub clamping: Isometry3<f64>,
    pub noise: f64,
    /// The share of points that are outliers.
    pub outliers: f64,
    /// A dull spot: its X, its depth on the outline with the side's sign, and its diameter.
    pub spot: Option<(f64, f64, f64)>,
    /// Profiles that are lost: after this share of those that show the blade, and how many.
    pub outage: Option<(f64, u32)>,
    /// One view, from 0, and how far it lies aside in the blade's own frame.
    pub shifted: Option<(usize, V3)>,
    /// The product gets bare points, as from a file, and no views.
    pub is_plain: bool,
}

struct Dice(rand_pcg::Pcg64);

impl Dice {
    fn any(&mut self, range: Range<f64>) -> f64 {
        self.0.random_range(range)
    }

    fn either_way(&mut self, most: f64) -> f64 {
        self.any(-most..most)
    }

    fn chance(&mut self, share: f64) -> bool {
        self.0.random_bool(share)
    }

    /// Each place has its own third of the span, so that two never add up.
    fn damage(&mut self, third: usize, nose: f64) -> Damage {
        let share_of_span = (third as f64 + self.any(0.15..0.85)) / 3.0;
        let (kind, width, depth) = match self.any(0.0..1.0) {
            ..0.55 => {
                let width = self.any(0.4..2.0);
                (DamageKind::Notch { skew: self.either_way(0.4) }, width, (width * self.any(0.1..0.8)).min(0.8))
            }
            ..0.65 => (DamageKind::Tear, self.any(0.5..1.5), self.any(0.15..0.6)),
            ..0.8 => (
                DamageKind::Dent { round: self.either_way(3.0 * nose + 2.0) },
                self.any(1.0..2.5),
                self.any(0.05..0.15),
            ),
            ..0.9 => {
                (DamageKind::Burr { round: self.either_way(1.5 * nose) }, self.any(0.8..1.6), self.any(0.05..0.25))
            }
            _ => (DamageKind::Curl, self.any(4.0..10.0), self.any(0.1..0.5)),
        };
        Damage { kind, share_of_span, width, depth }
    }
}

impl Blade {
    pub fn draw(seed: u64) -> Self {
        let mut dice = Dice(rand_pcg::Pcg64::seed_from_u64(seed));
        let span = dice.any(30.0..70.0);
        let limit = dice.any(0.8..2.5);
        let nose = 0.2 * 5_f64.powf(dice.any(0.0..1.0));
        let kind = [WeldKind::Tip, WeldKind::Edge, WeldKind::Patch][dice.any(0.0..3.0) as usize];
        let weld = dice.chance(0.15).then(|| (kind, dice.chance(0.2)));
        let damage = match weld {
            // Near the root of what is scanned, and clear of the weld.
            Some(_) => Vec::from_iter(dice.chance(0.2).then(|| {
                let width = dice.any(1.0..2.0);
                Damage {
                    kind: DamageKind::Notch { skew: 0.0 },
                    share_of_span: 0.38,
                    width,
                    depth: width * dice.any(0.1..0.5),
                }
            })),
            None => {
                let mut damage = Vec::new();
                for third in 0..3 {
                    if dice.chance(0.22) {
                        damage.push(dice.damage(third, nose));
                    }
                }
                damage
            }
        };
        let forward = if dice.chance(0.3) { dice.either_way(2.0) } else { dice.either_way(0.1) };
        let shifted = dice.chance(0.12).then(|| {
            let aside = Rotation2::new(dice.any(0.0..6.3)) * V2::x() * 0.01 * 20_f64.powf(dice.any(0.0..1.0));
            (dice.any(0.0..3.0) as usize, V3::new(0.0, aside.x, aside.y))
        });
        Self {
            seed,
            cell: Cell::Ideal,
            shop_errors: ErrorSizes::SHOP,
            span,
            chord: dice.any(30.0..60.0),
            nose,
            elongation: dice.any(0.3..2.5).max(1.0),
            taper: dice.any(0.0..0.3),
            wedge: dice.any(3.0..8.0).to_radians(),
            camber: dice.either_way(30.0).to_radians(),
            twist: dice.either_way(25.0).to_radians(),
            sweep: V2::new(dice.either_way(0.12), dice.either_way(0.06)),
            is_upright: dice.chance(0.6) || weld.is_some(),
            tool: [6.0, 8.0, 10.0][dice.any(0.0..3.0) as usize],
            wear: limit * dice.any(0.2..1.2),
            // Some are worn to about their limit, or past it.
            limit: (if dice.chance(0.2) { 30.0 } else { 100.0 } * limit).round() / 100.0,
            nick_limit: dice.chance(0.25).then(|| dice.any(0.3..0.6)).filter(|_| weld.is_none()),
            damage,
            weld,
            clamping: Isometry3::new(
                V3::new(dice.either_way(0.1), dice.either_way(0.5), forward),
                V3::new(dice.either_way(0.5), dice.either_way(0.1), dice.either_way(0.3)).map(f64::to_radians),
            ),
            noise: if dice.chance(0.93) { dice.any(0.002..0.012) } else { dice.any(0.012..0.08) },
            outliers: dice.any(-0.02..0.03).max(0.0),
            spot: dice
                .chance(0.12)
                .then(|| (span * dice.any(0.1..0.9), dice.either_way(2.8).powi(3) / 3.0, dice.any(0.2..2.5))),
            outage: dice.chance(0.1).then(|| (dice.any(0.0..1.0), dice.any(2.0..40.0) as u32)),
            is_plain: dice.chance(if shifted.is_some() { 0.6 } else { 0.15 }),
            shifted,
        }
    }

    /// Depth and half thickness, from the tip back. The trailing edge is an ellipse's end, a third as round as the nose.
    fn side(&self, x: f64, count: usize) -> Vec<V2> {
        let thin = 1.0 - self.taper * x / self.span;
        let half = self.nose * thin;
        let slope = self.wedge.tan() * thin;
        let ellipse = |angle: f64| V2::new(self.elongation * half * (1.0 - angle.cos()), half * angle.sin());
        let last = 1_f64.atan2(self.elongation * slope);
        let start = ellipse(last);
        let widest = 0.45 * self.chord;
        let flank = |share: f64| {
            let run = widest - start.x;
            V2::new(start.x + run * share, start.y + slope * run * share * (1.0 - 0.5 * share))
        };
        let rear = |share: f64| {
            let (sin, cos) = (std::f64::consts::FRAC_PI_2 * share).sin_cos();
            V2::new(widest + (self.chord - widest) * sin, flank(1.0).y * cos)
        };
        let shares = |pieces: usize| (1..=pieces).map(move |k| k as f64 / pieces as f64);
        let nose = [0.0].into_iter().chain(shares(3 * count / 8)).map(|share| ellipse(last * share));
        let flanks = shares(count / 2).map(|share| flank(share * share));
        nose.chain(flanks).chain(shares(count / 2).map(|share| rear(1.0 - (1.0 - share).powi(2)))).collect()
    }

    /// From a section's depth and offset from its camber line, into the section's plane.
    fn cambered(&self, point: V2) -> V2 {
        let turn = self.camber * point.x / self.chord;
        V2::new(turn.sin(), 1.0 - turn.cos()) * self.chord / self.camber + Rotation2::new(turn) * V2::y() * point.y
    }

    /// A section's turn, and its tip's offset backwards and sideways.
    fn station(&self, x: f64) -> (Rotation2<f64>, V2) {
        (
            Rotation2::new(self.twist * (x / self.span - 0.5) - 0.25 * self.camber),
            self.sweep * x * (0.5 + 0.5 * x / self.span),
        )
    }

    fn place(&self, x: f64, point: V2) -> V3 {
        let (stagger, bow) = self.station(x);
        let turned = stagger * self.cambered(point) + bow;
        V3::new(x, turned.y, TIP_Z - turned.x)
    }

    /// A point of its own frame in the plane of its section: behind the designed tip, and across.
    pub fn flatten(&self, point: V3) -> V2 {
        let (stagger, bow) = self.station(point.x);
        stagger.inverse() * (V2::new(TIP_Z - point.z, point.y) - bow)
    }

    /// The designed trailing edge in that plane.
    pub fn rear(&self) -> V2 {
        self.cambered(V2::x() * self.chord)
    }

    /// What a depth in that plane is, normal to the swept edge.
    pub fn square_to_edge(&self, x: f64) -> f64 {
        let slope = self.station(x).0.inverse() * self.sweep * (0.5 + x / self.span);
        1.0 / slope.x.hypot(1.0)
    }

    /// The nose and `behind` it of the flanks, grown by `stock`, in that plane.
    pub fn nose_with_stock(&self, x: f64, stock: f64, behind: f64) -> Vec<V2> {
        let side = self.side(x, 48);
        let last = side[18].x + behind;
        let grown = (0..side.len() - 1).take_while(|&k| side[k].x <= last).map(|k| {
            let run = side[k + 1] - k.checked_sub(1).map_or(V2::new(side[1].x, -side[1].y), |before| side[before]);
            side[k] + V2::new(-run.y, run.x).normalize() * stock
        });
        grown.flat_map(|point| [point, V2::new(point.x, -point.y)]).map(|point| self.cambered(point)).collect()
    }

    /// From its own frame to its model's.
    pub fn drawn(&self, point: V3) -> V3 {
        if self.is_upright { V3::new(point.z, -point.y, point.x) } else { point }
    }

    /// From its own frame to where it sits in its model's.
    pub fn clamped(&self, point: V3) -> V3 {
        let middle = self.on_surface(0.5 * self.span, 0.0);
        self.drawn(middle + (self.clamping * Point3::from(point - middle)).coords)
    }

    pub fn unclamped(&self, point: V3) -> V3 {
        let middle = self.place(0.5 * self.span, V2::zeros());
        middle + self.clamping.inverse_transform_point(&(self.drawn(point) - middle).into()).coords
    }

    /// Once round, with all that is shallower than `floor` cut away.
    fn ring(&self, x: f64, count: usize, floor: f64) -> Vec<V3> {
        let mut side = self.side(x, count);
        if let Some(first) = side.iter().position(|point| point.x >= floor).filter(|&first| first > 0) {
            let half = side[first].y;
            (0..first).for_each(|k| side[k] = V2::new(floor, half * k as f64 / first as f64));
        }
        let back = side[1..side.len() - 1].iter().rev().map(|point| V2::new(point.x, -point.y));
        side.iter().copied().chain(back).map(|point| self.place(x, point)).collect()
    }

    /// A point of the surface, `depth` behind the tip on the side of that sign.
    pub fn on_surface(&self, x: f64, depth: f64) -> V3 {
        if depth == 0.0 {
            return self.place(x, V2::zeros());
        }
        let point = self.side(x, 400).into_iter().find(|point| point.x >= depth.abs()).unwrap();
        self.place(x, V2::new(point.x, point.y.copysign(depth)))
    }

    /// As designed and clamped, but for a welded blade's notch. The product never sees this.
    pub fn rings(&self) -> Vec<Vec<V3>> {
        let notch = self.damage.first().filter(|_| self.weld.is_some());
        let root = |notch: &Damage| notch.share_of_span * self.span;
        let pieces = (2.0 * self.span).ceil();
        let mut places: Vec<f64> = (0..=pieces as u32).map(|k| self.span * f64::from(k) / pieces).collect();
        places.extend(
            notch
                .into_iter()
                .flat_map(|notch| [-0.5, -0.25, 0.0, 0.25, 0.5].map(|share| root(notch) + share * notch.width)),
        );
        places.sort_by(f64::total_cmp);
        let floor =
            |x: f64| notch.map_or(0.0, |notch| notch.depth * (1.0 - 2.0 * (x - root(notch)).abs() / notch.width));
        places
            .into_iter()
            .map(|x| self.ring(x, 200, floor(x)).into_iter().map(|point| self.clamped(point)).collect())
            .collect()
    }

    /// Writes a model of nine sections, and `part.toml` with default settings.
    pub fn write_part(&self, folder: &Path) {
        let ring = |k: u32| {
            self.ring(self.span * f64::from(k) / 8.0, 120, 0.0).into_iter().map(move |point| (k, self.drawn(point)))
        };
        let model: String =
            (0..=8).flat_map(ring).map(|(k, p)| format!("{k},{:.5},{:.5},{:.5}\n", p.x, p.y, p.z)).collect();
        let (span_axis, leading_edge) = if self.is_upright { ("z", "+x") } else { ("x", "+z") };
        let zone = self
            .nick_limit
            .map(|limit| format!("[[zone]]\nspan_mm = [0, {}]\nmax_nick_depth_mm = {limit}\n", self.span));
        let repair = match self.weld {
            Some(_) => format!("kind = 'weld'\ntolerance_mm = {WELD_TOLERANCE_MM}"),
            None => format!(
                "kind = 'leading-edge'\nmax_chord_loss_mm = {}\n[inspection.tolerance]\nnose_form_mm = {NOSE_TOLERANCE_MM}",
                self.limit
            ),
        };
        let text = format!(
            "name = 'blade {}'\n[nominal]\nfile = 'blade.csv'\nspan_axis = '{span_axis}'\nleading_edge = '{leading_edge}'\n\
             [repair]\n{repair}\n[tool]\ndiameter_mm = {}\n{}",
            self.seed,
            self.tool,
            zone.unwrap_or_default(),
        );
        std::fs::write(folder.join("blade.csv"), format!("section,x,y,z\n{model}")).unwrap();
        std::fs::write(folder.join("part.toml"), text).unwrap();
    }
}

impl fmt::Display for Blade {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { seed, span, nose, elongation, limit, wear, noise, outliers, .. } = self;
        let wedge = self.wedge.to_degrees();
        let camber = self.camber.to_degrees();
        let forward = self.clamping.translation.z;
        write!(
            out,
            "seed {seed}: {}, span {span:.0}, nose {nose:.2} x {elongation:.1}, wedge {wedge:.1}, camber {camber:.0}, \
             limit {limit:.2}, wear {wear:.2}, forward {forward:.2}, noise {noise:.3}, outliers {outliers:.3}",
            if self.is_upright { "upright" } else { "lying" }
        )?;
        let faults = [
            self.is_plain.then(|| "plain".into()),
            self.nick_limit.map(|limit| format!("nick limit {limit:.2}")),
            self.weld.map(|weld| format!("weld {weld:?}")),
            self.spot.map(|spot| format!("spot {spot:.1?}")),
            self.outage.map(|outage| format!("outage {outage:.1?}")),
            self.shifted.map(|(view, by)| format!("view {view} shifted by {:.3}, {:.3}", by.y, by.z)),
        ];
        let damage = self.damage.iter().map(|one| {
            format!("{:.2?} at {:.1}, {:.2} x {:.2}", one.kind, one.share_of_span * span, one.width, one.depth)
        });
        faults.into_iter().flatten().chain(damage).try_for_each(|fault| write!(out, ", {fault}"))
    }
}
