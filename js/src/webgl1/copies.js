import { ONE } from './formats.js';
/** @import { Format } from './formats.js' */

/** @typedef {(format: GLenum, type: GLenum, pixels: ArrayBufferView) => void} Upload */

/**
 * WebGL2 copies only between images of one type, and knows nothing of the channels that are stored in an app's place.
 * Such a copy goes through memory, which waits for the GPU.
 * @param {Format | undefined} from Undefined for bytes.
 * @param {Format | undefined} to
 */
export function needsReadBack(from, to) {
  if ((from?.isFloat || to?.isFloat) && from?.internalFormat !== to?.internalFormat) return true;
  return Boolean(to?.channels) && String(to?.channels) !== String(from?.channels);
}

/**
 * Reads a rectangle of the bound framebuffer, and hands it to `upload` as a texture of that format is stored.
 * @param {WebGL2RenderingContext} gl
 * @param {Format | undefined} from
 * @param {{ format: GLenum, stored?: Format }} to
 * @param {number[]} rectangle
 * @param {Upload} upload
 */
export function readBack(gl, from, { format, stored }, [x, y, width, height], upload) {
  const names = [gl.PACK_ALIGNMENT, gl.UNPACK_ALIGNMENT, gl.UNPACK_FLIP_Y_WEBGL, gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL];
  const saved = names.map((name) => gl.getParameter(name));
  names.forEach((name, index) => gl.pixelStorei(name, index < 2 ? 1 : 0));

  const count = Math.max(width | 0, 0) * Math.max(height | 0, 0);
  const read = from?.isFloat ? new Float32Array(count * 4) : new Uint8Array(count * 4);
  gl.readPixels(x, y, width, height, gl.RGBA, from?.isFloat ? gl.FLOAT : gl.UNSIGNED_BYTE, read);
  /** @type {Record<GLenum, number[]>} The framebuffer's channels that each format has. */
  const taken = { [gl.RGB]: [0, 1, 2], [gl.LUMINANCE]: [0], [gl.LUMINANCE_ALPHA]: [0, 3], [gl.ALPHA]: [3] };
  const own = taken[format] ?? [0, 1, 2, 3];
  const channels = stored?.channels?.map((channel) => (channel < 0 ? channel : own[channel])) ?? own;
  const scale = (stored?.isFloat ? 1 : 255) / (from?.isFloat ? 1 : 255);
  const pixels = new (stored?.isFloat ? Float32Array : Uint8ClampedArray)(count * channels.length);
  channels.forEach((channel, first) => {
    for (let at = 0; at < count; at++)
      pixels[at * channels.length + first] = channel < 0 ? Number(channel === ONE) : read[at * 4 + channel] * scale;
  });
  upload(stored?.isFloat ? gl.RGBA : format, stored?.isFloat ? gl.FLOAT : gl.UNSIGNED_BYTE, pixels);
  names.forEach((name, index) => gl.pixelStorei(name, saved[index]));
}
