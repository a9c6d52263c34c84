// Shows an unchanged WebXR app one view, and draws both eyes from it in one pass. docs/architecture.md has the map.

import { Director } from './director.js';
import { WatchedContext } from './gl/context.js';
import { FrameQueue } from './xr/frames.js';
import { installLayers } from './xr/layers.js';
import { patch } from './xr/patch.js';
import { Poses } from './xr/poses.js';
/** @import { Converter } from '../converter/converter.js' */

/** @typedef {'one-pass' | 'two-pass'} Way */

/**
 * @typedef {object} Status
 * @property {Way} way How the eyes are drawn.
 * @property {string} reason Why, for people to read.
 */

/**
 * @typedef {object} Settings
 * @property {Way | null} force
 * @property {boolean} readout
 * @property {number} version Raise it to have the app judged afresh.
 */

/** What the sessions of a page share. */
export class Page {
  /** @type {WeakMap<object, WatchedContext>} */
  contexts = new WeakMap();
  poses = new Poses();
  /** @type {Director | null} That of the session that last had a frame. */
  active = null;
  /** @type {WeakMap<XRSession, { director: Director, frames: FrameQueue }>} */
  #sessions = new WeakMap();
  /** @type {object | undefined} The `XRSession` class that carries the patches. */
  #patched;

  /**
   * @param {() => Converter} getConverter
   * @param {Settings} settings
   * @param {() => Status} status
   * @param {(way: Way, reason: string) => void} report
   */
  constructor(getConverter, settings, status, report) {
    this.getConverter = getConverter;
    this.settings = settings;
    this.status = status;
    this.report = report;
  }

  /**
   * Call it with each WebGL2 context before the app has used it.
   * @param {WebGL2RenderingContext} gl
   */
  watch(gl) {
    if (this.contexts.has(gl) || !this.patchWebXr()) return;
    const hasMultiview = gl
      .getSupportedExtensions()
      ?.some((name) => name === 'OVR_multiview2' || name === 'OCULUS_multiview');
    if (hasMultiview) this.contexts.set(gl, new WatchedContext(gl));
  }

  /** @param {any} context */
  whyUnwatched(context) {
    const probe = context.texStorage3D ? context : new OffscreenCanvas(1, 1).getContext('webgl2');
    if (!probe?.getSupportedExtensions()?.some((/** @type {string} */ name) => name.includes('multiview')))
      return 'the browser has no multiview';
    return "the app's context was made before auto.js ran, or the converter could not be loaded";
  }

  /**
   * An emulator may bring WebXR after this script has run, so this is tried again with each context.
   * @returns {boolean} Whether there is any WebXR.
   */
  patchWebXr() {
    const Session = Reflect.get(globalThis, 'XRSession');
    if (!Session || Session === this.#patched) return Boolean(Session);
    this.#patched = Session;
    const page = this;
    const { requestAnimationFrame, cancelAnimationFrame } = Session.prototype;
    for (const name of ['requestSession', 'offerSession'])
      patch(
        'XRSystem',
        name,
        (request) =>
          /** @this {XRSystem} */ async function (
            /** @type {XRSessionMode} */ mode,
            /** @type {XRSessionInit} */ init,
          ) {
            const session = await request.call(this, mode, init);
            if (mode !== 'inline') page.#direct(session, { requestAnimationFrame, cancelAnimationFrame });
            return session;
          },
      );
    patch(
      'XRSession',
      'requestAnimationFrame',
      (request) =>
        /** @this {XRSession} */ function (/** @type {XRFrameRequestCallback} */ callback) {
          const frames = typeof callback === 'function' && page.#sessions.get(this)?.frames;
          return frames ? frames.request(callback) : request.call(this, callback);
        },
    );
    patch(
      'XRSession',
      'cancelAnimationFrame',
      (cancel) =>
        /** @this {XRSession} */ function (/** @type {number} */ handle) {
          const frames = page.#sessions.get(this)?.frames;
          return frames ? frames.cancel(handle) : cancel.call(this, handle);
        },
    );
    this.poses.install();
    installLayers(this);
    return true;
  }

  /** @param {XRSession} session */
  directorOf(session) {
    return this.#sessions.get(session)?.director;
  }

  /**
   * @param {XRSession} session
   * @param {Pick<XRSession, 'requestAnimationFrame' | 'cancelAnimationFrame'>} native
   */
  #direct(session, native) {
    const director = new Director(session, this);
    this.#sessions.set(session, { director, frames: new FrameQueue(session, native, director) });
  }
}
