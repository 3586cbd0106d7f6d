// Every visit of one blade, and how much of its chord is spent.

/** @import {Visit} from "./types.js" */
import * as api from "./api.js";
import { conformanceChip } from "./conformance.js";
import { html, keyed } from "./dom.js";
import { count, micrometres, millimetres, moment } from "./format.js";
import { plot } from "./plot.js";
import { loader } from "./signal.js";
import { card, chip, facts, failure, notice, serial, table } from "./widgets.js";

/** @param {Visit[]} visits */
function visitTable(visits) {
  return table(
    visits,
    [
      ["Visit", (visit) => String(visits.indexOf(visit) + 1)],
      ["Job", (visit) => html("a", { href: `#/jobs/${visit.id}` }, String(visit.id))],
      ["Ordered", (visit) => moment(visit.created), "tight"],
      ["Part", (visit) => visit.part, "wide"],
      ["State", (visit) => chip(visit.state)],
      ["Conformance", conformanceChip],
      ["Form error", (visit) => micrometres(visit.form_mm), "number"],
      ["Added", (visit) => millimetres(visit.added_mm), "number"],
      ["Lost since new", (visit) => millimetres(visit.cumulative_mm), "number"],
    ],
    (visit) => `#/jobs/${visit.id}`,
  );
}

export function bladeView() {
  const [element, chart] = [html("div", "page"), plot("Chord lost by each visit")];
  const show = keyed(element);
  let wanted = 0;

  async function load() {
    const job = await api.record(wanted);
    const visits = job.serial ? await api.visits(job.serial) : [];
    const lost = visits.at(-1)?.cumulative_mm ?? 0;
    const limit = visits.findLast((visit) => visit.chord_limit_mm != null)?.chord_limit_mm;
    const end = visits.length + 0.5;
    chart.draw({
      x: [0, end],
      y: [0, 1.1 * Math.max(lost, limit ?? 0) || 1],
      whole: true,
      titles: ["Visit", "Chord lost, mm"],
      lines: [
        { name: "Limit", look: "limit", points: limit == null ? [] : [0, end].map((x) => [x, limit]) },
        {
          name: "Lost since new",
          look: "target",
          dots: true,
          points: [0, ...visits.map((visit) => visit.cumulative_mm)].map((mm, i) => [i, mm]),
        },
      ],
    });

    show([job.id, visits], () => {
      const about = html(
        "div",
        "stack",
        facts([
          ["Serial number", serial(job.serial)],
          ["Visits", count(visits.length)],
          ["Chord lost since new", millimetres(lost)],
          ["Limit", millimetres(limit)],
          ["Left", limit != null && millimetres(Math.max(0, limit - lost))],
        ]),
        limit != null &&
          html("progress", { max: limit, value: lost, "aria-label": "Share of the limit that is spent" }),
        limit != null && lost > limit && notice(`The blade is ${millimetres(lost - limit)} past its limit.`, "bad"),
      );
      const back = html("a", { class: "button", href: `#/jobs/${job.id}` }, `‹ Job ${job.id}`);
      return [
        html("div", "bar", back, html("h1", {}, "Blade history")),
        html(
          "div",
          "scroll record visits",
          card("Blade", "", about),
          card("Cumulative chord loss", "chart", chart.element),
          card("Visits", "across", visitTable(visits)),
        ),
      ];
    });
  }
  const reload = loader(load, (error) => show(String(error), () => [failure(error)]));

  return {
    element,
    refresh(/** @type {number} */ job) {
      if (job !== wanted) show(null, () => []);
      wanted = job;
      reload();
    },
  };
}
