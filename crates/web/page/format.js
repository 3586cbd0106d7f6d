// Figures as text. A figure that is not known gives an empty string.

/** @typedef {number | null | undefined} Figure */

/** @type {(value: Figure, digits: number, unit?: string) => string} */
export const fixed = (value, digits, unit) =>
  value == null
    ? ""
    : value
        .toFixed(digits)
        .replace(/^-(?=[0.]*$)/, "")
        .replace("-", "−") + (unit ? `\u00a0${unit}` : "");

/** @type {(mm: Figure) => string} */
export const millimetres = (mm) => fixed(mm, 3, "mm");

/** @type {(mm: Figure) => string} */
export const micrometres = (mm) => fixed(mm == null ? mm : 1e3 * mm, 1, "µm");

/** @type {(value: Figure) => string} */
export const count = (value) => value?.toLocaleString("en") ?? "";

/** @type {(text: string) => string} */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} size */
export function bytes(size) {
  if (size < 1e3) return fixed(size, 0, "B");
  return size < 1e6 ? fixed(size / 1e3, 1, "kB") : fixed(size / 1e6, 1, "MB");
}

/**
 * In the panel's time zone, as `2026-03-01 14:05:09`.
 * @param {string} timestamp
 */
export function moment(timestamp) {
  const date = new Date(timestamp);
  return new Date(date.getTime() - 60e3 * date.getTimezoneOffset()).toISOString().slice(0, 19).replace("T", " ");
}

/**
 * A job's chord loss is the planned one until a rescan has measured the blade, and with it the form.
 * @param {{form_mm: Figure}} job
 */
export const isMeasured = (job) => job.form_mm != null;

/** @param {{chord_loss_mm: Figure, chord_limit_mm: Figure}} job */
export function chordLoss({ chord_loss_mm: loss, chord_limit_mm: limit }) {
  return loss == null || limit == null ? millimetres(loss) : `${fixed(loss, 3)} of ${millimetres(limit)}`;
}
