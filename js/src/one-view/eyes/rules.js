// The ways in which a uniform can follow from the eye. Each is written twice: in JS, to test it against the
// app's two passes, and in GLSL, to draw with. A rule is chosen by the values, so no engine needs code of its own.

/** @import { Space } from './spaces.js' */
/** @import { ViewChange } from './stereo.js' */
/** @import { Field } from '../programs/layout.js' */

/**
 * @typedef {object} Rule
 * @property {(v: Float64Array, change: ViewChange, values: Float32Array) => void} apply Gives a value the second camera's, in place.
 * @property {string} glsl A statement that does the same to `$`.
 * @property {Space} [space] Where `OFFSET` in that statement comes from.
 * @property {number} [sign] Of the offset.
 * @property {Float32Array[]} [constants] Each eye's value, if that does not follow from the camera.
 */

/** What a twin is told of each eye, as `vec4`s in this order. */
export const EYE_VALUES = ['lens', 'clipShift', 'appShift', 'pixelShift', 'depth'];
export const EYES_UNIFORM = 'glslMultiviewEyes';

const eyeValue = (/** @type {string} */ name) =>
  `${EYES_UNIFORM}[gl_ViewID_OVR * ${EYE_VALUES.length}u + ${EYE_VALUES.indexOf(name)}u]`;

/** These come before the app's own macros and precisions. */
export const DECLARATIONS = [
  `uniform highp vec4 ${EYES_UNIFORM}[${2 * EYE_VALUES.length}];`,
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
  glsl: `glslMultiviewProject($, ${eyeValue('lens')});`,
};

/** @type {Rule} `viewProjection * world`, or with the model too. The app may have chosen its own depth range. */
export const TO_CLIP = {
  apply(m, change, values) {
    const { clipShift } = change;
    PROJECTION.apply(m, change, values);
    const depthRatio = (m[2] * m[3] + m[6] * m[7] + m[10] * m[11]) / (m[3] ** 2 + m[7] ** 2 + m[11] ** 2 || 1);
    for (let i = 0; i < 4; i++) m[12 + i] += i === 2 ? clipShift[3] * depthRatio : clipShift[i];
  },
  glsl: `${PROJECTION.glsl} glslMultiviewShiftClip($, ${eyeValue('clipShift')});`,
};

/** @type {Rule} `view * world`, or with the model too. */
export const TO_EYE = {
  apply(m, { appShift }) {
    for (let i = 0; i < 3; i++) m[12 + i] += appShift[i];
  },
  glsl: `$[3].xyz += ${eyeValue('appShift')}.xyz;`,
};

/** @type {Rule} `inverseProjection * clip` */
const UNPROJECTION = {
  apply(m, { lens }) {
    for (let i = 0; i < 4; i++) m[12 + i] -= (m[i] /= lens[0]) * lens[2] + (m[4 + i] /= lens[1]) * lens[3];
  },
  glsl: `glslMultiviewUnproject($, ${eyeValue('lens')});`,
};

/** @type {Rule} `inverseViewProjection * clip` */
const FROM_CLIP = {
  apply(m, change, values) {
    const { clipShift: c, projection } = change;
    UNPROJECTION.apply(m, change, values);
    for (let i = 0; i < 4; i++) {
      const moved = (m[i] * c[0] + m[4 + i] * c[1] + m[8 + i] * c[2] + m[12 + i] * c[3]) / projection[14];
      m[8 + i] -= moved;
      m[12 + i] -= moved * projection[10];
    }
  },
  glsl: `${UNPROJECTION.glsl} $ -= outerProduct($ * ${eyeValue('clipShift')}, ${eyeValue('depth')});`,
};

/** @type {Rule} `lightPosition - eyeSpace` */
export const IN_EYE_SPACE = {
  apply(v, { appShift }) {
    for (let i = 0; i < 3; i++) v[i] += appShift[i];
  },
  glsl: `$.xyz += ${eyeValue('appShift')}.xyz;`,
};

/** @type {Rule} `dot(plane, eyeSpace)`, as for clipping. */
export const PLANE_IN_EYE_SPACE = {
  apply(v, { appShift }) {
    for (let i = 0; i < 3; i++) v[3] -= v[i] * appShift[i];
  },
  glsl: `$.w -= dot($.xyz, ${eyeValue('appShift')}.xyz);`,
};

/**
 * A value of its own for each eye, such as an eye index, or where that eye's half of a stereo photo starts.
 * @param {Field} field
 * @param {Float32Array} left The values of a draw.
 * @param {Float32Array} right
 * @returns {Rule | null}
 */
export function constantPerEye({ at, length, glslType }, left, right) {
  const constants = [left, right].map((values) => values.slice(at, at + length));
  if (!glslType || length > 9 || !constants.every((values) => values.every(Number.isFinite))) return null;
  const literals = Array.from(constants[1], (value) => value.toExponential(8));
  return {
    apply: (v) => v.set(constants[1]),
    glsl: `if (gl_ViewID_OVR == 1u) $ = ${glslType}(${literals});`,
    constants,
  };
}

/**
 * An index stays what it is. Any other constant may change for the right eye alone.
 * @param {Rule} rule
 */
export function isEyeIndex({ constants }) {
  return Boolean(constants?.every((values) => values.length === 1 && [-1, 0, 1, 2].includes(values[0])));
}

/** Keeps the place that the pixel has in the app's own side-by-side layer. */
export const FRAG_COORD = { name: 'gl_FragCoord', correction: `$.xy += ${eyeValue('pixelShift')}.xy;` };

const offset = new Float64Array(3);

/**
 * `cameraPosition - world`. Also a matrix that moves with the eye: an inverse view, or a sky's model matrix.
 * With a sign of -1 it is the world that moves, as in an engine that keeps the camera at the origin.
 * @param {Field['kind']} kind
 * @param {Space} space
 * @param {number} sign
 * @returns {Rule}
 */
export function movesWithEye(kind, space, sign) {
  const start = kind === 'matrix' ? 12 : 0;
  return {
    apply(v, change, values) {
      space.offset(values, change, offset);
      for (let i = 0; i < 3; i++) v[start + i] += sign * offset[i];
    },
    glsl: `$${kind === 'matrix' ? '[3]' : ''}.xyz ${sign > 0 ? '+' : '-'}= OFFSET[gl_ViewID_OVR];`,
    space,
    sign,
  };
}

/** The rules that need no space, for each kind of field. */
export const PLAIN_RULES = {
  matrix: [SAME, TO_EYE, PROJECTION, TO_CLIP, UNPROJECTION, FROM_CLIP],
  vector: [SAME, IN_EYE_SPACE, PLANE_IN_EYE_SPACE],
  other: [SAME],
};

/** Of a column's largest number: what 32-bit arithmetic in an engine may lose, and what storing a number does. */
const ROUNDING = 5e-5;
const LAST_BIT = 2 ** -23;
/** Of the change that a rule makes. */
const LEEWAY = 0.01;
const TINY = 1e-6;
const predicted = new Float64Array(16);

/**
 * How far a rule is from turning one draw's value into another's.
 * @param {Rule} rule
 * @param {Field} field
 * @param {Float32Array} from
 * @param {Float32Array} to
 * @param {ViewChange} change
 * @returns {number} Infinity if it does not fit. Otherwise, roughly how many bits are off, so that rounding alone gives 0.
 */
export function misfit(rule, field, from, to, change) {
  const { at, length } = field;
  if (rule.constants)
    return holds(field, from, rule.constants[0]) && holds(field, to, rule.constants[1]) ? 0 : Infinity;
  if (rule === SAME && isEqual(field, from, to)) return 0;
  if (field.isInteger || (rule === PLANE_IN_EYE_SPACE && !isPlane(field, from))) return Infinity;
  for (let i = 0; i < length; i++) predicted[i] = from[at + i];
  rule.apply(predicted, change, from);
  let worst = 0;
  for (let column = 0; column < length; column += 4) {
    let size = 0;
    let moved = 0;
    let error = 0;
    for (let i = column; i < Math.min(column + 4, length); i++) {
      size = Math.max(size, Math.abs(to[at + i]));
      moved = Math.max(moved, Math.abs(predicted[i] - from[at + i]));
      error = Math.max(error, Math.abs(predicted[i] - to[at + i]));
    }
    const skew = 4 * change.skew * size;
    if (!(error <= size * ROUNDING + skew + moved * LEEWAY + TINY)) return Infinity;
    worst = Math.max(worst, error / (4 * size * LAST_BIT + skew + (moved * LEEWAY) / 10 + TINY));
  }
  return Math.floor(Math.log2(1 + worst));
}

/**
 * Whether a value has a normal of length 1.
 * @param {Field} field
 * @param {Float32Array} values
 */
export function isPlane({ at, length, kind }, values) {
  const squared = values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2;
  return kind === 'vector' && length === 4 && Math.abs(squared - 1) < 1e-3;
}

/**
 * @param {Field} field
 * @param {Float32Array} values Of a draw.
 * @param {Float32Array} constant
 */
export function holds({ at, length }, values, constant) {
  for (let i = 0; i < length; i++) if (values[at + i] !== constant[i]) return false;
  return true;
}

/**
 * @param {Field} field
 * @param {Float32Array} a
 * @param {Float32Array} b
 */
export function isEqual({ at, length }, a, b) {
  for (let i = at; i < at + length; i++) if (a[i] !== b[i] && !Object.is(a[i], b[i])) return false;
  return true;
}
