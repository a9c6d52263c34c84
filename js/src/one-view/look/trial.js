// An app may do something else when it is shown one view: hang what follows the head elsewhere, or draw
// nothing. So the first frame of one pass is held against the two passes before it, in whatever stood still.

import { SAME, isEqual, misfit } from '../eyes/rules.js';
/** @import { Knowledge } from '../eyes/knowledge.js' */
/** @import { Step } from '../eyes/stereo.js' */
/** @import { Draw } from './recording.js' */

/**
 * A change that came with the one view, or by chance at the same time.
 * @typedef {object} Suspicion
 * @property {string} objection
 * @property {(left: Draw[]) => boolean} isBorneOut Takes the next frame of two passes. The change is the view's fault if it is gone there.
 */

/**
 * @param {Draw[][]} looks The left eye's draws in the last two frames.
 * @param {Draw[]} tried The one view's.
 * @param {Knowledge} knowledge
 * @param {Step} step From the one view to the left eye.
 * @returns {Suspicion | null}
 */
export function compareWithLooks([earlier, later], tried, knowledge, step) {
  const enough = Math.min(earlier.length, later.length) / 2;
  if (tried.length < enough)
    return {
      objection: 'the app leaves things out when it is shown one view',
      isBorneOut: (left) => left.length >= enough,
    };

  const [before, now] = [byThing(earlier), byThing(tried)];
  for (const [thing, draws] of byThing(later)) {
    const [older, newer] = [before.get(thing), now.get(thing)];
    if (older?.length !== draws.length || !newer) continue;
    const { shape, readsThisFrame } = draws[0];
    const plan = knowledge.plan(shape);
    for (const [i, slot] of shape.slots.entries()) {
      const [rule] = plan[i];
      if (!slot.isRead || shape.restless.has(slot)) continue;
      // One object's own values go when it leaves the view, and an engine may fit its shadow maps to the view.
      if (rule === SAME && (readsThisFrame || draws.some(({ values }) => !isEqual(slot, values, draws[0].values))))
        continue;
      const still = draws.filter(({ values }, at) => isEqual(slot, values, older[at].values));
      const missing = findMissing(still, newer, (draw, one) => misfit(rule, slot, one.values, draw.values, step) <= 1);
      if (!missing) continue;
      return {
        objection: `"${slot.name}" in ${shape.name} changes when the app is shown one view`,
        isBorneOut(left) {
          const isBack = left.some(
            (draw) => draw.shape === shape && draw.thing === thing && isEqual(slot, draw.values, missing.values),
          );
          if (!isBack) shape.restless.add(slot);
          return isBack;
        },
      };
    }
  }
  return null;
}

/** @param {Draw[]} draws */
function byThing(draws) {
  /** @type {Map<number, Draw[]>} */
  const groups = new Map();
  for (const draw of draws) if (!groups.get(draw.thing)?.push(draw)) groups.set(draw.thing, [draw]);
  return groups;
}

/**
 * The first of `wanted` that nothing in `among` matches. The two are mostly in the same order.
 * @param {Draw[]} wanted
 * @param {Draw[]} among
 * @param {(wanted: Draw, candidate: Draw) => boolean} matches
 */
function findMissing(wanted, among, matches) {
  let last = 0;
  return wanted.find((draw) => {
    const found = among.findIndex((_, i) => matches(draw, among[(last + i) % among.length]));
    last += found;
    return found < 0;
  });
}
