// The parts that a job can name, and the adding of one.

import * as api from "./api.js";
import { button, fill, html, keyed } from "./dom.js";
import * as feed from "./feed.js";
import { sentence } from "./format.js";
import { partForm } from "./part-form.js";
import { loader } from "./signal.js";
import { card, failure, field, notice, onSubmit, table } from "./widgets.js";

/** @param {() => unknown} added */
function addCard(added) {
  const model = html("input", { type: "file", required: true });
  const partFile = html("input", { type: "file", required: true, accept: ".toml" });
  const replace = html("input", { type: "checkbox" });
  const [described, outcome] = [partForm(), html("div")];
  const sources = [described.element, html("fieldset", {}, field("Part file (TOML)", partFile))];
  const tabs = ["Describe it here", "Upload a part file"].map((label, i) =>
    button(label, () => choose(i), { role: "tab" }),
  );

  /** @param {number} chosen */
  function choose(chosen) {
    sources.forEach((source, i) => (source.hidden = source.disabled = i !== chosen));
    tabs.forEach((tab, i) => (tab.ariaSelected = String(i === chosen)));
  }
  choose(0);

  const form = html(
    "form",
    "stack",
    field("Model (STEP, IGES, STL or sections)", model),
    html("div", { role: "tablist" }, ...tabs),
    ...sources,
    outcome,
    html(
      "footer",
      {},
      html("label", "check", replace, "Replace a part of the same name"),
      html("button", "primary", "Add part"),
    ),
  );
  onSubmit(form, outcome, async () => {
    const file = model.files?.[0];
    if (!file) return;
    const body = new FormData();
    const uploaded = described.element.disabled ? partFile.files?.[0] : undefined;
    body.append("part", uploaded ?? new Blob([described.text(file.name)]), "part.toml");
    if (replace.checked) body.append("replace", "true");
    body.append("model", file);
    fill(outcome, html("p", "muted", "Sending and checking the model…"));
    const part = await api.addPart(body);
    form.reset();
    fill(outcome, notice(`Added ${part.name}: ${part.summary}`, "good"));
    added();
  });

  const element = card("Add a part", "add", form);
  feed.user.watch(() => (element.hidden = !feed.mayOperate()));
  return element;
}

export function partsView() {
  const list = html("div");
  const show = keyed(list);

  async function load() {
    const parts = await api.parts();
    show(parts, () => [
      table(parts, [
        ["Name", (part) => html("div", {}, html("b", {}, part.name), html("small", {}, part.model))],
        [
          "Repair",
          (part) => html("div", {}, sentence(part.kind.replace("-", " ")), html("small", {}, sentence(part.summary))),
        ],
      ]),
      !parts.length && html("p", "nothing", "There are no parts yet."),
    ]);
  }
  const refresh = loader(load, (error) => show(String(error), () => [failure(error)]));

  return { element: html("div", "page parts", card("Parts", "", list), addCard(refresh)), refresh };
}
