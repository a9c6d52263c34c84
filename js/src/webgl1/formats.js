// WebGL1's texture formats in WebGL2's terms.

export const HALF_FLOAT_OES = 0x8d61;
/** The same value as WebGL2's `SRGB`. */
export const SRGB_EXT = 0x8c40;
export const SRGB_ALPHA_EXT = 0x8c42;

/** The bits of 1.0 as a half float. */
const HALF_ONE = 0x3c00;
// In `channels`, a channel that the app does not give.
const ZERO = -1;
export const ONE = -2;

/**
 * @typedef {object} Format
 * @property {GLenum} internalFormat
 * @property {GLenum} format
 * @property {GLenum} type
 * @property {string} extension What the app must have enabled.
 * @property {number[]} [channels] Where it is stored as RGBA: the app's channel that each one takes, or a constant.
 * @property {boolean} [isDepth]
 * @property {boolean} [isFloat]
 * @property {boolean} [isNoTarget] WebGL1 cannot draw into it, though WebGL2 could into what is stored.
 */

/**
 * Gives a function that finds the WebGL2 form of a format and type. It finds none for those that need no change.
 * @param {WebGL2RenderingContext} gl
 * @returns {(format: GLenum, type: GLenum) => Format | undefined}
 */
export function formatTable(gl) {
  /** @type {Map<GLenum, Map<GLenum, Format>>} */
  const table = new Map();
  /** @type {(format: GLenum, type: GLenum, internalFormat: GLenum, more: Partial<Format>) => unknown} */
  const add = (format, type, internalFormat, more) =>
    table.set(format, (table.get(format) ?? new Map()).set(type, { internalFormat, format, type, ...more }));

  // WebGL2 has no float luminance or alpha, and cannot draw into float RGB.
  /** @type {[GLenum, number[]?][]} */
  const layouts = [
    [gl.RGBA],
    [gl.RGB, [0, 1, 2, ONE]],
    [gl.LUMINANCE, [0, 0, 0, ONE]],
    [gl.LUMINANCE_ALPHA, [0, 0, 0, 1]],
    [gl.ALPHA, [ZERO, ZERO, ZERO, 0]],
  ];
  for (const [format, channels] of layouts) {
    const rgba = { format: gl.RGBA, channels, isFloat: true, isNoTarget: format !== gl.RGBA && format !== gl.RGB };
    add(format, gl.FLOAT, gl.RGBA32F, { ...rgba, extension: 'OES_texture_float' });
    add(format, HALF_FLOAT_OES, gl.RGBA16F, { ...rgba, type: gl.HALF_FLOAT, extension: 'OES_texture_half_float' });
  }
  const depth = { extension: 'WEBGL_depth_texture', isDepth: true };
  add(gl.DEPTH_COMPONENT, gl.UNSIGNED_SHORT, gl.DEPTH_COMPONENT16, depth);
  add(gl.DEPTH_COMPONENT, gl.UNSIGNED_INT, gl.DEPTH_COMPONENT24, depth);
  add(gl.DEPTH_STENCIL, gl.UNSIGNED_INT_24_8, gl.DEPTH24_STENCIL8, depth);
  add(SRGB_EXT, gl.UNSIGNED_BYTE, gl.SRGB8, { format: gl.RGB, extension: 'EXT_sRGB' });
  add(SRGB_ALPHA_EXT, gl.UNSIGNED_BYTE, gl.SRGB8_ALPHA8, { format: gl.RGBA, extension: 'EXT_sRGB' });
  return (format, type) => table.get(format)?.get(type);
}

/**
 * Spreads the app's pixels over four channels. Null when they are too few or of the wrong type.
 * @param {WebGL2RenderingContext} gl
 * @param {Format} format One with `channels`.
 * @param {number} width
 * @param {number} height
 * @param {unknown} pixels Null stands for zeros.
 */
export function spreadPixels(gl, { type, channels = [] }, width, height, pixels) {
  const [Values, one] = type === gl.FLOAT ? [Float32Array, 1] : [Uint16Array, HALF_ONE];
  const count = Math.max(...channels) + 1;
  const alignment = Math.ceil(gl.getParameter(gl.UNPACK_ALIGNMENT) / Values.BYTES_PER_ELEMENT);
  const rowLength = Math.ceil((width * count) / alignment) * alignment;
  const needed = rowLength * (height - 1) + width * count;
  if (pixels && !(pixels instanceof Values && pixels.length >= needed)) return null;

  const source = /** @type {Float32Array | Uint16Array | null} */ (pixels);
  const spread = new Values(width * height * 4);
  channels.forEach((channel, first) => {
    if (channel === ONE) for (let to = first; to < spread.length; to += 4) spread[to] = one;
    if (channel < 0 || !source) return;
    for (let y = 0, to = first; y < height; y++)
      for (let x = 0; x < width; x++, to += 4) spread[to] = source[y * rowLength + x * count + channel];
  });
  return spread;
}

/**
 * An image, canvas or video with its channels laid out as `spreadPixels` lays them out.
 * @param {Format} format
 * @param {any} source
 */
export function spreadImage({ channels = [] }, source) {
  const image = source instanceof ImageData ? structuredClone(source) : readImage(source);
  const { data } = image;
  const [hasColour, isGrey, isOpaque] = [channels[0] === 0, channels[1] === 0, channels[3] === ONE];
  for (let at = 0; at < data.length; at += 4) {
    if (!hasColour || isGrey) data.fill(hasColour ? data[at] : 0, at, at + 3);
    if (isOpaque) data[at + 3] = 255;
  }
  return image;
}

/** @param {any} source */
function readImage(source) {
  const width = source.naturalWidth ?? source.videoWidth ?? source.displayWidth ?? source.width;
  const height = source.naturalHeight ?? source.videoHeight ?? source.displayHeight ?? source.height;
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(width, height).getContext('2d')
  );
  context.drawImage(source, 0, 0);
  return context.getImageData(0, 0, width, height);
}
