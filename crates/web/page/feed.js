// Follows the service's event stream, and notices when it is lost.

/** @import {Live, Status, User} from "./types.js" */
import * as api from "./api.js";
import { Signal } from "./signal.js";

const RETRY_MS = 2000;
/** A pulled cable closes no stream, so the page also asks this often, and waits this long. */
const PULSE_MS = 5000;
/** The panel may share its processor with the scan, so the profile and the axes are redrawn no more often. */
const LIVE_MS = 250;

export const status = new Signal(/** @type {Status | null} */ (null));
export const live = new Signal(/** @type {Live | null} */ (null));
export const user = new Signal(/** @type {User | null} */ (null));
export const link = new Signal(/** @type {"connecting" | "up" | "lost"} */ ("connecting"));
/** Rises whenever a record may have changed. Unlike the service's own, it also does across a restart. */
export const revision = new Signal(0);

export const mayOperate = () => user.value?.role === "operator";

/** @type {(ms: number) => Promise<void>} */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function askUser() {
  const answer = await api.me(AbortSignal.timeout(PULSE_MS));
  if (answer.name !== user.value?.name || answer.role !== user.value.role) user.set(answer);
}

/** @param {Status} next */
function accept(next) {
  // A new release brings its own page.
  if (status.value && status.value.version !== next.version) location.reload();
  const changed = link.value !== "up" || next.revision !== status.value?.revision || next.job !== status.value.job;
  status.set(next);
  link.set("up");
  if (changed) revision.set(revision.value + 1);
}

/** Ends when the link fails. */
async function listen() {
  await askUser();
  const source = new EventSource(api.EVENTS);
  let [pulse, redraw, latest] = [0, 0, ""];
  await new Promise((lost) => {
    source.addEventListener("status", (event) => accept(JSON.parse(event.data)));
    source.addEventListener("live", (event) => {
      latest = event.data;
      redraw ||= setTimeout(() => {
        redraw = 0;
        live.set(JSON.parse(latest));
      }, LIVE_MS);
    });
    source.addEventListener("error", lost);
    pulse = setInterval(() => askUser().catch(lost), PULSE_MS);
  });
  clearInterval(pulse);
  clearTimeout(redraw);
  source.close();
}

export async function follow() {
  for (;;) {
    // Whatever the cause, the page says the same and tries again.
    await listen().catch(() => {});
    live.set(null);
    link.set("lost");
    await pause(RETRY_MS);
  }
}
