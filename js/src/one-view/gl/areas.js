import { mix } from './hash.js';
/** @import { Rectangle } from '../../runtime/rectangle.js' */

/**
 * @param {Rectangle} outer
 * @param {Rectangle} inner
 */
export function contains(outer, { x, y, width, height }) {
  return x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height;
}

/**
 * @param {Rectangle} a
 * @param {Rectangle} b
 */
export function overlaps(a, b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/**
 * Hashes the part of an area that lies within an eye's viewport, measured from that viewport's corner.
 * @param {Rectangle} eye
 * @param {Rectangle} area
 */
export function hashOverlap(eye, { x, y, width, height }) {
  const across = (/** @type {number} */ at) => Math.min(Math.max(at - eye.x, 0), eye.width);
  const up = (/** @type {number} */ at) => Math.min(Math.max(at - eye.y, 0), eye.height);
  return mix(mix(mix(mix(1, across(x)), across(x + width)), up(y)), up(y + height));
}
