import { needsReadBack, readBack } from './copies.js';
import { HALF_FLOAT_OES, formatTable, spreadImage, spreadPixels } from './formats.js';
import { recordOf } from './state.js';
/** @import { Upload } from './copies.js' */
/** @import { DepthTextures } from './depth.js' */
/** @import { Format } from './formats.js' */
/** @import { Framebuffers } from './framebuffers.js' */
/** @import { Calls, State } from './state.js' */

/**
 * @param {State} state
 * @param {Framebuffers} framebuffers
 * @param {DepthTextures} depths
 * @returns {Calls}
 */
export function textureCalls(state, framebuffers, depths) {
  const { gl } = state;
  const findFormat = formatTable(gl);
  /**
   * WebGL2 reads a depth texture as black unless its filters are NEAREST, so the app's are kept here.
   * @type {WeakMap<WebGLTexture, { format: GLenum, stored?: Format, filters: Map<GLenum, GLenum> }>}
   */
  const textures = new WeakMap();
  const newRecord = () => ({ format: gl.RGBA, filters: new Map([[gl.TEXTURE_MAG_FILTER, gl.LINEAR]]) });
  let maxSize = 0;

  /** @param {GLenum} target A binding point or a cube's face. */
  const boundTexture = (target) =>
    gl.getParameter(target === gl.TEXTURE_2D ? gl.TEXTURE_BINDING_2D : gl.TEXTURE_BINDING_CUBE_MAP);

  /** @type {(isDepth: boolean, filter: GLenum) => GLenum} */
  const usableFilter = (isDepth, filter) => (isDepth && filter === gl.LINEAR ? gl.NEAREST : filter);

  /**
   * The WebGL2 form of a format, if it has another and the app has enabled its extension.
   * @type {(format: GLenum, type: GLenum) => Format | undefined}
   */
  function enabledFormat(format, type) {
    const found = findFormat(format, type);
    return found && state.extensions.has(found.extension) ? found : undefined;
  }

  /**
   * For a format that needs no change: the type itself, unless only an extension or WebGL2 has it.
   * @param {GLenum} type
   */
  function plainType(type) {
    const isPacked =
      type === gl.UNSIGNED_SHORT_5_6_5 || type === gl.UNSIGNED_SHORT_4_4_4_4 || type === gl.UNSIGNED_SHORT_5_5_5_1;
    return isPacked || type === gl.UNSIGNED_BYTE ? type : gl.NONE;
  }

  /**
   * Notes what the bound texture has become.
   * @type {(target: GLenum, level: number, format: GLenum, stored?: Format, size?: number[]) => void}
   */
  function noteStorage(target, level, format, stored, size) {
    const texture = level ? null : boundTexture(target);
    if (!texture) return;
    const record = recordOf(textures, texture, newRecord);
    const [wasDepth, isDepth] = [record.stored?.isDepth ?? false, stored?.isDepth ?? false];
    if (stored || record.stored) framebuffers.noteStorage(texture, stored);
    Object.assign(record, { format, stored });
    if (target !== gl.TEXTURE_2D || !(wasDepth || isDepth)) return;
    depths.noteStorage(texture, isDepth ? size : undefined);
    for (const [name, filter] of record.filters) gl.texParameteri(target, name, usableFilter(isDepth, filter));
  }

  /**
   * The pixels to upload, or undefined after an error.
   * @type {(stored: Format, width: number, height: number, pixels: any) => any}
   */
  function storedPixels(stored, width, height, pixels) {
    if (stored.isDepth && pixels) return void state.fail(gl.INVALID_OPERATION);
    if (!stored.channels) return pixels;
    maxSize ||= gl.getParameter(gl.MAX_TEXTURE_SIZE);
    const fits = Math.min(width, height) >= 0 && Math.max(width, height) <= maxSize;
    if (!fits) return void state.fail(gl.INVALID_VALUE);
    return spreadPixels(gl, stored, width | 0, height | 0, pixels) ?? void state.fail(gl.INVALID_OPERATION);
  }

  /** @type {(stored: Format, source: TexImageSource) => TexImageSource} */
  const storedImage = (stored, source) => (stored.channels ? spreadImage(stored, source) : source);

  /** @type {(...args: any[]) => void} */
  function texImage(target, level, internalFormat, format, type, source) {
    const stored = internalFormat === format ? enabledFormat(format, type) : undefined;
    if (stored)
      gl.texImage2D(target, level, stored.internalFormat, stored.format, stored.type, storedImage(stored, source));
    else gl.texImage2D(target, level, state.known(internalFormat), state.known(format), plainType(type), source);
    noteStorage(target, level, format, stored);
  }

  /** @type {(...args: any[]) => void} */
  function texSubImage(target, level, x, y, format, type, source) {
    const stored = enabledFormat(format, type);
    if (stored) gl.texSubImage2D(target, level, x, y, stored.format, stored.type, storedImage(stored, source));
    else gl.texSubImage2D(target, level, x, y, state.known(format), plainType(type), source);
  }

  /**
   * The value to hand to WebGL2.
   * @type {(target: GLenum, name: GLenum, value: number) => number}
   */
  function noteParameter(target, name, value) {
    const isFilter = name === gl.TEXTURE_MIN_FILTER || name === gl.TEXTURE_MAG_FILTER;
    const texture = isFilter && target === gl.TEXTURE_2D && boundTexture(target);
    if (!texture) return value;
    const { stored, filters } = recordOf(textures, texture, newRecord);
    filters.set(name, value);
    return usableFilter(stored?.isDepth ?? false, value);
  }

  /**
   * False for a copy that WebGL2 makes, or refuses, as WebGL1 does.
   * @type {(to: { format: GLenum, stored?: Format }, rectangle: number[], upload: Upload) => boolean}
   */
  function copyThroughMemory(to, rectangle, upload) {
    const from = framebuffers.readFormat;
    const isColour = to.format >= gl.ALPHA && to.format <= gl.LUMINANCE_ALPHA;
    if (!isColour || !(from?.isFloat || to.stored)) return false;
    const needsAlpha = to.format !== gl.RGB && to.format !== gl.LUMINANCE;
    if (needsAlpha && (framebuffers.hidesAlpha || (!from && !gl.getParameter(gl.ALPHA_BITS))))
      return !state.fail(gl.INVALID_OPERATION);
    if (!needsReadBack(from, to.stored) || gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE)
      return false;
    readBack(gl, from, to, rectangle, upload);
    return true;
  }

  return {
    texImage2D(target, level, internalFormat, width, height, border, format, type, pixels = null) {
      if (type === undefined) return texImage(target, level, internalFormat, width, height, border);
      const stored = internalFormat === format ? enabledFormat(format, type) : undefined;
      if (stored) {
        pixels = storedPixels(stored, width, height, pixels);
        if (pixels === undefined) return;
        gl.texImage2D(target, level, stored.internalFormat, width, height, border, stored.format, stored.type, pixels);
      } else {
        internalFormat = state.known(internalFormat);
        gl.texImage2D(
          target,
          level,
          internalFormat,
          width,
          height,
          border,
          state.known(format),
          plainType(type),
          pixels,
        );
      }
      noteStorage(target, level, format, stored, [width, height]);
    },
    texSubImage2D(target, level, x, y, width, height, format, type, pixels = null) {
      if (type === undefined) return texSubImage(target, level, x, y, width, height, format);
      const stored = pixels && enabledFormat(format, type);
      if (!stored)
        return gl.texSubImage2D(target, level, x, y, width, height, state.known(format), plainType(type), pixels);
      pixels = storedPixels(stored, width, height, pixels);
      if (pixels) gl.texSubImage2D(target, level, x, y, width, height, stored.format, stored.type, pixels);
    },
    copyTexImage2D(target, level, format, x, y, width, height, border) {
      /** @type {Upload} */
      const upload = (_, type, pixels) =>
        gl.texImage2D(target, level, format, width, height, border, format, type, pixels);
      if (!copyThroughMemory({ format }, [x, y, width, height], upload))
        gl.copyTexImage2D(target, level, state.known(format), x, y, width, height, border);
      noteStorage(target, level, format);
    },
    copyTexSubImage2D(target, level, left, bottom, x, y, width, height) {
      /** @type {Upload} */
      const upload = (format, type, pixels) =>
        gl.texSubImage2D(target, level, left, bottom, width, height, format, type, pixels);
      if (!copyThroughMemory(textures.get(boundTexture(target)) ?? newRecord(), [x, y, width, height], upload))
        gl.copyTexSubImage2D(target, level, left, bottom, x, y, width, height);
    },
    texParameteri: (target, name, value) =>
      gl.texParameteri(target, state.known(name), noteParameter(target, name, value)),
    texParameterf: (target, name, value) =>
      gl.texParameterf(target, state.known(name), noteParameter(target, name, value)),
    getTexParameter(target, name) {
      const value = gl.getTexParameter(state.known(target), state.known(name));
      const record = value === gl.NEAREST ? textures.get(boundTexture(target)) : undefined;
      return record?.stored?.isDepth ? record.filters.get(name) : value;
    },
    readPixels(x, y, width, height, format, type, pixels) {
      gl.readPixels(x, y, width, height, format, type === HALF_FLOAT_OES ? gl.HALF_FLOAT : type, pixels);
    },
  };
}
