// A line plot that fills its box.

/** @import {Pair} from "./types.js" */
import { fill, html, svg } from "./dom.js";
import { fixed } from "./format.js";

/**
 * @typedef {object} Line
 * @property {string} look its class
 * @property {Pair[]} points
 * @property {string} [name] for the legend
 * @property {number} [gap] points farther apart are not joined
 * @property {boolean} [dots]
 */

/**
 * @typedef {object} Figure
 * @property {Pair} x
 * @property {Pair} y
 * @property {Line[]} lines
 * @property {[string, string]} [titles]
 * @property {boolean} [equal] both axes get one scale, by widening x to the right or y both ways
 * @property {boolean} [whole] x is a count
 * @property {string} [empty] shown if there are no points
 */

/** @type {(points: Pair[], axis: 0 | 1) => Pair} */
export const extent = (points, axis) =>
  points.reduce(
    ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
    [Infinity, -Infinity],
  );

/**
 * At most about `most` round values within the range, with their labels.
 * @param {Pair} range
 * @param {number} most
 */
function ticks([low, high], most, least = 0) {
  const rough = Math.max((high - low) / Math.max(most, 2), least);
  if (!(rough > 0 && rough < Infinity)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const [first, digits] = [Math.ceil(low / step), Math.max(0, -Math.floor(Math.log10(step)))];
  const values = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
  return values.map((value) => ({ value, label: fixed(value, digits) }));
}

/**
 * @param {Figure} figure
 * @param {number} width
 * @param {number} height
 * @param {number} em the size of the text
 */
function drawn({ x, y, lines, titles, equal, whole, empty }, width, height, em) {
  const [left, top] = [(titles ? 4.2 : 2.6) * em, 0.6 * em];
  const [wide, high] = [width - left - em, height - top - (titles ? 3.2 : 1.7) * em];
  // A box that is not in the document has no size of text, so these are not numbers.
  if (!(wide > 0 && high > 0)) return [];
  if (lines.every((line) => !line.points.length)) {
    return [svg("text", { class: "empty", x: width / 2, y: height / 2 }, empty)];
  }
  if (equal) {
    const [scale, middle] = [Math.max((x[1] - x[0]) / wide, (y[1] - y[0]) / high), (y[0] + y[1]) / 2];
    x = [x[0], x[0] + scale * wide];
    y = [middle - (scale * high) / 2, middle + (scale * high) / 2];
  }
  const across = (/** @type {number} */ value) => (wide * (value - x[0])) / (x[1] - x[0]);
  const down = (/** @type {number} */ value) => (high * (y[1] - value)) / (y[1] - y[0]);

  const path = (/** @type {Line} */ { points, gap = Infinity, look, dots }) => {
    const moves = points.map(([a, b], i) => {
      const joined = i > 0 && Math.hypot(a - points[i - 1][0], b - points[i - 1][1]) <= gap;
      return `${joined ? "L" : "M"}${across(a).toFixed(1)} ${down(b).toFixed(1)}${joined ? "" : "h0"}`;
    });
    const marks = dots ? points.map(([a, b]) => svg("circle", { cx: across(a), cy: down(b), r: em / 2.5 })) : [];
    return svg("g", { class: `line ${look}` }, svg("path", { d: moves.join("") }), ...marks);
  };
  const grid = [
    ...ticks(x, wide / (4.5 * em), whole ? 1 : 0).flatMap(({ value, label }) => [
      svg("path", { class: "grid", d: `M${across(value)} 0V${high}` }),
      svg("text", { x: across(value), y: high + 1.3 * em }, label),
    ]),
    ...ticks(y, high / (2 * em)).flatMap(({ value, label }) => [
      svg("path", { class: "grid", d: `M0 ${down(value)}H${wide}` }),
      svg("text", { class: "end", x: -em / 2, y: down(value) + em / 3 }, label),
    ]),
  ];
  return [
    svg(
      "g",
      { transform: `translate(${left} ${top})` },
      svg("rect", { class: "frame", width: wide, height: high }),
      ...grid,
      svg("svg", { width: wide, height: high }, ...lines.map(path)),
      titles && svg("text", { x: wide / 2, y: high + 2.8 * em }, titles[0]),
      titles && svg("text", { transform: `translate(${em - left} ${high / 2}) rotate(-90)` }, titles[1]),
    ),
  ];
}

/** @param {string} label for those who cannot see it */
export function plot(label) {
  const [picture, legend] = [svg("svg", { role: "img", "aria-label": label }), html("ul", "legend")];
  const box = html("div", "box", picture);
  /** @type {Figure | undefined} */
  let figure;
  let [width, height, em] = [0, 0, 0];
  const redraw = () => figure && fill(picture, ...drawn(figure, width, height, em));

  new ResizeObserver(([{ contentRect }]) => {
    [width, height, em] = [contentRect.width, contentRect.height, parseFloat(getComputedStyle(box).fontSize)];
    redraw();
  }).observe(box);

  return {
    element: html("div", "plot", box, legend),
    draw(/** @type {Figure} */ next) {
      figure = next;
      fill(legend, ...next.lines.map(({ name, look, points }) => name && points.length > 0 && html("li", look, name)));
      redraw();
    },
  };
}
