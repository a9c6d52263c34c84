// Matrices are by columns. Eye space is WebXR's, in metres with -z ahead, unless it is said to be the app's.

/** @import { Views } from '../view-choice.js' */

/** At the left eye, the view is widened to take in all that the right eye sees beyond this depth. */
const NEAREST_COVERED = 0.1;
/** In pixels, at the edge of the view: how far the right eye's picture may move for taking the eyes as parallel. */
const MOST_SKEW = 0.5;
/** The depth terms of a frustum that starts 10,000 km away. */
const [EMPTY_DEPTH_SCALE, EMPTY_DEPTH_OFFSET] = [-3, -4e7];

/** How an app's eye space differs from WebXR's. */
export class Units {
  /** Its units in a metre. */
  scale = 1;
  /** 1 if it looks along -z, -1 if along +z, and 0 while that is unknown. */
  handedness = 0;
}

/** What changes from one camera to another that looks in the same direction. */
export class ViewChange {
  /** The first camera's projection. */
  projection = new Float64Array(16);
  /** Clip x becomes `x * lens[0] + w * lens[2]`, and y likewise with 1 and 3. */
  lens = new Float64Array(4);
  /** What is added to a point in eye space, in the app's units. */
  shift = new Float64Array(3);
  /** The same in the app's eye space. */
  appShift = new Float64Array(3);
  /** The same in the second camera's clip space. */
  clipShift = new Float64Array(4);
  /** In radians: how far from parallel the two really are. */
  skew = 0;

  /**
   * @param {ArrayLike<number>} from A projection.
   * @param {Float64Array} fromAt Where that camera is.
   * @param {ArrayLike<number>} to
   * @param {Float64Array} toAt
   * @param {Units} units
   */
  set(from, fromAt, to, toAt, { scale, handedness }) {
    const { lens, shift, appShift, clipShift } = this;
    this.projection.set(from);
    for (let i = 0; i < 3; i++) appShift[i] = shift[i] = (fromAt[i] - toAt[i]) * scale;
    appShift[2] *= handedness || 1;
    for (let i = 0; i < 2; i++) {
      lens[i] = to[5 * i] / from[5 * i];
      lens[i + 2] = lens[i] * from[8 + i] - to[8 + i];
      clipShift[i] = to[5 * i] * shift[i] + to[8 + i] * shift[2];
    }
    clipShift[2] = to[10] * shift[2];
    clipShift[3] = -shift[2];
    return this;
  }
}

/** A frame's two eyes, and the first view that the app is shown in their place. Places are in the left eye's space. */
export class Stereo {
  projections = [new Float32Array(16), new Float32Array(16)];
  places = [new Float64Array(3), new Float64Array(3)];
  /** The left eye's matrix. */
  head = new Float32Array(16);
  /** The first view's. */
  projection = new Float32Array(16);
  place = new Float64Array(3);
  /** The right eye's, with nothing in its range of depths. */
  emptyProjection = new Float32Array(16);
  /** From the first view to each eye. */
  changes = [new ViewChange(), new ViewChange()];
  #skew = new Float64Array(1);

  /**
   * @param {readonly XRView[]} views
   * @param {number} width Of an eye, in pixels.
   * @returns {string | null} Why no one view can stand for them.
   */
  measure(views, width) {
    if (views.length !== 2 || views[0].eye !== 'left' || views[1].eye !== 'right')
      return 'the session does not show just a left and a right eye';
    const [left, right] = this.projections;
    left.set(views[0].projectionMatrix);
    right.set(views[1].projectionMatrix);
    if (!isPlain(left) || !isPlain(right) || left[10] !== right[10] || left[14] !== right[14])
      return "the eyes' projections are not plain frusta";
    const a = views[0].transform.matrix;
    const b = views[1].transform.matrix;
    this.head.set(a);
    for (let i = 0; i < 3; i++) {
      this.places[1][i] = a[4 * i] * (b[12] - a[12]) + a[4 * i + 1] * (b[13] - a[13]) + a[4 * i + 2] * (b[14] - a[14]);
    }
    let skew = 0;
    for (let i = 0; i < 11; i++) skew = Math.max(skew, Math.abs(a[i] - b[i]));
    this.#skew[0] = skew;
    const edge = (Math.abs(right[8]) + 1) / right[0];
    return (skew * (1 + edge * edge) * right[0] * width) / 2 <= MOST_SKEW ? null : 'the eyes are not parallel';
  }

  /** @param {readonly XRView[]} views Of another pose in the same frame. One in the viewer's own space says nothing of the head. */
  followHead(views) {
    const m = views[0].transform.matrix;
    if (m[0] + m[5] + m[10] < 3) this.head.set(m);
  }

  /**
   * Works out the first view, and the changes from it.
   * @param {Views['first']} kind
   * @param {Units} units
   */
  placeFirstView(kind, units) {
    const { projection, projections, place, places } = this;
    const [left, right] = projections;
    const apart = places[1][0];
    projection.set(left);
    place.fill(0);
    for (let axis = 0; axis < 2 && kind !== 'left eye'; axis++) {
      // The tangents of the left eye's planes, and of the outermost planes of both.
      const ownLow = (left[8 + axis] - 1) / left[5 * axis];
      const ownHigh = (left[8 + axis] + 1) / left[5 * axis];
      let low = Math.min(ownLow, (right[8 + axis] - 1) / right[5 * axis]);
      let high = Math.max(ownHigh, (right[8 + axis] + 1) / right[5 * axis]);
      if (kind === 'widened') {
        const margin = Math.max(ownLow - low, high - ownHigh) + (axis ? 0 : Math.abs(apart) / NEAREST_COVERED);
        low = ownLow - margin;
        high = ownHigh + margin;
      } else if (axis === 0) {
        // Where the two outer planes meet.
        place[2] = apart / (high - low);
        place[0] = -low * place[2];
      }
      projection[5 * axis] = 2 / (high - low);
      projection[8 + axis] = (high + low) / (high - low);
    }
    for (let eye = 0; eye < 2; eye++) this.changes[eye].set(projection, place, projections[eye], places[eye], units);
    this.emptyProjection.set(right);
    this.emptyProjection[10] = EMPTY_DEPTH_SCALE;
    this.emptyProjection[14] = EMPTY_DEPTH_OFFSET;
  }

  /**
   * @param {number} eye
   * @param {Units} units
   */
  changeToOtherEye(eye, units) {
    const { projections, places } = this;
    const change = new ViewChange().set(projections[eye], places[eye], projections[1 - eye], places[1 - eye], units);
    change.skew = this.#skew[0];
    return change;
  }
}

/** @param {Float32Array} m */
function isPlain(m) {
  return (
    m[0] > 0 && m[5] > 0 && m[11] === -1 && !(m[1] || m[2] || m[3] || m[4] || m[6] || m[7] || m[12] || m[13] || m[15])
  );
}
