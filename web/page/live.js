// The laser line and the axis positions, as the devices last showed them.

import { html } from "./dom.js";
import * as feed from "./feed.js";
import { fixed } from "./format.js";
import { extent, plot } from "./plot.js";
import { card } from "./widgets.js";

export function profileCard() {
  const chart = plot("Laser profile");
  let [scan, width, height] = [-1, 5, 1];
  feed.live.watch((live) => {
    const points = live?.profile ?? [];
    if (live && live.scan !== scan) [scan, width, height] = [live.scan, 5, 1];
    // The axes only widen during a scan, so that the line moves and the grid does not.
    const reach = (/** @type {0 | 1} */ axis) => (points.length ? Math.max(...extent(points, axis).map(Math.abs)) : 0);
    [width, height] = [Math.max(width, Math.ceil(reach(0))), Math.max(height, Math.ceil(reach(1)))];
    chart.draw({
      x: [-width, width],
      y: [-height, height],
      lines: [{ look: "laser", points, gap: 0.5 }],
      empty: "No profile",
    });
  });
  return card("Laser profile, mm", "profile", chart.element);
}

export function axesCard() {
  const names = ["X", "Y", "Z", "A", "C"];
  const values = names.map(() => html("span"));
  feed.live.watch((live) => values.forEach((value, i) => (value.textContent = fixed(live?.axes?.[i], 3) || "–")));
  const rows = names.map((name, i) =>
    html("li", {}, html("b", {}, name), values[i], html("small", {}, i < 3 ? "mm" : "°")),
  );
  return card("Axes", "axes", html("ul", {}, ...rows));
}
