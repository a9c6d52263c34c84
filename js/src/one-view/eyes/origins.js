// Where a draw is, as far as its uniforms tell: no vertex is read.

import { SAME, TO_CLIP, TO_EYE } from './rules.js';
import { isAffine } from './spaces.js';
/** @import { Plan } from './learned-rules.js' */
/** @import { Field } from '../programs/layout.js' */

/**
 * Where the origin of a draw's model may be, in the eye space of its view and in the app's units, with -z ahead.
 * It cannot tell a view matrix from a model-view one, so some of these are the origin of the world.
 * @param {Field[]} fields
 * @param {Plan} plan
 * @param {Float32Array} m The draw's values.
 * @param {{ projection: ArrayLike<number>, handedness: number, inModel?: number[] }} view `inModel` is a point to take in place of the origin.
 * @param {ArrayLike<number>} [inWorld] The origin, if an instance's attributes give it.
 * @returns {number[][]}
 */
export function findOrigins(fields, plan, m, { projection, handedness, inModel = [0, 0, 0] }, inWorld) {
  /** @type {ArrayLike<number>[]} */
  const models = inWorld ? [inWorld] : [];
  /** @type {((point: ArrayLike<number>) => number[])[]} */
  const cameras = [];
  fields.forEach(({ kind, name, at }, i) => {
    if (kind !== 'matrix' || name.includes('[')) return;
    const [rule] = plan[i].rules;
    /** @type {(point: ArrayLike<number>, row: number) => number} */
    const times = (p, row) => m[at + row] * p[0] + m[at + 4 + row] * p[1] + m[at + 8 + row] * p[2] + m[at + 12 + row];
    if (rule === TO_EYE) cameras.push((p) => [times(p, 0), times(p, 1), times(p, 2) * (handedness || 1)]);
    if (rule === TO_CLIP)
      cameras.push((p) => [
        ...[0, 1].map((row) => (times(p, row) + projection[8 + row] * times(p, 3)) / projection[5 * row]),
        -times(p, 3),
      ]);
    if (!inWorld && rule === SAME && isAffine(m, at) && (m[at + 12] || m[at + 13] || m[at + 14]))
      models.push(m.subarray(at + 12, at + 15));
  });
  const own = cameras.map((camera) => camera(inModel));
  // Two cameras that disagree are a view and a model-view, and the second has the model in it already.
  const hasModelView = !inWorld && own.some((origin) => distance(origin, own[0]) > 1e-3 * (1 + Math.hypot(...origin)));
  return hasModelView || !models.length ? own : cameras.flatMap((camera) => models.map(camera));
}

/**
 * @param {number[]} a
 * @param {number[]} b
 */
export function distance(a, b) {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

/**
 * Whether a matrix ends in a projection. Moving, turning or mirroring its input keeps the angles between its rows.
 * @param {Float32Array} m
 * @param {number} at
 * @param {ArrayLike<number>} projection
 */
export function endsInProjection(m, at, projection) {
  const dot = (/** @type {number} */ a, /** @type {number} */ b) =>
    m[at + a] * m[at + b] + m[at + 4 + a] * m[at + 4 + b] + m[at + 8 + a] * m[at + 8 + b];
  const depth = dot(3, 3);
  if (!depth) return false;
  return [0, 1].every((row) => {
    const offCentre = dot(row, 3) / depth;
    const zoom = Math.sqrt(dot(row, row) / depth - offCentre ** 2);
    return Math.abs(Math.abs(offCentre) - Math.abs(projection[8 + row])) + Math.abs(zoom - projection[5 * row]) < 1e-3;
  });
}
