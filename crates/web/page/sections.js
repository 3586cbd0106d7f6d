// The plots of a report: one section of the edge at a time, and the chord loss along the span.

/** @import {Line} from "./plot.js" */
/** @import {Report, Section, Stages} from "./types.js" */
import { button, html } from "./dom.js";
import { fixed } from "./format.js";
import { extent, plot } from "./plot.js";

/** @type {(stages: Stages, gap?: number) => Line[]} */
const stageLines = (stages, gap) => [
  { name: "As it came", look: "worn", points: stages.worn ?? [], gap },
  { name: "Target", look: "target", points: stages.target ?? [] },
  { name: "As cut", look: "cut", points: stages.as_cut ?? [], gap },
];

export function sections() {
  const [outline, chord, place] = [plot("Section of the edge"), plot("Chord loss along the span"), html("b")];
  /** @type {Section[]} */
  let all = [];
  let [at, noseOnly] = [0, true];

  const previous = button("‹", () => select(at - 1), { class: "square", "aria-label": "Previous section" });
  const next = button("›", () => select(at + 1), { class: "square", "aria-label": "Next section" });
  const zoom = button("", () => {
    noseOnly = !noseOnly;
    select(at);
  });
  const left = html("div", {}, html("div", "row", previous, place, next, zoom), outline.element);

  /** @param {number} index */
  function select(index) {
    at = index;
    const section = all[at];
    left.hidden = !section;
    if (!section) return;
    [previous.disabled, next.disabled] = [at === 0, at === all.length - 1];
    place.textContent = `At ${fixed(section.span_mm, 1, "mm")}`;
    zoom.textContent = noseOnly ? "Show flanks" : "Show nose";
    const lines = [{ name: "Nominal", look: "nominal", points: section.nominal }, ...stageLines(section)];
    const points = lines
      .flatMap((line) => line.points)
      .filter(([depth]) => !noseOnly || depth < 1.5 * section.nose_end_mm);
    const [[front, back], [low, high]] = [extent(points, 0), extent(points, 1)];
    const room = 0.08 * (high - low);
    outline.draw({
      x: [front - room, back],
      y: [low - room, high + room],
      equal: true,
      titles: ["Behind the nominal tip, mm", "Across, mm"],
      lines,
    });
  }

  /** @param {Report} report */
  function show({ sections: given, chord_loss: loss }) {
    const same = all.length === given?.length;
    all = given ?? [];
    select(same ? at : Math.floor(all.length / 2));
    const lines = loss ? stageLines(loss) : [];
    const points = lines.flatMap((line) => line.points);
    chord.element.hidden = !points.length;
    if (!loss || !points.length) return;
    const x = extent(points, 0);
    chord.draw({
      x,
      y: [0, 1.1 * Math.max(loss.limit_mm, extent(points, 1)[1])],
      titles: ["Span, mm", "Chord loss, mm"],
      lines: [...lines, { name: "Limit", look: "limit", points: x.map((span) => [span, loss.limit_mm]) }],
    });
  }
  return { element: html("div", "sections", left, chord.element), show };
}
