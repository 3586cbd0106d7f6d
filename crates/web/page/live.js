// The laser line and the axis positions, as the devices last showed them.

/** @import {Pair} from "./types.js" */
import { axisLetters } from "./api.js";
import { html } from "./dom.js";
import * as feed from "./feed.js";
import { fixed } from "./format.js";
import { extent, plot } from "./plot.js";
import { card } from "./widgets.js";

/** The plot's range holds this many of the latest profiles, in steps, so that the line moves and the grid seldom does. */
const REMEMBERED = 8;
const STEP_MM = 5;
const RETRY_MS = 2000;

export function profileCard() {
  const chart = plot("Laser profile");
  /** @type {Pair[][] | undefined} */
  let recent;
  feed.live.watch((live) => {
    const points = live?.profile ?? [];
    if (!points.length && recent?.length === 0) return;
    recent = points.length ? [...(recent ?? []), points].slice(-REMEMBERED) : [];
    const all = recent.flat();
    const [[left, right], [low, high]] = [extent(all, 0), extent(all, 1)];
    const width = STEP_MM * Math.ceil(Math.max(-left, right, 1) / STEP_MM);
    chart.draw({
      x: [-width, width],
      y: [STEP_MM * Math.ceil(low / STEP_MM - 1), STEP_MM * Math.floor(high / STEP_MM + 1)],
      lines: [{ look: "laser", points, gap: 0.5 }],
      empty: "The profile appears here during a scan.",
    });
  });
  return card("Laser profile, mm", "profile", chart.element);
}

export function axesCard() {
  const names = ["X", "Y", "Z", "", ""].map((letter) => html("b", {}, letter));
  /** Asks until the service answers, since an angle must not stand without its letter. */
  const name = () =>
    axisLetters().then(
      (letters) => names.forEach((it, i) => (it.textContent = letters[i] ?? "")),
      () => setTimeout(name, RETRY_MS),
    );
  name();
  const values = names.map(() => html("span"));
  feed.live.watch((live) => values.forEach((value, i) => (value.textContent = fixed(live?.axes?.[i], 3) || "–")));
  const rows = names.map((letter, i) => html("li", {}, letter, values[i], html("small", {}, i < 3 ? "mm" : "°")));
  return card("Axes", "axes", html("ul", {}, ...rows));
}
