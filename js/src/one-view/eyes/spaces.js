/** @import { ViewChange } from './stereo.js' */
/** @import { Field } from '../programs/layout.js' */

/**
 * A guess at the space that a point is in, told by the matrices that are set beside it. WebXR says how far
 * an eye is from the first view, but only those matrices say which way that is in the app's own world.
 */
export class Space {
  /**
   * @param {Field | null} toEye Takes some space to eye or clip space, and is undone. Null starts in eye space.
   * @param {Field | null} onward Is applied after that, as a model matrix or a camera's own matrix is.
   */
  constructor(toEye, onward) {
    this.toEye = toEye;
    this.onward = onward;
  }

  /**
   * Where the second camera of a view change is in this space, from the first.
   * @param {Float32Array} values Those of a draw from the first camera.
   * @param {ViewChange} change
   * @param {Float64Array} out Three numbers.
   */
  offset(values, change, out) {
    const { shift, appShift, projection } = change;
    const { toEye, onward } = this;
    for (let i = 0; i < 3; i++) out[i] = -appShift[i];
    if (toEye && !isAffine(values, toEye.at)) {
      out[0] = -(projection[0] * shift[0] + projection[8] * shift[2]);
      out[1] = -(projection[5] * shift[1] + projection[9] * shift[2]);
      out[2] = shift[2];
    }
    if (toEye) undo(values, toEye.at, out);
    if (onward) apply(values, onward.at, out, 0);
  }

  /**
   * Where the camera of a draw is in this space.
   * @param {Float32Array} values
   * @param {Float64Array} out
   */
  camera(values, out) {
    const { toEye, onward } = this;
    out.fill(0);
    if (toEye) {
      for (let i = 0; i < 3; i++) out[i] = -values[toEye.at + 12 + (i < 2 ? i : thirdRow(values, toEye.at))];
      undo(values, toEye.at, out);
    }
    if (onward) apply(values, onward.at, out, 1);
  }
}

/** More would make too many guesses. Engines set their cameras among the first. */
const MOST_MATRICES = 8;

/**
 * Every guess, the simplest first.
 * @param {Field[]} fields
 */
export function possibleSpaces(fields) {
  const matrices = fields.filter((field) => field.kind === 'matrix' && !field.name.includes('['));
  matrices.sort((a, b) => Number(b.isRead) - Number(a.isRead)).splice(MOST_MATRICES);
  return [
    ...matrices.map((matrix) => new Space(matrix, null)),
    ...matrices.map((matrix) => new Space(null, matrix)),
    ...matrices.flatMap((toEye) =>
      matrices.filter((other) => other !== toEye).map((onward) => new Space(toEye, onward)),
    ),
  ];
}

/**
 * @param {ArrayLike<number>} m
 * @param {number} at
 */
export function isAffine(m, at) {
  return Math.abs(m[at + 3]) + Math.abs(m[at + 7]) + Math.abs(m[at + 11]) < 1e-12;
}

/**
 * Depth is z in eye space, and w in clip space.
 * @param {Float32Array} m
 * @param {number} at
 */
function thirdRow(m, at) {
  return isAffine(m, at) ? 2 : 3;
}

/**
 * Multiplies `v` by an affine matrix, in place.
 * @param {Float32Array} m
 * @param {number} at
 * @param {Float64Array} v
 * @param {number} w
 */
function apply(m, at, v, w) {
  const x = v[0];
  const y = v[1];
  const z = v[2];
  for (let i = 0; i < 3; i++) v[i] = m[at + i] * x + m[at + 4 + i] * y + m[at + 8 + i] * z + m[at + 12 + i] * w;
}

/**
 * Finds the direction that a matrix takes to `v`, in place. The columns of an inverse are the cross products of the rows.
 * @param {Float32Array} m
 * @param {number} at
 * @param {Float64Array} v
 */
function undo(m, at, v) {
  const third = at + thirdRow(m, at);
  const x = v[0];
  const y = v[1];
  const z = v[2];
  let determinant = 0;
  for (let i = 0; i < 3; i++) {
    const j = 4 * ((i + 1) % 3);
    const k = 4 * ((i + 2) % 3);
    const secondByThird = m[at + 1 + j] * m[third + k] - m[at + 1 + k] * m[third + j];
    const thirdByFirst = m[third + j] * m[at + k] - m[third + k] * m[at + j];
    const firstBySecond = m[at + j] * m[at + 1 + k] - m[at + k] * m[at + 1 + j];
    v[i] = secondByThird * x + thirdByFirst * y + firstBySecond * z;
    determinant += m[at + 4 * i] * secondByThird;
  }
  for (let i = 0; i < 3; i++) v[i] = determinant ? v[i] / determinant : 0;
}
