import { FOLLOW } from '../../runtime/hooks.js';
import { Resource } from './coverage.js';
import { Writes, hashBytes, newId } from './hash.js';
import { Records, follow } from './hooks.js';
/** @import { Device } from '../../runtime/device.js' */
/** @import { Coverage } from './coverage.js' */

const WORD = 4;
/** More instance data than this is compared as a whole. */
const MOST_KEPT_BYTES = 1 << 20;

export class Buffer extends Resource {
  writes = new Writes();
  /** An attribute with a divisor reads it. */
  holdsInstances = false;
  /** Transform feedback writes to it. */
  isSimulated = false;
  /** @type {{ probe: number, offset: number, floats: Float32Array } | null} A probe frame's last write of instances. */
  lastWrite = null;
  /** @type {Float32Array | null} A uniform buffer's content. Asking GL for it would wait for the GPU process. */
  floats = null;
  /** @type {Int32Array | null} The same bytes. */
  integers = null;
}

/** Follows which buffers are bound, what uniform buffers hold, and in a probe frame what is written to the others. */
export class Buffers {
  records = new Records(() => new Buffer());
  /** @type {{ buffer: Buffer, start: number }[]} By binding point. `start` counts words. */
  blocks = [];
  /** The buffer at `ARRAY_BUFFER`, and that at `ELEMENT_ARRAY_BUFFER`, which changes with the vertex array. */
  vertices = this.records.none;
  indices = this.records.none;
  #uniforms = this.records.none;
  /** @type {Map<GLenum, Buffer>} At the other targets. */
  #bound = new Map();
  #probe = -1;

  /**
   * @param {Device} device
   * @param {Coverage} coverage
   */
  constructor(device, coverage) {
    const { gl } = device;
    device.hooks.add(FOLLOW, {
      bindBuffer: (next) => (target, buffer) => {
        next(target, buffer);
        this.#bind(target, this.records.get(buffer));
      },
      bindBufferBase: (next) => (target, index, buffer) => {
        next(target, index, buffer);
        this.#bindIndexed(target, index, buffer, 0);
      },
      bindBufferRange: (next) => (target, index, buffer, offset, size) => {
        next(target, index, buffer, offset, size);
        this.#bindIndexed(target, index, buffer, offset);
      },
    });
    // Geometry for the right eye alone is uploaded, though one pass never draws it.
    follow(device, 'createBuffer', () => (coverage.hasNew = true));
    follow(device, 'bufferData', (target, data, usage, from, length) => this.#allocate(target, data, from, length));
    follow(device, 'bufferSubData', (target, at, data, from, length) => this.#write(target, at, data, from, length));
    follow(device, 'copyBufferSubData', (source, target) => this.#writeUnknown(this.#at(target)));
    follow(device, 'endTransformFeedback', () => {
      for (let i = 0; this.#probe >= 0 && i < MOST_FEEDBACK_BUFFERS; i++) {
        const buffer = this.records.get(gl.getIndexedParameter(gl.TRANSFORM_FEEDBACK_BUFFER_BINDING, i));
        if (buffer === this.records.none) continue;
        buffer.isSimulated = true;
        this.#writeUnknown(buffer);
      }
    });
  }

  reset() {
    this.vertices = this.indices = this.#uniforms = this.records.none;
    this.#bound.clear();
    this.blocks = [];
  }

  /** @param {number} probe The number of the probe frame that starts, or -1 when it ends. Hashing costs too much for other frames. */
  setProbe(probe) {
    this.#probe = probe;
  }

  /**
   * @param {GLenum} target
   * @param {Buffer} buffer
   */
  #bind(target, buffer) {
    if (target === UNIFORM_BUFFER) this.#uniforms = buffer;
    else if (target === ARRAY_BUFFER) this.vertices = buffer;
    else if (target === ELEMENT_ARRAY_BUFFER) this.indices = buffer;
    else this.#bound.set(target, buffer);
  }

  /** @param {GLenum} target */
  #at(target) {
    if (target === UNIFORM_BUFFER) return this.#uniforms;
    if (target === ARRAY_BUFFER) return this.vertices;
    return target === ELEMENT_ARRAY_BUFFER ? this.indices : (this.#bound.get(target) ?? this.records.none);
  }

  /**
   * @param {GLenum} target
   * @param {number} index
   * @param {WebGLBuffer | null} handle
   * @param {number} offset
   */
  #bindIndexed(target, index, handle, offset) {
    const buffer = this.records.get(handle);
    this.#bind(target, buffer);
    if (target !== UNIFORM_BUFFER) return;
    const block = (this.blocks[index] ??= { buffer, start: 0 });
    block.buffer = buffer;
    block.start = offset >> 2;
  }

  /**
   * @param {GLenum} target
   * @param {any} data A size, or the content.
   * @param {number} [from]
   * @param {number} [length]
   */
  #allocate(target, data, from = 0, length = 0) {
    const buffer = this.#at(target);
    const hasContent = typeof data === 'object' && data !== null;
    const words = Math.ceil((hasContent ? byteLength(data, from, length) : Number(data)) / WORD);
    if (target !== UNIFORM_BUFFER || !(words >= 0 && words <= MOST_BLOCK_WORDS)) buffer.floats = null;
    else if (buffer.floats?.length === words) buffer.floats.fill(0);
    else buffer.integers = new Int32Array((buffer.floats = new Float32Array(words)).buffer);
    if (this.#probe >= 0) buffer.writes = new Writes();
    if (hasContent) this.#write(target, 0, data, from, length);
  }

  /**
   * @param {GLenum} target
   * @param {number} offset In bytes.
   * @param {any} data
   * @param {number} [from] In elements of `data`.
   * @param {number} [length] Likewise.
   */
  #write(target, offset, data, from = 0, length = 0) {
    const buffer = this.#at(target);
    if (buffer.floats) copyInto(buffer.floats, offset, data, from, length);
    const probe = this.#probe;
    if (probe < 0 || target === UNIFORM_BUFFER) return;
    const start = from * (data.BYTES_PER_ELEMENT ?? 1);
    const bytes = allBytes(data).subarray(start, start + byteLength(data, from, length));
    buffer.writes.add(probe, offset, hashBytes(bytes));
    const isKept = buffer.holdsInstances && bytes.length <= MOST_KEPT_BYTES;
    buffer.lastWrite = isKept
      ? { probe, offset, floats: new Float32Array(bytes.slice().buffer, 0, bytes.length >> 2) }
      : null;
  }

  /** @param {Buffer} buffer One that the GPU writes to. */
  #writeUnknown(buffer) {
    buffer.floats = buffer.lastWrite = null;
    if (this.#probe >= 0) buffer.writes.add(this.#probe, -1, newId());
  }
}

/** The least that WebGL2 offers, and all that most devices do. */
const MOST_FEEDBACK_BUFFERS = 4;
/** @type {Partial<WebGL2RenderingContext>} */
const { ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER, UNIFORM_BUFFER } = globalThis.WebGL2RenderingContext ?? {};

/** 64 MB. A larger buffer is not copied, and keeps the programs that read it in two passes. */
const MOST_BLOCK_WORDS = 1 << 24;

/**
 * @param {any} data
 * @param {number} from
 * @param {number} length
 */
function byteLength(data, from, length) {
  const element = data.BYTES_PER_ELEMENT ?? 1;
  return length ? length * element : data.byteLength - from * element;
}

/** @type {WeakMap<object, Uint8Array>} Kept, so that an upload allocates nothing. */
const byteViews = new WeakMap();

/** @param {any} data A buffer, or a view of one. */
function allBytes(data) {
  let bytes = byteViews.get(data);
  if (bytes && bytes.length === data.byteLength) return bytes;
  bytes = data.byteLength ? new Uint8Array(data.buffer ?? data, data.byteOffset, data.byteLength) : new Uint8Array(0);
  byteViews.set(data, bytes);
  return bytes;
}

/**
 * @param {Float32Array} floats
 * @param {number} offset In bytes.
 * @param {any} data
 * @param {number} from
 * @param {number} length
 */
function copyInto(floats, offset, data, from, length) {
  const size = byteLength(data, from, length);
  if (!(offset >= 0 && from >= 0 && offset + size <= floats.byteLength)) return;
  if (data instanceof Float32Array && offset % WORD === 0)
    return copyElements(floats, offset / WORD, data, from, size / WORD);
  copyElements(allBytes(floats), offset, allBytes(data), from * (data.BYTES_PER_ELEMENT ?? 1), size);
}

/**
 * Copies a range without the object that `subarray` would make.
 * @param {Float32Array | Uint8Array} target
 * @param {number} at
 * @param {Float32Array | Uint8Array} source
 * @param {number} from
 * @param {number} count
 */
function copyElements(target, at, source, from, count) {
  if (!from && count === source.length) target.set(source, at);
  else for (let i = 0; i < count && from + count <= source.length; i++) target[at + i] = source[from + i];
}
