// The fields that describe a part, and the part file that they make. docs/settings.md has every key.

import { html } from "./dom.js";
import { field, options } from "./widgets.js";

/** @type {(text: string) => string} JSON's strings are TOML's, but for one control character. */
const quoted = (text) => JSON.stringify(text).replaceAll("\x7f", "\\u007f");

/** @type {(attributes?: import("./dom.js").Attributes) => HTMLInputElement} */
const number = (attributes) => html("input", { type: "number", step: "any", inputmode: "decimal", ...attributes });

/** @type {(none: string, values: string[], required: boolean) => HTMLSelectElement} */
const choice = (none, values, required) =>
  html("select", { required }, ...options([["", none]]), ...options(values.map((value) => [value, value])));

export function partForm() {
  const ways = ["+x", "-x", "+y", "-y", "+z", "-z"];
  const name = html("input", { required: true, autocomplete: "off" });
  const optional = { min: 0, placeholder: "Default" };
  const zero = () => number({ placeholder: "0" });
  const span = [number({ placeholder: "From" }), number({ placeholder: "To" })];

  /** @type {Record<string, [key: string, label: string, ...controls: (HTMLInputElement | HTMLSelectElement)[]][]>} */
  const tables = {
    nominal: [
      ["unit", "Model's unit", choice("Its own, or mm", ["mm", "cm", "m", "in"], false)],
      ["span_axis", "Root to tip", choice("Choose", ways, true)],
      ["leading_edge", "Edge faces", choice("Choose", ways, true)],
    ],
    repair: [
      ["max_chord_loss_mm", "Chord loss limit, mm", number({ required: true, min: 0, placeholder: "Engine manual" })],
      ["span_mm", "Span, mm (or all)", ...span],
    ],
    tool: [
      ["number", "Tool number", number({ ...optional, step: 1 })],
      ["diameter_mm", "Ball diameter, mm", number(optional)],
      ["stickout_mm", "Stickout, mm", number(optional)],
      ["flutes", "Flutes", number({ ...optional, step: 1 })],
    ],
    cutting: [
      ["spindle_rpm", "Spindle, rpm", number({ ...optional, step: 1 })],
      ["feed_mm_min", "Feed, mm/min", number(optional)],
    ],
    placement: [
      ["rotate_deg", "Turned about X, Y, Z, °", zero(), zero(), zero()],
      ["shift_mm", "From the table's centre, mm", zero(), zero(), zero()],
    ],
  };
  for (const end of span) {
    end.addEventListener("input", () => span.forEach((input) => (input.required = span.some(({ value }) => value))));
  }

  /** @param {string} model the name of its file */
  function text(model) {
    /** @type {Partial<Record<string, string[]>>} */
    const given = { nominal: [`file = ${quoted(model)}`], repair: ['kind = "leading-edge"'] };
    const lines = ["format = 1", `name = ${quoted(name.value.trim())}`];
    for (const [table, keys] of Object.entries(tables)) {
      const entries = keys.flatMap(([key, , ...controls]) => {
        if (controls.every(({ value }) => !value)) return [];
        const values = controls.map(({ type, value }) => (type === "number" ? Number(value) : quoted(value)));
        return `${key} = ${values.length > 1 ? `[${values.join(", ")}]` : values[0]}`;
      });
      if (entries.length) lines.push("", `[${table}]`, ...(given[table] ?? []), ...entries);
    }
    return `${lines.join("\n")}\n`;
  }

  const fields = Object.values(tables).flatMap((keys) =>
    keys.map(([, label, ...controls]) =>
      field(label, controls.length > 1 ? html("div", "row", ...controls) : controls[0]),
    ),
  );
  return { element: html("fieldset", "fields", field("Name", name), ...fields), text };
}
