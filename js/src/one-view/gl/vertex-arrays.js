import { FOLLOW } from '../../runtime/hooks.js';
import { Resource } from './coverage.js';
import { mix, mixFloat, mixFloats } from './hash.js';
import { Records, follow } from './hooks.js';
/** @import { Device } from '../../runtime/device.js' */
/** @import { Buffer, Buffers } from './buffers.js' */
/** @import { Coverage } from './coverage.js' */

/**
 * One attribute's values for each instance, as a probe frame uploaded them. `start` and `stride` count floats.
 * @typedef {{ floats: Float32Array, start: number, stride: number, size: number }} InstanceColumn
 */

/**
 * What a draw takes its vertices from. The numbers are hashes.
 * @typedef {object} Geometry
 * @property {Resource[]} resources
 * @property {number} mesh The buffers, their formats and what the frame wrote to them, less that of `columns`.
 * @property {number} instanceData What it wrote to those of `columns`.
 * @property {InstanceColumn[]} columns
 * @property {boolean} isSimulated Some of it comes from transform feedback.
 */

class Attribute {
  enabled = false;
  /** @type {Buffer | null} */
  buffer = null;
  size = 0;
  type = 0;
  normalized = false;
  stride = 0;
  offset = 0;
  divisor = 0;
}

class VertexArray extends Resource {
  /** @type {Attribute[]} */
  attributes = [];
  /** @type {Buffer | null} Its index buffer, while it is not bound. */
  indices = null;

  /** @param {number} location */
  attribute(location) {
    return (this.attributes[location] ??= new Attribute());
  }
}

/** Follows the vertex attributes. */
export class VertexArrays {
  #records = new Records(() => new VertexArray());
  #array = this.#records.none;
  /** @type {number[]} A hash of each attribute's constant value. */
  #constants = [];
  #buffers;
  #gl;

  /**
   * @param {Device} device
   * @param {Buffers} buffers
   * @param {Coverage} coverage
   */
  constructor(device, buffers, coverage) {
    this.#buffers = buffers;
    this.#gl = device.gl;
    /** @type {(location: number, size: number, type: GLenum, normalized: boolean, stride: number, offset: number) => void} */
    const point = (location, size, type, normalized, stride, offset) => {
      const attribute = this.#array.attribute(location);
      coverage.use((attribute.buffer = buffers.vertices));
      attribute.size = size;
      attribute.type = type;
      attribute.normalized = Boolean(normalized);
      attribute.stride = stride;
      attribute.offset = offset;
    };
    device.hooks.add(FOLLOW, {
      bindVertexArray: (next) => (handle) => {
        next(handle);
        this.#bind(this.#records.get(handle));
        if (handle) coverage.use(this.#array);
      },
      vertexAttribPointer: (next) => (location, size, type, normalized, stride, offset) => {
        next(location, size, type, normalized, stride, offset);
        point(location, size, type, normalized, stride, offset);
      },
      enableVertexAttribArray: (next) => (location) => {
        next(location);
        this.#array.attribute(location).enabled = true;
      },
      disableVertexAttribArray: (next) => (location) => {
        next(location);
        this.#array.attribute(location).enabled = false;
      },
    });
    follow(device, 'deleteVertexArray', (handle) => {
      if (this.#records.get(handle) === this.#array) this.#bind(this.#records.none);
    });
    follow(device, 'vertexAttribIPointer', (location, size, type, stride, offset) =>
      point(location, size, type, false, stride, offset),
    );
    follow(device, 'vertexAttribDivisor', (location, divisor) => {
      const attribute = this.#array.attribute(location);
      attribute.divisor = divisor;
      if (divisor && attribute.buffer) attribute.buffer.holdsInstances = true;
    });
    for (const form of ['1f', '2f', '3f', '4f', 'I4i', 'I4ui']) {
      follow(device, `vertexAttrib${form}v`, (location, values) => (this.#constants[location] = mixFloats(0, values)));
      follow(device, `vertexAttrib${form}`, (location, x, y = 0, z = 0, w = 1) => {
        this.#constants[location] = mixFloat(mixFloat(mixFloat(mixFloat(0, x), y), z), w);
      });
    }
  }

  /** @param {VertexArray} array */
  #bind(array) {
    const buffers = this.#buffers;
    this.#array.indices = buffers.indices;
    this.#array = array;
    buffers.indices = array.indices ?? buffers.records.none;
  }

  reset() {
    this.#array = this.#records.none = new VertexArray();
    this.#constants = [];
  }

  /**
   * What a draw would read now.
   * @param {number[]} locations The program's attributes.
   * @param {boolean} isIndexed
   * @param {number} probe
   */
  describe(locations, isIndexed, probe) {
    /** @type {Geometry} */
    const geometry = { resources: [this.#array], mesh: 0, instanceData: 0, columns: [], isSimulated: false };
    const { indices } = this.#buffers;
    let mesh = isIndexed ? mix(indices.id, indices.writes.hash(probe)) : 0;
    for (const location of locations) {
      const { enabled, buffer, size, type, normalized, stride, offset, divisor } = this.#array.attribute(location);
      if (!enabled || !buffer) {
        mesh = mix(mesh, this.#constants[location] ?? 0);
        continue;
      }
      geometry.resources.push(buffer);
      geometry.isSimulated ||= buffer.isSimulated;
      mesh = [buffer.id, size, type, Number(normalized), stride, offset, divisor].reduce(mix, mesh);
      buffer.holdsInstances ||= divisor > 0;
      const write = buffer.lastWrite;
      if (divisor === 1 && type === this.#gl.FLOAT && write?.probe === probe && offset >= write.offset) {
        geometry.columns.push({
          floats: write.floats,
          start: (offset - write.offset) / 4,
          stride: stride / 4 || size,
          size,
        });
        geometry.instanceData = mix(geometry.instanceData, buffer.writes.hash(probe));
      } else mesh = mix(mesh, buffer.writes.hash(probe));
    }
    geometry.mesh = mesh;
    return geometry;
  }
}
