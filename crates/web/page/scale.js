// The colours of the deviation map. They are the report's, in src/inspect/map.rs.

import { html } from "./dom.js";

/** Where the colour changes, in micrometres either way. */
const STEPS = [2, 5, 10, 20, 50, 100, 200, 500];

/** From missing material to excess. */
// prettier-ignore
export const COLOURS = [
  "#0a1f4d", "#143d85", "#1f60b0", "#3f87cc", "#6eace0", "#a0cbee", "#c0ddf5", "#dcebf8", "#f4f4f0", "#fdefd3",
  "#fcdfae", "#fbcb86", "#f5a64e", "#e67e22", "#c45a10", "#963c0a", "#5e2306",
];

/**
 * Which of the colours a deviation has.
 * @param {number} micrometres
 */
export function band(micrometres) {
  return STEPS.length + Math.sign(micrometres) * STEPS.filter((step) => Math.abs(micrometres) > step).length;
}

export function scale() {
  const bounds = [...STEPS.toReversed().map((step) => `−${step}`), ...STEPS.map((step) => `+${step}`)];
  const swatches = COLOURS.map((colour, i) => {
    const swatch = html("li", {}, html("span", {}, bounds[i]));
    swatch.style.background = colour;
    return swatch;
  });
  const words = ["Material missing", "Deviation, µm", "Excess material"].map((text) => html("span", {}, text));
  return html("div", "scale", html("div", {}, ...words), html("ol", {}, ...swatches));
}
