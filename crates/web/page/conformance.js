// Whether a job's blade is in tolerance. A job that is done says nothing of that, so only this is ever green.

/** @import {Conformance, Job} from "./types.js" */
import { html } from "./dom.js";
import { sentence } from "./format.js";
import { notice } from "./widgets.js";

/** @type {Record<Conformance, {name: string, look: "good" | "warn" | "bad" | "plain"}>} */
export const CONFORMANCE = {
  in: { name: "in tolerance", look: "good" },
  undecided: { name: "undecided", look: "warn" },
  out: { name: "out of tolerance", look: "bad" },
  "not-judged": { name: "not judged", look: "plain" },
};

/**
 * Nothing for a job that has not come far enough to be judged.
 * @param {Job} job
 */
export function conformanceChip({ state, conformance }) {
  const { name, look } = CONFORMANCE[conformance];
  return (state === "done" || conformance !== "not-judged") && html("span", `chip ${look}`, sentence(name));
}

/**
 * One notice for each figure that keeps a blade from being in tolerance.
 * @param {Conformance} conformance
 * @param {string[]} reasons
 */
export function reasonNotices(conformance, reasons) {
  return reasons.map((reason) => notice(sentence(reason), conformance === "out" ? "bad" : "warn"));
}
