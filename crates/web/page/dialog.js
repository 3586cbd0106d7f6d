// A question that must be answered before something is done.

/** @import {Child} from "./dom.js" */
/** @import {Status} from "./types.js" */
import { button, html } from "./dom.js";
import * as feed from "./feed.js";
import { onSubmit } from "./widgets.js";

/**
 * @param {object} question
 * @param {string} question.heading
 * @param {Child[]} question.body
 * @param {string} question.yes the label of the button that does it
 * @param {string} [question.kind] that button's class
 * @param {() => Promise<unknown>} question.send
 * @param {(status: Status) => boolean} [question.stands] the dialog closes once this is false
 */
export function ask({ heading, body, yes, kind = "primary", send, stands = () => true }) {
  if (document.querySelector("dialog")) return;
  const outcome = html("div");
  const back = button("Back", () => dialog.close());
  const form = html(
    "form",
    {},
    html("h1", { id: "question" }, heading),
    html("div", "body", ...body, outcome),
    html("footer", {}, back, html("button", kind, yes)),
  );
  const dialog = html("dialog", { "aria-labelledby": "question" }, form);
  onSubmit(form, outcome, () => send().then(() => dialog.close()));
  document.body.append(dialog);
  dialog.showModal();
  // A stray Enter, as from a barcode reader, must not say yes.
  (form.querySelector("textarea") ?? back).focus();

  const check = () => {
    if (feed.link.value !== "up" || !feed.status.value || !stands(feed.status.value)) dialog.close();
  };
  const watches = [feed.status.watch(check), feed.link.watch(check)];
  dialog.addEventListener("close", () => {
    for (const stop of watches) stop();
    dialog.remove();
  });
}
