import { findOrigins } from '../eyes/origins.js';
import { mixFloats } from '../gl/hash.js';
/** @import { LearnedRules } from '../eyes/learned-rules.js' */
/** @import { Stereo } from '../eyes/stereo.js' */
/** @import { Draw } from './recording.js' */

/** In metres. Nearer than this, an origin says nothing of where the model's surface is. */
const NEAREST = 0.1;

/** Tells what an eye has left out because it cannot see it from what is meant for the other eye alone. */
export class Culling {
  #stereo;
  #learned;

  /**
   * @param {Stereo} stereo
   * @param {LearnedRules} learned
   */
  constructor(stereo, learned) {
    this.#stereo = stereo;
    this.#learned = learned;
  }

  /**
   * @param {Draw} draw One that the other eye lacks.
   * @param {number} eye
   */
  explainsDraw(draw, eye) {
    const instances = listInstances(draw);
    if (!instances) return this.#isOutOfSight(draw, eye);
    return [...instances.values()].every((origin) => this.#isOutOfSight(draw, eye, origin));
  }

  /**
   * @param {Draw} left
   * @param {Draw} right The same but for its instances.
   */
  explainsInstances(left, right) {
    const lists = [left, right].map(listInstances);
    return [left, right].every((draw, eye) => {
      const [own, other] = [lists[eye], lists[1 - eye]];
      return own && other && [...own].every(([key, origin]) => other.has(key) || this.#isOutOfSight(draw, eye, origin));
    });
  }

  /**
   * Whether the origin lies to this eye's side, past the other eye's inner edge. That of a stereo panorama,
   * which stands round the viewer, does not.
   * @param {Draw} draw
   * @param {number} eye
   * @param {ArrayLike<number>} [inWorld]
   */
  #isOutOfSight({ layout, values }, eye, inWorld) {
    const { projections, places } = this.#stereo;
    const { scale, handedness } = this.#learned.units;
    const [other, outwards] = [projections[1 - eye], eye ? 1 : -1];
    const view = { projection: projections[eye], handedness };
    return findOrigins(layout.fields, this.#learned.plan(layout), values, view, inWorld).some(([x, y, z]) => {
      const fromOther = x + outwards * places[1][0] * scale;
      const isAside = outwards * x > NEAREST * scale && outwards * x > 0.5 * Math.hypot(y, Math.max(z, 0));
      const isAhead = -z > NEAREST * scale && -z > 0.2 * Math.hypot(x, y);
      return (isAhead || (isAside && z < Math.abs(x))) && outwards * (other[0] * fromOther + other[8] * z) > -z;
    });
  }
}

/**
 * The origin of each instance, by a hash of its attributes. It is in the last of four `vec4`s, or else in the first vector.
 * @param {Draw} draw
 * @returns {Map<number, Float32Array> | null} Null if the frame has not shown them.
 */
function listInstances({ geometry: { columns }, instances: count }) {
  const vectors = columns.filter(({ size }) => size >= 3).sort((a, b) => a.start - b.start);
  if (!count || !vectors.length) return null;
  /** @type {(column: typeof columns[0], index: number) => Float32Array} */
  const read = ({ floats, start, stride, size }, index) =>
    floats.subarray(start + index * stride, start + index * stride + size);
  const matrix = vectors.filter(({ size, stride }) => size === 4 && stride >= 16);
  const place = matrix[3] ?? vectors[0];
  const instances = new Map();
  for (let i = 0; i < count; i++) {
    if (columns.some((column) => read(column, i).length < column.size)) return null;
    instances.set(
      columns.reduce((hash, column) => mixFloats(hash, read(column, i)), 0),
      read(place, i),
    );
  }
  return instances;
}
