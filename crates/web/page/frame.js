// What surrounds every view: the bar at the top, and the notice that the link is down.

import { fill, html, keyed } from "./dom.js";
import * as feed from "./feed.js";
import { title, tone } from "./states.js";

const TABS = { "#/": "Cell", "#/history": "History", "#/parts": "Parts" };

export function header() {
  const tabs = Object.entries(TABS).map(([href, label]) => html("a", { href }, label));
  const [machine, state, who] = [html("div", "machine"), html("a", { href: "#/", class: "now" }), html("div", "who")];
  const [showMachine, showState] = [keyed(machine), keyed(state)];

  const update = () => {
    const status = feed.status.value;
    if (!status) return;
    const name = `${status.machine} · recontour`;
    if (document.title !== name) document.title = name;
    showMachine([status.machine, status.version], () => [
      html("strong", {}, status.machine),
      html("small", {}, `recontour ${status.version}`),
    ]);
    const up = feed.link.value === "up";
    const faults = status.devices.some((device) => !device.ok);
    showState([up, status.state, status.awaits, status.simulated, faults], () => [
      status.simulated && html("span", "chip outline", "Simulated"),
      up && faults && html("span", "chip bad", "Device fault"),
      !up && html("span", "chip bad", "No connection"),
      up && status.awaits && html("span", "chip warn", "Waiting for you"),
      up && !status.awaits && html("span", `chip ${status.job ? tone(status.state) : "plain"}`, title(status.state)),
    ]);
  };
  feed.status.watch(update);
  feed.link.watch(update);
  feed.user.watch((user) => {
    if (user) fill(who, html("strong", {}, user.name), html("small", {}, feed.mayOperate() ? "Operator" : "View only"));
  });

  return {
    element: html(
      "header",
      {},
      html("img", { src: "icon.svg", alt: "" }),
      machine,
      html("nav", {}, ...tabs),
      state,
      who,
    ),
    select(/** @type {string} */ href) {
      for (const tab of tabs) tab.ariaCurrent = tab.getAttribute("href") === href ? "page" : null;
    },
  };
}

export function linkNotice() {
  const element = html(
    "div",
    { class: "lost card", role: "alert" },
    html("h1", {}, "Connection lost"),
    html("p", {}, "What this page shows is out of date, and the machine may still be moving."),
    html("p", "muted", "The page keeps trying. If this lasts, check the network and that the service runs."),
  );
  feed.link.watch((link) => (element.hidden = link !== "lost"));
  return element;
}
