// The small pieces that several views share.

/** @import {Child} from "./dom.js" */
import { html } from "./dom.js";
import { title, tone } from "./states.js";

/**
 * @param {string} heading
 * @param {string} classes
 * @param {...Child} children
 */
export function card(heading, classes, ...children) {
  return html("section", `card ${classes}`, html("h2", {}, heading), ...children);
}

/** @param {string} state */
export function chip(state) {
  return html("span", `chip ${tone(state)}`, title(state));
}

/**
 * A serial number, which is any text in any direction of writing.
 * @param {string} text
 */
export function serial(text) {
  return text ? html("bdi", "serial", text) : html("span", "muted", "No serial number");
}

/**
 * @param {string} text
 * @param {"warn" | "bad" | "good"} kind
 */
export function notice(text, kind) {
  return html("p", { class: `notice ${kind}`, role: kind === "bad" ? "alert" : "status" }, text);
}

/** @param {unknown} error */
export function failure(error) {
  return notice(error instanceof Error ? error.message : String(error), "bad");
}

/**
 * Names and values. A row with no value is left out.
 * @param {[string, Child][]} rows
 */
export function facts(rows) {
  const row = (/** @type {[string, Child]} */ [name, value]) =>
    value && html("div", {}, html("dt", {}, name), html("dd", {}, value));
  return html("dl", "facts", ...rows.map(row));
}

/**
 * @param {string} label
 * @param {...Child} controls
 */
export function field(label, ...controls) {
  return html("label", "field", html("span", {}, label), ...controls);
}

/** @param {[value: string, label: string][]} choices */
export function options(choices) {
  return choices.map(([value, label]) => html("option", { value }, label));
}

/**
 * @template T
 * @param {T[]} rows
 * @param {[heading: string, cell: (row: T) => Child, classes?: string][]} columns
 * @param {(row: T) => string} [link] where a touch anywhere on the row leads
 */
export function table(rows, columns, link) {
  const line = (/** @type {T} */ row) => {
    const cells = columns.map(([, cell, classes]) => html("td", { class: classes }, cell(row) || "–"));
    const element = html("tr", { class: link && "linked" }, ...cells);
    if (link) element.addEventListener("click", () => (location.hash = link(row)));
    return element;
  };
  const headings = columns.map(([heading, , classes]) => html("th", { class: classes, scope: "col" }, heading));
  return html("table", {}, html("thead", {}, html("tr", {}, ...headings)), html("tbody", {}, ...rows.map(line)));
}

/**
 * Runs `send` when the form is submitted, once at a time, and shows in `outcome` why it failed.
 * @param {HTMLFormElement} form
 * @param {Element} outcome
 * @param {() => Promise<unknown>} send
 */
export function onSubmit(form, outcome, send) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    outcome.replaceChildren();
    try {
      await send();
    } catch (error) {
      outcome.replaceChildren(failure(error));
      outcome.scrollIntoView({ block: "nearest" });
    } finally {
      form.ariaBusy = null;
    }
  });
}
