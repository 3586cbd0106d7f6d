// The form that starts a job.

import * as api from "./api.js";
import { fill, html, keyed } from "./dom.js";
import * as feed from "./feed.js";
import { loader } from "./signal.js";
import { card, failure, field, onSubmit, options } from "./widgets.js";

/** It takes several lines, since a barcode may hold them, and so a reader's Enter starts nothing. */
export const serialBox = () =>
  html("textarea", { rows: 1, required: true, spellcheck: "false", autocomplete: "off", autocapitalize: "off" });

export function startCard() {
  const [part, serial, outcome] = [html("select", { required: true }), serialBox(), html("div")];
  const go = html("button", "primary", "Start job");
  const form = html("form", "stack", field("Part", part), field("Serial number", serial), outcome, go);
  const element = card("New job", "start", form);
  const showParts = keyed(part);

  onSubmit(form, outcome, async () => {
    await api.submit(part.value, serial.value);
    serial.value = "";
  });
  feed.user.watch(() => (element.hidden = !feed.mayOperate()));
  feed.status.watch((status) => {
    const label = status?.job || status?.queue.length ? "Add to queue" : "Start job";
    if (go.textContent !== label) go.textContent = label;
  });

  const load = async () => {
    const names = (await api.parts()).map(({ name }) => name);
    const chosen = part.value;
    const prompt = names.length ? "Choose a part" : "None yet: add one under Parts";
    showParts(names, () => [
      names.length !== 1 && html("option", { value: "" }, prompt),
      ...options(names.map((name) => [name, name])),
    ]);
    if (names.includes(chosen)) part.value = chosen;
  };
  return { element, refresh: loader(load, (error) => fill(outcome, failure(error))) };
}
