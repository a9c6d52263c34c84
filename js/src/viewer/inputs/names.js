// Guesses from a name what kind of value makes a shader draw. A wrong guess costs only a retry:
// the original and the conversion get the same value either way.

import { FAR, NEAR, inverseRole } from './cameras.js';

/**
 * `u model view matrix` for `uModelViewMatrix`. Of `lamps[0].color`, only the field counts.
 * @param {string} path
 */
function wordsOf(path) {
  const name = path.replace(/\[\d+\]/g, '').replace(/.*\./, '');
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).join(' ').toLowerCase();
}

/**
 * The value of the first row whose pattern matches whole words of the name.
 * @template T
 * @param {[string, T][]} rows
 * @returns {(name: string) => T | undefined}
 */
function table(rows) {
  const patterns = rows.map(([words]) => new RegExp(`\\b(?:${words})\\b`));
  return (name) => {
    const words = wordsOf(name);
    return rows[patterns.findIndex((pattern) => pattern.test(words))]?.[1];
  };
}

const transformOf = table([
  ['normal|n matrix|transpose', 'model'],
  ['mvp|wvp|pmv|pvm|(model|world) ?view ?proj(ection)?', 'modelViewProjection'],
  ['vp|pv|view ?proj(ection)?|proj(ection)? ?view', 'viewProjection'],
  ['mv|(model|world) ?view', 'modelView'],
  ['p|proj|projection|perspective', 'projection'],
  ['v|view', 'view'],
  ['m|model|world', 'model'],
]);
const saysInverse = table([['inv|inverse', true]]);

/** @param {string} name */
export function guessMatrixRole(name) {
  const role = transformOf(name);
  return role && saysInverse(name) ? inverseRole(role) : role;
}

export const guessVectorRole = table([
  ['(eye|view) (index|id)', 'eyeIndex'],
  ['(eye|cam|camera|view) (dir|direction|forward)', 'eyeDirection'],
  ['(eye|cam|camera|view) (world )?(pos|position)|eye$', 'eyePosition'],
]);

export const saysMatrix = table([['mtx|mat|matrix|matrices|bones?|joints?', true]]);

/** Of a sampler: it holds the matrices of a skeleton or a batch, four texels each. */
export const saysBones = table([
  ['(bones?|joints?|skeleton|pose|skinning|batching) (texture|tex|sampler|map|matrices)', true],
]);

/** The side of the images that are compared, and of a bone texture, in pixels. */
export const IMAGE_SIZE = 128;

/** The range for numbers that would hide the picture if they were around one half. */
export const guessRange = table([
  ['texel|pixel size|(inv|inverse) (resolution|screen|viewport)', [1 / IMAGE_SIZE, 1 / IMAGE_SIZE]],
  ['resolution|viewport\\w*|(screen|canvas|texture|tex|map) (size|width|height)', [IMAGE_SIZE, IMAGE_SIZE]],
  ['(light|lamp|sun) (world )?(pos|positions?)|^position$', [1.5, 3]],
  ['near', [NEAR, NEAR]],
  ['far|distance|range', [FAR / 2, FAR]],
  ['shininess|specular (power|exponent)|point ?(size|scale)|^(u )?size', [6, 12]],
  ['alpha test|cutoff|threshold|bias|density|ambient|emissive|morph|offset|displacement', [0.05, 0.2]],
  ['opacity|alpha|scale|intensity|exposure|aspect', [0.8, 1]],
]);

export const guessAttribute = table([
  ['instance|offset|morph|target', 'other'],
  ['weights?', 'weights'],
  ['index|indices|joints?|bones?|ids?', 'indices'],
  ['normals?|norm|nrm|n', 'normal'],
  ['tangents?|bitangent|binormal', 'tangent'],
  ['uvs?|st|tex|texcoords?|texture|t', 'uv'],
  ['colou?rs?|col', 'other'],
  ['size', 'size'],
  ['positions?|pos|p|xyz?|vertex$|vert$', 'position'],
]);
