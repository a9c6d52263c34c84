import { mix, mixFloat, mixFloats, newId } from './hash.js';
import { Register, after } from './hooks.js';
/** @import { Device } from '../../runtime/device.js' */

const WORD = 4;

class Buffer {
  id = newId();
  /** @type {Map<number, number>} A hash of what was last written at each offset, during this look. */
  writes = new Map();
  writtenIn = -1;
  /** @type {Float32Array | null} A uniform buffer's content. Asking GL for it would wait for the GPU process. */
  floats = null;
  /** @type {Int32Array | null} The same bytes. */
  integers = null;
}

class Attribute {
  enabled = false;
  /** @type {Buffer | null} */
  buffer = null;
  layout = 0;
  divisor = 0;
}

class VertexArray {
  /** @type {Attribute[]} */
  attributes = [];
  /** @type {Buffer | null} */
  indices = null;

  /** @param {number} location */
  attribute(location) {
    return (this.attributes[location] ??= new Attribute());
  }
}

/** Follows where a draw takes its vertices and its uniform blocks from. */
export class Buffers {
  #buffers = new Register(() => new Buffer());
  #arrays = new Register(() => new VertexArray());
  #array = this.#arrays.none;
  /** @type {Map<GLenum, Buffer>} */
  #bound = new Map();
  /** @type {number[]} A hash of each attribute's constant value. */
  #constants = [];
  /** @type {{ buffer: Buffer, start: number }[]} By binding point. `start` counts words. */
  blocks = [];
  /** The number of the running look, or -1. Hashing vertex data costs too much to do it always. */
  look = -1;
  #gl;

  /** @param {Device} device */
  constructor(device) {
    this.#gl = device.gl;
    this.#hookBindings(device);
    this.#hookAttributes(device);
    after(device, 'bufferData', (target, data, usage, from, length) => this.#allocate(target, data, from, length));
    after(device, 'bufferSubData', (target, at, data, from, length) => this.#write(target, at, data, from, length));
    // Its content is then unknown.
    after(device, 'copyBufferSubData', (source, target) => (this.#at(target).floats = null));
  }

  /** @param {Device} device */
  #hookBindings(device) {
    const { bindBuffer, bindBufferBase, bindBufferRange, bindVertexArray, ELEMENT_ARRAY_BUFFER } = device.gl;
    device.hook({
      bindBuffer: (target, buffer) => {
        bindBuffer(target, buffer);
        if (target === ELEMENT_ARRAY_BUFFER) this.#array.indices = this.#buffers.get(buffer);
        else this.#bound.set(target, this.#buffers.get(buffer));
      },
      bindBufferBase: (target, index, buffer) => {
        bindBufferBase(target, index, buffer);
        this.#bindIndexed(target, index, buffer, 0);
      },
      bindBufferRange: (target, index, buffer, offset, size) => {
        bindBufferRange(target, index, buffer, offset, size);
        this.#bindIndexed(target, index, buffer, offset);
      },
      bindVertexArray: (array) => {
        bindVertexArray(array);
        this.#array = this.#arrays.get(array);
      },
    });
    after(device, 'deleteVertexArray', (array) => {
      if (this.#arrays.get(array) === this.#array) this.#array = this.#arrays.none;
    });
  }

  /** @param {Device} device */
  #hookAttributes(device) {
    const { vertexAttribPointer, enableVertexAttribArray, disableVertexAttribArray, ARRAY_BUFFER } = device.gl;
    /** @type {(location: number, size: number, type: GLenum, stride: number, offset: number) => void} */
    const point = (location, size, type, stride, offset) => {
      const attribute = this.#array.attribute(location);
      attribute.buffer = this.#at(ARRAY_BUFFER);
      attribute.layout = mix(mix(size + type * 8, stride), offset);
    };
    device.hook({
      vertexAttribPointer: (location, size, type, normalized, stride, offset) => {
        vertexAttribPointer(location, size, type, normalized, stride, offset);
        point(location, size, type, stride, offset);
      },
      enableVertexAttribArray: (location) => {
        enableVertexAttribArray(location);
        this.#array.attribute(location).enabled = true;
      },
      disableVertexAttribArray: (location) => {
        disableVertexAttribArray(location);
        this.#array.attribute(location).enabled = false;
      },
    });
    after(device, 'vertexAttribIPointer', point);
    after(device, 'vertexAttribDivisor', (location, divisor) => (this.#array.attribute(location).divisor = divisor));
    for (const form of ['1f', '2f', '3f', '4f', 'I4i', 'I4ui']) {
      after(device, `vertexAttrib${form}v`, (location, values) => (this.#constants[location] = mixFloats(0, values)));
      after(device, `vertexAttrib${form}`, (location, x, y = 0, z = 0, w = 1) => {
        this.#constants[location] = mixFloat(mixFloat(mixFloat(mixFloat(0, x), y), z), w);
      });
    }
  }

  reset() {
    this.#array = this.#arrays.none = new VertexArray();
    this.#bound.clear();
    this.#constants = [];
    this.blocks = [];
  }

  /** @param {GLenum} target */
  #at(target) {
    const buffer = target === this.#gl.ELEMENT_ARRAY_BUFFER ? this.#array.indices : this.#bound.get(target);
    return buffer ?? this.#buffers.none;
  }

  /**
   * @param {GLenum} target
   * @param {number} index
   * @param {WebGLBuffer | null} handle
   * @param {number} offset
   */
  #bindIndexed(target, index, handle, offset) {
    const buffer = this.#buffers.get(handle);
    this.#bound.set(target, buffer);
    if (target !== this.#gl.UNIFORM_BUFFER) return;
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
    if (target !== this.#gl.UNIFORM_BUFFER || !(words >= 0 && words <= MOST_BLOCK_WORDS)) buffer.floats = null;
    else if (buffer.floats?.length === words) buffer.floats.fill(0);
    else buffer.integers = new Int32Array((buffer.floats = new Float32Array(words)).buffer);
    buffer.writtenIn = -1;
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
    if (this.look < 0 || target === this.#gl.UNIFORM_BUFFER) return;
    if (buffer.writtenIn !== this.look) buffer.writes.clear();
    buffer.writtenIn = this.look;
    const start = from * (data.BYTES_PER_ELEMENT ?? 1);
    const bytes = allBytes(data).subarray(start, start + byteLength(data, from, length));
    let hash = offset;
    for (let i = 0; i < bytes.length; i++) hash = mix(hash, bytes[i]);
    buffer.writes.set(offset, hash);
  }

  /**
   * Hashes what a draw would read now.
   * @param {number[]} locations The program's attributes.
   * @param {boolean} isIndexed
   * @returns {{ source: number, content: number }} Which buffers, and what this look has seen written to them.
   */
  geometry(locations, isIndexed) {
    const hashes = { source: 0, content: 0 };
    const add = (/** @type {Buffer | null} */ buffer) => {
      hashes.source = mix(hashes.source, buffer?.id ?? 0);
      if (buffer?.writtenIn === this.look)
        for (const hash of buffer.writes.values()) hashes.content ^= mix(buffer.id, hash);
    };
    if (isIndexed) add(this.#array.indices);
    for (const location of locations) {
      const { enabled, buffer, layout, divisor } = this.#array.attribute(location);
      if (enabled) add(buffer);
      hashes.content = mix(hashes.content, enabled ? layout + divisor : (this.#constants[location] ?? 0));
    }
    return hashes;
  }
}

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
