/** @import { Settings, Way } from '../one-view/index.js' */

const WAYS = ['one-pass', 'two-pass'];

/**
 * What the controls ask of the rest of the script.
 * @typedef {object} Script
 * @property {() => string} idleReason Why there are two passes, before any session has been judged.
 * @property {() => string} describeDevice
 * @property {() => void} uninstall
 */

/** `window.glslMultiview`: what `auto.js` is doing, and how to overrule it. It fires `change` when `way` is settled. */
export class Controls extends EventTarget {
  /** @type {Way} */
  #way = 'two-pass';
  /** @type {string | null} */
  #reason = null;
  /** @type {Settings} */
  #settings = { force: null, readout: false, version: 0 };
  #isUninstalled = false;
  #script;

  /** @param {Script} script */
  constructor(script) {
    super();
    this.#script = script;
  }

  /**
   * Not part of the API.
   * @param {URLSearchParams} parameters
   * @param {Script} script
   */
  static create(parameters, script) {
    const controls = new Controls(script);
    for (const word of parameters.getAll('multiview').flatMap((list) => list.split(','))) {
      if (word === 'readout') controls.readout = true;
      else if (WAYS.includes(word)) controls.force = /** @type {Way} */ (word);
      else console.warn(`glsl-multiview: ?multiview= takes one-pass, two-pass and readout, not "${word}".`);
    }
    return { controls, settings: controls.#settings, report: controls.#report };
  }

  /** How the eyes are drawn. A few probe frames do not change it. */
  get way() {
    return this.#way;
  }

  /** Why, naming the program or uniform. It is for people to read, and its wording may change. */
  get reason() {
    return this.#reason ?? this.#script.idleReason();
  }

  /** The device's answers to the self-test, as text for a bug report. The test runs if it has not yet. */
  get selfTest() {
    return this.#script.describeDevice();
  }

  /** Set it to overrule the judgement, even if that draws an eye wrong. Null lets it judge again. */
  get force() {
    return this.#settings.force;
  }

  set force(way) {
    if (way !== null && !WAYS.includes(way))
      throw new TypeError('glslMultiview.force takes "one-pass", "two-pass" or null.');
    if (way === this.#settings.force || this.#isUninstalled) return;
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

  /** Takes the script's hooks off WebGL and WebXR, for good. In a session, that takes up to two more frames. */
  uninstall() {
    this.#report('two-pass', 'the script was uninstalled');
    this.#isUninstalled = true;
    this.#script.uninstall();
  }

  /** @type {(way: Way, reason: string) => void} */
  #report = (way, reason) => {
    if (this.#isUninstalled) return;
    const hasChanged = this.#reason === null || way !== this.#way;
    this.#way = way;
    this.#reason = way === this.force ? 'that was asked for' : reason;
    if (!hasChanged) return;
    console.info(`glsl-multiview: ${way === 'one-pass' ? 'one pass' : 'two passes'}, because ${this.#reason}.`);
    // Later, so that a listener cannot change anything in the middle of a frame.
    queueMicrotask(() => this.dispatchEvent(new Event('change')));
  };
}
