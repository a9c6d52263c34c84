import { patch } from './patch.js';
/** @import { Stereo } from '../eyes/stereo.js' */

/** Not an object literal: V8 boxes the numbers of a shape that the page has put anything else into. */
class Point {
  constructor() {
    this.x = this.y = this.z = 0.5;
  }
}

/** One pose as the app sees it. The browser checks that a view is a real one, so the left eye's plays the one view. */
class Cover {
  /** @type {XRViewerPose | null} */
  pose = null;
  /** @type {readonly XRView[]} */
  eyes = [];
  /** @type {XRRigidTransform | null} */
  transform = null;
  /** @type {XRView[]} */
  views = [];

  /** @param {() => void} onSecondView */
  constructor(onSecondView) {
    // It is past the end of the list, where only an app that counts on two views looks.
    const get = () => (onSecondView(), this.eyes[1]);
    Object.setPrototypeOf(this.views, Object.create(Array.prototype, { 1: { get } }));
  }
}

/** Shows the app one view in place of two, while a frame is drawn in one pass. The rest of a pose is left as it is. */
export class Poses {
  /** @type {Stereo | null} */
  #stereo = null;
  /** @type {Cover[]} The first `count` are in use. */
  #covers = [];
  #count = 0;
  #position = new Point();
  #projection = new Float32Array(16);
  /** Whether the app has asked for `views[1]` since `show`. */
  wantedSecondView = false;
  /** @type {WeakMap<XRSession, XRReferenceSpace>} The one that the app last asked for a pose in. */
  #spaces = new WeakMap();

  /**
   * The eyes, before the app has asked for them: it may well clear its layer first.
   * @param {XRFrame} frame
   */
  realViews(frame) {
    const space = this.#spaces.get(frame.session);
    return space && frame.getViewerPose(space)?.views;
  }

  /** @param {Stereo | null} stereo Null shows the real views again. */
  show(stereo) {
    this.#stereo = stereo;
    this.#count = 0;
    if (!stereo) return;
    this.wantedSecondView = false;
    // A copy, since an app may write to it.
    this.#projection.set(stereo.projection);
  }

  /** @param {XRView} view */
  isTheOneView(view) {
    return this.#coverOf(view) !== null;
  }

  /** @param {XRView} view */
  #coverOf(view) {
    for (let i = 0; i < this.#count; i++) if (this.#covers[i].views[0] === view) return this.#covers[i];
    return null;
  }

  /**
   * @param {XRViewerPose} pose
   * @param {readonly XRView[]} eyes
   */
  #viewsOf(pose, eyes) {
    if (!this.#stereo || eyes.length !== 2) return eyes;
    for (let i = 0; i < this.#count; i++) if (this.#covers[i].pose === pose) return this.#covers[i].views;
    const cover = (this.#covers[this.#count++] ??= new Cover(this.#onSecondView));
    cover.pose = pose;
    cover.eyes = eyes;
    cover.transform = null;
    cover.views[0] = eyes[0];
    return cover.views;
  }

  #onSecondView = () => void (this.wantedSecondView = true);

  /** @param {XRRigidTransform} left */
  #moveToOneView(left) {
    const { place } = /** @type {Stereo} */ (this.#stereo);
    const m = left.matrix;
    const position = this.#position;
    if (!place[0] && !place[2]) return left;
    position.x = m[12] + m[0] * place[0] + m[8] * place[2];
    position.y = m[13] + m[1] * place[0] + m[9] * place[2];
    position.z = m[14] + m[2] * place[0] + m[10] * place[2];
    // A real one, since the app may keep it or hand it to the browser.
    return new XRRigidTransform(position, left.orientation);
  }

  install() {
    const poses = this;
    patch(
      'XRFrame',
      'getViewerPose',
      (get) =>
        /** @this {XRFrame} */ function (/** @type {XRReferenceSpace} */ space) {
          const pose = get.call(this, space);
          poses.#spaces.set(this.session, space);
          return pose;
        },
    );
    patch(
      'XRViewerPose',
      'views',
      (get) =>
        /** @this {XRViewerPose} */ function () {
          return poses.#viewsOf(this, get.call(this));
        },
    );
    patch(
      'XRView',
      'transform',
      (get) =>
        /** @this {XRView} */ function () {
          const cover = poses.#coverOf(this);
          return cover ? (cover.transform ??= poses.#moveToOneView(get.call(this))) : get.call(this);
        },
    );
    patch(
      'XRView',
      'projectionMatrix',
      (get) =>
        /** @this {XRView} */ function () {
          return poses.#coverOf(this) ? poses.#projection : get.call(this);
        },
    );
    patch(
      'XRView',
      'requestViewportScale',
      (request) =>
        /** @this {XRView} */ function (/** @type {number} */ scale) {
          const cover = poses.#coverOf(this);
          if (cover) request.call(cover.eyes[1], scale);
          request.call(this, scale);
        },
    );
  }
}
