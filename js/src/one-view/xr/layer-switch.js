import { native } from './native.js';
/** @import { AppLayer, Layers } from './layers.js' */

/** What the app may change on its layer at any time. */
const SETTINGS = ['fixedFoveation', 'blendTextureSourceAlpha', 'opacity', 'forceMonoPresentation'];
/** @type {readonly never[]} */
const NO_LAYERS = Object.freeze([]);

/** Which layer the browser shows: the app's, or a substitute in its place. The app sees its own render state throughout. */
export class LayerSwitch {
  /** @type {any} The substitute, if this frame shows it. */
  shownSubstitute = null;
  /** @type {any} The one that was last asked for, or null for the app's layer. */
  #wanted = null;
  /** @type {any} The last substitute that was asked for. */
  #substitute = null;
  /** @type {Layers} */
  #appState = {};
  #isCancelled = false;
  #session;
  #layer;
  #onRefusal;

  /**
   * @param {XRSession} session
   * @param {AppLayer} app
   * @param {() => void} onRefusal Runs if the browser will not show the substitute.
   */
  constructor(session, app, onRefusal) {
    this.#session = session;
    this.#layer = app.layer;
    this.#onRefusal = onRefusal;
  }

  /** Whether the browser shows a substitute, or has been told to. */
  get isSwitched() {
    return this.shownSubstitute !== null || this.#wanted !== null;
  }

  /**
   * @param {XRRenderState} state
   * @returns {Layers | null} Null if the browser's answer is the app's own.
   */
  stateForApp(state) {
    return this.isSwitched && state === this.#session.renderState ? this.#appState : null;
  }

  /**
   * @param {Layers} state What the app asks for. It has its layer in it.
   * @returns What to ask the browser for.
   */
  rewrite(state) {
    const { baseLayer = null, layers, ...rest } = state;
    this.#appState = { baseLayer, layers: layers ? Object.freeze([...layers]) : NO_LAYERS };
    // The browser refuses both at once, and should say so.
    return this.#wanted && !(baseLayer && layers) ? { ...rest, ...this.#stateWith(this.#wanted) } : state;
  }

  /** @returns {boolean} Whether this frame shows the app's layer or a substitute. A new render state may take a frame. */
  beginFrame() {
    const state = this.#session.renderState;
    const layers = native.layers?.call(state);
    const showsBase = native.baseLayer.call(state) === this.#layer;
    this.shownSubstitute = !showsBase && layers?.includes(this.#substitute) ? this.#substitute : null;
    if (this.shownSubstitute) this.#copySettings();
    return showsBase || this.shownSubstitute !== null || Boolean(layers?.includes(this.#layer));
  }

  #copySettings() {
    const shown = this.shownSubstitute;
    for (let i = 0; i < SETTINGS.length; i++) {
      const value = this.#layer[SETTINGS[i]];
      if (value !== undefined && value !== null && value !== shown[SETTINGS[i]]) shown[SETTINGS[i]] = value;
    }
  }

  /** @param {object | null} substitute What to show from the next frame on. Null is the app's layer. */
  show(substitute) {
    if (substitute === this.#wanted || this.#isCancelled) return;
    this.#wanted = substitute;
    this.#substitute = substitute ?? this.#substitute;
    this.#request(substitute);
  }

  /** @param {object | null} substitute */
  #request(substitute) {
    // After the frame, so that an emulator shows what was drawn by the layer that it was drawn into.
    queueMicrotask(() => {
      if (this.#wanted !== substitute || this.#isCancelled) return;
      try {
        native.updateRenderState.call(this.#session, this.#stateWith(substitute));
      } catch {
        // The session has ended, or will not show it.
        this.#wanted = null;
        if (substitute) this.#onRefusal();
      }
    });
  }

  /** @param {object | null} substitute */
  #stateWith(substitute) {
    const { baseLayer, layers = [] } = this.#appState;
    if (baseLayer) return substitute ? { layers: [substitute] } : { baseLayer };
    return { layers: layers.map((layer) => (layer === this.#layer ? (substitute ?? layer) : layer)) };
  }

  /** The app has asked for another layer, which a request of ours must not replace. */
  cancel() {
    this.#isCancelled = true;
    this.#wanted = null;
  }

  stop() {
    this.cancel();
    this.shownSubstitute = null;
  }
}
