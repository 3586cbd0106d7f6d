//! How a blade breaks a limit of the engine manual.

use recontour_geometry::Interval;

#[derive(Clone, Debug, thiserror::Error)]
pub enum LimitRefusal {
    #[error(
        "in {zone} the {rule} {} {value_mm:.3} mm at span {span_mm:.1} mm, {:.3} mm {} than the limit of {limit_mm} \
         mm; the blade needs a weld repair or must be retired",
        if *rule == Rule::Nick { "is" } else { "would be" },
        (value_mm - limit_mm).abs(),
        if rule.is_least() { "less" } else { "more" }
    )]
    Exceeded { zone: String, rule: Rule, span_mm: f64, value_mm: f64, limit_mm: f64 },

    #[error(
        "in {zone} the {rule} has a limit, but the scan does not show it between span {:.1} and {:.1} mm; scan all \
         of the zone, on both flanks and as far back as its gauges",
        span_mm.low, span_mm.high
    )]
    NotScanned { zone: String, rule: Rule, span_mm: Interval },

    #[error(
        "in {zone} the {rule} has a limit, but at span {span_mm:.1} mm that gauge lies {beyond_mm:.2} mm behind the \
         depth to which sections are known; give a limit at a shorter gauge distance"
    )]
    OutOfReach { zone: String, rule: Rule, span_mm: f64, beyond_mm: f64 },

    #[error(
        "{zone} misses the edge, which runs from span {:.1} to {:.1} mm; give its span_mm as coordinates along the \
         span axis, in millimetres",
        edge_mm.low, edge_mm.high
    )]
    OffTheBlade { zone: String, edge_mm: Interval },

    #[error(
        "the nose would recede by {recession_mm:.2} mm at span {span_mm:.1} mm, and this airfoil is deep enough for \
         only {most_mm:.2} mm with its transition; lower transition_mm in [repair]"
    )]
    TooShallow { span_mm: f64, recession_mm: f64, most_mm: f64 },

    #[error(
        "between its fillets, the edge from span {:.1} to {:.1} mm is too short for a repair, its run-outs and the \
         ball; use a smaller tool, or a lower blend_ratio",
        span_mm.low, span_mm.high
    )]
    NoRoomByFillets { span_mm: Interval },

    #[error(
        "{zone} must not be cut, and beside it the stretch from span {:.1} to {:.1} mm is {short_mm:.1} mm too short \
         for a repair, its run-out and the ball; use a smaller tool, or check both span_mm",
        span_mm.low, span_mm.high
    )]
    NoRoom { zone: String, span_mm: Interval, short_mm: f64 },

    #[error(
        "{zone} must not be cut, and the ball would reach {:.2} mm into it, from span {:.1} to {:.1} mm; end \
         span_mm in [repair] farther from it, or use a smaller tool",
        span_mm.length(), span_mm.low, span_mm.high
    )]
    Touched { zone: String, span_mm: Interval },
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum BlendRefusal {
    #[error("the scan shows no damage to blend, so there is no target; check the scan and span_mm in [repair]")]
    NoDamage,

    #[error(
        "in {zone} the blend at span {span_mm:.1} mm would be {depth_mm:.3} mm deep, and max_blend_depth_mm is \
         {limit_mm}; the blade needs another repair or must be retired"
    )]
    TooDeep { zone: String, span_mm: f64, depth_mm: f64, limit_mm: f64 },

    #[error(
        "in {zone} the number of blends would be {count}, and max_blends is {limit}; join them with join_mm in \
         [repair] if the manual allows it, or else the blade needs another repair"
    )]
    TooMany { zone: String, count: usize, limit: usize },

    #[error(
        "in {zone} two blends would lie {:.1} mm apart, from span {:.1} to {:.1} mm, and min_blend_spacing_mm is \
         {limit_mm}; join them with join_mm in [repair] if the manual allows it, or else the blade needs another repair",
        gap_mm.length(), gap_mm.low, gap_mm.high
    )]
    TooClose { zone: String, gap_mm: Interval, limit_mm: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    ChordLoss,
    Chord,
    Nick,
    /// The blade's thickness at this gauge distance, in millimetres.
    Thickness(f64),
}

impl Rule {
    /// Whether the rule's limit is a minimum, and not a maximum.
    pub fn is_least(self) -> bool {
        matches!(self, Self::Chord | Self::Thickness(_))
    }

    /// Returns how far a value is on the wrong side of a limit. It is negative for a value within the limit.
    pub fn excess(self, value: f64, limit: f64) -> f64 {
        if self.is_least() { limit - value } else { value - limit }
    }
}

impl std::fmt::Display for Rule {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::ChordLoss => write!(out, "chord loss"),
            Self::Chord => write!(out, "chord"),
            Self::Nick => write!(out, "nick depth"),
            Self::Thickness(gauge) => write!(out, "thickness at {gauge} mm"),
        }
    }
}
