// An app that only loops over its views can be shown one. One that counts them, or picks one out, may behave otherwise.

/** These do the same for each view. */
const LOOPS = new Set(['forEach', 'map', 'flatMap']);
const ITERATORS = new Set([Symbol.iterator, 'values', 'entries']);
/** `for (i = 0; i < views.length; i++)`, as the log has it. */
const INDEXED_LOOP = /L0+L1+L/g;

/** Logs how an app reads `pose.views` in a probe frame. */
export class ViewReads {
  #log = '';
  /** Those of `XRView.eye`, and iterators that were left before their end, as `[left, right] = views` does. */
  #others = 0;

  /** Reads other than by looping. */
  get extra() {
    return this.#log.replace(INDEXED_LOOP, '').length + this.#others;
  }

  onEyeRead() {
    this.#others++;
  }

  /** @param {readonly XRView[]} views */
  watch(views) {
    return new Proxy(views, {
      get: (_, key) => {
        const value = Reflect.get(views, key);
        if (LOOPS.has(/** @type {string} */ (key))) return value.bind(views);
        if (ITERATORS.has(key)) return () => this.#iterate(value.call(views));
        this.#log += key === 'length' ? 'L' : key === '0' || key === '1' ? key : '?';
        return value;
      },
    });
  }

  /** @param {Iterable<unknown>} items */
  *#iterate(items) {
    this.#others++;
    yield* items;
    this.#others--;
  }
}
