//! What the reports say of each blend.

use maud::{Markup, html};
use recontour_adaption::edge::blend::Blend;
use recontour_adaption::edge::seat::Seat;
use recontour_adaption::edge::stretch::Stretch;
use recontour_adaption::edge::worn::Worn;
use recontour_formats::number::rounded as round;
use serde::{Deserialize, Serialize};

use crate::html::{number_cells, number_heads};

#[derive(Debug, Deserialize, Serialize)]
pub struct BlendReport {
    /// The span positions at which its tip meets the old one.
    pub span_mm: [f64; 2],
    /// Its planned depth under a straightedge across those places.
    pub depth_mm: f64,
    pub deepest_at_span_mm: f64,
    /// Whether it runs out through an end of the blade.
    pub is_crop: bool,
}

pub(crate) fn of(worn: &Worn, seat: &Seat) -> Vec<BlendReport> {
    let entry = |stretch: &Stretch| {
        let blend = Blend::of(worn, stretch);
        let (at_span_mm, depth_mm) = blend.deepest_in(blend.span.grown(1.0))?;
        Some(BlendReport {
            span_mm: [blend.span.low, blend.span.high].map(round),
            depth_mm: round(depth_mm),
            deepest_at_span_mm: round(at_span_mm),
            is_crop: blend.is_crop,
        })
    };
    seat.stretches.iter().filter_map(entry).collect()
}

pub(crate) fn section(blends: &[BlendReport]) -> Markup {
    let heads = ["From span", "To span", "Length", "Deepest at", "Depth"].map(|head| html! { (head) });
    html! {
        section {
            h2 { "Blends, as planned" }
            table.figures {
                thead { tr { th { "Kind, mm" } (number_heads(heads)) } }
                tbody {
                    @for &BlendReport { span_mm: [low, high], depth_mm, deepest_at_span_mm, is_crop } in blends {
                        tr {
                            th { @if is_crop { "Cropped corner" } @else { "Blend" } }
                            (number_cells([low, high, high - low, deepest_at_span_mm].map(|mm| format!("{mm:.1}"))))
                            (number_cells([format!("{depth_mm:.3}")]))
                        }
                    }
                }
            }
            p.note {
                "The rest of the edge is left as it came. Its limits are judged, but its tolerances are not. "
                "Blends of an earlier repair are not counted."
            }
        }
    }
}
