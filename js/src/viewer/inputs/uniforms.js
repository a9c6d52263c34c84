// Makes up a value for each uniform of the original, for each eye.

import { findSplit, rootOf } from '../host-names.js';
import { Stop } from '../job.js';
import { MATRIX_ROLES, MIDDLE_EYE, VECTOR_ROLES } from './cameras.js';
import { crop, multiply, rotation, translation } from './matrix.js';
import { IMAGE_SIZE, guessMatrixRole, guessRange, guessVectorRole, saysMatrix } from './names.js';
import { seeded } from './random.js';

/**
 * @import { Variable } from '../gl/program.js'
 * @import { Job, Numbers } from '../job.js'
 * @import { Eye } from './cameras.js'
 * @import { Recipe } from './scene.js'
 */

/**
 * @typedef {object} UniformInput
 * @property {Variable} variable
 * @property {boolean} differs Whether the eyes get different values.
 * @property {boolean} isCamera
 * @property {(eye: Eye) => number[]} valueFor All its elements, end to end.
 */

/**
 * @param {Job} job
 * @param {Variable} variable
 * @param {Recipe} recipe
 * @returns {UniformInput}
 */
export function makeUniform(job, variable, recipe) {
  const given = givenValues(job, variable);
  const differs =
    findSplit(job, variable.name) !== undefined ||
    job.settings.perView.includes(rootOf(variable.name)) ||
    given.some(({ views }) => views.length > 1);
  const camera = cameraValue(job, variable, recipe);
  const madeUp = camera ?? ((eye) => inventValue(variable, recipe, eye));
  /** @param {Eye} eye */
  const valueFor = (eye) => {
    const value = madeUp(differs ? eye : { ...MIDDLE_EYE, model: eye.model });
    for (const { start, views } of given) {
      const numbers = views[eye.index] ?? views[0];
      value.splice(start, numbers.length, ...numbers);
    }
    return value;
  };
  return { variable, differs, isCamera: camera !== undefined, valueFor };
}

/** @param {Numbers} numbers */
export function toList(numbers) {
  return [numbers].flat().map(Number);
}

/**
 * The config's values for a uniform: for all of it, or for an array from some element on.
 * @param {Job} job
 * @param {Variable} variable
 */
function givenValues(job, { name, type, size }) {
  const width = type.columns * type.rows;
  return job.settings.uniforms.flatMap(([key, value]) => {
    const element = elementNamed(key, name);
    if (element === undefined) return [];
    const isPerView = typeof value === 'object' && 'views' in value;
    const views = (isPerView ? value.views : [value]).map(toList);
    if (isPerView && views.length < job.views) {
      throw new Stop('failed', 'config', `the config gives ${key} for ${views.length} of ${job.views} views`);
    }
    const wrong = views.find(({ length }) => length === 0 || length % width !== 0 || (size === 1 && length > width));
    if (wrong) {
      const takes = size > 1 ? `${width} for each element` : width;
      throw new Stop('failed', 'config', `the config gives ${key} ${wrong.length} numbers, but it takes ${takes}`);
    }
    // The compiler may have cut unused elements off the end of an array.
    const room = Math.max(0, size - element) * width;
    return [{ start: element * width, views: views.map((numbers) => numbers.slice(0, room)) }];
  });
}

/**
 * Which element of the reflected `name` a config key starts at, if it names it at all.
 * @param {string} key
 * @param {string} name
 */
export function elementNamed(key, name) {
  if (key === name || `${key}[0]` === name) return 0;
  const [, array, index] = /^(.*)\[(\d+)\]$/.exec(key) ?? [];
  return `${array}[0]` === name ? Number(index) : undefined;
}

/**
 * Cross-compilers pass a matrix as `vec4[4]`.
 * @param {Variable} variable
 */
function couldBeColumns({ type, size }) {
  return type.kind === 'float' && type.columns === 1 && type.rows === 4 && size >= 3;
}

/**
 * @param {Job} job
 * @param {Variable} variable
 * @param {Recipe} recipe
 * @returns {((eye: Eye) => number[]) | undefined}
 */
function cameraValue(job, variable, recipe) {
  const { name, type, size } = variable;
  const role = findSplit(job, name)?.role ?? '';
  const isColumns = couldBeColumns(variable) && size <= 4;
  if (type.columns > 1 || isColumns) {
    const matrix = MATRIX_ROLES.get(role) ?? MATRIX_ROLES.get(guessMatrixRole(name) ?? '');
    if (!matrix || recipe.style !== 'natural') return undefined;
    if (isColumns) return (eye) => matrix(eye).slice(0, size * 4);
    return (eye) => repeat(size, () => crop(matrix(eye), type));
  }
  const vector = VECTOR_ROLES.get(role) ?? VECTOR_ROLES.get(guessVectorRole(name) ?? '');
  return vector && ((eye) => repeat(size, () => vector(eye).slice(0, type.rows)));
}

/** @type {(count: number, make: (index: number) => number | number[]) => number[]} */
const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).flat();

/** @type {Record<Recipe['style'], number[]>} */
const RANGES = { natural: [0.3, 0.9], plain: [0.3, 0.9], small: [0, 0.1], signed: [-1, 1], large: [1, 8] };

/**
 * @param {Variable} variable
 * @param {Recipe} recipe
 * @param {Eye} eye
 */
function inventValue(variable, recipe, eye) {
  const { name, type, size } = variable;
  const random = seeded(name);
  const count = size * type.rows;
  if (type.columns > 1) return repeat(size, () => crop(nearIdentity(random, eye), type));
  if (couldBeColumns(variable) && (saysMatrix(name) || recipe.style === 'plain')) {
    return repeat(Math.ceil(size / 4), () => nearIdentity(random, eye)).slice(0, count);
  }
  if (type.kind === 'bool') return repeat(count, () => (Math.round(random()) + recipe.round + eye.index) % 2);
  const [low, high] = (recipe.style === 'natural' && guessRange(name)) || RANGES[recipe.style];
  if (type.kind !== 'float') {
    const isSize = low === IMAGE_SIZE;
    return repeat(count, () => (isSize ? low : recipe.round === 0 ? 1 : 2 * Math.round(random())) + eye.index);
  }
  // A fourth component is mostly alpha or w, and either hides the picture unless it is the largest.
  const share = (/** @type {number} */ at) => (type.rows === 4 && at % 4 === 3 ? 1 : random());
  return repeat(count, (at) => low + (high - low) * share(at) + 0.25 * high * eye.side * (0.5 + random() / 2));
}

/**
 * Any product of these keeps a shape in sight, whatever the shader takes each to mean.
 * @param {() => number} random
 * @param {Eye} eye
 */
export function nearIdentity(random, { side }) {
  const jitter = () => 0.16 * (random() - 0.5);
  return multiply(
    translation(jitter() - 0.1 * side, jitter(), 0),
    rotation(jitter(), jitter() + 0.1 * side, jitter() + 0.1 * side),
  );
}
