// The ways in which a uniform can follow from the eye. Each is written twice: in JS, to test it against the
// app's two passes, and in GLSL, to draw with. Names play no part, so no engine needs code of its own.

/** @import { Space } from './spaces.js' */
/** @import { Step } from './stereo.js' */
/** @import { Slot } from '../look/shape.js' */

/**
 * @typedef {object} Rule
 * @property {(v: Float64Array, step: Step, values: Float32Array) => void} apply Takes a value along a step, in place.
 * @property {string} glsl A statement that does the same to `$`.
 * @property {Space} [space] Where `OFFSET` in that statement comes from.
 * @property {number} [sign] Of the offset.
 */

/** What a twin is told of each eye, as `vec4`s in this order. */
export const EYE_FIELDS = ['lens', 'clipShift', 'appShift', 'pixelShift', 'depth'];
export const EYES_UNIFORM = 'glslMultiviewEyes';

const field = (/** @type {string} */ name) =>
  `${EYES_UNIFORM}[gl_ViewID_OVR * ${EYE_FIELDS.length}u + ${EYE_FIELDS.indexOf(name)}u]`;

/** These come before the app's own macros and precisions. */
export const DECLARATIONS = [
  `uniform highp vec4 ${EYES_UNIFORM}[${2 * EYE_FIELDS.length}];`,
  `void glslMultiviewProject(inout highp mat4 m, highp vec4 lens) {
  m[0].xy = m[0].xy * lens.xy + m[0].w * lens.zw; m[1].xy = m[1].xy * lens.xy + m[1].w * lens.zw;
  m[2].xy = m[2].xy * lens.xy + m[2].w * lens.zw; m[3].xy = m[3].xy * lens.xy + m[3].w * lens.zw;
}`,
  `void glslMultiviewShiftClip(inout highp mat4 m, highp vec4 shift) {
  highp vec3 z = vec3(m[0].z, m[1].z, m[2].z), w = vec3(m[0].w, m[1].w, m[2].w);
  m[3] += vec4(shift.xy, shift.w * dot(z, w) / max(dot(w, w), 1e-30), shift.w);
}`,
  `void glslMultiviewUnproject(inout highp mat4 m, highp vec4 lens) {
  m[0] /= lens.x; m[1] /= lens.y; m[3] -= m[0] * lens.z + m[1] * lens.w;
}`,
];

/** @type {Rule} The same for both eyes, as a model matrix is. */
export const SAME = { apply() {}, glsl: '' };

/** @type {Rule} `projection * eyeSpace`. Also a sky's camera, which turns but does not move. */
export const PROJECTION = {
  apply(m, { lens }) {
    for (let at = 0; at < 16; at += 4)
      for (let i = 0; i < 2; i++) m[at + i] = m[at + i] * lens[i] + m[at + 3] * lens[i + 2];
  },
  glsl: `glslMultiviewProject($, ${field('lens')});`,
};

/** @type {Rule} `viewProjection * world`, or with the model too. The app may have chosen its own depth range. */
export const TO_CLIP = {
  apply(m, step, values) {
    const { clipShift } = step;
    PROJECTION.apply(m, step, values);
    const depthRatio = (m[2] * m[3] + m[6] * m[7] + m[10] * m[11]) / (m[3] ** 2 + m[7] ** 2 + m[11] ** 2 || 1);
    for (let i = 0; i < 4; i++) m[12 + i] += i === 2 ? clipShift[3] * depthRatio : clipShift[i];
  },
  glsl: `${PROJECTION.glsl} glslMultiviewShiftClip($, ${field('clipShift')});`,
};

/** @type {Rule} `view * world`, or with the model too. */
export const TO_EYE = {
  apply(m, { appShift }) {
    for (let i = 0; i < 3; i++) m[12 + i] += appShift[i];
  },
  glsl: `$[3].xyz += ${field('appShift')}.xyz;`,
};

/** @type {Rule} `inverseProjection * clip` */
const UNPROJECTION = {
  apply(m, { lens }) {
    for (let i = 0; i < 4; i++) m[12 + i] -= (m[i] /= lens[0]) * lens[2] + (m[4 + i] /= lens[1]) * lens[3];
  },
  glsl: `glslMultiviewUnproject($, ${field('lens')});`,
};

/** @type {Rule} `inverseViewProjection * clip` */
const FROM_CLIP = {
  apply(m, step, values) {
    const { clipShift: c, projection } = step;
    UNPROJECTION.apply(m, step, values);
    for (let i = 0; i < 4; i++) {
      const moved = (m[i] * c[0] + m[4 + i] * c[1] + m[8 + i] * c[2] + m[12 + i] * c[3]) / projection[14];
      m[8 + i] -= moved;
      m[12 + i] -= moved * projection[10];
    }
  },
  glsl: `${UNPROJECTION.glsl} $ -= outerProduct($ * ${field('clipShift')}, ${field('depth')});`,
};

/** @type {Rule} `lightPosition - eyeSpace` */
export const IN_EYE_SPACE = {
  apply(v, { appShift }) {
    for (let i = 0; i < 3; i++) v[i] += appShift[i];
  },
  glsl: `$.xyz += ${field('appShift')}.xyz;`,
};

/** Keeps the place that the pixel has in the app's own side-by-side layer. */
export const FRAG_COORD = { name: 'gl_FragCoord', correction: `$.xy += ${field('pixelShift')}.xy;` };

const offset = new Float64Array(3);

/**
 * `cameraPosition - world`. Also a matrix that moves with the eye: an inverse view, or a sky's model matrix.
 * With a sign of -1 it is the world that moves, as in an engine that keeps the camera at the origin.
 * @param {Slot['kind']} kind
 * @param {Space} space
 * @param {number} sign
 * @returns {Rule}
 */
export function movesWithEye(kind, space, sign) {
  const start = kind === 'matrix' ? 12 : 0;
  return {
    apply(v, step, values) {
      space.offset(values, step, offset);
      for (let i = 0; i < 3; i++) v[start + i] += sign * offset[i];
    },
    glsl: `$${kind === 'matrix' ? '[3]' : ''}.xyz ${sign > 0 ? '+' : '-'}= OFFSET[gl_ViewID_OVR];`,
    space,
    sign,
  };
}

/** The rules that need no space, for each kind of slot. */
export const PLAIN_RULES = {
  matrix: [SAME, TO_EYE, PROJECTION, TO_CLIP, UNPROJECTION, FROM_CLIP],
  vector: [SAME, IN_EYE_SPACE],
  other: [SAME],
};

/** Of a column's largest number: what 32-bit arithmetic in an engine may lose. */
const ROUNDING = 5e-5;
/** Of the change that a rule makes. */
const LEEWAY = 0.01;
const TINY = 1e-6;
const predicted = new Float64Array(16);

/**
 * How far a rule is from turning one draw's value into another's. Up to 1 is a fit.
 * @param {Rule} rule
 * @param {Slot} slot
 * @param {Float32Array} from
 * @param {Float32Array} to
 * @param {Step} step
 */
export function misfit(rule, slot, from, to, step) {
  const { at, length } = slot;
  if (rule === SAME && isEqual(slot, from, to)) return 0;
  if (slot.isInteger) return Infinity;
  for (let i = 0; i < length; i++) predicted[i] = from[at + i];
  rule.apply(predicted, step, from);
  let worst = 0;
  for (let column = 0; column < length; column += 4) {
    let [size, change, error] = [0, 0, 0];
    for (let i = column; i < Math.min(column + 4, length); i++) {
      size = Math.max(size, Math.abs(to[at + i]));
      change = Math.max(change, Math.abs(predicted[i] - from[at + i]));
      error = Math.max(error, Math.abs(predicted[i] - to[at + i]));
    }
    worst = Math.max(worst, error / (size * ROUNDING + change * LEEWAY + TINY));
  }
  return Number.isNaN(worst) ? Infinity : worst;
}

/**
 * @param {Slot} slot
 * @param {Float32Array} a
 * @param {Float32Array} b
 */
export function isEqual({ at, length }, a, b) {
  for (let i = at; i < at + length; i++) if (a[i] !== b[i] && !Object.is(a[i], b[i])) return false;
  return true;
}
