// Fetches the points of the scan under way as they come, and only while someone looks.

import * as api from "./api.js";
import * as feed from "./feed.js";
import { loader } from "./signal.js";

/** The service sends no more. */
export const MOST_POINTS = 400_000;
/** A panel with no graphics processor draws each point anew every time, so the pause grows with the cloud. */
const pauseMs = (/** @type {number} */ points) => 700 + points / 100;

/**
 * Gives a function to call when `wanted` may have become true.
 * @param {() => boolean} wanted
 * @param {(points: Float32Array) => void} show gets all the points so far, as x, y and z
 */
export function followCloud(wanted, show) {
  const store = new Float32Array(3 * MOST_POINTS);
  /** @type {number | undefined} */
  let scan;
  let have = 0;

  async function load() {
    const live = feed.live.value;
    if (!live || !wanted()) return;
    if (live.scan !== scan) {
      [scan, have] = [live.scan, 0];
      show(store.subarray(0, 0));
    }
    if (have >= Math.min(live.points, MOST_POINTS)) return;
    const more = (await api.points(have)).subarray(0, store.length - 3 * have);
    if (feed.live.value?.scan !== scan) return;
    store.set(more, 3 * have);
    have += more.length / 3;
    show(store.subarray(0, 3 * have));
    await feed.pause(pauseMs(have));
  }

  // The next event tries again, and a lost link has its own notice.
  const catchUp = loader(load, () => {});
  feed.live.watch((live) => {
    // A service that has restarted counts its scans anew.
    if (!live) scan = undefined;
    catchUp();
  });
  return catchUp;
}
