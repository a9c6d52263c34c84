import { REDIRECT } from '../../runtime/hooks.js';
import { follow } from './hooks.js';
import { UPLOADS } from './textures.js';
/** @import { Interruption } from '../../platform/self-test.js' */
/** @import { Device } from '../../runtime/device.js' */
/** @import { Redirect } from './redirect.js' */
/** @import { Texture, Textures } from './textures.js' */

/** @typedef {{ name: string, args: any[], texture: Texture, unpack: Map<GLenum, number> }} HeldCall */

/** A canvas up to this size is cheap to read, and its pixels can be sent at once. */
const MOST_PIXELS_READ = 512 * 512;

/** Holds texture uploads back until the end of a pass, on a device where they would lose it. */
export class Uploads {
  /** @type {HeldCall[]} */
  held = [];
  /** @type {readonly Interruption[] | null} What would lose the running pass. */
  #harmful = null;
  /** @type {Map<GLenum, number>} What the app has given `pixelStorei`. */
  #unpack = new Map();
  #gl;
  #textures;
  #redirect;

  /**
   * @param {Device} device
   * @param {Textures} textures
   * @param {Redirect} redirect
   */
  constructor(device, textures, redirect) {
    this.#gl = device.gl;
    this.#textures = textures;
    this.#redirect = redirect;
    follow(device, 'pixelStorei', (name, value) => this.#unpack.set(name, Number(value)));
    for (const name of `${UPLOADS} generateMipmap`.split(' ')) {
      device.hooks.add(REDIRECT, {
        [name]:
          (next) =>
          (...args) =>
            redirect.layer ? this.#upload(name, next, args) : next(...args),
      });
    }
  }

  /** @param {readonly Interruption[]} harmful */
  startHolding(harmful) {
    if (harmful.length) this.#harmful = harmful;
  }

  /** Sends all that was held. */
  stopHolding() {
    this.#harmful = null;
    if (this.held.length) for (const call of this.held.splice(0)) this.#send(call);
  }

  /** @param {Texture} texture */
  isHeld(texture) {
    for (let i = 0; i < this.held.length; i++) if (this.held[i].texture === texture) return true;
    return false;
  }

  /**
   * @param {string} name
   * @param {Function} next
   * @param {any[]} args
   */
  #upload(name, next, args) {
    let at = args.length - 1;
    while (at > 0 && typeof args[at] !== 'object') at--;
    const source = at ? args[at] : undefined;
    const texture = this.#textures.active(args[0]);
    const isPixels = source === undefined || ArrayBuffer.isView(source) || source instanceof ImageData;
    const cause = name === 'generateMipmap' ? 'mipmap' : isPixels ? 'pixels' : 'image';
    // A picture can be a frame late. Bones and indices cannot, and a buffer may have changed by then.
    const canWait = cause !== 'pixels' || source instanceof ImageData || source?.BYTES_PER_ELEMENT === 1;
    if (!canWait) this.#redirect.interrupt(cause);
    const harmful = this.#harmful;
    // Calls on one texture keep their order.
    const isQueued = this.isHeld(texture);
    if (!harmful || !(isQueued || (source !== null && canWait && harmful.includes(cause)))) return next(...args);
    const isSmallCanvas = source?.getContext && source.width * source.height <= MOST_PIXELS_READ;
    if (isSmallCanvas && source.width * source.height && !isQueued && !harmful.includes('pixels')) {
      args[at] = copyCanvas(source, true).getImageData(0, 0, source.width, source.height);
      return next(...args);
    }
    if (source) args[at] = snapshot(source);
    this.held.push({ name, args, texture, unpack: new Map(this.#unpack) });
  }

  /** @param {HeldCall} call */
  #send({ name, args, texture, unpack }) {
    if (!texture.handle) return;
    const isFace = args[0] >= this.#gl.TEXTURE_CUBE_MAP_POSITIVE_X && args[0] <= this.#gl.TEXTURE_CUBE_MAP_NEGATIVE_Z;
    try {
      this.withTexture(isFace ? this.#gl.TEXTURE_CUBE_MAP : args[0], texture.handle, unpack, () =>
        Reflect.get(this.#gl, name)(...args),
      );
      texture.hasContent = true;
      // The copy of a bitmap or a video frame.
      for (const it of args) it?.close?.();
    } catch (error) {
      // The app would have got it from its own call, as for an image of another origin.
      reportError(error);
    }
  }

  /**
   * Runs an upload of our own, and leaves the app's state as it was.
   * @param {GLenum} target
   * @param {WebGLTexture} handle
   * @param {Map<GLenum, number>} unpack For `pixelStorei`. What it lacks has the default value.
   * @param {() => void} upload
   */
  withTexture(target, handle, unpack, upload) {
    const gl = this.#gl;
    const defaults = {
      [gl.UNPACK_ALIGNMENT]: 4,
      [gl.PACK_ALIGNMENT]: 4,
      [gl.UNPACK_COLORSPACE_CONVERSION_WEBGL]: gl.BROWSER_DEFAULT_WEBGL,
    };
    const buffer = gl.getParameter(gl.PIXEL_UNPACK_BUFFER_BINDING);
    for (const name of this.#unpack.keys()) gl.pixelStorei(name, unpack.get(name) ?? Reflect.get(defaults, name) ?? 0);
    gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, null);
    gl.bindTexture(target, handle);
    try {
      upload();
    } finally {
      gl.bindTexture(target, this.#textures.active(target).handle);
      gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, buffer);
      for (const [name, value] of this.#unpack) gl.pixelStorei(name, value);
    }
  }

  reset() {
    this.held = [];
    this.#unpack.clear();
  }
}

/**
 * @param {HTMLCanvasElement | OffscreenCanvas} canvas
 * @param {boolean} willReadFrequently
 */
function copyCanvas(canvas, willReadFrequently) {
  const copy = new OffscreenCanvas(canvas.width, canvas.height);
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (copy.getContext('2d', { willReadFrequently }));
  pen.drawImage(canvas, 0, 0);
  return pen;
}

/**
 * The app may draw on its source, close it or reuse it before the pass ends.
 * @param {any} source
 */
function snapshot(source) {
  if (source.getContext) return source.width * source.height ? copyCanvas(source, false).canvas : source;
  if (ArrayBuffer.isView(source)) return /** @type {Uint8Array} */ (source).slice();
  return source instanceof Element ? source : structuredClone(source);
}
