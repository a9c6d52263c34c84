import { FOLLOW } from '../../runtime/hooks.js';
import { Resource } from './coverage.js';
import { Writes, hashBytes, mix, mixFloat, newId } from './hash.js';
import { Records, follow } from './hooks.js';
/** @import { Device } from '../../runtime/device.js' */
/** @import { Coverage } from './coverage.js' */

export const UPLOADS = ['texImage', 'texSubImage', 'compressedTexImage', 'compressedTexSubImage']
  .map((name) => `${name}2D ${name}3D`)
  .join(' ');

export class Texture extends Resource {
  /** Uploads and parameters. */
  writes = new Writes();
  /** A hash of what was drawn or copied into it. */
  drawn = 0;
  /** Whether GL has been given any content for it. */
  hasContent = false;
  /** @type {object | null} The XR layer that it is an image of. */
  layer = null;

  /** @param {WebGLTexture | null} handle Null too once it is deleted. */
  constructor(handle) {
    super();
    this.handle = handle;
  }
}

/** Follows which texture and sampler each unit holds, and in a probe frame what is written to them. */
export class Textures {
  records = new Records((handle) => new Texture(handle));
  /** Counts the calls of `bindTexture` in a probe frame. */
  binds = 0;
  /** @type {Texture[]} By unit, then by target. */
  #bound = [];
  /** For each of those, `binds` when it was bound. */
  #boundAt = new Int32Array(MOST_UNITS * TARGETS);
  #samplerRecords = new Records(() => ({ id: newId(), writes: new Writes() }));
  /** @type {(WebGLSampler | null)[]} By unit. */
  #samplers = [];
  #unit = 0;
  #probe = -1;

  /**
   * @param {Device} device
   * @param {Coverage} coverage
   */
  constructor(device, coverage) {
    const { records } = this;
    const { TEXTURE0 } = device.gl;
    this.reset();
    device.hooks.add(FOLLOW, {
      activeTexture: (next) => (unit) => {
        next(unit);
        this.#unit = (unit - TEXTURE0) % MOST_UNITS;
      },
      bindTexture: (next) => (target, handle) => {
        next(target, handle);
        const at = this.#unit * TARGETS + targetIndex(target);
        const bound = this.#bound[at];
        const texture = bound?.handle === handle ? bound : (this.#bound[at] = records.get(handle));
        if (handle) coverage.use(texture);
        if (this.#probe >= 0) this.#boundAt[at] = ++this.binds;
      },
    });
    follow(device, UPLOADS, this.#onUpload);
    follow(device, 'texParameteri texParameterf', (target, name, value) =>
      this.#write(this.active(target), name, value),
    );
    follow(device, 'samplerParameteri samplerParameterf', (sampler, name, value) =>
      this.#write(this.#samplerRecords.get(sampler), name, value),
    );
    follow(device, 'bindSampler', (unit, sampler) => (this.#samplers[unit % MOST_UNITS] = sampler));
    follow(
      device,
      'copyTexImage2D copyTexSubImage2D copyTexSubImage3D',
      (target) => (this.active(target).drawn = newId()),
    );
    follow(device, 'deleteTexture', (handle) => (records.get(handle).handle = null));
  }

  reset() {
    this.#bound = Array(MOST_UNITS * TARGETS).fill(this.records.none);
    this.#samplers = [];
    this.#unit = 0;
  }

  /** @param {number} probe The number of the probe frame that starts, or -1 when it ends. Hashing costs too much for other frames. */
  setProbe(probe) {
    this.#probe = probe;
    if (probe >= 0) this.#boundAt.fill((this.binds = 0));
  }

  /**
   * @param {{ writes: Writes }} record
   * @param {number} name
   * @param {number} value
   */
  #write({ writes }, name, value) {
    if (this.#probe >= 0) writes.add(this.#probe, name, mixFloat(0, value));
  }

  /** @type {(...args: any[]) => void} */
  #onUpload = (...args) => {
    const texture = this.active(args[0]);
    texture.hasContent ||= args[args.length - 1] !== null;
    if (this.#probe < 0) return;
    const place = args.reduce((hash, it) => (typeof it === 'number' ? mix(hash, it) : hash), 0);
    texture.writes.add(this.#probe, place, hashSource(args.find((it) => typeof it === 'object')));
  };

  /**
   * @param {number} unit
   * @param {GLenum} target
   */
  at(unit, target) {
    return this.#bound[unit * TARGETS + targetIndex(target)] ?? this.records.none;
  }

  /** @param {GLenum} target */
  active(target) {
    return this.at(this.#unit, target);
  }

  /**
   * What a sampler uniform would read now.
   * @param {number} unit
   * @param {GLenum} target
   */
  describe(unit, target) {
    const texture = this.at(unit, target);
    const sampler = this.#samplerRecords.get(this.#samplers[unit]);
    const hashes = [texture.drawn, texture.writes.hash(this.#probe), sampler.id, sampler.writes.hash(this.#probe)];
    return {
      texture,
      hash: hashes.reduce(mix, texture.id),
      boundAt: this.#boundAt[unit * TARGETS + targetIndex(target)],
    };
  }

  /**
   * @param {object} layer A projection layer.
   * @param {{ colorTexture: WebGLTexture, depthStencilTexture?: WebGLTexture | null }} image One of its images.
   */
  noteImage(layer, { colorTexture, depthStencilTexture }) {
    if (colorTexture) this.records.get(colorTexture).layer = layer;
    if (depthStencilTexture) this.records.get(depthStencilTexture).layer = layer;
  }
}

/** Hashing more would stall the frame. */
const MOST_HASHED_BYTES = 1 << 20;
/** @type {WeakMap<object, number>} */
const imageIds = new WeakMap();

/** @param {any} source What an upload takes its pixels from. Undefined for a buffer. */
function hashSource(source) {
  if (source === null) return 0;
  if (ArrayBuffer.isView(source) && source.byteLength <= MOST_HASHED_BYTES)
    return hashBytes(new Uint8Array(source.buffer, source.byteOffset, source.byteLength));
  // A canvas may be drawn on between the eyes. These cannot change within a frame.
  if (!(source instanceof HTMLImageElement || source instanceof HTMLVideoElement || source instanceof ImageBitmap))
    return newId();
  if (!imageIds.has(source)) imageIds.set(source, newId());
  return imageIds.get(source) ?? 0;
}

const MOST_UNITS = 256;
const TARGETS = 4;
/** @type {Partial<WebGL2RenderingContext>} */
const { TEXTURE_2D, TEXTURE_3D, TEXTURE_2D_ARRAY } = globalThis.WebGL2RenderingContext ?? {};

/** @param {GLenum} target What is none of these three is a cube map, or one of its faces. */
function targetIndex(target) {
  return target === TEXTURE_2D ? 0 : target === TEXTURE_3D ? 1 : target === TEXTURE_2D_ARRAY ? 2 : 3;
}
