// One job's record.

/** @import {JobRecord} from "./types.js" */
import { abort, enterSerial } from "./actions.js";
import * as api from "./api.js";
import { conformanceChip, reasonNotices } from "./conformance.js";
import { button, html, keyed } from "./dom.js";
import * as feed from "./feed.js";
import { bytes, chordLoss, count, isMeasured, micrometres, millimetres, moment, sentence } from "./format.js";
import { loader } from "./signal.js";
import { isFinal } from "./states.js";
import { viewer } from "./viewer.js";
import { card, chip, facts, failure, notice, serial, table } from "./widgets.js";

/** @param {JobRecord} job */
function heading(job) {
  const reported = job.files.some(({ name }) => name === "report.html");
  const over = isFinal(job.state);
  const simulated = job.simulated && html("span", "chip plain", "Simulated");
  return [
    html("a", { class: "button", href: "#/history" }, "‹ History"),
    html("h1", {}, `Job ${job.id}`, chip(job.state), conformanceChip(job), simulated),
    feed.mayOperate() && !over && button("Abort…", () => abort(job), { class: "danger" }),
    feed.mayOperate() && over && !job.serial && button("Enter serial number…", () => enterSerial(job)),
    job.serial && html("a", { class: "button", href: `#/jobs/${job.id}/blade` }, "Blade history"),
    html("a", { class: "button", href: api.archiveAddress(job.id), download: true }, "Download archive"),
    reported && html("a", { class: "button primary", href: `#/jobs/${job.id}/report` }, "Open report"),
  ];
}

/** @param {JobRecord} job */
function summary(job) {
  return [
    job.message && notice(sentence(job.message), job.state === "done" || job.state === "aborted" ? "warn" : "bad"),
    job.no_repair_needed &&
      (job.conformance === "in"
        ? notice("The blade met its tolerances as it came, and was not cut.", "good")
        : notice("The scan shows no damage to blend, so the blade was not cut.", "warn")),
    ...reasonNotices(job.conformance, job.conformance_reasons),
    ...job.warnings.map((warning) => notice(sentence(warning), "warn")),
    facts([
      ["Serial number", serial(job.serial)],
      ["Part", job.part],
      ["Wear as it came", millimetres(job.worn_mm)],
      ["Planned chord loss", isMeasured(job) ? millimetres(job.planned_chord_loss_mm) : chordLoss(job)],
      ["Measured chord loss", isMeasured(job) && chordLoss(job)],
      ["Form error", micrometres(job.form_mm)],
      ["Programs delivered", count(job.cuts)],
      ["Profiles lost", count(job.lost_profiles)],
      ["Ordered by", job.ordered_by],
      ["Approved by", job.approved_by],
      ["Calibrated on", job.calibrated_on],
      ["Software", job.software],
      ["Second copy", job.copied && "Made"],
    ]),
  ];
}

/** @param {JobRecord} job */
function lists({ id, state, changes, files }) {
  const steps = table(changes, [
    ["Time", (change) => moment(change.at), "tight"],
    ["State", (change) => chip(change.state)],
    ["By", (change) => change.by],
    ["Note", (change) => change.note, "wide"],
  ]);
  const kept = table(files, [
    ["Name", ({ name }) => html("a", { href: api.fileAddress(id, name), download: name }, name), "tight"],
    ["Size", (file) => bytes(file.bytes), "number"],
    ["SHA-256", (file) => html("code", "hash", file.sha256), "wide"],
  ]);
  const none = html("p", "nothing", isFinal(state) ? "This job has no files." : "This job has no files yet.");
  return [card("Changes of state", "", steps), card("Files", "", files.length ? kept : none)];
}

export function recordView() {
  const [bar, about, below] = [html("div", "bar"), html("div", "stack"), html("div", "lists")];
  const picture = viewer({ live: false });
  const body = html("div", "scroll record", card("Findings", "", about), picture.element, below);
  const [showBar, showAbout, showBelow] = [bar, about, below].map(keyed);
  let id = 0;

  async function load() {
    const job = await api.record(id);
    if (job.id !== id) return;
    showBar([job, feed.mayOperate()], () => heading(job));
    showAbout(job, () => summary(job));
    showBelow(job, () => lists(job));
    body.hidden = false;
    picture.show(job);
  }
  const reload = loader(load, (error) => showBar(String(error), () => [failure(error)]));

  return {
    element: html("div", "page", bar, body),
    refresh(/** @type {number} */ job) {
      if (job !== id) {
        showBar(null, () => []);
        [id, body.scrollTop, body.hidden] = [job, 0, true];
      }
      reload();
    },
  };
}
