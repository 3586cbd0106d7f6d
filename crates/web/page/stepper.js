// The cycle's steps, and how far a job has come.

/** @import {JobRecord, Status} from "./types.js" */
import { html } from "./dom.js";
import { STEPS, isFinal, title, tone } from "./states.js";

/**
 * @param {Status} status
 * @param {JobRecord | null} job the one under way, or else the last
 */
export function steps(status, job) {
  const passed = job?.changes.map((change) => change.state) ?? [];
  const ended = !status.job && job && isFinal(job.state) ? job.state : null;
  const at = STEPS.indexOf(ended ? (passed.findLast((state) => STEPS.includes(state)) ?? "") : status.state);

  return STEPS.map((step, index) => {
    let [look, mark] = ["ahead", String(index + 1)];
    if (index === at && !ended) look = status.awaits ? "current warn" : "current busy";
    else if (index === at && ended && ended !== "done") [look, mark] = [`current ${tone(ended)}`, "×"];
    else if (index <= at) [look, mark] = passed.includes(step) ? ["passed", "✓"] : ["skipped", "–"];
    const current = index === at && !ended && "step";
    return html(
      "li",
      { class: look, "aria-current": current },
      html("i", { "aria-hidden": "true" }, mark),
      title(step),
    );
  });
}
