// The eyes, and the value that each kind of camera uniform takes from one.

import { invert, multiply, perspective, rotation, translation, transpose } from './matrix.js';

/** @import { Matrix } from './matrix.js' */

/**
 * @typedef {object} Eye
 * @property {number} index 0 is left.
 * @property {number} side From -1 for the leftmost eye to 1 for the rightmost.
 * @property {Matrix} projection
 * @property {Matrix} view
 * @property {Matrix} model
 */

export const NEAR = 0.1;
export const FAR = 20;
/** From the eyes to the middle of the mesh. */
export const DISTANCE = 2.4;
const MODEL = rotation(0.35, 0.5, 0);

/**
 * An eye that sees the unit ball. Eyes differ in position, direction and projection, and by far
 * more than on a headset, so that any value from the wrong eye shows.
 * @param {number} index
 * @param {number} side
 * @returns {Eye}
 */
function eyeAt(index, side) {
  const pose = multiply(translation(0.3 * side, 0.04 * side, DISTANCE), rotation(0.02 * side, 0.1 * side, 0.02 * side));
  const [left, right] = [0.54 - 0.04 * side, 0.54 + 0.04 * side];
  const projection = perspective({ left, right, down: 0.56, up: 0.52 + 0.01 * side, near: NEAR, far: FAR });
  return { index, side, projection, view: invert(pose), model: MODEL };
}

/** Gives the uniforms that the eyes share their value. */
export const MIDDLE_EYE = eyeAt(0, 0);

/** @param {number} views */
export function makeEyes(views) {
  return Array.from({ length: views }, (_, index) => eyeAt(index, views === 1 ? 0 : (2 * index) / (views - 1) - 1));
}

/** @type {[string, (eye: Eye) => Matrix][]} */
const TRANSFORMS = [
  ['projection', (eye) => eye.projection],
  ['view', (eye) => eye.view],
  ['model', (eye) => eye.model],
  ['modelView', (eye) => multiply(eye.view, eye.model)],
  ['viewProjection', (eye) => multiply(eye.projection, eye.view)],
  ['modelViewProjection', (eye) => multiply(eye.projection, eye.view, eye.model)],
];

/**
 * `inverseView` for `view`.
 * @param {string} role
 */
export function inverseRole(role) {
  return `inverse${role[0].toUpperCase()}${role.slice(1)}`;
}

/** By the manifest's `role`. */
export const MATRIX_ROLES = new Map(TRANSFORMS);
for (const [role, matrix] of TRANSFORMS) MATRIX_ROLES.set(inverseRole(role), (eye) => invert(matrix(eye)));
MATRIX_ROLES.set('normal', (eye) => transpose(invert(multiply(eye.view, eye.model))));

/** @type {Map<string, (eye: Eye) => number[]>} */
export const VECTOR_ROLES = new Map([
  ['eyePosition', (eye) => invert(eye.view).slice(12)],
  ['eyeDirection', (eye) => [-eye.view[2], -eye.view[6], -eye.view[10], 0]],
  ['eyeIndex', (/** @type {Eye} */ eye) => Array(4).fill(eye.index)],
]);
