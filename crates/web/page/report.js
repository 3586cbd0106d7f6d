// A job's report, in a frame, since a panel in kiosk mode has no tabs to come back from.

import * as api from "./api.js";
import { html, keyed } from "./dom.js";
import { loader } from "./signal.js";
import { failure } from "./widgets.js";

export function reportView() {
  const element = html("div", "page");
  const show = keyed(element);
  let wanted = 0;

  async function load() {
    const { id, files } = await api.record(wanted);
    const address = api.fileAddress(id, "report.html");
    show([id, files.find(({ name }) => name === "report.html")], () => [
      html(
        "div",
        "bar",
        html("a", { class: "button", href: `#/jobs/${id}` }, `‹ Job ${id}`),
        html("h1", {}, "Report"),
        html("a", { class: "button", href: address, target: "_blank" }, "Open in a new tab"),
      ),
      html("iframe", { class: "card", title: "Report", sandbox: "", src: address }),
    ]);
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
