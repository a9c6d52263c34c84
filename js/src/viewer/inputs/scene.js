// All that one drawing needs, made from what the original program declares.

import { findSplit, isLayered, rootOf } from '../host-names.js';
import { Stop } from '../job.js';
import { findPosition, makeMesh } from './mesh.js';
import { saysBones } from './names.js';
import { elementNamed, makeUniform } from './uniforms.js';

/**
 * @import { Interface, Variable } from '../gl/program.js'
 * @import { Job, ShapeName } from '../job.js'
 * @import { Hints } from '../source.js'
 * @import { Mesh } from './mesh.js'
 * @import { UniformInput } from './uniforms.js'
 */

/**
 * @typedef {object} Recipe
 * @property {ShapeName} shape
 * @property {'natural' | 'plain' | 'small' | 'signed' | 'large'} style `natural` trusts names and
 *   roles. The others ignore them, and differ in the range of their numbers.
 * @property {0 | 1} round The second round flips each bool and changes each int.
 *
 * @typedef {{ pattern: number } | { bones: true } | { color: number[] } | { image: ImageBitmap }} Picture
 *
 * @typedef {object} SamplerInput
 * @property {Variable} variable
 * @property {boolean} isLayered Whether the conversion takes the eyes' pictures as the layers of one texture.
 * @property {(element: number, view: number) => Picture} pictureFor
 *
 * @typedef {object} Scene
 * @property {Mesh} mesh
 * @property {UniformInput[]} uniforms
 * @property {SamplerInput[]} samplers
 *
 * @typedef {object} Subject A pair, and what is known of its original.
 * @property {Job} job
 * @property {Hints} hints
 * @property {Interface} declared
 * @property {Map<number, ImageBitmap>} images The config's image files.
 */

/**
 * The ways to try, likeliest first, until one shows something.
 * @param {Subject} subject
 * @returns {Recipe[]}
 */
export function recipesFor({ job, hints, declared }) {
  const position = findPosition(declared.attributes, hints);
  const hasMatrix = declared.uniforms.some(({ type, size }) => type.columns * size >= 4 && type.rows === 4);
  const isFlat = position?.type.rows === 2 || !hasMatrix;
  /** @type {ShapeName[]} */
  let shapes = isFlat ? ['quad', 'sphere', 'points'] : ['sphere', 'quad', 'points'];
  if (hints.readsPointCoord) shapes = ['points', ...shapes.slice(0, 2)];
  if (job.settings.geometry) shapes = [job.settings.geometry];
  /** @type {Recipe['style'][]} */
  const styles = declared.uniforms.length > 0 ? ['natural', 'plain', 'small', 'signed', 'large'] : ['natural', 'plain'];
  return shapes.flatMap((shape) => styles.map((style) => ({ shape, style, round: 0 })));
}

/**
 * @param {Subject} subject
 * @param {Recipe} recipe
 * @returns {Scene}
 */
export function makeScene(subject, recipe) {
  const { job, declared } = subject;
  let patterns = 0;
  return {
    mesh: makeMesh(subject, recipe),
    uniforms: declared.uniforms.map((variable) => makeUniform(job, variable, recipe)),
    samplers: declared.samplers.map((variable) => {
      patterns += variable.size;
      return makeSampler(subject, variable, patterns - variable.size);
    }),
  };
}

/**
 * @param {Subject} subject
 * @param {Variable} variable
 * @param {number} firstPattern
 * @returns {SamplerInput}
 */
function makeSampler({ job, images }, variable, firstPattern) {
  const { name, type } = variable;
  const differs = Boolean(findSplit(job, name)) || isLayered(job, name) || job.settings.perView.includes(rootOf(name));
  const holdsBones =
    !differs && saysBones(name) && type.kind === 'float' && type.target === WebGL2RenderingContext.TEXTURE_2D;
  return {
    variable,
    isLayered: isLayered(job, name),
    pictureFor(element, view) {
      const given = job.settings.textures.find(([key]) => elementNamed(key, variable.name) === element)?.[1];
      if (!given && holdsBones) return { bones: true };
      if (!given) return { pattern: firstPattern + element + (differs ? 32 * view : 0) };
      return 'color' in given ? given : { image: /** @type {ImageBitmap} */ (images.get(given.image)) };
    },
  };
}

/**
 * Fetches and decodes the image files that the config names.
 * @param {Job} job
 */
export async function loadImages(job) {
  /** @type {Map<number, ImageBitmap>} */
  const images = new Map();
  for (const [name, texture] of job.settings.textures) {
    if (!('image' in texture)) continue;
    const file = await (await fetch(`images/${texture.image}`)).blob();
    const image = await createImageBitmap(file, { premultiplyAlpha: 'none', colorSpaceConversion: 'none' }).catch(
      () => {
        throw new Stop('failed', 'config', `the config's texture for ${name} is not an image that the browser reads`);
      },
    );
    images.set(texture.image, image);
  }
  return images;
}
