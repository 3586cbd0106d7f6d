// The banner that says what goes on and what to do next, with the buttons to do it.

/** @import {JobRecord, Status} from "./types.js" */
import { abort, approve, confirmReady } from "./actions.js";
import { button, fill, html, keyed } from "./dom.js";
import * as feed from "./feed.js";
import { chordLoss, micrometres, sentence } from "./format.js";
import { isFinal, title, tone } from "./states.js";
import { failure, notice, serial } from "./widgets.js";

const WAITS = { clamping: "Confirmation needed", start: "Start the machine", approval: "Approval needed" };

/** @param {JobRecord} job */
function outcome(job) {
  const figures = [
    job.form_mm != null && `Form error ${micrometres(job.form_mm)}`,
    job.chord_loss_mm != null && `Chord loss ${chordLoss(job)}`,
  ];
  return sentence(job.message) || figures.filter(Boolean).join(" · ");
}

export function prompt() {
  const [words, blade, buttons] = [
    html("div", { class: "words", role: "status" }),
    html("div", "blade"),
    html("div", "row"),
  ];
  const [progress, notices, refusal] = [
    html("progress", { "aria-label": "Progress" }),
    html("div", "notices"),
    html("div"),
  ];
  const banner = html("section", "card prompt", words, blade, buttons, progress);
  const [showWords, showBlade, showButtons, showNotices] = [words, blade, buttons, notices].map(keyed);

  /** @type {(job: JobRecord, status: Status) => (HTMLElement | false)[]} */
  const controls = (job, { awaits, next, program_sha256: hash }) => [
    awaits === "clamping" && button("Confirm…", () => confirmReady(job, next), { class: "primary" }),
    awaits === "approval" &&
      hash != null &&
      button("Review and approve…", () => approve(job.id, hash).catch((error) => fill(refusal, failure(error))), {
        class: "primary",
      }),
    button("Abort…", () => abort(job), { class: "danger" }),
  ];

  /**
   * @param {Status} status
   * @param {JobRecord | null} job the one under way, or else the last
   */
  function show(status, job) {
    const last = !status.job && job && isFinal(job.state) ? job : null;
    const corrective = status.awaits === "approval" && job?.cuts ? " for a corrective pass" : "";
    const running = status.awaits
      ? WAITS[status.awaits] + corrective
      : sentence(status.activity) || title(status.state);
    const held = !status.job && status.queue.length > 0;
    const heading = held ? `Job ${status.queue[0]} is waiting` : last ? `Job ${last.id} ${last.state}` : running;
    const lines = [last && outcome(last), sentence(status.next) || (status.job && "Nothing to do for now")];
    const look = status.awaits || held ? "warn" : status.job ? "busy" : last ? tone(last.state) : "plain";
    banner.className = `card prompt ${look}`;
    showWords([heading, lines], () => [
      html("h1", {}, heading),
      ...lines.map((line) => typeof line === "string" && line && html("p", {}, line)),
    ]);
    showBlade([job?.id, job?.serial], () =>
      job ? [html("small", {}, `Job ${job.id} · ${job.part}`), serial(job.serial)] : [],
    );

    showButtons([job?.id, status.job, status.awaits, status.next, status.program_sha256, feed.mayOperate()], () => {
      fill(refusal);
      if (!job) return [];
      if (status.job && feed.mayOperate()) return controls(job, status);
      return [html("a", { class: "button", href: `#/jobs/${job.id}` }, "Open record")];
    });

    progress.hidden = status.progress == null;
    progress.value = status.progress ?? 0;
    const warnings = [...new Set([...status.warnings, ...(job?.warnings ?? [])])];
    showNotices(warnings, () => [...warnings.map((warning) => notice(sentence(warning), "warn")), refusal]);
  }
  return { element: html("div", "announce", banner, notices), show };
}
