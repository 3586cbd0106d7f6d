//! Damage that no cut can be trusted to mend.

#[derive(Clone, Debug, thiserror::Error)]
pub enum DamageRefusal {
    #[error(
        "the edge has a notch at span {span_mm:.1} mm, {width_mm:.2} mm wide and at least {depth_mm:.2} mm deep, and \
         the scan does not show its root; scan it with closer lines, or open it by hand and scan again"
    )]
    RootNotSeen { span_mm: f64, width_mm: f64, depth_mm: f64 },

    #[error(
        "the nose sends no light back for {width_mm:.2} mm at span {span_mm:.1} mm, which may be a notch whose root \
         cannot be seen; look at that place, clean it or open it by hand, then scan again"
    )]
    NoseNotSeen { span_mm: f64, width_mm: f64 },

    #[error(
        "the edge is curled at span {span_mm:.1} mm: for {width_mm:.1} mm it stands aside, by {aside_mm:.2} mm just \
         behind the nose; check it for cracks and straighten it, or retire the blade"
    )]
    Curled { span_mm: f64, width_mm: f64, aside_mm: f64 },

    #[error(
        "something stands {height_mm:.3} mm high {place}, and the cut would blend into it; take off any tape, drop or \
         burr, then scan again"
    )]
    Deposit { place: String, height_mm: f64 },

    #[error(
        "the scan has a ledge of {height_mm:.3} mm {place}, where the cut would blend in; take off any tape or \
         coating, check that the scan's views agree, then scan again"
    )]
    Ledge { place: String, height_mm: f64 },

    #[error(
        "the cut would stay {short_mm:.3} mm short of clean_up_mm under the {kind} {place}; blend it by hand and scan \
         again, or widen span_mm"
    )]
    NotCutOut { kind: &'static str, place: String, short_mm: f64 },

    #[error(
        "there is a {kind}, {width_mm:.2} mm wide and about {depth_mm:.2} mm deep, {place}, and cutting the weld would not \
         take it out; weld or blend it, then scan again"
    )]
    BesideWeld { kind: &'static str, place: String, width_mm: f64, depth_mm: f64 },
}
