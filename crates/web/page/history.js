// All jobs, newest first, with a search.

/** @import {Job} from "./types.js" */
import * as api from "./api.js";
import { conformanceChip } from "./conformance.js";
import { button, fill, html, keyed } from "./dom.js";
import { isMeasured, micrometres, millimetres, moment } from "./format.js";
import { loader } from "./signal.js";
import { ENDS, title } from "./states.js";
import { chip, failure, options, serial, table } from "./widgets.js";

const PAGE = 25;

/** @param {Job} job */
function loss(job) {
  const planned = !isMeasured(job) && html("small", {}, "planned");
  return job.chord_loss_mm != null && html("div", {}, millimetres(job.chord_loss_mm), planned);
}

export function historyView() {
  const text = html("input", {
    type: "search",
    placeholder: "Serial number, part or job number",
    "aria-label": "Search",
  });
  const state = html(
    "select",
    { "aria-label": "State" },
    html("option", { value: "" }, "Any state"),
    ...options(["queued", ...ENDS].map((name) => [name, title(name)])),
  );
  const [list, place] = [html("div", "card scroll"), html("span", "muted")];
  const show = keyed(list);
  /** @type {number[]} The last job of each page before this one. */
  let earlier = [];
  let last = 0;

  const turn = (/** @type {number[]} */ pages) => {
    earlier = pages;
    list.scrollTop = 0;
    refresh();
  };
  const newer = button("‹ Newer", () => turn(earlier.slice(0, -1)));
  const older = button("Older ›", () => earlier.at(-1) !== last && turn([...earlier, last]));

  async function load() {
    const found = await api.jobs({ q: text.value.trim(), state: state.value, before: earlier.at(-1), limit: PAGE + 1 });
    const jobs = found.slice(0, PAGE);
    last = jobs.at(-1)?.id ?? 0;
    [newer.disabled, older.disabled] = [!earlier.length, found.length <= PAGE];
    fill(place, `Page ${earlier.length + 1}`);
    show([jobs, text.value, state.value], () => [
      table(
        jobs,
        [
          ["Job", (job) => html("a", { href: `#/jobs/${job.id}` }, String(job.id))],
          ["Ordered", (job) => moment(job.created), "tight"],
          ["Part", (job) => job.part],
          ["Serial number", (job) => serial(job.serial), "wide"],
          ["State", (job) => chip(job.state)],
          ["Conformance", conformanceChip],
          ["Chord loss", loss, "number"],
          ["Form error", (job) => micrometres(job.form_mm), "number"],
          ["Approved by", (job) => job.approved_by],
        ],
        (job) => `#/jobs/${job.id}`,
      ),
      !jobs.length && html("p", "nothing", text.value || state.value ? "No job matches." : "There are no jobs yet."),
    ]);
  }
  const refresh = loader(load, (error) => show(String(error), () => [failure(error)]));

  for (const control of [text, state]) control.addEventListener("input", () => turn([]));
  const bar = html("div", "bar", html("h1", {}, "History"), text, state, newer, place, older);
  return { element: html("div", "page history", bar, list), refresh };
}
