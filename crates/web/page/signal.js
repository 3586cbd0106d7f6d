// Values that others can watch, and loading that keeps up with them.

/** @template T */
export class Signal {
  /** @type {Set<(value: T) => void>} */
  #watchers = new Set();

  /** @param {T} value */
  constructor(value) {
    this.value = value;
  }

  /** @param {T} value */
  set(value) {
    if (value === this.value) return;
    this.value = value;
    for (const watcher of [...this.#watchers]) watcher(value);
  }

  /**
   * Calls the watcher now and at each change, until the function that this gives is called.
   * @param {(value: T) => void} watcher
   */
  watch(watcher) {
    this.#watchers.add(watcher);
    watcher(this.value);
    return () => void this.#watchers.delete(watcher);
  }
}

/**
 * Gives a function that starts `load`. Calls during a load are joined into one more after it,
 * so answers never arrive out of order.
 * @param {() => Promise<unknown>} load
 * @param {(error: unknown) => void} failed
 */
export function loader(load, failed) {
  let [running, wanted] = [false, false];
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await load().catch(failed);
    }
    running = false;
  };
}
