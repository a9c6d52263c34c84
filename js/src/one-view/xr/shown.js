import { native } from './layers.js';
/** @import { ArrayLayer } from '../../runtime/layer.js' */
/** @import { WatchedContext } from '../gl/context.js' */
/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { AppLayer, Layers } from './layers.js' */

/** What the app may change on its layer at any time. */
const SETTINGS = ['fixedFoveation', 'blendTextureSourceAlpha', 'opacity', 'forceMonoPresentation'];
/** @type {readonly never[]} */
const NO_LAYERS = Object.freeze([]);

/** Which layer the browser shows: the app's, or a texture-array one in its place. */
export class Shown {
  /** @type {ArrayLayer | null} */
  array = null;
  /** In this frame the array layer is shown. */
  isDirect = false;
  /** The browser is showing, or has been told to show, something other than the app's layer. */
  isSubstituted = false;
  /** @type {Layers} */
  appState = {};
  /** @type {Framebuffer | null} That of the app's layer, if it is an `XRWebGLLayer`. */
  framebuffer = null;
  /** @type {XRWebGLLayer | null} The one that is shown when the array layer is not. */
  #baseLayer = null;
  #wantsArray = false;
  #generation;
  #app;
  #context;
  #onRefusal;

  /**
   * @param {XRSession} session
   * @param {AppLayer} app
   * @param {WatchedContext} context
   * @param {() => void} onRefusal Runs if the browser will not show the array layer.
   */
  constructor(session, app, context, onRefusal) {
    this.session = session;
    this.#app = app;
    this.#context = context;
    this.#onRefusal = onRefusal;
    this.#generation = context.device.generation;
    if (app.binding) return;
    this.#baseLayer = app.layer;
    this.framebuffer = context.framebuffers.register.get(app.layer.framebuffer);
    this.framebuffer.layer = app.layer;
  }

  /** A layer dies with its context. */
  get isAlive() {
    const { device } = this.#context;
    return device.generation === this.#generation && !device.gl.isContextLost();
  }

  /** @param {Layers} state What the app has just asked to show. It has its layer in it, and replaces our request. */
  appShows({ baseLayer = null, layers = NO_LAYERS }) {
    this.appState = { baseLayer, layers: Object.freeze(layers) };
    this.#wantsArray = false;
    if (baseLayer && this.framebuffer) this.#useBaseLayer(baseLayer);
  }

  /** @returns {boolean} Whether this frame shows the app's layer or ours. A new render state may take a frame. */
  check() {
    const { layer } = this.#app;
    const state = this.session.renderState;
    const layers = native.layers?.call(state);
    const showsBase = this.#baseLayer !== null && native.baseLayer.call(state) === this.#baseLayer;
    this.isDirect = !showsBase && this.array !== null && Boolean(layers?.includes(this.array.layer));
    this.isSubstituted = this.isDirect || this.#wantsArray || (this.#baseLayer ?? layer) !== layer;
    return this.isDirect || showsBase || Boolean(layers?.includes(layer));
  }

  /** Passes on the app's foveation and the like. */
  copySettings() {
    const { layer } = this.#app;
    /** @type {any} */
    const shown = this.isDirect ? this.array?.layer : (this.#baseLayer ?? layer);
    for (let i = 0; shown !== layer && i < SETTINGS.length; i++) {
      const value = layer[SETTINGS[i]];
      if (value !== undefined && value !== null && value !== shown[SETTINGS[i]]) shown[SETTINGS[i]] = value;
    }
  }

  askForArray() {
    if (this.array && !this.#wantsArray) this.#ask(true);
  }

  /** Two passes are quickest in the app's own layer. */
  giveBack() {
    if (this.#wantsArray) this.#ask(false);
  }

  /** @param {boolean} forArray */
  #ask(forArray) {
    this.#wantsArray = forArray;
    this.isSubstituted = true;
    // After the frame, so that what was drawn in it is shown by the layer that it was drawn into.
    queueMicrotask(() => {
      if (this.#wantsArray !== forArray) return;
      try {
        native.updateRenderState.call(this.session, forArray ? this.#stateWithArray() : this.#stateOfApp());
      } catch {
        // The session has ended, or will not show the array layer.
        this.#wantsArray = false;
        if (!forArray) return;
        this.array = null;
        this.#onRefusal();
      }
    });
  }

  #stateWithArray() {
    const ours = this.array?.layer;
    const { baseLayer, layers = [] } = this.appState;
    return { layers: baseLayer ? [ours] : layers.map((layer) => (layer === this.#app.layer ? ours : layer)) };
  }

  #stateOfApp() {
    const { baseLayer, layers } = this.appState;
    if (!baseLayer) return { layers };
    // Nothing promises that a base layer which has been replaced can be shown again, so one like it is.
    if (this.isAlive) this.#useBaseLayer(new XRWebGLLayer(this.session, this.#app.context, this.#app.init));
    return { baseLayer: this.#baseLayer };
  }

  /** @param {XRWebGLLayer} layer */
  #useBaseLayer(layer) {
    this.#baseLayer = layer;
    /** @type {Framebuffer} */ (this.framebuffer).actual = layer.framebuffer;
    this.#context.framebuffers.rebind();
  }

  dispose() {
    this.isSubstituted = this.#wantsArray = false;
    if (!this.isAlive) return;
    if (this.framebuffer) this.#useBaseLayer(this.#app.layer);
    this.array?.target.dispose();
    this.array?.layer.destroy();
  }
}
