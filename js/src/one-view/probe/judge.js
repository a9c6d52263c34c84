// Decides from a frame of two passes whether the left eye's draws, with their uniforms derived, give the right eye's.

import { LearnedRules } from '../eyes/learned-rules.js';
import { PROJECTION, isEqual } from '../eyes/rules.js';
import { isAffine } from '../eyes/spaces.js';
import { mix } from '../gl/hash.js';
import { Culling } from './culling.js';
/** @import { Stereo, ViewChange } from '../eyes/stereo.js' */
/** @import { Draw, Recording } from './recording.js' */

/**
 * @typedef {object} Verdict
 * @property {string | null} objection
 * @property {LearnedRules} learned
 * @property {Draw[]} paired Left-eye draws that the right eye has too.
 * @property {Draw[]} culled Draws that one eye left out because it cannot see them.
 * @property {boolean} cullsPerEye It left out some draws or instances.
 */

const SIDES = ['left', 'right'];
/** After this many draws of one kind with no partner and none with one, the rest are not searched for. */
const MOST_MISSES = 32;

/**
 * @param {Pick<Recording, 'draws' | 'backgrounds'>} recording
 * @param {Stereo} stereo
 * @param {LearnedRules} learned It learns from the frame.
 * @param {boolean} isForced Learn what there is to learn, even from draws that differ.
 * @returns {Verdict}
 */
export function judge(recording, stereo, learned, isForced) {
  const verdict = compare(recording, stereo, learned, isForced);
  // The app's world may be in other units than metres.
  const scale = verdict.objection ? apparentScale(recording.draws, stereo) : NaN;
  if (!(Math.abs(scale / learned.units.scale - 1) > 0.005)) return verdict;
  const rescaled = compare(recording, stereo, new LearnedRules(scale), isForced);
  return rescaled.objection ? verdict : rescaled;
}

/** @type {typeof judge} */
function compare({ draws, backgrounds }, stereo, learned, isForced) {
  const change = stereo.changeToOtherEye(0, learned.units);
  const { paired, unpaired } = pairEqualDraws(draws, learned, change);
  const generalise = () => {
    for (const draw of new Map(paired.map((it) => [it.layout, it])).values())
      learned.generalise(draw.layout, draw.values);
  };
  generalise();
  const objection = backgrounds[0] === backgrounds[1] ? null : 'the eyes are cleared to different colours';
  /** @type {Verdict} */
  const verdict = { objection, learned, paired, culled: [], cullsPerEye: false };
  const culling = new Culling(stereo, learned);

  /** @type {(left: Draw, right: Draw) => boolean} */
  const givesSamePicture = (left, right) => {
    const { layout } = left;
    const isStepped = left.geometry.mesh !== right.geometry.mesh;
    if (layout !== right.layout || left.state !== right.state || (isStepped && !isSimulatedLast(left, right, draws[0])))
      return false;
    if (left.pictures !== right.pictures && !leavesSamplersUnread(left, right, draws[0])) return false;
    if (learned.unexplained(layout, left.values, right.values, change, true)) return false;
    learned.learn(layout, left.values, right.values, change);
    if (isStepped) return learned.drawPerEye(layout);
    if (left.instances === right.instances && left.geometry.instanceData === right.geometry.instanceData) return true;
    return culling.explainsInstances(left, right) && (verdict.cullsPerEye = true);
  };
  for (const eye of [0, 1]) {
    for (const draw of unpaired[eye]) {
      const at = eye ? -1 : unpaired[1].findIndex((right) => givesSamePicture(draw, right));
      if (at >= 0) {
        unpaired[1].splice(at, 1);
        paired.push(draw);
      } else if (culling.explainsDraw(draw, eye)) {
        verdict.culled.push(draw);
        verdict.cullsPerEye = true;
      } else {
        const partner = nearest(draw, unpaired[1 - eye]);
        verdict.objection ??= describe(draw, partner, eye, learned, change);
        if (!isForced) return verdict;
        if (eye) continue;
        if (partner && !learned.knows(draw.layout)) learned.learn(draw.layout, draw.values, partner.values, change);
        paired.push(draw);
      }
    }
  }
  if (unpaired[0].length) generalise();
  return verdict;
}

/** @param {Draw} draw */
function keyOf({ layout, geometry, instances, pictures, state }) {
  return mix(mix(mix(mix(mix(layout.id, geometry.mesh), geometry.instanceData), instances), pictures), state);
}

/**
 * Pairs the draws that differ only in the camera. Engines may sort and cull for each eye, so a draw's partner is
 * searched for, starting after the last one found.
 * @param {Draw[][]} draws
 * @param {LearnedRules} learned
 * @param {ViewChange} change From left to right.
 */
function pairEqualDraws([left, right], learned, change) {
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
      if (other?.layout !== draw.layout || learned.unexplained(draw.layout, draw.values, other.values, change))
        continue;
      learned.learn(draw.layout, draw.values, other.values, change);
      group.draws[at] = null;
      group.next = at + 1;
      return true;
    }
    return false;
  };
  /** @type {Draw[][]} */
  const [paired, leftOnly] = [[], []];
  for (const draw of left) (findPartner(draw) ? paired : leftOnly).push(draw);
  const rightOnly = [...groups.values()].flatMap((group) => group.draws.filter((draw) => draw !== null));
  return { paired, unpaired: [leftOnly, rightOnly] };
}

/**
 * An engine may step its particles once for each eye. Each eye can then be given its own draw, but the right
 * eye's comes after all of the left's, so nothing else may follow it.
 * @param {Draw} left
 * @param {Draw} right
 * @param {Draw[]} leftDraws
 */
function isSimulatedLast(left, right, leftDraws) {
  return [right, ...leftDraws.slice(leftDraws.indexOf(left))].every(({ geometry }) => geometry.isSimulated);
}

/**
 * Whether the textures in which two draws differ were merely left bound. Neither eye bound them, and a
 * number that could switch the lookup off is not what it was when the program last had that texture.
 * @param {Draw} left
 * @param {Draw} right
 * @param {Draw[]} leftDraws
 */
function leavesSamplersUnread({ layout, values, sampled }, right, leftDraws) {
  return right.sampled.every(({ texture, hash, isLeftOver }, i) => {
    if (hash === sampled[i].hash) return true;
    if (!isLeftOver || !sampled[i].isLeftOver || texture === sampled[i].texture) return false;
    const user = leftDraws.findLast((draw) => draw.layout === layout && draw.sampled[i].texture === texture);
    return layout.fields.some(({ at, length, isInteger }) => {
      const isSwitch = length === 1 && (isInteger || values[at] === 0);
      return isSwitch && (user ? user.values[at] !== values[at] : values[at] === 0);
    });
  });
}

/**
 * The other eye's draw that is most like this one.
 * @param {Draw} draw
 * @param {Draw[]} others
 */
function nearest({ layout, values, geometry }, others) {
  const likeness = (/** @type {Draw} */ other) =>
    layout.fields.filter((field) => isEqual(field, values, other.values)).length +
    Number(other.geometry.mesh === geometry.mesh) * layout.fields.length;
  const ranked = others
    .filter((other) => other.layout === layout)
    .map((other) => ({ other, likeness: likeness(other) }));
  return ranked.sort((a, b) => b.likeness - a.likeness)[0]?.other;
}

/**
 * @param {Draw} draw
 * @param {Draw | undefined} partner
 * @param {number} eye
 * @param {LearnedRules} learned
 * @param {ViewChange} change From left to right.
 */
function describe(draw, partner, eye, learned, change) {
  const { layout } = draw;
  if (!partner) return `${layout.name} draws something for the ${SIDES[eye]} eye only`;
  const sampler = draw.sampled.find(({ hash }, i) => hash !== partner.sampled[i].hash);
  if (sampler) return `"${sampler.name}" in ${layout.name} holds another picture for each eye`;
  const [left, right] = eye ? [partner, draw] : [draw, partner];
  const field = learned.unexplained(layout, left.values, right.values, change);
  if (field) return `"${field.name}" in ${layout.name} differs between the eyes by more than the camera`;
  return `${layout.name} draws each eye with ${partner.state === draw.state ? 'other vertices' : 'other GL state'}`;
}

/**
 * How many of the app's units its eyes are apart for each metre, by the first matrix that shows it.
 * @param {Draw[][]} draws
 * @param {Stereo} stereo
 */
function apparentScale([left, right], stereo) {
  const change = stereo.changeToOtherEye(0, { scale: 1, handedness: 1 });
  const moved = new Float64Array(16);
  for (const draw of left.slice(0, MOST_MISSES)) {
    const others = right.filter((it) => it.identity === draw.identity && it.layout === draw.layout);
    for (const other of others.slice(0, MOST_MISSES)) {
      for (const { at } of draw.layout.fields.filter(({ kind }) => kind === 'matrix')) {
        moved.set(draw.values.subarray(at, at + 16));
        const inEyeSpace = isAffine(moved, 0);
        if (!inEyeSpace) PROJECTION.apply(moved, change, draw.values);
        const gaps = moved.map((value, i) => other.values[at + i] - value);
        const scale = gaps[12] / (inEyeSpace ? change.shift[0] : change.clipShift[0]);
        const isOnlySideways = gaps.every((gap, i) => i === 12 || Math.abs(gap) < 1e-3 * Math.abs(gaps[12]));
        if (isOnlySideways && scale > 1e-3) return scale;
      }
    }
  }
  return NaN;
}
