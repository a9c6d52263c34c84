// Matrices are by columns. Eye space is WebXR's, in metres with -z ahead, unless it is said to be the app's.

/** Where the one view stands. Engines hang what follows the head on one of these, so it must be the right one. */
export const BEHIND_THE_EYES = 0;
export const AT_THE_LEFT_EYE = 1;

/** From the left eye, the view is widened to take in all that the right eye sees beyond this depth. */
const NEAREST_COVERED = 0.1;
const PARALLEL = 1e-5;

/** How an app's eye space differs from WebXR's. */
export class Units {
  /** Its units in a metre. */
  scale = 1;
  /** 1 if it looks along -z, -1 if along +z, and 0 while that is unknown. */
  handedness = 0;
}

/** The way from one camera to another that looks in the same direction. */
export class Step {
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

/** A frame's two eyes, and the one view that sees all that they do. Places are in the left eye's space. */
export class Stereo {
  projections = [new Float32Array(16), new Float32Array(16)];
  places = [new Float64Array(3), new Float64Array(3)];
  /** The left eye's matrix. */
  head = new Float32Array(16);
  projection = new Float32Array(16);
  place = new Float64Array(3);
  /** From the one view to each eye. */
  steps = [new Step(), new Step()];

  /**
   * @param {readonly XRView[]} views
   * @returns {string | null} Why no one view can stand for them.
   */
  measure(views) {
    if (views.length !== 2 || views[0].eye !== 'left' || views[1].eye !== 'right')
      return 'the session does not show just a left and a right eye';
    const [left, right] = this.projections;
    left.set(views[0].projectionMatrix);
    right.set(views[1].projectionMatrix);
    const a = views[0].transform.matrix;
    this.head.set(a);
    const b = views[1].transform.matrix;
    for (let i = 0; i < 11; i++) if (!(Math.abs(a[i] - b[i]) < PARALLEL)) return 'the eyes are not parallel';
    if (!isPlain(left) || !isPlain(right) || left[10] !== right[10] || left[14] !== right[14])
      return "the eyes' projections are not plain frusta";
    for (let i = 0; i < 3; i++) {
      this.places[1][i] = a[4 * i] * (b[12] - a[12]) + a[4 * i + 1] * (b[13] - a[13]) + a[4 * i + 2] * (b[14] - a[14]);
    }
    return null;
  }

  /**
   * Works out the one view, and the steps from it.
   * @param {number} placement
   * @param {Units} units
   */
  placeOneView(placement, units) {
    const { projection, projections, place, places } = this;
    const [left, right] = projections;
    const apart = places[1][0];
    projection.set(left);
    place.fill(0);
    for (let axis = 0; axis < 2; axis++) {
      // The tangents of the outermost planes.
      const low = Math.min((left[8 + axis] - 1) / left[5 * axis], (right[8 + axis] - 1) / right[5 * axis]);
      let high = Math.max((left[8 + axis] + 1) / left[5 * axis], (right[8 + axis] + 1) / right[5 * axis]);
      if (axis === 0 && placement === AT_THE_LEFT_EYE) high += apart / NEAREST_COVERED;
      if (axis === 0 && placement === BEHIND_THE_EYES) {
        // Where the two outer planes meet.
        place[2] = apart / (high - low);
        place[0] = -low * place[2];
      }
      projection[5 * axis] = 2 / (high - low);
      projection[8 + axis] = (high + low) / (high - low);
    }
    for (let eye = 0; eye < 2; eye++) this.steps[eye].set(projection, place, projections[eye], places[eye], units);
  }

  /**
   * @param {number} eye
   * @param {Units} units
   */
  stepToOtherEye(eye, units) {
    const { projections, places } = this;
    return new Step().set(projections[eye], places[eye], projections[1 - eye], places[1 - eye], units);
  }
}

/** @param {Float32Array} m */
function isPlain(m) {
  return (
    m[0] > 0 && m[5] > 0 && m[11] === -1 && !(m[1] || m[2] || m[3] || m[4] || m[6] || m[7] || m[12] || m[13] || m[15])
  );
}
