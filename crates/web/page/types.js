// What the service sends. /api/openapi.json and docs/formats.md give the meanings.

/** @typedef {[number, number]} Pair */
/** @typedef {[number, number, number]} Triple */
/** @typedef {"in" | "out" | "undecided" | "not-judged"} Conformance */
/** @typedef {{name: string, role: "viewer" | "operator"}} User */
/** @typedef {{name: string, kind: string, model: string, summary: string}} Part */
/** @typedef {{axes: number[] | null, profile: Pair[], scan: number, points: number}} Live */

/**
 * @typedef {object} Status
 * @property {string} machine
 * @property {string} version
 * @property {boolean} simulated
 * @property {string} state
 * @property {number | null} job
 * @property {"clamping" | "start" | "approval" | null} awaits
 * @property {string | null} program_sha256
 * @property {string} activity
 * @property {string} next
 * @property {number | null} progress
 * @property {number[]} queue
 * @property {number} revision
 * @property {{name: string, ok: boolean, detail: string}[]} devices
 * @property {string[]} warnings
 * @property {number | null} calibration_age_days
 */

/**
 * @typedef {object} Job
 * @property {number} id
 * @property {string} part
 * @property {string} serial
 * @property {string} ordered_by
 * @property {string} state
 * @property {string} message
 * @property {string} created
 * @property {string} changed
 * @property {string | null} approved_by
 * @property {number} cuts
 * @property {boolean} copied
 * @property {string | null} software
 * @property {boolean} simulated
 * @property {string | null} calibrated_on
 * @property {string[]} warnings
 * @property {number | null} worn_mm
 * @property {number | null} chord_loss_mm
 * @property {number | null} chord_limit_mm
 * @property {number | null} form_mm
 * @property {number} lost_profiles
 * @property {Conformance} conformance
 * @property {string[]} conformance_reasons
 * @property {Conformance | null} predicted_conformance
 * @property {number | null} planned_chord_loss_mm
 * @property {boolean} no_repair_needed
 */

/** @typedef {{at: string, state: string, by: string | null, note: string}} Change */
/** @typedef {Job & {changes: Change[], files: {name: string, bytes: number, sha256: string}[]}} JobRecord */
/** @typedef {Job & {cumulative_mm: number, added_mm: number}} Visit */

/** @typedef {{name: string, columns: number, points: (Triple | null)[], deviation_um: (number | null)[]}} Surface */

/**
 * @typedef {object} Geometry A job's view.json.
 * @property {Triple} span
 * @property {Triple} up
 * @property {{vertices: Triple[], triangles: Triple[]} | null} [nominal]
 * @property {Surface[] | null} [surfaces]
 * @property {Triple[][] | null} [path]
 */

/** @typedef {{worn: Pair[], target: Pair[], as_cut: Pair[]}} Stages */
/** @typedef {Stages & {span_mm: number, nose_end_mm: number, nominal: Pair[]}} Section */
/** @typedef {Partial<Record<string, number>>} Program */
/** @typedef {{stock_mm: number, is_cut: boolean}} Trial */

/**
 * @typedef {object} Report A job's report.json.
 * @property {Program | null} [program]
 * @property {Program | null} [correction]
 * @property {Trial | null} [trial]
 * @property {Trial | null} [second_trial]
 * @property {{conformance: Conformance, reasons: string[]} | null} [predicted]
 * @property {(Stages & {limit_mm: number}) | null} [chord_loss]
 * @property {Section[] | null} [sections]
 */

export {};
