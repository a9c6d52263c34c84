import { native } from './native.js';
/** @import { Patches } from '../../platform/patches.js' */
/** @import { Stereo } from '../eyes/stereo.js' */
/** @import { Views } from '../view-choice.js' */
/** @import { ViewReads } from './view-reads.js' */

/**
 * @typedef {object} PoseListener
 * @property {Stereo} stereo
 * @property {(eyes: readonly XRView[]) => Views | null} onViews Gets each pose's real views, and says what the app is shown.
 * @property {() => void} onSecondViewMissed
 */

/** Not an object literal: V8 boxes the numbers of a literal that the page has put anything else into. */
class Point {
  constructor() {
    this.x = this.y = this.z = 0.5;
  }
}

/** One pose as the app sees it. The browser checks that a view is a real one, so the eyes' own objects are altered. */
class ShownPose {
  /** @type {XRViewerPose | null} */
  pose = null;
  /** @type {readonly XRView[]} */
  eyes = [];
  /** @type {Views | null} */
  shown = null;
  /** @type {readonly XRView[]} What the app gets. */
  views = [];
  /** @type {XRRigidTransform | null} The first view's. */
  transform = null;
  /** @type {XRView[]} */
  firstOnly = [];

  /** @param {() => void} onSecondView */
  constructor(onSecondView) {
    // It is past the end of the list, where only an app that counts on two views reads.
    const get = () => (onSecondView(), this.eyes[1]);
    Object.setPrototypeOf(this.firstOnly, Object.create(Array.prototype, { 1: { get } }));
  }
}

/** Shows the app the chosen views during a frame. The rest of a pose is left as it is. */
export class Poses {
  /** @type {PoseListener | null} */
  #listener = null;
  /** @type {ViewReads | null} */
  #reads = null;
  #isLogging = false;
  /** @type {ShownPose[]} The first `count` are in use. */
  #poses = [];
  #count = 0;
  #position = new Point();
  /** Copies, since an app may write to them. */
  #projections = [new Float32Array(16), new Float32Array(16)];
  /** @type {WeakMap<XRSession, XRReferenceSpace>} The one that the app last asked for a pose in. */
  #spaces = new WeakMap();

  /**
   * @param {PoseListener} listener
   * @param {ViewReads | null} reads Logs how the app reads the views.
   */
  beginFrame(listener, reads) {
    this.#listener = listener;
    this.#reads = reads;
    this.#isLogging = reads !== null;
  }

  endFrame() {
    this.#listener = this.#reads = null;
    this.#isLogging = false;
    this.#count = 0;
  }

  /**
   * Asks for a pose before the app has, which may well clear its layer first. The listener gets its views.
   * @param {XRFrame} frame
   */
  fetchViews(frame) {
    const space = this.#spaces.get(frame.session);
    return space && frame.getViewerPose(space)?.views;
  }

  /**
   * What we or an emulator read of a view is not the app's doing.
   * @param {Function} work It takes up to two arguments.
   * @returns {Function} The same, with no read logged.
   */
  unlogged(work) {
    const poses = this;
    return /** @this {unknown} */ function (/** @type {unknown} */ a, /** @type {unknown} */ b) {
      const wasLogging = poses.#isLogging;
      poses.#isLogging = false;
      try {
        return work.call(this, a, b);
      } finally {
        poses.#isLogging = wasLogging;
      }
    };
  }

  /**
   * @param {XRView} view
   * @returns {number} Its place in a pose of this frame, or -1.
   */
  indexOf(view) {
    return this.#poseOf(view)?.eyes.indexOf(view) ?? -1;
  }

  /** @param {XRView} view */
  #poseOf(view) {
    for (let i = 0; i < this.#count; i++) if (this.#poses[i].eyes.includes(view)) return this.#poses[i];
    return null;
  }

  /**
   * @param {XRViewerPose} pose
   * @param {readonly XRView[]} eyes
   */
  #viewsOf(pose, eyes) {
    const listener = this.#listener;
    if (!listener) return eyes;
    for (let i = 0; i < this.#count; i++) if (this.#poses[i].pose === pose) return this.#poses[i].views;
    const shown = listener.onViews(eyes);
    const it = (this.#poses[this.#count++] ??= new ShownPose(this.#onSecondView));
    it.pose = pose;
    it.eyes = eyes;
    it.shown = shown;
    it.transform = null;
    it.firstOnly[0] = eyes[0];
    this.#projections[0].set(listener.stereo.projection);
    this.#projections[1].set(listener.stereo.emptyProjection);
    return (it.views = shown?.count === 1 ? it.firstOnly : (this.#reads?.watch(eyes) ?? eyes));
  }

  #onSecondView = () => this.#listener?.onSecondViewMissed();

  /** @param {XRRigidTransform} left */
  #moveBehindEyes(left) {
    const { place } = /** @type {PoseListener} */ (this.#listener).stereo;
    const m = left.matrix;
    const position = this.#position;
    position.x = m[12] + m[0] * place[0] + m[8] * place[2];
    position.y = m[13] + m[1] * place[0] + m[9] * place[2];
    position.z = m[14] + m[2] * place[0] + m[10] * place[2];
    // A real one, since the app may keep it or hand it to the browser.
    return new XRRigidTransform(position, left.orientation);
  }

  /**
   * @param {XRView} view
   * @param {Function} get
   */
  #projectionOf(view, get) {
    const { shown, eyes } = this.#poseOf(view) ?? NO_POSE;
    if (shown && view === eyes[0] && shown.first !== 'left eye') return this.#projections[0];
    if (shown?.isSecondEmpty && view === eyes[1]) return this.#projections[1];
    return get.call(view);
  }

  /**
   * @param {Patches} patches
   * @param {(scale: number) => void} onViewportScale
   */
  patch(patches, onViewportScale) {
    const poses = this;
    patches.member(
      'XRFrame',
      'getViewerPose',
      (get) =>
        /** @this {XRFrame} */ function (/** @type {XRReferenceSpace} */ space) {
          const pose = get.call(this, space);
          poses.#spaces.set(this.session, space);
          return pose;
        },
    );
    patches.member(
      'XRViewerPose',
      'views',
      (get) =>
        /** @this {XRViewerPose} */ function () {
          return poses.#viewsOf(this, get.call(this));
        },
    );
    patches.member(
      'XRView',
      'transform',
      (get) =>
        /** @this {XRView} */ function () {
          const it = poses.#poseOf(this);
          const isMoved = it?.shown?.first === 'behind the eyes' && this === it.eyes[0];
          return isMoved ? (it.transform ??= poses.#moveBehindEyes(get.call(this))) : get.call(this);
        },
    );
    patches.member('XRView', 'projectionMatrix', (theirs) => {
      const get = poses.unlogged(theirs);
      return /** @this {XRView} */ function () {
        return poses.#projectionOf(this, get);
      };
    });
    patches.member(
      'XRView',
      'eye',
      (get) =>
        /** @this {XRView} */ function () {
          if (poses.#isLogging && poses.#poseOf(this)) poses.#reads?.onEyeRead();
          return get.call(this);
        },
    );
    patches.member('XRView', 'requestViewportScale', (theirs) => {
      const request = (native.requestViewportScale = poses.unlogged(theirs));
      return /** @this {XRView} */ function (/** @type {number} */ scale) {
        // Both eyes' viewports are fetched when the app asks for the first, and one pass draws them at one size.
        const eyes = poses.#poseOf(this)?.eyes;
        if (eyes?.length === 2 && this === eyes[0]) request.call(eyes[1], scale);
        request.call(this, scale);
        if (scale > 0) onViewportScale(Math.min(scale, 1));
      };
    });
  }
}

const NO_POSE = new ShownPose(() => {});
