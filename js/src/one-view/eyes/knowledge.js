import { PLAIN_RULES, PROJECTION, SAME, TO_CLIP, TO_EYE, isEqual, misfit, movesWithEye } from './rules.js';
import { isAffine, possibleSpaces } from './spaces.js';
import { Units } from './stereo.js';
/** @import { Rule } from './rules.js' */
/** @import { Step } from './stereo.js' */
/** @import { Shape, Slot } from '../look/shape.js' */

/** @typedef {{ rule: Rule, cost: number }} Candidate A rule that has fitted every pair of draws so far. */

/**
 * For each slot of a program, the rules that it may follow, the likeliest first.
 * @typedef {Rule[][]} Plan
 */

const camera = new Float64Array(3);

/** What the app's two passes have shown of how its uniforms follow from the eye. A failed look starts it afresh. */
export class Knowledge {
  units = new Units();
  /** @type {WeakMap<Shape, Candidate[][]>} By slot. */
  #candidates = new WeakMap();
  /** @type {WeakMap<Shape, Rule[][]>} */
  #everyRule = new WeakMap();
  /** @type {Map<string, Rule>} The last rule seen under each name, for programs that no look has seen yet. */
  #byName = new Map();

  constructor(scale = 1) {
    this.units.scale = scale;
  }

  /** @param {Shape} shape */
  knows(shape) {
    return this.#candidates.has(shape);
  }

  /**
   * The first slot whose two values no rule joins.
   * @param {Shape} shape
   * @param {Float32Array} left
   * @param {Float32Array} right
   * @param {Step} step
   */
  unexplained(shape, left, right, step) {
    const known = this.#candidates.get(shape);
    return shape.slots.find((slot, i) => {
      if (!slot.isRead) return false;
      const fits = (/** @type {Rule} */ rule) => misfit(rule, slot, left, right, step) <= 1;
      return known
        ? !known[i].some(({ rule }) => fits(rule))
        : !fits(SAME) && !this.#possibleRules(shape)[i].some(fits);
    });
  }

  /**
   * Keeps the rules that fit one more pair of draws. A slot that none fits keeps those that it had.
   * @param {Shape} shape
   * @param {Float32Array} left
   * @param {Float32Array} right
   * @param {Step} step
   */
  learn(shape, left, right, step) {
    const known = this.#candidates.get(shape) ?? [];
    this.#candidates.set(shape, known);
    shape.slots.forEach((slot, i) => {
      if (known[i]?.length === 1) return;
      const rules = known[i] ? [] : isEqual(slot, left, right) ? [SAME] : this.#possibleRules(shape)[i];
      const fitting = (known[i] ?? rules.map((rule) => ({ rule, cost: 0 }))).filter((candidate) => {
        const error = misfit(candidate.rule, slot, left, right, step);
        // Rounding must not choose between rules that are as good as each other.
        candidate.cost += Math.floor(error * 10) + Number(isAwayFromCamera(candidate.rule, slot, left));
        return error <= 1;
      });
      known[i] = fitting.length ? fitting.sort((a, b) => a.cost - b.cost) : (known[i] ?? [{ rule: SAME, cost: 0 }]);
    });
  }

  /**
   * Draws the conclusions that reach beyond one program.
   * @param {Shape} shape One that it knows.
   * @param {Float32Array} values Of one of its draws.
   */
  generalise(shape, values) {
    const plan = this.plan(shape);
    shape.slots.forEach((slot, i) => {
      // An engine leaves a camera at zero in the programs that it thinks have no use for it.
      if (plan[i][0] !== SAME) this.#byName.set(slot.name, plan[i][0]);
    });
    this.units.handedness ||= handedness(shape.slots, plan, values);
  }

  /**
   * What it knows of a program, or else a guess by the names of its uniforms.
   * @param {Shape} shape
   * @returns {Plan}
   */
  plan(shape) {
    const known = this.#candidates.get(shape);
    if (known) return known.map((candidates) => candidates.map(({ rule }) => rule));
    return shape.slots.map((slot, i) => {
      const like = this.#byName.get(slot.name);
      return [(like && this.#possibleRules(shape)[i].find((rule) => isAlike(rule, like))) ?? SAME];
    });
  }

  /** @param {Shape} shape */
  #possibleRules(shape) {
    let rules = this.#everyRule.get(shape);
    if (rules) return rules;
    const spaces = possibleSpaces(shape.slots);
    /** @type {Map<Slot['kind'], Rule[]>} */
    const byKind = new Map();
    for (const kind of /** @type {const} */ (['matrix', 'vector', 'other'])) {
      const moving =
        kind === 'other' ? [] : [1, -1].flatMap((sign) => spaces.map((space) => movesWithEye(kind, space, sign)));
      byKind.set(kind, [...PLAIN_RULES[kind], ...moving]);
    }
    this.#everyRule.set(shape, (rules = shape.slots.map(({ kind }) => byKind.get(kind) ?? [])));
    return rules;
  }
}

/**
 * @param {Rule} a
 * @param {Rule} b Of another program.
 */
function isAlike(a, b) {
  return (
    a.glsl === b.glsl &&
    a.space?.toEye?.name === b.space?.toEye?.name &&
    a.space?.onward?.name === b.space?.onward?.name
  );
}

/**
 * Several spaces may differ by no more than a shift. A point that moves with the eye is most often the eye, which tells them apart.
 * @param {Rule} rule
 * @param {Slot} slot
 * @param {Float32Array} values
 */
function isAwayFromCamera({ space }, { at, kind }, values) {
  if (!space) return false;
  space.camera(values, camera);
  const start = at + (kind === 'matrix' ? 12 : 0);
  return camera.some((coordinate, i) => Math.abs(coordinate - values[start + i]) > 1e-3 * (1 + Math.abs(coordinate)));
}

/**
 * The eyes lie side by side, so their difference does not say which way the app's z points. Clip w does: it grows ahead.
 * @param {Slot[]} slots
 * @param {Plan} plan
 * @param {Float32Array} m
 * @returns {number} 0 if this program does not show it.
 */
function handedness(slots, plan, m) {
  const following = (/** @type {Rule[]} */ rules) =>
    slots.filter((_, i) => rules.includes(plan[i][0])).map(({ at }) => at);
  for (const at of following([PROJECTION])) {
    if (m[at] > 0 && !m[at + 3] && !m[at + 7] && Math.abs(m[at + 11]) === 1) return -m[at + 11];
  }
  for (const clip of following([TO_CLIP])) {
    for (const eye of following([TO_EYE]).filter((at) => isAffine(m, at))) {
      const [w, z] = [clip + 3, eye + 2].map((row) => [m[row], m[row + 4], m[row + 8]]);
      const cosine = (w[0] * z[0] + w[1] * z[1] + w[2] * z[2]) / Math.hypot(...w) / Math.hypot(...z);
      if (Math.abs(cosine) > 0.9999) return -Math.sign(cosine);
    }
  }
  return 0;
}
