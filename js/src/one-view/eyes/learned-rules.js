import { endsInProjection } from './origins.js';
import {
  PLAIN_RULES,
  PROJECTION,
  SAME,
  TO_CLIP,
  TO_EYE,
  constantPerEye,
  isEqual,
  isPlane,
  misfit,
  movesWithEye,
} from './rules.js';
import { isAffine, possibleSpaces } from './spaces.js';
import { Units } from './stereo.js';
/** @import { Rule } from './rules.js' */
/** @import { ViewChange } from './stereo.js' */
/** @import { Field, ProgramLayout } from '../programs/layout.js' */

/** @typedef {{ rule: Rule, cost: number }} Candidate A rule that has fitted every pair of draws so far. */
/** @typedef {{ candidates: Candidate[], isProven: boolean }} Finding */

/**
 * For each field of a program: the rules that it may follow, the likeliest first, and whether any value has shown that.
 * @typedef {{ rules: Rule[], isProven: boolean }[]} Plan
 */

/** In distances between the eyes: from here on, 32 bits lose that distance in their rounding. */
const FAR = 2 ** 19;
/** A plane whose normal leans less than this to the side is as far from one eye as from the other. */
const LEAST_LEAN = 0.01;
const camera = new Float64Array(3);

/**
 * Whether the two eyes' values would tell the rules apart, if the left one were this.
 * @param {Field} field
 * @param {Float32Array} values
 * @param {number} apart The distance between the eyes, in the app's units.
 */
export function showsRule(field, values, apart) {
  const { at, length, kind } = field;
  if (kind === 'other') return true;
  let size = 0;
  for (let i = kind === 'matrix' ? at + 12 : at; i < at + length; i++) size = Math.max(size, Math.abs(values[i]));
  // An engine leaves a camera at zero in the programs that it thinks have no use for it.
  const isUnset = !size && !(kind === 'matrix' && (values[at] || values[at + 1] || values[at + 2]));
  return !isUnset && !(size > FAR * apart) && !(isPlane(field, values) && Math.abs(values[at]) < LEAST_LEAN);
}

/** What the probe frames have shown of how the app's uniforms follow from the eye. A bad probe starts it afresh. */
export class LearnedRules {
  units = new Units();
  /** @type {WeakMap<ProgramLayout, Finding[]>} By field. */
  #findings = new WeakMap();
  /** @type {WeakMap<ProgramLayout, Rule[][]>} */
  #everyRule = new WeakMap();
  /** @type {Map<string, Rule | null>} The rule that each name has had. Null if it has had several. */
  #byName = new Map();

  /** @type {Set<ProgramLayout>} Those whose draws are made for each eye in turn. */
  perEye = new Set();

  constructor(scale = 1) {
    this.units.scale = scale;
  }

  /** @param {ProgramLayout} layout */
  knows(layout) {
    return this.#findings.has(layout);
  }

  /**
   * The first field whose two values no rule joins.
   * @param {ProgramLayout} layout
   * @param {Float32Array} left
   * @param {Float32Array} right
   * @param {ViewChange} change
   * @param {boolean} [allowsConstants] For a program that it does not know yet.
   */
  unexplained(layout, left, right, change, allowsConstants = false) {
    const findings = this.#findings.get(layout);
    return layout.fields.find((field, i) => {
      if (!field.isRead) return false;
      const fits = (/** @type {Rule} */ rule) => misfit(rule, field, left, right, change) < Infinity;
      if (findings?.[i].candidates.some(({ rule }) => fits(rule))) return false;
      if (findings?.[i].isProven) return true;
      if (fits(SAME) || this.#possibleRules(layout)[i].some(fits)) return false;
      return !(allowsConstants && !findings && constantPerEye(field, left, right));
    });
  }

  /**
   * Keeps the rules that fit one more pair of draws. A field that none fits keeps those that it had.
   * @param {ProgramLayout} layout
   * @param {Float32Array} left
   * @param {Float32Array} right
   * @param {ViewChange} change
   */
  learn(layout, left, right, change) {
    const findings = this.#findings.get(layout) ?? [];
    this.#findings.set(layout, findings);
    const apart = Math.abs(change.shift[0]);
    layout.fields.forEach((field, i) => {
      const known = findings[i];
      if (known?.isProven && known.candidates.length === 1) return;
      const isSame = isEqual(field, left, right);
      const isProof = showsRule(field, left, apart);
      if (known && !isProof && (isSame || known.isProven)) return;
      const rules = known?.isProven ? [] : isSame ? rulesIfSame(field, left, change) : this.#possibleRules(layout)[i];
      const fitting = (known?.isProven ? known.candidates : rules.map((rule) => ({ rule, cost: 0 }))).filter(
        (candidate) => {
          const error = misfit(candidate.rule, field, left, right, change);
          candidate.cost += error + Number(error < Infinity && isAwayFromCamera(candidate.rule, field, left));
          return error < Infinity;
        },
      );
      const constant = fitting.length || known || !field.isRead ? null : constantPerEye(field, left, right);
      const candidates = fitting.length
        ? fitting.sort((a, b) => a.cost - b.cost)
        : [{ rule: constant ?? SAME, cost: 0 }];
      if (fitting.length || !known) findings[i] = { candidates, isProven: isProof || !field.isRead };
    });
  }

  /**
   * @param {ProgramLayout} layout One that it knows.
   * @returns {boolean} False if it has no projection, by which a draw is kept out of the other eye.
   */
  drawPerEye(layout) {
    const projects = this.plan(layout).some(
      ({ rules }, i) => layout.fields[i].isRead && [PROJECTION, TO_CLIP].includes(rules[0]),
    );
    if (projects) this.perEye.add(layout);
    return projects;
  }

  /**
   * Draws the conclusions that reach beyond one program.
   * @param {ProgramLayout} layout One that it knows.
   * @param {Float32Array} values Of one of its draws.
   */
  generalise(layout, values) {
    const plan = this.plan(layout);
    layout.fields.forEach(({ name }, i) => {
      const [[rule], earlier] = [plan[i].rules, this.#byName.get(name)];
      if (!plan[i].isProven || earlier === null) return;
      this.#byName.set(name, !earlier || earlier.glsl === rule.glsl ? rule : null);
    });
    this.units.handedness ||= handedness(layout.fields, plan, values);
  }

  /**
   * What it knows of a program, or else a guess from the rules that the names of its uniforms have had in others.
   * @param {ProgramLayout} layout
   * @returns {Plan}
   */
  plan(layout) {
    const findings = this.#findings.get(layout);
    if (findings)
      return findings.map(({ candidates, isProven }) => ({ rules: candidates.map(({ rule }) => rule), isProven }));
    return layout.fields.map((field, i) => {
      const like = this.#byName.get(field.name);
      const rule = like && this.#possibleRules(layout)[i].find((it) => isAlike(it, like));
      return { rules: [rule ?? SAME], isProven: true };
    });
  }

  /**
   * Whether its plan for a program would put a draw in the right place.
   * @param {ProgramLayout} layout
   */
  canPlace(layout) {
    if (this.knows(layout)) return true;
    const plan = this.plan(layout);
    const matrices = layout.fields.filter(({ kind, isRead }) => kind === 'matrix' && isRead);
    const rules = matrices.map((field) => plan[layout.fields.indexOf(field)].rules[0]);
    const hasCamera = rules.includes(TO_CLIP) || (rules.includes(PROJECTION) && rules.includes(TO_EYE));
    return hasCamera || matrices.every(({ name }) => this.#byName.get(name));
  }

  /** @param {ProgramLayout} layout */
  #possibleRules(layout) {
    let rules = this.#everyRule.get(layout);
    if (rules) return rules;
    const spaces = possibleSpaces(layout.fields);
    /** @type {Map<Field['kind'], Rule[]>} */
    const byKind = new Map();
    for (const kind of /** @type {const} */ (['matrix', 'vector', 'other'])) {
      const moving =
        kind === 'other' ? [] : [1, -1].flatMap((sign) => spaces.map((space) => movesWithEye(kind, space, sign)));
      byKind.set(kind, [...PLAIN_RULES[kind], ...moving]);
    }
    this.#everyRule.set(layout, (rules = layout.fields.map(({ kind }) => byKind.get(kind) ?? [])));
    return rules;
  }
}

/**
 * On a headset whose eyes have one projection, only its value gives it away.
 * @param {Field} field
 * @param {Float32Array} values
 * @param {ViewChange} change
 */
function rulesIfSame({ kind, at }, values, { projection }) {
  return kind === 'matrix' && endsInProjection(values, at, projection) ? [PROJECTION, SAME] : [SAME];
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
 * @param {Field} field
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
 * @param {Field[]} fields
 * @param {Plan} plan
 * @param {Float32Array} m
 * @returns {number} 0 if this program does not show it.
 */
function handedness(fields, plan, m) {
  const following = (/** @type {Rule[]} */ rules) =>
    fields.filter((_, i) => rules.includes(plan[i].rules[0])).map(({ at }) => at);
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
