import { missingSupport } from '../platform/support.js';
import { Director } from './director.js';
import { FrameQueue } from './xr/frames.js';
import { findAppLayer } from './xr/layers.js';
import { native } from './xr/native.js';
/** @import { Page } from './index.js' */
/** @import { AppLayer, Layers } from './xr/layers.js' */

/** One immersive session. It gives each layer that the app shows a director, or says why that layer keeps two passes. */
export class Session {
  /** @type {Director | null} */
  director = null;
  /** @type {Layers | null} What the app has asked to show, until a frame has taken note of it. */
  #requested = null;
  #session;
  #page;

  /**
   * @param {XRSession} session
   * @param {Page} page
   * @param {Pick<XRSession, 'requestAnimationFrame' | 'cancelAnimationFrame'>} frames The browser's functions.
   */
  constructor(session, page, frames) {
    this.#session = session;
    this.#page = page;
    this.frames = new FrameQueue(session, frames, this);
    session.addEventListener('end', () => {
      this.#direct(null);
      page.onIdle();
    });
  }

  /** @param {Layers} state It names layers. */
  updateRenderState(state) {
    const output = this.director?.output;
    const shown = { baseLayer: state.baseLayer, layers: state.layers && [...state.layers] };
    const isSameLayer = output && !this.#requested && findAppLayer(shown)?.layer === output.layer;
    native.updateRenderState.call(this.#session, isSameLayer ? output.layers.rewrite(state) : state);
    if (isSameLayer) return;
    if (!output) return this.#direct(shown);
    // The running frame still draws into the old layer.
    this.#requested = shown;
    output.layers.cancel();
  }

  /** @type {XRFrameRequestCallback} */
  beginFrame(time, frame) {
    this.#page.activate(this);
    if (this.#requested) this.#direct(this.#requested);
    this.director?.beginFrame(time, frame);
  }

  /** @param {Layers | null} state */
  #direct(state) {
    const app = state && findAppLayer(state);
    this.director?.dispose();
    this.director = this.#requested = null;
    if (!app) return;
    const watched = this.#page.watchedOf(app.context);
    const reason = this.#whyTwoPasses(
      app,
      Boolean(watched?.context.device.ready() && watched.context.device.extension),
    );
    if (reason || !watched) return this.#page.report('two-pass', reason ?? '');
    this.director = new Director(this.#page, this.#session, app, watched.context, watched.programs);
    this.director.output.layers.rewrite(state);
  }

  /**
   * @param {AppLayer} app
   * @param {boolean} isWatched
   */
  #whyTwoPasses({ init }, isWatched) {
    if (init.textureType === 'texture-array')
      return 'the app draws into a texture-array layer, as it does with multiview of its own';
    if (this.#session.enabledFeatures?.includes('space-warp')) return "one pass would lose the session's space warp";
    if (isWatched) return null;
    return missingSupport() ?? "the app's context was made before auto.js ran, or the converter could not be loaded";
  }

  /** @param {unknown} error */
  onError(error) {
    return this.director?.onError(error) ?? 'app';
  }

  endFrame() {
    this.director?.endFrame();
    if (!this.director?.output.layers.isSwitched) this.#page.onIdle();
  }

  dispose() {
    this.#direct(null);
  }
}
