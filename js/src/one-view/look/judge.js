// Decides from a frame of two passes whether the left eye's draws, with their uniforms derived, give the right eye's.

import { Knowledge } from '../eyes/knowledge.js';
import { PROJECTION, SAME, TO_CLIP, TO_EYE, isEqual } from '../eyes/rules.js';
import { isAffine } from '../eyes/spaces.js';
import { mix } from '../gl/hash.js';
/** @import { Step, Stereo } from '../eyes/stereo.js' */
/** @import { Draw, Recording } from './recording.js' */

/**
 * @typedef {object} Verdict
 * @property {string | null} objection
 * @property {Knowledge} knowledge
 * @property {Draw[]} paired Left-eye draws that the right eye has too.
 * @property {Draw[]} culled Draws that one eye left out because it cannot see them.
 */

const SIDES = ['left', 'right'];
/** After this many draws of one kind with no partner and none with one, the rest are not searched for. */
const MOST_MISSES = 32;

/**
 * @param {Recording} recording
 * @param {Stereo} stereo
 * @param {Knowledge} knowledge It learns from the frame.
 * @param {boolean} isForced Learn what there is to learn, even from draws that differ.
 * @returns {Verdict}
 */
export function judge(recording, stereo, knowledge, isForced) {
  const verdict = compare(recording, stereo, knowledge, isForced);
  if (!verdict.objection) return verdict;
  // The app's world may be in other units than metres.
  const scale = apparentScale(recording.draws, stereo);
  const rescaled =
    Math.abs(scale / knowledge.units.scale - 1) > 0.005 && compare(recording, stereo, new Knowledge(scale), isForced);
  return rescaled && !rescaled.objection ? rescaled : verdict;
}

/** @type {typeof judge} */
function compare({ draws, clears }, stereo, knowledge, isForced) {
  const step = stereo.stepToOtherEye(0, knowledge.units);
  const { paired, alone } = pair(draws, knowledge, step);
  for (const draw of new Map(paired.map((it) => [it.shape, it])).values())
    knowledge.generalise(draw.shape, draw.values);

  /** @type {Verdict} */
  const verdict = {
    objection: clears[0] === clears[1] ? null : 'the eyes are cleared to different colours',
    knowledge,
    paired,
    culled: [],
  };
  for (const eye of [0, 1]) {
    const toOther = stereo.stepToOtherEye(eye, knowledge.units);
    for (const draw of alone[eye]) {
      if (isOutOfSight(draw, eye, knowledge, toOther)) {
        verdict.culled.push(draw);
        continue;
      }
      const partner = nearest(draw, alone[1 - eye]);
      verdict.objection ??= describe(draw, partner, eye, knowledge, toOther);
      if (!isForced) return verdict;
      if (eye === 0 && partner && !knowledge.knows(draw.shape))
        knowledge.learn(draw.shape, draw.values, partner.values, step);
      if (eye === 0) paired.push(draw);
    }
  }
  return verdict;
}

/** @param {Draw} draw */
function keyOf({ shape, geometry, pictures, state }) {
  return mix(mix(mix(shape.id, geometry), pictures), state);
}

/**
 * Engines may sort and cull for each eye, so a draw's partner is searched for, starting after the last one found.
 * @param {Draw[][]} draws
 * @param {Knowledge} knowledge
 * @param {Step} step From left to right.
 */
function pair([left, right], knowledge, step) {
  /** @type {Map<number, { draws: (Draw | null)[], next: number, misses: number }>} */
  const groups = new Map();
  for (const draw of right) {
    const key = keyOf(draw);
    if (!groups.get(key)?.draws.push(draw)) groups.set(key, { draws: [draw], next: 0, misses: 0 });
  }
  const findPartner = (/** @type {Draw} */ draw) => {
    const group = groups.get(keyOf(draw));
    if (!group || (!group.next && group.misses++ > MOST_MISSES)) return false;
    for (let i = 0; i < group.draws.length; i++) {
      const at = (group.next + i) % group.draws.length;
      const other = group.draws[at];
      if (other?.shape !== draw.shape || knowledge.unexplained(draw.shape, draw.values, other.values, step)) continue;
      knowledge.learn(draw.shape, draw.values, other.values, step);
      group.draws[at] = null;
      group.next = at + 1;
      return true;
    }
    return false;
  };
  /** @type {Draw[][]} */
  const [paired, leftAlone] = [[], []];
  for (const draw of left) (findPartner(draw) ? paired : leftAlone).push(draw);
  const rightAlone = [...groups.values()].flatMap((group) => group.draws.filter((draw) => draw !== null));
  return { paired, alone: [leftAlone, rightAlone] };
}

/**
 * Whether the other eye had reason to cull a draw: its origin lies ahead, and past that eye's inner edge.
 * A stereo panorama, which stands round the viewer, does not.
 * @param {Draw} draw
 * @param {number} eye
 * @param {Knowledge} knowledge
 * @param {Step} step To the other eye.
 */
function isOutOfSight({ shape, values: m }, eye, knowledge, { projection, lens, clipShift }) {
  const plan = knowledge.plan(shape);
  const matrices = shape.slots
    .map((slot, i) => ({ ...slot, rule: plan[i][0] }))
    .filter(({ kind, name }) => kind === 'matrix' && !name.includes('['));
  const models = matrices.filter(
    ({ at, rule }) => rule === SAME && isAffine(m, at) && (m[at + 12] || m[at + 13] || m[at + 14]),
  );
  const origins = models.length ? models.map(({ at }) => m.subarray(at + 12, at + 15)) : [[0, 0, 0]];
  const cameras = matrices.filter(({ rule }) => rule === TO_CLIP || rule === TO_EYE);
  return cameras.some(({ at, rule }) =>
    origins.some((origin) => {
      const row = (/** @type {number} */ i) =>
        m[at + i] * origin[0] + m[at + 4 + i] * origin[1] + m[at + 8 + i] * origin[2] + m[at + 12 + i];
      const w = rule === TO_CLIP ? row(3) : -row(2) * (knowledge.units.handedness || 1);
      const [x, y] = [0, 1].map((i) =>
        rule === TO_CLIP ? row(i) : row(i) * projection[5 * i] - w * projection[8 + i],
      );
      const isAhead = w > 0.1 * knowledge.units.scale && w > 0.2 * Math.hypot(x, y);
      const inOtherEye = (x * lens[0] + w * lens[2] + clipShift[0]) / w;
      return isAhead && (eye === 0 ? inOtherEye < -1 : inOtherEye > 1);
    }),
  );
}

/**
 * The other eye's draw that is most like this one.
 * @param {Draw} draw
 * @param {Draw[]} others
 */
function nearest(draw, others) {
  const likeness = (/** @type {Draw} */ other) =>
    draw.shape.slots.filter((slot) => isEqual(slot, draw.values, other.values)).length +
    Number(other.geometry === draw.geometry) * draw.shape.slots.length;
  const ranked = others
    .filter(({ shape }) => shape === draw.shape)
    .map((other) => ({ other, likeness: likeness(other) }));
  return ranked.sort((a, b) => b.likeness - a.likeness)[0]?.other;
}

/**
 * @param {Draw} draw
 * @param {Draw | undefined} partner
 * @param {number} eye
 * @param {Knowledge} knowledge
 * @param {Step} step
 */
function describe(draw, partner, eye, knowledge, step) {
  const { shape } = draw;
  if (!partner) return `${shape.name} draws something for the ${SIDES[eye]} eye only`;
  if (partner.pictures !== draw.pictures) {
    const samplers = shape.samplers.flatMap(({ name, size }) => Array(size).fill(name));
    const sampler =
      samplers.find((_, i) => draw.textures[i] !== partner.textures[i] || draw.textures[i].drawnIn >= 0) ?? samplers[0];
    return `"${sampler}" in ${shape.name} holds another picture for each eye`;
  }
  const slot = knowledge.unexplained(shape, draw.values, partner.values, step);
  if (slot) return `"${slot.name}" in ${shape.name} differs between the eyes by more than the camera`;
  return `${shape.name} draws each eye with ${partner.geometry === draw.geometry ? 'other GL state' : 'other vertices'}`;
}

/**
 * How many of the app's units its eyes are apart for each metre, by the first matrix that shows it.
 * @param {Draw[][]} draws
 * @param {Stereo} stereo
 */
function apparentScale([left, right], stereo) {
  const step = stereo.stepToOtherEye(0, { scale: 1, handedness: 1 });
  const moved = new Float64Array(16);
  for (const draw of left.slice(0, MOST_MISSES)) {
    for (const other of right
      .filter((it) => it.thing === draw.thing && it.shape === draw.shape)
      .slice(0, MOST_MISSES)) {
      for (const { at } of draw.shape.slots.filter(({ kind }) => kind === 'matrix')) {
        moved.set(draw.values.subarray(at, at + 16));
        const inEyeSpace = isAffine(moved, 0);
        if (!inEyeSpace) PROJECTION.apply(moved, step, draw.values);
        const gaps = moved.map((value, i) => other.values[at + i] - value);
        const scale = gaps[12] / (inEyeSpace ? step.shift[0] : step.clipShift[0]);
        const isOnlySideways = gaps.every((gap, i) => i === 12 || Math.abs(gap) < 1e-3 * Math.abs(gaps[12]));
        if (isOnlySideways && scale > 1e-3) return scale;
      }
    }
  }
  return NaN;
}
