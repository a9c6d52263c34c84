// Draws both eyes of an unchanged WebXR app from the draws of one view. docs/architecture.md follows a frame through it.

import { Patches } from '../platform/patches.js';
import { runSelfTest } from '../platform/self-test.js';
import { missingSupport, withScratchContext } from '../platform/support.js';
import { WatchedContext } from './gl/context.js';
import { ProgramCache } from './programs/cache.js';
import { Session } from './session.js';
import { patchLayers } from './xr/layers.js';
import { Poses } from './xr/poses.js';
/** @import { BackgroundConverter } from '../converter/background.js' */
/** @import { SelfTest } from '../platform/self-test.js' */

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

/** @typedef {{ context: WatchedContext, programs: ProgramCache }} Watched */

/** What the sessions of a page share. */
export class Page {
  poses = new Poses();
  /** @type {Session | null} The one that last had a frame. */
  #active = null;
  /** @type {WeakMap<XRSession, Session>} */
  #sessions = new WeakMap();
  /** @type {WeakMap<object, Watched>} By the app's context. */
  #watched = new WeakMap();
  /** @type {WeakRef<WebGL2RenderingContext>[]} */
  #contexts = [];
  #patches = new Patches();
  /** @type {object | undefined} The `XRSession` class that carries the patches. */
  #patched;
  /** @type {SelfTest | undefined} */
  #selfTest;
  /** @type {(() => void) | null} Set from `uninstall` until that is done. */
  #onUninstalled = null;
  #isUninstalled = false;
  #converter;

  /**
   * @param {BackgroundConverter} converter
   * @param {Settings} settings
   * @param {() => Status} status
   * @param {(way: Way, reason: string) => void} report
   */
  constructor(converter, settings, status, report) {
    this.#converter = converter;
    this.settings = settings;
    this.status = status;
    this.report = report;
  }

  /** That of the session that last had a frame. */
  get director() {
    return this.#active?.director ?? null;
  }

  /** @param {Session} session */
  activate(session) {
    if (!this.#isUninstalled) this.#active = session;
  }

  /** @param {XRSession} session */
  sessionOf(session) {
    return this.#isUninstalled ? undefined : this.#sessions.get(session);
  }

  /** @param {object} gl */
  watchedOf(gl) {
    return this.#watched.get(gl);
  }

  /** The device's answers, which are asked for once. */
  selfTest() {
    return (this.#selfTest ??= withScratchContext(runSelfTest));
  }

  /** @param {WebGL2RenderingContext} gl A new context, which the app has not used. */
  watch(gl) {
    if (this.#isUninstalled || missingSupport()) return;
    try {
      this.patchWebXr();
      const context = new WatchedContext(gl);
      this.#watched.set(gl, { context, programs: new ProgramCache(context.router, this.#converter) });
      this.#contexts.push(new WeakRef(gl));
    } catch (error) {
      console.warn('glsl-multiview could not follow this context, so it is drawn in two passes.', error);
    }
  }

  /** An emulator may bring WebXR after this script has run, so this is tried again with each context. */
  patchWebXr() {
    const XRSession = Reflect.get(globalThis, 'XRSession');
    if (!XRSession || XRSession === this.#patched) return;
    this.#patched = XRSession;
    const page = this;
    const patches = this.#patches;
    const { requestAnimationFrame, cancelAnimationFrame } = XRSession.prototype;
    for (const name of ['requestSession', 'offerSession']) {
      patches.member(
        'XRSystem',
        name,
        (request) =>
          /** @this {XRSystem} */ async function (
            /** @type {XRSessionMode} */ mode,
            /** @type {XRSessionInit} */ init,
          ) {
            const coming = request.call(this, mode, init);
            if (mode === 'inline') return coming;
            page.#getReady();
            const session = await coming;
            page.#sessions.set(session, new Session(session, page, { requestAnimationFrame, cancelAnimationFrame }));
            return session;
          },
      );
    }
    patches.member(
      'XRSession',
      'requestAnimationFrame',
      (request) =>
        /** @this {XRSession} */ function (/** @type {XRFrameRequestCallback} */ callback) {
          const frames = typeof callback === 'function' && page.sessionOf(this)?.frames;
          return frames ? frames.request(callback) : request.call(this, callback);
        },
    );
    patches.member(
      'XRSession',
      'cancelAnimationFrame',
      (cancel) =>
        /** @this {XRSession} */ function (/** @type {number} */ handle) {
          const frames = page.#sessions.get(this)?.frames;
          return frames ? frames.cancel(handle) : cancel.call(this, handle);
        },
    );
    this.poses.patch(patches, (scale) => this.director?.output.scale.request(scale));
    patchLayers(patches, this);
  }

  /** Does what would stall a frame, while the session is being set up. */
  #getReady() {
    if (!this.#contexts.length || this.#isUninstalled) return;
    this.#converter.start();
    try {
      this.selfTest();
    } catch (error) {
      this.#selfTest = { renderer: `a device that threw ${error}`, extension: null, targets: [] };
    }
  }

  /** @param {() => void} onUninstalled Runs once the app's own layer is shown and the hooks are off. */
  uninstall(onUninstalled) {
    this.#onUninstalled = onUninstalled;
    this.settings.force = 'two-pass';
    this.settings.version++;
    if (!this.director) this.onIdle();
  }

  /** No frame is running, and no layer of ours is shown. */
  onIdle() {
    if (!this.#onUninstalled || this.#isUninstalled) return;
    this.#isUninstalled = true;
    this.#active?.dispose();
    this.#active = null;
    for (const reference of this.#contexts.splice(0)) {
      const watched = this.#watched.get(reference.deref() ?? {});
      watched?.programs.dispose();
      watched?.context.dispose();
    }
    this.#watched = new WeakMap();
    this.#patches.removeAll();
    this.#onUninstalled();
  }
}
