// Engines that are known to work with one view, though they count their views. A row only chooses what is tried
// first: the trial frame checks it, and an app with no row gets one pass all the same.

import { ONE_AT_LEFT_EYE, ONE_BEHIND_EYES, UNCHANGED } from './view-choice.js';

/**
 * @typedef {object} Engine
 * @property {import('./view-choice.js').Views} views Those that leave its camera where it is with two.
 * @property {number} extraReads How often in a frame it reads the views other than by looping. More are the app's own.
 * @property {boolean} [fitsShadowsToView] Then it keeps its own views while it draws into any render target.
 */

/** @type {[(name: string, revision: number) => boolean, Engine][]} */
const ENGINES = [
  // It culls once for both eyes, and has multiview of its own.
  [(name) => /^three.*webgpu/.test(name), { views: UNCHANGED, extraReads: 0 }],
  // These revisions move the app's camera to the apex of a frustum that holds both eyes'.
  [
    (name, revision) => /^three/.test(name) && revision >= 151 && revision <= 186,
    { views: ONE_BEHIND_EYES, extraReads: 1 },
  ],
  // The others leave it at the left eye.
  [(name) => /^three/.test(name), { views: ONE_AT_LEFT_EYE, extraReads: 1 }],
  // It culls by the left eye alone, so a wider view would draw more than it did.
  [(name) => /^PlayCanvas 1\./.test(name), { views: UNCHANGED, extraReads: 0 }],
  // Its camera is at the viewer's pose. It files each view under its eye, so its reads tell nothing.
  [(name) => /^PlayCanvas/.test(name), { views: ONE_AT_LEFT_EYE, extraReads: Infinity, fitsShadowsToView: true }],
];

/**
 * @param {string | undefined} label The canvas's `data-engine`, such as `three.js r160`.
 * @param {any} globals Where three.js gave its revision before it had that attribute.
 */
export function findEngine(label, globals) {
  const revision = globals.__THREE__ ?? globals.THREE?.REVISION;
  const name = label ?? (revision ? `three.js r${revision}` : '');
  return ENGINES.find(([matches]) => matches(name, Number(/ r(\d+)/.exec(name)?.[1])))?.[1] ?? null;
}
