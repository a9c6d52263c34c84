// Textures in which every sampler, cube face and mip level looks different, so a wrong one shows.

import { IMAGE_SIZE } from '../inputs/names.js';
import { seeded } from '../inputs/random.js';

/**
 * @import { Picture } from '../inputs/scene.js'
 * @import { GL, Type } from './program.js'
 */

/** @typedef {{ pattern: number } | { color: number[] }} Painted */

/** About a texel for each pixel, so that a small change in the level of detail reaches another level. */
const SIZE = IMAGE_SIZE;
const LAYERS = 4;

/** The textures of one context, each made once. */
export class Textures {
  /** @type {Map<string, WebGLTexture>} */
  #generated = new Map();
  /** @type {Map<ImageBitmap, Map<string, WebGLTexture>>} */
  #fromImages = new Map();

  /** @param {GL} gl */
  constructor(gl) {
    this.gl = gl;
  }

  /**
   * @param {number} unit
   * @param {Type} type The sampler's.
   * @param {Picture} picture
   */
  bind(unit, type, picture) {
    const { gl } = this;
    const target = type.target ?? gl.TEXTURE_2D;
    if (!this.#bindIsNew(unit, target, picture, [type.kind, picture])) return;
    if ('image' in picture) uploadImage(gl, target, picture.image);
    else if ('bones' in picture) uploadBones(gl);
    else uploadLevels(gl, target, type.kind, layersOf(picture));
  }

  /**
   * Binds an array, each layer of which reads as `bind` makes its picture read through a `sampler2D`.
   * @param {number} unit
   * @param {Picture[]} pictures All made up, or all the config's one.
   */
  bindLayers(unit, pictures) {
    const { gl } = this;
    const [first] = pictures;
    if (!this.#bindIsNew(unit, gl.TEXTURE_2D_ARRAY, first, pictures)) return;
    if ('image' in first) uploadImage(gl, gl.TEXTURE_2D_ARRAY, first.image);
    else uploadLevels(gl, gl.TEXTURE_2D_ARRAY, 'float', /** @type {Painted[]} */ (pictures));
  }

  /**
   * Binds the texture for `content`, and tells whether it is yet to be filled.
   * @type {(unit: number, target: number, picture: Picture, content: unknown) => boolean}
   */
  #bindIsNew(unit, target, picture, content) {
    const { gl } = this;
    const cache = 'image' in picture ? (this.#fromImages.get(picture.image) ?? new Map()) : this.#generated;
    if ('image' in picture) this.#fromImages.set(picture.image, cache);
    const key = JSON.stringify([target, content]);
    const isNew = !cache.has(key);
    if (isNew) cache.set(key, gl.createTexture());
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(target, cache.get(key));
    return isNew;
  }

  /** Frees the textures of image files, which are large and belong to one pair. */
  dropImages() {
    for (const cache of this.#fromImages.values()) cache.forEach((texture) => this.gl.deleteTexture(texture));
    this.#fromImages.clear();
  }

  dispose() {
    this.dropImages();
    this.#generated.forEach((texture) => this.gl.deleteTexture(texture));
  }
}

/**
 * For an original that reads a 3D texture or an array itself. A flat texture takes the first.
 * @type {(picture: Painted) => Painted[]}
 */
function layersOf(picture) {
  return Array.from({ length: LAYERS }, (_, layer) =>
    'pattern' in picture ? { pattern: picture.pattern + layer / LAYERS } : picture,
  );
}

/** @type {(gl: GL, target: number) => number[]} */
const facesOf = (gl, target) =>
  target === gl.TEXTURE_CUBE_MAP ? [0, 1, 2, 3, 4, 5].map((face) => gl.TEXTURE_CUBE_MAP_POSITIVE_X + face) : [target];

/**
 * @param {GL} gl
 * @param {number} target
 * @param {Type['kind']} kind
 * @param {Painted[]} pictures One for each layer.
 */
function uploadLevels(gl, target, kind, pictures) {
  const [internal, format, type] = {
    float: [gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE],
    bool: [],
    int: [gl.RGBA8I, gl.RGBA_INTEGER, gl.BYTE],
    uint: [gl.RGBA8UI, gl.RGBA_INTEGER, gl.UNSIGNED_BYTE],
    shadow: [gl.DEPTH_COMPONENT16, gl.DEPTH_COMPONENT, gl.UNSIGNED_SHORT],
  }[kind];
  const isLayered = target !== gl.TEXTURE_2D && target !== gl.TEXTURE_CUBE_MAP;
  for (let level = 0, size = SIZE; size >= 1; level++, size >>= 1) {
    const layers = !isLayered ? 1 : target === gl.TEXTURE_3D ? Math.max(1, pictures.length >> level) : pictures.length;
    facesOf(gl, target).forEach((face, faceIndex) => {
      const bytes = new Uint8Array(4 * size * size * layers);
      for (let layer = 0; layer < layers; layer++) {
        bytes.set(paint(pictures[layer], size, level, faceIndex), 4 * size * size * layer);
      }
      const data =
        kind === 'shadow'
          ? Uint16Array.from({ length: bytes.length / 4 }, (_, texel) => 257 * bytes[4 * texel])
          : kind === 'int'
            ? new Int8Array(bytes.buffer)
            : bytes;
      gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
      if (isLayered) gl.texImage3D(face, level, internal, size, size, layers, 0, format, type, data);
      else gl.texImage2D(face, level, internal, size, size, 0, format, type, data);
    });
  }
  if (kind === 'shadow') gl.texParameteri(target, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
  if (kind === 'float') setFilters(gl, target, true);
  else setMinAndMag(gl, target, gl.NEAREST_MIPMAP_NEAREST, gl.NEAREST);
}

/**
 * @param {Painted} picture
 * @param {number} size
 * @param {number} level
 * @param {number} face
 */
function paint(picture, size, level, face) {
  const bytes = new Uint8ClampedArray(4 * size * size);
  if ('color' in picture) return new Uint8Array(bytes.map((_, at) => 255 * picture.color[at % 4]).buffer);
  const random = seeded(`${picture.pattern} ${face}`);
  const phases = [0, 2, 4].map((channel) => channel + 1.5 * random() + 2.4 * picture.pattern + 0.9 * level);
  /** @type {(along: number, phase: number) => number} */
  const wave = (along, phase) => 130 + 70 * Math.sin(2 * Math.PI * along + phase);
  for (let texel = 0; texel < bytes.length / 4; texel++) {
    const [u, v] = [((texel % size) + 0.5) / size, (Math.floor(texel / size) + 0.5) / size];
    const checker = (Math.floor(4 * u) + Math.floor(4 * v)) % 2;
    bytes[4 * texel] = wave(u, phases[0]) + 50 * checker;
    bytes[4 * texel + 1] = wave(v, phases[1]) + 50 * checker;
    bytes[4 * texel + 2] = wave(u + v, phases[2]) + 50 * checker;
    bytes[4 * texel + 3] = 255 - 50 * checker - 5 * level;
  }
  return new Uint8Array(bytes.buffer);
}

/**
 * @param {GL} gl
 * @param {number} target
 * @param {ImageBitmap} image
 */
function uploadImage(gl, target, image) {
  if (target === gl.TEXTURE_2D || target === gl.TEXTURE_CUBE_MAP) {
    const source = target === gl.TEXTURE_2D ? image : squared(image);
    for (const face of facesOf(gl, target)) gl.texImage2D(face, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, source);
  } else {
    // One layer serves for all, since the index is clamped.
    gl.texImage3D(target, 0, gl.RGBA, image.width, image.height, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, image);
  }
  // WebGL1 can neither mipmap nor repeat other sizes, and both sides must sample alike.
  const hasLevels = target === gl.TEXTURE_CUBE_MAP || [image.width, image.height].every((n) => (n & (n - 1)) === 0);
  if (hasLevels) gl.generateMipmap(target);
  else for (const axis of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(target, axis, gl.CLAMP_TO_EDGE);
  setFilters(gl, target, hasLevels);
}

/**
 * Matrices near the identity. A picture in their place would flatten the mesh to a line.
 * @param {GL} gl
 */
function uploadBones(gl) {
  const random = seeded('bones');
  const bytes = Uint8Array.from({ length: 4 * IMAGE_SIZE ** 2 }, (_, at) => {
    const [column, row] = [(at >> 2) & 3, at & 3];
    return column === row ? 255 : row === 3 ? 0 : 24 * random();
  });
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, IMAGE_SIZE, IMAGE_SIZE, 0, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  setMinAndMag(gl, gl.TEXTURE_2D, gl.NEAREST, gl.NEAREST);
}

/** @param {ImageBitmap} image */
function squared(image) {
  const canvas = new OffscreenCanvas(256, 256);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}

/** @type {(gl: GL, target: number, hasLevels: boolean) => void} */
function setFilters(gl, target, hasLevels) {
  // WebGL2 blends across the edges of a cube map and WebGL1 does not, whatever the shader says.
  if (target === gl.TEXTURE_CUBE_MAP) setMinAndMag(gl, target, gl.NEAREST_MIPMAP_LINEAR, gl.NEAREST);
  else setMinAndMag(gl, target, hasLevels ? gl.LINEAR_MIPMAP_LINEAR : gl.LINEAR, gl.LINEAR);
}

/** @type {(gl: GL, target: number, min: number, mag: number) => void} */
function setMinAndMag(gl, target, min, mag) {
  gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, min);
  gl.texParameteri(target, gl.TEXTURE_MAG_FILTER, mag);
}
