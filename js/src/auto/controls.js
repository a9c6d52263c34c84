/** @import { Settings, Way } from '../one-view/index.js' */

const WAYS = ['one-pass', 'two-pass'];

/** `window.glslMultiview`: what `auto.js` is doing, and how to overrule it. It fires `change` when `way` is settled. */
export class Controls extends EventTarget {
  /** @type {Way} */
  #way = 'two-pass';
  #reason = 'no session has been judged yet';
  #hasSpoken = false;
  /** @type {Settings} */
  #settings = { force: null, readout: false, version: 0 };

  /**
   * Not part of the API.
   * @param {URLSearchParams} parameters
   */
  static create(parameters) {
    const controls = new Controls();
    for (const word of parameters.getAll('multiview').flatMap((list) => list.split(','))) {
      if (word === 'readout') controls.readout = true;
      else if (WAYS.includes(word)) controls.force = /** @type {Way} */ (word);
      else console.warn(`glsl-multiview: ?multiview= takes one-pass, two-pass and readout, not "${word}".`);
    }
    return { controls, settings: controls.#settings, report: controls.#report };
  }

  /** How the eyes are drawn. A look of a few frames at something new does not change it. */
  get way() {
    return this.#way;
  }

  /** Why, naming the program or uniform. It is for people to read, and its wording may change. */
  get reason() {
    return this.#reason;
  }

  /** Set it to overrule the judgement, even if that draws an eye wrong. Null lets it judge again. */
  get force() {
    return this.#settings.force;
  }

  set force(way) {
    if (way !== null && !WAYS.includes(way))
      throw new TypeError('glslMultiview.force takes "one-pass", "two-pass" or null.');
    if (way === this.#settings.force) return;
    this.#settings.force = way;
    this.lookAgain();
  }

  /** Whether the headset shows the way, the draw calls and the frame time. */
  get readout() {
    return this.#settings.readout;
  }

  set readout(isShown) {
    this.#settings.readout = Boolean(isShown);
  }

  /** Has the next frames drawn in two passes and judged. Call it after a change that `auto.js` cannot see. */
  lookAgain() {
    this.#settings.version++;
  }

  /** @type {(way: Way, reason: string) => void} */
  #report = (way, reason) => {
    const isNews = !this.#hasSpoken || way !== this.#way;
    this.#way = way;
    this.#reason = way === this.force ? 'that was asked for' : reason;
    this.#hasSpoken = true;
    if (!isNews) return;
    console.info(`glsl-multiview: ${way === 'one-pass' ? 'one pass' : 'two passes'}, because ${this.#reason}.`);
    // Later, so that a listener cannot change anything in the middle of a frame.
    queueMicrotask(() => this.dispatchEvent(new Event('change')));
  };
}
