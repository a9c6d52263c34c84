// An app may do something else when its views are changed: hang what follows the head elsewhere, stop a clock, or draw
// nothing. So the first frame of one pass must go on as the two probe frames before it were going.

import { distance, findOrigins } from '../eyes/origins.js';
import { SAME, isEqual } from '../eyes/rules.js';
/** @import { LearnedRules, Plan } from '../eyes/learned-rules.js' */
/** @import { Field } from '../programs/layout.js' */
/** @import { Draw } from './recording.js' */

/**
 * One frame, as the first view had it.
 * @typedef {object} Snapshot
 * @property {Draw[]} draws
 * @property {number} time
 * @property {Float32Array} head The left eye's matrix.
 * @property {Float32Array} projection The first view's.
 * @property {ArrayLike<number>} place Where the first view is from the left eye, in metres.
 */

/** @typedef {{ toHead: number[], toRoom: number[] }} Position An origin from the left eye, and in the reference space. */

/** @typedef {(draw: Draw, frame: number, inModel?: number[]) => Position[]} Locate */

/** A point of a model that any turn moves. */
const OFF_EVERY_AXIS = [0.3, 0.5, 0.7];
/** In metres, and of the distance: how far an origin may stray from its course. */
const SLACK = 0.002;
/** Of a value's size: how far it may stray, and how far rounding moves it. */
const VALUE_SLACK = 1e-3;
const STILL = 1e-5;
/** In clip space. Nearer the edge, a model may have been culled. */
const INSIDE = 0.8;
/** Of a group of like draws, which keeps the search short. */
const MOST_CHECKED = 64;

/**
 * @param {Snapshot[]} frames Two probe frames, and the trial.
 * @param {LearnedRules} learned
 * @returns {string | null} What changed.
 */
export function findReaction(frames, learned) {
  const [earlier, later, tried] = frames.map(({ draws }) => draws.length);
  if (tried < Math.min(earlier, later) / 2) return 'the app leaves things out when its views are changed';
  const groups = frames.map(({ draws }) => groupByIdentity(draws));
  const headMotions = [1, 2].map((i) => gap(frames[i - 1].head, frames[i].head));
  // What moves by the clock goes further in a frame that comes late.
  const mostSteps = Math.max(1, (frames[2].time - frames[1].time) / Math.max(frames[1].time - frames[0].time, 1));
  for (const [identity, draws] of groups[1]) {
    const [older, newer] = [groups[0].get(identity), groups[2].get(identity)];
    if (older?.length !== draws.length || !newer || newer.length < draws.length) continue;
    const { layout } = draws[0];
    const plan = learned.plan(layout);
    const group = [older, draws, newer];
    /** @type {Locate} */
    const locate = (draw, frame, inModel) => positionsOf(draw, frames[frame], plan, learned.units, inModel);
    if (hasJumped(group, frames[1].projection, locate, mostSteps))
      return `${layout.name} draws elsewhere when the app's views are changed`;
    if (newer.length === 1 && hasStopped(group, locate))
      return `${layout.name} stops moving when the app's views are changed`;
    const field = layout.fields.find(
      (it, i) => it.isRead && plan[i].rules[0] === SAME && breaksTrend(it, group, headMotions, mostSteps),
    );
    if (field) return `"${field.name}" in ${layout.name} changes when the app's views are changed`;
  }
  return null;
}

/** @param {Draw[]} draws */
function groupByIdentity(draws) {
  /** @type {Map<number, Draw[]>} */
  const groups = new Map();
  for (const draw of draws) if (!groups.get(draw.identity)?.push(draw)) groups.set(draw.identity, [draw]);
  return groups;
}

/**
 * @param {Draw} draw
 * @param {Snapshot} frame
 * @param {Plan} plan
 * @param {LearnedRules['units']} units
 * @param {number[]} [inModel]
 * @returns {Position[]}
 */
function positionsOf({ layout, values }, { head, projection, place }, plan, { scale, handedness }, inModel) {
  return findOrigins(layout.fields, plan, values, { projection, handedness, inModel }).map((origin) => {
    const toHead = origin.map((value, i) => value / scale + place[i]);
    const toRoom = [0, 1, 2].map(
      (i) => head[i] * toHead[0] + head[4 + i] * toHead[1] + head[8 + i] * toHead[2] + head[12 + i],
    );
    return { toHead, toRoom };
  });
}

/**
 * Whether a model that moved or turned by itself now stands still.
 * @param {Draw[][]} group One draw, in each of the frames.
 * @param {Locate} locate
 */
function hasStopped(group, locate) {
  const [first, second, third] = group.map(([draw], frame) => locate(draw, frame, OFF_EVERY_AXIS));
  return second.some(({ toHead, toRoom }, i) => {
    if (!first[i] || !third[i]) return false;
    const moved = Math.min(distance(first[i].toHead, toHead), distance(first[i].toRoom, toRoom));
    return moved > (SLACK / 10) * Math.max(1, Math.hypot(...toHead)) && distance(toRoom, third[i].toRoom) < moved / 50;
  });
}

/**
 * Whether a model has left its course, both relative to the head and relative to the room.
 * @param {Draw[][]} group Like draws, in each of the frames.
 * @param {Float32Array} projection The left eye's.
 * @param {Locate} locate
 * @param {number} mostSteps
 */
function hasJumped([older, draws, newer], projection, locate, mostSteps) {
  /** @type {Position[][]} */
  const located = [];
  const every = Math.ceil(draws.length / MOST_CHECKED);
  return draws.some((draw, index) => {
    if (index % every) return false;
    const [first, second] = [locate(older[index], 0), locate(draw, 1)];
    return second.some((position, i) => {
      if (first.length !== second.length || !isWellInView(position.toHead, projection)) return false;
      // The order is mostly the same, so the search starts where this draw was.
      return !newer.some((_, offset) => {
        const at = (index + offset) % newer.length;
        located[at] ??= locate(newer[at], 2);
        return located[at].some((third) => isOnCourse(first[i], position, third, mostSteps));
      });
    });
  });
}

/**
 * @param {number[]} point In eye space.
 * @param {Float32Array} projection
 */
function isWellInView([x, y, z], projection) {
  return [x, y].every((value, i) => Math.abs(projection[5 * i] * value + projection[8 + i] * z) < -z * INSIDE);
}

/**
 * @param {Position} first
 * @param {Position} second
 * @param {Position} third
 * @param {number} mostSteps How many times it may have repeated its step from the first to the second.
 */
function isOnCourse(first, second, third, mostSteps) {
  const slack = SLACK * Math.max(1, Math.hypot(...second.toHead));
  return /** @type {const} */ (['toHead', 'toRoom']).some((key) => {
    const [from, to] = [second[key], third[key]];
    const step = from.map((value, i) => value - first[key][i]);
    const length = Math.hypot(...step);
    const along = length && step.reduce((sum, value, i) => sum + value * (to[i] - from[i]), 0) / length ** 2;
    const steps = Math.min(Math.max(along, 1), mostSteps);
    const expected = from.map((value, i) => value + steps * step[i]);
    // It may stop, turn, or go a step further.
    return distance(to, expected) <= length + slack;
  });
}

/**
 * Whether a value that a group shares has leapt, or has stopped as a clock may.
 * @param {Field} field
 * @param {Draw[][]} group
 * @param {number[]} headMotions Up to the second frame, and from it. A normal matrix or a light's direction follows the head.
 * @param {number} mostSteps
 */
function breaksTrend(field, group, [earlierMotion, motion], mostSteps) {
  if (!group.every((draws) => draws.every(({ values }) => isEqual(field, values, draws[0].values)))) return false;
  /** @type {(from: number, length: number) => { before: number, now: number, size: number }} */
  const measure = (from, length) => {
    const [first, second, third] = group.map(([{ values }]) =>
      values.subarray(field.at + from, field.at + from + length),
    );
    return { before: gap(first, second), now: gap(second, third), size: Math.max(...second.map(Math.abs)) };
  };
  const { before, now, size } = measure(0, field.length);
  if (!field.isInteger && before > STILL * size && now === 0) return true;
  if (field.kind === 'matrix' && earlierMotion > 10 * STILL) {
    // A shadow map that is fitted to the view moves with the head, but keeps its scale.
    const axes = measure(0, 12);
    if (axes.before < STILL * axes.size && axes.now > VALUE_SLACK * axes.size) return true;
  }
  return now > (3 + mostSteps) * before + VALUE_SLACK * size + 4 * motion * Math.max(size, 1);
}

/**
 * @param {Float32Array} a
 * @param {Float32Array} b
 */
function gap(a, b) {
  return Math.max(...a.map((value, i) => Math.abs(value - b[i])));
}
